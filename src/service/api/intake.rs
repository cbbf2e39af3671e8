//! What gateways post: AML, eCall and PIDF-LO messages, and callers' text.

use std::sync::Arc;

use axum::extract::{FromRequestParts, Path, RawQuery};
use axum::http::StatusCode;
use axum::http::request::Parts;
use base64::Engine;
use serde::Deserialize;
use subtle::ConstantTimeEq;

use super::access::bearer;
use super::{Active, Body, Failure, Node, bytes, json};
use crate::base::msg;
use crate::centre::Input;
use crate::centre::outside::News;
use crate::procedure::card::MAX_NOTES_CHARS;
use crate::procedure::location::Source;
use crate::procedure::number::CallerId;

/// A request that carries the intake token, as a bearer token or as the password of basic authentication.
pub struct Gateway(Arc<Active>);

impl FromRequestParts<Arc<Node>> for Gateway {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, node: &Arc<Node>) -> Result<Self, Failure> {
        let basic = || {
            let encoded = parts.headers.get("authorization")?.to_str().ok()?.strip_prefix("Basic ")?;
            let decoded =
                String::from_utf8(base64::engine::general_purpose::STANDARD.decode(encoded).ok()?).ok()?;
            Some(decoded.split_once(':')?.1.to_owned())
        };
        let given = bearer(&parts.headers).map(str::to_owned).or_else(basic);
        match given
            .zip(node.intake_token.as_ref())
            .is_some_and(|(given, token)| given.as_bytes().ct_eq(token.as_bytes()).into())
        {
            true => Ok(Self(node.active()?)),
            false => Err(Failure(StatusCode::UNAUTHORIZED, msg!("api-intake-token"))),
        }
    }
}

impl Gateway {
    /// Answers only when the centre has it, so that a gateway retries what a dying node took.
    async fn hand_in(self, news: News) -> Result<StatusCode, Failure> {
        let (sender, saved) = tokio::sync::oneshot::channel();
        self.0.inbox.put(Input::News(news));
        self.0.inbox.when_saved(move || sender.send(()).unwrap_or(()));
        saved
            .await
            .map(|()| StatusCode::ACCEPTED)
            .map_err(|_| Failure(StatusCode::SERVICE_UNAVAILABLE, msg!("api-standby")))
    }
}

/// A body that cannot be decoded is still accepted, as AML's senders expect, and shown as it came.
pub async fn location(
    gateway: Gateway,
    Path(source): Path<String>,
    RawQuery(query): RawQuery,
    body: Body,
) -> Result<StatusCode, Failure> {
    let source = match source.as_str() {
        "aml" => Source::Aml,
        "ecall" => Source::Ecall,
        "pidf" => Source::Pidf,
        _ => return Err(Failure(StatusCode::NOT_FOUND, msg!("api-no-route"))),
    };
    // The plus of a country code is seldom escaped, and would be read as a space.
    let query = query.unwrap_or_default().replace('+', "%2B");
    let from = form_urlencoded::parse(query.as_bytes())
        .find(|(name, _)| name == "from")
        .map(|(_, from)| CallerId::parse(&from));
    gateway
        .hand_in(News::Message { from: from.unwrap_or_default(), source, body: bytes(body)?.to_vec() })
        .await
}

#[derive(Deserialize)]
struct Text {
    from: String,
    text: String,
    /// Real-time text: more of this message is to come.
    #[serde(default)]
    partial: bool,
}

pub async fn text(gateway: Gateway, body: Body) -> Result<StatusCode, Failure> {
    let Text { from, text, partial } = json(body)?;
    if CallerId::parse(&from).as_str().is_empty() {
        return Err(Failure(StatusCode::BAD_REQUEST, msg!("api-no-sender")));
    }
    if text.chars().count() >= MAX_NOTES_CHARS {
        return Err(Failure(StatusCode::PAYLOAD_TOO_LARGE, msg!("api-too-large")));
    }
    gateway.hand_in(News::Text { from, typed: if partial { text } else { text + "\n" } }).await
}
