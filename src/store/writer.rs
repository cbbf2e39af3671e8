//! The thread that owns the archive, so that neither the screen nor a handover waits for the disk.
//!
//! Whatever arrives during one commit goes into the next. What cannot be written goes to the node's
//! journal, stays in memory and is tried again, for as long as it takes: it is the one queue without a
//! bound, since a bound would mean dropping cards.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::Store;
use super::journal::{Entry, Journal};
use crate::base::{Msg, Result, msg};
use crate::protocol::batch::Batch;

const RETRY_AFTER: Duration = Duration::from_secs(1);
const PING_EVERY: Duration = Duration::from_millis(400);
/// Records in one commit, so that a long backlog does not outlast the database's patience.
const STEP_RECORDS: usize = 2000;

type Reader = Box<dyn FnOnce(Result<&mut Store>) + Send>;
pub type Opener = Arc<dyn Fn() -> Result<Store> + Send + Sync>;

/// A node's journal, which passes from its writer back to the node.
#[derive(Clone)]
pub struct SharedJournal(Arc<Mutex<Journal>>);

impl SharedJournal {
    pub fn new(journal: Journal) -> Self {
        Self(Arc::new(Mutex::new(journal)))
    }

    pub fn lock(&self) -> MutexGuard<'_, Journal> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Where a writer writes.
pub struct Archive {
    /// With none, `open` is tried until it gives one.
    pub store: Option<Store>,
    pub open: Opener,
    /// The name of this node, if the archive is a database whose lock it holds and must keep.
    pub leader: Option<String>,
    pub journal: Option<SharedJournal>,
    /// What the journal holds already, and the archive lacks.
    pub backlog: Batch,
}

impl Archive {
    /// One that no other node can take, with no journal.
    pub fn own(store: Option<Store>, open: Opener) -> Self {
        Self { store, open, leader: None, journal: None, backlog: Batch::default() }
    }
}

/// How an attempt to commit, or to reach the database, went.
pub struct CommitReport {
    pub begun: Instant,
    /// How many of the batches handed in are now committed.
    pub saved: u64,
    pub fault: Option<Msg>,
    /// All that is not committed is in the journal.
    pub is_journalled: bool,
    pub lock: Lock,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lock {
    Held,
    /// The database is out of reach.
    Unknown,
    /// Another node has led since.
    Passed,
}

enum Job {
    Write(Box<Batch>),
    Read(Reader),
}

pub struct Writer {
    jobs: Sender<Job>,
    thread: JoinHandle<Batch>,
}

impl Writer {
    /// A shared database is pinged, which keeps its lock and `report` coming while there is nothing to write.
    pub fn spawn(mut archive: Archive, report: impl Fn(CommitReport) + Send + 'static) -> Self {
        let (jobs, inbox) = mpsc::channel();
        let work = Work {
            pending: std::mem::take(&mut archive.backlog),
            archive,
            unjournalled: Batch::default(),
            failed: None,
            in_doubt: 0,
            lock: Lock::Held,
            rejoining: None,
            received: 0,
            saved: 0,
        };
        Self { jobs, thread: std::thread::spawn(move || work.run(&inbox, report)) }
    }

    pub fn write(&self, batch: Batch) {
        self.jobs.send(Job::Write(Box::new(batch))).ok();
    }

    /// Runs `read` after everything written so far.
    pub fn read(&self, read: impl FnOnce(Result<&mut Store>) + Send + 'static) {
        self.jobs.send(Job::Read(Box::new(read))).ok();
    }

    /// Waits for the last commit, and gives back what is in neither the archive nor the journal.
    pub fn finish(self) -> Batch {
        drop(self.jobs);
        self.thread.join().unwrap_or_default()
    }
}

struct Work {
    archive: Archive,
    /// What is not committed is `pending`, which is in the journal, and then `unjournalled`.
    pending: Batch,
    unjournalled: Batch,
    failed: Option<(Instant, Msg)>,
    /// So many of the first records were in a commit that may have been made, though never answered.
    in_doubt: usize,
    lock: Lock,
    /// Connecting may take many seconds, in which the journal must go on.
    rejoining: Option<JoinHandle<Result<Option<Store>>>>,
    received: u64,
    saved: u64,
}

impl Work {
    fn run(mut self, inbox: &Receiver<Job>, report: impl Fn(CommitReport)) -> Batch {
        loop {
            let first = match &self.failed {
                _ if self.archive.leader.is_some() => inbox.recv_timeout(PING_EVERY),
                Some((at, _)) => inbox.recv_timeout(RETRY_AFTER.saturating_sub(at.elapsed())),
                None => inbox.recv().map_err(|_| RecvTimeoutError::Disconnected),
            };
            if matches!(first, Err(RecvTimeoutError::Disconnected)) {
                return self.finish();
            }
            let mut readers = Vec::new();
            for job in first.into_iter().chain(inbox.try_iter()) {
                match job {
                    Job::Write(batch) => {
                        self.unjournalled.absorb(*batch);
                        self.received += 1;
                    }
                    Job::Read(reader) => readers.push(reader),
                }
            }
            let begun = Instant::now();
            if self.has_work() || self.archive.leader.is_some() {
                self.save();
                let fault = self.failed.as_ref().map(|(_, fault)| fault.clone());
                let is_journalled = self.archive.journal.is_some() && self.unjournalled.is_empty();
                report(CommitReport { begun, saved: self.saved, fault, is_journalled, lock: self.lock });
            }
            for reader in readers {
                reader(self.archive.store.as_mut().ok_or_else(|| msg!("archive-not-open")));
            }
        }
    }

