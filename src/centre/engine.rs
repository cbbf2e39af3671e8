//! The shell around [`Centre`]: one thread that feeds it inputs and carries out its output.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use super::outside::Outside;
use super::protocol::Event;
use super::{Centre, Input};
use crate::base::time;
use crate::procedure::call::DeskId;
use crate::store::writer::{Opener, Writer};
use crate::store::{Batch, Store};

/// The longest sleep, so that a clock that is set forward delays no timer by more.
const LONGEST_SLEEP: Duration = Duration::from_secs(60);

enum Message {
    Input(Input),
    Stop,
}

/// Where inputs are put. It never blocks.
#[derive(Clone)]
pub struct Inbox(Sender<Message>);

impl Inbox {
    pub fn put(&self, input: Input) {
        self.0.send(Message::Input(input)).ok();
    }
}

pub struct Engine {
    inbox: Inbox,
    thread: JoinHandle<Batch>,
}

pub struct Parts {
    pub centre: Centre,
    pub outside: Box<dyn Outside>,
    pub store: Option<Store>,
    pub reopen: Opener,
    pub tell: Box<dyn FnMut(DeskId, Event) + Send>,
}

impl Engine {
    pub fn start(parts: Parts) -> Self {
        let (sender, messages) = mpsc::channel();
        let inbox = Inbox(sender);
        let Parts { centre, outside, store, reopen, tell } = parts;
        let reports = inbox.clone();
        let writer = Writer::spawn(store, reopen, move |fault| reports.put(Input::Saved(fault)));
        let shell = Shell { centre, outside, writer, tell, inbox: inbox.clone(), archive_is_failing: false };
        Self { inbox, thread: std::thread::spawn(move || shell.run(&messages)) }
    }

    pub fn inbox(&self) -> Inbox {
        self.inbox.clone()
    }

    /// Handles what is already in the inbox, and gives back whatever the archive would not take.
    pub fn stop(self) -> Batch {
        self.inbox.0.send(Message::Stop).ok();
        self.thread.join().unwrap_or_default()
    }
}

struct Shell {
    centre: Centre,
    outside: Box<dyn Outside>,
    writer: Writer,
    tell: Box<dyn FnMut(DeskId, Event) + Send>,
    inbox: Inbox,
    archive_is_failing: bool,
}

impl Shell {
    fn run(mut self, messages: &Receiver<Message>) -> Batch {
        loop {
            let now = time::now();
            for news in self.outside.news(now) {
                self.step(Input::News(news));
            }
            if self.centre.next_tick().is_some_and(|at| at <= now) {
                self.step(Input::Tick);
            }
            let next = [self.centre.next_tick(), self.outside.next_news()].into_iter().flatten().min();
            let sleep = next.map_or(LONGEST_SLEEP, |at| (at - time::now()).to_std().unwrap_or_default());
            match messages.recv_timeout(sleep.min(LONGEST_SLEEP)) {
                Ok(Message::Input(input)) => self.step(input),
                Err(RecvTimeoutError::Timeout) => {}
                Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return self.writer.finish(),
            }
        }
    }

    fn step(&mut self, input: Input) {
        if let Input::Saved(fault) = &input {
            if std::mem::replace(&mut self.archive_is_failing, fault.is_some()) == fault.is_some() {
                return;
            }
            match fault {
                Some(fault) => tracing::error!(%fault, "the archive cannot be written"),
                None => tracing::info!("the archive is being written again"),
            }
        }
        let now = time::now();
        let output = self.centre.handle(input, now);
        for order in output.orders {
            self.outside.carry_out(order, now);
        }
        for (desk, event) in output.events {
            (self.tell)(desk, event);
        }
        if !output.batch.is_empty() {
            self.writer.write(output.batch);
        }
        for lookup in output.lookups {
            let inbox = self.inbox.clone();
            self.writer.read(move |store| inbox.put(Input::Looked(lookup.run(store))));
        }
    }
}
