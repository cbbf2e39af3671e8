//! The log and its views.
//!
//! `log` is the truth and only grows. `cards` is a view of it, one row a card, and `live` lists the
//! cases that the centre must bring back when it starts. All three change in one transaction.

pub mod gazetteer;
pub mod imported;
mod schema;
mod search;
mod sql;
mod sqlite;
pub mod summary;
pub mod writer;

use std::collections::BTreeMap;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::base::{Result, msg};
use crate::procedure::card::{CardId, Draft};
use crate::procedure::case::Case;
use crate::procedure::fact::Record;
use crate::procedure::repeats::{Earlier, Suspension};
use crate::procedure::routing::Turns;
pub use search::Filter;
use sql::{Database, Value};
use summary::Summary;

/// What all desks share, beside the cases.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Shared {
    pub last_card: u32,
    pub turns: Turns,
    /// By the first card of the event.
    pub suspensions: BTreeMap<CardId, Suspension>,
}

/// A case as it stands after a batch.
#[derive(Clone, Debug)]
pub struct Standing {
    /// Missing for a call that no desk has taken, which has no card.
    pub summary: Option<Summary>,
    /// What later calls are compared with, when that has changed.
    pub earlier: Option<Earlier>,
    pub is_live: bool,
    /// What has been typed since the last `Edited` fact. Keystrokes are kept, but not logged.
    pub typing: Option<Draft>,
}

/// What one transaction writes.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub records: Vec<Record>,
    pub cases: BTreeMap<CardId, Standing>,
    pub shared: Option<Shared>,
    /// Cards before this one are recent no longer.
    pub recent_from: Option<CardId>,
}

impl Batch {
    pub fn is_empty(&self) -> bool {
        self.records.is_empty() && self.cases.is_empty() && self.shared.is_none()
    }

    pub fn absorb(&mut self, later: Self) {
        self.records.extend(later.records);
        for (card, mut standing) in later.cases {
            let before = self.cases.remove(&card).and_then(|before| before.earlier);
            standing.earlier = standing.earlier.or(before);
            self.cases.insert(card, standing);
        }
        self.recent_from = self.recent_from.max(later.recent_from);
        self.shared = later.shared.or(self.shared.take());
    }
}

/// What a centre starts from.
#[derive(Default)]
pub struct Restored {
    pub cases: Vec<(Case, Option<Draft>)>,
    pub shared: Shared,
    pub recent: Vec<Earlier>,
}

pub struct Store {
    database: Box<dyn Database>,
}

impl Store {
    /// Opens an archive for writing, making or upgrading it first.
    pub fn open(path: &Path) -> Result<Self> {
        let mut store = Self { database: Box::new(sqlite::Sqlite::open(path)?) };
        schema::migrate(&mut store)?;
        Ok(store)
    }

    /// Opens an archive to read it, perhaps while a centre writes. One not yet made reads as empty.
    pub fn open_to_read(path: &Path) -> Result<Self> {
        if path.exists() { Self::open(path) } else { Self::in_memory() }
    }

    pub fn in_memory() -> Result<Self> {
        let mut store = Self { database: Box::new(sqlite::Sqlite::in_memory()?) };
        schema::migrate(&mut store)?;
        Ok(store)
    }

    pub fn commit(&mut self, batch: &Batch) -> Result<()> {
        self.transaction(|store| {
            batch.records.iter().try_for_each(|record| store.append(record))?;
            batch.cases.iter().try_for_each(|(id, standing)| store.put_case(*id, standing))?;
            if let Some(oldest) = batch.recent_from {
                store.database.execute("DELETE FROM recent WHERE card < $1", &[oldest.0.into()])?;
            }
            batch.shared.iter().try_for_each(|shared| store.put_meta("shared", &to_json(shared)?))
        })
    }

