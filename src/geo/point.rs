//! A position, and distances and bearings on the sphere.

use geo::{Bearing, Destination, Distance, Haversine};
use serde::{Deserialize, Serialize};

/// The length of a degree of latitude.
pub(super) const DEGREE_M: f64 = 111_195.08;

/// Where to look when nothing says where.
pub const MIDDLE_OF_ITALY: Point = Point { lat: 42.0, lon: 12.5 };

/// WGS 84 degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub lat: f64,
    pub lon: f64,
}

/// To about a metre.
impl std::fmt::Display for Point {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.5}, {:.5}", self.lat, self.lon)
    }
}

impl Point {
    /// `None` unless both are finite and in range.
    pub fn new(lat: f64, lon: f64) -> Option<Self> {
        (lat.abs() <= 90.0 && lon.abs() <= 180.0).then_some(Self { lat, lon })
    }

    pub fn distance_m(self, other: Self) -> f64 {
        Haversine.distance(self.xy(), other.xy())
    }

    /// The point reached by setting out on a bearing, clockwise from north.
    pub fn offset(self, bearing_deg: f64, metres: f64) -> Self {
        let reached = Haversine.destination(self.xy(), bearing_deg, metres);
        Self::new(reached.y(), reached.x()).filter(|_| metres != 0.0).unwrap_or(self)
    }

    /// The direction of `other`, from 0 to 360 clockwise from north.
    pub fn bearing_deg(self, other: Self) -> f64 {
        Haversine.bearing(self.xy(), other.xy())
    }

    pub(super) fn is_valid(self) -> bool {
        Self::new(self.lat, self.lon).is_some()
    }

    pub(super) fn xy(self) -> geo::Point {
        geo::Point::new(self.lon, self.lat)
    }
}
