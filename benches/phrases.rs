//! The reader of phrases, through `nue112 find event`, on model-written and model-labelled phrases that it
//! was never trained or tuned on. Give a file of the same form to measure a centre's own.
#![allow(clippy::unwrap_used, reason = "this is test code")]

mod measure;
#[path = "../tests/support/mod.rs"]
mod support;

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::time::Instant;

use measure::{at_least, at_most, figure, millis, percentile};
use serde_json::Value;
use support::Sandbox;

fn main() {
    let own = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let table = own
        .map_or(include_str!("data/phrases.tsv").to_owned(), |path| std::fs::read_to_string(path).unwrap());
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&["find", "event", "--json", "--limit", "3"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let mut ask = |typed: &str| {
        let (started, mut line) = (Instant::now(), String::new());
        input.write_all(format!("{typed}\n").as_bytes()).unwrap();
        output.read_line(&mut line).unwrap();
        let elapsed = millis(started.elapsed());
        (serde_json::from_str::<Vec<Value>>(&line).unwrap(), elapsed)
    };
    let (mut total, mut right, mut offered, mut sure, mut sure_and_wrong, mut at_risk) = (0, 0, 0, 0, 0, 0);
    let mut keys = Vec::new();
    for line in table.lines() {
        let [services, life, phrase] = line.splitn(3, '\t').collect::<Vec<_>>().try_into().unwrap();
        keys.extend(phrase.char_indices().skip(1).map(|(end, _)| ask(&phrase[..end]).1));
        let readings = ask(phrase).0;
        let is_right = |reading: &Value| services.split(',').any(|service| reading["service"] == service);
        let (is_first, is_sure) =
            readings.first().map_or((false, false), |first| (is_right(first), first["sure"] == true));
        total += 1;
        right += u32::from(is_first);
        offered += u32::from(readings.iter().any(is_right));
        sure += u32::from(is_sure);
        sure_and_wrong += u32::from(is_sure && !is_first);
        at_risk += u32::from(is_sure && !is_first && life == "!");
    }
    let share = |count: u32| f64::from(count) * 100.0 / f64::from(total);
    figure("Phrases", total.into(), "");
    at_least("Right service first", share(right), "%", 92.0);
    figure("Right service among the first three", share(offered), "%");
    at_least("Sure", share(sure), "%", 75.0);
    at_most("Sure and wrong", share(sure_and_wrong), "%", 1.0);
    at_most("Sure and wrong with a life at risk", at_risk.into(), "", 0.0);
    figure("A key, with the pipe, median", percentile(&keys, 0.5), "ms");
    at_most("A key, with the pipe, p99", percentile(&keys, 0.99), "ms", 1.0);
    drop(input);
    child.wait().unwrap();
}
