//! The log and its views.
//!
//! `log` is the truth and only grows, until retention erases its bodies. `cards` is a view of it, one row a card, and `live` lists the
//! cases that the centre must bring back when it starts. All three change in one transaction.

pub mod audit;
pub mod backup;
pub mod calls;
mod chain;
mod documents;
pub mod form_files;
pub mod gazetteer;
pub mod imported;
pub mod journal;
mod location;
mod paper;
pub mod pdf;
mod postgres;
pub mod recovery;
mod retention;
mod schema;
mod search;
pub mod seat;
mod sql;
mod sqlite;
#[cfg(test)]
mod tests;
pub mod writer;

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::base::{Result, msg};
use crate::procedure::call::DeskId;
use crate::procedure::card::CardId;
use crate::procedure::case::Case;
use crate::procedure::fact::Record;
use crate::protocol::batch::{Batch, Restored, Standing};
use crate::protocol::summary::Summary;
pub use documents::Documents;
pub use location::Location;
pub use search::Filter;
use sql::{Database, Value};
pub use sqlite::lock_beside;

pub struct Store {
    database: Box<dyn Database>,
}

impl Store {
    /// Opens an archive for writing, making or upgrading it first.
    pub fn connect(location: &Location) -> Result<Self> {
        let mut store = Self { database: location.open()? };
        schema::migrate(&mut store)?;
        Ok(store)
    }

    pub fn open(path: &Path) -> Result<Self> {
        Self::connect(&Location::File(path.to_owned()))
    }

    /// Takes the right to run the centre, unless another has it. It lasts as long as this store.
    pub fn try_lead(&mut self) -> Result<bool> {
        self.database.try_lead()
    }

    /// A leader that has nothing to write must call this, or PostgreSQL takes it for dead after 2.5 s.
    pub fn ping(&mut self) -> Result<()> {
        self.database.ping()
    }

    /// Opens an archive to read it, perhaps while a centre writes. One not yet made reads as empty.
    pub fn read(location: &Location) -> Result<Self> {
        if location.is_unmade() { Self::in_memory() } else { Self::connect(location) }
    }

    pub fn in_memory() -> Result<Self> {
        let mut store = Self { database: Box::new(sqlite::Sqlite::in_memory()?) };
        schema::migrate(&mut store)?;
        Ok(store)
    }

    pub fn commit(&mut self, batch: &Batch) -> Result<()> {
        self.transaction(|store| store.write(batch))
    }

    fn write(&mut self, batch: &Batch) -> Result<()> {
        if !batch.records.is_empty() {
            self.append(&batch.records)?;
        }
        self.put_cases(&batch.cases)?;
        let synced =
            batch.synced.iter().map(|(desk, last)| [u32::from(desk.0).into(), last.cast_signed().into()]);
        let replace = "ON CONFLICT (desk) DO UPDATE SET command = excluded.command";
        self.insert("synced (desk, command)", replace, &synced.collect::<Vec<_>>())?;
        if let Some(oldest) = batch.recent_from {
            self.database.execute("DELETE FROM recent WHERE card < $1", &[oldest.0.into()])?;
        }
        batch.shared.iter().try_for_each(|shared| self.put_meta("shared", &to_json(shared)?))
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
        let synced = self.database.rows("SELECT desk, command FROM synced", &[])?;
        let synced = synced
            .iter()
            .filter_map(|row| Some((DeskId(row.int(0).try_into().ok()?), row.int(1).cast_unsigned())));
        Ok(Restored { cases, shared: shared.unwrap_or_default(), recent, synced: synced.collect() })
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
        let done = self.database.begin().and_then(|()| work(self));
        self.conclude(done)
    }

    fn conclude<T>(&mut self, done: Result<T>) -> Result<T> {
        let done = done.and_then(|value| self.database.script("COMMIT").map(|()| value));
        if done.is_err() {
            // After some failures the database has rolled back already, and says so.
            self.database.script("ROLLBACK").ok();
        }
        done
    }

    /// Inserts many rows in few round trips.
    fn insert<const N: usize>(&mut self, table: &str, on_conflict: &str, rows: &[[Value; N]]) -> Result<()> {
        rows.chunks(self.database.rows_per_insert()).try_for_each(|rows| {
            let places = |row| (1..=N).map(|n| format!("${}", row * N + n)).collect::<Vec<_>>().join(", ");
            let places = (0..rows.len()).map(places).collect::<Vec<_>>().join("), (");
            let statement = format!("INSERT INTO {table} VALUES ({places}) {on_conflict}");
            self.database.execute(&statement, rows.as_flattened())
        })
    }

    fn put_cases(&mut self, cases: &BTreeMap<CardId, Standing>) -> Result<()> {
        let (mut recent, mut live) = (Vec::new(), Vec::new());
        for (id, standing) in cases {
            if let Some(earlier) = &standing.earlier {
                recent.push([id.0.into(), to_json(earlier)?.into()]);
            }
            match standing.is_live {
                true => live.push([id.0.into(), standing.typing.as_ref().map(to_json).transpose()?.into()]),
                false => self.database.execute("DELETE FROM live WHERE card = $1", &[id.0.into()])?,
            }
        }
        self.put_calls(cases.values())?;
        self.put_summaries(cases.values().filter_map(|standing| standing.summary.as_ref()))?;
        self.insert("recent (card, body)", "ON CONFLICT (card) DO UPDATE SET body = excluded.body", &recent)?;
        self.insert("live (card, typing)", "ON CONFLICT (card) DO UPDATE SET typing = excluded.typing", &live)
    }

    fn put_summaries<'a>(&mut self, summaries: impl Iterator<Item = &'a Summary>) -> Result<()> {
        let row = |summary: &Summary| {
            Ok([
                summary.id.0.into(),
                summary.arrived.timestamp_millis().into(),
                summary.caller_number.clone().into(),
                summary.istat.map(|istat| istat.to_string()).into(),
                summary.event.clone().into(),
                summary.words().into(),
                to_json(summary)?.into(),
            ])
        };
        self.insert(
            "cards (id, arrived, number, istat, event, words, body)",
            "ON CONFLICT (id) DO UPDATE SET number = excluded.number, istat = excluded.istat,
             event = excluded.event, words = excluded.words, body = excluded.body",
            &summaries.map(row).collect::<Result<Vec<_>>>()?,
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
