//! Each single fault and declared mode against each stage of a call, on Asterisk and through the real desk.
//!
//! The operator does what the prompt says, and the others answer what rings. The judge goes by which phones
//! ring, whose tone each party hears, and which cards arrive. `NUE112_MATRIX=all` plays every case, and
//! otherwise each fault meets one stage.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use serde_json::json;

use crate::ANNA;
use crate::rig::{PSAP, ROUTING, Rig};
use crate::sip::{Party, Reply};
use crate::support::pty::Pty;

const STAGES: [&str; 8] = [
    "queued",
    "ringing-desk",
    "talking",
    "ringing-psap",
    "consulting",
    "parked",
    "on-psap-queue",
    "callback",
];
const DECLARED: [&str; 5] = ["attenuated", "degraded", "phone-block", "application-block", "not-operating"];
const BROKEN: [&str; 11] = [
    "own-block",
    "break",
    "away",
    "desk-dies",
    "phone-unplugged",
    "psap-busy",
    "recorder",
    "centre-restarts",
    "centre-dies",
    "centre-freezes",
    "pbx-restarts",
];
const TYPED: &str = "<F10><F11>Milano<Enter><F3>mal<Enter>";
const MENDED_AFTER: Duration = Duration::from_secs(20);
const LONGEST: Duration = Duration::from_secs(120);
const AT_ONCE: usize = 4;

struct Run {
    rig: Rig,
    desk: Option<Pty>,
    /// Every call to or from a phone, with when it was first seen.
    calls: Vec<(Party, Instant)>,
    fault: &'static str,
    is_mended: bool,
}

impl Run {
    fn at(stage: &str, fault: &'static str) -> Self {
        let rig = Rig::start(1);
        ["desk1", "backup1", PSAP, "8118", "7942", "7943", ANNA]
            .into_iter()
            .for_each(|phone| rig.phones.set(phone, Reply::Ring));
        let (mut desk, mut calls) = (rig.real_desk(), Vec::new());
        desk.wait_for("Ready");
        calls.push(rig.phones.call(ANNA, ROUTING));
        desk.wait_for("press F9");
        let mut dial = |desk: &mut Pty, keys: &str, phone: &str, answers: bool| {
            desk.keys(keys);
            calls.push(rig.phones.called(phone));
            calls.last().filter(|_| answers).into_iter().for_each(|call| call.reply(Reply::Answer));
            calls[0].clone()
        };
        match stage {
            "queued" => {}
            "ringing-desk" => _ = dial(&mut desk, "<F9>", "desk1", false),
            _ => {
                let caller = dial(&mut desk, &format!("<F9>{TYPED}"), "desk1", true);
                desk.wait_for("Sudden illness");
                match stage {
                    "ringing-psap" | "consulting" => _ = dial(&mut desk, "<F5>", PSAP, stage == "consulting"),
                    "on-psap-queue" => _ = dial(&mut desk, "<Ctrl+S>", PSAP, false),
                    "parked" => desk.keys("<Alt+P>"),
                    "callback" => {
                        caller.hang_up();
                        desk.wait_for("calls back");
                        dial(&mut desk, "<F6>", ANNA, false);
                    }
                    _ => {}
                }
            }
        }
        let calls = calls.into_iter().map(|call| (call, Instant::now())).collect();
        Self { rig, desk: Some(desk), calls, fault, is_mended: false }
    }

    fn declare(&self, state: Option<&str>) {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let command = json!({ "kind": "decide", "decision": { "what": "declare", "state": state } });
        assert!(runtime.block_on(async { self.rig.lead().await.command(command).await }));
    }

    fn press(&mut self, keys: &str) {
        self.desk.iter_mut().for_each(|desk| desk.keys(keys));
    }

