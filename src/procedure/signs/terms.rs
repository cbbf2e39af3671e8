//! The single words of a vocabulary, and which of them a typed word is.
//!
//! A term is a whole word, a stem with `?` for one more letter, a stem with `*` for any ending, or `@` and
//! the name of a class of terms.

use std::collections::BTreeMap;

use crate::base::text;

pub type Term = usize;

/// With fewer letters, nearly every word is a slip away from another.
const LEAST_SLIP_LETTERS: usize = 5;
const LEAST_SHORTENED_LETTERS: usize = 4;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Terms {
    numbers: BTreeMap<String, Term>,
    /// For each term, the classes that hold it.
    classes: Vec<Vec<Term>>,
}

impl Terms {
    pub fn add(&mut self, written: &str) -> Term {
        if let Some(term) = self.numbers.get(written) {
            return *term;
        }
        self.numbers.insert(written.to_owned(), self.classes.len());
        self.classes.push(Vec::new());
        self.classes.len() - 1
    }

    pub fn has(&self, written: &str) -> bool {
        self.numbers.contains_key(written)
    }

    pub fn add_to_class(&mut self, written: &str, class: Term) {
        let term = self.add(written);
        self.classes.get_mut(term).into_iter().for_each(|classes| classes.push(class));
    }

    /// The terms that a word is as it stands.
    pub fn of(&self, word: &str) -> Vec<Term> {
        let (ends, mut form) =
            (word.char_indices().map(|(at, letter)| at + letter.len_utf8()), String::new());
        let stems = ends.filter_map(|end| Some((word.get(..end)?, "*")));
        self.with_classes(stems.chain([(word, ""), (without_last(word), "?")]).filter_map(|(stem, mark)| {
            form.clear();
            form.extend([stem, mark]);
            self.numbers.get(&form).copied()
        }))
    }

    /// The terms that a word would be without its one slip, or else if it were finished.
    pub fn like(&self, word: &str) -> Vec<Term> {
        let Some(first) = word.get(..1).filter(|_| word.is_ascii()) else { return Vec::new() };
        let near = || self.numbers.range(first.to_owned()..).take_while(|(term, _)| term.starts_with(first));
        let slips = self.with_classes(near().filter(|(term, _)| is_slip(word, term)).map(|(_, term)| *term));
        if !slips.is_empty() || word.len() < LEAST_SHORTENED_LETTERS {
            return slips;
        }
        self.with_classes(near().filter(|(term, _)| term.starts_with(word)).map(|(_, term)| *term))
    }

    fn with_classes(&self, terms: impl Iterator<Item = Term>) -> Vec<Term> {
        let classes = |term: Term| self.classes.get(term).into_iter().flatten().copied();
        terms.flat_map(|term| classes(term).chain([term])).collect()
    }
}

fn without_last(word: &str) -> &str {
    word.strip_suffix(|_: char| true).unwrap_or(word)
}

fn is_slip(word: &str, term: &str) -> bool {
    // One slip leaves a letter of the second and third in one of those two places. That rules most terms out cheaply.
    let [typed_head, term_head] = [word, term].map(|text| text.as_bytes().get(1..3).unwrap_or_default());
    if !typed_head.iter().any(|letter| term_head.contains(letter)) {
        return false;
    }
    let is_close = |typed: &str, stem: &str| typed != stem && text::is_within_one_slip(typed, stem);
    if let Some(stem) = term.strip_suffix('*') {
        let beginning = |length| {
            word.get(..length).is_some_and(|typed| {
                is_close(typed, stem) && typed.ends_with(stem.get(stem.len() - 1..).unwrap_or_default())
            })
        };
        stem.len() > LEAST_SLIP_LETTERS && (stem.len() - 1..=stem.len() + 1).any(beginning)
    } else if let Some(stem) = term.strip_suffix('?') {
        word.len() > LEAST_SLIP_LETTERS
            && word.len().abs_diff(stem.len() + 1) <= 1
            && ['a', 'e', 'i', 'o'].iter().any(|vowel| is_close(word, &format!("{stem}{vowel}")))
    } else {
        word.len() >= LEAST_SLIP_LETTERS && is_close(word, term)
    }
}
