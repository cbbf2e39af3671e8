//! What an instructor can make happen in a drill.

use serde::{Deserialize, Serialize};

use crate::base::{Msg, msg};

/// A part of the simulated world that can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outage {
    /// It answers no query.
    Ced,
    /// Their ordinary lines are busy. The hotlines still answer.
    Psaps,
    /// They refuse every card.
    Receivers,
    Recorder,
    /// No call comes in or goes out.
    Pbx,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Injection {
    Call,
    Flood,
    PileUp,
    Break(Outage),
    Mend(Outage),
}

impl Injection {
    pub fn all() -> impl Iterator<Item = Self> {
        let parts = [Outage::Ced, Outage::Psaps, Outage::Receivers, Outage::Recorder, Outage::Pbx];
        let faults = parts.into_iter().flat_map(|part| [Self::Break(part), Self::Mend(part)]);
        [Self::Call, Self::Flood, Self::PileUp].into_iter().chain(faults)
    }

    pub fn label(self) -> Msg {
        match self {
            Self::Call => msg!("inject-call"),
            Self::Flood => msg!("inject-flood"),
            Self::PileUp => msg!("inject-pile-up"),
            Self::Break(part) => Msg::named(format!("inject-break-{part:?}").to_lowercase()),
            Self::Mend(part) => Msg::named(format!("inject-mend-{part:?}").to_lowercase()),
        }
    }
}
