//! Finds the layouts of a line, by its form alone.

use super::layout::{Layout, Note};
use super::line::{Line, Span};
use super::vocabulary::{
    BELL, BETWEEN, COMMON_TYPES, CROSSES, DIRECTIONS, IN_TOWN, JOINS, RATHER, is_everyday_word,
    is_label_or_its_start,
};
use super::{Expect, civic, provinces, reference};
use crate::geo::streets::MONTHS;
use crate::geo::streets::words::{self, Word};

/// An ordinary address has a few dozen layouts. These bound the work on any other line.
const MAX_LAYOUTS: usize = 200;
const MAX_STEPS: usize = 1_500;
const MAX_NAME_WORDS: usize = 14;
const MAX_GUESSED_TOWN_WORDS: usize = 3;
const LEAST_GUESSED_TOWN_LETTERS: usize = 3;
const MAX_BELL_WORDS: usize = 2;
/// A number after one of these is not a house's.
const NUMBERED: [&str; 12] =
    ["km", "ss", "sp", "sr", "s s", "s p", "s r", "uscita", "lotto", "n", "numero", "autostrada"];
const ROAD_CLASSES: [&str; 3] = ["statale", "provinciale", "regionale"];

/// Each has a street and covers every word. `is_town` says whether some words are a place's whole name.
pub fn layouts(line: &Line<'_>, expect: Expect, is_town: &dyn Fn(Span) -> bool) -> Vec<Layout> {
    let mut cutter =
        Cutter { line, expect, is_town, town_ends: vec![None; line.len()], found: Vec::new(), steps: 0 };
    match expect {
        Expect::Crossing => {
            cutter.street(0, &Layout::default());
            line.after(0, CROSSES).into_iter().for_each(|start| cutter.street(start, &Layout::default()));
        }
        Expect::Place | Expect::Street => cutter.before_street(0, &Layout::default()),
    }
    cutter.found
}

/// Whether the text only adds to a street that is already known: a number, a floor, a bell, directions or a
/// crossing, with no address of its own.
pub fn is_about_the_house(text: &str) -> bool {
    let Some(line) = Line::new(text) else { return false };
    let streets = line.all().places().filter(|at| line.is(*at, &COMMON_TYPES)).count();
    if line.after(0, CROSSES).is_some() {
        return line.len() > 1 && streets < 2 && !line.all().places().skip(2).any(|at| line.is(at, &JOINS));
    }
    let after_number = civic::at(&line, 0).map_or(0, |civic| civic.value.end);
    let is_note = begins_part(&line, after_number) && !line.follows_pause(after_number)
        || after_number > 0 && line.after(after_number, RATHER).is_some();
    streets == 0 && (after_number == line.len() || is_note && line.after(after_number, BETWEEN).is_none())
}

/// Where a comma, a crossing, a note or what looks like a house number begins inside a name.
pub fn inner_part(line: &Line<'_>, name: Span) -> Option<usize> {
    let is_house = |at: usize| civic::at(line, at).is_some() && !ends_oddly(line, Span::new(name.start, at));
    let first_words = 1 + usize::from(line.is_type(name.start));
    name.places().skip(first_words).find(|at| begins_part(line, *at) || is_house(*at))
}

/// Where the words that open directions end, if they begin here: `davanti`, or `100 metri`.
fn after_directions(line: &Line<'_>, at: usize) -> Option<usize> {
    let distance = at + usize::from(line.word(at) == "a");
    line.after(at, DIRECTIONS).or_else(|| civic::is_distance(line, distance).then_some(distance + 2))
}

/// Whether a run of free words ends before this one.
fn begins_part(line: &Line<'_>, at: usize) -> bool {
    line.follows_pause(at) && !line.written(at).starts_with('(')
        || line.is(at, &BELL)
        || after_directions(line, at).is_some()
        || line.after(at, CROSSES).is_some()
        || reference::detail_end(line, at).is_some()
}

/// Whether the word after a name is more likely part of it.
fn ends_oddly(line: &Line<'_>, name: Span) -> bool {
    let (last, next) = (name.end.saturating_sub(1), name.end);
    let word = Word::new(line.words(name).last().unwrap_or_default());
    let is_roads_number =
        line.is(last, &NUMBERED) || line.is(last, &ROAD_CLASSES) && !line.is(name.start, &["via", "v"]);
    let is_year = line.is(last, &MONTHS) && line.word(next).len() == 4 && line.begins_with_digit(next);
    let is_unfinished = word.is_link() && word.number.is_none() || word.is_title() || word.text == "privata";
    next < line.len() && !line.follows_pause(next) && (is_unfinished || is_roads_number || is_year)
}

struct Cutter<'a> {
    line: &'a Line<'a>,
    expect: Expect,
    is_town: &'a dyn Fn(Span) -> bool,
    /// For each word, where the whole names of places that begin with it end.
    town_ends: Vec<Option<Vec<usize>>>,
    found: Vec<Layout>,
    steps: usize,
}

