//! The cells of the screen, kept from frame to frame so that a frame may redraw only a part.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

#[derive(Default)]
pub struct Canvas {
    pub buffer: Buffer,
    pub cursor: Option<Position>,
    /// What this frame has redrawn. Nothing else is compared or sent.
    pub redrawn: Vec<Rect>,
    /// Whether the cells hold a whole earlier frame.
    pub holds_frame: bool,
}

impl Canvas {
    pub fn new(width: u16, height: u16) -> Self {
        Self { buffer: Buffer::empty(Rect::new(0, 0, width, height)), ..Self::default() }
    }

    pub fn area(&self) -> Rect {
        self.buffer.area
    }

    /// Blanks an area, to be drawn anew.
    pub fn wipe(&mut self, area: Rect, style: Style) {
        let area = area.intersection(self.area());
        let mut blank = Cell::EMPTY;
        blank.set_style(style);
        for y in area.top()..area.bottom() {
            self.row_mut(area, y).fill(blank.clone());
        }
        if !self.redrawn.iter().any(|done| done.union(area) == *done) {
            self.redrawn.push(area);
        }
    }

    /// The cells of row `y` that are within the columns of `area`.
    pub fn row_mut(&mut self, area: Rect, y: u16) -> &mut [Cell] {
        let width = self.buffer.area.width;
        let start = usize::from(y) * usize::from(width);
        let columns =
            start + usize::from(area.left().min(width))..start + usize::from(area.right().min(width));
        self.buffer.content.get_mut(columns).unwrap_or_default()
    }

    #[cfg(test)]
    pub fn text(&self) -> String {
        let row = |row: &[Cell]| row.iter().map(Cell::symbol).collect::<String>().trim_end().to_owned();
        self.buffer
            .content
            .chunks(usize::from(self.area().width.max(1)))
            .map(row)
            .collect::<Vec<_>>()
            .join("\n")
    }
}
