//! Looks one layout up in the places and the street lists, and makes rows of what it may mean.

use std::collections::HashMap;
use std::rc::Rc;

use super::candidate_town::CandidateTown;
use super::layout::{Layout, Note};
use super::line::{Line, Span};
use super::street::{self, Choice};
use super::town::Towns;
use super::vocabulary::{BELL, COMMON_TYPES};
use super::{Context, Expect, Reading, Trust, cutter, roads};
use crate::geo::Istat;
use crate::geo::streets::words::words;

/// Costs, on the scale of a street's: a slip is 16.
const HOUSE_NUMBER: u32 = 2;
const NOTE: u32 = 3;
const ODD_CUT: u32 = 9;
const UNPLACED: u32 = 34;
/// A street outside the card's comune: the very name is a rival to a look-alike at home.
const ELSEWHERE_WHOLE: u32 = 4;
const ELSEWHERE_LOOSE: u32 = 20;
/// A name left as typed, by what the comune's list could have said of it.
const NO_LIST: u32 = 10;
const NOT_IN_PARTIAL_LIST: u32 = 30;
const NOT_IN_LIST: u32 = 50;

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
    /// Its street was typed in whole words, with no slip.
    pub is_whole: bool,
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
        let (Some(name), context) = (layout.street, self.context) else { return Vec::new() };
        if let Some(span) = layout.town {
            let towns = CandidateTown::named(self.line, layout, &self.towns.read(span), context);
            return towns.iter().flat_map(|town| self.rows_in(layout, name, town)).collect();
        }
        let mut rows = self.rows_in(layout, name, &CandidateTown::on_card(context));
        let (has_place, is_at_home) = (context.place.is_some(), rows.first().is_some_and(|row| row.is_whole));
        if is_at_home || has_place && context.expect == Expect::Crossing {
            return rows;
        }
        for comune in CandidateTown::under_fix(context) {
            let mut found = self.rows_in(layout, name, &comune);
            for row in found.iter_mut().filter(|_| has_place) {
                row.cost += if row.is_whole { ELSEWHERE_WHOLE } else { ELSEWHERE_LOOSE };
            }
            rows.extend(found);
        }
        rows
    }

    fn rows_in(&mut self, layout: &Layout, name: Span, at: &CandidateTown) -> Vec<Row> {
        let mut streets = self.choices(at, name, layout.is_address()).to_vec();
        streets.truncate(MAX_STREETS);
        let is_clean = |span: Span| cutter::inner_part(self.line, span).is_none();
        // A street that no list has is worth a row only for the sake of its town.
        if at.is_worth_a_row && !layout.is_odd && is_clean(name) {
            self.add_as_typed(&mut streets, layout, name, at);
        }
        let mut crossings = vec![None];
        if let Some(span) = layout.crossing {
            let is_clean = is_clean(span);
            let mut found: Vec<Choice> =
                self.choices(at, span, true).iter().take(MAX_STREETS).cloned().collect();
            if is_clean {
                self.add_as_typed(&mut found, layout, span, at);
            }
            crossings = found.into_iter().map(Some).collect();
        }
        let pairs =
            (0..streets.len()).map(|rank| (rank, 0)).chain((1..crossings.len()).map(|rank| (0, rank)));
        let row = |(street, crossing): (usize, usize)| {
            let row = self.row(layout, at, streets.get(street)?, crossings.get(crossing)?.as_ref());
            Some(Row { is_runner_up: street + crossing > 0, ..row })
        };
        pairs.filter_map(row).collect()
    }

    fn choices(&mut self, at: &CandidateTown, name: Span, is_address: bool) -> Rc<[Choice]> {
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
    fn runs_past_a_street(&mut self, at: &CandidateTown, name: Span) -> bool {
        let end = cutter::inner_part(self.line, name).filter(|end| end + 1 < name.end);
        end.is_some_and(|end| {
            let found = self.choices(at, Span::new(name.start, end), true);
            found.first().is_some_and(|first| first.dropped.is_none() && !first.lacks_surname)
        })
    }

    /// Adds the name as it was typed, unless the list has it.
    fn add_as_typed(&self, found: &mut Vec<Choice>, layout: &Layout, name: Span, at: &CandidateTown) {
        if found.iter().any(|choice| choice.is_whole) {
            return;
        }
        let line = self.line;
        let cost = match &at.list {
            None => NO_LIST,
            Some(list) if list.is_complete() => NOT_IN_LIST,
            Some(_) => NOT_IN_PARTIAL_LIST,
        };
        let is_street = line.is_type(name.start) && name.len() > 1
            || layout.is_address() && !street::is_everyday_speech(line.text(name));
        let is_sure = cost != NOT_IN_LIST && is_street && layout.is_town_apart;
        found.push(Choice {
            cost: cost + if is_sure || cost == NOT_IN_LIST { 0 } else { UNPLACED } + name.len() as u32,
            trust: if is_sure { Trust::Whole } else { Trust::Doubtful },
            ..Choice::certain(line.text(name).to_owned())
        });
        found.sort_by_key(|choice| choice.cost);
    }

    fn row(&self, layout: &Layout, at: &CandidateTown, street: &Choice, crossing: Option<&Choice>) -> Row {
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
        let has_type = layout.street.is_some_and(|name| line.is(name.start, &COMMON_TYPES));
        if !(street.is_whole || has_type && street.trust == Trust::Sure) {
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
        Row { reading, comune: at.istat, cost, trust, is_runner_up: false, is_whole: street.is_whole }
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
        // A name with no type and no number may be anything, unless it fills Via or its town is set apart.
        let is_too_bare = is_bare
            && match layout.town {
                Some(_) => !layout.is_town_apart,
                None => name != line.all() || self.context.expect == Expect::Place,
            };
        let has_hidden_town = layout.town.is_none() && layout.notes.iter().any(hides_town);
        // In `viale papa giovanni 23`, the number may be the end of the name.
        let last_number = |name: &str| words(name).last().and_then(|word| word.number);
        let number_may_be_name =
            layout.civic.filter(|civic| civic.value.start == name.end).is_some_and(|civic| {
                let own = last_number(&street.name).filter(|_| last_number(line.text(name)).is_none());
                own.is_some_and(|own| line.text(civic.value) == own.to_string())
            });
        layout.has_unplaced() || is_too_bare || town_may_be_name || has_hidden_town || number_may_be_name
    }
}
