//! The pages of the kit that are read and not filled: the guide, the events and the centres.

use super::pages::{HEIGHT, Pages, Style, WIDTH};
use crate::base::{Lang, msg};
use crate::procedure::directory::{Agency, Psap};
use crate::procedure::events::{EventKind, Service};
use crate::procedure::site::Site;

const GUTTER: f32 = 20.0;
const COLUMN: f32 = (WIDTH - GUTTER) / 2.0;
const ENTRY: Style = Style::plain(9.5);
const HEADING: Style = Style::bold(9.5);
/// Each part of the guide. Its message has the heading on the first line, then a step a line.
const GUIDE: [&str; 4] = ["pdf-guide-phones", "pdf-guide-paper", "pdf-guide-whom", "pdf-guide-after"];

/// A line of a list: a name, and what stands at its right.
struct Entry(String, String, Style);

pub fn guide(pages: &mut Pages, lang: Lang) {
    pages.paragraph(0.0, &lang.say("pdf-guide"), Style::TITLE);
    pages.paragraph(0.0, &lang.say("pdf-guide-first"), Style::BODY);
    for part in GUIDE.map(|id| lang.say(id)) {
        let mut lines = part.lines();
        pages.frame(0.0, pages.y + 2.0, WIDTH, 0.0);
        pages.y += 8.0;
        pages.paragraph(0.0, lines.next().unwrap_or_default(), Style::bold(11.5));
        for (index, step) in lines.enumerate() {
            pages.text(0.0, pages.y, &format!("{}.", index + 1), Style::BODY);
            pages.paragraph(18.0, step, Style::BODY);
        }
    }
}

pub fn events(pages: &mut Pages, site: &Site, lang: Lang) {
    pages.paragraph(0.0, &lang.say("pdf-events"), Style::TITLE);
    pages.paragraph(0.0, &lang.say("pdf-events-key"), Style::SMALL);
    let who = |service: &Service| match service {
        Service::Police => "PS/CC".to_owned(),
        Service::Fire => Agency::Vvf.to_string(),
        Service::Medical => Agency::Medical.to_string(),
    };
    let entry = |event: &EventKind| {
        let first = event.only.map_or(who(&event.service), |force| force.to_string());
        let all = event.copy.iter().fold(first, |all, copy| format!("{all} + {}", who(copy)));
        let style = if event.name.is_some() { ENTRY } else { HEADING };
        Entry(event.name.as_ref().unwrap_or(&event.macro_name).text(lang).to_owned(), all, style)
    };
    list(pages, site.events.all().iter().map(entry));
}

pub fn centres(pages: &mut Pages, site: &Site, lang: Lang) {
    pages.paragraph(0.0, &lang.say("pdf-centres"), Style::TITLE);
    if site.example_numbers {
        pages.paragraph(0.0, &lang.say("pdf-example-numbers"), Style::bold(10.5));
    }
    let number =
        |phone: &str, is_example: bool| if is_example { format!("{phone} *") } else { phone.to_owned() };
    let mut centres: Vec<&Psap> = site.directory.all().iter().collect();
    centres.sort_by_key(|centre| (&centre.province, centre.agency, centre.name()));
    let mut entries = Vec::new();
    for province in centres.chunk_by(|a, b| a.province == b.province) {
        let heading = |centre: &&Psap| msg!("pdf-province", province = &centre.province).text(lang);
        entries.extend(province.first().map(|centre| Entry(heading(centre), String::new(), HEADING)));
        entries.extend(
            province
                .iter()
                .map(|centre| Entry(centre.name(), number(&centre.phone, centre.example_phone), ENTRY)),
        );
    }
    entries.push(Entry(lang.say("pdf-bodies"), String::new(), HEADING));
    let bodies = site.bodies.iter().map(|body| (&body.name, number(&body.phone, body.example_phone)));
    let interpreter =
        Entry(lang.say("pdf-interpreter"), number(&site.interpreter_phone, site.example_interpreter), ENTRY);
    entries.push(interpreter);
    entries.extend(bodies.map(|(name, phone)| Entry(name.text(lang).to_owned(), phone, ENTRY)));
    list(pages, entries.into_iter());
}

/// In two columns, with a rule under each entry to lead the eye.
fn list(pages: &mut Pages, entries: impl Iterator<Item = Entry>) {
    let (mut top, mut x) = (pages.y, 0.0);
    for Entry(name, right, style) in entries {
        let right_width = pages.width(&right, style);
        let lines = pages.wrap(&name, COLUMN - right_width - 8.0, style);
        // A heading keeps an entry with it.
        let kept = lines.len() + if style.is_bold { 3 } else { 0 };
        if pages.y + kept as f32 * style.leading() > HEIGHT - 4.0 {
            if x > 0.0 {
                pages.turn();
                top = 0.0;
            }
            (x, pages.y) = (if x > 0.0 { 0.0 } else { COLUMN + GUTTER }, top);
        } else if style.is_bold && pages.y > top {
            pages.y += 6.0;
        }
        pages.text(x + COLUMN - right_width, pages.y, &right, style);
        for line in lines {
            pages.text(x, pages.y, &line, style);
            pages.y += style.leading();
        }
        pages.frame(x, pages.y + 0.5, COLUMN, 0.0);
        pages.y += 1.5;
    }
}
