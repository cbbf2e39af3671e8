//! The card's event and flags. What came with a phrase goes with it; what was set by hand stays.

use super::picker::{Choice, Picker, Understood};
use crate::base::{Msg, msg, text};
use crate::procedure::card::{Draft, MAX_NOTES_CHARS};
use crate::procedure::events::origin::{Implied, MAX_MISSED, Miss, MissedPhrase};
use crate::procedure::events::{EventKind, Flag, Flags, Service};
use crate::procedure::site::Site;

/// Closes the list of events. With `takes_row`, its highlighted row goes on the card.
pub fn close_list(draft: &mut Draft, picker: &Picker, takes_row: bool, site: &Site) -> Option<Msg> {
    let old_event = draft.event.as_deref().and_then(|id| site.events.get(id));
    let (phrase, understood) = (picker.line.text().trim(), &picker.understood);
    let choice = picker.choice().filter(|_| takes_row);
    let is_phrase = !phrase.is_empty() && !understood.is_name && choice != Some(&Choice::Silent);
    let is_asked = understood.question.is_some();
    if is_phrase && choice.is_some() && picker.selected > 0 && !is_asked {
        note_miss(draft, phrase, Miss::Overridden);
    } else if is_phrase && !understood.is_sure && !is_asked {
        note_miss(draft, phrase, Miss::NotUnderstood);
    }
    let has_left_medical =
        draft.implied.has_left_medical || old_event.is_some_and(|old| old.service == Service::Medical);
    let implied = |flags: &Flags, body: Option<&String>| Implied {
        phrase: if is_phrase && !is_asked { phrase.to_owned() } else { String::new() },
        flags: flags.clone(),
        cleared: Flags::new(),
        has_left_medical,
        body: body.cloned(),
        is_doubtful: is_phrase && !understood.is_sure && !picker.has_moved,
    };
    let had_injured = draft.flags.contains(&Flag::Injured);
    let remark = match choice {
        Some(Choice::Event(id, flags)) => classify(draft, Some(id), implied(flags, None)),
        Some(Choice::ForBody(code)) => classify(draft, None, implied(&Flags::new(), Some(code))),
        Some(Choice::NoEmergency) => {
            classify(draft, None, implied(&Flags::new(), None)).or(Some(msg!("remark-no-emergency")))
        }
        Some(Choice::NoEvent) => classify(draft, None, Implied::default()),
        _ => None,
    };
    let new_event = draft.event.as_deref().and_then(|id| site.events.get(id));
    if let Some(Choice::Event(_, said)) = choice {
        settle_injuries(&mut draft.flags, said, new_event, understood);
        // The warning lasts, since a key such as F5 may have closed the list.
        let is_medical = new_event.is_some_and(|new| new.service == Service::Medical);
        let is_unsaid =
            had_injured && !is_medical && !understood.denies_injuries && !said.contains(&Flag::DamageOnly);
        draft
            .implied
            .cleared
            .extend((is_unsaid && !draft.flags.contains(&Flag::Injured)).then_some(Flag::Injured));
    }
    let remark =
        remark.or_else(|| old_event.zip(new_event).and_then(|(old, new)| dropped_service(old, new, draft)));
    let says_more = match choice {
        Some(Choice::Silent) => false,
        Some(_) => understood.says_more,
        None => understood.says_more || !understood.is_name,
    };
    let is_added = says_more && add_to_notes(draft, phrase);
    remark.or_else(|| (is_added && choice.is_none()).then(|| msg!("remark-words-in-notes", words = phrase)))
}

