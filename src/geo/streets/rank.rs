//! Puts first the street that takes the fewest liberties with what was typed.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::fit::{Fit, Pairing, Spacing};
use super::house::split_number;
use super::index::{Index, Meanings, NO_MATCH, Name, TYPO};
use super::words::{self, Word};

/// Costs on the scale of those in `index`.
const OUT_OF_ORDER: u32 = 2;
const SPACED_OTHERWISE: u32 = 4;
const TYPE_NOT_FIRST: u32 = 6;
const LINK_ADDED: u32 = 7;
const HOUSE_NUMBER: u32 = 10;
const WRONG_TYPE: u32 = 13;
const INITIAL_ADDED: u32 = 13;
const WORD_ADDED: u32 = 36;
/// Each reading of a text costs a search, so their number is bounded.
const MAX_RESPACINGS: usize = 8;

/// A word is overlooked only on the strength of another that is this long and spelt right.
const LEAST_STRONG_LETTERS: usize = 4;
/// A word that more names than this have, as `via` in a city, picks none of them out.
const MAX_NAMES_A_WORD: usize = 600;

/// A street has five names at most, and each may fit every reading.
const MAX_FITS_A_STREET: usize = 5 * (2 + MAX_RESPACINGS);

/// For each part of a name, which typed word took it.
type Takers = [Option<u8>; words::MAX_WORDS];

struct Typed {
    at: usize,
    length: usize,
    meanings: Rc<Meanings>,
    /// What it costs if a name lacks it.
    unmatched: Option<u32>,
}

/// The meanings of the words met so far, since the readings of one text share most of theirs.
struct Glossary<'a> {
    index: &'a Index,
    /// By the word, and whether it is the first and the last.
    known: HashMap<(String, bool, bool), Rc<Meanings>>,
}

impl<'a> Glossary<'a> {
    fn new(index: &'a Index) -> Self {
        Self { index, known: HashMap::new() }
    }

    fn meanings(&mut self, word: &Word, is_first: bool, is_last: bool) -> Rc<Meanings> {
        let known = self.known.entry((word.text.clone(), is_first, is_last));
        Rc::clone(known.or_insert_with(|| Rc::new(self.index.meanings(word, is_first, is_last))))
    }
}

/// Streets, best first.
pub fn search(index: &Index, text: &str, limit: usize) -> Vec<usize> {
    let (mut words, glossary) = (words::words(text), &mut Glossary::new(index));
    let mut found = matches(glossary, &words, 0);
    let mut extra = 0;
    if let Some((street, _)) = split_number(text) {
        (words, extra) = (words::words(street), HOUSE_NUMBER);
        found.extend(matches(glossary, &words, extra));
    }
    if found.iter().all(|(cost, _)| *cost >= extra + u32::from(TYPO)) {
        for reading in respacings(index, &words).iter().take(MAX_RESPACINGS) {
            found.extend(matches(glossary, reading, extra + SPACED_OTHERWISE));
        }
    }
    let kept = limit.saturating_mul(MAX_FITS_A_STREET);
    if kept < found.len() {
        found.select_nth_unstable(kept);
        found.truncate(kept);
    }
    found.sort_unstable();
    let mut seen = HashSet::new();
    found.into_iter().map(|(_, street)| street).filter(|street| seen.insert(*street)).take(limit).collect()
}

/// The best streets for a text that is all name, each with the liberties that it takes. Best first.
pub fn fits(index: &Index, text: &str, limit: usize) -> Vec<(usize, Fit)> {
    let (words, glossary) = (words::words(text), &mut Glossary::new(index));
    let mut found = best_fits(glossary, &words, Spacing::AsTyped, limit);
    if found.iter().all(|(_, fit)| fit.cost >= u32::from(TYPO)) {
        for reading in respacings(index, &words).iter().take(MAX_RESPACINGS) {
            found.extend(best_fits(glossary, reading, Spacing::Changed, limit));
        }
        for reading in slips_at_a_space(index, &words).iter().take(MAX_RESPACINGS) {
            found.extend(best_fits(glossary, reading, Spacing::Mended, limit));
        }
    }
    found.sort_by_key(|(street, fit)| (fit.cost, *street));
    let mut seen = HashSet::new();
    found.retain(|(street, _)| seen.insert(*street));
    found.truncate(limit);
    found
}

