//! What a centre hands to its archive, and what it gets back when it starts.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::calls;
use super::summary::Summary;
use crate::procedure::call::{DeskId, LineId};
use crate::procedure::card::{CardId, Draft};
use crate::procedure::case::Case;
use crate::procedure::fact::Record;
use crate::procedure::faults::Fault;
use crate::procedure::lead::Alert;
use crate::procedure::modes::Declaration;
use crate::procedure::repeats::{Earlier, Suspension};
use crate::procedure::routing::Turns;

/// What all desks share, beside the cases.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Shared {
    pub last_card: u32,
    pub turns: Turns,
    /// By the first card of the event.
    pub suspensions: BTreeMap<CardId, Suspension>,
    pub declaration: Option<Declaration>,
    pub breaks_suspended: bool,
    pub faults: Vec<Fault>,
    pub alerts: Vec<Alert>,
    pub last_alert: u32,
    /// The latest calls that were read from the PBX's own log.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub missed: Vec<LineId>,
}

/// A case as it stands after a batch.
#[derive(Clone, Debug)]
pub struct Standing {
    /// Missing for a call that no desk has taken, which has no card.
    pub summary: Option<Summary>,
    /// What the figures count, when that may have changed.
    pub call: Option<calls::Entry>,
    /// What later calls are compared with, when that has changed.
    pub earlier: Option<Earlier>,
    pub is_live: bool,
    /// What has been typed since the last `Edited` fact. Keystrokes are kept, but not logged.
    pub typing: Option<Draft>,
}

/// What one transaction writes.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub records: Vec<Record>,
    pub cases: BTreeMap<CardId, Standing>,
    pub shared: Option<Shared>,
    /// Cards before this one are recent no longer.
    pub recent_from: Option<CardId>,
    /// Each desk's last command.
    pub synced: BTreeMap<DeskId, u64>,
}

impl Batch {
    pub fn is_empty(&self) -> bool {
        self.records.is_empty() && self.cases.is_empty() && self.shared.is_none() && self.synced.is_empty()
    }

    pub fn absorb(&mut self, later: Self) {
        self.records.extend(later.records);
        for (card, mut standing) in later.cases {
            if let Some(before) = self.cases.remove(&card) {
                standing.earlier = standing.earlier.or(before.earlier);
                standing.call = standing.call.or(before.call);
            }
            self.cases.insert(card, standing);
        }
        self.synced.extend(later.synced);
        self.recent_from = self.recent_from.max(later.recent_from);
        self.shared = later.shared.or(self.shared.take());
    }
}

/// What a centre starts from.
#[derive(Default)]
pub struct Restored {
    pub cases: Vec<(Case, Option<Draft>)>,
    pub shared: Shared,
    pub recent: Vec<Earlier>,
    pub synced: BTreeMap<DeskId, u64>,
}
