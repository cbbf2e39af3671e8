//! The card's fields that are typed in.

use crate::base::Msg;
use crate::procedure::card::{Draft, MAX_FIELD_CHARS, MAX_NOTES_CHARS};
use crate::procedure::questions::Topic;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Field {
    #[default]
    Locality,
    Street,
    Civic,
    Crossing,
    Reference,
    Surname,
    Name,
    Notes,
    /// Typed only when the call came by the handset, and out of the order of Tab.
    Number,
}

impl Field {
    /// In the order of Tab.
    pub const ALL: [Self; 8] = [
        Self::Locality,
        Self::Street,
        Self::Civic,
        Self::Crossing,
        Self::Reference,
        Self::Surname,
        Self::Name,
        Self::Notes,
    ];

    /// What a usual call fills in.
    pub const USUAL: [Self; 5] = [Self::Locality, Self::Street, Self::Civic, Self::Surname, Self::Name];

    /// The field that many places on, going round.
    pub fn step(self, by: isize) -> Self {
        if self == Self::Number {
            return Self::Locality;
        }
        let index = (self as isize + by).rem_euclid(Self::ALL.len() as isize);
        Self::ALL.get(index as usize).copied().unwrap_or_default()
    }

    pub fn label(self) -> Msg {
        Msg::named(format!("field-{self:?}").to_lowercase())
    }

    /// What to ask the caller for it.
    pub fn topic(self) -> Option<Topic> {
        match self {
            Self::Locality => Some(Topic::Comune),
            Self::Street => Some(Topic::Street),
            Self::Civic => Some(Topic::Civic),
            Self::Crossing => Some(Topic::Crossing),
            Self::Reference => Some(Topic::Reference),
            Self::Surname | Self::Name => Some(Topic::Name),
            Self::Notes | Self::Number => None,
        }
    }

    pub fn max_chars(self) -> usize {
        if self == Self::Notes { MAX_NOTES_CHARS } else { MAX_FIELD_CHARS }
    }

    pub fn text(self, draft: &Draft) -> &str {
        match self {
            Self::Locality => &draft.locality,
            Self::Street => &draft.street.text,
            Self::Civic => &draft.civic.text,
            Self::Crossing => &draft.crossing.text,
            Self::Reference => &draft.reference,
            Self::Surname => &draft.surname,
            Self::Name => &draft.name,
            Self::Notes => &draft.notes,
            Self::Number => &draft.number,
        }
    }

    pub fn text_mut(self, draft: &mut Draft) -> &mut String {
        match self {
            Self::Locality => &mut draft.locality,
            Self::Street => &mut draft.street.text,
            Self::Civic => &mut draft.civic.text,
            Self::Crossing => &mut draft.crossing.text,
            Self::Reference => &mut draft.reference,
            Self::Surname => &mut draft.surname,
            Self::Name => &mut draft.name,
            Self::Notes => &mut draft.notes,
            Self::Number => &mut draft.number,
        }
    }
}
