//! What a feature's properties say: force, shifts, streets and comune.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::{Options, geometry};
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
const ZONE_NAME: &[&str] = &["zone", "zona", "denominazione"];
const COMUNE: &[&str] = &["istat", "codice istat", "cod istat", "pro com t", "pro com", "comune"];
const DAYS: &[&str] = &["days", "giorni"];
const HOURS: &[&str] = &["hours", "ore", "orario", "orari", "fascia oraria"];
const STREETS: &[&str] = &["streets", "vie", "strade"];
const FROM: &[&str] = &["from", "da", "dal", "civico da", "dal civico", "da civico"];
const TO: &[&str] = &["to", "a", "al", "civico a", "al civico", "a civico"];
const SIDE: &[&str] = &["side", "lato", "parity", "parita"];
/// All that is read of a shift, of a stretch, and of every feature.
const OF_SHIFT: &[&[&str]] = &[AGENCY, DAYS, HOURS, NAME];
const OF_STRETCH: &[&[&str]] = &[STREET, FROM, TO, SIDE, NAME];
const OF_FEATURE: &[&[&str]] = &[AGENCY, DAYS, HOURS, NAME, ZONE_NAME, COMUNE, ROTATION, STREETS];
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
pub fn check_mapping(features: &[&Properties], options: &Options) -> Result<Option<Msg>> {
    let all = || features.iter().copied();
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

/// A warning of the properties that have a value and are not read: one may have narrowed a force's claim.
/// Each feature comes with its geometry.
pub fn unread<'a>(
    features: impl Iterator<Item = (&'a Properties, &'a Value)>,
    options: &Options,
) -> Option<Msg> {
    let chosen = options.agency_from.as_deref().map(text::fold);
    let names = features.flat_map(|(properties, shape)| {
        let is_stretch = !geometry::is_area(shape) && properties.get(STREET).is_some();
        let known = [OF_FEATURE, if is_stretch { OF_STRETCH } else { &[] }].concat();
        properties.beyond(&known)
    });
    let names = listed(names.filter(|name| chosen != Some(text::fold(name))))?;
    Some(msg!("zones-properties-unread", names = names))
}

fn listed<'a>(names: impl IntoIterator<Item = &'a String>) -> Option<String> {
    let names: BTreeSet<_> = names.into_iter().collect();
    let names: Vec<_> =
        names.into_iter().take(MAX_NAMED).map(|name| text::tidy(name, MAX_TEXT_CHARS)).collect();
    (!names.is_empty()).then(|| names.join(", "))
}

fn no_agency<'a>(all: impl Iterator<Item = &'a Properties>, options: &Options) -> Msg {
    let names = all.flat_map(|properties| properties.0.values()).map(|(name, _)| name);
    let found = listed(names).unwrap_or_else(|| "-".to_owned());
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

    /// The names, as written, that have a value and are not among `known`.
    fn beyond(&self, known: &[&[&str]]) -> Vec<&String> {
        let is_unknown =
            |key: &str| !known.iter().any(|names| names.contains(&key)) && self.get(&[key]).is_some();
        self.0.iter().filter(|(key, _)| is_unknown(key)).map(|(_, (name, _))| name).collect()
    }

    /// A shift or a stretch, in which every key narrows a claim, so that none may go unread.
    fn strict(object: Value, known: &[&[&str]]) -> Result<Self> {
        let all = Self::new(object);
        let Some(names) = listed(all.beyond(known)) else { return Ok(all) };
        let known: Vec<_> = known.iter().filter_map(|names| names.first().copied()).collect();
        Err(msg!("zones-unknown-keys", names = names, known = known.join(", ")))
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
        self.text(NAME).or_else(|| self.text(ZONE_NAME)).or_else(|| self.text(STREET))
    }

    pub fn comune(&self) -> Result<Option<&'static Comune>> {
        let named = |name: String| {
            Istat::parse(&name).and_then(geo::comune).map_or_else(|| geo::comune_named(&name), Ok)
        };
        self.text(COMUNE).map(named).transpose()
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
        for shift in shifts {
            let shift = Self::strict(shift, OF_SHIFT)?;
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
        let days = self.text(DAYS);
        let days = days
            .map(|days| weekdays(&days).ok_or_else(|| msg!("zones-bad-days", value = days)))
            .transpose()?;
        let span = self.text(HOURS);
        let span = span
            .map(|span| clock_span(&span).ok_or_else(|| msg!("zones-bad-hours", value = span)))
            .transpose()?;
        let (from, to) = span.unwrap_or_default();
        Ok((days.is_some() || span.is_some()).then_some(Hours { days: days.unwrap_or(0x7f), from, to }))
    }

    /// On an area, `street` is more likely a station's address, so only `streets` counts.
    pub fn streets(&self, is_area: bool) -> Result<Vec<(String, Numbers)>> {
        let item = |item: Value| match item {
            Value::String(_) => Ok((one_street(as_text(&item))?, Numbers::ALL)),
            item => Self::strict(item, OF_STRETCH)?.stretch(),
        };
        let mut streets = self.list(STREETS)?.into_iter().map(item).collect::<Result<Vec<_>>>()?;
        if !is_area && self.get(STREET).is_some() {
            streets.push(self.stretch()?);
        } else if !streets.is_empty() && self.get(&[FROM, TO, SIDE].concat()).is_some() {
            return Err(msg!("zones-numbers-beside-list"));
        }
        Ok(streets)
    }

    fn stretch(&self) -> Result<(String, Numbers)> {
        let street = self.text(STREET).or_else(|| self.text(NAME)).ok_or_else(|| msg!("zones-no-street"))?;
        let street = one_street(street)?;
        let bad = || msg!("zones-bad-numbers", street = &street);
        let end = |names, open| self.text(names).map_or(Ok(open), |number| number.parse().map_err(|_| bad()));
        let (from, to) = (end(FROM, 0)?, end(TO, u32::MAX)?);
        let odd = match self.text(SIDE).map(|side| text::fold(&side)).as_deref() {
            Some("odd" | "dispari" | "d") => Some(true),
            Some("even" | "pari" | "p") => Some(false),
            None | Some("both" | "all" | "tutti" | "entrambi") => None,
            Some(_) => return Err(bad()),
        };
        // A range under a name that is not read would silently claim the whole street.
        if from > to || self.get(&["numbers", "civici", "civic", "civico"]).is_some() {
            return Err(bad());
        }
        Ok((street, Numbers { from, to, odd }))
    }
}

/// Refuses a list, or a name with house numbers, which no address would match. `1915-1918` are years.
fn one_street(name: String) -> Result<String> {
    let folded = text::fold(&name.replace(['-', '–'], " al "));
    let words: Vec<_> = folded.split(' ').collect();
    let is_range = |words: &[&str]| match words {
        [from, "a" | "al", to] => {
            from.parse::<u32>().is_ok_and(|from| from < 1800) && to.parse::<u32>().is_ok()
        }
        _ => false,
    };
    let has_side = matches!(words.as_slice(), [.., "dispari"] | [.., "lato" | "civici" | "numeri", "pari"]);
    match name.contains([',', ';']) || has_side || words.windows(3).any(is_range) {
        true => Err(msg!("zones-not-one-street", street = name)),
        false => Ok(name),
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
