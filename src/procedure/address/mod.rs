//! Where the event is, as one value: a place, then a street, then a number or a crossing.
//!
//! Each part hangs on those before it. The setters here are the only code that changes one, and each
//! clears what hung on the old value. The event's point is never kept: `spot` derives it.

mod outgoing;
mod part;
mod pin;
mod spot;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::base::{is_default, text};
use crate::geo::address::{check_number, check_street, is_same_street, merge_references, order_reference};
use crate::geo::streets::{self, StreetList};
use crate::geo::{Istat, Place};
pub use outgoing::Outgoing;
pub use part::{Check, Part, PartSource, PlacePart};
pub use pin::{Anchor, GivenPin, Pin, PinOrigin};
pub use spot::{Basis, LOCALITY_M, Spot, Whereabouts};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Address {
    /// *Località* as it shows. Text with no place is forced.
    #[serde(skip_serializing_if = "is_default")]
    locality: String,
    #[serde(skip_serializing_if = "is_default")]
    place: Option<PlacePart>,
    #[serde(skip_serializing_if = "is_default")]
    street: Part,
    #[serde(skip_serializing_if = "is_default")]
    civic: Part,
    #[serde(skip_serializing_if = "is_default")]
    crossing: Part,
    #[serde(skip_serializing_if = "is_default")]
    reference: String,
    #[serde(skip_serializing_if = "is_default")]
    pin: Option<GivenPin>,
}

/// One part's new value, as the log has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AddressChange {
    Locality(String),
    Place(Option<PlacePart>),
    Street(Part),
    Civic(Part),
    Crossing(Part),
    Reference(String),
    Pin(Option<GivenPin>),
}

