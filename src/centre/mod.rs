//! The centre: queue, cases and delivery, as `(state, input, now) -> output` with no I/O.
//!
//! The engine in `service` is the thin shell that feeds it and carries its output out.

mod commands;
pub mod contact;
mod cover;
mod fallback;
mod hunt;
mod lead;
pub mod lookup;
mod messages;
mod missed;
mod news;
pub mod numbering;
pub mod outside;
mod publish;
mod recent;
mod redial;
mod seats;
mod watch;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use chrono::TimeDelta;

use crate::base::time::seconds;
use crate::base::{Msg, Time};
use crate::procedure::alarms::Alarms;
use crate::procedure::call::DeskId;
use crate::procedure::card::{CardId, Draft};
use crate::procedure::case::Case;
use crate::procedure::delivery::USUAL_HOLD_AFTER;
use crate::procedure::fact::{Actor, Fact, Record};
use crate::procedure::modes::Monitor;
use crate::procedure::proposal::{self, Proposal, Territory};
use crate::procedure::repeats::{Earlier, Sought};
use crate::procedure::site::Site;
use crate::procedure::zones::Zones;
use crate::protocol::batch::{Batch, Restored, Shared};
use crate::protocol::{Advice, Board, Envelope, Event, Health};
use lookup::Lookup;
use outside::{Arrangement, News, Order};
use seats::Seat;

const CATCHING_UP: TimeDelta = seconds(3);

#[derive(Debug)]
pub enum Input {
    /// An operator has sat down at a desk, or the desk has come back.
    Attach(Actor),
    /// The same over the network, where a command may come twice and a desk may vanish.
    Join(Actor),
    Detach(DeskId),
    Command(DeskId, Envelope),
    /// Something for the trail that changes no case.
    Trace(Actor, Fact),
    Registers(Registers),
    /// The paper cards that wait in the archive, which another process may have put there.
    Paper {
        cases: Vec<Case>,
        missing_serials: BTreeSet<String>,
    },
    News(News),
    /// The archive's latest attempt to commit, and why it failed.
    Saved(Option<Msg>),
    /// Whether the node's journal has all that the archive lacks.
    Journalled(bool),
    /// A case that another node has written back to the archive.
    Recovered(Box<Case>),
    /// What a lookup brought back from the archive.
    Looked(Box<lookup::Looked>),
    Tick,
}

#[derive(Default)]
pub struct Output {
    pub batch: Batch,
    pub orders: Vec<Order>,
    /// For every desk, if it has changed.
    pub board: Option<Arc<Board>>,
    pub events: Vec<(DeskId, Event)>,
    pub lookups: Vec<Lookup>,
}

/// A case that the centre still has work for.
struct Open {
    case: Case,
    /// The card as last typed, when that is ahead of the log.
    typing: Option<Draft>,
    /// What the desk and the PBX were last told.
    advised: Option<Advice>,
    arranged: Option<Arrangement>,
    /// What the related cards in `advised` were searched for, while they are current.
    searched: Option<Sought>,
    /// The deadline for which the lead has been alerted.
    alerted: Option<Time>,
}

impl Open {
    fn new(case: Case, typing: Option<Draft>) -> Self {
        Self { case, typing, advised: None, arranged: None, searched: None, alerted: None }
    }

    fn fields(&self) -> &Draft {
        self.typing.as_ref().unwrap_or(self.case.fields())
    }
}

/// What the police keep up to date (R12).
#[derive(Clone, Debug, Default)]
pub struct Registers {
    pub zones: Zones,
    pub alarms: Alarms,
}

pub struct Centre {
    site: Arc<Site>,
    registers: Registers,
    /// What a scenario brings, which an update of the registers leaves in force.
    examples: Registers,
    early: VecDeque<messages::Early>,
    /// The last command of each desk on the network.
    synced: BTreeMap<DeskId, u64>,
    started: Time,
    /// Until then, news of who has answered meanwhile may still be on its way from the PBX.
    legs_from: Time,
    /// The PBX has said which legs it has, and has not been lost since.
    knows_legs: bool,
    monitor: Monitor,
    watch: watch::Watch,
    cover: cover::Cover,
    hunts: hunt::Hunts,
    ced_failures: u32,
    diversions: usize,
    /// The paper cards that have been taken in.
    adopted: BTreeSet<CardId>,
    recent: BTreeMap<CardId, Earlier>,
    practice: bool,
    /// How long a card is retried before it is held for the lead.
    pub hold_after: TimeDelta,
    cases: BTreeMap<CardId, Open>,
    shared: Shared,
    seats: BTreeMap<DeskId, Seat>,
    health: Health,
    board: Arc<Board>,

