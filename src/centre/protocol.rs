//! The seam between a desk and its centre: commands one way, events the other.
//!
//! Events carry state, not differences, so a desk that has missed some needs only the latest.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::{Msg, Time};
use crate::procedure::call::DeskId;
use crate::procedure::card::{CardId, Choice, Draft};
use crate::procedure::case::Case;
use crate::procedure::fact::Record;
use crate::procedure::number::{CallerId, Dialled};
use crate::procedure::proposal::Proposal;
use crate::procedure::request::{Refusal, Request};
use crate::store::summary::Summary;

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
    Correct {
        card: CardId,
        choice: Option<Choice>,
    },
    Search {
        text: String,
    },
    Read {
        card: CardId,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Event {
    Board {
        board: Arc<Board>,
    },
    /// A case that is at this desk, or was last.
    Case {
        view: Box<CaseView>,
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
    pub proposal: Proposal,
}

/// What every desk sees of the room. Lists are oldest first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Board {
    pub practice: bool,
    pub queue: Vec<Waiting>,
    pub parked: Vec<Waiting>,
    pub callbacks: Vec<Waiting>,
    pub health: Health,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Waiting {
    pub card: CardId,
    pub since: Time,
    pub from: CallerId,
    pub dialled: Option<Dialled>,
    /// The desk that had it last.
    pub desk: Option<DeskId>,
    pub high_priority: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Health {
    /// Why the archive cannot be written.
    pub archive_fault: Option<Msg>,
    pub ced_down: bool,
    pub pbx_down: bool,
    pub psap_down: bool,
}
