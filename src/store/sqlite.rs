//! SQLite: a write-ahead log, so that readers never block the centre, synced at every commit.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rusqlite::types::{Assign, ValueRef};
use rusqlite::{Connection, ErrorCode, OpenFlags, params_from_iter};

use super::sql::{Cell, Database, Row, Value, Visitor};
use crate::base::system::disk;
use crate::base::{Msg, Result, file, msg};

const LOCK_PATIENCE: Duration = Duration::from_secs(5);
/// The log grows for as long as a reader, such as a backup, stays open. It is then cut back to this.
const KEPT_LOG_BYTES: u64 = 8 << 20;

pub struct Sqlite {
    connection: Connection,
    path: PathBuf,
    lead: Option<File>,
}

impl Sqlite {
    pub fn open(path: &Path) -> Result<Self> {
        // SQLite gives its side files the permissions of the main one. An existing file is left
        // unopened: closing it would drop the locks that this process holds on it.
        if !path.exists() {
            path.parent().map(disk::private_folder).transpose()?;
            disk::private_file().open(path).map_err(|error| file::io_error(path, &error))?;
        }
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let connection = Connection::open_with_flags(path, flags).map_err(|error| explain(path, &error))?;
        connection.busy_timeout(LOCK_PATIENCE).map_err(|error| explain(path, &error))?;
        connection.set_prepared_statement_cache_capacity(32);
        start_log(&connection).map_err(|error| explain(path, &error))?;
        let mut database = Self { connection, path: path.to_owned(), lead: None };
        database.script("PRAGMA synchronous = FULL; PRAGMA fullfsync = ON")?;
        database.script(&format!("PRAGMA journal_size_limit = {KEPT_LOG_BYTES}"))?;
        // Else what retention erases would linger in free pages.
        database.script("PRAGMA secure_delete = ON")?;
        Ok(database)
    }

    pub fn in_memory() -> Result<Self> {
        let path = PathBuf::from(":memory:");
        Ok(Self {
            connection: Connection::open_in_memory().map_err(|error| explain(&path, &error))?,
            path,
            lead: None,
        })
    }

    /// In the system's temporary folder, and gone when it is dropped.
    pub fn temporary() -> Result<Self> {
        let path = std::env::temp_dir();
        Ok(Self {
            connection: Connection::open("").map_err(|error| explain(&path, &error))?,
            path,
            lead: None,
        })
    }

    /// SQLite numbers `$n` by first appearance, and `?n` by `n`.
    fn prepare(&self, sql: &str) -> rusqlite::Result<rusqlite::CachedStatement<'_>> {
        self.connection.prepare_cached(&sql.replace('$', "?"))
    }
}

impl Database for Sqlite {
    fn begin(&mut self) -> Result<()> {
        self.script("BEGIN IMMEDIATE")
    }

    fn script(&mut self, statements: &str) -> Result<()> {
        self.connection.execute_batch(statements).map_err(|error| explain(&self.path, &error))
    }

    fn execute(&mut self, statement: &str, values: &[Value]) -> Result<()> {
        let done =
            self.prepare(statement).and_then(|mut prepared| prepared.execute(params_from_iter(values)));
        done.map(drop).map_err(|error| explain(&self.path, &error))
    }

    fn rows(&mut self, query: &str, values: &[Value]) -> Result<Vec<Row>> {
        let rows = self.prepare(query).and_then(|mut prepared| {
            let columns = prepared.column_count();
            let read = |row: &rusqlite::Row<'_>| (0..columns).map(|n| row.get_ref(n).map(value_of)).collect();
            prepared.query_map(params_from_iter(values), read)?.map(|row| row.map(Row)).collect()
        });
        rows.map_err(|error| explain(&self.path, &error))
    }

    fn scan(&mut self, query: &str, values: &[Value], visit: &mut Visitor<'_>) -> Result<()> {
        let done = self.prepare(query).and_then(|mut prepared| {
            let mut rows = prepared.query(params_from_iter(values))?;
            while let Some(row) = rows.next()? {
                visit(&|n| match row.get_ref(n) {
                    Ok(ValueRef::Integer(number)) => Cell::Int(number),
                    Ok(ValueRef::Text(bytes)) => std::str::from_utf8(bytes).map_or(Cell::Null, Cell::Text),
                    _ => Cell::Null,
                });
            }
            Ok(())
        });
        done.map_err(|error| explain(&self.path, &error))
    }

