//! How far the talk with the caller has got.

use crate::procedure::questions::Topic;

#[derive(Default)]
pub struct Interview {
    /// The operator has opened the card, which the centre may not have confirmed yet.
    pub is_card_open: bool,
    /// The questions put so far, the latest last.
    asked: Vec<Topic>,
    /// How often the next-empty key has been pressed in an empty Via.
    street_passes: u8,
}

impl Interview {
    pub fn has_begun(&self) -> bool {
        !self.asked.is_empty()
    }

    pub fn has_asked(&self, topic: Topic) -> bool {
        self.asked.contains(&topic)
    }

    /// Counts a try to go on from an empty Via, and says whether it is the first.
    pub fn pass_street(&mut self) -> bool {
        self.street_passes = self.street_passes.saturating_add(1);
        self.street_passes == 1
    }

    pub fn has_passed_street(&self) -> bool {
        self.street_passes > 1
    }

    /// Says whether the question is to be put: it is not, twice in a row.
    pub fn ask(&mut self, topic: Topic) -> bool {
        let is_new = self.asked.last() != Some(&topic);
        self.asked.retain(|asked| *asked != topic);
        self.asked.push(topic);
        is_new
    }
}
