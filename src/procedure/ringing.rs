//! Phones that ring for a caller whom no desk answers by key, and what follows when one is picked up.

use super::call::{Caller, Elsewhere, Leg, Medium, Ring};
use super::case::{Case, Stage};
use super::fact::Fact;
use crate::base::Time;

impl Case {
    /// Whether its caller is on the line, queued or parked.
    pub fn is_waiting_by_voice(&self) -> bool {
        matches!(self.stage, Stage::Queued | Stage::Aside)
            && self.call.medium == Medium::Voice
            && self.phone.caller.is_on_line()
    }

    pub fn ring_on(&self, leg: Leg) -> Option<&Ring> {
        self.phone.rings.iter().find(|ring| ring.leg == leg)
    }

    /// A card that is unsent outlives its line, for an operator to send or close.
    pub fn on_answered_elsewhere(&self, by: String, at: Time) -> Vec<Fact> {
        let then = match self.stage {
            _ if !self.has_card() => Some(Fact::Ended { outcome: None }),
            Stage::Queued | Stage::Transferring => Some(Fact::SetAside),
            _ => None,
        };
        [Fact::AnsweredElsewhere(Elsewhere { by, at })].into_iter().chain(then).collect()
    }

    /// The PBX has given back a caller whom it had in its fallback, and who was taken for gone.
    pub fn on_caller_back(&self, now: Time) -> Vec<Fact> {
        if self.phone.caller.is_on_line() {
            return Vec::new();
        }
        let requeued = (self.stage == Stage::Aside).then_some(Fact::Requeued);
        [self.cut_callback(now), Some(Fact::CallerBack), requeued].into_iter().flatten().collect()
    }

    pub(super) fn take_caller_back(&mut self) {
        let is_heard = self.desk().is_some() && self.phone.psap.is_none();
        self.phone.caller = if is_heard { Caller::Talking } else { Caller::Held };
        (self.phone.caller_leg, self.abandoned) = (0, None);
    }
}
