//! A page of the course: a heading, lines that scroll, and its keys.

use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use crate::base::{Msg, text};
use crate::desk::Desk;
use crate::ui::canvas::Canvas;
use crate::ui::paint::{Brush, Run, columns, row, run, split_bottom, split_top, wrapped};
use crate::ui::theme::Theme;

/// The rows that PageUp and PageDown move by.
pub const LEAP: usize = 15;
const MARGIN: u16 = 2;
/// Longer lines are hard to read.
const WIDEST: u16 = 100;

#[derive(Default)]
pub struct Page {
    pub heading: (String, String),
    pub lines: Vec<Vec<Run>>,
    pub keys: Vec<Run>,
    /// A line that must be in sight.
    pub focus: Option<usize>,
    /// The cursor's column on that line.
    pub cursor: Option<usize>,
    pub width: u16,
}

pub fn width(canvas: &Canvas) -> u16 {
    canvas.area().width.saturating_sub(2 * MARGIN).min(WIDEST)
}

pub fn keys(desk: &Desk, theme: &Theme, keys: &[(&str, Msg)]) -> Vec<Run> {
    let entry = |(key, label): &(&str, Msg)| {
        let key = if *key == "Enter" { desk.lang.say("train-enter") } else { (*key).to_owned() };
        [run(" ", Style::new()), run(key, theme.key), run(format!(" {} ", desk.say(label)), theme.key_label)]
    };
    keys.iter().flat_map(entry).collect()
}

/// The text cut or padded to that many columns.
pub fn cell(words: &str, width: usize) -> String {
    let shown = text::truncate(&text::clean(words), width);
    let padding = width.saturating_sub(unicode_width::UnicodeWidthStr::width(shown.as_str()));
    shown + &" ".repeat(padding)
}

impl Page {
    pub fn gap(&mut self) {
        self.lines.push(Vec::new());
    }

    pub fn say(&mut self, words: String, style: Style) {
        self.say_after("", words, style);
    }

    /// A paragraph that hangs from a sign.
    pub fn say_after(&mut self, sign: &str, words: String, style: Style) {
        let indent = sign.chars().count();
        let lines = wrapped(&[run(words, style)], self.width.saturating_sub(columns(indent)).max(1));
        for (index, line) in lines.into_iter().enumerate() {
            self.lines.push(vec![run(cell(if index == 0 { sign } else { "" }, indent), style), line]);
        }
    }

    pub fn draw(&self, brush: &mut Brush<'_>, scroll: &mut usize, fault: Option<String>) {
        let (theme, screen) = (brush.theme, brush.canvas.area());
        brush.clear(screen);
        brush.canvas.cursor = None;
        let (header, rest) = split_top(screen, 1);
        let (body, footer) = split_bottom(split_top(rest, 1).1, 2);
        brush.fill(header, theme.header);
        let (left, right) = (format!(" {}", self.heading.0), format!("{} ", self.heading.1));
        brush.spread(header, &[run(left, theme.header)], &[run(right, theme.header)]);

        let body = Rect { x: MARGIN.min(body.width), width: self.width, ..body };
        let height = usize::from(body.height);
        *scroll = self.focus.map_or(*scroll, |line| (line + 1).saturating_sub(height));
        *scroll = self.lines.len().saturating_sub(height).min(*scroll);
        for (index, line) in (0..body.height).zip(self.lines.iter().skip(*scroll)) {
            brush.line(row(body, index), line);
        }
        if let Some((line, column)) = self.focus.zip(self.cursor).filter(|_| !body.is_empty()) {
            let y = body.y.saturating_add(columns(line.saturating_sub(*scroll)));
            brush.canvas.cursor = Some(Position::new(body.x.saturating_add(columns(column)), y));
        }
        let more = (*scroll + height < self.lines.len()).then(|| run("↓ … ", theme.title));
        let fault = fault.map(|fault| run(format!(" ! {fault}"), theme.warning));
        brush.spread(row(footer, 0), fault.as_slice(), more.as_slice());
        brush.line(row(footer, 1), &self.keys);
    }
}
