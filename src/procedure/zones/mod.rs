//! Police zone plans (PCCT): which force covers a place at a given time (R5).
//!
//! A plan answers with a [`Verdict`] and nothing else, and keeps no zone's name (R12).

mod area;
mod duty;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::directory::Agency;
use crate::base::{Result, Time, msg};
use crate::geo::{Istat, Point, streets};
pub use area::Area;
pub use duty::{Duty, Hours, Moment, Rota};

/// The plans of any number of comuni. A clone shares them.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Zones(BTreeMap<Istat, Arc<Plan>>);

/// What is known of where an event is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spot<'a> {
    pub point: Option<Point>,
    /// How far from `point` the event may be. 0 makes the point precise.
    pub radius_m: f64,
    pub street: &'a str,
    pub civic: &'a str,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    #[default]
    NoPlan,
    Zone(Agency),
    Undetermined,
    Outside,
}

/// One comune's plan.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Plan {
    example: bool,
    zones: Vec<Zone>,
    /// The outline of all the zones together.
    rim: Area,
    streets: Vec<Stretch>,
    /// Positions in `streets`, by name. Never stored, so that the rules for names may improve.
    #[serde(skip)]
    by_name: OnceLock<BTreeMap<String, Vec<usize>>>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Zone {
    pub area: Area,
    pub rota: Rota,
}

/// A street, or some of its house numbers.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Stretch {
    pub street: String,
    pub numbers: Numbers,
    pub rota: Rota,
}

/// House numbers, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Numbers {
    pub from: u32,
    pub to: u32,
    /// Only the odd ones, or only the even.
    pub odd: Option<bool>,
}

impl Numbers {
    pub const ALL: Self = Self { from: 0, to: u32::MAX, odd: None };

    fn hold(self, number: u32) -> bool {
        (self.from..=self.to).contains(&number) && self.odd.is_none_or(|odd| odd == (number % 2 == 1))
    }

    pub fn meet(self, other: Self) -> bool {
        let first = self.from.max(other.from);
        [first, first.saturating_add(1)].into_iter().any(|number| self.hold(number) && other.hold(number))
    }
}

/// The form in which the names of streets are compared.
pub fn street_key(name: &str) -> String {
    streets::key(name)
}

impl Zones {
    pub fn has_plan(&self, comune: Istat) -> bool {
        self.0.contains_key(&comune)
    }

    pub fn verdict(&self, comune: Istat, spot: &Spot<'_>, at: Time) -> Verdict {
        self.0.get(&comune).map_or(Verdict::NoPlan, |plan| plan.verdict(spot, Moment::of(at)))
    }

    /// Each plan of `newer` replaces its comune's, whole.
    pub fn merge(&mut self, newer: Self) {
        self.0.extend(newer.0);
    }

    /// [`Self::merge`] for plans that will route real calls, which no example may.
    pub fn admit(&mut self, newer: Self) -> Result<()> {
        if newer.is_example() {
            return Err(msg!("zones-example"));
        }
        self.merge(newer);
        Ok(())
    }

    /// Says whether the comune had a plan.
    pub fn remove(&mut self, comune: Istat) -> bool {
        self.0.remove(&comune).is_some()
    }

    pub fn comuni(&self) -> impl Iterator<Item = Istat> {
        self.0.keys().copied()
    }

    /// Whether any plan is invented.
    pub fn is_example(&self) -> bool {
        self.0.values().any(|plan| plan.example)
    }

    pub fn is_example_in(&self, comune: Istat) -> bool {
        self.0.get(&comune).is_some_and(|plan| plan.example)
    }
}

impl FromIterator<(Istat, Plan)> for Zones {
    fn from_iter<I: IntoIterator<Item = (Istat, Plan)>>(plans: I) -> Self {
        Self(plans.into_iter().map(|(comune, plan)| (comune, Arc::new(plan))).collect())
    }
}

/// Only the comuni, so that no log can show a plan (R12).
impl std::fmt::Debug for Zones {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.comuni()).finish()
    }
}

impl PartialEq for Plan {
    fn eq(&self, other: &Self) -> bool {
        self.example == other.example && self.zones == other.zones && self.streets == other.streets
    }
}

impl Plan {
    /// `rim` is the union of the zones' areas.
    pub fn new(zones: Vec<Zone>, rim: Area, streets: Vec<Stretch>, example: bool) -> Self {
        Self { example, zones, rim, streets, by_name: OnceLock::new() }
    }

    fn verdict(&self, spot: &Spot<'_>, now: Moment) -> Verdict {
        let usable = |_: &Point| !self.zones.is_empty() && spot.radius_m.is_finite();
        let point = spot.point.and_then(|point| Point::new(point.lat, point.lon)).filter(usable);
        let by_point = || match point {
            Some(point) => self.around(point, spot.radius_m, now),
            None => Verdict::Undetermined,
        };
        let precise = (spot.radius_m <= 0.0).then(by_point);
        match precise {
            Some(verdict) if point.is_some() && verdict != Verdict::Outside => verdict,
            _ => self.by_address(spot, now).or(precise).unwrap_or_else(by_point),
        }
    }

    fn around(&self, point: Point, radius_m: f64, now: Moment) -> Verdict {
        let crosses = |area: &Area| radius_m > 0.0 && area.has_edge_within(point, radius_m);
        let (mut touched, mut within_one) = (Vec::new(), false);
        for zone in &self.zones {
            let crossed = crosses(&zone.area);
            if crossed || zone.area.contains(point) {
                touched.push(&zone.rota);
                within_one |= !crossed;
            }
        }
        // A circle over a border between zones must still lie wholly on the plan.
        let is_covered = || within_one || (self.rim.contains(point) && !crosses(&self.rim));
        match one_force(touched.into_iter(), now) {
            None => Verdict::Outside,
            Some(zone @ Verdict::Zone(_)) if is_covered() => zone,
            Some(_) => Verdict::Undetermined,
        }
    }

    /// None if the list of streets has nothing to say.
    fn by_address(&self, spot: &Spot<'_>, now: Moment) -> Option<Verdict> {
        if self.streets.is_empty() || spot.street.is_empty() {
            return None;
        }
        let index = self.by_name.get_or_init(|| {
            let mut index = BTreeMap::<_, Vec<_>>::new();
            for (position, stretch) in self.streets.iter().enumerate() {
                index.entry(street_key(&stretch.street)).or_default().push(position);
            }
            index
        });
        let listed = index.get(&street_key(spot.street))?.iter().filter_map(|at| self.streets.get(*at));
        match house_number(spot.civic) {
            Some(number) => {
                one_force(listed.filter(|part| part.numbers.hold(number)).map(|part| &part.rota), now)
            }
            None => {
                listed.clone().find(|part| part.numbers == Numbers::ALL)?;
                one_force(listed.map(|part| &part.rota), now).filter(|all| *all != Verdict::Undetermined)
            }
        }
    }
}

/// What some rotas agree on. None if there are none.
fn one_force<'a>(rotas: impl Iterator<Item = &'a Rota>, now: Moment) -> Option<Verdict> {
    rotas
        .map(|rota| rota.force(now).map_or(Verdict::Undetermined, Verdict::Zone))
        .reduce(|a, b| if a == b { a } else { Verdict::Undetermined })
}

/// 12 from `12/A` or `n. 12`. A kilometre is no house number.
fn house_number(civic: &str) -> Option<u32> {
    let folded = crate::base::text::fold(civic);
    let digits = folded.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?;
    digits.parse().ok().filter(|number| *number > 0 && !folded.contains("km"))
}
