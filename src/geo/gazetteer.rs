//! A list of places with all their names, ready to be matched.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use super::matching::{Fit, Liberty, Query};
use super::sieve::{Sieve, Spelling};
use super::{Comune, ImportedPlace, Istat, Place, Point};
use crate::base::text;

/// Added to a loose fit, so that part of a lesser name does not crowd out part of a real one.
const PART_OF_ALIAS: u32 = 22;
const PART_OF_LABEL: u32 = 10;
const PART_WITH_PROVINCE: u32 = 7;
/// A name that really ends in a province's comes before one that is only followed by it.
const PROVINCE_APART: u32 = 1;
/// Namesakes in one comune that are closer than this are one place.
const SAME_LOCALITY_M: f64 = 3_000.0;
const SAME_LANDMARK_M: f64 = 50.0;

pub struct Entry {
    pub name: Cow<'static, str>,
    pub comune: &'static Comune,
    pub point: Point,
    pub population: u32,
    pub is_comune: bool,
    pub is_landmark: bool,
    pub is_imported: bool,
}

impl Entry {
    pub fn place(&self) -> Place {
        let Self { point, is_comune, is_landmark, .. } = *self;
        Place { name: self.name.to_string(), istat: self.comune.istat, point, is_comune, is_landmark }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum NameKind {
    Official,
    Alias,
    /// A località's name followed by its comune's.
    Label,
}

struct Name {
    spelling: Spelling,
    letters: Range<u32>,
    entry: u32,
    kind: NameKind,
}

#[derive(Default)]
pub struct Gazetteer {
    entries: Vec<Entry>,
    /// Those of one entry are together.
    names: Vec<Name>,
    letters: Vec<u8>,
    sieve: Sieve,
    /// The hash of each name's letters and its place in `names`, in order.
    by_hash: Vec<(u32, u32)>,
}

impl Gazetteer {
    pub fn built_in() -> Self {
        let mut all = Self::default();
        for comune in super::comuni() {
            let Comune { name, point, population, .. } = *comune;
            all.add(
                Entry {
                    name: name.into(),
                    comune,
                    point,
                    population,
                    is_comune: true,
                    is_landmark: false,
                    is_imported: false,
                },
                comune.official_names,
                comune.aliases,
            );
        }
        let table = include_str!("../../data/geography/localita.tsv").strip_prefix("nue112-localita 1\n");
        for (entry, aliases) in table.unwrap_or_default().lines().filter_map(localita) {
            all.add(entry, "", aliases);
        }
        all.by_hash.sort_unstable();
        all
    }

    /// The imported places that `known` does not have already.
    pub fn beyond(known: &Self, places: Vec<ImportedPlace>) -> Self {
        let mut seen: HashMap<_, Vec<Point>> = HashMap::new();
        for entry in &known.entries {
            seen.entry((entry.comune.istat, text::fold(&entry.name), false)).or_default().push(entry.point);
        }
        let mut all = Self::default();
        for ImportedPlace { place, alias, population } in places {
            let Some(comune) = super::comune(place.istat) else { continue };
            let (name, point, is_landmark) = (text::fold(&place.name), place.point, place.is_landmark);
            let is_the_town = name == text::fold(comune.name);
            let namesakes = seen.entry((comune.istat, name, is_landmark)).or_default();
            let apart = if is_landmark { SAME_LANDMARK_M } else { SAME_LOCALITY_M };
            if !is_the_town && namesakes.iter().all(|other| other.distance_m(point) > apart) {
                namesakes.push(point);
                let population = population.min(comune.population);
                all.add(
                    Entry {
                        name: place.name.into(),
                        comune,
                        point,
                        population,
                        is_comune: false,
                        is_landmark,
                        is_imported: true,
                    },
                    "",
                    &alias,
                );
            }
        }
        all.by_hash.sort_unstable();
        all
    }

    fn add(&mut self, entry: Entry, official_names: &str, aliases: &str) {
        self.add_name(&[&entry.name], NameKind::Official);
        official_names.split_terminator('|').for_each(|name| self.add_name(&[name], NameKind::Official));
        aliases.split_terminator('|').for_each(|name| self.add_name(&[name], NameKind::Alias));
        if !entry.is_comune {
            self.add_name(&[&entry.name, entry.comune.name], NameKind::Label);
        }
        self.entries.push(entry);
    }

    fn add_name(&mut self, parts: &[&str], kind: NameKind) {
        let start = self.letters.len() as u32;
        let spelling = Spelling::write(parts, &mut self.letters);
        let letters = start..self.letters.len() as u32;
        self.sieve.push(&spelling);
        self.by_hash.push((hash(self.letters_in(&letters)), self.names.len() as u32));
        self.names.push(Name { spelling, letters, entry: self.entries.len() as u32, kind });
    }

    fn letters_in(&self, range: &Range<u32>) -> &[u8] {
        self.letters.get(range.start as usize..range.end as usize).unwrap_or_default()
    }

    /// The places that have a name of just these folded letters.
    pub fn named<'a>(&'a self, letters: &'a str) -> impl Iterator<Item = (&'a Entry, NameKind)> {
        let wanted = hash(letters.as_bytes());
        let from_here = self.by_hash.iter().skip(self.by_hash.partition_point(|(hash, _)| *hash < wanted));
        from_here
            .take_while(move |(hash, _)| *hash == wanted)
            .filter_map(|(_, at)| self.names.get(*at as usize))
            .filter(|name| self.letters_in(&name.letters) == letters.as_bytes())
            .filter_map(|name| Some((self.entries.get(name.entry as usize)?, name.kind)))
    }

    /// Every place that the text may mean, once, with the best fit among its names.
    pub fn matches(&self, query: &Query, forgive_typo: bool) -> Vec<(&Entry, Fit)> {
        let narrowed = query.without_province();
        let mut found: Vec<(&Entry, Fit)> = Vec::new();
        let rest = narrowed.as_ref().map(|(rest, _)| rest);
        let passed =
            self.sieve.pass(std::iter::once(query).chain(rest).map(|query| &query.wanted), forgive_typo);
        for name in passed.filter_map(|at| self.names.get(at)) {
            let Some(entry) = self.entries.get(name.entry as usize) else { continue };
            let in_province = narrowed
                .as_ref()
                .filter(|(_, province)| entry.comune.province == *province)
                .and_then(|(rest, _)| self.fit(rest, name, forgive_typo))
                .map(|fit| if_loose(Fit { cost: fit.cost + PROVINCE_APART, ..fit }, PART_WITH_PROVINCE));
            let fit = match (self.fit(query, name, forgive_typo), in_province) {
                (Some(a), Some(b)) => a.min(b),
                (Some(fit), None) | (None, Some(fit)) => fit,
                (None, None) => continue,
            };
            match found.last_mut() {
                Some((last, best)) if std::ptr::eq(*last, entry) => *best = fit.min(*best),
                _ => found.push((entry, fit)),
            }
        }
        found
    }

    fn fit(&self, query: &Query, name: &Name, forgive_typo: bool) -> Option<Fit> {
        let letters = self.letters_in(&name.letters);
        let extra = match name.kind {
            NameKind::Official => 0,
            NameKind::Alias => PART_OF_ALIAS,
            NameKind::Label if query.has_several_words() => PART_OF_LABEL,
            NameKind::Label => return None,
        };
        let fit = query.fit(&name.spelling, letters, forgive_typo && name.kind != NameKind::Label)?;
        let is_part_of_alias = fit.loose && name.kind == NameKind::Alias;
        Some(if_loose(
            Fit { liberty: if is_part_of_alias { Liberty::Several } else { fit.liberty }, ..fit },
            extra,
        ))
    }
}

fn hash(letters: &[u8]) -> u32 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(letters) as u32
}

fn if_loose(fit: Fit, extra: u32) -> Fit {
    Fit { cost: fit.cost + if fit.loose { extra } else { 0 }, ..fit }
}

/// A row of `localita.tsv`, and its aliases.
fn localita(line: &'static str) -> Option<(Entry, &'static str)> {
    let mut fields = line.split('\t');
    let entry = Entry {
        comune: super::comune(Istat::parse(fields.next()?)?)?,
        name: fields.next()?.into(),
        population: fields.next()?.parse().ok()?,
        point: Point::new(fields.next()?.parse().ok()?, fields.next()?.parse().ok()?)?,
        is_comune: false,
        is_landmark: false,
        is_imported: false,
    };
    Some((entry, fields.next()?))
}
