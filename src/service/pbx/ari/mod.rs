//! The few requests and events of ARI that we use, as Asterisk 16 describes them.

mod events;
mod model;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::try_join_all;
use reqwest::{Client, Method, RequestBuilder, StatusCode, Upgraded, Url};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::json;
use tokio::sync::Semaphore;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::client::generate_key;
use tokio_tungstenite::tungstenite::protocol::{self, WebSocketConfig};

use super::ids::{self, Who};
use super::step::Step;
use super::{location, numbers};
use crate::base::{Result, msg};
use crate::centre::outside::Role;
use crate::service::adapters::http;
use crate::service::settings;
use events::Events;
pub use model::*;

pub const RECORDING_FORMAT: &str = "wav";
const PATIENCE: Duration = Duration::from_secs(5);
const PING_AFTER: Duration = Duration::from_millis(300);
/// Well within the 100 sessions that Asterisk allows.
const IN_FLIGHT: usize = 32;
const MAX_ANSWER_BYTES: usize = 16 << 20;
const MAX_EVENT_BYTES: usize = 1 << 20;
/// How long a desk's phone may ring. The centre ends every other attempt itself.
const DESK_RINGS_S: &str = "8";
/// Ends the recording of a bridge that no centre comes back to.
const LONGEST_RECORDING_S: &str = "21600";
/// Ends a ring that the centre has forgotten. It rings the phone again if the caller still waits.
const LONGEST_RING_S: &str = "120";
/// Asterisk 22 refuses a bridge's id for some 10 ms after it was deleted.
const BRIDGE_RETRY_AFTER: Duration = Duration::from_millis(50);
// The dialplan's global variables. `deploy/asterisk/extensions.conf` explains each.
const BEAT: &str = "NUE112_BEAT";
pub const CONNECTION: &str = "NUE112_CONNECTION";
pub const LOG: &str = "NUE112_LOG";
pub const LOG_READ: &str = "NUE112_LOG_READ";
const EVENTS: [&str; 11] = [
    "ChannelHold",
    "ChannelUnhold",
    "StasisStart",
    "StasisEnd",
    "ChannelStateChange",
    "ChannelDestroyed",
    "Dial",
    "RecordingStarted",
    "RecordingFinished",
    "RecordingFailed",
    "ApplicationReplaced",
];

#[derive(Deserialize)]
struct Variable {
    value: String,
}

/// It holds nothing that was sent or received, so it may be logged.
#[derive(Debug, PartialEq)]
pub enum Failure {
    Status(StatusCode),
    Link(String),
}

pub type Answer<T> = std::result::Result<T, Failure>;

impl From<reqwest::Error> for Failure {
    fn from(error: reqwest::Error) -> Self {
        Self::Link(http::explain(&error))
    }
}

#[derive(Clone)]
pub struct Ari {
    client: Client,
    settings: Arc<Settings>,
    turns: Arc<Semaphore>,
}

struct Settings {
    url: Url,
    user: String,
    secret: String,
    app: String,
    caller_id: String,
}

impl Ari {
    pub fn new(pbx: &settings::Pbx, ca_file: Option<&Path>, allow_plain_http: bool) -> Result<Self> {
        if !ids::is_safe(&pbx.app) {
            return Err(msg!("pbx-bad-app"));
        }
        if !numbers::is_number(&pbx.caller_id) {
            return Err(msg!("pbx-bad-caller-id"));
        }
        let settings = Arc::new(Settings {
            url: http::checked_url(&pbx.url, allow_plain_http)?,
            user: pbx.user.clone(),
            secret: pbx.secret.reveal()?,
            app: pbx.app.clone(),
            caller_id: pbx.caller_id.clone(),
        });
        Ok(Self { client: http::client(ca_file)?, settings, turns: Arc::new(Semaphore::new(IN_FLIGHT)) })
    }

    fn request(&self, method: Method, path: &[&str], query: &[(&str, &str)]) -> RequestBuilder {
        let mut url = self.settings.url.clone();
        if let Ok(mut segments) = url.path_segments_mut() {
            segments.pop_if_empty().extend(path);
        }
        self.client
            .request(method, url)
            .query(query)
            .basic_auth(&self.settings.user, Some(&self.settings.secret))
    }

    async fn send(&self, request: RequestBuilder) -> Answer<Vec<u8>> {
        let _turn = self.turns.acquire().await;
        let response = request.timeout(PATIENCE).send().await?;
        let status = response.status();
        let body = http::read_bounded(response, MAX_ANSWER_BYTES)
            .await
            .map_err(|why| Failure::Link(why.to_string()))?;
        if status.is_success() { Ok(body) } else { Err(Failure::Status(status)) }
    }

