//! A backup is a SQLite archive that also holds the documents, and says which archive it is of.

use std::path::{Path, PathBuf};

use super::Location;
use super::sqlite::Sqlite;
use super::{Store, from_json, imported, schema};
use crate::base::system::{clock, disk};
use crate::base::{Result, Time, file, msg};
use crate::procedure::fact::{Fact, Record};
use crate::protocol::batch::{Batch, Shared, Standing};
use crate::protocol::summary::Summary;

const MARK: &str = "backup-of";
const SIDE_FILES: [&str; 3] = ["", "-wal", "-shm"];
/// Far more cards than a centre makes between two backups.
const NUMBERS_SKIPPED: u32 = 1_000_000;

#[derive(Debug)]
pub struct Settled {
    pub last_card: u32,
    /// Cards that were still on their way.
    pub held: usize,
}

impl Store {
    /// Makes a restored archive safe to run on. What was undelivered at the backup may have arrived
    /// since, so it is held for the lead; and numbers go on from well above `used` and its own last.
    pub fn settle(&mut self, used: u32, now: Time) -> Result<Settled> {
        let restored = self.restore()?;
        let last_card = restored.shared.last_card.max(used).saturating_add(NUMBERS_SKIPPED);
        let mut batch = Batch { shared: Some(Shared { last_card, ..restored.shared }), ..Batch::default() };
        for (mut case, typing) in restored.cases {
            let due = case.deliveries.iter().filter(|delivery| delivery.next.is_some());
            let facts: Vec<_> = due.map(|delivery| Fact::DeliveryHeld { to: delivery.to.clone() }).collect();
            if facts.is_empty() {
                continue;
            }
            for fact in facts {
                let record = Record { at: now, card: Some(case.id), by: None, fact };
                case.apply(&record);
                batch.records.push(record);
            }
            let summary = Some(Summary::of(&case, case.fields()));
            batch
                .cases
                .insert(case.id, Standing { summary, call: None, earlier: None, is_live: true, typing });
        }
        self.commit(&batch)?;
        Ok(Settled { last_card, held: batch.cases.len() })
    }
}

fn mark(practice: bool) -> &'static str {
    if practice { "practice" } else { "live" }
}

/// Copies the archive as it stands at one instant, without holding up its centre.
pub fn write(archive: &Path, data_dir: &Path, practice: bool, target: &Path) -> Result<()> {
    if target.symlink_metadata().is_ok() {
        return Err(file::in_file(target, msg!("backup-exists")));
    }
    let draft = Draft::beside(target)?;
    let name = std::path::absolute(&draft.0).map_err(|error| file::io_error(target, &error))?;
    let name = name.to_str().ok_or_else(|| file::in_file(target, msg!("backup-bad-name")))?;
    Store::read(&Location::File(archive.to_owned()))?.database.execute("VACUUM INTO $1", &[name.into()])?;
    let mut copy = Store::open(&draft.0)?;
    copy.transaction(|copy| {
        for name in imported::names(data_dir)? {
            let bytes = disk::read(&imported::path(data_dir, &name), imported::MAX_BYTES)?;
            copy.put_document(&name, String::from_utf8_lossy(&bytes).into_owned())?;
        }
        copy.put_meta(MARK, mark(practice))
    })?;
    draft.finish(copy, target)
}

/// Puts a backup in the archive's place, whose lock the caller holds. Gives the folder of what it
/// replaced. A practice backup leaves the documents alone, since the live centre uses them too.
pub fn restore(
    backup: &Path,
    archive: &Path,
    data_dir: &Path,
    practice: bool,
    used: u32,
) -> Result<(Settled, PathBuf)> {
    let mut source = std::fs::File::open(backup).map_err(|error| file::io_error(backup, &error))?;
    let draft = Draft::beside(archive)?;
    let copied = disk::private_file().open(&draft.0).and_then(|mut out| std::io::copy(&mut source, &mut out));
    copied.map_err(|error| file::io_error(backup, &error))?;
    let mut store =
        examine(&draft.0, practice).map_err(|cause| file::in_file(backup, cause.root().clone()))?;

    let now = clock::now();
    let aside = data_dir.join(format!("replaced-{}", now.format("%Y%m%dT%H%M%S%.3fZ")));
    let documents = store.database.rows("SELECT name, body FROM documents", &[])?;
    store.database.script("DELETE FROM documents")?;
    store.database.execute("DELETE FROM meta WHERE name = $1", &[MARK.into()])?;
    let settled = store.settle(used.max(last_card(archive).unwrap_or_default()), now)?;

    disk::private_folder(&aside)?;
    let keep = |path: &Path| aside.join(path.file_name().unwrap_or_default());
    let is_plain = |name: &&str| name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    for row in documents.iter().filter(|_| !practice) {
        let Some((name, body)) = row.text(0).filter(is_plain).zip(row.text(1)) else { continue };
        imported::replace(data_dir, name, |path| {
            unless_absent(path, std::fs::copy(path, keep(path)).map(drop)).map(|()| (body.to_owned(), ()))
        })?;
    }
    for path in SIDE_FILES.map(|ending| ending_in(archive, ending)) {
        unless_absent(&path, std::fs::rename(&path, keep(&path)))?;
    }
    draft.finish(store, archive).map(|()| (settled, aside))
}

fn examine(path: &Path, practice: bool) -> Result<Store> {
    let mut store = Store { database: Box::new(Sqlite::open(path)?) };
    let found = if store.database.has_table("meta")? { store.meta(MARK)? } else { None };
    if found.ok_or_else(|| msg!("backup-not-one"))? != mark(practice) {
        return Err(if practice { msg!("backup-is-live") } else { msg!("backup-is-practice") });
    }
    if store.database.rows("PRAGMA integrity_check(1)", &[])?.first().and_then(|row| row.text(0))
        != Some("ok")
    {
        return Err(msg!("archive-damaged"));
    }
    schema::migrate(&mut store).map(|()| store)
}

/// The archive that is being replaced may well be unreadable.
fn last_card(archive: &Path) -> Option<u32> {
    let shared = Store::read(&Location::File(archive.to_owned())).ok()?.meta("shared").ok()??;
    from_json::<Shared>(&shared).ok().map(|shared| shared.last_card)
}

fn unless_absent(path: &Path, done: std::io::Result<()>) -> Result<()> {
    match done {
        Err(error) if error.kind() != std::io::ErrorKind::NotFound => Err(file::io_error(path, &error)),
        _ => Ok(()),
    }
}

fn ending_in(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

/// A database that takes its real name only when it is whole, and is otherwise removed.
struct Draft(PathBuf);

impl Draft {
    fn beside(target: &Path) -> Result<Self> {
        let path = ending_in(target, &format!(".{:08x}.part", fastrand::u32(..)));
        disk::private_file()
            .create_new(true)
            .open(&path)
            .map_err(|error| file::write_error(target, &error))?;
        Ok(Self(path))
    }

    fn finish(self, mut store: Store, target: &Path) -> Result<()> {
        // Unlike closing, this reports a failure to bring everything into the one file.
        store.database.script("PRAGMA journal_mode = DELETE")?;
        drop(store);
        let rename = || {
            disk::private_file().open(&self.0)?.sync_all()?;
            std::fs::rename(&self.0, target)?;
            #[cfg(unix)]
            std::fs::File::open(std::path::absolute(target)?.with_file_name("."))?.sync_all()?;
            Ok(())
        };
        rename().map_err(|error| file::io_error(target, &error))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        for ending in SIDE_FILES {
            std::fs::remove_file(ending_in(&self.0, ending)).ok();
        }
    }
}
