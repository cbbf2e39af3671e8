//! The sheets of an xlsx workbook, each turned into CSV with a line for every row.

use std::io::{Read, Seek};
use std::path::Path;

use chrono::{NaiveDate, TimeDelta};
use quick_xml::events::Event;
use roxmltree::{Document, Node};
use zip::ZipArchive;

use super::{Parts, Visit, failure};
use crate::base::{Msg, Result, file, msg, text};

pub const INDEX: &str = "xl/workbook.xml";
/// For all that is unpacked, and again for each sheet as text.
const MAX_BYTES: usize = 64 << 20;
const MAX_DEPTH: usize = 64;
const MAX_ROWS: usize = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;
const DAY_S: f64 = 86_400.0;

/// What the cells of every sheet refer to.
struct Book {
    strings: Vec<String>,
    /// The number format of each style.
    formats: Vec<Format>,
    counts_from_1904: bool,
}

#[derive(Clone, Copy)]
enum Format {
    Moment,
    /// With leading zeros up to this many digits.
    Number(usize),
}

/// Visits every visible sheet. One with no header, such as a list of choices, is passed over with a warning.
pub(super) fn each_sheet(
    path: &Path,
    archive: &mut ZipArchive<impl Read + Seek>,
    visit: Visit<'_>,
) -> Result<Vec<Msg>> {
    let mut room = MAX_BYTES;
    let mut part = |name: &str| {
        let mut bytes = Vec::new();
        match archive.by_name(name) {
            Ok(part) => {
                part.take(room as u64 + 1).read_to_end(&mut bytes).map_err(|error| failure(path, &error))?
            }
            Err(zip::result::ZipError::FileNotFound) => return Ok("<none/>".to_owned()),
            Err(error) => return Err(damaged(path, error)),
        };
        room = room.checked_sub(bytes.len()).ok_or_else(|| too_large(path))?;
        Ok(file::decode(&bytes))
    };
    let (index, links) = (part(INDEX)?, part("xl/_rels/workbook.xml.rels")?);
    let (index, links) = (parse(path, &index)?, parse(path, &links)?);
    let book = Book {
        strings: all(parse(path, &part("xl/sharedStrings.xml")?)?.root(), "si").map(string).collect(),
        formats: formats(&parse(path, &part("xl/styles.xml")?)?),
        counts_from_1904: all(index.root(), "workbookPr")
            .any(|node| matches!(node.attribute("date1904"), Some("1" | "true"))),
    };
    let mut parts = Parts::default();
    for sheet in
        all(index.root(), "sheet").filter(|sheet| matches!(sheet.attribute("state"), None | Some("visible")))
    {
        let id = sheet.attributes().find(|attribute| attribute.name() == "id").map(|id| id.value());
        let link = all(links.root(), "Relationship").find(|link| link.attribute("Id") == id);
        let Some(target) = link.and_then(|link| link.attribute("Target")) else { continue };
        let xml = part(&target.strip_prefix('/').map_or(format!("xl/{target}"), str::to_owned))?;
        let table = book.csv(&parse(path, &xml)?).ok_or_else(|| too_large(path))?;
        let name = path.join(sheet.attribute("name").unwrap_or_default().replace('/', "-"));
        parts.tolerate(&name, visit(&name, &mut table.as_bytes()))?;
    }
    parts.finish(file::in_file(path, msg!("file-empty")))
}

impl Book {
    /// None if it is beyond the limits.
    fn csv(&self, sheet: &Document<'_>) -> Option<String> {
        let (mut table, mut line) = (String::new(), 1);
        for row in all(sheet.root(), "row") {
            let number = row.attribute("r").and_then(|number| number.parse().ok()).unwrap_or(line);
            let skipped = Some(number).filter(|number| *number <= MAX_ROWS)?.saturating_sub(line);
            table.push_str(&"\n".repeat(skipped));
            line += skipped + 1;
            let mut column = 0;
            for cell in all(row, "c") {
                let wanted = cell.attribute("r").map_or(Some(column), column_of)?;
                table.push_str(&";".repeat(wanted.saturating_sub(column)));
                column = wanted.max(column) + 1;
                table.push_str(&format!("\"{}\";", text::clean(&self.value(cell)).replace('"', "\"\"")));
                if table.len() > MAX_BYTES {
                    return None;
                }
            }
            table.push('\n');
        }
        Some(square(&table)).filter(|table| table.len() <= MAX_BYTES)
    }

