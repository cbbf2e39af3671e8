//! Watching over the room: the last hour's figures, the alerts, and the lead's picture of it all.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use chrono::{DurationRound, TimeDelta};

use super::Centre;
use crate::base::Time;
use crate::base::time::{millis, seconds};
use crate::procedure::call::DeskId;
use crate::procedure::card::CardId;
use crate::procedure::case::{Case, Stage};
use crate::procedure::delivery::DeliveryState;
use crate::procedure::fact::Fact;
use crate::procedure::lead::{Alert, AlertDetail, AlertKind};
use crate::procedure::receipt::Receipt;
use crate::protocol::Event;
use crate::protocol::room::{DeskStatus, HeldCard, Minute, RecentEvent, Room};

const LONG_WAIT: TimeDelta = seconds(20);
const LONG_CALL: TimeDelta = seconds(180);
const LONG_OWED: TimeDelta = seconds(120);
const MINUTE: TimeDelta = seconds(60);
const MINUTES_KEPT: usize = 60;
/// A surge is five minutes with at least this many calls, and this many times the rate before them.
const SURGE: (u32, u32) = (20, 3);
const SURGE_MINUTES: usize = 5;
/// The lead's picture is redrawn no more often than this.
const ROOM_GAP: TimeDelta = millis(100);
const MAX_EVENTS: usize = 200;
const MAX_HELD: usize = 1000;

#[derive(Default)]
pub struct Watch {
    hour: VecDeque<Minute>,
    is_surging: bool,
    pub missing_serials: BTreeSet<String>,
    shown: Arc<Room>,
    drawn: Time,
    is_stale: bool,
}

impl Watch {
    /// The bin of an instant, if that is within the hour. The hour moves on to include it.
    fn minute(&mut self, at: Time) -> Option<&mut Minute> {
        let start = at.duration_trunc(MINUTE).ok()?;
        let earliest = start - MINUTE * (MINUTES_KEPT as i32 - 1);
        let mut next = self.hour.back().map_or(earliest, |last| (last.start + MINUTE).max(earliest));
        while next <= start {
            self.hour.push_back(Minute { start: next, ..Minute::default() });
            next += MINUTE;
        }
        self.hour.drain(..self.hour.len().saturating_sub(MINUTES_KEPT));
        self.hour.iter_mut().rfind(|minute| minute.start == start)
    }

    /// Whether a surge has just begun. `minutes_run` keeps a fresh start from looking like one.
    fn surge_begins(&mut self, minutes_run: i64) -> bool {
        let calls = |skip, take| {
            self.hour.iter().rev().skip(skip).take(take).map(|minute| minute.offered).sum::<u32>()
        };
        let known = usize::try_from(minutes_run).unwrap_or(0).min(MINUTES_KEPT).saturating_sub(SURGE_MINUTES);
        let (lately, before) = (calls(0, SURGE_MINUTES), calls(SURGE_MINUTES, known));
        let is_surging = known >= SURGE_MINUTES
            && lately >= SURGE.0
            && lately * known as u32 >= SURGE.1 * before * SURGE_MINUTES as u32;
        !std::mem::replace(&mut self.is_surging, is_surging) && is_surging
    }
}

/// The alert that a case will raise if it stays as it is, and when.
fn overdue(case: &Case) -> Option<(AlertKind, Time)> {
    match case.stage {
        Stage::Queued => Some((AlertKind::LongWait, case.stage_since + LONG_WAIT)),
        Stage::Aside if case.phone.caller.is_on_line() => {
            Some((AlertKind::LongWait, case.stage_since + LONG_WAIT * 3))
        }
        Stage::Aside => Some((AlertKind::LongWait, case.stage_since + LONG_OWED)),
        Stage::AtDesk(_) if case.has_card() => Some((AlertKind::LongCall, case.stage_since + LONG_CALL)),
        _ => None,
    }
}

impl Centre {
    pub(super) fn raise(&mut self, kind: AlertKind, desk: Option<DeskId>, card: Option<CardId>) {
        self.alert(kind, None, desk, card);
    }

