//! What one attempt to deliver a card came to.

use serde::{Deserialize, Serialize};

/// How a [`Receipt::Fault`] begins when nothing was sent.
pub const NO_CONNECTION: &str = "no connection";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Receipt {
    Accepted,
    /// The receiver has a card of this number already.
    Duplicate,
    Refused(String),
    /// No answer, or none that could be understood.
    Fault(String),
    /// The directory has no address for this recipient.
    NoEndpoint,
}

impl Receipt {
    /// Whether the attempt is known not to have left the card with the receiver.
    pub(super) fn is_turned_away(&self) -> bool {
        match self {
            Self::Accepted | Self::Duplicate => false,
            Self::Refused(_) | Self::NoEndpoint => true,
            Self::Fault(why) => why.starts_with(NO_CONNECTION) || why.starts_with("HTTP 4"),
        }
    }
}
