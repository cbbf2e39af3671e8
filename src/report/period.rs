//! The time that a report covers, in Italian local days and hours.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};

use crate::base::time::{ITALY, from_millis, local, millis};
use crate::base::{Result, Time, msg};

pub const HOUR_MS: i64 = 3_600_000;
/// 2100-01-01: a mistyped paper form must not stretch a report over millennia.
const LATEST_MS: i64 = 4_102_444_800_000;
const SHIFTS: [([&str; 2], &str); 3] =
    [(["morning", "mattina"], "7-14"), (["afternoon", "pomeriggio"], "14-21"), (["night", "notte"], "21-7")];

/// A day as ISO or Italian writes it.
pub fn parse_day(text: &str) -> Result<NaiveDate> {
    let day = |format: &&str| NaiveDate::parse_from_str(text.trim(), format).ok();
    let found = ["%Y-%m-%d", "%d/%m/%Y", "%d-%m-%Y", "%d.%m.%Y", "%d/%m/%y"]
        .iter()
        .filter_map(day)
        .find(|day| (2000..3000).contains(&day.year()));
    found.ok_or_else(|| msg!("cards-bad-day", value = text))
}

/// `7`, `07:30`, `7.30` or `07:30:15`.
fn parse_clock(text: &str) -> Option<NaiveTime> {
    let parts: Option<Vec<u32>> = text.trim().split([':', '.']).map(|part| part.parse().ok()).collect();
    match *parts?.as_slice() {
        [hour] => NaiveTime::from_hms_opt(hour, 0, 0),
        [hour, minute] => NaiveTime::from_hms_opt(hour, minute, 0),
        [hour, minute, second] => NaiveTime::from_hms_opt(hour, minute, second),
        _ => None,
    }
}

/// A time that occurs twice is its first, and one that the clocks skip is the moment they do.
fn instant(at: NaiveDateTime) -> Time {
    let skipped = at.date().and_hms_opt(at.hour() + 1, 0, 0);
    let found = [Some(at), skipped].into_iter().find_map(|at| at?.and_local_timezone(ITALY).earliest());
    found.map_or(at.and_utc(), |time| time.to_utc())
}

pub fn start_of(day: NaiveDate) -> Time {
    instant(day.and_time(NaiveTime::MIN))
}

#[derive(Clone, Copy, Debug)]
pub struct Bound {
    day: NaiveDate,
    clock: Option<NaiveTime>,
}

impl Bound {
    pub fn parse(text: &str) -> Result<Self> {
        let wrong = || msg!("report-bad-time", value = text);
        let (day, clock) = match text.trim().split_once(['T', ' ']) {
            Some((day, clock)) => (day, Some(parse_clock(clock).ok_or_else(wrong)?)),
            None => (text, None),
        };
        Ok(Self { day: parse_day(day).map_err(|_| wrong())?, clock })
    }

    fn exact(self) -> Option<Time> {
        self.clock.map(|clock| instant(self.day.and_time(clock)))
    }
}

/// The same hours of each day. The default is the whole day.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shift {
    start: NaiveTime,
    end: NaiveTime,
}

impl Shift {
    pub fn parse(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase();
        let named = SHIFTS.iter().find(|(names, _)| names.contains(&name.as_str()));
        let hours = named.map_or(name.as_str(), |(_, hours)| hours).split_once(['-', '–']);
        let shift = hours.and_then(|(start, end)| {
            let end = if matches!(end.trim(), "24" | "24:00") { "0" } else { end };
            Some(Self { start: parse_clock(start)?, end: parse_clock(end)? })
        });
        shift.ok_or_else(|| msg!("report-bad-shift", value = text))
    }

    /// A shift belongs to the day on which it begins.
    fn on(self, day: NaiveDate) -> (Time, Time) {
        let last = if self.end <= self.start { day + TimeDelta::days(1) } else { day };
        (instant(day.and_time(self.start)), instant(last.and_time(self.end)))
    }
}

