//! What the log holds. A card is the sum of its facts, and facts are only ever appended (C7).

use serde::{Deserialize, Serialize};

use super::alarms::Alarm;
use super::call::{
    Call, Caller, Cause, Ced, DeskId, Elsewhere, Leg, LineId, Phone, Reach, Ring, Speaker, Utterance,
};
use super::callback::Attempt;
use super::card::{CardId, Change, Draft, SentCard};
use super::lead::Decision;
use super::location::LocationReport;
use super::modes::Status;
use super::number::CallerId;
use super::paper::PaperForm;
use super::questions::Topic;
pub use super::reason::Reason;
use super::receipt::Receipt;
use super::repeats::Suspension;
use super::routing::{Outcome, Route};
use super::transcript::Transcript;
use crate::base::Time;

/// A fact, with when it happened and who caused it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub at: Time,
    pub card: Option<CardId>,
    pub by: Option<Actor>,
    pub fact: Fact,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Actor {
    pub desk: DeskId,
    pub operator: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum OperatorState {
    #[default]
    Ready,
    OnCall,
    WrapUp,
    Break,
}

/// What a correction takes over from the card that it corrects (H3, H6).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Correction {
    pub of: CardId,
    pub call: Call,
    pub card: SentCard,
    pub line: LineState,
}

/// What passes between a card and its correction: the line, and what is known and owed on it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LineState {
    pub phone: Phone,
    pub reports: Vec<LocationReport>,
    pub talk: Vec<Utterance>,
    pub transcript: Transcript,
    pub alarm: Option<Box<Alarm>>,
    pub ced: Ced,
    pub callbacks: Vec<Attempt>,
    pub handed_over: bool,
    /// The PBX's name for the line, which changes when the caller rings again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<LineId>,
}

impl LineState {
    /// For a card that begins after the call has ended. Earlier attempts to call back no longer count.
    pub fn without_parties(self, attempts_before: usize) -> Self {
        let reach = Reach { attempts_before, passed_to: None, ..self.phone.reach };
        let phone = Phone { reach, ..Phone::with_caller(Caller::Gone) };
        Self { phone, id: None, ced: Ced { waiting_since: None, ..self.ced }, ..self }
    }
}

/// What a card takes over from the new call that joins it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Redial {
    /// The number that the new call got on arrival.
    pub card: CardId,
    pub call: Call,
    pub reports: Vec<LocationReport>,
    pub talk: Vec<Utterance>,
    pub recordings: Vec<String>,
    pub ced: Ced,
    /// The last leg that was dialled for the new call while it waited.
    #[serde(default)]
    pub last_leg: Leg,
}

