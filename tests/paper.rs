//! The worst day, with real processes: calls go on on paper, and come back to the archive.

#![allow(clippy::unwrap_used, clippy::panic, reason = "this is test code")]

#[path = "support/proxy.rs"]
mod proxy;
#[expect(dead_code, reason = "this test uses its own part of it")]
#[path = "room/rig.rs"]
mod rig;
mod support;

use std::collections::BTreeSet;

use rig::{OPERATORS, Room, calls};
use serde_json::{Value, json};
use support::Sandbox;
use support::centre::{PASSWORD, add_user};
use support::eventually;
use support::pty::Pty;
use support::receiver::{Answer, Receiver};

/// The text of the desk's files that end so.
fn kept(machine: &Sandbox, folder: &str, end: &str) -> Vec<String> {
    let files = std::fs::read_dir(machine.path().join("paper").join(folder)).into_iter().flatten().flatten();
    let paths = files.map(|file| file.path()).filter(|path| path.extension().is_some_and(|e| e == end));
    paths
        .filter_map(|path| std::fs::read(path).ok())
        .map(|bytes| String::from_utf8_lossy(&bytes).into())
        .collect()
}

/// Classifies the form on the screen, reads it out and signs it.
fn finish(pty: &mut Pty, waiting: usize) {
    pty.keys("<F3>malore<Enter><F5><Enter><Alt+K><F12>");
    pty.wait_for(&format!("Forms waiting {waiting}"));
}

fn on_paper(room: &Room) -> Vec<Value> {
    room.cards().into_iter().filter(|card| card["paper"].is_string()).collect()
}

#[test]
fn m6_ten_calls_on_paper_reach_the_archive_once_and_go_only_when_the_lead_says() {
    let receiver = Receiver::start([Answer::accepted()]);
    let mut room = Room::on_sqlite(3);
    add_user(&room.sandbox, "lia", "lead", &[]);
    room.deliver_to = Some(receiver.url());
    room.start_node(0, &calls(0..3));
    let mut desks: Vec<Pty> = (0..3).map(|n| room.open_desk(n, n + 1, OPERATORS[n])).collect();
    for (n, pty) in desks.iter_mut().enumerate() {
        pty.keys(&format!("{PASSWORD}<Enter>"));
        pty.wait_for("press F9");
        let street = ["via Aperta", "via Chiusa", "via Lunga"][n];
        pty.keys(&format!("<F9>Milano<Enter>{street}"));
        eventually("the card", || room.cards().iter().any(|card| card["street"] == street));
    }

    room.kill_node(0);
    for (n, pty) in desks.iter_mut().enumerate() {
        pty.wait_for("Alt+Q goes on with the paper form");
        pty.keys("<Alt+Q>");
        finish(pty, 1);
        for call in 2..=3 {
            let colour = [["Bianca", "Rossa"], ["Verde", "Gialla"], ["Viola", "Nera"]][n][call - 2];
            pty.keys(&format!("Milano<Enter>via Carta {colour}"));
            finish(pty, call);
        }
    }
    desks[0].keys("Milano<Enter>via Interrotta");
    let drawer = |n: usize| kept(&room.machines[n], &format!("desk-0{}.practice", n + 1), "json");
    eventually("the last key to be saved", || drawer(0).concat().contains("via Interrotta"));
    desks[0].kill();
    let args = ["desk", "--desk", "1", "--user", "ada", "--practice", "--centre", &room.proxies[0].url];
    desks[0] = room.machines[0].pty(&args, &[], (80, 24));
    desks[0].wait_for("Alt+Q opens the paper form");
    desks[0].keys("<Alt+Q>");
    assert!(!desks[0].wait_for("via Interrotta").contains("via Carta"));
    finish(&mut desks[0], 4);

    room.start_node(0, "");
    desks[0].keys(&format!("<Alt+Q>{PASSWORD}<Enter>"));
    for n in 0..3 {
        let folder = format!("desk-0{}.practice", n + 1);
        eventually("the forms to sync", || kept(&room.machines[n], &folder, "json").is_empty());
    }
    let forms = on_paper(&room);
    let distinct =
        |field: &str| forms.iter().map(|card| card[field].to_string()).collect::<BTreeSet<_>>().len();
    assert_eq!((forms.len(), distinct("paper"), distinct("street")), (10, 10, 10), "{forms:#?}");
    eventually("the open cards to close", || {
        room.cards().iter().filter(|card| card["reason"] == "on-paper").count() == 3
    });

    // The lead sends four. Had any other been on its way, it would have come before them.
    assert_eq!(receiver.requests().len(), 0);
    let chosen: BTreeSet<u64> = forms.iter().take(4).map(|card| card["id"].as_u64().unwrap()).collect();
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
        let centre = room.nodes[0].as_ref().unwrap();
        let mut lead = centre.resume(centre.token("lia", None).await, "").await;
        let decision = json!({ "what": "late", "to": "118-MILANO", "cards": chosen, "send": true });
        assert!(lead.command(json!({ "kind": "decide", "decision": decision })).await);
    });
    let sent: BTreeSet<u64> =
        receiver.wait_for(4).iter().map(|card| card.card_id().unwrap().into()).collect();
    assert_eq!((sent, on_paper(&room).len(), receiver.requests().len()), (chosen, 10, 4));
}

#[test]
fn m4_a_cold_form_is_printed_and_a_live_one_stays_out_of_a_drill() {
    let mut room = Room::on_sqlite(1);
    for (more, street) in [(None, "via Vera"), (Some("--practice"), "via Finta")] {
        let args: Vec<&str> = ["paper", "--desk", "1"].into_iter().chain(more).collect();
        let mut pty = room.machines[1].pty(&args, &[], (80, 24));
        pty.wait_for("Until the event is known");
        pty.keys(&format!("Cantu<Enter>{street}<Alt+K>Ada<F12><Alt+W>"));
        pty.wait_for("To print");
        pty.keys("<Ctrl+Q>");
        assert_eq!((pty.wait_for_exit(), pty.is_restored()), (Some(0), true));
    }
    assert!(kept(&room.machines[1], "desk-01", "pdf")[0].starts_with("%PDF"));
    room.start_node(0, "");
    let _desk = room.sit(1, "");
    room.wait_for_card("street", "via Finta");
    assert!(kept(&room.machines[1], "desk-01", "json")[0].contains("via Vera"));
}

#[test]
fn a_drill_desk_that_restarts_with_no_centre_still_writes_practice_forms() {
    let mut room = Room::on_sqlite(1);
    room.start_node(0, "");
    let mut pty = room.sit(1, "");
    pty.wait_for("Waiting for calls");
    eventually("the sign-in to be remembered", || {
        room.machines[1].path().join("imported/seats.json").exists()
    });
    room.kill_node(0);
    pty.kill();
    let mut pty = room.open_desk(1, 1, "ada");
    pty.keys("<Alt+Q>Cantu<Enter>via Finta");
    let machine = &room.machines[1];
    eventually("the form", || kept(machine, "desk-01.practice", "json").concat().contains("via Finta"));
    assert!(kept(machine, "desk-01", "json").is_empty());
}

#[test]
fn m9_a_remote_operator_is_shown_as_such() {
    let mut room = Room::on_sqlite(1);
    room.start_node(0, "");
    let args =
        ["desk", "--desk", "9", "--user", "ada", "--remote-from", "Varese", "--centre", &room.proxies[0].url];
    let mut pty = room.machines[0].pty(&args, &[], rig::SIZE);
    pty.wait_for("Password");
    pty.keys(&format!("{PASSWORD}<Enter>"));
    pty.wait_for("ada@varese  REMOTE");
}
