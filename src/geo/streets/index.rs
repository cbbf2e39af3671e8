//! Every word in a comune's street names, and which of them a typed word may mean.

use std::collections::{BTreeMap, HashMap};

use super::words::{self, Word};

pub const NO_MATCH: u8 = u8::MAX;
const OTHER_SPELLING: u8 = 1;
pub const INITIAL: u8 = 3;
pub const UNFINISHED: u8 = 8;
pub const CUT_SHORT: u8 = 9;
/// The register has only the initial of the word that was typed.
pub const KNOWN_BY_INITIAL: u8 = 14;
pub const TYPO: u8 = 16;
const UNFINISHED_TYPO: u8 = 26;

/// What it costs to leave out a word of a name.
const RARER_TYPE: u8 = 1;
pub const LINK: u8 = 1;
pub const GIVEN_NAME: u8 = 3;
pub const SURNAME: u8 = 8;

const SHORT_WORDS: [&str; 9] = ["via", "san", "don", "del", "dei", "per", "di", "de", "da"];

struct Term {
    text: String,
    names: Vec<usize>,
}

/// Enough of a word to rule most typos out. Kept apart from the terms, so that a scan of all is quick.
#[derive(Clone, Copy)]
struct Sketch {
    /// A bit for each letter in it.
    letters: u32,
    start: [u8; 3],
    length: u8,
}

impl Sketch {
    fn of(text: &str) -> Self {
        let letters = text.bytes().fold(0, |all, letter| all | 1 << (letter % 32));
        Self {
            letters,
            length: u8::try_from(text.len()).unwrap_or(u8::MAX),
            start: [0, 1, 2].map(|at| text.as_bytes().get(at).copied().unwrap_or(0)),
        }
    }

    /// False only if no single slip makes these three letters or more the beginning of `word`.
    fn may_be_slip_of(self, word: Self) -> bool {
        let (lacking, [a, b, c], [x, y, z]) = (self.letters & !word.letters, self.start, word.start);
        if lacking & lacking.wrapping_sub(1) != 0 {
            return false;
        }
        let slips_later = a == x && (b == y || c == z || c == y || b == z);
        let slips_first = [[y, z], [x, y]].contains(&[b, c]) || [[y, z], [y, x]].contains(&[a, b]);
        slips_later || slips_first
    }
}

#[derive(Clone, Copy)]
pub struct Part {
    pub term: usize,
    pub left_out: u8,
    pub is_type: bool,
}

pub struct Name {
    pub street: usize,
    pub parts: Vec<Part>,
}

pub struct Index {
    /// In order of text.
    terms: Vec<Term>,
    sketches: Vec<Sketch>,
    /// The terms that are numbers or saints, by canonical spelling.
    spellings: HashMap<String, Vec<usize>>,
    pub names: Vec<Name>,
}

/// The terms that one typed word may mean.
pub struct Meanings {
    costs: Vec<u8>,
    terms: Vec<usize>,
}

impl Meanings {
    pub fn cost(&self, term: usize) -> u8 {
        self.costs.get(term).copied().unwrap_or(NO_MATCH)
    }

    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    fn offer(&mut self, term: usize, cost: u8) {
        if let Some(known) = self.costs.get_mut(term) {
            if *known == NO_MATCH {
                self.terms.push(term);
            }
            *known = cost.min(*known);
        }
    }
}

impl Index {
    pub fn new(names: &[(usize, Vec<Word>)]) -> Self {
        let mut uses: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (at, (_, words)) in names.iter().enumerate() {
            words.iter().for_each(|word| uses.entry(&word.text).or_default().push(at));
        }
        let term = |(text, names): (&str, _)| Term { text: text.to_owned(), names };
        let mut index = Self {
            sketches: uses.keys().map(|text| Sketch::of(text)).collect(),
            terms: uses.into_iter().map(term).collect(),
            spellings: HashMap::new(),
            names: Vec::new(),
        };
        for (street, words) in names {
            let type_length = words::type_length(words);
            let surname = words.iter().rposition(|word| word.number.is_none() && !word.is_link());
            let mut parts = Vec::new();
            for (at, word) in words.iter().enumerate() {
                let term = index.first_from(&word.text);
                if word.number.is_some() || word.is_saint() {
                    let terms = index.spellings.entry(word.canonical()).or_default();
                    if !terms.contains(&term) {
                        terms.push(term);
                    }
                }
                let left_out = match word.text.as_str() {
                    "via" if at == 0 => 0,
                    _ if at < type_length => RARER_TYPE,
                    _ if word.is_link() => LINK,
                    _ if Some(at) == surname => SURNAME,
                    _ => GIVEN_NAME,
                };
                parts.push(Part { term, left_out, is_type: at < type_length });
            }
            index.names.push(Name { street: *street, parts });
        }
        index
    }

