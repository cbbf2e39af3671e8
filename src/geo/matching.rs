//! How well what was typed fits one name.
//!
//! A name is its folded letters with no spaces, and the places where its words begin. The typed
//! words are laid on it from left to right, and each liberty taken has a cost.

use crate::base::text;

/// Anything longer names no place.
const MAX_QUERY_CHARS: usize = 200;
const MAX_REORDERED_WORDS: usize = 6;
const MAX_LETTERS: usize = 127;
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

/// What is kept of a name beside its letters.
#[derive(Clone, Copy, Default)]
pub struct Spelling {
    /// A bit for each letter that begins a word.
    starts: u128,
    pairs: u64,
    letters: u32,
    initials: u32,
}

impl Spelling {
    /// Appends the folded letters of the parts of a name to `out`.
    pub fn write(parts: &[&str], out: &mut Vec<u8>) -> Self {
        let (mut spelling, begin) = (Self::default(), out.len());
        for part in parts {
            let folded = (!part.is_ascii()).then(|| text::fold(part));
            let mut in_word = false;
            for byte in folded.as_deref().unwrap_or(part).bytes() {
                let at = out.len() - begin;
                let is_letter = (byte.is_ascii_alphanumeric() || !byte.is_ascii()) && at < MAX_LETTERS;
                if is_letter {
                    let letter = byte.to_ascii_lowercase();
                    out.push(letter);
                    spelling.letters |= bit(letter);
                    if !in_word {
                        spelling.starts |= 1 << at;
                        spelling.initials |= bit(letter);
                    }
                }
                in_word = is_letter;
            }
        }
        Self { pairs: pairs(out.get(begin..).unwrap_or_default()), ..spelling }
    }
}

/// For each letter, initial and pair of letters, a bit for each name that has it. It makes the test of
/// [`Query::may_fit`] on 64 names at a time.
#[derive(Default)]
pub struct Sieve {
    columns: Vec<Vec<u64>>,
    names: usize,
}

impl Sieve {
    pub fn push(&mut self, spelling: &Spelling) {
        self.columns.resize_with(128, Vec::new);
        if self.names.is_multiple_of(64) {
            self.columns.iter_mut().for_each(|column| column.push(0));
        }
        for feature in ones(features(spelling.pairs, spelling.letters, spelling.initials)) {
            if let Some(block) = self.columns.get_mut(feature).and_then(|column| column.last_mut()) {
                *block |= 1 << (self.names % 64);
            }
        }
        self.names += 1;
    }

    /// The names that one of the queries may fit, in order.
    pub fn pass<'a>(
        &self,
        queries: impl Iterator<Item = &'a Query>,
        forgive_typo: bool,
    ) -> impl Iterator<Item = usize> {
        let mut passed = vec![0; self.names.div_ceil(64)];
        for query in queries.filter(|query| query.length > 0) {
            let (first, second) = match forgive_typo && query.length >= 4 {
                true => (
                    self.lacking::<4>(features(query.pairs, 0, 0)),
                    self.lacking::<2>(features(0, query.letters, 0)),
                ),
                false => (
                    self.lacking::<1>(features(query.pairs, 0, 0)),
                    self.lacking::<1>(features(0, query.letters, query.initial)),
                ),
            };
            for (block, (first, second)) in passed.iter_mut().zip(first.into_iter().zip(second)) {
                *block |= !(first | second);
            }
        }
        passed
            .into_iter()
            .enumerate()
            .flat_map(|(at, block)| ones(block.into()).map(move |bit| at * 64 + bit))
    }

    /// The names that lack at least `N` of the features.
    fn lacking<const N: usize>(&self, features: u128) -> Vec<u64> {
        let mut counts = vec![[0; N]; self.names.div_ceil(64)];
        for column in ones(features).filter_map(|feature| self.columns.get(feature)) {
            for (at_least, present) in counts.iter_mut().zip(column) {
                at_least
                    .iter_mut()
                    .fold(u64::MAX, |fewer, level| std::mem::replace(level, *level | (fewer & !present)));
            }
        }
        counts.iter().filter_map(|at_least| at_least.last().copied()).collect()
    }
}

