//! Looks one layout up in the places and the street lists, and makes rows of what it may mean.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use super::layout::{Layout, Note};
use super::line::{Line, Span};
use super::street::{self, Choice};
use super::town::Towns;
use super::vocabulary::BELL;
use super::{Context, Expect, Reading, Trust, cutter, roads};
use crate::geo::matching::Liberty;
use crate::geo::streets::StreetList;
use crate::geo::{self, Istat, Place};

/// Costs, on the scale of a street's: a slip is 16.
const HOUSE_NUMBER: u32 = 2;
const NOTE: u32 = 3;
const ODD_CUT: u32 = 9;
const UNPLACED: u32 = 34;
const TOWN_NOT_APART: u32 = 6;
const TOWN_UNFINISHED: u32 = 6;
const TOWN_SLIP: u32 = 14;
const TOWN_DOUBTFUL: u32 = 4;
const TOWN_FAR_FETCHED: u32 = 50;
/// A street outside the card's comune: the very name is a rival to a look-alike at home.
const ELSEWHERE_WHOLE: u32 = 4;
const ELSEWHERE_LOOSE: u32 = 20;
/// A name left as typed, by what the comune's list could have said of it.
const NO_LIST: u32 = 10;
const NOT_IN_PARTIAL_LIST: u32 = 30;
const NOT_IN_LIST: u32 = 50;

const MAX_UNDER_FIX: usize = 5;
const LEAST_TOWN_LETTERS: usize = 7;
const MAX_TOWNS: usize = 3;
const MAX_STREETS: usize = 5;
/// Searches of a street list, for one line.
const MAX_SEARCHES: usize = 40;

pub struct Row {
    pub reading: Reading,
    /// Where it is, whether or not the reading says.
    pub comune: Option<Istat>,
    pub cost: u32,
    pub trust: Trust,
    /// It is not the best of its own search, which has weighed it as a rival already.
    pub is_runner_up: bool,
}

/// A comune in which a layout's street is looked for.
struct Whereabouts {
    istat: Option<Istat>,
    /// What the reading says.
    place: Option<Place>,
    list: Option<Arc<StreetList>>,
    cost: u32,
    trust: Trust,
}

pub struct Lookup<'a> {
    line: &'a Line<'a>,
    towns: &'a Towns<'a>,
    context: &'a Context<'a>,
    searched: HashMap<(Option<Istat>, Span, bool), Rc<[Choice]>>,
}

impl<'a> Lookup<'a> {
    pub fn new(line: &'a Line<'a>, towns: &'a Towns<'a>, context: &'a Context<'a>) -> Self {
        Self { line, towns, context, searched: HashMap::new() }
    }

    pub fn rows(&mut self, layout: &Layout) -> Vec<Row> {
        let Some(name) = layout.street else { return Vec::new() };
        if let Some(span) = layout.town {
            return self
                .in_town(layout, span)
                .iter()
                .flat_map(|town| self.rows_in(layout, name, town))
                .collect();
        }
        let context = self.context;
        let istat = context.place.map(|place| place.istat);
        let home = Whereabouts {
            istat,
            place: None,
            list: istat.and_then(context.streets),
            cost: 0,
            trust: Trust::Whole,
        };
        let mut rows = self.rows_in(layout, name, &home);
        let is_at_home = rows.first().is_some_and(|row| !row.reading.said.is_empty());
        if !is_at_home && (istat.is_none() || context.expect != Expect::Crossing) {
            for comune in self.under_fix() {
                let mut found = self.rows_in(layout, name, &comune);
                for row in found.iter_mut().filter(|_| istat.is_some()) {
                    row.cost += if row.reading.said.is_empty() { ELSEWHERE_LOOSE } else { ELSEWHERE_WHOLE };
                }
                rows.extend(found);
            }
        }
        rows
    }

    /// Those other than the card's.
    fn under_fix(&self) -> Vec<Whereabouts> {
        let context = self.context;
        let others =
            context.under_fix.iter().filter(|istat| context.place.is_none_or(|place| place.istat != **istat));
        let lists: Vec<_> =
            others.take(MAX_UNDER_FIX).map(|istat| (*istat, (context.streets)(*istat))).collect();
        // A comune whose streets are not known may have the street too.
        let knows_all = lists.iter().filter(|(_, list)| list.is_some()).count() == context.under_fix.len();
        let trust = if context.place.is_none() && knows_all { Trust::Whole } else { Trust::Doubtful };
        let whereabouts = |(istat, list)| Whereabouts {
            istat: Some(istat),
            place: geo::comune(istat).map(Place::of),
            list,
            cost: 0,
            trust,
        };
        lists.into_iter().map(whereabouts).collect()
    }

