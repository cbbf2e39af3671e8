//! What the card says while no reading is taken: the text as typed, cut only where the cut is certain.

use super::layout::{Layout, Note};
use super::line::{Line, Span};
use super::town::Towns;
use super::vocabulary::COMMON_TYPES;
use super::{Context, Expect, Reading, Trust, roads, street};
use crate::geo::matching::Liberty;

/// With no type, more words than this before a number are a sentence.
const MAX_BARE_WORDS: usize = 4;

/// The text in the field that it was typed in.
pub fn whole(typed: &str, expect: Expect) -> Reading {
    let typed = typed.to_owned();
    match expect {
        Expect::Place => Reading { unknown_place: typed, ..Reading::default() },
        Expect::Street => Reading { said: typed.clone(), street: typed, ..Reading::default() },
        Expect::Crossing => Reading { said: typed.clone(), crossing: typed, ..Reading::default() },
    }
}

pub fn as_typed(line: &Line<'_>, layouts: &[Layout], towns: &Towns<'_>, context: &Context<'_>) -> Reading {
    let words = |span: Option<Span>| span.map_or(0, Span::len);
    let mut certain: Vec<&Layout> =
        layouts.iter().filter(|layout| is_certain(line, layout, context)).collect();
    // The cut that finds the most: the shortest names, and then the fewest words with no place.
    certain.sort_by_key(|layout| {
        let loose_words: usize =
            layout.notes.iter().filter(|(kind, _)| *kind != Note::Detail).map(|(_, span)| span.len()).sum();
        (words(layout.street) + words(layout.crossing), loose_words)
    });
    let reading = certain.into_iter().find_map(|layout| cut(line, layout, towns, context));
    reading.unwrap_or_else(|| whole(line.as_typed(), context.expect))
}

fn is_certain(line: &Line<'_>, layout: &Layout, context: &Context<'_>) -> bool {
    let Some(name) = layout.street.filter(|_| !layout.is_odd) else { return false };
    let is_road = roads::written(line, name, context.near).is_some();
    let is_cut = name != line.all();
    let is_street = match line.is_type(name.start) || is_road {
        // In Località, `ponte` may be the beginning of a town.
        true => is_cut || name.len() > 1 && line.is(name.start, &COMMON_TYPES),
        false => {
            layout.is_address()
                && name.len() <= MAX_BARE_WORDS
                && !layout.has_unplaced()
                && !street::is_everyday_speech(line.text(name))
        }
    };
    let is_apart = |words: Span| match words.start < name.start {
        true => layout.civic.is_some(),
        false => {
            is_road
                || line.follows_pause(words.start)
                || ![layout.street, layout.crossing].iter().flatten().any(|name| name.end == words.start)
        }
    };

    is_street && layout.notes_of(Note::Unplaced).all(is_apart)
}

/// `None` if the layout's town is not certainly meant as one.
fn cut(line: &Line<'_>, layout: &Layout, towns: &Towns<'_>, context: &Context<'_>) -> Option<Reading> {
    let name = layout.street?;
    let mut reading = layout.reading(line, &[]);
    if let Some(road) = roads::written(line, name, context.near) {
        reading.street = road;
    }
    if context.expect == Expect::Crossing {
        reading.crossing = std::mem::take(&mut reading.street);
    }
    let Some(span) = layout.town else {
        // `Milano 2` is no street.
        let is_town = context.expect == Expect::Place && !line.is_type(name.start) && towns.is_name(name);
        return (!is_town).then_some(reading);
    };
    if !layout.is_town_apart && !towns.is_name(span) {
        return None;
    }
    let town = towns.read(span);
    let is_in_play = town.is_in_play(context);
    let trust = layout.trust_in_town(line, &town, context);
    if trust == Trust::Whole
        && (layout.is_town_apart || town.is_qualified || is_in_play && town.liberty == Liberty::None)
    {
        reading.place = town.places.first().cloned();
        return Some(reading);
    }
    // The card keeps its town beside a word that is in doubt only as the name on the bell.
    let may_be_bell = town.trust == Trust::Whole && layout.stands_for_bell(line, context);
    let names_a_comune = town.namesakes > 0 && town.is_comune() && !may_be_bell;
    // In Località, words after the number stand for the town that the card still lacks, if they are like one.
    let fills_empty_place = context.expect == Expect::Place
        && context.place.is_none()
        && layout.civic.is_some()
        && layout.notes.is_empty()
        && town.is_comune()
        && town.liberty <= Liberty::Slip
        && (town.is_well_known || context.is_lost());
    let is_meant = trust >= Trust::Sure || names_a_comune || town.is_qualified || fills_empty_place;
    reading.unknown_place = line.text(span).to_owned();
    (is_meant && layout.is_town_apart && !layout.town_follows_note(line)).then_some(reading)
}
