//! What the operator should hear of a card, from its words and from the way that they came about.

use super::entry::Entry;
use super::field::Field;
use crate::base::{Lang, Msg, msg, text};
use crate::geo::address::{begins_with_street, is_same_street};
use crate::geo::{Istat, Place};
use crate::procedure::address::{Address, Basis, Check, Part};
use crate::procedure::card::Draft;
use crate::procedure::directory::Agency;
use crate::procedure::events::{Flag, Service};
use crate::procedure::phrase;
use crate::procedure::proposal::Proposal;
use crate::procedure::routing::Route;
use crate::procedure::site::Site;

#[derive(Default)]
pub struct Doubts {
    /// The comune that the street was last given for.
    street_is_from: Option<Istat>,
    /// With the address that it casts doubt on.
    other_town: Option<(Place, Address)>,
    /// What the last line of the address took off the card, or put where it was not typed.
    pub side_effect: Option<Msg>,
}

impl Doubts {
    pub fn vouch_for_street(&mut self, address: &Address) {
        self.street_is_from = address.istat();
    }

    /// Whether the street was given for another comune, and this one has no list to check it against.
    pub fn has_street_from_elsewhere(&self, address: &Address) -> bool {
        let has_moved = self.street_is_from.is_some_and(|from| Some(from) != address.istat());
        has_moved && !address.street().is_empty() && address.street().check == Check::Unchecked
    }

    pub fn suspect(&mut self, town: Option<Place>, address: &Address) {
        self.other_town = town.map(|town| (town, address.clone()));
    }

    /// Another town that the line may have named, for as long as its words stand as they were kept.
    pub fn other_town(&self, now: &Address) -> Option<&Place> {
        let (town, then) = self.other_town.as_ref()?;
        let is_as_kept = then.istat() == now.istat() && then.street().text == now.street().text;
        (is_as_kept && now.reference().contains(then.reference())).then_some(town)
    }
}

/// Names what a line took off the card, other than what the operator rubbed out in its own field, or else
/// the words that it left in Rif.
pub(super) fn side_effect(entry: &Entry, now: &Address, unplaced: &str) -> Option<Msg> {
    let before = &entry.found;
    // After `10` in N°, `anzi 12` takes off a number that is still on the line.
    let is_still_typed = entry.field == Field::Civic
        && entry.line.text().starts_with(&before.civic().text)
        && !now.civic().text.starts_with(&before.civic().text);
    let was_rubbed_out = |field| field == entry.field && !entry.is_typed_over() && !is_still_typed;
    let parts = [
        (Field::Street, before.street(), now.street()),
        (Field::Civic, before.civic(), now.civic()),
        (Field::Crossing, before.crossing(), now.crossing()),
    ];
    let is_gone = |was: &Part, is: &Part| {
        let is_respelt = was.words() == is.words() || is_same_street(&was.text, &is.text);
        !was.is_empty()
            && !is_respelt
            && !text::fold(&is.text).starts_with(&format!("{} ", text::fold(&was.text)))
    };
    let gone = parts.into_iter().filter(|(field, was, is)| !was_rubbed_out(*field) && is_gone(was, is));
    let has_moved = entry.field != Field::Locality && before.istat() != now.istat();
    let town = before.place().filter(|_| has_moved).map(|place| place.name.as_str());
    let mut values: Vec<&str> = town.into_iter().chain(gone.map(|(_, was, _)| was.text.as_str())).collect();
    let has_lost_words = before.reference().split_whitespace().any(|word| !now.reference().contains(word));
    values.extend(has_lost_words.then(|| before.reference()));
    let own_point = |address: &Address| address.given_spot().filter(|spot| spot.basis == Basis::Pin);
    let lost_point =
        own_point(before).filter(|_| own_point(now).is_none()).map(|spot| spot.point.to_string());
    values.extend(lost_point.as_deref());
    match (values.is_empty(), unplaced.is_empty()) {
        (false, _) => Some(msg!("warning-removed", values = values.join(", "))),
        (true, false) => Some(msg!("warning-in-reference", words = unplaced)),
        (true, true) => None,
    }
}

/// Says so if words that named no place have gone from Località to Rif.
pub fn moved_words(before: &Address, now: &Address) -> Option<Msg> {
    let words = before.locality().trim();
    let has_moved = before.locality_is_forced()
        && now.reference() != before.reference()
        && now.reference().ends_with(words);
    has_moved.then(|| msg!("remark-words-in-reference", words = words))
}

