//! A card as its receiver reads it.

use crate::geo::Point;

#[derive(Clone, Debug, PartialEq)]
pub struct SentXml(pub String);

impl SentXml {
    fn all(&self, parent: &str, name: &str) -> Vec<String> {
        let document = roxmltree::Document::parse(&self.0).unwrap();
        let is_it = |node: &roxmltree::Node| {
            node.tag_name().name() == name && node.parent_element().unwrap().tag_name().name() == parent
        };
        document.descendants().filter(is_it).map(|node| node.text().unwrap_or_default().to_owned()).collect()
    }

    pub fn text(&self, parent: &str, name: &str) -> String {
        self.all(parent, name).concat()
    }

    /// `City|District|street|number|crossing|reference`, without the bars at its end.
    pub fn address(&self) -> String {
        let pair =
            |parent, names: [&str; 2]| names.map(|name| self.text(parent, name)).join(" ").trim().to_owned();
        let parts = [
            self.text("Manual", "City"),
            pair("Manual", ["District", "PointOfInterest"]),
            pair("Manual", ["Toponymy", "Address"]),
            pair("Manual", ["CivicNumber", "CivicNumberAdditional"]),
            pair("CrossRoads", ["Toponymy", "Address"]),
            self.text("Manual", "AdditionalInfo"),
        ];
        parts.join("|").trim_end_matches('|').to_owned()
    }

    pub fn point(&self) -> Option<Point> {
        Point::new(
            self.text("Point", "Latitude").parse().ok()?,
            self.text("Point", "Longitude").parse().ok()?,
        )
    }

    /// Whether its point is within 100 m of this one.
    pub fn is_at(&self, lat: f64, lon: f64) -> bool {
        self.point().is_some_and(|point| point.distance_m(Point { lat, lon }) < 100.0)
    }

    pub fn notes(&self) -> String {
        self.all("Notes", "Note").join("\n")
    }

    /// All but the times, which depend on how long the typing took.
    pub fn timeless(&self) -> String {
        let mut xml = self.0.clone();
        for time in ["CreateDate", "TimestampSent"].map(|name| self.text("ContactCard", name)) {
            xml = xml.replace(&time, "");
        }
        xml
    }
}
