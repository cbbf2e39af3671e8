//! The commands that the centre has yet to save, and which of them are still worth sending.

use std::collections::VecDeque;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use crate::base::Time;
use crate::base::time::seconds;
use crate::procedure::card::{CardId, Draft};
use crate::protocol::{Command, Envelope};

pub(super) const MAX_ENTRIES: usize = 1000;
/// After this the desk has stopped waiting for the call, and the operator may have left.
const ANSWER_LIFE: TimeDelta = seconds(2);
/// After this the operator may have acted by hand.
const PHONE_LIFE: TimeDelta = seconds(4);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub at: Time,
    pub envelope: Envelope,
}

impl Entry {
    fn edit(&self) -> Option<(CardId, &Draft, bool)> {
        match &self.envelope.command {
            Command::Edit { card, draft, settled } => Some((*card, draft, *settled)),
            _ => None,
        }
    }

    fn edited_card(&self) -> Option<CardId> {
        self.edit().map(|(card, ..)| card)
    }

    fn is_due(&self, now: Time) -> bool {
        let life = match &self.envelope.command {
            command if command.can_wait() => return true,
            Command::Answer | Command::Claim => ANSWER_LIFE,
            _ => PHONE_LIFE,
        };
        // A clock that was set back must not make an old command young.
        (now - self.at).abs() <= life
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Backlog {
    pub entries: VecDeque<Entry>,
    /// The highest number ever used or saved.
    pub last_seq: u64,
}

impl Backlog {
    /// An edit holds the whole card, so it takes the place of the unsettled one before it.
    pub fn push(&mut self, entry: Entry) {
        let typing = self.entries.back().and_then(Entry::edit).filter(|(.., settled)| !settled);
        if typing.is_some_and(|(card, ..)| Some(card) == entry.edited_card()) {
            self.entries.pop_back();
        }
        self.last_seq = self.last_seq.max(entry.envelope.seq);
        self.entries.push_back(entry);
        if self.entries.len() > MAX_ENTRIES {
            self.entries.remove(self.least_needed().unwrap_or(0));
        }
    }

    /// The oldest entry that is neither a closing nor a card's last text.
    fn least_needed(&self) -> Option<usize> {
        self.entries.iter().enumerate().position(|(index, entry)| match entry.edited_card() {
            Some(card) => self.entries.iter().skip(index + 1).any(|later| later.edited_card() == Some(card)),
            None => !entry.envelope.command.can_wait(),
        })
    }

    pub fn saved(&mut self, seq: u64) {
        self.last_seq = self.last_seq.max(seq);
        self.entries.retain(|entry| entry.envelope.seq > seq);
    }

    pub fn due(&self, after: u64, now: Time) -> impl Iterator<Item = &Envelope> {
        let is_due = move |entry: &&Entry| entry.envelope.seq > after && entry.is_due(now);
        self.entries.iter().filter(is_due).map(|entry| &entry.envelope)
    }

    pub fn draft_of(&self, card: CardId) -> Option<Box<Draft>> {
        let last = self.entries.iter().rev().filter_map(Entry::edit).find(|(edited, ..)| *edited == card);
        last.map(|(_, draft, _)| Box::new(draft.clone()))
    }

    /// How many entries would be sent however late.
    pub fn to_keep(&self) -> usize {
        self.entries.iter().filter(|entry| entry.envelope.command.can_wait()).count()
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::base::time::from_millis;
    use crate::procedure::fact::Reason;
    use crate::procedure::request::Request;

    fn entry(seq: u64, command: Command) -> Entry {
        Entry { at: from_millis(100_000), envelope: Envelope { seq, command } }
    }

    pub fn edit(seq: u64, card: u32, notes: &str, settled: bool) -> Entry {
        let draft = Box::new(Draft { notes: notes.to_owned(), ..Draft::default() });
        entry(seq, Command::Edit { card: CardId(card), draft, settled })
    }

    fn act(seq: u64, request: Request) -> Entry {
        entry(seq, Command::Act { card: CardId(1), request, confirmed: false })
    }

    fn backlog(entries: impl IntoIterator<Item = Entry>) -> Backlog {
        let mut backlog = Backlog::default();
        entries.into_iter().for_each(|entry| backlog.push(entry));
        backlog
    }

    fn due_at(backlog: &Backlog, millis: i64) -> Vec<u64> {
        backlog.due(0, from_millis(millis)).map(|envelope| envelope.seq).collect()
    }

    #[test]
    fn typing_is_coalesced_but_not_across_a_field_a_key_or_a_card() {
        let backlog = backlog([
            edit(1, 1, "a", false),
            edit(2, 1, "ab", true),
            edit(3, 1, "abc", false),
            act(4, Request::Transfer),
            edit(5, 1, "abcd", false),
            edit(6, 2, "x", false),
        ]);
        assert_eq!(due_at(&backlog, 100_000), [2, 3, 4, 5, 6]);
        assert_eq!(backlog.draft_of(CardId(1)).unwrap().notes, "abcd");
    }

    #[test]
    fn edits_and_closings_keep_while_phone_commands_lapse() {
        let close = Request::Close { reason: Reason::Mistake };
        let backlog = backlog([
            entry(1, Command::Answer),
            edit(2, 1, "a", true),
            act(3, Request::Transfer),
            act(4, close),
        ]);
        assert_eq!(due_at(&backlog, 101_000), [1, 2, 3, 4]);
        assert_eq!(due_at(&backlog, 103_000), [2, 3, 4]);
        assert_eq!(due_at(&backlog, 9_000_000), [2, 4]);
        assert_eq!(due_at(&backlog, 0), [2, 4]);
    }

    #[test]
    fn a_full_backlog_keeps_the_last_text_of_each_card() {
        let later = (2..3000).map(|seq| edit(seq, 2, &seq.to_string(), true));
        let backlog = backlog([edit(1, 1, "first", true)].into_iter().chain(later));
        assert_eq!(backlog.entries.len(), MAX_ENTRIES);
        assert_eq!([1, 2].map(|card| backlog.draft_of(CardId(card)).unwrap().notes), ["first", "2999"]);
    }
}
