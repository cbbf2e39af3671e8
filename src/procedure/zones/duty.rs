//! Which force has a zone, by weekday and hour of Italian local time.

use chrono::{Datelike, Timelike};
use serde::{Deserialize, Serialize};

use crate::base::{Time, time};
use crate::procedure::directory::Agency;

const DAY: u32 = 24 * 60;
const WEEK: u32 = 7 * DAY;

/// Minutes since Monday began, by the clock on the wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(u32);

impl Moment {
    pub(super) fn of(at: Time) -> Self {
        let local = time::local(at);
        Self(local.weekday().num_days_from_monday() * DAY + local.hour() * 60 + local.minute())
    }
}

/// A shift. One that does not end after it begins runs into the next day.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hours {
    /// The days on which it begins: bit 0 is Monday.
    pub days: u8,
    /// Minutes since midnight; `to` is the first that is left out.
    pub from: u16,
    pub to: u16,
}

impl Hours {
    /// Each shift of the week, as its first minute and its length.
    fn shifts(self) -> impl Iterator<Item = (u32, u32)> {
        let (from, to) = (u32::from(self.from) % DAY, u32::from(self.to) % DAY);
        let length = if to > from { to - from } else { to + DAY - from };
        (0..7).filter(move |day| self.days >> day & 1 == 1).map(move |day| (day * DAY + from, length))
    }

    fn hold(self, now: Moment) -> bool {
        self.shifts().any(|(start, length)| (now.0 + WEEK - start) % WEEK < length)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Duty {
    pub force: Agency,
    /// None for whenever no shift applies.
    pub hours: Option<Hours>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rota(pub Vec<Duty>);

impl Rota {
    /// None if neither force is on duty, or both are.
    pub fn force(&self, now: Moment) -> Option<Agency> {
        let on_shift = |duty: &Duty| duty.hours.is_some_and(|hours| hours.hold(now));
        let any_shift = self.0.iter().any(on_shift);
        let mut serving =
            self.0.iter().filter(|duty| if any_shift { on_shift(duty) } else { duty.hours.is_none() });
        let force = serving.next()?.force;
        serving.all(|duty| duty.force == force).then_some(force)
    }

    /// The start of the week, and each moment at which the force may change.
    pub fn changes(&self) -> impl Iterator<Item = Moment> {
        let shifts = self.0.iter().filter_map(|duty| duty.hours).flat_map(Hours::shifts);
        shifts.flat_map(|(start, length)| [start, (start + length) % WEEK]).chain([0]).map(Moment)
    }

    /// Whether the two ever name different forces at once.
    pub fn clashes_with(&self, other: &Self) -> bool {
        let differ = |now| self.force(now).zip(other.force(now)).is_some_and(|(a, b)| a != b);
        self.changes().chain(other.changes()).any(differ)
    }
}
