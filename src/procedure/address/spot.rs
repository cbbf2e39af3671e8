//! The event's point: the best that still agrees with the address.

use serde::{Deserialize, Serialize};

use super::pin::{Anchor, GivenPin, Pin, PinOrigin};
use super::{Address, PartSource, is_same_number};
use crate::geo::address::{Area, is_same_street};
use crate::geo::{self, Istat, Place, Point};
use crate::procedure::fixes::Sighting;

/// Borders are generalised, so a point may lie this far outside a comune and still be in it.
const BORDER_M: f64 = 150.0;
/// How far from its own point a località may reach, and a landmark.
pub const LOCALITY_M: f64 = 1500.0;
const LANDMARK_M: f64 = 100.0;
/// How far from a house another number of its street may be, for want of the street's extent.
const SAME_STREET_M: f64 = 500.0;
/// Two positions of one thing may differ by this much beyond their own doubt.
const SLACK_M: f64 = 300.0;
/// A fix wider than this gives way to a street or a località of less than half its size.
const WIDE_FIX_M: f64 = 1000.0;

/// What a point stands on, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Basis {
    /// The operator's own.
    Pin,
    House,
    /// It came with the address, from a register or an earlier card.
    Given,
    Landmark,
    /// The caller's position, which the operator imported (L3).
    Fix,
    /// The caller's position, which nobody has checked.
    UnconfirmedFix,
    Street,
    Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spot {
    pub point: Point,
    /// How far from the point the event may be.
    pub radius_m: f64,
    pub basis: Basis,
}

/// What a card says of the place, beyond its words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Whereabouts {
    pub spot: Option<Spot>,
    /// With no place on the card, the comune of its point.
    pub unconfirmed: Option<Istat>,
}

impl Spot {
    fn of(Area { centre, radius_m }: Area, basis: Basis) -> Self {
        Self { point: centre, radius_m, basis }
    }

    fn of_place(place: &Place) -> Self {
        let (radius_m, basis) = match geo::comune(place.istat).filter(|_| place.is_comune) {
            Some(comune) => {
                // Every few corners are enough to tell how far a town reaches.
                let corners = comune.outline().into_iter().flatten().step_by(8);
                (
                    corners.map(|corner| corner.distance_m(place.point)).fold(LOCALITY_M, f64::max),
                    Basis::Place,
                )
            }
            None if place.is_landmark => (LANDMARK_M, Basis::Landmark),
            None => (LOCALITY_M, Basis::Place),
        };
        Self { point: place.point, radius_m, basis }
    }

    fn is_near(&self, area: Area) -> bool {
        self.point.distance_m(area.centre) <= self.radius_m + area.radius_m + SLACK_M
    }

    /// A fix of zeros means that there was none.
    fn is_sound(&self) -> bool {
        Point::new(self.point.lat, self.point.lon).is_some_and(|point| (point.lat, point.lon) != (0.0, 0.0))
    }

    /// The doubt in round metres.
    pub fn metres(&self) -> String {
        let step = if self.radius_m < 1000.0 { 10.0 } else { 100.0 };
        format!("{:.0}", (self.radius_m / step).round().max(1.0) * step)
    }

    /// The point as another card may take it over, unless it is only a town's.
    pub fn pin(self) -> Option<Pin> {
        let origin = match self.basis {
            Basis::Pin => PinOrigin::Operator,
            Basis::House | Basis::Given | Basis::Street => PinOrigin::Address,
            Basis::Landmark => PinOrigin::Landmark,
            Basis::Fix | Basis::UnconfirmedFix => PinOrigin::Fix,
            Basis::Place => return None,
        };
        Some(Pin { point: self.point, origin, radius_m: self.radius_m })
    }
}

impl Anchor {
    /// A fixed line's position is that of its subscriber's address; a mobile's is bound to none.
    pub fn of(sighting: &Sighting) -> Self {
        let civic = sighting.civic.clone().unwrap_or_default();
        Self { istat: None, street: civic.street, civic: civic.number }
    }
}

impl Address {
    /// `sightings` are the call's fixes, best first.
    pub fn whereabouts(&self, sightings: &[Sighting]) -> Whereabouts {
        if let Some(place) = self.place() {
            return Whereabouts { spot: self.best_spot(Some(place), sightings), unconfirmed: None };
        }
        // Under a town that was typed and not found, the street would make a false address with the fix's.
        let is_elsewhere = self.locality_is_forced() && !self.street.sendable().is_empty();
        let sightings = sightings.get(..1).filter(|_| !is_elsewhere).unwrap_or_default();
        let spot = self.best_spot(None, sightings).filter(|spot| !is_elsewhere || spot.basis == Basis::Pin);
        let under_pin =
            spot.filter(|spot| spot.basis == Basis::Pin).and_then(|pin| geo::comune_at(pin.point));
        let comune = under_pin.or_else(|| geo::comune(*sightings.first()?.comuni.first()?));
        let town = || comune.map(|comune| Spot::of_place(&Place::of(comune)));
        Whereabouts { spot: spot.or_else(town), unconfirmed: comune.map(|comune| comune.istat) }
    }