/// Says so if a field that is not for a street begins with one. Rif. may, once Via has been typed.
pub fn stray_street(draft: &Draft) -> Option<Msg> {
    let street = draft.address.street();
    let has_own_street = !street.is_empty() && street.source.is_operator();
    let mut fields =
        [Field::SURNAME, Field::NAME].into_iter().chain((!has_own_street).then_some(Field::Reference));
    let field = fields.find(|field| begins_with_street(field.text(draft)))?;
    Some(msg!("warning-stray-street", field = field.label(), words = field.text(draft)))
}

/// Says so if a life is at risk by the card's own words, and no ambulance is among the recipients.
pub fn life_at_risk(draft: &Draft, route: &Route, site: &Site) -> Option<Msg> {
    // A phrase goes on in whichever field has the cursor, once another key has closed its list.
    let address = &draft.address;
    let mut fields = vec![Field::NOTES, Field::Reference, Field::SURNAME, Field::NAME];
    fields.extend(address.locality_is_forced().then_some(Field::Locality));
    fields.extend((!begins_with_street(&address.street().text)).then_some(Field::Street));
    without_ambulance(draft, route, site, &fields, phrase::sign_of_life_at_risk)
}

/// The same for an injury.
pub fn injury(draft: &Draft, route: &Route, site: &Site) -> Option<Msg> {
    let mut fields = vec![Field::NOTES, Field::Reference];
    fields.extend(draft.address.locality_is_forced().then_some(Field::Locality));
    without_ambulance(draft, route, site, &fields, phrase::sign_of_injury)
}

/// Names what came with an earlier phrase and has been taken off: a flag, or the ambulance.
pub fn cleared_flag(draft: &Draft, route: &Route, site: &Site) -> Option<Msg> {
    let cleared = draft.implied.cleared.difference(&draft.flags).next();
    let lacks_ambulance =
        draft.implied.has_left_medical && !needs_ambulance(draft, site) && !has_ambulance(route, site);
    cleared
        .map(|flag| msg!("warning-flag-cleared", flag = flag.label()))
        .or(lacks_ambulance.then(|| msg!("warning-left-medical")))
}

fn is_medical(draft: &Draft, site: &Site) -> bool {
    draft
        .event
        .as_deref()
        .and_then(|id| site.events.get(id))
        .is_some_and(|event| event.service == Service::Medical)
}

fn needs_ambulance(draft: &Draft, site: &Site) -> bool {
    is_medical(draft, site) || draft.flags.contains(&Flag::Injured)
}

fn without_ambulance(
    draft: &Draft,
    route: &Route,
    site: &Site,
    fields: &[Field],
    find: fn(&Site, &str) -> Option<String>,
) -> Option<Msg> {
    // Another region's 112 chooses the service itself.
    let is_passed_on = site.body(&route.primary).is_some_and(|body| body.region.is_some());
    if is_passed_on || has_ambulance(route, site) {
        return None;
    }
    let (field, words) = fields
        .iter()
        .copied()
        .filter(|field| !field.is_empty(draft))
        .find_map(|field| Some((field, find(site, field.text(draft))?)))?;
    Some(msg!("warning-life-at-risk", words = words, field = field.label()))
}

fn has_ambulance(route: &Route, site: &Site) -> bool {
    let is_medical = |code| site.directory.get(code).is_some_and(|psap| psap.agency == Agency::Medical);
    route.copies.iter().chain([&route.primary]).any(|code| is_medical(code))
}

/// Says so if the centre that was chosen by hand is of another service than the event calls for.
pub fn other_service(draft: &Draft, proposal: &Proposal, site: &Site, lang: Lang) -> Option<Msg> {
    let is_classified = draft.event.is_some() || !draft.flags.is_empty();
    let proposed = site.directory.get(proposal.instead_of.as_ref().filter(|_| is_classified)?)?;
    let chosen = site.directory.get(&proposal.route.primary).map(|centre| centre.agency);
    let is_same =
        |agency: Agency| agency == proposed.agency || agency.is_police() && proposed.agency.is_police();
    // Another body takes much of the police's work, and none of the others'.
    let fits = chosen.map_or(proposed.agency.is_police(), is_same);
    let name = |code| site.name_of(code, lang);
    (!fits).then(|| {
        msg!("warning-other-service", proposed = name(&proposed.code), chosen = name(&proposal.route.primary))
    })
}

/// Whether another event has taken the ambulance off the card, with no word that nobody is hurt.
pub fn has_lost_ambulance(before: &Draft, now: &Draft, site: &Site) -> bool {
    let is_newly_cleared = (&now.implied.cleared - &before.implied.cleared).contains(&Flag::Injured);
    !needs_ambulance(now, site) && (is_medical(before, site) || is_newly_cleared)
}
