//! Motorways and numbered roads, which are known by their form and are in no street list.

use super::line::{Line, Span};
use super::vocabulary::DIRECTIONS;
use crate::geo::Point;
use crate::geo::motorway::Motorway;
use crate::geo::road::{self, Road, Stretch};

const ROME: Point = Point { lat: 41.9, lon: 12.5 };
/// Farther than this from Rome, `gra` is the beginning of a name and not its ring road.
const RING_ROAD_KNOWN_M: f64 = 100_000.0;

/// A motorway, or a numbered road with a kilometre: it has no house numbers.
pub fn is_road(street: &str) -> bool {
    Motorway::parse(street).is_some() || Road::parse(street).is_some_and(|road| road.stretch.km.is_some())
}

/// The road with the kilometre or the direction that `words` give, if they give nothing else.
pub fn with_stretch(street: &str, words: &str) -> Option<String> {
    let new = Stretch::parse(road::words(&road::spaced(words)?).peekable())?;
    if new.km.is_none() && new.direction.is_none() {
        return None;
    }
    if let Some(old) = Motorway::parse(street) {
        let (km, direction) = (new.km.or(old.km), new.direction.or(old.direction));
        return Some(Motorway { road: old.road, km, direction }.to_string());
    }
    let mut road = Road::parse(street)?;
    road.stretch =
        Stretch { km: new.km.or(road.stretch.km), direction: new.direction.or(road.stretch.direction) };
    Some(road.to_string())
}

/// The road in full, as it goes on the card. A bare `ss 36` is left to the street list.
pub(super) fn written(line: &Line<'_>, span: Span, near: Point) -> Option<String> {
    let text = line.text(span);
    let is_gra = line.is(span.start, &["gra", "g r a"]) || line.is(span.start + 1, &["gra"]);
    let has_number = line.words(span).take(4).any(|word| word.contains(|c: char| c.is_ascii_digit()));
    if !is_gra && !has_number || text.eq_ignore_ascii_case("gra") && near.distance_m(ROME) > RING_ROAD_KNOWN_M
    {
        return None;
    }
    // A direction takes every word after it, so what follows a comma or `vicino` must be kept from it.
    let direction = span.places().find(|at| line.is(*at, &["dir", "direz", "direzione", "verso"]));
    let ends_direction = |at: usize| {
        (line.follows_pause(at) || line.after(at, DIRECTIONS).is_some()) && !line.is(at, &["km", "al"])
    };
    if direction.is_some_and(|at| (at + 2..span.end).any(ends_direction)) {
        return None;
    }
    let road =
        || Road::parse(text).filter(|road| road.stretch.km.is_some() || road.stretch.direction.is_some());
    Motorway::parse(text).map(|motorway| motorway.to_string()).or_else(|| Some(road()?.to_string()))
}

/// Whether a name stops short of the kilometre that makes a road of it.
pub(super) fn is_cut_short(line: &Line<'_>, name: Span, near: Point) -> bool {
    line.word(name.end) == "km" && written(line, Span::new(name.start, name.end + 2), near).is_some()
}
