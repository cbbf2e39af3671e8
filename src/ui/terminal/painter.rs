//! Turns a frame into the bytes that differ from the last.
//!
//! Ratatui's own backend compares every cell, writes several times a frame even when nothing has changed, asks the terminal
//! where its cursor is, and under `NO_COLOR` cancels the attributes that show a selection.

use std::io::{self, Write};

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::{Color, Modifier};

use unicode_width::UnicodeWidthStr;

use crate::ui::canvas::Canvas;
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
    canvas: Canvas,
    /// What the terminal shows.
    shown: Buffer,
    /// What has yet to be sent.
    bytes: Vec<u8>,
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

impl Painter {
    /// Draws a frame, and gives the bytes that make the terminal show it.
    pub fn paint(
        &mut self,
        size: Size,
        is_lost: bool,
        render: impl FnOnce(&mut Canvas),
    ) -> io::Result<Vec<u8>> {
        if is_lost || self.canvas.area().as_size() != size {
            self.canvas = Canvas::new(size.width, size.height);
            self.shown = self.canvas.buffer.clone();
            self.cursor = None;
            self.set_pen(Pen::default())?;
            self.bytes.write_all(b"\x1b[2J")?;
        }
        let mut canvas = std::mem::take(&mut self.canvas);
        canvas.cursor = None;
        render(&mut canvas);
        for area in canvas.redrawn.drain(..) {
            (area.top()..area.bottom()).try_for_each(|y| self.send_row(&canvas.buffer, area, y))?;
        }
        canvas.cursor.map(|position| self.move_to(position)).transpose()?;
        self.set_cursor_shown(canvas.cursor.is_some())?;
        self.canvas = Canvas { holds_frame: true, ..canvas };
        Ok(std::mem::take(&mut self.bytes))
    }

    fn send_row(&mut self, wanted: &Buffer, area: Rect, y: u16) -> io::Result<()> {
        let start = usize::from(y) * usize::from(wanted.area.width);
        // Columns under the right half of a wide letter, and columns that one has left blank.
        let (mut covered_until, mut spoilt_until) = (0, 0);
        for x in area.left()..area.right() {
            let column = usize::from(x);
            let cells = wanted.content.get(start + column).zip(self.shown.content.get_mut(start + column));
            let Some((cell, shown)) = cells.filter(|(cell, shown)| column < spoilt_until || cell != shown)
            else {
                continue;
            };
            spoilt_until = spoilt_until.max(column + shown.symbol().width());
            shown.clone_from(cell);
            if column >= covered_until {
                covered_until = column + cell.symbol().width();
                self.send_cell(Position::new(x, y), cell)?;
            }
        }
        Ok(())
    }

    fn send_cell(&mut self, at: Position, cell: &Cell) -> io::Result<()> {
        self.move_to(at)?;
        self.set_pen(Pen { fg: cell.fg, bg: cell.bg, modifier: cell.modifier })?;
        let symbol = if cell.symbol().contains(char::is_control) { " " } else { cell.symbol() };
        self.bytes.write_all(symbol.as_bytes())?;
        // Terminals disagree on the width of emoji and the like, and on the last column.
        let narrow = |c| matches!(c, ' '..='~' | '\u{ae}'..='\u{24f}' | '─'..='▟' | '\u{2800}'..='\u{28ff}');
        let next = at.x.saturating_add(1);
        let known = symbol.parse().is_ok_and(narrow) && next < self.shown.area.width;
        self.cursor = known.then_some(Position::new(next, at.y));
        Ok(())
    }

    fn move_to(&mut self, to: Position) -> io::Result<()> {
        match self.cursor.replace(to) {
            Some(from) if from == to => Ok(()),
            Some(from) if from.y == to.y && from.x < to.x => write!(self.bytes, "\x1b[{}C", to.x - from.x),
            _ => write!(self.bytes, "\x1b[{};{}H", u32::from(to.y) + 1, u32::from(to.x) + 1),
        }
    }
}
