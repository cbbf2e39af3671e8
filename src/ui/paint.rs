//! The few strokes that every pane is drawn with. All text passes through here, and is cleaned and
//! cut to its space on the way.

use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::theme::Theme;
use crate::base::text;

/// A stretch of text in one style.
pub type Run = (String, Style);

pub fn run(text: impl Into<String>, style: Style) -> Run {
    (text.into(), style)
}

pub fn width_of(runs: &[Run]) -> u16 {
    columns(runs.iter().map(|(text, _)| text.width()).sum())
}

pub fn columns(width: usize) -> u16 {
    u16::try_from(width).unwrap_or(u16::MAX)
}

/// One row of an area; empty if the area has no such row.
pub fn row(area: Rect, index: u16) -> Rect {
    Rect { y: area.y.saturating_add(index), height: u16::from(index < area.height), ..area }
}

/// The first `width` columns of an area, and the rest.
pub fn split_left(area: Rect, width: u16) -> (Rect, Rect) {
    let width = width.min(area.width);
    (Rect { width, ..area }, Rect { x: area.x + width, width: area.width - width, ..area })
}

/// The first `height` rows of an area, and the rest.
pub fn split_top(area: Rect, height: u16) -> (Rect, Rect) {
    let height = height.min(area.height);
    (Rect { height, ..area }, Rect { y: area.y + height, height: area.height - height, ..area })
}

pub fn split_bottom(area: Rect, height: u16) -> (Rect, Rect) {
    split_top(area, area.height.saturating_sub(height))
}

pub struct Brush<'a> {
    pub canvas: &'a mut Canvas,
    pub theme: &'a Theme,
}

impl Brush<'_> {
    pub fn fill(&mut self, area: Rect, style: Style) {
        self.canvas.buffer.set_style(area, style);
    }

    pub fn clear(&mut self, area: Rect) {
        self.canvas.wipe(area, self.theme.base);
    }

    /// Writes on the first row of an area, ending in `…` if it does not fit.
    pub fn line(&mut self, area: Rect, runs: &[Run]) {
        let area = area.intersection(self.canvas.area());
        let mut x = area.x;
        for (words, style) in runs.iter().filter(|_| !area.is_empty()) {
            let room = usize::from(area.right() - x);
            let shown = text::truncate(&text::clean(words), room);
            x = self.canvas.buffer.set_stringn(x, area.y, shown, room, *style).0;
        }
    }

    pub fn text(&mut self, area: Rect, words: impl Into<String>, style: Style) {
        self.line(area, &[run(words, style)]);
    }

    /// Writes `right` at the end of the row, and `left` in what remains.
    pub fn spread(&mut self, area: Rect, left: &[Run], right: &[Run]) {
        let (before, after) = split_left(area, area.width.saturating_sub(width_of(right)));
        self.line(after, right);
        self.line(Rect { width: before.width.saturating_sub(u16::from(!right.is_empty())), ..before }, left);
    }

    /// Writes one paragraph after another, wrapped, for as many rows as there are.
    pub fn paragraphs(&mut self, area: Rect, paragraphs: &[Run]) {
        let lines = wrapped(paragraphs, area.width);
        let is_cut = lines.len() > usize::from(area.height);
        for (index, (mut words, style)) in (0..area.height).zip(lines) {
            if is_cut && index + 1 == area.height {
                words.push_str(" …");
            }
            self.text(row(area, index), words, style);
        }
    }

    pub fn frame_only(&mut self, area: Rect, has_focus: bool) -> Rect {
        let style = if has_focus { self.theme.border_focus } else { self.theme.border };
        let area = area.intersection(self.canvas.area());
        for y in area.top()..area.bottom() {
            let (left, between, right) = match y {
                _ if y == area.top() => ("┌", Some("─"), "┐"),
                _ if y + 1 == area.bottom() => ("└", Some("─"), "┘"),
                _ => ("│", None, "│"),
            };
            let [first, middle @ .., last] = self.canvas.row_mut(area, y) else { continue };
            let middle = between.map(|symbol| middle.iter_mut().map(move |cell| (cell, symbol)));
            for (cell, symbol) in
                [(first, left), (last, right)].into_iter().chain(middle.into_iter().flatten())
            {
                cell.set_symbol(symbol).set_style(style);
            }
        }
        area.inner(ratatui::layout::Margin::new(1, 1))
    }

    /// Draws a frame with its title, and a note at the right of it. Gives the space inside.
    pub fn pane(&mut self, area: Rect, title: &str, note: &[Run], has_focus: bool) -> Rect {
        let inside = self.frame_only(area, has_focus);
        let space = || run(" ", Style::new());
        let note: Vec<Run> = match note {
            [] => Vec::new(),
            _ => [space()].into_iter().chain(note.iter().cloned()).chain([space()]).collect(),
        };
        let top = Rect { y: area.y, height: area.height.min(1), ..inside };
        self.spread(top, &[run(format!(" {title} "), self.theme.title)], &note);
        Rect { x: inside.x + inside.width.min(1), width: inside.width.saturating_sub(2), ..inside }
    }
}

pub fn wrapped(paragraphs: &[Run], width: u16) -> Vec<Run> {
    let lines = |(words, style): &Run| {
        let style = *style;
        text::wrap(&text::clean(words), usize::from(width)).into_iter().map(move |line| (line, style))
    };
    paragraphs.iter().flat_map(lines).collect()
}
