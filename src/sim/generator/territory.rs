//! Where a site's callers are, and what the CED says of them.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::geo::{self, Comune, Istat, Point};
use crate::procedure::site::Site;
use crate::sim::message::Position;

pub struct Territory {
    /// Each with the population of all up to it.
    comuni: Vec<(u64, &'static Comune)>,
    /// For each comune met so far, how far one can go from its town without leaving it.
    reach_m: BTreeMap<Istat, f64>,
}

impl Territory {
    /// The provinces whose centres the directory gives to the same site as those of its own town.
    pub fn of(site: &Site) -> Self {
        let home = geo::comune(site.town).map_or("", |town| town.province);
        let centres = site.directory.all();
        let owner = centres.iter().find(|centre| centre.province == home).map(|centre| &centre.site);
        let own = centres.iter().filter(|centre| Some(&centre.site) == owner);
        let mut provinces: Vec<&str> = own.map(|centre| centre.province.as_str()).chain([home]).collect();
        provinces.dedup();
        let mut total = 0;
        let comuni =
            geo::comuni().iter().filter(|comune| provinces.contains(&comune.province)).map(|comune| {
                total += u64::from(comune.population);
                (total, comune)
            });
        Self { comuni: comuni.collect(), reach_m: BTreeMap::new() }
    }

    pub fn holds(&self, istat: Istat) -> bool {
        self.comuni.iter().any(|(_, comune)| comune.istat == istat)
    }

    pub fn by_population(&self, dice: &mut Rng) -> Option<&'static Comune> {
        let person = dice.u64(..self.comuni.last()?.0.max(1));
        self.comuni
            .get(self.comuni.partition_point(|(so_far, _)| *so_far <= person))
            .map(|(_, comune)| *comune)
    }

    pub fn point_in(&mut self, comune: &Comune, dice: &mut Rng) -> Point {
        let built_up_m = f64::from(comune.population).sqrt() * 6.0;
        let reach_m = *self.reach_m.entry(comune.istat).or_insert_with(|| to_boundary_m(comune) * 0.9);
        comune.point.offset(dice.f64() * 360.0, dice.f64().sqrt() * reach_m.min(built_up_m))
    }

    pub fn met(&self) -> impl Iterator<Item = Istat> {
        self.reach_m.keys().copied()
    }
}

fn to_boundary_m(comune: &Comune) -> f64 {
    let flat = |point: &Point| {
        let (sin, cos) = comune.point.bearing_deg(*point).to_radians().sin_cos();
        let metres = comune.point.distance_m(*point);
        (metres * sin, metres * cos)
    };
    let to_edge = |((x, y), (next_x, next_y)): ((f64, f64), (f64, f64))| {
        let (dx, dy) = (next_x - x, next_y - y);
        let along = (-(x * dx + y * dy) / (dx * dx + dy * dy).max(1.0)).clamp(0.0, 1.0);
        (x + along * dx).hypot(y + along * dy)
    };
    let rings = comune.outline();
    let edges = rings.iter().flat_map(|ring| ring.iter().map(flat).zip(ring.iter().skip(1).map(flat)));
    edges.map(to_edge).reduce(f64::min).unwrap_or(0.0)
}

/// A circle, a sector or an ellipse that holds the caller somewhere off its middle.
pub fn cell_around(caller: Point, dice: &mut Rng) -> Position {
    let (bearing, size_m) = (f64::from(dice.u16(..360)), f64::from(dice.u16(3..16)) * 100.0);
    let at = |metres: f64| {
        let Point { lat, lon } = caller.offset(bearing + 180.0, metres);
        let rounded = |degrees: f64| Some((degrees * 1e5).round() / 1e5);
        Position { lat: rounded(lat), lon: rounded(lon), radius_m: Some(size_m), ..Position::default() }
    };
    match dice.u8(..4) {
        0 | 1 => Position {
            inner_m: size_m / 4.0,
            start_deg: (bearing + 360.0 - f64::from(dice.u8(20..100))) % 360.0,
            opening_deg: Some(120.0),
            ..at(size_m * 0.6)
        },
        2 => Position { minor_m: Some(size_m / 2.0), angle_deg: bearing % 180.0, ..at(size_m * 0.5) },
        _ => at(size_m * 0.7 * dice.f64()),
    }
}
