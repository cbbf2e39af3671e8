//! A site's vocabulary: the signs that callers' words can be, and finding them in a phrase.

mod pattern;
mod terms;
pub mod words;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Deserialize;

use super::events::Flags;
use super::fact::Reason;
use crate::base::{Result, msg, text};
use pattern::Pattern;
use terms::{Term, Terms};
use words::Word;

pub const MAX_PHRASES: usize = 20_000;
/// Looking for a slip is the slow part, so only so many words of one phrase are tried.
const MAX_MENDED_WORDS: usize = 5;
/// A plain word this long also stands for its other genders and numbers.
const LEAST_INFLECTED_LETTERS: usize = 6;

/// What a sign says of the call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// Breathing, consciousness, bleeding or chest pain.
    Life,
    /// A person is trapped or in water.
    Trapped,
    Hurt,
    /// Hurt by someone who may still be there.
    Wounded,
    /// Violence that is going on, or an armed person.
    Danger,
    /// Violence that may be over.
    Assault,
    /// A threat of suicide.
    Despair,
    /// A fire, a crash or the like, in which a person who cannot get out is trapped.
    Peril,
    /// Someone is inside, or cannot get out. Beside a peril, that is [`Self::Trapped`].
    Confined,
    #[default]
    Plain,
    /// It points one way, and proves nothing.
    Hint,
    /// A person is spoken of. At a fire or the like, the desk then asks whether anyone is hurt.
    Person,
    Ongoing,
    /// The attacker has gone.
    Over,
    Unhurt,
    /// A turn of speech whose words are no sign.
    Nothing,
}

impl Role {
    /// Whether a sign with this role names its subject, and does not only lean towards it.
    pub fn is_firm(self) -> bool {
        !matches!(self, Self::Hint | Self::Confined)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Subject {
    #[default]
    None,
    Event(String),
    Body(String),
    Improper(Reason),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sign {
    pub name: String,
    pub role: Role,
    pub subject: Subject,
    pub flags: Flags,
}

/// A sign that was found in a phrase.
#[derive(Debug)]
pub struct Cue<'a> {
    pub sign: &'a Sign,
    /// The places of its words, in order.
    pub places: Vec<usize>,
    pub is_negated: bool,
    /// One of its words has a slip, or is unfinished.
    pub is_mended: bool,
    /// The centre itself has added these words.
    pub is_own: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct Saying {
    pattern: Pattern,
    sign: usize,
    is_own: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Vocabulary {
    signs: Vec<Sign>,
    terms: Terms,
    sayings: Vec<Saying>,
    by_first_term: BTreeMap<Term, Vec<usize>>,
}

impl Vocabulary {
    pub fn sign(&self, name: &str) -> Option<&Sign> {
        self.signs.iter().find(|sign| sign.name == name)
    }

    pub fn add_to_class(&mut self, class: &str, words: &str) -> Result<()> {
        let class = self.terms.add(&format!("@{class}"));
        for word in words.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty()) {
            let term = pattern::folded_term(word).ok_or_else(|| msg!("site-bad-word", word = word))?;
            self.terms.add_to_class(&term, class);
        }
        Ok(())
    }

    /// Adds the sign, or replaces the one of its name, and gives it more phrases, which commas part.
    pub fn learn(&mut self, sign: Sign, phrases: &str, is_own: bool) -> Result<()> {
        let at = self.signs.iter().position(|known| known.name == sign.name).unwrap_or(self.signs.len());
        match self.signs.get_mut(at) {
            Some(known) => *known = sign,
            None => self.signs.push(sign),
        }
        for written in phrases.split(',').filter(|written| !written.trim().is_empty()) {
            if self.sayings.len() >= MAX_PHRASES {
                return Err(msg!("site-too-many", limit = MAX_PHRASES));
            }
            for pattern in Pattern::parse(written, &mut self.terms)? {
                for term in pattern.first_terms() {
                    self.by_first_term.entry(*term).or_default().push(self.sayings.len());
                }
                self.sayings.push(Saying { pattern, sign: at, is_own });
            }
        }
        Ok(())
    }

    /// Learns one of a centre's everyday words, which has no marks in it. One too long for a pattern is
    /// still found as a whole.
    pub fn learn_plain(&mut self, sign: Sign, words: &str) {
        let inflected = |word: &str| match word.strip_suffix(['a', 'e', 'i', 'o']) {
            Some(stem) if word.len() >= LEAST_INFLECTED_LETTERS => format!("{stem}?"),
            _ => word.to_owned(),
        };
        let pattern: Vec<String> = text::fold(words).split(' ').map(inflected).collect();
        self.learn(sign, &pattern.join(" "), true).ok();
    }

    pub fn knows(&self, word: &str) -> bool {
        !self.terms.of(word).is_empty()
    }

    /// The signs in a phrase, in the order of their words. `is_word` says whether a word that no sign has is
    /// spelt right, and so no slip.
    pub fn cues(&self, words: &[Word], is_word: impl Fn(&str) -> bool) -> Vec<Cue<'_>> {
        let mut terms: Vec<Vec<Term>> = words.iter().map(|word| self.terms.of(&word.text)).collect();
        let mut mended = Vec::new();
        for (at, (word, terms)) in words.iter().zip(&mut terms).enumerate() {
            if terms.is_empty() && !word.is_link && mended.len() < MAX_MENDED_WORDS && !is_word(&word.text) {
                *terms = self.terms.like(&word.text);
                mended.push(at);
            }
        }
        let mut found = Vec::new();
        for (start, own) in terms.iter().enumerate() {
            let sayings = own.iter().filter_map(|term| self.by_first_term.get(term)).flatten();
            found.extend(sayings.filter_map(|at| {
                let saying = self.sayings.get(*at)?;
                let places = saying.pattern.matched_from(start, words, &terms)?;
                Some(Cue {
                    sign: self.signs.get(saying.sign)?,
                    is_negated: is_negated(words, &places),
                    is_mended: places.iter().any(|at| mended.contains(at)),
                    is_own: saying.is_own,
                    places,
                })
            }));
        }
        // `no è ferito` is not `no feriti`.
        let is_answer = |cue: &Cue<'_>| match cue.places[..] {
            [first, second, ..] => {
                second > first + 1 && words.get(first).is_some_and(|word| word.text == "no")
            }
            _ => false,
        };
        found.retain(|cue| cue.sign.role != Role::Unhurt || !is_answer(cue));
        let mut cues = without_covered(found);
        let is_unknown = |cue: &Cue<'_>| {
            cue.places.last().and_then(|at| words.get(*at)).is_some_and(|word| word.is_unknown)
        };
        // Not knowing whether someone breathes is a sign; not knowing whether anyone is hurt is none.
        cues.retain(|cue| !is_unknown(cue) || !matches!(cue.sign.role, Role::Hurt | Role::Unhurt));
        let is_peril = cues.iter().any(|cue| cue.sign.role == Role::Peril && !cue.is_negated);
        let trapped = self.signs.iter().find(|sign| is_peril && sign.role == Role::Trapped);
        for cue in &mut cues {
            cue.is_negated &= !is_unknown(cue);
            cue.sign = trapped.filter(|_| cue.sign.role == Role::Confined).unwrap_or(cue.sign);
        }
        cues.sort_by_key(|cue| cue.places.first().copied());
        cues
    }
}

