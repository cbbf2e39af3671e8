//! What each fact does to the parties on a case's line.

use super::call::{Caller, Cause, Medium, Party, Phone, Progress};
use super::callback::Attempt;
use super::case::{Case, Stage, own_line};
use super::fact::Fact;
use super::pinned::Pinned;
use crate::base::Time;

impl Case {
    pub(super) fn apply_to_phone(&mut self, fact: &Fact, at: Time) {
        match fact {
            Fact::CallerLost { .. } => {
                self.phone.caller = Caller::Gone;
                self.phone.rings.clear();
                let is_diverted = self.stage == Stage::Transferring && self.taken.is_none();
                self.abandoned =
                    self.abandoned.or((self.stage == Stage::Queued || is_diverted).then_some(at));
            }
            Fact::CallerBack => self.take_caller_back(),
            Fact::Rang { ring } => {
                self.phone.last_leg = ring.leg;
                self.phone.rings.push(ring.clone());
            }
            Fact::RingEnded { leg, .. } => self.phone.rings.retain(|ring| ring.leg != *leg),
            Fact::Held => self.set_caller_if_on_line(Caller::Held),
            Fact::Resumed => self.set_caller_if_on_line(Caller::Talking),
            Fact::InterpreterDialled { leg, number } => {
                (self.phone.interpreter, self.phone.last_leg) =
                    (Some(Party::dialling(*leg, "", number, at)), *leg);
                self.phone.interpreter_failed = None;
            }
            Fact::InterpreterAnswered => {
                self.phone.interpreter.iter_mut().for_each(|p| p.progress = Progress::Joined)
            }
            Fact::InterpreterLost { cause } => {
                self.phone.interpreter = None;
                self.phone.interpreter_failed = Some(*cause).filter(|cause| *cause != Cause::Cancelled);
            }
            Fact::HotlineUsed { .. } => self.phone.psap.iter_mut().for_each(|party| party.is_hotline = true),
            Fact::CallbackDialled { leg } => {
                self.phone.caller = Caller::Dialling { since: at, ringing_since: None };
                (self.phone.caller_leg, self.phone.last_leg, self.phone.reach.passed_to) = (*leg, *leg, None);
            }
            Fact::CalledAgain { card } => self.phone.reach.passed_to = Some(*card),
            Fact::RangAgain { card } if !self.phone.caller.is_on_line() => {
                (self.phone.reach.attempts_before, self.phone.reach.rang_again) =
                    (self.callbacks.len(), Some(*card));
            }
            Fact::NumberGiven { number } => {
                self.phone.reach.other_number =
                    Some(number.clone()).filter(|number| *number != self.call.from);
                self.phone.reach.is_own_phone_back = false;
                self.phone.reach.attempts_before = self.callbacks.len();
            }
            Fact::CallbackRinging => {
                if let Caller::Dialling { ringing_since, .. } = &mut self.phone.caller {
                    ringing_since.get_or_insert(at);
                }
            }
            Fact::CallbackEnded { attempt } => {
                self.phone.caller =
                    if *attempt == Attempt::ANSWERED { Caller::Talking } else { Caller::Gone };
                self.callbacks.push(*attempt);
            }
            Fact::VoicemailMarked => {
                self.phone.caller = Caller::Gone;
                self.callbacks.pop();
                self.callbacks.push(Attempt::ended(Cause::Voicemail, 0));
            }
            Fact::Consulted { leg, number, route } => {
                self.phone.psap = Some(Party::dialling(*leg, &route.primary, number, at));
                (self.phone.last_leg, self.phone.failed) = (*leg, None);
                self.pinned = Some(Pinned::consulted(self.fields(), route, self.pinned.as_ref()));
                // A caller who goes back on hold has yet to speak with this centre.
                self.handed_over &= !self.phone.caller.is_on_line();
                self.set_caller_if_on_line(Caller::Held);
            }
            Fact::PsapAnswered => self.set_progress(Progress::Answered),
            Fact::PsapLost { cause } => {
                let party = self.phone.psap.take().filter(|p| p.progress != Progress::Joined);
                self.phone.failed =
                    party.filter(|_| *cause != Cause::Cancelled).map(|party| (party.code, *cause));
                self.set_caller_if_on_line(Caller::Talking);
            }
            Fact::Joined | Fact::Informed => {
                self.handed_over = true;
                self.set_progress(Progress::Joined);
                self.set_caller_if_on_line(Caller::Talking);
            }
            Fact::Diverted { leg, code, number } => {
                (self.phone.psap, self.phone.last_leg) =
                    (Some(Party::dialling(*leg, code, number, at)), *leg);
                self.enter(Stage::Transferring, at);
            }
            Fact::LeftOnQueue => self.enter(Stage::Transferring, at),
            _ => {}
        }
    }

    /// It goes to the room's lists with what it owes, and can no longer touch the call that it began with.
    pub(super) fn cut_off(&mut self, at: Time) {
        if self.call.line != own_line(self.id) {
            self.call.line = format!("{}-cut-off", self.call.line);
        }
        self.phone = Phone { reach: self.phone.reach.clone(), ..Phone::with_caller(Caller::Gone) };
        self.abandoned = self.abandoned.or(self.taken.is_none().then_some(at));
        (self.ced.waiting_since, self.owns_line) = (None, self.call.medium != Medium::Handset);
        self.enter(Stage::Aside, at);
    }

    pub(super) fn set_caller_if_on_line(&mut self, caller: Caller) {
        if self.phone.caller.is_on_line() {
            self.phone.caller = caller;
        }
    }

    fn set_progress(&mut self, progress: Progress) {
        if let Some(party) = &mut self.phone.psap {
            party.progress = progress;
        }
    }
}
