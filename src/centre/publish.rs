//! After each input: tells the archive, the PBX and the desks what it changed, once.

use std::sync::Arc;

use super::outside::{Arrangement, Order};
use super::protocol::{Board, CaseView, Event, Waiting};
use super::{Centre, Open};
use crate::procedure::card::{Card, CardId};
use crate::procedure::case::Stage;
use crate::store::Standing;
use crate::store::summary::Summary;

impl Centre {
    pub(super) fn publish(&mut self) {
        let (changed, typed) = (std::mem::take(&mut self.changed), std::mem::take(&mut self.typed));
        for card in changed.union(&typed) {
            self.publish_case(*card, changed.contains(card));
        }
        let board = self.draw_board();
        if board != *self.board {
            self.board = Arc::new(board);
            let tell = |desk| (desk, Event::Board { board: self.board.clone() });
            self.output.events.extend(self.seats.keys().copied().map(tell));
        }
    }

    fn publish_case(&mut self, card: CardId, has_new_facts: bool) {
        let Some(mut open) = self.cases.remove(&card) else { return };
        let case = &open.case;
        let summary = case.taken.map(|_| Summary::of(case, open.fields()));
        let standing = Standing { summary, is_live: !case.is_finished(), typing: open.typing.clone() };
        self.output.batch.cases.insert(card, standing);

        let arrangement = Arrangement::of(case);
        if case.owns_line && open.arranged.as_ref() != Some(&arrangement) {
            self.output.orders.push(Order::Arrange(arrangement.clone()));
            open.arranged = Some(arrangement);
        }
        self.tell_holder(&mut open, has_new_facts);
        if !open.case.is_finished() {
            self.cases.insert(card, open);
        }
    }

    /// A desk knows what it typed, so typing is echoed only when it moves the proposal.
    fn tell_holder(&mut self, open: &mut Open, has_new_facts: bool) {
        let Some(holder) = &open.case.holder else { return };
        let proposal = self.propose(open);
        if !has_new_facts && open.proposed.as_ref() == Some(&proposal) {
            return;
        }
        let mut case = open.case.clone();
        if let (Card::Draft(draft), Some(typing)) = (&mut case.card, &open.typing) {
            **draft = typing.clone();
        }
        let view = Box::new(CaseView { case, proposal: proposal.clone() });
        self.output.events.push((holder.desk, Event::Case { view }));
        open.proposed = Some(proposal);
    }

    fn draw_board(&self) -> Board {
        let mut board = Board { practice: self.practice, health: self.health.clone(), ..Board::default() };
        for open in self.cases.values() {
            let case = &open.case;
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
                desk: case.holder.as_ref().map(|holder| holder.desk),
                high_priority: open.fields().high_priority,
            });
        }
        board
    }
}
