//! Ranks all that a line may mean, and says whether the first is sure.

use std::cmp::Reverse;

use super::layout::{Layout, Note};
use super::line::{Line, Span};
use super::lookup::{Lookup, Row};
use super::town::Towns;
use super::vocabulary::COMMON_TYPES;
use super::{Context, Expect, Reading, Trust, roads};
use crate::base::text;
use crate::geo::Place;
use crate::geo::matching::Liberty;

/// The right street is nearly always among the first five, and a longer list costs more to send.
const MAX_STREETS: usize = 5;
const MAX_PLACES: usize = 6;
/// A row that costs less than this above the best is its rival. Another comune is the graver mistake.
const CLOSE_IN_COMUNE: u32 = 6;
const CLOSE_ELSEWHERE: u32 = 12;
/// Beside a sure row, one that costs this much more is only clutter.
const FAR_BEHIND: u32 = 30;
/// With a row as good as this, layouts that leave words out or cut a town off a name are not tried.
const GOOD: u32 = 14;
/// What a row that is only a place costs, on the scale of a street's.
const PLACE_IN_STREET_FIELD: u32 = 14;
const PLACE_FOR_A_STREET: u32 = 40;
/// In Località, a street with no type and no number comes after the places.
const BARE_STREET_IN_PLACE_FIELD: u32 = 60;

/// The list, and the trust in its first row.
pub fn offer(
    line: &Line<'_>,
    layouts: &[Layout],
    towns: &Towns<'_>,
    context: &Context<'_>,
) -> (Vec<Reading>, Trust) {
    if let Some(street) = roads::written(line, line.all(), context.near) {
        let reading = match context.expect {
            Expect::Crossing => Reading { crossing: street, ..Reading::default() },
            Expect::Place | Expect::Street => Reading { street, ..Reading::default() },
        };
        return (vec![Reading { said: line.as_typed().to_owned(), ..reading }], Trust::Whole);
    }
    let mut rows = place_rows(line, towns, context);
    let is_a_place =
        context.expect == Expect::Place && rows.first().is_some_and(|row| row.trust > Trust::Doubtful);
    if !is_a_place {
        rows.extend(address_rows(line, layouts, towns, context));
    }
    rows.sort_by_key(|row| row.cost);
    let trust = match rows.split_first() {
        Some((best, others)) if !others.iter().any(|other| is_rival(other, best)) => best.trust,
        _ => Trust::Doubtful,
    };
    if let Some(limit) = rows.first().filter(|_| trust > Trust::Doubtful).map(|best| best.cost + FAR_BEHIND) {
        rows.retain(|row| row.cost < limit);
    }
    let mut listed: Vec<Row> = Vec::new();
    for row in rows {
        let is_place = listed
            .first()
            .is_some_and(|first| first.reading.street.is_empty() && first.reading.crossing.is_empty());
        let limit = if is_place && context.expect == Expect::Place { MAX_PLACES } else { MAX_STREETS };
        if listed.len() < limit && !listed.iter().any(|known| is_same_spot(known, &row)) {
            listed.push(row);
        }
    }
    (listed.into_iter().map(|row| row.reading).collect(), trust)
}

/// The whole line as a place.
fn place_rows(line: &Line<'_>, towns: &Towns<'_>, context: &Context<'_>) -> Vec<Row> {
    let is_like_a_street = line.len() > 1 && line.is(0, &COMMON_TYPES);
    // Piazza Brembana is a comune.
    let is_worth_a_search = match context.expect {
        Expect::Place => {
            !is_like_a_street || line.word(0) == "piazza" && line.len() <= 3 || towns.is_name(line.all())
        }
        Expect::Street => towns.is_name(line.all()),
        Expect::Crossing => false,
    };
    if !is_worth_a_search {
        return Vec::new();
    }
    let town = towns.read(line.all());
    let (count, cost, trust) = match context.expect {
        Expect::Place if town.trust > Trust::Doubtful => (MAX_PLACES, 0, town.trust),
        Expect::Place if is_like_a_street || town.liberty == Liberty::Several => {
            (MAX_PLACES, PLACE_FOR_A_STREET, town.trust)
        }
        Expect::Place => (MAX_PLACES, 0, town.trust),
        _ if town.trust > Trust::Doubtful
            && !line.is_type(0)
            && town.places.first().is_some_and(|place| place.is_landmark) =>
        {
            (1, 0, Trust::Doubtful)
        }
        _ if town.trust > Trust::Doubtful => (1, PLACE_IN_STREET_FIELD, Trust::Doubtful),
        _ if town.is_comune() => (town.namesakes, PLACE_IN_STREET_FIELD, Trust::Doubtful),
        _ => return Vec::new(),
    };
    let row = |(rank, place): (usize, &Place)| Row {
        reading: Reading { place: Some(place.clone()), ..Reading::default() },
        comune: Some(place.istat),
        cost,
        trust,
        // In Via, a town is offered in case the field was mistaken. It casts no doubt on VIALE MONZA.
        is_runner_up: rank > 0 || context.expect == Expect::Street,
        is_whole: false,
    };
    town.places.iter().take(count).enumerate().map(row).collect()
}

