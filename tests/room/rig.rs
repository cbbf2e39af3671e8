//! A drill room of real processes: a node or two behind proxies, and desks with a data folder each.

use serde_json::Value;

use crate::proxy::Proxy;
use crate::support::centre::{Centre, PASSWORD, add_user};
use crate::support::pty::Pty;
use crate::support::{Sandbox, eventually};

pub const OPERATORS: [&str; 4] = ["ada", "bruno", "carla", "dario"];
pub const SIZE: (u16, u16) = (120, 36);

pub struct Room {
    pub nodes: Vec<Option<Centre>>,
    pub proxies: Vec<Proxy>,
    pub deliver_to: Option<String>,
    pub machines: Vec<Sandbox>,
    storage: Vec<String>,
    pub sandbox: Sandbox,
}

/// Calls that ring at once, each from a number of its own.
pub fn calls(numbers: std::ops::Range<usize>) -> String {
    let fix = "fix = { lat = 45.479, lon = 9.2105, radius_m = 450 }";
    numbers.map(|n| format!("[[call]]\nfrom = '333{n:07}'\npsap_delay_ms = 50\n{fix}\n")).collect()
}

impl Room {
    pub fn on_sqlite(operators: usize) -> Self {
        Self::new(1, Vec::new(), operators)
    }

    /// Two nodes on a new database.
    pub fn on_postgres(operators: usize) -> Self {
        let server = std::env::var("NUE112_TEST_DATABASE").unwrap();
        let name = format!("room_{}", fastrand::u64(..));
        let mut client = postgres::Client::connect(&server, postgres::NoTls).unwrap();
        client.batch_execute(&format!("CREATE DATABASE {name}")).unwrap();
        let url = format!("{}/{name}", server.rsplit_once('/').unwrap().0);
        Self::new(2, vec!["--database".to_owned(), url], operators)
    }

    fn new(nodes: usize, storage: Vec<String>, operators: usize) -> Self {
        let room = Self {
            nodes: (0..nodes).map(|_| None).collect(),
            proxies: (0..nodes).map(|_| Proxy::start()).collect(),
            deliver_to: None,
            machines: OPERATORS.iter().map(|_| Sandbox::new()).collect(),
            storage,
            sandbox: Sandbox::new(),
        };
        for name in &OPERATORS[..operators] {
            add_user(&room.sandbox, name, "operator", &room.with_storage(&[]));
        }
        room
    }

    fn with_storage<'a>(&'a self, args: &[&'a str]) -> Vec<&'a str> {
        args.iter().copied().chain(self.storage.iter().map(String::as_str)).collect()
    }

    pub fn start_node(&mut self, index: usize, scenario: &str) {
        let file = self.sandbox.write("scenario.toml", scenario);
        let mut args = self.with_storage(&["--scenario", file.to_str().unwrap()]);
        args.extend(self.deliver_to.iter().flat_map(|url| ["--deliver-to", url]));
        let node = Centre::start(&self.sandbox, &args);
        self.proxies[index].lead_to(Some(&node.url));
        self.nodes[index] = Some(node);
    }

    /// `kill -9`.
    pub fn kill_node(&mut self, index: usize) {
        self.proxies[index].lead_to(None);
        self.nodes[index] = None;
    }

    #[cfg(unix)]
    pub fn signal_node(&self, index: usize, name: &str) {
        self.nodes[index].as_ref().unwrap().signal(name);
    }

    /// A desk at its sign-in screen.
    pub fn open_desk(&self, machine: usize, desk: usize, user: &str) -> Pty {
        let number = desk.to_string();
        let mut args = vec!["desk", "--desk", &number, "--user", user];
        args.extend(self.proxies.iter().flat_map(|proxy| ["--centre", &proxy.url]));
        let pty = self.machines[machine].pty(&args, &[], SIZE);
        pty.wait_for("Password");
        pty
    }

    /// The first operator, signed in on the machine of that desk. `keys` follow Enter at once.
    pub fn sit(&self, desk: usize, keys: &str) -> Pty {
        let mut pty = self.open_desk(desk, desk, OPERATORS[0]);
        pty.keys(&format!("{PASSWORD}<Enter>{keys}"));
        pty
    }

    pub fn cards(&self) -> Vec<Value> {
        let lines = self.sandbox.stdout(&self.with_storage(&["cards", "export", "--practice"]));
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Waits until the archive's only card has this value.
    #[track_caller]
    pub fn wait_for_card(&self, field: &str, value: &str) {
        eventually(value, || matches!(self.cards().as_slice(), [card] if card[field] == value));
    }
}
