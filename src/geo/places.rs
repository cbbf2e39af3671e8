//! Finds comuni and località by name, and puts the likeliest first.

use std::cmp::Reverse;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::gazetteer::{Entry, Gazetteer};
use super::matching::Fit;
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

static BUILT_IN: LazyLock<Gazetteer> = LazyLock::new(Gazetteer::built_in);

/// A comune, or a named place within one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub name: String,
    pub istat: Istat,
    pub point: Point,
    pub is_comune: bool,
}

impl Place {
    pub fn of(comune: &Comune) -> Self {
        Self { name: comune.name.to_owned(), istat: comune.istat, point: comune.point, is_comune: true }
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
            name: entry.name.to_owned(),
            istat: entry.comune.istat,
            point: entry.point,
            is_comune: entry.is_comune,
        }
    }
}

/// The places that a desk knows.
#[derive(Clone)]
pub struct Places {
    built_in: &'static LazyLock<Gazetteer>,
}

impl Places {
    /// Costs nothing: the names are indexed at the first search.
    pub fn built_in() -> Self {
        Self { built_in: &BUILT_IN }
    }

    /// Best first: whole names, then the rest, each by fit, nearness and size together.
    pub fn search(&self, text: &str, near: Option<Point>, limit: usize) -> Vec<Place> {
        let near = near.filter(|point| point.is_valid()).map(|point| (point, point.lat.to_radians().cos()));
        let rank = |(order, (entry, fit)): (usize, &(&Entry, Fit))| {
            let metres = near.map_or(0.0, |(near, squeeze)| {
                let (north, east) = (entry.point.lat - near.lat, (entry.point.lon - near.lon) * squeeze);
                (north * north + east * east).sqrt() * DEGREE_M
            });
            let score = fit.cost as f32 + DISTANCE_WEIGHT * ((1.0 + metres / NEARBY_M) as f32).ln()
                - SIZE_WEIGHT * (entry.population as f32 + 100.0).ln()
                + if entry.is_comune { 0.0 } else { NOT_A_COMUNE };
            (fit.loose, (score * 1000.0) as i32, order)
        };
        let mut found = self.built_in.matches(text, false);
        if found.len() < PLENTY {
            found = self.built_in.matches(text, true);
        }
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
        let mut found = self.built_in.matches(text, false);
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
    let mut found = BUILT_IN.matches(name, false);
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
