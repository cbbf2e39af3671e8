//! Where a case goes: the router's answer for its card, with the operator's choice laid over it.

use serde::{Deserialize, Serialize};

use super::address::Basis;
use super::card::{Choice, Draft};
use super::case::Case;
use super::routing::{self, Outcome, Query, Route, Turns};
use super::site::Site;
use super::zones::{Spot, Verdict, Zones};
use crate::base::msg;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proposal {
    /// Where the card goes if it is sent now.
    pub route: Route,
    /// The centre that the rules name, when the operator has chosen another.
    pub instead_of: Option<String>,
    /// The comune has a zone plan, so the card needs the complete level (L7). The plan itself stays
    /// with the centre (R12).
    pub has_plan: bool,
}

/// All that routing depends on, beside the case.
pub struct Territory<'a> {
    pub site: &'a Site,
    pub zones: &'a Zones,
    pub turns: &'a Turns,
}

pub fn propose(case: &Case, draft: &Draft, &Territory { site, zones, turns }: &Territory<'_>) -> Proposal {
    if let Some(sent) = case.card.sent() {
        return Proposal { route: sent.route().clone(), instead_of: None, has_plan: false };
    }
    let query = query(case, draft, zones);
    let mut by_rule = routing::route(site, &query, turns);
    if draft.istat().is_none() && query.istat.is_some() {
        by_rule.assumed = query.istat;
        by_rule.why.insert(0, msg!("why-unconfirmed-fix"));
    }
    let Choice { primary, copies } = &draft.choice;
    let mut route = match primary.is_some() || copies.is_some() {
        true => by_rule.overridden(site, &query, primary.as_deref(), copies.as_deref()),
        false => by_rule.clone(),
    };
    if let Some(pinned) = &case.pinned {
        route = pinned.in_place_of(&route, draft).cloned().unwrap_or(route);
        // Whoever has the wrong card must hear of the right one.
        let is_new = |code: &&String| **code != route.primary && !route.copies.contains(code);
        let holder = pinned.holds_original.as_ref().filter(is_new).cloned();
        route.copies.extend(holder.filter(|_| route.outcome == Outcome::Invio));
    }
    if draft.major && route.outcome == Outcome::Invio {
        let listed = site.major_event_recipients(query.istat.or(route.assumed).unwrap_or(site.town));
        let further: Vec<String> =
            listed.into_iter().filter(|c| *c != route.primary && !route.copies.contains(c)).collect();
        route.copies.extend(further);
    }
    let overridden = primary.is_some() && by_rule.primary != route.primary;
    Proposal {
        route,
        instead_of: overridden.then_some(by_rule.primary),
        has_plan: query.zone != Verdict::NoPlan,
    }
}

/// With no place on the card, the fix is a better guess than the district (R15).
fn query(case: &Case, draft: &Draft, zones: &Zones) -> Query {
    let whereabouts = case.whereabouts(draft);
    let fix = case.best_fix().filter(|fix| draft.istat().is_none() && !fix.comuni.is_empty());
    let fix_comune = fix.and_then(|fix| fix.comuni.first()).map(|share| share.istat);
    let istat = draft.istat().or(whereabouts.unconfirmed).or(fix_comune);
    // A zone plan decides only on a point that the operator has stood behind.
    let firm = whereabouts.spot.filter(|spot| !matches!(spot.basis, Basis::UnconfirmedFix | Basis::Place));
    let spot = Spot {
        point: firm.map(|spot| spot.point),
        // A zone's border often runs down a street, a few metres from the doors.
        radius_m: firm.filter(|spot| spot.basis != Basis::House).map_or(0.0, |spot| spot.radius_m),
        street: draft.address.street().sendable(),
        civic: &draft.address.civic().text,
    };
    Query {
        istat,
        // By the hour of the call, so that a rotation cannot change the centre in mid-handover.
        zone: istat.map(|istat| zones.verdict(istat, &spot, case.arrived)).unwrap_or_default(),
        example_plan: istat.is_some_and(|istat| zones.is_example_in(istat)),
        point: whereabouts.spot.filter(|_| istat.is_some()).map(|spot| spot.point).or_else(|| fix?.point()),
        district: case.call.routing.district.clone(),
        event: draft.event.clone(),
        dialled: case.call.routing.dialled,
        flags: draft.flags.clone(),
        ..Query::default()
    }
}
