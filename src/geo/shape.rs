//! The area that a location message gives.
//!
//! A length that is negative or not finite counts as zero, and a vertex that is not on the Earth is
//! left out, so every method answers for every value.

use geo::Centroid;
use serde::{Deserialize, Serialize};

use super::{Point, rings};

/// Just short of the antipode, past which a longer radius would come back.
const MAX_LENGTH_M: f64 = 20_000_000.0;
/// Rounding must not put a point that is on the edge outside.
const EDGE_M: f64 = 0.001;
const STEP_DEG: f64 = 3.0;

/// Where a caller may be. Angles are clockwise from north.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "shape", rename_all = "lowercase")]
pub enum Shape {
    Point { point: Point },
    Circle { centre: Point, radius_m: f64 },
    Ellipse { centre: Point, semi_major_m: f64, semi_minor_m: f64, angle_deg: f64 },
    Arc { mast: Point, inner_m: f64, outer_m: f64, start_deg: f64, opening_deg: f64 },
    Polygon { ring: Vec<Point>, holes: Vec<Vec<Point>> },
}

impl Shape {
    /// The name that the shape has in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Point { .. } => "point",
            Self::Circle { .. } => "circle",
            Self::Ellipse { .. } => "ellipse",
            Self::Arc { .. } => "arc",
            Self::Polygon { .. } => "polygon",
        }
    }

    /// Rings that end where they begin, the outer one first. A point is a ring of one.
    pub fn outline(&self) -> Vec<Vec<Point>> {
        let mut outline = match *self {
            Self::Point { point } => vec![vec![point]],
            Self::Circle { centre, radius_m } => vec![sweep(centre, length(radius_m), 0.0, 360.0)],
            Self::Ellipse { centre, semi_major_m, semi_minor_m, angle_deg } => {
                let vertex = |turn: f64| {
                    let (sin, cos) = turn.to_radians().sin_cos();
                    let (along, across) = (length(semi_major_m) * cos, length(semi_minor_m) * sin);
                    centre.offset(bearing(angle_deg) + across.atan2(along).to_degrees(), along.hypot(across))
                };
                vec![turns(360.0).map(vertex).collect()]
            }
            Self::Arc { mast, inner_m, outer_m, start_deg, opening_deg } => {
                Band::new(mast, inner_m, outer_m, start_deg, opening_deg).outline()
            }
            Self::Polygon { ref ring, ref holes } => std::iter::once(ring).chain(holes).cloned().collect(),
        };
        for ring in &mut outline {
            ring.retain(|point| point.is_valid());
            ring.dedup();
            if ring.first() != ring.last() {
                ring.extend(ring.first().copied());
            }
        }
        outline.retain(|ring| !ring.is_empty());
        outline
    }

    /// One point to stand for the area, always inside it. A polygon with no vertex gives 0, 0.
    pub fn best_guess(&self) -> Point {
        match *self {
            Self::Point { point: centre } | Self::Circle { centre, .. } | Self::Ellipse { centre, .. } => {
                centre
            }
            Self::Arc { mast, inner_m, outer_m, start_deg, opening_deg } => {
                Band::new(mast, inner_m, outer_m, start_deg, opening_deg).middle()
            }
            Self::Polygon { .. } => {
                let outline = self.outline();
                centroid(&outline)
                    .filter(|point| rings::contains(&outline, *point))
                    .or_else(|| rings::interior_point(&outline))
                    .or_else(|| outline.iter().flatten().next().copied())
                    .unwrap_or(Point { lat: 0.0, lon: 0.0 })
            }
        }
    }

    /// The edge counts as inside.
    pub fn contains(&self, point: Point) -> bool {
        match *self {
            Self::Point { point: centre } => centre.distance_m(point) <= EDGE_M,
            Self::Circle { centre, radius_m } => centre.distance_m(point) <= length(radius_m) + EDGE_M,
            Self::Ellipse { centre, semi_major_m, semi_minor_m, angle_deg } => {
                let (sin, cos) = (centre.bearing_deg(point) - bearing(angle_deg)).to_radians().sin_cos();
                let reach =
                    (cos / (length(semi_major_m) + EDGE_M)).hypot(sin / (length(semi_minor_m) + EDGE_M));
                centre.distance_m(point) * reach <= 1.0
            }
            Self::Arc { mast, inner_m, outer_m, start_deg, opening_deg } => {
                Band::new(mast, inner_m, outer_m, start_deg, opening_deg).contains(point)
            }
            Self::Polygon { .. } => {
                let outline = self.outline();
                rings::contains(&outline, point) || rings::edge_distance_m(&outline, point) <= EDGE_M
            }
        }
    }

    /// How far a point is from the area: 0 inside, infinite if either is nowhere.
    pub fn distance_m(&self, point: Point) -> f64 {
        let metres = match *self {
            _ if self.contains(point) => 0.0,
            Self::Circle { centre, radius_m } => centre.distance_m(point) - length(radius_m),
            _ => rings::edge_distance_m(&self.outline(), point),
        };
        if metres.is_nan() { f64::INFINITY } else { metres }
    }

    /// How far from [`Self::best_guess`] the caller may be. A point does not say.
    pub fn radius_m(&self) -> Option<f64> {
        match *self {
            Self::Point { .. } => None,
            Self::Circle { radius_m, .. } => Some(length(radius_m)),
            Self::Ellipse { semi_major_m, semi_minor_m, .. } => {
                Some(length(semi_major_m).max(length(semi_minor_m)))
            }
            Self::Arc { .. } | Self::Polygon { .. } => {
                let guess = self.best_guess();
                Some(
                    self.outline().iter().flatten().map(|point| guess.distance_m(*point)).fold(0.0, f64::max),
                )
            }
        }
    }
}

