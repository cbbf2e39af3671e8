//! Two nodes, PostgreSQL and Asterisk, with TLS throughout, and a cable to cut between each node and the other two.
#![allow(dead_code, reason = "each program uses its own part of this")]
#![allow(clippy::unwrap_used, reason = "this is test code")]

use serde_json::Value;

use crate::cluster::Cluster;
use crate::proxy::Proxy;
use crate::rig::{PSAP, ROUTING};
use crate::sip::{Party, Phones, eventually};
use crate::support::Sandbox;
use crate::support::centre::{Centre, PASSWORD, add_user, client};
use crate::support::pty::Pty;
use crate::support::receiver::{Answer, Receiver};

pub struct Node {
    pub process: Option<Centre>,
    pub database: Proxy,
    pub pbx: Proxy,
    address: String,
    sandbox: Sandbox,
}

pub struct Pair {
    pub nodes: Vec<Node>,
    pub phones: Phones,
    pub cluster: Cluster,
    pub replica: Option<Cluster>,
    pub cards: Receiver,
    /// The desks' machine, which also reads the archive.
    machine: Sandbox,
    roots: rustls::RootCertStore,
}

impl Pair {
    /// The first node is active.
    pub fn start(has_replica: bool) -> Self {
        let (phones, cards, machine) =
            (Phones::start_with(2, true), Receiver::start([Answer::accepted()]), Sandbox::new());
        let own = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        let (certificate, key) = (own.cert.pem(), own.signing_key.serialize_pem());
        let cluster = Cluster::new(&certificate, &key);
        let replica = has_replica.then(|| cluster.replica());
        let authorities = certificate.clone() + &std::fs::read_to_string(phones.certificate()).unwrap();
        let configure = |sandbox: &Sandbox, server: &str, more: &str| {
            let others: String =
                replica.iter().map(|replica| format!(",127.0.0.1:{}", replica.port)).collect();
            let database = format!("postgres://nue112@{server}{others}/postgres?sslmode=require");
            sandbox.write("ca.pem", &authorities);
            sandbox.write("config.toml", format!("database = '{database}'\nca_file = 'ca.pem'\n{more}"));
        };
        configure(&machine, &format!("127.0.0.1:{}", cluster.port), "");
        add_user(&machine, "ada", "operator", &[]);
        let node = |_| {
            let (sandbox, database, pbx) = (Sandbox::new(), Proxy::start(), Proxy::start());
            database.lead_to(Some(&format!("127.0.0.1:{}", cluster.port)));
            pbx.lead_to(Some(&phones.ari_address()));
            let settings = phones.settings().replace(&phones.ari_address(), pbx.address());
            configure(
                &sandbox,
                database.address(),
                &format!("[serve]\ncertificate = 'own.pem'\nkey = 'own.key'\n[pbx]\n{settings}"),
            );
            sandbox.write("own.pem", &certificate);
            sandbox.write("own.key", &key);
            sandbox.write("sites/milano.toml", format!("centres.118-MILANO.endpoint = '{}'", cards.url()));
            let address =
                std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
            Node { process: None, database, pbx, address, sandbox }
        };
        let (nodes, mut roots) = ((0..2).map(node).collect(), rustls::RootCertStore::empty());
        roots.add(own.cert.der().clone()).unwrap();
        let mut pair = Self { nodes, phones, cluster, replica, cards, machine, roots };
        (0..2).for_each(|index| pair.start_node(index));
        pair.phones.wait_for_beat();
        pair
    }

    pub fn start_node(&mut self, index: usize) {
        let node = &mut self.nodes[index];
        node.process = Some(Centre::run(node.sandbox.command(&["serve", "--listen", &node.address])));
    }

    pub fn active(&self) -> [bool; 2] {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        [0, 1].map(|index| {
            let request =
                client(self.roots.clone()).get(format!("https://{}/health", self.nodes[index].address));
            runtime.block_on(async { request.send().await.is_ok_and(|answer| answer.status() == 200) })
        })
    }

    #[track_caller]
    pub fn wait_for_active(&self, wanted: [bool; 2]) {
        eventually(&format!("the active nodes to be {wanted:?}"), || (self.active() == wanted).then_some(()));
    }

    pub fn desk(&self, number: &str) -> Pty {
        let [first, second] = [0, 1].map(|index| format!("https://{}", self.nodes[index].address));
        let args = ["desk", "--centre", &first, "--centre", &second, "--desk", number, "--user", "ada"];
        let mut pty = self.machine.pty(&args, &[], (120, 40));
        pty.wait_for("Password");
        pty.keys(&format!("{PASSWORD}<Enter>"));
        pty.wait_for("Ready");
        pty
    }

    /// A new caller, answered at desk 1 and classified. Gives the caller and the desk's phone.
    pub fn take_call(&self, desk: &mut Pty, from: &str) -> (Party, Party) {
        let caller = self.phones.call(from, ROUTING);
        desk.wait_for("press F9");
        desk.keys("<F9><F10><F11>Milano<Enter><F3>mal<Enter>");
        let phone = self.phones.called("desk1");
        Party::talk(&[&caller, &phone]);
        desk.wait_for("Sudden illness");
        (caller, phone)
    }

    pub fn hand_over(&self, desk: &mut Pty, caller: &Party) {
        desk.keys("<F5>");
        let psap = self.phones.called(PSAP);
        desk.wait_for("joins and sends");
        desk.keys("<F5><F12>");
        Party::talk(&[caller, &psap]);
        eventually("the card", || {
            self.cards.requests().iter().any(|card| card.body.contains(caller.number())).then_some(())
        });
    }

    /// Waits until the archive has just these callers' cards as sent, and checks that each was delivered once.
    #[track_caller]
    pub fn wait_for_archive(&self, callers: &[&str]) {
        let sent = || {
            let text = self.machine.run(&["cards", "export"]).stdout;
            let cards = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
            let sent = cards.filter(|card| card["deliveries"][0]["state"] == "accepted");
            sent.map(|card| card["caller_number"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
        };
        eventually("the cards to be in the archive", || (sent() == callers).then_some(()));
        assert_eq!(self.cards.requests().len(), callers.len());
        self.machine.stdout(&["audit", "verify"]);
    }
}

impl Drop for Pair {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{:?}", self.machine.run(&["cards", "export"]));
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let logs = std::fs::read_dir(self.sandbox.path().join("logs")).into_iter().flatten().flatten();
        for log in logs.filter(|_| std::thread::panicking()) {
            eprintln!(
                "The log of {}:\n{}",
                self.address,
                std::fs::read_to_string(log.path()).unwrap_or_default()
            );
        }
    }
}
