//! A real `nue112 serve`, and a client of its API.
#![allow(dead_code, reason = "each test program uses its own part of this")]
#![allow(clippy::unwrap_used, clippy::panic, reason = "this is test code")]

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use std::time::Instant;

use reqwest::{Client, Response};
use serde_json::{Value, json};

use super::Sandbox;
use super::pty::PATIENCE;

pub const PASSWORD: &str = "a long password";

pub struct Centre {
    pub child: Child,
    pub url: String,
    pub http: Client,
    output: BufReader<ChildStdout>,
}

pub fn add_user(sandbox: &Sandbox, name: &str, role: &str, more: &[&str]) {
    let added = sandbox.run_with_input(
        &[&["users", "add", name, "--role", role, "--password-stdin"], more].concat(),
        PASSWORD,
    );
    assert_eq!(added.code, Some(0), "{}", added.stderr);
}

#[expect(deprecated, reason = "the provider that the program itself uses")]
pub fn client(roots: rustls::RootCertStore) -> Client {
    let tls = rustls::ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let tls = tls
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_root_certificates(roots)
        .with_no_client_auth();
    Client::builder().no_proxy().use_preconfigured_tls(tls).build().unwrap()
}

impl Centre {
    pub fn start(sandbox: &Sandbox, args: &[&str]) -> Self {
        Self::run(sandbox.command(&[&["serve", "--listen", "127.0.0.1:0"], args].concat()))
    }

    pub fn run(mut command: Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let (mut output, mut line) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        output.read_line(&mut line).unwrap();
        let url = line.trim().strip_prefix("listening on ").unwrap().to_owned();
        Self { child, url, http: client(rustls::RootCertStore::empty()), output }
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Waits for a line of standard output that holds this.
    pub fn line_with(&mut self, text: &str) -> String {
        self.output.by_ref().lines().map(Result::unwrap).find(|line| line.contains(text)).unwrap()
    }

    pub async fn try_sign_in(&self, name: &str, password: &str, desk: Option<u16>) -> Response {
        let body = json!({ "name": name, "password": password, "desk": desk });
        self.http.post(format!("{}/v1/sessions", self.url)).json(&body).send().await.unwrap()
    }

    pub async fn token(&self, name: &str, desk: Option<u16>) -> String {
        let session: Value = self.try_sign_in(name, PASSWORD, desk).await.json().await.unwrap();
        session["token"].as_str().unwrap_or_else(|| panic!("{session}")).to_owned()
    }

    pub async fn desk(&self, name: &str, number: u16) -> ApiDesk {
        self.resume(self.token(name, Some(number)).await, "").await
    }

    pub async fn resume(&self, token: String, last_event: &str) -> ApiDesk {
        let request = self.http.get(format!("{}/v1/events", self.url)).bearer_auth(&token);
        let stream =
            request.header("last-event-id", last_event).send().await.unwrap().error_for_status().unwrap();
        let (http, url, unread, last_event) =
            (self.http.clone(), self.url.clone(), Vec::new(), String::new());
        ApiDesk { http, url, token, stream, unread, last_event, view: Value::Null, last_beat: Instant::now() }
    }
}

impl Drop for Centre {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

pub struct ApiDesk {
    http: Client,
    url: String,
    pub token: String,
    stream: Response,
    unread: Vec<u8>,
    last_beat: Instant,
    pub last_event: String,
    /// The latest case that the centre has shown.
    pub view: Value,
}

impl ApiDesk {
    /// The next event, with heartbeats sent while there is none. Boards are skipped unread unless wanted.
    async fn next(&mut self, wants_board: bool) -> Value {
        loop {
            if self.last_beat.elapsed().as_secs() >= 1 {
                self.last_beat = Instant::now();
                self.post(&json!([])).await;
            }
            let Some(end) = self.unread.iter().position(|byte| *byte == b'\n') else {
                self.unread.extend(self.stream.chunk().await.unwrap().unwrap());
                continue;
            };
            let line = String::from_utf8(self.unread.drain(..=end).collect()).unwrap();
            match line.trim_end().split_once(':') {
                Some(("id", id)) => id.trim().clone_into(&mut self.last_event),
                Some(("data", data)) if wants_board || !data.starts_with(r#" {"kind":"board""#) => {
                    return serde_json::from_str(data).unwrap();
                }
                _ => {}
            }
        }
    }

    async fn wait(&mut self, wants_board: bool, wanted: impl Fn(&Value) -> bool) -> Value {
        let search = async {
            loop {
                let event = self.next(wants_board).await;
                if event["kind"] == "case" {
                    self.view = event["view"].clone();
                }
                if wanted(&event) {
                    return event;
                }
            }
        };
        tokio::time::timeout(PATIENCE, search).await.unwrap()
    }

    pub async fn until(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        self.wait(true, wanted).await
    }

    pub async fn until_view(&mut self, wanted: impl Fn(&Value) -> bool) {
        if !wanted(&self.view) {
            self.wait(false, |event| event["kind"] == "case" && wanted(&event["view"])).await;
        }
    }

    pub async fn post(&self, envelopes: &Value) -> Response {
        self.http
            .post(format!("{}/v1/commands", self.url))
            .bearer_auth(&self.token)
            .json(envelopes)
            .send()
            .await
            .unwrap()
    }

    /// Sends a command without waiting for its answer, and gives its number.
    pub async fn send(&self, command: Value) -> u64 {
        static SEQ: AtomicU64 = AtomicU64::new(1);
        let seq = SEQ.fetch_add(1, Ordering::Relaxed);
        assert_eq!(self.post(&json!([{ "seq": seq, "command": command }])).await.status(), 202);
        seq
    }

    /// Carries a command out, and says whether the centre accepted it.
    pub async fn command(&mut self, command: Value) -> bool {
        let seq = self.send(command).await;
        self.wait(false, |event| event["kind"] == "done" && event["seq"] == seq).await["refusal"].is_null()
    }

    pub async fn act(&mut self, kind: &str) -> bool {
        let card = self.view["case"]["id"].clone();
        self.command(json!({ "kind": "act", "card": card, "request": { "kind": kind }, "confirmed": false }))
            .await
    }

    pub async fn edit(&mut self, draft: Value, settled: bool) -> bool {
        let card = self.view["case"]["id"].clone();
        self.command(json!({ "kind": "edit", "card": card, "draft": draft, "settled": settled })).await
    }
}

pub fn in_milano(event: &str) -> Value {
    let place = json!({ "name": "Milano", "istat": "015146", "point": { "lat": 45.464, "lon": 9.19 }, "is_comune": true });
    json!({ "locality": "Milano", "place": place, "event": event })
}
