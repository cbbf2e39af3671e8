//! Calls that this centre did not see, since the PBX handled them alone or another node had them. Each is
//! counted, and a caller who was not served is owed a callback.

use super::outside::Missed;
use super::{Centre, Open};
use crate::base::Time;
use crate::procedure::call::{Call, Cause, Medium};
use crate::procedure::card::CardId;
use crate::procedure::case::{Case, Stage};
use crate::procedure::fact::Fact;
use crate::procedure::number::{CallerId, RoutingNumber};

/// The PBX gives a call again until it hears that the archive has it. So many are remembered for that.
const MAX_REMEMBERED: usize = 100;

impl Centre {
    pub(super) fn take_missed(&mut self, missed: Missed) {
        if self.shared.missed.contains(&missed.line) {
            return;
        }
        self.shared.missed.push(missed.line.clone());
        self.shared.missed.drain(..self.shared.missed.len().saturating_sub(MAX_REMEMBERED));
        self.output.batch.shared = Some(self.shared.clone());
        match self.on_line(&missed.line) {
            // It was ours until the PBX took it, and has been owed a callback since.
            Some(case) => {
                let is_owed = case.phone.is_idle() && case.callbacks.is_empty();
                let by = missed.answered_by.filter(|_| is_owed);
                let facts = by.map(|by| case.on_answered_elsewhere(by, missed.until)).unwrap_or_default();
                self.record(case.id, None, facts);
            }
            None if missed.routing_number.is_empty() => {}
            None => self.enter_missed(missed),
        }
    }

    pub(super) fn take_recovered(&mut self, case: Case) {
        let is_in_hand = |open: &Open| open.case.desk().is_some() || open.case.phone.caller.is_on_line();
        if self.cases.get(&case.id).is_some_and(is_in_hand) {
            return;
        }
        let is_owed = case.stage == Stage::Aside && case.taken.is_none();
        let (card, later) = (case.id, self.later_call(&case.call.from, case.arrived).filter(|_| is_owed));
        self.cases.insert(card, Open::new(case, None));
        self.changed.insert(card);
        self.record(
            card,
            None,
            later.into_iter().flat_map(|card| [Fact::CalledAgain { card }, Fact::Ended { outcome: None }]),
        );
    }

    fn later_call(&self, from: &CallerId, after: Time) -> Option<CardId> {
        let open = self.cases.values().map(|open| (open.case.id, open.case.arrived, &open.case.call.from));
        let mut known =
            open.chain(self.recent.values().map(|earlier| (earlier.card, earlier.at, &earlier.from)));
        known.find(|(_, at, other)| *at > after && other.is_same_phone(from)).map(|(card, ..)| card)
    }

    fn enter_missed(&mut self, Missed { line, from, routing_number, arrived, until, answered_by }: Missed) {
        let (from, routing) =
            (CallerId::parse(&from), RoutingNumber::parse(&routing_number).unwrap_or_default());
        let later = self.later_call(&from, arrived);
        // The facts bear the PBX's times, so that the figures count the wait that there was.
        let now = self.now;
        self.now = arrived.min(now);
        let card =
            self.begin(None, Fact::Arrived { call: Call { line, from, routing, medium: Medium::Voice } });
        self.count_arrival();
        self.now = until.clamp(self.now, now);
        if later.is_none() {
            self.replace_owed_calls(card);
        }
        let ending = |case: &Case| match (answered_by, later) {
            (Some(by), _) => case.on_answered_elsewhere(by, self.now),
            (None, None) => case.caller_lost(Cause::HungUp),
            (None, Some(card)) => {
                vec![
                    Fact::CallerLost { cause: Cause::HungUp },
                    Fact::CalledAgain { card },
                    Fact::Ended { outcome: None },
                ]
            }
        };
        let facts = self
            .cases
            .get(&card)
            .map(|open| &open.case)
            .filter(|case| case.stage == Stage::Queued)
            .map(ending);
        self.record(card, None, facts.unwrap_or_default());
        self.now = now;
    }
}
