//! Finds every mistake in a scenario file, each with its line.

use std::collections::HashSet;
use std::path::Path;

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::scenario::{Expect, Scenario, Script};
use crate::base::{Msg, Result, Time, file, msg, text, toml_mistake};
use crate::geo::{self, Istat};
use crate::procedure::languages;
use crate::procedure::location::{LocationReport, Source};
use crate::procedure::number::RoutingNumber;
use crate::procedure::questions::Topic;
use crate::procedure::routing::{self, IMPROPER, Outcome, Query, Route, Turns};
use crate::procedure::site::Site;
use crate::wire;

const MAX_FINDINGS: usize = 200;

#[derive(Debug)]
pub struct Finding {
    offset: usize,
    /// The scenario can be played and scored, but may not be what its author meant.
    pub is_warning: bool,
    /// With its file and line.
    pub what: Msg,
}

#[derive(Debug, Default)]
pub struct Checked {
    pub calls: usize,
    /// In the order of the file.
    pub findings: Vec<Finding>,
}

type Value<'a> = Spanned<DeValue<'a>>;

struct Checker<'a> {
    text: &'a str,
    origin: &'a Path,
    now: Time,
    findings: Vec<Finding>,
}

/// `site` loads the site that the file names, or the usual one. The calls' messages are dated `now`.
pub fn check(text: &str, origin: &Path, now: Time, site: &dyn Fn(Option<&str>) -> Result<Site>) -> Checked {
    let mut checker = Checker { text, origin, now, findings: Vec::new() };
    let calls = checker.file(site).unwrap_or(0);
    // The version and the limits are the reader's to judge.
    if checker.findings.iter().all(|finding| finding.is_warning)
        && let Err(what) = Scenario::parse(text, origin)
    {
        checker.findings.push(Finding { offset: 0, is_warning: false, what });
    }
    checker.findings.sort_by_key(|finding| finding.offset);
    Checked { calls, findings: checker.findings }
}

/// What the router makes of a call that was understood as expected.
pub fn proposal(site: &Site, call: &Script, expect: &Expect) -> Route {
    let routing = RoutingNumber::parse(&call.routing_number).unwrap_or_default();
    let query = Query {
        istat: expect.place().map(|comune| comune.istat),
        event: expect.event.clone(),
        flags: expect.flags.clone(),
        dialled: routing.dialled,
        district: routing.district,
        ..Query::default()
    };
    routing::route(site, &query, &Turns::default()).overridden(site, &query, expect.body.as_deref(), None)
}

