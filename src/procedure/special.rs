//! The requests that only some calls need: hold, parking, the hotline, an interpreter, text.

use super::call::{Caller, Cause, Medium, Progress};
use super::callback::Duty;
use super::card::{Change, MAX_NOTES_CHARS};
use super::case::Case;
use super::fact::Fact;
use super::request::{Decision, Situation, confirm};
use super::signal::QUEUE_PATIENCE;
use crate::base::{Time, msg, text};

impl Situation<'_> {
    pub(super) fn hold(&self) -> Decision {
        match self.case.phone.caller {
            _ if self.case.call.medium == Medium::Text => Err(msg!("refuse-text-no-voice").into()),
            _ if self.case.phone.psap.is_some() => Err(msg!("refuse-psap-on-line").into()),
            Caller::Talking => Ok(vec![Fact::Held]),
            Caller::Held => Ok(vec![Fact::Resumed]),
            Caller::Dialling { .. } | Caller::Gone => Err(msg!("refuse-caller-gone").into()),
        }
    }

    /// H7. With the caller gone, it is the callback that goes to the first free operator.
    pub(super) fn park(&self) -> Decision {
        let (case, phone) = (self.case, &self.case.phone);
        let is_on_line = phone.caller.is_on_line();
        let is_joined = phone.psap.as_ref().is_some_and(|party| party.progress == Progress::Joined);
        if is_joined || case.handed_over || (!is_on_line && case.duty() == Duty::None) {
            return Err(msg!("refuse-nothing-to-park").into());
        }
        Ok(case.leave_desk(self.now))
    }

    /// H8: sets the priority, alerts the lead and dials, in one step.
    pub(super) fn hotline(&self) -> Decision {
        let case = self.case;
        let number = self.site.directory.get(&self.route.primary).and_then(|psap| psap.hotline.as_deref());
        let is_ringing_it = case.phone.psap.as_ref().is_some_and(|party| party.is_hotline);
        match self.progress() {
            Some(Progress::Answered | Progress::Joined) => return Err(msg!("refuse-psap-answered").into()),
            Some(Progress::Dialling) if is_ringing_it => return Err(msg!("refuse-psap-ringing").into()),
            _ if number.is_none() => return Err(msg!("refuse-no-hotline").into()),
            _ if self.site.hotline_needs_order && !self.confirmed => {
                return Err(confirm(msg!("confirm-hotline")));
            }
            _ => {}
        }
        let needs_flag = case.is_editable() && !case.fields().high_priority;
        let flag = needs_flag.then(|| Fact::Edited { changes: vec![Change::HighPriority(true)] });
        let used = Fact::HotlineUsed { order_confirmed: self.site.hotline_needs_order };
        Ok(flag.into_iter().chain(self.consult(number)).chain([used]).collect())
    }

    /// S1. The interpreter stays until the line ends, through the handover.
    pub(super) fn interpreter(&self) -> Decision {
        let phone = &self.case.phone;
        match (&phone.interpreter, phone.caller) {
            (Some(_), _) => Err(msg!("refuse-interpreter-on-line").into()),
            (None, Caller::Gone) if self.case.duty() != Duty::CallBack => {
                Err(msg!("refuse-caller-gone").into())
            }
            (None, _) => Ok(vec![Fact::InterpreterDialled {
                leg: phone.next_leg(),
                number: self.site.interpreter_phone.clone(),
            }]),
        }
    }

    pub(super) fn reply(&self, text: &str) -> Decision {
        let text = text::tidy(text, MAX_NOTES_CHARS);
        match self.case.call.medium {
            Medium::Text if text.is_empty() => Ok(Vec::new()),
            Medium::Text => Ok(vec![Fact::Replied { text }]),
            _ => Err(msg!("refuse-not-text").into()),
        }
    }
}

impl Case {
    /// With its caller on the line, a case cannot stay at a desk that has no phone.
    pub fn on_desk_phone_lost(&self, now: Time) -> Vec<Fact> {
        let mut facts = if self.desk().is_some() { self.leave_desk(now) } else { Vec::new() };
        let is_set_aside = facts.pop_if(|last| *last == Fact::SetAside).is_some();
        let is_left_alone = self.phone.caller.is_on_line() && !self.is_with_psap();
        if is_set_aside && is_left_alone && self.call.medium == Medium::Voice {
            facts.splice(0..0, self.dismiss_interpreter());
            facts.push(Fact::Requeued);
        }
        facts
    }

    fn is_with_psap(&self) -> bool {
        let is_joined = self.phone.psap.as_ref().is_some_and(|party| party.progress == Progress::Joined);
        is_joined && self.phone.caller == Caller::Talking && self.call.medium == Medium::Voice
    }

    /// Whether the desk's handset is in a call for it.
    pub fn is_on_desk_phone(&self) -> bool {
        self.phone.psap.is_some() || self.call.medium == Medium::Voice && self.phone.caller != Caller::Gone
    }

    /// What is due, and from when, for a caller on hold whose operator has a handset and no keys. The card
    /// is not sent for them.
    pub fn without_keys(&self, since: Time) -> Option<(Time, Fact)> {
        match &self.phone.psap {
            _ if self.phone.caller != Caller::Held || self.call.medium != Medium::Voice => None,
            None => Some((since, Fact::Resumed)),
            Some(party) if party.progress == Progress::Dialling => {
                Some((since.max(party.since + QUEUE_PATIENCE), Fact::PsapLost { cause: Cause::NoAnswer }))
            }
            Some(_) => Some((since, Fact::Joined)),
        }
    }

    /// The facts that take a case off a desk which can do no more for it.
    pub fn leave_desk(&self, now: Time) -> Vec<Fact> {
        if !self.has_card() || (self.handed_over && self.outcome().is_some()) {
            return vec![Fact::Ended { outcome: self.outcome() }];
        }
        if self.is_with_psap() {
            return vec![Fact::PhoneBlocked, Fact::SetAside];
        }
        let caller = self.phone.caller;
        let cut_short = self.cut_callback(now);
        let psap = self.phone.psap.as_ref().map(|_| Fact::PsapLost { cause: Cause::Cancelled });
        let interpreter = self.dismiss_interpreter().filter(|_| !caller.is_on_line());
        [psap, cut_short, interpreter, Some(Fact::SetAside)].into_iter().flatten().collect()
    }
}
