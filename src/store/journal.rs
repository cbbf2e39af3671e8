//! A node's own file for what its archive has not taken yet.
//!
//! The first line is a header, and each further line an [`Entry`], in JSON. The file is padded with NUL
//! bytes from the start, so that it has room on a disk that has filled up since. A line that was cut short
//! by a crash is left out.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::to_json;
use crate::base::system::disk;
use crate::base::{Result, file, msg};
use crate::procedure::call::DeskId;
use crate::procedure::card::{CardId, Draft};
use crate::procedure::fact::Record;
use crate::protocol::batch::{Batch, Shared};

const VERSION: u32 = 1;
/// About a hundred calls. The file grows beyond this if the disk lets it.
const RESERVED_BYTES: u64 = 4 << 20;
const MAX_BYTES: u64 = 2 << 30;
/// Nodes that share a data folder have a file each.
const MAX_FILES: usize = 8;

#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
    node: String,
}

/// What cannot be worked out again of one batch.
#[derive(Default, Serialize, Deserialize)]
pub struct Entry {
    pub records: Vec<Record>,
    pub typing: BTreeMap<CardId, Option<Draft>>,
    pub shared: Option<Shared>,
    pub synced: BTreeMap<DeskId, u64>,
}

impl Entry {
    pub fn of(batch: &Batch) -> Self {
        let typing = batch.cases.iter().map(|(card, standing)| (*card, standing.typing.clone())).collect();
        Self {
            records: batch.records.clone(),
            typing,
            shared: batch.shared.clone(),
            synced: batch.synced.clone(),
        }
    }
}

pub struct Journal {
    /// The name by which the archive knows who led last.
    pub node: String,
    path: PathBuf,
    /// Locked for as long as it is open.
    file: File,
    /// Where the entries begin, and where they end.
    start: u64,
    end: u64,
}

impl Journal {
    /// Takes a file that no other process has: one with entries in it, if there is one.
    pub fn open(data_dir: &Path, practice: bool) -> Result<Self> {
        let folder = data_dir.join("journal");
        disk::private_folder(&folder)?;
        let kind = if practice { "practice" } else { "live" };
        let paths = (1..=MAX_FILES).map(|number| folder.join(format!("node-{number}.{kind}")));
        let (known, new): (Vec<_>, Vec<_>) = paths.partition(|path| path.exists());
        let mut free = Vec::new();
        for path in known {
            free.extend(Self::take(path)?);
        }
        match free.into_iter().min_by_key(Self::is_empty) {
            Some(journal) => Ok(journal),
            None => {
                let taken = new.into_iter().find_map(|path| Self::take(path).transpose());
                taken.unwrap_or_else(|| Err(file::in_file(&folder, msg!("archive-in-use"))))
            }
        }
    }

    fn take(path: PathBuf) -> Result<Option<Self>> {
        let file =
            disk::private_file().read(true).open(&path).map_err(|error| file::io_error(&path, &error))?;
        if file.try_lock().is_err() {
            return Ok(None);
        }
        let mut journal = Self { node: format!("{:016x}", fastrand::u64(..)), path, file, start: 0, end: 0 };
        let text = journal.whole_lines()?;
        match text.split_inclusive(|byte| *byte == b'\n').next() {
            Some(first) => {
                let header =
                    serde_json::from_slice::<Header>(first).ok().filter(|header| header.version == VERSION);
                journal.node = header
                    .ok_or_else(|| file::in_file(&journal.path, msg!("journal-unreadable", line = 1)))?
                    .node;
                (journal.start, journal.end) = (first.len() as u64, text.len() as u64);
            }
            None => {
                journal.append_line(&Header { version: VERSION, node: journal.node.clone() })?;
                journal.start = journal.end;
                // A disk that is full already leaves less.
                journal.blank(RESERVED_BYTES).ok();
            }
        }
        Ok(Some(journal))
    }

    fn whole_lines(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let read = self.file.rewind().and_then(|()| (&self.file).take(MAX_BYTES).read_to_end(&mut bytes));
        read.map_err(|error| file::io_error(&self.path, &error))?;
        bytes.truncate(bytes.iter().position(|byte| *byte == 0).unwrap_or(bytes.len()));
        bytes.truncate(bytes.iter().rposition(|byte| *byte == b'\n').map_or(0, |last| last + 1));
        Ok(bytes)
    }