fn features(pairs: u64, letters: u32, initials: u32) -> u128 {
    u128::from(pairs) | u128::from(letters) << 64 | u128::from(initials) << 96
}

/// Where the set bits are.
fn ones(bits: u128) -> impl Iterator<Item = usize> {
    let rest = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
    rest.take_while(|bits| *bits != 0).map(|bits| bits.trailing_zeros() as usize)
}

fn bit(letter: u8) -> u32 {
    1 << (letter % 32)
}

/// A bit for each pair of neighbouring letters. One typo changes three at most.
fn pairs(letters: &[u8]) -> u64 {
    let pair = |(a, b): (&u8, &u8)| 1 << ((u32::from(*a) * 11 + u32::from(*b) * 29) % 64);
    letters.iter().zip(letters.iter().skip(1)).map(pair).fold(0, |all, bit: u64| all | bit)
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    /// False when the text is the whole name, but for spaces and abbreviations.
    pub loose: bool,
    pub cost: u32,
    pub abbreviated: bool,
    /// The text is the first whole words of the name.
    pub leading: bool,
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
    /// The letters that a name must have, but for a typo.
    letters: u32,
    pairs: u64,
    initial: u32,
    length: usize,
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
        Self {
            letters: certain().flatten().fold(0, |all, letter| all | bit(*letter)),
            pairs: certain().fold(0, |all, letters| all | pairs(letters)),
            initial: words.first().and_then(|word| word.letters.first()).map_or(0, |letter| bit(*letter)),
            length: words.iter().map(|word| word.letters.len()).sum(),
            words,
        }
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

    /// A quick test that rules out most names.
    #[inline]
    fn may_fit(&self, spelling: &Spelling, forgive_typo: bool) -> bool {
        let (letters, pairs) = (self.letters & !spelling.letters, self.pairs & !spelling.pairs);
        match forgive_typo && self.length >= 4 {
            true => letters & letters.wrapping_sub(1) == 0 && pairs.count_ones() <= 3,
            false => pairs == 0 && letters == 0 && self.initial & spelling.initials != 0,
        }
    }

    /// The best way to read the text as that name, if there is one.
    pub fn fit(&self, spelling: &Spelling, letters: &[u8], forgive_typo: bool) -> Option<Fit> {
        if !self.may_fit(spelling, forgive_typo) {
            return None;
        }
        let mut trial = Trial { query: self, letters, starts: spelling.starts, best: None };
        trial.lay(
            &self.words,
            Progress { typo_left: forgive_typo && self.length >= 4, ..Progress::default() },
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

    fn loosely(mut self, cost: u32) -> Self {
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
            self.lay(rest, Progress { link_added: true, ..done.loosely(LINK_ADDED) });
        }
        let next = self.boundary(done.at);
        let mut done = done;
        if next > done.at {
            self.lay_word(word, rest, Progress { typo_left: false, ..done.paying(SPACED_OTHERWISE) });
            done = done.loosely(WORD_CUT_SHORT);
        }
        let mut start = next;
        while start < self.letters.len() {
            let here = match start - next {
                0 => done,
                _ if next == 0 => done.loosely(FIRST_WORD_LEFT_OUT),
                1..=5 => done.loosely(LINK_LEFT_OUT),
                _ => done.loosely(WORD_LEFT_OUT),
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
        } else if done.typo_left && (typed.len() >= 3 || (typed.len() == 2 && self.query.length >= 9)) {
            let mended = Progress { typo_left: false, typo_made: true, ..done.loosely(TYPO) };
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
            _ if done.at == 0 || (done.typo_made && self.query.length < 5) => return,
            next if next == done.at => Fit { leading: !done.fit.loose, ..done.loosely(WORD_LEFT_OUT).fit },
            _ => done.loosely(LAST_WORD_UNFINISHED).fit,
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