    fn first_from(&self, text: &str) -> usize {
        self.terms.partition_point(|term| term.text.as_str() < text)
    }

    pub fn text(&self, term: usize) -> &str {
        self.terms.get(term).map_or("", |term| &term.text)
    }

    pub fn find(&self, text: &str) -> Option<usize> {
        Some(self.first_from(text)).filter(|at| self.terms.get(*at).is_some_and(|term| term.text == text))
    }

    pub fn meanings(&self, word: &Word, is_first: bool, is_last: bool) -> Meanings {
        let mut found = Meanings { costs: vec![NO_MATCH; self.terms.len()], terms: Vec::new() };
        let typed = word.text.as_str();
        let from_here = self.terms.iter().enumerate().skip(self.first_from(typed));
        for (at, term) in from_here.take_while(|(_, term)| term.text.starts_with(typed)) {
            let cost = match typed.len() {
                length if length == term.text.len() => 0,
                1 if is_first && term.text == "via" => OTHER_SPELLING,
                1 if word.text.parse::<u8>().is_err() => INITIAL,
                _ if is_last => UNFINISHED,
                _ => CUT_SHORT,
            };
            found.offer(at, cost);
        }
        for at in self.spellings.get(&word.canonical()).into_iter().flatten() {
            found.offer(*at, OTHER_SPELLING);
        }
        if typed.len() == 2 && !is_last && !word.is_link() && !word.is_saint() {
            // Two letters are one slip from too much, so only the commonest short words are tried.
            let is_near = |short: &&str| left_after_typo(typed.as_bytes(), short.as_bytes()) == Some(0);
            let near = SHORT_WORDS.into_iter().filter(is_near).filter_map(|short| self.find(short));
            near.for_each(|at| found.offer(at, TYPO));
        }
        if typed.len() < 3 || typed.starts_with(|c: char| c.is_ascii_digit()) {
            return found;
        }
        if let Some(at) =
            typed.get(..1).and_then(|initial| self.find(initial)).filter(|_| !is_last && !word.is_type())
        {
            found.offer(at, KNOWN_BY_INITIAL);
        }
        // Nearly every text begins so, and never by a slip.
        if is_first && typed == "via" {
            return found;
        }
        let (wanted, may_be_unfinished) = (Sketch::of(typed), is_last && typed.len() >= 5);
        for (at, (term, sketch)) in self.terms.iter().zip(&self.sketches).enumerate() {
            let is_too_long = !may_be_unfinished && sketch.length > wanted.length.saturating_add(1);
            if wanted.may_be_slip_of(*sketch) && !is_too_long {
                match left_after_typo(typed.as_bytes(), term.text.as_bytes()) {
                    Some(0) => found.offer(at, TYPO),
                    Some(_) if may_be_unfinished => found.offer(at, UNFINISHED_TYPO),
                    _ => {}
                }
            }
        }
        found
    }

    /// The names that hold one of the meanings, in groups that may overlap.
    pub fn names_with<'a>(&'a self, meanings: &'a Meanings) -> impl Iterator<Item = &'a [usize]> {
        meanings.terms.iter().filter_map(|at| self.terms.get(*at)).map(|term| term.names.as_slice())
    }
}

/// If `word` begins with what was typed but for one slip, the fewest letters that it has beyond.
fn left_after_typo(typed: &[u8], word: &[u8]) -> Option<usize> {
    let same = typed.iter().zip(word).take_while(|(a, b)| a == b).count();
    let swapped = typed.get(same) == word.get(same + 1) && typed.get(same + 1) == word.get(same);
    // A letter wrong, one too many, one too few, two swapped.
    let slips = [(1, 1), (1, 0), (0, 1), (2, 2)].into_iter().take(if swapped { 4 } else { 3 });
    slips
        .filter_map(|(in_typed, in_word)| {
            word.get(same + in_word..)?.strip_prefix(typed.get(same + in_typed..)?)
        })
        .map(<[u8]>::len)
        .min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sketch_rules_out_no_word_that_is_one_slip_away() {
        let mut dice = fastrand::Rng::with_seed(112);
        let mut word = |least| (0..dice.usize(least..6)).map(|_| dice.char('a'..'e')).collect::<String>();
        let pairs = (0..50_000).map(|_| (word(3), word(1)));
        for (typed, term) in pairs.filter(|(a, b)| left_after_typo(a.as_bytes(), b.as_bytes()).is_some()) {
            assert!(Sketch::of(&typed).may_be_slip_of(Sketch::of(&term)), "{typed} {term}");
        }
    }
}
