//! What can be seen from outside: which phones ring, who hears whom, and which cards arrive.

use std::collections::{BTreeMap, BTreeSet};

use super::faults::Fault;
use super::people::{is_caller, is_centre};
use super::{FIRST, Room};

pub struct Judge {
    /// For how many seconds each caller has had nobody.
    alone_s: BTreeMap<&'static str, u32>,
    limit_s: u32,
    /// Those who have spoken with a PSAP2 or another centre.
    served: BTreeSet<&'static str>,
    is_card_owed: bool,
}

impl Judge {
    pub fn new(faults: &[Fault], is_card_owed: bool) -> Self {
        let allowed_s = |fault: &Fault| match fault {
            // The site's time for a queue that ready desks do not answer.
            Fault::Away => 30,
            Fault::CentreRestarts | Fault::CentreDies => 3,
            _ => 0,
        };
        let limit_s = 10 + faults.iter().map(allowed_s).sum::<u32>();
        Self { alone_s: [(FIRST, 0)].into(), limit_s, served: BTreeSet::new(), is_card_owed }
    }

    /// False for a caller who has called already.
    pub fn admit(&mut self, caller: &'static str) -> bool {
        !self.alone_s.contains_key(caller) && self.alone_s.insert(caller, 0).is_none()
    }

    pub fn watch(&mut self, room: &mut Room) -> Result<(), String> {
        let has_pressed = room.has_pressed;
        let pbx = room.pbx();
        for (phone, heard) in std::mem::take(&mut pbx.hung_up) {
            let has_left = phone == "desk1" && has_pressed;
            if is_caller(&phone) || !has_left && heard.iter().any(|other| is_caller(other)) {
                return Err(format!("{phone} was hung up, while hearing {heard:?}"));
            }
        }
        for (caller, alone_s) in &mut self.alone_s {
            let Some(id) = pbx.ids(|leg| leg.phone == *caller && leg.is_up).pop() else { continue };
            let heard = pbx.heard_on(&id);
            // Who answers the dialplan's own fallback is tested on Asterisk.
            let is_left_to_pbx = pbx.legs[&id].is_in_fallback && id.contains("~caller~");
            self.served
                .extend((is_left_to_pbx || heard.iter().any(|other| is_centre(other))).then_some(*caller));
            let rings =
                !pbx.ids(|leg| !leg.is_up && [*caller, "112"].contains(&leg.shows.as_str())).is_empty();
            let is_operator_busy = !pbx.ids(|leg| leg.phone == "desk1" && leg.is_up).is_empty();
            let is_looked_after =
                !heard.is_empty() || rings || is_operator_busy || pbx.legs[&id].is_in_fallback;
            *alone_s = if is_looked_after { 0 } else { *alone_s + 1 };
            if *alone_s > self.limit_s {
                return Err(format!("{caller} has been alone for {alone_s} s"));
            }
        }
        Ok(())
    }

    pub fn what_is_left(&self, room: &Room) -> Option<String> {
        let cards = room.rig.delivered();
        let typed = cards
            .iter()
            .filter(|(to, xml)| to.starts_with("118") && xml.contains(FIRST) && xml.contains("Malore"));
        let unserved = self.alone_s.keys().find(|caller| !self.served.contains(*caller));
        let unserved = unserved.map(|caller| format!("{caller} has not spoken with a PSAP2"));
        unserved.or((self.is_card_owed && typed.count() == 0).then(|| "the card has not arrived".to_owned()))
    }
}
