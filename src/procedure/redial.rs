//! A caller who rings again while their card is unfinished, and the number to reach them on (H4).

use super::call::{Caller, Cause, Medium, Progress};
use super::callback::{self, Attempt, Duty};
use super::case::{Case, Stage};
use super::fact::{Fact, Reason, Redial};
use super::location::LocationReport;
use super::number::{CallerId, Line};
use crate::base::{Result, Time, msg};

impl Case {
    /// The number that a callback dials.
    pub fn callback_number(&self) -> &CallerId {
        self.phone.reach.dialled_instead().unwrap_or(&self.call.from)
    }

    /// Vain attempts that count since the caller was last on the line, rang us, or gave another number.
    pub fn vain_attempts(&self) -> usize {
        callback::vain_attempts(self.callbacks.get(self.phone.reach.attempts_before..).unwrap_or_default())
    }

    /// The caller hung up in the queue, and no operator has spoken with them since.
    pub fn never_spoke(&self) -> bool {
        self.abandoned.is_some()
            && !self.callbacks.contains(&Attempt::ANSWERED)
            && self.phone.reach.joined == 0
    }

    fn has_phone(&self, number: &CallerId) -> bool {
        [&self.call.from, self.callback_number()].iter().any(|own| own.is_same_phone(number))
    }

    /// Whether this is an unfinished card of the phone that a new call comes from.
    pub fn is_open_for(&self, new: &Case) -> bool {
        let is_voice = [self, new].iter().all(|case| case.call.medium == Medium::Voice);
        let is_unfinished = !matches!(self.stage, Stage::Ended | Stage::Superseded)
            && !self.handed_over
            && self.closed.is_none();
        is_voice
            && self.call.from.is_same_phone(&new.call.from)
            && is_unfinished
            && self.has_card()
            && self.id != new.id
    }

    /// Whether the new call is surely this card's caller. A switchboard shows one number for many people, so
    /// a call from one counts only if it began after the card's line had dropped.
    pub fn is_called_again_by(&self, new: &Case) -> bool {
        self.is_open_for(new) && (self.is_one_persons_phone() || self.phone.reach.rang_again == Some(new.id))
    }

    fn is_one_persons_phone(&self) -> bool {
        matches!(self.call.from.line(), Line::Mobile | Line::NoSim)
    }

    /// Whether a new call may take the place of this card's line. No conversation is ever cut for it.
    pub fn can_be_joined_by(&self, new: &Case) -> bool {
        let is_with_psap = self.phone.psap.as_ref().is_some_and(|party| party.progress != Progress::Dialling);
        let is_free = match self.stage {
            Stage::AtDesk(_) => !self.phone.caller.is_on_line() && !is_with_psap,
            Stage::Aside => !self.phone.caller.is_on_line() || self.is_one_persons_phone(),
            Stage::Queued | Stage::Transferring | Stage::Superseded | Stage::Ended => false,
        };
        is_free && self.is_called_again_by(new)
    }

    /// Ends a callback to a number that is ringing us. It would only find it busy.
    pub fn on_ringing_again(&self, new: &Case, now: Time) -> Vec<Fact> {
        let is_dialled = self.callback_number().is_same_phone(&new.call.from);
        let cut = self.cut_callback(now).filter(|_| is_dialled);
        cut.into_iter().chain(self.is_open_for(new).then_some(Fact::RangAgain { card: new.id })).collect()
    }

    pub fn cut_callback(&self, now: Time) -> Option<Fact> {
        let caller = self.phone.caller;
        let attempt = Attempt::ended(Cause::Cancelled, callback::rings(caller, now));
        matches!(caller, Caller::Dialling { .. }).then_some(Fact::CallbackEnded { attempt })
    }

    /// The facts that end what is left on the old line, and put the new call in its place.
    pub fn join(&self, new: &Case, now: Time) -> Vec<Fact> {
        let psap = self.phone.psap.as_ref().map(|_| Fact::PsapLost { cause: Cause::Cancelled });
        let stale = self.phone.caller.is_on_line().then_some(Fact::CallerLost { cause: Cause::Cancelled });
        let is_new = |report: &&LocationReport| self.reports.iter().all(|known| known != *report);
        let redial = Redial {
            card: new.id,
            call: new.call.clone(),
            reports: new.reports.iter().filter(is_new).cloned().collect(),
            talk: new.talk.clone(),
            recordings: new.recordings.clone(),
            ced: new.ced,
            last_leg: new.phone.last_leg,
        };
        let ends = [psap, self.cut_callback(now), stale, self.dismiss_interpreter()];
        ends.into_iter().flatten().chain([Fact::Rejoined(Box::new(redial))]).collect()
    }

    /// Whether the caller that this card owes a call is talking to an operator on another card.
    pub fn is_served_by(&self, other: &Case) -> bool {
        let is_talking = other.desk().is_some() && other.phone.caller == Caller::Talking;
        is_talking && self.is_called_again_by(other) && self.duty() != Duty::None && self.desk().is_some()
    }

    /// Whether this card has done for its caller what is owed to a later call of theirs that nobody answered.
    pub fn has_called_back_for(&self, unanswered: &Case) -> bool {
        let is_own_number = *self.callback_number() == unanswered.call.from;
        let is_reached = self.phone.caller == Caller::Talking && self.phone.caller_leg > 0;
        let has_tried = self.vain_attempts() >= callback::ATTEMPTS_OWED;
        is_own_number && self.is_called_again_by(unanswered) && (is_reached || has_tried)
    }

    pub fn require_reopenable(&self) -> Result<()> {
        if let Some(later) = self.corrected_by {
            return Err(msg!("refuse-reopened", card = later.to_string()));
        }
        if matches!(self.closed, Some(Reason::Withdrawn | Reason::OnPaper)) || self.paper.is_some() {
            return Err(msg!("refuse-not-reopenable"));
        }
        Ok(())
    }

    /// Whether dialling a number would find it busy with this call.
    pub fn keeps_busy(&self, number: &CallerId) -> bool {
        let is_up = self.stage != Stage::Ended && self.phone.caller != Caller::Gone;
        is_up && self.call.medium == Medium::Voice && self.has_phone(number)
    }
}
