//! The view that figures are counted from: one row a call, answered or not, and nothing personal.

use super::Store;
use super::sql::{Cell, Value};
use crate::base::{Result, Time, time};
use crate::protocol::batch::Standing;
use crate::protocol::calls::{Corrected, Counted, Entry, Fate, Handling};

/// Rows read in one transaction. A long one would keep the centre's write-ahead log growing.
const PAGE_ROWS: usize = 20_000;

/// A hang-up stands whatever a callback then finds, unless it was none, and the PBX's fallback had the
/// caller. What a correction has changed stands too.
const REPLACE: &str = "ON CONFLICT (id) DO UPDATE SET traits = excluded.traits, to_send = excluded.to_send,
    fate = CASE WHEN calls.fate IN ('abandoned', 'lost') AND excluded.fate NOT IN ('waiting', 'diverted') THEN calls.fate ELSE excluded.fate END,
    wait = CASE WHEN calls.fate IN ('abandoned', 'lost') AND excluded.fate NOT IN ('waiting', 'diverted') THEN calls.wait ELSE excluded.wait END,
    length = CASE WHEN calls.length > excluded.length THEN calls.length ELSE excluded.length END,
    outcome = CASE WHEN calls.corrected IS NULL THEN excluded.outcome ELSE calls.outcome END,
    recipient = CASE WHEN calls.corrected IS NULL THEN excluded.recipient ELSE calls.recipient END,
    event = CASE WHEN calls.corrected IS NULL THEN excluded.event ELSE calls.event END,
    province = CASE WHEN calls.corrected IS NULL THEN excluded.province ELSE calls.province END,
    language = CASE WHEN calls.corrected IS NULL THEN excluded.language ELSE calls.language END";
const CORRECT: &str = "UPDATE calls SET outcome = $4, recipient = $5, event = $6, province = $7,
    language = $8, corrected = $1, length = COALESCE($3 - arrived, length)
    WHERE (id = $2 OR corrected = $2 OR corrected = $1) AND COALESCE(corrected, 0) <= $1";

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
    /// See [`Counted::traits`].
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

/// In the order of [`COLUMNS`].
fn row(call: &Counted) -> [Value; 12] {
    let [outcome, recipient, event, province, language] = handling_values(&call.handling);
    [
        call.id.0.into(),
        call.arrived.timestamp_millis().into(),
        call.wait_ms.into(),
        call.to_send_ms.into(),
        call.length_ms.into(),
        call.fate.name().into(),
        call.traits.as_str().into(),
        outcome,
        recipient,
        event,
        province,
        language,
    ]
}

/// The parameters of [`CORRECT`].
fn correction_values(Corrected { by, of, ended, handling }: &Corrected) -> [Value; 8] {
    let [outcome, recipient, event, province, language] = handling_values(handling);
    let ended = ended.map(|at| at.timestamp_millis());
    [by.0.into(), of.0.into(), ended.into(), outcome, recipient, event, province, language]
}

fn handling_values(Handling { outcome, recipient, event, province, language }: &Handling) -> [Value; 5] {
    [outcome, recipient, event, province, language].map(|text| text.as_deref().into())
}

impl Store {
    pub(super) fn put_calls<'a>(&mut self, cases: impl Iterator<Item = &'a Standing>) -> Result<()> {
        let (mut rows, mut corrections) = (Vec::new(), Vec::new());
        for entry in cases.filter_map(|standing| standing.call.as_ref()) {
            match entry {
                Entry::Put(call) => rows.push(row(call)),
                Entry::Correct(correction) => corrections.push(correction_values(correction)),
                Entry::Drop(id) => {
                    self.database.execute("DELETE FROM calls WHERE id = $1", &[id.0.into()])?
                }
            }
        }
        self.insert(&format!("calls ({COLUMNS})"), REPLACE, &rows)?;
        corrections.iter().try_for_each(|values| self.database.execute(CORRECT, values))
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
