//! The one reader of what has happened: a few letters of an event's name, or a phrase in the caller's words.
//!
//! The site's vocabulary finds the signs in a phrase (`evidence`), a small model weighs them (`model`), and
//! rules turn that into events with their flags (`decision`).

mod decision;
mod evidence;
mod injuries;
mod model;
mod reading;
#[cfg(test)]
mod tests;
#[cfg(test)]
pub mod training;

use std::sync::LazyLock;

use super::events::{EventHit, Flag};
use super::questions::Topic;
use super::signs::{Cue, Role};
use super::site::Site;
use crate::base::text;
use crate::geo::address::begins_with_street;
use evidence::Evidence;
pub use evidence::Recipient;
pub use injuries::Injuries;
use model::Model;
pub use reading::{Answer, Reading, Target};

pub const MAX_PHRASE_CHARS: usize = 300;
/// With no sign at all, the model's guess is offered only from this chance up.
const LEAST_GUESS: f32 = 0.4;
/// The word that takes back what came before it, as in `furto anzi malore`.
const RATHER: &str = "anzi";
/// The signs that a life is at risk.
const GRAVE: [Role; 2] = [Role::Life, Role::Trapped];

/// No text lists every event.
pub fn read<'a>(site: &'a Site, typed: &str) -> Answer<'a> {
    let read = |text: &str| read_by(LazyLock::force(&model::BUILT_IN), site, text);
    let meant = injuries::as_meant(site, typed);
    if meant != typed {
        return Answer { is_name: false, ..read(&meant) };
    }
    // A sign that a life is at risk is not taken back so lightly.
    let Some((old, new)) = correction(typed).filter(|(old, _)| sign_of_life_at_risk(site, old).is_none())
    else {
        return read(typed);
    };
    match (old.is_empty(), text::fold(&new).trim()) {
        // A bare yes or no is not the beginning of an event's name.
        (true, "si" | "no") => Answer::default(),
        (false, answer @ ("si" | "no")) => match injuries::reversed(site, &old, answer == "si") {
            Some(meant) => Answer { is_name: false, ..read(&meant) },
            None => Answer { is_sure: false, is_name: false, ..read(&old) },
        },
        // `anzi no, furto`.
        (_, rest) if rest.starts_with("no ") && !Injuries::told_in(site, rest).are_denied => {
            read(rest.trim_start_matches("no "))
        }
        // It corrects an earlier phrase.
        (true, _) => read(&new),
        (false, _) => Some(read(&new)).filter(|answer| answer.is_sure).unwrap_or_else(|| read(typed)),
    }
}

/// What the phrase takes back, and what it says instead. As the last word, `anzi` may be the beginning of
/// `anziano`.
pub fn correction(typed: &str) -> Option<(String, String)> {
    let words: Vec<&str> = typed.split_whitespace().collect();
    let is = |at: usize, wanted: &str| words.get(at).is_some_and(|word| text::fold(word) == wanted);
    let at = (0..words.len().saturating_sub(1))
        .rfind(|at| is(*at, RATHER) || is(*at, "cioe") && is(at + 1, "no"))?;
    Some((words.get(..at)?.join(" "), words.get(at + 1..)?.join(" ")))
}

fn read_by<'a>(model: &Model<'_>, site: &'a Site, typed: &str) -> Answer<'a> {
    let typed = text::tidy(typed, MAX_PHRASE_CHARS);
    let mut evidence = Evidence::new(site, &typed, |word| model.has_word(word));
    let chances = model.chances(&evidence);
    let likeliest = Recipient::ALL.into_iter().zip(chances).max_by(|a, b| a.1.total_cmp(&b.1));
    let (likeliest, chance) = likeliest.unwrap_or((Recipient::Nobody, 0.0));
    if !evidence.calls_for(likeliest) {
        // A common slip is a word to the model, and still has to be mended for its event to be found.
        let mended = Evidence::new(site, &typed, |_| false);
        let adds_nothing_else = Recipient::ALL
            .iter()
            .all(|to| mended.calls_for(*to) == (*to == likeliest || evidence.calls_for(*to)));
        evidence = if adds_nothing_else { mended } else { evidence };
    }
    let is_address = begins_with_street(&typed) && !evidence.calls_for(likeliest);
    let phrase = match is_worth_a_guess(model, &evidence, chance) && !is_address {
        true => decision::decide(&evidence, chances),
        false => Answer::default(),
    };
    let mut hits = site.events.search(&typed);
    if hits.is_empty() && evidence.stated().all(|cue| cue.is_mended || !cue.sign.role.is_firm()) {
        hits = site.events.search_with_typo(&typed);
    }
    let named = by_name(site, hits);
    let leads = |first: &Reading<'_>| {
        let is_grave = evidence.with_role(&GRAVE).any(|cue| !cue.is_mended);
        let is_covered = first.service(site) == Recipient::Medical || first.flags.contains(&Flag::Injured);
        !is_grave || is_covered
    };
    let unmatched = evidence.unmatched().map(|word| word.text.clone()).collect();
    let (mut answer, rest) = match named.readings.first().is_some_and(leads) {
        true => (named, phrase.readings.into_iter().filter(|reading| !reading.because.is_empty()).collect()),
        false => (Answer { unmatched, ..phrase }, named.readings),
    };
    for reading in std::mem::take(&mut answer.readings).into_iter().chain(rest) {
        if !answer.readings.iter().any(|known| known.is_same_as(&reading)) {
            answer.readings.push(reading);
        }
    }
    answer
}

