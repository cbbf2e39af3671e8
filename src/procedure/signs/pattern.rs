//! One way of saying a sign: terms in order, with gaps.

use super::terms::{Term, Terms};
use super::words::Word;
use crate::base::{Result, msg, text};

/// How many words of their own a `~` passes over. Links are passed over everywhere.
const MAX_GAP_WORDS: usize = 3;
const MAX_STEPS: usize = 8;

#[derive(Clone, Debug, PartialEq)]
struct Step {
    any_of: Vec<Term>,
    follows_gap: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern(Vec<Step>);

impl Pattern {
    /// `a & b` gives two, one for each order.
    pub fn parse(written: &str, terms: &mut Terms) -> Result<Vec<Self>> {
        match written.split_once('&') {
            Some((a, b)) => [format!("{a} ~ {b}"), format!("{b} ~ {a}")]
                .iter()
                .map(|ordered| Self::in_order(ordered, written, terms))
                .collect(),
            None => Ok(vec![Self::in_order(written, written, terms)?]),
        }
    }

    fn in_order(ordered: &str, written: &str, terms: &mut Terms) -> Result<Self> {
        let bad = || msg!("site-bad-phrase", phrase = written.trim(), limit = MAX_STEPS);
        let (mut steps, mut follows_gap) = (Vec::new(), false);
        for part in
            ordered.split(|c: char| c.is_whitespace() || "'’-".contains(c)).filter(|part| !part.is_empty())
        {
            if part == "~" {
                follows_gap = true;
                continue;
            }
            let term = |choice: &str| match choice.starts_with('@') {
                true if terms.has(choice) => Ok(terms.add(choice)),
                true => Err(msg!("site-no-such-entry", code = choice)),
                false => Ok(terms.add(&folded_term(choice).ok_or_else(bad)?)),
            };
            let any_of = part.split('/').map(term).collect::<Result<_>>()?;
            steps.push(Step { any_of, follows_gap: std::mem::take(&mut follows_gap) });
        }
        (1..=MAX_STEPS).contains(&steps.len()).then_some(Self(steps)).ok_or_else(bad)
    }

    pub fn first_terms(&self) -> &[Term] {
        self.0.first().map_or(&[], |step| &step.any_of)
    }

    /// The places of the words that it takes, if it goes on from its first term at `start`.
    pub fn matched_from(&self, start: usize, words: &[Word], terms: &[Vec<Term>]) -> Option<Vec<usize>> {
        let (clause, mut places, mut at) = (words.get(start)?.clause, vec![start], start);
        for step in self.0.iter().skip(1) {
            let mut may_pass = if step.follows_gap { MAX_GAP_WORDS } else { 0 };
            loop {
                at += 1;
                let word = words.get(at).filter(|word| word.clause == clause)?;
                if terms.get(at)?.iter().any(|term| step.any_of.contains(term)) {
                    break places.push(at);
                }
                may_pass = may_pass.checked_sub(usize::from(!word.is_link))?;
            }
        }
        Some(places)
    }
}

/// `None` unless it is one word, perhaps with `*` or `?` at its end.
pub fn folded_term(written: &str) -> Option<String> {
    let stem = written.strip_suffix(['*', '?']).unwrap_or(written);
    let folded = text::fold(stem);
    let is_word = !folded.is_empty() && !folded.contains(' ') && !stem.contains(['*', '?']);
    is_word.then(|| folded + written.get(stem.len()..).unwrap_or_default())
}
