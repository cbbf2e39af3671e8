//! What a feature's properties say: force, shifts, streets and comune.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::Options;
use super::document::Feature;
use crate::base::{Msg, Result, msg, text};
use crate::geo::{self, Comune, Istat};
use crate::procedure::directory::Agency;
use crate::procedure::zones::{Duty, Hours, Numbers, Rota};

pub const MAX_SHIFTS: usize = 50;
const MAX_TEXT_CHARS: usize = 200;
const MAX_NAMED: usize = 30;

const AGENCY: &[&str] = &["agency", "forza"];
const ROTATION: &[&str] = &["rotation", "rotazione", "turni"];
const STREET: &[&str] = &["street", "via"];
const NAME: &[&str] = &["name", "nome"];
const WEEKDAYS: [[&str; 2]; 7] = [
    ["monday", "lunedi"],
    ["tuesday", "martedi"],
    ["wednesday", "mercoledi"],
    ["thursday", "giovedi"],
    ["friday", "venerdi"],
    ["saturday", "sabato"],
    ["sunday", "domenica"],
];

/// By folded name, each with its name as written.
pub struct Properties(BTreeMap<String, (String, Value)>);

/// The police force that a word names.
pub fn force(written: &str) -> Result<Agency> {
    let agency = Agency::parse(written).filter(|agency| agency.is_police());
    agency.ok_or_else(|| msg!("zones-bad-agency", value = written))
}

/// Fails if no feature can get a force, and warns of values in the options that none has.
pub fn check_mapping(features: &[Feature<'_>], options: &Options) -> Result<Option<Msg>> {
    let all = || features.iter().map(|feature| &feature.properties);
    let is_given = |properties: &Properties| {
        properties.agency_value(options).is_some()
            || (options.agency_from.is_none()
                && (options.default_agency.is_some() || properties.get(ROTATION).is_some()))
    };
    if !features.is_empty() && !all().any(is_given) {
        return Err(no_agency(all(), options));
    }
    if let Some(both) = options.ps.iter().find(|value| is_among(value, &options.cc)) {
        return Err(msg!("zones-value-twice", value = both));
    }
    let present: Vec<_> = all().filter_map(|properties| properties.agency_value(options)).collect();
    let unused: Vec<_> =
        options.ps.iter().chain(&options.cc).filter(|value| !is_among(value, &present)).cloned().collect();
    Ok((!unused.is_empty()).then(|| msg!("zones-value-unused", values = unused.join(", "))))
}

fn no_agency<'a>(all: impl Iterator<Item = &'a Properties>, options: &Options) -> Msg {
    let names: BTreeSet<_> = all.flat_map(|properties| properties.0.values()).map(|(name, _)| name).collect();
    let names: Vec<_> =
        names.into_iter().take(MAX_NAMED).map(|name| text::tidy(name, MAX_TEXT_CHARS)).collect();
    let found = if names.is_empty() { "-".to_owned() } else { names.join(", ") };
    msg!("zones-no-agency", property = options.agency_from.as_deref().unwrap_or("agency"), found = found)
}

/// `01` is `1`, and case and accents do not count.
fn is_among(value: &str, values: &[String]) -> bool {
    let plain = |value: &str| text::fold(value).trim_start_matches('0').to_owned();
    let wanted = plain(value);
    values.iter().any(|other| plain(other) == wanted)
}

fn as_text(value: &Value) -> String {
    match value {
        Value::String(text) => text::tidy(text, MAX_TEXT_CHARS),
        Value::Number(number) => number.as_f64().unwrap_or_default().to_string(),
        Value::Array(items) => items.iter().map(as_text).collect::<Vec<_>>().join(","),
        Value::Null => String::new(),
        other => text::tidy(&other.to_string(), MAX_TEXT_CHARS),
    }
}

impl Properties {
    pub fn new(object: Value) -> Self {
        let Value::Object(fields) = object else { return Self(BTreeMap::new()) };
        Self(fields.into_iter().map(|(name, value)| (text::fold(&name), (name, value))).collect())
    }

