//! The view that figures are counted from: one row a call, answered or not, and nothing personal.

use super::sql::{Cell, Value};
use super::{Standing, Store};
use crate::base::message::variant_name;
use crate::base::{Result, Time, time};
use crate::geo;
use crate::procedure::call::Medium;
use crate::procedure::callback::Attempt;
use crate::procedure::card::CardId;
use crate::procedure::case::{Case, Stage, own_line};
use crate::procedure::fact::Reason;
use crate::procedure::fixes;
use crate::procedure::number::CallerId;

/// Q9: a caller who hangs up within this time has abandoned the call, and after it the call is lost.
const ABANDONED_WITHIN_MS: i64 = 20_000;
/// Rows read in one transaction. A long one would keep the centre's write-ahead log growing.
const PAGE_ROWS: usize = 20_000;
pub const UNKNOWN: &str = "unknown";

/// A hang-up stands whatever a callback then finds, and so does what a correction has changed.
const REPLACE: &str = "ON CONFLICT (id) DO UPDATE SET traits = excluded.traits, to_send = excluded.to_send,
    fate = CASE WHEN calls.fate IN ('abandoned', 'lost') THEN calls.fate ELSE excluded.fate END,
    wait = CASE WHEN calls.fate IN ('abandoned', 'lost') THEN calls.wait ELSE excluded.wait END,
    length = CASE WHEN calls.length > excluded.length THEN calls.length ELSE excluded.length END,
    outcome = CASE WHEN calls.corrected IS NULL THEN excluded.outcome ELSE calls.outcome END,
    recipient = CASE WHEN calls.corrected IS NULL THEN excluded.recipient ELSE calls.recipient END,
    event = CASE WHEN calls.corrected IS NULL THEN excluded.event ELSE calls.event END,
    province = CASE WHEN calls.corrected IS NULL THEN excluded.province ELSE calls.province END,
    language = CASE WHEN calls.corrected IS NULL THEN excluded.language ELSE calls.language END";
const CORRECT: &str = "UPDATE calls SET outcome = $4, recipient = $5, event = $6, province = $7,
    language = $8, corrected = $1, length = COALESCE($3 - arrived, length)
    WHERE (id = $2 OR corrected = $2 OR corrected = $1) AND COALESCE(corrected, 0) <= $1";

/// What became of a call's wait. Every call has exactly one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Answered,
    Abandoned,
    Lost,
    Diverted,
    Waiting,
    /// Still ringing when its practice session was closed.
    Left,
}

impl Fate {
    pub const ALL: [Self; 6] =
        [Self::Answered, Self::Abandoned, Self::Lost, Self::Diverted, Self::Waiting, Self::Left];

    pub fn name(self) -> &'static str {
        match self {
            Self::Answered => "answered",
            Self::Abandoned => "abandoned",
            Self::Lost => "lost",
            Self::Diverted => "diverted",
            Self::Waiting => "waiting",
            Self::Left => "left",
        }
    }

    /// With the time at which the call left the queue.
    fn of(case: &Case, practice_since: Option<Time>) -> (Self, Option<Time>) {
        if case.call.line == own_line(case.id) {
            return (Self::Answered, None);
        }
        // A text waits to be read, whether or not its writer has stayed.
        let hung_up = case.abandoned.filter(|_| case.call.medium != Medium::Text);
        if let Some(taken) = case.taken.filter(|taken| hung_up.is_none_or(|at| *taken < at)) {
            return (Self::Answered, Some(taken));
        }
        if practice_since.is_some_and(|since| case.arrived < since && hung_up.is_none_or(|at| at >= since)) {
            return (Self::Left, None);
        }
        match (hung_up.or((case.stage == Stage::Aside).then_some(case.stage_since)), &case.phone.psap) {
            (Some(at), _) if (at - case.arrived).num_milliseconds() <= ABANDONED_WITHIN_MS => {
                (Self::Abandoned, Some(at))
            }
            (Some(at), _) => (Self::Lost, Some(at)),
            (None, Some(centre)) => (Self::Diverted, Some(centre.since)),
            (None, None) if case.stage == Stage::Ended => (Self::Left, None),
            (None, None) => (Self::Waiting, None),
        }
    }
}

/// What a case does to the view.
#[derive(Clone, Debug)]
pub struct Entry(Effect);

#[derive(Clone, Debug)]
enum Effect {
    Put(Box<[Value; 12]>),
    Correct(Box<[Value; 8]>),
    /// The call is counted by its paper form.
    Drop(CardId),
}

impl Entry {
    /// `practice_since` is when the centre started, if it is a practice one.
    pub fn of(case: &Case, practice_since: Option<Time>) -> Option<Self> {
        let (id, fields) = (Value::from(case.id.0), case.fields());
        let (fate, left_queue) = Fate::of(case, practice_since);
        let ended = (case.stage == Stage::Ended).then_some(case.stage_since);
        let sent = case.card.sent();
        let diverted_to = case.phone.psap.as_ref().filter(|_| fate == Fate::Diverted).map(|to| &to.code);
        let [outcome, recipient, event, province, language] = [
            case.outcome().map(variant_name),
            sent.map(|sent| &sent.route().primary).or(diverted_to).cloned(),
            fields.event.clone(),
            fields.istat().and_then(geo::comune).map(|comune| comune.province.to_owned()),
            fields.language.clone(),
        ]
        .map(Value::from);
        let after_arrival = |at: Option<Time>| {
            Value::from(at.filter(|_| left_queue.is_some()).map(|at| (at - case.arrived).num_milliseconds()))
        };
        Some(Self(match case.corrects {
            _ if case.call.medium == Medium::Outgoing => return None,
            Some(of) => {
                sent?;
                let has_caller = [case.id, of].iter().all(|card| case.call.line != own_line(*card));
                let ended = ended.filter(|_| has_caller).map(|at| at.timestamp_millis()).into();
                Effect::Correct(
                    [id, of.0.into(), ended, outcome, recipient, event, province, language].into(),
                )
            }
            None if case.closed == Some(Reason::OnPaper) => Effect::Drop(case.id),
            None => Effect::Put(Box::new([
                id,
                case.arrived.timestamp_millis().into(),
                after_arrival(left_queue),
                after_arrival(sent.map(|sent| sent.at())),
                after_arrival(ended),
                fate.name().into(),
                traits(case).into(),
                outcome,
                recipient,
                event,
                province,
                language,
            ])),
        }))
    }
}

