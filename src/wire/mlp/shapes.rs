//! MLP's shapes. A broken value is named, and only what is sound is kept.

use super::values;
use crate::base::{Msg, Result, msg, text};
use crate::geo::{Point, Shape};
use crate::wire::xml::Element;

pub const MAX_CORNERS: usize = 500;
/// A little above the largest uncertainty that a mobile network can code (3GPP TS 23.032).
pub const MAX_LENGTH_M: f64 = 2_000_000.0;
/// A full turn, as a sender that rounds radians may write it.
const MAX_OPENING_DEG: f64 = 361.0;

pub const COLLECTIONS: [&str; 3] = ["MultiPoint", "MultiLineString", "MultiPolygon"];

/// The elements whose text a sound shape accounts for.
pub const PARTS: [&str; 12] = [
    "X",
    "Y",
    "radius",
    "inRadius",
    "outRadius",
    "startAngle",
    "stopAngle",
    "angle",
    "semiMajor",
    "semiMinor",
    "distanceUnit",
    "angularUnit",
];

/// A shape, with the reason if it is less than what was sent.
pub type Read = (Shape, Option<Msg>);

pub fn read(element: &Element) -> Result<Read> {
    if let Some(system) = element.attribute("srsName").filter(|system| !values::is_wgs84(system)) {
        return Err(other_system(system));
    }
    match element.name.to_ascii_lowercase().as_str() {
        "point" => Ok((Shape::Point { point: centre(element)? }, None)),
        "circulararea" => around_centre(element, circle),
        "ellipticalarea" => around_centre(element, ellipse),
        // The mast is not where the caller is, so nothing is left of a broken arc.
        "circulararcarea" => Ok((arc(element)?, None)),
        "polygon" => polygon(element),
        "linearring" => Ok((Shape::Polygon { ring: ring(element)?, holes: Vec::new() }, None)),
        "box" => Ok((rectangle(element)?, None)),
        "linestring" => line(element),
        _ => Err(msg!("mlp-unknown-shape", name = text::tidy(&element.name, 40))),
    }
}

pub fn other_system(name: &str) -> Msg {
    msg!("mlp-other-system", name = text::tidy(name, 60))
}

pub fn broken(element: &Element) -> Msg {
    msg!("mlp-broken-value", element = &element.name, raw = text::tidy(&element.text, 60))
}

pub fn child<'a>(parent: &'a Element, name: &str) -> Result<&'a Element> {
    parent.child(name).ok_or_else(|| msg!("mlp-missing-value", parent = &parent.name, element = name))
}

pub fn value(parent: &Element, name: &str, parse: impl Fn(&str) -> Option<f64>) -> Result<f64> {
    let element = child(parent, name)?;
    parse(&element.text).ok_or_else(|| broken(element))
}

fn unit(shape: &Element, name: &str, parse: fn(&str) -> Option<f64>) -> Result<f64> {
    shape.child(name).map_or(Ok(1.0), |_| value(shape, name, parse))
}

fn length(shape: &Element, name: &str) -> Result<f64> {
    let unit = unit(shape, "distanceUnit", values::metres_per)?;
    value(shape, name, |text| Some(values::number(text)? * unit).filter(|m| (0.0..=MAX_LENGTH_M).contains(m)))
}

fn angle(shape: &Element, name: &str) -> Result<f64> {
    let unit = unit(shape, "angularUnit", values::degrees_per)?;
    value(shape, name, |text| Some(values::number(text)? * unit).filter(|degrees| degrees.abs() <= 720.0))
}

fn point(coord: &Element) -> Result<Point> {
    let (lat, lon) = (value(coord, "X", values::latitude)?, value(coord, "Y", values::longitude)?);
    point_of(lat, lon)
}

pub fn point_of(lat: f64, lon: f64) -> Result<Point> {
    Point::new(lat, lon).filter(|_| lat != 0.0 || lon != 0.0).ok_or_else(|| msg!("mlp-zero-position"))
}

fn centre(shape: &Element) -> Result<Point> {
    point(child(shape, "coord")?)
}

fn around_centre(element: &Element, area: fn(&Element, Point) -> Result<Shape>) -> Result<Read> {
    let point = centre(element)?;
    Ok(or_centre(area(element, point), point))
}

/// With a broken size the centre is still sound, and stands as a point.
pub fn or_centre(area: Result<Shape>, point: Point) -> Read {
    match area {
        Ok(shape) => (shape, None),
        Err(cause) => (Shape::Point { point }, Some(msg!("mlp-centre-only", cause = cause))),
    }
}

