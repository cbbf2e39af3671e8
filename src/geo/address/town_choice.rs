//! Among the places that a name may mean, which comes first and whether it is sure.

use super::{Context, Expect, Trust};
use crate::geo::gazetteer::NameKind;
use crate::geo::matching::Liberty;
use crate::geo::places::{Candidate, FAMILIAR_M};

/// A hamlet's name alone is sure within this distance of the fix, or else of the site.
const HAMLET_FROM_FIX_M: f64 = 10_000.0;
const HAMLET_FROM_SITE_M: f64 = 20_000.0;
/// With no fix, only the site speaks for the nearer namesake, and only this close to it.
const NAMESAKE_FROM_SITE_M: f64 = 30_000.0;
/// A place is clearly nearer than one that is both so many times as far and so much farther.
const CLEARLY_TIMES: f64 = 3.0;
const CLEARLY_FARTHER_M: f64 = 20_000.0;
/// A town this large is known by name all over the country.
pub const CITY_POPULATION: u32 = 50_000;
/// Half a name means the town that is this many times as large as the others.
const DWARFS_TIMES: u32 = 10;
const LEAST_UNFINISHED_LETTERS: usize = 3;
pub const LEAST_SLIP_LETTERS: usize = 5;

pub struct Found {
    /// Those that have the text as a whole name.
    pub named: Vec<Candidate>,
    /// The rest, best first.
    pub others: Vec<Candidate>,
    /// A postcode, a province or a hamlet's comune goes with the name.
    pub is_qualified: bool,
    /// The text is a word such as `ospedale`, or begins like a street.
    pub is_everyday: bool,
    pub letters: usize,
}

impl Found {
    /// All of them, best first, and the trust in the first.
    pub fn choose(&self, context: &Context<'_>) -> (Vec<&Candidate>, Trust) {
        let mut named: Vec<&Candidate> = self.named.iter().collect();
        named.sort_by_key(|found| {
            let is_on_card = context.place == Some(&found.place);
            (
                !is_on_card,
                !self.is_plausible(found, context),
                !is_under_fix(found, context),
                !found.place.is_comune,
                distance_m(found, context) as u64,
            )
        });
        let (first, trust) = match self.by_whole_name(&named, context) {
            Some((first, trust)) => (Some(first), trust),
            None => self
                .by_part_of_name(context)
                .map_or((None, Trust::Doubtful), |(first, trust)| (Some(first), trust)),
        };
        let mut all: Vec<&Candidate> = named.into_iter().chain(&self.others).collect();
        all.sort_by_key(|found| first.is_none_or(|first| first.place != found.place));
        (all, trust)
    }

    /// A comune may be anywhere. There are too many hamlets of every name for a far one to be likely.
    fn is_plausible(&self, found: &Candidate, context: &Context<'_>) -> bool {
        let reach_m = if context.under_fix.is_empty() { HAMLET_FROM_SITE_M } else { HAMLET_FROM_FIX_M };
        let is_centres_own = found.is_imported
            && found.liberty == Liberty::None
            && self.named.len() == 1
            && !self.is_everyday
            && context.expect == Expect::Place;
        found.place.is_comune
            || self.is_qualified
            || is_centres_own
            || context.is_in_play(found.place.istat)
            || distance_m(found, context) <= reach_m
    }

    /// `None` if no plausible place has the whole name.
    fn by_whole_name<'a>(
        &'a self,
        named: &[&'a Candidate],
        context: &Context<'_>,
    ) -> Option<(&'a Candidate, Trust)> {
        let mut plausible: Vec<&Candidate> =
            named.iter().copied().filter(|found| self.is_plausible(found, context)).collect();
        let first = *plausible.first()?;
        if context.place == Some(&first.place) {
            return Some((first, Trust::Whole));
        }
        // A hamlet gives way to a comune of its name that everyone here knows.
        if plausible
            .iter()
            .any(|found| found.place.is_comune && (self.is_qualified || is_well_known(found, context)))
        {
            plausible.retain(|found| found.place.is_comune || is_under_fix(found, context));
        }
        let Some(winner) = clear_winner(&plausible, context) else { return Some((first, Trust::Doubtful)) };
        if self.is_qualified || is_under_fix(winner, context) {
            return Some((winner, Trust::Whole));
        }
        // Near Milano, `sesto` is Sesto San Giovanni and not Sesto in the Dolomites. `sest` is Friulian
        // for Sesto al Reghena, but there it is a name half typed.
        let is_minor_alias = winner.name_kind == Some(NameKind::Alias) && winner.population < CITY_POPULATION;
        let boldest = if is_minor_alias { Liberty::Unfinished } else { Liberty::WordsLeftOut };
        let longer: Vec<&Candidate> = self
            .others
            .iter()
            .filter(|other| other.place.is_comune && other.liberty <= boldest && is_near(other, context))
            .collect();
        Some(match longer.first() {
            None => (winner, Trust::Whole),
            // Lodi is itself, unless the caller is in Lodi Vecchio.
            Some(_) if is_well_known(winner, context) => {
                let is_under_fix = longer.iter().any(|other| is_under_fix(other, context));
                (winner, if is_under_fix { Trust::Doubtful } else { Trust::Whole })
            }
            Some(best) => {
                likeliest(&longer, context).map_or((*best, Trust::Doubtful), |best| (best, trust_in(best)))
            }
        })
    }

