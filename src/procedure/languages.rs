//! The languages that a foreign caller may speak, and what to say until the interpreter joins (S1).

use std::sync::LazyLock;

use serde::Deserialize;

use super::directory::begins_words;
use super::number::{CallerId, Line};
use crate::base::{Lang, Words, text};

static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| {
    let File { meanings, mut languages } =
        toml::from_str(include_str!("../../data/languages/foreign.toml")).unwrap_or_default();
    for language in &mut languages {
        let pairs = std::mem::take(&mut language.say).into_iter().zip(meanings.iter().cloned());
        language.phrases = pairs.map(|(text, meaning)| Phrase { text, meaning }).collect();
    }
    languages
});

#[derive(Default, Deserialize)]
struct File {
    meanings: Vec<Words>,
    languages: Vec<Language>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Language {
    /// ISO 639, with `und` for another or an unknown language.
    pub code: String,
    pub name: Words,
    /// They are model-written, and a screen must say so.
    #[serde(skip)]
    pub phrases: Vec<Phrase>,
    say: Vec<String>,
    /// Countries and other names to find it by.
    words: String,
    /// The calling codes of countries where it is the first language to try.
    #[serde(default)]
    first_in: Vec<u16>,
    /// Those of countries where it is also spoken.
    #[serde(default)]
    also_in: Vec<u16>,
    /// Other codes that handsets give it.
    #[serde(default)]
    tags: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    /// In Latin letters, to be read aloud.
    pub text: String,
    pub meaning: Words,
}

pub fn get(code: &str) -> Option<&'static Language> {
    let is = |known: &String| known.eq_ignore_ascii_case(code);
    LANGUAGES.iter().find(|language| is(&language.code) || language.tags.iter().any(is))
}

/// Those that match by name, then those that match by country; the commonest in Italy first.
pub fn search(text: &str) -> Vec<&'static Language> {
    let typed = text::fold(text);
    let rank = |language: &Language| {
        let names = text::fold(&format!("{} {}", language.name.text(Lang::It), language.name.text(Lang::En)));
        let all = format!("{names} {} {}", language.code, text::fold(&language.words));
        [names, all].iter().position(|known| begins_words(&typed, known))
    };
    let mut found: Vec<_> =
        LANGUAGES.iter().filter_map(|language| Some((rank(language)?, language))).collect();
    found.sort_by_key(|(rank, _)| *rank);
    found.into_iter().map(|(_, language)| language).collect()
}

/// The handset's language, then those of the number's country. An Italian caller loads no table.
pub fn guess(caller: &CallerId, handset_tag: Option<&str>) -> Vec<&'static Language> {
    let code = handset_tag.and_then(|tag| tag.trim().split(['-', '_']).next());
    let foreign = code.filter(|code| !["", "it", "ita", "und"].contains(&code.to_lowercase().as_str()));
    let mut found: Vec<_> = foreign.and_then(get).into_iter().collect();
    if let Some(digits) = caller.international().filter(|_| caller.line() == Line::Foreign) {
        let has = |codes: &[u16]| codes.iter().any(|code| digits.starts_with(&code.to_string()));
        let first = LANGUAGES.iter().filter(|language| has(&language.first_in));
        for language in first.chain(LANGUAGES.iter().filter(|language| has(&language.also_in))) {
            if !found.contains(&language) {
                found.push(language);
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn codes(languages: Vec<&Language>) -> String {
        languages.iter().map(|language| language.code.as_str()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn s1_the_guess_is_the_handset_then_the_country() {
        for (number, tag, expected) in [
            ("3330000001", None, ""),
            ("3330000001", Some("it-IT"), ""),
            ("3330000001", Some("fil_PH"), "tl"),
            ("+447700900001", Some("PL-pl"), "pl en"),
            ("+447700900001", Some("en-GB"), "en"),
            ("+212600000001", Some("xx"), "ar fr"),
        ] {
            assert_eq!(codes(guess(&CallerId::parse(number), tag)), expected, "{number} {tag:?}");
        }
    }

    #[test]
    fn a_language_is_found_by_either_name_or_by_country() {
        for (typed, expected) in [("tedes", "de"), ("German", "de"), ("Perù", "es"), ("altra", "und")] {
            assert_eq!(codes(search(typed)), expected);
        }
    }

    #[test]
    fn every_language_has_three_short_phrases_in_latin_letters() {
        assert_eq!(search("").len(), 28);
        for language in search("") {
            assert_eq!((get(&language.code), language.phrases.len()), (Some(language), 3));
            for Phrase { text, .. } in &language.phrases {
                assert!(text.chars().count() < 30 && text.chars().all(|c| c < '\u{100}'), "{text}");
            }
        }
    }
}
