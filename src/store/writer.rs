//! The thread that owns the archive, so that neither the screen nor a handover waits for the disk.
//!
//! Whatever arrives during one commit goes into the next. What cannot be written stays in memory and
//! is tried again, for as long as it takes: it is the one queue without a bound, since a bound would
//! mean dropping cards.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::Store;
use crate::base::{Msg, Result, msg};
use crate::protocol::batch::Batch;

const RETRY_AFTER: Duration = Duration::from_secs(1);
const PING_EVERY: Duration = Duration::from_millis(400);

type Reader = Box<dyn FnOnce(Result<&mut Store>) + Send>;
pub type Opener = Arc<dyn Fn() -> Result<Store> + Send + Sync>;

/// How an attempt to commit, or to reach the database, went.
pub struct CommitReport {
    pub begun: Instant,
    /// How many of the batches handed in are now committed.
    pub saved: u64,
    pub fault: Option<Msg>,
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
    /// With no `store`, `open` is tried until it gives one. `pings` keeps a shared database's lock,
    /// and `report` coming, while there is nothing to write.
    pub fn spawn(
        store: Option<Store>,
        open: Opener,
        pings: bool,
        report: impl Fn(CommitReport) + Send + 'static,
    ) -> Self {
        let (jobs, inbox) = mpsc::channel();
        let work =
            Work { store, open, pending: Batch::default(), failed_at: None, pings, received: 0, saved: 0 };
        Self { jobs, thread: std::thread::spawn(move || work.run(&inbox, report)) }
    }

    pub fn write(&self, batch: Batch) {
        self.jobs.send(Job::Write(Box::new(batch))).ok();
    }

    /// Runs `read` after everything written so far.
    pub fn read(&self, read: impl FnOnce(Result<&mut Store>) + Send + 'static) {
        self.jobs.send(Job::Read(Box::new(read))).ok();
    }

    /// Waits for the last commit, and gives back what could not be written.
    pub fn finish(self) -> Batch {
        drop(self.jobs);
        self.thread.join().unwrap_or_default()
    }
}

struct Work {
    store: Option<Store>,
    open: Opener,
    pending: Batch,
    failed_at: Option<Instant>,
    pings: bool,
    received: u64,
    saved: u64,
}

impl Work {
    fn run(mut self, inbox: &Receiver<Job>, report: impl Fn(CommitReport)) -> Batch {
        loop {
            let first = match self.failed_at {
                _ if self.pings => inbox.recv_timeout(PING_EVERY),
                Some(at) => inbox.recv_timeout(RETRY_AFTER.saturating_sub(at.elapsed())),
                None => inbox.recv().map_err(|_| RecvTimeoutError::Disconnected),
            };
            if matches!(first, Err(RecvTimeoutError::Disconnected)) {
                self.commit().ok();
                return self.pending;
            }
            let mut readers = Vec::new();
            for job in first.into_iter().chain(inbox.try_iter()) {
                match job {
                    Job::Write(batch) => {
                        self.pending.absorb(*batch);
                        self.received += 1;
                    }
                    Job::Read(reader) => readers.push(reader),
                }
            }
            let begun = Instant::now();
            if !self.pending.is_empty()
                && self.failed_at.is_none_or(|at| self.pings || at.elapsed() >= RETRY_AFTER)
            {
                let fault = self.commit().err();
                self.failed_at = fault.is_some().then(Instant::now);
                report(CommitReport { begun, saved: self.saved, fault });
            } else if let Some(store) = self.store.as_mut().filter(|_| self.pings) {
                report(CommitReport { begun, saved: self.saved, fault: store.ping().err() });
            }
            for reader in readers {
                reader(self.store.as_mut().ok_or_else(|| msg!("archive-not-open")));
            }
        }
    }

    fn commit(&mut self) -> Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let store = match &mut self.store {
            Some(store) => store,
            empty => empty.insert((self.open)()?),
        };
        store.commit(&self.pending)?;
        (self.pending, self.saved) = (Batch::default(), self.received);
        Ok(())
    }
}
