//! The fault register (M7).

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::base::{Time, text};

const MAX_DETAILS: usize = 32;
const MAX_CHARS: usize = 2000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Fault {
    /// Given by the centre; 0 asks for a new entry.
    pub number: u32,
    pub opened: Time,
    pub closed: Option<Time>,
    pub by: String,
    /// The code of one of the site's suppliers.
    pub supplier: String,
    pub ticket: String,
    /// What the fault report and the closing report ask for, by field name.
    pub details: BTreeMap<String, String>,
}

impl Fault {
    pub fn bounded(self) -> Self {
        let short = |value: &str| text::tidy(value, 120);
        let details = self
            .details
            .iter()
            .take(MAX_DETAILS)
            .map(|(name, value)| (short(name), text::tidy(value, MAX_CHARS)));
        Self {
            supplier: short(&self.supplier),
            ticket: short(&self.ticket),
            details: details.collect(),
            ..self
        }
    }
}