/// A negator denies the sign that follows it with only links between, and one that it stands inside.
/// In `armi no uno sanguina` and `no è ferito`, the `no` answers what came before, and denies nothing after it.
fn is_negated(words: &[Word], places: &[usize]) -> bool {
    let (Some(&first), Some(&last)) = (places.first(), places.last()) else { return false };
    let is_negator = |at: usize| words.get(at).is_some_and(|word| word.is_negator);
    let clause = words.get(first).map(|word| word.clause);
    let before = words.iter().take(first).rev().find(|word| !word.is_link);
    let is_next = words.iter().take(first).next_back().is_some_and(|word| !word.is_link);
    let denies = |word: &Word| word.is_negator && (is_next || word.text != "no");
    let follows_negator = before.is_some_and(|word| denies(word) && Some(word.clause) == clause);
    !places.iter().copied().any(is_negator) && (follows_negator || (first..last).any(is_negator))
}

/// `fuoco` is no sign in `fuoco di sant'antonio`, and nor is `fronte` in `di fronte`.
fn without_covered(mut found: Vec<Cue<'_>>) -> Vec<Cue<'_>> {
    found.sort_by_key(|cue| {
        (Reverse(cue.places.len()), !cue.is_own, cue.sign.role != Role::Nothing, cue.sign.role)
    });
    let mut kept: Vec<Cue<'_>> = Vec::new();
    for cue in found {
        let hides = |other: &Cue<'_>| {
            let shared = cue.places.iter().filter(|at| other.places.contains(at)).count();
            let is_inside = shared == cue.places.len();
            match other.sign.role {
                _ if std::ptr::eq(other.sign, cue.sign) => shared > 0,
                Role::Nothing => shared > 0 && (is_inside || cue.sign.role != Role::Life),
                // Only a turn of speech can hide a sign that a life is at risk.
                _ if cue.sign.role == Role::Life => false,
                _ if matches!(cue.sign.role, Role::Confined | Role::Person) => false,
                Role::Person => false,
                Role::Hint | Role::Confined | Role::Ongoing | Role::Over => {
                    is_inside && cue.sign.role == Role::Hint
                }
                _ => {
                    is_inside && (other.places.len() > shared || other.is_own || cue.sign.role == Role::Hint)
                }
            }
        };
        if !kept.iter().any(hides) {
            kept.push(cue);
        }
    }
    kept
}
