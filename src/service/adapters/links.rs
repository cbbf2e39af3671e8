//! Every address that a centre may post to, checked before it starts.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use reqwest::Client;
use reqwest::header::HeaderValue;

use super::endpoint::Endpoint;
use super::{guard, http};
use crate::base::system::secret::Secret;
use crate::base::{Msg, Result, msg};
use crate::procedure::site::Site;
use crate::service::settings;

/// How many requests may be under way to one address. Any more wait their turn.
pub(super) const RECEIVER_IN_FLIGHT: usize = 16;
const CED_IN_FLIGHT: usize = 128;
const GATEWAY_IN_FLIGHT: usize = 32;
/// For a request that is made only once. TCP sends a lost first packet again after 1 s.
const ONLY_CONNECT_TIMEOUT: Duration = Duration::from_millis(2500);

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
        let patient = http::client_with(ca_file, |builder| builder.connect_timeout(ONLY_CONNECT_TIMEOUT))?;
        let open = |client, url: &str, in_flight| endpoint(client, url, allow_plain_http, in_flight);
        let mut receivers = BTreeMap::new();
        for psap in site.directory.all() {
            if let Some(url) = &psap.endpoint {
                receivers.insert(
                    psap.code.clone(),
                    open(&client, url, RECEIVER_IN_FLIGHT).map_err(of(&psap.code))?,
                );
            }
        }
        let ced = ced.map(|ced| {
            Ok(Box::new(Ced {
                endpoint: open(&patient, &ced.url, CED_IN_FLIGHT)?,
                client_id: ced.client_id.clone(),
                password: ced.password.as_ref().map(Secret::reveal).transpose()?,
            }))
        });
        let gateway = gateway.map(|gateway| {
            let token = gateway.token.as_ref().map(bearer).transpose()?;
            Ok(open(&patient, &gateway.url, GATEWAY_IN_FLIGHT)?.authorised(token))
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
            let url = http::checked_url(url, allow_plain_http)?;
            let client = guard::client(&site, &url, ca_file, guard::look_up)?;
            Ok(Endpoint::new(client, url, RECEIVER_IN_FLIGHT))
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
