//! Scenario files: the calls that a practice desk gets, and how their callers behave.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use chrono::TimeDelta;
use include_dir::{Dir, include_dir};
use serde::{Deserialize, Deserializer, Serialize};

use super::delays::{in_millis, in_seconds};
pub use super::expect::Expect;
use super::message::{Message, Position};
use super::speech::{Answer, Correction, Pace};
use crate::base::{Result, Time, Words, file, msg};
use crate::centre::Registers;
use crate::geo::{self, Istat};
use crate::procedure::alarms::Alarm;
use crate::procedure::drill::Outage;
use crate::procedure::number::CallerId;
use crate::procedure::questions::Topic;
use crate::procedure::site::Site;
use crate::procedure::zones::Zones;
use crate::wire::zone_plan;

pub static SHIPPED: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/data/scenarios");

const FORMAT_VERSION: u32 = 1;
const MAX_CALLS: usize = 20_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    #[serde(skip_serializing)]
    version: Option<toml::Spanned<u32>>,
    #[serde(default)]
    pub title: Words,
    /// The site that the calls and their expectations were written for.
    pub site: Option<String>,
    /// Whether the example zone plan is in force.
    #[serde(default)]
    example_zones: bool,
    /// Streets that the desk completes, by comune, where none are imported.
    #[serde(default)]
    streets: BTreeMap<ComuneName, Vec<String>>,
    #[serde(default, rename = "call")]
    pub calls: Vec<Arc<Script>>,
    #[serde(default, rename = "fault")]
    pub faults: Vec<Fault>,
}

/// A part of the world fails, for a while or for good.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fault {
    pub kind: Outage,
    #[serde(default, rename = "after_s", with = "in_seconds")]
    pub after: Option<TimeDelta>,
    #[serde(default, rename = "lasts_s", with = "in_seconds")]
    pub lasts: Option<TimeDelta>,
}

