//! An eCall's Minimum Set of Data (EN 15722), versions 1 to 3.

mod bits;

use bits::{Reader, Writer};

use crate::base::{Result, Time, msg, time};
use crate::geo::{Point, Shape};
use crate::procedure::location::{Findings, Fix};
use crate::procedure::vehicle::{Fuel, Kind, Vehicle};

const MAX_BYTES: usize = 140;
const VIN_ALPHABET: &str = "0123456789ABCDEFGHJKLMNPRSTUVWXYZ";
const VIN_CHARS: usize = 17;
const MAS_PER_DEGREE: f64 = 3_600_000.0;
const MAS_PER_STEP: i64 = 100;
const NO_POSITION: i64 = i32::MAX as i64;
const UNKNOWN: u8 = 255;
const FUELS: [Fuel; 7] =
    [Fuel::Gasoline, Fuel::Diesel, Fuel::Cng, Fuel::Lpg, Fuel::Electric, Fuel::Hydrogen, Fuel::Other];
/// In the standard's order. Versions 1 and 2 have the first thirteen.
const CATEGORIES: [(&str, Kind); 23] = [
    ("M1", Kind::Car),
    ("M2", Kind::Bus),
    ("M3", Kind::Bus),
    ("N1", Kind::Van),
    ("N2", Kind::Lorry),
    ("N3", Kind::Lorry),
    ("L1e", Kind::Motorcycle),
    ("L2e", Kind::Motorcycle),
    ("L3e", Kind::Motorcycle),
    ("L4e", Kind::Motorcycle),
    ("L5e", Kind::Motorcycle),
    ("L6e", Kind::Quadricycle),
    ("L7e", Kind::Quadricycle),
    ("O", Kind::Trailer),
    ("R", Kind::Agricultural),
    ("S", Kind::Agricultural),
    ("T", Kind::Agricultural),
    ("G", Kind::Offroad),
    ("SA", Kind::Camper),
    ("SB", Kind::Armoured),
    ("SC", Kind::Ambulance),
    ("SD", Kind::Hearse),
    ("-", Kind::Other),
];

pub(super) fn decode(bytes: &[u8]) -> Result<Findings> {
    if bytes.len() > MAX_BYTES {
        return Err(msg!("msd-too-long", limit = MAX_BYTES));
    }
    let mut bits = Reader::new(bytes);
    match bits.byte()? {
        1 => message(&mut bits, 1),
        version @ (2 | 3) => message(&mut Reader::new(&bits.octets()?), version),
        version => Err(msg!("msd-version", version = version)),
    }
}

fn message(bits: &mut Reader<'_>, version: u8) -> Result<Findings> {
    let mut found = Findings::default();
    // The message's own extensions come last, so they need no skipping.
    let (_, has_additional, is_extended) = (bits.flag()?, bits.flag()?, bits.flag()?);
    let has_deltas = if version < 3 { bits.flags(2)? } else { vec![true; 2] };
    let has_occupants = bits.flag()?;
    found.extras.push(("messageIdentifier".into(), bits.byte()?.to_string()));
    let mut vehicle = identity(bits, version, &mut found)?;
    let seconds = bits.number(32)?;
    let mut at = (bits.signed(32)?, bits.signed(32)?);
    let position = point(at);
    if position.is_none() && at.0 != NO_POSITION && at.1 != NO_POSITION && at != (0, 0) {
        found.problems.push(msg!("mlp-broken-value", element = "vehicleLocation", raw = format!("{at:?}")));
    }
    match bits.byte()? {
        UNKNOWN => {}
        steps @ 0..180 => vehicle.heading_deg = Some(u16::from(steps) * 2),
        raw => found.problems.push(msg!("mlp-broken-value", element = "vehicleDirection", raw = raw)),
    }
    vehicle.track.extend(position);
    for _ in has_deltas.into_iter().filter(|present| *present) {
        at = (at.0 + bits.signed(10)? * MAS_PER_STEP, at.1 + bits.signed(10)? * MAS_PER_STEP);
        vehicle.track.extend(position.and(point(at)));
    }
    vehicle.track.dedup();
    vehicle.track.reverse();
    vehicle.occupants = has_occupants.then(|| bits.byte()).transpose()?.filter(|count| *count != UNKNOWN);
    if has_additional {
        match additional_data(bits, is_extended) {
            Ok(data) => found.extras.push(("additionalData".into(), data)),
            Err(cause) => found.problems.push(msg!("msd-additional", cause = cause)),
        }
    }
    let time = (seconds > 0).then(|| time::from_millis(i64::from(seconds) * 1000));
    let fix = position.map(|point| Fix::new(Some(Shape::Point { point }), None, time, None));
    found.fixes.extend(fix.map(|fix| Fix { untrusted: !vehicle.trusted, ..fix }));
    Ok(Findings { vehicle: Some(Box::new(vehicle)), ..found })
}

