//! An address as it leaves the centre. The card's XML and the operator's read-back are both made of it.

use super::spot::{Basis, Spot, Whereabouts};
use super::{Address, Check, Part};
use crate::base::{Lang, Msg, msg, named};
use crate::geo::address::is_road;
use crate::geo::{self, Comune, Place};

/// A point this sharp is as good as a house number.
const DOOR_M: f64 = 25.0;

pub struct Outgoing<'a> {
    address: &'a Address,
    whereabouts: Whereabouts,
}

impl<'a> Outgoing<'a> {
    /// The address must be in L8's order.
    pub fn new(address: &'a Address, whereabouts: Whereabouts) -> Self {
        Self { address, whereabouts }
    }

    pub fn comune(&self) -> Option<&'static Comune> {
        self.address.istat().or(self.whereabouts.unconfirmed).and_then(geo::comune)
    }

    pub fn is_unconfirmed(&self) -> bool {
        self.whereabouts.unconfirmed.is_some()
    }

    pub fn district(&self) -> &str {
        self.place_if(|place| !place.is_comune && !place.is_landmark)
    }

    pub fn landmark(&self) -> &str {
        self.place_if(|place| place.is_landmark)
    }

    fn place_if(&self, is_so: fn(&&Place) -> bool) -> &str {
        self.address.place().filter(is_so).map_or("", |place| &place.name)
    }

    pub fn street(&self) -> &str {
        self.address.street.sendable()
    }

    /// A number means nothing without its street.
    pub fn civic(&self) -> &str {
        if self.address.street.is_forced() { "" } else { self.address.civic.sendable() }
    }

    pub fn crossing(&self) -> &str {
        self.address.crossing.sendable()
    }

    pub fn reference(&self) -> &str {
        self.address.reference.trim()
    }

    pub fn spot(&self) -> Option<Spot> {
        self.whereabouts.spot
    }

    /// The words that were typed and do not leave as an address (L9), each with its field's name.
    pub fn unsent(&self, lang: Lang) -> Vec<String> {
        let Address { locality, street, civic, crossing, .. } = self.address;
        let parts = [
            ("field-locality", locality, self.address.locality_is_forced()),
            ("field-street", &street.text, street.is_forced()),
            ("field-civic", &civic.text, !civic.is_empty() && self.civic().is_empty()),
            ("field-crossing", &crossing.text, crossing.is_forced()),
        ];
        let unsent = parts.into_iter().filter(|(.., is_unsent)| *is_unsent);
        unsent.map(|(field, words, _)| format!("{} «{}»", lang.say(field), words.trim())).collect()
    }

    /// The streets that are sent although they look unfinished.
    pub fn halves(&self) -> Vec<&str> {
        let streets = [&self.address.street, &self.address.crossing].into_iter();
        streets.filter(|part| part.is_half).map(|part| part.text.trim()).collect()
    }

    /// What the point stands on and how far off it may be, unless it is as good as a door.
    pub fn accuracy(&self) -> Option<Msg> {
        let spot = self.spot()?;
        let is_exact = match spot.basis {
            Basis::Pin | Basis::House => true,
            Basis::Given => spot.radius_m <= DOOR_M,
            // However sharp, a fix is where the caller is.
            Basis::Fix | Basis::Landmark | Basis::UnconfirmedFix | Basis::Street | Basis::Place => false,
        };
        (!is_exact).then(|| msg!("note-accuracy", basis = named("point", spot.basis), metres = spot.metres()))
    }

    /// H1: the località and the street, with all that is doubtful, forced or unconfirmed marked.
    pub fn read_back(&self, lang: Lang) -> String {
        let Address { locality, street, civic, crossing, .. } = self.address;
        let marked = |words: &str, mark: &str| format!("{} [{}]", words.trim(), lang.say(mark));
        let part = |part: &Part, is_street: bool| match part.check {
            _ if part.is_empty() => String::new(),
            Check::Forced => marked(&part.text, "read-back-forced"),
            Check::Unchecked if part.is_half => marked(&part.text, "read-back-half"),
            Check::Unchecked if is_street && !is_road(&part.text) => {
                marked(&part.text, "read-back-unchecked")
            }
            Check::Unchecked | Check::Known => part.text.trim().to_owned(),
        };
        let forced_place = self.address.locality_is_forced().then(|| marked(locality, "read-back-forced"));
        let place = match (self.address.place(), self.comune()) {
            (Some(place), _) => Some(place.label()),
            (None, Some(comune)) => Some(marked(comune.name, "read-back-unconfirmed")),
            (None, None) => forced_place.is_none().then(|| lang.say("place-not-known")),
        };
        let corner = (!crossing.is_empty())
            .then(|| format!("{} {}", lang.say("read-back-crossing"), part(crossing, true)));
        let door = [part(street, true), part(civic, false)].into_iter().chain(corner);
        let door = door.filter(|words| !words.is_empty()).collect::<Vec<_>>().join(" ");
        let pin = self.spot().filter(|spot| spot.basis == Basis::Pin && street.is_empty());
        let all = forced_place.into_iter().chain(place).chain([door, self.reference().to_owned()]);
        let all = all.chain(pin.map(|pin| pin.point.to_string()));
        all.filter(|words| !words.is_empty()).collect::<Vec<_>>().join(", ")
    }
}
