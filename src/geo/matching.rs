//! How well what was typed fits one name.
//!
//! A name is its folded letters with no spaces, and the places where its words begin. The typed
//! words are laid on it from left to right, and each liberty taken has a cost.

use super::sieve::{Spelling, Wanted, bit, pairs};
use crate::base::text;

/// Anything longer names no place.
const MAX_QUERY_CHARS: usize = 200;
const MAX_REORDERED_WORDS: usize = 6;
const SAINTS: [&str; 8] = ["san", "sant", "santa", "santo", "santi", "sankt", "saint", "st"];
const SHORT_SAINTS: [&str; 4] = ["s", "ss", "sta", "sto"];
const LINKS: [&str; 17] = [
    "a", "al", "con", "d", "de", "dei", "del", "della", "di", "e", "ed", "in", "nel", "nell", "su", "sul",
    "sull",
];

const ABBREVIATED: u32 = 1;
const SPACED_OTHERWISE: u32 = 2;
const LINK_LEFT_OUT: u32 = 3;
const WORD_CUT_SHORT: u32 = 5;
const WORD_LEFT_OUT: u32 = 8;
const LINK_ADDED: u32 = 8;
const LAST_WORD_UNFINISHED: u32 = 10;
const FIRST_WORD_LEFT_OUT: u32 = 16;
const TYPO: u32 = 26;

/// How far a text is from the name, the nearest first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Liberty {
    #[default]
    None,
    /// Every typed word is whole, and some after the first are missing: `cinisello`, `reggio emilia`.
    WordsLeftOut,
    Unfinished,
    Slip,
    /// A slip together with another liberty, or anything bolder.
    Several,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    /// False when the text is the whole name, but for spaces and abbreviations.
    pub loose: bool,
    pub cost: u32,
    pub abbreviated: bool,
    /// The text is the first whole words of the name.
    pub leading: bool,
    pub liberty: Liberty,
}

#[derive(Clone)]
struct Word {
    letters: Vec<u8>,
    /// A full stop or a slash follows it.
    dotted: bool,
    saint: bool,
    link: bool,
}

pub struct Query {
    words: Vec<Word>,
    pub wanted: Wanted,
}

impl Query {
    pub fn new(typed: &str) -> Self {
        let mut words = Vec::new();
        let typed = if typed.chars().nth(MAX_QUERY_CHARS).is_some() { "" } else { typed };
        for piece in typed.split_inclusive(['.', '/']) {
            let folded = text::fold(piece);
            let mut parts = folded.split_whitespace().peekable();
            while let Some(part) = parts.next() {
                words.push(Word {
                    letters: part.into(),
                    dotted: parts.peek().is_none() && piece.ends_with(['.', '/']),
                    saint: SAINTS.contains(&part) || SHORT_SAINTS.contains(&part),
                    link: !words.is_empty() && LINKS.contains(&part),
                });
            }
        }
        Self::of(words)
    }

    fn of(words: Vec<Word>) -> Self {
        let certain = || words.iter().filter(|word| !word.saint && !word.link).map(|word| &word.letters);
        let wanted = Wanted {
            letters: certain().flatten().fold(0, |all, letter| all | bit(*letter)),
            pairs: certain().fold(0, |all, letters| all | pairs(letters)),
            initial: words.first().and_then(|word| word.letters.first()).map_or(0, |letter| bit(*letter)),
            length: words.iter().map(|word| word.letters.len()).sum(),
        };
        Self { words, wanted }
    }

    /// The other reading of a text that may end in a province, by code or name: the rest, and the code.
    pub fn without_province(&self) -> Option<(Self, &'static str)> {
        let table =
            include_str!("../../data/geography/provinces.tsv").strip_prefix("nue112-provinces 1\n")?;
        let provinces =
            table.lines().take_while(|_| self.has_several_words()).filter_map(|row| row.split_once('\t'));
        provinces.flat_map(|(name, code)| [(name, code), (code, code)]).find_map(|(written, code)| {
            let mut rest = self.words.iter();
            let is_last = |part: &str| {
                rest.next_back().is_some_and(|word| word.letters.eq_ignore_ascii_case(part.as_bytes()))
            };
            let ends_so = written.rsplit(' ').all(is_last);
            (ends_so && rest.len() > 0).then(|| (Self::of(rest.cloned().collect()), code))
        })
    }

    /// The same words in the other orders that people say them in.
    pub fn reordered(&self) -> Vec<Self> {
        let count = if self.words.len() <= MAX_REORDERED_WORDS { self.words.len() } else { 0 };
        let turned = |by: usize| self.words.iter().cycle().skip(by).take(count).cloned().collect::<Vec<_>>();
        let backwards = (0..count).filter(|_| count == 3).map(|by| turned(by).into_iter().rev().collect());
        (1..count).map(turned).chain(backwards).map(Self::of).collect()
    }

    pub fn has_several_words(&self) -> bool {
        self.words.len() > 1
    }

    /// The best way to read the text as that name, if there is one.
    pub fn fit(&self, spelling: &Spelling, letters: &[u8], forgive_typo: bool) -> Option<Fit> {
        if !self.wanted.may_fit(spelling, forgive_typo) {
            return None;
        }
        let mut trial = Trial { query: self, letters, starts: spelling.starts, best: None };
        trial.lay(
            &self.words,
            Progress { typo_left: forgive_typo && self.wanted.length >= 4, ..Progress::default() },
        );
        trial.best
    }
}

