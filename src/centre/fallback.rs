//! Working on when things break: the mode, calls that go elsewhere, the handset, and paper (M1-M9).

use std::collections::BTreeSet;

use chrono::TimeDelta;

use super::{Centre, Open};
use crate::base::time::seconds;
use crate::procedure::call::{Call, Cause, Medium};
use crate::procedure::callback::Duty;
use crate::procedure::card::{CardId, Draft};
use crate::procedure::case::{self, Case, Stage};
use crate::procedure::delivery::DeliveryState;
use crate::procedure::fact::{Actor, Fact, Reason, Record};
use crate::procedure::modes::{Declared, Status, Trouble};
use crate::procedure::routing::{self, Query};

/// Queries in a row that the CED must leave unanswered to count as down.
const CED_FAILURES: u32 = 3;
/// A desk that has been gone this long has left, rather than failed.
const DESK_FORGOTTEN: TimeDelta = seconds(600);
/// A call that so many other centres have refused stays in the queue, while phones ring for it in turn.
const MAX_DIVERSIONS: u32 = 3;

impl Centre {
    fn declared(&self) -> Option<Declared> {
        self.shared.declaration.as_ref().filter(|declaration| declaration.closed.is_none()).map(|d| d.state)
    }

    pub(super) fn is_not_operating(&self) -> bool {
        self.declared() == Some(Declared::NotOperating)
    }

    fn troubles(&self) -> BTreeSet<Trouble> {
        let desks: Vec<bool> = self
            .seats
            .iter()
            .filter(|(desk, _)| !desk.is_console())
            .map(|(_, s)| s.lost_since.is_some())
            .collect();
        let lost = desks.iter().filter(|is_lost| **is_lost).count();
        let is_failing = |open: &Open| {
            open.case.deliveries.iter().any(|d| d.state == DeliveryState::Failed && d.attempts > 1)
        };
        let found = [
            (Trouble::Pbx, self.health.pbx_down),
            (Trouble::Recorder, self.health.recorder_down),
            (Trouble::Archive, self.health.archive_fault.is_some()),
            (Trouble::Ced, self.ced_failures >= CED_FAILURES),
            (Trouble::Receivers, self.cases.values().any(is_failing)),
            (Trouble::Desk, lost > 0),
            (Trouble::ManyDesks, lost >= 2 && lost * 2 >= desks.len()),
        ];
        found.into_iter().filter_map(|(trouble, is_present)| is_present.then_some(trouble)).collect()
    }

    /// The mode, by what is broken and what is declared.
    pub(super) fn status(&mut self) -> Status {
        self.seats.retain(|_, seat| seat.lost_since.is_none_or(|since| self.now - since < DESK_FORGOTTEN));
        let present = self.troubles();
        Status::new(self.monitor.observe(&present, self.now).clone(), self.declared())
    }

    /// Adds whether anyone is working, and logs each change of the mode.
    pub(super) fn log_status(&mut self, status: Status) -> Status {
        let is_unattended = self.cover.unattended_from().is_some_and(|from| from <= self.now);
        let status = if is_unattended { status.unattended() } else { status };
        if status != self.board.status {
            let fact = Fact::ModeChanged { status: status.clone() };
            self.output.batch.records.push(Record { at: self.now, card: None, by: None, fact });
        }
        status
    }

    /// M8, M9: sends on the callers whom this centre cannot take.
    pub(super) fn divert(&mut self) {
        let is_closed = self.is_not_operating();
        let Some(kept) = is_closed.then_some(0).or(self.site.operations.longest_queue()) else { return };
        let queue = self.cases.values().map(|open| &open.case).filter(|case| case.stage == Stage::Queued);
        let can_go = |case: &&Case| {
            case.call.medium == Medium::Voice && case.taken.is_none() && case.phone.last_leg < MAX_DIVERSIONS
        };
        for card in queue.skip(kept).filter(can_go).map(|case| case.id).collect::<Vec<_>>() {
            let Some(case) = self.cases.get(&card).map(|open| &open.case) else { continue };
            let sharers = self
                .site
                .operations
                .sharers()
                .iter()
                .filter(|code| is_closed && self.site.phone_of(code).is_some());
            let sharers: Vec<&String> = sharers.collect();
            // In turn and never by district, so that the shares are equal.
            let code = match self.diversions.checked_rem(sharers.len()).and_then(|turn| sharers.get(turn)) {
                Some(code) => (*code).clone(),
                None => self.centre_dialled_by(case),
            };
            let number = self.site.phone_of(&code).unwrap_or_default().to_owned();
            let fact = Fact::Diverted { leg: case.phone.next_leg(), code, number };
            self.diversions = self.diversions.wrapping_add(1);
            self.record(card, None, [fact]);
        }
    }

