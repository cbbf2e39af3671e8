//! Who could answer a waiting caller, from the state of the desks and of their phones.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;

use super::Centre;
use super::outside::PhoneState;
use crate::base::Time;
use crate::base::time::seconds;
use crate::procedure::call::{DeskId, Handset};
use crate::procedure::case::{Case, Stage};
use crate::procedure::fact::OperatorState;
use crate::procedure::lead::AlertDetail;
use crate::procedure::modes::Status;

/// How long a room with no working desk is given, since desks take a moment to come back after a restart.
const EMPTY_ROOM: TimeDelta = seconds(5);
/// How long handsets that should be answered may ring before other phones do.
pub const HANDSET_RINGS: TimeDelta = seconds(15);

#[derive(Default)]
pub struct Cover {
    /// Missing until a PBX has listed them. A simulated one has none.
    pub phones: Option<BTreeMap<Handset, PhoneState>>,
    /// Since when no operator has been working.
    empty_since: Option<Time>,
    /// Since when some desk has been free, with no call taken in the room.
    pub idle_since: Option<Time>,
    /// The free desks whose operators have been told to answer on the handset.
    pub attended: BTreeSet<Handset>,
    /// The desks that have a card open, and whether the handset is in a call for it.
    busy: BTreeMap<DeskId, bool>,
    is_any_free_by_key: bool,
    /// The desks whose phone's fault the lead has been told of.
    reported: BTreeSet<DeskId>,
}

impl Cover {
    /// A phone that the PBX does not list, such as a remote operator's, is taken to work.
    pub fn state_of(&self, phone: Handset) -> PhoneState {
        self.phones.as_ref().and_then(|phones| phones.get(&phone).copied()).unwrap_or(PhoneState::Free)
    }

    pub fn can_ring(&self, phone: Handset) -> bool {
        matches!(self.state_of(phone), PhoneState::Free | PhoneState::Failed)
            && !matches!(phone, Handset::Desk(desk) if self.busy.contains_key(&desk))
    }

    /// When the room counts as having nobody to answer.
    pub fn unattended_from(&self) -> Option<Time> {
        self.empty_since.map(|since| since + EMPTY_ROOM)
    }
}

impl Centre {
    pub(super) fn survey_cover(&mut self, status: &Status) {
        if self.cover.phones.is_none() {
            return;
        }
        self.cover.busy = self
            .cases
            .values()
            .filter_map(|open| Some((open.case.desk()?, open.case.is_on_desk_phone())))
            .collect();
        let (cover, is_room_on_handsets) = (&self.cover, status.rings_handsets());
        let present =
            self.seats.iter().filter(|(desk, seat)| !desk.is_console() && seat.lost_since.is_none());
        let (faulty, sound): (Vec<_>, Vec<_>) =
            present.partition(|(desk, _)| cover.state_of(Handset::Desk(**desk)).is_faulty());
        let working: Vec<_> =
            sound.into_iter().filter(|(_, seat)| seat.state != OperatorState::Break).collect();
        let free = working.iter().filter(|(desk, _)| cover.can_ring(Handset::Desk(**desk)));
        let (on_handset, by_key): (Vec<_>, Vec<_>) =
            free.partition(|(_, seat)| is_room_on_handsets || seat.is_on_handset);
        // One who has a card open and no call could answer too, and must not keep a caller for ever.
        let is_off_phone = |desk: DeskId| {
            cover.state_of(Handset::Desk(desk)) == PhoneState::Free && cover.busy.get(&desk) == Some(&false)
        };
        let is_any_free_by_key = !by_key.is_empty() || working.iter().any(|(desk, _)| is_off_phone(**desk));
        let is_any_free = is_any_free_by_key || !on_handset.is_empty();
        let faulty: BTreeSet<DeskId> = faulty.into_iter().map(|(desk, _)| *desk).collect();

        let (cover, now) = (&mut self.cover, self.now);
        cover.attended = on_handset.into_iter().map(|(desk, _)| Handset::Desk(*desk)).collect();
        cover.is_any_free_by_key = is_any_free_by_key;
        cover.empty_since = working.is_empty().then(|| cover.empty_since.unwrap_or(now));
        cover.idle_since = is_any_free.then(|| cover.idle_since.unwrap_or(now));
        for desk in &faulty - &std::mem::replace(&mut cover.reported, faulty.clone()) {
            self.raise_detail(AlertDetail::NoPhone, Some(desk), None);
        }
    }

    /// The one rule. A waiting caller is in a queue that a working operator can answer, now or after their
    /// call, until this time. From then on other phones must ring.
    pub(super) fn unserved_from(&self, case: &Case) -> Option<Time> {
        if self.is_not_operating() && case.stage == Stage::Queued {
            return Some(case.stage_since);
        }
        let patience = match self.cover.is_any_free_by_key {
            true => self.site.operations.overflow_after(),
            false => HANDSET_RINGS,
        };
        let unanswered = self.cover.idle_since.map(|since| since.max(case.stage_since) + patience);
        self.cover.unattended_from().or(unanswered)
    }

    pub(super) fn has_no_phone(&self, desk: DeskId) -> bool {
        self.cover.state_of(Handset::Desk(desk)) == PhoneState::Unregistered
    }
}
