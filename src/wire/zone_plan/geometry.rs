//! GeoJSON geometry made into valid polygons.

use std::collections::BTreeSet;

use ::geo::{
    Area as _, BooleanOps, BoundingRect, ChamberlainDuquetteArea, Coord, InteriorPoint, LineString,
    MultiPolygon, Polygon, unary_union,
};
use serde_json::Value;

use crate::base::{Msg, Result, msg};
use crate::geo::Point;
use crate::procedure::zones::Area;

const MAX_VERTICES: usize = 100_000;
/// A ring this many times longer than it is wide has its vertices out of order.
const MAX_WINDING: f64 = 200.0;
/// A hole narrower than this is only a seam between zones that were drawn separately.
const SEAM_M: f64 = 0.5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Repair {
    Closed,
    DroppedRing,
    Untangled,
}

impl Repair {
    pub fn told(self) -> Msg {
        match self {
            Self::Closed => msg!("zones-repair-closed"),
            Self::DroppedRing => msg!("zones-repair-dropped"),
            Self::Untangled => msg!("zones-repair-untangled"),
        }
    }
}

pub fn is_area(geometry: &Value) -> bool {
    !polygons(geometry).is_empty()
}

/// Each polygon's list of rings.
fn polygons(geometry: &Value) -> Vec<&Value> {
    let kind = geometry.get("type").and_then(Value::as_str).unwrap_or_default().to_ascii_lowercase();
    match (kind.as_str(), geometry.get("coordinates")) {
        ("polygon", Some(rings)) => vec![rings],
        ("multipolygon", Some(all)) => items(all).iter().collect(),
        _ => geometry.get("geometries").into_iter().flat_map(items).flat_map(polygons).collect(),
    }
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// The area and a point inside it, or None for a geometry with no polygon.
pub fn read(geometry: &Value, repairs: &mut BTreeSet<Repair>) -> Result<Option<(MultiPolygon, Point)>> {
    let written = polygons(geometry);
    if written.is_empty() {
        return Ok(None);
    }
    if written.iter().flat_map(|rings| items(rings)).map(|ring| items(ring).len()).sum::<usize>()
        > MAX_VERTICES
    {
        return Err(msg!("zones-too-many-vertices", limit = MAX_VERTICES));
    }
    let (mut parts, mut area_as_written) = (Vec::new(), 0.0);
    for rings in written {
        let rings = items(rings).iter().map(|written| ring(written, repairs)).collect::<Result<Vec<_>>>()?;
        let Some((outer, holes)) = rings.split_first() else { continue };
        area_as_written += outer.unsigned_area() - holes.iter().map(Polygon::unsigned_area).sum::<f64>();
        let holes: Vec<_> = holes.iter().map(|hole| hole.union(&MultiPolygon::empty())).collect();
        parts.push(outer.difference(&unary_union(&holes)));
    }
    let shape = unary_union(&parts);
    let inside = inside(&shape).filter(|_| square_metres(&shape) >= 1.0).ok_or_else(|| msg!("zones-flat"))?;
    if (shape.unsigned_area() - area_as_written).abs() > shape.unsigned_area() * 1e-6 {
        repairs.insert(Repair::Untangled);
    }
    Ok(Some((shape, inside)))
}

fn ring(written: &Value, repairs: &mut BTreeSet<Repair>) -> Result<Polygon> {
    let positions = written.as_array().ok_or_else(|| msg!("zones-bad-position"))?;
    let line: LineString = positions.iter().map(position).collect::<Result<_>>()?;
    let length: f64 = line.lines().map(|edge| edge.dx().hypot(edge.dy())).sum();
    if line.bounding_rect().is_some_and(|frame| length > MAX_WINDING * frame.width().hypot(frame.height())) {
        return Err(msg!("zones-tangled"));
    }
    if line.0.len() < 3 + usize::from(line.is_closed()) {
        repairs.insert(Repair::DroppedRing);
        return Ok(Polygon::empty());
    }
    repairs.extend((!line.is_closed()).then_some(Repair::Closed));
    Ok(Polygon::new(line, Vec::new()))
}

fn position(written: &Value) -> Result<Coord> {
    let number =
        |value: &Value| value.as_f64().or_else(|| value.as_str()?.trim().replace(',', ".").parse().ok());
    let [x, y, ..] = items(written) else { return Err(msg!("zones-bad-position")) };
    let (x, y) = number(x).zip(number(y)).ok_or_else(|| msg!("zones-bad-position"))?;
    let in_italy = |lon: f64, lat: f64| (6.0..19.0).contains(&lon) && (35.0..48.0).contains(&lat);
    if in_italy(x, y) {
        return Ok(Coord { x, y });
    }
    let value = format!("[{x:?}, {y:?}]");
    Err(if in_italy(y, x) {
        msg!("zones-swapped", value = value)
    } else if x.abs().max(y.abs()) > 360.0 {
        msg!("zones-projected", value = value)
    } else {
        msg!("zones-abroad", value = value)
    })
}

/// All the shapes as one, without the seams between them.
pub fn rim<'a>(shapes: impl Iterator<Item = &'a MultiPolygon>) -> MultiPolygon {
    let is_hole = |ring: &LineString| width_m(&Polygon::new(ring.clone(), Vec::new())) > SEAM_M;
    let mended = unary_union(shapes).into_iter().map(Polygon::into_inner);
    mended.map(|(outer, holes)| Polygon::new(outer, holes.into_iter().filter(is_hole).collect())).collect()
}

pub fn area(shape: &MultiPolygon) -> Area {
    let rings = shape.iter().flat_map(rings_of);
    Area::new(&rings.map(|ring| ring.coords().copied().map(point).collect()).collect::<Vec<_>>())
}

fn rings_of(polygon: &Polygon) -> impl Iterator<Item = &LineString> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors())
}

fn point(Coord { x, y }: Coord) -> Point {
    Point { lat: y, lon: x }
}

/// A point in the largest polygon.
pub fn inside(shape: &MultiPolygon) -> Option<Point> {
    let largest = shape.iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))?;
    largest.interior_point().map(|inside| point(inside.0))
}

pub fn square_metres(shape: &MultiPolygon) -> f64 {
    shape.chamberlain_duquette_unsigned_area()
}

/// The mean width, if the polygon is a strip.
pub fn width_m(polygon: &Polygon) -> f64 {
    let edges = rings_of(polygon).flat_map(LineString::lines);
    let around: f64 = edges.map(|edge| point(edge.start).distance_m(point(edge.end))).sum();
    2.0 * polygon.chamberlain_duquette_unsigned_area() / around
}
