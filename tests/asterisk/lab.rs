//! What `tests/system/lab` runs: a centre on Asterisk, a desk in this terminal, and a caller always waiting.
#![allow(clippy::unwrap_used, reason = "this is test code")]

mod rig;
#[path = "../support/sip/mod.rs"]
mod sip;
#[path = "../support/mod.rs"]
mod support;

use std::process::Command;
use std::time::Duration;

use rig::Rig;
use support::centre::PASSWORD;

const ROUTING_NUMBERS: [&str; 4] = ["C97021189244", "C97021129244", "C97021159222", "C97021139222"];

fn main() {
    let rig = Rig::start(1);
    println!("The lab is up. Sign in with the password: {PASSWORD}");
    println!("Then F9 answers a SIP call, and Ctrl+Q ends the lab. Press Enter to open the desk.");
    std::io::stdin().read_line(&mut String::new()).unwrap();
    // With this terminal's own language and colours, which the tests' sandbox would replace.
    let mut desk = Command::new(env!("CARGO_BIN_EXE_nue112"));
    let mut desk = desk.arg("--data-dir").arg(rig.sandbox.path()).args(rig.desk_arguments()).spawn().unwrap();
    let (mut callers, mut dialled) = (Vec::new(), Vec::new());
    while desk.try_wait().unwrap().is_none() {
        dialled.extend(rig.phones.other_calls());
        // One caller waits for each time that the desk's phone has rung.
        if callers.len() <= dialled.iter().filter(|party| party.number() == "desk1").count() {
            let (count, routing) =
                (callers.len() + 1, ROUTING_NUMBERS[callers.len() % ROUTING_NUMBERS.len()]);
            callers.push(rig.phones.call(&format!("333{count:07}"), routing));
        }
        std::thread::sleep(Duration::from_millis(500));
    }
    let numbers: Vec<_> = dialled.iter().map(sip::Party::number).collect();
    println!("SIP calls in: {}. Out: {}.", callers.len(), numbers.join(", "));
    println!("CED queries: {}. Cards delivered: {}.", rig.ced.requests().len(), rig.cards.requests().len());
}
