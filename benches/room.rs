//! A centre under 100 desks for a minute: `cargo bench --bench room`. With `NUE112_TEST_DATABASE` set,
//! it runs on that PostgreSQL database instead of SQLite.
#![allow(clippy::unwrap_used, reason = "this is benchmark code")]

mod measure;
#[path = "../tests/support/mod.rs"]
mod support;

use std::fmt::Write;
use std::time::{Duration, Instant};

use measure::{at_least, at_most, figure, millis, percentile};
use serde_json::json;
use support::Sandbox;
use support::centre::{ApiDesk, Centre, add_user, in_milano};

const DESKS: u16 = 100;
const SECONDS: u64 = 60;
/// Time for every desk to sign in before the first call.
const LEAD_IN_S: u64 = 8;
const RETRY: Duration = Duration::from_millis(400);

/// Takes calls until `end`. Gives the number completed, and each command's time to its answer.
async fn work(mut desk: ApiDesk, end: Instant) -> (usize, Vec<f64>) {
    let (mut calls, mut times) = (0, Vec::new());
    macro_rules! timed {
        ($command:expr) => {{
            let start = Instant::now();
            let is_accepted = $command.await;
            times.push(millis(start.elapsed()));
            is_accepted
        }};
    }
    while Instant::now() < end {
        if !timed!(desk.command(json!({ "kind": "answer" }))) {
            tokio::time::sleep(RETRY.mul_f64(0.5 + fastrand::f64()) * 2).await;
            continue;
        }
        let mut draft = in_milano(["sanitario/malore", "reati/furti"][calls % 2]);
        assert!(timed!(desk.act("open-card")) && timed!(desk.edit(draft.clone(), true)));
        draft["street"] = json!({ "text": "VIA DANTE", "check": "unchecked" });
        assert!(timed!(desk.edit(draft, true)) && timed!(desk.act("transfer")));
        desk.until_view(|view| view["case"]["phone"]["psap"]["progress"] == "answered").await;
        assert!(timed!(desk.act("transfer")) && timed!(desk.act("release")));
        calls += 1;
    }
    (calls, times)
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let database = std::env::var("NUE112_TEST_DATABASE").ok();
    let target: u64 = if database.is_some() { 20 } else { 50 };
    // Calls are offered a tenth faster than the target.
    let (rate, mut scenario) = (target + target / 10, String::new());
    for call in 0..rate * SECONDS {
        let (after, lat) = (LEAD_IN_S as f64 + call as f64 / rate as f64, 45.44 + fastrand::f64() * 0.06);
        writeln!(scenario, "[[call]]\nfrom = '333{call:07}'\nafter_s = {after}\nfix = {{ lat = {lat}, lon = 9.19, radius_m = 500 }}").unwrap();
    }
    let sandbox = Sandbox::new();
    let file = sandbox.write("load.toml", scenario).display().to_string();
    let storage: Vec<&str> = database.iter().flat_map(|url| ["--database", url]).collect();
    add_user(&sandbox, "ada", "operator", &storage);
    let centre = Centre::start(&sandbox, &[&["--scenario", &file], storage.as_slice()].concat());
    let end = Instant::now() + Duration::from_secs(LEAD_IN_S + SECONDS);
    let mut tokens = Vec::new();
    for number in 1..=DESKS {
        tokens.push(centre.token("ada", Some(number)).await);
    }
    let mut desks = Vec::new();
    for token in tokens {
        desks.push(tokio::spawn(work(centre.resume(token, "").await, end)));
    }
    let results: Vec<_> =
        futures_util::future::join_all(desks).await.into_iter().map(Result::unwrap).collect();
    let times: Vec<f64> = results.iter().flat_map(|(_, times)| times.clone()).collect();
    let calls: usize = results.iter().map(|(calls, _)| calls).sum();
    println!("{}, {rate} calls a second offered", if database.is_some() { "PostgreSQL" } else { "SQLite" });
    at_least("Complete calls a second", calls as f64 / SECONDS as f64, "", target as f64);
    figure("Command to its answer, median", percentile(&times, 0.5), "ms");
    at_most("Command to its answer, 99th percentile", percentile(&times, 0.99), "ms", 25.0);
    at_most("Peak resident memory of serve", measure::peak_megabytes(centre.child.id()), "MB", 200.0);
}
