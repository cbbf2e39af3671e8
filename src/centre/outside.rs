//! The seam between the centre and the world: PBX, CED and PSAP2s, real or simulated.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::Time;
use crate::procedure::call::{
    Caller, Cause, DeskId, Handset, Leg, LineId, Medium, Party, Ring, Ringer, Speaker,
};
use crate::procedure::card::CardId;
use crate::procedure::case::{Case, Stage};
use crate::procedure::drill::Injection;
use crate::procedure::location::Source;
use crate::procedure::number::CallerId;
use crate::procedure::questions::Topic;
use crate::procedure::receipt::Receipt;
use crate::procedure::signal::Signal;
use crate::procedure::site::Site;

pub trait Outside: Send {
    /// Starts on an order. It must not wait for anything.
    fn carry_out(&mut self, order: Order, now: Time);
    /// What has happened by now.
    fn news(&mut self, now: Time) -> Vec<News>;
    fn next_news(&self) -> Option<Time>;
}

#[derive(Clone, Debug, PartialEq)]
pub enum Order {
    Arrange(Arrangement),
    /// M3: the call goes on by hand, and nothing more is dialled for it. A caller whom the desk leaves
    /// alone arrives again.
    LetGo {
        line: LineId,
    },
    /// The same for a waiting caller, with the phone on that leg, which has answered.
    Connect {
        line: LineId,
        leg: Leg,
    },
    /// The operator has asked a question aloud. Only a simulated caller needs telling.
    Ask {
        line: LineId,
        topic: Topic,
    },
    AskCed {
        line: LineId,
        number: CallerId,
    },
    /// `topic` says which canned question it is, if it is one.
    SendText {
        line: LineId,
        number: CallerId,
        text: String,
        topic: Option<Topic>,
    },
    Deliver {
        card: CardId,
        to: String,
        xml: String,
    },
    /// An instructor's. Only a drill gives it, and only the simulated world carries it out.
    Inject {
        what: Injection,
        site: Arc<Site>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum News {
    /// `established` means that the PBX has answered the call into its queue (L1).
    Arrived {
        line: LineId,
        from: String,
        routing_number: String,
        established: bool,
    },
    /// Text from a caller. It begins a contact if that number has none open; a line break ends a message.
    Text {
        from: String,
        typed: String,
    },
    Signal {
        line: LineId,
        leg: Leg,
        signal: Signal,
    },
    /// Every leg that the PBX has. It comes first, and after any gap in the PBX's news.
    Present(Vec<(LineId, Leg)>),
    Heard {
        line: LineId,
        from: Speaker,
        text: String,
    },
    /// A location message as it came over the wire: the CED's answer, or one that the caller sent.
    Location {
        line: LineId,
        source: Source,
        body: Vec<u8>,
    },
    /// One that came by a gateway, to be matched to its call by number or handset.
    Message {
        from: CallerId,
        source: Source,
        body: Vec<u8>,
    },
    /// Until the next [`News::Present`].
    PbxDown,
    /// The desk's phone did not answer, or has hung up.
    DeskPhoneLost {
        line: LineId,
    },
    /// The handset has transferred the call, or the PBX has a conversation that the centre does not know.
    PassedOn {
        line: LineId,
    },
    /// The room's phones, every second or so.
    Phones(BTreeMap<Handset, PhoneState>),
    Missed(Missed),
    Recording {
        line: LineId,
        name: String,
    },
    Recorder {
        is_working: bool,
    },
    /// The CED could not be asked, or did not answer in time.
    CedFailed {
        line: LineId,
    },
    TextFailed {
        line: LineId,
    },
    Receipt {
        card: CardId,
        from: String,
        receipt: Receipt,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PhoneState {
    Free,
    Busy,
    /// It did not answer when its operator last took a call by key.
    Failed,
    Unregistered,
}

impl PhoneState {
    pub fn is_faulty(self) -> bool {
        matches!(self, Self::Failed | Self::Unregistered)
    }
}

/// A call from the PBX's own log of its fallback.
#[derive(Clone, Debug, PartialEq)]
pub struct Missed {
    pub line: LineId,
    pub from: String,
    /// Empty for a callback that we dialled.
    pub routing_number: String,
    pub arrived: Time,
    /// When it was answered, or given up.
    pub until: Time,
    pub answered_by: Option<String>,
}

/// How a line should stand. The PBX dials the legs that it lacks and ends those that are not listed,
/// so an arrangement can be sent again at no harm.
#[derive(Clone, Debug, PartialEq)]
pub struct Arrangement {
    pub line: LineId,
    /// The desk whose phone is in the conversation.
    pub desk: Option<DeskId>,
    pub legs: Vec<LegPlan>,
    /// The centre is done with the line: its legs stay connected until one of them hangs up.
    pub is_final: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LegPlan {
    pub leg: Leg,
    pub role: Role,
    pub number: String,
    /// Hears the waiting message and nothing else.
    pub held: bool,
    /// The caller's number, for a phone that gets the call with no operator's word.
    pub shows: Option<String>,
}

impl LegPlan {
    /// Whether it rings for a waiting caller, and is yet to be given them.
    pub fn is_ring(&self) -> bool {
        self.held && matches!(self.role, Role::Own(_) | Role::Psap)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Caller,
    Psap,
    Hotline,
    Interpreter,
    /// One of the room's phones, rung for a waiting caller.
    Own(Handset),
}

/// The line of a conversation in text. A number has one at a time.
pub fn text_line(from: &CallerId) -> LineId {
    format!("text-{}", from.as_str())
}

impl Arrangement {
    pub fn lists(&self, leg: Leg) -> bool {
        self.legs.iter().any(|plan| plan.leg == leg)
    }

    pub fn of(case: &Case) -> Self {
        let phone = &case.phone;
        let has_voice = phone.caller != Caller::Gone && case.call.medium == Medium::Voice;
        let caller = has_voice.then(|| LegPlan {
            leg: phone.caller_leg,
            role: Role::Caller,
            number: if phone.caller_leg == 0 { &case.call.from } else { case.callback_number() }
                .dialable()
                .unwrap_or_default()
                .to_owned(),
            // On the PSAP2's queue the caller is already where the PSAP2 will be when it answers.
            held: phone.caller == Caller::Held && case.stage != Stage::Transferring,
            shows: None,
        });
        let own_number = || Some(case.call.from.as_str().to_owned());
        let is_diverted = case.taken.is_none() && case.call.medium == Medium::Voice;
        let plan = |party: &Party, role| LegPlan {
            leg: party.leg,
            role,
            number: party.number.clone(),
            held: false,
            shows: is_diverted.then(own_number).flatten(),
        };
        let ring = |Ring { leg, phone }: &Ring| {
            let (role, number) = match phone {
                Ringer::Own(handset) => (Role::Own(*handset), String::new()),
                Ringer::Centre { number, .. } => (Role::Psap, number.clone()),
            };
            LegPlan { leg: *leg, role, number, held: true, shows: own_number() }
        };
        let psap = phone
            .psap
            .as_ref()
            .map(|party| plan(party, if party.is_hotline { Role::Hotline } else { Role::Psap }));
        let interpreter = phone
            .interpreter
            .as_ref()
            .map(|party| LegPlan { held: case.stage == Stage::Aside, ..plan(party, Role::Interpreter) });
        let is_final = case.stage == Stage::Ended;
        let is_over = is_final && (caller.is_none() || psap.is_none());
        let legs: Vec<LegPlan> = [caller, psap, interpreter]
            .into_iter()
            .flatten()
            .chain(phone.rings.iter().map(ring))
            .filter(|_| !is_over)
            .collect();
        Self { line: case.call.line.clone(), desk: case.desk().filter(|_| !legs.is_empty()), legs, is_final }
    }
}

/// The phones of a centre that has no PBX configured. Text still comes in, and every dial fails.
pub struct NoPhones(Vec<News>);

impl Default for NoPhones {
    fn default() -> Self {
        Self(vec![News::Present(Vec::new()), News::PbxDown])
    }
}

impl Outside for NoPhones {
    fn carry_out(&mut self, order: Order, _: Time) {
        if let Order::Arrange(Arrangement { line, legs, .. }) = order {
            let fail = |plan: LegPlan| News::Signal {
                line: line.clone(),
                leg: plan.leg,
                signal: Signal::Ended(Cause::Fault),
            };
            self.0.extend(legs.into_iter().map(fail));
        }
    }

    fn news(&mut self, _: Time) -> Vec<News> {
        std::mem::take(&mut self.0)
    }

    fn next_news(&self) -> Option<Time> {
        (!self.0.is_empty()).then(Time::default)
    }
}
