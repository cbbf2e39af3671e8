//! The endless calls of a desk that was given no scenario, paced so that a newcomer is never swamped.

use std::sync::Arc;

use chrono::TimeDelta;

use super::scenario::Script;
use crate::base::time::seconds;

/// The breather between the end of a call and the next, when nobody is waiting.
pub const BREATHER: TimeDelta = seconds(3);
/// No call is added to a queue this long.
pub const LONGEST_QUEUE: usize = 2;

pub struct Feed {
    calls: Vec<Arc<Script>>,
    next: usize,
    dice: fastrand::Rng,
}

impl Feed {
    /// With no seed the first round comes as written, simplest first.
    pub fn new(mut calls: Vec<Arc<Script>>, seed: Option<u64>) -> Self {
        let mut dice = fastrand::Rng::with_seed(seed.unwrap_or(112));
        if seed.is_some() {
            dice.shuffle(&mut calls);
        }
        Self { calls, next: 0, dice }
    }

    pub fn next_call(&mut self) -> Option<Arc<Script>> {
        if self.next == self.calls.len() {
            self.dice.shuffle(&mut self.calls);
            self.next = 0;
        }
        let call = self.calls.get(self.next).cloned()?;
        self.next += 1;
        Some(call)
    }

    pub fn next_gap(&mut self) -> TimeDelta {
        seconds(self.dice.i64(25..50))
    }
}
