//! What the rest of a key waits for: a call from the centre, or a choice from a list.

use chrono::TimeDelta;

use crate::base::Time;
use crate::base::time::seconds;
use crate::editor::action::Action;

/// How long keys wait for the call that was asked for, before they are taken as they are.
const PATIENCE: TimeDelta = seconds(2);

#[derive(Debug, Default, PartialEq)]
pub enum Pending {
    #[default]
    Nothing,
    /// Keys typed meanwhile belong to that case, so they wait too.
    Case {
        /// The command that brings it. A card that a greeting announced has none.
        seq: Option<u64>,
        until: Time,
        then: Then,
    },
    Choice(Vec<Action>),
}

#[derive(Debug, PartialEq)]
pub enum Then {
    Perform(Vec<Action>),
    /// The case is a correction that is to go as it comes.
    SendCard,
}

impl Pending {
    pub fn case(seq: Option<u64>, now: Time) -> Self {
        Self::Case { seq, until: now + PATIENCE, then: Then::Perform(Vec::new()) }
    }

    pub fn is_case(&self) -> bool {
        matches!(self, Self::Case { .. })
    }

    /// Says what follows the case, if one is awaited.
    pub fn follow_with(&mut self, next: Then) {
        if let Self::Case { then, .. } = self {
            *then = next;
        }
    }

    /// Adds the rest of a key to what follows the case.
    pub fn add(&mut self, actions: impl Iterator<Item = Action>) {
        if let Self::Case { then: Then::Perform(rest), .. } = self {
            rest.extend(actions);
        }
    }

    /// Gives up on a case that has not come in time, and says so.
    pub fn expire(&mut self, now: Time) -> bool {
        self.take_if(|pending| matches!(pending, Self::Case { until, .. } if *until <= now)).is_some()
    }

    /// What was to follow the case that this command brings, if it was the awaited one.
    pub fn answered(&mut self, command: Option<u64>) -> Option<Then> {
        match self.take_if(|pending| matches!(pending, Self::Case { seq, .. } if *seq == command))? {
            Self::Case { then, .. } => Some(then),
            _ => None,
        }
    }

    /// What was to follow a choice, now that it is made or given up.
    pub fn chosen(&mut self) -> Vec<Action> {
        match self.take_if(|pending| matches!(pending, Self::Choice(_))) {
            Some(Self::Choice(rest)) => rest,
            _ => Vec::new(),
        }
    }

    fn take_if(&mut self, is_over: impl FnOnce(&Self) -> bool) -> Option<Self> {
        is_over(self).then(|| std::mem::take(self))
    }
}
