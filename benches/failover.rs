//! From a fault to a working F9, with two nodes, PostgreSQL, TLS and Asterisk. `docs/asterisk.md` has the command.
#![allow(clippy::unwrap_used, reason = "this is benchmark code")]

#[path = "../tests/support/cluster.rs"]
mod cluster;
mod measure;
#[path = "../tests/asterisk/pair.rs"]
mod pair;
#[path = "../tests/support/proxy.rs"]
mod proxy;
#[path = "../tests/asterisk/rig.rs"]
mod rig;
#[path = "../tests/support/sip/mod.rs"]
mod sip;
#[path = "../tests/support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use measure::{at_most, figure, percentile};
use pair::Pair;
use rig::ROUTING;
use sip::eventually;

const SAMPLES: u32 = 7;
const CALLER: &str = "3330000001";

/// An operator presses F9 ten times a second, until the desk's phone is called.
fn seconds_to_answer(sample: u32, fault: impl Fn(&mut Pair) -> Instant) -> f64 {
    let mut pair = Pair::start(false);
    let mut desk = pair.desk("1");
    pair.phones.call(CALLER, ROUTING);
    desk.wait_for("press F9");
    // The nodes' timers are met at another point each time.
    std::thread::sleep(Duration::from_millis(1000) * sample / SAMPLES);
    let begun = fault(&mut pair);
    eventually("the desk's phone", || {
        desk.keys("<F9>");
        std::thread::sleep(Duration::from_millis(90));
        pair.phones
            .other_calls()
            .iter()
            .any(|call| call.number() == "desk1" && call.shows() == "112")
            .then_some(())
    });
    begun.elapsed().as_secs_f64()
}

fn report(name: &str, fault: impl Fn(&mut Pair) -> Instant) {
    let samples: Vec<f64> = (0..SAMPLES).map(|sample| seconds_to_answer(sample, &fault)).collect();
    figure(&format!("{name} to F9 working, median"), percentile(&samples, 0.5), "s");
    at_most(&format!("{name} to F9 working, worst"), percentile(&samples, 1.0), "s", 3.0);
}

fn main() {
    for (name, signal) in [("A killed node", "KILL"), ("A frozen node", "STOP")] {
        report(name, |pair| {
            pair.nodes[0].process.as_ref().unwrap().signal(signal);
            Instant::now()
        });
    }
    report("Asterisk being back", |pair| {
        pair.phones.kill_asterisk();
        std::thread::sleep(Duration::from_secs(4));
        pair.phones.start_asterisk();
        let back = Instant::now();
        // A call that comes before the centre has connected goes to the fallback, and is taken back.
        ["desk1", "desk2"].into_iter().for_each(|phone| pair.phones.set(phone, sip::Reply::Ring));
        pair.phones.call("3330000002", ROUTING);
        back
    });
}
