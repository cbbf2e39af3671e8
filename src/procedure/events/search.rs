//! Finding an event by a few letters of its name, or by everyday words in either language.

use std::cmp::Reverse;

use super::{EventKind, Events, Flag, Flags};
use crate::base::{Lang, text};
use crate::procedure::directory::begins_words;

const MAX_TYPED_CHARS: usize = 120;
/// With fewer letters, nearly everything is one typo away.
const MIN_CHARS_FOR_TYPO: usize = 4;
/// A longer text is a phrase, whose words are mended one by one.
const MAX_CHARS_FOR_TYPO: usize = 30;

/// What may follow any event, and whether it says that someone is hurt.
const ENDINGS: [(&str, bool); 12] = [
    (" con feriti", true),
    (" con ferito", true),
    (" con ferita", true),
    (" con un ferito", true),
    (" with injuries", true),
    (" with injured", true),
    (" senza feriti", false),
    (" nessun ferito", false),
    (" solo danni", false),
    (" no injuries", false),
    (" without injuries", false),
    (" damage only", false),
];

/// How well a text matches, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Exact,
    /// The start of the regulation's own name, which is what operators learn, or of the id.
    NameStart,
    Start,
    /// Each word typed begins one of its words.
    Parts,
    /// The name of its macro category matches.
    Category,
    Typo,
    TypoInStart,
}

#[derive(Clone, Debug, PartialEq)]
pub struct EventHit<'a> {
    pub event: &'a EventKind,
    /// The everyday word that matched, if it was not the name.
    pub word: Option<&'a str>,
    /// What that word implies.
    pub flags: Flags,
    fit: Fit,
}

impl EventHit<'_> {
    pub fn is_as_good_as(&self, other: &Self) -> bool {
        self.fit == other.fit
    }
}

impl Events {
    /// The best match first. An event appears once for each set of flags; no text lists them all.
    pub fn search(&self, text: &str) -> Vec<EventHit<'_>> {
        match text::fold(text).is_empty() {
            true => self.0.iter().map(|event| by_name(event, Fit::Category)).collect(),
            false => self.search_by(text, fit),
        }
    }

    pub fn search_with_typo(&self, text: &str) -> Vec<EventHit<'_>> {
        if text.chars().count() > MAX_CHARS_FOR_TYPO {
            Vec::new()
        } else {
            self.search_by(text, fit_with_typo)
        }
    }

    fn search_by(&self, text: &str, fit: Fitting) -> Vec<EventHit<'_>> {
        let typed = text::fold(&text::tidy(text, MAX_TYPED_CHARS));
        let ending = ENDINGS.iter().find_map(|(ending, hurt)| Some((typed.strip_suffix(ending)?, *hurt)));
        let qualified = ending.map(|(rest, hurt)| self.ranked(rest, Some(hurt), fit));
        qualified.filter(|hits| !hits.is_empty()).unwrap_or_else(|| self.ranked(&typed, None, fit))
    }

    fn ranked(&self, typed: &str, hurt: Option<bool>, fit: Fitting) -> Vec<EventHit<'_>> {
        let mut found: Vec<_> = self.0.iter().flat_map(|event| hits(event, typed, fit)).collect();
        // A half-typed word must not set a flag when a plain word fits as well.
        found.sort_by_key(|hit| (hit.fit, !hit.flags.is_empty(), Reverse(hit.event.weight)));
        let mut best: Vec<EventHit<'_>> = Vec::new();
        for mut hit in found {
            match hurt {
                Some(true) => {
                    hit.flags.remove(&Flag::DamageOnly);
                    hit.flags.insert(Flag::Injured);
                }
                Some(false) => {
                    hit.flags.remove(&Flag::Injured);
                    hit.flags.extend(hit.event.local_police.then_some(Flag::DamageOnly));
                }
                None => {}
            }
            if !best.iter().any(|kept| kept.event.id == hit.event.id && kept.flags == hit.flags) {
                best.push(hit);
            }
        }
        best
    }
}

type Fitting = fn(&str, &str) -> Option<Fit>;

fn by_name(event: &EventKind, fit: Fit) -> EventHit<'_> {
    EventHit { event, word: None, flags: Flags::new(), fit }
}

fn hits<'a>(event: &'a EventKind, typed: &str, fit: Fitting) -> Vec<EventHit<'a>> {
    let name = event.name.as_ref().unwrap_or(&event.macro_name);
    let [italian, english] = [Lang::It, Lang::En].map(|lang| text::fold(name.text(lang)));
    let path = text::fold(&format!("{} {} {}", event.id, event.label(Lang::It), event.label(Lang::En)));
    let own_id = event.id.rsplit('/').next().unwrap_or_default();
    let named = [
        (text::fold(&event.id) == typed).then_some(Fit::Exact),
        (italian.starts_with(typed) || own_id.starts_with(typed)).then_some(Fit::NameStart),
        italian.split(' ').any(|word| word.starts_with(typed)).then_some(Fit::Start),
        fit(typed, &italian),
        fit(typed, &english),
        begins_words(typed, &path).then_some(Fit::Category),
    ];
    let named = named.into_iter().flatten().min().map(|fit| by_name(event, fit));
    let worded = event.words.iter().filter_map(|word| {
        let fit = fit(typed, &word.folded)?;
        Some(EventHit { event, word: Some(&word.text), flags: word.flags.clone(), fit })
    });
    named.into_iter().chain(worded).collect()
}

fn fit(typed: &str, known: &str) -> Option<Fit> {
    if known == typed {
        Some(Fit::Exact)
    } else if known.starts_with(typed) {
        Some(Fit::Start)
    } else {
        begins_words(typed, known).then_some(Fit::Parts)
    }
}

fn fit_with_typo(typed: &str, known: &str) -> Option<Fit> {
    let close = |other: &str| text::is_within_one_slip(typed, other);
    let length = typed.chars().count();
    let close_start = |text: &str| {
        let start =
            |count| text.char_indices().nth(count).and_then(|(end, _)| text.get(..end)).unwrap_or(text);
        (length..=length + 1).map(start).any(close)
    };
    if length < MIN_CHARS_FOR_TYPO || known.len() + 1 < typed.len() {
        None
    } else if close(known) {
        Some(Fit::Typo)
    } else {
        (close_start(known) || known.split(' ').skip(1).any(close)).then_some(Fit::TypoInStart)
    }
}
