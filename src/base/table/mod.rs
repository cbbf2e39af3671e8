//! The one reader of imported tables, as registers publish them and as offices save them.
//!
//! It streams: memory does not grow with the file, unless that is a workbook.

mod lines;
mod records;
mod source;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::Path;

use super::{Msg, Result, file, msg, text};
use lines::Lines;
use records::Records;
pub use source::Source;

/// The header is looked for in this many lines that are not blank.
const MAX_TITLE_LINES: usize = 50;
const MAX_LIST_CHARS: usize = 400;
/// Only so many unknown columns are watched for values, which bounds the work for a row.
const MAX_UNKNOWN_COLUMNS: usize = 256;
const DELIMITERS: [char; 4] = [';', ',', '\t', '|'];

/// The headings that a column may have, the preferred first. Case, accents, spaces and punctuation
/// do not count.
pub type Column = &'static [&'static str];

pub struct Layout {
    /// Every column that will be asked for, or is known to be of no use.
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
/// that spoils the whole file, ends the reading. Gives a warning for each sheet and column left unread.
pub fn read(
    source: Source<'_>,
    layout: &Layout,
    progress: &dyn Fn(u64),
    mut each: impl FnMut(Result<Row<'_>>) -> Result<()>,
) -> Result<Vec<Msg>> {
    let mut warnings = Vec::new();
    let parts = source.each_member(progress, &mut |name, bytes| {
        read_member(name, bytes, layout, false, &mut each).map(|unread| warnings.extend(unread))
    })?;
    Ok([parts, warnings].concat())
}

/// [`read`], where a row with more cells than the header is a row all the same, and every column is read.
pub fn read_ragged(
    source: Source<'_>,
    layout: &Layout,
    mut each: impl FnMut(Result<Row<'_>>) -> Result<()>,
) -> Result<Vec<Msg>> {
    source
        .each_member(&|_| (), &mut |name, bytes| read_member(name, bytes, layout, true, &mut each).map(drop))
}

/// Gives a warning if columns that the layout lacks hold values.
fn read_member(
    name: &Path,
    bytes: &mut dyn Read,
    layout: &Layout,
    is_ragged: bool,
    each: &mut dyn FnMut(Result<Row<'_>>) -> Result<()>,
) -> Result<Option<Msg>> {
    let mut lines = Lines::new(name, bytes)?;
    let (header_line, header) = Header::find(name, &mut lines, layout)?;
    let (mut unknown, mut unread) = (header.unknown(), Vec::new());
    let mut records = Records::new(lines, header.delimiter, header.named_width);
    while let Some((line, cells)) = records.next()? {
        let used = records::used_width(&cells);
        if used > header.width && !is_ragged {
            let cause = msg!("table-too-many-cells", found = used, expected = header.width);
            each(Err(file::at_line(name, line, cause)))?;
        } else if used > 0 && !header.is_repeated_by(&cells) {
            unread.extend(
                unknown.extract_if(.., |(at, _)| cells.get(*at).is_some_and(|cell| !cell.is_empty())),
            );
            each(Ok(Row { file: name, line, header: &header, cells: &cells }))?;
        }
    }
    unread.sort_unstable();
    let headings: Vec<_> = unread.into_iter().map(|(_, heading)| heading).collect();
    let columns = text::truncate(&headings.join(", "), MAX_LIST_CHARS);
    Ok((!columns.is_empty())
        .then(|| file::at_line(name, header_line, msg!("table-columns-unread", columns = columns))))
}

struct Header {
    delimiter: char,
    width: usize,
    named_width: usize,
    cells: Vec<String>,
    positions: Vec<(Column, usize)>,
}

impl Header {
    /// With its line.
    fn find(name: &Path, lines: &mut Lines<'_>, layout: &Layout) -> Result<(usize, Self)> {
        let mut closest: Option<(usize, Vec<String>)> = None;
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
                    None => Ok((line, header)),
                };
            }
            if closest.as_ref().is_none_or(|(_, fewest)| missing.len() < fewest.len()) {
                closest = Some((line, missing));
            }
        }
        Err(match closest {
            Some((line, missing)) => {
                file::at_line(name, line, msg!("table-no-header", columns = missing.join("; ")))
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

    /// For each required group that is absent, the chief headings that would do.
    fn missing(&self, layout: &Layout) -> Vec<String> {
        let absent = |group: &&&[Column]| group.iter().all(|column| self.position(column).is_none());
        let choices = |group: &&[Column]| {
            group.iter().flat_map(|column| column.iter().take(2).copied()).collect::<Vec<_>>().join(" / ")
        };
        layout.required.iter().filter(absent).map(choices).collect()
    }

    /// The headings that stand for no column of the layout, with their positions.
    fn unknown(&self) -> Vec<(usize, &str)> {
        let is_unknown = |(at, heading): &(usize, &str)| {
            !heading.is_empty() && self.positions.iter().all(|(_, known)| known != at)
        };
        self.cells
            .iter()
            .map(String::as_str)
            .enumerate()
            .filter(is_unknown)
            .take(MAX_UNKNOWN_COLUMNS)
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
