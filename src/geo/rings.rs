//! Areas as rings of points, flat in latitude and longitude.
//!
//! A point is inside when it is within an odd number of rings. That serves for islands, holes and
//! rings that cross themselves, as those in a location message may.

use super::Point;
use super::point::DEGREE_M;

/// A stretch of a parallel, from its western longitude to its eastern.
pub type Span = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub south: f64,
    pub west: f64,
    pub north: f64,
    pub east: f64,
}

impl Bounds {
    pub fn of(rings: &[Vec<Point>]) -> Option<Self> {
        rings.iter().flatten().map(|point| Self::around(*point, 0.0)).reduce(|a, b| Self {
            south: a.south.min(b.south),
            west: a.west.min(b.west),
            north: a.north.max(b.north),
            east: a.east.max(b.east),
        })
    }

    pub fn around(point: Point, metres: f64) -> Self {
        let lat = metres / DEGREE_M;
        let lon = lat / point.lat.to_radians().cos();
        Self { south: point.lat - lat, west: point.lon - lon, north: point.lat + lat, east: point.lon + lon }
    }

    pub fn meets(self, other: Self) -> bool {
        self.south <= other.north
            && other.south <= self.north
            && self.west <= other.east
            && other.west <= self.east
    }
}

fn edges(rings: &[Vec<Point>]) -> impl Iterator<Item = (Point, Point)> {
    rings.iter().flat_map(|ring| ring.iter().copied().zip(ring.iter().copied().cycle().skip(1)))
}

/// The longitude at which an edge crosses a parallel, the same whichever way the edge runs.
fn crossing((a, b): (Point, Point), lat: f64) -> Option<f64> {
    let (low, high) = if a.lat < b.lat { (a, b) } else { (b, a) };
    (low.lat <= lat && lat < high.lat)
        .then(|| low.lon + (lat - low.lat) / (high.lat - low.lat) * (high.lon - low.lon))
}

pub fn contains(rings: &[Vec<Point>], point: Point) -> bool {
    edges(rings).filter_map(|edge| crossing(edge, point.lat)).filter(|lon| *lon > point.lon).count() % 2 == 1
}

/// The distance to the nearest edge, from either side. Infinite when there is none.
pub fn edge_distance_m(rings: &[Vec<Point>], point: Point) -> f64 {
    let squeeze = point.lat.to_radians().cos();
    let nearest_on = |(a, b): (Point, Point)| {
        let (x, y) = ((a.lon - point.lon) * squeeze, a.lat - point.lat);
        let (dx, dy) = ((b.lon - a.lon) * squeeze, b.lat - a.lat);
        let along = (-(x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        let foot = Point { lat: a.lat + along * dy, lon: a.lon + along * (b.lon - a.lon) };
        ((x + along * dx).powi(2) + (y + along * dy).powi(2), foot)
    };
    let nearest = edges(rings).map(nearest_on).min_by(|a, b| a.0.total_cmp(&b.0));
    nearest.map(|(_, foot)| point.distance_m(foot)).filter(|metres| !metres.is_nan()).unwrap_or(f64::INFINITY)
}

/// Evenly spaced parallels, along which areas are measured.
pub struct Parallels(Vec<f64>);

impl Parallels {
    pub fn across(bounds: Bounds, count: u16) -> Self {
        let step = (bounds.north - bounds.south) / f64::from(count);
        Self((0..count).map(|row| bounds.south + (f64::from(row) + 0.5) * step).collect())
    }

    pub fn latitudes(&self) -> impl Iterator<Item = f64> {
        self.0.iter().copied()
    }

    /// The spans inside the rings, each with the number of its parallel, south to north and west to east.
    pub fn cut(&self, rings: &[Vec<Point>]) -> Vec<(usize, Span)> {
        let mut crossings = Vec::new();
        for edge @ (a, b) in edges(rings) {
            let first = self.0.partition_point(|lat| *lat < a.lat.min(b.lat));
            let rows = self.0.iter().enumerate().skip(first);
            crossings.extend(rows.map_while(|(row, lat)| Some((row, crossing(edge, *lat)?))));
        }
        crossings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        crossings.as_chunks().0.iter().map(|&[(row, west), (_, east)]| (row, (west, east))).collect()
    }
}

/// The middle of a wide span, as far from the edges as a few tries can find. `None` with no area.
pub fn interior_point(rings: &[Vec<Point>]) -> Option<Point> {
    let parallels = Parallels::across(Bounds::of(rings)?, 33);
    let mut spans = parallels.cut(rings);
    spans.sort_by(|(_, a), (_, b)| (b.1 - b.0).total_cmp(&(a.1 - a.0)));
    let middle = |(row, (west, east)): (usize, Span)| {
        let point = Point { lat: *parallels.0.get(row)?, lon: west.midpoint(east) };
        (west < east).then(|| (edge_distance_m(rings, point), point))
    };
    spans.into_iter().take(66).filter_map(middle).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| point)
}
