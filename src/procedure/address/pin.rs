//! A point that was given for the event. It counts only while the address is still the one that it was
//! given for.

use serde::{Deserialize, Serialize};

use crate::base::is_default;
use crate::geo::{Istat, Point};

/// A point, and where it came from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pin {
    pub point: Point,
    pub origin: PinOrigin,
    /// How far from the point the event may be.
    pub radius_m: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PinOrigin {
    Fix,
    /// It came with the address: from a register, or from an earlier card.
    Address,
    Landmark,
    /// The map's cursor, or typed coordinates.
    Operator,
}

/// What a point was given for. An empty part binds nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Anchor {
    #[serde(skip_serializing_if = "is_default")]
    pub istat: Option<Istat>,
    #[serde(skip_serializing_if = "is_default")]
    pub street: String,
    #[serde(skip_serializing_if = "is_default")]
    pub civic: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GivenPin {
    #[serde(flatten)]
    pub pin: Pin,
    /// A card of the first format has none: its pin is for the address as it stands.
    #[serde(default, skip_serializing_if = "is_default")]
    pub anchor: Option<Anchor>,
}
