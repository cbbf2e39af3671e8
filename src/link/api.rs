//! The centre's HTTP requests, and what their failures mean.

use std::path::Path;
use std::time::Duration;

use reqwest::header::CONTENT_TYPE;
use reqwest::{Client, RequestBuilder, Response, StatusCode, Url};
use serde::Deserialize;

use crate::base::{Lang, Msg, Result, msg, text};
use crate::procedure::call::DeskId;
use crate::service::adapters::http;

/// The centre writes twice a second, so after this long it is dead or frozen.
pub(super) const SILENCE: Duration = Duration::from_millis(1500);
/// Checking a password is slow by design.
const SIGN_IN_PATIENCE: Duration = Duration::from_secs(4);
const MAX_ANSWER_BYTES: usize = 64 << 10;
const MAX_REASON_CHARS: usize = 200;

pub struct Credentials {
    pub name: String,
    pub password: String,
}

/// What a sign-in gives.
#[derive(Clone, Deserialize)]
pub struct Grant {
    token: String,
    pub name: String,
    pub site: String,
    pub practice: bool,
}

impl std::fmt::Debug for Grant {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Grant")
    }
}

pub(super) enum Failure {
    /// Worth trying again, here or at another address.
    Away(Msg),
    /// The centre will not have this operator here.
    Denied(StatusCode, Msg),
    /// The centre will never take this request.
    Unfit(Msg),
    /// A later stream has taken this desk.
    Replaced,
}

/// The addresses of one centre's nodes.
pub struct Centres {
    client: Client,
    pub(super) nodes: Vec<Url>,
    /// The site that the operator belongs to, if it is another (M9).
    pub remote_from: Option<String>,
}

impl Centres {
    pub fn new(addresses: &[String], ca_file: Option<&Path>, allow_plain_http: bool) -> Result<Self> {
        let checked = addresses.iter().map(|address| http::checked_url(address, allow_plain_http));
        match checked.collect::<Result<Vec<_>>>()? {
            nodes if nodes.is_empty() => Err(msg!("link-no-centre")),
            nodes => Ok(Self { client: http::client(ca_file)?, nodes, remote_from: None }),
        }
    }

    /// The grant, and which node gave it.
    pub(super) async fn sign_in(&self, who: &Credentials, desk: Option<DeskId>) -> Result<(usize, Grant)> {
        let body = serde_json::json!({ "name": who.name, "password": who.password, "desk": desk, "remote_from": self.remote_from });
        let mut causes = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let request = self.client.post(route(node, "sessions")).json(&body).timeout(SIGN_IN_PATIENCE);
            match ask(node, request).await {
                Ok(response) => {
                    match read::<Grant>(response).await.filter(|grant| is_plain_name(&grant.site)) {
                        Some(grant) => return Ok((index, grant)),
                        None => causes.push(at(node, msg!("link-not-a-centre"))),
                    }
                }
                Err(Failure::Replaced) => return Err(msg!("link-replaced")),
                Err(Failure::Away(cause)) => causes.push(cause),
                Err(Failure::Denied(_, why) | Failure::Unfit(why)) => return Err(why),
            }
        }
        let all =
            causes.into_iter().reduce(|first, second| msg!("link-both", first = first, second = second));
        Err(msg!("link-unreachable", cause = all.unwrap_or_else(|| msg!("link-no-centre"))))
    }

    pub(super) async fn events(
        &self,
        node: &Url,
        grant: &Grant,
        last_id: Option<&str>,
    ) -> std::result::Result<Response, Failure> {
        let request = self.client.get(route(node, "events")).bearer_auth(&grant.token);
        ask(node, last_id.into_iter().fold(request, |request, id| request.header("Last-Event-ID", id))).await
    }

    pub(super) async fn commands(
        &self,
        node: &Url,
        grant: &Grant,
        json: String,
    ) -> std::result::Result<(), Failure> {
        let request = self.client.post(route(node, "commands")).bearer_auth(&grant.token).timeout(SILENCE);
        let response = ask(node, request.header(CONTENT_TYPE, "application/json").body(json)).await?;
        // Read to its end, so that the connection serves the next request.
        http::read_bounded(response, MAX_ANSWER_BYTES).await.map(drop).map_err(Failure::Away)
    }
}

/// A site's name becomes part of file names.
fn is_plain_name(site: &str) -> bool {
    (1..=64).contains(&site.len()) && site.chars().all(|c| c.is_alphanumeric() || "-_ ".contains(c))
}

fn route(node: &Url, name: &str) -> Url {
    let mut url = node.clone();
    url.set_path(&format!("{}/v1/{name}", node.path().trim_end_matches('/')));
    url
}

pub(super) fn at(node: &Url, cause: Msg) -> Msg {
    msg!("link-at", address = node.origin().ascii_serialization(), cause = cause)
}

async fn read<T: serde::de::DeserializeOwned>(response: Response) -> Option<T> {
    serde_json::from_slice(&http::read_bounded(response, MAX_ANSWER_BYTES).await.ok()?).ok()
}

async fn ask(node: &Url, request: RequestBuilder) -> std::result::Result<Response, Failure> {
    #[derive(Deserialize)]
    struct Refusal {
        error: String,
        message: Msg,
    }
    let away = |cause| Failure::Away(at(node, cause));
    let response = request.send().await.map_err(|error| {
        away(match http::explain(&error) {
            _ if error.is_timeout() => msg!("link-silent"),
            detail if detail.contains("certificate") => msg!("link-certificate", detail = detail),
            detail => msg!("link-no-connection", detail = detail),
        })
    })?;
    let status = response.status();
    if status.is_success() {
        return Ok(response);
    }
    let Some(Refusal { error, message }) = read(response).await else {
        return Err(away(msg!("link-status", status = status.as_u16())));
    };
    // A newer centre may name a message that this program lacks.
    let why = match message.text(Lang::En) == message.id {
        true => msg!("link-said", words = text::tidy(&error, MAX_REASON_CHARS)),
        false => message,
    };
    Err(match status.as_u16() {
        401 | 403 | 409 | 429 => Failure::Denied(status, why),
        400 | 413 | 422 => Failure::Unfit(why),
        _ => away(why),
    })
}