impl Cutter<'_> {
    fn is_spent(&mut self) -> bool {
        self.steps += 1;
        self.steps > MAX_STEPS || self.found.len() >= MAX_LAYOUTS
    }

    fn before_street(&mut self, at: usize, so_far: &Layout) {
        let line = self.line;
        if at >= line.len() || self.is_spent() {
            return;
        }
        self.street(at, so_far);
        if line.word(at) == "in" && line.is_type(at + 1) {
            self.street(at + 1, so_far);
        }
        if let Some(start) = line.after(at, BETWEEN) {
            self.street(start, &Layout { awaits_crossing: true, ..so_far.clone() });
        }
        if let Some(end) = reference::detail_end(line, at) {
            return self.before_street(end, &so_far.with_note(Note::Detail, Span::new(at, end)));
        }
        if let Some(civic) = civic::at(line, at).filter(|_| so_far.civic.is_none()) {
            let end = civic.value.end;
            let start = end + usize::from(line.word(end) == "di");
            if line.is_type(start) || line.follows_pause(start) || civic.is_marked {
                return self.street(start, &Layout { civic: Some(civic), ..so_far.clone() });
            }
            // With no type after it, only a street list can confirm that the number is a house's.
            for (name, _) in self.names_from(start) {
                let layout =
                    Layout { street: Some(name), civic: Some(civic), is_odd: true, ..so_far.clone() };
                self.after_street(name.end, &layout);
            }
        }
        if so_far.town.is_some() || so_far.has_unplaced() || line.is(at, &COMMON_TYPES) {
            return;
        }
        let begins_street = |at: usize| {
            line.is_type(at)
                || line.follows_pause(at)
                || line.is(at, &["in", "tra", "incrocio"]) && (line.is_type(at + 1) || line.is_type(at + 2))
                || civic::at(line, at).is_some_and(|civic| line.is_type(civic.value.end))
        };
        let mut ends = self.town_ends(at);
        // `Borgo` and `Ponte` are types too, so the first word that may begin a street need not.
        let unknown: Vec<usize> = (at + 1..line.len()).filter(|end| begins_street(*end)).take(2).collect();
        if !ends.iter().any(|end| begins_street(*end)) && !line.is_type(at) {
            ends.extend(&unknown);
        }
        for end in ends {
            let town = Some(Span::new(at, end));
            self.before_street(end, &Layout { town, is_town_apart: begins_street(end), ..so_far.clone() });
        }
        for end in unknown.into_iter().filter(|end| line.is_type(*end)) {
            self.street(end, &so_far.with_note(Note::Unplaced, Span::new(at, end)));
        }
    }

    fn street(&mut self, start: usize, so_far: &Layout) {
        for (name, is_odd) in self.names_from(start) {
            self.after_street(name.end, &Layout { street: Some(name), is_odd, ..so_far.clone() });
        }
    }

    /// Each run of words that may be a street's name, shortest first, and whether it ends oddly.
    fn names_from(&self, start: usize) -> Vec<(Span, bool)> {
        let line = self.line;
        let is_only_type = line.is_type(start) && words::words(line.written(start)).len() == 1;
        let is_name = |name: &Span| {
            let is_type = is_only_type && name.len() == 1 && name.end < line.len();
            !is_type && !name.places().all(|at| line.begins_with_digit(at))
        };
        let names = (start + 1..=line.len()).take(MAX_NAME_WORDS).map(|end| Span::new(start, end));
        names.filter(is_name).map(|name| (name, ends_oddly(line, name))).collect()
    }

    fn after_street(&mut self, at: usize, so_far: &Layout) {
        let line = self.line;
        if self.is_spent() {
            return;
        }
        if so_far.crossing.is_none() && self.expect != Expect::Crossing {
            let is_joined = line.is(at, &JOINS) && (so_far.awaits_crossing || line.is_type(at + 1));
            let is_second = so_far.awaits_crossing && line.is(at, &COMMON_TYPES);
            let start = line.after(at, CROSSES).or(is_joined.then_some(at + 1)).or(is_second.then_some(at));
            for (name, is_odd) in start.map(|start| self.names_from(start)).unwrap_or_default() {
                let is_odd = is_odd || so_far.is_odd;
                self.after_street(
                    name.end,
                    &Layout { crossing: Some(name), is_odd, awaits_crossing: false, ..so_far.clone() },
                );
            }
            if so_far.awaits_crossing || start.is_some_and(|start| start < line.len()) {
                return;
            }
        }
        if at == line.len() {
            return self.found.push(so_far.clone());
        }
        let follows_name = so_far.name_ends_at(at) && !line.follows_pause(at);
        let detail_end = reference::detail_end(line, at);
        // The first number is the house's, even in `via roma 15 piano`, whose floor may be still to come.
        if let Some(civic) = civic::at(line, at).filter(|civic| {
            so_far.civic.is_none() && (civic.is_marked || so_far.notes.iter().all(|(_, note)| note.end < at))
        }) {
            return self.after_street(civic.value.end, &Layout { civic: Some(civic), ..so_far.clone() });
        }
        if let Some(end) = detail_end {
            let mut next = so_far.with_note(Note::Detail, Span::new(at, end));
            // `via edvige scala 2`.
            next.is_odd |=
                follows_name && line.is(at, &["scala", "piano", "lotto"]) && line.begins_with_digit(at + 1);
            return self.after_street(end, &next);
        }
        if line.is(at, &BELL) || after_directions(line, at).is_some() {
            return self.note(at, so_far);
        }
        self.town_or_unplaced(at, so_far, follows_name);
    }

    /// It runs to the next comma or detail, or stops before a town.
    fn note(&mut self, at: usize, so_far: &Layout) {
        let line = self.line;
        let kind = if line.is(at, &BELL) { Note::Bell } else { Note::Directions };
        let first_word = after_directions(line, at).unwrap_or(at + 1);
        let last_end = (first_word + 1..line.len()).find(|end| begins_part(line, *end)).unwrap_or(line.len());
        self.after_street(last_end, &so_far.with_note(kind, Span::new(at, last_end)));
        for end in (first_word + 1..last_end).filter(|_| so_far.town.is_none()) {
            if self.town_ends(end).contains(&line.len()) {
                let town = Some(Span::new(end, line.len()));
                self.found.push(Layout {
                    town,
                    is_town_apart: true,
                    ..so_far.with_note(kind, Span::new(at, end))
                });
            }
        }
    }

    fn town_or_unplaced(&mut self, at: usize, so_far: &Layout, follows_name: bool) {
        let line = self.line;
        let run_end = (at + 1..line.len()).find(|end| begins_part(line, *end)).unwrap_or(line.len());
        // Scala and Posta are comuni, but after a street they are seldom meant so.
        let is_common_word =
            at + 1 == line.len() && (is_label_or_its_start(line.word(at)) || is_everyday_word(line.word(at)));
        let corrects = line.after(at, RATHER).is_some();
        if so_far.town.is_none() && self.expect != Expect::Crossing && !is_common_word && !corrects {
            let is_town_apart = !follows_name
                || line.begins_with_digit(at - 1)
                || provinces::is_postcode(line.word(at))
                || line.after(at, IN_TOWN).is_some_and(|after| after > at + 1);
            let mut ends = self.town_ends(at);
            ends.retain(|end| *end >= run_end || civic::at(line, *end).is_some() || !follows_name);
            if !ends.iter().any(|end| *end >= run_end)
                && line.text(Span::new(at, run_end)).len() >= LEAST_GUESSED_TOWN_LETTERS
            {
                // A name with a slip, and perhaps its province after a comma.
                ends.extend(
                    [run_end].into_iter().filter(|_| is_town_apart || run_end - at <= MAX_GUESSED_TOWN_WORDS),
                );
                ends.extend(
                    [line.len()]
                        .into_iter()
                        .filter(|end| is_town_apart && (run_end + 1..=run_end + 2).contains(end)),
                );
            }
            for end in ends {
                let town = Some(Span::new(at, end));
                self.after_street(end, &Layout { town, is_town_apart, ..so_far.clone() });
            }
        }
        let has_type = so_far.street.is_some_and(|street| line.is_type(street.start));
        if follows_name && !has_type {
            return;
        }
        let run = Span::new(at, run_end);
        let is_name = run.len() <= MAX_BELL_WORDS && !run.places().any(|at| line.begins_with_digit(at));
        let kind = if is_name && so_far.note_ending_at(at) == Some(Note::Detail) {
            Note::Bell
        } else {
            Note::Unplaced
        };
        self.after_street(run_end, &so_far.with_note(kind, run));
        // `via roma 12 bar sport monza`.
        for start in run.places().skip(1).filter(|_| so_far.town.is_none() && !follows_name) {
            if self.town_ends(start).contains(&line.len()) {
                let town = Some(Span::new(start, line.len()));
                self.found.push(Layout {
                    town,
                    is_town_apart: true,
                    ..so_far.with_note(kind, Span::new(at, start))
                });
            }
        }
    }

    /// The longest first.
    fn town_ends(&mut self, start: usize) -> Vec<usize> {
        let (last, is_town) = (self.line.len().min(start + MAX_NAME_WORDS), self.is_town);
        let find = || (start + 1..=last).rev().filter(|end| is_town(Span::new(start, *end))).collect();
        let known = self.town_ends.get_mut(start).filter(|_| self.expect != Expect::Crossing);
        known.map(|known| known.get_or_insert_with(find).clone()).unwrap_or_default()
    }
}
