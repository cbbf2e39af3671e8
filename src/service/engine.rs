//! The shell around [`Centre`]: one thread that feeds it inputs and carries out its output.
//!
//! Output waits for its facts to be in the archive, so that whatever a desk has seen or a receiver has
//! been sent is known to the centre that takes over. It waits only so long: a slow or full disk must
//! not delay a handover.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::lease::Lease;
use crate::base::system::clock;
use crate::base::{Result, msg};
use crate::centre::lookup::Lookup;
use crate::centre::outside::{Order, Outside};
use crate::centre::{Centre, Input};
use crate::procedure::call::DeskId;
use crate::procedure::fact::Record;
use crate::protocol::batch::Batch;
use crate::protocol::{Board, Event};
use crate::store::Store;
use crate::store::writer::{Archive, CommitReport, Lock, Opener, Writer};

/// The longest sleep, so that a clock that is set forward delays no timer by more.
const LONGEST_SLEEP: Duration = Duration::from_secs(60);
/// How long phones and screens of a room wait for the archive.
const ROOM_PATIENCE: Duration = Duration::from_millis(100);
/// How long a CED query or a delivery waits for it. Doing either twice is worse than doing it late.
const ONCE_PATIENCE: Duration = Duration::from_secs(2);
/// How often a node with no PBX shows itself that it has not been frozen.
const PULSE: Duration = Duration::from_millis(400);
const MAX_LOOKUPS: usize = 64;

/// Who hears what the centre says. No method may wait.
pub trait Audience: Send {
    fn tell(&mut self, desk: DeskId, event: Event);
    fn show(&mut self, board: Arc<Board>);
    fn count(&mut self, _records: &[Record]) {}
}

/// Where the centre runs, which decides how long its output waits for the archive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Deployment {
    /// In its desk's own process: the two can only die together, so the screen need not wait.
    OwnDesk,
    OwnArchive,
    /// On a database whose lock another node is waiting for.
    SharedArchive {
        has_pbx: bool,
    },
}

type Callback = Box<dyn FnOnce() + Send>;

type Maintenance = Box<dyn FnOnce(Result<&mut Store>) + Send>;

enum Message {
    Input(Input),
    Commit(CommitReport),
    WhenSaved(Callback),
    Maintain(Maintenance),
    /// When the PBX last showed that the app is ours, or nothing if another has taken it.
    Pbx(Option<Instant>),
    RivalLeads,
    Stop,
}

/// Where inputs are put. It never blocks.
#[derive(Clone)]
pub struct Inbox(Sender<Message>);

pub struct Messages(Receiver<Message>);

impl Inbox {
    pub fn new() -> (Self, Messages) {
        let (sender, messages) = mpsc::channel();
        (Self(sender), Messages(messages))
    }

    pub fn put(&self, input: Input) {
        self.0.send(Message::Input(input)).ok();
    }

    /// Calls back once the inputs put so far have been carried out. A node that stops drops it uncalled.
    pub fn when_saved(&self, callback: impl FnOnce() + Send + 'static) {
        self.0.send(Message::WhenSaved(Box::new(callback))).ok();
    }

    pub fn holds_pbx(&self, is_held: bool) {
        self.0.send(Message::Pbx(is_held.then(Instant::now))).ok();
    }

    /// Another node says that it is active, with the database.
    pub fn rival_leads(&self) {
        self.0.send(Message::RivalLeads).ok();
    }

    /// Runs a short job on the archive, between two commits.
    pub fn maintain(&self, job: impl FnOnce(Result<&mut Store>) + Send + 'static) {
        self.0.send(Message::Maintain(Box::new(job))).ok();
    }
}

pub struct Parts {
    pub centre: Centre,
    pub outside: Box<dyn Outside>,
    pub audience: Box<dyn Audience>,
    pub deployment: Deployment,
    pub archive: Archive,
}

pub struct Engine {
    inbox: Inbox,
    thread: JoinHandle<Writer>,
}