    fn has_work(&self) -> bool {
        !self.pending.is_empty() || !self.unjournalled.is_empty()
    }

    fn finish(mut self) -> Batch {
        if self.has_work() && (self.lock != Lock::Held || self.commit().is_err()) {
            self.journal();
        }
        if self.unjournalled.is_empty() {
            return Batch::default();
        }
        self.pending.absorb(self.unjournalled);
        self.pending
    }

    fn save(&mut self) {
        if self.lock == Lock::Unknown {
            self.rejoin();
        }
        let is_shared = self.archive.leader.is_some();
        let is_due = self.failed.as_ref().is_none_or(|(at, _)| is_shared || at.elapsed() >= RETRY_AFTER);
        if self.lock == Lock::Held && is_due {
            let done = match (self.has_work(), &mut self.archive.store) {
                (false, Some(store)) => store.ping(),
                _ => self.commit(),
            };
            self.failed = done.err().map(|fault| (Instant::now(), fault));
            if is_shared
                && self.failed.is_some()
                && self.archive.store.take_if(|store| store.ping().is_err()).is_some()
            {
                self.lock = Lock::Unknown;
            }
        }
        self.journal();
    }

    fn journal(&mut self) {
        let journal = self.archive.journal.as_ref().filter(|_| !self.unjournalled.is_empty());
        if journal.is_some_and(|journal| journal.lock().append(&Entry::of(&self.unjournalled)).is_ok()) {
            self.pending.absorb(std::mem::take(&mut self.unjournalled));
        }
    }

    /// Takes the lock again, unless another node has had it meanwhile.
    fn rejoin(&mut self) {
        match self.rejoining.take_if(|thread| thread.is_finished()).map(JoinHandle::join) {
            Some(Ok(Ok(Some(store)))) => (self.archive.store, self.lock) = (Some(store), Lock::Held),
            Some(Ok(Ok(None))) => self.lock = Lock::Passed,
            _ if self.rejoining.is_some() => {}
            _ => {
                let (open, node) =
                    (self.archive.open.clone(), self.archive.leader.clone().unwrap_or_default());
                let attempt = move || {
                    std::thread::sleep(PING_EVERY / 4);
                    let mut store = open()?;
                    // The holder may be our own last session, which the server has yet to end.
                    match (store.try_lead()?, store.has_other_leader(&node)?) {
                        (_, true) => Ok(None),
                        (true, false) => Ok(Some(store)),
                        (false, false) => Err(msg!("archive-in-use")),
                    }
                };
                self.rejoining = std::thread::Builder::new().spawn(attempt).ok();
            }
        }
    }

    fn commit(&mut self) -> Result<()> {
        let store = match &mut self.archive.store {
            Some(store) => store,
            empty => empty.insert((self.archive.open)()?),
        };
        for batch in [&mut self.pending, &mut self.unjournalled].into_iter().filter(|batch| !batch.is_empty())
        {
            let doubted = batch.records.get(..self.in_doubt).and_then(<[_]>::last);
            if doubted.map(|last| store.has_record(last)).transpose()? == Some(true) {
                batch.records.drain(..self.in_doubt);
            }
            while !batch.is_empty() {
                let count = batch.records.len().min(STEP_RECORDS);
                self.in_doubt = if self.archive.leader.is_some() { count } else { 0 };
                if count < batch.records.len() {
                    store.commit(&Batch {
                        records: batch.records.iter().take(count).cloned().collect(),
                        ..Batch::default()
                    })?;
                    batch.records.drain(..count);
                } else {
                    store.commit(batch)?;
                    *batch = Batch::default();
                }
                self.in_doubt = 0;
            }
        }
        self.saved = self.received;
        // A journal that stays is harmless: what the log has is not written twice.
        self.archive.journal.iter().for_each(|journal| _ = journal.lock().clear());
        Ok(())
    }
}
