//! What a location message says. Once received it is locked (L3).

use serde::{Deserialize, Serialize};

use super::vehicle::Vehicle;
use crate::base::{Msg, Time, msg};
use crate::geo::{self, Point, Shape, Share};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Source {
    /// The CED Interforze's answer.
    Mlp,
    /// The phone's own position.
    Aml,
    /// A vehicle's data.
    Ecall,
    /// The location sent with a SIP call.
    Pidf,
}

impl Source {
    /// The same in both languages.
    pub fn label(self) -> &'static str {
        match self {
            Self::Mlp => "CED",
            Self::Aml => "AML",
            Self::Ecall => "eCall",
            Self::Pidf => "PIDF",
        }
    }
}

/// What a message says about the phone that sent it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Handset {
    pub number: Option<String>,
    pub imei: Option<String>,
    /// A tag such as `de-AT`.
    pub language: Option<String>,
}

impl Handset {
    fn is_unknown(&self) -> bool {
        *self == Self::default()
    }
}

/// A fixed line's subscriber and address (L4). An empty field is unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Civic {
    #[serde(skip_serializing_if = "String::is_empty")]
    pub subscriber: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub street: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub number: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub comune: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub province: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub postcode: String,
    /// Staircase, floor and the like.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub detail: String,
}

impl Civic {
    /// `VIA ROMA 12, Luino (VA)`, from the parts that are known.
    pub fn address(&self) -> String {
        let province = if self.province.is_empty() { String::new() } else { format!("({})", self.province) };
        let parts = [format!("{} {}", self.street, self.number), format!("{} {province}", self.comune)];
        parts.iter().map(|part| part.trim()).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
    }

    /// The comune that the address names, if it names exactly one.
    fn comune(&self) -> Option<&'static geo::Comune> {
        let with_province = geo::comune_named(&format!("{} ({})", self.comune, self.province));
        with_province.or_else(|_| geo::comune_named(&self.comune)).ok()
    }
}

/// One position: an area, an address, or both.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Fix {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shape: Option<Shape>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub civic: Option<Civic>,
    /// When the network measured it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<Time>,
    /// The chance, in percent, that the caller is inside the shape.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub confidence: Option<u8>,
    /// Largest share first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub comuni: Vec<Share>,
    /// The sender itself doubts it, or the message was cut short.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub untrusted: bool,
}

/// Borders are generalised, so a sliver of a comune under the fix is not worth a question.
const LEAST_SHARE: f64 = 0.01;

impl Fix {
    /// The comuni under it that are worth naming, largest share first.
    pub fn main_comuni(&self) -> Vec<(&'static geo::Comune, f64)> {
        let shares =
            self.comuni.iter().enumerate().filter(|(rank, share)| *rank == 0 || share.share >= LEAST_SHARE);
        shares.filter_map(|(_, share)| Some((geo::comune(share.istat)?, share.share))).collect()
    }

    /// Works out the comuni: those that the shape covers, or else the one that the address names.
    pub fn new(
        shape: Option<Shape>,
        civic: Option<Civic>,
        time: Option<Time>,
        confidence: Option<u8>,
    ) -> Self {
        let mut comuni = shape.as_ref().map(geo::shares).unwrap_or_default();
        if comuni.is_empty() {
            let named = civic.as_ref().and_then(Civic::comune);
            comuni.extend(named.map(|comune| Share { istat: comune.istat, share: 1.0 }));
        }
        Self { shape, civic, time, confidence, comuni, untrusted: false }
    }

    /// The best single guess, inside the area. An address alone has none.
    pub fn point(&self) -> Option<Point> {
        self.shape.as_ref().map(Shape::best_guess)
    }

    /// One line: the address, or else the shape with its size and confidence.
    pub fn describe(&self) -> Msg {
        let address = self.civic.as_ref().map(Civic::address).filter(|address| !address.is_empty());
        match (address, self.describe_shape()) {
            (Some(address), _) => msg!("fix-address", address = address),
            (None, Some(shape)) => shape,
            (None, None) => msg!("fix-no-address"),
        }
    }

