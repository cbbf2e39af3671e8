//! Lengths of time, as a scenario file writes them.

use chrono::TimeDelta;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::base::time;

/// No delay in a scenario is longer than a day.
const MAX_DELAY_MS: f64 = 86_400_000.0;

fn delay<E: serde::de::Error>(millis: f64) -> Result<Option<TimeDelta>, E> {
    match (0.0..=MAX_DELAY_MS).contains(&millis) {
        true => Ok(Some(time::millis(millis.round() as i64))),
        false => Err(E::custom("expected a time from 0 to 24 hours")),
    }
}

pub mod in_seconds {
    use super::*;

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Option<TimeDelta>, D::Error> {
        delay(f64::deserialize(from)? * 1000.0)
    }

    pub fn serialize<S: Serializer>(delay: &Option<TimeDelta>, to: S) -> Result<S::Ok, S::Error> {
        delay.map(|delay| delay.num_milliseconds() as f64 / 1000.0).serialize(to)
    }
}

pub mod in_millis {
    use super::*;

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Option<TimeDelta>, D::Error> {
        delay(f64::deserialize(from)?)
    }

    pub fn serialize<S: Serializer>(delay: &Option<TimeDelta>, to: S) -> Result<S::Ok, S::Error> {
        delay.map(|delay| delay.num_milliseconds()).serialize(to)
    }
}