    pub fn restore(&mut self) -> Result<Restored> {
        let mut cases = Vec::new();
        for row in self.database.rows("SELECT card, typing FROM live ORDER BY card", &[])? {
            let typing = row.text(1).map(from_json).transpose()?;
            let history = self.history(CardId(u32::try_from(row.int(0)).unwrap_or_default()))?;
            cases.extend(Case::replay(&history).map(|case| (case, typing)));
        }
        let shared = self.meta("shared")?.as_deref().map(from_json).transpose()?;
        let recent = self.database.rows("SELECT body FROM recent", &[])?;
        let recent = recent.iter().filter_map(|row| row.text(0)).map(from_json).collect::<Result<_>>()?;
        Ok(Restored { cases, shared: shared.unwrap_or_default(), recent })
    }

    /// Every record of a card, oldest first.
    pub fn history(&mut self, card: CardId) -> Result<Vec<Record>> {
        let rows =
            self.database.rows("SELECT body FROM log WHERE card = $1 ORDER BY seq", &[card.0.into()])?;
        rows.iter().filter_map(|row| row.text(0)).map(from_json).collect()
    }

    pub fn summary(&mut self, card: CardId) -> Result<Summary> {
        let rows = self.database.rows("SELECT body FROM cards WHERE id = $1", &[card.0.into()])?;
        let body = rows.first().and_then(|row| row.text(0));
        from_json(body.ok_or_else(|| msg!("card-unknown", card = card.to_string()))?)
    }

    fn transaction<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.database.begin()?;
        let done = work(self).and_then(|value| self.database.script("COMMIT").map(|()| value));
        if done.is_err() {
            // After some failures the database has rolled back already, and says so.
            self.database.script("ROLLBACK").ok();
        }
        done
    }

    fn append(&mut self, record: &Record) -> Result<()> {
        let values = [
            record.at.timestamp_millis().into(),
            record.card.map(|card| card.0).into(),
            to_json(record)?.into(),
        ];
        self.database.execute("INSERT INTO log (at, card, body) VALUES ($1, $2, $3)", &values)
    }

    fn put_case(&mut self, id: CardId, standing: &Standing) -> Result<()> {
        if let Some(summary) = &standing.summary {
            self.put_summary(summary)?;
        }
        if let Some(earlier) = &standing.earlier {
            let put =
                "INSERT INTO recent (card, body) VALUES ($1, $2) ON CONFLICT (card) DO UPDATE SET body = $2";
            self.database.execute(put, &[id.0.into(), to_json(earlier)?.into()])?;
        }
        if !standing.is_live {
            return self.database.execute("DELETE FROM live WHERE card = $1", &[id.0.into()]);
        }
        let typing = standing.typing.as_ref().map(to_json).transpose()?;
        self.database.execute(
            "INSERT INTO live (card, typing) VALUES ($1, $2) ON CONFLICT (card) DO UPDATE SET typing = $2",
            &[id.0.into(), typing.into()],
        )
    }

    fn put_summary(&mut self, summary: &Summary) -> Result<()> {
        let values: [Value; 7] = [
            summary.id.0.into(),
            summary.arrived.timestamp_millis().into(),
            summary.caller_number.clone().into(),
            summary.istat.map(|istat| istat.to_string()).into(),
            summary.event.clone().into(),
            summary.words().into(),
            to_json(summary)?.into(),
        ];
        self.database.execute(
            "INSERT INTO cards (id, arrived, number, istat, event, words, body) VALUES ($1, $2, $3, $4, $5, $6, $7)
             ON CONFLICT (id) DO UPDATE SET number = $3, istat = $4, event = $5, words = $6, body = $7",
            &values,
        )
    }

    fn meta(&mut self, name: &str) -> Result<Option<String>> {
        let rows = self.database.rows("SELECT value FROM meta WHERE name = $1", &[name.into()])?;
        Ok(rows.first().and_then(|row| row.text(0)).map(str::to_owned))
    }

    fn put_meta(&mut self, name: &str, value: &str) -> Result<()> {
        self.database.execute(
            "INSERT INTO meta (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2",
            &[name.into(), value.into()],
        )
    }
}

fn to_json<T: Serialize>(value: &T) -> Result<String> {
    serde_json::to_string(value).map_err(|error| unreadable(&error))
}

fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| unreadable(&error))
}

/// Says where, not what: the text of a JSON error may quote a caller's data.
fn unreadable(error: &serde_json::Error) -> crate::base::Msg {
    msg!("archive-record-unreadable", column = error.column())
}
