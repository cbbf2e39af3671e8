//! What the line, the CED and the clock do to a call, and the facts that follow (L1, L2, H2, H4).

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::call::{Caller, Cause, Leg, Medium, Progress};
use super::callback::{self, Attempt, Duty};
use super::case::{Case, Stage};
use super::fact::Fact;
use super::number::Line;
use crate::base::Time;
use crate::base::time::seconds;

/// When the desk stops saying that it waits for the CED. A later answer is still taken.
pub const CED_PATIENCE: TimeDelta = seconds(10);
/// A caller whom a PSAP2 leaves ringing this long is taken back (H7).
pub const QUEUE_PATIENCE: TimeDelta = seconds(60);
/// How long a mobile network keeps a fix.
const FIX_KEPT: TimeDelta = seconds(15 * 60);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Signal {
    Ringing,
    Answered,
    Ended(Cause),
}

impl Case {
    pub fn on_signal(&self, leg: Leg, signal: Signal, now: Time) -> Vec<Fact> {
        let (phone, is_transferring) = (&self.phone, self.stage == Stage::Transferring);
        if self.stage == Stage::Ended {
            return Vec::new();
        }
        if let Some(party) = phone.psap.as_ref().filter(|party| party.leg == leg) {
            return match (signal, party.progress) {
                (Signal::Answered, Progress::Dialling) if is_transferring => {
                    vec![Fact::PsapAnswered, Fact::Joined, Fact::Ended { outcome: self.outcome() }]
                }
                (Signal::Answered, Progress::Dialling) => vec![Fact::PsapAnswered],
                (Signal::Ended(cause), _) if is_transferring && self.taken.is_none() => {
                    vec![Fact::PsapLost { cause }, Fact::Requeued]
                }
                (Signal::Ended(cause), _) if is_transferring => {
                    vec![Fact::PsapLost { cause }, Fact::SetAside]
                }
                (Signal::Ended(cause), _) => vec![Fact::PsapLost { cause }],
                _ => Vec::new(),
            };
        }
        if let Some(party) = phone.interpreter.as_ref().filter(|party| party.leg == leg) {
            return match (signal, party.progress) {
                (Signal::Answered, Progress::Dialling) => vec![Fact::InterpreterAnswered],
                (Signal::Ended(cause), _) => vec![Fact::InterpreterLost { cause }],
                _ => Vec::new(),
            };
        }
        match (signal, phone.caller) {
            _ if leg != phone.caller_leg => Vec::new(),
            (Signal::Ringing, Caller::Dialling { ringing_since: None, .. }) => vec![Fact::CallbackRinging],
            (Signal::Answered, Caller::Dialling { .. }) => {
                vec![Fact::CallbackEnded { attempt: Attempt::ANSWERED }]
            }
            (Signal::Ended(cause), caller @ Caller::Dialling { .. }) => {
                vec![Fact::CallbackEnded { attempt: Attempt::ended(cause, callback::rings(caller, now)) }]
            }
            (Signal::Ended(cause), Caller::Talking | Caller::Held) => self.caller_lost(cause),
            _ => Vec::new(),
        }
    }

    pub fn caller_lost(&self, cause: Cause) -> Vec<Fact> {
        let lost = Fact::CallerLost { cause };
        match self.stage {
            // What a caller has written is there to read, whether or not they have stayed.
            Stage::Queued if self.call.medium == Medium::Text => vec![lost],
            // One whom we have cut off stays in sight even with no number, since their location may help.
            Stage::Queued
                if self.call.from.dialable().is_some() || self.taken.is_some() || cause == Cause::Fault =>
            {
                vec![lost, Fact::SetAside]
            }
            Stage::Aside => [lost].into_iter().chain(self.dismiss_interpreter()).collect(),
            Stage::Queued => vec![lost, Fact::Ended { outcome: None }],
            Stage::Transferring => vec![lost, Fact::PsapLost { cause: Cause::Cancelled }, Fact::SetAside],
            _ => vec![lost],
        }
    }

    /// The end of a case that has its outcome, owes nothing and has nobody on the line.
    pub fn natural_end(&self) -> Option<Fact> {
        let is_over = self.stage != Stage::Ended
            && !self.awaits_correction
            && self.phone.is_idle()
            && self.duty() == Duty::None;
        let needs_no_more = self.outcome().is_some() || self.call.medium == Medium::Outgoing;
        (is_over && needs_no_more).then(|| Fact::Ended { outcome: self.outcome() })
    }

    pub fn dismiss_interpreter(&self) -> Option<Fact> {
        self.phone.interpreter.as_ref().map(|_| Fact::InterpreterLost { cause: Cause::Cancelled })
    }

    /// L1: the one automatic query, once the call is established. The CED needs a number.
    pub fn may_ask_ced(&self) -> bool {
        self.ced.asked == 0 && !self.call.from.as_str().is_empty() && self.phone.caller.is_on_line()
    }

    /// L1: the one further query that a callback allows.
    pub fn may_ask_ced_again(&self, now: Time) -> bool {
        let is_kept = self.call.from.line() == Line::Fixed || now - self.arrived < FIX_KEPT;
        let gave_nothing =
            self.ced.waiting_since.is_none() && !self.reports.iter().any(|report| !report.fixes().is_empty());
        let is_own_phone = self.phone.reach.dialled_instead().is_none();
        self.ced.asked == 1
            && gave_nothing
            && is_kept
            && is_own_phone
            && self.corrects.or(self.reopens).is_none()
    }

    /// When [`Self::on_time`] next has something to say. No attempt to dial is given up before `legs_from`.
    pub fn deadline(&self, legs_from: Time) -> Option<Time> {
        let ced = self.ced.waiting_since.map(|since| since + CED_PATIENCE);
        let deliveries = self.deliveries.iter().map(|delivery| delivery.next);
        [
            ced,
            callback::deadline(self.phone.caller).map(|(at, _)| at.max(legs_from)),
            self.queue_deadline().map(|(at, _)| at.max(legs_from)),
        ]
        .into_iter()
        .chain(deliveries)
        .flatten()
        .min()
    }

    /// When to stop waiting for the PSAP2 on whose queue the caller was left, and on which leg.
    fn queue_deadline(&self) -> Option<(Time, Leg)> {
        let party = self.phone.psap.as_ref().filter(|party| party.progress == Progress::Dialling)?;
        (self.stage == Stage::Transferring).then_some((self.stage_since + QUEUE_PATIENCE, party.leg))
    }

    pub fn on_time(&self, now: Time, legs_from: Time, hold_after: TimeDelta) -> Vec<Fact> {
        let mut facts = match callback::deadline(self.phone.caller) {
            Some((at, cause)) if at.max(legs_from) <= now => {
                self.on_signal(self.phone.caller_leg, Signal::Ended(cause), now)
            }
            _ => Vec::new(),
        };
        if let Some((_, leg)) = self.queue_deadline().filter(|(at, _)| legs_from.max(*at) <= now) {
            facts.extend(self.on_signal(leg, Signal::Ended(Cause::NoAnswer), now));
        }
        if self.ced.waiting_since.is_some_and(|since| since + CED_PATIENCE <= now) {
            facts.push(Fact::CedSilent);
        }
        facts.extend(self.deliveries.iter().filter_map(|delivery| delivery.on_time(now, hold_after)));
        facts
    }
}
