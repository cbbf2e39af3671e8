//! Staying connected: one node after another, events in and commands out.

use std::time::{Duration, Instant};

use reqwest::{Response, StatusCode, Url};
use tokio::time::{sleep, timeout};

use super::api::{Failure, SILENCE, at};
use super::journal::Record;
use super::stream::Frames;
use super::{Grant, LinkReport, Worker};
use crate::base::system::clock;
use crate::base::{Msg, msg};
use crate::protocol::Event;

const HEARTBEAT: Duration = Duration::from_millis(800);
/// A node that has been lost is left alone this long, in which another can take over. Trying a frozen one
/// takes longer than that.
const TAKEOVER: Duration = Duration::from_millis(2500);
const BETWEEN_TRIES: Duration = Duration::from_millis(100);
/// Within what the centre takes in one request.
const MAX_BATCH: usize = 256;
const MAX_BATCH_BYTES: usize = 512 << 10;

/// An open event stream.
struct Events<'a> {
    node: &'a Url,
    response: Response,
    frames: Frames,
    ready: std::collections::VecDeque<super::stream::Frame>,
    last_id: &'a mut Option<String>,
}

impl Events<'_> {
    async fn next(&mut self) -> Result<Event, Failure> {
        let away = |cause| Failure::Away(at(self.node, cause));
        loop {
            while let Some(frame) = self.ready.pop_front() {
                *self.last_id = frame.id.or(self.last_id.take());
                match serde_json::from_slice(&frame.data) {
                    Ok(event) => return Ok(event),
                    Err(error) => tracing::warn!(column = error.column(), "an event was not understood"),
                }
            }
            let chunk =
                timeout(SILENCE, self.response.chunk()).await.map_err(|_| away(msg!("link-silent")))?;
            let bytes = chunk.ok().flatten().ok_or_else(|| away(msg!("link-closed")))?;
            self.ready.extend(self.frames.feed(&bytes).map_err(away)?);
        }
    }
}

impl Worker {
    /// Returns only when the operator has to sign in again, with the reason.
    pub(super) async fn stay_connected(&self, grant: &Grant, first: usize) -> Msg {
        let (mut last_id, mut is_lost) = (None, false);
        // A request that was given up may wait in a frozen node, and be served when the node thaws.
        let mut has_stray_request = false;
        let mut silent: Option<(&Url, Instant)> = None;
        for node in self.centres.nodes.iter().cycle().skip(first) {
            let begun = Instant::now();
            let has_others = self.centres.nodes.iter().any(|other| other != node);
            if silent
                .is_some_and(|(frozen, since)| has_others && frozen == node && since.elapsed() < TAKEOVER)
            {
                continue;
            }
            let failure = match timeout(SILENCE, self.greet(node, grant, &mut last_id)).await {
                Ok(Ok(events)) => {
                    tracing::info!(node = node.origin().ascii_serialization(), "the centre answers");
                    is_lost = false;
                    tokio::select! {
                        failure = self.listen(events) => failure,
                        failure = self.speak(node, grant) => failure,
                    }
                }
                Ok(Err(failure)) => failure,
                Err(_) => {
                    has_stray_request = true;
                    Failure::Away(at(node, msg!("link-silent")))
                }
            };
            if !is_lost && begun.elapsed() >= SILENCE {
                silent = Some((node, Instant::now()));
            }
            has_stray_request &= begun.elapsed() < SILENCE * 2;
            match failure {
                Failure::Replaced if std::mem::take(&mut has_stray_request) => {}
                Failure::Replaced => return msg!("link-replaced"),
                Failure::Denied(status, why) if status != StatusCode::TOO_MANY_REQUESTS => return why,
                Failure::Away(why) | Failure::Unfit(why) | Failure::Denied(_, why) if !is_lost => {
                    tracing::warn!(%why, "the centre is lost");
                    is_lost = true;
                    (self.tell)(LinkReport::Lost);
                }
                _ => sleep(BETWEEN_TRIES).await,
            }
        }
        msg!("link-no-centre")
    }

    /// Opens the stream. Nothing is sent until its board shows the kind of centre that was signed in to.
    async fn greet<'a>(
        &self,
        node: &'a Url,
        grant: &Grant,
        last_id: &'a mut Option<String>,
    ) -> Result<Events<'a>, Failure> {
        let response = self.centres.events(node, grant, last_id.as_deref()).await?;
        let mut events =
            Events { node, response, frames: Frames::default(), ready: Default::default(), last_id };
        let mut opening = Vec::new();
        while !matches!(opening.last(), Some(Event::Board { .. })) {
            match events.next().await? {
                Event::Replaced => return Err(Failure::Replaced),
                event => opening.push(event),
            }
        }
        if matches!(opening.last(), Some(Event::Board { board }) if board.practice != grant.practice) {
            return Err(Failure::Denied(StatusCode::UNAUTHORIZED, msg!("link-other-kind")));
        }
        opening.into_iter().try_for_each(|event| self.hear(event))?;
        Ok(events)
    }

    async fn listen(&self, mut events: Events<'_>) -> Failure {
        loop {
            if let Err(failure) = events.next().await.and_then(|event| self.hear(event)) {
                return failure;
            }
        }
    }

    fn hear(&self, event: Event) -> Result<(), Failure> {
        match event {
            Event::Replaced => return Err(Failure::Replaced),
            Event::Saved { seq } => {
                self.note(Record::Saved(seq));
                self.was_saved.notify_one();
            }
            Event::Hello { card: Some(card), .. } => {
                let typed = self.backlog.borrow().draft_of(card);
                typed.into_iter().for_each(|draft| (self.tell)(LinkReport::Ahead(card, draft)));
            }
            _ => {}
        }
        (self.tell)(LinkReport::Event(event));
        Ok(())
    }

    /// Sends all that is not saved, from its start: the centre ignores what it has had.
    async fn speak(&self, node: &Url, grant: &Grant) -> Failure {
        let (mut sent, mut most) = (0, MAX_BATCH);
        loop {
            let (seqs, json) = self.batch(sent, most);
            if seqs.is_empty() && timeout(HEARTBEAT, self.has_more.notified()).await.is_ok() {
                continue;
            }
            match (self.centres.commands(node, grant, json).await, seqs.as_slice()) {
                (Ok(()), _) => sent = seqs.last().copied().unwrap_or(sent),
                // One command that the centre cannot read must not hold up those behind it.
                (Err(Failure::Unfit(why)), &[seq]) => {
                    (sent, most) = (seq, MAX_BATCH);
                    (self.tell)(LinkReport::Event(Event::Done { seq, refusal: Some(why.into()) }));
                }
                (Err(Failure::Unfit(_)), [_, ..]) => most = 1,
                (Err(Failure::Denied(StatusCode::CONFLICT, why)), _) => return Failure::Away(why),
                (Err(failure), _) => return failure,
            }
        }
    }

    fn batch(&self, after: u64, most: usize) -> (Vec<u64>, String) {
        let (mut seqs, mut parts, mut bytes) = (Vec::new(), Vec::new(), 0);
        for envelope in self.backlog.borrow().due(after, clock::now()).take(most) {
            let Ok(json) = serde_json::to_string(envelope) else { continue };
            bytes += json.len();
            seqs.push(envelope.seq);
            parts.push(json);
            if bytes > MAX_BATCH_BYTES {
                break;
            }
        }
        (seqs, format!("[{}]", parts.join(",")))
    }
}