    pub(super) fn raise_detail(&mut self, detail: AlertDetail, desk: Option<DeskId>, card: Option<CardId>) {
        self.alert(detail.kind(), Some(detail), desk, card);
    }

    /// One alert stands for all of its kind at one desk, until it is acknowledged.
    fn alert(
        &mut self,
        kind: AlertKind,
        detail: Option<AlertDetail>,
        desk: Option<DeskId>,
        card: Option<CardId>,
    ) {
        let shared = &mut self.shared;
        match shared
            .alerts
            .iter_mut()
            .find(|alert| (alert.kind, alert.detail, alert.desk) == (kind, detail, desk))
        {
            Some(alert) => (alert.times, alert.card) = (alert.times.saturating_add(1), card),
            None => {
                shared.last_alert = shared.last_alert.wrapping_add(1);
                shared.alerts.push(Alert {
                    number: shared.last_alert,
                    kind,
                    detail,
                    at: self.now,
                    desk,
                    card,
                    times: 1,
                });
            }
        }
        self.output.batch.shared = Some(shared.clone());
    }

    pub(super) fn count_arrival(&mut self) {
        self.watch.minute(self.now).into_iter().for_each(|minute| minute.offered += 1);
        if self.watch.surge_begins((self.now - self.started).num_minutes()) {
            self.raise(AlertKind::Surge, None, None);
        }
    }

    /// Counts a fact, or raises its alert. `before` is the stage that the case was in.
    pub(super) fn observe(&mut self, card: CardId, before: Stage, was_taken: bool, fact: &Fact) {
        let Some(case) = self.cases.get(&card).map(|open| &open.case) else { return };
        let (wait, desk) = (self.now - case.arrived, case.desk());
        let is_first_wait =
            before == Stage::Queued && !was_taken && case.corrects.is_none() && case.is_incoming();
        let target = seconds(self.site.operations.target().within_s.into());
        match (fact, is_first_wait.then(|| self.watch.minute(case.arrived)).flatten()) {
            (Fact::Taken, Some(minute)) => {
                minute.answered += 1;
                minute.total_wait_ms += wait.num_milliseconds();
                minute.longest_wait_ms = minute.longest_wait_ms.max(wait.num_milliseconds());
                minute.within_target += u32::from(wait <= target);
                minute
                    .within
                    .iter_mut()
                    .zip(Minute::LIMITS_S)
                    .for_each(|(count, limit)| *count += u32::from(wait <= seconds(limit)));
            }
            (Fact::CallerLost { .. }, Some(minute)) => {
                minute.unanswered += 1;
                let limits = Minute::LIMITS_S.map(seconds).into_iter().chain([target]);
                let counts = minute.gone_within.iter_mut().zip(limits);
                counts.for_each(|(count, limit)| *count += u32::from(wait <= limit));
            }
            (Fact::HotlineUsed { .. }, _) => self.raise(AlertKind::Hotline, desk, Some(card)),
            (Fact::Receipt { receipt: Receipt::Refused(_), .. } | Fact::DeliveryHeld { .. }, _) => {
                self.raise(AlertKind::RefusedCard, None, Some(card))
            }
            (Fact::Receipt { from, receipt: Receipt::Duplicate }, _)
                if case.deliveries.iter().any(|d| d.to == *from && d.state == DeliveryState::Held) =>
            {
                self.raise(AlertKind::RefusedCard, None, Some(card));
            }
            _ => {}
        }
    }

    fn overdue(&self) -> impl Iterator<Item = (CardId, AlertKind, Time)> {
        let due = self.cases.values().filter_map(|open| Some((open, overdue(&open.case)?)));
        due.filter(|(open, (_, at))| open.alerted != Some(*at))
            .map(|(open, (kind, at))| (open.case.id, kind, at))
    }