    fn begin(&mut self) {
        let phones = &mut self.rig.phones;
        match self.fault {
            "own-block" => self.press("<Alt+X>"),
            "break" => self.press("<Alt+Z>"),
            "desk-dies" => self.desk.take().unwrap().kill(),
            "phone-unplugged" => {
                phones.unregister("desk1");
                self.calls
                    .iter()
                    .filter(|(call, _)| call.number() == "desk1")
                    .for_each(|(call, _)| call.drop_call());
            }
            "recorder" => {
                std::fs::rename(phones.recordings(), phones.recordings().with_extension("old")).unwrap();
                std::fs::write(phones.recordings(), "not a folder").unwrap();
            }
            "centre-restarts" => {
                self.rig.kill_centre();
                self.rig.restart_centre();
            }
            "centre-dies" => self.rig.kill_centre(),
            "centre-freezes" => self.rig.centre.signal("STOP"),
            "pbx-restarts" => {
                phones.kill_asterisk();
                self.calls.iter().for_each(|(call, _)| call.forget());
                phones.start_asterisk();
            }
            state if DECLARED.contains(&state) => self.declare(Some(state)),
            _ => {}
        }
    }

    fn mend(&mut self) {
        self.is_mended = true;
        match self.fault {
            "break" if self.screen().contains("ON BREAK") => self.press("<Alt+Z>"),
            "desk-dies" => self.desk = Some(self.rig.real_desk()),
            "phone-unplugged" => {
                assert!(self.rig.phones.register("desk1", &self.rig.phones.password("desk1")))
            }
            "centre-dies" => self.rig.restart_centre(),
            "centre-freezes" => self.rig.centre.signal("CONT"),
            state if DECLARED.contains(&state) => self.declare(None),
            _ => {}
        }
    }

    fn has(&self, fault: &str) -> bool {
        self.fault == fault && !self.is_mended
    }

    fn screen(&self) -> String {
        self.desk.as_ref().map(Pty::screen).unwrap_or_default()
    }

    fn live(&self) -> Vec<(Party, Instant)> {
        self.calls.iter().filter(|(call, _)| !call.has_ended()).cloned().collect()
    }

    fn heard_by(&self, listener: &Party) -> Vec<String> {
        let others = self.live().into_iter().map(|(call, _)| call).filter(|call| listener.hears_now(call));
        others.map(|call| call.number().to_owned()).collect()
    }

    /// One round of what everybody does.
    fn act(&mut self) {
        self.calls.extend(self.rig.phones.other_calls().into_iter().map(|call| (call, Instant::now())));
        let screen = self.screen();
        let prompt = screen.lines().rev().nth(1).unwrap_or_default();
        let is_over = ["NO LINK", "Ended", "RINGING "].iter().any(|word| screen.contains(word));
        let has_card = !is_over && (screen.contains("Surname") || prompt.contains("F10"));
        let is_away = self.has("away") && !has_card;
        for (call, since) in self.live() {
            let is_twice =
                self.live().iter().any(|(other, _)| other.number() == call.number() && other.was_answered());
            let is_told_to = !has_card
                || call.number() == "backup1"
                || prompt.contains("on the handset")
                || prompt.contains("Alt+Q");
            match (call.number(), call.was_answered()) {
                (_, false)
                    if call.number() == PSAP && self.has("psap-busy")
                        || is_twice && !is_centre(call.number()) =>
                {
                    call.reply(Reply::Busy)
                }
                ("desk1", false) if call.shows() != "112" && (is_away || screen.contains("ON BREAK")) => {}
                (_, false) if since.elapsed() > Duration::from_secs(2) => call.reply(Reply::Answer),
                ("desk1" | "backup1", true) if is_told_to && since.elapsed() > Duration::from_secs(8) => {
                    match self.heard_by(&call).as_slice() {
                        [only] if only == ANNA => call.transfer(PSAP),
                        _ if has_card && call.number() == "desk1" => {}
                        [_, _] => call.drop_call(),
                        _ => {}
                    }
                }
                _ => {}
            }
        }
        let first_key =
            ["F9", "F5", "F6", "F12"].into_iter().filter_map(|key| Some((prompt.find(key)?, key))).min();
        let is_with_caller =
            self.live().iter().any(|(call, _)| call.number() == "desk1" && self.heard_by(call) == [ANNA]);
        match first_key {
            _ if is_away
                || screen.contains("NO LINK")
                || prompt.contains("cancels")
                || prompt.contains("No answer yet") => {}
            _ if has_card && (prompt.contains("F10") || !screen.contains("Sudden illness")) => {
                self.press(TYPED)
            }
            _ if screen.contains("On the handset") && !is_with_caller => self.press("<F5>"),
            Some((_, key)) if !prompt.contains("on the handset") => self.press(&format!("<{key}>")),
            _ => {}
        }
    }
}