/// See [`Call::traits`].
fn traits(case: &Case) -> String {
    let is_by_hand = case.call.line == own_line(case.id);
    let source = match &case.paper {
        Some(_) => "paper".to_owned(),
        None if is_by_hand => "handset".to_owned(),
        None => variant_name(crate::protocol::summary::Kind::of(case)),
    };
    let from = if is_by_hand { CallerId::parse(&case.fields().number) } else { case.call.from.clone() };
    let location = match fixes::ranked(&case.reports).first() {
        Some((report, _)) => variant_name(report.source()),
        None if !case.reports.is_empty() => "no-fix".to_owned(),
        None if case.ced.asked > 0 => "no-answer".to_owned(),
        None => "not-asked".to_owned(),
    };
    let callback = match case.callbacks.contains(&Attempt::ANSWERED) {
        true => "reached",
        false if case.callbacks.is_empty() => "",
        false => "unreached",
    };
    let dialled = case.call.routing.dialled.map_or(UNKNOWN, |dialled| dialled.as_str());
    let reason = case.closed.filter(|_| case.card.sent().is_none()).map(variant_name).unwrap_or_default();
    format!("{source},{dialled},{},{location},{reason},{callback}", variant_name(from.line()))
}

/// One row. A text that does not apply is empty.
pub struct Call<'a> {
    pub id: i64,
    /// Milliseconds since 1970.
    pub arrived: i64,
    /// Milliseconds from the arrival to leaving the queue, to the card's sending, and to the end.
    pub wait: Option<i64>,
    pub to_send: Option<i64>,
    pub length: Option<i64>,
    pub fate: Fate,
    /// Source, dialled number, line, location, reason and callback, with commas between. They take few
    /// values together, so that a report looks them up at once.
    pub traits: &'a str,
    pub outcome: &'a str,
    pub recipient: &'a str,
    pub event: &'a str,
    pub province: &'a str,
    pub language: &'a str,
}

const COLUMNS: &str =
    "id, arrived, wait, to_send, length, fate, traits, outcome, recipient, event, province, language";

impl<'a> Call<'a> {
    fn read(cell: &dyn Fn(usize) -> Cell<'a>) -> Self {
        let fate = cell(5).text();
        Self {
            id: cell(0).int().unwrap_or_default(),
            arrived: cell(1).int().unwrap_or_default(),
            wait: cell(2).int(),
            to_send: cell(3).int(),
            length: cell(4).int(),
            fate: Fate::ALL.into_iter().find(|known| known.name() == fate).unwrap_or(Fate::Waiting),
            traits: cell(6).text(),
            outcome: cell(7).text(),
            recipient: cell(8).text(),
            event: cell(9).text(),
            province: cell(10).text(),
            language: cell(11).text(),
        }
    }
}

impl Store {
    pub(super) fn put_calls<'a>(&mut self, cases: impl Iterator<Item = &'a Standing>) -> Result<()> {
        let (mut rows, mut corrections) = (Vec::new(), Vec::new());
        for Entry(effect) in cases.filter_map(|standing| standing.call.as_ref()) {
            match effect {
                Effect::Put(row) => rows.push((**row).clone()),
                Effect::Correct(values) => corrections.push(values.as_slice()),
                Effect::Drop(id) => {
                    self.database.execute("DELETE FROM calls WHERE id = $1", &[id.0.into()])?
                }
            }
        }
        self.insert(&format!("calls ({COLUMNS})"), REPLACE, &rows)?;
        corrections.into_iter().try_for_each(|values| self.database.execute(CORRECT, values))
    }

    /// When the first call and the last arrived.
    pub fn span_of_calls(&mut self) -> Result<Option<(Time, Time)>> {
        let query = "SELECT (SELECT MIN(arrived) FROM calls), (SELECT MAX(arrived) FROM calls)";
        let rows = self.database.rows(query, &[])?;
        let span = rows.first().and_then(|row| row.maybe_int(0).zip(row.maybe_int(1)));
        Ok(span.map(|(first, last)| (time::from_millis(first), time::from_millis(last))))
    }

    /// The calls that arrived between two times, in milliseconds, in the order of their arrival.
    pub fn each_call(&mut self, from: i64, before: i64, mut visit: impl FnMut(&Call<'_>)) -> Result<()> {
        let query = format!(
            "SELECT {COLUMNS} FROM calls WHERE arrived >= $1 AND arrived < $3 AND NOT (arrived = $1 AND id <= $2)
             ORDER BY arrived, id LIMIT {PAGE_ROWS}"
        );
        let mut last = (from, 0);
        loop {
            let (values, mut count) = ([last.0, last.1, before].map(Value::from), 0);
            self.database.scan(&query, &values, &mut |cell| {
                let call = Call::read(cell);
                (last, count) = ((call.arrived, call.id), count + 1);
                visit(&call);
            })?;
            if count < PAGE_ROWS {
                return Ok(());
            }
        }
    }
}