    pub fn is_empty(&self) -> bool {
        self.end == self.start
    }

    pub fn entries(&mut self) -> Result<Vec<Entry>> {
        let text = self.whole_lines()?;
        let read = |(number, line): (usize, &[u8])| {
            serde_json::from_slice(line)
                .map_err(|_| file::in_file(&self.path, msg!("journal-unreadable", line = number)))
        };
        (1..).zip(text.split_inclusive(|byte| *byte == b'\n')).skip(1).map(read).collect()
    }

    pub fn append(&mut self, entry: &Entry) -> Result<()> {
        self.append_line(entry)
    }

    fn append_line(&mut self, value: &impl Serialize) -> Result<()> {
        // The NUL ends the text, whatever a write that failed has left behind it.
        let line = to_json(value)? + "\n\0";
        if self.end + line.len() as u64 > MAX_BYTES {
            return Err(file::in_file(&self.path, msg!("file-too-large", limit = MAX_BYTES)));
        }
        self.write_at(self.end, &mut line.as_bytes())?;
        self.end += line.len() as u64 - 1;
        Ok(())
    }

    /// Overwrites the entries, which hold callers' data, and keeps their room.
    pub fn clear(&mut self) -> Result<()> {
        if !self.is_empty() {
            self.blank(
                self.file.metadata().map_or(self.end, |facts| facts.len().min(RESERVED_BYTES).max(self.end)),
            )?;
            self.file
                .set_len(
                    RESERVED_BYTES.min(self.file.metadata().map_or(0, |facts| facts.len())).max(self.start),
                )
                .ok();
            self.end = self.start;
        }
        Ok(())
    }

    fn blank(&mut self, until: u64) -> Result<()> {
        self.write_at(self.start, &mut std::io::repeat(0).take(until.saturating_sub(self.start)))
    }

    fn write_at(&mut self, at: u64, bytes: &mut impl Read) -> Result<()> {
        let file = &mut self.file;
        let written = file.seek(SeekFrom::Start(at)).and_then(|_| std::io::copy(bytes, file));
        written
            .and_then(|_| file.flush())
            .and_then(|()| file.sync_data())
            .map_err(|error| file::io_error(&self.path, &error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(seq: u64) -> Entry {
        Entry { synced: [(DeskId(1), seq)].into(), ..Entry::default() }
    }

    fn seqs(journal: &mut Journal) -> Vec<u64> {
        journal.entries().unwrap().iter().map(|entry| entry.synced[&DeskId(1)]).collect()
    }

    #[test]
    fn entries_outlive_the_process_and_a_torn_line_and_take_no_new_room() {
        let folder = tempfile::tempdir().unwrap();
        let (_other, mut journal) =
            (Journal::open(folder.path(), false).unwrap(), Journal::open(folder.path(), false).unwrap());
        [1, 2].into_iter().for_each(|seq| journal.append(&entry(seq)).unwrap());
        journal.write_at(journal.end, &mut "{\"records\":[".repeat(40).as_bytes()).unwrap();
        let node = journal.node.clone();
        drop((_other, journal));

        let mut journal = Journal::open(folder.path(), false).unwrap();
        journal.append(&entry(3)).unwrap();
        assert_eq!((seqs(&mut journal), &journal.node), (vec![1, 2, 3], &node));
        journal.clear().unwrap();
        let bytes = std::fs::read(&journal.path).unwrap();
        assert!(
            journal.is_empty()
                && bytes.len() as u64 == RESERVED_BYTES
                && bytes[journal.start as usize..].iter().all(|byte| *byte == 0)
        );
        assert!(Journal::open(folder.path(), true).unwrap().is_empty());
    }

    #[test]
    fn a_journal_of_version_1_is_read_and_a_later_one_refused() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("journal")).unwrap();
        let write = |version| {
            let text = format!(
                "{{\"version\":{version},\"node\":\"a\"}}\n{{\"records\":[],\"typing\":{{}},\"shared\":null,\"synced\":{{\"1\":7}}}}\n"
            );
            std::fs::write(folder.path().join("journal/node-1.live"), text).unwrap();
        };
        write(1);
        assert_eq!(seqs(&mut Journal::open(folder.path(), false).unwrap()), [7]);
        write(2);
        assert!(
            Journal::open(folder.path(), false).is_err_and(|error| error.to_string().contains("node-1.live"))
        );
    }
}
