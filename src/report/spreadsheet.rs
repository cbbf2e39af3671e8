//! CSV that Italian Excel opens as it is: a byte-order mark, `;`, decimal commas and no live formula.

use super::tables::{Cell, Table};
use crate::base::{Lang, text};

pub const MARK: &[u8] = "\u{feff}".as_bytes();

/// Each table under its title, with an empty row after it.
pub(super) fn sheet(heading: &[String], tables: &[Table]) -> Vec<u8> {
    let cell = |cell: &Cell| match cell {
        Cell::Text(words) => inert(words),
        number => number.text(Lang::It),
    };
    let mut out = MARK.to_vec();
    out.extend(heading.iter().flat_map(|line| record([inert(line)])));
    for table in tables {
        out.extend(b"\r\n");
        out.extend(record([inert(&table.title)]));
        out.extend(record(table.header.iter().map(|name| inert(name))));
        out.extend(table.rows.iter().flat_map(|row| record(row.iter().map(cell))));
    }
    out
}

/// Text that a spreadsheet would run as a formula gets an apostrophe in front.
pub fn inert(words: &str) -> String {
    let words = text::clean(words);
    if words.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{words}") } else { words }
}

pub fn record(cells: impl IntoIterator<Item = String>) -> Vec<u8> {
    let mut writer =
        csv::WriterBuilder::new().delimiter(b';').terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    writer.write_record(cells).ok();
    writer.into_inner().unwrap_or_default()
}
