//! What the rest of a key waits for: a call or an archived card from the centre, or a choice from a list.

use chrono::TimeDelta;

use crate::base::Time;
use crate::base::time::seconds;
use crate::editor::action::Action;
use crate::editor::input::{Input, Key};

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
    /// The archive's answer to a search, or one of its cards. A key that acts on either waits for it.
    Archive {
        seq: u64,
        until: Time,
        then: Vec<Action>,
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

    pub fn archive(seq: u64, now: Time, then: Vec<Action>) -> Self {
        Self::Archive { seq, until: now + PATIENCE, then }
    }

    pub fn holds(&self, input: &Input) -> bool {
        match (self, input) {
            (Self::Case { .. }, _) => true,
            (Self::Archive { then, .. }, _) if !then.is_empty() => true,
            (Self::Archive { .. }, Input::Key(key)) => !matches!(key, Key::Esc | Key::Backspace),
            (Self::Archive { .. }, Input::Actions(actions)) => actions.iter().any(|a| a.acts_on_shown_card()),
            _ => false,
        }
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
        self.take_if(|pending| matches!(pending, Self::Case { until, .. } | Self::Archive { until, .. } if *until <= now)).is_some()
    }

    /// What was to follow this command's answer, if that was awaited.
    pub fn answered(&mut self, command: Option<u64>) -> Option<Then> {
        let is_it = |pending: &Self| match pending {
            Self::Case { seq, .. } => *seq == command,
            Self::Archive { seq, .. } => Some(*seq) == command,
            _ => false,
        };
        match self.take_if(is_it)? {
            Self::Case { then, .. } => Some(then),
            Self::Archive { then, .. } => Some(Then::Perform(then)),
            _ => None,
        }
    }

    /// Ends the wait for a list, now that it is chosen from or closed. Gives what was to follow a choice.
    pub fn chosen(&mut self) -> Vec<Action> {
        match self.take_if(|pending| !pending.is_case()) {
            Some(Self::Choice(rest)) => rest,
            _ => Vec::new(),
        }
    }

    fn take_if(&mut self, is_over: impl FnOnce(&Self) -> bool) -> Option<Self> {
        is_over(self).then(|| std::mem::take(self))
    }
}
