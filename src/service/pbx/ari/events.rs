//! The socket that ARI's events come on.
//!
//! Requests have connections of their own, so they go on working when a firewall has dropped this one,
//! and the centre would beat for callers whom it cannot hear. The socket is therefore pinged. Its answers
//! also show that no other node has taken the app, since that news would have come before them.

use std::time::Duration;

use futures_util::{SinkExt, StreamExt};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::time::{Instant, timeout_at};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::Message;

use super::{Answer, Event, Failure};

pub struct Events<S> {
    socket: WebSocketStream<S>,
    /// The time between an answer and the next ping, and how long an answer may take.
    quiet: Duration,
    patience: Duration,
    due: Instant,
    has_pinged: bool,
}

impl<S: AsyncRead + AsyncWrite + Unpin> Events<S> {
    pub fn new(socket: WebSocketStream<S>, quiet: Duration, patience: Duration) -> Self {
        Self { socket, quiet, patience, due: Instant::now() + quiet, has_pinged: false }
    }

    /// Nothing is lost if this is cancelled.
    pub async fn next(&mut self) -> Answer<Event> {
        let stopped = || Failure::Link("the events have stopped".to_owned());
        loop {
            let message = match timeout_at(self.due, self.socket.next()).await {
                Err(_) if !self.has_pinged => {
                    (self.due, self.has_pinged) = (Instant::now() + self.patience, true);
                    self.socket.send(Message::Ping("nue112".into())).await.map_err(|_| stopped())?;
                    continue;
                }
                Ok(Some(Ok(message))) if !message.is_close() => message,
                _ => return Err(stopped()),
            };
            match message {
                Message::Pong(_) => {
                    (self.due, self.has_pinged) = (Instant::now() + self.quiet, false);
                    return Ok(Event::Pong);
                }
                Message::Text(text) => {
                    return serde_json::from_str(&text)
                        .map_err(|_| Failure::Link("not ARI's event".to_owned()));
                }
                _ => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::DuplexStream;
    use tokio_tungstenite::tungstenite::protocol::Role;

    use super::*;

    async fn pair(patience: Duration) -> (Events<DuplexStream>, WebSocketStream<DuplexStream>) {
        let (near, far) = tokio::io::duplex(4096);
        let near = WebSocketStream::from_raw_socket(near, Role::Client, None).await;
        let far = WebSocketStream::from_raw_socket(far, Role::Server, None).await;
        (Events::new(near, Duration::from_millis(1), patience), far)
    }

    #[tokio::test]
    async fn a_socket_that_stays_open_and_answers_no_ping_is_given_up() {
        let (mut events, _deaf) = pair(Duration::from_millis(1)).await;
        assert_eq!(events.next().await.unwrap_err(), Failure::Link("the events have stopped".to_owned()));
    }

    #[tokio::test]
    async fn a_quiet_socket_that_answers_pings_is_kept() {
        let (mut events, mut pbx) = pair(Duration::from_secs(30)).await;
        let speak = async {
            for _ in 0..3 {
                assert!(pbx.next().await.unwrap().unwrap().is_ping());
            }
            pbx.send(Message::text(r#"{"type":"ApplicationReplaced"}"#)).await.unwrap();
        };
        let listen = async {
            let mut pongs = 0;
            while matches!(events.next().await.unwrap(), Event::Pong) {
                pongs += 1;
            }
            pongs
        };
        assert!(tokio::join!(listen, speak).0 >= 2);
    }
}
