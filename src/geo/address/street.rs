//! Which streets of one list a name may mean, and whether the first is sure.

use super::Trust;
use super::vocabulary::{is_common_type, is_everyday_word, is_usual_name, is_well_known_place};
use crate::base::text;
use crate::geo::streets::words::Word;
use crate::geo::streets::{Fit, Liberty, StreetList};

/// Enough to fill the list and to meet any rival.
const LOOKED_AT: usize = 12;
/// A street that costs less than this above the best is its rival. It is just under a missing surname.
const CLOSE: u32 = 7;
/// With no type, little but the name says that a street is meant. A shorter word is
/// then too easily the beginning of a street's name, or one slip from it, by chance.
const LEAST_BARE_UNFINISHED: usize = 4;
const LEAST_BARE_SLIP: usize = 7;
const LEAST_SURNAME_SLIP: usize = 5;

#[derive(Clone)]
pub struct Choice {
    pub name: String,
    pub cost: u32,
    pub trust: Trust,
    /// Every typed word is a whole word of the name.
    pub is_whole: bool,
    pub lacks_surname: bool,
    /// A typed word that the name lacks, folded.
    pub dropped: Option<String>,
}

impl Choice {
    /// A name that needs no list.
    pub fn certain(name: String) -> Self {
        Self { name, cost: 0, trust: Trust::Whole, is_whole: true, lacks_surname: false, dropped: None }
    }
}

/// Best first. Only the first can be sure. `is_address` says that a house number or a crossing goes with it.
pub fn choices(list: &StreetList, name: &str, is_address: bool) -> Vec<Choice> {
    let fits = list.fits(name, LOOKED_AT);
    let choice = |name: &str, fit: &Fit| Choice {
        name: name.to_owned(),
        cost: fit.cost,
        trust: Trust::Doubtful,
        is_whole: fit.liberty == Liberty::None,
        lacks_surname: fit.lacks_surname,
        dropped: fit.dropped.clone(),
    };
    let mut found: Vec<Choice> = fits.iter().map(|(street, fit)| choice(&street.name, fit)).collect();
    // The register has ARCO DELLA PACE and PARCO SEMPIONE, but a caller who says so means the landmark.
    let is_landmark = !is_address && is_everyday_speech(name);
    if let Some(street) = list.exact_with_type(name) {
        let trust = if is_landmark && name != street.name { Trust::Doubtful } else { Trust::Whole };
        found.retain(|other| other.name != street.name);
        found.insert(0, Choice { trust, ..Choice::certain(street.name.clone()) });
    } else if let (Some(first), Some(((_, best), others))) = (found.first_mut(), fits.split_first())
        && !is_landmark
        && is_convincing(best, name, is_address)
        && !bends_usual_name(best, name, &first.name)
        && !is_tail_of_name(name, &first.name)
        && !others.iter().any(|(_, other)| is_rival(other, best))
    {
        // A partial list cannot say that no other name begins so.
        let is_whole = first.is_whole && (list.is_complete() || !best.lacks_surname);
        first.trust = if is_whole { Trust::Whole } else { Trust::Sure };
    }
    found
}

/// Whether a name with no type reads as a landmark or as part of a sentence.
pub fn is_everyday_speech(name: &str) -> bool {
    let folded = text::fold(name);
    folded.split(' ').find(|word| !Word::new(word).is_link()).is_none_or(is_everyday_word)
}

/// `via roma` is no slip for VIA MONTE ROSA, and no beginning of VIA REPUBBLICA ROMANA.
fn bends_usual_name(fit: &Fit, typed: &str, street: &str) -> bool {
    let is_bent = |word: &str| is_usual_name(word) && !text::fold(street).split(' ').any(|own| own == word);
    matches!(fit.liberty, Liberty::Shortened | Liberty::Slip) && text::fold(typed).split(' ').any(is_bent)
}

/// `via italia` is not short for VIA MARINAI D'ITALIA, as `via verdi` is for VIA GIUSEPPE VERDI.
fn is_tail_of_name(typed: &str, street: &str) -> bool {
    let names = |text: &str| -> Vec<String> {
        let is_name = |word: &&str| !is_common_type(word) && !Word::new(word).is_link();
        text::fold(text).split(' ').filter(is_name).map(str::to_owned).collect()
    };
    match (names(typed).as_slice(), names(street).as_slice()) {
        ([place], [_, .., last]) => place == last && is_well_known_place(place),
        _ => false,
    }
}

/// Whether the fit would be sure if it had no rival.
fn is_convincing(fit: &Fit, name: &str, is_address: bool) -> bool {
    if fit.telling_letters == 0 || !fit.has_type && is_everyday_speech(name) {
        return false;
    }
    let is_bare = !fit.has_type && !is_address;
    match fit.liberty {
        Liberty::Several => false,
        _ if is_bare && (fit.lacks_surname || fit.may_be_landmark) => false,
        Liberty::None => true,
        Liberty::Shortened => !is_bare || fit.telling_letters >= LEAST_BARE_UNFINISHED,
        // Half a name is a liberty too.
        _ if fit.lacks_surname => false,
        Liberty::Padded | Liberty::KindredType => fit.has_type,
        // Among a city's surnames, one is a slip away from almost any word: `buongiorno`.
        Liberty::Slip if fit.lacks_given_name && (is_bare || fit.telling_letters < LEAST_SURNAME_SLIP) => {
            false
        }
        Liberty::Slip => fit.has_type || fit.telling_letters >= LEAST_BARE_SLIP,
    }
}

fn is_rival(other: &Fit, best: &Fit) -> bool {
    let is_close = other.cost < best.cost + CLOSE;
    match best.liberty {
        // `via venezia` may be half of VIA VENEZIA GIULIA, or all of CORSO VENEZIA.
        Liberty::None if best.lacks_surname => {
            other.liberty == Liberty::None || other.liberty == Liberty::KindredType && !other.lacks_surname
        }
        Liberty::None => other.liberty == Liberty::None && (is_close || !other.lacks_surname),
        // `via monza` may be the beginning of VIA MONZAMBANO, or all of VIALE MONZA.
        _ => is_close || other.liberty <= best.liberty.max(Liberty::KindredType) && !other.lacks_surname,
    }
}
