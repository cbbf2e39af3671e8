//! Looks up the words of a line that may be a town, with its postcode and province.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::line::{Line, Span};
use super::town_choice::{self, Found, LEAST_SLIP_LETTERS};
use super::vocabulary::{COMMON_TYPES, IN_TOWN, Phrases, is_everyday_word};
use super::{Context, Expect, Trust, provinces};
use crate::geo::gazetteer::NameKind;
use crate::geo::matching::Liberty;
use crate::geo::places::{Candidate, Leniency};
use crate::geo::{self, Place};

/// Enough to fill the list and to meet any rival.
const LOOKED_AT: usize = 12;
const MAX_PROVINCE_WORDS: usize = 4;
const PROVINCE_MARKS: Phrases =
    &[&["provincia"], &["provincia", "di"], &["in", "provincia", "di"], &["prov"], &["prov", "di"]];

/// What some words may mean as a town.
pub struct Town {
    /// Best first.
    pub places: Vec<Place>,
    /// That of the first.
    pub trust: Trust,
    /// How far the words are from the first one's name.
    pub liberty: Liberty,
    /// How many of `places` have just that name.
    pub namesakes: usize,
    /// A postcode, a province or a hamlet's comune goes with the name.
    pub is_qualified: bool,
    /// The first is near or large, so that its name is unlikely to be meant as a surname.
    pub is_well_known: bool,
}

impl Town {
    pub fn is_in_play(&self, context: &Context<'_>) -> bool {
        self.places.first().is_some_and(|place| context.is_in_play(place.istat))
    }

    pub fn is_comune(&self) -> bool {
        self.places.first().is_some_and(|place| place.is_comune)
    }
}

pub struct Towns<'a> {
    line: &'a Line<'a>,
    context: &'a Context<'a>,
    looked_up: RefCell<HashMap<Span, Rc<Town>>>,
}

impl<'a> Towns<'a> {
    pub fn new(line: &'a Line<'a>, context: &'a Context<'a>) -> Self {
        Self { line, context, looked_up: RefCell::default() }
    }

    /// Whether the words are some place's whole name. It is quick.
    pub fn is_name(&self, span: Span) -> bool {
        !self.named(span).0.is_empty()
    }

    /// Whether the words are the whole name of a comune other than the card's, and unlikely to be so
    /// by chance: it is near, or large, or has several words.
    pub fn is_other_known_comune(&self, span: Span) -> bool {
        let own = self.context.place.map(|place| place.istat).or(self.context.under_fix.first().copied());
        self.context.places.named(&self.letters(span)).iter().any(|found| {
            found.place.is_comune
                && found.name_kind == Some(NameKind::Official)
                && Some(found.place.istat) != own
                && (span.len() > 1 || town_choice::is_well_known(found, self.context))
        })
    }

    pub fn read(&self, span: Span) -> Rc<Town> {
        Rc::clone(self.looked_up.borrow_mut().entry(span).or_insert_with(|| Rc::new(self.look_up(span))))
    }

