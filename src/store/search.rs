//! Finding cards in the archive.

use serde::{Deserialize, Serialize};

use super::sql::Value;
use super::{Store, from_json};
use crate::base::{Result, Time, text, time};
use crate::geo::Istat;
use crate::procedure::number::CallerId;
use crate::protocol::summary::Summary;

/// Rows read at a time, which keeps an export's memory and its read transactions small.
const PAGE_ROWS: usize = 500;
const MAX_WORDS: usize = 12;
/// About a fortnight of a large centre. Reading every card would make a year's report slow.
const MAX_CARDS_FOR_PHRASES: usize = 50_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Filter {
    /// Every word must occur somewhere on the card.
    pub text: String,
    pub number: Option<CallerId>,
    pub istat: Option<Istat>,
    /// An event, or a macro category with all its events.
    pub event: Option<String>,
    pub from: Option<Time>,
    pub before: Option<Time>,
}

impl Filter {
    fn conditions(&self) -> (String, Vec<Value>) {
        let (mut sql, mut values) = (String::new(), Vec::new());
        let mut require = |condition: &str, value: Option<Value>| {
            if let Some(value) = value {
                values.push(value);
                sql += &format!(" AND {}", condition.replace('$', &format!("${}", values.len())));
            }
        };
        require("number = $", self.number.as_ref().map(|number| number.as_str().into()));
        require("istat = $", self.istat.map(|istat| istat.to_string().into()));
        require("(event = $ OR event LIKE $ || '/%')", self.event.clone().map(Value::from));
        require("arrived >= $", self.from.map(|time| time.timestamp_millis().into()));
        require("arrived < $", self.before.map(|time| time.timestamp_millis().into()));
        // Folding leaves letters and digits alone, so no word holds a LIKE wildcard.
        for word in text::fold(&self.text).split_whitespace().take(MAX_WORDS) {
            require("words LIKE $", Some(format!("%{word}%").into()));
        }
        (sql, values)
    }
}

impl Store {
    /// The latest cards that match, newest first.
    pub fn search(&mut self, filter: &Filter, limit: usize) -> Result<Vec<Summary>> {
        let (conditions, values) = filter.conditions();
        let query = format!(
            "SELECT body FROM cards WHERE TRUE{conditions} ORDER BY arrived DESC, id DESC LIMIT {limit}"
        );
        self.database.rows(&query, &values)?.iter().filter_map(|row| row.text(0)).map(from_json).collect()
    }

    /// Among the latest cards that arrived between two times, in milliseconds, those with a phrase that the
    /// desk missed.
    pub fn cards_with_missed_phrases(&mut self, from: i64, before: i64) -> Result<Vec<Summary>> {
        let query = format!(
            "SELECT body FROM (SELECT body FROM cards WHERE arrived >= $1 AND arrived < $2
             ORDER BY arrived DESC LIMIT {MAX_CARDS_FOR_PHRASES}) AS latest WHERE body LIKE '%\"missed\":%'"
        );
        let rows = self.database.rows(&query, &[from.into(), before.into()])?;
        rows.iter().filter_map(|row| row.text(0)).map(from_json).collect()
    }

    /// Every card that matches, oldest first, in constant memory.
    pub fn each_card(&mut self, filter: &Filter, mut visit: impl FnMut(Summary) -> Result<()>) -> Result<()> {
        // In the order of the indexes, so that a page costs the same wherever it lies.
        let (mut from, mut after) = (filter.from.unwrap_or(Time::MIN_UTC), 0);
        loop {
            let (conditions, mut values) = Filter { from: Some(from), ..filter.clone() }.conditions();
            values.extend([from.timestamp_millis(), after].map(Value::from));
            let (arrived, id) = (values.len() - 1, values.len());
            let query = format!(
                "SELECT arrived, id, body FROM cards WHERE NOT (arrived = ${arrived} AND id <= ${id}){conditions}
                 ORDER BY arrived, id LIMIT {PAGE_ROWS}"
            );
            let rows = self.database.rows(&query, &values)?;
            let Some(last) = rows.last() else { return Ok(()) };
            (from, after) = (time::from_millis(last.int(0)), last.int(1));
            rows.iter().filter_map(|row| row.text(2)).try_for_each(|body| visit(from_json(body)?))?;
        }
    }
}
