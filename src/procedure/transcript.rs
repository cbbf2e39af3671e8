//! A conversation in text, which may come as whole messages or letter by letter (S5).

use serde::{Deserialize, Serialize};
use unicode_segmentation::UnicodeSegmentation;

use crate::base::text;

/// The most that a card carries. The log has the rest.
const MAX_CHARS: usize = 20_000;
const BACKSPACE: char = '\u{8}';

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Transcript(Vec<Message>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Message {
    pub from_caller: bool,
    pub text: String,
    /// The caller is still writing it.
    pub is_open: bool,
    /// The gateway did not take this reply.
    #[serde(default)]
    pub has_failed: bool,
}

impl Transcript {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn messages(&self) -> impl DoubleEndedIterator<Item = &Message> {
        self.0.iter().filter(|message| !message.text.is_empty())
    }

    /// More from the caller. A line break ends a message, and a backspace takes a letter back.
    pub fn receive(&mut self, typed: &str) {
        for letter in typed.chars() {
            let open = self.0.iter_mut().rfind(|message| message.is_open);
            match (letter, open) {
                ('\n' | '\r' | '\u{2028}', open) => {
                    open.into_iter().for_each(|message| message.is_open = false)
                }
                (BACKSPACE, Some(open)) => {
                    let last = open.text.grapheme_indices(true).next_back().map_or(0, |(at, _)| at);
                    open.text.truncate(last);
                }
                (BACKSPACE, None) => {}
                (_, Some(open)) => open.text += &text::clean(&letter.to_string()),
                (_, None) => {
                    self.0.push(Message {
                        from_caller: true,
                        text: text::clean(&letter.to_string()),
                        is_open: true,
                        has_failed: false,
                    });
                }
            }
        }
        self.keep_within_limit();
    }

    pub fn reply(&mut self, text: &str) {
        self.0.push(Message { from_caller: false, text: text.to_owned(), is_open: false, has_failed: false });
        self.keep_within_limit();
    }

    pub fn mark_undelivered(&mut self) {
        let reply = self.0.iter_mut().rfind(|message| !message.from_caller && !message.has_failed);
        reply.into_iter().for_each(|message| message.has_failed = true);
    }

    /// Keeps the first message, which says what happened, and the latest.
    fn keep_within_limit(&mut self) {
        let size =
            |messages: &[Message]| messages.iter().map(|message| message.text.len() + 1).sum::<usize>();
        self.0
            .iter_mut()
            .filter(|message| message.text.len() > MAX_CHARS / 4)
            .for_each(|long| long.is_open = false);
        while self.0.len() > 2 && size(&self.0) > MAX_CHARS {
            self.0.remove(1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn s5_letters_make_messages_even_around_a_reply() {
        let mut transcript = Transcript::default();
        transcript.receive("aiuti\u{8}");
        transcript.reply("Dove?");
        transcript.receive("o\u{1b}\r\n\u{8}Rho");
        let messages: Vec<_> = transcript.messages().map(|m| (m.text.as_str(), m.is_open)).collect();
        assert_eq!(messages, [("aiuto", false), ("Dove?", false), ("Rho", true)]);
    }

    #[test]
    fn a_flood_keeps_the_first_message_and_the_last() {
        let mut transcript = Transcript::default();
        (0..5000).for_each(|n| transcript.receive(&format!("messaggio {n}\n")));
        let texts: Vec<_> = transcript.messages().map(|message| message.text.as_str()).collect();
        assert_eq!((texts[0], texts[texts.len() - 1]), ("messaggio 0", "messaggio 4999"));
        assert!(texts.concat().len() <= MAX_CHARS);
    }
}