    async fn get<T: DeserializeOwned>(&self, path: &[&str], query: &[(&str, &str)]) -> Answer<T> {
        let body = self.send(self.request(Method::GET, path, query)).await?;
        // A caller's name need not be UTF-8.
        serde_json::from_str(&String::from_utf8_lossy(&body))
            .map_err(|_| Failure::Link("not ARI's answer".to_owned()))
    }

    pub async fn probe(&self) -> Answer<()> {
        self.get::<serde::de::IgnoredAny>(&["asterisk", "info"], &[]).await.map(drop)
    }

    pub fn app(&self) -> &str {
        &self.settings.app
    }

    pub async fn running_modules(&self) -> Answer<Vec<String>> {
        let modules: Vec<Module> = self.get(&["asterisk", "modules"], &[]).await?;
        Ok(modules
            .into_iter()
            .filter(|module| module.status == "Running")
            .map(|module| module.name)
            .collect())
    }

    pub async fn channel(&self, id: &str) -> Answer<Channel> {
        self.get(&["channels", id], &[]).await
    }

    pub async fn place_test_call(&self, channel: &str, endpoint: &str, rings_s: u32) -> Answer<()> {
        let (timeout, caller_id) = (rings_s.to_string(), format!("\"TEST\" <{}>", self.settings.caller_id));
        let query = [
            ("endpoint", endpoint),
            ("context", "nue112-leg"),
            ("extension", "test"),
            ("priority", "1"),
            ("timeout", &timeout),
            ("callerId", &caller_id),
        ];
        self.send(self.request(Method::POST, &["channels", channel], &query)).await.map(drop)
    }

    /// Takes the app, from whoever has it. A leg that still rings is not in the app, so we listen to all channels.
    pub async fn listen(&self) -> Answer<Events<Upgraded>> {
        let app = self.settings.app.as_str();
        let request = self
            .request(Method::GET, &["events"], &[("app", app), ("subscribeAll", "true")])
            .header("Connection", "Upgrade")
            .header("Upgrade", "websocket")
            .header("Sec-WebSocket-Version", "13")
            .header("Sec-WebSocket-Key", generate_key());
        let response = tokio::time::timeout(PATIENCE, request.send()).await;
        let response = response.map_err(|_| Failure::Link("time-out".to_owned()))??;
        if response.status() != StatusCode::SWITCHING_PROTOCOLS {
            return Err(Failure::Status(response.status()));
        }
        let limits = WebSocketConfig::default().max_message_size(Some(MAX_EVENT_BYTES));
        let socket =
            WebSocketStream::from_raw_socket(response.upgrade().await?, protocol::Role::Client, Some(limits));
        let socket = socket.await;
        let filter = json!({ "allowed": EVENTS.map(|name| json!({ "type": name })) });
        self.send(self.request(Method::PUT, &["applications", app, "eventFilter"], &[]).json(&filter))
            .await?;
        Ok(Events::new(socket, PING_AFTER, PATIENCE))
    }

    pub async fn snapshot(&self) -> Answer<Snapshot> {
        let channels = self.get(&["channels"], &[]).await?;
        let bridges: Vec<Bridge> = self.get(&["bridges"], &[]).await?;
        let ours = bridges
            .into_iter()
            .filter(|bridge| ids::line_of(&bridge.id).is_some() && ids::is_safe(&bridge.name));
        let bridges = try_join_all(ours.map(|bridge| self.with_recorder(bridge))).await?;
        Ok(Snapshot { app: self.settings.app.clone(), channels, bridges })
    }

    async fn with_recorder(&self, bridge: Bridge) -> Answer<Bridge> {
        match self.send(self.request(Method::GET, &["recordings", "live", &bridge.name], &[])).await {
            Ok(_) => Ok(Bridge { is_recorded: true, ..bridge }),
            Err(Failure::Status(_)) => Ok(bridge),
            Err(failure) => Err(failure),
        }
    }

    /// Tells the dialplan's watchdog that a centre is at work.
    pub async fn beat(&self) -> Answer<()> {
        self.set_global(BEAT, &fastrand::u64(..).to_string()).await
    }

    pub async fn last_beat(&self) -> Answer<String> {
        self.global(BEAT).await
    }

    pub async fn global(&self, name: &str) -> Answer<String> {
        Ok(self.get::<Variable>(&["asterisk", "variable"], &[("variable", name)]).await?.value)
    }

    pub async fn set_global(&self, name: &str, value: &str) -> Answer<()> {
        let query = [("variable", name), ("value", value)];
        self.send(self.request(Method::POST, &["asterisk", "variable"], &query)).await.map(drop)
    }

