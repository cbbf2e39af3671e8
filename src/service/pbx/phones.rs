//! The state of the room's phones, from the PBX's list of endpoints and from how each has answered.

use std::collections::{BTreeMap, BTreeSet};

use super::ari::Endpoint;
use super::ids::Who;
use super::numbers::Numbers;
use crate::centre::outside::{PhoneState, Role};
use crate::procedure::call::Handset;

#[derive(Default)]
pub struct Phones {
    failed: BTreeSet<Handset>,
}

impl Phones {
    pub fn answered(&mut self, who: Who) {
        match who {
            Who::Desk(desk) => self.failed.remove(&Handset::Desk(desk)),
            Who::Party(_, Role::Own(phone)) => self.failed.remove(&phone),
            _ => false,
        };
    }

    /// A handset may ring in vain because nobody is there. One that is called by the answer key may not.
    pub fn did_not_answer(&mut self, who: Who) {
        if let Who::Desk(desk) = who {
            self.failed.insert(Handset::Desk(desk));
        }
    }

    /// `is_in_use` says whether a channel is more than a phone that we are ringing.
    pub fn states(
        &mut self,
        endpoints: &[Endpoint],
        numbers: &Numbers,
        is_in_use: impl Fn(&str) -> bool,
    ) -> BTreeMap<Handset, PhoneState> {
        let mut states: BTreeMap<_, _> =
            self.failed.iter().map(|phone| (*phone, PhoneState::Failed)).collect();
        for Endpoint { technology, resource, state, channel_ids } in endpoints {
            let Some(phone) = numbers.handset_at(&format!("{technology}/{resource}")) else { continue };
            if state == "offline" {
                // It starts afresh when it registers again.
                self.failed.remove(&phone);
                states.insert(phone, PhoneState::Unregistered);
            } else if channel_ids.iter().any(|id| is_in_use(id)) {
                states.insert(phone, PhoneState::Busy);
            } else {
                states.entry(phone).or_insert(PhoneState::Free);
            }
        }
        states
    }
}
