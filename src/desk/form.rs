//! The card's fields as the operator types in them.

use crate::base::Msg;
use crate::editor::line::Line;
use crate::geo::motorway::Motorway;
use crate::geo::{self, Comune, Istat, Place, Point};
use crate::procedure::card::{CardId, Draft, MAX_FIELD_CHARS, MAX_NOTES_CHARS};
use crate::procedure::events::Flags;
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

#[derive(Clone, Debug, PartialEq)]
pub enum Suggestion {
    Place(Place),
    /// `elsewhere` is its comune, when that is not the card's.
    Street {
        name: String,
        elsewhere: Option<Istat>,
    },
    Point(Point),
    Motorway(Motorway),
}

impl Suggestion {
    /// Its name, and the comune that taking it would put on the card.
    pub fn label(&self) -> (String, &'static str) {
        let name_of = |comune: Option<&'static Comune>| comune.map_or("", |comune| comune.name);
        match self {
            Self::Place(place) => (place.label(), ""),
            Self::Street { name, elsewhere } => (name.clone(), name_of(elsewhere.and_then(geo::comune))),
            Self::Point(point) => (point.to_string(), name_of(geo::comune_at(*point))),
            Self::Motorway(motorway) => (motorway.to_string(), ""),
        }
    }

    /// Whether it is only another spelling of what was typed.
    pub fn is_certain(&self) -> bool {
        matches!(self, Self::Point(_) | Self::Motorway(_))
    }
}

#[derive(Default)]
pub struct Form {
    /// The desk's own copy, which is never behind the keyboard.
    pub draft: Draft,
    pub is_open: bool,
    pub focus: Field,
    pub line: Line,
    pub suggestions: Vec<Suggestion>,
    /// The list does not shrink while it stays open: that is calmer, and sends less to the terminal.
    pub list_rows: usize,
    pub selected: usize,
    /// The operator has moved through the suggestions, so Tab takes the selected one.
    pub has_chosen: bool,
    /// The questions put so far, the latest last.
    pub asked: Vec<Topic>,
    /// The flags that came with the word by which the event was found.
    pub implied_flags: Flags,
    /// The comune that the street was given for, if the card has since moved to another.
    pub street_is_from: Option<Istat>,
    /// The earlier cards linked to so far, and the card as it was before the first.
    pub links_tried: Vec<CardId>,
    pub before_link: Option<Draft>,
}

impl Form {
    pub fn new(draft: Draft) -> Self {
        let mut form = Self { draft, ..Self::default() };
        form.enter(Field::Locality);
        form
    }

    pub fn enter(&mut self, field: Field) {
        self.focus = field;
        self.line = Line::new(field.text(&self.draft), field.max_chars());
        self.suggest(Vec::new());
    }

    pub fn is_on_motorway(&self) -> bool {
        Motorway::parse(&self.draft.street.text).is_some()
    }

    /// What to ask for the field in focus, if it is empty. A motorway has no house numbers.
    pub fn topic(&self) -> Option<Topic> {
        let is_wanted = self.focus != Field::Civic || !self.is_on_motorway();
        self.focus.topic().filter(|_| is_wanted && self.focus.text(&self.draft).trim().is_empty())
    }

    /// Shows a change that was made to the focused field by other means than typing.
    pub fn follow_draft(&mut self) {
        if self.line.text() != self.focus.text(&self.draft) {
            self.enter(self.focus);
        }
    }

    pub fn suggest(&mut self, suggestions: Vec<Suggestion>) {
        self.list_rows = if suggestions.is_empty() { 0 } else { self.list_rows.max(suggestions.len()) };
        (self.suggestions, self.selected, self.has_chosen) = (suggestions, 0, false);
    }

    /// Shows the card as the centre has it, now that it can no longer be typed in.
    pub fn freeze(&mut self, fields: &Draft) {
        self.draft = fields.clone();
        self.enter(self.focus);
    }
}
