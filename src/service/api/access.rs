//! Signing in, and who is behind each request.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Instant;

use axum::extract::{FromRequestParts, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode, header};
use axum::{Extension, Json};
use serde::Deserialize;

use super::token::Claims;
use super::{Active, Body, Failure, Node, blocking, json};
use crate::base::system::clock;
use crate::base::{msg, text};
use crate::centre::Input;
use crate::procedure::call::DeskId;
use crate::procedure::fact::{Actor, Fact};
use crate::service::accounts::Role;

const MAX_NAME_CHARS: usize = 64;

#[derive(Deserialize)]
struct SignIn {
    name: String,
    password: String,
    desk: Option<DeskId>,
    remote_from: Option<String>,
}

pub async fn sign_in(
    State(node): State<Arc<Node>>,
    Extension(peer): Extension<SocketAddr>,
    body: Body,
) -> Result<Json<serde_json::Value>, Failure> {
    let active = node.active()?;
    let SignIn { name, password, desk, remote_from } = json(body)?;
    let name = text::tidy(&name, MAX_NAME_CHARS);
    if desk.is_some_and(|desk| !DeskId::NUMBERS.contains(&desk.0)) {
        return Err(Failure(
            StatusCode::BAD_REQUEST,
            msg!("api-desk-number", limit = *DeskId::NUMBERS.end()),
        ));
    }
    let home = remote_from
        .map(|site| text::tidy(&site, MAX_NAME_CHARS).to_lowercase())
        .filter(|home| *home != node.site);
    if home.is_some() && !node.takes_remote_operators {
        return Err(Failure(StatusCode::FORBIDDEN, msg!("api-no-remote")));
    }
    if !node.throttle.admit(peer.ip(), &name, Instant::now()) {
        return Err(Failure(StatusCode::TOO_MANY_REQUESTS, msg!("api-wait")));
    }
    let turn = node.throttle.turn(peer.ip()).await;
    let (accounts, typed) = (active.accounts(), name.clone());
    let verified = blocking(move || {
        let _turn = turn;
        accounts
            .verify(&typed, &password)
            .map(|account| (account.name.clone(), account.role, account.fingerprint()))
    });
    let Some((own_name, role, fingerprint)) = verified.await? else {
        tracing::warn!(from = %peer.ip(), "a sign-in failed");
        return Err(Failure(StatusCode::UNAUTHORIZED, msg!("api-wrong-password")));
    };
    node.throttle.forgive(peer.ip(), &name);
    // A lead with no desk gets a screen's number of their own, so that several can watch at once.
    let console =
        matches!(role, Role::Lead | Role::Admin).then(|| DeskId(fastrand::u16(DeskId::NUMBERS.end() + 1..)));
    let desk = desk.or(console);
    let claims = Claims {
        home,
        name: own_name,
        desk,
        practice: node.practice,
        expires: clock::now() + node.session_length,
        fingerprint,
    };
    let session = Session { active, claims, role };
    if desk.is_some() {
        let actor = session.at_desk()?;
        session.active.hub.require_vacant(&actor)?;
    }
    session.trace(Fact::SignedIn { from: peer.ip().to_string() });
    let token = session.active.token_key.sign(&session.claims);
    let (name, expires) = (session.claims.operator(), session.claims.expires);
    Ok(Json(
        serde_json::json!({ "token": token, "name": name, "role": role, "site": node.site, "practice": node.practice, "expires": expires }),
    ))
}

pub fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then_some(token.trim())
}

/// A request with a valid token. Each route still asks for its roles.
pub struct Session {
    pub active: Arc<Active>,
    pub claims: Claims,
    pub role: Role,
}

impl FromRequestParts<Arc<Node>> for Session {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, node: &Arc<Node>) -> Result<Self, Failure> {
        let active = node.active()?;
        let claims = bearer(&parts.headers).and_then(|token| active.token_key.verify(token));
        let claims = claims.filter(|claims| claims.practice == node.practice);
        let sign_in_again = || Failure(StatusCode::UNAUTHORIZED, msg!("api-sign-in"));
        let claims = claims.ok_or_else(sign_in_again)?;
        let accounts = active.accounts();
        let account =
            accounts.get(&claims.name).filter(|account| account.fingerprint() == claims.fingerprint);
        // Whatever has become of the session, the call in hand is finished first.
        let is_in_call = claims.desk.is_some_and(|desk| active.hub.is_in_call(desk, &claims.operator()));
        let role = match account.filter(|_| clock::now() < claims.expires) {
            Some(account) => account.role,
            None if is_in_call => Role::Operator,
            None => return Err(sign_in_again()),
        };
        Ok(Self { active, claims, role })
    }
}

impl Session {
    pub fn require(&self, roles: &[Role]) -> Result<(), Failure> {
        if roles.contains(&self.role) {
            Ok(())
        } else {
            Err(Failure(StatusCode::FORBIDDEN, msg!("api-wrong-role")))
        }
    }

    pub fn at_desk(&self) -> Result<Actor, Failure> {
        self.require(&[Role::Operator, Role::Lead, Role::Admin])?;
        // Only a lead is given a screen without asking for a desk.
        let desk = self.claims.desk.ok_or_else(|| Failure(StatusCode::FORBIDDEN, msg!("api-wrong-role")))?;
        if desk.is_console() {
            self.require(&[Role::Lead, Role::Admin])?;
        }
        Ok(Actor { desk, operator: self.claims.operator() })
    }

    pub fn trace(&self, fact: Fact) {
        let actor =
            Actor { desk: self.claims.desk.unwrap_or(DeskId::NONE), operator: self.claims.operator() };
        self.active.inbox.put(Input::Trace(actor, fact));
    }
}
