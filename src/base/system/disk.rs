//! The one place where files are read, always within a limit, and where private ones are made.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use crate::base::file::{decode, in_file, io_error};
use crate::base::{Result, msg, table};

/// The limit for every TOML file: configuration, site, keymap, theme, scenario.
pub const MAX_TOML_BYTES: u64 = 4 << 20;
/// A table is unpacked by seeking, so one from standard input is held in memory.
const MAX_STDIN_TABLE_BYTES: u64 = 256 << 20;

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path, max_bytes: u64) -> Result<Vec<u8>> {
    let source: Box<dyn Read> = match path == Path::new("-") {
        true => Box::new(std::io::stdin()),
        false => Box::new(std::fs::File::open(path).map_err(|error| io_error(path, &error))?),
    };
    let mut bytes = Vec::new();
    source.take(max_bytes + 1).read_to_end(&mut bytes).map_err(|error| io_error(path, &error))?;
    match bytes.len() as u64 > max_bytes {
        true => Err(in_file(path, msg!("file-too-large", limit = max_bytes))),
        false => Ok(bytes),
    }
}

/// The text of a TOML file, whatever its encoding and line ends.
pub fn read_toml_text(path: &Path) -> Result<String> {
    Ok(decode(&read(path, MAX_TOML_BYTES)?).replace("\r\n", "\n").replace('\r', "\n"))
}

/// The text of a PEM file, whatever its encoding, line ends and indentation.
pub fn read_pem(path: &Path, max_bytes: u64) -> Result<String> {
    Ok(decode(&read(path, max_bytes)?).split(['\r', '\n']).map(str::trim).collect::<Vec<_>>().join("\n"))
}

/// A table's file, or standard input for `-`.
pub fn open_table(path: &Path) -> Result<table::Source<'_>> {
    if path == Path::new("-") {
        return Ok(table::Source::new(Path::new("stdin"), Cursor::new(read(path, MAX_STDIN_TABLE_BYTES)?)));
    }
    Ok(table::Source::new(path, std::fs::File::open(path).map_err(|error| io_error(path, &error))?))
}

/// `NAME.toml` in a folder, in any case. One that cannot be examined is given all the same, so that reading
/// it reports the cause.
pub fn find_toml(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(format!("{name}.toml"));
    if exact.try_exists().unwrap_or(true) {
        return Some(exact);
    }
    let wanted = format!("{name}.toml").to_lowercase();
    let names = Path::new(".").join(folder).read_dir().ok()?.flatten().map(|entry| entry.file_name());
    names.filter(|name| name.to_string_lossy().to_lowercase() == wanted).min().map(|name| folder.join(name))
}

/// Makes a folder, and its parents, that only its owner can enter.
pub fn private_folder(path: &Path) -> Result<()> {
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path).map_err(|error| io_error(path, &error))
}

/// Options that create a file which only its owner can read.
pub fn private_file() -> std::fs::OpenOptions {
    let mut options = std::fs::OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.create(true).write(true);
    options
}