impl std::fmt::Display for Shift {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}-{}", self.start.format("%H:%M"), self.end.format("%H:%M"))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Period {
    pub from: Option<Bound>,
    pub to: Option<Bound>,
    pub shift: Option<Shift>,
}

/// An hour of the period, or a part of one, in milliseconds since 1970.
pub struct Slot {
    pub start: i64,
    pub end: i64,
    pub day: NaiveDate,
    pub hour: u32,
}

impl Period {
    /// Its hours so far, in order. `calls` is when the archive's first and last call arrived.
    pub fn slots(&self, calls: Option<(Time, Time)>, now: Time) -> Result<Vec<Slot>> {
        let (from, before) = (self.from.and_then(Bound::exact), self.to.and_then(Bound::exact));
        let is_reversed = self.from.zip(self.to).is_some_and(|(from, to)| from.day > to.day);
        if is_reversed || from.zip(before).is_some_and(|(from, before)| from >= before) {
            return Err(msg!("report-reversed"));
        }
        let plausible = |time: Time| time.clamp(from_millis(0), from_millis(LATEST_MS));
        let (first, last) = calls.map_or((now, now), |(first, last)| (plausible(first), plausible(last)));
        let horizon = now.max(last + millis(1)).min(before.unwrap_or(Time::MAX_UTC));
        let shift = self.shift.unwrap_or_default();
        let first_day = match self.from {
            Some(Bound { day, clock: None }) => day,
            _ => {
                let start = from.unwrap_or(first);
                let eve = local(start).date_naive() - TimeDelta::days(1);
                if shift.on(eve).1 > start { eve } else { eve + TimeDelta::days(1) }
            }
        };
        let open_end = if self.from.is_some() { horizon } else { last };
        let last_day = self.to.map_or(local(open_end).date_naive(), |to| to.day);
        let mut slots = Vec::new();
        for day in first_day.iter_days().take_while(|day| *day <= last_day && start_of(*day) < horizon) {
            let (start, end) = shift.on(day);
            let mut start = start.max(from.unwrap_or(start)).timestamp_millis();
            let end = end.min(horizon).timestamp_millis();
            while start < end {
                // Italy is a whole number of hours from UTC.
                let next = end.min(start - start.rem_euclid(HOUR_MS) + HOUR_MS);
                slots.push(Slot { start, end: next, day, hour: local(from_millis(start)).hour() });
                start = next;
            }
        }
        Ok(slots)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hours(from: &str, to: &str, shift: Option<&str>) -> Vec<u32> {
        let [from, to] = [from, to].map(|text| Some(Bound::parse(text).unwrap()));
        let period = Period { from, to, shift: shift.map(|text| Shift::parse(text).unwrap()) };
        period.slots(None, from_millis(LATEST_MS)).unwrap().iter().map(|slot| slot.hour).collect()
    }

    #[test]
    fn a_day_has_23_24_or_25_hours() {
        let days = ["2026-03-29", "30/03/2026", "2026-10-25"].map(|day| hours(day, day, None));
        assert_eq!(days.each_ref().map(Vec::len), [23, 24, 25]);
        assert_eq!((&days[0][..3], &days[2][..5]), (&[0, 1, 3][..], &[0, 1, 2, 2, 3][..]));
        assert_eq!(hours("2026-03-29 02:30", "2026-03-29T04:10", None), [3, 4]);
    }

    #[test]
    fn a_night_shift_belongs_to_the_day_on_which_it_begins() {
        assert_eq!(hours("2026-10-24", "2026-10-24", Some("Notte")), [21, 22, 23, 0, 1, 2, 2, 3, 4, 5, 6]);
        assert_eq!(hours("2026-01-02 00:00", "2026-01-03 00:00", Some("22:30-2")), [0, 1, 22, 23]);
        assert_eq!(hours("2026-01-02", "2026-01-03", Some("23-24")), [23, 23]);
    }
}
