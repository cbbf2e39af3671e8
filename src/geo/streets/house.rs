//! House numbers: read from what was typed, and checked against the register.

use serde::{Deserialize, Serialize};

use super::{Street, words};
use crate::base::text;
use crate::geo::Point;

/// Entrances with one number that lie farther apart than this are not one building.
pub const ONE_BUILDING_M: f64 = 150.0;
const SUFFIXES: [&str; 5] = ["bis", "ter", "quater", "rosso", "nero"];
pub const MONTHS: [&str; 12] = [
    "gennaio",
    "febbraio",
    "marzo",
    "aprile",
    "maggio",
    "giugno",
    "luglio",
    "agosto",
    "settembre",
    "ottobre",
    "novembre",
    "dicembre",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum House {
    /// There is nothing to check, or nothing to check it against.
    NoData,
    Unknown,
    Known(Option<Point>),
}

/// An entrance: its number, its suffix and where it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Number(u32, String, Option<Point>);

impl Number {
    /// From `12`, `12/B`, `12b` or `n. 12 rosso`.
    pub fn parse(civic: &str, point: Option<Point>) -> Option<Self> {
        let folded = text::fold(civic);
        let folded = folded.trim_start_matches(['n', 'r', 'º', ' ']);
        let (digits, rest) =
            folded.split_at_checked(folded.find(|c: char| !c.is_ascii_digit()).unwrap_or(folded.len()))?;
        let suffix = rest.replace("rosso", "r").replace("nero", "").replace(' ', "");
        (suffix.len() <= 40).then_some(Self(digits.parse().ok()?, suffix, point))
    }

    pub fn point(&self) -> Option<Point> {
        self.2
    }

    /// Whether both have the same number and suffix, wherever they are.
    pub fn reads_as(&self, other: &Self) -> bool {
        self.0 == other.0 && self.1 == other.1
    }
}

/// Senza numero civico.
pub fn is_unnumbered(civic: &str) -> bool {
    matches!(text::fold(civic).replace(' ', "").as_str(), "snc" | "sn" | "senzanumero")
}

impl Street {
    pub fn house(&self, civic: &str) -> House {
        if self.numbers.is_empty() || civic.trim().is_empty() {
            return House::NoData;
        }
        if is_unnumbered(civic) {
            return House::Known(None);
        }
        let Some(wanted) = Number::parse(civic, None) else { return House::Unknown };
        let mut entrances = self.numbers.iter().filter(|known| known.reads_as(&wanted)).peekable();
        if entrances.peek().is_none() {
            return House::Unknown;
        }
        let mut points = entrances.filter_map(|known| known.2);
        House::Known(
            points.next().filter(|first| points.all(|other| first.distance_m(other) <= ONE_BUILDING_M)),
        )
    }
}

/// The street and the house number that follows it. The number of a road (SS 36) or a year is none.
pub fn split_number(text: &str) -> Option<(&str, &str)> {
    let text = text.trim();
    let cuts = text.rmatch_indices([' ', ',']).take(4).filter_map(|(at, _)| text.split_at_checked(at));
    let (street, civic) = cuts
        .map(|(street, civic)| (street, civic.trim_start_matches([' ', ','])))
        .filter(|(_, civic)| is_civic(civic))
        .last()?;
    let mut street = street.trim_end_matches([' ', ',']);
    if let Some((before, marker)) = street.rsplit_once([' ', ','])
        && matches!(text::fold(marker).as_str(), "n" | "nº" | "nr" | "num" | "numero" | "civico" | "civ")
    {
        street = before.trim_end_matches([' ', ',']);
    }
    let words = words::words(&format!("{street} 1"));
    let name = words.split_last()?.1;
    let last = name.last()?;
    let is_year = MONTHS.contains(&last.text.as_str()) && civic.len() == 4 && civic.parse::<u16>().is_ok();
    let is_unfinished = (last.is_link() && last.number.is_none())
        || last.text == "km"
        || words::type_length(&words) == name.len();
    (!is_year && !is_unfinished).then_some((street, civic))
}

fn is_civic(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let suffix = rest.trim_start_matches([' ', '/', '-']).to_lowercase();
    let is_sound = match suffix.parse::<u8>() {
        Ok(_) => rest.contains(['/', '-']),
        Err(_) => {
            (suffix.len() <= 1 && suffix.chars().all(char::is_alphabetic))
                || SUFFIXES.contains(&suffix.as_str())
        }
    };
    is_unnumbered(text) || (is_sound && (1..=5).contains(&(text.len() - rest.len())))
}
