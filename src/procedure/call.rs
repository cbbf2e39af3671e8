//! A call, and who is on its line.

use serde::{Deserialize, Serialize};

use super::card_id::CardId;
use super::number::{CallerId, RoutingNumber};
use super::questions::Topic;
use crate::base::{Time, is_default};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct DeskId(pub u16);

impl DeskId {
    /// The numbers that a desk may have.
    pub const NUMBERS: std::ops::RangeInclusive<u16> = 1..=999;
    /// In the log, an action that was made at no desk.
    pub const NONE: Self = Self(0);

    /// Whether it is a shift lead's screen. Those are numbered after the desks.
    pub fn is_console(self) -> bool {
        self.0 > *Self::NUMBERS.end()
    }
}

impl std::fmt::Display for DeskId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:02}", self.0)
    }
}

/// The PBX's name for a call and all its legs.
pub type LineId = String;

/// One party's connection within a call. The incoming caller is leg 0; each dial takes the next
/// number, so that news of an abandoned attempt is never taken for news of the current one.
pub type Leg = u32;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Call {
    pub line: LineId,
    pub from: CallerId,
    pub routing: RoutingNumber,
    #[serde(default)]
    pub medium: Medium,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Medium {
    #[default]
    Voice,
    /// SMS or real-time text: the caller has no leg on the PBX (S5).
    Text,
    /// A desk's own call to a centre or body. It has no caller and no card.
    Outgoing,
    /// The operator is on the handset, and the centre knows nothing of the line (M3, M4).
    Handset,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Caller {
    Talking,
    /// Hearing the waiting message: queued, parked, or kept out of a consultation.
    Held,
    /// Being called back.
    Dialling {
        since: Time,
        ringing_since: Option<Time>,
    },
    Gone,
}

impl Caller {
    pub fn is_on_line(self) -> bool {
        matches!(self, Self::Talking | Self::Held)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Progress {
    Dialling,
    Answered,
    Joined,
}

/// Someone whom the desk has called: a PSAP2, another body or an interpreter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Party {
    pub leg: Leg,
    pub code: String,
    pub number: String,
    pub progress: Progress,
    pub since: Time,
    pub is_hotline: bool,
}

impl Party {
    pub fn dialling(leg: Leg, code: &str, number: &str, since: Time) -> Self {
        let (code, number) = (code.to_owned(), number.to_owned());
        Self { leg, code, number, progress: Progress::Dialling, since, is_hotline: false }
    }
}

/// Why a leg ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    HungUp,
    Busy,
    NoAnswer,
    Unreachable,
    Voicemail,
    /// The desk ended it.
    Cancelled,
    /// Our own telephony failed, which says nothing of the other party.
    Fault,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Phone {
    pub caller: Caller,
    pub caller_leg: Leg,
    pub psap: Option<Party>,
    pub interpreter: Option<Party>,
    /// The last centre that could not be reached, until the next attempt.
    pub failed: Option<(String, Cause)>,
    pub interpreter_failed: Option<Cause>,
    pub last_leg: Leg,
    #[serde(default, skip_serializing_if = "is_default")]
    pub reach: Reach,
    /// The phones that are ringing for a caller who waits.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rings: Vec<Ring>,
}

/// How a caller who is cut off is to be reached.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reach {
    /// A number that the operator has given in place of the caller's own.
    pub other_number: Option<CallerId>,
    /// The caller's own phone has been on the line since that number was given, and so is called first.
    pub is_own_phone_back: bool,
    /// So many callbacks came before the caller last rang us, or the number changed. They no longer count.
    pub attempts_before: usize,
    /// The latest call from the same phone that began while the caller was off the line.
    pub rang_again: Option<CardId>,
    /// How many later calls have joined the card.
    pub joined: u8,
    /// The card on which the caller has been answered meanwhile, so that this one owes them nothing.
    pub passed_to: Option<CardId>,
}

impl Reach {
    /// The other number, if it is the one that a callback dials.
    pub fn dialled_instead(&self) -> Option<&CallerId> {
        self.other_number.as_ref().filter(|_| !self.is_own_phone_back)
    }
}

impl Phone {
    pub fn with_caller(caller: Caller) -> Self {
        Self {
            caller,
            caller_leg: 0,
            psap: None,
            interpreter: None,
            failed: None,
            interpreter_failed: None,
            last_leg: 0,
            reach: Reach::default(),
            rings: Vec::new(),
        }
    }

    pub fn is_idle(&self) -> bool {
        self.caller == Caller::Gone && self.psap.is_none()
    }

    pub fn next_leg(&self) -> Leg {
        self.last_leg + 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Speaker {
    Caller,
    Psap,
    Interpreter,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Utterance {
    Question(Topic),
    Heard(Speaker, String),
}

/// How far the asking of the CED has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Ced {
    pub asked: u8,
    pub waiting_since: Option<Time>,
}

/// One of the room's own phones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Handset {
    Desk(DeskId),
    Backup(u16),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ringer {
    Own(Handset),
    Centre { code: String, number: String },
}

impl Ringer {
    /// What the log and the figures call it.
    pub fn code(&self) -> String {
        match self {
            Self::Own(Handset::Desk(desk)) => format!("desk{}", desk.0),
            Self::Own(Handset::Backup(number)) => format!("backup{number}"),
            Self::Centre { code, .. } => code.clone(),
        }
    }

    pub fn handset(&self) -> Option<Handset> {
        if let Self::Own(handset) = self { Some(*handset) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ring {
    pub leg: Leg,
    pub phone: Ringer,
}

/// Who answered a call that no desk of ours had.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Elsewhere {
    pub by: String,
    pub at: Time,
}