/// Whether the phrase states some sign or, with none, has a word that the model knows. `non è un incendio`
/// says only what it is not.
fn is_worth_a_guess(model: &Model<'_>, evidence: &Evidence<'_>, chance: f32) -> bool {
    evidence.stated().any(|cue| evidence.recipient_of(cue.sign).is_some())
        || chance >= LEAST_GUESS && evidence.unmatched().any(|word| model.has_word(&word.text))
}

fn by_name<'a>(site: &'a Site, hits: Vec<EventHit<'a>>) -> Answer<'a> {
    let close =
        hits.iter().take_while(|hit| hits.first().is_some_and(|first| first.is_as_good_as(hit))).count();
    let reading = |hit: EventHit<'a>| Reading {
        target: Target::Event(hit.event),
        flags: hit.flags,
        because: hit.word.map(str::to_owned).into_iter().collect(),
    };
    let is_open_crash = hits.first().is_some_and(|hit| hit.event.is_road_accident() && hit.flags.is_empty());
    let mut readings: Vec<Reading<'a>> = hits.into_iter().map(reading).collect();
    let first = readings.first().cloned();
    let service = first.as_ref().map(|first| first.service(site));
    let is_sure =
        close > 0 && readings.iter().take(close).all(|reading| Some(reading.service(site)) == service);
    // R2: a crash goes to 118 if anyone is hurt, so that row is never far.
    let asks = is_open_crash && is_sure;
    if let Some(first) = first.filter(|_| asks) {
        readings.insert(1, Reading { flags: [Flag::Injured].into(), ..first });
    }
    Answer {
        readings,
        is_sure: is_sure && !asks,
        question: asks.then_some(Topic::Injured),
        is_name: true,
        ..Answer::default()
    }
}

/// The words of a text that say that a life is at risk, if any do.
pub fn sign_of_life_at_risk(site: &Site, text: &str) -> Option<String> {
    sign_among(site, text, &GRAVE)
}

/// The words of a text that say that someone is hurt or ill, if any do.
pub fn sign_of_injury(site: &Site, text: &str) -> Option<String> {
    sign_among(site, text, &[Role::Hurt, Role::Wounded])
}

/// Whether a text has more than a hint of what has happened.
pub fn names_an_event(site: &Site, text: &str) -> bool {
    let evidence = Evidence::new(site, text, |_| false);
    let is_event = |cue: &Cue<'_>| cue.sign.role.is_firm() && cue.sign.role != Role::Confined;
    evidence.stated().any(|cue| is_event(cue) && evidence.event_of(cue.sign).is_some())
}

fn sign_among(site: &Site, text: &str, roles: &[Role]) -> Option<String> {
    let sign_in = |part: &str| {
        // Notes are full of names, so no slip is guessed at.
        let evidence = Evidence::new(site, part, |_| true);
        evidence.with_role(roles).next().map(|cue| evidence.said(cue))
    };
    let words: Vec<&str> = text.split_whitespace().collect();
    // Overlapping runs, since a note may be longer than the longest phrase.
    const STEP_WORDS: usize = 15;
    let runs =
        (0..words.len()).step_by(STEP_WORDS).map(|start| words.iter().skip(start).take(STEP_WORDS * 2));
    runs.map(|run| run.copied().collect::<Vec<_>>().join(" ")).find_map(|run| sign_in(&run))
}

/// Whether the vocabulary or the model knows a folded word, which is then no caller's name.
pub fn is_common_word(site: &Site, word: &str) -> bool {
    model::BUILT_IN.has_word(word) || site.vocabulary.knows(word)
}