    fn in_town(&self, layout: &Layout, span: Span) -> Vec<Whereabouts> {
        let town = self.towns.read(span);
        let trust = layout.trust_in_town(self.line, &town, self.context);
        let is_apart = layout.is_town_apart || town.is_qualified;
        // With nowhere else to look, even the end of a name is worth trying as a town with a slip.
        let is_lost = self.context.is_lost();
        let is_likely = town.is_comune() && (town.namesakes > 0 || is_lost && town.liberty <= Liberty::Slip);
        if !is_apart && town.trust == Trust::Doubtful && !is_likely {
            return Vec::new();
        }
        let cost = match town.liberty {
            _ if town.trust == Trust::Whole => 0,
            Liberty::None if town.is_comune() || town.is_well_known => 0,
            Liberty::WordsLeftOut | Liberty::Unfinished if town.is_well_known => TOWN_UNFINISHED,
            Liberty::WordsLeftOut | Liberty::Slip if town.is_comune() => TOWN_SLIP,
            Liberty::Unfinished if town.is_comune() && is_lost => TOWN_SLIP,
            _ => TOWN_FAR_FETCHED,
        } + if trust == Trust::Doubtful { TOWN_DOUBTFUL } else { 0 }
            + if is_apart { 0 } else { TOWN_NOT_APART };
        let count = if town.trust == Trust::Doubtful { MAX_TOWNS } else { 1 };
        let whereabouts = |(rank, place): (usize, &Place)| {
            // Each letter of a half-typed name would otherwise have another comune's streets loaded.
            let is_named = town.trust > Trust::Doubtful
                || rank < town.namesakes && place.is_comune
                || rank == 0
                    && place.is_comune
                    && (town.liberty == Liberty::Slip
                        || is_lost && self.line.text(span).len() >= LEAST_TOWN_LETTERS);
            let is_worth_loading = is_named || self.context.is_in_play(place.istat);
            Whereabouts {
                istat: Some(place.istat),
                place: Some(place.clone()),
                list: is_worth_loading.then(|| (self.context.streets)(place.istat)).flatten(),
                cost: cost + if rank == 0 || rank < town.namesakes { 0 } else { TOWN_FAR_FETCHED },
                trust,
            }
        };
        town.places.iter().take(count).enumerate().map(whereabouts).collect()
    }

    fn rows_in(&mut self, layout: &Layout, name: Span, at: &Whereabouts) -> Vec<Row> {
        let mut streets = self.choices(at, name, layout.is_address()).to_vec();
        streets.truncate(MAX_STREETS);
        // A street that no list has is worth a row only for the sake of its town.
        let is_guess =
            !layout.is_town_apart && layout.town.is_some_and(|span| self.towns.read(span).namesakes == 0);
        let is_clean = !layout.is_odd && cutter::inner_part(self.line, name).is_none();
        if layout.town.is_some() && !is_guess && is_clean && !streets.iter().any(|street| street.is_whole) {
            streets.push(self.as_typed(layout, name, at));
            streets.sort_by_key(|street| street.cost);
        }
        let mut crossings = vec![None];
        if let Some(span) = layout.crossing {
            crossings = self.choices(at, span, true).iter().take(MAX_STREETS).cloned().map(Some).collect();
            if cutter::inner_part(self.line, span).is_none()
                && !crossings.iter().flatten().any(|crossing| crossing.is_whole)
            {
                crossings.push(Some(self.as_typed(layout, span, at)));
                crossings.sort_by_key(|crossing| crossing.as_ref().map(|crossing| crossing.cost));
            }
        }
        let pairs =
            (0..streets.len()).map(|rank| (rank, 0)).chain((1..crossings.len()).map(|rank| (0, rank)));
        let row = |(street, crossing): (usize, usize)| {
            let row = self.row(layout, at, streets.get(street)?, crossings.get(crossing)?.as_ref());
            Some(Row { is_runner_up: street + crossing > 0, ..row })
        };
        pairs.filter_map(row).collect()
    }

    fn choices(&mut self, at: &Whereabouts, name: Span, is_address: bool) -> Rc<[Choice]> {
        let key = (at.istat.filter(|_| at.list.is_some()), name, is_address);
        if let Some(known) = self.searched.get(&key) {
            return Rc::clone(known);
        }
        let found: Rc<[Choice]> = match (roads::written(self.line, name, self.context.near), &at.list) {
            (Some(road), _) => Rc::new([Choice::certain(road)]),
            (None, Some(list)) if self.runs_past_a_street(at, name) => {
                let exact = list.exact_with_type(self.line.text(name));
                exact.map(|street| Choice::certain(street.name.clone())).into_iter().collect()
            }
            (None, Some(list)) if self.searched.len() < MAX_SEARCHES => {
                street::choices(list, self.line.text(name), is_address).into()
            }
            (None, _) => return Rc::new([]),
        };
        self.searched.insert(key, Rc::clone(&found));
        found
    }