    /// `Settore 300–900 m · 90%`
    pub fn describe_shape(&self) -> Option<Msg> {
        let metres = |length: f64| format!("{length:.0}");
        let shape = match self.shape.as_ref()? {
            Shape::Point { .. } => msg!("fix-point"),
            Shape::Circle { radius_m, .. } => msg!("fix-circle", radius = metres(*radius_m)),
            Shape::Ellipse { semi_major_m, semi_minor_m, .. } => {
                msg!("fix-ellipse", major = metres(*semi_major_m), minor = metres(*semi_minor_m))
            }
            Shape::Arc { inner_m, outer_m, .. } => {
                msg!("fix-arc", inner = metres(*inner_m), outer = metres(*outer_m))
            }
            Shape::Polygon { ring, .. } => msg!("fix-polygon", corners = ring.len()),
        };
        Some(match self.confidence {
            Some(percent) => msg!("fix-with-confidence", shape = shape, percent = percent),
            None => shape,
        })
    }
}

/// An error that the sender states, such as `5 ABSENT SUBSCRIBER`. Unknown codes are kept.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fault {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub code: Option<i64>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub text: String,
}

impl Fault {
    /// The sender's own words, after their meaning if the code is one that an operator often meets.
    pub fn describe(&self) -> Msg {
        let code = self.code.map(|code| code.to_string()).unwrap_or_default();
        let stated = format!("{code} {}", self.text).trim().to_owned();
        match self.code {
            Some(1) => msg!("fault-system-failure", stated = stated),
            Some(4) => msg!("fault-unknown-subscriber", stated = stated),
            Some(5) => msg!("fault-absent-subscriber", stated = stated),
            Some(6) => msg!("fault-method-failure", stated = stated),
            _ => msg!("fault-other", stated = stated),
        }
    }
}

/// All that a decoder found in one message.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Findings {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fixes: Vec<Fix>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<Fault>,
    /// Broken values that were not guessed at, each with its raw text.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub problems: Vec<Msg>,
    /// Name and text of the elements that the decoder has no use for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub extras: Vec<(String, String)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vehicle: Option<Box<Vehicle>>,
    #[serde(skip_serializing_if = "Handset::is_unknown")]
    pub handset: Box<Handset>,
}

/// A location message as it arrived, with what it says. It has no setter (L3).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LocationReport {
    source: Source,
    raw: String,
    received: Time,
    #[serde(default)]
    findings: Findings,
}

impl LocationReport {
    pub fn new(source: Source, raw: String, received: Time, findings: Findings) -> Self {
        Self { source, raw, received, findings }
    }

    pub fn source(&self) -> Source {
        self.source
    }

    /// The message unchanged, for the card; a binary one is in hex. Not safe to show without `text::clean`.
    pub fn raw(&self) -> &str {
        &self.raw
    }

    pub fn received(&self) -> Time {
        self.received
    }

    pub fn fixes(&self) -> &[Fix] {
        &self.findings.fixes
    }

    pub fn vehicle(&self) -> Option<&Vehicle> {
        self.findings.vehicle.as_deref()
    }

    pub fn handset(&self) -> &Handset {
        &self.findings.handset
    }

    pub fn faults(&self) -> &[Fault] {
        &self.findings.faults
    }

    pub fn problems(&self) -> &[Msg] {
        &self.findings.problems
    }

    pub fn extras(&self) -> &[(String, String)] {
        &self.findings.extras
    }
}

/// The elements of a CED answer that hold each part of a fixed line's address.
///
/// That message is not public, so a site can replace any list. Names match whatever their case,
/// accents and punctuation. The defaults are listed in `docs/location-formats.md`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FixedLineNames {
    pub subscriber: Vec<String>,
    pub street: Vec<String>,
    pub number: Vec<String>,
    pub comune: Vec<String>,
    pub province: Vec<String>,
    pub postcode: Vec<String>,
    pub detail: Vec<String>,
}

impl Default for FixedLineNames {
    fn default() -> Self {
        let names = |list: &str| list.split(' ').map(str::to_owned).collect();
        Self {
            subscriber: names("intestatario subscriber abbonato ragione_sociale cognome surname nome name"),
            street: names("indirizzo address via street"),
            number: names("civico numero_civico number house_number civic_number"),
            comune: names("comune city citta town municipality"),
            province: names("provincia province prov sigla_provincia"),
            postcode: names("cap postcode postal_code zip"),
            detail: names("dettaglio detail localita frazione scala piano floor interno"),
        }
    }
}
