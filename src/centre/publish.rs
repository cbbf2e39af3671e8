//! After each input: tells the archive, the PBX and the desks what it changed, once.

use std::sync::Arc;

use super::outside::{Arrangement, Order};
use super::seats::Seat;
use super::{Centre, Open};
use crate::procedure::card::{Card, CardId};
use crate::procedure::case::Stage;
use crate::procedure::delivery::DeliveryState;
use crate::procedure::modes::{Status, Trouble};
use crate::protocol::batch::Standing;
use crate::protocol::calls::Entry;
use crate::protocol::summary::{Kind, Summary};
use crate::protocol::{Board, CaseView, Event, Health, Waiting};

const MAX_FINISHED: usize = 200;

impl Centre {
    pub(super) fn publish(&mut self, status: Status) {
        let (changed, typed) = (std::mem::take(&mut self.changed), std::mem::take(&mut self.typed));
        for card in changed.union(&typed) {
            self.publish_case(*card, changed.contains(card));
        }
        for card in std::mem::take(&mut self.affected) {
            if let Some(mut open) = self.cases.remove(&card) {
                self.tell_holder(&mut open, false);
                self.keep(open);
            }
        }
        self.follow_calls();
        let board = self.draw_board(status);
        self.publish_room();
        if board != *self.board {
            self.board = Arc::new(board);
            self.output.board = Some(self.board.clone());
        }
    }

    fn publish_case(&mut self, card: CardId, has_new_facts: bool) {
        let Some(mut open) = self.cases.remove(&card) else { return };
        let case = &open.case;
        let summary = case.has_card().then(|| Summary::of(case, open.fields()));
        let practice_since = self.practice.then_some(self.started);
        let call = if has_new_facts { Entry::of(case, practice_since) } else { None };
        let earlier = if has_new_facts { self.remember(&open) } else { None };
        let standing =
            Standing { summary, call, earlier, is_live: !case.is_finished(), typing: open.typing.clone() };
        self.output.batch.cases.insert(card, standing);

        let arrangement = Arrangement::of(case);
        // Whoever has the line meanwhile may arrange it otherwise.
        open.arranged.take_if(|_| !case.owns_line);
        if case.owns_line && open.arranged.as_ref() != Some(&arrangement) {
            self.output.orders.push(Order::Arrange(arrangement.clone()));
            open.arranged = Some(arrangement);
        }
        self.tell_holder(&mut open, has_new_facts);
        self.keep(open);
    }

    /// While the archive is down, the latest finished cards stay too, so that they can be corrected.
    fn keep(&mut self, open: Open) {
        if !open.case.is_finished() || self.health.archive_fault.is_some() && open.case.has_card() {
            self.cases.insert(open.case.id, open);
        }
        if self.health.archive_fault.is_some() {
            let mut finished = self.cases.values().rev().filter(|open| open.case.is_finished());
            finished
                .nth(MAX_FINISHED)
                .map(|open| open.case.id)
                .iter()
                .for_each(|card| _ = self.cases.remove(card));
        }
    }

    /// A desk knows what it typed, so typing is echoed only when it changes the advice.
    fn tell_holder(&mut self, open: &mut Open, has_new_facts: bool) {
        // The desk that took a redial is shown the card that it joined.
        let holder = open.case.holder.as_ref().filter(|_| open.case.joined_card.is_none());
        let Some(desk) = holder.map(|holder| holder.desk) else { return };
        let advice = self.advise(open);
        let is_news = has_new_facts || open.advised.as_ref() != Some(&advice);
        let watchers =
            self.seats.iter().filter(|(_, seat)| seat.watches == Some(desk) && seat.lost_since.is_none());
        let readers: Vec<_> = watchers.map(|(console, _)| *console).chain(is_news.then_some(desk)).collect();
        if readers.is_empty() {
            return;
        }
        let mut case = open.case.clone();
        if let (Card::Draft(draft), Some(typing)) = (&mut case.card, &open.typing) {
            **draft = typing.clone();
        }
        let view = Box::new(CaseView { case, advice: advice.clone() });
        self.output.events.extend(readers.into_iter().map(|desk| (desk, Event::Case { view: view.clone() })));
        open.advised = Some(advice);
    }

    fn draw_board(&self, status: Status) -> Board {
        let is_down = |trouble| status.troubles.contains(&trouble);
        let health = Health {
            archive_fault: self.health.archive_fault.clone(),
            is_journalled: self.health.is_journalled,
            ced_down: is_down(Trouble::Ced),
            pbx_down: is_down(Trouble::Pbx),
            recorder_down: is_down(Trouble::Recorder),
            psap_down: is_down(Trouble::Receivers),
        };
        let breaks_suspended = self.shared.breaks_suspended;
        let mut board =
            Board { practice: self.practice, health, status, breaks_suspended, ..Board::default() };
        board.phoneless = self.seats.keys().copied().filter(|desk| self.has_no_phone(*desk)).collect();
        board.ringing = self.ringing_desks().collect();
        for open in self.cases.values() {
            let case = &open.case;
            board.hotlines.extend(
                case.desk().filter(|_| case.phone.psap.as_ref().is_some_and(|party| party.is_hotline)),
            );
            let failing = case.deliveries.iter().filter(|d| {
                d.state == DeliveryState::Failed || (d.state == DeliveryState::Held && case.paper.is_none())
            });
            board.undelivered.extend(failing.map(|delivery| (case.id, delivery.to.clone(), delivery.state)));
            board.in_call.extend(case.holder.clone().filter(|_| case.desk().is_some()));
            board.transferring.extend((case.stage == Stage::Transferring).then_some(case.id));
            let desk = case.holder.as_ref().map(|holder| holder.desk);
            let list = match case.stage {
                Stage::Queued => &mut board.queue,
                Stage::Aside if case.phone.caller.is_on_line() => &mut board.parked,
                Stage::Aside => &mut board.callbacks,
                Stage::AtDesk(_) | Stage::Transferring | Stage::Superseded | Stage::Ended => continue,
            };
            list.push(Waiting {
                card: case.id,
                since: case.stage_since,
                from: case.call.from.clone(),
                dialled: case.call.routing.dialled,
                desk,
                desk_is_free: desk.and_then(|desk| self.seats.get(&desk)).is_some_and(Seat::is_free),
                kind: Kind::of(case),
                high_priority: open.fields().high_priority,
                open_card: self.open_card_of(case),
            });
        }
        board
    }
}
