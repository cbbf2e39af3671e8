//! Words that say only whether anyone is hurt, as in `con feriti` and `nessun ferito`.

use super::evidence::Evidence;
use crate::base::text;
use crate::procedure::events::Flag;
use crate::procedure::signs::{Cue, Role};
use crate::procedure::site::Site;

const HURT_WORDS: [&str; 6] = ["ferito", "feriti", "ferita", "ferite", "injured", "injuries"];

/// After `nessun ferito`, these say that someone is hurt after all.
const EXCEPTIONS: [&str; 7] = ["tranne", "eccetto", "fuorche", "escluso", "lievi", "lieve", "except"];
/// So do these, if they are all that follows a word of correction.
const ADMISSIONS: [&str; 8] = ["si", "un", "uno", "una", "due", "tre", "quattro", "con"];
const CORRECTIONS: [&str; 2] = [super::RATHER, "aspetta"];
/// An exception to these is someone who is still inside.
const OUTSIDE: [&str; 3] = ["fuori", "usciti", "scesi"];

fn is_count(word: &str) -> bool {
    word.parse::<u8>().is_ok_and(|count| count > 0)
}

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
        let evidence = Evidence::new(site, &as_meant(site, typed), |_| true);
        // `il bambino è illeso` says nothing of the others.
        let is_of_all =
            |cue: &Cue<'_>| cue.sign.role != Role::Unhurt || cue.sign.flags.contains(&Flag::DamageOnly);
        let signs = evidence.cues.iter().filter(|cue| cue.sign.role != Role::Person);
        let said: Vec<Option<bool>> =
            signs.map(|cue| says_hurt(&evidence, cue).filter(|_| is_of_all(cue))).collect();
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
    let is_old = |at: usize| old.iter().any(|cue| cue.places.contains(&at));
    let denies_old = |at: usize| is_old(at + 1) && evidence.words.get(at).is_some_and(|word| word.is_negator);
    let is_kept = |at: &usize| !is_old(*at) && !denies_old(*at);
    let kept =
        evidence.words.iter().enumerate().filter(|(at, _)| is_kept(at)).map(|(_, word)| word.text.as_str());
    let new = if is_hurt { "con feriti" } else { "senza feriti" };
    (!old.is_empty()).then(|| kept.chain([new]).collect::<Vec<_>>().join(" "))
}

/// The phrase with an all-clear that it goes on to take back, as in `tutti bene tranne uno`, put plainly.
pub fn as_meant(site: &Site, typed: &str) -> String {
    let folded = text::fold(typed);
    let words: Vec<&str> = folded.split_whitespace().collect();
    let admits = |at: &usize| {
        let rest = words.get(at + 1..).unwrap_or_default();
        !rest.is_empty() && rest.iter().all(|word| ADMISSIONS.contains(word) || is_count(word))
    };
    let correction = words.iter().rposition(|word| CORRECTIONS.contains(word)).filter(admits);
    let meant =
        correction.or_else(|| words.iter().position(|word| EXCEPTIONS.contains(word))).and_then(|at| {
            let (before, after) =
                (words.get(..at)?, words.get(at + 1..).filter(|_| correction.is_none()).unwrap_or_default());
            // `nessun ferito grave` denies only that it is grave.
            let before: Vec<&str> = before.iter().copied().filter(|word| !word.starts_with("grav")).collect();
            let hurt = reversed(site, &before.join(" "), true)?;
            let is_inside = before.iter().any(|word| OUTSIDE.contains(word));
            let plain = if is_inside { hurt.replace("con feriti", "intrappolato") } else { hurt };
            // Who the exception is does not matter here, unless the words say more of their state.
            let after = after.join(" ");
            let says_more = Evidence::new(site, &after, |_| true).stated().any(|cue| cue.sign.role.is_firm());
            Some(if says_more { format!("{plain} {after}") } else { plain })
        });
    // In `2 feriti no incastrati`, the `no` is of what follows.
    let is_counted = |run: &[&str]| matches!(run, [count, hurt, "no", next] if (is_count(count) || ADMISSIONS.contains(count)) && HURT_WORDS.contains(hurt) && !CORRECTIONS.contains(next));
    let reworded = |at: usize| {
        words
            .iter()
            .enumerate()
            .map(|(own, word)| if own == at + 2 { "senza" } else { word })
            .collect::<Vec<_>>()
            .join(" ")
    };
    meant.or_else(|| words.windows(4).position(is_counted).map(reworded)).unwrap_or_else(|| typed.to_owned())
}
