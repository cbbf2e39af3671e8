//! The socket that ARI's events come on.
//!
//! Requests have connections of their own, so they go on working when a firewall has dropped this one,
//! and the centre would beat for callers whom it cannot hear. A quiet socket is therefore pinged.

use std::time::Duration;

use futures_util::{SinkExt, StreamExt};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::time::{Instant, timeout_at};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::Message;

use super::{Answer, Event, Failure};

pub struct Events<S> {
    socket: WebSocketStream<S>,
    /// How long it may be quiet before a ping, and after one.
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
            (self.due, self.has_pinged) = (Instant::now() + self.quiet, false);
            if let Message::Text(text) = message {
                return serde_json::from_str(&text).map_err(|_| Failure::Link("not ARI's event".to_owned()));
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
        let (event, ()) = tokio::join!(events.next(), speak);
        assert!(matches!(event, Ok(Event::ApplicationReplaced)), "{event:?}");
    }
}