/// One fictional caller.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Script {
    /// What lessons and results call it.
    #[serde(default)]
    pub id: String,
    #[serde(default)]
    pub title: Words,
    #[serde(deserialize_with = "digits")]
    pub from: String,
    #[serde(default, deserialize_with = "digits")]
    pub routing_number: String,
    #[serde(default, rename = "after_s", with = "in_seconds")]
    pub after: Option<TimeDelta>,
    pub says: Option<Words>,
    #[serde(default)]
    pub answers: BTreeMap<Topic, Answer>,
    #[serde(default)]
    pub pace: Pace,
    pub corrects: Option<Correction>,
    /// The question at which the caller hangs up, the first time that it is asked.
    pub hangs_up_at: Option<Topic>,
    /// The CED's raw answer.
    pub ced: Option<String>,
    /// What to write the CED's answer from, in place of `ced`.
    pub fix: Option<Position>,
    #[serde(default, rename = "message")]
    pub messages: Vec<Message>,
    #[serde(default, rename = "ced_delay_ms", with = "in_millis")]
    pub ced_delay: Option<TimeDelta>,
    #[serde(default, rename = "gives_up_after_s", with = "in_seconds")]
    pub gives_up_after: Option<TimeDelta>,
    #[serde(default, rename = "drops_after_s", with = "in_seconds")]
    pub drops_after: Option<TimeDelta>,
    /// What each callback meets. The last repeats.
    #[serde(default)]
    pub callbacks: Vec<Reply>,
    /// What each call to a PSAP2 meets. The last repeats.
    #[serde(default)]
    pub psap: Vec<Reply>,
    #[serde(default)]
    pub hotline: Vec<Reply>,
    #[serde(default)]
    pub interpreter: Vec<Reply>,
    /// The caller's language, in which case only an interpreter gets the answers.
    pub speaks: Option<String>,
    /// The caller writes instead of speaking.
    pub text: Option<Writing>,
    /// The caller is an alarm dialler with this record in the register.
    pub alarm: Option<Alarm>,
    #[serde(default, rename = "psap_delay_ms", with = "in_millis")]
    pub psap_delay: Option<TimeDelta>,
    pub expect: Option<Expect>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reply {
    Answer,
    Busy,
    NoAnswer,
    Voicemail,
    Unreachable,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
struct ComuneName(Istat);

impl From<ComuneName> for String {
    fn from(comune: ComuneName) -> Self {
        comune.0.to_string()
    }
}

impl TryFrom<String> for ComuneName {
    type Error = crate::base::Msg;

    fn try_from(name: String) -> Result<Self> {
        geo::comune_named(&name).map(|comune| Self(comune.istat))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Writing {
    /// Whole messages.
    Sms,
    /// Letter by letter.
    RealTime,
}

impl Scenario {
    pub fn of(calls: Vec<Arc<Script>>) -> Self {
        Self { calls, ..Self::default() }
    }

    pub fn parse(text: &str, origin: &Path) -> Result<Self> {
        let scenario: Self = file::parse_toml(text, origin)?;
        if let Some(version) =
            scenario.version.as_ref().filter(|version| *version.get_ref() != FORMAT_VERSION)
        {
            let cause = msg!("scenario-version", found = *version.get_ref(), known = FORMAT_VERSION);
            return Err(file::at_offset(origin, text, version.span().start, cause));
        }
        match scenario.calls.len() > MAX_CALLS {
            true => Err(file::in_file(origin, msg!("scenario-too-long", limit = MAX_CALLS))),
            false => Ok(scenario),
        }
    }

    /// The centre's own plans and alarms, with those that the scenario brings.
    pub fn registers(&self, imported: Registers) -> Result<Registers> {
        let mut zones = if self.example_zones { zone_plan::example()? } else { Zones::default() };
        zones.merge(imported.zones);
        let mut alarms = imported.alarms;
        for (call, alarm) in self.calls.iter().filter_map(|call| Some((call, call.alarm.clone()?))) {
            alarms.insert(&CallerId::parse(&call.from), alarm);
        }
        Ok(Registers { zones, alarms })
    }

    pub fn streets(&self) -> BTreeMap<Istat, Vec<String>> {
        self.streets.iter().map(|(comune, names)| (comune.0, names.clone())).collect()
    }

    pub fn streets_of(&self, comune: Istat) -> Option<&Vec<String>> {
        self.streets.get(&ComuneName(comune))
    }

    pub(super) fn add_streets(&mut self, comune: Istat, names: &[String]) {
        let listed = self.streets.entry(ComuneName(comune)).or_default();
        let new: Vec<String> = names.iter().filter(|name| !listed.contains(name)).cloned().collect();
        listed.extend(new);
    }

    pub fn to_toml(&self) -> Result<String> {
        let written = toml::Value::try_from(self).and_then(|mut value| {
            prune(&mut value);
            toml::to_string(&value)
        });
        let body = written.map_err(|error| msg!("file-not-understood", detail = error.to_string()))?;
        Ok(format!(
            "# Every caller, number and incident here is fictional.\nversion = {FORMAT_VERSION}\n{body}"
        ))
    }

    /// The built-in scenarios, each with its file's name less `.toml`, in order of name.
    pub fn shipped() -> Result<Vec<(&'static str, Self)>> {
        let mut files: Vec<_> = SHIPPED.files().collect();
        files.sort_by_key(|file| file.path());
        let read = |file: &'static include_dir::File<'static>| {
            let name = file.path().to_str()?.strip_suffix(".toml")?;
            Some(Self::parse(file.contents_utf8()?, file.path()).map(|scenario| (name, scenario)))
        };
        files.into_iter().filter_map(read).collect()
    }

    /// The calls of a desk that was given no scenario: the first steps written for the site's region,
    /// and then, mixed, all its other calls that need no earlier one.
    pub fn practice(site: &Site) -> Result<Self> {
        let region = geo::comune(site.town).map_or("", |town| town.region).to_lowercase();
        let mut shipped = Self::shipped()?;
        let named = |wanted: &str| shipped.iter().position(|(name, _)| *name == wanted);
        let first = named(&format!("practice-{region}")).or_else(|| named("practice-lombardia"));
        let (_, mut practice) = shipped.remove(first.ok_or_else(|| msg!("file-not-found"))?);
        shipped.retain(|(_, other)| other.site == practice.site);
        let mut more = Vec::new();
        for (_, other) in shipped {
            other.streets.iter().for_each(|(comune, names)| practice.add_streets(comune.0, names));
            more.extend(other.calls);
        }
        more.retain(|call| call.expect.as_ref().is_none_or(|expect| !expect.repeats));
        fastrand::Rng::with_seed(112).shuffle(&mut more);
        practice.calls.extend(more);
        Ok(practice)
    }
}

impl Script {
    /// The CED's answer as it would come over the wire. There is none when it times out.
    pub fn ced_answer(&self, now: Time) -> Option<String> {
        self.ced.clone().or_else(|| self.fix.as_ref().map(|position| position.to_mlp(&self.from, now)))
    }
}

/// A phone number, with or without its quotes.
fn digits<'de, D: Deserializer<'de>>(from: D) -> std::result::Result<String, D::Error> {
    match toml::Value::deserialize(from)? {
        toml::Value::String(text) => Ok(text),
        toml::Value::Integer(number) => Ok(number.to_string()),
        _ => Err(serde::de::Error::custom("expected a phone number in quotes")),
    }
}

/// Drops the keys that are at their defaults.
fn prune(value: &mut toml::Value) {
    use toml::Value::{Array, Boolean, Float, String, Table};
    match value {
        Array(items) => items.iter_mut().for_each(prune),
        Table(table) => table.retain(|key, value| {
            prune(value);
            match value {
                Array(items) => !items.is_empty(),
                Table(table) => !table.is_empty(),
                String(text) => !text.is_empty(),
                Boolean(is_set) => *is_set,
                Float(number) => *number != 0.0 || !["inner_m", "start_deg", "angle_deg"].contains(&key),
                _ => true,
            }
        }),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mistake(text: &str) -> String {
        Scenario::parse(text, Path::new("s.toml")).unwrap_err().to_string()
    }

    #[test]
    fn a_mistake_is_named_with_its_line() {
        assert!(mistake("[[call]]\nfrom = '1'\nafter_s = -3").starts_with("s.toml, line 3: "));
        assert!(mistake("[[call]]\nfrom = '1'\n\ncallbacks = ['bussy']").contains("line 4"));
        assert!(mistake("[[call]]\nsays = 'x'").contains("`from`"));
        assert!(mistake("version = 2").contains("version 2"));
    }
}
