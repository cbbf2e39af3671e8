//! Reads `boundaries.bin` in place. A comune's rings are decoded only when they are asked for.

use super::Point;
use super::rings::Bounds;

static FILE: &[u8] = include_bytes!("../../data/geography/boundaries.bin");
/// The format's name and version.
const MAGIC: &[u8] = b"N112GEO\x01";
/// Steps to a degree.
const GRID: f64 = 10_000.0;

/// South, west, north, east, and where the rings begin.
type Record = [[u8; 4]; 5];

fn sections() -> Option<(&'static [Record], &'static [u8])> {
    let (count, rest) = FILE.strip_prefix(MAGIC)?.split_first_chunk()?;
    let (index, body) = rest.split_at_checked(u32::from_le_bytes(*count) as usize * size_of::<Record>())?;
    Some((index.as_chunks().0.as_chunks().0, body))
}

/// The rows of `comuni.tsv` whose boxes meet `bounds`.
pub fn meeting(bounds: Bounds) -> impl Iterator<Item = usize> {
    let steps = |degrees: f64| degrees * GRID;
    let wanted = Bounds {
        south: steps(bounds.south),
        west: steps(bounds.west),
        north: steps(bounds.north),
        east: steps(bounds.east),
    };
    let index = sections().map(|(index, _)| index).unwrap_or_default();
    index.iter().enumerate().filter_map(move |(row, [south, west, north, east, _])| {
        let side = |bytes: &[u8; 4]| f64::from(u32::from_le_bytes(*bytes));
        let own = Bounds { south: side(south), west: side(west), north: side(north), east: side(east) };
        own.meets(wanted).then_some(row)
    })
}

/// The closed rings of the comune in that row of `comuni.tsv`.
pub fn rings(row: usize) -> Option<Vec<Vec<Point>>> {
    let (index, body) = sections()?;
    let [south, west, _, _, start] = index.get(row)?.map(u32::from_le_bytes);
    let mut bytes = body.get(start as usize..)?.iter();
    let (mut lat, mut lon) = (i64::from(south), i64::from(west));
    let mut rings = Vec::new();
    for _ in 0..varint(&mut bytes)? {
        let count = usize::try_from(varint(&mut bytes)?).ok()?;
        let mut ring = Vec::with_capacity(count + 1);
        for _ in 0..count {
            lat += varint(&mut bytes)?;
            lon += varint(&mut bytes)?;
            ring.push(Point { lat: lat as f64 / GRID, lon: lon as f64 / GRID });
        }
        ring.extend(ring.first().copied());
        rings.push(ring);
    }
    Some(rings)
}

/// Zigzag LEB128.
fn varint(bytes: &mut std::slice::Iter<'_, u8>) -> Option<i64> {
    let mut value = 0;
    for shift in [0, 7, 14, 21] {
        let byte = bytes.next()?;
        value |= i64::from(byte & 0x7f) << shift;
        if byte & 0x80 == 0 {
            return Some((value >> 1) ^ -(value & 1));
        }
    }
    None
}
