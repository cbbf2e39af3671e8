//! The contact card: a draft that the operator fills, and the frozen card that was sent.

use serde::{Deserialize, Serialize};

use super::address::{Address, AddressChange, Outgoing, Whereabouts};
use super::callback::Attempt;
pub use super::card_id::CardId;
use super::events::Flags;
use super::events::origin::{Implied, MAX_MISSED, MissedPhrase};
use super::fixes::Sighting;
use super::number::CallerId;
use super::routing::Route;
use super::transcript::Transcript;
use crate::base::{Time, is_default, text};
use crate::geo::Istat;

/// The longest value of a one-line field, in characters.
pub const MAX_FIELD_CHARS: usize = 120;
pub const MAX_NOTES_CHARS: usize = 2000;
pub const MAX_COPIES: usize = 12;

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

/// Makes the draft, its changes and its plain text fields from one list.
macro_rules! draft {
    (
        texts { $($(#[$text_doc:meta])* $text:ident / $text_variant:ident: $limit:expr,)* }
        values { $($(#[$doc:meta])* $field:ident / $variant:ident: $kind:ty,)* }
    ) => {
        /// Everything on a card that the operator can change.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default)]
        pub struct Draft {
            #[serde(flatten)]
            pub address: Address,
            $($(#[$text_doc])* #[serde(skip_serializing_if = "is_default")] pub $text: String,)*
            $($(#[$doc])* #[serde(skip_serializing_if = "is_default")] pub $field: $kind,)*
        }

        /// One field's new value.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub enum Change {
            $($text_variant(String),)*
            $($variant($kind),)*
            #[serde(untagged)]
            Address(AddressChange),
        }

        /// A field that holds plain text, on which nothing hangs.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum TextField { $($text_variant,)* }

        impl TextField {
            /// In the order of Tab.
            pub const ALL: &[Self] = &[$(Self::$text_variant,)*];

            /// As JSON spells it. Its label is the message `field-<name>`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$text_variant => stringify!($text),)* }
            }

            pub fn max_chars(self) -> usize {
                match self { $(Self::$text_variant => $limit,)* }
            }
        }

        impl Draft {
            pub fn text(&self, field: TextField) -> &str {
                match field { $(TextField::$text_variant => &self.$text,)* }
            }

            pub fn text_mut(&mut self, field: TextField) -> &mut String {
                match field { $(TextField::$text_variant => &mut self.$text,)* }
            }

            pub fn changes_to(&self, newer: &Self) -> Vec<Change> {
                let address = self.address.changes_to(&newer.address);
                let mut changes: Vec<Change> = address.into_iter().map(Change::Address).collect();
                $(changes.extend((self.$text != newer.$text).then(|| Change::$text_variant(newer.$text.clone())));)*
                $(changes.extend((self.$field != newer.$field).then(|| Change::$variant(newer.$field.clone())));)*
                changes
            }

            pub fn apply(&mut self, change: Change) {
                match change {
                    Change::Address(change) => self.address.apply(change),
                    $(Change::$text_variant(value) => self.$text = value,)*
                    $(Change::$variant(value) => self.$field = value,)*
                }
            }
        }
    };
}

draft! {
    texts {
        /// The caller's number, once imported.
        number / Number: MAX_FIELD_CHARS,
        surname / Surname: MAX_FIELD_CHARS,
        name / Name: MAX_FIELD_CHARS,
        notes / Notes: MAX_NOTES_CHARS,
    }
    values {
        event / Event: Option<String>,
        flags / Flags: Flags,
        implied / Implied: Implied,
        /// For the lead's report, so that the centre can add to its vocabulary.
        missed / Missed: Vec<MissedPhrase>,
        high_priority / HighPriority: bool,
        choice / Choice: Choice,
        silent / Silent: Option<Silence>,
        /// The caller's language, when it is not Italian (S1).
        language / Language: Option<String>,
        /// The first card about the same event (S3).
        repeats / Repeats: Option<CardId>,
        /// That card had gone to no centre when this one was linked to it.
        repeats_unsent / RepeatsUnsent: bool,
        /// The site's list of centres is to be told as well (H10).
        major / Major: bool,
    }
}

impl Draft {
    pub fn istat(&self) -> Option<Istat> {
        self.address.istat()
    }

    /// Clean and within the limits, whichever program sent it.
    pub fn bounded(mut self) -> Self {
        let bound = |value: &mut String, max| *value = text::clean(value).chars().take(max).collect();
        self.address.each_text(|value| bound(value, MAX_FIELD_CHARS));
        TextField::ALL.iter().for_each(|field| bound(self.text_mut(*field), field.max_chars()));
        self.language.iter_mut().for_each(|code| bound(code, MAX_FIELD_CHARS));
        self.missed.truncate(MAX_MISSED);
        let phrases =
            self.missed.iter_mut().map(|missed| &mut missed.phrase).chain([&mut self.implied.phrase]);
        phrases.chain(&mut self.implied.body).for_each(|phrase| bound(phrase, MAX_FIELD_CHARS));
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
    /// The point as it was derived on sending. A card of the first format has only its pin.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    whereabouts: Option<Whereabouts>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    other_number: Option<CallerId>,
}

impl SentCard {
    /// A card with no call behind it, as when it was handed over by voice from a paper form.
    pub fn new(mut fields: Draft, sightings: &[Sighting], route: Route, at: Time, operator: String) -> Self {
        let whereabouts = Some(fields.address.whereabouts(sightings));
        fields.address = fields.address.in_order();
        let (callbacks, transcript) = Default::default();
        Self {
            fields,
            route,
            at,
            operator,
            reports: 0,
            callbacks,
            transcript,
            whereabouts,
            other_number: None,
        }
    }

    /// The same card, with how far its call had got.
    pub fn of_call(
        self,
        reports: usize,
        callbacks: Vec<Attempt>,
        transcript: Transcript,
        other_number: Option<CallerId>,
    ) -> Self {
        Self { reports, callbacks, transcript, other_number, ..self }
    }

    /// Another number that the caller can be reached on.
    pub fn other_number(&self) -> Option<&CallerId> {
        self.other_number.as_ref()
    }

    pub fn fields(&self) -> &Draft {
        &self.fields
    }

    pub fn whereabouts(&self) -> Whereabouts {
        self.whereabouts.unwrap_or_else(|| self.fields.address.whereabouts(&[]))
    }

    pub fn outgoing(&self) -> Outgoing<'_> {
        Outgoing::new(&self.fields.address, self.whereabouts())
    }

    /// It was sent in the first format, whose notes state no accuracy and no forced words.
    pub fn is_of_first_format(&self) -> bool {
        self.whereabouts.is_none()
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
