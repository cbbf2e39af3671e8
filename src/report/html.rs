//! A report as one page, with its style and charts inside it, and no script.

use super::tables::{Cell, Chart, Table};
use crate::base::{Lang, text};

const STYLE: &str = include_str!("page.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
/// The plot within a chart of 1000 by 200.
const LEFT: f64 = 60.0;
const WIDTH: f64 = 910.0;
const BASE: f64 = 175.0;
const HEIGHT: f64 = 160.0;
const MAX_LABELS: usize = 12;
const ROW_BAR: f64 = 60.0;

fn escape(words: &str) -> String {
    quick_xml::escape::escape(text::clean(words)).into_owned()
}

pub fn page(heading: &[String], tables: &[Table], lang: Lang) -> String {
    let title = heading.first().map(|title| escape(title)).unwrap_or_default();
    let lines: String = heading.iter().skip(1).map(|line| format!("<p>{}</p>", escape(line))).collect();
    let sections: String = tables.iter().map(|table| section(table, lang)).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"{}\"><head><meta charset=\"utf-8\"/>\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\"/>\
         <meta name=\"viewport\" content=\"width=device-width\"/><title>{title}</title>\n\
         <style>{STYLE}</style></head>\n<body><header><h1>{title}</h1>{lines}</header>\n{sections}</body></html>\n",
        lang.code()
    )
}

fn value(row: &[Cell], column: usize) -> f64 {
    row.get(column).and_then(Cell::value).unwrap_or_default()
}

fn section(table: &Table, lang: Lang) -> String {
    let classes: Vec<_> =
        (0..table.header.len()).map(|n| if table.is_numeric(n) { " class=\"n\"" } else { "" }).collect();
    let header =
        table.header.iter().zip(&classes).map(|(name, class)| format!("<th{class}>{}</th>", escape(name)));
    let most = table.rows.iter().map(|row| value(row, 1)).fold(1.0, f64::max);
    let row = |row: &Vec<Cell>| {
        let cells = row.iter().zip(&classes).enumerate().map(|(column, (cell, class))| {
            let words = escape(&cell.text(lang));
            match table.has_bars && column == 1 {
                true => format!(
                    "<td class=\"n b\"><svg width=\"{ROW_BAR}\" height=\"10\" aria-hidden=\"true\">\
                     <rect class=\"s0\" width=\"{:.1}\" height=\"10\"/></svg>{words}</td>",
                    value(row, 1) / most * ROW_BAR
                ),
                false => format!("<td{class}>{words}</td>"),
            }
        });
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    format!(
        "<section><h2>{}</h2>{}<table><thead><tr>{}</tr></thead><tbody>\n{}</tbody></table></section>\n",
        escape(&table.title),
        table.charts.iter().map(|one| chart(table, one, lang)).collect::<String>(),
        header.collect::<String>(),
        table.rows.iter().map(row).collect::<String>(),
    )
}

/// A round whole step of which four reach `most`.
fn step(most: f64) -> f64 {
    let power = 10_f64.powf((most / 4.0).log10().floor().max(0.0));
    let steps = [1.0, 2.0, 2.5, 5.0].into_iter().map(|factor| factor * power);
    steps.filter(|step| step.fract() == 0.0).find(|step| step * 4.0 >= most).unwrap_or(10.0 * power)
}

fn chart(table: &Table, chart: &Chart, lang: Lang) -> String {
    let total = |row: &Vec<Cell>| chart.columns.iter().map(|column| value(row, *column)).sum::<f64>();
    let step = step(table.rows.iter().map(total).chain(chart.target).fold(1.0, f64::max));
    let (scale, pitch) = (HEIGHT / (4.0 * step), WIDTH / table.rows.len() as f64);
    let rule = |level: f64, class: &str| {
        let (y, right) = (BASE - level * scale, LEFT + WIDTH);
        format!("<line{class} x1=\"{LEFT}\" x2=\"{right}\" y1=\"{y:.1}\" y2=\"{y:.1}\"/>")
    };
    let mut drawn = String::new();
    for level in [0.0, 1.0, 2.0, 3.0, 4.0].map(|n| n * step) {
        let (x, y) = (LEFT - 6.0, BASE - level * scale + 4.0);
        drawn +=
            &format!("{}<text x=\"{x}\" y=\"{y:.1}\" text-anchor=\"end\">{level}</text>", rule(level, ""));
    }
    for (index, row) in table.rows.iter().enumerate() {
        let (middle, mut y) = (LEFT + pitch * (index as f64 + 0.5), BASE);
        let words = |column: usize| row.get(column).map(|cell| escape(&cell.text(lang))).unwrap_or_default();
        for (series, column) in chart.columns.iter().enumerate().filter(|(_, n)| value(row, **n) > 0.0) {
            let (height, width) = (value(row, *column) * scale, (pitch * 0.8).min(60.0));
            y -= height;
            drawn += &format!(
                "<rect class=\"s{series}\" x=\"{:.2}\" y=\"{y:.2}\" width=\"{width:.2}\" height=\"{height:.2}\">\
                 <title>{}: {}</title></rect>",
                middle - width / 2.0,
                words(0),
                words(*column),
            );
        }
        if index % table.rows.len().div_ceil(MAX_LABELS) == 0 {
            drawn += &format!("<text x=\"{middle:.1}\" y=\"193\" text-anchor=\"middle\">{}</text>", words(0));
        }
    }
    drawn.extend(chart.target.map(|level| rule(level, " class=\"target\"")));
    let names = chart.columns.iter().filter_map(|column| table.header.get(*column));
    let key = names.enumerate().map(|(series, name)| {
        let swatch = format!("<rect class=\"s{series}\" width=\"10\" height=\"10\"/>");
        format!("<svg width=\"10\" height=\"10\" aria-hidden=\"true\">{swatch}</svg>{}", escape(name))
    });
    let target = chart.target.map(|_| format!(" ({})", escape(&lang.say("report-dashed"))));
    format!(
        "<figure><figcaption>{}</figcaption><svg viewBox=\"0 0 1000 200\" role=\"img\" aria-label=\"{}\">{drawn}</svg></figure>\n",
        key.chain(target).collect::<String>(),
        escape(&table.title),
    )
}
