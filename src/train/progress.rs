//! What each trainee has done.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::activity::Activity;
use super::coach::Played;
use crate::base::{Lang, Result, Time, Words, msg, text};
use crate::desk::coaching::Hints;
use crate::sim::score::Mark;

pub const MAX_NAME_CHARS: usize = 40;
/// A trainee's oldest calls go beyond this. What was passed stays passed.
const MAX_CALLS: usize = 5000;
pub const PASS_PERCENT: u32 = 80;
/// The calls that weak rules are read from, and those that set the hints.
const WEAK_WINDOW: usize = 40;
const HINT_WINDOW: usize = 12;

#[derive(Default, Serialize, Deserialize)]
pub struct Roll {
    /// Who trained last, so that the name is asked only once.
    pub last: Option<String>,
    pub trainees: Vec<Trainee>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Trainee {
    pub name: String,
    pub calls: Vec<CallResult>,
    /// The best complete run of each activity.
    best: Vec<(Activity, Grade)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CallResult {
    pub at: Time,
    pub activity: Activity,
    pub title: Words,
    pub percent: u32,
    pub seconds: u32,
    pub keys: u32,
    pub tested: Vec<Mark>,
    pub lost: Vec<Mark>,
}

/// Ordered so that any pass is better than any failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Grade {
    pub is_passed: bool,
    pub percent: u32,
}

impl Grade {
    /// A pass needs the percentage, and allows one call in ten with a grave mistake.
    pub fn of(calls: &[Played]) -> Self {
        let sum: usize = calls.iter().map(|call| call.score.percent() as usize).sum();
        let percent = u32::try_from(sum.checked_div(calls.len()).unwrap_or(0)).unwrap_or(0);
        let grave = calls.iter().filter(|call| call.score.lost().into_iter().any(Mark::is_grave)).count();
        Self { percent, is_passed: percent >= PASS_PERCENT && grave <= calls.len() / 10 }
    }
}

pub fn tidy_name(name: &str) -> Result<String> {
    let name = text::tidy(name, MAX_NAME_CHARS + 1);
    match text::fold(&name).is_empty() || name.chars().count() > MAX_NAME_CHARS {
        true => Err(msg!("train-bad-name", limit = MAX_NAME_CHARS)),
        false => Ok(name),
    }
}

impl Roll {
    /// Case and accents do not make another trainee.
    pub fn find(&self, name: &str) -> Option<&Trainee> {
        self.trainees.iter().find(|trainee| trainee.is_called(name))
    }

    /// Changes one trainee's record, and gives it as it then stands.
    pub fn update(&mut self, name: &str, change: impl FnOnce(&mut Trainee)) -> Trainee {
        let mut trainee = self.find(name).cloned().unwrap_or_else(|| Trainee::new(name));
        change(&mut trainee);
        self.trainees.retain(|other| !other.is_called(name));
        self.trainees.push(trainee.clone());
        self.trainees.sort_by_key(|trainee| text::fold(&trainee.name));
        self.last = Some(trainee.name.clone());
        trainee
    }
}

impl Trainee {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    fn is_called(&self, name: &str) -> bool {
        text::fold(&self.name) == text::fold(name)
    }

    pub fn add(&mut self, activity: Activity, calls: &[Played]) {
        self.calls.extend(calls.iter().map(|call| CallResult {
            at: call.records.first().map(|record| record.at).unwrap_or_default(),
            activity,
            title: Words::Both { it: call.title(Lang::It), en: call.title(Lang::En) },
            percent: call.score.percent(),
            seconds: call.score.seconds.0,
            keys: call.score.keys.0,
            tested: call.score.marks.iter().map(|(mark, _)| *mark).collect(),
            lost: call.score.lost(),
        }));
        self.calls.drain(..self.calls.len().saturating_sub(MAX_CALLS));
    }

    pub fn complete(&mut self, activity: Activity, grade: Grade) {
        let best = self.best(activity).map_or(grade, |before| before.max(grade));
        self.best.retain(|(done, _)| *done != activity);
        self.best.push((activity, best));
    }

    pub fn best(&self, activity: Activity) -> Option<Grade> {
        self.best.iter().find(|(done, _)| *done == activity).map(|(_, grade)| *grade)
    }

    pub fn has_passed(&self, activity: Activity) -> bool {
        self.best(activity).is_some_and(|grade| grade.is_passed)
    }

    pub fn lessons_passed(&self) -> usize {
        self.best
            .iter()
            .filter(|(done, grade)| matches!(done, Activity::Lesson(_)) && grade.is_passed)
            .count()
    }

    /// Marks lost lately, each with the share of its tests in which it was lost. The weakest is first.
    pub fn weak_marks(&self) -> Vec<(Mark, f64)> {
        let mut counts = BTreeMap::<Mark, (f64, f64)>::new();
        for call in self.calls.iter().rev().take(WEAK_WINDOW) {
            for mark in &call.tested {
                let (lost, tested) = counts.entry(*mark).or_default();
                *lost += f64::from(u8::from(call.lost.contains(mark)));
                *tested += 1.0;
            }
        }
        let share = |mark: &Mark| counts.get(mark).map(|(lost, tested)| (*mark, lost / tested));
        let mut weak: Vec<_> = Mark::ALL.iter().filter_map(share).filter(|(_, share)| *share > 0.0).collect();
        weak.sort_by(|a, b| b.1.total_cmp(&a.1));
        weak
    }

    /// Hints fade with good calls, and come back with bad ones. A new lesson always has some.
    pub fn hints(&self, activity: Activity) -> Hints {
        let is_good =
            |call: &&CallResult| call.percent >= 90 && !call.lost.iter().any(|mark| mark.is_grave());
        let good = self.calls.iter().rev().take(HINT_WINDOW).filter(is_good).count();
        let is_new = matches!(activity, Activity::Lesson(_)) && !self.has_passed(activity);
        match good {
            _ if activity == Activity::Exam => Hints::None,
            0..8 => Hints::Full,
            11.. if !is_new => Hints::None,
            _ => Hints::OnHesitation,
        }
    }
}
