//! The parts of the course.

use serde::{Deserialize, Serialize};

use crate::base::{Msg, msg};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Activity {
    /// Counted from 1.
    Lesson(usize),
    Exam,
    Review,
    Shift,
}

impl Activity {
    pub fn label(self) -> Msg {
        match self {
            Self::Lesson(number) => msg!("train-lesson", number = number),
            Self::Exam => msg!("train-exam"),
            Self::Review => msg!("train-review"),
            Self::Shift => msg!("train-shift"),
        }
    }
}
