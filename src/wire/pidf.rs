//! PIDF-LO (RFC 4119, 5139 and 5491): the location that travels with a SIP call.

use chrono::DateTime;

use super::mlp::shapes::{self, MAX_CORNERS, MAX_LENGTH_M, Read, broken, child, value};
use super::mlp::{MAX_FIXES, MAX_REMARKS, MAX_TEXT_CHARS, values};
use super::xml::Element;
use crate::base::{Result, Time, msg, text};
use crate::geo::{Point, Shape};
use crate::procedure::location::{Civic, Findings, Fix, Handset};

const MAX_FIELD_CHARS: usize = 200;

pub(super) fn decode(root: &Element) -> Findings {
    let mut found = Findings { handset: Box::new(handset(root)), ..Findings::default() };
    let mut room = MAX_FIXES;
    let mut over_limit = false;
    for holder in &root.children {
        let stamp = holder.find("timestamp");
        let time = stamp.and_then(|stamp| DateTime::parse_from_rfc3339(stamp.text.trim()).ok());
        found.problems.extend(stamp.filter(|_| time.is_none()).map(broken));
        for info in holder.all().filter(|element| element.is("location-info")) {
            over_limit |= !location(info, time.map(|time| time.to_utc()), &mut room, &mut found);
        }
        let notes = holder.all().filter(|element| element.is_any(&["method", "deviceID", "note"]));
        found.extras.extend(notes.map(|note| (note.name.clone(), text::tidy(&note.text, MAX_TEXT_CHARS))));
    }
    found.extras.dedup();
    over_limit |= found.extras.len().max(found.problems.len()) > MAX_REMARKS;
    found.extras.truncate(MAX_REMARKS);
    found.problems.truncate(MAX_REMARKS);
    found.problems.extend(over_limit.then(|| msg!("mlp-over-limit")));
    found
}

/// The number in an entity such as `sip:+393330000001@example.org`.
fn handset(root: &Element) -> Handset {
    let user = root.attribute("entity").and_then(|uri| uri.split([':', '@', ';']).nth(1));
    let is_number = |user: &&str| {
        (6..=20).contains(&user.len())
            && user.trim_start_matches('+').bytes().all(|byte| byte.is_ascii_digit())
    };
    Handset { number: user.filter(is_number).map(str::to_owned), ..Handset::default() }
}

/// A shape and an address given together are one place. False if there was no room for all of it.
fn location(info: &Element, time: Option<Time>, room: &mut usize, found: &mut Findings) -> bool {
    let (mut areas, mut addresses, mut confidence) = (Vec::new(), Vec::new(), None);
    let parts = info.children.iter().flat_map(|part| match part.is("location") {
        true => part.children.as_slice(),
        false => std::slice::from_ref(part),
    });
    for part in parts {
        if part.is("civicAddress") {
            addresses.extend(civic(part));
        } else if part.is("confidence") {
            confidence = values::number(&part.text).filter(|percent| (0.0..=100.0).contains(percent));
            found
                .problems
                .extend((confidence.is_none() && part.text.trim() != "unknown").then(|| broken(part)));
        } else {
            match shape(part) {
                Ok((shape, caveat)) => {
                    areas.push((shape, caveat.is_none()));
                    found.problems.extend(caveat);
                }
                Err(problem) => found.problems.push(problem),
            }
        }
    }
    let confidence = confidence.map(|percent| percent.round() as u8).filter(|percent| *percent > 0);
    let count = areas.len().max(addresses.len());
    let (mut areas, mut addresses) = (areas.into_iter(), addresses.into_iter());
    for _ in 0..count.min(*room) {
        let (shape, whole) = areas.next().unzip();
        let confidence = confidence.filter(|_| whole == Some(true));
        found.fixes.push(match addresses.next() {
            // A town abroad must not be taken for the comune of the same name.
            Some((civic, false)) => Fix { civic: Some(civic), ..Fix::new(shape, None, time, confidence) },
            address => Fix::new(shape, address.map(|(civic, _)| civic), time, confidence),
        });
    }
    let fits = count <= *room;
    *room = room.saturating_sub(count);
    fits
}

/// The address, and whether it is in Italy. What has no field of its own goes into the detail.
fn civic(address: &Element) -> Option<(Civic, bool)> {
    let mut left: Vec<&Element> = address.children.iter().filter(|e| !e.text.trim().is_empty()).collect();
    left.first()?;
    let has = |name| address.child(name).is_some_and(|element| !element.text.trim().is_empty());
    let mut take = |names: &[&str], between: &str| {
        let one = |name: &&str| {
            let index = left.iter().position(|element| element.is(name))?;
            Some(left.remove(index).text.trim())
        };
        text::tidy(&names.iter().filter_map(one).collect::<Vec<_>>().join(between), MAX_FIELD_CHARS)
    };
    let country = take(&["country"], "");
    let in_italy = country.is_empty() || country.eq_ignore_ascii_case("IT");
    let (town, road) = (if has("A3") { "A3" } else { "A4" }, if has("RD") { "RD" } else { "A6" });
    let (street, comune, province) = match in_italy {
        true => (
            take(&["PRM", "PRD", "STP", "STS", road, "POD", "POM"], " "),
            take(&[town], ""),
            take(&["A2"], ""),
        ),
        false => {
            let place = format!("{}, {country}", take(&[town, "A2", "A1"], ", "));
            let street = take(&["PRM", "PRD", "STP", road, "STS", "POD", "POM"], " ");
            (street, place.trim_start_matches(", ").to_owned(), String::new())
        }
    };
    let (subscriber, number, postcode) = (take(&["NAM"], ""), take(&["HNO", "HNS"], "/"), take(&["PC"], ""));
    let detail = |element: &&Element| match element.name.to_ascii_uppercase().as_str() {
        "A1" => None,
        "FLR" => Some(format!("P {}", element.text.trim())),
        "UNIT" => Some(format!("INT {}", element.text.trim())),
        "A4" | "A5" | "LMK" | "LOC" | "BLD" => Some(element.text.trim().to_owned()),
        name => Some(format!("{name} {}", element.text.trim())),
    };
    let detail = text::tidy(&left.iter().filter_map(detail).collect::<Vec<_>>().join(", "), MAX_FIELD_CHARS);
    Some((Civic { subscriber, street, number, comune, province, postcode, detail }, in_italy))
}