fn circle(element: &Element, centre: Point) -> Result<Shape> {
    Ok(Shape::Circle { centre, radius_m: length(element, "radius")? })
}

fn ellipse(element: &Element, centre: Point) -> Result<Shape> {
    let (along, across) = (length(element, "semiMajor")?, length(element, "semiMinor")?);
    Ok(ellipse_of(centre, along, across, angle(element, "angle")?))
}

pub fn ellipse_of(centre: Point, along: f64, across: f64, angle_deg: f64) -> Shape {
    // Axes given the wrong way round draw the same figure, turned by a right angle.
    let turn = if across > along { 90.0 } else { 0.0 };
    let angle_deg = (angle_deg + turn).rem_euclid(180.0);
    Shape::Ellipse { centre, semi_major_m: along.max(across), semi_minor_m: along.min(across), angle_deg }
}

fn arc(element: &Element) -> Result<Shape> {
    let mast = centre(element)?;
    let radii = (length(element, "inRadius")?, length(element, "outRadius")?);
    // Despite its name, stopAngle is the opening.
    let angles = (angle(element, "startAngle")?, angle(element, "stopAngle")?);
    arc_of(mast, radii, angles, [child(element, "outRadius")?, child(element, "stopAngle")?])
}

/// The elements are those to blame for a wrong outer radius or opening.
pub fn arc_of(
    mast: Point,
    (inner_m, outer_m): (f64, f64),
    (start, opening): (f64, f64),
    [outer_element, opening_element]: [&Element; 2],
) -> Result<Shape> {
    if outer_m < inner_m || outer_m == 0.0 {
        return Err(broken(outer_element));
    }
    if opening <= 0.0 || opening > MAX_OPENING_DEG {
        return Err(broken(opening_element));
    }
    Ok(Shape::Arc {
        mast,
        inner_m,
        outer_m,
        start_deg: start.rem_euclid(360.0),
        opening_deg: opening.min(360.0),
    })
}

/// The points under an element, with no repeat of the one before.
fn points(element: &Element) -> Result<Vec<Point>> {
    let mut points = element.all().filter(|e| e.is("coord")).map(point).collect::<Result<Vec<_>>>()?;
    points.dedup();
    match points.len() > MAX_CORNERS {
        true => Err(msg!("mlp-too-many-corners", limit = MAX_CORNERS)),
        false => Ok(points),
    }
}

fn too_few(element: &Element) -> Msg {
    msg!("mlp-too-few-corners", element = &element.name)
}

fn ring(element: &Element) -> Result<Vec<Point>> {
    ring_of(points(element)?, element)
}

/// Closed or not as sent, and unclosed as kept.
pub fn ring_of(mut ring: Vec<Point>, element: &Element) -> Result<Vec<Point>> {
    if ring.first() == ring.last() {
        ring.pop();
    }
    if ring.len() < 3 { Err(too_few(element)) } else { Ok(ring) }
}

fn polygon(element: &Element) -> Result<Read> {
    points(element)?;
    let inner: Vec<&Element> = element.children.iter().filter(|e| e.is("innerBoundaryIs")).collect();
    if let (None, [only]) = (element.child("outerBoundaryIs"), inner.as_slice()) {
        return Ok((
            Shape::Polygon { ring: ring(only)?, holes: Vec::new() },
            Some(msg!("mlp-inner-ring-only")),
        ));
    }
    let outer = ring(child(element, "outerBoundaryIs")?)?;
    Ok((Shape::Polygon { ring: outer, holes: inner.into_iter().map(ring).collect::<Result<_>>()? }, None))
}

fn rectangle(element: &Element) -> Result<Shape> {
    match *points(element)? {
        [a, b] if a.lat != b.lat && a.lon != b.lon => {
            let ring = vec![a, Point { lat: a.lat, lon: b.lon }, b, Point { lat: b.lat, lon: a.lon }];
            Ok(Shape::Polygon { ring, holes: Vec::new() })
        }
        _ => Err(too_few(element)),
    }
}

/// A line has no area, so it becomes the circle about its middle vertex that holds all of it.
fn line(element: &Element) -> Result<Read> {
    let points = points(element)?;
    let centre = *points.get(points.len() / 2).ok_or_else(|| too_few(element))?;
    let radius_m = points.iter().map(|point| centre.distance_m(*point)).fold(0.0, f64::max).ceil();
    Ok((Shape::Circle { centre, radius_m }, Some(msg!("mlp-line-as-circle"))))
}
