//! UTM coordinates on WGS 84, as mountain rescuers and GPS receivers give them.

use super::Point;
use crate::base::{Result, msg};

/// The zones that cover Italy.
const ZONES: std::ops::RangeInclusive<u8> = 32..=34;
/// From south of Lampedusa to north of the Alps.
const NORTHINGS_M: std::ops::Range<f64> = 3_800_000.0..5_400_000.0;
const EASTINGS_M: std::ops::Range<f64> = 100_000.0..900_000.0;
/// Words that say nothing new. The size of a number tells an easting from a northing.
const MARKS: [&str; 16] =
    ["utm", "wgs", "zona", "zone", "fuso", "e", "est", "me", "x", "n", "nord", "mn", "y", "m", "s", "t"];

/// From text in lower case. `None` if it is not meant as UTM.
pub fn parse(text: &str) -> Option<Result<Point>> {
    let text = text.replace("wgs84", " ").replace("wgs 84", " ");
    let mut words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    // A lone letter may be a band: S and T are Italy's, and N stands for the northern hemisphere.
    if !words.all(|word| MARKS.contains(&word)) {
        return None;
    }
    let numbers: Vec<f64> =
        text.split(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').flat_map(numbers).collect();
    let is_metres = |number: f64| number >= EASTINGS_M.start;
    match *numbers {
        [zone, first, second] if is_metres(first) && is_metres(second) => {
            Some(point(zone, first.min(second), first.max(second)))
        }
        [first, second]
            if EASTINGS_M.contains(&first.min(second)) && NORTHINGS_M.contains(&first.max(second)) =>
        {
            Some(Err(msg!("coordinates-utm-zone")))
        }
        _ => None,
    }
}

/// A comma is a decimal one unless a whole coordinate follows it.
fn numbers(digits: &str) -> Vec<f64> {
    let digits = digits.trim_matches([',', '.']);
    match digits.split_once(',') {
        Some((_, after)) if after.len() > 3 => {
            digits.split(',').filter_map(|part| part.parse().ok()).collect()
        }
        _ => digits.replace(',', ".").parse().into_iter().collect(),
    }
}

fn point(zone: f64, easting: f64, northing: f64) -> Result<Point> {
    let zone = ZONES
        .into_iter()
        .find(|known| f64::from(*known) == zone)
        .ok_or_else(|| msg!("coordinates-utm-zone"))?;
    let is_in_range = EASTINGS_M.contains(&easting) && NORTHINGS_M.contains(&northing);
    let degrees = ::utm::wsg84_utm_to_lat_lon(easting, northing, zone, 'T').ok().filter(|_| is_in_range);
    degrees.and_then(|(lat, lon)| Point::new(lat, lon)).ok_or_else(|| msg!("coordinates-utm-range"))
}
