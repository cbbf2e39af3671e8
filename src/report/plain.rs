//! A report as aligned text.

use unicode_width::UnicodeWidthStr;

use super::tables::Table;
use crate::base::Lang;

pub fn page(heading: &[String], tables: &[Table], lang: Lang) -> String {
    let mut lines = heading.to_vec();
    for table in tables {
        lines.extend([String::new(), table.title.clone()]);
        lines.extend(aligned(table, lang));
    }
    lines.join("\n") + "\n"
}

fn aligned(table: &Table, lang: Lang) -> Vec<String> {
    // The name of a column of figures takes two rows, to keep the table narrow.
    let halves = table.header.iter().map(|name| name.split_once(' ').unwrap_or(("", name)));
    let (upper, lower): (Vec<_>, Vec<_>) = halves.map(|(a, b)| (a.to_owned(), b.to_owned())).unzip();
    let mut rows = vec![upper, lower];
    rows.extend(table.rows.iter().map(|row| row.iter().map(|cell| cell.text(lang)).collect()));
    let width =
        |column| rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.width()).max();
    let layout: Vec<_> =
        (0..table.header.len()).map(|n| (width(n).unwrap_or(0), table.is_numeric(n))).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&layout).map(|(cell, (width, is_numeric))| {
            let gap = " ".repeat(width.saturating_sub(cell.width()));
            if *is_numeric { format!("  {gap}{cell}") } else { format!("  {cell}{gap}") }
        });
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).filter(|line| !line.is_empty()).collect()
}
