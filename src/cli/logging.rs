//! The diagnostic log: one private file a day, written off the caller's thread.
//!
//! It drops lines sooner than make anyone wait, so it is no audit trail. No line may hold a caller's data.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use chrono::NaiveDate;
use tracing_appender::non_blocking::{NonBlockingBuilder, WorkerGuard};

use crate::base::system::{clock, disk};
use crate::base::time;

const MAX_FILES: usize = 14;
const MAX_FILE_BYTES: u64 = 16 << 20;
const MAX_WAITING_LINES: usize = 1024;
const NAME: &str = "nue112-%Y-%m-%d.log";

/// Logs to `<data_dir>/logs` until the guard is dropped. Nothing is created before the first line.
pub fn start(data_dir: &Path) -> WorkerGuard {
    let files = DailyFiles { folder: data_dir.join("logs"), open: None };
    let (writer, guard) = NonBlockingBuilder::default().buffered_lines_limit(MAX_WAITING_LINES).finish(files);
    let subscriber = tracing_subscriber::fmt().with_writer(writer).log_internal_errors(false).finish();
    // This fails only if a log is running already.
    let _ = tracing::subscriber::set_global_default(subscriber);
    guard
}

/// tracing-appender's own rotation reports its failures on the screen, and lets anyone read its files.
struct DailyFiles {
    folder: PathBuf,
    open: Option<(NaiveDate, File)>,
}

impl DailyFiles {
    fn append(&mut self, day: NaiveDate, line: &[u8]) -> io::Result<()> {
        let mut log = match self.open.take() {
            Some((opened, log)) if opened == day => log,
            _ => self.begin(day)?,
        };
        if log.metadata()?.len() < MAX_FILE_BYTES {
            log.write_all(line)?;
        }
        self.open = Some((day, log));
        Ok(())
    }

    fn begin(&self, day: NaiveDate) -> io::Result<File> {
        disk::private_folder(&self.folder).map_err(io::Error::other)?;
        let day_of =
            |entry: std::fs::DirEntry| NaiveDate::parse_from_str(entry.file_name().to_str()?, NAME).ok();
        let path = |day: NaiveDate| self.folder.join(day.format(NAME).to_string());
        let mut others: Vec<_> = self.folder.read_dir()?.flatten().filter_map(day_of).collect();
        others.retain(|other| *other != day);
        others.sort_unstable();
        for old in others.into_iter().rev().skip(MAX_FILES - 1) {
            // Another desk on the same folder may have been quicker.
            let _ = std::fs::remove_file(path(old));
        }
        disk::private_file().append(true).open(path(day))
    }
}

impl Write for DailyFiles {
    /// A line that cannot be written is dropped, and the next one tries again.
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let _ = self.append(time::local(clock::now()).date_naive(), line);
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_latest_days_are_kept_and_other_files_are_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("notes.log"), "").unwrap();
        let mut files = DailyFiles { folder: folder.path().to_owned(), open: None };
        for day in (1..=20).chain([20]) {
            files.append(NaiveDate::from_ymd_opt(2026, 1, day).unwrap(), b"line\n").unwrap();
        }
        let kept = ["notes.log", "nue112-2026-01-06.log", "nue112-2026-01-07.log"];
        assert_eq!(kept.map(|name| folder.path().join(name).exists()), [true, false, true]);
        let last = folder.path().join("nue112-2026-01-20.log");
        assert_eq!(std::fs::read_to_string(&last).unwrap(), "line\nline\n");
        #[cfg(unix)]
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&last.metadata().unwrap()) & 0o777, 0o600);
    }

    #[test]
    fn logging_goes_on_once_the_folder_can_be_made() {
        let folder = tempfile::tempdir().unwrap();
        let logs = folder.path().join("logs");
        std::fs::write(&logs, "in the way").unwrap();
        let mut files = DailyFiles { folder: logs.clone(), open: None };
        files.write_all(b"dropped\n").unwrap();
        std::fs::remove_file(&logs).unwrap();
        files.write_all(b"kept\n").unwrap();
        let log = logs.read_dir().unwrap().next().unwrap().unwrap().path();
        assert_eq!(std::fs::read_to_string(log).unwrap(), "kept\n");
    }
}
