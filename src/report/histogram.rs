//! Exact percentiles of millions of times, to a tenth of a second, in little memory.

use std::collections::BTreeMap;

use serde::Serialize;

/// Times under ten minutes are counted in an array, and the rare longer ones in a map.
const DENSE_TENTHS: usize = 6000;

#[derive(Clone, Default)]
pub struct Histogram {
    dense: Vec<u32>,
    sparse: BTreeMap<usize, u32>,
}

/// In seconds. Each is missing when there is nothing to measure.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Times {
    pub count: u64,
    pub mean: Option<f64>,
    pub median: Option<f64>,
    pub p90: Option<f64>,
    pub p95: Option<f64>,
    pub max: Option<f64>,
}

/// A clock that was set back gives a time of zero.
pub fn tenths(millis: i64) -> usize {
    usize::try_from(millis.saturating_add(50) / 100).unwrap_or_default()
}

/// `part / whole` to that many decimals.
pub fn ratio(part: f64, whole: f64, decimals: i32) -> Option<f64> {
    let scale = 10_f64.powi(decimals);
    (whole > 0.0).then(|| (part * scale / whole).round() / scale)
}

impl Histogram {
    pub fn add(&mut self, tenths: usize, times: u32) {
        if tenths < DENSE_TENTHS && tenths >= self.dense.len() {
            self.dense.resize(tenths + 1, 0);
        }
        let count = self.dense.get_mut(tenths).unwrap_or_else(|| self.sparse.entry(tenths).or_default());
        *count = count.saturating_add(times);
    }

    fn counts(&self) -> impl Iterator<Item = (usize, u32)> {
        let dense = self.dense.iter().copied().enumerate().filter(|(_, count)| *count > 0);
        dense.chain(self.sparse.iter().map(|(tenths, count)| (*tenths, *count)))
    }

    pub fn with(&self, other: &Self) -> Self {
        let mut both = self.clone();
        other.counts().for_each(|(tenths, count)| both.add(tenths, count));
        both
    }

    pub fn times(&self) -> Times {
        let count: u64 = self.counts().map(|(_, count)| u64::from(count)).sum();
        let sum: f64 = self.counts().map(|(tenths, count)| tenths as f64 * f64::from(count)).sum();
        let [median, p90, p95, max] = [50, 90, 95, 100].map(|percent| {
            let (rank, mut seen) = ((count * percent).div_ceil(100), 0);
            let found = self.counts().find(|(_, count)| {
                seen += u64::from(*count);
                seen >= rank
            });
            found.map(|(tenths, _)| tenths as f64 / 10.0)
        });
        Times { count, mean: ratio(sum, count as f64 * 10.0, 1), median, p90, p95, max }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_by_nearest_rank_however_long_the_times() {
        let mut histogram = Histogram::default();
        assert_eq!(histogram.times(), Times::default());
        (1..=20).for_each(|minutes| histogram.add(tenths(minutes * 60_000 + 49), 1));
        let Times { mean, median, p90, p95, max, .. } = histogram.times();
        assert_eq!([mean, median, p90, p95, max], [630.0, 600.0, 1080.0, 1140.0, 1200.0].map(Some));
    }
}
