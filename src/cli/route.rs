//! `nue112 route`: routes one case given by options, or one a line from standard input.

use std::io::{BufRead, Read, Write};
use std::path::Path;

use chrono::{DateTime, NaiveDateTime};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::Deserialize;
use serde_json::{Value, json};

use super::context::{self, Context};
use crate::base::system::clock;
use crate::base::{Lang, Msg, Result, Time, file, msg, text, time};
use crate::geo::{self, Point};
use crate::procedure::events::Flag;
use crate::procedure::number::{Dialled, RoutingNumber};
use crate::procedure::routing::{self, IMPROPER, Outcome, Query, Route, Turns};
use crate::procedure::site::Site;
use crate::procedure::zones::{Spot, Verdict, Zones};

const MAX_LINE_BYTES: usize = 64 << 10;

#[derive(clap::Args)]
pub struct Args {
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    case: Case,
}

/// A line of input, or the same thing as options.
#[derive(Default, PartialEq, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
struct Case {
    /// Anything, given back in the answer.
    #[arg(skip)]
    id: Option<Value>,
    #[arg(long, value_name = "NAME|ISTAT")]
    comune: Option<Loose>,
    #[arg(long, requires = "lon", allow_negative_numbers = true, value_parser = degrees)]
    lat: Option<f64>,
    #[arg(long, requires = "lat", allow_negative_numbers = true, value_parser = degrees)]
    lon: Option<f64>,
    #[arg(long, value_name = "NAME")]
    street: Option<String>,
    #[arg(long, value_name = "NUMBER")]
    civic: Option<Loose>,
    #[arg(long)]
    time: Option<String>,
    #[arg(long, value_name = "ID")]
    event: Option<String>,
    #[arg(long, value_name = "NUMBER")]
    dialled: Option<Loose>,
    #[arg(long = "flag", value_name = "FLAG", value_delimiter = ',', value_parser = flag_parser())]
    flags: Option<Vec<Flag>>,
    #[arg(long, ignore_case = true)]
    mode: Option<Mode>,
    #[arg(long, value_name = "NUMBER")]
    routing_number: Option<String>,
    #[arg(long, value_name = "PREFIX")]
    district: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
enum Mode {
    Normal,
    Paper,
}

/// A code that a script may write as text or as a number.
#[derive(Clone, PartialEq, Deserialize)]
#[serde(untagged, expecting = "expected text or a whole number")]
enum Loose {
    Text(String),
    Number(u32),
}

impl From<String> for Loose {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl Loose {
    /// A number gets back the leading zeros that make it `digits` long.
    fn text(&self, digits: usize) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(number) => format!("{number:0digits$}"),
        }
    }
}

/// With a decimal point or comma.
fn degrees(written: &str) -> std::result::Result<f64, std::num::ParseFloatError> {
    written.replace(',', ".").parse()
}

fn flag_parser() -> impl TypedValueParser<Value = Flag> {
    PossibleValuesParser::new(Flag::ALL.map(Flag::name)).try_map(|name| serde_json::from_value(json!(name)))
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let site = context.site()?;
    let zones = context.zones()?;
    let lang = context.lang;
    let mut turns = Turns::default();
    let mut answer = |case: &Case| -> Result<String> {
        let route = routing::route(&site, &case.query(&site, &zones)?, &turns);
        turns.advance(&route);
        Ok(match args.json {
            true => with_id(as_json(&site, &route, lang), case.id.as_ref()),
            false => as_text(&site, &route, lang),
        })
    };
    if args.case != Case::default() {
        return context::print(&answer(&args.case)?);
    }
    let (mut number, mut failed) = (0, 0_usize);
    let mut input = std::io::stdin().lock();
    while let Some(line) =
        next_line(&mut input).map_err(|error| file::io_error(Path::new("stdin"), &error))?
    {
        number += 1;
        let Some(case) = parse(&line).transpose() else { continue };
        let id = case.as_ref().ok().and_then(|case| case.id.clone());
        match case.and_then(|case| answer(&case)) {
            Ok(text) => context::print(&text)?,
            Err(cause) => {
                let error = file::at_line(Path::new("stdin"), number, cause).text(lang);
                if args.json {
                    context::print(&with_id(json!({ "error": error }), id.as_ref()))?;
                } else {
                    failed += 1;
                    writeln!(std::io::stderr(), "nue112: {error}").ok();
                }
            }
        }
    }
    if failed == 0 { Ok(()) } else { Err(msg!("route-some-failed", count = failed)) }
}

/// The next line, cut just past the limit so that an endless one cannot fill the memory.
fn next_line(input: &mut impl BufRead) -> std::io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    input.by_ref().take(MAX_LINE_BYTES as u64 + 1).read_until(b'\n', &mut line)?;
    if line.len() > MAX_LINE_BYTES && !line.ends_with(b"\n") {
        input.skip_until(b'\n')?;
    }
    Ok(Some(line).filter(|line| !line.is_empty()))
}

/// None for a blank line.
fn parse(line: &[u8]) -> Result<Option<Case>> {
    if line.len() > MAX_LINE_BYTES {
        return Err(msg!("file-too-large", limit = MAX_LINE_BYTES));
    }
    if line.contains(&0) {
        return Err(msg!("route-not-utf8"));
    }
    let line = file::decode(line);
    match line.trim() {
        "" => Ok(None),
        line if !line.starts_with('{') => Err(msg!("route-not-object")),
        line => serde_json::from_str(line).map_err(|error| {
            let detail = error.to_string().replace(" at line 1 column ", " at column ");
            msg!("file-not-understood", detail = detail)
        }),
    }
}