    fn best_spot(&self, place: Option<&Place>, sightings: &[Sighting]) -> Option<Spot> {
        let given = self.given_spot();
        // The caller of a linked card need not be at its event.
        let is_linked = self.place_source() == Some(PartSource::Link);
        let unconfirmed = sightings.iter().filter(|_| !is_linked).filter_map(|sighting| {
            let anchor = if self.street.is_empty() { Anchor::default() } else { Anchor::of(sighting) };
            self.fitted(Spot::of(sighting.area?, Basis::UnconfirmedFix), &anchor)
        });
        let house = self.civic.area.map(|area| Spot::of(area, Basis::House));
        let street = self.street.area.map(|area| Spot::of(area, Basis::Street));
        let all = given.into_iter().chain(house).chain(street).chain(unconfirmed);
        let mut ranked: Vec<Spot> = all.chain(place.map(Spot::of_place)).filter(Spot::is_sound).collect();
        ranked.sort_by_key(|spot| spot.basis as u8);
        let best = *ranked.first()?;
        let is_fix = |spot: &Spot| matches!(spot.basis, Basis::Fix | Basis::UnconfirmedFix);
        let is_much_smaller = |other: &Spot| !is_fix(other) && other.radius_m * 2.0 < best.radius_m;
        let is_wide_fix = is_fix(&best) && best.radius_m > WIDE_FIX_M;
        Some(ranked.into_iter().find(|other| is_wide_fix && is_much_smaller(other)).unwrap_or(best))
    }

    /// The point that was last given, if it still agrees with the address.
    pub fn given_spot(&self) -> Option<Spot> {
        let GivenPin { pin, anchor } = self.pin.as_ref()?;
        let basis = match pin.origin {
            PinOrigin::Operator => Basis::Pin,
            PinOrigin::Address => Basis::Given,
            PinOrigin::Landmark => Basis::Landmark,
            PinOrigin::Fix => Basis::Fix,
        };
        let spot = Spot { point: pin.point, radius_m: pin.radius_m, basis };
        anchor.as_ref().map_or(Some(spot), |anchor| self.fitted(spot, anchor))
    }

    /// Binds the pin of a card in the first format to its address, before that is changed.
    pub fn anchor_pin(&mut self, sightings: &[Sighting]) {
        let own = self.anchor();
        let Some(GivenPin { pin, anchor: anchor @ None }) = &mut self.pin else { return };
        let is_its = |sighting: &&Sighting| sighting.area.is_some_and(|area| area.centre == pin.point);
        *anchor = Some(match pin.origin {
            PinOrigin::Fix => sightings.iter().find(is_its).map(Anchor::of).unwrap_or_default(),
            _ => own,
        });
    }

    /// What a point that was given for `anchor` is worth for the address as it now stands.
    fn fitted(&self, spot: Spot, anchor: &Anchor) -> Option<Spot> {
        let is_fix = matches!(spot.basis, Basis::Fix | Basis::UnconfirmedFix);
        if !is_fix && *anchor == self.anchor() {
            return Some(spot).filter(|spot| spot.basis == Basis::Pin || self.is_in_locality(spot));
        }
        if !self.is_in_comune(&spot, anchor) || !self.is_in_locality(&spot) {
            return None;
        }
        if anchor.street.trim().is_empty() {
            let area = self.civic.area.or(self.street.area);
            return area.is_none_or(|area| spot.is_near(area)).then_some(spot);
        }
        // The streets of a crossing may have swapped (L8).
        let mut names =
            [&self.street, &self.crossing].into_iter().flat_map(|part| [&*part.text, part.words()]);
        names.find(|name| !name.is_empty() && is_same_street(name, &anchor.street))?;
        let is_same_house = anchor.civic.trim().is_empty() || is_same_number(&anchor.civic, &self.civic.text);
        let on_the_street = Spot { radius_m: spot.radius_m.max(SAME_STREET_M), basis: Basis::Street, ..spot };
        // The operator's own pin outlasts a mended number, unless the register knows that house.
        match is_same_house || (spot.basis == Basis::Pin && self.civic.area.is_none()) {
            true => Some(spot),
            false => self.street.area.is_none().then_some(on_the_street),
        }
    }

    fn is_in_comune(&self, spot: &Spot, anchor: &Anchor) -> bool {
        let comune = self.istat().filter(|istat| Some(*istat) != anchor.istat).and_then(geo::comune);
        comune.is_none_or(|comune| comune.distance_m(spot.point) <= BORDER_M)
    }

    fn is_in_locality(&self, spot: &Spot) -> bool {
        let within = self.place().filter(|place| !place.is_comune).map(Spot::of_place);
        within.is_none_or(|place| spot.is_near(Area { centre: place.point, radius_m: place.radius_m }))
    }
}