#[derive(Clone, Copy, Default)]
struct Progress {
    /// How many of the name's letters are behind.
    at: usize,
    fit: Fit,
    typo_left: bool,
    typo_made: bool,
    link_added: bool,
}

impl Progress {
    fn to(self, at: usize) -> Self {
        Self { at, ..self }
    }

    fn paying(mut self, cost: u32) -> Self {
        self.fit.cost += cost;
        self
    }

    fn loosely(mut self, liberty: Liberty, cost: u32) -> Self {
        self.fit.liberty = match (self.fit.liberty, liberty) {
            (Liberty::None, first) => first,
            (Liberty::Slip, _) | (_, Liberty::Slip) => Liberty::Several,
            (earlier, later) => earlier.max(later),
        };
        self.fit.loose = true;
        self.paying(cost)
    }

    fn abbreviating(mut self) -> Self {
        self.fit.abbreviated = true;
        self.paying(ABBREVIATED)
    }
}

struct Trial<'a> {
    query: &'a Query,
    letters: &'a [u8],
    starts: u128,
    best: Option<Fit>,
}

impl Trial<'_> {
    /// The first place from `at` on where a word begins, or else the end of the name.
    fn boundary(&self, at: usize) -> usize {
        (at + self.starts.unbounded_shr(at as u32).trailing_zeros() as usize).min(self.letters.len())
    }

    fn lay(&mut self, words: &[Word], done: Progress) {
        let Some((word, rest)) = words.split_first() else { return self.finish(done) };
        if word.link && !done.link_added {
            self.lay(rest, Progress { link_added: true, ..done.loosely(Liberty::Unfinished, LINK_ADDED) });
        }
        let next = self.boundary(done.at);
        let mut done = done;
        if next > done.at {
            self.lay_word(word, rest, Progress { typo_left: false, ..done.paying(SPACED_OTHERWISE) });
            done = done.loosely(Liberty::Unfinished, WORD_CUT_SHORT);
        }
        let mut start = next;
        while start < self.letters.len() {
            let here = match start - next {
                0 => done,
                _ if next == 0 => done.loosely(Liberty::Several, FIRST_WORD_LEFT_OUT),
                1..=5 => done.loosely(Liberty::WordsLeftOut, LINK_LEFT_OUT),
                _ => done.loosely(Liberty::WordsLeftOut, WORD_LEFT_OUT),
            };
            self.lay_word(word, rest, here.to(start));
            start = self.boundary(start + 1);
        }
    }

    fn lay_word(&mut self, word: &Word, rest: &[Word], done: Progress) {
        let (typed, name) = (word.letters.as_slice(), self.letters.get(done.at..).unwrap_or_default());
        let same = typed.iter().zip(name).take_while(|(a, b)| a == b).count();
        let end = self.boundary(done.at + 1);
        if same == typed.len() {
            let joined = if done.at + same > end { SPACED_OTHERWISE } else { 0 };
            self.lay(rest, done.paying(joined).to(done.at + same));
        } else if done.typo_left && (typed.len() >= 3 || (typed.len() == 2 && self.query.wanted.length >= 9))
        {
            let mended = Progress { typo_left: false, typo_made: true, ..done.loosely(Liberty::Slip, TYPO) };
            for length in one_edit(typed, name, same) {
                self.lay(rest, mended.to(done.at + length));
            }
        }
        if same == 0 || self.boundary(done.at) != done.at || !self.query.has_several_words() {
            return;
        }
        let whole = name.get(..end - done.at).unwrap_or_default();
        let shortened = word.dotted && same == typed.len() && same < whole.len();
        let is_saint = || whole == b"s" || SAINTS.iter().any(|saint| saint.as_bytes() == whole);
        if shortened || (word.saint && whole != typed && is_saint()) {
            self.lay(rest, done.abbreviating().to(end));
        }
        // A contraction keeps both ends of a word: S.ta, M.se, C/mare.
        if let Some((tail, rest)) = rest.split_first().filter(|_| shortened)
            && whole.len() > same + tail.letters.len()
            && whole.ends_with(&tail.letters)
        {
            self.lay(rest, done.abbreviating().to(end));
        }
    }

    fn finish(&mut self, done: Progress) {
        let fit = match self.boundary(done.at) {
            _ if done.at == self.letters.len() => done.fit,
            // Four letters with one of them wrong begin too many names.
            _ if done.at == 0 || (done.typo_made && self.query.wanted.length < 5) => return,
            next if next == done.at => {
                Fit { leading: !done.fit.loose, ..done.loosely(Liberty::WordsLeftOut, WORD_LEFT_OUT).fit }
            }
            _ => done.loosely(Liberty::Unfinished, LAST_WORD_UNFINISHED).fit,
        };
        self.best = Some(self.best.map_or(fit, |best| best.min(fit)));
    }
}

/// The lengths of those beginnings of `name` that are one edit from `typed`. The two agree on their
/// first `same` letters.
fn one_edit(typed: &[u8], name: &[u8], same: usize) -> impl Iterator<Item = usize> {
    let swapped = typed.get(same) == name.get(same + 1) && typed.get(same + 1) == name.get(same);
    // A letter wrong, one too many, one too few, two swapped.
    let edits = [(1, 1), (1, 0), (0, 1), (2, 2)].into_iter().take(if swapped { 4 } else { 3 });
    edits.filter_map(move |(in_typed, in_name)| {
        let (tail, rest) = (typed.get(same + in_typed..)?, name.get(same + in_name..)?);
        let agree = tail.len() <= rest.len() && tail.iter().zip(rest).all(|(a, b)| a == b);
        agree.then_some(same + in_name + tail.len())
    })
}