    // What the input being handled has done so far.
    now: Time,
    output: Output,
    changed: BTreeSet<CardId>,
    typed: BTreeSet<CardId>,
    /// Unchanged themselves, but their advice may be.
    affected: BTreeSet<CardId>,
}

impl Centre {
    pub fn new(site: Arc<Site>, registers: Registers, practice: bool, restored: Restored, now: Time) -> Self {
        let Restored { cases, mut shared, recent, synced } = restored;
        shared.last_card = numbering::starting_point(shared.last_card, practice, now);
        Self {
            site,
            examples: registers.clone(),
            registers,
            early: VecDeque::new(),
            synced,
            started: now,
            legs_from: now + CATCHING_UP,
            knows_legs: false,
            monitor: Monitor::default(),
            watch: watch::Watch::default(),
            cover: cover::Cover::default(),
            hunts: hunt::Hunts::default(),
            ced_failures: 0,
            diversions: 0,
            adopted: BTreeSet::new(),
            recent: recent.into_iter().map(|earlier| (earlier.card, earlier)).collect(),
            practice,
            hold_after: USUAL_HOLD_AFTER,
            cases: cases.into_iter().map(|(case, typing)| (case.id, Open::new(case, typing))).collect(),
            shared,
            seats: BTreeMap::new(),
            health: Health::default(),
            board: Arc::default(),
            now,
            output: Output::default(),
            changed: BTreeSet::new(),
            typed: BTreeSet::new(),
            affected: BTreeSet::new(),
        }
    }

    /// The room as every desk last saw it.
    pub fn board(&self) -> Arc<Board> {
        self.board.clone()
    }

    pub fn handle(&mut self, input: Input, now: Time) -> Output {
        self.now = now;
        let mut answer = None;
        match input {
            Input::Attach(actor) => self.attach(actor, false),
            Input::Join(actor) => self.attach(actor, true),
            Input::Paper { cases, missing_serials } => {
                cases.iter().for_each(|case| self.adopt(case));
                self.watch.missing_serials = missing_serials;
            }
            Input::Detach(desk) => self.detach(desk),
            Input::Trace(actor, fact) => self.trace(None, &actor, fact),
            Input::Registers(registers) => self.set_registers(registers),
            Input::Command(desk, envelope) => {
                answer = self.command(desk, envelope).map(|event| (desk, event))
            }
            Input::News(news) => self.hear(news),
            Input::Saved(fault) => {
                self.cases.retain(|_, open| fault.is_some() || !open.case.is_finished());
                self.health.archive_fault = fault;
            }
            Input::Journalled(is_journalled) => self.health.is_journalled = is_journalled,
            Input::Recovered(case) => self.take_recovered(*case),
            Input::Looked(looked) => answer = Some(self.looked(*looked)),
            Input::Tick => {}
        }
        self.tick();
        let status = self.status();
        self.ring_phones(&status);
        let status = self.log_status(status);
        self.publish(status);
        self.output.events.extend(answer);
        std::mem::take(&mut self.output)
    }

    /// When the centre next needs an [`Input::Tick`].
    pub fn next_tick(&self) -> Option<Time> {
        let cases = self.cases.values().filter_map(|open| open.case.deadline(self.legs_from));
        let suspensions = self.shared.suspensions.values().map(|suspension| suspension.until);
        cases
            .chain(suspensions)
            .chain(self.monitor.deadline())
            .chain(self.watch_deadline())
            .chain(self.hunts.deadline)
            .chain(self.orphans().filter_map(|(card, since)| Some(self.rescue(card, since)?.0)))
            .chain(self.seats.values().filter_map(Seat::deadline))
            .min()
    }

    fn tick(&mut self) {
        self.expire_suspensions();
        self.rescue_orphans();
        self.divert();
        self.raise_overdue();
        let due = self
            .cases
            .values()
            .filter(|open| open.case.deadline(self.legs_from).is_some_and(|at| at <= self.now));
        let due: Vec<_> = due
            .map(|open| (open.case.id, open.case.on_time(self.now, self.legs_from, self.hold_after)))
            .collect();
        for (card, facts) in due {
            self.record(card, None, facts);
        }
        self.merge_duties();
    }

