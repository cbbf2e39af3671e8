//! Which centre gets a call, which get a copy, and why (R1-R11, R13-R15, M4).
//!
//! `need` picks the service from the event and its flags; `place` picks that service's centre.

mod need;
mod place;
#[cfg(test)]
mod tests;
mod turns;

use serde::{Deserialize, Serialize};

use super::directory::{Agency, Psap};
use super::events::{EventKind, Flag, Flags, Service};
use super::number::Dialled;
use super::site::Site;
use super::zones::Verdict;
use crate::base::{Msg, msg};
use crate::geo::{Istat, Point};
pub use need::service_of;
use need::{Need, Reason};
use place::Place;
pub use turns::Turns;

/// The events that are no emergency (R11). They belong to no site's list.
pub const IMPROPER: [&str; 4] =
    ["improper/information", "improper/prank", "improper/mistake", "improper/test"];
/// The code of the body that takes accidents with damage only (R9).
pub const LOCAL_POLICE: &str = "POLIZIA-LOCALE";

/// How a call ends (C6).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    /// Voice and card go to a PSAP2.
    #[default]
    Invio,
    /// Closed here.
    Definizione,
    /// The voice goes to another body.
    Inoltro,
}

/// What is known of a call. Any of it may be missing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Query {
    pub istat: Option<Istat>,
    /// Where the event is. It is ignored if it lies well outside `istat`.
    pub point: Option<Point>,
    /// The routing number's telephone district.
    pub district: Option<String>,
    /// An id that the site does not have counts as no event.
    pub event: Option<String>,
    pub dialled: Option<Dialled>,
    pub flags: Flags,
    /// The application is blocked and cards are on paper (M4).
    pub paper: bool,
    /// What the comune's zone plan says (R5). There is no plan on paper.
    pub zone: Verdict,
    /// That plan is invented.
    pub example_plan: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Route {
    pub outcome: Outcome,
    /// A centre's code for invio, a body's for inoltro, and empty for definizione.
    pub primary: String,
    pub copies: Vec<String>,
    /// The police centre competent for the place (R8).
    pub police: String,
    pub rules: Vec<String>,
    pub why: Vec<Msg>,
    /// The comune that was assumed, for want of a place (R15).
    pub assumed: Option<Istat>,
    pub out_of_area: bool,
    /// The town whose 50/50 turn this card uses up once it is sent. Only a call that the split
    /// itself gave to the primary does: not a copy, nor a force named by R4, R7, M4 or the operator.
    pub turn: Option<Istat>,
    /// The town whose split chose `police`, whether or not that centre gets the call.
    pub split: Option<Istat>,
}

/// The proposal for a call. There always is one, since a [`Site`] has a centre of every agency.
pub fn route(site: &Site, query: &Query, turns: &Turns) -> Route {
    Case::new(site, query).and_then(|case| case.propose(turns)).unwrap_or_default()
}

impl Route {
    /// This proposal with the operator's own choice of primary (a centre or a body), of copies, or
    /// of both. Copies left to us follow the new primary. An unknown code is ignored.
    pub fn overridden(
        &self,
        site: &Site,
        query: &Query,
        primary: Option<&str>,
        copies: Option<&[String]>,
    ) -> Self {
        let mut route = self.clone();
        let primary = primary.filter(|code| !code.eq_ignore_ascii_case(&self.primary));
        if let Some(body) = primary.and_then(|code| site.body(code)) {
            route.rules.retain(|rule| rule == "R15");
            route.rules.push("R10".to_owned());
            route.forward(&body.code);
        } else if let Some(centre) = primary.and_then(|code| site.directory.get(code))
            && let Some(case) = Case::new(site, query)
        {
            route.redirect(&case, centre);
        }
        if route.primary != self.primary {
            route.why = vec![msg!("route-why-operator")];
        }
        if let Some(chosen) = copies.filter(|_| route.outcome == Outcome::Invio) {
            let proposed = std::mem::take(&mut route.copies);
            chosen.iter().filter_map(|code| site.directory.get(code)).for_each(|centre| route.copy(centre));
            if route.copies != proposed {
                route.note(("R13", Some(msg!("route-why-operator-copies"))));
            }
        }
        route
    }

    fn redirect(&mut self, case: &Case<'_>, centre: &Psap) {
        if centre.agency.is_police() && centre.code != self.police {
            self.police.clone_from(&centre.code);
            self.split = None;
        }
        self.outcome = Outcome::Invio;
        self.primary.clone_from(&centre.code);
        self.turn = self.split.filter(|_| centre.code == self.police);
        self.out_of_area = !case.place.holds(centre);
        self.copies.clear();
        self.rules.retain(|rule| rule == "R15");
        // The service that the rules asked for still hears of it, unless it was only a guess (R4).
        let guessed = case.event.is_none() && !case.need.at_risk;
        case.add_copies(self, centre, Some(case.need.service).filter(|_| !guessed));
    }

    fn forward(&mut self, body: &str) {
        self.outcome = Outcome::Inoltro;
        body.clone_into(&mut self.primary);
        self.copies.clear();
        self.turn = None;
    }

