//! Matching a handset's or a vehicle's message to its call, whichever of the two comes first.

use chrono::TimeDelta;

use super::Centre;
use crate::base::time::seconds;
use crate::procedure::card::CardId;
use crate::procedure::case::Stage;
use crate::procedure::fact::Fact;
use crate::procedure::location::LocationReport;
use crate::procedure::number::CallerId;

/// How long a message waits for its call, and how many may wait.
const KEPT_FOR: TimeDelta = seconds(180);
const MAX_EARLY: usize = 1000;
/// Location messages kept for one call.
const MAX_REPORTS: usize = 32;

pub struct Early {
    sender: CallerId,
    report: LocationReport,
}

impl Early {
    /// A phone with no SIM has no number, but its caller id holds part of its IMEI (C3).
    fn is_from(&self, caller: &CallerId) -> bool {
        let handset = self.report.handset();
        let by_imei = caller
            .no_sim()
            .zip(handset.imei.as_ref())
            .is_some_and(|((_, digits), imei)| imei.contains(digits));
        let by_number =
            self.sender == *caller || handset.number.as_deref().map(CallerId::parse).as_ref() == Some(caller);
        by_imei || (by_number && !caller.as_str().is_empty())
    }
}

impl Centre {
    pub(super) fn add_report(&mut self, card: CardId, report: LocationReport) {
        let is_new = |reports: &[LocationReport]| {
            reports.iter().all(|known| known.raw() != report.raw() || known.fixes().is_empty())
        };
        if self
            .cases
            .get(&card)
            .is_some_and(|open| open.case.reports.len() < MAX_REPORTS && is_new(&open.case.reports))
        {
            self.record(card, None, [Fact::Located { report: Box::new(report) }]);
        }
    }

    pub(super) fn receive_message(&mut self, sender: CallerId, report: LocationReport) {
        let early = Early { sender, report };
        let mut open = self
            .cases
            .values()
            .map(|open| &open.case)
            .filter(|case| case.owns_line && case.stage != Stage::Ended);
        if let Some(card) = open.rfind(|case| early.is_from(&case.call.from)).map(|case| case.id) {
            self.add_report(card, early.report.clone());
        }
        // Kept even so: a caller who is cut off may ring again before the handset sends another.
        self.early.push_back(early);
        while self.early.front().is_some_and(|oldest| {
            self.early.len() > MAX_EARLY || self.now - oldest.report.received() > KEPT_FOR
        }) {
            self.early.pop_front();
        }
    }

    pub(super) fn claim_early_messages(&mut self, card: CardId, caller: &CallerId) {
        let own = self
            .early
            .iter()
            .filter(|early| self.now - early.report.received() <= KEPT_FOR && early.is_from(caller));
        for report in own.map(|early| early.report.clone()).collect::<Vec<_>>() {
            self.add_report(card, report);
        }
    }
}
