//! The archive's tables. A released step never changes; a new version appends one.

use super::Store;
use crate::base::{Result, msg};

const STEPS: &[&str] = &["
    CREATE TABLE meta (name TEXT PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE log (
        seq INTEGER PRIMARY KEY, at BIGINT NOT NULL, card BIGINT, kind TEXT NOT NULL, operator TEXT,
        digest TEXT NOT NULL, hash TEXT NOT NULL, salt TEXT, body TEXT, erased_by BIGINT
    );
    CREATE INDEX log_cases ON log (at)
        WHERE erased_by IS NULL AND kind IN ('arrived', 'correction-opened', 'dialled', 'paper-entered');
    CREATE INDEX log_searches ON log (at) WHERE erased_by IS NULL AND kind = 'searched';
    CREATE TABLE synced (desk INTEGER PRIMARY KEY, command BIGINT NOT NULL);
    CREATE TABLE documents (name TEXT PRIMARY KEY, stamp BIGINT NOT NULL, body TEXT NOT NULL);
    CREATE INDEX log_by_card ON log (card);
    CREATE TABLE live (card INTEGER PRIMARY KEY, typing TEXT);
    CREATE TABLE recent (card INTEGER PRIMARY KEY, body TEXT NOT NULL);
    CREATE TABLE paper (serial TEXT PRIMARY KEY, card BIGINT NOT NULL, entered BIGINT NOT NULL);
    CREATE TABLE cards (
        id INTEGER PRIMARY KEY, arrived BIGINT NOT NULL, number TEXT, istat TEXT, event TEXT,
        words TEXT NOT NULL, body TEXT NOT NULL
    );
    CREATE INDEX cards_by_time ON cards (arrived);
    CREATE INDEX cards_by_number ON cards (number, arrived);
    CREATE INDEX cards_by_comune ON cards (istat, arrived);
    CREATE TABLE calls (
        id INTEGER PRIMARY KEY, arrived BIGINT NOT NULL, wait BIGINT, to_send BIGINT, length BIGINT,
        fate TEXT NOT NULL, traits TEXT NOT NULL, outcome TEXT, recipient TEXT, event TEXT, province TEXT,
        language TEXT, corrected BIGINT
    );
    CREATE INDEX calls_by_time ON calls (arrived);
    CREATE INDEX calls_by_correction ON calls (corrected) WHERE corrected IS NOT NULL;
"];

pub fn migrate(store: &mut Store) -> Result<()> {
    if version(store)? == STEPS.len() {
        return Ok(());
    }
    store.transaction(|store| {
        // Read again under the write lock: another process may have got here first.
        for step in STEPS.iter().skip(version(store)?) {
            store.database.create(step)?;
        }
        store.put_meta("format", &STEPS.len().to_string())
    })
}

fn version(store: &mut Store) -> Result<usize> {
    if !store.database.has_table("meta")? {
        return Ok(0);
    }
    let found = store.meta("format")?.unwrap_or_default();
    let known = found.parse().ok().filter(|version| *version <= STEPS.len());
    known.ok_or_else(|| msg!("archive-newer", found = found, known = STEPS.len()))
}
