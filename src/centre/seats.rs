//! Who is at each desk, and whether they are ready, on a call, in wrap-up or on a break.

use chrono::TimeDelta;

use super::Centre;
use crate::base::time::seconds;
use crate::base::{Result, Time, msg};
use crate::procedure::call::DeskId;
use crate::procedure::card::CardId;
use crate::procedure::fact::{Actor, Fact, OperatorState};
use crate::procedure::lead::AlertKind;
use crate::protocol::Event;

/// Wrap-up ends by itself after this. The answer key ends it sooner.
const WRAP_UP: TimeDelta = seconds(15);

/// How long a lost desk's card waits for its operator, and how long a caller on hold does.
const ORPHAN_PATIENCE: TimeDelta = seconds(60);
const HOLD_PATIENCE: TimeDelta = seconds(5);

pub struct Seat {
    pub is_remote: bool,
    /// The desk whose card this lead's screen follows.
    pub watches: Option<DeskId>,
    pub lost_since: Option<Time>,
    /// The operator has chosen to answer on the handset (M3).
    pub is_on_handset: bool,
    pub actor: Actor,
    pub state: OperatorState,
    pub since: Time,
}

impl Seat {
    pub fn deadline(&self) -> Option<Time> {
        (self.state == OperatorState::WrapUp).then(|| self.since + WRAP_UP)
    }

    pub fn is_free(&self) -> bool {
        self.lost_since.is_none() && matches!(self.state, OperatorState::Ready | OperatorState::WrapUp)
    }
}

impl Centre {
    pub(super) fn attach(&mut self, actor: Actor, is_remote: bool) {
        let desk = actor.desk;
        let before =
            self.seats.get(&desk).filter(|seat| seat.actor == actor).map(|seat| (seat.state, seat.since));
        let (state, since) = before.unwrap_or((OperatorState::Ready, self.now));
        self.seats.insert(
            desk,
            Seat {
                is_remote,
                watches: None,
                lost_since: None,
                is_on_handset: false,
                actor: actor.clone(),
                state,
                since,
            },
        );
        self.seats.retain(|_, seat| {
            seat.actor.operator != actor.operator || seat.lost_since.is_none() || desk.is_console()
        });

        // The operator's call comes with them from a desk that has died; another's goes to whoever sits here.
        let holder = |card: &CardId| self.cases.get(card).and_then(|open| open.case.holder.as_ref());
        let left_behind = self
            .orphans()
            .map(|(card, _)| card)
            .filter(|card| holder(card).is_some_and(|h| h.operator == actor.operator));
        let card =
            self.at_desk(desk).map(|case| case.id).chain(left_behind).next().filter(|_| !desk.is_console());
        if let Some(card) = card.filter(|card| holder(card) != Some(&actor)) {
            self.record(card, Some(&actor), [Fact::Taken]);
        }
        let hello = Event::Hello { operator: actor.operator, card };
        let events = [hello, Event::Board { board: self.board.clone() }, Event::State { state, since }];
        self.output.events.extend(events.map(|event| (desk, event)));
        if desk.is_console() {
            self.greet_console(desk);
        }
        if is_remote {
            self.output.batch.synced.insert(desk, self.synced.get(&desk).copied().unwrap_or(0));
        }
        // A desk shows one card, so any other that an earlier run left on it waits in plain sight.
        let here: Vec<CardId> = self.at_desk(desk).map(|case| case.id).collect();
        here.iter().skip(1).for_each(|card| self.set_aside(*card, None));
        self.changed.extend(here);
    }

    pub(super) fn detach(&mut self, desk: DeskId) {
        let Some(seat) = self.seats.get_mut(&desk).filter(|seat| seat.lost_since.is_none()) else { return };
        seat.lost_since = Some(self.now);
        let actor = seat.actor.clone();
        if desk.is_console() {
            self.seats.remove(&desk);
            return;
        }
        self.trace(None, &actor, Fact::DeskLost);
        let card = self.at_desk(desk).next().map(|case| case.id);
        self.raise(AlertKind::LostDesk, Some(desk), card);
    }

    /// Each case on a desk that is not connected, and since when.
    pub(super) fn orphans(&self) -> impl Iterator<Item = (CardId, Time)> {
        self.cases.values().filter_map(|open| {
            let lost_since =
                self.seats.get(&open.case.desk()?).map_or(Some(self.started), |seat| seat.lost_since)?;
            Some((open.case.id, lost_since))
        })
    }

    /// What is next due for a lost desk's case, and when. It stays for as long as the handset is in a call,
    /// since the operator may still be talking. A simulated handset dies with its desk.
    pub(super) fn rescue(&self, card: CardId, lost_since: Time) -> Option<(Time, Vec<Fact>)> {
        let case = &self.cases.get(&card)?.case;
        match self.cover.phones.is_some() && case.is_on_desk_phone() {
            true => case
                .without_keys(self.legs_from.max(lost_since + HOLD_PATIENCE))
                .filter(|_| self.knows_legs)
                .map(|(at, fact)| (at, vec![fact])),
            false => Some((lost_since + ORPHAN_PATIENCE, case.leave_desk(self.now))),
        }
    }

    pub(super) fn rescue_orphans(&mut self) {
        for (card, since) in self.orphans().collect::<Vec<_>>() {
            if let Some((_, facts)) = self.rescue(card, since).filter(|(at, _)| *at <= self.now) {
                self.record(card, None, facts);
            }
        }
    }

    /// Takes a case off its desk: to its end if it has been handed over, or else to the room's lists.
    pub(super) fn set_aside(&mut self, card: CardId, by: Option<&Actor>) {
        let Some(case) = self.cases.get(&card).map(|open| &open.case) else { return };
        let facts = case.leave_desk(self.now);
        self.record(card, by, facts);
    }

    pub(super) fn toggle_break(&mut self, desk: DeskId) -> Result<()> {
        let is_on_break = self.seats.get(&desk).is_some_and(|seat| seat.state == OperatorState::Break);
        if !is_on_break && self.shared.breaks_suspended {
            return Err(msg!("refuse-breaks-suspended"));
        }
        self.set_state(desk, if is_on_break { OperatorState::Ready } else { OperatorState::Break });
        Ok(())
    }

    /// Moves each operator's state on with their calls and the clock.
    pub(super) fn follow_calls(&mut self) {
        let busy: Vec<DeskId> = self.cases.values().filter_map(|open| open.case.desk()).collect();
        let next = |(desk, seat): (&DeskId, &Seat)| match (seat.state, busy.contains(desk)) {
            (OperatorState::OnCall, true) => None,
            (_, true) => Some((*desk, OperatorState::OnCall)),
            (OperatorState::OnCall, false) => Some((*desk, OperatorState::WrapUp)),
            _ => seat.deadline().filter(|at| *at <= self.now).map(|_| (*desk, OperatorState::Ready)),
        };
        for (desk, state) in self.seats.iter().filter_map(next).collect::<Vec<_>>() {
            self.set_state(desk, state);
        }
    }

    fn set_state(&mut self, desk: DeskId, state: OperatorState) {
        let Some(seat) = self.seats.get_mut(&desk) else { return };
        (seat.state, seat.since) = (state, self.now);
        let actor = seat.actor.clone();
        self.output.events.push((desk, Event::State { state, since: self.now }));
        // Calls and wrap-up can be read from the cards' own facts.
        if matches!(state, OperatorState::Ready | OperatorState::Break) {
            self.trace(None, &actor, Fact::StateChanged { state });
        }
    }
}
