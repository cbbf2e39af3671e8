//! Instants are UTC; people read Italian local time.

use chrono::{DateTime, TimeDelta, Utc};
use chrono_tz::Tz;

pub type Time = DateTime<Utc>;

/// 2026-01-01T00:00:00Z, from which card numbers count.
pub const EPOCH_S: i64 = 1_767_225_600;

pub const ITALY: Tz = chrono_tz::Europe::Rome;

pub fn local(time: Time) -> DateTime<Tz> {
    time.with_timezone(&ITALY)
}

pub fn from_millis(millis: i64) -> Time {
    DateTime::from_timestamp_millis(millis).unwrap_or_default()
}

pub const fn seconds(count: i64) -> TimeDelta {
    TimeDelta::seconds(count)
}

pub const fn millis(count: i64) -> TimeDelta {
    TimeDelta::milliseconds(count)
}

/// `0:19`, or `1:02:03` from an hour up.
pub fn stopwatch(elapsed: TimeDelta) -> String {
    let total = elapsed.num_seconds().max(0);
    match total / 3600 {
        0 => format!("{}:{:02}", total / 60, total % 60),
        hours => format!("{hours}:{:02}:{:02}", total / 60 % 60, total % 60),
    }
}
