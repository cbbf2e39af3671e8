//! What a shift lead sees and may do. Nothing here names a caller, so the wall screen can show it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::base::Time;
use crate::geo::Point;
use crate::procedure::call::DeskId;
use crate::procedure::card::CardId;
use crate::procedure::fact::OperatorState;
use crate::procedure::faults::Fault;
pub use crate::procedure::lead::{Alert, Decision};
use crate::procedure::modes::Declaration;
use crate::procedure::repeats::Suspension;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Room {
    pub desks: Vec<DeskStatus>,
    /// Those not yet acknowledged, oldest first.
    pub alerts: Vec<Alert>,
    /// The last sixty minutes, oldest first.
    pub hour: Vec<Minute>,
    /// The last hour's first cards that have a place.
    pub events: Vec<RecentEvent>,
    pub declaration: Option<Declaration>,
    pub faults: Vec<Fault>,
    /// Cards that wait for the lead's decision: paper forms, and those held after their retries.
    pub held: Vec<HeldCard>,
    pub missing_serials: BTreeSet<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DeskStatus {
    pub desk: DeskId,
    /// A remote operator is `name@site`.
    pub operator: String,
    pub state: OperatorState,
    pub since: Time,
    pub card: Option<CardId>,
    pub lost_since: Option<Time>,
}

/// The calls that arrived in one minute.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Minute {
    pub start: Time,
    pub offered: u32,
    pub answered: u32,
    pub unanswered: u32,
    pub total_wait_ms: i64,
    pub longest_wait_ms: i64,
    /// Answered within each of [`Self::LIMITS_S`], and within the site's target.
    pub within: [u32; 3],
    pub within_target: u32,
    /// Given up within each limit, and within the target, so that nobody could have answered in time.
    #[serde(default)]
    pub gone_within: [u32; 4],
}

impl Minute {
    pub const LIMITS_S: [i64; 3] = [10, 15, 20];
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecentEvent {
    pub card: CardId,
    pub at: Time,
    pub event: String,
    pub point: Point,
    pub place: String,
    /// This call and those linked to it.
    pub calls: usize,
    pub suspension: Option<Suspension>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeldCard {
    pub card: CardId,
    pub to: String,
    /// When the call was taken.
    pub at: Time,
    /// The form's serial, for a card taken on paper.
    pub serial: Option<String>,
}
