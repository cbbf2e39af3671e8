//! One way to cut a line into town, street, number, crossing and reference.

use super::civic::Civic;
use super::line::{Line, Span};
use super::reference::order_reference;
use super::town::Town;
use super::{Context, Expect, Reading, Trust, provinces};
use crate::geo::Point;
use crate::geo::matching::Liberty;

/// After a street, the first word of a town's name is enough only this near.
const NEXT_DOOR_M: f64 = 20_000.0;

/// A run of words that goes to the reference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Note {
    /// A staircase, a floor or a flat.
    Detail,
    /// `citofono Rossi`, or a name after the floor.
    Bell,
    /// `davanti alla chiesa`.
    Directions,
    /// Words that nothing accounts for.
    Unplaced,
}

#[derive(Clone, Default)]
pub struct Layout {
    pub town: Option<Span>,
    /// A number, a comma or the like sets the town apart, so it cannot be the end of the street's name.
    pub is_town_apart: bool,
    pub street: Option<Span>,
    pub civic: Option<Civic>,
    pub crossing: Option<Span>,
    pub notes: Vec<(Note, Span)>,
    /// A name is cut where names seldom end, as in `via ragazzi del` and 99.
    pub is_odd: bool,
    /// `tra` came before the street, so `e` and another must follow.
    pub awaits_crossing: bool,
}

impl Layout {
    pub fn notes_of(&self, kind: Note) -> impl Iterator<Item = Span> {
        self.notes.iter().filter(move |(own, _)| *own == kind).map(|(_, span)| *span)
    }

    pub fn has_unplaced(&self) -> bool {
        self.notes_of(Note::Unplaced).next().is_some()
    }

    /// Whether more than its name says that a street is meant.
    pub fn is_address(&self) -> bool {
        self.civic.is_some() || self.crossing.is_some()
    }

    /// The parts as they were typed, but for the town. `dropped` words join those that are unplaced.
    pub fn reading(&self, line: &Line<'_>, dropped: &[&str]) -> Reading {
        let text = |span: Option<Span>| span.map_or("", |span| line.text(span)).to_owned();
        let texts = |kind| self.notes_of(kind).map(|span| line.text(span));
        let unplaced = dropped.iter().copied().chain(texts(Note::Unplaced)).collect::<Vec<_>>().join(" ");
        let placed: Vec<&str> =
            [Note::Detail, Note::Bell, Note::Directions].into_iter().flat_map(texts).collect();
        Reading {
            street: text(self.street),
            said: text(self.street),
            civic: text(self.civic.map(|civic| civic.value)),
            crossing: text(self.crossing),
            reference: format!("{} {unplaced}", order_reference(&placed.join(" "))).trim().to_owned(),
            unplaced,
            ..Reading::default()
        }
    }

    /// The town comes after free words with no comma, and may be the last of them.
    pub fn town_follows_note(&self, line: &Line<'_>) -> bool {
        let follows = |town: Span| self.note_ending_at(town.start).is_some_and(|kind| kind != Note::Detail);
        self.town.is_some_and(|town| {
            follows(town) && !line.follows_pause(town.start) && !provinces::is_postcode(line.word(town.start))
        })
    }

    /// Whether the town is one word after the number, in Via, with no comma, on a card whose town is not the fix's.
    pub fn stands_for_bell(&self, line: &Line<'_>, context: &Context<'_>) -> bool {
        let is_bare_word = self.town.zip(self.civic).is_some_and(|(town, civic)| {
            town.len() == 1 && town.start >= civic.value.end && !line.follows_pause(town.start)
        });
        let has_own_town = context.place.is_some_and(|place| !context.under_fix.contains(&place.istat));
        is_bare_word && has_own_town && context.expect != Expect::Place
    }

    /// Many surnames are also the name of a village, and a name after the number may be that on the bell.
    pub fn trust_in_town(&self, line: &Line<'_>, town: &Town, context: &Context<'_>) -> Trust {
        let Some((span, street)) = self.town.zip(self.street) else { return Trust::Doubtful };

        let follows_floor = self.note_ending_at(span.start).is_some() && !line.follows_pause(span.start);
        // `Ferrari` is one slip from a city, and `Romano` begins the name of a town.
        let is_next_to = |point: Point| {
            town.places.first().is_some_and(|place| place.point.distance_m(point) < NEXT_DOOR_M)
        };
        let on_card = context.place.filter(|_| self.stands_for_bell(line, context));
        let is_plainly_a_town = match town.liberty {
            _ if !town.is_comune() => false,
            Liberty::None => town.is_well_known && on_card.is_none_or(|place| is_next_to(place.point)),
            Liberty::WordsLeftOut => is_next_to(context.near),
            _ => false,
        };
        let may_be_surname = span.start > street.start
            && span.len() == 1
            && !is_plainly_a_town
            && (!context.is_lost() || follows_floor);
        let is_unclear = (may_be_surname || self.town_follows_note(line)) && !town.is_in_play(context);
        if is_unclear && !town.is_qualified { Trust::Doubtful } else { town.trust }
    }

    pub fn with_note(&self, kind: Note, span: Span) -> Self {
        let mut next = self.clone();
        next.notes.push((kind, span));
        next
    }

    pub fn name_ends_at(&self, at: usize) -> bool {
        [self.street, self.crossing].iter().flatten().any(|name| name.end == at)
    }

    pub fn note_ending_at(&self, at: usize) -> Option<Note> {
        self.notes.last().filter(|(_, span)| span.end == at).map(|(kind, _)| *kind)
    }
}