impl Engine {
    pub fn start((inbox, messages): (Inbox, Messages), parts: Parts) -> Self {
        let Parts { centre, outside, audience, deployment, archive } = parts;
        let reports = inbox.0.clone();
        let report = move |report| drop(reports.send(Message::Commit(report)));
        let shell = Shell {
            centre,
            outside,
            audience,
            deployment,
            lookups: spawn_reader(archive.open.clone(), inbox.clone()),
            writer: Writer::spawn(archive, report),
            inbox: inbox.clone(),
            written: 0,
            saved: 0,
            lease: matches!(deployment, Deployment::SharedArchive { .. }).then(|| Lease::new(Instant::now())),
            is_failing: false,
            is_journalled: false,
            for_room: VecDeque::new(),
            for_once: VecDeque::new(),
            unsaved_commands: BTreeMap::new(),
        };
        Self { inbox, thread: std::thread::spawn(move || shell.run(&messages.0)) }
    }

    /// Whether it has stopped by itself, since another node may have taken over.
    pub fn has_stopped(&self) -> bool {
        self.thread.is_finished()
    }

    /// Handles what is already in the inbox, and gives back whatever the archive would not take.
    pub fn stop(self) -> Batch {
        self.inbox.0.send(Message::Stop).ok();
        self.thread.join().map(Writer::finish).unwrap_or_default()
    }
}

/// Lookups have a connection of their own, so that a long search delays no commit.
fn spawn_reader(open: Opener, inbox: Inbox) -> SyncSender<Lookup> {
    let (lookups, wanted) = mpsc::sync_channel::<Lookup>(MAX_LOOKUPS);
    std::thread::spawn(move || {
        let mut kept = None;
        for lookup in wanted {
            let mut store = kept.take().map_or_else(|| open(), Ok);
            let looked = super::lookup::run(lookup, store.as_mut().map_err(|error| error.clone()));
            kept = store.ok().filter(|_| looked.found.is_ok());
            inbox.put(Input::Looked(looked));
        }
    });
    lookups
}

enum Held {
    Order(Order),
    Board(Arc<Board>),
    Event(DeskId, Event),
    Callback(Callback),
}

/// Output in order, each with the batch that it waits for and when it stops waiting.
type Gate = VecDeque<(u64, Instant, Held)>;

struct Shell {
    centre: Centre,
    outside: Box<dyn Outside>,
    audience: Box<dyn Audience>,
    deployment: Deployment,
    writer: Writer,
    lookups: SyncSender<Lookup>,
    inbox: Inbox,
    /// The number of batches handed to the writer, and of those that it has committed.
    written: u64,
    saved: u64,
    lease: Option<Lease>,
    is_failing: bool,
    is_journalled: bool,
    for_room: Gate,
    for_once: Gate,
    /// By batch, the last command of each desk that is in it.
    unsaved_commands: BTreeMap<u64, BTreeMap<DeskId, u64>>,
}

impl Shell {
    fn run(mut self, messages: &Receiver<Message>) -> Writer {
        self.audience.show(self.centre.board());
        let mut message = None;
        loop {
            if self.must_stand_down(message.as_ref()) {
                tracing::error!("another node may have taken over: this one stops acting");
                return self.writer;
            }
            match message {
                Some(Message::Input(input)) => self.step(input),
                Some(Message::Commit(report)) => self.hear(report),
                Some(Message::WhenSaved(callback)) => self.hold(Held::Callback(callback)),
                Some(Message::Maintain(job)) => self.writer.read(job),
                Some(Message::Stop) => return self.writer,
                Some(Message::Pbx(_) | Message::RivalLeads) | None => {}
            }
            self.release();
            let now = clock::now();
            for news in self.outside.news(now) {
                self.step(Input::News(news));
            }
            if self.centre.next_tick().is_some_and(|at| at <= now) {
                self.step(Input::Tick);
            }
            self.release();
            message = match messages.recv_timeout(self.sleep()) {
                Err(RecvTimeoutError::Disconnected) => Some(Message::Stop),
                waited => waited.ok(),
            };
        }
    }

    fn must_stand_down(&mut self, message: Option<&Message>) -> bool {
        let (Some(lease), now) = (&mut self.lease, Instant::now()) else { return false };
        match message {
            Some(Message::Commit(CommitReport { lock: Lock::Held, begun, .. })) => lease.has_lock(*begun),
            Some(Message::Commit(CommitReport { lock: Lock::Passed, .. })) => lease.revoke(),
            Some(Message::Pbx(Some(at))) => lease.has_pbx(*at),
            Some(Message::Pbx(None)) => lease.lose_pbx(self.is_failing),
            Some(Message::RivalLeads) if self.is_failing => lease.revoke(),
            _ => {}
        }
        if self.deployment == (Deployment::SharedArchive { has_pbx: false }) {
            lease.has_pbx(now);
        }
        lease.is_over(now)
    }

