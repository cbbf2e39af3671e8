//! What the centre does for a caller who rings again, and for a card that was closed by mistake.

use super::outside::{Arrangement, Order};
use super::{Centre, Open};
use crate::base::{Result, msg};
use crate::procedure::call::{Call, Caller, Medium};
use crate::procedure::callback::Duty;
use crate::procedure::card::CardId;
use crate::procedure::case::{self, Case, Stage};
use crate::procedure::fact::{Actor, Fact, Reopening};
use crate::procedure::number::CallerId;
use crate::protocol::{CaseView, Event, OpenCard};

impl Centre {
    fn all_cases(&self) -> impl DoubleEndedIterator<Item = &Case> {
        self.cases.values().map(|open| &open.case)
    }

    /// The unfinished card of a waiting call's phone: the latest that the call can join, or else the latest.
    pub(super) fn open_card_of(&self, call: &Case) -> Option<OpenCard> {
        let is_new = call.stage == Stage::Queued && call.taken.is_none();
        let cards = self.all_cases().filter(|case| is_new && case.is_open_for(call));
        let card = cards.max_by_key(|case| (case.can_be_joined_by(call), case.id))?;
        let desk = card.holder.as_ref().map(|holder| holder.desk);
        let seat = desk.and_then(|desk| self.seats.get(&desk));
        let is_attended =
            seat.is_some_and(|seat| seat.is_free() || seat.lost_since.is_none() && card.desk().is_some());
        Some(OpenCard {
            card: card.id,
            desk,
            is_attended,
            is_its_caller: card.is_called_again_by(call),
            can_join: card.can_be_joined_by(call),
        })
    }

    /// Tells the unfinished cards of a phone that it is ringing us.
    pub(super) fn note_redial(&mut self, card: CardId) {
        let Some(new) = self.cases.get(&card).map(|open| &open.case) else { return };
        let open = self.all_cases().filter(|case| case.id != card && case.stage != Stage::Ended);
        let told: Vec<_> = open.map(|case| (case.id, case.on_ringing_again(new, self.now))).collect();
        told.into_iter()
            .filter(|(_, facts)| !facts.is_empty())
            .for_each(|(card, facts)| self.record(card, None, facts));
    }

    /// Answers the waiting `call` on `card`, which comes to this desk with all that was typed on it.
    pub(super) fn join(&mut self, by: &Actor, call: CardId, card: CardId) {
        let holder = self.cases.get(&card).and_then(|open| open.case.holder.clone());
        holder.iter().for_each(|holder| self.settle(holder, card));
        let (Some(new), Some(old)) = (self.cases.get(&call), self.cases.get(&card)) else { return };
        let (mut facts, left_desk) =
            (old.case.join(&new.case, self.now), old.case.desk().filter(|desk| *desk != by.desk));
        facts.extend((old.case.desk() != Some(by.desk)).then_some(Fact::Taken));
        facts.extend(new.case.may_ask_ced().then_some(Fact::CedAsked));
        let line = old.case.call.line.clone();
        self.output.orders.push(Order::Arrange(Arrangement {
            line,
            desk: None,
            legs: Vec::new(),
            is_final: true,
        }));
        self.record(call, Some(by), [Fact::Taken, Fact::JoinedCard { card }, Fact::Ended { outcome: None }]);
        self.record(card, Some(by), facts);
        // Only a card's holder hears of it otherwise.
        if let Some((desk, Open { case, advised: Some(advice), .. })) = left_desk.zip(self.cases.get(&card)) {
            let view = Box::new(CaseView { case: case.clone(), advice: advice.clone() });
            self.output.events.push((desk, Event::Case { view }));
        }
    }

    /// One person is owed one callback, and none while an operator is talking with them.
    pub(super) fn merge_duties(&mut self) {
        let mut merged = Vec::new();
        for owed in self.all_cases().filter(|case| case.duty() != Duty::None) {
            let is_unanswered = owed.stage == Stage::Aside && owed.taken.is_none();
            let takes_over = |case: &&Case| {
                if is_unanswered { case.has_called_back_for(owed) } else { owed.is_served_by(case) }
            };
            if let Some(other) = self.all_cases().rfind(takes_over) {
                let passed = Some(Fact::CalledAgain { card: other.id });
                let facts = [
                    owed.cut_callback(self.now),
                    passed,
                    is_unanswered.then_some(Fact::Ended { outcome: None }),
                ];
                merged.push((owed.id, facts.into_iter().flatten().collect::<Vec<_>>()));
            }
        }
        merged.into_iter().for_each(|(card, facts)| self.record(card, None, facts));
    }

    /// Refuses a number that is waiting in our queue, or is on another of our lines.
    pub(super) fn require_not_in_hand(&self, card: CardId, number: &CallerId) -> Result<()> {
        let Some(call) = self.all_cases().find(|case| case.id != card && case.keeps_busy(number)) else {
            return Ok(());
        };
        Err(match (call.stage, call.phone.caller) {
            (Stage::AtDesk(desk), Caller::Dialling { .. }) => {
                msg!("refuse-number-being-called", desk = desk.to_string())
            }
            (Stage::AtDesk(desk), _) => msg!("refuse-number-at-desk", desk = desk.to_string()),
            (Stage::Queued, _) if !self.board.redial_for(card).is_some_and(|(_, open)| open.can_join) => {
                msg!("refuse-number-in-queue-apart")
            }
            (Stage::Queued, _) => msg!("refuse-number-in-queue"),
            _ => msg!("refuse-number-on-line"),
        })
    }

    /// Begins a new card from one that was closed here. The caller is owed what they were owed before.
    pub(super) fn reopen(&mut self, by: &Actor, closed: &Case) -> Result<()> {
        closed.require_reopenable()?;
        let call = Call { line: case::own_line(self.next_card()), ..closed.call.clone() };
        let mut line = closed.line_state().without_parties(closed.callbacks.len());
        line.handed_over = closed.call.medium == Medium::Handset;
        let reopening = Reopening { of: closed.id, fields: closed.fields().clone(), line };
        let card = self.begin(Some(by), Fact::Arrived { call });
        self.record(card, Some(by), [Fact::Reopened(Box::new(reopening)), Fact::Taken]);
        self.revive(closed);
        self.record(closed.id, Some(by), [Fact::ReopenedAs { card }]);
        Ok(())
    }
}
