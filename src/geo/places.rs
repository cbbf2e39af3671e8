//! Finds comuni and località by name, and puts the likeliest first.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::gazetteer::{Entry, Gazetteer};
use super::matching::{Fit, Query};
use super::point::DEGREE_M;
use super::{Comune, Istat, Point};
use crate::base::{Result, msg, text};

/// Weights on the scale of the costs in `matching`.
const DISTANCE_WEIGHT: f32 = 9.0;
const SIZE_WEIGHT: f32 = 3.0;
const NOT_A_COMUNE: f32 = 8.0;
/// Distances well below this are all much the same.
const NEARBY_M: f64 = 5_000.0;
/// A text that fits this many places is taken to have no typo.
const PLENTY: usize = 20;
const REORDERED: u32 = 6;
/// Within this distance, people call a comune by the first words of its name.
const FAMILIAR_M: f64 = 50_000.0;

static BUILT_IN: LazyLock<Gazetteer> = LazyLock::new(Gazetteer::built_in);

/// A comune, or a named place within one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub name: String,
    pub istat: Istat,
    pub point: Point,
    pub is_comune: bool,
    /// A hospital, a station or the like, and not an inhabited place.
    #[serde(default)]
    pub is_landmark: bool,
}

/// A place from a centre's own file.
#[derive(Serialize, Deserialize)]
pub struct ImportedPlace {
    pub place: Place,
    /// Another name for it, or nothing.
    pub alias: String,
    pub population: u32,
}

impl Place {
    pub fn of(comune: &Comune) -> Self {
        Self {
            name: comune.name.to_owned(),
            istat: comune.istat,
            point: comune.point,
            is_comune: true,
            is_landmark: false,
        }
    }

    /// `Sesto San Giovanni (MI)`, or `Quarto Oggiaro, Milano (MI)`.
    pub fn label(&self) -> String {
        match super::comune(self.istat) {
            Some(comune) if self.is_comune => format!("{} ({})", self.name, comune.province),
            Some(comune) => format!("{}, {} ({})", self.name, comune.name, comune.province),
            None => self.name.clone(),
        }
    }

    fn listed(entry: &Entry) -> Self {
        Self {
            name: entry.name.to_string(),
            istat: entry.comune.istat,
            point: entry.point,
            is_comune: entry.is_comune,
            is_landmark: entry.is_landmark,
        }
    }
}

/// The places that a desk knows.
#[derive(Clone)]
pub struct Places {
    built_in: &'static LazyLock<Gazetteer>,
    imported: Arc<Gazetteer>,
}

impl Places {
    /// Costs nothing: the names are indexed at the first search.
    pub fn built_in() -> Self {
        Self { built_in: &BUILT_IN, imported: Arc::default() }
    }

    /// The built-in places and those given, which are indexed now.
    pub fn with(imported: Vec<ImportedPlace>) -> Self {
        match imported.is_empty() {
            true => Self::built_in(),
            false => Self { built_in: &BUILT_IN, imported: Arc::new(Gazetteer::beyond(&BUILT_IN, imported)) },
        }
    }

    fn spelt_right(&self, query: &Query) -> Vec<(&Entry, Fit)> {
        let mut found = self.built_in.matches(query, false);
        found.extend(self.imported.matches(query, false));
        found
    }

    /// Each place once. The less the text fits as it stands, the more liberties are taken with it.
    fn candidates(&self, query: &Query) -> Vec<(&Entry, Fit)> {
        let mut found = self.spelt_right(query);
        if found.len() >= PLENTY {
            return found;
        }
        if found.iter().all(|(_, fit)| fit.loose) {
            for other in query.reordered() {
                let reordered = |(entry, fit): (_, Fit)| {
                    (entry, Fit { loose: true, cost: fit.cost + REORDERED, leading: false, ..fit })
                };
                found.extend(self.spelt_right(&other).into_iter().map(reordered));
            }
        }
        // Among so many hamlets, every name is one slip from another.
        if found.is_empty() {
            found = self.imported.matches(query, true);
        }
        found.extend(self.built_in.matches(query, true));
        found.sort_by_key(|(_, fit)| *fit);
        let mut seen = HashSet::new();
        found.retain(|(entry, _)| seen.insert(std::ptr::from_ref(*entry)));
        found
    }

