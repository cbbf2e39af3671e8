//! The streets of one comune, found by name the way callers say them.

mod fit;
mod house;
mod index;
mod localities;
mod numerals;
mod rank;
#[cfg(test)]
mod tests;
pub(super) mod words;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::base::text;
pub(super) use fit::{Fit, Liberty};
pub use house::{House, Number, split_number};
pub(super) use house::{MONTHS, ONE_BUILDING_M, is_unnumbered};
use index::Index;
pub use words::key;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Street {
    /// As the register writes it, type included.
    pub name: String,
    /// The località that the register gives, between commas if there are several.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub locality: String,
    /// In German, French, Slovene or Ladin.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_names: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub numbers: Vec<Number>,
    /// Which località each of `numbers` is in, in their order. Empty if `locality` says all that is known.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub number_localities: Vec<LocalityRun>,
}

/// Numbers that follow each other in a street's list and are in one località.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LocalityRun {
    /// Empty if it is not known.
    locality: String,
    count: usize,
}

impl Street {
    fn names(&self) -> impl Iterator<Item = &String> {
        std::iter::once(&self.name).chain(&self.other_names)
    }
}

/// Streets gathered from several rows or files. Those with one name become one street.
#[derive(Default)]
pub struct Register(BTreeMap<String, Street>);

impl Register {
    pub fn add(&mut self, street: Street) {
        const MAX_LOCALITY_BYTES: usize = 400;
        const MAX_OTHER_NAMES: usize = 4;
        let known = self.0.entry(text::fold(&street.name)).or_default();
        for run in street.runs() {
            match known.number_localities.last_mut() {
                Some(last) if last.locality == run.locality => last.count += run.count,
                _ => known.number_localities.push(run),
            }
        }
        if known.name.is_empty() {
            known.name = street.name;
        }
        for place in street.locality.split_terminator(", ") {
            if known.locality.len() < MAX_LOCALITY_BYTES
                && !known.locality.split(", ").any(|old| old == place)
            {
                known.locality += if known.locality.is_empty() { "" } else { ", " };
                known.locality += place;
            }
        }
        for name in street.other_names {
            if known.other_names.len() < MAX_OTHER_NAMES && !known.names().any(|old| *old == name) {
                known.other_names.push(name);
            }
        }
        known.numbers.extend(street.numbers);
    }

    pub fn street_count(&self) -> usize {
        self.0.len()
    }

    /// In order of name.
    pub fn into_streets(self) -> Vec<Street> {
        let without_needless_runs = |mut street: Street| {
            if matches!(street.number_localities.as_slice(), [only] if only.locality == street.locality) {
                street.number_localities = Vec::new();
            }
            street
        };
        self.0.into_values().map(without_needless_runs).collect()
    }
}

pub struct StreetList {
    streets: Vec<Street>,
    is_complete: bool,
    index: Index,
    /// Streets by the canonical letters of a name, with its type and without.
    typed: Spellings,
    bare: Spellings,
}

/// Letters and the street that they spell, in order. A map would take three times the memory.
struct Spellings(Vec<(Box<str>, usize)>);

impl Spellings {
    fn new(mut all: Vec<(Box<str>, usize)>) -> Self {
        all.sort_unstable();
        all.dedup();
        all.shrink_to_fit();
        Self(all)
    }

    fn streets(&self, letters: &str) -> Option<Vec<usize>> {
        let from_here = self.0.iter().skip(self.0.partition_point(|(known, _)| **known < *letters));
        let found: Vec<_> =
            from_here.take_while(|(known, _)| **known == *letters).map(|(_, at)| *at).collect();
        (!found.is_empty()).then_some(found)
    }
}

impl StreetList {
    /// All the streets of a comune.
    pub fn complete(streets: impl IntoIterator<Item = Street>) -> Self {
        let mut register = Register::default();
        streets.into_iter().for_each(|street| register.add(street));
        let streets = register.into_streets();
        let (mut typed, mut bare, mut names) = (Vec::new(), Vec::new(), Vec::new());
        for (at, street) in streets.iter().enumerate() {
            for words in street.names().map(|name| words::words(name)) {
                typed.push((words::typed_letters(&words).into(), at));
                // STRADA COMUNALE ALTA is also "comunale alta" and "alta".
                for skipped in 1..=words::type_length(&words) {
                    bare.push((words::letters(words.get(skipped..).unwrap_or_default()).into(), at));
                }
                names.push((at, words));
            }
        }
        let (typed, bare) = (Spellings::new(typed), Spellings::new(bare));
        Self { index: Index::new(&names), streets, is_complete: true, typed, bare }
    }

    /// Some streets of a comune: enough to offer completions, but not to call another name wrong.
    pub fn partial(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let streets = names.into_iter().map(|name| Street { name: name.into(), ..Street::default() });
        Self { is_complete: false, ..Self::complete(streets) }
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Best first. The last word may be unfinished, and a house number may follow.
    pub fn search(&self, text: &str, limit: usize) -> Vec<&Street> {
        let spelt = self.spelt_out(text);
        let others = rank::search(&self.index, text, limit).into_iter().filter(|at| Some(*at) != spelt);
        spelt.into_iter().chain(others).take(limit).filter_map(|at| self.streets.get(at)).collect()
    }

    /// The streets that a name may mean, and how well. Best first.
    pub(super) fn fits(&self, name: &str, limit: usize) -> Vec<(&Street, Fit)> {
        let found = rank::fits(&self.index, name, limit).into_iter();
        found.filter_map(|(at, fit)| Some((self.streets.get(at)?, fit))).collect()
    }

    /// Like [`Self::exact`], but the type may not be left out.
    pub(super) fn exact_with_type(&self, text: &str) -> Option<&Street> {
        self.typed.streets(&words::typed_letters(&words::words(text))).and_then(|_| self.exact(text))
    }

    /// The one street that the text spells out, but for case, accents, abbreviations and numerals.
    /// The type may be left out if no other street has that name.
    pub fn exact(&self, text: &str) -> Option<&Street> {
        self.streets.get(self.spelt_out(text)?)
    }

    fn spelt_out(&self, text: &str) -> Option<usize> {
        let words = words::words(text);
        if words.is_empty() {
            return None;
        }
        let namesakes = self
            .typed
            .streets(&words::typed_letters(&words))
            .or_else(|| self.bare.streets(&words::letters(&words)))?;
        if let [only] = namesakes.as_slice() {
            return Some(*only);
        }
        let folded = text::fold(text);
        let is_literal =
            |at: &usize| self.streets.get(*at).is_some_and(|street| text::fold(&street.name) == folded);
        namesakes.iter().copied().find(is_literal)
    }
}
