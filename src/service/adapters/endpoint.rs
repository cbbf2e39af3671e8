//! One address to post to, with its own limit on requests, so that a dead one delays no other.

use std::sync::Arc;
use std::time::Duration;

use reqwest::header::{AUTHORIZATION, CONNECTION, HeaderValue};
use reqwest::{Client, Url};
use tokio::sync::Semaphore;

use super::http;
use crate::procedure::receipt::DeliveryFault;
use crate::wire::xml;

#[derive(Clone)]
pub(super) struct Endpoint {
    client: Client,
    url: Arc<Url>,
    authorisation: Option<HeaderValue>,
    turns: Arc<Semaphore>,
}

pub(super) struct Answer {
    pub status: u16,
    pub body: Vec<u8>,
}

/// Why there is no answer. It holds nothing that was sent or received, so it may be logged.
pub(super) type Failure = DeliveryFault;

impl Answer {
    pub fn into_success(self) -> Result<Vec<u8>, Failure> {
        if (200..300).contains(&self.status) {
            Ok(self.body)
        } else {
            Err(Failure::Unclear { status: self.status, result: None })
        }
    }
}

impl Endpoint {
    pub fn new(client: Client, url: Url, in_flight: usize) -> Self {
        Self { client, url: Arc::new(url), authorisation: None, turns: Arc::new(Semaphore::new(in_flight)) }
    }

    pub fn authorised(self, authorisation: Option<HeaderValue>) -> Self {
        Self { authorisation, ..self }
    }

    /// Posts once. `patience` covers the wait for a turn and the whole answer.
    pub async fn post(
        &self,
        headers: &[(&'static str, &'static str)],
        body: String,
        patience: Duration,
    ) -> Result<Answer, Failure> {
        // A kept connection may have died unseen, and would take this one attempt with it.
        let mut request = self.client.post(Url::clone(&self.url)).header(CONNECTION, "close").body(body);
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        if let Some(value) = &self.authorisation {
            request = request.header(AUTHORIZATION, value);
        }
        let no_answer = |cause| Failure::NoAnswer { cause };
        let exchange = async {
            let _turn = self.turns.acquire().await;
            let response = request.send().await.map_err(|error| match error.is_connect() {
                true => Failure::NoConnection { cause: http::explain(&error) },
                false => no_answer(http::explain(&error)),
            })?;
            let status = response.status().as_u16();
            let body = http::read_bounded(response, xml::MAX_BYTES)
                .await
                .map_err(|why| no_answer(why.to_string()))?;
            Ok(Answer { status, body })
        };
        tokio::time::timeout(patience, exchange)
            .await
            .unwrap_or_else(|_| Err(no_answer("time-out".to_owned())))
    }
}
