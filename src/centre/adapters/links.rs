//! Every address that a centre may post to, checked before it starts.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use percent_encoding::percent_decode_str;
use reqwest::header::HeaderValue;
use reqwest::{Client, Url};

use super::endpoint::Endpoint;
use super::http;
use crate::base::secret::Secret;
use crate::base::{Msg, Result, msg};
use crate::centre::settings;
use crate::procedure::site::Site;

/// How many requests may be under way to one address. Any more wait their turn.
pub(super) const RECEIVER_IN_FLIGHT: usize = 16;
const CED_IN_FLIGHT: usize = 128;
const GATEWAY_IN_FLIGHT: usize = 32;

pub struct Links {
    pub(super) site: Arc<Site>,
    pub(super) reach: Reach,
}

pub(super) enum Reach {
    /// The receivers are by their centre's code.
    Live { receivers: BTreeMap<String, Endpoint>, ced: Option<Box<Ced>>, gateway: Option<Endpoint> },
    /// Practice has no place for any address but that of a receiver under test.
    Practice { receiver: Option<Endpoint> },
}

pub(super) struct Ced {
    pub endpoint: Endpoint,
    pub client_id: String,
    pub password: Option<String>,
}

impl Links {
    pub fn live(
        site: Arc<Site>,
        ced: Option<&settings::Ced>,
        gateway: Option<&settings::Gateway>,
        ca_file: Option<&Path>,
        allow_plain_http: bool,
    ) -> Result<Self> {
        let client = http::client(ca_file)?;
        let open = |url: &str, in_flight| endpoint(&client, url, allow_plain_http, in_flight);
        let mut receivers = BTreeMap::new();
        for psap in site.directory.all() {
            if let Some(url) = &psap.endpoint {
                receivers.insert(psap.code.clone(), open(url, RECEIVER_IN_FLIGHT).map_err(of(&psap.code))?);
            }
        }
        let ced = ced.map(|ced| {
            Ok(Box::new(Ced {
                endpoint: open(&ced.url, CED_IN_FLIGHT)?,
                client_id: ced.client_id.clone(),
                password: ced.password.as_ref().map(Secret::reveal).transpose()?,
            }))
        });
        let gateway = gateway.map(|gateway| {
            let token = gateway.token.as_ref().map(bearer).transpose()?;
            Ok(open(&gateway.url, GATEWAY_IN_FLIGHT)?.authorised(token))
        });
        let ced = ced.transpose().map_err(of("[ced]"))?;
        let gateway = gateway.transpose().map_err(of("[text_gateway]"))?;
        Ok(Self { site, reach: Reach::Live { receivers, ced, gateway } })
    }

    pub fn practice(
        site: Arc<Site>,
        deliver_to: Option<&str>,
        ca_file: Option<&Path>,
        allow_plain_http: bool,
    ) -> Result<Self> {
        let receiver = deliver_to.map(|url| {
            refuse_if_listed(&site, url)?;
            endpoint(&http::client(ca_file)?, url, allow_plain_http, RECEIVER_IN_FLIGHT)
        });
        let receiver = receiver.transpose().map_err(of("--deliver-to"))?;
        Ok(Self { site, reach: Reach::Practice { receiver } })
    }
}

fn endpoint(client: &Client, url: &str, allow_plain_http: bool, in_flight: usize) -> Result<Endpoint> {
    Ok(Endpoint::new(client.clone(), http::checked_url(url, allow_plain_http)?, in_flight))
}

/// Names the link that a mistake is in.
fn of(link: &str) -> impl Fn(Msg) -> Msg {
    move |cause| msg!("link-mistake", link = link, cause = cause)
}

fn bearer(token: &Secret) -> Result<HeaderValue> {
    let mut value =
        HeaderValue::from_str(&format!("Bearer {}", token.reveal()?)).map_err(|_| msg!("link-bad-token"))?;
    value.set_sensitive(true);
    Ok(value)
}

fn refuse_if_listed(site: &Site, url: &str) -> Result<()> {
    let wanted = Some(Identity::of(&http::checked_url(url, true)?));
    let identity = |url: &str| Url::parse(url).ok().as_ref().map(Identity::of);
    match site.directory.all().iter().find(|psap| psap.endpoint.as_deref().and_then(identity) == wanted) {
        Some(psap) => Err(msg!("link-real-centre", centre = psap.name())),
        None => Ok(()),
    }
}

/// What is left of a URL without all that a server might ignore. It errs towards "the same".
#[derive(Debug, PartialEq)]
struct Identity {
    host: String,
    /// `None` for the usual port of either scheme.
    port: Option<u16>,
    path: Vec<String>,
}

impl Identity {
    fn of(url: &Url) -> Self {
        let host = match http::address(url) {
            ip if http::is_loopback(url) || ip.is_some_and(|ip| ip.is_unspecified()) => {
                "localhost".to_owned()
            }
            Some(ip) => ip.to_string(),
            None => url.host_str().unwrap_or_default().trim_end_matches('.').to_owned(),
        };
        let mut path = Vec::new();
        for segment in percent_decode_str(url.path()).decode_utf8_lossy().to_lowercase().split(['/', '\\']) {
            match segment.split(';').next().unwrap_or_default().trim() {
                "" | "." => {}
                ".." => drop(path.pop()),
                name => path.push(name.to_owned()),
            }
        }
        Self { host, port: url.port().filter(|port| !matches!(port, 80 | 443)), path }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn identity(url: &str) -> Identity {
        Identity::of(&Url::parse(url).unwrap())
    }

    #[test]
    fn an_address_is_the_same_however_it_is_spelt() {
        let listed = identity("https://rho.example/Nue/card");
        for same in [
            "HTTPS://RHO.example.:443/nue/CARD/",
            "http://user:word@rho.example//Nue/./x/../card;v=1?wsdl#top",
            "https://%72ho.example/Nue%2f%63ard",
        ] {
            assert_eq!(identity(same), listed, "{same}");
        }
        for other in ["rho.example/Nue/test", "rho.example:8443/Nue/card", "test.rho.example/Nue/card"] {
            assert_ne!(identity(&format!("https://{other}")), listed, "{other}");
        }
        for host in ["localhost", "[::1]", "127.1", "0.0.0.0", "[::ffff:127.0.0.1]"] {
            assert_eq!(identity(&format!("http://{host}:81")), identity("http://127.0.0.1:81/"), "{host}");
        }
    }
}
