//! The duty to call back a caller who was cut off (H4, H5).

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::call::{Caller, Cause};
use crate::base::Time;
use crate::base::time::seconds;

pub const ATTEMPTS_OWED: usize = 2;
pub const RINGS_OWED: i64 = 5;

/// The Italian ring is 1 s on and 4 s off.
const RING_CYCLE_S: i64 = 5;
/// A number that has not even begun to ring by now is unreachable.
const SILENCE_LIMIT: TimeDelta = seconds(35);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CallbackResult {
    Answer,
    Busy,
    NoAnswer,
    Unreachable,
    Voicemail,
    CutShort,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attempt {
    pub result: CallbackResult,
    pub counted: bool,
}

impl Attempt {
    pub const ANSWERED: Self = Self { result: CallbackResult::Answer, counted: true };

    /// A callback that ended unanswered, after that many whole rings.
    pub fn ended(cause: Cause, rings: i64) -> Self {
        let result = match cause {
            Cause::Busy => CallbackResult::Busy,
            Cause::Unreachable => CallbackResult::Unreachable,
            Cause::Voicemail => CallbackResult::Voicemail,
            _ if rings >= RINGS_OWED => CallbackResult::NoAnswer,
            _ => CallbackResult::CutShort,
        };
        Self { result, counted: result != CallbackResult::CutShort }
    }
}

/// What the centre still owes a caller who is no longer on the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Duty {
    None,
    CallBack,
    /// Tell the PSAP2 by voice that the caller cannot be reached.
    Inform,
}

/// Vain attempts that count since the caller was last on the line.
pub fn vain_attempts(attempts: &[Attempt]) -> usize {
    let since_answer = attempts.iter().rev().take_while(|attempt| attempt.result != CallbackResult::Answer);
    since_answer.filter(|attempt| attempt.counted).count()
}

/// Whole rings of the callback under way. The network says only when the first begins.
pub fn rings(caller: Caller, now: Time) -> i64 {
    match caller {
        Caller::Dialling { ringing_since: Some(since), .. } => {
            ((now - since).num_seconds() + RING_CYCLE_S - 1).max(0) / RING_CYCLE_S
        }
        _ => 0,
    }
}

/// When the callback under way ends by itself, and how.
pub fn deadline(caller: Caller) -> Option<(Time, Cause)> {
    match caller {
        Caller::Dialling { ringing_since: Some(since), .. } => {
            Some((since + seconds(RINGS_OWED * RING_CYCLE_S - 1), Cause::NoAnswer))
        }
        Caller::Dialling { since, .. } => Some((since + SILENCE_LIMIT, Cause::Unreachable)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn h4_a_ring_counts_once_it_has_sounded() {
        let since = Time::default();
        let caller = Caller::Dialling { since, ringing_since: Some(since) };
        assert_eq!([0, 1, 5, 6, 20, 21].map(|s| rings(caller, since + seconds(s))), [0, 1, 1, 2, 4, 5]);
    }

    #[test]
    fn h4_an_attempt_counts_after_five_rings_or_on_busy_voicemail_or_unreachable() {
        for cause in [Cause::Busy, Cause::Voicemail, Cause::Unreachable] {
            assert!(Attempt::ended(cause, 0).counted);
        }
        for cause in [Cause::Cancelled, Cause::NoAnswer, Cause::Fault, Cause::HungUp] {
            assert!(!Attempt::ended(cause, 4).counted);
            assert_eq!(Attempt::ended(cause, 5), Attempt { result: CallbackResult::NoAnswer, counted: true });
        }
    }

    #[test]
    fn h4_a_second_drop_owes_two_more_attempts() {
        let busy = Attempt::ended(Cause::Busy, 0);
        assert_eq!(vain_attempts(&[busy, Attempt::ANSWERED]), 0);
        assert_eq!(vain_attempts(&[busy, Attempt::ANSWERED, Attempt::ended(Cause::Cancelled, 1), busy]), 1);
    }
}