/// Says so if the service of the event before has gone off the card with it.
fn dropped_service(old: &EventKind, new: &EventKind, draft: &Draft) -> Option<Msg> {
    let event = old.name.as_ref().unwrap_or(&old.macro_name);
    match (old.service, new.service) {
        _ if old.service == new.service => None,
        // The centre stays, and `doubts::other_service` says so for as long as it does.
        _ if draft.choice.primary.is_some() => None,
        (Service::Medical, _) if draft.flags.contains(&Flag::Injured) => None,
        (Service::Medical, _) => Some(msg!("remark-ambulance-dropped", event = event)),
        (_, Service::Medical) => Some(msg!("remark-service-dropped", event = event)),
        _ => Some(msg!("remark-event-dropped", event = event)),
    }
}

/// "Injured" and "damage only" contradict each other, so what was said last stands, even over a flag that
/// was set by hand. Only a road accident can be damage only.
pub fn settle_injuries(flags: &mut Flags, said: &Flags, event: Option<&EventKind>, understood: &Understood) {
    if said.contains(&Flag::DamageOnly) || understood.denies_injuries && !said.contains(&Flag::Injured) {
        flags.remove(&Flag::Injured);
    } else if said.contains(&Flag::Injured) || !event.is_some_and(EventKind::is_road_accident) {
        flags.remove(&Flag::DamageOnly);
    }
}

/// False if Note has the words already.
pub fn add_to_notes(draft: &mut Draft, phrase: &str) -> bool {
    let is_noted = format!(" {} ", text::fold(&draft.notes)).contains(&format!(" {} ", text::fold(phrase)));
    if is_noted || phrase.is_empty() {
        return false;
    }
    let before = draft.notes.trim().trim_end_matches(';');
    let gap = if before.is_empty() { "" } else { "; " };
    draft.notes = text::tidy(&format!("{before}{gap}{phrase}"), MAX_NOTES_CHARS);
    true
}

/// Says so if a flag that came with the phrase before has gone with it.
fn classify(draft: &mut Draft, event: Option<&String>, new: Implied) -> Option<Msg> {
    let old = std::mem::take(&mut draft.implied);
    if !old.phrase.is_empty() && draft.event.as_ref() != event {
        note_miss(draft, &old.phrase, Miss::Overridden);
    }
    draft.choice.primary.take_if(|code| Some(&*code) == old.body.as_ref());
    draft.choice.primary = new.body.clone().or(draft.choice.primary.take());
    let by_hand = &draft.flags - &old.flags;
    (draft.event, draft.flags) = (event.cloned(), &by_hand | &new.flags);
    draft.implied = Implied { flags: &new.flags - &by_hand, ..new };
    let dropped = old.flags.difference(&draft.flags).find(|flag| **flag != Flag::DamageOnly);
    dropped.map(|flag| msg!("remark-flag-dropped", flag = flag.label()))
}

pub fn toggle(draft: &mut Draft, flag: Flag) {
    let phrase = std::mem::take(&mut draft.implied.phrase);
    if !phrase.is_empty() {
        note_miss(draft, &phrase, Miss::Overridden);
    }
    // A flag says that an emergency service is needed after all.
    let body = draft.implied.body.take();
    draft.choice.primary.take_if(|code| Some(&*code) == body.as_ref());
    if draft.implied.flags.remove(&flag) && flag != Flag::DamageOnly {
        draft.implied.cleared.insert(flag);
    }
    draft.implied.is_doubtful = false;
    draft.flags = &draft.flags ^ &[flag].into();
    if flag == Flag::Injured && draft.flags.contains(&flag) {
        draft.implied.flags.remove(&Flag::DamageOnly);
        draft.flags.remove(&Flag::DamageOnly);
    } else if flag == Flag::DamageOnly && draft.flags.contains(&flag) && draft.flags.remove(&Flag::Injured) {
        draft.implied.flags.remove(&Flag::Injured);
        draft.implied.cleared.insert(Flag::Injured);
    }
}

fn note_miss(draft: &mut Draft, phrase: &str, why: Miss) {
    draft.missed.retain(|missed| missed.phrase != phrase);
    if draft.missed.len() < MAX_MISSED {
        draft.missed.push(MissedPhrase { phrase: phrase.to_owned(), why });
    }
}
