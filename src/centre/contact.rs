//! A sent card as its recipients get it. What we add in words is Italian, whatever the desk's language.

use super::numbering;
use super::outside::Order;
use crate::base::time::local;
use crate::base::{Lang, Msg, msg};
use crate::geo::{self, Point};
use crate::procedure::address::Basis;
use crate::procedure::call::Medium;
use crate::procedure::callback::{self, CallbackResult};
use crate::procedure::card::SentCard;
use crate::procedure::case::Case;
use crate::procedure::directory::{Agency, Psap};
use crate::procedure::location::{Fix, Source};
use crate::procedure::number::CallerId;
use crate::procedure::site::Site;
use crate::procedure::vehicle::Vehicle;
use crate::procedure::{fixes, languages};
use crate::wire::contact_card::{CallType, Company, ContactCard, Profile, Revision};

pub fn profile_of(psap: &Psap) -> Profile {
    Profile {
        revision: if psap.revision == 3 { Revision::Three } else { Revision::Five },
        stand_ins: psap.stand_ins,
    }
}

/// The order that takes the card to one recipient.
pub fn delivery(case: &Case, to: &str, site: &Site) -> Option<Order> {
    let profile = site.directory.get(to).map(profile_of).unwrap_or_default();
    let mut card = contact_card(case, case.card.sent()?, site);
    if case.deliveries.iter().any(|delivery| delivery.to == to && delivery.is_late) {
        let time = local(case.arrived).format("%d/%m/%Y %H:%M").to_string();
        card.notes.insert(0, msg!("note-late", time = time).text(Lang::It));
    }
    Some(Order::Deliver { card: case.id, to: to.to_owned(), xml: card.to_xml(&profile) })
}

pub fn contact_card(case: &Case, sent: &SentCard, site: &Site) -> ContactCard {
    let (fields, route) = (sent.fields(), sent.route());
    let event = fields.event.as_deref().and_then(|id| site.events.get(id));
    let address = sent.outgoing();
    let comune = address.comune();
    let company = |code: &String| Company { code: code.clone(), description: site.name_of(code, Lang::It) };
    let flags: Vec<String> = fields.flags.iter().map(|flag| flag.label().text(Lang::It)).collect();
    let typed_number = Some(CallerId::parse(&fields.number)).filter(|number| !number.as_str().is_empty());
    let caller = typed_number.unwrap_or_else(|| case.call.from.clone());
    let raw = |source| {
        let reports =
            case.reports.iter().take(sent.reports()).filter(move |report| report.source() == source);
        reports.map(|report| report.raw().to_owned()).collect()
    };
    let competence_type = match site.directory.get(&route.primary).map(|psap| psap.agency) {
        Some(Agency::Medical) => "118",
        Some(Agency::Vvf) => "VVF",
        _ => "PUBSIC",
    };
    let vehicle = vehicle(case, sent);
    ContactCard {
        id: case.id.0,
        created: case.taken.unwrap_or(case.arrived),
        sent: sent.at(),
        call_type: match (case.call.medium, vehicle, &case.alarm) {
            (Medium::Text, ..) => CallType::Sms,
            (_, Some(_), _) => CallType::Ecall,
            (.., Some(_)) => CallType::Alarm,
            _ => caller.line().into(),
        },
        involved: vehicle.and_then(|vehicle| vehicle.occupants).map(u16::from),
        alarms: case.alarm.iter().map(|alarm| alarm.record()).collect(),
        operator: sent.operator().to_owned(),
        classification: event
            .map_or_else(|| Lang::It.say("card-unclassified"), |e| e.macro_name.text(Lang::It).to_owned()),
        detail: event.and_then(|event| event.name.as_ref()).map_or("", |name| name.text(Lang::It)).to_owned(),
        attribute: flags.join(", "),
        high_priority: fields.high_priority,
        link: case.corrects.or(fields.repeats.filter(|_| !fields.repeats_unsent)).map(|card| card.0),
        competence_type: competence_type.to_owned(),
        point: address.spot().map(|spot| spot.point),
        stand_in_point: stand_in_point(case, sent, site),
        operator_id: case.call.routing.operator_id.clone(),
        surname: fields.surname.trim().to_owned(),
        name: fields.name.trim().to_owned(),
        street: address.street().to_owned(),
        civic: address.civic().to_owned(),
        city: comune.map_or("", |comune| comune.name).to_owned(),
        district: address.district().to_owned(),
        point_of_interest: address.landmark().to_owned(),
        province: comune.map_or("", |comune| comune.province).to_owned(),
        crossing: address.crossing().to_owned(),
        additional_info: address.reference().to_owned(),
        ced: raw(Source::Mlp),
        ecall: raw(Source::Ecall),
        dialled: case.call.routing.dialled,
        primary: company(&route.primary),
        police: company(&route.police),
        copies: route.copies.iter().map(company).collect(),
        notes: notes(case, sent),
        caller,
    }
}

