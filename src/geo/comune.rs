//! Italy's comuni, by code, name and position.

use std::sync::LazyLock;

use super::rings::{self, Bounds};
use super::{Istat, Point, boundary};

/// How far outside every generalised outline a point may be and still count as in Italy.
const SHORE_M: f64 = 300.0;

static COMUNI: LazyLock<Vec<Comune>> = LazyLock::new(|| {
    let table = include_str!("../../data/geography/comuni.tsv").strip_prefix("nue112-comuni 1\n");
    table.unwrap_or_default().lines().enumerate().filter_map(Comune::from_row).collect()
});

#[derive(Debug, PartialEq)]
pub struct Comune {
    pub istat: Istat,
    /// In Italian.
    pub name: &'static str,
    /// Two letters.
    pub province: &'static str,
    pub region: &'static str,
    pub cadastral: &'static str,
    pub population: u32,
    /// The town itself, which is inside the boundary.
    pub point: Point,
    /// Its official names in other languages, between `|`.
    pub(super) official_names: &'static str,
    /// What else it is called, at home or abroad, between `|`.
    pub(super) aliases: &'static str,
    row: usize,
}

impl Comune {
    fn from_row((row, line): (usize, &'static str)) -> Option<Self> {
        let mut fields = line.split('\t');
        Some(Self {
            istat: Istat::parse(fields.next()?)?,
            name: fields.next()?,
            province: fields.next()?,
            region: fields.next()?,
            cadastral: fields.next()?,
            population: fields.next()?.parse().ok()?,
            point: Point::new(fields.next()?.parse().ok()?, fields.next()?.parse().ok()?)?,
            official_names: fields.next()?,
            aliases: fields.next()?,
            row,
        })
    }

    /// Rings that end where they begin: the main one, islands, exclaves and holes alike.
    pub fn outline(&self) -> Vec<Vec<Point>> {
        boundary::rings(self.row).unwrap_or_default()
    }

    /// How far a point is from the boundary: 0 inside it.
    pub fn distance_m(&self, point: Point) -> f64 {
        let outline = self.outline();
        if rings::contains(&outline, point) { 0.0 } else { rings::edge_distance_m(&outline, point) }
    }
}

/// All of them, in order of code.
pub fn comuni() -> &'static [Comune] {
    &COMUNI
}

pub fn comune(istat: Istat) -> Option<&'static Comune> {
    comuni().get(comuni().binary_search_by_key(&istat, |comune| comune.istat).ok()?)
}

/// The comune that holds a point or, just off a coast or border, the nearest.
pub fn comune_at(point: Point) -> Option<&'static Comune> {
    let holds = |comune: &&Comune| rings::contains(&comune.outline(), point);
    meeting(Bounds::around(point, 0.0)).find(holds).or_else(|| {
        let close = meeting(Bounds::around(point, SHORE_M)).map(|comune| (comune.distance_m(point), comune));
        close
            .filter(|(metres, _)| *metres <= SHORE_M)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, comune)| comune)
    })
}

/// Those whose bounding boxes meet the given one.
pub fn comuni_within(south_west: Point, north_east: Point) -> Vec<&'static Comune> {
    let (Point { lat: south, lon: west }, Point { lat: north, lon: east }) = (south_west, north_east);
    meeting(Bounds { south, west, north, east }).collect()
}

pub(super) fn meeting(bounds: Bounds) -> impl Iterator<Item = &'static Comune> {
    boundary::meeting(bounds).filter_map(|row| comuni().get(row))
}