    fn sleep(&self) -> Duration {
        let timers = [self.centre.next_tick(), self.outside.next_news()].into_iter().flatten();
        let timers = timers.map(|at| (at - clock::now()).to_std().unwrap_or_default());
        let lease = self.lease.as_ref().map(|lease| lease.until().min(Instant::now() + PULSE));
        let gates = [&self.for_room, &self.for_once].into_iter().filter_map(|gate| Some(gate.front()?.1));
        let waits = gates.chain(lease).map(|until| until.saturating_duration_since(Instant::now()));
        timers.chain(waits).fold(LONGEST_SLEEP, Duration::min)
    }

    fn step(&mut self, input: Input) {
        let output = self.centre.handle(input, clock::now());
        self.audience.count(&output.batch.records);
        if !output.batch.is_empty() {
            self.written += 1;
            if !output.batch.synced.is_empty() {
                self.unsaved_commands.insert(self.written, output.batch.synced.clone());
            }
            self.writer.write(output.batch);
        }
        output.orders.into_iter().for_each(|order| self.hold(Held::Order(order)));
        let (hellos, events): (Vec<_>, Vec<_>) =
            output.events.into_iter().partition(|(_, e)| matches!(e, Event::Hello { .. }));
        let event = |(desk, event)| Held::Event(desk, event);
        let said = hellos
            .into_iter()
            .map(event)
            .chain(output.board.map(Held::Board))
            .chain(events.into_iter().map(event));
        said.for_each(|held| self.hold(held));
        for lookup in output.lookups {
            // By way of the writer, so that it sees everything written before it.
            let (lookups, inbox) = (self.lookups.clone(), self.inbox.clone());
            self.writer.read(move |_| {
                if let Err(mpsc::TrySendError::Full(lookup)) = lookups.try_send(lookup) {
                    inbox.put(Input::Looked(super::lookup::run(lookup, Err(msg!("archive-busy")))));
                }
            });
        }
    }

    fn hold(&mut self, held: Held) {
        let is_once =
            matches!(held, Held::Order(Order::AskCed { .. } | Order::Deliver { .. }) | Held::Callback(_));
        let (gate, patience) = match self.deployment {
            Deployment::OwnDesk if !matches!(held, Held::Order(Order::Deliver { .. })) => {
                (&mut self.for_room, Duration::ZERO)
            }
            _ if is_once => (&mut self.for_once, ONCE_PATIENCE),
            _ => (&mut self.for_room, ROOM_PATIENCE),
        };
        gate.push_back((self.written, Instant::now() + patience, held));
    }

    fn release(&mut self) {
        let now = Instant::now();
        let is_hopeless =
            self.is_failing || self.lease.as_ref().is_some_and(|lease| lease.is_lock_stale(now));
        for gate in [&mut self.for_room, &mut self.for_once] {
            let due = gate
                .iter()
                .take_while(|(batch, until, _)| *batch <= self.saved || *until <= now || is_hopeless);
            for (.., held) in gate.drain(..due.count()) {
                match held {
                    Held::Order(order) => self.outside.carry_out(order, clock::now()),
                    Held::Board(board) => self.audience.show(board),
                    Held::Event(desk, event) => self.audience.tell(desk, event),
                    Held::Callback(callback) => callback(),
                }
            }
        }
    }

    fn hear(&mut self, CommitReport { saved, fault, is_journalled, .. }: CommitReport) {
        self.saved = saved;
        let is_journalled = is_journalled && fault.is_some();
        if std::mem::replace(&mut self.is_journalled, is_journalled) != is_journalled {
            self.step(Input::Journalled(is_journalled));
        }
        if std::mem::replace(&mut self.is_failing, fault.is_some()) != fault.is_some() {
            match &fault {
                Some(fault) => tracing::error!(%fault, "the archive cannot be written"),
                None => tracing::info!("the archive is being written again"),
            }
            self.step(Input::Saved(fault));
        }
        self.release();
        let later = self.unsaved_commands.split_off(&(saved + 1));
        let now_saved: BTreeMap<_, _> =
            std::mem::replace(&mut self.unsaved_commands, later).into_values().flatten().collect();
        for (desk, seq) in now_saved {
            self.audience.tell(desk, Event::Saved { seq });
        }
    }
}
