//! The card's fields that are typed in.

use crate::base::Msg;
use crate::geo::address::is_road;
use crate::procedure::card::{Draft, MAX_FIELD_CHARS, TextField};
use crate::procedure::questions::Topic;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Field {
    #[default]
    Locality,
    Street,
    Civic,
    Crossing,
    Reference,
    Text(TextField),
}

impl Field {
    pub const SURNAME: Self = Self::Text(TextField::Surname);
    pub const NAME: Self = Self::Text(TextField::Name);
    pub const NOTES: Self = Self::Text(TextField::Notes);
    /// Typed only when the call came by the handset, and out of the order of Tab.
    pub const NUMBER: Self = Self::Text(TextField::Number);

    pub const ADDRESS: [Self; 5] =
        [Self::Locality, Self::Street, Self::Civic, Self::Crossing, Self::Reference];
    /// What a usual call fills in.
    const USUAL: [Self; 5] = [Self::Locality, Self::Street, Self::Civic, Self::SURNAME, Self::NAME];

    /// In the order of Tab.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        let texts = TextField::ALL.iter().copied().map(Self::Text).filter(|field| *field != Self::NUMBER);
        Self::ADDRESS.into_iter().chain(texts)
    }

    /// The other fields, from the next one on and going round.
    fn onward(self) -> impl Iterator<Item = Self> {
        let after = Self::all().skip_while(move |field| *field != self).skip(1);
        after.chain(Self::all().take_while(move |field| *field != self))
    }

    pub fn next(self) -> Self {
        self.onward().next().unwrap_or_default()
    }

    pub fn previous(self) -> Self {
        self.onward().last().filter(|_| self != Self::NUMBER).unwrap_or_default()
    }

    /// Where the next-empty key goes from here: to an empty Via, or else to the next usual field that is
    /// empty, going round, or else to the notes.
    pub fn next_empty(self, draft: &Draft, skips_street: bool) -> Self {
        let address = &draft.address;
        let has_houses = !address.street().is_empty() && !is_road(&address.street().text);
        let is_wanted = |field: &Self| match field {
            Self::Street => !skips_street,
            Self::Civic => has_houses && address.crossing().is_empty(),
            _ => Self::USUAL.contains(field),
        };
        let mut fields = [Self::Street].into_iter().chain(self.onward());
        fields.find(|field| is_wanted(field) && field.is_empty(draft)).unwrap_or(Self::NOTES)
    }

    pub fn label(self) -> Msg {
        match self {
            Self::Text(field) => Msg::named(format!("field-{}", field.name().replace('_', "-"))),
            _ => Msg::named(format!("field-{self:?}").to_lowercase()),
        }
    }

    /// What to ask the caller for it.
    pub fn topic(self) -> Option<Topic> {
        match self {
            Self::Locality => Some(Topic::Comune),
            Self::Street => Some(Topic::Street),
            Self::Civic => Some(Topic::Civic),
            Self::Crossing => Some(Topic::Crossing),
            Self::Reference => Some(Topic::Reference),
            Self::SURNAME | Self::NAME => Some(Topic::Name),
            Self::Text(_) => None,
        }
    }

    pub fn max_chars(self) -> usize {
        match self {
            Self::Text(field) => field.max_chars(),
            _ => MAX_FIELD_CHARS,
        }
    }

    pub fn text(self, draft: &Draft) -> &str {
        match self {
            Self::Locality => draft.address.locality(),
            Self::Street => &draft.address.street().text,
            Self::Civic => &draft.address.civic().text,
            Self::Crossing => &draft.address.crossing().text,
            Self::Reference => draft.address.reference(),
            Self::Text(field) => draft.text(field),
        }
    }

    pub fn is_empty(self, draft: &Draft) -> bool {
        self.text(draft).trim().is_empty()
    }
}
