//! Small imported data, each kind a private JSON file in the data folder.
//!
//! A file is replaced by a rename, so a reader needs no lock and never sees half of one.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use crate::base::system::disk;
use crate::base::{Result, file, msg};

pub const ALARMS: &str = "alarms";
pub const ZONES: &str = "zones";
pub const DIRECTORY: &str = "directory";

const VERSION: u32 = 1;
pub(super) const MAX_BYTES: u64 = 256 << 20;

#[derive(Serialize, Deserialize)]
struct Stored<T> {
    version: u32,
    data: T,
}

pub fn path(data_dir: &Path, name: &str) -> PathBuf {
    data_dir.join("imported").join(format!("{name}.json"))
}

/// The name of everything stored.
pub(super) fn names(data_dir: &Path) -> Result<Vec<String>> {
    let folder = data_dir.join("imported");
    let entries = match std::fs::read_dir(&folder).and_then(Iterator::collect::<std::io::Result<Vec<_>>>) {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        listed => listed.map_err(|error| file::io_error(&folder, &error))?,
    };
    Ok(entries
        .iter()
        .filter_map(|entry| Some(entry.file_name().to_str()?.strip_suffix(".json")?.to_owned()))
        .collect())
}

/// The default, if nothing was ever imported.
pub fn load<T: DeserializeOwned + Default>(data_dir: &Path, name: &str) -> Result<T> {
    let path = path(data_dir, name);
    let absent =
        |error: std::io::Error| matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory);
    if path.metadata().is_err_and(absent) {
        return Ok(T::default());
    }
    decode(&disk::read(&path, MAX_BYTES)?, &path)
}

pub(super) fn decode<T: DeserializeOwned>(bytes: &[u8], origin: &Path) -> Result<T> {
    let version = match serde_json::from_slice::<Stored<T>>(bytes) {
        Ok(stored) if stored.version == VERSION => return Ok(stored.data),
        _ => serde_json::from_slice::<Stored<IgnoredAny>>(bytes).map_or(VERSION, |stored| stored.version),
    };
    // The parser's own words are left out: they may quote what operators must not see (R12).
    let cause = match version {
        VERSION => msg!("imported-damaged"),
        found => msg!("site-version", found = found, known = VERSION),
    };
    Err(file::in_file(origin, cause))
}

pub(super) fn encode<T: Serialize>(data: T, origin: &Path) -> Result<String> {
    let text = super::to_json(&Stored { version: VERSION, data })?;
    match text.len() as u64 > MAX_BYTES {
        true => Err(file::in_file(origin, msg!("file-too-large", limit = MAX_BYTES))),
        false => Ok(text),
    }
}

/// Changes what is stored, one process at a time. If `change` fails, nothing is written.
pub fn update<T, R>(data_dir: &Path, name: &str, change: impl FnOnce(&mut T) -> Result<R>) -> Result<R>
where
    T: Serialize + DeserializeOwned + Default,
{
    replace(data_dir, name, |path| {
        let mut data = load(data_dir, name)?;
        let outcome = change(&mut data)?;
        Ok((encode(data, path)?, outcome))
    })
}

/// Stores the text that `make` gives, which runs under the file's lock.
pub(super) fn replace<R>(
    data_dir: &Path,
    name: &str,
    make: impl FnOnce(&Path) -> Result<(String, R)>,
) -> Result<R> {
    let path = path(data_dir, name);
    let folder = path.parent().unwrap_or(data_dir);
    disk::private_folder(folder)?;
    let failed = |error| file::io_error(&path, &error);
    let lock = disk::private_file().open(path.with_extension("lock")).map_err(failed)?;
    lock.lock().map_err(failed)?;
    let (text, outcome) = make(&path)?;
    let draft = path.with_extension("new");
    let replace = || {
        let mut out = disk::private_file().truncate(true).open(&draft)?;
        out.write_all(text.as_bytes())?;
        // The file system's own clock may be too coarse to tell two updates apart.
        out.set_modified(std::time::SystemTime::now())?;
        out.sync_all()?;
        std::fs::rename(&draft, &path)?;
        #[cfg(unix)]
        std::fs::File::open(folder)?.sync_all()?;
        Ok(())
    };
    replace().map_err(failed).inspect_err(|_| drop(std::fs::remove_file(&draft)))?;
    Ok(outcome)
}

/// [`update`], or in a dry run the same change to a copy.
pub fn update_unless<T, R>(
    dry_run: bool,
    data_dir: &Path,
    name: &str,
    change: impl FnOnce(&mut T) -> Result<R>,
) -> Result<R>
where
    T: Serialize + DeserializeOwned + Default,
{
    if dry_run { change(&mut load(data_dir, name)?) } else { update(data_dir, name, change) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add_one(folder: &Path, outcome: Result<()>) -> Result<()> {
        update(folder, "count", |count: &mut u32| {
            *count += 1;
            outcome
        })
    }

    #[test]
    fn updates_at_once_all_count_and_a_failed_one_does_not() {
        let folder = tempfile::tempdir().unwrap();
        std::thread::scope(|scope| {
            for _ in 0..6 {
                scope.spawn(|| add_one(folder.path(), Ok(())).unwrap());
            }
        });
        add_one(folder.path(), Err(msg!("file-empty"))).unwrap_err();
        assert_eq!(load(folder.path(), "count"), Ok(6));
    }

    #[test]
    fn a_damaged_or_newer_file_is_named_and_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        add_one(folder.path(), Ok(())).unwrap();
        let stored = path(folder.path(), "count");
        for (text, id) in [("{\"vers", "imported-damaged"), (r#"{"version":2,"data":[]}"#, "site-version")] {
            std::fs::write(&stored, text).unwrap();
            assert_eq!(add_one(folder.path(), Ok(())).unwrap_err().root().id, id);
            assert_eq!(std::fs::read_to_string(&stored).unwrap(), text);
        }
    }
}
