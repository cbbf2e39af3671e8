//! One `serve` process: it waits for the archive's lock, runs the centre while it holds it, and goes
//! back to waiting if it loses it.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, RwLock};
use std::time::{Duration, Instant};

use chrono::TimeDelta;

use super::accounts::DOCUMENT as ACCOUNTS;
use super::api::hub::Hub;
use super::api::{Active, Node, TokenKey};
use super::engine::{Deployment, Engine, Inbox, Parts};
use crate::base::system::clock;
use crate::base::{Result, msg};
use crate::centre::outside::Outside;
use crate::centre::{Centre, Input, Registers};
use crate::procedure::site::Site;
use crate::protocol::batch::Batch;
use crate::store::imported::{ALARMS, ZONES};
use crate::store::{Documents, Location, Store};

/// How often a standby asks for the lock, and an active node looks at its desks.
const BEAT: Duration = Duration::from_millis(100);
const DOCUMENTS_EVERY: Duration = Duration::from_secs(1);
/// Cards erased in one step of retention, which is short enough not to delay a commit.
const ERASE_STEP: usize = 10;

pub type MakeOutside = Box<dyn Fn(Inbox) -> Result<Box<dyn Outside>>>;

impl Registers {
    pub fn load(documents: &Documents) -> Result<Self> {
        Ok(Self { zones: documents.load(ZONES)?, alarms: documents.load(ALARMS)? })
    }
}

pub struct Service {
    pub node: Arc<Node>,
    pub site: Arc<Site>,
    pub archive: Location,
    /// What a drill's scenario brings.
    pub examples: Registers,
    pub outside: MakeOutside,
    pub hold_after: TimeDelta,
    pub retention: Option<TimeDelta>,
    pub stop: Arc<AtomicBool>,
    /// Gets what a database that was lost never took.
    pub rescue: fn(&Batch),
}

impl Service {
    /// Runs until told to stop, and gives back whatever the archive would not take. `announce` hears
    /// whether the node is active, at the start and at each change.
    pub fn run(&self, mut store: Option<Store>, mut announce: impl FnMut(bool)) -> Result<Batch> {
        let mut last_fault = None;
        while !self.stop.load(Ordering::Relaxed) {
            match self.take_turn(&mut store, &mut announce) {
                Ok(Some(unsaved)) => return Ok(unsaved),
                Ok(None) => last_fault = None,
                Err(fault) if !self.archive.is_shared() => return Err(fault),
                Err(fault) => {
                    store = None;
                    if last_fault.replace(fault.clone()).as_ref() != Some(&fault) {
                        tracing::error!(%fault, "the node cannot become active");
                    }
                }
            }
            announce(false);
            std::thread::sleep(BEAT);
        }
        Ok(Batch::default())
    }

    /// Leads if the lock can be had. Gives nothing if it cannot, or once it has been lost.
    fn take_turn(&self, kept: &mut Option<Store>, announce: &mut impl FnMut(bool)) -> Result<Option<Batch>> {
        let mut store = kept.take().map_or_else(|| Store::connect(&self.archive), Ok)?;
        if !store.try_lead()? {
            *kept = Some(store);
            return if self.archive.is_shared() { Ok(None) } else { Err(msg!("archive-in-use")) };
        }
        let documents = &self.node.documents;
        let (token_key, accounts) = (TokenKey::of(documents)?, documents.load(ACCOUNTS)?);
        let mut centre = Centre::new(
            self.site.clone(),
            self.examples.clone(),
            self.node.practice,
            store.restore()?,
            clock::now(),
        );
        centre.hold_after = self.hold_after;

        let (inbox, messages) = Inbox::new();
        inbox.put(Input::Registers(Registers::load(documents)?));
        let (hub, archive) = (Arc::new(Hub::new(inbox.clone())), self.archive.clone());
        let parts = Parts {
            centre,
            outside: (self.outside)(inbox.clone())?,
            audience: Box::new(hub.clone()),
            deployment: if archive.is_shared() { Deployment::SharedArchive } else { Deployment::OwnArchive },
            store: Some(store),
            open: Arc::new(move || Store::connect(&archive)),
        };
        let engine = Engine::start((inbox.clone(), messages), parts);
        let active = Arc::new(Active { inbox, hub, token_key, accounts: RwLock::new(Arc::new(accounts)) });
        let (sender, saved) = std::sync::mpsc::channel();
        active.inbox.when_saved(move || sender.send(()).unwrap_or(()));
        // The room is served once the centre has shown its first board, which says who is in mid-call.
        saved.recv().ok();
        self.node.set_active(Some(active.clone()));
        announce(true);
        self.lead(&engine, &active);
        self.node.set_active(None);
        if !engine.has_stopped() {
            return Ok(Some(engine.stop()));
        }
        // The last write may hang on a dead connection, and the node must be free to lead again.
        let rescue = self.rescue;
        std::thread::spawn(move || rescue(&engine.stop()));
        Ok(None)
    }

    fn lead(&self, engine: &Engine, active: &Arc<Active>) {
        let is_leading = Arc::new(AtomicBool::new(true));
        let keeper = Keeper { node: self.node.clone(), active: active.clone(), retention: self.retention };
        let flag = is_leading.clone();
        // On a thread of its own, so that a slow database cannot delay standing down.
        std::thread::spawn(move || keeper.run(&flag));
        while !self.stop.load(Ordering::Relaxed) && !engine.has_stopped() {
            active.hub.sweep();
            std::thread::sleep(BEAT);
        }
        is_leading.store(false, Ordering::Relaxed);
    }
}

/// Keeps accounts and registers current with no restart, finds imported paper forms, and applies the retention.
struct Keeper {
    node: Arc<Node>,
    active: Arc<Active>,
    retention: Option<TimeDelta>,
}

impl Keeper {
    fn run(&self, is_leading: &AtomicBool) {
        let (documents, mut seen) = (&self.node.documents, None);
        let last_paper = Arc::new(AtomicU32::new(0));
        while is_leading.load(Ordering::Relaxed) {
            let started = Instant::now();
            let stamps = Some([ACCOUNTS, ZONES, ALARMS].map(|name| documents.stamp(name).ok()));
            if stamps != seen {
                match self.reload() {
                    Ok(()) => seen = stamps,
                    Err(fault) => tracing::error!(%fault, "accounts or registers cannot be read"),
                }
            }
            let (inbox, last_paper) = (self.active.inbox.clone(), last_paper.clone());
            let erase_before = self.retention.map(|kept| clock::now() - kept);
            self.active.inbox.maintain(move |store| {
                let done = store.and_then(|store| {
                    let cases = store.live_paper(last_paper.load(Ordering::Relaxed))?;
                    last_paper.fetch_max(cases.last().map_or(0, |case| case.id.0), Ordering::Relaxed);
                    inbox.put(Input::Paper { cases, missing_serials: store.missing_serials()? });
                    erase_before.map(|before| store.erase_before(before, ERASE_STEP)).transpose()
                });
                if let Err(fault) = done {
                    tracing::error!(%fault, "the archive's upkeep failed");
                }
            });
            std::thread::sleep(DOCUMENTS_EVERY.saturating_sub(started.elapsed()));
        }
    }

    fn reload(&self) -> Result<()> {
        self.active.set_accounts(self.node.documents.load(ACCOUNTS)?);
        self.active.inbox.put(Input::Registers(Registers::load(&self.node.documents)?));
        Ok(())
    }
}
