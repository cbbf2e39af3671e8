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
const TITLES: [&str; 9] = ["sig", "sigra", "ra", "signor", "dott", "chiama", "chiamo", "nome", "citofono"];
const MAX_NAME_WORDS: usize = 2;

#[derive(Debug, Default, PartialEq, Serialize)]
pub struct CommonPhrase {
    pub phrase: String,
    pub not_understood: u64,
    pub overridden: u64,
    /// The event that its cards most often ended with.
    pub event: Option<String>,
}

/// A word shows only if it is no part of its card's name or address, and either the vocabulary has it or it
/// came from two different phones. So a name that was typed only in the phrase stays hidden too.
pub fn commonest(cards: &[Summary], site: &Site) -> Vec<CommonPhrase> {
    let phrases = || {
        let missed = cards.iter().flat_map(|card| card.missed.iter().map(move |missed| (card, missed)));
        missed.map(|(card, missed)| (card, missed.why, impersonal(&missed.phrase, card)))
    };
    let mut callers = BTreeMap::<String, BTreeSet<&str>>::new();
    for (card, _, words) in phrases() {
        words.into_iter().for_each(|word| _ = callers.entry(word).or_default().insert(&card.caller_number));
    }
    let may_show = |word: &String| {
        phrase::is_common_word(site, word) || callers.get(word).is_some_and(|all| all.len() > 1)
    };
    let mut counted = BTreeMap::<String, (CommonPhrase, BTreeMap<&String, u64>)>::new();
    for (card, why, words) in phrases() {
        let mut shown: Vec<&str> =
            words.iter().map(|word| if may_show(word) { word } else { HIDDEN }).collect();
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

/// The folded words, with numbers, names and all from a street's type onward hidden.
fn impersonal(phrase: &str, card: &Summary) -> Vec<String> {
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
    let (folded, mut hidden_until) = (text::fold(phrase), 0);
    let words: Vec<&str> = folded.split(' ').collect();
    let word = |(at, word): (usize, &&str)| {
        // `in corso` and `portato via` name no street.
        let is_idiom = at + 1 == words.len();
        if is_common_type(word) && !is_idiom {
            hidden_until = usize::MAX;
        }
        let is_personal = at < hidden_until
            || word.contains(|c: char| c.is_ascii_digit())
            || word.len() > 2 && own.split(' ').any(|own| own == *word);
        if TITLES.contains(word) {
            hidden_until = hidden_until.max(at + 1 + MAX_NAME_WORDS);
        }
        (if is_personal { HIDDEN } else { *word }).to_owned()
    };
    words.iter().enumerate().map(word).collect()
}
