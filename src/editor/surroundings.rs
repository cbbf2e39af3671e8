//! What an address is read against: the lists at hand, the call's fixes and the site.

use std::sync::Arc;

use super::atlas::Atlas;
use super::field::Field;
use super::misplaced;
use crate::geo::address::{self, CITY_POPULATION, Context, Expect, MAX_UNDER_FIX, Reading, Readings};
use crate::geo::streets::StreetList;
use crate::geo::{self, Istat, MIDDLE_OF_ITALY, Place, Point};
use crate::procedure::address::{Address, Check, LOCALITY_M, Part, PartSource, Pin, PinOrigin};
use crate::procedure::card::MAX_FIELD_CHARS;
use crate::procedure::fixes::Sighting;

/// A word after an address is worth a doubt if it may be a town this near, or a city.
const NEARBY_TOWN_M: f64 = 50_000.0;

pub struct Surroundings {
    pub atlas: Atlas,
    /// The call's fixes, best first.
    pub sightings: Vec<Sighting>,
    /// The site's own town.
    pub town: Istat,
}

impl Surroundings {
    /// Where to look first: at the fix, or else around the site.
    pub fn near(&self) -> Point {
        let best = self.sightings.first();
        let town = self.under_fix().first().copied().unwrap_or(self.town);
        let of_fix = best.and_then(|sighting| sighting.area).map(|area| area.centre);
        of_fix.or_else(|| Some(geo::comune(town)?.point)).unwrap_or(MIDDLE_OF_ITALY)
    }

    pub fn under_fix(&self) -> &[Istat] {
        let comuni = self.sightings.first().map_or(&[][..], |sighting| &sighting.comuni);
        comuni.get(..MAX_UNDER_FIX).unwrap_or(comuni)
    }

    /// Asks for the lists that the next keys are likely to need.
    pub fn want_streets(&self, address: &Address) {
        address.istat().iter().chain(self.under_fix()).for_each(|istat| drop(self.atlas.streets(*istat)));
    }

    fn read_as(&self, text: &str, expect: Expect, place: Option<&Place>, under_fix: &[Istat]) -> Readings {
        let (places, streets) = (self.atlas.places(), &|istat| self.atlas.streets(istat));
        address::read(text, &Context { places, streets, place, under_fix, near: self.near(), expect })
    }

    /// What the text in a field may mean for the address that the operator found there.
    pub fn read(&self, field: Field, text: &str, address: &Address) -> Readings {
        let read = |text, expect| self.read_as(text, expect, address.place(), self.under_fix());
        match field {
            _ if text.trim().is_empty() => Readings::default(),
            Field::Locality => read(text, Expect::Place),
            Field::Street if address.locality_is_forced() => self.read_in_unknown_place(text),
            Field::Street => read(text, Expect::Street),
            Field::Crossing => misplaced::in_crossing(read(text, Expect::Crossing)),
            Field::Civic => misplaced::in_number(text, address, &|line| {
                self.read_as(line, Expect::Street, address.place(), self.under_fix())
            }),
            Field::Reference | Field::Text(_) => Readings::default(),
        }
    }

    /// The operator has named a place that is not known, so a street under the fix is only offered.
    fn read_in_unknown_place(&self, text: &str) -> Readings {
        let alone = self.read_as(text, Expect::Street, None, &[]);
        match alone.is_sure {
            true => alone,
            false => Readings {
                offered: self.read_as(text, Expect::Street, None, self.under_fix()).offered,
                ..alone
            },
        }
    }

    /// The town that the likeliest reading names, when the line was kept with words left over instead.
    pub fn other_town(&self, field: Field, readings: &Readings, kept: &Address) -> Option<Place> {
        let has_leftovers = !readings.kept.reference.is_empty() || kept.street().check == Check::Unchecked;
        let is_open = !readings.is_sure && has_leftovers;
        // `bergamo` alone in Via may be the town as well as VIA BERGAMO.
        let is_bare_name = field == Field::Street && kept.civic().is_empty();
        let own = self.place_for(kept).map(|place| place.istat);
        let is_likely = |town: &Place| {
            let is_large = geo::comune(town.istat).is_some_and(|comune| comune.population >= CITY_POPULATION);
            town.is_comune
                && Some(town.istat) != own
                && (is_large || town.point.distance_m(self.near()) < NEARBY_TOWN_M)
        };
        let rows = readings.offered.iter().enumerate().filter(|(rank, row)| match row.street.is_empty() {
            true => is_bare_name,
            false => is_open && *rank < 2,
        });
        rows.filter_map(|(_, row)| row.place.clone()).find(is_likely).filter(|_| !kept.locality_is_forced())
    }

