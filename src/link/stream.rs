//! Server-sent events, from bytes that arrive in any pieces.

use crate::base::{Result, msg};

const MAX_EVENT_BYTES: usize = 16 << 20;

#[derive(Debug, Default, PartialEq)]
pub struct Frame {
    pub id: Option<String>,
    pub data: Vec<u8>,
}

#[derive(Default)]
pub struct Frames {
    line: Vec<u8>,
    frame: Frame,
}

impl Frames {
    /// The events that these bytes complete.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<Vec<Frame>> {
        let mut frames = Vec::new();
        for piece in bytes.split_inclusive(|byte| *byte == b'\n') {
            self.line.extend_from_slice(piece);
            if self.line.len() + self.frame.data.len() > MAX_EVENT_BYTES {
                return Err(msg!("http-answer-too-large", limit = MAX_EVENT_BYTES));
            }
            if !piece.ends_with(b"\n") {
                continue;
            }
            let line = std::mem::take(&mut self.line);
            if let Some(data) = line.strip_prefix(b"data:") {
                self.frame.data.extend_from_slice(data);
            } else if let Some(id) = line.strip_prefix(b"id:") {
                let id = id.trim_ascii();
                self.frame.id =
                    id.iter().all(u8::is_ascii_graphic).then(|| String::from_utf8_lossy(id).into());
            } else if line.trim_ascii().is_empty() {
                frames.extend(Some(std::mem::take(&mut self.frame)).filter(|frame| !frame.data.is_empty()));
            }
        }
        Ok(frames)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn events_read_the_same_however_they_are_cut() {
        let bytes = ":\n\nid: 7\r\ndata: [\"ù\",\r\ndata: \"b\"]\r\n\r\ndata:[]\n\ndata: [\"torn".as_bytes();
        for size in 1..bytes.len() {
            let mut frames = Frames::default();
            let read: Vec<(_, Vec<String>)> =
                (bytes.chunks(size).flat_map(|piece| frames.feed(piece).unwrap()))
                    .map(|frame| (frame.id, serde_json::from_slice(&frame.data).unwrap()))
                    .collect();
            assert_eq!(read, [(Some("7".into()), vec!["ù".into(), "b".into()]), (None, vec![])]);
        }
    }

    #[test]
    fn an_endless_line_is_refused() {
        assert!(Frames::default().feed(&vec![b'x'; MAX_EVENT_BYTES + 1]).is_err());
    }
}
