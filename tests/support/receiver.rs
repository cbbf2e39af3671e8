//! An HTTP server on loopback that answers from a script and keeps what it got: a PSAP2, a CED or a gateway.
#![allow(dead_code, reason = "each test program uses its own part of this")]
#![allow(clippy::unwrap_used, reason = "this is test code")]

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Clone, Debug)]
pub enum Answer {
    /// The status, with any headers on further lines, and the body.
    Http(String, Vec<u8>),
    After(Duration, Box<Answer>),
    /// Closes the connection without a word.
    HangUp,
    /// Says nothing, until the client gives up.
    Silence,
}

impl Answer {
    pub fn http(status: u16, body: impl AsRef<[u8]>) -> Self {
        Self::Http(format!("{status} Scripted"), body.as_ref().to_vec())
    }

    pub fn redirect(url: &str) -> Self {
        Self::Http(format!("307 Scripted\r\nLocation: {url}"), Vec::new())
    }

    /// HTTP 200 with this `GestContattoResult`.
    pub fn result(said: &str) -> Self {
        let body = format!(
            "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'><s:Body>\
             <GestContattoResponse xmlns='http://entiservice.ws.nue.gov.it/'>\
             <GestContattoResult>{said}</GestContattoResult></GestContattoResponse></s:Body></s:Envelope>"
        );
        Self::http(200, body)
    }

    pub fn accepted() -> Self {
        Self::result("OK")
    }

    pub fn refused() -> Self {
        Self::result("Error: non disponibile")
    }

    pub fn duplicate() -> Self {
        Self::result("Error: SCHEDA DUPLICATA")
    }

    pub fn after(self, delay: Duration) -> Self {
        Self::After(delay, Box::new(self))
    }

    fn give(self, mut stream: &TcpStream) -> std::io::Result<()> {
        match self {
            Self::Http(head, body) => {
                let length = body.len();
                let head =
                    format!("HTTP/1.1 {head}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n");
                stream.write_all(&[head.as_bytes(), &body].concat())
            }
            Self::After(delay, answer) => {
                std::thread::sleep(delay);
                answer.give(stream)
            }
            Self::HangUp => Ok(()),
            Self::Silence => stream.read(&mut [0]).map(drop),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Request {
    pub path: String,
    pub headers: Vec<(String, String)>,
    pub body: String,
}

impl Request {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }

    /// The `ID` of the card in a `GestContatto`.
    pub fn card_id(&self) -> Option<u32> {
        self.body.split_once("&lt;ID&gt;")?.1.split_once('&')?.0.parse().ok()
    }

    fn read(stream: &TcpStream) -> Option<Self> {
        let mut reader = BufReader::new(stream);
        let mut head = reader.by_ref().lines().map_while(Result::ok);
        let path = head.next()?.split(' ').nth(1)?.to_owned();
        let header = |line: String| line.split_once(':').map(|(k, v)| (k.to_owned(), v.trim().to_owned()));
        let mut request = Self { path, headers: head.map_while(header).collect(), body: String::new() };
        let mut body = vec![0; request.header("content-length").unwrap_or("0").parse().ok()?];
        reader.read_exact(&mut body).ok()?;
        request.body = String::from_utf8(body).ok()?;
        Some(request)
    }
}

#[derive(Default)]
struct State {
    requests: Vec<Request>,
    is_stopped: bool,
}

/// It stops listening on drop.
pub struct Receiver {
    address: SocketAddr,
    state: Arc<(Mutex<State>, Condvar)>,
}

impl Receiver {
    /// Gives these answers in turn. The last one repeats.
    pub fn start(script: impl IntoIterator<Item = Answer>) -> Self {
        let script: Vec<_> = script.into_iter().collect();
        Self::answering(move |_, earlier| script.get(earlier.len()).or(script.last()).unwrap().clone())
    }

    /// `decide` is given each request, and those before it.
    pub fn answering(decide: impl Fn(&Request, &[Request]) -> Answer + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let receiver = Self { address: listener.local_addr().unwrap(), state: Arc::default() };
        let (state, decide) = (receiver.state.clone(), Arc::new(decide));
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten().take_while(|_| !state.0.lock().unwrap().is_stopped) {
                let (state, decide) = (state.clone(), decide.clone());
                std::thread::spawn(move || {
                    let request = Request::read(&stream)?;
                    let mut seen = state.0.lock().unwrap();
                    let answer = decide(&request, &seen.requests);
                    seen.requests.push(request);
                    drop(seen);
                    state.1.notify_all();
                    answer.give(&stream).ok()
                });
            }
        });
        receiver
    }

    pub fn port(&self) -> u16 {
        self.address.port()
    }

    pub fn url(&self) -> String {
        format!("http://{}/card", self.address)
    }

    pub fn requests(&self) -> Vec<Request> {
        self.state.0.lock().unwrap().requests.clone()
    }

    /// Waits until at least `count` requests have come, and returns them all.
    #[track_caller]
    pub fn wait_for(&self, count: usize) -> Vec<Request> {
        let (state, changed) = &*self.state;
        drop(changed.wait_timeout_while(state.lock().unwrap(), PATIENCE, |seen| seen.requests.len() < count));
        let requests = self.requests();
        assert!(requests.len() >= count, "waited in vain for {count} requests: {requests:#?}");
        requests
    }
}

impl Drop for Receiver {
    fn drop(&mut self) {
        if let Ok(mut state) = self.state.0.lock() {
            state.is_stopped = true;
        }
        TcpStream::connect(self.address).ok();
    }
}
