//! A site's policies for the room as a whole: where calls go when it cannot take them (M8, M9), and
//! how fast it means to answer.

use std::num::NonZeroU16;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use crate::base::time::seconds;

/// The `[operations]` table. A file sets only what it changes.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Operations {
    not_operating: Option<NotOperating>,
    /// The codes of the other first-level centres.
    share_among: Option<Vec<String>>,
    overflow: Option<Overflow>,
    overflow_queue: Option<u16>,
    overflow_after_s: Option<NonZeroU16>,
    answer_within_s: Option<u16>,
    answer_percent: Option<u8>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum NotOperating {
    /// In equal shares among the other centres.
    Share,
    /// To the PSAP2 of the dialled number.
    #[default]
    Dialled,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Overflow {
    /// Operators of another centre sign in here.
    #[default]
    Remote,
    /// Calls beyond `overflow_queue` go to the PSAP2 of the dialled number.
    Dialled,
}

/// This share of calls is to be answered within this time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Target {
    pub within_s: u16,
    pub percent: u8,
}

impl Operations {
    pub fn lay(&mut self, over: Self) {
        *self = Self {
            not_operating: over.not_operating.or(self.not_operating),
            share_among: over.share_among.or(self.share_among.take()),
            overflow: over.overflow.or(self.overflow),
            overflow_queue: over.overflow_queue.or(self.overflow_queue),
            overflow_after_s: over.overflow_after_s.or(self.overflow_after_s),
            answer_within_s: over.answer_within_s.or(self.answer_within_s),
            answer_percent: over.answer_percent.or(self.answer_percent),
        };
    }

    /// The centres that share the calls. With none, calls go by the dialled number.
    pub fn sharers(&self) -> &[String] {
        self.share_among
            .as_deref()
            .filter(|_| self.not_operating == Some(NotOperating::Share))
            .unwrap_or_default()
    }

    /// The longest queue that is kept, where the rest are diverted.
    pub fn longest_queue(&self) -> Option<usize> {
        self.overflow_queue.filter(|_| self.overflow == Some(Overflow::Dialled)).map(usize::from)
    }

    /// How long desks may be ready with no call answered, before other phones ring.
    pub fn overflow_after(&self) -> TimeDelta {
        seconds(self.overflow_after_s.map_or(30, |after| after.get().into()))
    }

    pub fn takes_remote_operators(&self) -> bool {
        self.overflow.unwrap_or_default() == Overflow::Remote
    }

    pub fn target(&self) -> Target {
        Target {
            within_s: self.answer_within_s.unwrap_or(10),
            percent: self.answer_percent.unwrap_or(90).min(100),
        }
    }
}