fn best_fits(
    glossary: &mut Glossary<'_>,
    words: &[Word],
    spacing: Spacing,
    limit: usize,
) -> Vec<(usize, Fit)> {
    let extra = match spacing {
        Spacing::AsTyped => 0,
        Spacing::Changed => SPACED_OTHERWISE,
        Spacing::Mended => u32::from(TYPO),
    };
    let (index, typed) = (glossary.index, read(glossary, words));
    let mut found: Vec<_> = candidates(index, &typed, MAX_NAMES_A_WORD)
        .into_iter()
        .filter_map(|name| Some((cost(name, &typed)?, name)))
        .collect();
    if limit < found.len() {
        found.select_nth_unstable_by_key(limit, |((cost, _), name)| (*cost, name.street));
        found.truncate(limit);
    }
    let describe = |((cost, takers), name): ((u32, Takers), &Name)| {
        let pair = |(at, word): (usize, _)| {
            let part = takers.iter().position(|taker| taker.map(usize::from) == Some(at));
            let meanings = typed.iter().find(|typed| typed.at == at).map(|typed| &typed.meanings);
            let part = part.and_then(|part| name.parts.get(part)).zip(meanings);
            Pairing { word, part: part.map(|(part, meanings)| (*part, meanings.cost(part.term))) }
        };
        let pairings: Vec<_> = words.iter().enumerate().map(pair).collect();
        (name.street, Fit::new(index, name, &pairings, words::type_length(words), spacing, extra + cost))
    };
    found.into_iter().map(describe).collect()
}

/// The text with two words joined (monte napoleone) or one split (degasperi) into known ones.
fn respacings(index: &Index, words: &[Word]) -> Vec<Vec<Word>> {
    let mut readings = Vec::new();
    let mut replace = |at, count, parts: &[&str]| readings.extend(replaced(index, words, at, count, parts));
    for (at, word) in words.iter().enumerate() {
        if let Some(next) = words.get(at + 1) {
            replace(at, 2, &[&format!("{}{}", word.text, next.text)]);
        }
        for (head, tail) in
            (1..word.text.len().saturating_sub(2)).filter_map(|cut| word.text.split_at_checked(cut))
        {
            replace(at, 1, &[head, tail]);
        }
    }
    readings
}

/// The text with a letter that was typed for a space (viawgramsci), or swapped with one (viap iave), put right.
fn slips_at_a_space(index: &Index, words: &[Word]) -> Vec<Vec<Word>> {
    let mut readings = Vec::new();
    for (at, word) in words.iter().enumerate().filter(|(_, word)| index.find(&word.text).is_none()) {
        let halves = |cut: usize| Some([word.text.get(..cut)?, word.text.get(cut + 1..)?]);
        let cuts = (2..word.text.len().saturating_sub(2)).filter_map(halves);
        readings.extend(cuts.filter_map(|parts| replaced(index, words, at, 1, &parts)));
    }
    for (at, (word, next)) in words.iter().zip(words.iter().skip(1)).enumerate() {
        let joined = format!("{}{}", word.text, next.text);
        let cuts = [word.text.len().saturating_sub(1), word.text.len() + 1].into_iter();
        let cuts = cuts.filter_map(|cut| joined.split_at_checked(cut));
        readings.extend(cuts.filter_map(|parts| replaced(index, words, at, 2, &<[&str; 2]>::from(parts))));
    }
    readings
}

/// The words with `count` of them from `at` replaced, if the list knows all that replace them.
fn replaced(index: &Index, words: &[Word], at: usize, count: usize, parts: &[&str]) -> Option<Vec<Word>> {
    parts.iter().all(|part| index.find(part).is_some()).then(|| {
        let before = words.iter().take(at).cloned().chain(parts.iter().map(|part| Word::new(part)));
        before.chain(words.iter().skip(at + count).cloned()).collect()
    })
}

/// The cost and the street of every name that the words fit.
fn matches(glossary: &mut Glossary<'_>, words: &[Word], extra: u32) -> Vec<(u32, usize)> {
    let (index, typed) = (glossary.index, read(glossary, words));
    candidates(index, &typed, usize::MAX)
        .into_iter()
        .filter_map(|name| Some((extra + cost(name, &typed)?.0, name.street)))
        .collect()
}

