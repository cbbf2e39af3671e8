//! What had to be forgiven for a text to be one street's name.

use super::index::{
    CUT_SHORT, GIVEN_NAME, INITIAL, Index, KNOWN_BY_INITIAL, LINK, Name, Part, SURNAME, TYPO, UNFINISHED,
};
use super::words::Word;

const THOROUGHFARES: &[&str] = &["via", "viale", "corso", "strada", "vicolo", "vico"];
const SQUARES: &[&str] = &["piazza", "piazzale", "piazzetta", "largo"];
/// Types that callers take for one another.
const KINDRED_TYPES: [&[&str]; 2] = [THOROUGHFARES, SQUARES];
/// A shorter word is one slip from too many others.
const LEAST_SLIP_LETTERS: usize = 4;
const LEAST_TELLING_LETTERS: usize = 3;
/// A search has one price for a wrong type. A kindred one is much likelier than any other.
const KINDRED_TYPE_REBATE: u32 = 7;
const ALIEN_TYPE: u32 = 8;
/// Brings `via` for a viale up to the price of any other wrong type.
const TYPE_EXTENDED: u32 = 4;
/// `12` is a house far more often than the beginning of `1200`.
const NUMBER_BENT: u32 = 20;
const TITLE_BENT: u32 = 20;

/// The least bold first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Liberty {
    /// Every typed word is a whole word of the name, or a usual abbreviation.
    None,
    /// One word is unfinished.
    Shortened,
    /// A preposition or an initial too many, or a given name of which the register has the initial.
    Padded,
    /// `via` for a viale.
    KindredType,
    Slip,
    /// Two liberties, or one that is too bold.
    Several,
}

/// What was done to the spaces of the text before it was matched.
#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    AsTyped,
    /// `monte napoleone`, `degasperi`.
    Changed,
    /// A slip at a space was put right.
    Mended,
}

/// A typed word, with the part of the name that it took and what that cost.
pub struct Pairing<'a> {
    pub word: &'a Word,
    pub part: Option<(Part, u8)>,
}

#[derive(Clone, Debug)]
pub struct Fit {
    pub cost: u32,
    pub liberty: Liberty,
    /// The text begins with a type, which is not just a word of the name as in VIA PONTE NUOVO.
    pub has_type: bool,
    /// The name's last word that matters was not typed.
    pub lacks_surname: bool,
    pub lacks_given_name: bool,
    /// The street is named after something that the typed words may mean instead, as VIA DELL'IDROSCALO
    /// and most squares are.
    pub may_be_landmark: bool,
    /// The length of the longest typed word that tells this street from others. 0 if there is none.
    pub telling_letters: usize,
    /// A typed word that the name lacks, folded.
    pub dropped: Option<String>,
}

impl Fit {
    /// The first `type_length` of the typed words say what kind of street it is.
    pub(super) fn new(
        index: &Index,
        name: &Name,
        typed: &[Pairing<'_>],
        type_length: usize,
        spacing: Spacing,
        cost: u32,
    ) -> Self {
        let is_typed =
            |part: &Part| typed.iter().any(|pair| pair.part.is_some_and(|(own, _)| own.term == part.term));
        let own_type = name.parts.first().filter(|part| part.is_type).map(|part| index.text(part.term));
        let is_thoroughfare = own_type.is_some_and(|own| THOROUGHFARES.contains(&own));
        let first = name.parts.iter().find(|part| !part.is_type);
        let lacks_given_name = first.is_some_and(|part| part.left_out == GIVEN_NAME && !is_typed(part));
        let lacks_article =
            name.parts.iter().any(|part| !part.is_type && part.left_out == LINK && !is_typed(part));
        let mut fit = Self {
            cost,
            liberty: if spacing == Spacing::Mended { Liberty::Slip } else { Liberty::None },
            lacks_given_name,
            may_be_landmark: lacks_article || !is_thoroughfare && !lacks_given_name,
            has_type: false,
            lacks_surname: name.parts.iter().any(|part| part.left_out == SURNAME && !is_typed(part)),
            telling_letters: 0,
            dropped: None,
        };
        for (at, Pairing { word, part }) in typed.iter().enumerate() {
            let liberty = match *part {
                // A letter split off a word is no initial.
                Some((_, INITIAL)) if spacing != Spacing::AsTyped => Liberty::Several,
                // `via` is a type in its own right, and not the beginning of `viale`.
                Some((part, CUT_SHORT)) if part.is_type && at < type_length => {
                    fit.cost += TYPE_EXTENDED;
                    fit.other_type(word, at, own_type)
                }
                Some((part, cost)) => fit.paired(word, part, cost, at, at + 1 == typed.len()),
                None if at < type_length => fit.other_type(word, at, own_type),
                None if word.is_link()
                    || word.text.chars().all(char::is_alphabetic) && word.text.len() == 1 =>
                {
                    Liberty::Padded
                }
                None => {
                    fit.cost += if word.text.len() == 1 { NUMBER_BENT } else { 0 };
                    fit.dropped = Some(word.text.clone());
                    Liberty::Several
                }
            };
            fit.liberty = match (fit.liberty, liberty) {
                (Liberty::None, only) | (only, Liberty::None) => only,
                _ => Liberty::Several,
            };
        }
        fit
    }

    fn paired(&mut self, word: &Word, part: Part, cost: u8, at: usize, is_last: bool) -> Liberty {
        let letters = word.text.len();
        let is_whole = cost < INITIAL;
        self.has_type |= at == 0 && part.is_type;
        let is_telling = !part.is_type && !word.is_link() && !word.is_title() && cost != KNOWN_BY_INITIAL;
        if is_telling && (letters >= LEAST_TELLING_LETTERS || is_whole && !is_last) {
            self.telling_letters = self.telling_letters.max(letters);
        }
        match cost {
            _ if is_whole => Liberty::None,
            _ if word.text.starts_with(|c: char| c.is_ascii_digit()) => {
                self.cost += NUMBER_BENT;
                Liberty::Several
            }
            INITIAL if !is_last => Liberty::None,
            // `don` is a word in its own right, and not the beginning of Donato.
            CUT_SHORT if word.is_title() && !word.is_saint() => {
                self.cost += TITLE_BENT;
                Liberty::Several
            }
            CUT_SHORT if word.is_saint() => Liberty::Several,
            INITIAL | UNFINISHED | CUT_SHORT => Liberty::Shortened,
            KNOWN_BY_INITIAL => Liberty::Padded,
            // XXII is one slip from XXIII, and another street.
            TYPO if word.number.is_none() && (part.left_out <= LINK || letters >= LEAST_SLIP_LETTERS) => {
                Liberty::Slip
            }
            _ => Liberty::Several,
        }
    }

    fn other_type(&mut self, word: &Word, at: usize, own_type: Option<&str>) -> Liberty {
        self.has_type = true;
        let typed = word.text.as_str();
        let is_kindred =
            |own: &str| KINDRED_TYPES.iter().any(|kin| kin.contains(&typed) && kin.contains(&own));
        // After the first word comes a kind, such as `privata`, which the register often leaves out.
        if at > 0 || own_type.map_or(typed == "via", is_kindred) {
            self.cost = self.cost.saturating_sub(KINDRED_TYPE_REBATE);
            return Liberty::KindredType;
        }
        self.cost += ALIEN_TYPE;
        Liberty::Several
    }
}
