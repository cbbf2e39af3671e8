//! How a card came by its event: what came with the phrase, and the phrases that were not understood.

use serde::{Deserialize, Serialize};

use super::Flags;
use crate::base::is_default;

/// A caller who changes their story more often than this tells the lead nothing new.
pub const MAX_MISSED: usize = 4;

/// What the last phrase put on the card beside the event. It all goes when another phrase comes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Implied {
    /// Empty if the event was found by its name.
    #[serde(skip_serializing_if = "is_default")]
    pub phrase: String,
    #[serde(skip_serializing_if = "is_default")]
    pub flags: Flags,
    /// Those that a key or another phrase has taken off since, perhaps by mistake.
    #[serde(skip_serializing_if = "is_default")]
    pub cleared: Flags,
    /// An earlier event was for 118, and has been replaced, perhaps by what was meant to be added to it.
    #[serde(skip_serializing_if = "is_default")]
    pub has_left_medical: bool,
    /// The other body that the call is to go to.
    #[serde(skip_serializing_if = "is_default")]
    pub body: Option<String>,
    /// The reading was not sure, and the operator took it as it came.
    #[serde(skip_serializing_if = "is_default")]
    pub is_doubtful: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MissedPhrase {
    pub phrase: String,
    pub why: Miss,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Miss {
    /// It had no sure reading.
    NotUnderstood,
    /// The operator chose otherwise.
    Overridden,
}
