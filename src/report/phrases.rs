//! The commonest phrases that the desk did not understand, or read otherwise than the operator.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::base::text;
use crate::geo::address::is_common_type;
use crate::procedure::events::origin::Miss;
use crate::procedure::phrase;
use crate::procedure::site::Site;
use crate::protocol::summary::Summary;

const MAX_LISTED: usize = 30;
const HIDDEN: &str = "…";
/// A name follows one of these.
const TITLES: [&str; 11] =
    ["sig", "sigra", "ra", "signor", "signore", "signora", "dott", "chiama", "chiamo", "nome", "citofono"];
const MAX_NAME_WORDS: usize = 2;

#[derive(Debug, Default, PartialEq, Serialize)]
pub struct CommonPhrase {
    pub phrase: String,
    pub not_understood: u64,
    pub overridden: u64,
    /// The event that its cards most often ended with.
    pub event: Option<String>,
}

struct Word {
    /// Folded, or [`HIDDEN`].
    text: String,
    /// It has a capital, or follows a title.
    may_be_name: bool,
}

/// A word shows only if it is no part of its card's name or address. Unless it is a common word in an
/// ordinary place, it must also have come from two phones, so that a name typed only here stays hidden.
pub fn commonest(cards: &[Summary], site: &Site) -> Vec<CommonPhrase> {
    let phrases = || {
        let missed = cards.iter().flat_map(|card| card.missed.iter().map(move |missed| (card, missed)));
        missed.map(|(card, missed)| (card, missed.why, impersonal(&missed.phrase, card)))
    };
    let mut callers = BTreeMap::<String, BTreeSet<&str>>::new();
    for (card, _, words) in phrases() {
        words
            .into_iter()
            .for_each(|word| _ = callers.entry(word.text).or_default().insert(&card.caller_number));
    }
    let may_show = |word: &Word| {
        let is_common = !word.may_be_name && phrase::is_common_word(site, &word.text);
        is_common || callers.get(&word.text).is_some_and(|all| all.len() > 1)
    };
    let mut counted = BTreeMap::<String, (CommonPhrase, BTreeMap<&String, u64>)>::new();
    for (card, why, words) in phrases() {
        let mut shown: Vec<&str> =
            words.iter().map(|word| if may_show(word) { &word.text } else { HIDDEN }).collect();
        shown.dedup_by(|a, b| *a == HIDDEN && *b == HIDDEN);
        let shown = shown.join(" ").trim_matches(|c: char| !c.is_alphanumeric()).to_owned();
        let (common, events) = counted.entry(shown).or_default();
        *(if why == Miss::Overridden { &mut common.overridden } else { &mut common.not_understood }) += 1;
        card.event.iter().for_each(|event| *events.entry(event).or_default() += 1);
    }
    let named =
        counted.into_iter().filter(|(phrase, _)| !phrase.is_empty()).map(|(phrase, (common, events))| {
            let event = events.into_iter().max_by_key(|(_, count)| *count).map(|(event, _)| event.clone());
            CommonPhrase { phrase, event, ..common }
        });
    let mut listed: Vec<CommonPhrase> = named.collect();
    listed.sort_by_key(|common| Reverse(common.not_understood + common.overridden));
    listed.truncate(MAX_LISTED);
    listed
}

/// The folded words, with numbers, the card's own names and all from a street's type onward hidden.
fn impersonal(phrase: &str, card: &Summary) -> Vec<Word> {
    let own = [
        &card.surname,
        &card.name,
        &card.comune,
        &card.locality,
        &card.street,
        &card.crossing,
        &card.reference,
    ];
    let own = text::fold(&own.map(String::as_str).join(" "));
    let typed: Vec<&str> =
        phrase.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let (mut is_address, mut names_until) = (false, 0);
    let word = |(at, typed_word): (usize, &&str)| {
        let folded = text::fold(typed_word);
        // At the end, as in `rapina in corso`, a street's type names no street.
        is_address |= is_common_type(&folded) && at + 1 < typed.len();
        let is_personal = is_address
            || folded.contains(|c: char| c.is_ascii_digit())
            || folded.len() > 2 && own.split(' ').any(|own| own == folded);
        let may_be_name = at < names_until || typed_word.starts_with(char::is_uppercase);
        if TITLES.contains(&folded.as_str()) {
            names_until = at + 1 + MAX_NAME_WORDS;
        }
        Word { text: if is_personal { HIDDEN.to_owned() } else { folded }, may_be_name }
    };
    typed.iter().enumerate().map(word).collect()
}