    fn by_part_of_name(&self, context: &Context<'_>) -> Option<(&Candidate, Trust)> {
        let plausible = || self.others.iter().filter(|found| self.is_plausible(found, context));
        let (boldest, least_letters) = match plausible().map(|found| found.liberty).min()? {
            Liberty::Several => return None,
            Liberty::Slip => (Liberty::Slip, LEAST_SLIP_LETTERS),
            _ => (Liberty::Unfinished, LEAST_UNFINISHED_LETTERS),
        };
        let rivals: Vec<&Candidate> = plausible().filter(|found| found.liberty <= boldest).collect();
        let best = likeliest(&rivals, context)?;
        // What is a far hamlet's whole name is no slip.
        let begins_a_comune = best.place.is_comune && best.liberty < Liberty::Slip;
        let is_other_name = !self.named.is_empty() && !begins_a_comune;
        // `rom` is more likely the beginning of some comune, however far, than of a hamlet nearby.
        let hides_a_comune = !best.place.is_comune && rivals.iter().any(|other| other.place.is_comune);
        let is_sure = self.letters >= least_letters
            && !hides_a_comune
            && !self.is_everyday
            && !is_other_name
            && (self.is_qualified || is_well_known(best, context));
        is_sure.then(|| (best, trust_in(best)))
    }
}

fn trust_in(found: &Candidate) -> Trust {
    if found.liberty <= Liberty::WordsLeftOut && found.place.is_comune { Trust::Whole } else { Trust::Sure }
}

fn distance_m(found: &Candidate, context: &Context<'_>) -> f64 {
    found.place.point.distance_m(context.near)
}

fn is_under_fix(found: &Candidate, context: &Context<'_>) -> bool {
    context.under_fix.contains(&found.place.istat)
}

fn is_near(found: &Candidate, context: &Context<'_>) -> bool {
    context.is_in_play(found.place.istat) || distance_m(found, context) < FAMILIAR_M
}

pub fn is_well_known(found: &Candidate, context: &Context<'_>) -> bool {
    is_near(found, context) || found.place.is_comune && found.population >= CITY_POPULATION
}

/// The only one, the one under the fix, or the one that is clearly nearest.
fn clear_winner<'a>(all: &[&'a Candidate], context: &Context<'_>) -> Option<&'a Candidate> {
    let under_fix: Vec<&Candidate> =
        all.iter().copied().filter(|found| is_under_fix(found, context)).collect();
    let comuni: Vec<&Candidate> = under_fix.iter().copied().filter(|found| found.place.is_comune).collect();
    match (all, under_fix.as_slice(), comuni.as_slice()) {
        ([only], ..) | (_, [only], _) | (.., [only]) => return Some(only),
        (_, [_, ..], _) => return None,
        _ => {}
    }
    let nearest = *all.iter().min_by_key(|found| distance_m(found, context) as u64)?;
    let metres = distance_m(nearest, context);
    let is_clearly_farther = |other: &&Candidate| {
        other.place == nearest.place
            || distance_m(other, context) > (metres * CLEARLY_TIMES).max(metres + CLEARLY_FARTHER_M)
    };
    let has_support = !context.under_fix.is_empty() || metres <= NAMESAKE_FROM_SITE_M;
    (has_support && all.iter().all(is_clearly_farther)).then_some(nearest)
}

/// Like [`clear_winner`], for part of a name, where size counts too. They come best first.
fn likeliest<'a>(all: &[&'a Candidate], context: &Context<'_>) -> Option<&'a Candidate> {
    let (first, others) = all.split_first()?;
    let dwarfs = |other: &&Candidate| {
        first.population / DWARFS_TIMES > other.population
            && (!is_under_fix(other, context) || other.place.istat == first.place.istat)
    };
    clear_winner(all, context)
        .or_else(|| (first.place.is_comune && others.iter().all(dwarfs)).then_some(*first))
}
