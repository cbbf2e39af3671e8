//! Words that say only whether anyone is hurt, as in `con feriti` and `nessun ferito`.

use super::evidence::Evidence;
use crate::procedure::signs::{Cue, Role};
use crate::procedure::site::Site;

const HURT_WORDS: [&str; 6] = ["ferito", "feriti", "ferita", "ferite", "injured", "injuries"];

/// Whether the cue says that someone is hurt, or that nobody is. `None` if it says anything else.
fn says_hurt(evidence: &Evidence<'_>, cue: &Cue<'_>) -> Option<bool> {
    match cue.sign.role {
        Role::Unhurt => Some(false),
        Role::Hurt if HURT_WORDS.contains(&evidence.said(cue).as_str()) => Some(!cue.is_negated),
        _ => None,
    }
}

/// What a phrase says of people's state, whatever event it names.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Injuries {
    pub has_life_sign: bool,
    pub are_denied: bool,
    /// Whether someone is hurt, if the phrase says that and no more.
    pub is_only_hurt: Option<bool>,
}

impl Injuries {
    pub fn told_in(site: &Site, typed: &str) -> Self {
        let evidence = Evidence::new(site, typed, |_| true);
        let is_count = |word: &str| word.parse::<u8>().is_ok_and(|count| count > 0);
        let signs = evidence.cues.iter().filter(|cue| cue.sign.role != Role::Person);
        let said: Vec<Option<bool>> = signs.map(|cue| says_hurt(&evidence, cue)).collect();
        let says_no_more = said.iter().all(|other| Some(other) == said.first())
            && evidence.unmatched().all(|word| is_count(&word.text) || word.text == super::RATHER);
        Self {
            has_life_sign: evidence.has(&super::GRAVE),
            are_denied: said.contains(&Some(false)),
            is_only_hurt: said.first().copied().flatten().filter(|_| says_no_more),
        }
    }
}

/// The phrase with what it says of injuries replaced by `is_hurt`. `None` if it says nothing of them, or
/// the same already.
pub fn reversed(site: &Site, typed: &str, is_hurt: bool) -> Option<String> {
    let evidence = Evidence::new(site, typed, |_| true);
    let old: Vec<&Cue<'_>> =
        evidence.cues.iter().filter(|cue| says_hurt(&evidence, cue) == Some(!is_hurt)).collect();
    let is_kept = |at: &usize| old.iter().all(|cue| !cue.places.contains(at));
    let kept =
        evidence.words.iter().enumerate().filter(|(at, _)| is_kept(at)).map(|(_, word)| word.text.as_str());
    let new = if is_hurt { "con feriti" } else { "senza feriti" };
    (!old.is_empty()).then(|| kept.chain([new]).collect::<Vec<_>>().join(" "))
}
