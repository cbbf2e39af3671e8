//! The centre's HTTP API, version 1. `docs/api.md` describes each route.

mod access;
pub mod hub;
mod intake;
pub mod listen;
mod monitoring;
mod room;
mod throttle;
mod token;
mod uploads;

use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use axum::extract::{DefaultBodyLimit, Request};
use axum::http::StatusCode;
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post, put};
use axum::{Json, Router};
use chrono::TimeDelta;
use serde::de::DeserializeOwned;

use super::accounts::Accounts;
use super::engine::Inbox;
use crate::base::{Lang, Msg, msg};
use crate::procedure::site::Site;
use crate::store::Documents;
use hub::Hub;
use throttle::Throttle;
pub use token::TokenKey;

const MAX_SMALL_BODY: usize = 64 << 10;
const MAX_COMMANDS_BODY: usize = 1 << 20;
/// The most that a request may take to arrive and be answered. An event stream's body is not bound by it.
const REQUEST_PATIENCE: Duration = Duration::from_secs(60);

/// What one `serve` process knows, active or not.
pub struct Node {
    /// Tells this process from the other nodes.
    pub id: String,
    pub site: String,
    pub takes_remote_operators: bool,
    pub practice: bool,
    pub session_length: TimeDelta,
    pub intake_token: Option<String>,
    pub documents: Documents,
    active: RwLock<Option<Arc<Active>>>,
    throttle: Throttle,
    uploading: tokio::sync::Mutex<()>,
}

/// What exists only while the node holds the archive.
pub struct Active {
    pub inbox: Inbox,
    pub hub: Arc<Hub>,
    pub token_key: TokenKey,
    pub accounts: RwLock<Arc<Accounts>>,
}

impl Node {
    pub fn new(
        site: &Site,
        practice: bool,
        session_length: TimeDelta,
        intake_token: Option<String>,
        documents: Documents,
    ) -> Self {
        let (active, throttle, uploading) = Default::default();
        Self {
            id: format!("{:016x}", fastrand::u64(..)),
            site: site.id.clone(),
            takes_remote_operators: site.operations.takes_remote_operators(),
            practice,
            session_length,
            intake_token,
            documents,
            active,
            throttle,
            uploading,
        }
    }

    /// Starts or stops serving the room. Stopping ends every stream, which sends the desks to the other node.
    pub fn set_active(&self, active: Option<Arc<Active>>) {
        let before =
            std::mem::replace(&mut *self.active.write().unwrap_or_else(PoisonError::into_inner), active);
        before.into_iter().for_each(|before| before.hub.close());
    }

    fn active(&self) -> Result<Arc<Active>, Failure> {
        let active = self.active.read().unwrap_or_else(PoisonError::into_inner).clone();
        active.ok_or_else(|| Failure(StatusCode::SERVICE_UNAVAILABLE, msg!("api-standby")))
    }
}

impl Active {
    fn accounts(&self) -> Arc<Accounts> {
        self.accounts.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn set_accounts(&self, accounts: Accounts) {
        *self.accounts.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(accounts);
    }
}

/// An error as the API gives it: in English for a person, and as a value for a desk to word.
pub struct Failure(StatusCode, Msg);

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        (self.0, Json(serde_json::json!({ "error": self.1.text(Lang::En), "message": self.1 })))
            .into_response()
    }
}

type Body = Result<axum::body::Bytes, axum::extract::rejection::BytesRejection>;

fn bytes(body: Body) -> Result<axum::body::Bytes, Failure> {
    body.map_err(|rejection| match rejection.status() {
        status @ StatusCode::PAYLOAD_TOO_LARGE => Failure(status, msg!("api-too-large")),
        status => Failure(status, msg!("file-not-understood", detail = rejection.body_text())),
    })
}

fn json<T: DeserializeOwned>(body: Body) -> Result<T, Failure> {
    let wrong = |error: serde_json::Error| {
        Failure(StatusCode::BAD_REQUEST, msg!("file-not-understood", detail = error.to_string()))
    };
    serde_json::from_slice(&bytes(body)?).map_err(wrong)
}

/// Runs work that blocks, such as hashing or the database, off the threads that serve streams.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Failure> {
    let (sender, done) = tokio::sync::oneshot::channel();
    // A thread of its own, since the PostgreSQL client must not run inside the runtime at all.
    std::thread::Builder::new().spawn(move || sender.send(work()).ok()).ok();
    done.await.map_err(|_| Failure(StatusCode::SERVICE_UNAVAILABLE, msg!("api-busy")))
}

async fn within_time(request: Request, next: Next) -> Result<Response, Failure> {
    let late = |_| Failure(StatusCode::REQUEST_TIMEOUT, msg!("api-too-slow"));
    tokio::time::timeout(REQUEST_PATIENCE, next.run(request)).await.map_err(late)
}

pub fn router(node: Arc<Node>) -> Router {
    Router::new()
        .route("/health", get(monitoring::health))
        .route("/metrics", get(monitoring::metrics))
        .route("/v1/sessions", post(access::sign_in))
        .route("/v1/events", get(room::events))
        .route("/v1/commands", post(room::commands).layer(DefaultBodyLimit::max(MAX_COMMANDS_BODY)))
        .route("/v1/intake/text", post(intake::text))
        .route("/v1/intake/{source}", post(intake::location))
        .route("/v1/zones", put(uploads::zones).layer(DefaultBodyLimit::max(uploads::MAX_BYTES)))
        .route("/v1/alarms", put(uploads::alarms).layer(DefaultBodyLimit::max(uploads::MAX_BYTES)))
        .fallback(async || Failure(StatusCode::NOT_FOUND, msg!("api-no-route")))
        .layer(DefaultBodyLimit::max(MAX_SMALL_BODY))
        .layer(middleware::from_fn(within_time))
        .with_state(node)
}