    pub(super) fn raise_overdue(&mut self) {
        for (card, kind, at) in self.overdue().filter(|(.., at)| *at <= self.now).collect::<Vec<_>>() {
            let Some(open) = self.cases.get_mut(&card) else { continue };
            open.alerted = Some(at);
            let is_owed = open.case.stage == Stage::Aside && !open.case.phone.caller.is_on_line();
            let desk = open.case.desk();
            self.alert(kind, is_owed.then_some(AlertDetail::OwedCallback), desk, Some(card));
        }
    }

    fn consoles(&self) -> impl Iterator<Item = DeskId> {
        self.seats
            .iter()
            .filter(|(desk, seat)| desk.is_console() && seat.lost_since.is_none())
            .map(|(desk, _)| *desk)
    }

    pub(super) fn watch_deadline(&self) -> Option<Time> {
        let redraw = self.watch.drawn + if self.watch.is_stale { ROOM_GAP } else { seconds(10) };
        self.overdue().map(|(.., at)| at).chain(self.consoles().next().map(|_| redraw)).min()
    }

    pub(super) fn greet_console(&mut self, console: DeskId) {
        self.watch.shown = Arc::new(self.draw_room());
        let consoles: BTreeSet<DeskId> = self.consoles().chain([console]).collect();
        self.output
            .events
            .extend(consoles.into_iter().map(|desk| (desk, Event::Room { room: self.watch.shown.clone() })));
    }

    pub(super) fn publish_room(&mut self) {
        let consoles: Vec<DeskId> = self.consoles().collect();
        self.watch.is_stale = self.now - self.watch.drawn < ROOM_GAP;
        if consoles.is_empty() || self.watch.is_stale {
            return;
        }
        let room = self.draw_room();
        self.watch.drawn = self.now;
        if room != *self.watch.shown {
            self.watch.shown = Arc::new(room);
            self.output.events.extend(
                consoles.into_iter().map(|desk| (desk, Event::Room { room: self.watch.shown.clone() })),
            );
        }
    }

    fn draw_room(&mut self) -> Room {
        self.watch.minute(self.now);
        let desks = self.seats.iter().filter(|(desk, _)| !desk.is_console()).map(|(desk, seat)| DeskStatus {
            desk: *desk,
            operator: seat.actor.operator.clone(),
            state: seat.state,
            since: seat.since,
            card: self.at_desk(*desk).next().map(|case| case.id),
            lost_since: seat.lost_since,
        });
        let held = self.cases.values().map(|open| &open.case).flat_map(|case| {
            let held = case.deliveries.iter().filter(|delivery| delivery.state == DeliveryState::Held);
            held.map(|delivery| HeldCard {
                card: case.id,
                to: delivery.to.clone(),
                at: case.arrived,
                serial: case.paper.as_ref().map(|form| form.serial.clone()),
            })
        });
        Room {
            desks: desks.collect(),
            alerts: self.shared.alerts.clone(),
            hour: self.watch.hour.iter().cloned().collect(),
            events: self.recent_events(),
            declaration: self.shared.declaration.clone(),
            faults: self.shared.faults.clone(),
            held: held.take(MAX_HELD).collect(),
            missing_serials: self.watch.missing_serials.clone(),
        }
    }

    fn recent_events(&self) -> Vec<RecentEvent> {
        let this_hour = || {
            self.recent
                .values()
                .rev()
                .filter(|earlier| self.now - earlier.at < MINUTE * 60 && !earlier.is_void)
        };
        let links: Vec<CardId> = this_hour().filter_map(|earlier| earlier.repeats).collect();
        let events = this_hour().filter(|earlier| earlier.repeats.is_none()).filter_map(|earlier| {
            let place = earlier.place.as_ref()?;
            Some(RecentEvent {
                card: earlier.card,
                at: earlier.at,
                event: earlier.event.clone()?,
                point: earlier.pin.map_or(place.point, |pin| pin.point),
                place: place.name.clone(),
                calls: 1 + links.iter().filter(|first| **first == earlier.card).count(),
                suspension: self.shared.suspensions.get(&earlier.card).cloned(),
            })
        });
        events.take(MAX_EVENTS).collect()
    }
}