    /// Whether the name is a whole street, then a number or a note, and then more. Only the very name of
    /// another street could make sense of that, so it needs no search.
    fn runs_past_a_street(&mut self, at: &Whereabouts, name: Span) -> bool {
        let end = cutter::inner_part(self.line, name).filter(|end| end + 1 < name.end);
        end.is_some_and(|end| {
            let found = self.choices(at, Span::new(name.start, end), true);
            found.first().is_some_and(|first| first.dropped.is_none() && !first.lacks_surname)
        })
    }

    fn as_typed(&self, layout: &Layout, name: Span, at: &Whereabouts) -> Choice {
        let line = self.line;
        let cost = match &at.list {
            None => NO_LIST,
            Some(list) if list.is_complete() => NOT_IN_LIST,
            Some(_) => NOT_IN_PARTIAL_LIST,
        };
        let is_street = line.is_type(name.start) && name.len() > 1
            || layout.is_address() && !street::is_everyday_speech(line.text(name));
        let is_sure = cost != NOT_IN_LIST && is_street && layout.is_town_apart;
        Choice {
            cost: cost + if is_sure || cost == NOT_IN_LIST { 0 } else { UNPLACED } + name.len() as u32,
            trust: if is_sure { Trust::Whole } else { Trust::Doubtful },
            ..Choice::certain(line.text(name).to_owned())
        }
    }

    fn row(&self, layout: &Layout, at: &Whereabouts, street: &Choice, crossing: Option<&Choice>) -> Row {
        let line = self.line;
        let names = [layout.street.zip(Some(street)), layout.crossing.zip(crossing)];
        let dropped = names.iter().flatten().filter_map(|(span, choice)| {
            let word = choice.dropped.as_deref()?;
            let at = span.places().find(|at| line.word(*at).split(' ').any(|part| part == word));
            Some(at.map_or(word, |at| line.written(at)))
        });
        let mut reading = layout.reading(line, &dropped.collect::<Vec<_>>());
        reading.place.clone_from(&at.place);
        reading.street.clone_from(&street.name);
        reading.crossing = crossing.map(|crossing| crossing.name.clone()).unwrap_or_default();
        if !street.is_whole {
            reading.said.clear();
        }
        if self.context.expect == Expect::Crossing {
            reading.crossing = std::mem::take(&mut reading.street);
        }
        let notes = layout.notes.iter().map(|(kind, span)| match kind {
            Note::Unplaced => UNPLACED + span.len() as u32,
            _ => NOTE,
        });
        let cost = at.cost
            + street.cost
            + crossing.map_or(0, |crossing| crossing.cost)
            + notes.sum::<u32>()
            + layout.civic.map_or(0, |_| HOUSE_NUMBER)
            + if layout.is_odd { ODD_CUT } else { 0 };
        let trust = match self.is_cut_in_doubt(layout, street) {
            true => Trust::Doubtful,
            false => at.trust.and(street.trust).and(crossing.map_or(Trust::Whole, |crossing| crossing.trust)),
        };
        Row { reading, comune: at.istat, cost, trust, is_runner_up: false }
    }

    /// Whether the line may well be cut otherwise, however good each part is.
    fn is_cut_in_doubt(&self, layout: &Layout, street: &Choice) -> bool {
        let (line, towns) = (self.line, self.towns);
        let Some(name) = layout.street else { return true };
        let is_bare = !line.is_type(name.start) && !layout.is_address() && !roads::is_road(&street.name);
        // `via tranquillo cremona` is not half a name and a town.
        let town_may_be_name = layout.town.is_some()
            && !layout.is_town_apart
            && (street.lacks_surname || street.trust < Trust::Whole);
        // `via roma 12 davanti alla stazione di monza` may not be in the card's comune.
        let hides_town = |(kind, note): &(Note, Span)| {
            let is_town = |start: usize| towns.is_other_known_comune(Span::new(start, note.end));
            let may_begin_town = |start: &usize| !line.is_type(start - 1) && !line.is(start - 1, &BELL);
            *kind != Note::Detail
                && note.places().filter(|start| *start > 0).filter(may_begin_town).any(is_town)
        };
        layout.has_unplaced()
            || is_bare
                && (name != line.all() && layout.town.is_none_or(|_| !layout.is_town_apart)
                    || self.context.expect == Expect::Place && layout.town.is_none())
            || town_may_be_name
            || layout.town.is_none() && layout.notes.iter().any(hides_town)
    }
}
