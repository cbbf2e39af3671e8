//! Places, boundaries and shapes.

use serde::{Deserialize, Serialize};

/// WGS 84 degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub lat: f64,
    pub lon: f64,
}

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
