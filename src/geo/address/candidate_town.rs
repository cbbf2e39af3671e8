//! The comuni in which a street is looked for.

use std::sync::Arc;

use super::layout::Layout;
use super::line::Line;
use super::town::Town;
use super::{Context, Trust};
use crate::geo::matching::Liberty;
use crate::geo::streets::StreetList;
use crate::geo::{self, Istat, Place};

/// Costs, on the scale of a street's: a slip is 16.
const NOT_APART: u32 = 6;
const UNFINISHED: u32 = 6;
const SLIP: u32 = 14;
const DOUBTFUL: u32 = 4;
const FAR_FETCHED: u32 = 50;

/// The most comuni under one fix that are searched.
pub const MAX_UNDER_FIX: usize = 5;
const MAX_TOWNS: usize = 3;
/// An unfinished name this long has few rivals left.
const NEARLY_WHOLE_LETTERS: usize = 7;

pub struct CandidateTown {
    pub istat: Option<Istat>,
    /// What the reading says.
    pub place: Option<Place>,
    pub list: Option<Arc<StreetList>>,
    pub cost: u32,
    pub trust: Trust,
    /// The text names it well enough to be offered even with a street that its list lacks.
    pub is_worth_a_row: bool,
}

impl CandidateTown {
    /// With no place on the card it has no list, and only a road is found there.
    pub fn on_card(context: &Context<'_>) -> Self {
        let istat = context.place.map(|place| place.istat);
        Self {
            istat,
            place: None,
            list: istat.and_then(context.streets),
            cost: 0,
            trust: Trust::Whole,
            is_worth_a_row: false,
        }
    }

    /// Those other than the card's.
    pub fn under_fix(context: &Context<'_>) -> Vec<Self> {
        let others =
            context.under_fix.iter().filter(|istat| context.place.is_none_or(|place| place.istat != **istat));
        let lists: Vec<_> =
            others.take(MAX_UNDER_FIX).map(|istat| (*istat, (context.streets)(*istat))).collect();
        // A comune whose streets are not known may have the street too.
        let knows_all = lists.iter().filter(|(_, list)| list.is_some()).count() == context.under_fix.len();
        let trust = if context.place.is_none() && knows_all { Trust::Whole } else { Trust::Doubtful };
        let candidate_town = |(istat, list)| Self {
            istat: Some(istat),
            place: geo::comune(istat).map(Place::of),
            list,
            cost: 0,
            trust,
            is_worth_a_row: false,
        };
        lists.into_iter().filter(|(_, list)| list.is_some()).map(candidate_town).collect()
    }

    /// Those that the layout's town may be.
    pub fn named(line: &Line<'_>, layout: &Layout, town: &Town, context: &Context<'_>) -> Vec<Self> {
        let is_apart = layout.is_town_apart || town.is_qualified;
        // With nowhere else to look, even the end of a name is worth trying as a town with a slip.
        let is_likely =
            town.is_comune() && (town.namesakes > 0 || context.is_lost() && town.liberty <= Liberty::Slip);
        if !is_apart && town.trust == Trust::Doubtful && !is_likely {
            return Vec::new();
        }
        let trust = layout.trust_in_town(line, town, context);
        let cost = cost_of(town, context)
            + if trust == Trust::Doubtful { DOUBTFUL } else { 0 }
            + if is_apart { 0 } else { NOT_APART };
        let is_long = layout.town.is_some_and(|span| line.text(span).len() >= NEARLY_WHOLE_LETTERS);
        let is_nearly_whole = town.liberty == Liberty::Slip || context.is_lost() && is_long;
        let candidate_town = |(rank, place): (usize, &Place)| {
            let is_namesake = rank < town.namesakes;
            // Each letter of a half-typed name would otherwise have another comune's streets loaded.
            let is_worth_loading = town.trust > Trust::Doubtful
                || context.is_in_play(place.istat)
                || place.is_comune && (is_namesake || rank == 0 && is_nearly_whole);
            let cost = cost + if rank == 0 || is_namesake { 0 } else { FAR_FETCHED };
            Self {
                istat: Some(place.istat),
                place: Some(place.clone()),
                list: is_worth_loading.then(|| (context.streets)(place.istat)).flatten(),
                cost,
                trust,
                is_worth_a_row: cost < FAR_FETCHED && (layout.is_town_apart || is_namesake),
            }
        };
        let count = if town.trust == Trust::Doubtful { MAX_TOWNS } else { 1 };
        town.places.iter().take(count).enumerate().map(candidate_town).collect()
    }
}

fn cost_of(town: &Town, context: &Context<'_>) -> u32 {
    match town.liberty {
        _ if town.trust == Trust::Whole => 0,
        Liberty::None if town.is_comune() || town.is_well_known => 0,
        Liberty::WordsLeftOut | Liberty::Unfinished if town.is_well_known => UNFINISHED,
        Liberty::WordsLeftOut | Liberty::Slip if town.is_comune() => SLIP,
        Liberty::Unfinished if town.is_comune() && context.is_lost() => SLIP,
        _ => FAR_FETCHED,
    }
}