    fn value(&self, cell: Node<'_, '_>) -> String {
        let raw = all(cell, "v").find_map(|value| value.text()).unwrap_or_default();
        let index = |text: &str| text.trim().parse::<usize>().ok();
        let number = match (cell.attribute("t"), raw.parse::<f64>()) {
            (Some("s"), _) => {
                return index(raw).and_then(|at| self.strings.get(at)).cloned().unwrap_or_default();
            }
            (Some("inlineStr"), _) => return string(cell),
            (None | Some("n"), Ok(number)) => number,
            _ => return raw.to_owned(),
        };
        // A spreadsheet shows 15 digits; those beyond are noise.
        let shown: f64 = format!("{number:.14e}").parse().unwrap_or(number);
        match cell.attribute("s").and_then(index).and_then(|style| self.formats.get(style)) {
            Some(Format::Moment) => self.moment(number).unwrap_or_else(|| shown.to_string()),
            Some(&Format::Number(width)) => format!("{shown:0width$}"),
            None => shown.to_string(),
        }
    }

    fn moment(&self, days: f64) -> Option<String> {
        let (year, month, day) = if self.counts_from_1904 { (1904, 1, 1) } else { (1899, 12, 30) };
        let start = NaiveDate::from_ymd_opt(year, month, day)?.and_hms_opt(0, 0, 0)?;
        let moment = start.checked_add_signed(TimeDelta::try_seconds((days * DAY_S).round() as i64)?)?;
        let layout = match days {
            0.0..1.0 => "%H:%M:%S",
            // `14.30`, typed in a cell that was meant for a time.
            ..366.0 => return None,
            _ if days.fract() == 0.0 => "%Y-%m-%d",
            _ => "%Y-%m-%d %H:%M:%S",
        };
        Some(moment.format(layout).to_string())
    }
}

/// Pads the rows, so that a short one is not taken for the start of the next.
fn square(table: &str) -> String {
    let cells = |line: &str| line.matches(';').count();
    let widest = table.lines().map(cells).max().unwrap_or(0).min(256);
    let pad = |line: &str| {
        if line.is_empty() { "\n".to_owned() } else { format!("{line}{}\n", ";".repeat(widest)) }
    };
    table.lines().map(pad).collect()
}

/// `C7` is in column 2.
fn column_of(reference: &str) -> Option<usize> {
    let mut letters = reference.bytes().take_while(u8::is_ascii_uppercase);
    let next = |sum: usize, letter: u8| {
        Some(sum * 26 + usize::from(letter - b'A') + 1).filter(|sum| *sum <= MAX_COLUMNS)
    };
    Some(letters.try_fold(0, next)?.saturating_sub(1))
}

fn formats(styles: &Document<'_>) -> Vec<Format> {
    let own: std::collections::BTreeMap<_, _> = all(styles.root(), "numFmt")
        .filter_map(|format| format.attribute("numFmtId").zip(format.attribute("formatCode")))
        .collect();
    let format = |style: Node<'_, '_>| {
        let id = style.attribute("numFmtId").unwrap_or_default();
        let code = own.get(id).copied().unwrap_or_default();
        // Quotes hold plain text, and brackets a colour or a locale.
        let symbols: String = code.split(['"', '[', ']']).step_by(2).collect();
        match id.parse::<u32>() {
            Ok(14..=22 | 45..=47) => Format::Moment,
            _ if symbols.to_lowercase().contains(['d', 'm', 'y', 'h']) => Format::Moment,
            _ => Format::Number(if code.bytes().all(|c| c == b'0') { code.len().min(32) } else { 0 }),
        }
    };
    all(styles.root(), "cellXfs").flat_map(|list| all(list, "xf")).map(format).collect()
}

/// The runs of a text, without their phonetic hints.
fn string(node: Node<'_, '_>) -> String {
    let runs =
        all(node, "t").filter(|run| run.parent().is_none_or(|parent| parent.tag_name().name() != "rPh"));
    runs.filter_map(|run| run.text()).collect::<String>().replace("_x000D_", " ")
}

fn all<'a, 'x>(node: Node<'a, 'x>, name: &'static str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.descendants().filter(move |node| node.tag_name().name() == name)
}

/// The depth is checked first, since the parser recurses. It refuses any DTD.
fn parse<'x>(path: &Path, xml: &'x str) -> Result<Document<'x>> {
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(xml), 0_usize);
    loop {
        match reader.read_event().map_err(|error| damaged(path, error))? {
            Event::Start(_) if depth >= MAX_DEPTH => {
                return Err(file::in_file(path, msg!("xml-too-deep", line = 1, limit = MAX_DEPTH)));
            }
            Event::Start(_) => depth += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof => return Document::parse(xml).map_err(|error| damaged(path, error)),
            _ => {}
        }
    }
}

fn damaged(path: &Path, error: impl ToString) -> Msg {
    file::in_file(path, msg!("table-damaged", detail = error.to_string()))
}

fn too_large(path: &Path) -> Msg {
    file::in_file(path, msg!("file-too-large", limit = MAX_BYTES))
}
