//! A TCP proxy on loopback: one address for a node that restarts, and a cable to cut.
#![allow(dead_code, reason = "each test program uses its own part of this")]

use std::io::{Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

#[derive(Default)]
struct State {
    target: Option<SocketAddr>,
    open: Vec<TcpStream>,
    is_silent: Arc<AtomicBool>,
}

pub struct Proxy {
    pub url: String,
    state: Arc<Mutex<State>>,
}

impl Proxy {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let proxy = Self { url: format!("http://{}", listener.local_addr().unwrap()), state: Arc::default() };
        let state = proxy.state.clone();
        std::thread::spawn(move || {
            for desk in listener.incoming().flatten() {
                let mut state = state.lock().unwrap();
                let Some(centre) = state.target.and_then(|target| TcpStream::connect(target).ok()) else {
                    continue;
                };
                pump(desk.try_clone().unwrap(), centre.try_clone().unwrap(), state.is_silent.clone());
                pump(centre, desk.try_clone().unwrap(), state.is_silent.clone());
                state.open.push(desk);
            }
        });
        proxy
    }

    pub fn address(&self) -> &str {
        self.url.trim_start_matches("http://")
    }

    /// With no node, it hangs up on everyone who comes.
    pub fn lead_to(&self, node: Option<&str>) {
        self.state.lock().unwrap().target =
            node.map(|url| url.trim_start_matches("http://").parse().unwrap());
    }

    /// Nothing passes, and neither end is told.
    pub fn set_silent(&self, is_silent: bool) {
        self.state.lock().unwrap().is_silent.store(is_silent, Ordering::Relaxed);
    }

    pub fn cut(&self) {
        for stream in self.state.lock().unwrap().open.drain(..) {
            stream.shutdown(Shutdown::Both).ok();
        }
    }
}

fn pump(mut from: TcpStream, mut to: TcpStream, is_silent: Arc<AtomicBool>) {
    to.set_nodelay(true).ok();
    std::thread::spawn(move || {
        let mut bytes = [0; 16 << 10];
        loop {
            let count = from.read(&mut bytes).unwrap_or(0);
            while is_silent.load(Ordering::Relaxed) {
                std::thread::sleep(std::time::Duration::from_millis(10));
            }
            if count == 0 || to.write_all(&bytes[..count]).is_err() {
                break;
            }
        }
        to.shutdown(Shutdown::Both).ok();
    });
}
