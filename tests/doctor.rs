//! `doctor`, `completions` and `man`, through the real binary.
#![allow(clippy::unwrap_used, reason = "this is test code")]

mod support;

use std::io::Read;
use std::net::TcpListener;

use serde_json::Value;
use support::Sandbox;
use support::centre::Centre;

/// The exit code, and each check as `check:state`.
fn doctor(sandbox: &Sandbox, more: &[&str]) -> (Option<i32>, Vec<String>) {
    let output = sandbox.run(&[&["doctor", "--json"], more].concat());
    let report: Value = serde_json::from_str(&output.stdout).unwrap();
    let checks = report["checks"].as_array().unwrap();
    assert!(checks.iter().all(|check| check["mend"].is_null() == (check["state"] == "ok")));
    let named =
        |check: &Value| format!("{}:{}", check["check"].as_str().unwrap(), check["state"].as_str().unwrap());
    (output.code, checks.iter().map(named).collect())
}

fn faults(checks: &[String]) -> Vec<&str> {
    checks.iter().filter_map(|check| check.strip_suffix(":fault")).collect()
}

#[test]
fn a_new_installation_is_sound_and_is_left_as_it_was() {
    let sandbox = Sandbox::new();
    let (code, checks) = doctor(&sandbox, &[]);
    assert_eq!((code, faults(&checks), checks[0].as_str()), (Some(0), vec![], "site:warning"));
    assert_eq!(std::fs::read_dir(sandbox.path()).unwrap().count(), 0);
    let italian = sandbox.stdout(&["doctor", "--lang", "it"]);
    assert!(italian.contains("AVVISO  Sede") && !italian.contains("doctor-"), "{italian}");
}

#[test]
fn every_broken_file_is_named_in_one_run() {
    let sandbox = Sandbox::new();
    for name in ["sites/milano.toml", "forms/mod01.toml", "live.db", "mine.toml"] {
        sandbox.write(name, "= this is not what the file should hold, and is long enough to show it");
    }
    let (code, checks) = doctor(&sandbox, &["--keymap", "mine.toml"]);
    assert_eq!((code, faults(&checks)), (Some(1), vec!["site", "keymap", "forms", "archive"]));
}

#[test]
fn a_connection_is_tried_with_nothing_sent() {
    let (sandbox, ced) = (Sandbox::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let closed = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let config = format!(
        "[ced]\nurl = 'http://{}/mlp'\n[text_gateway]\nurl = 'http://{closed}/'",
        ced.local_addr().unwrap()
    );
    sandbox.write("config.toml", config);
    let (code, checks) = doctor(&sandbox, &[]);
    assert_eq!((code, faults(&checks)), (Some(1), vec!["gateway"]));
    assert!(checks.contains(&"ced:ok".to_owned()));
    assert_eq!(ced.accept().unwrap().0.read(&mut [0; 1]).unwrap(), 0);
}

#[test]
fn a_centre_is_asked_for_its_health() {
    let sandbox = Sandbox::new();
    sandbox.write("nothing.toml", "");
    let centre = Centre::start(&sandbox, &["--scenario", "nothing.toml"]);
    let url = centre.url.clone();
    assert!(doctor(&sandbox, &["--centre", &url]).1.contains(&"centre:ok".to_owned()));
    drop(centre);
    assert_eq!(faults(&doctor(&sandbox, &["--centre", &url]).1), ["centre"]);
}

#[test]
fn a_function_key_that_does_not_arrive_is_named() {
    let sandbox = Sandbox::new();
    let bound = sandbox.stdout(&["keys"]);
    let is_bound = |key: &String| bound.split([' ', ',', '\n']).any(|word| word == key);
    let mut pty = sandbox.pty(&["doctor", "--keys"], &[], (120, 40));
    for key in (1..=12).map(|number| format!("F{number}")).filter(is_bound) {
        pty.wait_for(&format!("Press {key}."));
        pty.keys(&if key == "F11" { " ".to_owned() } else { format!("<{key}>") });
    }
    pty.wait_for("these do not arrive: F11");
    assert_eq!(pty.wait_for_exit(), Some(0));
}

#[test]
fn completions_and_manual_pages_know_the_commands() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(sandbox.stdout(&["completions", shell]).contains("supervise"), "{shell}");
    }
    assert!(sandbox.stdout(&["man"]).contains("Check configuration, data, terminal"));
    sandbox.stdout(&["man", "--lang", "it", "-o", "pages"]);
    let page = std::fs::read_to_string(sandbox.path().join("pages/nue112-doctor.1")).unwrap();
    assert!(page.contains("Scrive JSON"), "{page}");
}
