//! One part of an address: its words, where they came from, and what the street list says of them.

use serde::{Deserialize, Serialize};

use crate::base::is_default;
use crate::geo::Place;
use crate::geo::address::{Area, Standing, Verdict};

/// Where a part came from. In a card of the first format every part counts as typed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PartSource {
    #[default]
    Typed,
    /// From a list, or from the map.
    Picked,
    Fix,
    /// The register of alarm diallers.
    Register,
    /// An earlier card about the same event.
    Link,
}

impl PartSource {
    /// The operator gave it, so it outranks what a machine offers.
    pub fn is_operator(self) -> bool {
        matches!(self, Self::Typed | Self::Picked)
    }
}

/// What the gazetteer says of a value (L9).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Check {
    /// There is no list to check it against. It is sent.
    #[default]
    Unchecked,
    Known,
    /// The list does not have it. It is archived, and not sent as an address.
    Forced,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlacePart {
    #[serde(flatten)]
    pub place: Place,
    #[serde(default, skip_serializing_if = "is_default")]
    pub source: PartSource,
}

/// A street, a house number or a crossing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Part {
    pub text: String,
    pub check: Check,
    #[serde(default, skip_serializing_if = "is_default")]
    pub source: PartSource,
    /// The words as they were given, when `text` is the register's spelling. In another comune these
    /// are read again.
    #[serde(default, skip_serializing_if = "is_default")]
    pub said: String,
    /// Unchecked, and it looks like only the beginning of a name.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_half: bool,
    /// Where the register puts it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub area: Option<Area>,
    /// For a street that brought words into Rif.: what Rif. goes back to without it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) reference_before: Option<String>,
    /// For the crossing of a sent card: it was given as the street, and L8's order has put it second.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) was_street: bool,
}

impl Part {
    pub fn new(text: &str, source: PartSource) -> Self {
        let source = if text.is_empty() { PartSource::default() } else { source };
        Self { text: text.to_owned(), source, ..Self::default() }
    }

    pub fn typed(text: &str) -> Self {
        Self::new(text, PartSource::Typed)
    }

    /// The part with the words that it was read from.
    pub fn said_as(self, said: &str) -> Self {
        Self { said: if said == self.text { String::new() } else { said.to_owned() }, ..self }
    }

    /// The words to read in another comune.
    pub fn words(&self) -> &str {
        if self.said.is_empty() { &self.text } else { &self.said }
    }

    pub fn is_empty(&self) -> bool {
        self.text.trim().is_empty()
    }

    pub fn is_forced(&self) -> bool {
        self.check == Check::Forced && !self.is_empty()
    }

    /// The text, unless it is forced.
    pub fn sendable(&self) -> &str {
        if self.is_forced() { "" } else { self.text.trim() }
    }

    pub(super) fn take_verdict(&mut self, Verdict { standing, area }: Verdict) {
        self.check = match standing {
            Standing::Listed => Check::Known,
            Standing::Missing => Check::Forced,
            Standing::Half | Standing::Unchecked => Check::Unchecked,
        };
        (self.is_half, self.area) = (standing == Standing::Half, area);
    }
}