    fn copy(&mut self, centre: &Psap) {
        if centre.code != self.primary && !self.copies.contains(&centre.code) {
            self.copies.push(centre.code.clone());
        }
    }

    fn note(&mut self, (rule, why): Reason) {
        if self.rules.iter().all(|noted| noted != rule) {
            self.rules.push(rule.to_owned());
        }
        self.why.extend(why);
    }
}

struct Case<'a> {
    site: &'a Site,
    query: &'a Query,
    event: Option<&'a EventKind>,
    need: Need,
    place: Place<'a>,
}

impl<'a> Case<'a> {
    fn new(site: &'a Site, query: &'a Query) -> Option<Self> {
        let event = query.event.as_deref().and_then(|id| site.events.get(id));
        Some(Self { site, query, event, need: Need::of(event, query), place: Place::find(site, query)? })
    }

    fn propose(&self, turns: &Turns) -> Option<Route> {
        let Self { need, place, .. } = self;
        let zone = if self.query.paper { Verdict::NoPlan } else { self.query.zone };
        let choice = place.police(zone, turns)?;
        let named = need.force.and_then(|force| place.centre_of(force));
        // A force named by the dialled number gets the call, but is competent only if the place says so.
        let exclusive = self.event.is_some_and(|event| event.only.is_some());
        let police =
            named.filter(|named| exclusive || choice.partner == Some(named)).unwrap_or(choice.centre);
        let mut route = Route {
            police: police.code.clone(),
            split: choice.partner.filter(|_| named.is_none()).map(|_| choice.town),
            assumed: place.assumed.as_ref().map(|_| place.comune.istat),
            out_of_area: place.out_of_area,
            ..Route::default()
        };
        if let Some(why) = &place.assumed {
            route.note(("R15", Some(why.clone())));
        }
        if self.keep_from_centres(&mut route) {
            return Some(route);
        }

        let primary = match need.service {
            Service::Police => named.unwrap_or(police),
            other => self.centre_for(other, &route)?,
        };
        route.primary.clone_from(&primary.code);
        need.reasons.iter().cloned().for_each(|reason| route.note(reason));
        if need.service == Service::Police {
            route.turn = route.split;
            route.note(("R5", named.is_none().then(|| choice.step.why())));
            if self.query.example_plan && zone != Verdict::NoPlan && named.is_none() {
                route.why.push(msg!("route-why-example-plan"));
            }
            route.why.extend(route.turn.map(|_| msg!("route-why-turn")));
        } else if !need.at_risk && self.event.is_some() {
            route.why.push(msg!("route-why-event", service = need::name_of(need.service)));
        }
        if !place.holds(primary) {
            route.out_of_area = true;
            route.note(("R15", Some(msg!("route-why-out-of-area"))));
        }
        self.add_copies(&mut route, primary, None);
        Some(route)
    }

    /// Closes or forwards a call that is for none of our centres (R9-R11), and says whether it did.
    fn keep_from_centres(&self, route: &mut Route) -> bool {
        let Self { site, query, need, place, event } = self;
        let improper = |id: &str| IMPROPER.iter().any(|known| known.eq_ignore_ascii_case(id));
        let region = site.bodies.iter().find(|body| body.region.as_deref() == Some(place.comune.region));
        let damage_only = query.flags.contains(&Flag::DamageOnly)
            && event.is_some_and(|event| event.local_police && event.only.is_none())
            && site.damage_only_agreement
            && !need.at_risk
            && !place.out_of_area;
        if query.event.as_deref().is_some_and(improper) && !need.at_risk {
            route.outcome = Outcome::Definizione;
            route.note(("R11", Some(msg!("route-why-improper"))));
        } else if let Some(body) = region.filter(|_| place.out_of_area) {
            route.forward(&body.code);
            route.note(("R10", Some(msg!("route-why-other-region"))));
            route.note(("R15", None));
        } else if let Some(body) = site.body(LOCAL_POLICE).filter(|_| damage_only) {
            route.forward(&body.code);
            route.note(("R9", Some(msg!("route-why-damage-only"))));
        }
        route.outcome != Outcome::Invio
    }

    fn centre_for(&self, service: Service, route: &Route) -> Option<&'a Psap> {
        match service {
            Service::Police => self.site.directory.get(&route.police),
            Service::Fire => self.place.centre_of(Agency::Vvf),
            Service::Medical => self.place.centre_of(Agency::Medical),
        }
    }

    fn add_copies(&self, route: &mut Route, primary: &Psap, displaced: Option<Service>) {
        let served = need::service_of(primary.agency);
        let services = displaced.iter().chain(&self.need.copies).filter(|service| **service != served);
        let centres: Vec<_> = services.filter_map(|service| self.centre_for(*service, route)).collect();
        centres.into_iter().for_each(|centre| route.copy(centre));

        let police =
            if served == Service::Police { Some(primary) } else { self.centre_for(Service::Police, route) };
        let other = police.and_then(|police| self.place.centre_of(police.agency.other_force()?));
        let near = |other: &&Psap| self.place.holds(other) || self.place.out_of_area;
        if let Some(other) = other.filter(near).filter(|_| self.need.both_forces) {
            route.copy(other);
            route.note(("R6", None));
        }
    }
}
