//! What a file's bytes say, in the encoding that they were saved in, and how its mistakes are named.
//! `system::disk` does the reading.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::de::DeserializeOwned;

use super::{Msg, Result, msg, toml_mistake};

/// UTF-16, if the first bytes show it, or else UTF-8.
pub(super) fn encoding(bytes: &[u8]) -> &'static Encoding {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=255, 0, 1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, 0, 1..=255, ..]) => UTF_16BE,
        (None, _) => UTF_8,
    }
}

/// Text from UTF-8, UTF-16 (marked or not) or, failing those, Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    let encoding = encoding(bytes);
    if encoding != UTF_8 {
        return encoding.decode(bytes).0.into_owned();
    }
    // Byte by byte, so that one value pasted from an older system does not spoil the sound accents.
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Whether a site, keymap or theme is given by its file, and not by its name.
pub fn is_path(given: &str) -> bool {
    given.contains(['/', '\\']) || given.to_lowercase().ends_with(".toml")
}

/// Parses TOML. A mistake is named with `origin` and its line.
pub fn parse_toml<T: DeserializeOwned>(text: &str, origin: &Path) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        at_offset(
            origin,
            text,
            error.span().map_or(0, |span| span.start),
            toml_mistake::explain(text, &error),
        )
    })
}

/// Names the line of `text` that holds byte `offset`, as given by `toml::Spanned`.
pub fn at_offset(origin: &Path, text: &str, offset: usize, cause: Msg) -> Msg {
    let line = 1 + text.bytes().take(offset).filter(|byte| *byte == b'\n').count();
    at_line(origin, line, cause)
}

pub fn at_line(origin: &Path, line: usize, cause: Msg) -> Msg {
    msg!("at-line", file = origin, line = line, cause = cause)
}

pub fn in_file(path: &Path, cause: Msg) -> Msg {
    msg!("in-file", file = path, cause = cause)
}

pub fn io_error(path: &Path, error: &std::io::Error) -> Msg {
    use std::io::ErrorKind;
    let cause = match error.kind() {
        ErrorKind::NotFound => msg!("file-not-found"),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => msg!("file-denied"),
        ErrorKind::IsADirectory => msg!("file-is-folder"),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => msg!("disk-full"),
        _ => msg!("file-system-error", detail = error.to_string()),
    };
    in_file(path, cause)
}

/// [`io_error`] for a file that was to be made, where what is missing can only be its folder.
pub fn write_error(path: &Path, error: &std::io::Error) -> Msg {
    let is_missing =
        |folder: &&Path| error.kind() == std::io::ErrorKind::NotFound && *folder != Path::new("");
    io_error(path.parent().filter(is_missing).unwrap_or(path), error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_reads_the_same() {
        let little: Vec<u8> = "Cantù".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let marked = [&[0xff, 0xfe], little.as_slice()].concat();
        for bytes in ["Cantù".as_bytes(), "\u{feff}Cantù".as_bytes(), b"Cant\xf9", &little, &marked] {
            assert_eq!(decode(bytes), "Cantù");
        }
    }

    #[test]
    fn a_stray_legacy_byte_spoils_no_other_accent() {
        assert_eq!(decode(b"Cant\xc3\xb9 Sal\xf2"), "Cantù Salò");
    }

    #[test]
    fn a_toml_mistake_is_named_with_its_line() {
        let error = parse_toml::<toml::Table>("a = 1\nb = \n", Path::new("x.toml")).unwrap_err();
        assert!(error.to_string().starts_with("x.toml, line 2: "), "{error}");
    }
}
