//! The practice desk, as the real binary in a pseudo-terminal.

#![allow(clippy::unwrap_used, reason = "this is test code")]

mod support;

use serde_json::Value;
use support::Sandbox;
use support::pty::Pty;

const CALL: &str = "[[call]]\nfrom = '3330000001'\nfix = { lat = 45.479, lon = 9.2105, radius_m = 450 }\n";

fn desk(sandbox: &Sandbox, scenario: &str) -> Pty {
    let file = sandbox.write("scenario.toml", scenario);
    sandbox.pty(&["sim", "--scenario", file.to_str().unwrap()], &[], (80, 24))
}

fn cards(sandbox: &Sandbox) -> Vec<Value> {
    let lines = sandbox.stdout(&["cards", "export", "--practice"]);
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn hand_over(pty: &mut Pty) {
    pty.keys("<F5>");
    pty.wait_for("joins and sends");
    pty.keys("<F5><F12>");
    pty.wait_for("Ended");
}

fn quit(mut pty: Pty) {
    pty.keys("<Ctrl+Q>");
    assert_eq!(pty.wait_for_exit(), Some(0));
    assert!(pty.is_restored());
}

#[test]
fn with_no_set_up_a_call_rings_and_reaches_the_archive_but_not_the_log() {
    let sandbox = Sandbox::new();
    let mut pty = sandbox.pty(&[], &[], (80, 24));
    pty.wait_for("press F9");
    pty.keys("<F9><F10><F11><F2><Tab><Tab><Tab><Tab><Tab>=Esposito<F3>mal<Enter>");
    hand_over(&mut pty);
    quit(pty);
    let card = &cards(&sandbox)[0];
    assert_eq!(
        [&card["outcome"], &card["primary"], &card["istat"], &card["dialled"]],
        ["invio", "118-MILANO", "015146", "118"]
    );
    assert!(sandbox.stdout(&["cards", "export", "--practice", "--format", "csv"]).contains(";'=Esposito;"));
    assert!(
        sandbox
            .stdout(&["cards", "search", "esposito", "--event", "sanitario", "--practice"])
            .contains("118 Milano")
    );
    assert!(
        sandbox
            .stdout(&["cards", "show", &card["id"].to_string(), "--practice"])
            .contains("Caller and PSAP2 in contact")
    );
    assert_eq!(sandbox.stdout(&["cards", "export"]), "");
    let logs = std::fs::read_dir(sandbox.path().join("logs")).unwrap();
    let log: String = logs.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    assert!(!log.is_empty() && !log.contains("3330000001") && !log.contains("Esposito"), "{log}");
}

#[test]
fn the_open_card_survives_kill_9_and_a_closed_terminal() {
    let sandbox = Sandbox::new();
    let mut pty = desk(&sandbox, CALL);
    pty.wait_for("press F9");
    pty.keys("<F9><F2><Tab>via Garib");
    pty.wait_until("the typing in the archive", |_| {
        cards(&sandbox).first().is_some_and(|c| c["street"] == "via Garib")
    });
    pty.kill();

    let mut pty = desk(&sandbox, "");
    pty.wait_for("via Garib");
    pty.keys("<Tab>aldi");
    pty.wait_for("via Garibaldi");
    pty.signal("HUP");
    pty.wait_for_exit();
    assert_eq!(cards(&sandbox)[0]["street"], "via Garibaldi");
}

#[test]
fn a_second_desk_on_the_same_archive_is_refused() {
    let sandbox = Sandbox::new();
    let first = desk(&sandbox, CALL);
    first.wait_for("press F9");
    let second = sandbox.run(&["sim"]);
    assert!(second.stderr.contains("another nue112 is using it"), "{}", second.stderr);
}

#[cfg(unix)]
#[test]
fn calls_go_on_when_the_disk_is_full_and_no_card_is_lost_at_exit() {
    let sandbox = Sandbox::new();
    let mut shell = portable_pty::CommandBuilder::new("sh");
    let script = r#"ulimit -f 1; exec "$0" --lang en --data-dir "$1""#;
    shell.args(["-c", script, env!("CARGO_BIN_EXE_nue112"), sandbox.path().to_str().unwrap()]);
    let mut pty = Pty::spawn(shell, (200, 50));
    pty.wait_for("CARDS NOT SAVED");
    pty.keys("<F9><F2><F3>mal<Enter>");
    hand_over(&mut pty);
    pty.wait_for("CARDS NOT SAVED");
    pty.keys("<Ctrl+Q><Ctrl+Q>");
    assert_eq!(pty.wait_for_exit(), Some(1));
    pty.wait_for("\"caller_number\":\"3330000001\"");
}

#[test]
#[ignore = "needs ../shared/samples and xmllint"]
fn samples_a_real_ced_answer_becomes_a_valid_card() {
    let samples = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/samples/card");
    let test_card = std::fs::read_to_string(samples.join("test-card.xml")).unwrap();
    let answer = test_card.split_once("<Value><![CDATA[").unwrap().1.split_once("]]>").unwrap().0;
    let sandbox = Sandbox::new();
    let mut pty = desk(&sandbox, &format!("[[call]]\nfrom = '3330000001'\nced = '''{answer}'''"));
    pty.wait_for("press F9");
    pty.keys("<F9><F10><F11>");
    pty.wait_until("both comuni", |screen| screen.contains("Palmanova") && screen.contains("Visco"));
    // Palmanova is in another region, so the voice goes to its centre and the card is archived (R10).
    pty.keys("<F2><Enter><F3>mal<Enter><F5>");
    assert!(pty.wait_for("then F5 puts the caller").contains("112 Friuli-Venezia Giulia"));
    pty.keys("<F5><F12>");
    pty.wait_for("Ended");
    quit(pty);
    let id = cards(&sandbox)[0]["id"].to_string();
    for revision in ["3", "5"] {
        let xml =
            sandbox.stdout(&["cards", "show", &id, "--practice", "--format", "xml", "--revision", revision]);
        assert!(xml.contains("45 54 20N") && xml.contains("Palmanova"), "{xml}");
        let schema = samples.join(format!("EMMA_SF_NUE112_SchedaContatto-Rev{revision}.xsd"));
        let mut lint = std::process::Command::new("xmllint");
        lint.args(["--noout", "--schema"]).arg(schema).arg(sandbox.write("card.xml", xml));
        assert!(lint.status().unwrap().success());
    }
}

#[test]
fn l9_imported_streets_check_the_address_and_give_its_point() {
    let sandbox = Sandbox::new();
    let register = "CODICE_ISTAT;ODONIMO;CIVICO;ESPONENTE;COORD_X_COMUNE;COORD_Y_COMUNE\n015146;VIA ALESSANDRO TADINO;7;;9,2071;45,4771\n";
    sandbox.stdout(&["import", "streets", sandbox.write("streets.csv", register).to_str().unwrap()]);
    let mut pty = desk(&sandbox, CALL);
    pty.wait_for("press F9");
    pty.keys("<F9><F2><Tab>tadino");
    pty.wait_for("VIA ALESSANDRO TADINO");
    pty.keys("<Enter>7");
    pty.wait_for("45.47710, 9.20710");
    pty.keys("0<Tab>via Inventata<Tab>");
    pty.wait_for("say it by voice. 70, via Inventata");
    hand_over(&mut pty);
    quit(pty);
    let xml = sandbox.stdout(&[
        "cards",
        "show",
        &cards(&sandbox)[0]["id"].to_string(),
        "--practice",
        "--format",
        "xml",
    ]);
    let (address, notes) = xml.split_once("<Notes>").unwrap();
    assert!(
        address.contains("TADINO") && !address.contains("Inventata") && !address.contains(">70<"),
        "{xml}"
    );
    assert!(notes.contains("N° «70»; Incrocio «via Inventata»"), "{xml}");
}
