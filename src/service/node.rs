//! One `serve` process: it waits for the archive's lock, runs the centre until another node takes over, and
//! then goes back to waiting.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::thread::sleep;
use std::time::{Duration, Instant};

use chrono::TimeDelta;

use super::accounts::DOCUMENT as ACCOUNTS;
use super::api::hub::Hub;
use super::api::{Active, Node, TokenKey};
use super::engine::{Deployment, Engine, Inbox, Parts};
use super::keeper::Keeper;
use crate::base::system::clock;
use crate::base::{Result, msg};
use crate::centre::outside::Outside;
use crate::centre::{Centre, Input, Registers};
use crate::procedure::site::Site;
use crate::protocol::batch::Batch;
use crate::store::recovery::Recovery;
use crate::store::writer::{Archive, SharedJournal};
use crate::store::{Location, Store};

/// How often a standby asks for the lock, and an active node looks at its desks.
const BEAT: Duration = Duration::from_millis(100);
/// When the database comes back, a standby leaves the lock this long to a node that has gone on without it.
const COURTESY: Duration = Duration::from_secs(4);

pub type MakeOutside = Box<dyn Fn(Inbox) -> Result<Box<dyn Outside>>>;
/// Whether another node is active at one of these addresses.
pub type FindRival = Arc<dyn Fn(&[String]) -> bool + Send + Sync>;

pub struct Service {
    pub node: Arc<Node>,
    pub site: Arc<Site>,
    pub archive: Location,
    /// Missing if the disk would not give one.
    pub journal: Option<SharedJournal>,
    /// Where the other nodes can reach this one, if that is known.
    pub url: Option<String>,
    pub find_rival: FindRival,
    pub has_pbx: bool,
    /// What a drill's scenario brings.
    pub examples: Registers,
    pub outside: MakeOutside,
    pub hold_after: TimeDelta,
    pub retention: Option<TimeDelta>,
    pub stop: Arc<AtomicBool>,
    /// Gets what neither a lost database nor the journal took.
    pub rescue: fn(&Batch),
}

impl Service {
    /// Runs until told to stop, and gives back whatever could not be written. `announce` hears whether the
    /// node is active, at the start and at each change.
    pub fn run(&self, mut store: Option<Store>, mut announce: impl FnMut(bool)) -> Result<Batch> {
        let (mut last_fault, mut not_before) = (None, Instant::now());
        let mut is_known = false;
        while !self.stop.load(Ordering::Relaxed) {
            let turn = self.connect(&mut store, &mut is_known).and_then(|mut open| {
                if last_fault.take().is_some() {
                    not_before = Instant::now() + COURTESY;
                }
                let recovery = self.write_back(&mut open)?;
                // The node that led last has nobody to give way to.
                let may_lead = Instant::now() >= not_before || !open.has_other_leader(&self.name())?;
                if may_lead && open.try_lead()? {
                    return self.take_turn(open, recovery, &mut announce);
                }
                store = Some(open);
                if self.archive.is_shared() { Ok(None) } else { Err(msg!("archive-in-use")) }
            });
            match turn {
                Ok(Some(unsaved)) => return Ok(unsaved),
                Ok(None) => {}
                Err(fault) if !self.archive.is_shared() => return Err(fault),
                Err(fault) => {
                    if last_fault.replace(fault.clone()).as_ref() != Some(&fault) {
                        tracing::error!(%fault, "the node cannot become active");
                    }
                }
            }
            announce(false);
            sleep(BEAT);
        }
        Ok(Batch::default())
    }

    fn name(&self) -> String {
        self.journal.as_ref().map_or_else(|| self.node.id.clone(), |journal| journal.lock().node.clone())
    }

    fn connect(&self, kept: &mut Option<Store>, is_known: &mut bool) -> Result<Store> {
        let mut store = kept.take().map_or_else(|| Store::connect(&self.archive), Ok)?;
        if let Some(url) = self.url.as_ref().filter(|_| !*is_known && self.archive.is_shared()) {
            store.note_node(url)?;
            *is_known = true;
        }
        Ok(store)
    }

