//! Asterisk gives a call's PIDF-LO only as a list of its values. This writes it as a document again.

use crate::wire::xml::Writer;

const CIVIC: [&str; 24] = [
    "country", "A1", "A2", "A3", "A4", "A5", "A6", "PRM", "PRD", "STP", "STS", "RD", "POD", "POM", "HNO",
    "HNS", "LMK", "LOC", "FLR", "NAM", "PC", "BLD", "UNIT", "ROOM",
];

/// `info` is `name="value",name="value"`, with nothing escaped.
pub fn pidf(info: &str, method: &str) -> Option<String> {
    let values: Vec<_> =
        info.strip_suffix('"')?.split("\",").filter_map(|pair| pair.split_once("=\"")).collect();
    let all = |wanted: &'static str| values.iter().filter(move |pair| pair.0 == wanted).map(|pair| pair.1);
    let system = if all("crs").any(|crs| crs == "3d") { "4979" } else { "4326" };
    let system = format!("urn:ogc:def:crs:EPSG::{system}");
    let system = [("srsName", system.as_str())];
    // Asterisk 16 calls degrees radians. With no angle to trust, a sector or an ellipse becomes the circle around it.
    let radius = ["radius", "outerRadius", "semiMajorAxis"].into_iter().flat_map(all).next();
    let place = |xml: &mut Writer| match all("shape").next() {
        None => xml.group("civicAddress", |xml| {
            CIVIC.into_iter().for_each(|name| xml.optional(name, all(name).next()))
        }),
        Some("Polygon" | "Prism") => xml.group_with("Polygon", &system, |xml| {
            let corners = all("posList").chain(all("pos")).collect::<Vec<_>>().join(" ");
            xml.group("exterior", |xml| xml.group("LinearRing", |xml| xml.leaf("posList", corners)));
        }),
        Some(_) => xml.group_with(if radius.is_some() { "Circle" } else { "Point" }, &system, |xml| {
            xml.optional("pos", all("pos").next());
            xml.optional("radius", radius);
        }),
    };
    Some(Writer::document("presence", &[("xmlns", "urn:ietf:params:xml:ns:pidf")], |xml| {
        xml.group("device", |xml| {
            xml.group("geopriv", |xml| {
                xml.group("location-info", place);
                xml.optional("method", Some(method).filter(|method| !method.is_empty()));
                xml.leaf("note", format!("Asterisk: {info}"));
            });
        });
    }))
}
