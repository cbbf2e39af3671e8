//! The desks' event streams: who is connected, and what each has yet to read.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use axum::body::Bytes;
use axum::http::StatusCode;
use tokio::sync::{mpsc, watch};

use super::Failure;
use crate::base::msg;
use crate::base::system::clock;
use crate::centre::Input;
use crate::procedure::call::DeskId;
use crate::procedure::fact::{Actor, Fact, Record};
use crate::procedure::receipt::Receipt;
use crate::protocol::{Board, Event};
use crate::service::engine::{Audience, Inbox};

/// Events that a stream may fall behind by. A slower reader is cut off, and starts again from the state.
const MAX_BEHIND: usize = 1024;
/// Answers kept for a stream that breaks and resumes.
const MAX_KEPT: usize = 32;
/// A desk that has sent nothing for this long is lost.
const SILENCE: Duration = Duration::from_secs(5);
/// Commands a second from one desk, and in one burst.
const COMMAND_RATE: f64 = 500.0;
const COMMAND_BURST: f64 = 2000.0;

struct Connection {
    sender: mpsc::Sender<Bytes>,
    heard: Instant,
    has_hello: bool,
    /// The last event that the desk had read, until what it missed has been sent.
    resumes_after: Option<u64>,
}

#[derive(Default)]
struct Desk {
    operator: String,
    connection: Option<Connection>,
    last_id: u64,
    answers: VecDeque<(u64, Bytes)>,
    commands_owed: f64,
}

pub struct Hub {
    /// Event ids mean nothing to another run of the centre.
    epoch: i64,
    inbox: Inbox,
    desks: Mutex<BTreeMap<DeskId, Desk>>,
    board: watch::Sender<Arc<Board>>,
    /// The board as sent, made once for all streams.
    board_frame: Mutex<(Arc<Board>, Bytes)>,
    counts: Mutex<BTreeMap<&'static str, u64>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn frame(id: Option<String>, event: &Event) -> Bytes {
    let id = id.map(|id| format!("id: {id}\n")).unwrap_or_default();
    format!("{id}data: {}\n\n", serde_json::to_string(event).unwrap_or_default()).into()
}

impl Hub {
    pub fn new(inbox: Inbox) -> Self {
        let (desks, board_frame, counts) = Default::default();
        Self {
            epoch: clock::now().timestamp_millis(),
            inbox,
            desks,
            board: watch::Sender::default(),
            board_frame,
            counts,
        }
    }

    pub(super) fn require_vacant(&self, actor: &Actor) -> Result<(), Failure> {
        let desks = locked(&self.desks);
        let is_live = |desk: &&Desk| desk.connection.as_ref().is_some_and(|open| !open.sender.is_closed());
        match desks.get(&actor.desk).filter(is_live).filter(|desk| desk.operator != actor.operator) {
            Some(desk) => {
                Err(Failure(StatusCode::CONFLICT, msg!("api-desk-taken", operator = &desk.operator)))
            }
            None => Ok(()),
        }
    }

    /// Seats the operator, and gives the stream of their events.
    pub(super) fn open(
        &self,
        actor: Actor,
        last_event: Option<&str>,
    ) -> Result<mpsc::Receiver<Bytes>, Failure> {
        self.require_vacant(&actor)?;
        self.sweep();
        let (sender, receiver) = mpsc::channel(MAX_BEHIND);
        let last = last_event.and_then(|id| id.strip_prefix(&format!("{}-", self.epoch))?.parse().ok());
        let mut desks = locked(&self.desks);
        let desk = desks.entry(actor.desk).or_default();
        if desk.operator != actor.operator {
            *desk = Desk { operator: actor.operator.clone(), ..Desk::default() };
        }
        let connection = Connection { sender, heard: Instant::now(), has_hello: false, resumes_after: last };
        if let Some(before) = desk.connection.replace(connection) {
            before.sender.try_send(frame(None, &Event::Replaced)).ok();
        }
        self.inbox.put(Input::Join(actor));
        Ok(receiver)
    }

