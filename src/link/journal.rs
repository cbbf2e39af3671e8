//! The backlog on disk: one JSON record a line, appended and synced by a thread of its own.

use std::fs::{File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::backlog::{Backlog, Entry};
use crate::base::system::{clock, disk};
use crate::base::{Msg, Result, file, msg};
use crate::procedure::call::DeskId;

const FORMAT_VERSION: u32 = 1;
const MAX_BYTES: u64 = 64 << 20;
/// The file is written anew, without what the centre has saved, after this much or in a pause this long.
const MAX_APPENDED_BYTES: usize = 1 << 20;
const PAUSE: Duration = Duration::from_secs(1);

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Record {
    Journal { version: u32, last_seq: u64 },
    Command(Entry),
    Saved(u64),
}

impl Record {
    pub fn apply_to(self, backlog: &mut Backlog) {
        match self {
            Self::Journal { last_seq, .. } => backlog.last_seq = last_seq,
            Self::Command(entry) => backlog.push(entry),
            Self::Saved(seq) => backlog.saved(seq),
        }
    }
}

pub fn path(folder: &Path, site: &str, desk: DeskId, practice: bool) -> PathBuf {
    folder.join(format!("{site}-desk-{desk}.{}.jsonl", if practice { "practice" } else { "live" }))
}

/// Keeps a second process off this desk's journals. A disk that fails is no reason to refuse a desk.
pub fn claim(folder: &Path, desk: DeskId) -> Result<Option<File>> {
    disk::private_folder(folder).ok();
    let lock = disk::private_file().open(folder.join(format!("desk-{desk}.lock"))).ok();
    match lock.as_ref().map(File::try_lock) {
        Some(Err(TryLockError::WouldBlock)) => Err(msg!("journal-in-use", desk = desk.to_string())),
        _ => Ok(lock),
    }
}

/// Dropping it waits for the last write.
pub struct Journal {
    pub path: PathBuf,
    writer: Option<(Sender<Record>, JoinHandle<()>)>,
}

impl Journal {
    /// Never fails: `warn` hears of each fault, and of its end.
    pub fn open(path: PathBuf, warn: impl Fn(Option<Msg>) + Send + 'static) -> (Self, Backlog) {
        let mut backlog = Backlog::default();
        if let Err(cause) = read(&path, &mut backlog) {
            let aside = path.with_extension(format!("unread-{}", clock::now().timestamp()));
            std::fs::rename(&path, &aside).ok();
            tracing::warn!(%cause, "the journal was set aside");
            warn(Some(msg!("journal-unread", cause = cause)));
        }
        let (records, inbox) = mpsc::channel();
        let writer = Writer { path: path.clone(), backlog: backlog.clone(), file: None, appended: 0 };
        let thread = std::thread::spawn(move || writer.run(&inbox, warn));
        (Self { path, writer: Some((records, thread)) }, backlog)
    }

    pub fn write(&self, record: Record) {
        if let Some((records, _)) = &self.writer {
            records.send(record).ok();
        }
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        if let Some((records, thread)) = self.writer.take() {
            drop(records);
            thread.join().ok();
        }
    }
}

/// Reads every sound record. Only the last line may be torn without that being a fault.
fn read(path: &Path, backlog: &mut Backlog) -> Result<()> {
    if !path.exists() {
        return Ok(());
    }
    let text = file::decode(&disk::read(path, MAX_BYTES)?);
    let mut outcome = Ok(());
    for (number, line) in (1..).zip(text.split_inclusive(['\n', '\r'])) {
        match serde_json::from_str(line) {
            Ok(Record::Journal { version, .. }) if version != FORMAT_VERSION => {
                let cause = msg!("scenario-version", found = version, known = FORMAT_VERSION);
                return Err(file::in_file(path, cause));
            }
            Ok(record) => record.apply_to(backlog),
            Err(_) if line.trim().is_empty() || !line.ends_with(['\n', '\r']) => {}
            Err(_) => outcome = outcome.and(Err(file::at_line(path, number, msg!("journal-damaged")))),
        }
    }
    outcome
}

fn lines(records: impl IntoIterator<Item = Record>) -> io::Result<String> {
    records.into_iter().map(|record| Ok(serde_json::to_string(&record)? + "\n")).collect()
}

struct Writer {
    path: PathBuf,
    backlog: Backlog,
    /// Open only while the file is known to end in a whole record.
    file: Option<File>,
    appended: usize,
}

impl Writer {
    fn run(mut self, inbox: &Receiver<Record>, warn: impl Fn(Option<Msg>)) {
        let mut was_failing = false;
        let mut outcome = self.rewrite();
        loop {
            if outcome.is_err() != was_failing {
                was_failing = outcome.is_err();
                let fault = outcome.err().map(|error| file::io_error(&self.path, &error));
                tracing::warn!(
                    fault = fault.as_ref().map(ToString::to_string),
                    "the journal's state changed"
                );
                warn(fault.map(|fault| msg!("journal-unwritten", cause = fault.root().clone())));
            }
            outcome = match inbox.recv_timeout(PAUSE) {
                Ok(first) => self.append([first].into_iter().chain(inbox.try_iter()).collect()),
                Err(RecvTimeoutError::Timeout) => self.tidy(),
                Err(RecvTimeoutError::Disconnected) => return drop(self.tidy()),
            };
        }
    }

    fn append(&mut self, records: Vec<Record>) -> io::Result<()> {
        records.iter().cloned().for_each(|record| record.apply_to(&mut self.backlog));
        let Some(mut file) = self.file.take().filter(|_| self.appended < MAX_APPENDED_BYTES) else {
            return self.rewrite();
        };
        let text = lines(records)?;
        file.write_all(text.as_bytes())?;
        file.sync_data()?;
        (self.file, self.appended) = (Some(file), self.appended + text.len());
        Ok(())
    }

    fn tidy(&mut self) -> io::Result<()> {
        if self.file.is_some() && self.appended == 0 { Ok(()) } else { self.rewrite() }
    }

    /// The old file stays until the new one is whole.
    fn rewrite(&mut self) -> io::Result<()> {
        self.file = None;
        let header = Record::Journal { version: FORMAT_VERSION, last_seq: self.backlog.last_seq };
        let text =
            lines([header].into_iter().chain(self.backlog.entries.iter().cloned().map(Record::Command)))?;
        let fresh = self.path.with_extension("new");
        let mut file = disk::private_file().truncate(true).open(&fresh)?;
        file.write_all(text.as_bytes())?;
        file.sync_data()?;
        std::fs::rename(&fresh, &self.path)?;
        // Not every system can sync a folder.
        self.path.parent().and_then(|folder| File::open(folder).ok()).map(|folder| folder.sync_all());
        (self.file, self.appended) = (Some(file), 0);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::backlog::tests::edit;
    use super::*;

    fn open(path: &Path) -> (Journal, Vec<u64>, Receiver<Option<Msg>>) {
        let (warn, warnings) = mpsc::channel();
        let (journal, backlog) = Journal::open(path.to_owned(), move |fault| drop(warn.send(fault)));
        (journal, backlog.entries.iter().map(|entry| entry.envelope.seq).collect(), warnings)
    }

    fn text(version: u32) -> String {
        let edits = [edit(1, 1, "Cantù", true), edit(2, 1, "Salò", true)].map(Record::Command);
        lines([Record::Journal { version, last_seq: 0 }].into_iter().chain(edits)).unwrap()
    }

    #[test]
    fn what_is_saved_leaves_the_disk_and_the_rest_comes_back() {
        let folder = tempfile::tempdir().unwrap();
        let live = path(folder.path(), "milano", DeskId(3), false);
        let (journal, ..) = open(&live);
        journal.write(Record::Command(edit(1, 1, "Esposito", true)));
        journal.write(Record::Command(edit(2, 2, "Russo", false)));
        journal.write(Record::Saved(1));
        drop(journal);
        assert!(!std::fs::read_to_string(&live).unwrap().contains("Esposito"));
        assert_eq!(open(&live).1, [2]);
        assert!(open(&path(folder.path(), "milano", DeskId(3), true)).1.is_empty());
        #[cfg(unix)]
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&live.metadata().unwrap()) & 0o777, 0o600);
    }

    #[test]
    fn a_file_torn_at_any_byte_gives_its_whole_records() {
        let (folder, text) = (tempfile::tempdir().unwrap(), text(1));
        let path = folder.path().join("j");
        let ends: Vec<usize> = text.match_indices('\n').map(|(end, _)| end).skip(1).collect();
        for length in 0..=text.len() {
            std::fs::write(&path, &text.as_bytes()[..length]).unwrap();
            let mut backlog = Backlog::default();
            read(&path, &mut backlog).unwrap();
            assert_eq!(backlog.entries.len(), ends.iter().filter(|end| **end <= length).count());
        }
    }

    #[test]
    fn a_damaged_or_newer_file_is_named_and_kept() {
        let damaged = text(1).replacen("command", "\0", 1);
        for (text, kept, words) in [(damaged, vec![2], "line 2"), (text(9), vec![], "9")] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("j");
            std::fs::write(&path, &text).unwrap();
            let (journal, entries, warnings) = open(&path);
            drop(journal);
            assert_eq!(entries, kept);
            assert!(warnings.recv().unwrap().unwrap().to_string().contains(words));
            let mut files = std::fs::read_dir(folder.path()).unwrap();
            assert!(files.any(|file| std::fs::read_to_string(file.unwrap().path()).unwrap() == text));
        }
    }

    #[test]
    fn a_disk_that_fails_only_warns_and_is_caught_up_with() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("later/j");
        let (journal, _, warnings) = open(&path);
        journal.write(Record::Command(edit(1, 1, "a", true)));
        assert!(warnings.recv().unwrap().is_some());
        std::fs::create_dir(folder.path().join("later")).unwrap();
        journal.write(Record::Command(edit(2, 1, "ab", true)));
        assert_eq!(warnings.recv().unwrap(), None);
        drop(journal);
        assert_eq!(open(&path).1, [1, 2]);
    }

    #[test]
    fn a_desk_is_claimed_once() {
        let folder = tempfile::tempdir().unwrap();
        let _first = claim(folder.path(), DeskId(1)).unwrap();
        assert!(claim(folder.path(), DeskId(1)).is_err() && claim(folder.path(), DeskId(2)).is_ok());
    }
}
