//! What the centre does with news from the PBX, the CED and the PSAP2s.

use super::Centre;
use super::outside::{Arrangement, News, text_line};
use crate::base::text;
use crate::procedure::call::{Call, Cause, Leg, LineId, Medium};
use crate::procedure::card::{CardId, Draft, MAX_NOTES_CHARS};
use crate::procedure::case::{Case, Stage};
use crate::procedure::fact::Fact;
use crate::procedure::location::Source;
use crate::procedure::number::{CallerId, RoutingNumber};
use crate::procedure::signal::Signal;
use crate::wire;

impl Centre {
    pub(super) fn hear(&mut self, news: News) {
        match news {
            News::Arrived { line, from, routing_number, established } => {
                let routing = RoutingNumber::parse(&routing_number).unwrap_or_default();
                self.arrive(
                    Call { line, from: CallerId::parse(&from), routing, medium: Medium::Voice },
                    established,
                );
            }
            News::Text { from, typed } => self.receive_text(CallerId::parse(&from), &typed),
            News::Signal { line, leg, signal } => self.signal(&line, leg, signal),
            News::Present(legs) => self.reconcile(&legs),
            News::Heard { line, from, text } => {
                self.record_on(&line, Fact::Heard { from, text: text::tidy(&text, MAX_NOTES_CHARS) });
            }
            News::Location { line, source, body } => {
                if source == Source::Mlp {
                    self.ced_failures = 0;
                }
                let report = wire::location::read_or_keep(source, &body, &self.site.fixed_line, self.now);
                if let Some(card) = self.on_line(&line).map(|case| case.id) {
                    self.add_report(card, report);
                }
            }
            News::Message { from, source, body } => {
                self.receive_message(
                    from,
                    wire::location::read_or_keep(source, &body, &self.site.fixed_line, self.now),
                );
            }
            News::DeskPhoneLost { line } => {
                if let Some((card, facts)) =
                    self.on_line(&line).map(|case| (case.id, case.on_desk_phone_lost(self.now)))
                {
                    self.record(card, None, facts);
                }
            }
            News::PassedOn { line } => {
                self.on_line(&line).map(|case| case.id).into_iter().for_each(|card| self.pass_on(card))
            }
            News::Phones(phones) => self.cover.phones = Some(phones),
            News::Missed(missed) => self.take_missed(missed),
            News::Recording { line, name } => {
                if self.on_line(&line).is_some_and(|case| !case.recordings.contains(&name)) {
                    self.record_on(&line, Fact::Recorded { name });
                }
            }
            News::Recorder { is_working } => self.health.recorder_down = !is_working,
            News::PbxDown => (self.health.pbx_down, self.knows_legs) = (true, false),
            News::CedFailed { line } => {
                if self.on_line(&line).is_some_and(|case| case.ced.waiting_since.is_some()) {
                    self.record_on(&line, Fact::CedSilent);
                }
            }
            News::TextFailed { line } => self.record_on(&line, Fact::ReplyFailed),
            News::Receipt { card, from, receipt } => {
                self.record(card, None, [Fact::Receipt { from, receipt }])
            }
        }
    }

    pub(super) fn on_line(&self, line: &str) -> Option<&Case> {
        let cases = self.cases.values().map(|open| &open.case);
        cases.filter(|case| case.owns_line && case.stage != Stage::Ended).find(|case| case.call.line == line)
    }

    fn record_on(&mut self, line: &str, fact: Fact) {
        if let Some(card) = self.on_line(line).map(|case| case.id) {
            self.record(card, None, [fact]);
        }
    }

    fn arrive(&mut self, call: Call, established: bool) {
        if let Some(case) = self.on_line(&call.line) {
            if call.medium == Medium::Voice {
                let (card, facts) = (case.id, case.on_caller_back(self.now));
                self.cases.get_mut(&card).into_iter().for_each(|open| open.arranged = None);
                self.changed.insert(card);
                self.record(card, None, facts);
            }
            return;
        }
        let alarm = self
            .examples
            .alarms
            .get(&call.from)
            .or(self.registers.alarms.get(&call.from))
            .filter(|_| call.medium == Medium::Voice)
            .cloned();
        let from = call.from.clone();
        let card = self.begin(None, Fact::Arrived { call });
        self.count_arrival();
        self.claim_early_messages(card, &from);
        self.note_redial(card);
        self.replace_owed_calls(card);
        if let Some(alarm) = alarm {
            let changes = Draft::default().changes_to(&alarm.draft());
            self.record(
                card,
                None,
                [Fact::AlarmMatched { alarm: Box::new(alarm) }, Fact::CardOpened, Fact::Edited { changes }],
            );
        }
        if established && self.cases.get(&card).is_some_and(|open| open.case.may_ask_ced()) {
            self.record(card, None, [Fact::CedAsked]);
        }
    }

    /// A new call takes the place of the same phone's earlier ones that nobody answered.
    pub(super) fn replace_owed_calls(&mut self, card: CardId) {
        let Some(from) = self.cases.get(&card).map(|open| &open.case.call.from) else { return };
        let is_owed_only = |case: &&Case| {
            case.stage == Stage::Aside && case.taken.is_none() && case.call.from.is_same_phone(from)
        };
        let owed = self.cases.values().map(|open| &open.case).filter(is_owed_only);
        for earlier in owed.map(|case| case.id).collect::<Vec<_>>() {
            self.record(earlier, None, [Fact::CalledAgain { card }, Fact::Ended { outcome: None }]);
        }
    }

    fn receive_text(&mut self, from: CallerId, typed: &str) {
        let line = text_line(&from);
        self.arrive(
            Call { line: line.clone(), from, routing: RoutingNumber::default(), medium: Medium::Text },
            true,
        );
        self.record_on(&line, Fact::Texted { typed: typed.chars().take(MAX_NOTES_CHARS).collect() });
    }

    fn signal(&mut self, line: &str, leg: Leg, signal: Signal) {
        match self.on_line(line) {
            Some(case) if case.ring_on(leg).is_some() => self.on_ring_signal(case.id, leg, signal),
            Some(case) => self.record(case.id, None, case.on_signal(leg, signal, self.now)),
            None => {}
        }
    }

    /// Legs that the log has and the PBX has not were lost while nobody was listening.
    fn reconcile(&mut self, present: &[(LineId, Leg)]) {
        (self.health.pbx_down, self.knows_legs, self.legs_from) =
            (false, true, self.now + super::CATCHING_UP);
        let arrangements: Vec<Arrangement> =
            self.cases.values().map(|open| Arrangement::of(&open.case)).collect();
        for Arrangement { line, legs, .. } in arrangements {
            for plan in legs.iter().filter(|plan| !present.contains(&(line.clone(), plan.leg))) {
                self.signal(&line, plan.leg, Signal::Ended(Cause::Fault));
            }
        }
        // A practice session does not begin by owing the calls that the last one left ringing.
        let is_left_over = |case: &&Case| {
            self.practice && present.is_empty() && case.taken.is_none() && case.arrived < self.started
        };
        for card in self
            .cases
            .values()
            .map(|open| &open.case)
            .filter(|case| case.stage != Stage::Ended)
            .filter(is_left_over)
            .map(|case| case.id)
            .collect::<Vec<_>>()
        {
            self.record(card, None, [Fact::Ended { outcome: None }]);
        }
        for open in self.cases.values_mut() {
            open.arranged = None;
            self.changed.insert(open.case.id);
        }
    }
}
