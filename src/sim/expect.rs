//! How a call should be handled: what a trainee is scored against.

use serde::{Deserialize, Deserializer, Serialize};

use crate::base::Words;
use crate::geo::{self, Comune};
use crate::procedure::events::Flags;
use crate::procedure::questions::Topic;
use crate::procedure::routing::Outcome;

/// What is left out is not scored.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Expect {
    pub outcome: Outcome,
    /// Where the event is, by name or ISTAT code.
    #[serde(deserialize_with = "known_comune")]
    pub comune: Option<String>,
    /// As in the scenario's list of streets.
    pub street: Option<String>,
    pub civic: Option<String>,
    pub event: Option<String>,
    /// Other defensible classifications.
    pub also_events: Vec<String>,
    pub flags: Flags,
    /// The centres that may get the call: two where the forces split 50/50.
    pub primary: Vec<String>,
    /// The centres that must have the card, as a copy or as the primary.
    pub copies: Vec<String>,
    /// The other body that the operator should pick, which no rule proposes (R10).
    pub body: Option<String>,
    /// The caller's language, to be recorded (S1).
    pub language: Option<String>,
    pub high_priority: bool,
    pub silent: bool,
    /// The card should point to an earlier one (S3).
    pub repeats: bool,
    /// The questions without which the truth does not come out.
    pub asks: Vec<Topic>,
    /// The seconds and keys that a practised operator needs.
    pub par_s: Option<u32>,
    pub par_keys: Option<u32>,
    /// What the call teaches.
    pub note: Option<Words>,
}

impl Expect {
    pub fn place(&self) -> Option<&'static Comune> {
        geo::comune_named(self.comune.as_deref()?).ok()
    }
}

fn known_comune<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    let name = String::deserialize(from)?;
    geo::comune_named(&name).map_err(serde::de::Error::custom)?;
    Ok(Some(name))
}
