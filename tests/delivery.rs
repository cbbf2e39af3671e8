//! Cards on their way to a receiver: the real binary, with `sim --deliver-to`.

#![allow(clippy::unwrap_used, reason = "this is test code")]

mod support;

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::Value;
use support::Sandbox;
use support::pty::Pty;
use support::receiver::{Answer, Receiver};

const CALL: &str = "[[call]]\nfrom = '3330000001'\nfix = { lat = 45.479, lon = 9.2105, radius_m = 450 }\n";
const ACCEPTED: &str = "accepted ✓";
const READ_ALOUD: &str = "read it out by voice";

/// Takes a medical call, which has one recipient, as far as sending its card.
fn send_card(sandbox: &Sandbox, url: &str, env: &[(&str, &str)]) -> Pty {
    sandbox.write("scenario.toml", CALL);
    let mut pty = sandbox.pty(&["sim", "--scenario", "scenario.toml", "--deliver-to", url], env, (120, 36));
    pty.wait_for("press F9");
    pty.keys("<F9><F10><F11><F2><Tab><Tab><Tab><Tab><Tab>Donà & <Lt>Figli<F3>mal<Enter><F5>");
    pty.wait_for("joins and sends");
    pty.keys("<F5>");
    pty
}

/// Waits until the archived card's sheet holds `text`.
fn wait_in_archive(sandbox: &Sandbox, id: u32, text: &str) {
    let start = std::time::Instant::now();
    loop {
        let sheet = sandbox.run(&["cards", "show", &id.to_string(), "--practice"]).stdout;
        if sheet.contains(text) {
            return;
        }
        assert!(start.elapsed() < support::pty::PATIENCE, "no {text:?} in:\n{sheet}");
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
}

#[test]
fn a_card_goes_to_that_receiver_alone_and_is_accepted() {
    let sandbox = Sandbox::new();
    let [receiver, listed, proxy] = [(); 3].map(|()| Receiver::start([Answer::accepted()]));
    sandbox.write("sites/milano.toml", format!("centres.118-MILANO.endpoint = '{}'", listed.url()));
    let env = [("http_proxy", &*proxy.url()), ("no_proxy", ""), ("NO_PROXY", "")];
    send_card(&sandbox, &receiver.url(), &env).wait_for(ACCEPTED);
    let requests = receiver.requests();
    assert_eq!([requests.len(), listed.requests().len(), proxy.requests().len()], [1, 0, 0]);
    assert!(requests[0].header("SOAPAction").unwrap().ends_with("/IEntiService/GestContatto\""));
    assert!(requests[0].body.contains("<SedeDestinataria>118-MILANO<"), "{}", requests[0].body);
}

#[test]
fn a_machine_with_no_root_certificates_still_delivers() {
    let (sandbox, receiver) = (Sandbox::new(), Receiver::start([Answer::accepted()]));
    let nothing = sandbox.write("roots/none.pem", "");
    let folder = nothing.parent().unwrap().to_str().unwrap();
    let env = [("SSL_CERT_FILE", nothing.to_str().unwrap()), ("SSL_CERT_DIR", folder)];
    send_card(&sandbox, &receiver.url(), &env).wait_for(ACCEPTED);
}

#[test]
fn a_refused_card_is_sent_again_unchanged_and_the_log_quotes_no_caller() {
    let receiver = Receiver::start([Answer::result("Error: 3330000001"), Answer::result("true")]);
    let sandbox = Sandbox::new();
    let mut pty = send_card(&sandbox, &receiver.url(), &[]);
    assert!(!pty.wait_for(ACCEPTED).contains(READ_ALOUD));
    let requests = receiver.requests();
    assert_eq!((requests.len(), &requests[0].body), (2, &requests[1].body));
    pty.keys("<F12>");
    pty.wait_for("Ended");
    pty.keys("<Ctrl+Q>");
    assert_eq!(pty.wait_for_exit(), Some(0));
    let logs = std::fs::read_dir(sandbox.path().join("logs")).unwrap();
    let log: String = logs.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    assert!(log.contains("did not accept") && !log.contains("3330000001"), "{log}");
}

#[test]
fn a_duplicate_on_the_first_attempt_is_a_failure() {
    let (sandbox, receiver) = (Sandbox::new(), Receiver::start([Answer::duplicate()]));
    let pty = send_card(&sandbox, &receiver.url(), &[]);
    pty.wait_for(READ_ALOUD);
    wait_in_archive(&sandbox, receiver.wait_for(1)[0].card_id().unwrap(), "NOT DELIVERED");
    assert_eq!(receiver.requests().len(), 1);
}

#[test]
fn a_duplicate_after_a_lost_answer_is_acceptance() {
    let (sandbox, receiver) = (Sandbox::new(), Receiver::start([Answer::HangUp, Answer::duplicate()]));
    send_card(&sandbox, &receiver.url(), &[]).wait_for(ACCEPTED);
    assert_eq!(receiver.requests().len(), 2);
}

#[test]
fn a_silent_receiver_has_the_card_read_out_and_is_tried_again() {
    let (sandbox, receiver) = (Sandbox::new(), Receiver::start([Answer::Silence, Answer::accepted()]));
    let pty = send_card(&sandbox, &receiver.url(), &[]);
    pty.wait_for(READ_ALOUD);
    pty.wait_for(ACCEPTED);
    wait_in_archive(&sandbox, receiver.wait_for(2)[0].card_id().unwrap(), "time-out");
}

#[test]
fn practice_refuses_an_address_of_the_directory() {
    let (sandbox, listed) = (Sandbox::new(), Receiver::start([Answer::accepted()]));
    sandbox.write("sites/milano.toml", format!("centres.CC-RHO.endpoint = '{}'", listed.url()));
    for url in [listed.url(), format!("HTTP://LocalHost:{}/%43ard/?test=1", listed.port())] {
        let output = sandbox.run(&["sim", "--deliver-to", &url]);
        assert_eq!(output.code, Some(1));
        assert!(output.stderr.contains("the directory's address for CC Rho"), "{}", output.stderr);
    }
    assert!(listed.requests().is_empty());
}

#[test]
#[ignore = "needs ../shared/samples, xmllint and npm's soap: tests/system/run soap"]
fn soap_a_stock_server_gets_a_valid_card() {
    // It ends when its standard input closes, so also when this test fails.
    let mut server = Command::new("node")
        .args(["tests/system/soap/server.js", "../shared/samples/card/psap2.wsdl"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(server.stdout.take().unwrap()).lines().map(Result::unwrap);
    let sandbox = Sandbox::new();
    send_card(&sandbox, &lines.next().unwrap(), &[]).wait_for(ACCEPTED);
    server.wait().unwrap();

    let calls: Vec<Value> = lines.map(|line| serde_json::from_str(&line).unwrap()).collect();
    assert_eq!(calls.len(), 3, "a fault, a refusal, then acceptance");
    let call = &calls[2];
    let fields = ["EnteMittente", "ProvinciaMittente", "EnteDestinatario", "SedeDestinataria"];
    assert_eq!(fields.map(|name| &call[name]), ["NUE112", "MI", "118", "118-MILANO"]);
    assert_eq!(call.as_object().unwrap().len(), 7, "{call}");
    let card = call["SchedaContatto"].as_str().unwrap();
    assert!(card.contains("Donà &amp; &lt;Figli"), "{card}");
    let schema = "../shared/samples/card/EMMA_SF_NUE112_SchedaContatto-Rev5.xsd";
    let mut xmllint = Command::new("xmllint");
    xmllint.args(["--noout", "--nonet", "--schema", schema]).arg(sandbox.write("card.xml", card));
    assert!(xmllint.status().unwrap().success());
}