impl Address {
    pub fn locality(&self) -> &str {
        &self.locality
    }

    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref().map(|part| &part.place)
    }

    pub fn place_source(&self) -> Option<PartSource> {
        self.place.as_ref().map(|part| part.source)
    }

    pub fn istat(&self) -> Option<Istat> {
        self.place().map(|place| place.istat)
    }

    pub fn street(&self) -> &Part {
        &self.street
    }

    pub fn civic(&self) -> &Part {
        &self.civic
    }

    pub fn crossing(&self) -> &Part {
        &self.crossing
    }

    pub fn reference(&self) -> &str {
        &self.reference
    }

    /// Rif. without what came with the street.
    pub fn own_reference(&self) -> &str {
        self.street.reference_before.as_deref().unwrap_or(&self.reference)
    }

    pub fn locality_is_forced(&self) -> bool {
        self.place.is_none() && !self.locality.trim().is_empty()
    }

    /// The values that are not sent as an address, and must be said by voice (L9).
    pub fn forced(&self) -> Vec<&str> {
        let locality = self.locality_is_forced().then_some(self.locality.trim());
        let others = [&self.street, &self.civic, &self.crossing].into_iter().filter(|part| part.is_forced());
        locality.into_iter().chain(others.map(|part| part.text.trim())).collect()
    }

    /// L7: a place and a street, with a number, a crossing or a reference.
    pub fn is_complete(&self) -> bool {
        let details = [self.civic.sendable(), self.crossing.sendable(), self.reference.trim()];
        self.place.is_some() && !self.street.sendable().is_empty() && details.iter().any(|d| !d.is_empty())
    }

    pub fn set_place(&mut self, place: Place, source: PartSource) {
        self.locality.clone_from(&place.name);
        self.move_to(Some(PlacePart { place, source }));
    }

    /// Words that name no known place, or none at all.
    pub fn set_unknown_place(&mut self, words: &str) {
        words.clone_into(&mut self.locality);
        self.move_to(None);
    }

    /// A street or a number that a machine gave belongs to its comune. One that the operator gave stays, to be
    /// checked again.
    fn move_to(&mut self, place: Option<PlacePart>) {
        let has_moved = self.place.is_some() && self.istat() != place.as_ref().map(|part| part.place.istat);
        if has_moved && !self.street.source.is_operator() {
            self.set_street(Part::default());
        } else if has_moved && !self.civic.source.is_operator() {
            self.set_civic(Part::default());
        }
        self.place = place;
    }

    /// Another street takes away the number, the crossing, and what the old one brought into Rif.
    pub fn set_street(&mut self, street: Part) {
        if self.street.is_empty() || is_mended(&self.street, &street) {
            return self.respell_street(street);
        }
        if !street.is_empty() && self.street.source.is_operator() {
            self.tie_pin_to_street();
        }
        self.take_back_reference();
        (self.street, self.civic, self.crossing) = (street, Part::default(), Part::default());
    }

    /// A point that was given before any street belongs to the one that followed it.
    fn tie_pin_to_street(&mut self) {
        let is_in_use = self.given_spot().is_some_and(|spot| spot.basis != Basis::Fix);
        let anchor = self.pin.as_mut().and_then(|given| given.anchor.as_mut());
        if let Some(anchor) = anchor.filter(|anchor| is_in_use && anchor.street.trim().is_empty()) {
            anchor.street.clone_from(&self.street.text);
        }
    }

    /// The same street under another name, so that all that hangs on it stays.
    pub fn respell_street(&mut self, street: Part) {
        if let Some(anchor) = self.pin.as_mut().and_then(|given| given.anchor.as_mut())
            && !self.street.is_empty()
            && anchor.street == self.street.text
        {
            anchor.street.clone_from(&street.text);
        }
        self.street = Part { reference_before: self.street.reference_before.take(), ..street };
    }

    /// A staircase and a floor that a machine gave are those of its own number.
    pub fn set_civic(&mut self, civic: Part) {
        let is_other = !self.civic.is_empty() && !is_same_number(&self.civic.text, &civic.text);
        if is_other && !self.civic.source.is_operator() {
            self.take_back_reference();
        }
        self.civic = civic;
    }

    pub fn set_crossing(&mut self, crossing: Part) {
        self.crossing = crossing;
    }

    /// What is typed in Rif. is the operator's own, and stays whatever the street.
    pub fn set_reference(&mut self, reference: &str) {
        if self.reference != reference {
            (self.reference, self.street.reference_before) = (reference.to_owned(), None);
        }
    }

    /// Adds to Rif. what came with the street, and goes with it.
    pub fn bring_reference(&mut self, brought: &str) {
        self.street.reference_before.get_or_insert_with(|| self.reference.clone());
        self.reference = merge_references(&self.reference, brought);
    }

    /// Keeps in Rif. words that have lost their own field.
    pub fn add_to_reference(&mut self, words: &str) {
        for reference in self.street.reference_before.iter_mut().chain([&mut self.reference]) {
            *reference = format!("{reference} {words}").trim().to_owned();
        }
    }

    fn take_back_reference(&mut self) {
        if let Some(before) = self.street.reference_before.take() {
            self.reference = before;
        }
    }

    /// The address as it stands, as what a point is given for.
    pub fn anchor(&self) -> Anchor {
        Anchor { istat: self.istat(), street: self.street.text.clone(), civic: self.civic.text.clone() }
    }

    pub fn set_pin(&mut self, pin: Option<Pin>, anchor: Anchor) {
        self.pin = pin.map(|pin| GivenPin { pin, anchor: Some(anchor) });
    }

    /// Checks street, number and crossing against a comune's list. It changes no text.
    pub fn check(&mut self, list: Option<&StreetList>) {
        let place = self.place.as_ref().map(|part| &part.place);
        self.street.take_verdict(check_street(list, place, &self.street.text));
        self.civic.take_verdict(check_number(list, place, &self.street.text, &self.civic.text));
        self.crossing.take_verdict(check_street(list, place, &self.crossing.text));
    }

    /// L8. A house number belongs to its street, so the two streets of a crossing swap only without one.
    pub fn in_order(mut self) -> Self {
        self.reference = order_reference(&self.reference);
        let (street, crossing) = (self.street.sendable(), self.crossing.sendable());
        let is_crossing = self.civic.is_empty() && !street.is_empty() && !crossing.is_empty();
        if is_crossing && name_of(crossing) < name_of(street) {
            std::mem::swap(&mut self.street, &mut self.crossing);
            self.crossing.was_street = true;
        }
        self
    }

    /// Undoes the swap of [`Self::in_order`] for a card that goes on from a sent one, and may gain a number.
    pub fn in_given_order(mut self) -> Self {
        if std::mem::take(&mut self.crossing.was_street) {
            std::mem::swap(&mut self.street, &mut self.crossing);
        }
        self
    }

    /// Every text in it, for cleaning and cutting.
    pub fn each_text(&mut self, mut visit: impl FnMut(&mut String)) {
        [&mut self.locality, &mut self.reference].into_iter().for_each(&mut visit);
        self.place.iter_mut().for_each(|part| visit(&mut part.place.name));
        for part in [&mut self.street, &mut self.civic, &mut self.crossing] {
            [&mut part.text, &mut part.said]
                .into_iter()
                .chain(&mut part.reference_before)
                .for_each(&mut visit);
        }
        for anchor in self.pin.iter_mut().flat_map(|given| &mut given.anchor) {
            [&mut anchor.street, &mut anchor.civic].into_iter().for_each(&mut visit);
        }
    }

    pub fn changes_to(&self, newer: &Self) -> Vec<AddressChange> {
        let changes = self.parts().into_iter().zip(newer.parts());
        changes.filter(|(old, new)| old != new).map(|(_, new)| new).collect()
    }

    fn parts(&self) -> [AddressChange; 7] {
        let Self { locality, place, street, civic, crossing, reference, pin } = self.clone();
        [
            AddressChange::Locality(locality),
            AddressChange::Place(place),
            AddressChange::Street(street),
            AddressChange::Civic(civic),
            AddressChange::Crossing(crossing),
            AddressChange::Reference(reference),
            AddressChange::Pin(pin),
        ]
    }

    /// Replays the log, which has each change together with what it cleared.
    pub fn apply(&mut self, change: AddressChange) {
        match change {
            AddressChange::Locality(value) => self.locality = value,
            AddressChange::Place(value) => self.place = value,
            AddressChange::Street(value) => self.street = value,
            AddressChange::Civic(value) => self.civic = value,
            AddressChange::Crossing(value) => self.crossing = value,
            AddressChange::Reference(value) => self.reference = value,
            AddressChange::Pin(value) => self.pin = value,
        }
    }
}

