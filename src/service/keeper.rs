//! An active node's upkeep: accounts and registers with no restart, forms and cards that other processes have
//! put in the archive, and the retention.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use chrono::TimeDelta;

use super::accounts::DOCUMENT as ACCOUNTS;
use super::api::{Active, Node};
use crate::base::Result;
use crate::base::system::clock;
use crate::centre::{Input, Registers};
use crate::store::Documents;
use crate::store::imported::{ALARMS, ZONES};

const EVERY: Duration = Duration::from_secs(1);
/// Cards erased in one step of retention, which is short enough not to delay a commit.
const ERASE_STEP: usize = 10;

impl Registers {
    pub fn load(documents: &Documents) -> Result<Self> {
        Ok(Self { zones: documents.load(ZONES)?, alarms: documents.load(ALARMS)? })
    }
}

pub struct Keeper {
    pub node: Arc<Node>,
    pub active: Arc<Active>,
    pub retention: Option<TimeDelta>,
    /// The nodes' addresses, as the archive last gave them.
    pub nodes: Arc<Mutex<Vec<String>>>,
}

impl Keeper {
    pub fn run(&self, is_leading: &AtomicBool) {
        let (documents, mut seen) = (&self.node.documents, None);
        let last_paper = Arc::new(AtomicU32::new(0));
        while is_leading.load(Ordering::Relaxed) {
            let started = Instant::now();
            // Without its database the node goes on with the accounts and registers that it has.
            if self.active.hub.is_archive_up() {
                self.maintain(last_paper.clone());
            }
            let stamps = [ACCOUNTS, ZONES, ALARMS]
                .into_iter()
                .map(|name| documents.stamp(name).ok())
                .collect::<Option<Vec<_>>>();
            if stamps.is_some() && stamps != seen {
                match self.reload() {
                    Ok(()) => seen = stamps,
                    Err(fault) => tracing::error!(%fault, "accounts or registers cannot be read"),
                }
            }
            std::thread::sleep(EVERY.saturating_sub(started.elapsed()));
        }
    }

    fn maintain(&self, last_paper: Arc<AtomicU32>) {
        let (inbox, nodes) = (self.active.inbox.clone(), self.nodes.clone());
        let erase_before = self.retention.map(|kept| clock::now() - kept);
        self.active.inbox.maintain(move |store| {
            let done = store.and_then(|store| {
                let cases = store.live_paper(last_paper.load(Ordering::Relaxed))?;
                last_paper.fetch_max(cases.last().map_or(0, |case| case.id.0), Ordering::Relaxed);
                inbox.put(Input::Paper { cases, missing_serials: store.missing_serials()? });
                store
                    .take_recovered()?
                    .into_iter()
                    .for_each(|case| inbox.put(Input::Recovered(Box::new(case))));
                let known = store.nodes()?;
                *nodes.lock().unwrap_or_else(PoisonError::into_inner) = known;
                erase_before.map(|before| store.erase_before(before, ERASE_STEP)).transpose()
            });
            if let Err(fault) = done {
                tracing::error!(%fault, "the archive's upkeep failed");
            }
        });
    }

    fn reload(&self) -> Result<()> {
        self.active.set_accounts(self.node.documents.load(ACCOUNTS)?);
        self.active.inbox.put(Input::Registers(Registers::load(&self.node.documents)?));
        Ok(())
    }
}
