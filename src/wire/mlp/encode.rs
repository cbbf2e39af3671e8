//! Answers for the simulated CED, so that practice goes through the same decoder as a live call.

use crate::base::{Time, time};
use crate::geo::{Point, Shape};
use crate::procedure::location::{Civic, Fix};
use crate::wire::xml::Writer;

/// An answer with the fix's shape, and its address under the default element names.
pub fn encode(msid: &str, fix: &Fix) -> String {
    answer(msid, |xml| {
        xml.group("pd", |xml| {
            if let Some(time) = fix.time {
                write_time(xml, time);
            }
            if let Some(shape) = &fix.shape {
                xml.group("shape", |xml| write_shape(xml, shape));
            }
            xml.optional("lev_conf", fix.confidence);
            if let Some(civic) = &fix.civic {
                write_civic(xml, civic);
            }
        });
    })
}

/// An answer that has an error in place of the position.
pub fn encode_error(msid: &str, code: i64, text: &str) -> String {
    answer(msid, |xml| {
        xml.group("poserr", |xml| xml.leaf_with("result", &[("resid", &code.to_string())], text))
    })
}

fn answer(msid: &str, content: impl FnOnce(&mut Writer)) -> String {
    let version = [("ver", "3.1.0")];
    Writer::document("svc_result", &version, |xml| {
        xml.group_with("eme_lia", &version, |xml| {
            xml.group("eme_pos", |xml| {
                xml.leaf_with("msid", &[("type", "MSISDN")], msid);
                content(xml);
            });
        });
    })
}

fn write_time(xml: &mut Writer, instant: Time) {
    let local = time::local(instant);
    xml.leaf_with("time", &[("utc_off", &local.format("%z").to_string())], local.format("%Y%m%d%H%M%S"));
}

fn write_shape(xml: &mut Writer, shape: &Shape) {
    let mut figure = |name, centre: &Point, sizes: &[(&'static str, &f64)]| {
        xml.group(name, |xml| {
            write_point(xml, centre);
            sizes.iter().for_each(|(name, size)| xml.leaf(name, size));
        });
    };
    match shape {
        Shape::Point { point } => figure("Point", point, &[]),
        Shape::Circle { centre, radius_m } => figure("CircularArea", centre, &[("radius", radius_m)]),
        Shape::Ellipse { centre, semi_major_m, semi_minor_m, angle_deg } => {
            let sizes = [("angle", angle_deg), ("semiMajor", semi_major_m), ("semiMinor", semi_minor_m)];
            figure("EllipticalArea", centre, &sizes);
        }
        Shape::Arc { mast, inner_m, outer_m, start_deg, opening_deg } => {
            let sizes = [
                ("inRadius", inner_m),
                ("outRadius", outer_m),
                ("startAngle", start_deg),
                ("stopAngle", opening_deg),
            ];
            figure("CircularArcArea", mast, &sizes);
        }
        Shape::Polygon { ring, holes } => xml.group("Polygon", |xml| {
            write_ring(xml, "outerBoundaryIs", ring);
            holes.iter().for_each(|hole| write_ring(xml, "innerBoundaryIs", hole));
        }),
    }
}

fn write_ring(xml: &mut Writer, boundary: &'static str, ring: &[Point]) {
    xml.group(boundary, |xml| {
        xml.group("LinearRing", |xml| ring.iter().for_each(|point| write_point(xml, point)));
    });
}

fn write_point(xml: &mut Writer, point: &Point) {
    xml.group("coord", |xml| {
        xml.leaf("X", point.lat);
        xml.leaf("Y", point.lon);
    });
}

fn write_civic(xml: &mut Writer, civic: &Civic) {
    for (name, value) in [
        ("intestatario", &civic.subscriber),
        ("indirizzo", &civic.street),
        ("civico", &civic.number),
        ("comune", &civic.comune),
        ("provincia", &civic.province),
        ("cap", &civic.postcode),
        ("dettaglio", &civic.detail),
    ] {
        xml.optional(name, Some(value).filter(|value| !value.is_empty()));
    }
}
