//! Carrying out a shift lead's decisions. Each one is logged.

use super::Centre;
use super::outside::Order;
use crate::base::{Result, msg, text};
use crate::procedure::call::DeskId;
use crate::procedure::card::{CardId, Change};
use crate::procedure::case::{Case, Stage};
use crate::procedure::delivery::DeliveryState;
use crate::procedure::fact::{Actor, Fact};
use crate::procedure::faults::Fault;
use crate::procedure::lead::Decision;
use crate::procedure::modes::{Declaration, Declared, Step};
use crate::procedure::paper::NOBODY;
use crate::procedure::request::Request;
use crate::protocol::Event;

const MAX_MESSAGE_CHARS: usize = 200;
/// Closed faults kept at hand. The log has them all.
const MAX_CLOSED_FAULTS: usize = 50;
const MAX_FAULTS: usize = 200;

impl Centre {
    pub(super) fn decide(&mut self, by: &Actor, mut decision: Decision) -> Result<()> {
        if !by.desk.is_console() {
            return Err(msg!("api-wrong-role"));
        }
        let mut about = None;
        match &mut decision {
            Decision::Declare { state } => self.declare(by, *state)?,
            Decision::Check { step } => self.check(*step)?,
            Decision::SuspendBreaks { suspended } => self.suspend_breaks(*suspended),
            Decision::Message { desk, text } => {
                *text = text::tidy(text, MAX_MESSAGE_CHARS);
                self.message(by, *desk, text)?;
            }
            Decision::Reassign { card, desk } => about = Some(self.reassign(*card, *desk)?),
            Decision::Watch { desk } => about = self.watch(by.desk, *desk),
            Decision::Acknowledge { alert } => self.shared.alerts.retain(|raised| raised.number != *alert),
            Decision::MajorEvent { .. } => return Err(msg!("refuse-not-sent")),
            Decision::Resend { card } => about = Some(self.resend(by, *card)?),
            Decision::Late { to, send: true, .. } if to == NOBODY => return Err(msg!("late-nobody-refused")),
            Decision::Late { to, cards, send } => {
                cards.retain(|card| self.cases.get(card).is_some_and(|open| is_held_for(&open.case, to)));
                cards.dedup();
                for card in cards.clone() {
                    self.record(card, Some(by), [Fact::LateDecided { to: to.clone(), send: *send }]);
                }
            }
            Decision::Inject { .. } if !self.practice => return Err(msg!("inject-not-live")),
            Decision::Inject { injection } => {
                self.output.orders.push(Order::Inject { what: *injection, site: self.site.clone() });
            }
            Decision::Fault { fault } => *fault = self.put_fault(by, fault.clone().bounded())?,
        }
        self.output.batch.shared = Some(self.shared.clone());
        self.trace(about, by, Fact::Decided { decision });
        Ok(())
    }

    fn declare(&mut self, by: &Actor, state: Option<Declared>) -> Result<()> {
        let in_force = self.shared.declaration.as_mut().filter(|declaration| declaration.closed.is_none());
        match (state, in_force) {
            (None, None) => return Err(msg!("lead-nothing-declared")),
            (None, Some(declaration)) => {
                declaration.closed = Some(self.now);
                self.shared.breaks_suspended = false;
            }
            (Some(state), Some(declaration)) => declaration.state = state,
            (Some(state), None) => {
                let done = [Step::Declare]
                    .into_iter()
                    .chain(self.shared.breaks_suspended.then_some(Step::SuspendBreaks))
                    .collect();
                self.shared.declaration =
                    Some(Declaration { state, by: by.operator.clone(), since: self.now, closed: None, done });
            }
        }
        Ok(())
    }

    fn check(&mut self, step: Step) -> Result<()> {
        let declaration = self.shared.declaration.as_mut().ok_or_else(|| msg!("lead-nothing-declared"))?;
        declaration.done = &declaration.done ^ &[step].into();
        let is_done = |step: &Step| declaration.done.contains(step);
        let (suspends, is_over) =
            (is_done(&step), declaration.closed.is_some() && Step::ON_RECOVERY.iter().all(is_done));
        if step == Step::SuspendBreaks {
            self.suspend_breaks(suspends);
        }
        self.shared.declaration.take_if(|_| is_over);
        Ok(())
    }

    fn suspend_breaks(&mut self, suspended: bool) {
        self.shared.breaks_suspended = suspended;
        if let Some(declaration) = self.shared.declaration.as_mut().filter(|_| suspended) {
            declaration.done.insert(Step::SuspendBreaks);
        }
    }