/// Whether `new` is the old street again. One that had no tick may also have been spelt otherwise,
/// finished, given its right type, or rid of a slip.
fn is_mended(old: &Part, new: &Part) -> bool {
    const SHORTEST_NAME: usize = 4;
    if old.check == Check::Known || new.is_empty() {
        return streets::key(&old.text) == streets::key(&new.text);
    }
    let (before, after) = (text::fold(&old.text), text::fold(new.words()));
    let was_unfinished = (old.is_half || old.is_forced()) && after.starts_with(&before);
    let had_one_slip = name_of(new.words()).len() >= SHORTEST_NAME
        && !before.contains(|c: char| c.is_ascii_digit())
        && strsim::osa_distance(&before, &after) == 1;
    let had_wrong_type = old.is_forced() && is_same_street(&name_of(&old.text), &name_of(&new.text));
    had_wrong_type
        || before == after
        || is_same_street(&old.text, &new.text)
        || was_unfinished
        || had_one_slip
}

fn is_same_number(one: &str, other: &str) -> bool {
    text::fold(one).replace(' ', "") == text::fold(other).replace(' ', "")
}

/// A street's name without its type, which is how a street index sorts it.
fn name_of(street: &str) -> String {
    const TYPES: [&str; 10] =
        ["via", "viale", "vicolo", "corso", "piazza", "piazzale", "largo", "strada", "ripa", "alzaia"];
    let folded = text::fold(street);
    match folded.split_once(' ') {
        Some((kind, name)) if TYPES.contains(&kind) => name.to_owned(),
        _ => folded,
    }
}
