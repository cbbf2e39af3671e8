//! What an operator may ask of a call, and the facts that follow (C1, H1-H6, R11).

use serde::{Deserialize, Serialize};

use super::call::{Caller, Cause, Medium, Progress};
use super::callback::{self, Attempt, Duty};
use super::case::Case;
use super::fact::{Fact, Reason};
use super::number::{self, CallerId, Line};
use super::questions::Topic;
use super::routing::Route;
use super::site::Site;
use crate::base::{Msg, Time, msg};

const LEAST_FOREIGN_DIGITS: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Request {
    OpenCard,
    Ask {
        topic: Topic,
    },
    Transfer,
    TransferToQueue,
    Release,
    CallBack,
    /// Makes this the number for callbacks, and dials it if the caller is not on the line.
    CallNumber {
        number: String,
    },
    Voicemail,
    Close {
        reason: Reason,
    },
    /// Sends a correction with no call to the PSAP2.
    SendCard,
    /// The operator goes on with this call on the handset.
    BlockPhone,
    Hold,
    Park,
    Hotline,
    Interpreter,
    DismissInterpreter,
    Reply {
        text: String,
    },
}

/// Why something cannot be done now.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    pub why: Msg,
    /// It will be done if the operator confirms it.
    pub confirmable: bool,
}

impl From<Msg> for Refusal {
    fn from(why: Msg) -> Self {
        Self { why, confirmable: false }
    }
}

pub(super) type Decision = Result<Vec<Fact>, Refusal>;

/// A case, and all else that a decision about it depends on.
pub struct Situation<'a> {
    pub case: &'a Case,
    pub site: &'a Site,
    pub route: &'a Route,
    pub confirmed: bool,
    pub now: Time,
}

