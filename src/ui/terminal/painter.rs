//! A ratatui backend that gathers a frame in memory and sends only what differs.
//!
//! The stock backend writes several times a frame even when nothing has changed, asks the terminal
//! where its cursor is, and under `NO_COLOR` cancels the attributes that show a selection.

use std::io::{self, Write};

use ratatui::backend::{Backend, ClearType, WindowSize};
use ratatui::buffer::Cell;
use ratatui::layout::{Position, Size};
use ratatui::style::{Color, Modifier};

use crate::ui::theme::basic_index;

const ATTRIBUTES: [(Modifier, u8); 6] = [
    (Modifier::BOLD, 1),
    (Modifier::DIM, 2),
    (Modifier::ITALIC, 3),
    (Modifier::UNDERLINED, 4),
    (Modifier::REVERSED, 7),
    (Modifier::CROSSED_OUT, 9),
];

#[derive(Clone, Copy, Default, PartialEq)]
struct Pen {
    fg: Color,
    bg: Color,
    modifier: Modifier,
}

/// Each `None` is a state of the terminal that is not known.
#[derive(Default)]
pub struct Painter {
    pub size: Size,
    /// What has yet to be sent.
    pub bytes: Vec<u8>,
    pen: Option<Pen>,
    cursor: Option<Position>,
    cursor_shown: Option<bool>,
}

impl Painter {
    fn set_pen(&mut self, wanted: Pen) -> io::Result<()> {
        if self.pen == Some(wanted) {
            return Ok(());
        }
        let kept = self.pen.replace(wanted).filter(|pen| wanted.modifier.contains(pen.modifier));
        let mut codes = if kept.is_none() { vec!["0".to_owned()] } else { Vec::new() };
        let from = kept.unwrap_or_default();
        let added = ATTRIBUTES.iter().filter(|(flag, _)| (wanted.modifier - from.modifier).contains(*flag));
        codes.extend(added.map(|(_, code)| code.to_string()));
        codes.extend((wanted.fg != from.fg).then(|| colour_code(wanted.fg, 30)));
        codes.extend((wanted.bg != from.bg).then(|| colour_code(wanted.bg, 40)));
        if codes.is_empty() { Ok(()) } else { write!(self.bytes, "\x1b[{}m", codes.join(";")) }
    }

    fn set_cursor_shown(&mut self, shown: bool) -> io::Result<()> {
        match self.cursor_shown.replace(shown) == Some(shown) {
            true => Ok(()),
            false => self.bytes.write_all(if shown { b"\x1b[?25h" } else { b"\x1b[?25l" }),
        }
    }
}

/// `base` is 30 for text and 40 for the background.
fn colour_code(colour: Color, base: usize) -> String {
    match (colour, basic_index(colour)) {
        (_, Some(index @ 0..8)) => (base + index).to_string(),
        (_, Some(bright)) => (base + 52 + bright).to_string(),
        (Color::Indexed(index), _) => format!("{};5;{index}", base + 8),
        (Color::Rgb(red, green, blue), _) => format!("{};2;{red};{green};{blue}", base + 8),
        _ => (base + 9).to_string(),
    }
}

impl Backend for Painter {
    type Error = io::Error;

    fn draw<'a, I: Iterator<Item = (u16, u16, &'a Cell)>>(&mut self, content: I) -> io::Result<()> {
        for (x, y, cell) in content {
            self.set_cursor_position((x, y))?;
            self.set_pen(Pen { fg: cell.fg, bg: cell.bg, modifier: cell.modifier })?;
            let symbol = if cell.symbol().contains(char::is_control) { " " } else { cell.symbol() };
            self.bytes.write_all(symbol.as_bytes())?;
            // Terminals disagree on the width of emoji and the like, and on the last column.
            let narrow =
                |c| matches!(c, ' '..='~' | '\u{ae}'..='\u{24f}' | '─'..='▟' | '\u{2800}'..='\u{28ff}');
            let next = x.saturating_add(1);
            let known = symbol.parse().is_ok_and(narrow) && next < self.size.width;
            self.cursor = known.then_some(Position::new(next, y));
        }
        Ok(())
    }

    fn hide_cursor(&mut self) -> io::Result<()> {
        self.set_cursor_shown(false)
    }

    fn show_cursor(&mut self) -> io::Result<()> {
        self.set_cursor_shown(true)
    }

    fn get_cursor_position(&mut self) -> io::Result<Position> {
        Ok(self.cursor.unwrap_or_default())
    }

    fn set_cursor_position<P: Into<Position>>(&mut self, position: P) -> io::Result<()> {
        let to = position.into();
        match self.cursor.replace(to) {
            Some(from) if from == to => Ok(()),
            Some(from) if from.y == to.y && from.x < to.x => write!(self.bytes, "\x1b[{}C", to.x - from.x),
            _ => write!(self.bytes, "\x1b[{};{}H", u32::from(to.y) + 1, u32::from(to.x) + 1),
        }
    }

    fn clear(&mut self) -> io::Result<()> {
        self.cursor = None;
        self.set_pen(Pen::default())?;
        self.bytes.write_all(b"\x1b[2J")
    }

    /// A full-screen viewport is only ever cleared whole.
    fn clear_region(&mut self, _: ClearType) -> io::Result<()> {
        self.clear()
    }

    fn size(&self) -> io::Result<Size> {
        Ok(self.size)
    }

    fn window_size(&mut self) -> io::Result<WindowSize> {
        Ok(WindowSize { columns_rows: self.size, pixels: Size::default() })
    }

    /// The owner sends [`Self::bytes`] once the frame is whole.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
