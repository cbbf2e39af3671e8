//! The part of the Earth that a map shows, whatever the map's size.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::Point;
use super::point::DEGREE_M;
use super::rings::Bounds;

const NEAREST_M: f64 = 100.0;
/// Holds all Italy.
const FARTHEST_M: f64 = 1_600_000.0;
/// A precise fix keeps its surroundings.
const LEAST_FIT_M: f64 = 1_500.0;
const MARGIN: f64 = 1.3;
/// Nearer the poles, a degree of longitude is too short to draw by.
const MAX_LAT: f64 = 85.0;
const ITALY_LAT: RangeInclusive<f64> = 35.0..=48.0;
const ITALY_LON: RangeInclusive<f64> = 6.0..=19.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Viewport {
    pub centre: Point,
    /// The ground distance across the map's shorter side.
    pub span_m: f64,
}

impl Viewport {
    /// Shows all the points, with a margin. `None` if none of them is on the Earth.
    pub fn fit(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        let Bounds { south, west, north, east } =
            Bounds::of(&[points.into_iter().filter(|point| point.is_valid()).collect()])?;
        let centre = Point { lat: south.midpoint(north), lon: west.midpoint(east) };
        let degrees = (north - south).max((east - west) * centre.lat.to_radians().cos());
        Some(Self { centre, span_m: (degrees * DEGREE_M * MARGIN).max(LEAST_FIT_M) }.bounded())
    }

    /// Each step halves the span, and each negative step doubles it.
    pub fn zoomed(self, steps: i32) -> Self {
        let Self { centre, span_m } = self.bounded();
        Self { centre, span_m: span_m / f64::from(steps).exp2() }.bounded()
    }

    /// By fractions of the span. A view of Italy does not leave it.
    pub fn moved(self, east: f64, north: f64) -> Self {
        let view @ Self { centre, span_m } = self.bounded();
        let (east_m, north_m) = view.degree_m();
        let mut lat = centre.lat + within(north * span_m / north_m, -180.0..=180.0);
        let mut lon = centre.lon + within(east * span_m / east_m, -360.0..=360.0);
        if ITALY_LAT.contains(&centre.lat) && ITALY_LON.contains(&centre.lon) {
            (lat, lon) = (within(lat, ITALY_LAT), within(lon, ITALY_LON));
        }
        Self { centre: Point { lat, lon }, span_m }.bounded()
    }

    /// The nearest view that can be drawn.
    pub fn bounded(self) -> Self {
        let lat = within(self.centre.lat, -MAX_LAT..=MAX_LAT);
        let lon = within(self.centre.lon, -180.0..=180.0);
        Self { centre: Point { lat, lon }, span_m: within(self.span_m, NEAREST_M..=FARTHEST_M) }
    }

    /// The lengths of a degree eastwards and northwards, at the centre.
    pub fn degree_m(self) -> (f64, f64) {
        (DEGREE_M * self.centre.lat.to_radians().cos(), DEGREE_M)
    }
}

/// What is not a number counts as the middle of the range.
fn within(value: f64, range: RangeInclusive<f64>) -> f64 {
    let (low, high) = range.into_inner();
    if value.is_nan() { low.midpoint(high) } else { value.clamp(low, high) }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DUOMO: Point = Point { lat: 45.4642, lon: 9.19 };

    #[test]
    fn a_fit_has_a_margin_and_keeps_a_points_surroundings() {
        assert_eq!(Viewport::fit([DUOMO]), Some(Viewport { centre: DUOMO, span_m: 1_500.0 }));
        assert_eq!(Viewport::fit([Point { lat: f64::NAN, lon: 9.0 }]), None);
        for bearing in [0.0, 90.0] {
            let view = Viewport::fit([DUOMO, DUOMO.offset(bearing, 10_000.0)]).unwrap();
            assert!((view.span_m - 13_000.0).abs() < 10.0, "{view:?}");
            assert!(view.centre.distance_m(DUOMO.offset(bearing, 5_000.0)) < 10.0, "{view:?}");
        }
    }

    #[test]
    fn zoom_is_reversible_and_bounded() {
        let view = Viewport { centre: DUOMO, span_m: 2_000.0 };
        assert_eq!(view.zoomed(1).span_m, 1_000.0);
        assert_eq!(view.zoomed(-3).zoomed(3), view);
        assert_eq!([i32::MAX, i32::MIN].map(|steps| view.zoomed(steps).span_m), [NEAREST_M, FARTHEST_M]);
    }

    #[test]
    fn a_move_is_a_fraction_of_the_span_and_stays_by_italy() {
        let view = Viewport { centre: DUOMO, span_m: 2_000.0 };
        assert!(view.moved(0.25, 0.0).centre.distance_m(DUOMO.offset(90.0, 500.0)) < 1.0);
        assert!(view.moved(0.0, -0.5).centre.distance_m(DUOMO.offset(180.0, 1_000.0)) < 1.0);
        assert_eq!(view.moved(f64::INFINITY, 1e9).centre, Point { lat: 48.0, lon: 19.0 });
        assert_eq!(view.moved(f64::NAN, f64::NAN), view);
        let pole = Viewport::fit([Point { lat: 90.0, lon: 180.0 }]).unwrap();
        assert_eq!(pole.moved(1.0, 1.0).centre, Point { lat: MAX_LAT, lon: 180.0 });
    }
}
