//! Opens a table's bytes: plain, gzipped, the members of a zip archive, or a workbook's sheets.

mod workbook;

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use crate::base::{Msg, Result, file, msg};

/// Once unpacked, all members together. Italy's house numbers take about 3 GB.
const MAX_BYTES: u64 = 8 << 30;
const MAX_MEMBERS: usize = 10_000;
/// Real tables unpack to some 5 to 20 times their size. Past this ratio, and the first few MiB, a file is
/// refused without waiting for `MAX_BYTES`.
const MAX_RATIO: u64 = 200;
const FREE_BYTES: u64 = 16 << 20;

trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

/// A table's bytes, and what to call them in a message.
pub struct Source<'a> {
    name: &'a Path,
    bytes: Box<dyn Seekable + 'a>,
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(&Path, &mut dyn Read) -> Result<()>;

/// How the sheets of a workbook, or the members of an archive, have fared.
#[derive(Default)]
struct Parts {
    is_any_read: bool,
    last_fault: Option<Msg>,
    warnings: Vec<Msg>,
}

impl Parts {
    /// Passes over a part that is no table, such as a list of choices or a licence.
    fn tolerate(&mut self, name: &Path, outcome: Result<()>) -> Result<()> {
        match outcome {
            Ok(()) => self.is_any_read = true,
            Err(error) if error.root().id == "file-empty" => {}
            Err(error) if error.root().id == "table-no-header" => {
                self.warnings
                    .push(file::in_file(name, msg!("table-part-unread", cause = error.root().clone())));
                self.last_fault = Some(error);
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// The warnings, unless no part was a table.
    fn finish(self, if_none: Msg) -> Result<Vec<Msg>> {
        if self.is_any_read { Ok(self.warnings) } else { Err(self.last_fault.unwrap_or(if_none)) }
    }
}

impl<'a> Source<'a> {
    pub fn new(name: &'a Path, bytes: impl Read + Seek + 'a) -> Self {
        Self { name, bytes: Box::new(bytes) }
    }

    pub fn in_memory(name: &'a Path, bytes: &'a [u8]) -> Self {
        Self::new(name, Cursor::new(bytes))
    }

    /// Gives a warning for each part that was passed over.
    pub(super) fn each_member(self, progress: &dyn Fn(u64), visit: Visit<'_>) -> Result<Vec<Msg>> {
        unpack(self.name, self.bytes, progress, visit)
    }
}

fn unpack(
    path: &Path,
    inner: impl Read + Seek,
    progress: &dyn Fn(u64),
    visit: Visit<'_>,
) -> Result<Vec<Msg>> {
    let sizes = &Sizes::default();
    let mut bytes = BufReader::with_capacity(64 << 10, Counted { inner, progress, sizes });
    match bytes.fill_buf().map_err(|error| failure(path, &error))? {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {}
        [0xd0, 0xcf, 0x11, 0xe0, ..] => return Err(file::in_file(path, msg!("table-workbook"))),
        _ => return gunzip(path, bytes, sizes, visit).map(|()| Vec::new()),
    }
    let damaged =
        |error: zip::result::ZipError| file::in_file(path, msg!("table-damaged", detail = error.to_string()));
    let mut archive = zip::ZipArchive::new(bytes).map_err(damaged)?;
    if archive.len() > MAX_MEMBERS {
        return Err(file::in_file(path, msg!("table-too-many-members", limit = MAX_MEMBERS)));
    }
    if archive.index_for_name(workbook::INDEX).is_some() {
        return workbook::each_sheet(path, &mut archive, visit);
    }
    if ["xl/workbook.bin", "content.xml"].iter().any(|name| archive.index_for_name(name).is_some()) {
        return Err(file::in_file(path, msg!("table-workbook")));
    }
    let mut parts = Parts::default();
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let name = member.name().map_err(damaged)?.trim_start_matches('/').to_owned();
        let last = name.rsplit('/').next().unwrap_or_default().to_lowercase();
        let extension = last.rsplit_once('.').map_or("", |(_, extension)| extension);
        if last.is_empty() || last.starts_with('.') || !["csv", "tsv", "gz", "txt", ""].contains(&extension) {
            continue;
        }
        let name = path.join(&name);
        match (gunzip(&name, BufReader::new(member), sizes, visit), extension) {
            // Only these may be a read-me or a licence beside the tables.
            (outcome, "txt" | "") | (outcome @ Ok(()), _) => parts.tolerate(&name, outcome)?,
            (Err(error), _) => return Err(error),
        }
    }
    parts.finish(file::in_file(path, msg!("table-none-in-archive")))
}

fn gunzip(name: &Path, mut bytes: impl BufRead, sizes: &Sizes, visit: Visit<'_>) -> Result<()> {
    match bytes.fill_buf().map_err(|error| failure(name, &error))? {
        [0x1f, 0x8b, ..] => visit(name, &mut Limited { inner: MultiGzDecoder::new(bytes), sizes }),
        _ => visit(name, &mut Limited { inner: bytes, sizes }),
    }
}

pub(super) fn failure(name: &Path, error: &io::Error) -> Msg {
    match error.kind() {
        io::ErrorKind::FileTooLarge => file::in_file(name, msg!("file-too-large", limit = MAX_BYTES)),
        io::ErrorKind::QuotaExceeded => file::in_file(name, msg!("table-too-packed", limit = MAX_RATIO)),
        io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput | io::ErrorKind::UnexpectedEof => {
            file::in_file(name, msg!("table-damaged", detail = error.to_string()))
        }
        _ => file::io_error(name, error),
    }
}

/// The bytes read so far.
#[derive(Default)]
struct Sizes {
    packed: Cell<u64>,
    unpacked: Cell<u64>,
}

struct Limited<'a, R> {
    inner: R,
    sizes: &'a Sizes,
}

impl<R: Read> Read for Limited<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.sizes.unpacked.update(|unpacked| unpacked + count as u64);
        match self.sizes.unpacked.get() {
            unpacked if unpacked > MAX_BYTES => Err(io::ErrorKind::FileTooLarge.into()),
            unpacked if unpacked > FREE_BYTES + MAX_RATIO * self.sizes.packed.get() => {
                Err(io::ErrorKind::QuotaExceeded.into())
            }
            _ => Ok(count),
        }
    }
}

struct Counted<'a, R> {
    inner: R,
    progress: &'a dyn Fn(u64),
    sizes: &'a Sizes,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.sizes.packed.update(|packed| packed + count as u64);
        (self.progress)(count as u64);
        Ok(count)
    }
}

impl<R: Seek> Seek for Counted<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}
