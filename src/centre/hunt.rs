//! Ringing phones for waiting callers: the handsets that operators answer on and, for a caller whom no
//! operator will answer, the desks' handsets, the backup phones and a PSAP2, in turn and without end.

use std::collections::BTreeMap;

use chrono::TimeDelta;

use super::Centre;
use super::cover::HANDSET_RINGS;
use super::outside::{Order, PhoneState};
use crate::base::Time;
use crate::base::time::seconds;
use crate::procedure::call::{Cause, DeskId, Handset, Leg, Ring, Ringer};
use crate::procedure::card::CardId;
use crate::procedure::case::Case;
use crate::procedure::fact::Fact;
use crate::procedure::lead::AlertDetail;
use crate::procedure::modes::Status;
use crate::procedure::signal::Signal;

const CENTRE_RINGS: TimeDelta = seconds(30);
/// The shortest turn, and how long a phone that has refused a call is left alone.
const PAUSE: TimeDelta = seconds(2);
/// So that a surge does not make a call to every phone for every caller.
const MAX_CALLERS_A_PHONE: usize = 3;

#[derive(Clone, Copy)]
struct Turn {
    index: usize,
    since: Time,
    until: Time,
}

#[derive(Default)]
pub struct Hunts {
    turns: BTreeMap<CardId, Turn>,
    /// Phones that have just refused a call, and until when they rest.
    resting: BTreeMap<Handset, Time>,
    pub deadline: Option<Time>,
}

impl Centre {
    fn waiting_callers(&self) -> impl Iterator<Item = &Case> {
        self.cases.values().map(|open| &open.case).filter(|case| case.is_waiting_by_voice())
    }

    fn callers_ringing(&self, phone: Handset) -> usize {
        self.waiting_callers()
            .filter(|case| case.phone.rings.iter().any(|ring| ring.phone.handset() == Some(phone)))
            .count()
    }

    pub(super) fn ringing_desks(&self) -> impl Iterator<Item = DeskId> {
        let rings = self.waiting_callers().flat_map(|case| &case.phone.rings);
        rings.filter_map(
            |ring| if let Ringer::Own(Handset::Desk(desk)) = ring.phone { Some(desk) } else { None },
        )
    }

    pub(super) fn ring_phones(&mut self, status: &Status) {
        self.survey_cover(status);
        let now = self.now;
        self.hunts.resting.retain(|_, until| *until > now);
        let callers = self.waiting_callers().filter(|_| !self.health.pbx_down);
        let callers: Vec<_> = callers.map(|case| (case.id, self.unserved_from(case))).collect();
        let mut turns = std::mem::take(&mut self.hunts.turns);
        for (card, unserved_from) in &callers {
            self.hunt(*card, unserved_from.is_some_and(|from| from <= now), turns.remove(card));
        }
        if !callers.is_empty() {
            self.ring_attended();
        }
        let turns = self.hunts.turns.values().flat_map(|turn| [turn.since + PAUSE, turn.until]);
        let starts = callers.iter().filter_map(|(_, from)| *from).chain(self.cover.unattended_from());
        let times = turns.chain(starts).chain(self.hunts.resting.values().copied());
        self.hunts.deadline = times.filter(|at| *at > now).min();
    }

    /// Each handset that an operator answers on rings for one caller: the first of those with the fewest.
    fn ring_attended(&mut self) {
        for phone in self.cover.attended.clone() {
            if self.hunts.resting.contains_key(&phone) || self.callers_ringing(phone) > 0 {
                continue;
            }
            let rank = |case: &&Case| (case.phone.rings.len(), !case.fields().high_priority, case.id);
            let callers = self.waiting_callers().filter(|case| !self.is_not_operating() || case.has_card());
            if let Some(card) = callers.min_by_key(rank).map(|case| case.id) {
                self.start_ring(card, Ringer::Own(phone));
            }
        }
    }

