//! A one-line editor that moves and deletes by grapheme.

use tui_input::InputRequest;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::input::Key;
use crate::base::text;

/// The limit of a [`Line::default`].
const USUAL_MAX_CHARS: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    text: String,
    /// A byte offset, always between graphemes.
    cursor: usize,
    max_chars: usize,
}

impl Default for Line {
    fn default() -> Self {
        Self::new("", USUAL_MAX_CHARS)
    }
}

impl Line {
    /// A line with the cursor at its end.
    pub fn new(text: &str, max_chars: usize) -> Self {
        let mut line = Self { text: String::new(), cursor: 0, max_chars };
        line.insert(text);
        line
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Raises the limit.
    pub fn allow(&mut self, max_chars: usize) {
        self.max_chars = self.max_chars.max(max_chars);
    }

    /// A byte offset into [`Self::text`].
    pub fn cursor(&self) -> usize {
        self.cursor
    }

    /// Types at the cursor. False if the limit cut the text short.
    pub fn insert(&mut self, typed: &str) -> bool {
        let typed = text::clean(typed);
        let room = self.max_chars.saturating_sub(self.text.chars().count());
        let mut used = 0;
        let fits = |grapheme: &&str| {
            used += grapheme.chars().count();
            used <= room
        };
        let kept: String = typed.graphemes(true).take_while(fits).collect();
        self.text.insert_str(self.cursor, &kept);
        self.place_cursor(self.cursor + kept.len());
        kept.len() == typed.len()
    }

    /// Applies a key, and says whether it was one that edits or moves the cursor.
    pub fn edit(&mut self, key: Key) -> bool {
        let request = match key {
            Key::Left => InputRequest::GoToPrevChar,
            Key::Right => InputRequest::GoToNextChar,
            Key::WordLeft => InputRequest::GoToPrevWord,
            Key::WordRight => InputRequest::GoToNextWord,
            Key::Home => InputRequest::GoToStart,
            Key::End => InputRequest::GoToEnd,
            Key::Backspace => InputRequest::DeletePrevChar,
            Key::Delete => InputRequest::DeleteNextChar,
            Key::DeleteWord => InputRequest::DeletePrevWord,
            Key::DeleteLine => InputRequest::DeleteLine,
            _ => return false,
        };
        let chars_before = self.before_cursor().chars().count();
        let mut input = tui_input::Input::new(std::mem::take(&mut self.text)).with_cursor(chars_before);
        input.handle(request);
        let offset = input.value().chars().take(input.cursor()).map(char::len_utf8).sum();
        self.text = input.into();
        self.place_cursor(offset);
        true
    }

    /// The rows that show in a box, scrolled so that they hold the cursor, and its column and row.
    pub fn rows(&self, columns: usize, height: usize) -> (Vec<String>, (usize, usize)) {
        let (mut rows, mut row, mut cursor) = (Vec::new(), String::new(), (0, 0));
        // The empty grapheme at the end is where the cursor stands after the last letter.
        for (offset, grapheme) in self.text.grapheme_indices(true).chain([(self.text.len(), "")]) {
            if !row.is_empty() && row.width() + grapheme.width().max(1) > columns {
                rows.push(std::mem::take(&mut row));
            }
            if offset == self.cursor {
                cursor = (row.width(), rows.len());
            }
            row.push_str(grapheme);
        }
        rows.push(row);
        let first = (cursor.1 + 1).saturating_sub(height.max(1));
        (rows.into_iter().skip(first).take(height).collect(), (cursor.0, cursor.1 - first))
    }

    /// The part that shows in `columns`, scrolled so that it holds the cursor, and the cursor's column.
    pub fn view(&self, columns: usize) -> (String, usize) {
        let (mut start, mut column) = (self.cursor(), 0);
        let after = self.text.get(start..).unwrap_or_default();
        let under_cursor = after.graphemes(true).next().map_or(1, |grapheme| grapheme.width().max(1));
        for (offset, grapheme) in self.before_cursor().grapheme_indices(true).rev() {
            if column + grapheme.width() + under_cursor > columns {
                break;
            }
            (start, column) = (offset, column + grapheme.width());
        }
        let mut used = 0;
        let fits = |grapheme: &&str| {
            used += grapheme.width();
            used <= columns
        };
        (self.text.get(start..).unwrap_or_default().graphemes(true).take_while(fits).collect(), column)
    }

    fn before_cursor(&self) -> &str {
        self.text.get(..self.cursor).unwrap_or_default()
    }

    /// An edit can join two graphemes into one, so the cursor goes to the next boundary.
    fn place_cursor(&mut self, offset: usize) {
        let mut boundaries = self.text.grapheme_indices(true).map(|(start, _)| start);
        self.cursor = boundaries.find(|start| *start >= offset).unwrap_or(self.text.len());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grapheme_is_moved_over_and_deleted_whole() {
        let mut line = Line::new("Cantu\u{300} 👨‍👩‍👧", 40);
        for key in [Key::Backspace, Key::Left, Key::Left] {
            assert!(line.edit(key));
        }
        assert_eq!((line.text(), line.cursor()), ("Cantu\u{300} ", 4));
        line.edit(Key::Delete);
        assert_eq!(line.text(), "Cant ");
        assert!(!line.edit(Key::Enter));
    }

    #[test]
    fn the_limit_cuts_between_graphemes_and_says_so() {
        let mut line = Line::new("ab", 4);
        assert!(!line.insert("c\u{1b}e\u{301}"));
        assert!(line.insert("d"));
        assert_eq!(line.text(), "abcd");
    }

    #[test]
    fn the_view_follows_the_cursor_by_width() {
        let mut line = Line::new("via 王小明", 40);
        assert_eq!(line.view(6), ("小明".to_owned(), 4));
        line.edit(Key::Home);
        assert_eq!(line.view(7), ("via 王".to_owned(), 0));
        assert_eq!(line.view(0), (String::new(), 0));
    }

    #[test]
    fn random_edits_keep_the_cursor_between_graphemes_and_in_view() {
        use Key::*;
        let mut random = fastrand::Rng::with_seed(112);
        let mut line = Line::new("", 20);
        for _ in 0..3000 {
            line.insert(random.choice(["a", " ", "\u{301}", "王", "🇮", "\u{200d}", "👩", ""]).unwrap());
            let keys = [Left, Right, WordLeft, WordRight, Home, End, Backspace, Delete, DeleteWord];
            line.edit(random.choice(keys).unwrap());
            let mut starts = line.text().grapheme_indices(true).map(|(start, _)| start);
            assert!(line.cursor() == line.text().len() || starts.any(|start| start == line.cursor()));
            assert!(line.text().chars().count() <= 20 && line.view(5).1 < 5);
        }
    }
}
