//! Finding an event by a few letters of its name, or by everyday words in either language.

use std::cmp::Reverse;

use super::{EventHit, EventKind, Events, Flag, Flags};
use crate::base::{Lang, text};
use crate::procedure::directory::begins_words;

const MAX_TYPED_CHARS: usize = 120;
/// With fewer letters, nearly everything is one typo away.
const MIN_CHARS_FOR_TYPO: usize = 4;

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
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Exact,
    /// The start of the regulation's own name, which is what operators learn, or of the id.
    NameStart,
    Start,
    /// Each word typed begins one of its words.
    Parts,
    /// It lies whole in a longer sentence. The longer the phrase, the more it says.
    Inside(Reverse<usize>),
    /// The name of its macro category matches.
    Category,
    Typo,
    TypoInStart,
}

impl Events {
    /// The best match first. An event appears once for each set of flags; no text lists them all.
    pub fn search(&self, text: &str) -> Vec<EventHit<'_>> {
        let typed = text::fold(&text::tidy(text, MAX_TYPED_CHARS));
        if typed.is_empty() {
            return self.0.iter().map(by_name).collect();
        }
        let ending = ENDINGS.iter().find_map(|(ending, hurt)| Some((typed.strip_suffix(ending)?, *hurt)));
        let qualified = ending.map(|(rest, hurt)| self.ranked(rest, Some(hurt)));
        qualified.filter(|hits| !hits.is_empty()).unwrap_or_else(|| self.ranked(&typed, None))
    }

    fn ranked(&self, typed: &str, hurt: Option<bool>) -> Vec<EventHit<'_>> {
        let mut found: Vec<_> = self.0.iter().flat_map(|event| hits(event, typed, fit)).collect();
        if found.is_empty() && typed.chars().count() >= MIN_CHARS_FOR_TYPO {
            found.extend(self.0.iter().flat_map(|event| hits(event, typed, fit_with_typo)));
        }
        // A half-typed word must not set a flag when a plain word fits as well.
        found.sort_by_key(|(fit, hit)| (*fit, !hit.flags.is_empty(), Reverse(hit.event.weight)));
        let mut best: Vec<EventHit<'_>> = Vec::new();
        for (_, mut hit) in found {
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

fn by_name(event: &EventKind) -> EventHit<'_> {
    EventHit { event, word: None, flags: Flags::new() }
}

fn hits<'a>(
    event: &'a EventKind,
    typed: &str,
    fit: fn(&str, &str) -> Option<Fit>,
) -> Vec<(Fit, EventHit<'a>)> {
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
    let named = named.into_iter().flatten().min().map(|fit| (fit, by_name(event)));
    let worded = event.words.iter().filter_map(|word| {
        let fit = fit(typed, &word.folded)?;
        Some((fit, EventHit { event, word: Some(&word.text), flags: word.flags.clone() }))
    });
    named.into_iter().chain(worded).collect()
}

fn fit(typed: &str, known: &str) -> Option<Fit> {
    if known == typed {
        Some(Fit::Exact)
    } else if known.starts_with(typed) {
        Some(Fit::Start)
    } else if begins_words(typed, known) {
        Some(Fit::Parts)
    } else {
        let inside = typed.contains(known) && format!(" {typed} ").contains(&format!(" {known} "));
        inside.then_some(Fit::Inside(Reverse(known.len())))
    }
}

fn fit_with_typo(typed: &str, known: &str) -> Option<Fit> {
    let close = |text: &str| strsim::osa_distance(typed, text) <= 1;
    let length = typed.chars().count();
    let close_start =
        |text: &str| (length..=length + 1).any(|n| close(&text.chars().take(n).collect::<String>()));
    if close(known) {
        Some(Fit::Typo)
    } else {
        (close_start(known) || known.split(' ').skip(1).any(close)).then_some(Fit::TypoInStart)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::procedure::site::Site;

    /// Checks lines of `typed = id flag…` against the first hit.
    fn check(cases: &str) {
        let events = Site::built_in("milano").unwrap().events;
        let first = |typed: &str| {
            let hit = events.search(typed).into_iter().next()?;
            Some(hit.flags.iter().fold(hit.event.id.clone(), |all, flag| all + " " + flag.name()))
        };
        let cases = cases.lines().map(|case| case.trim().split_once(" = ").unwrap());
        let wrong: Vec<_> = cases.filter(|(typed, id)| first(typed).as_deref() != Some(*id)).collect();
        assert!(wrong.is_empty(), "{:?}", wrong.iter().map(|case| (case, first(case.0))).collect::<Vec<_>>());
    }

    #[test]
    fn three_letters_give_what_an_operator_expects() {
        check(
            "mal = sanitario/malore
             fur = reati/furti
             inc = incidenti-stradali
             ince = tecnico/incendio
             gas = tecnico/fughe-di-gas
             rap = reati/rapine
             lit = reati/liti
             cad = sanitario/caduta
             cadav = rinvenimenti/cadavere
             san = sanitario
             res = sanitario/respiratorio
             fer = sanitario/ferita
             inf = sanitario/malore
             aut = incidenti-stradali/autostrada
             fir = tecnico/incendio
             the = reati/furti",
        );
    }

    #[test]
    fn everyday_words_sentences_accents_and_a_typo_are_understood() {
        check(
            "infarto = sanitario/malore
             SCIPPO = reati/furti
             fumo = tecnico/incendio
             heart attack = sanitario/malore
             mio padre ha un infarto = sanitario/malore
             viabilita urb = incidenti-stradali/urbana
             reati/furti = reati/furti
             infrato = sanitario/malore
             incnedio = tecnico/incendio
             scipo = reati/furti",
        );
    }

    #[test]
    fn a_word_may_carry_flags() {
        check(
            "tentato suicidio = sanitario suicide-attempt
             minaccia di suicidio = pericolo suicide-threat
             aso = sanitario aso
             incidente = incidenti-stradali
             incidente con feriti = incidenti-stradali injured
             un incidente senza feriti = incidenti-stradali damage-only
             solo danni = incidenti-stradali damage-only
             sparatoria = pericolo/colpi-arma-da-fuoco unsafe-scene
             accoltellamento = pericolo/violenza injured unsafe-scene",
        );
    }

    #[test]
    fn r2_any_event_may_end_with_whether_someone_is_hurt() {
        check(
            "rapina con feriti = reati/rapine injured
             incidente stradale con un ferito = incidenti-stradali injured
             inc con feriti = incidenti-stradali injured
             incendio senza feriti = tecnico/incendio
             tamponamento solo danni = incidenti-stradali damage-only
             incidente in autostrada senza feriti = incidenti-stradali/autostrada
             fire with injuries = tecnico/incendio injured",
        );
    }

    #[test]
    fn every_name_and_word_finds_its_own_event_first() {
        let events = Site::built_in("milano").unwrap().events;
        for event in events.all() {
            let name = event.name.as_ref().unwrap_or(&event.macro_name);
            let words = event.words.iter().map(|word| word.text.as_str());
            for typed in words.chain([name.text(Lang::It), name.text(Lang::En)]) {
                assert_eq!(events.search(typed)[0].event.id, event.id, "{typed}");
            }
        }
    }

    #[test]
    fn no_text_lists_all_in_order_and_nonsense_lists_none() {
        let events = Site::built_in("milano").unwrap().events;
        assert!(events.search(" ").iter().map(|hit| hit.event).eq(events.all()));
        assert_eq!(events.search("qqqzzz"), []);
    }
}
