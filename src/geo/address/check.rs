//! What the street list says of a street and a number that are on a card (L9).

use serde::{Deserialize, Serialize};

use super::civic::{MAX_DIGITS, is_house_number};
use super::{Trust, roads, street};
use crate::geo::streets::words;
use crate::geo::streets::{Liberty, Number, ONE_BUILDING_M, Street, StreetList, is_unnumbered};
use crate::geo::{Place, Point};

/// The register's point is at the door, give or take this.
const ENTRANCE_M: f64 = 10.0;
/// A street reaches beyond the numbers that have points, which may be just one.
const LEAST_STREET_M: f64 = 100.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Area {
    pub centre: Point,
    pub radius_m: f64,
}

impl Area {
    /// Centred on one of the points, so that the centre of a curved street is on the street.
    fn around(points: &[Point], least_m: f64) -> Option<Self> {
        let count = points.len() as f64;
        let mean = |degrees: fn(&Point) -> f64| points.iter().map(degrees).sum::<f64>() / count;
        let middle = Point::new(mean(|point| point.lat), mean(|point| point.lon))?;
        let distances = points.iter().map(|point| (point.distance_m(middle), *point));
        let (_, centre) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let radius_m = points.iter().map(|point| point.distance_m(centre)).fold(least_m, f64::max);
        Some(Self { centre, radius_m })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Listed,
    /// A complete list lacks it, so it is forced.
    Missing,
    /// No list is complete, and the text is only a type or the beginning of a name in a partial list.
    Half,
    /// There is nothing to check it against. A road with a kilometre is never forced.
    Unchecked,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Verdict {
    pub standing: Standing,
    pub area: Option<Area>,
}

impl From<Standing> for Verdict {
    fn from(standing: Standing) -> Self {
        Self { standing, area: None }
    }
}

/// The area is that of the street's house numbers, if they have points.
pub fn check_street(list: Option<&StreetList>, place: Option<&Place>, name: &str) -> Verdict {
    if name.trim().is_empty() || roads::is_road(name) {
        return Standing::Unchecked.into();
    }
    if let Some(street) = list.and_then(|list| listed(list, name)) {
        let points: Vec<Point> = street.numbers_in(place).into_iter().filter_map(Number::point).collect();
        return Verdict { standing: Standing::Listed, area: Area::around(&points, LEAST_STREET_M) };
    }
    match list {
        Some(list) if list.is_complete() => Standing::Missing,
        _ if is_only_a_type(name) || list.is_some_and(|list| begins_a_name(list, name)) => Standing::Half,
        _ => Standing::Unchecked,
    }
    .into()
}

/// With a hamlet as the place, only that hamlet's numbers count. A number that stands at places far
/// apart is listed, and has no area.
pub fn check_number(list: Option<&StreetList>, place: Option<&Place>, street: &str, civic: &str) -> Verdict {
    let street = list.and_then(|list| listed(list, street));
    let numbers = street.map(|street| street.numbers_in(place)).unwrap_or_default();
    // Whatever the list, words and phone numbers are no house number. A kilometre or a pair of numbers may stand for one.
    let is_words = civic.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 2);
    let is_too_long = civic.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > MAX_DIGITS);
    if is_too_long || is_words && !is_house_number(civic) {
        return Standing::Missing.into();
    }
    if numbers.is_empty() || civic.trim().is_empty() {
        return Standing::Unchecked.into();
    }
    if is_unnumbered(civic) {
        return Standing::Listed.into();
    }
    let Some(wanted) = Number::parse(civic, None) else { return Standing::Missing.into() };
    let entrances: Vec<&Number> = numbers.into_iter().filter(|number| number.reads_as(&wanted)).collect();
    let points: Vec<Point> = entrances.iter().filter_map(|number| number.point()).collect();
    Verdict {
        standing: if entrances.is_empty() { Standing::Missing } else { Standing::Listed },
        area: Area::around(&points, ENTRANCE_M).filter(|area| area.radius_m <= ONE_BUILDING_M),
    }
}

/// With no type, a name earns a tick only where the reader too would be sure of it.
fn listed<'a>(list: &'a StreetList, name: &str) -> Option<&'a Street> {
    let is_sure = |street: &&Street| {
        let choices = street::choices(list, name, false);
        choices.first().is_some_and(|first| first.trust == Trust::Whole && first.name == street.name)
    };
    list.exact_with_type(name).or_else(|| list.exact(name).filter(is_sure))
}

/// `via`, `p.za` or `via della`.
fn is_only_a_type(name: &str) -> bool {
    let mut words = words::words(&format!("{name} x"));
    words.pop();
    let Some((first, rest)) = words.split_first() else { return false };
    (first.is_type() || first.text == "v")
        && rest.iter().all(|word| word.is_link() || word.is_saint() || word.text == "privata")
}

fn begins_a_name(list: &StreetList, name: &str) -> bool {
    let fits = list.fits(name, 1);
    fits.iter().any(|(_, fit)| {
        fit.liberty == Liberty::Shortened || fit.liberty == Liberty::None && fit.lacks_surname
    })
}
