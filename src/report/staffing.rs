//! How many operators a load needs, by Erlang C.

use serde::Serialize;

use super::Figures;
use super::histogram::ratio;
use crate::procedure::operations::Target;

const MAX_OPERATORS: u32 = 10_000;
/// No number of operators answers every call in time.
const HIGHEST_SHARE: f64 = 0.999;

#[derive(Debug, Serialize)]
pub struct Staffing {
    pub hour: String,
    pub calls_per_hour: Option<f64>,
    pub mean_handling_s: f64,
    pub erlangs: Option<f64>,
    pub operators: Option<u32>,
}

impl Staffing {
    /// An hour that measured no handling time takes the period's.
    pub fn of(hour: &str, own: &Figures, all: &Figures, target: Target) -> Option<Self> {
        let (calls, hours) = (own.offered as f64, own.hours.filter(|hours| *hours > 0.0)?);
        let handling = own.handling.mean.or(all.handling.mean)?;
        let load = calls / hours * handling / 3600.0;
        Some(Self {
            hour: hour.to_owned(),
            calls_per_hour: ratio(calls, hours, 1),
            mean_handling_s: handling,
            erlangs: ratio(load, 1.0, 2),
            operators: if own.offered == 0 { Some(0) } else { operators(load, handling, target) },
        })
    }
}

fn operators(load: f64, handling_s: f64, target: Target) -> Option<u32> {
    let wanted = (f64::from(target.percent) / 100.0).min(HIGHEST_SHARE);
    // Erlang B by its recurrence, which needs no factorial.
    let mut blocked = 1.0;
    (1..=MAX_OPERATORS).find(|count| {
        let count = f64::from(*count);
        blocked = load * blocked / (count + load * blocked);
        let waits = count * blocked / (count - load * (1.0 - blocked));
        let decay = (count - load) * f64::from(target.within_s) / handling_s.max(0.1);
        count > load && 1.0 - waits * (-decay).exp() >= wanted
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ten erlangs of three-minute calls: 13 operators answer 79.6% within 20 s, and 14 answer 88.8%.
    #[test]
    fn the_textbook_load_needs_fourteen() {
        let needed = [79, 80, 88, 89].map(|percent| operators(10.0, 180.0, Target { within_s: 20, percent }));
        assert_eq!(needed, [13, 14, 14, 15].map(Some));
    }
}
