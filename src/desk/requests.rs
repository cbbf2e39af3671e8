//! Requests on their way to the centre, and the one that waits for its key to be pressed again.

use std::collections::BTreeMap;

use chrono::TimeDelta;

use crate::base::Time;
use crate::base::time::millis;
use crate::editor::action::Action;
use crate::procedure::request::Request;

/// A second press sooner than this is the key bouncing or repeating, not a confirmation.
const CONFIRM_GAP: TimeDelta = millis(120);
/// Commands whose answer is still of interest.
const MAX_AWAITED: usize = 64;

struct Asked {
    action: Action,
    /// Leaving the program asks nothing of the centre.
    request: Option<Request>,
    pressed: Time,
}

/// What a key comes to when something waited for it.
pub enum Confirmation {
    Quit,
    TooSoon,
    Request(Request),
}

#[derive(Default)]
pub struct Requests {
    awaited: BTreeMap<u64, Asked>,
    armed: Option<Asked>,
}

impl Requests {
    pub fn sent(&mut self, seq: u64, action: Action, request: Request, now: Time) {
        self.awaited.insert(seq, Asked { action, request: Some(request), pressed: now });
        if self.awaited.len() > MAX_AWAITED {
            self.awaited.pop_first();
        }
    }

    pub fn are_answered(&self) -> bool {
        self.awaited.is_empty()
    }

    pub fn carried_out(&mut self, seq: u64) {
        self.awaited.remove(&seq);
    }

    pub fn refused(&mut self, seq: u64, is_confirmable: bool) {
        self.armed = self.awaited.remove(&seq).filter(|_| is_confirmable);
    }

    /// Forgets them all, and says whether one that the operator would miss was among them.
    pub fn abandon(&mut self) -> bool {
        std::mem::take(self).awaited.values().any(|asked| asked.action != Action::OpenCard)
    }

    pub fn arm_quit(&mut self, now: Time) {
        self.armed = Some(Asked { action: Action::Quit, request: None, pressed: now });
    }

    pub fn is_armed(&self) -> bool {
        self.armed.is_some()
    }

    pub fn disarm(&mut self) {
        self.armed = None;
    }

    /// Any other key than the awaited one drops the question.
    pub fn confirm(&mut self, action: Action, now: Time) -> Option<Confirmation> {
        let armed = self.armed.take().filter(|armed| armed.action == action)?;
        Some(match armed.request {
            None => Confirmation::Quit,
            Some(_) if now - armed.pressed < CONFIRM_GAP => {
                self.armed = Some(Asked { pressed: now, ..armed });
                Confirmation::TooSoon
            }
            Some(request) => Confirmation::Request(request),
        })
    }
}
