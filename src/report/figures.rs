//! The figures of one group of calls, and how a call adds to them.

use serde::Serialize;

use super::histogram::{Histogram, Times, ratio, tenths};
use super::period::HOUR_MS;
use crate::protocol::calls::Fate;
use crate::store::calls::Call;

/// Each is defined in docs/reports.md.
#[derive(Debug, Serialize)]
pub struct Figures {
    pub offered: u64,
    pub answered: u64,
    pub abandoned: u64,
    pub lost: u64,
    pub diverted: u64,
    pub waiting: u64,
    pub left: u64,
    pub paper: u64,
    pub handset: u64,
    pub within_10_s: Option<f64>,
    pub within_15_s: Option<f64>,
    pub within_20_s: Option<f64>,
    pub within_target: Option<f64>,
    /// The time covered, for the whole period, a day or an hour.
    pub hours: Option<f64>,
    pub queue_max: usize,
    pub queue_mean: Option<f64>,
    pub time_in_queue: Times,
    pub answer_time: Times,
    pub time_to_send: Times,
    pub handling: Times,
    pub handling_forwarded: Times,
    pub handling_filtered: Times,
}

impl Figures {
    pub fn fates(&self) -> [(Fate, u64); 6] {
        [
            (Fate::Answered, self.answered),
            (Fate::Abandoned, self.abandoned),
            (Fate::Lost, self.lost),
            (Fate::Diverted, self.diverted),
            (Fate::Waiting, self.waiting),
            (Fate::Left, self.left),
        ]
    }

    pub fn times(&self) -> [(&'static str, &Times); 6] {
        [
            ("time-in-queue", &self.time_in_queue),
            ("answer-time", &self.answer_time),
            ("time-to-send", &self.time_to_send),
            ("handling", &self.handling),
            ("handling-forwarded", &self.handling_forwarded),
            ("handling-filtered", &self.handling_filtered),
        ]
    }
}

/// What one call adds to each of its groups, worked out once.
#[derive(Default)]
pub struct Sample {
    /// In the order of [`Fate::ALL`], then paper and handset.
    counts: [u64; 8],
    /// For each limit, whether it was answered in time, and whether it could have been.
    in_time: [u64; 4],
    due: [u64; 4],
    queue: usize,
    wait_ms: i64,
    /// In tenths: the wait if answered, the wait if not, to the card, handling if forwarded, and if filtered.
    times: [Option<usize>; 5],
}

impl Sample {
    /// `queue` is the number of calls waiting just after it arrived.
    pub fn of(call: &Call<'_>, queue: usize, target_s: u16) -> Self {
        let [answered, abandoned, lost, diverted, waiting, left] = Fate::ALL.map(|fate| call.fate == fate);
        let [paper, handset] = ["paper", "handset"].map(|source| call.traits.starts_with(source));
        let answer = call.wait.filter(|_| answered);
        let hang_up = call.wait.filter(|_| abandoned || lost);
        let limits = [10, 15, 20, target_s].map(|seconds| i64::from(seconds) * 1000);
        let since_answer = |time: Option<i64>| Some(time?.saturating_sub(answer?));
        let handling = since_answer(call.length);
        let is_filtered = call.outcome == "definizione";
        Self {
            counts: [answered, abandoned, lost, diverted, waiting, left, paper, handset].map(u64::from),
            in_time: limits.map(|limit| answer.is_some_and(|wait| wait <= limit).into()),
            due: limits.map(|limit| (answer.is_some() || hang_up.is_some_and(|wait| wait > limit)).into()),
            queue,
            wait_ms: call.wait.unwrap_or_default().max(0),
            times: [
                answer,
                hang_up,
                since_answer(call.to_send),
                handling.filter(|_| !is_filtered),
                handling.filter(|_| is_filtered),
            ]
            .map(|time| time.map(tenths)),
        }
    }
}

#[derive(Default)]
pub struct Group {
    pub covered_ms: i64,
    counts: [u64; 8],
    in_time: [u64; 4],
    due: [u64; 4],
    queue_max: usize,
    wait_ms: i64,
    times: [Histogram; 5],
}

fn add_up<const N: usize>(sums: &mut [u64; N], more: &[u64; N]) {
    sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
}

impl Group {
    pub fn add(&mut self, sample: &Sample) {
        add_up(&mut self.counts, &sample.counts);
        add_up(&mut self.in_time, &sample.in_time);
        add_up(&mut self.due, &sample.due);
        self.queue_max = self.queue_max.max(sample.queue);
        self.wait_ms = self.wait_ms.saturating_add(sample.wait_ms);
        for (histogram, time) in self.times.iter_mut().zip(sample.times) {
            if let Some(tenths) = time {
                histogram.add(tenths, 1);
            }
        }
    }

    pub fn figures(&self) -> Figures {
        let [answered, abandoned, lost, diverted, waiting, left, paper, handset] = self.counts;
        let [answer, hang_up, to_send, forwarded, filtered] = &self.times;
        let mut shares = (self.in_time.iter().zip(self.due))
            .map(|(in_time, due)| ratio(*in_time as f64 * 100.0, due as f64, 1));
        let mut share = || shares.next().flatten();
        Figures {
            offered: answered + abandoned + lost + diverted + waiting + left,
            answered,
            abandoned,
            lost,
            diverted,
            waiting,
            left,
            paper,
            handset,
            within_10_s: share(),
            within_15_s: share(),
            within_20_s: share(),
            within_target: share(),
            hours: (self.covered_ms > 0).then(|| self.covered_ms as f64 / HOUR_MS as f64),
            queue_max: self.queue_max,
            queue_mean: ratio(self.wait_ms as f64, self.covered_ms as f64, 3),
            time_in_queue: answer.with(hang_up).times(),
            answer_time: answer.times(),
            time_to_send: to_send.times(),
            handling: forwarded.with(filtered).times(),
            handling_forwarded: forwarded.times(),
            handling_filtered: filtered.times(),
        }
    }
}