/// A solid stands for its footprint.
fn shape(element: &Element) -> Result<Read> {
    if let Some(other) =
        element.all().filter_map(|e| e.attribute("srsName")).find(|name| !values::is_wgs84(name))
    {
        return Err(shapes::other_system(other));
    }
    match element.name.to_ascii_lowercase().as_str() {
        "point" => Ok((Shape::Point { point: centre(element)? }, None)),
        "circle" | "sphere" => {
            let centre = centre(element)?;
            Ok(shapes::or_centre(
                length(element, "radius").map(|radius_m| Shape::Circle { centre, radius_m }),
                centre,
            ))
        }
        "ellipse" | "ellipsoid" => {
            let centre = centre(element)?;
            Ok(shapes::or_centre(ellipse(element, centre), centre))
        }
        "arcband" => Ok((arc(element)?, None)),
        "polygon" | "prism" => Ok((polygon(element.find("Polygon").unwrap_or(element))?, None)),
        _ => Err(msg!("mlp-unknown-shape", name = text::tidy(&element.name, 40))),
    }
}

/// A value in metres or degrees, by the EPSG code of its unit.
fn measure(shape: &Element, name: &str, units: &[(&str, f64)], limits: (f64, f64)) -> Result<f64> {
    let code = child(shape, name)?.attribute("uom").and_then(|uom| uom.rsplit(':').next());
    let unit =
        code.map_or(Some(1.0), |code| units.iter().find(|(known, _)| *known == code).map(|unit| unit.1));
    value(shape, name, |raw| {
        Some(values::number(raw)? * unit?).filter(|size| (limits.0..=limits.1).contains(size))
    })
}

fn length(shape: &Element, name: &str) -> Result<f64> {
    measure(shape, name, &[("9001", 1.0), ("9002", 0.3048), ("9036", 1000.0)], (0.0, MAX_LENGTH_M))
}

fn angle(shape: &Element, name: &str) -> Result<f64> {
    measure(shape, name, &[("9102", 1.0), ("9101", 1.0_f64.to_degrees())], (-720.0, 720.0))
}

fn ellipse(element: &Element, centre: Point) -> Result<Shape> {
    let (along, across) = (length(element, "semiMajorAxis")?, length(element, "semiMinorAxis")?);
    Ok(shapes::ellipse_of(centre, along, across, angle(element, "orientation")?))
}

fn arc(element: &Element) -> Result<Shape> {
    let radii = (length(element, "innerRadius")?, length(element, "outerRadius")?);
    let angles = (angle(element, "startAngle")?, angle(element, "openingAngle")?);
    shapes::arc_of(
        centre(element)?,
        radii,
        angles,
        [child(element, "outerRadius")?, child(element, "openingAngle")?],
    )
}

fn polygon(element: &Element) -> Result<Shape> {
    let depth = if element.attribute("srsName").is_some_and(|name| name.ends_with("4326")) { 2 } else { 3 };
    if points(element, depth)?.len() > MAX_CORNERS {
        return Err(msg!("mlp-too-many-corners", limit = MAX_CORNERS));
    }
    let ring = |side: &Element| shapes::ring_of(points(side, depth)?, side);
    let holes =
        element.children.iter().filter(|side| side.is("interior")).map(ring).collect::<Result<_>>()?;
    Ok(Shape::Polygon { ring: ring(child(element, "exterior")?)?, holes })
}

fn centre(element: &Element) -> Result<Point> {
    let first = points(element, 2)?.first().copied();
    first.ok_or_else(|| msg!("mlp-missing-value", parent = &element.name, element = "pos"))
}

/// Every position under an element. `depth` is how many numbers each is likely to have.
fn points(element: &Element, depth: usize) -> Result<Vec<Point>> {
    let mut points = Vec::new();
    for list in element.all().filter(|e| e.is_any(&["pos", "posList", "coordinates"])) {
        let has_commas = list.is("coordinates");
        let words = list.text.split(|c: char| c.is_whitespace() || (has_commas && c == ','));
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        // Heights occur whatever the reference system says, but a ring ends where it begins.
        let fits = |size: &usize| words.len().is_multiple_of(*size);
        let closes =
            |size: &usize| fits(size) && words.chunks(*size).next() == words.chunks(*size).next_back();
        let stated = list.attribute("srsDimension").and_then(|size| size.parse().ok());
        let size =
            stated.filter(|size| (2..=3).contains(size)).or_else(|| [depth, 2, 3].into_iter().find(closes));
        let size = size.or_else(|| [2, 3].into_iter().find(fits)).ok_or_else(|| broken(list))?;
        for position in words.chunks(size) {
            let [lat, lon, ..] = position else { return Err(broken(list)) };
            let (lat, lon) = values::latitude(lat).zip(values::longitude(lon)).ok_or_else(|| broken(list))?;
            points.push(shapes::point_of(lat, lon)?);
        }
    }
    points.dedup();
    Ok(points)
}
