//! What a simulated caller answers, and how long that takes.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::delays::in_seconds;
use crate::base::Words;
use crate::base::time::millis;
use crate::procedure::questions::Topic;

/// What a caller says each time that one question is asked. The last repeats.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected text, { it = \"…\", en = \"…\" }, or a list of them")]
pub enum Answer {
    // First, or a list of two would be read as the two languages.
    InTurn(Vec<Words>),
    Always(Words),
}

impl Answer {
    pub fn after(&self, times_asked: usize) -> Option<&Words> {
        match self {
            Self::InTurn(all) => all.get(times_asked).or(all.last()),
            Self::Always(words) => Some(words),
        }
    }
}

/// Second thoughts, unprompted, some time after the first answer to a question.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Correction {
    pub topic: Topic,
    #[serde(default, rename = "after_s", with = "in_seconds")]
    pub after: Option<TimeDelta>,
    pub says: Words,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Pace {
    /// Half a second, whatever the answer.
    #[default]
    Instant,
    Quick,
    Normal,
    Slow,
}

impl Pace {
    /// From the question to the end of this answer.
    pub fn time_for(self, text: &str) -> TimeDelta {
        let (thought_ms, letter_ms) = match self {
            Self::Instant => (500, 0),
            Self::Quick => (400, 20),
            Self::Normal => (600, 40),
            Self::Slow => (1400, 70),
        };
        millis(thought_ms + letter_ms * text.chars().take(200).count() as i64)
    }
}