    /// Writes the journal back. Gives what a full disk would not take, for the centre to start with.
    fn write_back(&self, store: &mut Store) -> Result<Recovery> {
        let journal = self.journal.as_ref().map(SharedJournal::lock);
        let Some(mut journal) = journal.filter(|journal| !journal.is_empty()) else {
            return Ok(Recovery::default());
        };
        // The node that led last does it under the lock, so that no other starts from half of it.
        if !store.has_other_leader(&journal.node)? && !store.try_lead()? {
            return Err(msg!("archive-in-use"));
        }
        let recovery = store.plan_recovery(journal.entries()?, &journal.node)?;
        match store.commit_recovery(&recovery) {
            Ok(()) => tracing::info!("the journal has been written back"),
            Err(fault) if self.archive.is_shared() => return Err(fault),
            Err(_) => return store.plan_recovery(journal.entries()?, &journal.node),
        }
        journal.clear().map(|()| Recovery::default())
    }

    /// Leads. Gives nothing if it had to stand down.
    fn take_turn(
        &self,
        mut store: Store,
        recovery: Recovery,
        announce: &mut impl FnMut(bool),
    ) -> Result<Option<Batch>> {
        let leader = self.archive.is_shared().then(|| self.name());
        leader.iter().try_for_each(|name| store.note_leader(name))?;
        let documents = &self.node.documents;
        let (token_key, accounts) = (TokenKey::of(documents)?, documents.load(ACCOUNTS)?);
        let (mut restored, mut backlog) = (store.restore()?, Batch::default());
        recovery.lay_over(&mut restored);
        recovery.steps.into_iter().for_each(|step| backlog.absorb(step));
        let mut centre =
            Centre::new(self.site.clone(), self.examples.clone(), self.node.practice, restored, clock::now());
        centre.hold_after = self.hold_after;

        let (inbox, messages) = Inbox::new();
        inbox.put(Input::Registers(Registers::load(documents)?));
        let (hub, location) = (Arc::new(Hub::new(inbox.clone())), self.archive.clone());
        let (nodes, open) = (store.nodes()?, Arc::new(move || Store::connect(&location)));
        let parts = Parts {
            centre,
            outside: (self.outside)(inbox.clone())?,
            audience: Box::new(hub.clone()),
            deployment: match leader {
                Some(_) => Deployment::SharedArchive { has_pbx: self.has_pbx },
                None => Deployment::OwnArchive,
            },
            archive: Archive { store: Some(store), open, leader, journal: self.journal.clone(), backlog },
        };
        let engine = Engine::start((inbox.clone(), messages), parts);
        let active = Arc::new(Active { inbox, hub, token_key, accounts: RwLock::new(Arc::new(accounts)) });
        let (sender, saved) = std::sync::mpsc::channel();
        active.inbox.when_saved(move || sender.send(()).unwrap_or(()));
        // The room is served once the centre has shown its first board, which says who is in mid-call.
        saved.recv().ok();
        self.node.set_active(Some(active.clone()));
        announce(true);
        self.lead(&engine, &active, nodes);
        self.node.set_active(None);
        if !engine.has_stopped() {
            return Ok(Some(engine.stop()));
        }
        announce(false);
        // The journal is whole only once the last write has ended, which a dead connection delays by seconds.
        (self.rescue)(&engine.stop());
        Ok(None)
    }

    fn lead(&self, engine: &Engine, active: &Arc<Active>, nodes: Vec<String>) {
        let (is_leading, nodes) = (Arc::new(AtomicBool::new(true)), Arc::new(Mutex::new(nodes)));
        let keeper = Keeper {
            node: self.node.clone(),
            active: active.clone(),
            retention: self.retention,
            nodes: nodes.clone(),
        };
        // On threads of their own, so that a slow database or node cannot delay standing down.
        let flag = is_leading.clone();
        std::thread::spawn(move || keeper.run(&flag));
        let (flag, watched, find_rival) = (is_leading.clone(), active.clone(), self.find_rival.clone());
        let watch_rivals = move || {
            while flag.load(Ordering::Relaxed) {
                let known = nodes.lock().unwrap_or_else(PoisonError::into_inner).clone();
                if !watched.hub.is_archive_up() && find_rival(&known) {
                    watched.inbox.rival_leads();
                }
                sleep(BEAT);
            }
        };
        if self.archive.is_shared() {
            std::thread::spawn(watch_rivals);
        }
        while !self.stop.load(Ordering::Relaxed) && !engine.has_stopped() {
            active.hub.sweep();
            sleep(BEAT);
        }
        is_leading.store(false, Ordering::Relaxed);
    }
}
