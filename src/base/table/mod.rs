//! The one reader of imported tables, as registers publish them and as offices save them.
//!
//! It streams: memory does not grow with the file, unless that is a workbook.

mod lines;
mod records;
mod source;
#[cfg(test)]
mod tests;
mod workbook;

use std::io::Read;
use std::path::Path;

use super::{Msg, Result, file, msg, text};
use lines::Lines;
use records::Records;
pub use source::Source;

/// The header is looked for in this many lines that are not blank.
const MAX_TITLE_LINES: usize = 50;
const DELIMITERS: [char; 4] = [';', ',', '\t', '|'];

/// The headings that a column may have, the preferred first. Case, accents, spaces and punctuation
/// do not count.
pub type Column = &'static [&'static str];

pub struct Layout {
    /// Every column that will be asked for.
    pub columns: &'static [Column],
    /// The header is the first line that has one column from each of these groups.
    pub required: &'static [&'static [Column]],
}

/// A row that is not blank.
pub struct Row<'a> {
    /// The file, followed by the member if it is a zip archive.
    pub file: &'a Path,
    /// Where the row begins, as an editor counts.
    pub line: usize,
    header: &'a Header,
    cells: &'a [String],
}

impl Row<'_> {
    /// The value, trimmed, on one line and with no control characters. Empty if there is none.
    pub fn get(&self, column: Column) -> &str {
        self.header.position(column).and_then(|at| self.cells.get(at)).map_or("", String::as_str)
    }

    /// Every cell under its heading, which is empty for a cell beyond the header.
    pub fn cells(&self) -> impl Iterator<Item = (&str, &str)> {
        let (headings, cells) = (&self.header.cells, self.cells);
        (0..headings.len().max(cells.len())).map(move |at| {
            (headings.get(at).map_or("", String::as_str), cells.get(at).map_or("", String::as_str))
        })
    }

    /// Whether the table has the column at all.
    pub fn has(&self, column: Column) -> bool {
        self.header.position(column).is_some()
    }

    /// A number with a decimal point or comma, or `None` for an empty cell.
    pub fn number(&self, column: Column) -> Result<Option<f64>> {
        let value = self.get(column);
        match value.replace(',', ".").replace('\u{2212}', "-").parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(Some(number)),
            _ if value.is_empty() => Ok(None),
            _ => Err(msg!("table-not-a-number", column = heading(column), value = text::tidy(value, 40))),
        }
    }

    /// The cause, with this row's file and line.
    pub fn fault(&self, cause: Msg) -> Msg {
        file::at_line(self.file, self.line, cause)
    }
}

/// Hands `each` every row, or the fault (with file and line) of one that cannot be read.
///
/// `progress` is told how many more of the source's bytes were read. An error from `each`, or one
/// that spoils the whole file, ends the reading.
pub fn read(
    source: Source<'_>,
    layout: &Layout,
    progress: &dyn Fn(u64),
    mut each: impl FnMut(Result<Row<'_>>) -> Result<()>,
) -> Result<()> {
    source.each_member(progress, &mut |name, bytes| read_member(name, bytes, layout, false, &mut each))
}

/// [`read`], where a row with more cells than the header is a row all the same.
pub fn read_ragged(
    source: Source<'_>,
    layout: &Layout,
    mut each: impl FnMut(Result<Row<'_>>) -> Result<()>,
) -> Result<()> {
    source.each_member(&|_| (), &mut |name, bytes| read_member(name, bytes, layout, true, &mut each))
}

fn read_member(
    name: &Path,
    bytes: &mut dyn Read,
    layout: &Layout,
    is_ragged: bool,
    each: &mut dyn FnMut(Result<Row<'_>>) -> Result<()>,
) -> Result<()> {
    let mut lines = Lines::new(name, bytes)?;
    let header = Header::find(name, &mut lines, layout)?;
    let mut records = Records::new(lines, header.delimiter, header.named_width);
    while let Some((line, cells)) = records.next()? {
        let used = records::used_width(&cells);
        if used > header.width && !is_ragged {
            let cause = msg!("table-too-many-cells", found = used, expected = header.width);
            each(Err(file::at_line(name, line, cause)))?;
        } else if used > 0 && !header.is_repeated_by(&cells) {
            each(Ok(Row { file: name, line, header: &header, cells: &cells }))?;
        }
    }
    Ok(())
}

struct Header {
    delimiter: char,
    width: usize,
    named_width: usize,
    cells: Vec<String>,
    positions: Vec<(Column, usize)>,
}

impl Header {
    fn find(name: &Path, lines: &mut Lines<'_>, layout: &Layout) -> Result<Self> {
        let mut closest: Option<(usize, Vec<&str>)> = None;
        let mut tried = 0;
        while let Some((line, text)) = lines.next()?.filter(|_| tried < MAX_TITLE_LINES) {
            if !text.contains(char::is_alphanumeric) {
                continue;
            }
            tried += 1;
            // The delimiter is the one under which most headings are known, so `sep=` is only a title.
            let readings = DELIMITERS.iter().rev().map(|delimiter| Self::of(&text, *delimiter, layout));
            let Some(header) = readings.max_by_key(|header| header.positions.len()) else { continue };
            let missing = header.missing(layout);
            if missing.is_empty() {
                return match header.doubled() {
                    Some(column) => {
                        Err(file::at_line(name, line, msg!("table-column-twice", column = column)))
                    }
                    None => Ok(header),
                };
            }
            if closest.as_ref().is_none_or(|(_, fewest)| missing.len() < fewest.len()) {
                closest = Some((line, missing));
            }
        }
        Err(match closest {
            Some((line, missing)) => {
                file::at_line(name, line, msg!("table-no-header", columns = missing.join(", ")))
            }
            None => file::in_file(name, msg!("file-empty")),
        })
    }

    fn of(line: &str, delimiter: char, layout: &Layout) -> Self {
        let cells = records::split(line, delimiter).cells;
        let headings: Vec<String> = cells.iter().map(|cell| squeeze(cell)).collect();
        let find = |column: &Column| {
            let named = |name: String| headings.iter().position(|heading| *heading == name);
            Some((*column, column.iter().map(|name| squeeze(name)).find_map(named)?))
        };
        let positions = layout.columns.iter().filter_map(find).collect();
        Self { delimiter, width: cells.len(), named_width: records::used_width(&cells), cells, positions }
    }

    fn position(&self, column: Column) -> Option<usize> {
        self.positions.iter().find(|(known, _)| known.first() == column.first()).map(|(_, at)| *at)
    }

    fn missing(&self, layout: &Layout) -> Vec<&'static str> {
        let absent = |group: &&&[Column]| group.iter().all(|column| self.position(column).is_none());
        layout
            .required
            .iter()
            .filter(absent)
            .filter_map(|group| group.first().copied().map(heading))
            .collect()
    }

    /// A heading in use that two columns have: either could be the one meant.
    fn doubled(&self) -> Option<&String> {
        let twice =
            |cell: &&String| self.cells.iter().filter(|other| squeeze(other) == squeeze(cell)).count() > 1;
        self.positions.iter().filter_map(|(_, at)| self.cells.get(*at)).find(twice)
    }

    /// Files that were joined end to end repeat their header.
    fn is_repeated_by(&self, cells: &[String]) -> bool {
        self.positions.iter().all(|(_, at)| cells.get(*at) == self.cells.get(*at))
    }
}

fn heading(column: Column) -> &'static str {
    column.first().copied().unwrap_or_default()
}

fn squeeze(heading: &str) -> String {
    text::fold(heading).replace(' ', "")
}
