//! What the next shift inherits. Cards are named by number, so that a report holds no caller's data.

use serde::Serialize;

use crate::base::Time;
use crate::procedure::card::CardId;
use crate::procedure::case::Stage;
use crate::procedure::delivery::DeliveryState;
use crate::procedure::modes::Declared;
use crate::protocol::batch::Restored;

#[derive(Debug, Serialize)]
pub struct Item {
    pub card: CardId,
    pub since: Time,
    /// The recipient of a card that has not arrived.
    pub to: Option<String>,
}

#[derive(Debug, Serialize)]
pub struct Suspended {
    pub card: CardId,
    pub by: String,
    pub until: Time,
}

#[derive(Debug, Serialize)]
pub struct OpenFault {
    pub number: u32,
    pub since: Time,
    pub supplier: String,
    pub ticket: String,
}

#[derive(Debug, Default, Serialize)]
pub struct Open {
    pub declared: Option<Declared>,
    pub declared_since: Option<Time>,
    pub breaks_suspended: bool,
    pub in_hand: Vec<Item>,
    pub callbacks: Vec<Item>,
    pub parked: Vec<Item>,
    pub undelivered: Vec<Item>,
    pub held: Vec<Item>,
    pub suspensions: Vec<Suspended>,
    pub faults: Vec<OpenFault>,
}

impl Open {
    pub fn of(Restored { cases, shared, .. }: Restored, now: Time) -> Self {
        let declaration = shared.declaration.filter(|declaration| declaration.closed.is_none());
        let suspensions = shared.suspensions.into_iter().filter(|(_, suspension)| suspension.until > now);
        let faults = shared.faults.into_iter().filter(|fault| fault.closed.is_none());
        let mut open = Self {
            declared: declaration.as_ref().map(|declaration| declaration.state),
            declared_since: declaration.map(|declaration| declaration.since),
            breaks_suspended: shared.breaks_suspended,
            suspensions: suspensions.map(|(card, s)| Suspended { card, by: s.by, until: s.until }).collect(),
            faults: faults
                .map(|f| OpenFault {
                    number: f.number,
                    since: f.opened,
                    supplier: f.supplier,
                    ticket: f.ticket,
                })
                .collect(),
            ..Self::default()
        };
        for (case, _) in cases {
            let item = Item { card: case.id, since: case.stage_since, to: None };
            match case.stage {
                Stage::Aside if case.phone.caller.is_on_line() => open.parked.push(item),
                Stage::Aside => open.callbacks.push(item),
                Stage::AtDesk(_) | Stage::Transferring if case.has_card() => open.in_hand.push(item),
                _ => {}
            }
            for delivery in case.deliveries.into_iter().filter(|delivery| !delivery.is_settled()) {
                let is_held = delivery.state == DeliveryState::Held;
                let list = if is_held { &mut open.held } else { &mut open.undelivered };
                list.push(Item { card: case.id, since: delivery.since, to: Some(delivery.to) });
            }
        }
        open
    }
}