    fn set_registers(&mut self, Registers { zones, alarms }: Registers) {
        self.registers = Registers { zones: self.examples.zones.clone(), alarms };
        self.registers.zones.merge(zones);
        self.affect_desks();
    }

    /// Has the advice of every case at a desk worked out again.
    fn affect_desks(&mut self) {
        self.cases.values_mut().for_each(|open| open.searched = None);
        self.affected
            .extend(self.cases.values().filter(|open| open.case.desk().is_some()).map(|open| open.case.id));
    }

    fn at_desk(&self, desk: DeskId) -> impl Iterator<Item = &Case> {
        self.cases.values().map(|open| &open.case).filter(move |case| case.desk() == Some(desk))
    }

    fn propose(&self, open: &Open) -> Proposal {
        proposal::propose(
            &open.case,
            open.fields(),
            &Territory { site: &self.site, zones: &self.registers.zones, turns: &self.shared.turns },
        )
    }

    fn next_card(&self) -> CardId {
        CardId(self.shared.last_card.saturating_add(1))
    }

    /// Starts a case with the next card number.
    fn begin(&mut self, by: Option<&Actor>, fact: Fact) -> CardId {
        let card = self.next_card();
        self.shared.last_card = card.0;
        self.output.batch.shared = Some(self.shared.clone());
        let record = Record { at: self.now, card: Some(card), by: by.cloned(), fact };
        self.cases.extend(Case::begin(&record).map(|case| (card, Open::new(case, None))));
        self.output.batch.records.push(record);
        self.changed.insert(card);
        card
    }

    /// Appends facts to a case, and ends it if they leave nothing to do.
    fn record(&mut self, card: CardId, by: Option<&Actor>, facts: impl IntoIterator<Item = Fact>) {
        for fact in facts {
            self.append(card, by, fact);
        }
        if let Some(end) = self.cases.get(&card).and_then(|open| open.case.natural_end()) {
            self.append(card, by, end);
        }
    }

    fn append(&mut self, card: CardId, by: Option<&Actor>, fact: Fact) {
        let Some(open) = self.cases.get_mut(&card) else { return };
        let record = Record { at: self.now, card: Some(card), by: by.cloned(), fact };
        let (stage, was_taken) = (open.case.stage, open.case.taken.is_some());
        open.case.apply(&record);
        self.observe(card, stage, was_taken, &record.fact);
        self.follow_up(card, &record.fact);
        self.output.batch.records.push(record);
        self.changed.insert(card);
    }

    /// Logs something that changes no case.
    fn trace(&mut self, card: Option<CardId>, by: &Actor, fact: Fact) {
        self.output.batch.records.push(Record { at: self.now, card, by: Some(by.clone()), fact });
    }

    /// What a fact sets going outside its own case.
    fn follow_up(&mut self, card: CardId, fact: &Fact) {
        let Some(Open { case, .. }) = self.cases.get(&card) else { return };
        let line = case.call.line.clone();
        match fact {
            Fact::Asked { topic } => self.output.orders.push(Order::Ask { line, topic: *topic }),
            Fact::Taken => self.cover.idle_since = None,
            Fact::PhoneBlocked => self.output.orders.push(Order::LetGo { line }),
            Fact::CedAsked => self.output.orders.push(Order::AskCed { line, number: case.call.from.clone() }),
            Fact::Replied { text } => {
                self.output.orders.push(Order::SendText {
                    line,
                    number: case.call.from.clone(),
                    text: text.clone(),
                    topic: self.site.questions.topic_of(text),
                });
            }
            Fact::DeliveryTried { to } => self.output.orders.extend(contact::delivery(case, to, &self.site)),
            Fact::CedSilent => self.ced_failures = self.ced_failures.saturating_add(1),
            Fact::Sent { card: sent } if case.corrects.is_none() && sent.route().turn.is_some() => {
                self.shared.turns.advance(sent.route());
                self.output.batch.shared = Some(self.shared.clone());
                let split = sent.route().turn;
                let shares_turn =
                    |open: &&Open| open.advised.as_ref().is_some_and(|a| a.proposal.route.split == split);
                self.affected.extend(self.cases.values().filter(shares_turn).map(|open| open.case.id));
            }
            _ => {}
        }
    }
}
