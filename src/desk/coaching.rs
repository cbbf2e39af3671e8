//! What a desk does for a trainee: it counts keys, and may hold back its prompt.

use std::collections::BTreeMap;

use chrono::TimeDelta;

use crate::base::time::seconds;
use crate::base::{Msg, Time, msg};
use crate::procedure::card::CardId;

const HESITATION: TimeDelta = seconds(5);
/// The cards whose keys are remembered: more than a shift has.
const MAX_COUNTED: usize = 1024;

/// When the prompt shows. Refusals and warnings always do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Hints {
    #[default]
    Full,
    OnHesitation,
    None,
}

#[derive(Default)]
pub struct Coaching {
    /// The desk is in a course, which keeps no open card.
    pub is_on: bool,
    pub hints: Hints,
    /// The trainee is to act as if the application were blocked (M4).
    pub is_blocked: bool,
    last_key: Time,
    keys: BTreeMap<CardId, u32>,
}

impl Coaching {
    /// The keys pressed while that card was at the desk.
    pub fn keys_for(&self, card: CardId) -> u32 {
        self.keys.get(&card).copied().unwrap_or(0)
    }

    pub fn count_key(&mut self, card: Option<CardId>, now: Time) {
        self.last_key = now;
        let Some(card) = card else { return };
        let count = self.keys.entry(card).or_default();
        *count = count.saturating_add(1);
        if self.keys.len() > MAX_COUNTED {
            self.keys.pop_first();
        }
    }

    /// What stands in for the prompt of a call.
    pub(super) fn prompt(&self, now: Time) -> Option<Msg> {
        match self.hints {
            Hints::None => Some(msg!("train-prompt-none")),
            Hints::OnHesitation if now - self.last_key < HESITATION => Some(msg!("train-prompt-wait")),
            _ => self.is_blocked.then(|| msg!("paper-offer")),
        }
    }
}
