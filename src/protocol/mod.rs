//! The seam between a desk and its centre: commands one way, events the other.
//!
//! Events carry state, not differences, so a desk that has missed some needs only the latest. `batch`
//! and `calls` are the values that pass between the centre and its archive.

pub mod batch;
pub mod calls;
pub mod room;
pub mod summary;

use std::collections::BTreeSet;
use std::sync::Arc;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use crate::base::time::seconds;
use crate::base::{Msg, Time, msg};
use crate::procedure::call::DeskId;
use crate::procedure::card::{CardId, Change, Draft};
use crate::procedure::case::Case;
use crate::procedure::delivery::DeliveryState;
use crate::procedure::fact::{Actor, OperatorState, Record};
use crate::procedure::lead::Decision;
use crate::procedure::modes::Status;
use crate::procedure::number::{CallerId, Dialled};
use crate::procedure::paper::PaperForm;
use crate::procedure::proposal::Proposal;
use crate::procedure::repeats::{Related, Suspension};
use crate::procedure::request::{Refusal, Request};
use crate::protocol::room::Room;
use crate::protocol::summary::{Kind, Summary};

/// A command with its desk's sequence number, by which the answer names it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Envelope {
    pub seq: u64,
    pub command: Command,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Command {
    Answer,
    /// Takes the oldest owed callback and dials it.
    Claim,
    /// The whole card as it now stands. `settled` is false while a field is being typed.
    Edit {
        card: CardId,
        draft: Box<Draft>,
        settled: bool,
    },
    Act {
        card: CardId,
        request: Request,
        confirmed: bool,
    },
    /// Opens a correction, with these changes made. With none, it reopens a card that was closed unsent.
    Correct {
        card: CardId,
        changes: Vec<Change>,
    },
    /// Records that the card's PSAP2 wants no more calls about its event, or lifts that.
    Suspend {
        card: CardId,
    },
    Dial {
        code: String,
    },
    Break,
    /// Opens a card for a call that was answered on the handset (M3).
    OpenByHand,
    /// Says whether this desk's operator answers on the handset, which then rings for waiting callers (M3).
    UseHandset {
        is_on: bool,
    },
    /// Enters a paper form, once however often it is sent.
    Paper {
        form: Box<PaperForm>,
    },
    /// From a shift lead's screen only.
    Decide {
        decision: Decision,
    },
    /// The operator is leaving, so the desk is not missed.
    SignOut,
    Search {
        text: String,
    },
    Read {
        card: CardId,
    },
}