    /// Empty for a PBX that does not list them.
    pub async fn endpoints(&self) -> Answer<Vec<Endpoint>> {
        match self.get(&["endpoints"], &[]).await {
            Err(Failure::Status(_)) => Ok(Vec::new()),
            answer => answer,
        }
    }

    /// It publishes the log. One that is running already sends the second away.
    pub async fn start_watchdog(&self) -> Answer<()> {
        let query = [
            ("endpoint", "Local/run@nue112-watchdog/n"),
            ("context", "nue112-watchdog"),
            ("extension", "idle"),
            ("priority", "1"),
        ];
        match self.send(self.request(Method::POST, &["channels"], &query)).await {
            Ok(_) | Err(Failure::Status(_)) => Ok(()),
            Err(failure) => Err(failure),
        }
    }

    /// Gives the PIDF-LO that a [`Step::Locate`] has found.
    pub async fn take(&self, line: &str, step: &Step) -> Answer<Option<String>> {
        let bridge = &ids::bridge(line);
        let post = |path: &[&str], query: &[(&str, &str)]| self.request(Method::POST, path, query);
        let delete = |path: &[&str]| self.request(Method::DELETE, path, &[]);
        let request = match step {
            Step::Dial { channel, endpoint, who, shows, is_ring } => {
                self.dial(channel, endpoint, *who, shows.as_deref(), *is_ring)
            }
            Step::HangUp(channel) => delete(&["channels", channel]),
            Step::StartMessage(channel) => post(&["channels", channel, "moh"], &[]),
            Step::StopMessage(channel) => delete(&["channels", channel, "moh"]),
            Step::Open { name } => {
                let open = || post(&["bridges", bridge], &[("type", "mixing"), ("name", name)]);
                match self.send(open()).await {
                    Err(Failure::Status(StatusCode::CONFLICT)) => {
                        tokio::time::sleep(BRIDGE_RETRY_AFTER).await
                    }
                    answer => return answer.map(|_| None),
                }
                open()
            }
            Step::Close => delete(&["bridges", bridge]),
            Step::Join(channel) => post(&["bridges", bridge, "addChannel"], &[("channel", channel)]),
            Step::Leave(channel) => post(&["bridges", bridge, "removeChannel"], &[("channel", channel)]),
            Step::Record(name) => post(
                &["bridges", bridge, "record"],
                &[("name", name), ("format", RECORDING_FORMAT), ("maxDurationSeconds", LONGEST_RECORDING_S)],
            ),
            Step::StopRecording(name) => post(&["recordings", "live", name, "stop"], &[]),
            Step::Tie { channel, others } => post(
                &["channels", channel, "variable"],
                &[("variable", "NUE112_WITH"), ("value", &others.join("&"))],
            ),
            // A call with no location, or an Asterisk that reads none, is no fault.
            Step::Locate(channel) => return Ok(self.locate(channel).await),
        };
        self.send(request).await.map(|_| None)
    }

    fn dial(
        &self,
        channel: &str,
        endpoint: &str,
        who: Who,
        shows: Option<&str>,
        is_ring: bool,
    ) -> RequestBuilder {
        let extension = if matches!(who, Who::Party(_, Role::Caller)) { "caller" } else { "other" };
        let timeout = match who {
            Who::Desk(_) => DESK_RINGS_S,
            _ if is_ring => LONGEST_RING_S,
            _ => "-1",
        };
        let answers_itself = matches!(who, Who::Desk(_))
            .then_some(("PJSIP_HEADER(add,Call-Info)", "<sip:nue112>;answer-after=0"));
        let marks = [("GROUP()", "nue112-working"), ("NUE112_WATCHED", if is_ring { "ring" } else { "" })];
        let own_phone =
            matches!(who, Who::Desk(_) | Who::Party(_, Role::Own(_))).then_some(("NUE112_OWN_PHONE", "yes"));
        let variables: BTreeMap<_, _> = marks.into_iter().chain(answers_itself).chain(own_phone).collect();
        let query = [
            ("endpoint", endpoint),
            ("context", "nue112-leg"),
            ("extension", extension),
            ("priority", "1"),
            ("timeout", timeout),
            (
                "callerId",
                shows.filter(|number| numbers::is_number(number)).unwrap_or(&self.settings.caller_id),
            ),
        ];
        self.request(Method::POST, &["channels", channel], &query).json(&json!({ "variables": variables }))
    }

    async fn locate(&self, channel: &str) -> Option<String> {
        let read = async |name: &str| {
            let variable = format!("GEOLOC_PROFILE({name})");
            let found: Answer<Variable> =
                self.get(&["channels", channel, "variable"], &[("variable", &variable)]).await;
            found.ok().map(|found| found.value).filter(|value| !value.is_empty())
        };
        location::pidf(&read("location_info").await?, &read("method").await.unwrap_or_default())
    }
}