/// An arc whose radii are in order and whose angles are in range.
struct Band {
    mast: Point,
    inner: f64,
    outer: f64,
    start: f64,
    opening: f64,
}

impl Band {
    fn new(mast: Point, inner_m: f64, outer_m: f64, start_deg: f64, opening_deg: f64) -> Self {
        let (a, b) = (length(inner_m), length(outer_m));
        // An opening that says nothing rules no direction out.
        let opening = if opening_deg > 0.0 { opening_deg.min(360.0) } else { 360.0 };
        Self { mast, inner: a.min(b), outer: a.max(b), start: bearing(start_deg), opening }
    }

    fn outline(&self) -> Vec<Vec<Point>> {
        let side = |metres| sweep(self.mast, metres, self.start, self.opening);
        match (self.opening < 360.0, self.inner > 0.0) {
            (true, _) => {
                vec![side(self.outer).into_iter().chain(side(self.inner).into_iter().rev()).collect()]
            }
            (false, true) => vec![side(self.outer), side(self.inner)],
            (false, false) => vec![side(self.outer)],
        }
    }

    /// Only a whole disc has the mast as its middle.
    fn middle(&self) -> Point {
        match self.opening < 360.0 || self.inner > 0.0 {
            true => self.mast.offset(self.start + self.opening / 2.0, self.inner.midpoint(self.outer)),
            false => self.mast,
        }
    }

    fn contains(&self, point: Point) -> bool {
        let metres = self.mast.distance_m(point);
        let turn = (self.mast.bearing_deg(point) - self.start).rem_euclid(360.0);
        let aside = (turn - self.opening).min(360.0 - turn).to_radians() * metres;
        (self.inner - EDGE_M..=self.outer + EDGE_M).contains(&metres) && aside <= EDGE_M
    }
}

fn length(metres: f64) -> f64 {
    if metres.is_finite() { metres.clamp(0.0, MAX_LENGTH_M) } else { 0.0 }
}

fn bearing(degrees: f64) -> f64 {
    if degrees.is_finite() { degrees.rem_euclid(360.0) } else { 0.0 }
}

/// Even steps from 0 to `opening`, both included.
fn turns(opening: f64) -> impl Iterator<Item = f64> {
    let steps = (opening / STEP_DEG).ceil().max(1.0);
    (0..=steps as u32).map(move |step| (opening * f64::from(step) / steps) % 360.0)
}

fn sweep(centre: Point, metres: f64, start: f64, opening: f64) -> Vec<Point> {
    turns(opening).map(|turn| centre.offset(start + turn, metres)).collect()
}

fn centroid(outline: &[Vec<Point>]) -> Option<Point> {
    let mut lines =
        outline.iter().map(|ring| ring.iter().map(|point| point.xy()).collect::<geo::LineString>());
    let centre = geo::Polygon::new(lines.next()?, lines.collect()).centroid()?;
    Point::new(centre.y(), centre.x())
}
