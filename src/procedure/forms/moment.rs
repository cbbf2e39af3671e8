//! Dates and times as people write them: the day first, in Italian local time.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, TimeZone};

use crate::base::{Msg, Result, Time, msg, text, time};

const MONTHS: [&str; 12] = [
    "gen jan", "feb", "mar", "apr", "mag may", "giu jun", "lug jul", "ago aug", "set sep", "ott oct", "nov",
    "dic dec",
];
const YEARS: std::ops::Range<i32> = 2000..2100;
const DAY_S: f64 = 86_400.0;

/// Keeps the time of day, unless one is written after the date.
pub fn set_date(at: &mut Time, written: &str) -> Result<Option<Msg>> {
    let so_far = time::local(*at).naive_local();
    let (date, clock) = date(written, so_far.date()).ok_or_else(|| msg!("form-bad-date", value = written))?;
    let remark = place(at, date.and_time(clock.unwrap_or(so_far.time())));
    Ok(remark.filter(|_| clock.is_some()))
}

pub fn set_time(at: &mut Time, written: &str) -> Result<Option<Msg>> {
    let day = time::local(*at).date_naive();
    // A spreadsheet writes a bare time as one on the day from which it counts.
    let bare =
        ["1899-12-30", "1899-12-31", "30/12/1899"].iter().find_map(|origin| written.strip_prefix(origin));
    let clock =
        clock(bare.map_or(written, |rest| rest.trim_start_matches('T'))).or_else(|| date(written, day)?.1);
    Ok(place(at, day.and_time(clock.ok_or_else(|| msg!("form-bad-time", value = written))?)))
}

/// Remarks on an hour that the change of the clocks skips or repeats.
fn place(at: &mut Time, local: NaiveDateTime) -> Option<Msg> {
    let found = time::ITALY.from_local_datetime(&local);
    let skipped = || time::ITALY.from_local_datetime(&(local + TimeDelta::hours(1))).earliest();
    *at = found.earliest().or_else(skipped).map_or(*at, |found| found.to_utc());
    found.single().is_none().then(|| msg!("form-clock-change"))
}

/// A date with no year is the latest such day up to `today`.
fn date(written: &str, today: NaiveDate) -> Option<(NaiveDate, Option<NaiveTime>)> {
    // A spreadsheet counts days from the end of 1899.
    if let Some(days) = decimal(written).filter(|days| (36_526.0..73_051.0).contains(days)) {
        let day = NaiveDate::from_ymd_opt(1899, 12, 30)? + TimeDelta::days(days as i64);
        return Some((day, part_of_day(days.fract()).filter(|_| days.fract() > 0.0)));
    }
    let (day, clock) = match written.split_once(':') {
        Some((before, _)) => {
            let day = before.trim_end_matches(|c: char| c.is_ascii_digit());
            (day.trim_end_matches('T'), Some(clock(written.strip_prefix(day)?)?))
        }
        None => (written, None),
    };
    let folded = text::fold(day);
    let month = |word: &str| {
        let named = |names: &&str| names.split(' ').any(|name| word.starts_with(name));
        MONTHS.iter().position(named).map(|index| index as u32 + 1)
    };
    let words: Vec<&str> = folded.split(' ').collect();
    let numbers: Vec<u32> = words.iter().filter_map(|word| word.parse().ok()).collect();
    // The last, since a weekday such as "mar" may come first.
    let named = words.iter().rev().find_map(|word| month(word)).filter(|_| numbers.len() < 3);
    let ymd = |year: u32, month, day| {
        NaiveDate::from_ymd_opt(i32::try_from(if year < 100 { year + 2000 } else { year }).ok()?, month, day)
    };
    let date = match (numbers.as_slice(), named) {
        (&[year, month, day], _) if year > 999 => ymd(year, month, day),
        (&[day, month, year], _) | (&[day, year], Some(month)) => ymd(year, month, day),
        (&[day, month], None) | (&[day], Some(month)) => {
            let of = |year| NaiveDate::from_ymd_opt(year, month, day).filter(|date| *date <= today);
            of(today.year()).or_else(|| of(today.year() - 1))
        }
        (&[all], None) => ymd(all / 10_000, all / 100 % 100, all % 100)
            .filter(|date| all > 9_999_999 && YEARS.contains(&date.year()))
            .or_else(|| ymd(all % 10_000, all / 10_000 % 100, all / 1_000_000)),
        _ => None,
    };
    Some((date.filter(|date| YEARS.contains(&date.year()))?, clock))
}

fn clock(written: &str) -> Option<NaiveTime> {
    let lower = written.to_lowercase();
    let digits = lower.trim_start_matches("ore").trim_start_matches(['h', ' ']);
    // `0.35` is a time of night; `0.354166` is a spreadsheet's part of a day.
    if let Some(part) = decimal(digits).filter(|part| (0.0..1.0).contains(part) && digits.len() > 5) {
        return part_of_day(part);
    }
    let half = [("am", 0), ("pm", 12)].into_iter().find(|(mark, _)| digits.ends_with(mark));
    let digits = half.and_then(|(mark, _)| digits.strip_suffix(mark)).unwrap_or(digits).trim();
    let parts: Vec<&str> = digits.split([':', '.', ',', 'h', ' ']).collect();
    let number = |part: &str| part.parse::<u32>().ok();
    let (hour, minute, second) = match *parts.as_slice() {
        [all] if all.len() > 2 => (number(all)? / 100, number(all)? % 100, 0),
        [hour] => (number(hour)?, 0, 0),
        // A spreadsheet that took `14.30` for a number shows `14.3`.
        [hour, tens] if tens.len() == 1 && !digits.contains(':') => (number(hour)?, number(tens)? * 10, 0),
        [hour, minute] => (number(hour)?, number(minute)?, 0),
        [hour, minute, second] | [hour, minute, second, _] => {
            (number(hour)?, number(minute)?, number(second)?)
        }
        _ => return None,
    };
    NaiveTime::from_hms_opt(half.map_or(hour, |(_, from)| hour % 12 + from), minute, second)
}

fn decimal(written: &str) -> Option<f64> {
    written.replace(',', ".").parse().ok()
}

fn part_of_day(part: f64) -> Option<NaiveTime> {
    NaiveTime::from_num_seconds_from_midnight_opt((part * DAY_S).round().min(DAY_S - 1.0) as u32, 0)
}
