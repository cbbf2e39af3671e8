//! The one HTTP client, and the checks on what goes into it and comes out.

use std::error::Error;
use std::net::IpAddr;
use std::path::Path;
use std::time::Duration;

use reqwest::{Certificate, Client, ClientBuilder, Response, Url};

use crate::base::system::disk;
use crate::base::{Result, file, msg, text};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(1);
const MAX_CA_BYTES: u64 = 4 << 20;
const MAX_EXPLANATION_CHARS: usize = 160;

/// A client that goes only where it is sent, and only once: no proxy, redirect or retry.
pub fn client(ca_file: Option<&Path>) -> Result<Client> {
    client_with(ca_file, |builder| builder)
}

pub(super) fn client_with(
    ca_file: Option<&Path>,
    adjust: impl Fn(ClientBuilder) -> ClientBuilder,
) -> Result<Client> {
    // It fails only when a provider is installed already.
    #[expect(deprecated, reason = "ring has no post-quantum key exchange, as the manual says")]
    rustls::crypto::ring::default_provider().install_default().ok();
    let roots = ca_file.map(site_roots).transpose()?.unwrap_or_default();
    let builder = || {
        adjust(
            Client::builder()
                .user_agent(concat!("nue112/", env!("CARGO_PKG_VERSION")))
                .no_proxy()
                .redirect(reqwest::redirect::Policy::none())
                .retry(reqwest::retry::never())
                .connect_timeout(CONNECT_TIMEOUT)
                .tcp_nodelay(true),
        )
    };
    // The first way fails on a machine that has no roots of its own.
    let built =
        builder().tls_certs_merge(roots.clone()).build().or_else(|_| builder().tls_certs_only(roots).build());
    built.map_err(|error| {
        let cause = msg!("http-no-client", detail = explain(&error));
        ca_file.into_iter().fold(cause, |cause, path| file::in_file(path, cause))
    })
}

fn site_roots(path: &Path) -> Result<Vec<Certificate>> {
    let roots = Certificate::from_pem_bundle(disk::read_pem(path, MAX_CA_BYTES)?.as_bytes()).ok();
    roots.filter(|roots| !roots.is_empty()).ok_or_else(|| file::in_file(path, msg!("http-no-certificate")))
}

/// An `https` address, or an `http` one that stays on this machine or has been allowed.
pub fn checked_url(text: &str, allow_plain_http: bool) -> Result<Url> {
    let url = Url::parse(text.trim()).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    // What precedes an `@` or follows a `?` may be a password.
    let shown = text.rsplit('@').next().and_then(|rest| rest.split('?').next()).unwrap_or_default();
    match url {
        None => Err(msg!("http-bad-url", url = shown)),
        Some(url) if url.scheme() == "https" || allow_plain_http || is_loopback(&url) => Ok(url),
        Some(_) => Err(msg!("http-plain", url = shown)),
    }
}

pub(super) fn address(url: &Url) -> Option<IpAddr> {
    url.host_str()?.trim_matches(['[', ']']).parse::<IpAddr>().ok().map(|ip| ip.to_canonical())
}

pub(super) fn is_loopback(url: &Url) -> bool {
    address(url).is_some_and(|ip| ip.is_loopback())
        || url.host_str().is_some_and(|host| host.trim_end_matches('.') == "localhost")
}

/// The body of an answer, given up as soon as it passes the limit.
pub async fn read_bounded(mut response: Response, max_bytes: usize) -> Result<Vec<u8>> {
    let mut body = Vec::new();
    while let Some(chunk) =
        response.chunk().await.map_err(|error| msg!("http-broken-answer", detail = explain(&error)))?
    {
        if body.len().saturating_add(chunk.len()) > max_bytes {
            return Err(msg!("http-answer-too-large", limit = max_bytes));
        }
        body.extend_from_slice(&chunk);
    }
    Ok(body)
}

/// The innermost cause, in a few words. It never holds the URL.
pub fn explain(error: &reqwest::Error) -> String {
    if error.is_timeout() {
        return "time-out".to_owned();
    }
    let causes = std::iter::successors(error.source(), |&cause| cause.source());
    match (causes.last(), error.status()) {
        (Some(cause), _) => text::tidy(&cause.to_string(), MAX_EXPLANATION_CHARS),
        (None, Some(status)) => format!("HTTP {}", status.as_u16()),
        (None, None) => "HTTP".to_owned(),
    }
}
