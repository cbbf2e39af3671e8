//! What a desk does for a trainee: it counts keys, and may hold back its prompt.

use std::collections::BTreeMap;

use chrono::TimeDelta;

use super::Desk;
use crate::base::time::seconds;
use crate::base::{Msg, Time, msg};
use crate::procedure::card::CardId;
use crate::procedure::questions::Topic;
use crate::procedure::request::Request;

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
}

impl Desk {
    pub(super) fn count_key(&mut self) {
        self.coaching.last_key = self.now;
        let Some(card) = self.case().map(|case| case.id) else { return };
        let count = self.coaching.keys.entry(card).or_default();
        *count = count.saturating_add(1);
        if self.coaching.keys.len() > MAX_COUNTED {
            self.coaching.keys.pop_first();
        }
    }

    /// What stands in for the prompt of a call. A list always says how it works.
    pub(super) fn coaching_prompt(&self) -> Option<Msg> {
        self.case().filter(|_| self.overlay.is_none())?;
        match self.coaching.hints {
            Hints::None => Some(msg!("train-prompt-none")),
            Hints::OnHesitation if self.now - self.coaching.last_key < HESITATION => {
                Some(msg!("train-prompt-wait"))
            }
            _ => self.coaching.is_blocked.then(|| msg!("paper-offer")),
        }
    }

    /// R2: no field asks this by itself.
    pub(super) fn ask_injured(&mut self) -> Result<(), Msg> {
        self.require_editable()?;
        let request = match self.is_text() {
            true => Request::Reply { text: self.question(Topic::Injured) },
            false => Request::Ask { topic: Topic::Injured },
        };
        self.request(super::Action::AskInjured, request, false)
    }
}
