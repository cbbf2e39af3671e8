//! A TCP proxy on loopback: one address for a node that restarts, and a cable to cut.

use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

#[derive(Default)]
struct State {
    target: Option<SocketAddr>,
    open: Vec<TcpStream>,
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
                pump(desk.try_clone().unwrap(), centre.try_clone().unwrap());
                pump(centre, desk.try_clone().unwrap());
                state.open.push(desk);
            }
        });
        proxy
    }

    /// With no node, it hangs up on everyone who comes.
    pub fn lead_to(&self, node: Option<&str>) {
        self.state.lock().unwrap().target =
            node.map(|url| url.trim_start_matches("http://").parse().unwrap());
    }

    pub fn cut(&self) {
        for stream in self.state.lock().unwrap().open.drain(..) {
            stream.shutdown(Shutdown::Both).ok();
        }
    }
}

fn pump(mut from: TcpStream, mut to: TcpStream) {
    to.set_nodelay(true).ok();
    std::thread::spawn(move || {
        std::io::copy(&mut from, &mut to).ok();
        to.shutdown(Shutdown::Both).ok();
    });
}
