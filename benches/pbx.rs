//! F9 on Asterisk, with 30 calls up and 100 waiting, all with audio. `docs/asterisk.md` has the command.
#![allow(clippy::unwrap_used, reason = "this is benchmark code")]

mod measure;
#[path = "../tests/asterisk/rig.rs"]
mod rig;
#[path = "../tests/support/sip/mod.rs"]
mod sip;
#[path = "../tests/support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use measure::{at_least, at_most, figure, millis, percentile};
use rig::{ROUTING, Rig, answer};
use serde_json::json;
use sip::{Party, eventually};

const TALKING: u16 = 30;
const WAITING: u16 = 100;
const SAMPLES: u16 = 21;

#[tokio::main(worker_threads = 1)]
async fn main() {
    let rig = Rig::start(TALKING + 1);
    // With no desk at work, other phones would ring for the callers.
    let _waiting_desk = rig.desk(TALKING + 1).await;
    let numbers: Vec<_> = (0..TALKING + WAITING + SAMPLES).map(|count| format!("333{count:07}")).collect();
    let callers = rig.phones.calls(&numbers, ROUTING, None, &rig.phones.password("trunk"));
    callers.iter().for_each(Party::wait_until_up);
    let (mut phones, mut readers) = (Vec::new(), tokio::task::JoinSet::new());
    for number in 1..=TALKING {
        let mut desk = rig.desk(number).await;
        answer(&mut desk).await;
        phones.push(rig.phones.called(&format!("desk{number}")));
        // The centre drops a desk that does not read its events.
        readers.spawn(async move {
            loop {
                tokio::time::timeout(Duration::from_secs(1), desk.until_view(|_| false)).await.ok();
            }
        });
    }
    let (mut desk, mut bridged, mut heard) = (rig.desk(TALKING + 1).await, Vec::new(), Vec::new());
    for _ in 0..SAMPLES {
        let begun = Instant::now();
        answer(&mut desk).await;
        // The recording is started once both are in the bridge, so this is an upper bound.
        desk.until_view(|view| view["case"]["recordings"][0].is_string()).await;
        bridged.push(millis(begun.elapsed()));
        let phone = rig.phones.called(&format!("desk{}", TALKING + 1));
        heard.push(millis(eventually("the caller's voice", || phone.first_sound()) - begun));
        let (card, request) = (desk.view["case"]["id"].clone(), json!({ "kind": "close", "reason": "test" }));
        assert!(
            desk.command(json!({ "kind": "act", "card": card, "request": request, "confirmed": true })).await
        );
        phone.wait_until_ended();
    }
    readers.shutdown().await;
    let talking = phones.iter().filter(|phone| phone.first_sound().is_some() && !phone.has_ended()).count();
    let up = callers.iter().filter(|caller| !caller.has_ended()).count();
    assert!(rig.phones.other_calls().is_empty(), "a caller was sent to the fallback");
    at_least("Conversations at once", talking as f64, "", TALKING.into());
    at_least("Callers waiting", (up - talking) as f64, "", WAITING.into());
    at_most("F9 to bridged and recording, median", percentile(&bridged, 0.5), "ms", 150.0);
    figure("F9 to bridged and recording, worst", percentile(&bridged, 1.0), "ms");
    figure("F9 to the caller's voice at the desk's phone, median", percentile(&heard, 0.5), "ms");
}
