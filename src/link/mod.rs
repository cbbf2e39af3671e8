//! A screen's line to its centre: sign-in, the event stream, failover, and a journal of what the
//! centre has yet to save.
//!
//! It runs on its own thread and knows nothing of what the screen is for. With no desk number it keeps
//! no journal.

mod api;
mod backlog;
mod connection;
mod journal;
pub mod stream;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use tokio::sync::Notify;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use crate::base::system::clock;
use crate::base::{Msg, Result, msg};
use crate::procedure::call::DeskId;
use crate::procedure::card::{CardId, Draft};
use crate::protocol::{Envelope, Event};
pub use api::{Centres, Credentials, Grant};
use backlog::{Backlog, Entry};
use journal::{Journal, Record};

/// How long a screen that is closing waits for the centre to save its last commands.
const LAST_CHANCE: Duration = Duration::from_secs(1);
/// And for the journal, on a disk that does not answer.
const CLOSING_PATIENCE: Duration = Duration::from_secs(5);

/// What the link tells its screen.
#[derive(Debug)]
pub enum LinkReport {
    /// Commands must be numbered above `last_seq`. A `Hello` or a `Lost` follows.
    SignedIn {
        grant: Grant,
        last_seq: u64,
    },
    /// A sign-in was refused or has ended. Nothing more comes until the next one.
    SignedOut(Msg),
    Event(Event),
    /// No centre answers, and the link goes on trying. The next `Hello` ends this.
    Lost,
    /// Before a `Hello`: its card as last typed here, which the centre may not have yet.
    Ahead(CardId, Box<Draft>),
    JournalFault(Option<Msg>),
}

type Tell = Arc<dyn Fn(LinkReport) + Send + Sync>;

enum Order {
    SignIn(Credentials),
    Send(Entry),
}

/// No method but `close` waits.
pub struct Link {
    orders: UnboundedSender<Order>,
    ended: mpsc::Receiver<usize>,
    _claim: Option<std::fs::File>,
}

impl Link {
    pub fn start(
        centres: Centres,
        desk: Option<DeskId>,
        data_dir: &Path,
        tell: impl Fn(LinkReport) + Send + Sync + 'static,
    ) -> Result<Self> {
        let failed = |error: std::io::Error| msg!("link-no-thread", detail = error.to_string());
        let folder = data_dir.join("journal");
        let claim = desk.map(|desk| journal::claim(&folder, desk)).transpose()?.flatten();
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failed)?;
        let ((orders, inbox), (end, ended)) = (unbounded_channel(), mpsc::channel());
        let work = move || {
            let worker = Worker {
                centres,
                desk,
                folder,
                tell: Arc::new(tell),
                backlog: RefCell::default(),
                journal: RefCell::default(),
                has_more: Notify::new(),
                was_saved: Notify::new(),
            };
            runtime.block_on(worker.run(inbox));
            drop(worker.journal.take());
            end.send(worker.backlog.borrow().to_keep()).ok();
        };
        std::thread::Builder::new().name("link".to_owned()).spawn(work).map_err(failed)?;
        Ok(Self { orders, ended, _claim: claim })
    }

    pub fn sign_in(&self, credentials: Credentials) {
        self.orders.send(Order::SignIn(credentials)).ok();
    }

    pub fn send(&self, envelope: Envelope) {
        self.orders.send(Order::Send(Entry { at: clock::now(), envelope })).ok();
    }

    /// Ends the link, and says how many changes the centre has not confirmed as saved.
    pub fn close(self) -> usize {
        drop(self.orders);
        self.ended.recv_timeout(CLOSING_PATIENCE).unwrap_or_default()
    }
}

struct Worker {
    centres: Centres,
    desk: Option<DeskId>,
    folder: PathBuf,
    tell: Tell,
    backlog: RefCell<Backlog>,
    journal: RefCell<Option<Journal>>,
    has_more: Notify,
    was_saved: Notify,
}

impl Worker {
    async fn run(&self, mut inbox: UnboundedReceiver<Order>) {
        while let Some(credentials) = self.take_orders(&mut inbox).await {
            let (first, grant) = match self.centres.sign_in(&credentials, self.desk).await {
                Ok(signed_in) => signed_in,
                Err(why) => {
                    (self.tell)(LinkReport::SignedOut(why));
                    continue;
                }
            };
            drop(credentials);
            self.open_journal(&grant);
            let last_seq = self.backlog.borrow().last_seq;
            (self.tell)(LinkReport::SignedIn { grant: grant.clone(), last_seq });
            let until_closed = async {
                while self.take_orders(&mut inbox).await.is_some() {}
                tokio::time::timeout(LAST_CHANCE, self.all_saved()).await.ok();
            };
            tokio::select! {
                why = self.stay_connected(&grant, first) => (self.tell)(LinkReport::SignedOut(why)),
                () = until_closed => return,
            }
        }
    }

    /// Takes commands until the screen asks for a sign-in, or closes.
    async fn take_orders(&self, inbox: &mut UnboundedReceiver<Order>) -> Option<Credentials> {
        loop {
            match inbox.recv().await? {
                Order::SignIn(credentials) => return Some(credentials),
                Order::Send(entry) => {
                    self.note(Record::Command(entry));
                    self.has_more.notify_one();
                }
            }
        }
    }

    async fn all_saved(&self) {
        while self.backlog.borrow().to_keep() > 0 {
            self.was_saved.notified().await;
        }
    }

    fn note(&self, record: Record) {
        if let Some(journal) = self.journal.borrow().as_ref() {
            journal.write(record.clone());
        }
        record.apply_to(&mut self.backlog.borrow_mut());
    }

    /// Each site has its own journal, and its drills another, so that no entry reaches the wrong centre.
    fn open_journal(&self, grant: &Grant) {
        let Some(desk) = self.desk else { return drop(self.backlog.take()) };
        let path = journal::path(&self.folder, &grant.site, desk, grant.practice);
        if self.journal.borrow().as_ref().is_none_or(|open| open.path != path) {
            drop(self.journal.take());
            let tell = self.tell.clone();
            let (journal, backlog) = Journal::open(path, move |fault| tell(LinkReport::JournalFault(fault)));
            self.journal.replace(Some(journal));
            self.backlog.replace(backlog);
        }
    }
}
