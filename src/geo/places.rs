//! Finds comuni and località by name, and puts the likeliest first.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::{Arc, LazyLock};

use super::gazetteer::{Entry, Gazetteer, NameKind};
use super::matching::{Fit, Liberty, Query};
use super::point::DEGREE_M;
use super::{Comune, ImportedPlace, Istat, Place, Point};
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
pub(super) const FAMILIAR_M: f64 = 50_000.0;

static BUILT_IN: LazyLock<Gazetteer> = LazyLock::new(Gazetteer::built_in);

/// Looking for typos and other word orders takes most of a search's time.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leniency {
    SpeltRight,
    Typos,
    /// Other word orders too.
    Any,
}

/// A place that a text may mean, and how the text names it.
#[derive(Clone)]
pub(super) struct Candidate {
    pub place: Place,
    pub population: u32,
    pub is_imported: bool,
    pub liberty: Liberty,
    /// Set only by [`Places::named`].
    pub name_kind: Option<NameKind>,
}

impl Candidate {
    fn new(entry: &Entry, liberty: Liberty, name_kind: Option<NameKind>) -> Self {
        let Entry { population, is_imported, .. } = *entry;
        Self { place: entry.place(), population, is_imported, liberty, name_kind }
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
    fn candidates(&self, query: &Query, leniency: Leniency) -> Vec<(&Entry, Fit)> {
        let mut found = self.spelt_right(query);
        if found.len() >= PLENTY || leniency == Leniency::SpeltRight {
            return found;
        }
        if leniency == Leniency::Any && found.iter().all(|(_, fit)| fit.loose) {
            for other in query.reordered() {
                let reordered = |(entry, fit): (_, Fit)| {
                    let (cost, liberty) = (fit.cost + REORDERED, Liberty::Several);
                    (entry, Fit { loose: true, cost, leading: false, liberty, ..fit })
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
        self.ranked(text, near, limit, Leniency::Any).into_iter().map(|candidate| candidate.place).collect()
    }

    /// Those with a name or label of just these folded letters. It is far quicker than a search.
    pub(super) fn named(&self, letters: &str) -> Vec<Candidate> {
        let found = self.built_in.named(letters).chain(self.imported.named(letters));
        found.map(|(entry, kind)| Candidate::new(entry, Liberty::None, Some(kind))).collect()
    }

    /// In the order of [`Self::search`].
    pub(super) fn ranked(
        &self,
        text: &str,
        near: Option<Point>,
        limit: usize,
        leniency: Leniency,
    ) -> Vec<Candidate> {
        let near = near.filter(|point| point.is_valid()).map(|point| (point, point.lat.to_radians().cos()));
        let distance = |entry: &Entry| {
            near.map(|(near, squeeze)| {
                let (north, east) = (entry.point.lat - near.lat, (entry.point.lon - near.lon) * squeeze);
                (north * north + east * east).sqrt() * DEGREE_M
            })
        };
        let found = self.candidates(&Query::new(text), leniency);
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
            .map(|(entry, fit)| Candidate::new(entry, fit.liberty, None))
            .collect()
    }

    /// All that have the text as their whole name or label, comuni first, then the larger.
    pub fn exact(&self, text: &str) -> Vec<Place> {
        let mut found = self.spelt_right(&Query::new(text));
        keep_whole_names(&mut found);
        found.sort_by_key(|(entry, fit)| (!entry.is_comune, fit.cost, Reverse(entry.population)));
        found.iter().map(|(entry, _)| entry.place()).collect()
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
            let candidates = list(several.iter().take(12).map(|(entry, _)| entry.place()).collect());
            Err(msg!("comune-ambiguous", name = shown, candidates = candidates))
        }
    }
}