fn address_rows(line: &Line<'_>, layouts: &[Layout], towns: &Towns<'_>, context: &Context<'_>) -> Vec<Row> {
    let mut lookup = Lookup::new(line, towns, context);
    let is_town = |words| {
        towns.is_name(words) && towns.read(words).trust == Trust::Whole && towns.read(words).is_well_known
    };
    // In `via dante 10 scala b, monza`, nobody called Monza is on the bell.
    let is_town_for_bell = |words: Span| line.follows_pause(words.start) && is_town(words);
    let is_plain =
        |layout: &&Layout| !layout.has_unplaced() && (layout.town.is_none() || layout.is_town_apart);
    let (plain, mut bold): (Vec<&Layout>, Vec<&Layout>) = layouts
        .iter()
        .filter(|layout| layout.town.is_some() || !layout.notes_of(Note::Bell).any(is_town_for_bell))
        .partition(is_plain);
    let mut rows: Vec<Row> = Vec::new();
    for layout in plain {
        let mut found = lookup.rows(layout);
        let is_one_name = layout.street == Some(line.all());
        if is_one_name && context.expect == Expect::Place && !line.is_type(0) {
            found.iter_mut().for_each(|row| row.cost += BARE_STREET_IN_PLACE_FIELD);
        }
        // The register's own spelling is that street, whatever else its words could be.
        let is_literal = |row: &Row| {
            [&row.reading.street, &row.reading.crossing]
                .iter()
                .any(|name| text::fold(name) == text::fold(line.as_typed()))
        };
        if is_one_name && found.first().is_some_and(|row| row.trust == Trust::Whole && is_literal(row)) {
            return found;
        }
        rows.extend(found);
    }
    let is_good = |row: &Row| row.cost < if row.reading.crossing.is_empty() { GOOD } else { GOOD * 2 };
    if !rows.iter().any(is_good) {
        // Words that surely name a town are not left over beside a street of another.
        bold.retain(|layout| layout.town.is_some() || !layout.notes_of(Note::Unplaced).any(is_town));
        bold.retain(|layout| !layout.is_odd);
        bold.sort_by_key(|layout| Reverse(layout.street.map(Span::len)));
        // Once a street is whole, a shorter piece of its name is no better.
        let mut whole_words = 0;
        for layout in bold {
            let words = layout.street.map_or(0, Span::len);
            let found = if words < whole_words { Vec::new() } else { lookup.rows(layout) };
            if layout.town.is_none() && found.first().is_some_and(|row| row.is_whole) {
                whole_words = words;
            }
            rows.extend(found);
        }
    }
    rows
}

fn is_same_spot(a: &Row, b: &Row) -> bool {
    let hamlet =
        |row: &Row| row.reading.place.as_ref().filter(|place| !place.is_comune).map(|place| place.point);
    let (one, other) = (&a.reading, &b.reading);
    a.comune == b.comune
        && hamlet(a) == hamlet(b)
        && one.street == other.street
        && one.civic == other.civic
        && one.crossing == other.crossing
}

fn is_rival(other: &Row, best: &Row) -> bool {
    let close = if other.comune == best.comune { CLOSE_IN_COMUNE } else { CLOSE_ELSEWHERE };
    !other.is_runner_up && other.cost < best.cost + close && !is_same_spot(other, best)
}
