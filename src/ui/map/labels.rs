//! Text on the map. What is written first keeps its room.

use ratatui::buffer::Buffer;
use ratatui::style::Style;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, Ink};
use super::frame::Spot;
use crate::base::text;
use crate::ui::theme::Theme;

const MAX_COLUMNS: i32 = 32;

pub struct Labels<'a> {
    pub theme: &'a Theme,
    picture: &'a mut Buffer,
    canvas: &'a Canvas<'a>,
    taken: Vec<bool>,
}

impl<'a> Labels<'a> {
    pub fn new(picture: &'a mut Buffer, canvas: &'a Canvas<'a>, theme: &'a Theme) -> Self {
        Self { theme, taken: vec![false; picture.content.len()], picture, canvas }
    }

    /// Text that this terminal can show, cut to at most `columns`.
    pub fn fitted(&self, words: &str, columns: i32) -> String {
        let columns = columns.clamp(0, MAX_COLUMNS) as usize;
        let words = text::tidy(words, 200);
        if self.theme.unicode {
            return text::truncate(&words, columns);
        }
        let plain = |c: char| match c {
            '’' | '‘' => '\'',
            '–' | '—' | '·' => '-',
            c if c.is_ascii() => c,
            _ => '?',
        };
        let words: String =
            words.replace('ß', "ss").nfd().filter(|c| !is_combining_mark(*c)).map(plain).collect();
        text::truncate(&words, columns).replace('…', ".")
    }

    fn is_taken(&self, spot: Spot) -> Option<bool> {
        self.taken.get(self.canvas.frame.index(spot)?).copied()
    }

    /// Whether text would be in the pane, a cell clear of other text, and over no ink above `over`.
    pub fn has_room(&self, (column, row): Spot, width: i32, over: Ink) -> bool {
        let free = |spot| self.is_taken(spot) == Some(false) && self.canvas.ink(spot) <= over;
        (column..column + width).all(|column| free((column, row)))
            && [column - 1, column + width].iter().all(|side| self.is_taken((*side, row)) != Some(true))
    }

    /// Whether there is no text within that many columns and a quarter as many rows.
    pub fn is_lonely(&self, (column, row): Spot, reach: i32) -> bool {
        (row - reach / 4..=row + reach / 4).all(|row| {
            (column - reach..=column + reach).all(|column| self.is_taken((column, row)) != Some(true))
        })
    }

    pub fn write(&mut self, spot @ (column, row): Spot, words: &str, style: Style) {
        let frame = self.canvas.frame;
        if frame.index(spot).is_none() {
            return;
        }
        for index in (column..column + width(words)).filter_map(|column| frame.index((column, row))) {
            if let (Some(taken), Some(cell)) =
                (self.taken.get_mut(index), self.picture.content.get_mut(index))
            {
                *taken = true;
                cell.reset();
            }
        }
        // A dot of fill next to a word would read as punctuation.
        for side in [(column - 1, row), (column + width(words), row)] {
            if self.is_taken(side) == Some(false) && self.canvas.ink(side) <= Ink::Fill {
                self.picture.set_string(side.0 as u16, row as u16, " ", self.theme.base);
            }
        }
        self.picture.set_string(column as u16, row as u16, words, self.theme.base.patch(style));
    }

    /// One cell, unless something more important has it. Says whether it was drawn.
    pub fn symbol(&mut self, spot: Spot, [unicode, ascii]: [&str; 2], style: Style) -> bool {
        let free = self.is_taken(spot) == Some(false);
        if free {
            self.write(spot, if self.theme.unicode { unicode } else { ascii }, style);
        }
        free
    }

    /// Writes next to a symbol, on the first side that has room. Says whether one had.
    pub fn beside(&mut self, (column, row): Spot, words: &str, style: Style, over: Ink) -> bool {
        let columns = self.canvas.frame.columns;
        let words = self.fitted(words, columns);
        let width = width(&words);
        let centred = (column - width / 2).min(columns - width).max(0);
        let sides = [(column + 2, row), (column - 1 - width, row), (centred, row - 1), (centred, row + 1)];
        let side = sides.into_iter().find(|side| self.has_room(*side, width, over));
        side.inspect(|side| self.write(*side, &words, style)).is_some()
    }
}

pub fn width(words: &str) -> i32 {
    words.width() as i32
}
