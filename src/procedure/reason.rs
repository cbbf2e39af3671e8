//! Why a call was closed here, with no handover (R11).

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    Information,
    Prank,
    Mistake,
    Test,
    /// Another call about an event that has a card already (S3).
    Repeat,
    /// A caller who hung up in the queue, and could not be called back.
    Unreached,
    /// The call went on on a paper form, which has a card of its own.
    OnPaper,
    /// A correction that was dropped before it was sent.
    Withdrawn,
}

impl Reason {
    pub const IMPROPER: [Self; 4] = [Self::Information, Self::Prank, Self::Mistake, Self::Test];
}
