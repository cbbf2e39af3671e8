//! A live centre on Asterisk, with a simulated CED and simulated receivers of cards.
#![allow(dead_code, reason = "each program uses its own part of this")]
#![allow(clippy::unwrap_used, reason = "this is test code")]

use serde_json::{Value, json};

use crate::sip::{Party, Phones};
use crate::support::Sandbox;
use crate::support::centre::{ApiDesk, Centre, PASSWORD, add_user, client, in_milano};
use crate::support::pty::Pty;
use crate::support::receiver::{Answer, Receiver};

/// From Milano's district, having dialled 118.
pub const ROUTING: &str = "C97021189244";
/// The built-in example numbers of 118 Milano, its hotline and the interpreter.
pub const PSAP: &str = "7104";
pub const HOTLINE: &str = "77104";
pub const INTERPRETER: &str = "7900";

const CED_ANSWER: &str = "<svc_result ver='3.0.0'><slia ver='3.0.0'><pos><pd><shape><CircularArea>\
    <coord><X>45 28 44.4N</X><Y>9 12 37.8E</Y></coord><radius>450</radius></CircularArea></shape></pd></pos></slia></svc_result>";

pub struct Rig {
    pub centre: Centre,
    pub phones: Phones,
    pub sandbox: Sandbox,
    pub ced: Receiver,
    pub cards: Receiver,
}

impl Rig {
    pub fn start(desks: u16) -> Self {
        let (phones, sandbox) = (Phones::start(desks), Sandbox::new());
        let (ced, cards) =
            (Receiver::start([Answer::http(200, CED_ANSWER)]), Receiver::start([Answer::accepted()]));
        sandbox.write("config.toml", format!("[ced]\nurl = '{}'\n[pbx]\n{}", ced.url(), phones.settings()));
        let endpoint = |agency| format!("centres.{agency}-MILANO.endpoint = '{}'\n", cards.url());
        sandbox.write("sites/milano.toml", ["PS", "CC", "VVF", "118"].map(endpoint).concat());
        add_user(&sandbox, "ada", "operator", &[]);
        add_user(&sandbox, "capo", "lead", &[]);
        let rig = Self { centre: Centre::start(&sandbox, &[]), phones, sandbox, ced, cards };
        rig.phones.wait_for_beat();
        rig
    }

    pub fn kill_centre(&mut self) {
        self.centre.child.kill().unwrap();
        self.centre.child.wait().unwrap();
    }

    pub fn restart_centre(&mut self) {
        let address = self.centre.url.trim_start_matches("http://");
        self.centre = Centre::run(self.sandbox.command(&["serve", "--listen", address]));
    }

    /// Its heartbeat has a thread of its own, so that the desk is not lost while a test listens to phones.
    pub async fn desk(&self, number: u16) -> ApiDesk {
        let desk = self.centre.desk("ada", number).await;
        let beat = client(rustls::RootCertStore::empty()).post(format!("{}/v1/commands", self.centre.url));
        let beat = beat.bearer_auth(&desk.token).header("Connection", "close").json(&json!([]));
        std::thread::spawn(move || {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
            while runtime.block_on(async { beat.try_clone().unwrap().send().await }).is_ok() {
                std::thread::sleep(std::time::Duration::from_secs(1));
            }
        });
        desk
    }

    pub async fn lead(&self) -> ApiDesk {
        self.centre.resume(self.centre.token("capo", None).await, "").await
    }

    pub async fn declare(&self, state: &str) {
        let decision = json!({ "what": "declare", "state": state });
        assert!(self.lead().await.command(json!({ "kind": "decide", "decision": decision })).await);
    }

    pub fn desk_arguments(&self) -> [&str; 7] {
        ["desk", "--centre", &self.centre.url, "--desk", "1", "--user", "ada"]
    }

    pub fn real_desk(&self) -> Pty {
        let mut pty = self.sandbox.pty(&self.desk_arguments(), &[], (120, 40));
        pty.wait_for("Password");
        pty.keys(&format!("{PASSWORD}<Enter>"));
        pty
    }

    /// A new caller, answered at that desk and classified for 118 Milano. Gives the caller and the desk's phone.
    pub async fn in_call(&self, desk: &mut ApiDesk, number: u16, from: &str) -> (Party, Party) {
        let caller = self.phones.call(from, ROUTING);
        until_listed(desk, "queue", from).await;
        answer(desk).await;
        assert!(desk.act("open-card").await && desk.edit(in_milano("sanitario/malore"), true).await);
        let phone = self.phones.called(&format!("desk{number}"));
        Party::talk(&[&caller, &phone]);
        (caller, phone)
    }

    /// F5, up to the PSAP2's answer.
    pub async fn consult(&self, desk: &mut ApiDesk) -> Party {
        assert!(desk.act("transfer").await);
        desk.until_view(|view| view["case"]["phone"]["psap"]["progress"] == "answered").await;
        self.phones.called(PSAP)
    }
}

pub async fn answer(desk: &mut ApiDesk) {
    assert!(desk.command(json!({ "kind": "answer" })).await);
}

pub async fn until_board(desk: &mut ApiDesk, wanted: impl Fn(&Value) -> bool) -> Value {
    desk.until(|event| event["kind"] == "board" && wanted(&event["board"])).await["board"].take()
}

/// Waits for a board that has the caller on that list, and gives the list's numbers.
pub async fn until_listed(desk: &mut ApiDesk, list: &str, from: &str) -> Vec<String> {
    let numbers = |board: &Value| -> Vec<String> {
        board[list]
            .as_array()
            .unwrap()
            .iter()
            .map(|waiting| waiting["from"].as_str().unwrap().to_owned())
            .collect()
    };
    numbers(&until_board(desk, |board| numbers(board).iter().any(|number| number == from)).await)
}
