//! The contact card: a draft that the operator fills, and the frozen card that was sent.

use serde::{Deserialize, Serialize};

use super::callback::Attempt;
use super::events::Flags;
use super::routing::Route;
use super::transcript::Transcript;
use crate::base::{Time, text};
use crate::geo::{Istat, Place, Point};

/// The longest value of a one-line field, in characters.
pub const MAX_FIELD_CHARS: usize = 120;
pub const MAX_NOTES_CHARS: usize = 2000;
pub const MAX_COPIES: usize = 12;

/// A card's number. A call gets one on arrival, so that every fact about it has one key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct CardId(pub u32);

impl std::fmt::Display for CardId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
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

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Checked {
    pub text: String,
    pub check: Check,
}

impl Checked {
    pub fn unchecked(text: &str) -> Self {
        Self { text: text.to_owned(), check: Check::Unchecked }
    }

    pub fn is_forced(&self) -> bool {
        self.check == Check::Forced && !self.text.trim().is_empty()
    }

    /// The text, unless it is forced.
    pub fn sendable(&self) -> &str {
        if self.is_forced() { "" } else { self.text.trim() }
    }
}

/// The event's point, and where it came from.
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
    /// The house number, in the street register.
    Address,
    Landmark,
    /// The map's cursor, or typed coordinates.
    Operator,
}

/// Nobody speaks on the line. The site says whether such a caller is called back (H4).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Silence {
    CallBack,
    NoCallback,
}

/// What the operator chose in place of the proposal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Choice {
    pub primary: Option<String>,
    pub copies: Option<Vec<String>>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

macro_rules! draft {
    ($($(#[$doc:meta])* $field:ident / $variant:ident: $kind:ty),* $(,)?) => {
        /// Everything on a card that the operator can change.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default)]
        pub struct Draft {
            $($(#[$doc])* #[serde(skip_serializing_if = "is_default")] pub $field: $kind),*
        }

        /// One field's new value.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub enum Change { $($variant($kind)),* }

        impl Draft {
            pub fn changes_to(&self, newer: &Self) -> Vec<Change> {
                let mut changes = Vec::new();
                $(if self.$field != newer.$field {
                    changes.push(Change::$variant(newer.$field.clone()));
                })*
                changes
            }

            pub fn apply(&mut self, change: Change) {
                match change { $(Change::$variant(value) => self.$field = value),* }
            }
        }
    };
}

draft! {
    /// The caller's number, once imported.
    number / Number: String,
    /// *Località* as typed.
    locality / Locality: String,
    /// The place that `locality` names. Text with no place is forced.
    place / Place: Option<Place>,
    street / Street: Checked,
    civic / Civic: Checked,
    crossing / Crossing: Checked,
    reference / Reference: String,
    pin / Pin: Option<Pin>,
    surname / Surname: String,
    name / Name: String,
    notes / Notes: String,
    event / Event: Option<String>,
    flags / Flags: Flags,
    high_priority / HighPriority: bool,
    choice / Choice: Choice,
    silent / Silent: Option<Silence>,
    /// The caller's language, when it is not Italian (S1).
    language / Language: Option<String>,
    /// The first card about the same event (S3).
    repeats / Repeats: Option<CardId>,
    /// The site's list of centres is to be told as well (H10).
    major / Major: bool,
}

impl Draft {
    pub fn istat(&self) -> Option<Istat> {
        self.place.as_ref().map(|place| place.istat)
    }

    /// The event's own point, or else that of its place.
    pub fn point(&self) -> Option<Point> {
        self.pin.map(|pin| pin.point).or(self.place.as_ref().map(|place| place.point))
    }

    pub fn locality_is_forced(&self) -> bool {
        self.place.is_none() && !self.locality.trim().is_empty()
    }

    /// The values that stay on the archived card and must be said by voice (L9).
    pub fn forced(&self) -> Vec<&str> {
        let locality = self.locality_is_forced().then_some(self.locality.trim());
        let others = [&self.street, &self.civic, &self.crossing].into_iter().filter(|v| v.is_forced());
        locality.into_iter().chain(others.map(|value| value.text.trim())).collect()
    }

    /// L7: a place and a street, with a number, a crossing or a reference.
    pub fn is_complete(&self) -> bool {
        let details = [self.civic.sendable(), self.crossing.sendable(), self.reference.trim()];
        self.place.is_some() && !self.street.sendable().is_empty() && details.iter().any(|d| !d.is_empty())
    }

    /// Clean and within the limits, whichever program sent it.
    pub fn bounded(mut self) -> Self {
        let bound = |value: &mut String, max| *value = text::clean(value).chars().take(max).collect();
        let fields = [&mut self.number, &mut self.locality, &mut self.street.text, &mut self.civic.text];
        let more = [&mut self.crossing.text, &mut self.reference, &mut self.surname, &mut self.name];
        fields.into_iter().chain(more).for_each(|value| bound(value, MAX_FIELD_CHARS));
        self.language.iter_mut().for_each(|code| bound(code, MAX_FIELD_CHARS));
        bound(&mut self.notes, MAX_NOTES_CHARS);
        self.choice.copies.iter_mut().for_each(|copies| copies.truncate(MAX_COPIES));
        self
    }
}

/// A card that has left the desk. Nothing can change it (H3).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SentCard {
    fields: Draft,
    route: Route,
    at: Time,
    operator: String,
    /// How many location reports had come; later ones are not on the card.
    reports: usize,
    callbacks: Vec<Attempt>,
    #[serde(default, skip_serializing_if = "Transcript::is_empty")]
    transcript: Transcript,
}

impl SentCard {
    /// A card with no call behind it, as when it was handed over by voice from a paper form.
    pub fn new(fields: Draft, route: Route, at: Time, operator: String) -> Self {
        Self {
            fields,
            route,
            at,
            operator,
            reports: 0,
            callbacks: Vec::new(),
            transcript: Transcript::default(),
        }
    }

    /// The same card, with how far its call had got.
    pub fn of_call(self, reports: usize, callbacks: Vec<Attempt>, transcript: Transcript) -> Self {
        Self { reports, callbacks, transcript, ..self }
    }

    pub fn fields(&self) -> &Draft {
        &self.fields
    }

    pub fn route(&self) -> &Route {
        &self.route
    }

    pub fn at(&self) -> Time {
        self.at
    }

    pub fn operator(&self) -> &str {
        &self.operator
    }

    pub fn reports(&self) -> usize {
        self.reports
    }

    pub fn transcript(&self) -> &Transcript {
        &self.transcript
    }

    pub fn callbacks(&self) -> &[Attempt] {
        &self.callbacks
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Card {
    Draft(Box<Draft>),
    Sent(Box<SentCard>),
}

impl Card {
    pub fn fields(&self) -> &Draft {
        match self {
            Self::Draft(draft) => draft,
            Self::Sent(sent) => sent.fields(),
        }
    }

    pub fn sent(&self) -> Option<&SentCard> {
        match self {
            Self::Draft(_) => None,
            Self::Sent(sent) => Some(sent),
        }
    }
}
