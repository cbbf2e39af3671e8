//! Asterisk as `deploy/asterisk` sets it up, and sipp as everybody who calls it or is called by it.
//!
//! It runs only under `tests/system/with-asterisk`. Each instance has loopback addresses of its own.
#![allow(dead_code, reason = "each test program uses its own part of this")]
#![allow(clippy::unwrap_used, clippy::expect_used, reason = "this is test code")]

mod party;

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

pub use party::{Party, Reply};

const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(40);

#[track_caller]
pub fn eventually<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let begun = Instant::now();
    loop {
        if let Some(value) = found() {
            return value;
        }
        assert!(begun.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[derive(Default)]
struct Called {
    replies: BTreeMap<String, Reply>,
    /// The calls that no test has looked at yet, oldest first.
    fresh: Vec<Party>,
}

pub struct Phones {
    root: PathBuf,
    folder: tempfile::TempDir,
    /// The first three parts of its addresses: Asterisk is 1, the network 2, and the desks' phones sign in from 3.
    net: String,
    asterisk: Option<Child>,
    sipps: Mutex<Vec<Child>>,
    called: Arc<Mutex<Called>>,
    air: party::Air,
}

impl Phones {
    /// With that many desk phones signed in, and one backup phone. The fallback's PSAP2s are 8112 to 8118.
    pub fn start(desks: u16) -> Self {
        Self::start_with(desks, false)
    }

    pub fn start_with(desks: u16, has_tls: bool) -> Self {
        static COUNT: AtomicU8 = AtomicU8::new(1);
        let root = PathBuf::from(
            std::env::var("NUE112_ASTERISK").expect("run this under tests/system/with-asterisk"),
        );
        let folder = tempfile::tempdir_in(root.join("tmp")).unwrap();
        let net = format!("127.112.{}", COUNT.fetch_add(1, Ordering::Relaxed));
        let (sipps, called, air) = Default::default();
        let mut phones = Self { root, folder, net, asterisk: None, sipps, called, air };
        let mut setup = Command::new(Path::new(REPOSITORY).join("deploy/asterisk/setup"));
        setup.arg(phones.inside("conf")).env("ROOT", &phones.root).env("STATE", phones.inside("state"));
        setup.envs(
            [("SIP_ADDRESS", 1), ("ARI_ADDRESS", 1), ("TRUNK_ADDRESS", 2)]
                .map(|(name, n)| (name, phones.host(n))),
        );
        setup.envs([112, 113, 115, 118].map(|number| (format!("PSAP2_{number}"), format!("8{number}"))));
        if has_tls {
            let made = rcgen::generate_simple_self_signed([phones.host(1), "127.0.0.1".to_owned()]).unwrap();
            let key = phones.folder.path().join("ari.key");
            std::fs::write(phones.certificate(), made.cert.pem()).unwrap();
            std::fs::write(&key, made.signing_key.serialize_pem()).unwrap();
            setup.env("ARI_CERTIFICATE", phones.certificate()).env("ARI_KEY", key);
        }
        assert!(setup.env("DESKS", desks.to_string()).env("BACKUPS", "1").status().unwrap().success());
        phones.start_asterisk();
        phones.answer_calls();
        for name in (1..=desks).map(|desk| format!("desk{desk}")).chain(["backup1".to_owned()]) {
            eventually("a phone to sign in", || {
                phones.register(&name, &phones.password(&name)).then_some(())
            });
        }
        phones
    }

    fn host(&self, last: u8) -> String {
        format!("{}.{last}", self.net)
    }

    /// A path as Asterisk sees it.
    fn inside(&self, name: &str) -> PathBuf {
        Path::new("/").join(self.folder.path().strip_prefix(&self.root).unwrap()).join(name)
    }

    /// It exists if ARI has TLS.
    pub fn certificate(&self) -> PathBuf {
        self.folder.path().join("ari.pem")
    }

    pub fn recordings(&self) -> PathBuf {
        self.folder.path().join("state/recording")
    }

    pub fn password(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join("conf/local/passwords").join(name)).unwrap()
    }

    pub fn ari_address(&self) -> String {
        format!("{}:{}", self.host(1), if self.certificate().exists() { 8089 } else { 8088 })
    }

    /// What goes under `[pbx]`.
    pub fn settings(&self) -> String {
        let (address, secret) = (self.ari_address(), self.password("ari"));
        let scheme = if self.certificate().exists() { "https" } else { "http" };
        format!("url = '{scheme}://{address}/ari'\nsecret = '{secret}'\ndial_example_numbers = true\n")
    }

    fn asterisk(&self) -> Command {
        let mut command = Command::new("chroot");
        command
            .arg(&self.root)
            .args(["/usr/sbin/asterisk", "-n", "-C"])
            .arg(self.inside("conf/asterisk.conf"));
        command.stdin(Stdio::null()).stderr(Stdio::null());
        command
    }

    pub fn start_asterisk(&mut self) {
        self.asterisk = Some(self.asterisk().arg("-f").stdout(Stdio::null()).spawn().unwrap());
        eventually("Asterisk to listen", || TcpStream::connect((self.host(1), 8088)).ok());
        eventually("Asterisk to boot", || {
            self.console("core waitfullybooted").contains("fully booted").then_some(())
        });
    }

    pub fn kill_asterisk(&mut self) {
        self.asterisk.take().into_iter().for_each(end);
    }

    pub fn console(&self, command: &str) -> String {
        String::from_utf8_lossy(&self.asterisk().args(["-rx", command]).output().unwrap().stdout).into_owned()
    }

    /// Waits until a centre has told the PBX that it is at work.
    pub fn wait_for_beat(&self) {
        let beat = || {
            self.console("dialplan show globals")
                .lines()
                .find(|line| line.contains("BEAT"))
                .map(str::to_owned)
        };
        let before = beat();
        eventually("a centre to take the app", || (beat() != before).then_some(()));
    }

    fn sipp(&self, scenario: &str, from: u8, port: u16) -> Command {
        let mut command = Command::new("sipp");
        command.arg(self.host(1)).arg("-sf").arg(format!("{REPOSITORY}/tests/system/sip/{scenario}.xml"));
        command.args(["-i", &self.host(from), "-p", &port.to_string(), "-ci", &self.host(from), "-nostdin"]);
        command
            .current_dir(self.folder.path())
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command
    }

    /// Whether Asterisk lets the phone sign in.
    pub fn register(&self, name: &str, password: &str) -> bool {
        self.register_for(name, password, 7200)
    }

    pub fn unregister(&self, name: &str) {
        assert!(self.register_for(name, &self.password(name), 0));
    }

    fn register_for(&self, name: &str, password: &str, seconds: u32) -> bool {
        let mut sipp = self.sipp("register", 3, 5061);
        sipp.args(["-key", "seconds", &seconds.to_string()]);
        sipp.args(["-m", "1", "-r", "1000", "-s", name, "-ap", password, "-key", "phones", &self.host(2)]);
        sipp.status().unwrap().success()
    }

    /// Runs sipp, and hands `hear` the words of each of its reports.
    fn follow(&self, mut sipp: Command, mut hear: impl FnMut(&[&str]) + Send + 'static) {
        let mut child =
            sipp.args(["-trace_logs", "-log_file", "/dev/stderr"]).stderr(Stdio::piped()).spawn().unwrap();
        let reports = BufReader::new(child.stderr.take().unwrap()).lines().map_while(Result::ok);
        self.sipps.lock().unwrap().push(child);
        std::thread::spawn(move || {
            for line in reports {
                line.strip_prefix("sip ")
                    .into_iter()
                    .for_each(|report| hear(&report.split(' ').collect::<Vec<_>>()));
            }
        });
    }

    fn answer_calls(&self) {
        let (called, air, asterisk, network) =
            (self.called.clone(), self.air.clone(), self.host(1), self.host(2));
        let mut calls = BTreeMap::new();
        let mut sipp = self.sipp("called", 2, 5060);
        // After a transfer, Asterisk's reports may come between any two steps. It sends them again.
        sipp.args(["-default_behaviors", "all,-abortunexp"]);
        self.follow(sipp, move |report| match report {
            ["called", call, _, number, _] => {
                let party = air.party(number, &network, 5060, &asterisk);
                party.follow(report);
                calls.insert(call.to_string(), party.clone());
                let mut called = called.lock().unwrap();
                party.reply(called.replies.get(*number).copied().unwrap_or(Reply::Answer));
                called.fresh.push(party);
            }
            _ => calls.get(report[1]).into_iter().for_each(|party| party.follow(report)),
        });
    }

    /// What a number, or a phone such as `desk1`, does from now on. At first all answer at once.
    pub fn set(&self, number: &str, reply: Reply) {
        self.called.lock().unwrap().replies.insert(number.to_owned(), reply);
    }

    /// Waits for the next call to that number.
    #[track_caller]
    pub fn called(&self, number: &str) -> Party {
        eventually(&format!("a call to {number}"), || {
            let fresh = &mut self.called.lock().unwrap().fresh;
            fresh.iter().position(|party| party.number() == number).map(|index| fresh.remove(index))
        })
    }

    /// Waits until one of several phones that ring together has the call.
    #[track_caller]
    pub fn called_any(&self, phones: &[&str]) -> Party {
        let has_call = |party: &&Party| {
            phones.contains(&party.number()) && party.first_sound().is_some() && !party.has_ended()
        };
        eventually("a phone to answer", || self.called.lock().unwrap().fresh.iter().find(has_call).cloned())
    }

    /// The calls that [`Self::called`] has not given.
    pub fn other_calls(&self) -> Vec<Party> {
        std::mem::take(&mut self.called.lock().unwrap().fresh)
    }

    /// A caller whom Asterisk has answered.
    #[track_caller]
    pub fn call(&self, from: &str, routing_number: &str) -> Party {
        let caller = self.calls(&[from.to_owned()], routing_number, None, &self.password("trunk")).remove(0);
        caller.wait_until_up();
        caller
    }

    /// A call that one of the room's phones dials by hand, once it is answered.
    #[track_caller]
    pub fn dial_by_hand(&self, phone: &str, number: &str) -> Party {
        let own = self.place(&[phone.to_owned()], number, None, (3, phone, &self.password(phone))).remove(0);
        own.wait_until_up();
        own
    }

    pub fn calls(
        &self,
        from: &[String],
        routing_number: &str,
        pidf: Option<&str>,
        password: &str,
    ) -> Vec<Party> {
        self.place(from, routing_number, pidf, (2, "trunk", password))
    }

    fn place(
        &self,
        from: &[String],
        routing_number: &str,
        pidf: Option<&str>,
        (host, user, password): (u8, &str, &str),
    ) -> Vec<Party> {
        let port = 5100 + u16::try_from(self.sipps.lock().unwrap().len()).unwrap();
        let party = |number: &String| self.air.party(number, &self.host(host), port, &self.host(1));
        let callers: Vec<Party> = from.iter().map(party).collect();
        let lines: Vec<_> =
            callers.iter().map(|party| format!("{};{}\n", party.number(), party.audio_port())).collect();
        let list = self.folder.path().join(format!("callers-{port}.csv"));
        std::fs::write(&list, format!("SEQUENTIAL\n{}", lines.concat())).unwrap();
        let (headers, before, after) = match pidf {
            None => ("Content-Type: application/sdp", "", String::new()),
            Some(pidf) => (
                "Geolocation: <cid:here@lab>\r\nContent-Type: multipart/mixed;boundary=part",
                "--part\r\nContent-Type: application/sdp\r\n\r\n",
                format!(
                    "\r\n\r\n--part\r\nContent-Type: application/pidf+xml\r\nContent-ID: <here@lab>\r\n\r\n{pidf}\r\n--part--"
                ),
            ),
        };
        let (mut sipp, count) = (self.sipp("caller", host, port), from.len().to_string());
        sipp.arg("-inf").arg(list).args(["-m", &count, "-l", &count, "-r", "20", "-s", routing_number]);
        sipp.args(["-au", user, "-ap", password]);
        sipp.args(["-key", "headers", headers, "-key", "before", before, "-key", "after", &after]);
        let parties = callers.clone();
        // sipp begins a Call-ID with the count of the call.
        self.follow(sipp, move |report| {
            parties[report[1].split('-').next().unwrap().parse::<usize>().unwrap() - 1].follow(report);
        });
        callers
    }
}

fn end(mut child: Child) {
    child.kill().ok();
    child.wait().ok();
}

impl Drop for Phones {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let log = std::fs::read_to_string(self.folder.path().join("state/messages")).unwrap_or_default();
            let last: Vec<_> = log.lines().rev().take(15).collect();
            eprintln!(
                "{}\nAsterisk's log, latest first:\n{}",
                self.console("core show channels concise"),
                last.join("\n")
            );
        }
        self.kill_asterisk();
        self.sipps.get_mut().into_iter().flat_map(std::mem::take).for_each(end);
    }
}
