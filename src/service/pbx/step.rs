//! What the switchboard asks of the PBX, and tells the centre.

use super::ids::Who;
use super::numbers::Numbers;
use crate::centre::outside::News;
use crate::procedure::call::LineId;

/// One request to the PBX. Those of a line are made in order.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Dial {
        channel: String,
        endpoint: String,
        who: Who,
        /// The number to show in place of the centre's own.
        shows: Option<String>,
        /// It rings for a waiting caller, and the PBX ends it if the centre dies.
        is_ring: bool,
    },
    HangUp(String),
    StartMessage(String),
    StopMessage(String),
    /// The bridge is named after its recording, for the centre that takes over.
    Open {
        name: String,
    },
    Close,
    Join(String),
    Leave(String),
    Record(String),
    StopRecording(String),
    /// Has the PBX itself hang up `others`, by name, when `channel` ends.
    Tie {
        channel: String,
        others: Vec<String>,
    },
    Locate(String),
}

#[derive(Debug, Default, PartialEq)]
pub struct Effects {
    pub news: Vec<News>,
    pub steps: Vec<(LineId, Step)>,
}

/// What all lines draw on.
pub struct Means {
    pub numbers: Numbers,
    /// Unique to this run of a centre.
    pub run: String,
    pub count: u64,
    pub effects: Effects,
}

impl Means {
    pub fn serial(&mut self) -> String {
        self.count += 1;
        format!("{}-{}", self.run, self.count)
    }
}