    /// Best first: whole names and the first words of a nearby comune's, then the rest,
    /// each by fit, nearness and size together.
    pub fn search(&self, text: &str, near: Option<Point>, limit: usize) -> Vec<Place> {
        let near = near.filter(|point| point.is_valid()).map(|point| (point, point.lat.to_radians().cos()));
        let distance = |entry: &Entry| {
            near.map(|(near, squeeze)| {
                let (north, east) = (entry.point.lat - near.lat, (entry.point.lon - near.lon) * squeeze);
                (north * north + east * east).sqrt() * DEGREE_M
            })
        };
        let found = self.candidates(&Query::new(text));
        let is_familiar =
            |entry: &Entry| entry.is_comune && distance(entry).is_some_and(|metres| metres < FAMILIAR_M);
        let is_named_nearby = found.iter().any(|(entry, fit)| !fit.loose && is_familiar(entry));
        let rank = |(order, (entry, fit)): (usize, &(&Entry, Fit))| {
            let metres = distance(entry).unwrap_or(0.0);
            let is_short_name = fit.leading && !is_named_nearby && is_familiar(entry);
            let score = fit.cost as f32 + DISTANCE_WEIGHT * ((1.0 + metres / NEARBY_M) as f32).ln()
                - SIZE_WEIGHT * (entry.population as f32 + 100.0).ln()
                + if entry.is_comune { 0.0 } else { NOT_A_COMUNE };
            (fit.loose && !is_short_name, (score * 1000.0) as i32, order)
        };
        let mut ranks: Vec<_> = found.iter().enumerate().map(rank).collect();
        if limit < ranks.len() {
            ranks.select_nth_unstable(limit);
            ranks.truncate(limit);
        }
        ranks.sort_unstable();
        ranks
            .iter()
            .filter_map(|(_, _, order)| found.get(*order))
            .map(|(entry, _)| Place::listed(entry))
            .collect()
    }

    /// All that have the text as their whole name or label, comuni first, then the larger.
    pub fn exact(&self, text: &str) -> Vec<Place> {
        let mut found = self.spelt_right(&Query::new(text));
        keep_whole_names(&mut found);
        found.sort_by_key(|(entry, fit)| (!entry.is_comune, fit.cost, Reverse(entry.population)));
        found.iter().map(|(entry, _)| Place::listed(entry)).collect()
    }
}

/// Abbreviations are expanded only when the text is no name as it stands.
fn keep_whole_names(found: &mut Vec<(&Entry, Fit)>) {
    found.retain(|(_, fit)| !fit.loose);
    if found.iter().any(|(_, fit)| !fit.abbreviated) {
        found.retain(|(_, fit)| !fit.abbreviated);
    }
}

/// The one comune with that ISTAT code or whole name. A province may follow: `Castro (BG)`.
pub fn comune_named(name: &str) -> Result<&'static Comune> {
    if let Some(comune) = Istat::parse(name).and_then(super::comune) {
        return Ok(comune);
    }
    let mut found = BUILT_IN.matches(&Query::new(name), false);
    found.retain(|(entry, _)| entry.is_comune);
    keep_whole_names(&mut found);
    let best = found.iter().map(|(_, fit)| fit.cost).min();
    found.retain(|(_, fit)| fit.abbreviated || Some(fit.cost) == best);
    let list = |places: Vec<Place>| places.iter().map(Place::label).collect::<Vec<_>>().join("; ");
    let shown = text::tidy(name, 80);
    match found.as_slice() {
        [(entry, _)] => Ok(entry.comune),
        [] => match list(Places::built_in().search(name, None, 5)) {
            none if none.is_empty() => Err(msg!("comune-unknown", name = shown)),
            candidates => Err(msg!("comune-unknown-like", name = shown, candidates = candidates)),
        },
        several => {
            let candidates = list(several.iter().take(12).map(|(entry, _)| Place::listed(entry)).collect());
            Err(msg!("comune-ambiguous", name = shown, candidates = candidates))
        }
    }
}
