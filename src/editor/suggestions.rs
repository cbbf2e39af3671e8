//! What is offered under the field that is being typed.

use crate::geo::motorway::Motorway;
use crate::geo::{self, Comune, Istat, Place, Point};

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
