//! Which service a call needs and which are copied, before any place is considered (R1-R4, R14).

use super::Query;
use crate::base::{Msg, msg};
use crate::procedure::directory::Agency;
use crate::procedure::events::{EventKind, Flag, Service};
use crate::procedure::number::Dialled;

/// A rule that applied, and a few words on how.
pub type Reason = (&'static str, Option<Msg>);

pub struct Need {
    pub service: Service,
    /// The police force, where a rule names one instead of leaving it to the place.
    pub force: Option<Agency>,
    pub copies: Vec<Service>,
    /// Both police forces are to have the card (R6).
    pub both_forces: bool,
    /// Some flag says that a person is at risk.
    pub at_risk: bool,
    pub reasons: Vec<Reason>,
}

impl Need {
    pub fn of(event: Option<&EventKind>, query: &Query) -> Self {
        let dialled = query.dialled.map(|dialled| (dialled, agency_of(dialled)));
        let raised: Vec<_> =
            Flag::OVERRULING.into_iter().filter(|(flag, ..)| query.flags.contains(flag)).collect();
        let mut reasons: Vec<Reason> = Vec::from_iter(event.map(|_| ("R1", None)));
        let mut force = None;
        let service = match (raised.first(), event, dialled) {
            (Some((flag, rule, service)), ..) => {
                let words = msg!("route-why-flag", flag = flag.label(), service = name_of(*service));
                reasons.push((rule, Some(words)));
                *service
            }
            (None, Some(event), _) => event.service,
            (None, None, Some((dialled, agency))) => {
                reasons.push(("R4", Some(msg!("route-why-dialled", number = dialled.as_str()))));
                force = Some(agency).filter(|agency| agency.is_police());
                service_of(agency)
            }
            (None, None, None) => {
                reasons.push(("R4", Some(msg!("route-why-unknown"))));
                Service::Police
            }
        };

        // Whoever was outranked may be needed later (R2, R13).
        let mut copies: Vec<_> = event.map(|event| event.service).into_iter().collect();
        copies.extend(raised.iter().map(|(.., service)| *service));
        copies.extend(query.flags.contains(&Flag::Trapped).then_some(Service::Medical));
        copies.retain(|copy| *copy != service);
        if !copies.is_empty() {
            reasons.push(("R13", None));
        }
        for copy in event.iter().flat_map(|event| &event.copy).filter(|copy| **copy != service) {
            copies.push(*copy);
            reasons.push(match copy {
                Service::Police => ("R14", Some(msg!("route-why-crime"))),
                Service::Fire | Service::Medical => ("R13", None),
            });
        }

        if let Some(only) = event.and_then(|event| event.only) {
            force = Some(only);
            reasons.push(("R7", Some(msg!("route-why-only", force = only.to_string()))));
        }
        if query.paper && service == Service::Police {
            let by_number = dialled.filter(|(_, agency)| agency.is_police() && force.is_none());
            force = force.or(by_number.map(|(_, agency)| agency));
            reasons
                .push(("M4", by_number.map(|(number, _)| msg!("route-why-paper", number = number.as_str()))));
        }
        let both_forces = event.is_some_and(|event| event.service == Service::Police && event.only.is_none());
        Self { service, force, copies, both_forces, at_risk: !raised.is_empty(), reasons }
    }
}

fn agency_of(dialled: Dialled) -> Agency {
    match dialled {
        Dialled::N112 => Agency::Cc,
        Dialled::N113 => Agency::Ps,
        Dialled::N115 => Agency::Vvf,
        Dialled::N118 => Agency::Medical,
    }
}

pub fn service_of(agency: Agency) -> Service {
    match agency {
        Agency::Ps | Agency::Cc => Service::Police,
        Agency::Vvf => Service::Fire,
        Agency::Medical => Service::Medical,
    }
}

pub fn name_of(service: Service) -> Msg {
    match service {
        Service::Police => msg!("route-service-police"),
        Service::Fire => msg!("route-service-fire"),
        Service::Medical => msg!("route-service-medical"),
    }
}
