//! The wall clock. Pure code is told the time instead.

use chrono::Utc;

use crate::base::time::{Time, from_millis};

/// To the millisecond, which is what the archive keeps.
pub fn now() -> Time {
    from_millis(Utc::now().timestamp_millis())
}
