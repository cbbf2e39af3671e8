//! The one reader of addresses: a line as people say or paste it, to the parts of a card.
//!
//! The line is cut in every way that makes sense (`cutter`). Each cut is looked up (`town`, `street`)
//! and becomes rows (`lookup`), which are ranked (`rows`). What the card says while no row is taken is in `kept`.

mod candidate_town;
mod check;
mod civic;
mod correction;
mod cutter;
mod kept;
mod layout;
mod line;
mod lookup;
mod provinces;
mod reference;
mod roads;
mod rows;
mod spelling;
mod street;
#[cfg(test)]
mod tests;
mod town;
mod town_choice;
mod vocabulary;

use std::sync::Arc;

use super::streets::StreetList;
use super::{Istat, Place, Places, Point, coordinates};
use crate::base::{Msg, text};
pub use candidate_town::MAX_UNDER_FIX;
pub use check::{Area, Standing, Verdict, check_number, check_street};
pub use civic::house_number;
pub use correction::after_rather;
pub use cutter::is_about_the_house;
use line::Line;
pub use reference::{awaits_value, merge_references, order_reference};
pub use roads::{is_road, with_stretch};
pub use spelling::is_same_street;
use town::Towns;
pub use town_choice::CITY_POPULATION;
pub use vocabulary::{begins_with_street, is_common_type};

/// The field that the text was typed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expect {
    /// Località.
    Place,
    /// Via.
    Street,
    /// Incrocio. The street that is read goes to [`Reading::crossing`].
    Crossing,
}

pub struct Context<'a> {
    pub places: &'a Places,
    /// A comune's streets, if they are at hand. It is asked only for the card's comune, those under
    /// the fix, and a town that the text names.
    pub streets: &'a dyn Fn(Istat) -> Option<Arc<StreetList>>,
    /// The place already on the card.
    pub place: Option<&'a Place>,
    /// The comuni under the caller's fix, largest share first. Empty with no fix.
    pub under_fix: &'a [Istat],
    /// The fix, or else the site's town.
    pub near: Point,
    pub expect: Expect,
}

impl Context<'_> {
    /// Whether there is neither a place on the card nor a fix.
    fn is_lost(&self) -> bool {
        self.place.is_none() && self.under_fix.is_empty()
    }

    /// Whether the comune is the card's or under the fix.
    fn is_in_play(&self, istat: Istat) -> bool {
        self.under_fix.contains(&istat) || self.place.is_some_and(|place| place.istat == istat)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reading {
    /// Only if the text names it, or the street was found outside the card's comune. With `None`,
    /// the card's place stays.
    pub place: Option<Place>,
    /// Words that stand where a town would, and name none for sure. Only in [`Readings::kept`].
    pub unknown_place: String,
    /// The register's spelling if it matched, a road in full capitals, or else as typed.
    pub street: String,
    /// The operator's own words for the street, if they were whole words, or a sure reading of a street
    /// with its type.
    pub said: String,
    /// As typed, without `n.` or `civico`.
    pub civic: String,
    pub crossing: String,
    /// Staircase, floor and bell in L8's order, then any other words.
    pub reference: String,
    /// The words that could not be placed. They are the end of `reference` too.
    pub unplaced: String,
    /// Typed coordinates.
    pub point: Option<Point>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Readings {
    /// The list under the field, best first.
    pub offered: Vec<Reading>,
    /// The first of `offered` accounts for every typed word and has no close rival, so Enter takes it.
    pub is_sure: bool,
    /// What the card says if nothing is taken from the list. It never guesses, and drops no word.
    pub kept: Reading,
    /// Such as why text meant as coordinates could not be read.
    pub remark: Option<Msg>,
}

/// How far a reading, or a part of one, can be relied on. The least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Trust {
    /// It may be offered.
    Doubtful,
    /// Enter may take it.
    Sure,
    /// Sure, with no slip and no unfinished word: the card may say it unasked.
    Whole,
}

impl Trust {
    /// That of two parts together. A liberty in each is one too many.
    fn and(self, other: Self) -> Self {
        if self == Self::Sure && other == Self::Sure { Self::Doubtful } else { self.min(other) }
    }
}

/// Reads at most 2,048 characters.
pub fn read(typed: &str, context: &Context<'_>) -> Readings {
    let end = typed.char_indices().nth(coordinates::MAX_BYTES).map_or(typed.len(), |(at, _)| at);
    let is_cut = end < typed.len();
    let typed = text::tidy(typed.get(..end).unwrap_or_default(), coordinates::MAX_BYTES);
    let unread =
        |remark| Readings { kept: kept::whole(&typed, context.expect), remark, ..Readings::default() };
    match coordinates::parse(&typed).filter(|_| !is_cut && context.expect != Expect::Crossing) {
        Some(Ok(point)) => {
            // Far from Italy, they are more likely half typed or mistyped than meant.
            let is_sure = coordinates::is_about_italy(point.lat, point.lon);
            let reading = Reading { point: Some(point), ..Reading::default() };
            let kept = if is_sure { reading.clone() } else { kept::whole(&typed, context.expect) };
            return Readings { offered: vec![reading], is_sure, kept, remark: None };
        }
        Some(Err(why)) => return unread(Some(why)),
        None => {}
    }
    let Some(line) = Line::new(&typed) else { return unread(None) };
    let towns = Towns::new(&line, context);
    if let Some(corrected) = correction::applied(&line, &|span| towns.is_name(span)) {
        return read(&corrected, context);
    }
    let mut layouts = cutter::layouts(&line, context.expect, &|span| towns.is_name(span));
    layouts
        .retain(|layout| layout.street.is_some_and(|name| !roads::is_cut_short(&line, name, context.near)));
    let (offered, trust) = rows::offer(&line, &layouts, &towns, context);
    let kept = match offered.first() {
        Some(first) if trust == Trust::Whole => first.clone(),
        _ => kept::as_typed(&line, &layouts, &towns, context),
    };
    Readings { offered, is_sure: trust >= Trust::Sure, kept, remark: None }
}
