//! An area cut into short runs of edges, so that a question about a point reads only those near it.

use serde::{Deserialize, Serialize};

use crate::geo::{Bounds, Point};

/// Steps to a degree: about a centimetre.
const GRID: f64 = 1e7;
const RUN_EDGES: usize = 32;

/// Latitude and longitude, in steps.
type Vertex = [i32; 2];

/// A point is inside when it is within an odd number of rings.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Vec<Vec<Vertex>>", into = "Vec<Vec<Vertex>>")]
pub struct Area {
    /// Each begins at the vertex where the one before it in its ring ends.
    runs: Vec<(Bounds, Vec<Point>)>,
}

impl Area {
    /// From rings that end where they begin.
    pub fn new(rings: &[Vec<Point>]) -> Self {
        rings.iter().map(|ring| steps(ring)).collect::<Vec<_>>().into()
    }

    pub(super) fn contains(&self, point: Point) -> bool {
        let eastward = Bounds { south: point.lat, north: point.lat, west: point.lon, east: f64::INFINITY };
        let crossings = self.edges_near(eastward).filter(|(a, b)| {
            let (low, high) = if a.lat < b.lat { (a, b) } else { (b, a) };
            (low.lat..high.lat).contains(&point.lat)
                && low.lon + (point.lat - low.lat) / (high.lat - low.lat) * (high.lon - low.lon) > point.lon
        });
        crossings.count() % 2 == 1
    }

    pub(super) fn has_edge_within(&self, point: Point, metres: f64) -> bool {
        let reach = Bounds::around(point, metres);
        // On this scale the circle has radius 1.
        let (per_lon, per_lat) = (1.0 / (reach.east - point.lon), 1.0 / (reach.north - point.lat));
        let scaled = |vertex: Point| ((vertex.lon - point.lon) * per_lon, (vertex.lat - point.lat) * per_lat);
        self.edges_near(reach).any(|(a, b)| {
            let ((x, y), (end_x, end_y)) = (scaled(a), scaled(b));
            let (dx, dy) = (end_x - x, end_y - y);
            let along = (-(x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            (x + along * dx).powi(2) + (y + along * dy).powi(2) <= 1.0
        })
    }

    fn edges_near(&self, wanted: Bounds) -> impl Iterator<Item = (Point, Point)> {
        let near = self.runs.iter().filter(move |(bounds, _)| bounds.meets(wanted));
        near.flat_map(|(_, run)| run.iter().copied().zip(run.iter().copied().skip(1)))
    }
}

fn steps(line: &[Point]) -> Vec<Vertex> {
    line.iter().map(|point| [point.lat, point.lon].map(|degrees| (degrees * GRID).round() as i32)).collect()
}

impl From<Vec<Vec<Vertex>>> for Area {
    fn from(lines: Vec<Vec<Vertex>>) -> Self {
        let point = |[lat, lon]: &Vertex| Point { lat: f64::from(*lat) / GRID, lon: f64::from(*lon) / GRID };
        let runs = lines.iter().flat_map(|line| {
            (0..line.len().saturating_sub(1)).step_by(RUN_EDGES).filter_map(|start| {
                let run: Vec<_> = line.iter().skip(start).take(RUN_EDGES + 1).map(point).collect();
                Some((Bounds::of(std::slice::from_ref(&run))?, run))
            })
        });
        Self { runs: runs.collect() }
    }
}

impl From<Area> for Vec<Vec<Vertex>> {
    fn from(area: Area) -> Self {
        area.runs.iter().map(|(_, run)| steps(run)).collect()
    }
}

impl PartialEq for Area {
    fn eq(&self, other: &Self) -> bool {
        self.runs.iter().map(|(_, run)| run).eq(other.runs.iter().map(|(_, run)| run))
    }
}
