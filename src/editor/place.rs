//! Finding the card's place: from the fix, or from what is typed (L3, L5, L6, L9).

use super::Editor;
use super::field::Field;
use super::suggestions::Suggestion;
use crate::base::{msg, text};
use crate::geo::{self, Istat, Place, Point};
use crate::procedure::card::{Checked, Pin, PinOrigin};
use crate::procedure::location::Fix;

pub const MAX_SUGGESTIONS: usize = 6;
/// How far outside the fix a place may lie before the desk warns, for the same reason.
const MARGIN_M: f64 = 150.0;
/// How far from its own point a località may reach.
const LOCALITY_REACH_M: f64 = 1500.0;

/// How far from its own point a landmark may reach.
const LANDMARK_M: f64 = 100.0;

/// The one place that the text names. Among homonyms that is the one under the fix, or else the
/// only comune of that name.
pub fn only_place(exact: &[Place], is_under_fix: impl Fn(Istat) -> bool) -> Option<Place> {
    let under_fix: Vec<&Place> = exact.iter().filter(|place| is_under_fix(place.istat)).collect();
    let candidates = if under_fix.is_empty() { exact.iter().collect() } else { under_fix };
    let comuni: Vec<&Place> = candidates.iter().copied().filter(|place| place.is_comune).collect();
    match (candidates.as_slice(), comuni.as_slice()) {
        ([place], _) | (_, [place]) => Some((*place).clone()),
        _ => None,
    }
}

impl Editor {
    /// Where to look first: at the fix, or else around the site.
    pub fn near(&self) -> Option<Point> {
        self.fix().and_then(Fix::point).or_else(|| geo::comune(self.site.town).map(|town| town.point))
    }

    fn is_under_fix(&self, istat: Istat) -> bool {
        self.fix().is_some_and(|fix| fix.comuni.iter().any(|share| share.istat == istat))
    }

    pub fn locality_typed(&mut self) {
        let typed = self.draft.locality.clone();
        if let Some(reading) = self.other_reading(&typed) {
            self.move_to(None);
            return self.suggest(vec![reading]);
        }
        let mut place = only_place(&self.atlas.places().exact(&typed), |istat| self.is_under_fix(istat));
        let mut found = if typed.trim().is_empty() {
            Vec::new()
        } else {
            self.atlas.places().search(&typed, self.near(), MAX_SUGGESTIONS)
        };
        let begins_alike = |other: &Place| text::fold(&other.name).starts_with(&text::fold(&typed));
        // "sest" is Friulian for Sesto al Reghena, but in Lombardy it is a name half typed.
        let is_far = |place: &Place| self.site.is_far(place.istat) && !self.is_under_fix(place.istat);
        let is_half_typed = || found.iter().any(|other| !is_far(other) && begins_alike(other));
        let is_alias = |place: &Place| text::fold(&place.name) != text::fold(&typed);
        if place.take_if(|place| is_far(place) && is_alias(place) && is_half_typed()).is_some() {
            found.sort_by_key(is_far);
        }
        // Enter and Tab agree on an exact match, unless it is away from the fix and a longer name is
        // under it: in Sesto San Giovanni, "sesto" seldom means Sesto in the Dolomites.
        if let Some(place) = &place {
            found.retain(|other| other != place);
            found.insert(0, place.clone());
            found.sort_by_key(|other| {
                !(self.is_under_fix(other.istat) && (other == place || begins_alike(other)))
            });
            found.truncate(MAX_SUGGESTIONS);
        }
        self.move_to(place);
        self.suggest(found.into_iter().map(Suggestion::Place).collect());
    }

    pub fn set_place(&mut self, place: Place) {
        self.draft.locality.clone_from(&place.name);
        self.move_to(Some(place));
        if self.focus == Field::Locality {
            self.enter(Field::Locality);
        }
    }

    /// A point never outlives the place that it was found for.
    fn move_to(&mut self, place: Option<Place>) {
        if self.draft.place != place {
            let had_street = self.draft.istat().filter(|_| !self.draft.street.text.trim().is_empty());
            self.street_is_from = self.street_is_from.or(had_street);
            let landmark = place.as_ref().filter(|place| place.is_landmark);
            let pin = landmark.map(|place| Pin {
                point: place.point,
                origin: PinOrigin::Landmark,
                radius_m: LANDMARK_M,
            });
            (self.draft.place, self.draft.pin) = (place, pin);
            self.want_streets();
            self.check_address();
        }
    }

    /// L6: whether the card's place lies outside the fix. It warns, and blocks nothing.
    pub fn is_outside_fix(&self) -> bool {
        let (Some(fix), Some(place)) = (self.fix(), &self.draft.place) else { return false };
        let Some(shape) = fix.shape.as_ref().filter(|_| self.is_under_fix(place.istat)) else {
            return !self.is_under_fix(place.istat) && (fix.shape.is_some() || !fix.comuni.is_empty());
        };
        match self.draft.pin {
            Some(pin) => shape.distance_m(pin.point) > MARGIN_M + pin.radius_m,
            None => !place.is_comune && shape.distance_m(place.point) > LOCALITY_REACH_M,
        }
    }

    pub fn import_fix(&mut self, fix: &Fix, place: Option<Place>) {
        let civic = fix.civic.clone().unwrap_or_default();
        let typed = self.draft.street.text.trim();
        let keeps_street = !typed.is_empty() && text::fold(typed) != text::fold(&civic.street);
        match &place {
            // A frazione that was typed says more than its comune.
            Some(place) if self.draft.istat() == Some(place.istat) => {}
            Some(place) => self.set_place(place.clone()),
            None if self.draft.locality.is_empty() => self.draft.locality.clone_from(&civic.comune),
            None => {}
        }
        let is_in_place = |point: &Point| {
            place
                .as_ref()
                .and_then(|place| geo::comune(place.istat))
                .is_some_and(|c| c.distance_m(*point) <= MARGIN_M)
        };
        let radius_m = fix.shape.as_ref().and_then(|shape| shape.radius_m()).unwrap_or(0.0);
        let point = fix.shape.as_ref().map(|shape| shape.best_guess()).filter(is_in_place);
        let is_elsewhere = keeps_street && !civic.street.is_empty();
        self.suggest(Vec::new());
        self.change(|draft| {
            if is_elsewhere {
                return;
            }
            draft.pin = point.map(|point| Pin { point, origin: PinOrigin::Fix, radius_m });
            if !civic.street.is_empty() {
                draft.street = Checked::unchecked(&civic.street);
                if draft.civic.text.trim().is_empty() {
                    draft.civic = Checked::unchecked(&civic.number);
                }
                if draft.reference.trim().is_empty() {
                    draft.reference.clone_from(&civic.detail);
                }
            }
        });
        if is_elsewhere {
            self.remark(msg!("remark-street-kept"));
        }
    }

    /// The places that Località may mean, if it names several.
    pub fn homonyms(&self) -> Vec<Place> {
        let homonyms = self.atlas.places().exact(&self.draft.locality);
        if self.draft.place.is_none() && homonyms.len() > 1 { homonyms } else { Vec::new() }
    }

    /// Puts the event at a point, and the card in that point's comune. At sea the comune stays.
    pub fn set_point(&mut self, point: Point) {
        match geo::comune_at(point) {
            Some(comune) if self.draft.istat() != Some(comune.istat) => self.set_place(Place::of(comune)),
            Some(_) => {}
            None => self.remark(msg!("remark-point-nowhere")),
        }
        self.change(|draft| draft.pin = Some(Pin { point, origin: PinOrigin::Operator, radius_m: 0.0 }))
    }
}
