//! A shift lead's decisions, as they are asked for and logged, and what calls for them.

use serde::{Deserialize, Serialize};

use super::call::DeskId;
use super::card::CardId;
use super::drill::Injection;
use super::faults::Fault;
use super::modes::{Declared, Step};
use crate::base::Time;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "what", rename_all = "kebab-case")]
pub enum Decision {
    /// Declares a state, or closes the one in force.
    Declare {
        state: Option<Declared>,
    },
    /// Ticks a step of the checklist, or takes the tick back.
    Check {
        step: Step,
    },
    SuspendBreaks {
        suspended: bool,
    },
    /// To one desk, or to all.
    Message {
        desk: Option<DeskId>,
        text: String,
    },
    /// Gives a free desk a parked call, an owed callback or a lost desk's card.
    Reassign {
        card: CardId,
        desk: DeskId,
    },
    /// Follows a desk's card as it is typed, or stops.
    Watch {
        desk: Option<DeskId>,
    },
    Acknowledge {
        alert: u32,
    },
    /// H10, on a card that has been sent: a linked card goes to the listed centres.
    MajorEvent {
        card: CardId,
    },
    /// Sends a card again, to every recipient that has not accepted it.
    Resend {
        card: CardId,
    },
    /// M6: these held cards go to that centre late, or are left as told by voice. They are named one by
    /// one, so that a form which arrives meanwhile is not sent unseen.
    Late {
        to: String,
        cards: Vec<CardId>,
        send: bool,
    },
    /// In a drill only: makes something happen in the simulated world.
    Inject {
        injection: Injection,
    },
    /// Opens, changes or closes an entry of the fault register.
    Fault {
        fault: Fault,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AlertKind {
    LongWait,
    LongCall,
    Hotline,
    RefusedCard,
    LostDesk,
    Surge,
}

/// A closer cause than [`AlertKind`] gives. The kinds stay as they are, for the screens of version 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AlertDetail {
    NoPhone,
    /// Other phones are ringing for a caller whom no desk has answered.
    Unanswered,
    OwedCallback,
}

impl AlertDetail {
    pub fn kind(self) -> AlertKind {
        if self == Self::NoPhone { AlertKind::LostDesk } else { AlertKind::LongWait }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alert {
    pub number: u32,
    pub kind: AlertKind,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<AlertDetail>,
    pub at: Time,
    pub desk: Option<DeskId>,
    /// The latest card that raised it.
    pub card: Option<CardId>,
    /// How often it has been raised since it first was.
    pub times: u32,
}
