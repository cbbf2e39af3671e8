//! Card numbers, which a receiver must never see twice.
//!
//! A centre starts counting from the clock, or from its last number if that is higher. It takes far
//! fewer than one call a second, so even an archive restored from an old backup, or a new and empty
//! one, starts above every number that was ever used.

use crate::base::Time;
use crate::base::time::EPOCH_S;

/// Left unused at each start, for numbers that were given out in the moment before a crash.
const GAP: u32 = 100;
const LIVE_FROM: u32 = 100_000_000;
const PRACTICE_FROM: u32 = 3_000_000_000;

/// The number after which a centre that starts now goes on.
pub fn starting_point(last: u32, practice: bool, now: Time) -> u32 {
    let (first, end) = if practice { (PRACTICE_FROM, u32::MAX) } else { (LIVE_FROM, PRACTICE_FROM) };
    let by_clock =
        u32::try_from(now.timestamp() - EPOCH_S).ok().and_then(|seconds| first.checked_add(seconds));
    last.saturating_add(if last == 0 { 0 } else { GAP })
        .max(by_clock.filter(|number| *number < end).unwrap_or(first))
}

pub fn is_practice(card: crate::procedure::card::CardId) -> bool {
    card.0 >= PRACTICE_FROM
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::time::{from_millis, seconds};

    #[test]
    fn a_restored_backup_starts_above_the_numbers_used_since() {
        let backed_up = from_millis(1_790_000_000_000);
        let in_backup = starting_point(0, false, backed_up);
        let used_in_a_busy_day = in_backup + 40_000;
        assert!(starting_point(in_backup, false, backed_up + seconds(86_400)) > used_in_a_busy_day);
    }

    #[test]
    fn a_clock_set_back_reuses_nothing_and_practice_keeps_apart() {
        assert_eq!(starting_point(123_456_789, false, from_millis(0)), 123_456_889);
        assert_eq!(starting_point(0, true, from_millis(0)), PRACTICE_FROM);
        assert!(starting_point(0, false, from_millis(4_000_000_000_000)) < PRACTICE_FROM);
    }
}
