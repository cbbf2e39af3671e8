//! The operator, whoever is at the backup phone, the PSAP2s and the callers, one second at a time.

use std::collections::BTreeMap;

use super::faults::Fault;
use super::{AMBULANCE, FIRST, Room, SECOND, TYPED};
use crate::desk::prompt;
use crate::editor::field::Field;

const PICKS_UP_AFTER_S: u32 = 2;
/// With no screen, an operator talks for longer than a lost desk's card waits.
const TALKS_BLIND_S: u32 = 70;
const GRACE_S: u32 = 10;

#[derive(Default)]
pub struct People {
    /// When each leg was first seen.
    seen: BTreeMap<String, u32>,
    centre_dead_s: u32,
}

pub fn is_caller(phone: &str) -> bool {
    [FIRST, SECOND].contains(&phone)
}

pub fn is_centre(phone: &str) -> bool {
    phone.starts_with('7')
}

impl People {
    pub fn act(&mut self, room: &mut Room, second: u32) {
        room.keep_modes();
        self.centre_dead_s = if room.is_centre_dead() { self.centre_dead_s + 1 } else { 0 };
        if self.centre_dead_s >= GRACE_S {
            room.pbx().fall_back();
        }
        for (id, leg) in room.pbx().legs.clone() {
            let age = second - *self.seen.entry(id.clone()).or_insert(second);
            let is_in_call = !room.pbx().ids(|other| other.phone == leg.phone && other.is_up).is_empty();
            match leg.phone.as_str() {
                "backup1" | "desk1" if leg.is_up => hold_handset(room, &id, &leg.phone, age),
                _ if leg.is_up => {}
                "desk1" if leg.answers_itself => room.pbx().answer(&id),
                "desk1" if room.has(Fault::Away) || room.has(Fault::Break) => {}
                "backup1" if room.has(Fault::BackupBusy) => room.pbx().hang_up(&id),
                phone if is_centre(phone) && room.has(Fault::PsapsBusy) => room.pbx().hang_up(&id),
                phone if is_centre(phone) && room.has(Fault::PsapsSilent) => {}
                phone if is_in_call && !is_centre(phone) => room.pbx().hang_up(&id),
                _ if age >= PICKS_UP_AFTER_S => room.pbx().answer(&id),
                _ => {}
            }
        }
        room.rig.wait(0);
        if has_screen(room) && (!room.has(Fault::Away) || room.rig.desk().post.case().is_some()) {
            follow_prompt(room);
        }
    }
}

fn has_screen(room: &Room) -> bool {
    !room.has(Fault::DeskDies) && !room.is_centre_dead()
}

/// Someone on a handset with no card before them passes the caller on, or leaves them with the PSAP2.
fn hold_handset(room: &mut Room, id: &str, phone: &str, age: u32) {
    let heard = room.pbx().heard_on(id);
    let waits_s = match phone {
        "desk1" if !has_screen(room) => TALKS_BLIND_S,
        "desk1" if room.rig.desk().post.case().is_some() => return,
        _ => PICKS_UP_AFTER_S + 3,
    };
    match heard.as_slice() {
        _ if age < waits_s => {}
        [only] if is_caller(only) => room.pbx().transfer(id, AMBULANCE),
        _ => room.pbx().hang_up(id),
    }
}

fn follow_prompt(room: &mut Room) {
    let desk = room.rig.desk();
    let said = desk.say(&prompt::prompt(desk));
    let is_unclassified = desk.post.can_edit().is_ok() && desk.editor.draft().event.is_none();
    let (has_case, is_on_paper) = (desk.post.case().is_some(), said.contains("Alt+Q"));
    let handset = room.pbx().ids(|leg| leg.phone == "desk1" && leg.is_up).pop();
    let with_caller =
        handset.filter(|id| matches!(room.pbx().heard_on(id).as_slice(), [only] if is_caller(only)));
    let first_key =
        ["F9", "F5", "F6", "F7", "F12"].into_iter().filter_map(|key| Some((said.find(key)?, key))).min();
    match (with_caller, first_key.map(|(_, key)| key)) {
        _ if is_unclassified && room.rig.desk().editor.focus() == Field::NUMBER => _ = room.keys("<Tab>"),
        _ if is_unclassified => _ = room.keys(TYPED),
        (Some(id), _) if has_case && (is_on_paper || said.contains("on the handset")) => {
            room.pbx().transfer(&id, AMBULANCE)
        }
        // The paper form has tests of its own. Here its card goes once the caller has.
        (None, _) if is_on_paper && room.rig.desk().post.is_on_handset() => _ = room.keys("<F5>"),
        _ if said.contains("cancels") || said.contains("No answer yet") => {}
        (_, Some("F7")) => _ = room.keys("<F7><Enter>"),
        (_, Some(key)) => _ = room.keys(&format!("<{key}>")),
        (_, None) => {}
    }
}