impl Checker<'_> {
    fn note(&mut self, offset: usize, is_warning: bool, cause: Msg) {
        if self.findings.len() < MAX_FINDINGS {
            let cause = if is_warning { msg!("check-warning", cause = cause) } else { cause };
            let what = file::at_offset(self.origin, self.text, offset, cause);
            self.findings.push(Finding { offset, is_warning, what });
        }
    }

    fn not_understood(&mut self, error: &toml::de::Error, fallback: usize) -> usize {
        let offset = error.span().map_or(fallback, |span| span.start);
        self.note(offset, false, toml_mistake::explain(self.text, error));
        offset
    }

    fn file(&mut self, load: &dyn Fn(Option<&str>) -> Result<Site>) -> Option<usize> {
        let mut table =
            DeTable::parse(self.text).map_err(|error| self.not_understood(&error, 0)).ok()?.into_inner();
        let listed = table.get("call").and_then(|calls| calls.get_ref().as_array());
        let calls: Vec<Value<'_>> = listed.iter().flat_map(|calls| calls.iter().cloned()).collect();
        if listed.is_some() {
            table.remove("call");
        }
        let head = Spanned::new(0..0, DeValue::Table(table));
        let scenario: Scenario = self.read(&head).unwrap_or_default();
        let site =
            load(scenario.site.as_deref()).map_err(|cause| self.note(at(&head, &["site"]), false, cause));
        if calls.is_empty() {
            self.note(0, true, msg!("check-no-calls"));
        }
        let mut ids = HashSet::new();
        for value in &calls {
            let Some(call) = self.read::<Script>(value) else { continue };
            if !call.id.is_empty() && !ids.insert(call.id.clone()) {
                self.note(at(value, &["id"]), false, msg!("check-id-twice", id = &call.id));
            }
            let Ok(site) = &site else { continue };
            let comuni = self.messages(site, &call, value);
            if let Some(expect) = &call.expect {
                self.place(&scenario, expect, &comuni, value);
                if self.names(site, expect, value) {
                    self.route(site, &call, expect, value);
                }
            }
        }
        Some(calls.len())
    }

    /// Reads as much as can be read: each faulty key is named and dropped, and the rest tried again.
    fn read<T: DeserializeOwned>(&mut self, value: &Value<'_>) -> Option<T> {
        let (mut value, mut dropped) = (value.clone(), Vec::new());
        while self.findings.len() < MAX_FINDINGS {
            let error = match T::deserialize(ValueDeserializer::from(value.clone())) {
                Ok(read) => return Some(read),
                Err(error) => error,
            };
            if dropped.iter().any(|key| error.message() == format!("missing field `{key}`")) {
                return None;
            }
            let offset = self.not_understood(&error, value.span().start);
            dropped.push(drop_key(value.get_mut(), offset)?);
        }
        None
    }

    /// Decodes the call's messages, and gives the comuni that they put the caller in.
    fn messages(&mut self, site: &Site, call: &Script, value: &Value<'_>) -> Vec<Istat> {
        if !call.routing_number.is_empty() && RoutingNumber::parse(&call.routing_number).is_none() {
            self.note(at(value, &["routing_number"]), true, msg!("check-routing-number"));
        }
        if let Some(name) = call.fix.as_ref().filter(|fix| !fix.comune.is_empty() && fix.province.is_empty())
            && let Err(cause) = geo::comune_named(&name.comune)
        {
            self.note(at(value, &["fix", "comune"]), false, cause);
        }
        let now = self.now;
        let key = if call.ced.is_some() { "ced" } else { "fix" };
        let ced = call.ced_answer(now).map(|answer| (key, Source::Mlp, answer.into_bytes()));
        let own =
            call.messages.iter().map(|message| ("message", message.source, message.body(&call.from, now)));
        let mut comuni = Vec::new();
        for (key, source, body) in ced.into_iter().chain(own) {
            let report = wire::location::read_or_keep(source, &body, &site.fixed_line, now);
            if says_nothing(&report) {
                let cause = report.problems().first().cloned().unwrap_or_else(|| msg!("check-no-position"));
                self.note(at(value, &[key]), false, msg!("check-undecodable", key = key, cause = cause));
            }
            comuni.extend(report.fixes().iter().flat_map(|fix| &fix.comuni).map(|share| share.istat));
        }
        comuni
    }

    fn place(&mut self, scenario: &Scenario, expect: &Expect, comuni: &[Istat], value: &Value<'_>) {
        let Some(comune) = expect.place() else { return };
        let is_elsewhere = expect.asks.iter().any(|topic| matches!(topic, Topic::Comune | Topic::Where));
        if !comuni.is_empty() && !comuni.contains(&comune.istat) && !is_elsewhere {
            self.note(
                at(value, &["expect", "comune"]),
                true,
                msg!("check-fix-outside", comune = comune.name),
            );
        }
        if let Some((street, listed)) = expect.street.as_ref().zip(scenario.streets_of(comune.istat))
            && listed.iter().all(|name| text::fold(name) != text::fold(street))
        {
            let cause = msg!("check-street-unlisted", street = street, comune = comune.name);
            self.note(at(value, &["expect", "street"]), true, cause);
        }
    }

    /// Whether the site knows every event, centre, body and language that is named.
    fn names(&mut self, site: &Site, expect: &Expect, value: &Value<'_>) -> bool {
        let event = |id: &str| site.events.get(id).is_some() || IMPROPER.contains(&id);
        let body = |code: &str| site.body(code).is_some();
        let recipient = |code: &str| site.directory.get(code).is_some() || body(code);
        let language = |code: &str| languages::get(code).is_some();
        let mut are_known = true;
        let mut each = |key, names: &[String], is_known: &dyn Fn(&str) -> bool, cause: Msg| {
            for name in names.iter().filter(|name| !is_known(name)) {
                are_known = false;
                let cause = cause.clone().with("name", text::tidy(name, 80)).with("site", &site.id);
                self.note(at(value, &["expect", key]), false, cause);
            }
        };
        each("event", expect.event.as_slice(), &event, msg!("check-unknown-event"));
        each("also_events", &expect.also_events, &event, msg!("check-unknown-event"));
        each("primary", &expect.primary, &recipient, msg!("check-unknown-centre"));
        each("copies", &expect.copies, &recipient, msg!("check-unknown-centre"));
        each("body", expect.body.as_slice(), &body, msg!("check-unknown-body"));
        each("language", expect.language.as_slice(), &language, msg!("check-unknown-language"));
        are_known
    }

    fn route(&mut self, site: &Site, call: &Script, expect: &Expect, value: &Value<'_>) {
        let route = proposal(site, call, expect);
        let mut differs = |key, expected: String, proposed: &str| {
            let rules = route.rules.join(", ");
            let cause = msg!("check-router", expected = expected, proposed = proposed, rules = rules);
            self.note(at(value, &["expect", key]), true, cause);
        };
        let outcome = |outcome: Outcome| format!("{outcome:?}").to_lowercase();
        let is_primary = |code: &String| code.eq_ignore_ascii_case(&route.primary);
        if route.outcome != expect.outcome {
            differs("outcome", outcome(expect.outcome), &outcome(route.outcome));
        } else if !expect.primary.is_empty() && !expect.primary.iter().any(is_primary) {
            differs("primary", expect.primary.join(", "), &route.primary);
        }
        // A copy to one more agency is the operator's to add (R13); one to another of its centres is not.
        let agency = |code: &str| site.directory.get(code).map(|centre| centre.agency);
        for copy in &expect.copies {
            if let Some(proposed) = route.copies.iter().find(|code| agency(code) == agency(copy))
                && !proposed.eq_ignore_ascii_case(copy)
            {
                differs("copies", copy.clone(), proposed);
            }
        }
    }
}

fn says_nothing(report: &LocationReport) -> bool {
    report.fixes().is_empty() && report.faults().is_empty() && report.vehicle().is_none()
}

/// Where the value at this path begins, or the nearest that holds it.
fn at(value: &Value<'_>, path: &[&str]) -> usize {
    let inner =
        path.split_first().and_then(|(key, rest)| Some((value.get_ref().as_table()?.get(*key)?, rest)));
    inner.map_or(value.span().start, |(inner, rest)| at(inner, rest))
}

/// Takes out the innermost key that is at this offset or whose value is, and gives its name.
fn drop_key(value: &mut DeValue<'_>, offset: usize) -> Option<String> {
    let DeValue::Table(table) = value else { return None };
    if let Some(inner) = table.iter_mut().find_map(|(_, inner)| drop_key(inner.get_mut(), offset)) {
        return Some(inner);
    }
    let (key, _) =
        table.iter().find(|(key, inner)| key.span().contains(&offset) || inner.span().contains(&offset))?;
    let key = key.get_ref().to_string();
    table.remove(key.as_str());
    Some(key)
}