    /// Puts a reading of a field's text into the address. What it does not speak of stays, unless it hung
    /// on a part that changes.
    pub fn take(&self, address: &mut Address, field: Field, reading: &Reading, source: PartSource) {
        let place_before = address.place().cloned();
        match (&reading.place, reading.point) {
            (Some(place), _) => self.take_place(address, field, place, source),
            (None, Some(point)) => self.move_to_point(address, point),
            (None, None) if !reading.unknown_place.is_empty() => {
                address.set_unknown_place(&reading.unknown_place)
            }
            // A street that is typed over a known place leaves that place standing.
            (None, None)
                if field == Field::Locality && (reading.street.is_empty() || place_before.is_none()) =>
            {
                address.set_unknown_place("")
            }
            (None, None) => {}
        }
        if address.place() != place_before.as_ref() {
            self.refresh(address);
        }
        let part = |text: &str| Part::new(text, source);
        if field == Field::Street || !reading.street.is_empty() {
            address.set_street(part(&reading.street).said_as(&reading.said));
        }
        if !reading.civic.is_empty() || (field == Field::Civic && *reading == Reading::default()) {
            address.set_civic(Part::typed(&reading.civic));
        }
        if field == Field::Crossing {
            address.set_crossing(part(&reading.crossing).said_as(&reading.said));
        } else if !reading.crossing.is_empty() {
            address.set_crossing(part(&reading.crossing));
        }
        if !reading.reference.is_empty() {
            address.bring_reference(&reading.reference);
        }
        if let Some(point) = reading.point {
            pin(address, point);
        }
        address.each_text(|text| {
            if let Some((end, _)) = text.char_indices().nth(MAX_FIELD_CHARS) {
                text.truncate(end);
            }
        });
        self.check(address);
        // A line that was not sure as a whole may still hold a street that is.
        let has_more = reading.place.is_some() || !reading.civic.is_empty() || !reading.crossing.is_empty();
        let is_as_typed = !reading.street.is_empty() && reading.street == reading.said;
        if has_more
            && field != Field::Crossing
            && (is_as_typed || address.street().is_forced() || address.crossing().is_forced())
        {
            self.refresh(address);
        }
    }

    fn take_place(&self, address: &mut Address, field: Field, place: &Place, source: PartSource) {
        // A frazione says more than its comune, unless the operator types over it.
        if field != Field::Locality && place.is_comune && address.istat() == Some(place.istat) {
            return;
        }
        if field != Field::Locality {
            keep_unknown_words(address, place);
        }
        address.set_place(place.clone(), source);
    }

    /// The event is in its point's comune. At sea the comune stays.
    fn move_to_point(&self, address: &mut Address, point: Point) {
        let is_far = |place: &Place| !place.is_comune && place.point.distance_m(point) > LOCALITY_M;
        let is_new = |comune: &&geo::Comune| {
            address.place().is_none_or(|own| own.istat != comune.istat || is_far(own))
        };
        if let Some(place) = geo::comune_at(point).filter(is_new).map(Place::of) {
            keep_unknown_words(address, &place);
            address.set_place(place, PartSource::Picked);
        }
    }

    /// The list of the card's comune or, with no place typed, of the one that the card would carry.
    pub fn list_for(&self, address: &Address) -> Option<Arc<StreetList>> {
        self.atlas.streets(self.place_for(address)?.istat)
    }

    fn place_for(&self, address: &Address) -> Option<Place> {
        let of_fix = || Some(Place::of(geo::comune(*self.under_fix().first()?)?));
        address.place().cloned().or_else(|| of_fix().filter(|_| !address.locality_is_forced()))
    }

    pub fn check(&self, address: &mut Address) {
        address.check(self.list_for(address).as_deref());
    }

    /// Reads the streets' own words again, when the place or its list has changed, and checks them.
    pub fn refresh(&self, address: &mut Address) {
        let place = self.place_for(address);
        let respelt = |part: &Part| {
            let words = part.words();
            let Readings { offered, is_sure, kept, .. } =
                self.read_as(words, Expect::Crossing, place.as_ref(), &[]);
            // What Enter took with a liberty stays for as long as Enter would take it.
            if is_sure && offered.first().is_some_and(|first| first.crossing == part.text) {
                return Part::new(&part.text, part.source).said_as(words);
            }
            let is_one_name =
                Reading { crossing: kept.crossing.clone(), said: kept.said.clone(), ..Reading::default() }
                    == kept;
            let name = if is_one_name && !address::is_road(words) { &kept.crossing } else { words };
            Part::new(name, part.source).said_as(words)
        };
        if !address.street().is_empty() {
            address.respell_street(respelt(address.street()));
        }
        if !address.crossing().is_empty() {
            address.set_crossing(respelt(address.crossing()));
        }
        self.check(address);
    }
}

fn pin(address: &mut Address, point: Point) {
    address.set_pin(Some(Pin { point, origin: PinOrigin::Operator, radius_m: 0.0 }), address.anchor());
}

/// Words in Località that named no place go to Rif. when a place takes their field, unless they were the
/// beginning of its name.
pub fn keep_unknown_words(address: &mut Address, place: &Place) {
    let words = address.locality().trim().to_owned();
    let fold = crate::base::text::fold;
    if address.locality_is_forced() && !fold(&place.name).starts_with(&fold(&words)) {
        address.add_to_reference(&words);
    }
}
