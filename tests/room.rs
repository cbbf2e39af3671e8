//! Desks and their centre, as real processes on loopback.

#![allow(clippy::unwrap_used, clippy::panic, reason = "this is test code")]

#[path = "support/proxy.rs"]
mod proxy;
#[path = "room/rig.rs"]
mod rig;
#[path = "room/storm.rs"]
mod storm;
mod support;

use rig::{Room, calls};
use support::centre::PASSWORD;
use support::eventually;
use support::pty::Pty;

const LOST: &str = "NO LINK TO THE CENTRE";

/// The room with one call, answered at desk 1 and typed as far as "via Gari".
fn in_mid_call(mut room: Room) -> (Room, Pty) {
    room.start_node(0, &calls(0..1));
    let mut pty = room.sit(1, "");
    pty.wait_for("press F9");
    pty.keys("<F9>Milano<Enter>via Gari");
    room.wait_for_card("street", "via Gari");
    (room, pty)
}

fn wait_for_centre(pty: &Pty) -> String {
    pty.wait_until("the centre", |screen| !screen.contains(LOST))
}

#[test]
fn an_operator_signs_in_and_hands_a_call_over() {
    let mut room = Room::on_sqlite(1);
    let mut pty = room.open_desk(0, 7, "ada");
    pty.keys("a secret");
    assert!(!pty.wait_for("********").contains("secret"));
    pty.keys("<Enter>");
    pty.wait_for("cannot be reached");
    room.start_node(0, &calls(0..1));
    pty.keys("not the password<Enter>");
    pty.wait_until("the refusal", |screen| screen.contains('✗') && !screen.contains("reached"));

    pty.keys(&format!("{PASSWORD}<Enter><F9><F11>Milano<Enter><F3>mal<Enter><F5>"));
    assert!(pty.wait_for("joins and sends").contains("Desk 07 · ada"));
    pty.keys("<F5><F12>");
    pty.wait_for("Ended");
    pty.keys("<Ctrl+Q>");
    assert_eq!(pty.wait_for_exit(), Some(0));
    assert!(pty.is_restored());
    room.wait_for_card("outcome", "invio");
    room.wait_for_card("operator", "ada");
}

#[test]
fn typing_goes_on_while_the_centre_is_killed_and_restarted() {
    let (mut room, mut pty) = in_mid_call(Room::on_sqlite(1));
    room.kill_node(0);
    pty.wait_for(LOST);
    pty.keys("baldi<F3>mal<Enter><F5>");
    assert!(pty.wait_for("by hand (118 Milano)").contains("via Garibaldi"));
    room.start_node(0, "");
    assert!(wait_for_centre(&pty).contains("via Garibaldi"));
    room.wait_for_card("street", "via Garibaldi");
    assert!(room.cards()[0]["sent"].is_null());
}

#[test]
fn a_desk_killed_while_cut_off_gives_its_journal_to_the_centre() {
    let (mut room, mut pty) = in_mid_call(Room::on_sqlite(1));
    room.kill_node(0);
    pty.wait_for(LOST);
    pty.keys("baldi");
    let journal = room.machines[1].path().join("journal/milano-desk-01.practice.jsonl");
    let is_journalled = || std::fs::read_to_string(&journal).unwrap().contains("Garibaldi");
    eventually("the journal", is_journalled);
    pty.kill();
    room.start_node(0, "");
    let pty = room.sit(1, "");
    pty.wait_for("via Garibaldi");
    room.wait_for_card("street", "via Garibaldi");
    eventually("the journal to be pruned", || !is_journalled());
}

#[test]
fn the_operator_of_a_dead_desk_picks_the_card_up_at_another() {
    let (room, mut dead) = in_mid_call(Room::on_sqlite(1));
    dead.kill();
    let mut pty = room.sit(2, "");
    pty.wait_for("via Gari");
    pty.keys("<Tab>baldi");
    room.wait_for_card("street", "via Garibaldi");
    assert_eq!(room.cards()[0]["desk"], 2);
}

#[test]
fn a_desk_opened_elsewhere_goes_back_to_sign_in() {
    let (room, first) = in_mid_call(Room::on_sqlite(1));
    let mut second = room.open_desk(2, 1, "ada");
    second.keys(&format!("{PASSWORD}<Enter><Tab>baldi"));
    first.wait_for("opened somewhere else");
    room.wait_for_card("street", "via Garibaldi");
}

#[cfg(unix)]
#[test]
fn a_frozen_centre_is_noticed_and_outlasted() {
    let (room, mut pty) = in_mid_call(Room::on_sqlite(1));
    room.signal_node(0, "STOP");
    pty.keys("baldi");
    pty.wait_for(&format!("{LOST} for 0:02"));
    room.signal_node(0, "CONT");
    assert!(wait_for_centre(&pty).contains("via Garibaldi"));
    pty.keys("<Tab>12");
    room.wait_for_card("civic", "12");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn postgres_a_desk_fails_over_with_its_card() {
    let (mut room, mut pty) = in_mid_call(Room::on_postgres(1));
    room.start_node(1, "");
    let begun = std::time::Instant::now();
    room.kill_node(0);
    pty.keys("baldi");
    room.wait_for_card("street", "via Garibaldi");
    assert!(wait_for_centre(&pty).contains("via Garibaldi"));
    println!("from the kill to typing saved by the other node: {:?}", begun.elapsed());
}

#[test]
#[ignore = "needs PostgreSQL"]
fn postgres_no_card_is_lost_in_a_storm_of_faults() {
    storm::run(Room::on_postgres(rig::OPERATORS.len()));
}

#[test]
#[ignore = "slow: tests/system/run room"]
fn sqlite_no_card_is_lost_in_a_storm_of_faults() {
    storm::run(Room::on_sqlite(rig::OPERATORS.len()));
}

#[cfg(unix)]
#[tokio::test]
async fn what_a_full_disk_would_not_take_is_written_back_at_the_next_start() {
    use support::centre::{Centre, add_user, in_milano};

    let sandbox = support::Sandbox::new();
    add_user(&sandbox, "ada", "operator", &[]);
    sandbox.write("drill.toml", calls(0..3));
    let mut limited = std::process::Command::new("sh");
    let script = r#"ulimit -f 600; exec "$0" --data-dir . serve --listen 127.0.0.1:0 --scenario drill.toml"#;
    limited.args(["-c", script, env!("CARGO_BIN_EXE_nue112")]).current_dir(sandbox.path());
    let centre = Centre::run(limited);
    let mut desk = centre.desk("ada", 1).await;
    let act = |card: &serde_json::Value| serde_json::json!({ "kind": "act", "card": card, "request": { "kind": "transfer-to-queue" }, "confirmed": true });
    for _ in 0..3 {
        assert!(desk.command(serde_json::json!({ "kind": "answer" })).await);
        for event in ["sanitario/trauma", "sanitario/malore"].repeat(4) {
            assert!(desk.edit(in_milano(event), true).await);
        }
        assert!(desk.command(act(&desk.view["case"]["id"])).await);
    }
    centre.desk("ada", 2).await.until(|event| event["board"]["health"]["is_journalled"] == true).await;
    let sent =
        || sandbox.stdout(&["cards", "export", "--practice"]).matches("\"primary\":\"118-MILANO\"").count();
    centre.signal("TERM");
    assert_eq!({ centre }.child.wait().unwrap().code(), Some(0));
    assert!(sent() < 3);

    sandbox.write("drill.toml", "");
    let _centre = Centre::start(&sandbox, &["--scenario", "drill.toml"]);
    assert_eq!(sent(), 3);
    sandbox.stdout(&["audit", "verify", "--practice"]);
}