    /// The PSAP2 of the number that the caller dialled.
    pub(super) fn centre_dialled_by(&self, case: &Case) -> String {
        let (district, dialled) = (case.call.routing.district.clone(), case.call.routing.dialled);
        routing::route(&self.site, &Query { district, dialled, ..Query::default() }, &self.shared.turns)
            .primary
    }

    /// M3: the desk's handset has answered, so the desk gets the card as F9, F10 and F11 would give it.
    pub(super) fn take_on_handset(&mut self, by: &Actor, call: CardId) {
        let open_card = self.cases.get(&call).and_then(|open| self.open_card_of(&open.case));
        let card = self.take(by, call, open_card);
        let Some(open) = self.cases.get(&card) else { return };
        let number = open.case.call.from.as_str().to_owned();
        let lacks_number = open.case.is_editable() && open.fields().number.is_empty() && !number.is_empty();
        let changes = Draft::default().changes_to(&Draft { number, ..Draft::default() });
        let opened = (!open.case.opened).then_some(Fact::CardOpened);
        self.record(
            card,
            Some(by),
            opened.into_iter().chain(lacks_number.then_some(Fact::Edited { changes })),
        );
    }

    /// The desk's phone may have been seen to hang up first, which put the caller back in the queue.
    pub(super) fn pass_on(&mut self, card: CardId) {
        let Some(case) = self.cases.get(&card).map(|open| &open.case) else { return };
        let is_free = |holder: &Actor| self.at_desk(holder.desk).next().is_none();
        let holder = case.holder.clone().filter(|holder| case.stage == Stage::Queued && is_free(holder));
        let facts = match case.stage {
            _ if case.call.medium != Medium::Voice || !case.phone.caller.is_on_line() => {
                Vec::from_iter(case.phone.psap.as_ref().map(|_| Fact::PsapLost { cause: Cause::HungUp }))
            }
            Stage::AtDesk(_) => vec![Fact::PassedOn],
            _ if holder.is_some() => vec![Fact::Taken, Fact::PassedOn],
            _ => case.on_answered_elsewhere(String::new(), self.now),
        };
        self.record(card, holder.as_ref(), facts);
    }

    /// M3: a card for a call that the operator has answered on the handset.
    pub(super) fn open_by_hand(&mut self, by: &Actor) {
        let (from, routing) = Default::default();
        let call = Call { line: case::own_line(self.next_card()), from, routing, medium: Medium::Handset };
        let card = self.begin(Some(by), Fact::Arrived { call });
        self.record(card, Some(by), [Fact::Taken, Fact::CardOpened]);
    }

    /// Brings back a card from the archive, unless it is here already.
    pub(super) fn revive(&mut self, case: &Case) {
        self.cases
            .entry(case.id)
            .or_insert_with(|| Open::new(Case { owns_line: false, ..case.clone() }, None));
        self.affected.insert(case.id);
    }

    /// M6: takes in a paper form that is in the archive. Its card is held for the lead, and the open card
    /// that it took over is closed, unless its caller is on the line and no longer at that desk.
    pub(super) fn adopt(&mut self, case: &Case) {
        if !self.adopted.insert(case.id) {
            return;
        }
        if !case.is_finished() {
            self.revive(case);
        }
        let carried: Option<CardId> = case.paper.as_ref().and_then(|form| form.carried_from);
        let Some(original) = carried.and_then(|card| self.cases.get(&card)).map(|open| &open.case) else {
            return;
        };
        let own_desk = case.paper.as_ref().and_then(|form| form.desk);
        let is_elsewhere =
            original.phone.caller.is_on_line() && (own_desk.is_none() || original.desk() != own_desk);
        if original.stage != Stage::Ended && !is_elsewhere {
            let (card, facts) = (
                original.id,
                [
                    Fact::PhoneBlocked,
                    Fact::Closed { reason: Reason::OnPaper, duty_waived: original.duty() != Duty::None },
                ],
            );
            self.record(card, case.holder.as_ref(), facts);
        }
    }
}