/// What a card takes from one that was closed by mistake.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reopening {
    pub of: CardId,
    pub fields: Draft,
    pub line: LineState,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Fact {
    // A case begins with one of these four.
    Arrived {
        call: Call,
    },
    CorrectionOpened(Box<Correction>),
    /// `card` is missing for a form that was not handed over, or does not say to whom.
    PaperEntered {
        form: Box<PaperForm>,
        card: Option<Box<SentCard>>,
    },
    Dialled {
        line: LineId,
        code: String,
        number: String,
    },

    /// A desk answered the call, resumed it, or claimed its callback.
    Taken,
    /// The call left its desk unfinished, for the first free operator.
    SetAside,
    /// The desk's phone failed, so the caller is back at the head of the queue.
    Requeued,
    /// The centre could not take the call, and sent it on (M8, M9).
    Diverted {
        leg: Leg,
        code: String,
        number: String,
    },
    /// From here on the operator drives the phone by hand (M3).
    PhoneBlocked,
    /// The operator has transferred the call on the handset, and the card is still theirs to send.
    PassedOn,
    /// A phone began to ring for the waiting caller.
    Rang {
        ring: Ring,
    },
    RingEnded {
        leg: Leg,
        cause: Cause,
    },
    /// A phone with no desk at work, or another centre, has the caller.
    AnsweredElsewhere(Elsewhere),
    /// The caller was not gone, but in the PBX's fallback, and is ours again.
    CallerBack,
    Recorded {
        name: String,
    },
    CardOpened,
    Edited {
        changes: Vec<Change>,
    },
    Asked {
        topic: Topic,
    },
    Heard {
        from: Speaker,
        text: String,
    },

    Texted {
        typed: String,
    },
    Replied {
        text: String,
    },
    ReplyFailed,
    AlarmMatched {
        alarm: Box<Alarm>,
    },
    Held,
    Resumed,
    InterpreterDialled {
        leg: Leg,
        number: String,
    },
    InterpreterAnswered,
    InterpreterLost {
        cause: Cause,
    },

    CedAsked,
    CedSilent,
    Located {
        report: Box<LocationReport>,
    },

    CallerLost {
        cause: Cause,
    },
    CallbackDialled {
        leg: Leg,
    },
    CallbackRinging,
    CallbackEnded {
        attempt: Attempt,
    },
    VoicemailMarked,
    /// The caller is in hand on that other card, which takes the place of this one's callback.
    CalledAgain {
        card: CardId,
    },
    /// The card's phone is ringing us again, with that call.
    RangAgain {
        card: CardId,
    },
    /// A later call from the same phone has joined the card, and is now its line.
    Rejoined(Box<Redial>),
    /// This call has joined that earlier card, and has none of its own.
    JoinedCard {
        card: CardId,
    },
    /// Callbacks go to this number from here on.
    NumberGiven {
        number: CallerId,
    },
    Reopened(Box<Reopening>),
    ReopenedAs {
        card: CardId,
    },

    Consulted {
        leg: Leg,
        number: String,
        route: Box<Route>,
    },
    /// The consultation just begun is on the hotline, and the lead is alerted (H8).
    HotlineUsed {
        order_confirmed: bool,
    },
    PsapAnswered,
    PsapLost {
        cause: Cause,
    },
    /// Caller and PSAP2 are in contact: responsibility has passed (H1).
    Joined,
    /// The PSAP2 was told that the caller cannot be reached: responsibility has passed (H5).
    Informed,
    /// The desk left the caller on the PSAP2's queue (H2).
    LeftOnQueue,
    Sent {
        card: Box<SentCard>,
    },
    DeliveryTried {
        to: String,
    },
    Receipt {
        from: String,
        receipt: Receipt,
    },
    /// The lead has decided whether a card that was held goes after all (M6).
    LateDecided {
        to: String,
        send: bool,
    },
    DeliveryHeld {
        to: String,
    },
    /// A correction was opened, and has the line and its duties.
    Corrected {
        by: CardId,
    },
    CorrectionSent,
    /// The correction was dropped, and gave back the line if it had it.
    CorrectionWithdrawn {
        line: Option<Box<LineState>>,
    },

    Closed {
        reason: Reason,
        duty_waived: bool,
    },
    /// The outcome is missing only for a call that no desk ever took.
    Ended {
        outcome: Option<Outcome>,
    },

    Suspended {
        suspension: Suspension,
    },
    SuspensionLifted,

    /// Typing that reached the centre after the card had left its desk, or had been sent.
    LateTyping {
        changes: Vec<Change>,
    },

    /// What a node did with a card while it was cut off from the archive, and another went on with it. It
    /// changes nothing.
    Apart {
        fact: Box<Fact>,
    },
    /// The node that had this case stood down before the archive knew of it. Its line is another's now.
    CutOff,

    Decided {
        decision: Decision,
    },
    ModeChanged {
        status: Status,
    },
    SignedIn {
        from: String,
    },
    DeskLost,
    Uploaded {
        register: String,
        entries: usize,
    },
    StateChanged {
        state: OperatorState,
    },
    Viewed,
    Searched {
        text: String,
    },
    /// Retention erased the callers' data of these cases, and searches made before that time.
    Erased {
        before: Time,
        cards: Vec<CardId>,
    },
}
