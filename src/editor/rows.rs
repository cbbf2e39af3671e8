//! The rows that the desk's lists and the paper form's have in common.

use super::picker::{Choice, Row};
use crate::base::{Lang, msg};
use crate::geo::motorway::Motorway;
use crate::procedure::card;
use crate::procedure::directory::Body;
use crate::procedure::events::EventHit;
use crate::procedure::site::Site;

pub fn event_rows(site: &Site, draft: &card::Draft, typed: &str, lang: Lang) -> Vec<Row> {
    let mut hits = site.events.search(typed);
    // On a motorway, an accident is first of all a motorway accident (R7).
    if Motorway::parse(&draft.address.street().text).is_some()
        && let Some(own) = site.events.all().iter().find(|event| event.only.is_some())
        && let Some(first) =
            hits.first().filter(|hit| hit.event.macro_name == own.macro_name && !typed.is_empty())
    {
        let flags = first.flags.clone();
        hits.retain(|hit| hit.event.id != own.id);
        hits.insert(0, EventHit { event: own, word: None, flags });
    }
    let hits = hits.into_iter().map(|hit| {
        let flags = hit.flags.iter().map(|flag| format!("+ {}", flag.label().text(lang)));
        let detail = hit.word.map(|word| format!("«{word}»")).into_iter().chain(flags).collect::<Vec<_>>();
        Row::new(hit.event.label(lang), detail.join(" "), Choice::Event(hit.event.id.clone(), hit.flags))
    });
    hits.collect()
}

pub fn body_row(body: &Body, lang: Lang) -> Row {
    let detail = msg!("row-forward", phone = &body.phone).text(lang);
    Row::new(body.name.text(lang).to_owned(), detail, Choice::Body(body.code.clone()))
}
