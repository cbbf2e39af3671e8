//! The built-in località by position, with no need for the index of their names.

use std::cmp::Reverse;
use std::sync::LazyLock;

use super::Point;

static LARGEST_FIRST: LazyLock<Vec<(Point, &str)>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let mut fields = line.split('\t').skip(1);
        let (name, population) = (fields.next()?, fields.next()?.parse::<u32>().ok()?);
        Some((population, Point::new(fields.next()?.parse().ok()?, fields.next()?.parse().ok()?)?, name))
    };
    let mut rows: Vec<_> =
        include_str!("../../data/geography/localita.tsv").lines().filter_map(row).collect();
    rows.sort_by_key(|(population, ..)| Reverse(*population));
    rows.into_iter().map(|(_, point, name)| (point, name)).collect()
});

/// Those in a box, the largest first.
pub fn localities_within(
    south_west: Point,
    north_east: Point,
) -> impl Iterator<Item = (Point, &'static str)> {
    let (lats, lons) = (south_west.lat..=north_east.lat, south_west.lon..=north_east.lon);
    LARGEST_FIRST.iter().copied().filter(move |(at, _)| lats.contains(&at.lat) && lons.contains(&at.lon))
}