    fn hunt(&mut self, card: CardId, is_unserved: bool, turn: Option<Turn>) {
        let Some(case) = self.cases.get(&card).map(|open| &open.case) else { return };
        let is_attended =
            |phone: &Ringer| phone.handset().is_some_and(|own| self.cover.attended.contains(&own));
        let rings: Vec<Ring> =
            case.phone.rings.iter().filter(|ring| !is_attended(&ring.phone)).cloned().collect();
        let is_over =
            |turn: &Turn| self.now >= turn.until || rings.is_empty() && self.now >= turn.since + PAUSE;
        let (next, wanted) = match turn {
            _ if !is_unserved => (None, Vec::new()),
            Some(turn) if !is_over(&turn) => {
                let can_ring = |phone: &Ringer| phone.handset().is_none_or(|own| self.cover.can_ring(own));
                (Some(turn), rings.iter().map(|ring| ring.phone.clone()).filter(can_ring).collect())
            }
            _ => {
                let (next, phones) = self.next_turn(case, turn);
                (Some(next), phones)
            }
        };
        self.hunts.turns.extend(next.map(|next| (card, next)));
        if turn.is_none() && next.is_some() && !self.is_not_operating() {
            self.raise_detail(AlertDetail::Unanswered, None, Some(card));
        }
        for ring in rings.iter().filter(|ring| !wanted.contains(&ring.phone)) {
            self.record(card, None, [Fact::RingEnded { leg: ring.leg, cause: Cause::Cancelled }]);
        }
        for phone in wanted.into_iter().filter(|phone| rings.iter().all(|ring| ring.phone != *phone)) {
            self.start_ring(card, phone);
        }
    }

    /// The next turn that has a phone to ring. A centre that is not operating tries the other centres first.
    fn next_turn(&self, case: &Case, last: Option<Turn>) -> (Turn, Vec<Ringer>) {
        let is_ringing =
            |phone: Handset| case.phone.rings.iter().any(|ring| ring.phone.handset() == Some(phone));
        let is_free = |phone: &&Handset| {
            self.cover.can_ring(**phone)
                && !self.cover.attended.contains(phone)
                && (is_ringing(**phone) || self.callers_ringing(**phone) < MAX_CALLERS_A_PHONE)
        };
        let own = self
            .cover
            .phones
            .iter()
            .flat_map(BTreeMap::keys)
            .filter(is_free)
            .map(|phone| Ringer::Own(*phone));
        let (desks, backups): (Vec<_>, Vec<_>) =
            own.partition(|phone| matches!(phone, Ringer::Own(Handset::Desk(_))));
        let centre = |code: &String| {
            let number = self.site.phone_of(code).map(str::to_owned);
            (Vec::from_iter(number.map(|number| Ringer::Centre { code: code.clone(), number })), CENTRE_RINGS)
        };
        let mut turns =
            vec![(desks, HANDSET_RINGS), (backups, HANDSET_RINGS), centre(&self.centre_dialled_by(case))];
        if self.is_not_operating() {
            turns.rotate_right(1);
            turns.extend(self.site.operations.sharers().iter().map(centre));
        }
        let (first, count) = (last.map_or(0, |turn| turn.index + 1), turns.len());
        let found = turns
            .into_iter()
            .enumerate()
            .cycle()
            .skip(first)
            .take(count)
            .find(|(_, (phones, _))| !phones.is_empty());
        let (index, (phones, lasts)) = found.unwrap_or((0, (Vec::new(), PAUSE)));
        (Turn { index, since: self.now, until: self.now + lasts }, phones)
    }

    fn start_ring(&mut self, card: CardId, phone: Ringer) {
        if let Some(leg) = self.cases.get(&card).map(|open| open.case.phone.next_leg()) {
            self.record(card, None, [Fact::Rang { ring: Ring { leg, phone } }]);
        }
    }

    /// A free desk's handset brings the call to that desk. Any other phone takes it away.
    pub(super) fn on_ring_signal(&mut self, card: CardId, leg: Leg, signal: Signal) {
        let Some(case) = self.cases.get(&card).map(|open| &open.case) else { return };
        let Some(phone) = case.ring_on(leg).map(|ring| ring.phone.clone()) else { return };
        let seat = match phone {
            Ringer::Own(Handset::Desk(desk)) if self.at_desk(desk).next().is_none() => self.seats.get(&desk),
            _ => None,
        };
        match (signal, seat.filter(|seat| seat.lost_since.is_none())) {
            (Signal::Ringing, _) => {}
            (Signal::Ended(cause), _) => {
                self.hunts.resting.extend(phone.handset().map(|own| (own, self.now + PAUSE)));
                self.record(card, None, [Fact::RingEnded { leg, cause }]);
            }
            (Signal::Answered, Some(seat)) => self.take_on_handset(&seat.actor.clone(), card),
            (Signal::Answered, None) => {
                self.output.orders.push(Order::Connect { line: case.call.line.clone(), leg });
                let facts = case.on_answered_elsewhere(phone.code(), self.now);
                self.record(card, None, facts);
                if let Some((phones, own)) = self.cover.phones.as_mut().zip(phone.handset()) {
                    phones.insert(own, PhoneState::Busy);
                }
            }
        }
    }
}