    fn look_up(&self, span: Span) -> Town {
        let (context, line) = (self.context, self.line);
        let (core, postcode) = self.core(span);
        let (mut named, has_province) = self.named(span);
        let is_whole_field = span == line.all() && context.expect == Expect::Place;
        let is_settled = has_province
            || named.iter().any(|found| found.place.is_comune && context.is_in_play(found.place.istat));
        let may_have_slip =
            named.is_empty() && (context.is_lost() || self.letters(core).len() >= LEAST_SLIP_LETTERS);
        let leniency = match may_have_slip {
            _ if is_whole_field
                && !line.is(0, &COMMON_TYPES)
                && !span.places().any(|at| line.begins_with_digit(at)) =>
            {
                Leniency::Any
            }
            true => Leniency::Typos,
            false => Leniency::SpeltRight,
        };
        let mut others = match is_settled && !is_whole_field {
            true => Vec::new(),
            false => context.places.ranked(line.text(core), Some(context.near), LOOKED_AT, leniency),
        };
        others.retain(|other| named.iter().all(|found| found.place != other.place));
        if named.is_empty() {
            // Abbreviations, as in `s. donato m.se`.
            named = others.extract_if(.., |other| other.liberty == Liberty::None).collect();
        }
        let has_postcode = |found: &Candidate| {
            geo::comune(found.place.istat)
                .zip(postcode)
                .is_none_or(|(comune, code)| provinces::may_have_postcode(comune, code))
        };
        let is_contradicted = !named.iter().chain(&others).any(has_postcode);
        if !is_contradicted {
            named.retain(has_postcode);
            others.retain(has_postcode);
        }
        let first = line.word(core.start);
        let found = Found {
            is_qualified: has_province
                || postcode.is_some()
                || named.iter().any(|found| found.name_kind == Some(NameKind::Label)),
            letters: self.letters(core).len(),
            is_everyday: COMMON_TYPES.contains(&first)
                || core.len() == 1 && (is_everyday_word(first) || line.is_type(core.start)),
            named,
            others,
        };
        let (candidates, trust) = found.choose(context);
        let best = candidates.first();
        Town {
            trust: if is_contradicted { Trust::Doubtful } else { trust },
            liberty: best.map_or(Liberty::Several, |best| best.liberty),
            namesakes: found.named.len(),
            is_qualified: found.is_qualified,
            is_well_known: best.is_some_and(|best| town_choice::is_well_known(best, context)),
            places: candidates.into_iter().map(|found| found.place.clone()).collect(),
        }
    }

    /// The name and its province, without `a`, the postcode and the country. Also the postcode.
    fn core(&self, span: Span) -> (Span, Option<&'a str>) {
        let line = self.line;
        let Span { mut start, mut end } = span;
        let mut postcode = None;
        start = line.after(start, IN_TOWN).filter(|after| *after < end).unwrap_or(start);
        end -= usize::from(end > start + 1 && line.is(end - 1, &["italia", "italy"]));
        start += usize::from(end > start + 2 && line.word(start) == "cap");
        if end > start + 1 && provinces::is_postcode(line.word(start)) {
            postcode = Some(line.word(start));
            start += 1;
        } else if end > start + 1 && provinces::is_postcode(line.word(end - 1)) {
            postcode = Some(line.word(end - 1));
            end -= 1 + usize::from(end > start + 2 && line.word(end - 2) == "cap");
        }
        (Span::new(start, end), postcode)
    }

    /// The places of just that name, and whether a province follows it.
    fn named(&self, span: Span) -> (Vec<Candidate>, bool) {
        let (core, _) = self.core(span);
        // The first word of `Località Ponte` may be part of the name.
        let mut found = self.with_name(span);
        if found.is_empty() && core != span {
            found = self.with_name(core);
        }
        if !found.is_empty() {
            return (found, false);
        }
        for cut in (core.start + 1..core.end).rev().take(MAX_PROVINCE_WORDS + 2) {
            let start = self.line.after(cut, PROVINCE_MARKS).unwrap_or(cut);
            let Some(code) = provinces::named(&self.letters(Span::new(start, core.end))) else { continue };
            found = self.with_name(Span::new(core.start, cut));
            found
                .retain(|found| geo::comune(found.place.istat).is_some_and(|comune| comune.province == code));
            if !found.is_empty() {
                return (found, true);
            }
        }
        (found, false)
    }

    /// A hamlet's comune may come after it or before it.
    fn with_name(&self, span: Span) -> Vec<Candidate> {
        let mut found = self.context.places.named(&self.letters(span));
        for cut in span.places().skip(1) {
            if !found.is_empty() {
                break;
            }
            let second = self.line.after(cut, IN_TOWN).or(self.line.after(cut, &[&["di"]])).unwrap_or(cut);
            let (first, second) =
                (self.letters(Span::new(span.start, cut)), self.letters(Span::new(second, span.end)));
            found = [format!("{first}{second}"), format!("{second}{first}")]
                .iter()
                .flat_map(|label| self.context.places.named(label))
                .collect();
            found.retain(|found| found.name_kind == Some(NameKind::Label));
        }
        // Two names of one place may have the same letters.
        found.dedup_by(|a, b| a.place == b.place);
        found
    }

    fn letters(&self, span: Span) -> String {
        self.line.words(span).collect()
    }
}
