mod areas;
mod names;

use super::*;

fn at(lat: f64, lon: f64) -> Point {
    Point::new(lat, lon).unwrap()
}

fn town(name: &str) -> Point {
    comune_named(name).unwrap().point
}
