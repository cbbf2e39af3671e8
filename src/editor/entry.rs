//! The field that the cursor is in.
//!
//! While it is there, the card's address is the one that was found on arrival with the line's reading
//! put into it. So the letters on the way to a name clear nothing, and typing is the same as pasting.

use super::field::Field;
use super::input::Key;
use super::line::Line;
use crate::geo::address::{after_rather, begins_with_street, is_about_the_house, is_road, with_stretch};
use crate::geo::{Places, coordinates};
use crate::procedure::address::{Address, Check};
use crate::procedure::card::Draft;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    /// As it was found, and typing goes on from its end.
    #[default]
    Found,
    /// As it was found, and whole: a name that is typed now is another one.
    Selected,
    Typed,
    /// Typed over a selected value, which comes back if the letters are rubbed out.
    TypedOver,
    /// Typed, and finished by a function key. The card's value shows, until typing goes on.
    Finished,
}

#[derive(Clone, Default)]
pub struct Entry {
    pub field: Field,
    pub line: Line,
    /// The address on arrival.
    pub found: Address,
    /// The line, as it was last read, holds a street.
    pub names_street: bool,
    stage: Stage,
    /// A function key has come between the last letter and the next.
    was_interrupted: bool,
    /// How long the line was when a function key last came.
    interrupted_at: Option<usize>,
}

impl Entry {
    pub fn new(field: Field, draft: &Draft) -> Self {
        let address = &draft.address;
        let is_whole = match field {
            Field::Locality => address.place().is_some(),
            Field::Civic => !address.civic().is_empty(),
            Field::Street | Field::Crossing => {
                let part = if field == Field::Street { address.street() } else { address.crossing() };
                part.check == Check::Known || is_road(&part.text) || !part.source.is_operator()
            }
            Field::Reference | Field::Text(_) => false,
        };
        let stage = if is_whole { Stage::Selected } else { Stage::Found };
        Self {
            field,
            line: Line::new(field.text(draft), field.max_chars()),
            found: address.clone(),
            names_street: false,
            stage,
            was_interrupted: false,
            interrupted_at: None,
        }
    }

    pub fn is_selected(&self) -> bool {
        self.stage == Stage::Selected
    }

    pub fn is_typed(&self) -> bool {
        matches!(self.stage, Stage::Typed | Stage::TypedOver)
    }

    pub fn is_finished(&self) -> bool {
        self.stage == Stage::Finished
    }

    pub fn finish(&mut self) {
        self.stage = Stage::Finished;
    }

    /// Whether the line's last word is a whole number, which coordinates are not.
    fn ends_in_number(&self) -> bool {
        let last = self.line.text().rsplit(' ').next().unwrap_or_default();
        last.bytes().all(|byte| byte.is_ascii_digit()) && !last.is_empty()
    }

    pub fn interrupt(&mut self) {
        self.was_interrupted = !matches!(self.field, Field::Text(_));
        self.interrupted_at = (self.was_interrupted && self.is_typed()).then(|| self.line.text().len());
    }

    /// Digits that are typed in N° after a function key are no part of the number before it.
    pub fn is_new_number(&self, text: &str) -> bool {
        let is_after_number = self.field == Field::Civic && self.was_interrupted && self.ends_in_number();
        is_after_number && text.starts_with(|c: char| c.is_ascii_digit())
    }

    /// A street that is begun after a function key is no part of the word before it.
    fn part_new_street(&mut self) {
        let parts = self.interrupted_at.and_then(|at| self.line.text().split_at_checked(at));
        if let Some((before, added)) = parts.filter(|(_, added)| begins_with_street(added)) {
            self.line =
                Line::new(&format!("{} {}", before.trim_end(), added.trim_start()), self.field.max_chars());
            self.interrupted_at = None;
        }
    }

