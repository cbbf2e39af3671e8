//! Who is at each desk, and whether they are ready, on a call, in wrap-up or on a break.

use chrono::TimeDelta;

use super::Centre;
use super::protocol::Event;
use crate::base::Time;
use crate::base::time::seconds;
use crate::procedure::call::DeskId;
use crate::procedure::card::CardId;
use crate::procedure::fact::{Actor, Fact, OperatorState};

/// Wrap-up ends by itself after this. The answer key ends it sooner.
const WRAP_UP: TimeDelta = seconds(15);

pub struct Seat {
    pub actor: Actor,
    pub state: OperatorState,
    pub since: Time,
}

impl Seat {
    pub fn deadline(&self) -> Option<Time> {
        (self.state == OperatorState::WrapUp).then(|| self.since + WRAP_UP)
    }

    pub fn is_free(&self) -> bool {
        matches!(self.state, OperatorState::Ready | OperatorState::WrapUp)
    }
}

impl Centre {
    pub(super) fn attach(&mut self, actor: Actor) {
        let desk = actor.desk;
        self.seats.insert(desk, Seat { actor, state: OperatorState::Ready, since: self.now });
        self.set_state(desk, OperatorState::Ready);
        self.output.events.push((desk, Event::Board { board: self.board.clone() }));
        // A desk shows one card, so any other that an earlier run left on it waits in plain sight.
        let here: Vec<CardId> = self.at_desk(desk).map(|case| case.id).collect();
        for card in here.iter().skip(1) {
            self.record(*card, None, [Fact::SetAside]);
        }
        self.changed.extend(here);
    }

    pub(super) fn toggle_break(&mut self, desk: DeskId) {
        let is_on_break = self.seats.get(&desk).is_some_and(|seat| seat.state == OperatorState::Break);
        self.set_state(desk, if is_on_break { OperatorState::Ready } else { OperatorState::Break });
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