/// The control flags, the category, the VIN and the fuels.
fn identity(bits: &mut Reader<'_>, version: u8, found: &mut Findings) -> Result<Vehicle> {
    let (automatic, test, trusted) = (bits.flag()?, bits.flag()?, bits.flag()?);
    let (width, known) = if version < 3 { (4, 13) } else { (5, CATEGORIES.len()) };
    let index = if bits.flag()? { bits.small().map(|_| known)? } else { bits.number(width)? as usize };
    let category = CATEGORIES.get(index).filter(|_| index < known);
    found.extras.extend(category.map(|(code, _)| ("vehicleType".to_owned(), (*code).to_owned())));
    let letter = |_| Ok(VIN_ALPHABET.chars().nth(bits.number(6)? as usize).unwrap_or('?'));
    let vin = (0..VIN_CHARS).map(letter).collect::<Result<String>>()?;
    found.problems.extend(vin.contains('?').then(|| msg!("mlp-broken-value", element = "VIN", raw = &vin)));
    let is_extended = bits.flag()?;
    let mut fuels = Vec::new();
    for (present, fuel) in bits.flags(if version == 1 { 6 } else { 7 })?.into_iter().zip(FUELS) {
        // A flag that is present may still be false.
        if present && bits.flag()? {
            fuels.push(fuel);
        }
    }
    if is_extended {
        bits.skip_extensions()?;
    }
    let kind = category.map_or(Kind::Other, |(_, kind)| *kind);
    Ok(Vehicle { vin, kind, fuels, automatic, test, trusted, ..Vehicle::default() })
}

/// Its object identifier and its bytes, both in hex.
fn additional_data(bits: &mut Reader<'_>, after_extensions: bool) -> Result<String> {
    if after_extensions {
        bits.skip_extensions()?;
    }
    Ok(format!("{}: {}", hex::encode_upper(bits.octets()?), hex::encode_upper(bits.octets()?)))
}

fn point((lat, lon): (i64, i64)) -> Option<Point> {
    Point::new(lat as f64 / MAS_PER_DEGREE, lon as f64 / MAS_PER_DEGREE).filter(|_| (lat, lon) != (0, 0))
}

fn milliarcseconds(point: Point) -> (i64, i64) {
    let mas = |degrees: f64| i64::from((degrees * MAS_PER_DEGREE).round() as i32);
    (mas(point.lat), mas(point.lon))
}

/// Version 3. A character that no VIN can hold, or a missing one, is sent as `0`.
pub fn encode(vehicle: &Vehicle, position: Option<Point>, time: Time) -> Vec<u8> {
    let mut bits = Writer::default();
    bits.flags([false, false, false, vehicle.occupants.is_some()]);
    bits.number(8, 1);
    bits.flags([vehicle.automatic, vehicle.test, vehicle.trusted, false]);
    bits.number(5, CATEGORIES.iter().position(|(_, kind)| *kind == vehicle.kind).unwrap_or_default() as u32);
    for letter in vehicle.vin.chars().chain(std::iter::repeat('0')).take(VIN_CHARS) {
        bits.number(6, VIN_ALPHABET.find(letter.to_ascii_uppercase()).unwrap_or_default() as u32);
    }
    let present = FUELS.map(|fuel| vehicle.fuels.contains(&fuel));
    bits.flags([false].into_iter().chain(present).chain(present.into_iter().filter(|flag| *flag)));
    bits.number(32, u32::try_from(time.timestamp()).unwrap_or_default());
    let mut at = position.map_or((NO_POSITION, NO_POSITION), milliarcseconds);
    bits.signed(32, at.0);
    bits.signed(32, at.1);
    bits.number(8, vehicle.heading_deg.map_or(UNKNOWN.into(), |degrees| u32::from(degrees % 360 / 2)));
    let mut earlier = vehicle.track.iter().rev().skip(1).filter(|_| position.is_some()).copied();
    for _ in 0..2 {
        let before = earlier.next().map_or(at, milliarcseconds);
        bits.signed(10, (before.0 - at.0) / MAS_PER_STEP);
        bits.signed(10, (before.1 - at.1) / MAS_PER_STEP);
        at = before;
    }
    if let Some(count) = vehicle.occupants {
        bits.number(8, count.into());
    }
    let body = bits.into_bytes();
    [vec![3, body.len() as u8], body].concat()
}
