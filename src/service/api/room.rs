//! A desk's two routes: its commands, and its stream of events.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use tokio::sync::{mpsc, watch};
use tokio::time::{Instant, sleep, sleep_until};

use super::access::Session;
use super::hub::Hub;
use super::{Body, Failure, json};
use crate::base::msg;
use crate::centre::Input;
use crate::protocol::{Board, Envelope};

const MAX_COMMANDS: usize = 256;
/// A desk that hears nothing for a few of these knows that the centre is gone.
const KEEP_ALIVE: Duration = Duration::from_millis(500);
/// The board is sent no more often than this. Only the latest matters.
const BOARD_GAP: Duration = Duration::from_millis(100);

pub async fn commands(session: Session, body: Body) -> Result<StatusCode, Failure> {
    let actor = session.at_desk()?;
    let envelopes: Vec<Envelope> = json(body)?;
    if envelopes.len() > MAX_COMMANDS {
        return Err(Failure(StatusCode::PAYLOAD_TOO_LARGE, msg!("api-too-large")));
    }
    session.active.hub.admit(&actor, envelopes.len())?;
    envelopes.into_iter().for_each(|envelope| session.active.inbox.put(Input::Command(actor.desk, envelope)));
    Ok(StatusCode::ACCEPTED)
}

pub async fn events(session: Session, headers: HeaderMap) -> Result<impl IntoResponse, Failure> {
    let hub = session.active.hub.clone();
    let last_event = headers.get("last-event-id").and_then(|id| id.to_str().ok());
    let own = hub.open(session.at_desk()?, last_event)?;
    let stream = Stream { board: hub.watch_board(), hub, own, next_board: None };
    let frames = futures_util::stream::unfold(stream, async |mut stream| {
        Some((Ok::<_, Infallible>(stream.next().await?), stream))
    });
    let headers = [(header::CONTENT_TYPE, "text/event-stream"), (header::CACHE_CONTROL, "no-store")];
    Ok((headers, axum::body::Body::from_stream(frames)))
}

struct Stream {
    hub: Arc<Hub>,
    own: mpsc::Receiver<Bytes>,
    board: watch::Receiver<Arc<Board>>,
    /// No board goes before the desk's first event.
    next_board: Option<Instant>,
}

impl Stream {
    async fn next(&mut self) -> Option<Bytes> {
        let (board, next_board) = (&mut self.board, self.next_board);
        let board_changed = async move {
            sleep_until(next_board?).await;
            board.changed().await.ok()?;
            Some(board.borrow_and_update().clone())
        };
        tokio::select! {
            biased;
            frame = self.own.recv() => {
                self.next_board.get_or_insert_with(Instant::now);
                frame
            }
            Some(board) = board_changed => {
                self.next_board = Some(Instant::now() + BOARD_GAP);
                Some(self.hub.board_frame(&board))
            }
            () = sleep(KEEP_ALIVE) => Some(Bytes::from_static(b":\n\n")),
        }
    }
}
