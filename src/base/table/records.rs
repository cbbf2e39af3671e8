//! Lines made into rows of cells.
//!
//! A strict CSV parser lets one stray quote swallow the rest of the file. Here a quote opens a value
//! only if it is properly closed, and lines are joined only if together they make exactly one row.

use std::collections::VecDeque;

use unicode_normalization::UnicodeNormalization;

use super::lines::Lines;
use crate::base::{Result, text};

const MAX_LINES_IN_ROW: usize = 50;

pub struct Records<'a> {
    lines: Lines<'a>,
    ahead: VecDeque<(usize, String)>,
    delimiter: char,
    width: usize,
}

impl<'a> Records<'a> {
    pub fn new(lines: Lines<'a>, delimiter: char, width: usize) -> Self {
        Self { lines, ahead: VecDeque::new(), delimiter, width }
    }

    /// The next row and the line where it begins.
    pub fn next(&mut self) -> Result<Option<(usize, Vec<String>)>> {
        self.look_ahead(1)?;
        let Some((number, line)) = self.ahead.pop_front() else { return Ok(None) };
        let alone = split(&line, self.delimiter);
        // With no quotes, only a row that begins with a code can be told from its own continuation.
        let is_cut = alone.cells.len() < self.width && alone.first().contains(|c: char| c.is_ascii_digit());
        let joined = if alone.open || is_cut { self.join(line, &alone)? } else { None };
        Ok(Some((number, joined.unwrap_or(alone.cells))))
    }

    fn join(&mut self, mut text: String, start: &Split) -> Result<Option<Vec<String>>> {
        self.look_ahead(MAX_LINES_IN_ROW - 1)?;
        for (count, (_, line)) in self.ahead.iter().enumerate() {
            let next = split(line, self.delimiter);
            let is_own_row = match start.open {
                true => next.cells.len() >= self.width && start.cells.len() >= self.width,
                false => next.cells.len() >= self.width || shape(next.first()) == shape(start.first()),
            };
            if is_own_row {
                break;
            }
            text.push('\n');
            text.push_str(line);
            let whole = split(&text, self.delimiter);
            if used_width(&whole.cells) > self.width && !whole.open {
                break;
            }
            let is_closed = start.open && whole.quoted_break;
            if !whole.open && (is_closed || (!start.open && whole.cells.len() >= self.width)) {
                self.ahead.drain(..=count);
                return Ok(Some(whole.cells));
            }
        }
        Ok(None)
    }

    fn look_ahead(&mut self, count: usize) -> Result<()> {
        while self.ahead.len() < count
            && let Some(line) = self.lines.next()?
        {
            self.ahead.push_back(line);
        }
        Ok(())
    }
}

/// Which runs of a value are digits: `A269` and `F205` have one shape.
fn shape(value: &str) -> Vec<bool> {
    let mut runs: Vec<bool> = value.chars().map(|c| c.is_ascii_digit()).collect();
    runs.dedup();
    runs
}

/// How many cells there are without the empty ones at the end.
pub fn used_width(cells: &[String]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

#[derive(Default)]
pub struct Split {
    pub cells: Vec<String>,
    /// A quote is still open at the end, and was read as an ordinary character.
    open: bool,
    /// A properly quoted value holds a line break.
    quoted_break: bool,
}

impl Split {
    fn first(&self) -> &str {
        self.cells.first().map_or("", String::as_str)
    }
}

pub fn split(text: &str, delimiter: char) -> Split {
    let mut row = Split::default();
    let mut rest = Some(text);
    while let Some(here) = rest {
        // Spreadsheets keep leading zeros as ="015146".
        let quoted = here.trim_start_matches([' ', '=']).strip_prefix('"').filter(|_| !row.open);
        if let Some(inside) = quoted {
            match closing(inside) {
                None => row.open = true,
                Some((value, after)) => {
                    let after = after.trim_start_matches(' ');
                    if after.is_empty() || after.starts_with(delimiter) {
                        row.quoted_break |= value.contains('\n');
                        row.cells.push(cell(&value.replace("\"\"", "\"")));
                        rest = after.strip_prefix(delimiter);
                        continue;
                    }
                }
            }
        }
        let (value, after) =
            here.split_once(delimiter).map_or((here, None), |(value, after)| (value, Some(after)));
        row.cells
            .push(cell(value.strip_prefix('"').and_then(|value| value.strip_suffix('"')).unwrap_or(value)));
        rest = after;
    }
    row
}

/// What lies before and after the first quote that is not doubled.
fn closing(text: &str) -> Option<(&str, &str)> {
    let mut from = 0;
    loop {
        let at = from + text.get(from..)?.find('"')?;
        let after = text.get(at + 1..)?;
        if !after.starts_with('"') {
            return Some((text.get(..at)?, after));
        }
        from = at + 2;
    }
}

fn cell(value: &str) -> String {
    match value.bytes().all(|byte| (b' '..=b'~').contains(&byte)) && !value.contains("  ") {
        true => value.trim().to_owned(),
        false => text::tidy(value, usize::MAX).nfc().collect(),
    }
}