    fn message(&mut self, by: &Actor, desk: Option<DeskId>, text: &str) -> Result<()> {
        let is_addressed = |id: &DeskId| !id.is_console() && desk.is_none_or(|desk| desk == *id);
        let desks = self.seats.iter().filter(|(id, seat)| is_addressed(id) && seat.lost_since.is_none());
        let message = |(id, _): (&DeskId, _)| {
            (*id, Event::Message { from: by.operator.clone(), text: text.to_owned() })
        };
        let messages: Vec<_> = desks.map(message).collect();
        if messages.is_empty() {
            return Err(msg!("lead-desk-away"));
        }
        self.output.events.extend(messages);
        Ok(())
    }

    fn reassign(&mut self, card: CardId, desk: DeskId) -> Result<CardId> {
        let seat = self.seats.get(&desk).filter(|seat| seat.is_free() && !desk.is_console());
        let actor = seat.map(|seat| seat.actor.clone()).ok_or_else(|| msg!("lead-desk-not-free"))?;
        let is_aside = self.cases.get(&card).is_some_and(|open| open.case.stage == Stage::Aside);
        if !is_aside && self.orphans().all(|(orphan, _)| orphan != card) {
            return Err(msg!("lead-not-reassignable"));
        }
        self.record(card, Some(&actor), [Fact::Taken]);
        Ok(card)
    }

    /// Gives the card that is there now, since looking at it is traced.
    fn watch(&mut self, console: DeskId, desk: Option<DeskId>) -> Option<CardId> {
        self.seats.get_mut(&console)?.watches = desk;
        let card = self.at_desk(desk?).next()?.id;
        self.typed.insert(card);
        Some(card)
    }

    fn resend(&mut self, by: &Actor, card: CardId) -> Result<CardId> {
        let owed = self.cases.get(&card).into_iter().flat_map(|open| &open.case.deliveries);
        let again = |to: &String| Fact::LateDecided { to: to.clone(), send: true };
        let facts: Vec<Fact> =
            owed.filter(|d| d.state != DeliveryState::Accepted).map(|delivery| again(&delivery.to)).collect();
        if facts.is_empty() {
            return Err(msg!("lead-nothing-to-resend"));
        }
        self.record(card, Some(by), facts);
        Ok(card)
    }

    /// The two decisions that may be about a card which has left the centre's memory.
    pub(super) fn decide_on(&mut self, by: &Actor, decision: Decision, case: &Case) -> Result<()> {
        if !by.desk.is_console() {
            return Err(msg!("api-wrong-role"));
        }
        if !matches!(decision, Decision::MajorEvent { .. }) {
            self.revive(case);
            return self.decide(by, decision);
        }
        if case.fields().major {
            return Err(msg!("refuse-already-major"));
        }
        self.correct(by, case, vec![Change::Major(true), Change::HighPriority(true)])
            .map_err(|refusal| refusal.why)?;
        let linked = CardId(self.shared.last_card);
        self.act(by, linked, &Request::SendCard, true).map_err(|refusal| refusal.why)?;
        self.trace(Some(case.id), by, Fact::Decided { decision });
        Ok(())
    }

    fn put_fault(&mut self, by: &Actor, mut fault: Fault) -> Result<Fault> {
        let faults = &mut self.shared.faults;
        let is_full = faults.len() >= MAX_FAULTS;
        match faults.iter_mut().find(|known| known.number == fault.number) {
            Some(known) => {
                (fault.opened, fault.by) = (known.opened, known.by.clone());
                *known = fault.clone();
            }
            None if fault.number != 0 || is_full => {
                return Err(msg!("lead-no-such-fault"));
            }
            None => {
                fault.number = faults.last().map_or(1, |last| last.number.saturating_add(1));
                (fault.opened, fault.by) = (self.now, by.operator.clone());
                faults.push(fault.clone());
            }
        }
        let has_too_many = faults.iter().filter(|fault| fault.closed.is_some()).count() > MAX_CLOSED_FAULTS;
        if let Some(oldest) = faults.iter().position(|fault| has_too_many && fault.closed.is_some()) {
            faults.remove(oldest);
        }
        Ok(fault)
    }
}

fn is_held_for(case: &Case, to: &str) -> bool {
    case.deliveries.iter().any(|delivery| delivery.to == to && delivery.state == DeliveryState::Held)
}
