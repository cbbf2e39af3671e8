//! Mod01 on a page, blank or filled, laid out from its definition.

use super::pages::{HEIGHT, Pages, Style, WIDTH};
use crate::base::{Lang, msg};
use crate::procedure::forms::{COLUMNS, Form, FormField, Kind};
use crate::procedure::paper::PaperForm;
use crate::procedure::site::Site;

const PADDING: f32 = 5.0;
/// The height of a line of handwriting.
const HAND: f32 = 27.0;
const VALUE: Style = Style::plain(12.0);
const SERIAL: Style = Style::bold(15.0);

struct Cell {
    label: String,
    value: String,
    style: Style,
    width: u8,
    lines: u8,
}

impl Cell {
    fn of(field: &FormField, value: String, lang: Lang) -> Self {
        let style = if field.kind == Kind::Serial { SERIAL } else { VALUE };
        Self {
            label: field.label.text(lang).to_owned(),
            value,
            style,
            width: field.width,
            lines: field.lines,
        }
    }

    fn plain(label: String, value: String, width: u8) -> Self {
        Self { label, value, style: VALUE, width, lines: 1 }
    }
}

pub fn blank(pages: &mut Pages, form: &Form, serial: &str, footer: &str, site: &Site, lang: Lang) {
    let value = |field: &FormField| match field.kind {
        Kind::Serial => serial.to_owned(),
        Kind::Dialled => "☐112 ☐113 ☐115 ☐118".to_owned(),
        _ => String::new(),
    };
    let cells = form.fields.iter().map(|field| Cell::of(field, value(field), lang)).collect();
    let script = form.script_with(site, lang, |field| match field.kind {
        Kind::Serial => serial.to_owned(),
        _ => "…".to_owned(),
    });
    pages.begin(format!("{serial} · {footer}"));
    page(pages, form, cells, &script, lang);
}

pub fn filled(pages: &mut Pages, form: &Form, paper: &PaperForm, site: &Site, lang: Lang) {
    let value = |field: &FormField| Form::value(paper, field, site, lang);
    let mut cells: Vec<_> = form.fields.iter().map(|field| Cell::of(field, value(field), lang)).collect();
    // What the definition no longer has, or never had, is printed all the same.
    let others = paper.extra.iter().filter(|(id, _)| form.field(id).is_none());
    let crossing = Some(&paper.card.address.crossing().text)
        .filter(|text| !text.is_empty() && form.fields.iter().all(|field| field.kind != Kind::Crossing));
    let others = others
        .map(|(id, value)| (id.clone(), value))
        .chain(crossing.map(|text| (lang.say("pdf-crossing"), text)));
    cells.extend(others.map(|(label, value)| Cell::plain(label, value.clone(), COLUMNS)));
    pages.begin(format!("{} · NUE 112 {}", paper.serial, site.name));
    page(pages, form, cells, &form.script(paper, site, lang), lang);
}

fn page(pages: &mut Pages, form: &Form, mut cells: Vec<Cell>, script: &str, lang: Lang) {
    pages.paragraph(0.0, form.title.text(lang), Style::TITLE);
    pages.paragraph(0.0, form.note.text(lang), Style::SMALL);
    cells.push(Cell::plain(msg!("pdf-signature").text(lang), String::new(), COLUMNS / 2));
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for cell in cells {
        match rows.last_mut().filter(|row| columns(row) + cell.width <= COLUMNS) {
            Some(row) => row.push(cell),
            None => rows.push(vec![cell]),
        }
    }
    rows.iter().for_each(|cells| row(pages, cells));
    pages.y += 10.0;
    pages.make_room(4.0 * Style::BODY.leading());
    pages.paragraph(0.0, &lang.say("pdf-read-out"), Style::bold(10.5));
    pages.paragraph(0.0, script, Style::BODY);
}

fn columns(cells: &[Cell]) -> u8 {
    cells.iter().map(|cell| cell.width).sum()
}

/// The boxes share the page's width and grow to hold their text, onto further pages if they must.
fn row(pages: &mut Pages, cells: &[Cell]) {
    let width = |cell: &Cell| WIDTH * f32::from(cell.width) / f32::from(columns(cells));
    let mut unprinted = Vec::new();
    for cell in cells {
        let mut lines = Vec::new();
        for (text, style) in [(&cell.label, Style::SMALL), (&cell.value, cell.style)] {
            lines.extend(
                pages.wrap(text, width(cell) - 2.0 * PADDING, style).into_iter().map(|line| (line, style)),
            );
        }
        unprinted.push(lines.into_iter().peekable());
    }
    let by_hand = cells.iter().map(|cell| Style::SMALL.leading() + PADDING + HAND * f32::from(cell.lines));
    let least = by_hand.fold(0.0, f32::max);
    while unprinted.iter_mut().any(|lines| lines.peek().is_some()) {
        pages.make_room(least);
        let (top, mut bottom, mut x) = (pages.y, pages.y + least, 0.0);
        for (cell, lines) in cells.iter().zip(&mut unprinted) {
            let mut y = top + 2.0;
            while let Some((line, style)) =
                lines.next_if(|(_, style)| y + style.leading() + PADDING <= HEIGHT)
            {
                pages.text(x + PADDING, y, &line, style);
                y += style.leading();
            }
            bottom = bottom.max(y + PADDING);
            x += width(cell);
        }
        x = 0.0;
        for cell in cells {
            pages.frame(x, top, width(cell), bottom - top);
            for line in (1..cell.lines).filter(|_| cell.value.is_empty()) {
                pages.frame(x + PADDING, bottom - HAND * f32::from(line), width(cell) - 2.0 * PADDING, 0.0);
            }
            x += width(cell);
        }
        pages.y = bottom;
    }
}