/// The longest first, so that an initial does not take the surname. Empty if no name has the last word.
fn read(glossary: &mut Glossary<'_>, words: &[Word]) -> Vec<Typed> {
    let read = |(at, word): (usize, &Word)| {
        let is_last = at + 1 == words.len();
        let unmatched = match word.text.len() {
            _ if is_last => None,
            _ if at < words::type_length(words) => Some(WRONG_TYPE),
            1 => Some(INITIAL_ADDED),
            _ if word.is_link() => Some(LINK_ADDED),
            _ => Some(WORD_ADDED),
        };
        Typed { at, length: word.text.len(), meanings: glossary.meanings(word, at == 0, is_last), unmatched }
    };
    let mut backwards = words.iter().enumerate().rev().map(read);
    let Some(last) = backwards.next().filter(|last| !last.meanings.is_empty()) else { return Vec::new() };
    let mut typed: Vec<Typed> = backwards.chain([last]).collect();
    typed.sort_by_key(|word| (Reverse(word.length), word.at));
    typed
}

/// A name must have the last word, and may lack one other that matters.
fn candidates<'a>(index: &'a Index, typed: &[Typed], max_names_a_word: usize) -> Vec<&'a Name> {
    let last = typed.iter().max_by_key(|word| word.at);
    let (mut is_taken, mut names) = (vec![false; index.names.len()], Vec::new());
    // A short last word begins thousands of names, but then one that matters must be there too.
    let matters = |word: &&Typed| word.unmatched == Some(WORD_ADDED);
    let keys: Vec<&Typed> = match last {
        Some(last) if last.length < LEAST_STRONG_LETTERS && typed.iter().any(|word| matters(&word)) => {
            typed.iter().filter(matters).collect()
        }
        last => last.into_iter().collect(),
    };
    let groups = keys.into_iter().flat_map(|word| index.names_with(&word.meanings));
    for at in groups.filter(|names| names.len() <= max_names_a_word).flatten() {
        if is_taken.get_mut(*at).is_some_and(|is_taken| !std::mem::replace(is_taken, true)) {
            names.extend(index.names.get(*at));
        }
    }
    names
}

fn cost(name: &Name, typed: &[Typed]) -> Option<(u32, Takers)> {
    let mut takers: Takers = [None; words::MAX_WORDS];
    let (mut total, mut typos, mut added, mut longest) = (0, 0, None, 0);
    for word in typed {
        let free = name.parts.iter().zip(&mut takers).filter(|(_, taker)| taker.is_none());
        let offers = free.filter_map(|(part, taker)| {
            let cost = Some(word.meanings.cost(part.term)).filter(|cost| *cost != NO_MATCH)?;
            let misplaced = if part.is_type && word.at > 0 && cost > 0 { TYPE_NOT_FIRST } else { 0 };
            Some((u32::from(cost) + misplaced, cost >= TYPO, part, taker))
        });
        let best = offers.min_by_key(|(cost, _, part, _)| (*cost, Reverse(part.left_out)));
        match (best, word.unmatched) {
            (Some((cost, is_typo, part, taker)), unmatched)
                if unmatched.is_none_or(|price| cost <= price) =>
            {
                *taker = u8::try_from(word.at).ok();
                total += cost;
                typos += u32::from(is_typo);
                longest = longest.max(if part.is_type || is_typo { 0 } else { word.length });
            }
            (_, Some(WORD_ADDED)) if added.replace(word.length).is_some() => return None,
            (_, unmatched) => total += unmatched?,
        }
    }
    if typos > 2 || (added.is_some() && longest < LEAST_STRONG_LETTERS) {
        return None;
    }
    let left_out = name.parts.iter().zip(takers).filter(|(_, taker)| taker.is_none());
    total += left_out.map(|(part, _)| u32::from(part.left_out)).sum::<u32>();
    let is_in_order = takers.iter().take(name.parts.len()).flatten().is_sorted();
    Some((total + if is_in_order { 0 } else { OUT_OF_ORDER }, takers))
}
