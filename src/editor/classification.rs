//! The card's event and flags. Flags that came with an event's word go with it; those set by hand stay.

use crate::base::{Msg, msg, text};
use crate::geo::address::is_common_type;
use crate::procedure::card::{Draft, MAX_NOTES_CHARS};
use crate::procedure::events::{Flag, Flags};

#[derive(Default)]
pub struct Classification {
    implied: Flags,
}

impl Classification {
    pub fn classify(&mut self, draft: &mut Draft, event: Option<String>, flags: &Flags) {
        let by_hand = &draft.flags - &self.implied;
        (draft.event, draft.flags) = (event, &by_hand | flags);
        self.implied = flags - &by_hand;
    }

    pub fn toggle(&mut self, draft: &mut Draft, flag: Flag) {
        self.implied.remove(&flag);
        draft.flags = &draft.flags ^ &[flag].into();
    }
}

/// Of a phrase by which an event was sought, only the event goes on the card. So the phrase goes to Note if
/// it found none, or seems to hold an address.
pub fn keep_phrase(draft: &mut Draft, phrase: &str, has_found: bool) -> Option<Msg> {
    let is_of_address = |word: &str| word.starts_with(|c: char| c.is_ascii_digit()) || is_common_type(word);
    let phrase = phrase.trim();
    if phrase.is_empty()
        || (has_found && !(phrase.contains(' ') && phrase.split_whitespace().any(is_of_address)))
    {
        return None;
    }
    draft.notes = text::tidy(&format!("{} {phrase}", draft.notes), MAX_NOTES_CHARS);
    Some(msg!("remark-words-in-notes", words = phrase))
}
