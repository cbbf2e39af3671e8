//! Places, events and centres, from the names that people give them.

use crate::base::{Lang, Msg, Result, msg, named, text};
use crate::procedure::card::Draft;
use crate::procedure::directory::Agency;
use crate::procedure::events::{EventKind, Flag, Flags};
use crate::procedure::fact::Reason;
use crate::procedure::paper::PaperForm;
use crate::procedure::phrase::{self, Reading, Target};
use crate::procedure::site::Site;

const LANGS: [Lang; 2] = [Lang::It, Lang::En];
/// What stands between an event and each of its flags.
const BEFORE_FLAG: &str = " + ";

fn taken_as(written: &str, name: impl Into<crate::base::message::Arg>) -> Msg {
    msg!("form-taken-as", value = written, name = name)
}

pub fn event_label(card: &Draft, site: &Site, lang: Lang) -> String {
    let Some(id) = &card.event else { return String::new() };
    let name = site.events.get(id).map_or(id.clone(), |event| event.label(lang));
    card.flags.iter().fold(name, |name, flag| name + BEFORE_FLAG + &flag.label().text(lang))
}

pub fn set_event(card: &mut Draft, written: &str, site: &Site) -> Result<Option<Msg>> {
    (card.event, card.flags) = (None, Flags::new());
    if written.is_empty() {
        return Ok(None);
    }
    let (mut name, mut flags) = (written, Flags::new());
    while let Some((rest, flag)) = name.rsplit_once('+').and_then(|(rest, last)| Some((rest, flag(last)?))) {
        name = rest;
        flags.insert(flag);
    }
    let wanted = text::fold(name);
    let is_label = |event: &&EventKind| {
        text::fold(&event.id) == wanted || LANGS.iter().any(|lang| text::fold(&event.label(*lang)) == wanted)
    };
    let is_name = |event: &&EventKind| {
        event.name.iter().any(|name| LANGS.iter().any(|lang| text::fold(name.text(*lang)) == wanted))
    };
    let all = site.events.all();
    if let Some(event) = all.iter().find(is_label).or_else(|| all.iter().find(is_name)) {
        (card.event, card.flags) = (Some(event.id.clone()), flags);
        return Ok(None);
    }
    let first = phrase::read(site, name).readings.into_iter().next().filter(|_| !wanted.is_empty());
    // Nobody sees the list here, so a guess that no word supports is not taken.
    let is_named = !site.events.search(name).is_empty() || !site.events.search_with_typo(name).is_empty();
    match first.filter(|first| is_named || !first.because.is_empty()) {
        Some(Reading { target: Target::Event(event), flags: implied, because }) => {
            (card.event, card.flags) = (Some(event.id.clone()), &flags | &implied);
            let is_exact = is_named && because.iter().any(|words| text::fold(words) == wanted);
            Ok((!is_exact).then(|| taken_as(written, event.name.as_ref().unwrap_or(&event.macro_name))))
        }
        _ => Err(msg!("form-not-understood", value = written)),
    }
}

fn flag(written: &str) -> Option<Flag> {
    let wanted = text::fold(written);
    Flag::ALL
        .into_iter()
        .find(|flag| LANGS.iter().any(|lang| text::fold(&flag.label().text(*lang)) == wanted))
}

/// A centre or other body, or the reason why the call went to none.
pub fn set_psap(form: &mut PaperForm, written: &str, site: &Site) -> Result<Option<Msg>> {
    (form.psap, form.reason) = (String::new(), None);
    let wanted = text::fold(written);
    if wanted.is_empty() {
        return Ok(None);
    }
    let is_said = |name: &dyn Fn(Lang) -> String| LANGS.iter().any(|lang| text::fold(&name(*lang)) == wanted);
    form.reason = Reason::IMPROPER.into_iter().find(|why| is_said(&|lang| named("reason", why).text(lang)));
    if form.reason.is_some() {
        return Ok(None);
    }
    let centres = site.directory.all().iter().map(|centre| &centre.code);
    let codes = centres.chain(site.bodies.iter().map(|body| &body.code));
    let by_code = codes.clone().find(|code| text::fold(code) == wanted);
    let mut found: Vec<&String> = match by_code {
        Some(code) => vec![code],
        None => codes.filter(|code| is_said(&|lang| site.name_of(code, lang))).collect(),
    };
    if found.is_empty() {
        // "Questura di Milano" and "VV.F. Milano" are the agency, then the town.
        let words: Vec<&str> = wanted.split(' ').collect();
        let split = |at: usize| {
            let (agency, town) = words.split_at_checked(at)?;
            let town = town.strip_prefix(&["di"]).unwrap_or(town);
            Some(format!("{} {}", Agency::parse(&agency.concat())?, town.join(" ")))
        };
        let typed = (1..=words.len()).rev().find_map(split).unwrap_or(wanted.clone());
        let hits = site.directory.search(&typed, form.query().point);
        let named = hits.iter().find(|centre| text::fold(&centre.name()) == text::fold(&typed));
        found = named.map_or(hits.clone(), |centre| vec![centre]).iter().map(|centre| &centre.code).collect();
    }
    if found.is_empty() {
        found = site.search_bodies(written).iter().map(|body| &body.code).collect();
    }
    match found.as_slice() {
        [code] => form.psap.clone_from(code),
        [] => return Err(msg!("form-not-understood", value = written)),
        // A wrong guess could send a late card to a centre that never had the call.
        several => {
            let like: Vec<_> = several.iter().take(3).map(|code| site.name_of(code, Lang::It)).collect();
            return Err(msg!("form-which", value = written, candidates = like.join("; ")));
        }
    }
    Ok(None)
}