/// For a receiver that must have a point when the card has none: the caller's, or else the town's that
/// routing assumed.
fn stand_in_point(case: &Case, sent: &SentCard, site: &Site) -> Option<Point> {
    let reports = case.reports.get(..sent.reports()).unwrap_or_default();
    let of_caller = fixes::ranked(reports).first().and_then(|(_, fix)| fix.point());
    of_caller.or_else(|| Some(geo::comune(sent.route().assumed.unwrap_or(site.town))?.point))
}

/// Only what was true when the card was sent, so that it reads the same ever after (H3).
fn notes(case: &Case, sent: &SentCard) -> Vec<String> {
    let (fields, route) = (sent.fields(), sent.route());
    let attempts = sent.callbacks();
    let is_lost = attempts.last().is_some_and(|attempt| attempt.result != CallbackResult::Answer);
    let of_the_card = [
        numbering::is_practice(case.id).then(|| msg!("note-practice")),
        case.corrects.map(|card| msg!("note-corrects", card = card.to_string())),
        fields.major.then(|| msg!("note-major")),
    ];
    let of_the_event = [
        fields
            .repeats
            .filter(|_| !fields.repeats_unsent)
            .map(|card| msg!("note-repeats", card = card.to_string())),
        case.paper.as_ref().map(|form| msg!("note-paper", serial = &form.serial)),
        fields.silent.map(|_| msg!("note-silent")),
        fields
            .language
            .as_deref()
            .and_then(languages::get)
            .map(|language| msg!("note-language", language = &language.name)),
        route.assumed.and_then(geo::comune).map(|comune| msg!("note-assumed", comune = comune.name)),
        route.out_of_area.then(|| msg!("note-out-of-area")),
    ];
    let of_the_caller = [
        case.call.from.no_sim().map(|_| msg!("note-no-sim")),
        sent.other_number().map(|number| msg!("note-other-number", number = number.as_str())),
        is_lost.then(|| msg!("note-callbacks", count = callback::vain_attempts(attempts))),
    ];
    let typed = Some(fields.notes.trim().to_owned()).filter(|notes| !notes.is_empty());
    let words =
        |remarks: &[Option<Msg>]| remarks.iter().flatten().map(|r| r.text(Lang::It)).collect::<Vec<_>>();
    [
        words(&of_the_card),
        Vec::from_iter(typed),
        words(&of_the_event),
        words(&address_notes(sent)),
        words(&of_the_caller),
        words(&other_fixes(case, sent)),
        vehicle_notes(case, sent),
        transcript(sent),
    ]
    .concat()
}

/// Wherever the address is less than it seems: a place that nobody confirmed, a rough point, and words
/// that were not found.
fn address_notes(sent: &SentCard) -> Vec<Option<Msg>> {
    let address = sent.outgoing();
    let (unsent, halves) = (address.unsent(Lang::It), address.halves());
    let is_town_point = address.spot().is_some_and(|spot| spot.basis == Basis::Place);
    let mut notes = vec![
        is_town_point.then(|| msg!("note-town-point")),
        (!unsent.is_empty()).then(|| msg!("note-forced")),
    ];
    if !sent.is_of_first_format() {
        notes.extend([
            (!unsent.is_empty()).then(|| msg!("note-unsent", words = unsent.join("; "))),
            (!halves.is_empty()).then(|| msg!("note-half", words = halves.join("; "))),
            address.is_unconfirmed().then(|| msg!("note-unconfirmed")),
            address.accuracy(),
        ]);
    }
    notes
}

fn vehicle<'a>(case: &'a Case, sent: &SentCard) -> Option<&'a Vehicle> {
    case.reports.iter().take(sent.reports()).rev().find_map(|report| report.vehicle())
}

/// The vehicle's data in words, for a receiver that does not decode the message itself (S4).
fn vehicle_notes(case: &Case, sent: &SentCard) -> Vec<String> {
    let Some(vehicle) = vehicle(case, sent) else { return Vec::new() };
    let item = |(label, value): (Msg, Msg)| format!("{}: {}", label.text(Lang::It), value.text(Lang::It));
    let data = format!("eCall. {}.", vehicle.describe().into_iter().map(item).collect::<Vec<_>>().join("; "));
    vehicle.warnings().iter().map(|warning| warning.text(Lang::It)).chain([data]).collect()
}

fn transcript(sent: &SentCard) -> Vec<String> {
    let writer =
        |from_caller| Lang::It.say(if from_caller { "note-caller-wrote" } else { "note-operator-wrote" });
    sent.transcript()
        .messages()
        .filter(|message| !message.has_failed)
        .map(|message| format!("{}: {}", writer(message.from_caller), message.text))
        .collect()
}

/// The schema has no element for a handset's own position, so it travels as a note.
fn other_fixes(case: &Case, sent: &SentCard) -> Vec<Option<Msg>> {
    let reports = case.reports.iter().take(sent.reports()).filter(|report| report.source() != Source::Mlp);
    let note = |source: Source, fix: &Fix| {
        let point = fix.point().map(|point| point.to_string()).unwrap_or_default();
        Some(msg!("note-fix", source = source.label(), point = point, area = fix.describe()))
    };
    reports.flat_map(|report| report.fixes().iter().map(|fix| note(report.source(), fix))).collect()
}