fn is_centre(number: &str) -> bool {
    number.starts_with(['7', '8'])
}

fn play(stage: &str, fault: &'static str) -> Result<(), String> {
    let mut run = Run::at(stage, fault);
    // The site's time for a queue that ready desks do not answer, and the PBX's for a centre that has died.
    let limit = Duration::from_secs(if fault == "away" {
        40
    } else if fault.starts_with("centre") {
        13
    } else {
        10
    });
    let (begun, mut looked_after, mut is_served) = (Instant::now(), Instant::now(), false);
    run.begin();
    while begun.elapsed() < LONGEST {
        if !run.is_mended && begun.elapsed() > MENDED_AFTER * if fault == "away" { 2 } else { 1 } {
            run.mend();
        }
        let caller = run
            .live()
            .into_iter()
            .map(|(call, _)| call)
            .find(|call| call.number() == ANNA && call.was_answered());
        run.act();
        std::thread::sleep(Duration::from_millis(700));
        let heard = caller.as_ref().map(|caller| run.heard_by(caller)).unwrap_or_default();
        is_served |= heard.iter().any(|other| is_centre(other));
        let is_at_work = |(call, _): &(Party, _)| !call.was_answered() || call.number() == "desk1";
        if caller.is_none() || !heard.is_empty() || run.live().iter().any(is_at_work) {
            looked_after = Instant::now();
        }
        let is_cut_off = caller.is_some_and(|caller| caller.has_ended());
        if is_cut_off || looked_after.elapsed() > limit {
            let what = if is_cut_off { "cut off" } else { "left alone" };
            return Err(format!("the caller was {what} after {:?}\n{}", begun.elapsed(), run.screen()));
        }
        let has_card = run
            .rig
            .cards
            .requests()
            .iter()
            .any(|card| card.body.contains(ANNA) && card.body.contains("Malore"));
        if is_served && (has_card || STAGES[..2].contains(&stage)) {
            return Ok(());
        }
    }
    Err(format!(
        "{}\n{}",
        if is_served { "no card has arrived" } else { "no PSAP2 has heard the caller" },
        run.screen()
    ))
}

#[test]
#[ignore = "needs Asterisk"]
fn matrix_whatever_breaks_at_whatever_stage_some_phone_rings_and_the_card_arrives() {
    let wanted = std::env::var("NUE112_MATRIX").unwrap_or_default();
    let faults = DECLARED.into_iter().chain(BROKEN).enumerate();
    let cases = faults.flat_map(|(row, fault)| (0..STAGES.len()).map(move |column| (row, column, fault)));
    let is_wanted = |(row, column, fault): &(usize, usize, &str)| match wanted.as_str() {
        "" => (row * 3 + 1) % STAGES.len() == *column,
        _ => wanted
            .split(',')
            .any(|name| ["all", fault, &format!("{fault}/{}", STAGES[*column])].contains(&name)),
    };
    let (cases, failed) = (Mutex::new(cases.filter(is_wanted).collect::<Vec<_>>()), Mutex::new(Vec::new()));
    assert!(!cases.lock().unwrap().is_empty(), "NUE112_MATRIX names no case");
    let work = || {
        while let Some((_, column, fault)) = { || cases.lock().unwrap().pop() }() {
            let outcome = std::panic::catch_unwind(|| play(STAGES[column], fault))
                .unwrap_or(Err("it panicked".to_owned()));
            println!("{fault}/{}: {}", STAGES[column], outcome.as_ref().err().map_or("ok", String::as_str));
            failed.lock().unwrap().extend(outcome.is_err().then(|| format!("{fault}/{}", STAGES[column])));
        }
    };
    std::thread::scope(|scope| (0..AT_ONCE).for_each(|_| _ = scope.spawn(work)));
    assert_eq!(*failed.lock().unwrap(), [""; 0]);
}
