//! Rules out, by their letters alone, the names that a text cannot fit.

use crate::base::text;

const MAX_LETTERS: usize = 127;

/// What a name must have to fit a text, but for a typo.
pub struct Wanted {
    pub letters: u32,
    pub pairs: u64,
    pub initial: u32,
    /// How many letters were typed.
    pub length: usize,
}

impl Wanted {
    /// A quick test that rules out most names.
    #[inline]
    pub fn may_fit(&self, spelling: &Spelling, forgive_typo: bool) -> bool {
        let (letters, pairs) = (self.letters & !spelling.letters, self.pairs & !spelling.pairs);
        match forgive_typo && self.length >= 4 {
            true => letters & letters.wrapping_sub(1) == 0 && pairs.count_ones() <= 3,
            false => pairs == 0 && letters == 0 && self.initial & spelling.initials != 0,
        }
    }
}

/// What is kept of a name beside its letters.
#[derive(Clone, Copy, Default)]
pub struct Spelling {
    /// A bit for each letter that begins a word.
    pub starts: u128,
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
/// [`Wanted::may_fit`] on 64 names at a time.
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
        queries: impl Iterator<Item = &'a Wanted>,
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

pub fn bit(letter: u8) -> u32 {
    1 << (letter % 32)
}

/// A bit for each pair of neighbouring letters. One typo changes three at most.
pub fn pairs(letters: &[u8]) -> u64 {
    let pair = |(a, b): (&u8, &u8)| 1 << ((u32::from(*a) * 11 + u32::from(*b) * 29) % 64);
    letters.iter().zip(letters.iter().skip(1)).map(pair).fold(0, |all, bit: u64| all | bit)
}
