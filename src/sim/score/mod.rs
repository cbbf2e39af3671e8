//! Scores a call: its log records against what its scenario expects.
//!
//! One mistake costs one mark, so what merely follows from a wrong place or event is not charged
//! again. A choice that the regulation allows costs nothing.

mod card;
mod conduct;
mod mark;
mod timeline;

use chrono::TimeDelta;

use super::scenario::{Expect, Script};
use crate::base::Msg;
use crate::procedure::card::{CardId, Draft};
use crate::procedure::case::Case;
use crate::procedure::fact::{Fact, Reason, Record};
use crate::procedure::routing::{Outcome, Route};
use crate::procedure::site::Site;
pub use mark::Mark;
pub use timeline::{Phase, Timeline};

/// For a call that states no par of its own. Real centres take 30 to 45 s.
const PAR_S: u32 = 60;
const PAR_KEYS: u32 = 100;

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Kept,
    /// Allowed, though there was something better.
    Allowed(Msg),
    /// Wrong only because of another mistake, which is the one charged.
    Follows,
    Lost(Msg),
}

#[derive(Clone, Debug)]
pub struct Score {
    /// Only the marks that this call put to the test.
    pub marks: Vec<(Mark, Verdict)>,
    pub timeline: Timeline,
    /// The operator's own seconds, and their par.
    pub seconds: (u32, u32),
    pub keys: (u32, u32),
}

impl Score {
    pub fn lost(&self) -> Vec<Mark> {
        let lost = self.marks.iter().filter(|(_, verdict)| matches!(verdict, Verdict::Lost(_)));
        lost.map(|(mark, _)| *mark).collect()
    }

    pub fn percent(&self) -> u32 {
        let all: u32 = self.marks.iter().map(|(mark, _)| mark.weight()).sum();
        let lost: u32 = self.lost().into_iter().map(Mark::weight).sum();
        (100 * (all - lost)).checked_div(all).unwrap_or(0)
    }
}

/// One call as it was handled.
pub struct Handling<'a> {
    pub site: &'a Site,
    pub script: &'a Script,
    /// The records of its card, then of its corrections and its paper form, in the order of the log.
    pub records: &'a [Record],
    pub keys: u32,
    /// The application was blocked, so the call belonged on the form (M4).
    pub on_paper: bool,
}

/// How the call was left.
struct Ending {
    fields: Draft,
    route: Route,
    closed: Option<Reason>,
    is_on_paper: bool,
}

struct Judge<'a> {
    call: &'a Handling<'a>,
    expect: &'a Expect,
    ending: Ending,
    marks: Vec<(Mark, Verdict)>,
}

/// Nothing for a call that has no expectation, or that no desk took.
pub fn score(call: &Handling<'_>) -> Option<Score> {
    let expect = call.script.expect.as_ref()?;
    call.records.iter().find(|record| record.fact == Fact::Taken)?;
    let mut judge = Judge { call, expect, ending: ending(call)?, marks: Vec::new() };
    let timeline = Timeline::of(call.records);
    let whole = |time: TimeDelta| u32::try_from(time.num_seconds()).unwrap_or(0);
    let seconds = (whole(timeline.own_time()), expect.par_s.unwrap_or(PAR_S));
    let keys = (call.keys, expect.par_keys.unwrap_or(PAR_KEYS));
    // A call that was wrongly closed, or wrongly passed on, has no card to compare.
    if judge.kind_of_ending() {
        judge.card();
        judge.conduct();
        judge.pace(seconds, keys);
    }
    judge.marks.sort_by_key(|(mark, _)| *mark);
    Some(Score { marks: judge.marks, timeline, seconds, keys })
}

/// The records of one card.
pub fn records_of(records: &[Record], card: Option<CardId>) -> Vec<Record> {
    records.iter().filter(|record| record.card == card).cloned().collect()
}

/// The signed form if there is one, or else the last card that was not withdrawn.
fn ending(call: &Handling<'_>) -> Option<Ending> {
    let form = call.records.iter().find_map(|record| match &record.fact {
        Fact::PaperEntered { form, .. } => Some(form),
        _ => None,
    });
    if let Some(form) = form {
        let outcome = if call.site.body(&form.psap).is_some() { Outcome::Inoltro } else { Outcome::Invio };
        let route = Route { outcome, primary: form.psap.clone(), ..Route::default() };
        return Some(Ending { fields: form.card.clone(), route, closed: form.reason, is_on_paper: true });
    }
    let begun = call.records.iter().rev().filter(|record| Case::begin(record).is_some());
    let mut cases = begun.filter_map(|first| Case::replay(&records_of(call.records, first.card)));
    let case = cases.find(|case| case.closed != Some(Reason::Withdrawn))?;
    let sent = case.card.sent().map(|sent| sent.route().clone());
    let closed = case.closed.or(sent.is_none().then_some(Reason::Unreached));
    Some(Ending {
        fields: case.fields().clone(),
        route: sent.unwrap_or_default(),
        closed,
        is_on_paper: false,
    })
}

impl Judge<'_> {
    fn give(&mut self, mark: Mark, mistake: Option<Msg>) {
        self.marks.push((mark, mistake.map_or(Verdict::Kept, Verdict::Lost)));
    }

    fn has_lost(&self, marks: &[Mark]) -> bool {
        self.marks.iter().any(|(mark, verdict)| marks.contains(mark) && matches!(verdict, Verdict::Lost(_)))
    }

    fn facts(&self) -> impl Iterator<Item = &Fact> {
        self.call.records.iter().map(|record| &record.fact)
    }
}
