//! Which part of the course comes next, and the calls of each.

use std::sync::Arc;

use super::activity::Activity;
use super::lesson::{Lesson, SITE};
use super::progress::Trainee;
use super::round::Round;
use crate::base::Result;
use crate::procedure::questions::Topic;
use crate::procedure::routing::Outcome;
use crate::sim::scenario::{Scenario, Script};
use crate::sim::score::Mark;

const EXAM_CALLS: usize = 10;
const REVIEW_CALLS: usize = 5;
/// How much likelier a call is when it tests a rule that the trainee always breaks.
const WEAK_RULE_WEIGHT: f64 = 12.0;

pub struct Course {
    pub lessons: Vec<Lesson>,
    /// The shipped calls that stand alone.
    written: Vec<Round>,
}

impl Course {
    pub fn load() -> Result<Self> {
        let mut written = Vec::new();
        let shipped = Scenario::shipped()?.into_iter().map(|(_, scenario)| Arc::new(scenario));
        for scenario in shipped.filter(|scenario| scenario.site.as_deref() == Some(SITE)) {
            let stands_alone =
                |call: &&Arc<Script>| call.expect.as_ref().is_some_and(|expect| !expect.repeats);
            written.extend(
                scenario.calls.iter().filter(stands_alone).map(|call| Round::single(&scenario, call)),
            );
        }
        Ok(Self { lessons: Lesson::all()?, written })
    }

    pub fn lesson(&self, activity: Activity) -> Option<&Lesson> {
        let Activity::Lesson(number) = activity else { return None };
        self.lessons.get(number.checked_sub(1)?)
    }

    pub fn activities(&self) -> Vec<Activity> {
        (1..=self.lessons.len())
            .map(Activity::Lesson)
            .chain([Activity::Exam, Activity::Review, Activity::Shift])
            .collect()
    }

    /// The first lesson still to pass; then the exam, with a review after a failed one; then shifts.
    pub fn next(&self, trainee: &Trainee) -> Activity {
        let mut to_pass = (1..=self.lessons.len()).map(Activity::Lesson).chain([Activity::Exam]);
        match to_pass.find(|activity| !trainee.has_passed(*activity)) {
            Some(Activity::Exam)
                if trainee.calls.last().is_some_and(|call| call.activity == Activity::Exam) =>
            {
                Activity::Review
            }
            next => next.unwrap_or(Activity::Shift),
        }
    }

    /// Each special rule comes up if any call has it; the rest is drawn evenly.
    pub fn exam(&self, seed: u64) -> Vec<Round> {
        let mut dice = fastrand::Rng::with_seed(seed);
        let mut left = self.written.clone();
        dice.shuffle(&mut left);
        let mut drawn = Vec::new();
        for mark in [Mark::Outcome, Mark::Flags, Mark::Callback, Mark::Interpreter, Mark::Priority] {
            drawn.extend(left.iter().position(|round| tests(round, mark)).map(|index| left.remove(index)));
        }
        drawn.extend(left);
        drawn.truncate(EXAM_CALLS);
        dice.shuffle(&mut drawn);
        drawn
    }

    /// Calls that test the trainee's weak rules come more often.
    pub fn review(&self, trainee: &Trainee, seed: u64) -> Vec<Round> {
        let (mut dice, weak) = (fastrand::Rng::with_seed(seed), trainee.weak_marks());
        let paper = self.lessons.iter().flat_map(Lesson::rounds).filter(|round| round.on_paper);
        let paper = paper.filter(|_| weak.iter().any(|(mark, _)| *mark == Mark::Paper));
        // The largest of u^(1/weight) are a weighted draw with no repeats.
        let ticket = |round: Round| {
            let need: f64 =
                weak.iter().filter(|(mark, _)| tests(&round, *mark)).map(|(_, share)| share).sum();
            (dice.f64().powf(1.0 / (1.0 + WEAK_RULE_WEIGHT * need)), round)
        };
        let mut tickets: Vec<_> = self.written.iter().cloned().chain(paper).map(ticket).collect();
        tickets.sort_by(|a, b| b.0.total_cmp(&a.0));
        tickets.into_iter().take(REVIEW_CALLS).map(|(_, round)| round).collect()
    }
}

/// Whether a mark is harder to keep in this round than in most.
pub fn tests(round: &Round, mark: Mark) -> bool {
    let mut calls = round.calls.iter().filter_map(|call| Some((call, call.expect.as_ref()?)));
    calls.any(|(call, expect)| match mark {
        Mark::Outcome => expect.outcome != Outcome::Invio,
        Mark::Centre => expect.body.is_some() || expect.primary.len() > 1,
        Mark::Place | Mark::Forced => {
            expect.comune.is_some() && (call.fix.is_none() || expect.asks.contains(&Topic::Comune))
        }
        Mark::Street => expect.street.is_some(),
        Mark::Event => !expect.also_events.is_empty() || expect.silent,
        Mark::Flags => !expect.flags.is_empty(),
        Mark::Copies => !expect.copies.is_empty(),
        Mark::Questions => !expect.asks.is_empty(),
        Mark::Name => call.answers.contains_key(&Topic::Name),
        Mark::Handover => !call.psap.is_empty(),
        Mark::Callback => call.drops_after.is_some() || call.hangs_up_at.is_some(),
        Mark::Interpreter => expect.language.is_some(),
        Mark::Priority => expect.high_priority,
        Mark::Link => expect.repeats,
        Mark::Paper => round.on_paper,
        Mark::Seconds | Mark::Keys => expect.outcome == Outcome::Invio,
    })
}
