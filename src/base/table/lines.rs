//! Numbered lines of text from a stream, whatever its encoding and line ends.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Decoder, UTF_8};

use super::source::failure;
use crate::base::{Result, file, msg};

const MAX_LINE_BYTES: usize = 1 << 20;
const CHUNK_BYTES: u64 = 64 << 10;

pub struct Lines<'a> {
    name: &'a Path,
    bytes: &'a mut dyn Read,
    /// Only for UTF-16. Other text is decoded line by line.
    decoder: Option<Decoder>,
    chunk: Vec<u8>,
    at: usize,
    number: usize,
    after_return: bool,
}

impl<'a> Lines<'a> {
    pub fn new(name: &'a Path, bytes: &'a mut dyn Read) -> Result<Self> {
        let mut lines =
            Self { name, bytes, decoder: None, chunk: Vec::new(), at: 0, number: 0, after_return: false };
        lines.refill()?;
        let encoding = file::encoding(&lines.chunk);
        lines.decoder = (encoding != UTF_8).then(|| encoding.new_decoder());
        lines.transcode();
        Ok(lines)
    }

    pub fn next(&mut self) -> Result<Option<(usize, String)>> {
        let mut line = Vec::new();
        loop {
            let rest = self.chunk.get(self.at..).unwrap_or_default();
            if rest.is_empty() {
                match self.refill()? {
                    true => continue,
                    false if line.is_empty() => return Ok(None),
                    false => break,
                }
            }
            if std::mem::take(&mut self.after_return) && rest.starts_with(b"\n") {
                self.at += 1;
                continue;
            }
            let length = rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len());
            line.extend_from_slice(rest.get(..length).unwrap_or_default());
            self.at += length + 1;
            if line.len() > MAX_LINE_BYTES {
                let cause = msg!("table-line-too-long", limit = MAX_LINE_BYTES);
                return Err(file::at_line(self.name, self.number + 1, cause));
            }
            if let Some(end) = rest.get(length) {
                self.after_return = *end == b'\r';
                break;
            }
        }
        self.number += 1;
        let mut text = String::from_utf8(line).unwrap_or_else(|error| file::decode(error.as_bytes()));
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        Ok(Some((self.number, text)))
    }

    /// False at the end of the stream.
    fn refill(&mut self) -> Result<bool> {
        self.chunk.clear();
        self.at = 0;
        let read = (&mut *self.bytes).take(CHUNK_BYTES).read_to_end(&mut self.chunk);
        let count = read.map_err(|error| failure(self.name, &error))?;
        self.transcode();
        Ok(count > 0)
    }

    fn transcode(&mut self) {
        if let Some(decoder) = &mut self.decoder {
            // Two bytes of UTF-16 make at most three of UTF-8, so all of the chunk fits.
            let mut text = String::with_capacity(2 * self.chunk.len() + 16);
            let _ = decoder.decode_to_string(&self.chunk, &mut text, false);
            self.chunk = text.into_bytes();
        }
    }
}
