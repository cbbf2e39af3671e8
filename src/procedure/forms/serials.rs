//! The serials of printed forms: `P7KMRTA-012` is the twelfth of printing `KMRTA`, for desk 7.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::base::{Time, text, time};
use crate::procedure::call::DeskId;

/// The name under which [`Printings`] is stored.
pub const PRINTINGS: &str = "printings";
/// No letter that handwriting confuses with a digit.
const LETTERS: &[u8] = b"ACEFHJKLMNPRTUVWXY";

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Printings {
    last: u64,
    /// By series.
    all: BTreeMap<String, Printing>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Printing {
    desk: Option<DeskId>,
    count: u16,
}

impl Printings {
    /// Opens a series. Its letters count the minutes, so a new or restored installation does not
    /// begin again, and never stand still, so two printings in one minute differ.
    pub fn issue(&mut self, desk: Option<DeskId>, count: u16, now: Time) -> Vec<String> {
        let minute = u64::try_from((now.timestamp() - time::EPOCH_S) / 60).unwrap_or(0);
        self.last = minute.max(self.last.saturating_add(1));
        let base = LETTERS.len() as u64;
        let places =
            std::iter::successors(Some(self.last), |rest| Some(rest / base).filter(|rest| *rest > 0));
        let letters: String =
            places.filter_map(|rest| LETTERS.get((rest % base) as usize)).map(|c| char::from(*c)).collect();
        let series = format!("P{}{letters}", desk.map(|desk| desk.0.to_string()).unwrap_or_default());
        self.all.insert(series.clone(), Printing { desk, count });
        (1..=count).map(|number| serial(&series, number)).collect()
    }

    /// The serial as it was printed, and its desk, from one copied with other punctuation or zeros.
    pub fn find(&self, written: &str) -> Option<(String, Option<DeskId>)> {
        let squeezed = text::fold(written).replace(' ', "").to_uppercase();
        let series = squeezed.trim_end_matches(|c: char| c.is_ascii_digit());
        let (printing, number) = (self.all.get(series)?, squeezed.strip_prefix(series)?.parse().ok()?);
        (1..=printing.count).contains(&number).then(|| (serial(series, number), printing.desk))
    }
}

fn serial(series: &str, number: u16) -> String {
    format!("{series}-{number:03}")
}
