//! Taking the place and the event from an earlier card (S3), and giving them back.

use crate::base::{Msg, msg};
use crate::procedure::address::{Address, Part, PartSource, Pin, PinOrigin};
use crate::procedure::card::{CardId, Draft};
use crate::procedure::events::Flags;
use crate::procedure::repeats::Earlier;

/// What a link replaced, and what it brought.
struct Undo {
    address: Address,
    event: Option<String>,
    brought_event: Option<String>,
    brought_flags: Flags,
}

#[derive(Default)]
pub struct Links {
    /// The first cards that the link key has offered so far.
    tried: Vec<CardId>,
    undo: Option<Undo>,
}

impl Links {
    pub fn is_untried(&self, draft: &Draft, first: CardId) -> bool {
        Some(first) != draft.repeats && !self.tried.contains(&first)
    }

    /// What the earlier card lacks stays as it was typed, and nothing stays of a link before this one. Says
    /// so if it has replaced a street or a number of the operator's.
    pub fn link(&mut self, draft: &mut Draft, earlier: &Earlier) -> Option<Msg> {
        self.give_back(draft);
        self.tried.push(earlier.first());
        self.undo = Some(Undo {
            address: draft.address.clone(),
            event: draft.event.clone(),
            brought_event: earlier.event.clone(),
            brought_flags: &earlier.flags - &draft.flags,
        });
        let door = |address: &Address| {
            format!("{} {}", address.street().text, address.civic().text).trim().to_owned()
        };
        let typed = Some(door(&draft.address)).filter(|door| !door.is_empty());
        take_address(&mut draft.address, earlier);
        draft.implied.is_doubtful &= earlier.event.is_none();
        draft.event = earlier.event.clone().or(draft.event.take());
        draft.flags.extend(&earlier.flags);
        draft.repeats = Some(earlier.first());
        draft.repeats_unsent = earlier.primary.is_none() && earlier.repeats.is_none();
        let replaced = typed.filter(|typed| *typed != door(&draft.address));
        replaced.map(|typed| msg!("remark-link-replaced", card = earlier.first().to_string(), typed = typed))
    }

    pub fn unlink(&mut self, draft: &mut Draft) {
        self.give_back(draft);
        self.tried.clear();
        (draft.repeats, draft.repeats_unsent) = (None, false);
    }

    /// What the operator has typed or chosen since the link stays.
    fn give_back(&mut self, draft: &mut Draft) {
        let Some(undo) = self.undo.take() else { return };
        let street = draft.address.street();
        let is_linked = draft.address.place_source() == Some(PartSource::Link)
            && (street.source == PartSource::Link || street.text == undo.address.street().text);
        if is_linked {
            let reference = draft.address.own_reference().to_owned();
            draft.address = undo.address;
            if reference != draft.address.own_reference() {
                draft.address.set_reference(&reference);
            }
        }
        if draft.event == undo.brought_event {
            draft.event = undo.event;
        }
        draft.flags = &draft.flags - &undo.brought_flags;
    }
}

fn take_address(address: &mut Address, earlier: &Earlier) {
    let Some(place) = &earlier.place else { return };
    let takes_street = !earlier.street.is_empty() || address.istat() != Some(place.istat);
    address.set_place(place.clone(), PartSource::Link);
    if takes_street {
        let linked = |part: &Part| Part::new(&part.text, PartSource::Link);
        if address.civic().text != earlier.civic.text {
            // A staircase that was said with another number does not belong to this one.
            address.set_street(Part::default());
        }
        address.set_street(linked(&earlier.street));
        address.set_civic(linked(&earlier.civic));
        address.set_crossing(linked(&earlier.crossing));
    }
    if takes_street || address.street().is_empty() {
        let pin = earlier.pin.map(|pin| Pin { origin: PinOrigin::Address, ..pin });
        address.set_pin(pin, address.anchor());
    }
}