impl Situation<'_> {
    pub fn decide(&self, request: &Request) -> Decision {
        match request {
            Request::Transfer | Request::TransferToQueue if self.case.call.medium == Medium::Handset => {
                self.send().map(|sent| vec![sent]).ok_or_else(|| msg!("refuse-already-sent").into())
            }
            Request::Release
            | Request::CallBack
            | Request::CallNumber { .. }
            | Request::Hold
            | Request::Hotline
            | Request::Interpreter
            | Request::Park
                if self.case.call.medium == Medium::Handset =>
            {
                Err(msg!("refuse-handset").into())
            }
            Request::Release => self.release(),
            _ if self.case.call.medium == Medium::Outgoing => Err(msg!("refuse-outgoing").into()),
            Request::OpenCard => Ok(Vec::from_iter((!self.case.opened).then_some(Fact::CardOpened))),
            Request::Ask { topic } => {
                let is_heard =
                    self.case.phone.caller == Caller::Talking && self.case.call.medium == Medium::Voice;
                Ok(Vec::from_iter(is_heard.then_some(Fact::Asked { topic: *topic })))
            }
            Request::Transfer => self.transfer(),
            Request::TransferToQueue => self.transfer_to_queue(),
            Request::CallBack => self.call_back(self.case.callback_number()),
            Request::CallNumber { number } => self.call_number(number),
            Request::Voicemail => self.voicemail(),
            Request::Close { reason } => self.close(*reason),
            Request::SendCard => {
                let sent = self.send().filter(|_| self.case.corrects.is_some());
                sent.map(|sent| vec![sent]).ok_or_else(|| msg!("refuse-already-sent").into())
            }
            Request::BlockPhone => {
                Ok(Vec::from_iter((self.case.call.medium == Medium::Voice).then_some(Fact::PhoneBlocked)))
            }
            Request::Hold => self.hold(),
            Request::Park => self.park(),
            Request::Hotline => self.hotline(),
            Request::Interpreter => self.interpreter(),
            Request::DismissInterpreter => Ok(Vec::from_iter(self.case.dismiss_interpreter())),
            Request::Reply { text } => self.reply(text),
        }
    }

    /// How far the call to the card's own PSAP2 has got. A call to any other does not count (H6).
    pub fn progress(&self) -> Option<Progress> {
        let party = self.case.phone.psap.as_ref();
        party.filter(|party| party.code == self.route.primary).map(|party| party.progress)
    }

    fn transfer(&self) -> Decision {
        let case = self.case;
        let mut facts = match self.progress() {
            None => return Ok(self.consult(self.site.phone_of(&self.route.primary))),
            Some(Progress::Dialling) => return Err(msg!("refuse-psap-ringing").into()),
            Some(_) if case.phone.caller == Caller::Held => vec![Fact::Joined],
            Some(_) if case.duty() == Duty::Inform => vec![Fact::Informed],
            Some(_) => Vec::new(),
        };
        facts.extend(self.send());
        if facts.is_empty() { Err(msg!("refuse-already-sent").into()) } else { Ok(facts) }
    }

    fn transfer_to_queue(&self) -> Decision {
        let case = self.case;
        if !case.phone.caller.is_on_line() {
            return self
                .send()
                .map(|sent| vec![sent])
                .ok_or_else(|| msg!("refuse-no-caller-to-queue").into());
        }
        if case.fields().language.is_some() || case.phone.interpreter.is_some() {
            return Err(msg!("refuse-conference-only").into());
        }
        if case.call.medium == Medium::Text {
            return Err(msg!("refuse-text-no-queue").into());
        }
        if self.progress().is_some_and(|progress| progress != Progress::Dialling) {
            let joined = (case.phone.caller == Caller::Held).then_some(Fact::Joined);
            return Ok(joined.into_iter().chain(self.send()).chain([self.end()]).collect());
        }
        let dial = if self.progress().is_none() {
            self.consult(self.site.phone_of(&self.route.primary))
        } else {
            Vec::new()
        };
        Ok(dial.into_iter().chain(self.send()).chain([Fact::LeftOnQueue]).collect())
    }

    /// Ends the most recent thing on the line, one a key.
    fn release(&self) -> Decision {
        let (case, phone) = (self.case, &self.case.phone);
        let is_done = case.handed_over && case.outcome().is_some();
        match (&phone.psap, phone.caller) {
            (Some(party), _) if party.progress == Progress::Joined && is_done => Ok(vec![self.end()]),
            (Some(party), _) if party.progress == Progress::Joined => {
                Err(msg!("refuse-correction-unsent").into())
            }
            (Some(_), _) => Ok(vec![Fact::PsapLost { cause: Cause::Cancelled }]),
            (None, Caller::Dialling { .. }) => Ok(self.hang_up()),
            (None, _)
                if phone.interpreter.as_ref().is_some_and(|party| party.progress == Progress::Dialling) =>
            {
                Ok(Vec::from_iter(case.dismiss_interpreter()))
            }
            (None, Caller::Gone) => Err(case.why_still_open().into()),
            (None, _) if is_done || self.confirmed => Ok(self.hang_up()),
            (None, _) => Err(confirm(msg!("confirm-release"))),
        }
    }

    fn call_back(&self, number: &CallerId) -> Decision {
        let case = self.case;
        match case.phone.caller {
            Caller::Talking | Caller::Held => Err(msg!("refuse-caller-on-line").into()),
            Caller::Dialling { .. } => Err(msg!("refuse-callback-under-way").into()),
            Caller::Gone if case.call.medium == Medium::Text => Err(msg!("refuse-text-no-voice").into()),
            Caller::Gone if number.no_sim().is_some() => Err(msg!("refuse-no-sim").into()),
            Caller::Gone if number.dialable().is_none() => Err(msg!("refuse-no-number").into()),
            Caller::Gone if case.handed_over && case.corrects.is_none() => {
                Err(msg!("refuse-psap-calls-back").into())
            }
            Caller::Gone if case.phone.psap.is_some() => Err(msg!("refuse-psap-on-line").into()),
            Caller::Gone if case.phone.reach.passed_to.is_some() && !self.confirmed => {
                Err(confirm(msg!("confirm-call-served")))
            }
            Caller::Gone => {
                let ask_again =
                    (*number == case.call.from && case.may_ask_ced_again(self.now)).then_some(Fact::CedAsked);
                Ok([Fact::CallbackDialled { leg: case.phone.next_leg() }]
                    .into_iter()
                    .chain(ask_again)
                    .collect())
            }
        }
    }

    /// Only a subscriber's number is taken, so that a slip cannot ring an emergency or a service number.
    fn call_number(&self, written: &str) -> Decision {
        let number = CallerId::parse(written);
        let is_whole = match number.line() {
            Line::Mobile | Line::Fixed => true,
            Line::Foreign => number.as_str().len() > LEAST_FOREIGN_DIGITS,
            Line::NoSim | Line::Unknown => false,
        };
        if !is_whole || number.dialable().is_none() || number::is_several(written) {
            return Err(msg!("refuse-bad-number", number = written).into());
        }
        let dial = match self.case.phone.caller {
            Caller::Talking | Caller::Held if self.case.call.medium == Medium::Voice => Vec::new(),
            _ if self.case.call.medium == Medium::Text => return Err(msg!("refuse-text-no-voice").into()),
            _ => self.call_back(&number)?,
        };
        let given = (number != *self.case.callback_number()).then_some(Fact::NumberGiven { number });
        Ok(given.into_iter().chain(dial).collect())
    }

    fn voicemail(&self) -> Decision {
        let phone = &self.case.phone;
        match phone.caller == Caller::Talking && phone.caller_leg > 0 && phone.psap.is_none() {
            true => Ok(vec![Fact::VoicemailMarked]),
            false => Err(msg!("refuse-not-a-callback").into()),
        }
    }

    fn close(&self, reason: Reason) -> Decision {
        let case = self.case;
        if case.handed_over && case.card.sent().is_some() {
            return Err(msg!("refuse-already-sent").into());
        }
        // Dropping a correction ends neither the call nor a duty: both go back to the first card.
        if case.corrects.is_some() && case.is_editable() {
            return match self.confirmed {
                true => Ok(vec![Fact::Closed { reason: Reason::Withdrawn, duty_waived: false }]),
                false => Err(confirm(msg!("confirm-withdraw"))),
            };
        }
        let fields = case.fields();
        match reason {
            Reason::Withdrawn | Reason::OnPaper => return Err(msg!("refuse-already-sent").into()),
            Reason::Repeat if fields.repeats.is_none() => return Err(msg!("refuse-not-linked").into()),
            Reason::Unreached if !case.is_unreached() => return Err(case.why_still_open().into()),
            _ => {}
        }
        let duty_waived = case.duty() != Duty::None;
        // A repeat is classified by nature, and its emergency is on the first card.
        let is_classified = fields.event.is_some() || !fields.flags.is_empty() || fields.high_priority;
        let is_emergency = is_classified && reason != Reason::Repeat;
        if !self.confirmed && (is_emergency || case.card.sent().is_some()) {
            let why = if duty_waived {
                msg!("confirm-close-emergency-owed")
            } else {
                msg!("confirm-close-emergency")
            };
            return Err(confirm(why));
        }
        if !self.confirmed
            && duty_waived
            && !matches!(reason, Reason::Prank | Reason::Mistake | Reason::Unreached)
        {
            return Err(confirm(msg!("confirm-close-owed")));
        }
        let closed = Fact::Closed { reason, duty_waived };
        Ok([closed].into_iter().chain(self.drop_psap()).chain(self.hang_up()).collect())
    }

    pub(super) fn consult(&self, number: Option<&str>) -> Vec<Fact> {
        let case = self.case;
        let is_calling_back = matches!(case.phone.caller, Caller::Dialling { .. });
        let cut = if is_calling_back { self.hang_up() } else { Vec::new() };
        let consulted = Fact::Consulted {
            leg: case.phone.next_leg(),
            number: number.unwrap_or_default().to_owned(),
            route: Box::new(self.route.clone()),
        };
        cut.into_iter().chain(self.drop_psap()).chain([consulted]).collect()
    }

    fn send(&self) -> Option<Fact> {
        let case = self.case;
        let card = || case.freeze(self.route.clone(), self.now);
        case.is_editable().then(|| Fact::Sent { card: Box::new(card()) })
    }

    fn end(&self) -> Fact {
        Fact::Ended { outcome: Some(self.case.outcome().unwrap_or(self.route.outcome)) }
    }

    pub(super) fn drop_psap(&self) -> Option<Fact> {
        self.case.phone.psap.as_ref().map(|_| Fact::PsapLost { cause: Cause::Cancelled })
    }

    pub(super) fn hang_up(&self) -> Vec<Fact> {
        match self.case.phone.caller {
            Caller::Gone => Vec::new(),
            Caller::Talking | Caller::Held => vec![Fact::CallerLost { cause: Cause::Cancelled }],
            caller @ Caller::Dialling { .. } => {
                let attempt = Attempt::ended(Cause::Cancelled, callback::rings(caller, self.now));
                vec![Fact::CallbackEnded { attempt }]
            }
        }
    }
}

impl Case {
    /// The caller hung up in the queue, and every callback that was owed has been in vain.
    pub fn is_unreached(&self) -> bool {
        self.never_spoke() && self.duty() == Duty::Inform
    }

    /// What keeps the case at its desk.
    pub fn why_still_open(&self) -> Msg {
        match self.duty() {
            Duty::CallBack => msg!("refuse-callback-owed"),
            Duty::Inform => msg!("refuse-inform-owed"),
            Duty::None if self.call.medium == Medium::Outgoing => msg!("refuse-outgoing"),
            Duty::None if self.phone.is_idle() => msg!("refuse-no-outcome"),
            Duty::None => msg!("refuse-call-open"),
        }
    }
}

pub(super) fn confirm(why: Msg) -> Refusal {
    Refusal { why, confirmable: true }
}