    /// A blank value counts as none.
    fn get(&self, names: &[&str]) -> Option<&Value> {
        let is_blank =
            |value: &Value| value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty());
        names
            .iter()
            .filter_map(|name| self.0.get(*name))
            .map(|(_, value)| value)
            .find(|value| !is_blank(value))
    }

    fn text(&self, names: &[&str]) -> Option<String> {
        self.get(names).map(as_text)
    }

    /// A list, which a GIS table may hold as JSON text, or as text with `;` between the items.
    fn list(&self, names: &[&str]) -> Result<Vec<Value>> {
        match self.get(names) {
            None => Ok(Vec::new()),
            Some(Value::Array(items)) => Ok(items.clone()),
            Some(Value::String(json)) if json.trim_start().starts_with('[') => serde_json::from_str(json)
                .map_err(|error| msg!("file-not-understood", detail = error.to_string())),
            Some(Value::String(text)) => {
                Ok(text.split(';').filter(|item| !item.trim().is_empty()).map(Value::from).collect())
            }
            Some(one) => Ok(vec![one.clone()]),
        }
    }

    pub fn name(&self) -> Option<String> {
        self.text(NAME)
            .or_else(|| self.text(&["zone", "zona", "denominazione"]))
            .or_else(|| self.text(STREET))
    }

    pub fn comune(&self) -> Result<Option<&'static Comune>> {
        let named = |name: String| {
            Istat::parse(&name).and_then(geo::comune).map_or_else(|| geo::comune_named(&name), Ok)
        };
        self.text(&["istat", "codice istat", "cod istat", "pro com t", "pro com", "comune"])
            .map(named)
            .transpose()
    }

    fn agency_value(&self, options: &Options) -> Option<String> {
        match &options.agency_from {
            Some(name) => self.text(&[&text::fold(name)]),
            None => self.text(AGENCY),
        }
    }

    pub fn rota(&self, options: &Options) -> Result<Rota> {
        let shifts = self.list(ROTATION)?;
        if shifts.len() > MAX_SHIFTS {
            return Err(msg!("zones-too-many-shifts", limit = MAX_SHIFTS));
        }
        let own = match self.agency_value(options) {
            Some(value) if is_among(&value, &options.ps) => Some(Agency::Ps),
            Some(value) if is_among(&value, &options.cc) => Some(Agency::Cc),
            Some(value) => Some(force(&value).or_else(|cause| options.default_agency.ok_or(cause))?),
            None => options.default_agency,
        };
        let hours = self.hours()?;
        let mut duties = Vec::from_iter(own.map(|force| Duty { force, hours }));
        for shift in shifts.into_iter().map(Self::new) {
            let (agency, hours) =
                shift.text(AGENCY).zip(shift.hours()?).ok_or_else(|| msg!("zones-bad-shift"))?;
            let duty = Duty { force: force(&agency)?, hours: Some(hours) };
            let earlier = Rota(duties.iter().copied().filter(|duty| duty.hours.is_some()).collect());
            if earlier.clashes_with(&Rota(vec![duty])) {
                return Err(msg!("zones-shifts-clash"));
            }
            duties.push(duty);
        }
        if duties.is_empty() { Err(no_agency([self].into_iter(), options)) } else { Ok(Rota(duties)) }
    }

    fn hours(&self) -> Result<Option<Hours>> {
        let days = self.text(&["days", "giorni"]);
        let days = days
            .map(|days| weekdays(&days).ok_or_else(|| msg!("zones-bad-days", value = days)))
            .transpose()?;
        let span = self.text(&["hours", "ore"]);
        let span = span
            .map(|span| clock_span(&span).ok_or_else(|| msg!("zones-bad-hours", value = span)))
            .transpose()?;
        let (from, to) = span.unwrap_or_default();
        Ok((days.is_some() || span.is_some()).then_some(Hours { days: days.unwrap_or(0x7f), from, to }))
    }

    /// On an area, `street` is more likely a station's address, so only `streets` counts.
    pub fn streets(&self, is_area: bool) -> Result<Vec<(String, Numbers)>> {
        let listed = self.list(&["streets", "vie", "strade"])?.into_iter().map(|item| match item {
            Value::String(_) => Ok((as_text(&item), Numbers::ALL)),
            item => Self::new(item).stretch(),
        });
        listed.chain(self.get(STREET).filter(|_| !is_area).map(|_| self.stretch())).collect()
    }

    fn stretch(&self) -> Result<(String, Numbers)> {
        let street = self.text(STREET).or_else(|| self.text(NAME)).ok_or_else(|| msg!("zones-no-street"))?;
        let bad = || msg!("zones-bad-numbers", street = &street);
        let end = |names, open| self.text(names).map_or(Ok(open), |number| number.parse().map_err(|_| bad()));
        let (from, to) = (end(&["from", "da", "dal"], 0)?, end(&["to", "a", "al"], u32::MAX)?);
        let odd = match self.text(&["side", "lato"]).map(|side| text::fold(&side)).as_deref() {
            Some("odd" | "dispari" | "d") => Some(true),
            Some("even" | "pari" | "p") => Some(false),
            None | Some("both" | "all" | "tutti" | "entrambi") => None,
            Some(_) => return Err(bad()),
        };
        // A range under a name that is not read would silently claim the whole street.
        if from > to || self.get(&["numbers", "civici", "civic", "civico", "parity"]).is_some() {
            return Err(bad());
        }
        Ok((street, Numbers { from, to, odd }))
    }
}

/// `mon-fri, sun`, as bits from Monday.
fn weekdays(written: &str) -> Option<u8> {
    let day = |word: &str| {
        let start = Some(text::fold(word)).filter(|start| start.len() >= 3)?;
        WEEKDAYS.iter().position(|names| names.iter().any(|name| name.starts_with(&start)))
    };
    written.split([',', ';']).try_fold(0, |days, range| {
        let (first, last) = range.split_once(['-', '–']).unwrap_or((range, range));
        let (first, last) = (day(first)?, day(last)?);
        Some((0..=(last + 7 - first) % 7).fold(days, |days, step| days | 1 << ((first + step) % 7)))
    })
}

/// `22:00-06:00`, `7.30-13` or `0-24`, in minutes.
fn clock_span(written: &str) -> Option<(u16, u16)> {
    let minutes = |clock: &str| {
        let (hour, minute) = clock.trim().split_once([':', '.']).unwrap_or((clock.trim(), "00"));
        let minute: u8 = minute.parse().ok().filter(|number| *number < 60 && minute.len() == 2)?;
        Some(u16::from(hour.parse::<u8>().ok()?) * 60 + u16::from(minute)).filter(|total| *total <= 24 * 60)
    };
    let (from, to) = written.split_once(['-', '–'])?;
    minutes(from).filter(|from| *from < 24 * 60).zip(minutes(to))
}
