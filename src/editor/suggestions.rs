//! What is offered under the field that is being typed.

use crate::base::{Msg, msg, text};
use crate::geo::address::{Reading, is_common_type};
use crate::geo::{self, Place};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Highlight {
    /// Nothing is sure, so Enter keeps the text.
    #[default]
    None,
    /// The first row is sure.
    Sure,
    /// The operator has moved to this row, so any key that leaves the field takes it.
    Chosen(usize),
}

#[derive(Default)]
pub struct Suggestions {
    rows: Vec<Reading>,
    highlight: Highlight,
    height: usize,
}

impl Suggestions {
    pub fn offer(&mut self, rows: Vec<Reading>, is_sure: bool) {
        self.height = if rows.is_empty() { 0 } else { self.height.max(rows.len()) };
        (self.rows, self.highlight) = (rows, if is_sure { Highlight::Sure } else { Highlight::None });
    }

    pub fn close(&mut self) {
        *self = Self::default();
    }

    pub fn rows(&self) -> &[Reading] {
        &self.rows
    }

    /// The list does not shrink while it stays open: that is calmer, and sends less to the terminal.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The row that Enter would take.
    pub fn highlighted_row(&self) -> Option<usize> {
        match self.highlight {
            Highlight::None => None,
            Highlight::Sure => (!self.rows.is_empty()).then_some(0),
            Highlight::Chosen(row) => Some(row),
        }
    }

    pub fn highlighted(&self) -> Option<&Reading> {
        self.rows.get(self.highlighted_row()?)
    }

    pub fn is_chosen(&self) -> bool {
        matches!(self.highlight, Highlight::Chosen(_))
    }

    /// What the keys do in it.
    pub fn hint(&self) -> Msg {
        if self.highlighted_row().is_some() {
            msg!("prompt-suggestion")
        } else {
            msg!("prompt-suggestion-unsure")
        }
    }

    /// One row down or up, going round.
    pub fn step(&mut self, is_down: bool) {
        let Some(last) = self.rows.len().checked_sub(1) else { return };
        self.highlight = Highlight::Chosen(match (self.highlighted_row(), is_down) {
            (Some(row), true) if row < last => row + 1,
            (_, true) => 0,
            (Some(row), false) if row > 0 => row - 1,
            (_, false) => last,
        });
    }
}

/// A row's words, and the place that taking it would put on the card beside them.
pub fn label(reading: &Reading) -> (String, String) {
    let corner = (!reading.crossing.is_empty() && !reading.street.is_empty()).then_some("×");
    let point = reading.point.map(|point| point.to_string()).unwrap_or_default();
    let parts = [&*point, &reading.street, &reading.civic, corner.unwrap_or_default(), &reading.crossing];
    let words = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
    let comune = || Some(geo::comune_at(reading.point?)?.name.to_owned());
    match &reading.place {
        Some(place) if words.is_empty() => (place.label(), String::new()),
        place => {
            let words = if reading.reference.is_empty() {
                words
            } else {
                format!("{words} · {}", reading.reference)
            };
            (words, place.as_ref().map(|place| place.name.clone()).or_else(comune).unwrap_or_default())
        }
    }
}

/// Whether the reading only finishes what was typed, and mends no letter of it.
pub fn finishes(reading: &Reading, typed: &str) -> bool {
    let place = reading.place.as_ref().map(Place::label).unwrap_or_default();
    let words = text::fold(&format!("{} {place}", label(reading).0));
    // A via is not a viale half typed.
    let begins = |part: &str, word: &str| word == part || (word.starts_with(part) && !is_common_type(part));
    text::fold(typed).split(' ').all(|part| words.split(' ').any(|word| begins(part, word)))
}