    /// Notes that a desk is alive, and lets that many commands through if its stream is open.
    pub(super) fn admit(&self, actor: &Actor, commands: usize) -> Result<(), Failure> {
        let mut desks = locked(&self.desks);
        let desk = desks.get_mut(&actor.desk).filter(|desk| desk.operator == actor.operator);
        let Some(Desk { connection: Some(connection), commands_owed, .. }) = desk else {
            return Err(Failure(StatusCode::CONFLICT, msg!("api-no-stream")));
        };
        let since = std::mem::replace(&mut connection.heard, Instant::now()).elapsed();
        *commands_owed = (*commands_owed - since.as_secs_f64() * COMMAND_RATE).max(0.0);
        if *commands_owed + commands as f64 > COMMAND_BURST {
            return Err(Failure(StatusCode::TOO_MANY_REQUESTS, msg!("api-wait")));
        }
        *commands_owed += commands as f64;
        Ok(())
    }

    /// Tells the centre of each desk that has closed its stream or fallen silent.
    pub fn sweep(&self) {
        let mut desks = locked(&self.desks);
        for (id, desk) in desks.iter_mut() {
            if desk
                .connection
                .take_if(|open| open.sender.is_closed() || open.heard.elapsed() > SILENCE)
                .is_some()
            {
                self.inbox.put(Input::Detach(*id));
            }
        }
        // A lead's screen has a new number at each sign-in, so what it was told would stay for ever.
        desks.retain(|id, desk| !id.is_console() || desk.connection.is_some());
    }

    pub(super) fn close(&self) {
        locked(&self.desks).clear();
    }

    pub fn is_archive_up(&self) -> bool {
        self.board.borrow().health.archive_fault.is_none()
    }

    pub(super) fn is_in_call(&self, desk: DeskId, operator: &str) -> bool {
        self.board.borrow().in_call.iter().any(|actor| actor.desk == desk && actor.operator == operator)
    }

    pub(super) fn watch_board(&self) -> watch::Receiver<Arc<Board>> {
        self.board.subscribe()
    }

    pub(super) fn board_frame(&self, board: &Arc<Board>) -> Bytes {
        let mut made = locked(&self.board_frame);
        if !Arc::ptr_eq(&made.0, board) {
            *made = (board.clone(), frame(None, &Event::Board { board: board.clone() }));
        }
        made.1.clone()
    }

    pub(super) fn connected(&self) -> usize {
        locked(&self.desks).values().filter(|desk| desk.connection.is_some()).count()
    }

    pub(super) fn counted(&self, name: &str) -> u64 {
        locked(&self.counts).get(name).copied().unwrap_or(0)
    }
}

impl Audience for Arc<Hub> {
    fn tell(&mut self, id: DeskId, event: Event) {
        let mut desks = locked(&self.desks);
        let Some(desk) = desks.get_mut(&id) else { return };
        desk.last_id += 1;
        let sent = frame(Some(format!("{}-{}", self.epoch, desk.last_id)), &event);
        let is_answer = matches!(event, Event::Done { .. } | Event::Found { .. } | Event::History { .. });
        if let Some(connection) = &mut desk.connection {
            connection.has_hello |= matches!(event, Event::Hello { .. });
            let mut frames = Vec::new();
            // The state comes first on a new stream; then what was missed; then the rest.
            if let Some(last) = connection
                .resumes_after
                .take_if(|_| connection.has_hello && (is_answer || matches!(event, Event::Saved { .. })))
            {
                frames.extend(
                    desk.answers.iter().filter(|(id, _)| *id > last).map(|(_, missed)| missed.clone()),
                );
            }
            frames.extend(connection.has_hello.then(|| sent.clone()));
            if frames.into_iter().any(|frame| connection.sender.try_send(frame).is_err()) {
                desk.connection = None;
                self.inbox.put(Input::Detach(id));
            }
        }
        if is_answer {
            desk.answers.push_back((desk.last_id, sent));
            desk.answers.drain(..desk.answers.len().saturating_sub(MAX_KEPT));
        }
    }

    fn show(&mut self, board: Arc<Board>) {
        self.board.send_replace(board);
    }

    fn count(&mut self, records: &[Record]) {
        let name = |record: &Record| match &record.fact {
            Fact::Arrived { .. } => Some("calls"),
            Fact::Sent { .. } => Some("cards_sent"),
            Fact::CedAsked => Some("ced_queries"),
            Fact::CedSilent => Some("ced_failures"),
            Fact::Receipt { receipt: Receipt::Accepted, .. } => Some("deliveries_accepted"),
            Fact::Receipt { receipt: Receipt::Fault(_) | Receipt::Refused(_), .. } => {
                Some("deliveries_failed")
            }
            _ => None,
        };
        for name in records.iter().filter_map(name) {
            *locked(&self.counts).entry(name).or_default() += 1;
        }
    }
}