impl Command {
    /// Whether it is still right however late it arrives.
    pub fn can_wait(&self) -> bool {
        matches!(
            self,
            Self::Edit { .. } | Self::Act { request: Request::OpenCard | Request::Close { .. }, .. }
        )
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Event {
    /// The first event of a connection. The room and the desk's case, if it has one, follow.
    Hello {
        operator: String,
        card: Option<CardId>,
    },
    /// Every command of this desk up to `seq` is in the archive, so its journal may forget them.
    Saved {
        seq: u64,
    },
    /// The same operator has opened this desk somewhere else. The stream ends.
    Replaced,
    /// From the shift lead.
    Message {
        from: String,
        text: String,
    },
    /// For a shift lead's screen.
    Room {
        room: Arc<Room>,
    },
    Board {
        board: Arc<Board>,
    },
    /// A case that is at this desk, or was last.
    Case {
        view: Box<CaseView>,
    },
    State {
        state: OperatorState,
        since: Time,
    },
    /// A command has been carried out or refused. What it changed has been sent before this.
    Done {
        seq: u64,
        refusal: Option<Refusal>,
    },
    Found {
        seq: u64,
        cards: Vec<Summary>,
    },
    History {
        seq: u64,
        summary: Box<Summary>,
        records: Vec<Record>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CaseView {
    pub case: Case,
    pub advice: Advice,
}

/// What the centre knows that bears on a case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Advice {
    pub proposal: Proposal,
    pub related: Vec<Related>,
    /// On the case's own event.
    pub suspension: Option<Suspension>,
}

/// What every desk sees of the room. Lists are oldest first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Board {
    pub practice: bool,
    pub queue: Vec<Waiting>,
    pub parked: Vec<Waiting>,
    pub callbacks: Vec<Waiting>,
    /// Who has a call.
    pub in_call: Vec<Actor>,
    /// Callers on a PSAP2's queue, who are still the centre's (H2).
    pub transferring: Vec<CardId>,
    /// Each card and recipient that is being retried, or is held for the lead.
    pub undelivered: Vec<(CardId, String, DeliveryState)>,
    /// The desks that are on a hotline, for the lead to see (H8).
    pub hotlines: Vec<DeskId>,
    /// The desks whose phones are not registered, and those whose handsets are ringing.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub phoneless: BTreeSet<DeskId>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub ringing: BTreeSet<DeskId>,
    pub health: Health,
    pub status: Status,
    pub breaks_suspended: bool,
}

/// How long a parked caller is kept for the operator who parked them, if that one is free.
const KEPT_FOR_OWN_DESK: TimeDelta = seconds(15);

impl Board {
    /// The call that the answer key takes at a desk (H7).
    ///
    /// A parked caller comes before the queue, with two exceptions in the first seconds: the desk that
    /// parked them did so to take another call, and other desks leave them to that one while it is free.
    /// A caller who rings again is likewise left to the desk that has their card, unless nobody else waits.
    /// A desk with no phone is offered only those who write.
    pub fn next_for(&self, desk: DeskId, now: Time) -> Option<&Waiting> {
        if self.phoneless.contains(&desk) {
            return self.parked.iter().chain(&self.queue).find(|call| call.kind == Kind::Text);
        }
        let is_due = |parked: &&Waiting| {
            let is_left_to_anyone = parked.desk != Some(desk) && !parked.desk_is_free;
            is_left_to_anyone || now - parked.since >= KEPT_FOR_OWN_DESK
        };
        let is_own = |parked: &&Waiting| parked.desk == Some(desk);
        let due =
            self.parked.iter().filter(is_due).min_by_key(|parked| (!parked.high_priority, !is_own(parked)));
        let redial_of = |waiting: &Waiting| waiting.open_card.filter(|open| open.can_join);
        let own_redial =
            self.queue.iter().find(|call| redial_of(call).is_some_and(|open| open.desk == Some(desk)));
        let is_kept = |call: &&Waiting| {
            redial_of(call).is_some_and(|open| open.is_attended) && now - call.since < KEPT_FOR_OWN_DESK
        };
        let queued = self.queue.iter().find(|call| !is_kept(call)).or(self.queue.first());
        own_redial.or(due).or(queued).or_else(|| self.parked.iter().find(is_own))
    }

    /// The waiting call that comes from a card's phone.
    pub fn redial_for(&self, card: CardId) -> Option<(&Waiting, OpenCard)> {
        self.queue.iter().find_map(|call| Some((call, call.open_card.filter(|open| open.card == card)?)))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Waiting {
    pub card: CardId,
    pub since: Time,
    pub from: CallerId,
    pub dialled: Option<Dialled>,
    /// The desk that had it last.
    pub desk: Option<DeskId>,
    pub desk_is_free: bool,
    pub high_priority: bool,
    pub kind: Kind,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub open_card: Option<OpenCard>,
}

/// An unfinished card of the phone that is calling.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenCard {
    pub card: CardId,
    /// The desk that has it, or had it last.
    pub desk: Option<DeskId>,
    /// That desk could answer now.
    pub is_attended: bool,
    /// It is surely the same person, and not another behind one switchboard.
    pub is_its_caller: bool,
    /// Answering puts the call on that card.
    pub can_join: bool,
}

impl OpenCard {
    /// What a queue shows beside the call.
    pub fn mark(self) -> Msg {
        msg!("queue-again", desk = self.desk.map(|desk| desk.to_string()).unwrap_or_default())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Health {
    /// Why the archive cannot be written.
    pub archive_fault: Option<Msg>,
    /// What it lacks is safe on the node's own disk.
    #[serde(default)]
    pub is_journalled: bool,
    pub ced_down: bool,
    pub pbx_down: bool,
    pub recorder_down: bool,
    pub psap_down: bool,
}
