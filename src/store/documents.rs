//! Accounts and imported data, which every node must see alike: files, or rows of the shared database.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::postgres::LOCKS;
use super::{Location, Store, imported};
use crate::base::{Result, file};

/// Every method blocks.
#[derive(Clone)]
pub struct Documents(Home);

#[derive(Clone)]
enum Home {
    Folder(PathBuf),
    Database(Arc<Link>),
}

struct Link {
    location: Location,
    store: Mutex<Option<Store>>,
}

impl Link {
    /// The connection is kept, and made again if it no longer answers.
    fn with<T>(&self, work: impl FnOnce(&mut Store) -> Result<T>) -> Result<T> {
        let mut kept = self.store.lock().unwrap_or_else(PoisonError::into_inner);
        kept.take_if(|store| store.ping().is_err());
        work(match &mut *kept {
            Some(store) => store,
            none => none.insert(Store::connect(&self.location)?),
        })
    }
}

impl Documents {
    pub fn in_folder(data_dir: &Path) -> Self {
        Self(Home::Folder(data_dir.to_owned()))
    }

    /// Connects when first used.
    pub fn in_database(location: Location) -> Self {
        Self(Home::Database(Arc::new(Link { location, store: Mutex::default() })))
    }

    /// The default, if nothing was ever stored.
    pub fn load<T: DeserializeOwned + Default>(&self, name: &str) -> Result<T> {
        match &self.0 {
            Home::Folder(folder) => imported::load(folder, name),
            Home::Database(link) => link.with(|store| store.document(name)),
        }
    }

    /// Changes what is stored, one process at a time. If `change` fails, nothing is written.
    pub fn update<T, R>(&self, name: &str, change: impl FnOnce(&mut T) -> Result<R>) -> Result<R>
    where
        T: Serialize + DeserializeOwned + Default,
    {
        let link = match &self.0 {
            Home::Folder(folder) => return imported::update(folder, name, change),
            Home::Database(link) => link,
        };
        link.with(|store| {
            // Not the writers' lock: the centre's commits do not wait for an import.
            let begun = store.database.script(&format!(
                "BEGIN ISOLATION LEVEL READ COMMITTED;
                 SET LOCAL idle_in_transaction_session_timeout = 60000; SELECT pg_advisory_xact_lock({LOCKS}, 0)"
            ));
            let done = begun.and_then(|()| {
                let mut data = store.document(name)?;
                let outcome = change(&mut data)?;
                store.put_document(name, imported::encode(data, Path::new(name))?).map(|()| outcome)
            });
            store.conclude(done)
        })
    }

    /// [`Self::update`], or in a dry run the same change to a copy.
    pub fn update_unless<T, R>(
        &self,
        dry_run: bool,
        name: &str,
        change: impl FnOnce(&mut T) -> Result<R>,
    ) -> Result<R>
    where
        T: Serialize + DeserializeOwned + Default,
    {
        if dry_run { change(&mut self.load(name)?) } else { self.update(name, change) }
    }

    /// Differs after each update, and is 0 before the first. Take it before loading.
    pub fn stamp(&self, name: &str) -> Result<u64> {
        match &self.0 {
            Home::Folder(folder) => file_stamp(&imported::path(folder, name)),
            Home::Database(link) => link.with(|store| {
                let rows =
                    store.database.rows("SELECT stamp FROM documents WHERE name = $1", &[name.into()])?;
                Ok(rows.first().map_or(0, |row| row.int(0).unsigned_abs()))
            }),
        }
    }
}

fn file_stamp(path: &Path) -> Result<u64> {
    match path.metadata() {
        Ok(facts) => {
            let mut hasher = DefaultHasher::new();
            (facts.len(), facts.modified().ok()).hash(&mut hasher);
            Ok(hasher.finish())
        }
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(0),
        Err(error) => Err(file::io_error(path, &error)),
    }
}

impl Store {
    fn document<T: DeserializeOwned + Default>(&mut self, name: &str) -> Result<T> {
        let rows = self.database.rows("SELECT body FROM documents WHERE name = $1", &[name.into()])?;
        let body = rows.first().and_then(|row| row.text(0));
        body.map_or_else(|| Ok(T::default()), |body| imported::decode(body.as_bytes(), Path::new(name)))
    }

    pub(super) fn put_document(&mut self, name: &str, body: String) -> Result<()> {
        self.database.execute(
            "INSERT INTO documents (name, stamp, body) VALUES ($1, 1, $2)
             ON CONFLICT (name) DO UPDATE SET stamp = documents.stamp + 1, body = $2",
            &[name.into(), body.into()],
        )
    }
}