    /// The field that the line is read as. What speaks only of the house or of the road's kilometre is read as
    /// in N°, if it is typed over the street or its town, or where the crossing would go.
    pub fn reads_as(&self, places: &Places) -> Field {
        let (text, street) = (self.line.text(), &self.found.street().text);
        let text = after_rather(text).unwrap_or(text);
        let may_be_misplaced = match self.field {
            Field::Locality => self.is_typed_over() || self.found.locality().is_empty(),
            Field::Street => self.is_typed_over(),
            Field::Crossing => self.is_typed_over() || self.found.crossing().is_empty(),
            _ => false,
        };
        let is_of_house = || is_about_the_house(text) || with_stretch(street, text).is_some();
        // Angolo Terme is a comune.
        let is_town = || self.field == Field::Locality && !places.exact(text).is_empty();
        match may_be_misplaced && !street.is_empty() && is_of_house() && !is_town() {
            true => Field::Civic,
            false => self.field,
        }
    }

    pub fn is_typed_over(&self) -> bool {
        self.stage == Stage::TypedOver
    }

    /// False if the field's limit cut the text short.
    pub fn type_text(&mut self, text: &str) -> bool {
        // A letter after a house number is its suffix, and a space or a comma goes on from any value.
        let begins_anew = |first: char| {
            if self.field == Field::Civic { first.is_ascii_digit() } else { first.is_alphanumeric() }
        };
        // The desk itself puts words in Rif. and Note, so nobody thinks of typing a space after them.
        let has_brought_words = match self.field {
            Field::Reference => self.found.own_reference() != self.found.reference(),
            field => field == Field::NOTES && self.line.text().ends_with(|c: char| !c.is_whitespace()),
        };
        let follows_brought =
            has_brought_words && self.stage == Stage::Found && self.line.cursor() == self.line.text().len();
        self.stage = match self.stage {
            Stage::Selected if text.starts_with(begins_anew) => {
                self.line.edit(Key::DeleteLine);
                Stage::TypedOver
            }
            Stage::TypedOver => Stage::TypedOver,
            _ => Stage::Typed,
        };
        let follows_key = std::mem::take(&mut self.was_interrupted) && self.ends_in_number();
        if (follows_key || follows_brought) && text.starts_with(char::is_alphanumeric) {
            self.line.insert(" ");
        }
        let takes_links = matches!(self.field, Field::Locality | Field::Street);
        if takes_links && coordinates::is_link(&format!("{}{text}", self.line.text())) {
            self.line.allow(coordinates::MAX_BYTES);
        }
        let has_fitted = self.line.insert(text);
        self.part_new_street();
        self.drop_old_street();
        has_fitted
    }

    /// A second street that is typed straight after the one in the field takes its place.
    fn drop_old_street(&mut self) {
        let old = match self.field {
            Field::Street => &self.found.street().text,
            Field::Crossing => &self.found.crossing().text,
            _ => return,
        };
        let added = self
            .line
            .text()
            .strip_prefix(old.as_str())
            .filter(|_| !old.is_empty() && self.stage == Stage::Typed);
        if let Some(new) = added.map(str::trim_start).filter(|added| begins_with_street(added)) {
            (self.line, self.stage) = (Line::new(new, self.field.max_chars()), Stage::TypedOver);
        }
    }

    pub fn edit(&mut self, key: Key) -> Edit {
        let before = self.line.text().to_owned();
        (self.was_interrupted, self.interrupted_at) = (false, None);
        if !self.line.edit(key) {
            return Edit::None;
        }
        let has_changed = self.line.text() != before;
        match self.stage {
            Stage::TypedOver if key == Key::Backspace && self.line.text().is_empty() => return Edit::Undone,
            Stage::TypedOver if !self.line.text().is_empty() => {}
            Stage::Found | Stage::Selected if !has_changed => self.stage = Stage::Found,
            Stage::Finished => {
                self.stage = Stage::Typed;
                return Edit::Changed;
            }
            _ => self.stage = Stage::Typed,
        }
        if has_changed { Edit::Changed } else { Edit::None }
    }
}

/// What an editing key did to the line.
pub enum Edit {
    None,
    Changed,
    /// All that was typed over the value has been rubbed out again.
    Undone,
}