impl Case {
    fn query(&self, site: &Site, zones: &Zones) -> Result<Query> {
        let given =
            |text: Option<String>| text.map(|text| text.trim().to_owned()).filter(|text| !text.is_empty());
        let comune = given(self.comune.as_ref().map(|comune| comune.text(6)));
        let point = match (self.lat, self.lon) {
            (None, None) => None,
            (Some(lat), Some(lon)) => Some(Point::new(lat, lon).ok_or_else(|| msg!("route-bad-point"))?),
            _ => return Err(msg!("route-bad-point")),
        };
        let number = given(self.routing_number.clone())
            .map(|text| {
                RoutingNumber::parse(&text).ok_or_else(|| msg!("route-bad-routing-number", value = text))
            })
            .transpose()?
            .unwrap_or_default();
        let dialled = given(self.dialled.as_ref().map(|dialled| dialled.text(3)))
            .map(|text| Dialled::parse(&text).ok_or_else(|| msg!("route-bad-dialled", value = text)))
            .transpose()?;
        let istat = comune.map(|name| geo::comune_named(&name)).transpose()?.map(|comune| comune.istat);
        let at = given(self.time.clone()).map_or_else(|| Ok(clock::now()), |text| instant(&text))?;
        let civic = self.civic.as_ref().map(|civic| civic.text(1)).unwrap_or_default();
        let spot = Spot { point, radius_m: 0.0, street: self.street.as_deref().unwrap_or(""), civic: &civic };
        // Looking for a point's comune is worth its time only if some comune has a plan.
        let planned =
            zones.comuni().next().and_then(|_| istat.or_else(|| Some(geo::comune_at(point?)?.istat)));
        Ok(Query {
            istat,
            zone: planned.map_or(Verdict::NoPlan, |comune| zones.verdict(comune, &spot, at)),
            example_plan: planned.is_some_and(|comune| zones.is_example_in(comune)),
            point,
            district: given(self.district.clone()).or(number.district),
            event: given(self.event.clone()).map(|id| known_event(site, id)).transpose()?,
            dialled: dialled.or(number.dialled),
            flags: self.flags.iter().flatten().copied().collect(),
            paper: self.mode == Some(Mode::Paper),
        })
    }
}

/// RFC 3339, or a date and hour with no offset, which is Italian local time.
fn instant(text: &str) -> Result<Time> {
    let local = || {
        let spaced = text.replace('T', " ");
        let layouts = ["%Y-%m-%d %H:%M:%S%.f", "%Y-%m-%d %H:%M"];
        let naive = layouts.iter().find_map(|layout| NaiveDateTime::parse_from_str(&spaced, layout).ok())?;
        Some(naive.and_local_timezone(time::ITALY).earliest()?.to_utc())
    };
    let exact = DateTime::parse_from_rfc3339(text).ok().map(|time| time.to_utc());
    exact.or_else(local).ok_or_else(|| msg!("route-bad-time", value = text))
}

/// A script's event is never guessed at, but the error offers the likeliest id.
fn known_event(site: &Site, id: String) -> Result<String> {
    if site.events.get(&id).is_some() || IMPROPER.contains(&id.to_ascii_lowercase().as_str()) {
        return Ok(id);
    }
    Err(match site.events.search(&id).first().or(site.events.search_with_typo(&id).first()) {
        Some(hit) => msg!("route-unknown-event-like", value = id, like = &hit.event.id),
        None => msg!("route-unknown-event", value = id),
    })
}

fn with_id(mut answer: Value, id: Option<&Value>) -> String {
    if let (Some(fields), Some(id)) = (answer.as_object_mut(), id) {
        fields.insert("id".to_owned(), id.clone());
    }
    answer.to_string()
}

fn reasons(route: &Route, lang: Lang) -> Vec<String> {
    route.why.iter().map(|why| why.text(lang)).collect()
}

fn as_json(site: &Site, route: &Route, lang: Lang) -> Value {
    json!({
        "outcome": route.outcome,
        "primary": Some(&route.primary).filter(|code| !code.is_empty()),
        "copies": route.copies,
        "police": route.police,
        "rules": route.rules,
        "why": reasons(route, lang),
        "assumed": route.assumed,
        "out_of_area": route.out_of_area,
        "example": site.directory.example,
    })
}

fn as_text(site: &Site, route: &Route, lang: Lang) -> String {
    let name = |code: &String| match (site.directory.get(code), site.body(code)) {
        (Some(centre), _) => centre.name(),
        (None, body) => text::clean(body.map_or(code, |body| body.name.text(lang))),
    };
    let heading = match route.outcome {
        Outcome::Invio => msg!("route-text-invio", name = name(&route.primary)),
        Outcome::Inoltro => msg!("route-text-inoltro", name = name(&route.primary)),
        Outcome::Definizione => msg!("route-text-definizione"),
    };
    let assumed = route.assumed.and_then(geo::comune);
    let mut details: Vec<Msg> =
        route.copies.iter().map(|code| msg!("route-text-copy", name = name(code))).collect();
    details.push(msg!("route-text-police", name = name(&route.police)));
    details.extend(assumed.map(|comune| msg!("route-text-assumed", name = comune.name)));
    details.push(msg!(
        "route-text-why",
        why = reasons(route, lang).join("; "),
        rules = route.rules.join(", ")
    ));
    details.extend(site.directory.example.then(|| msg!("route-text-example")));
    details.iter().fold(heading.text(lang), |all, detail| all + "\n  " + &detail.text(lang))
}