    fn has_table(&mut self, name: &str) -> Result<bool> {
        Ok(!self.rows("SELECT 1 FROM sqlite_schema WHERE name = $1", &[name.into()])?.is_empty())
    }

    fn create(&mut self, statements: &str) -> Result<()> {
        self.script(statements)
    }

    /// There are no round trips to save, and one shape of statement stays in the cache.
    fn rows_per_insert(&self) -> usize {
        1
    }

    /// With a reader in the way it does what it can at once, and the next step does the rest.
    fn scrub(&mut self) -> Result<()> {
        self.connection.busy_timeout(Duration::ZERO).map_err(|error| explain(&self.path, &error))?;
        let done = self.script("PRAGMA wal_checkpoint(TRUNCATE)");
        self.connection.busy_timeout(LOCK_PATIENCE).map_err(|error| explain(&self.path, &error)).and(done)
    }

    fn try_lead(&mut self) -> Result<bool> {
        if self.lead.is_none() {
            self.lead = lock_beside(&self.path)?;
        }
        Ok(self.lead.is_some())
    }
}

/// In a new or restored file this turns a read lock into a write lock, for which SQLite never waits.
fn start_log(connection: &Connection) -> rusqlite::Result<()> {
    let begun = Instant::now();
    let is_busy = |error: &rusqlite::Error| error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy);
    loop {
        match connection.execute_batch("PRAGMA journal_mode = WAL") {
            Err(error) if is_busy(&error) && begun.elapsed() < LOCK_PATIENCE => {
                std::thread::sleep(Duration::from_millis(5));
            }
            done => return done,
        }
    }
}

/// The lock of the one centre that may write an archive's cases, unless another holds it.
pub fn lock_beside(archive: &Path) -> Result<Option<File>> {
    let path = archive.with_extension("lock");
    path.parent().map(disk::private_folder).transpose()?;
    let lock = disk::private_file().open(&path).map_err(|error| file::io_error(&path, &error))?;
    match lock.try_lock() {
        Ok(()) => Ok(Some(lock)),
        Err(TryLockError::WouldBlock) => Ok(None),
        Err(TryLockError::Error(error)) => Err(file::io_error(&path, &error)),
    }
}

impl rusqlite::ToSql for Value {
    fn to_sql(&self, slot: Assign) -> rusqlite::Result<()> {
        match self {
            Self::Int(value) => value.to_sql(slot),
            Self::Text(value) => value.to_sql(slot),
        }
    }
}

fn value_of(value: ValueRef<'_>) -> Value {
    match value {
        ValueRef::Integer(number) => number.into(),
        ValueRef::Text(bytes) | ValueRef::Blob(bytes) => String::from_utf8_lossy(bytes).into_owned().into(),
        ValueRef::Null | ValueRef::Real(_) => Value::Text(None),
    }
}

fn explain(path: &Path, error: &rusqlite::Error) -> Msg {
    let cause = match error.sqlite_error_code() {
        Some(ErrorCode::DiskFull) => msg!("disk-full"),
        Some(ErrorCode::SystemIoFailure) => msg!("archive-disk-fault"),
        Some(ErrorCode::ReadOnly | ErrorCode::PermissionDenied) => msg!("file-denied"),
        Some(ErrorCode::NotADatabase | ErrorCode::DatabaseCorrupt) => msg!("archive-damaged"),
        _ => msg!("archive-error", detail = error.to_string()),
    };
    file::in_file(path, cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_file_that_another_is_setting_up_is_waited_for() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("live.db");
        let other = Connection::open(&path).unwrap();
        other.execute_batch("BEGIN IMMEDIATE").unwrap();
        let opening = std::thread::spawn(move || Sqlite::open(&path));
        std::thread::sleep(Duration::from_millis(100));
        drop(other);
        let mode = opening.join().unwrap().unwrap().rows("PRAGMA journal_mode", &[]).unwrap();
        assert_eq!(mode[0].text(0), Some("wal"));
    }

    #[test]
    fn a_log_that_has_grown_is_cut_back() {
        let folder = tempfile::tempdir().unwrap();
        let mut database = Sqlite::open(&folder.path().join("live.db")).unwrap();
        let size = || folder.path().join("live.db-wal").metadata().unwrap().len();
        database.script(&format!("CREATE TABLE t AS SELECT zeroblob({KEPT_LOG_BYTES}) AS a")).unwrap();
        assert!(size() > KEPT_LOG_BYTES);
        database.script("INSERT INTO t VALUES (1)").unwrap();
        assert_eq!(size(), KEPT_LOG_BYTES);
    }
}
