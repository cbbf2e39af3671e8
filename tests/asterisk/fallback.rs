//! What the PBX does alone: its guard, its log, and giving callers back.

use serde_json::Value;

use crate::rig::{PSAP, ROUTING, Rig, answer, until_board, until_listed};
use crate::sip::{Party, Reply, eventually};
use crate::{ANNA, BRUNO, CARLA};

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_a_centre_that_returns_counts_the_calls_owes_the_callbacks_and_takes_back_who_waits() {
    let mut rig = Rig::start(1);
    rig.kill_centre();
    let answered = rig.phones.call(ANNA, ROUTING);
    let phone = rig.phones.called("desk1");
    Party::talk(&[&answered, &phone]);
    assert_eq!(phone.shows(), ANNA);
    phone.transfer(PSAP);
    Party::talk(&[&answered, &rig.phones.called(PSAP)]);
    ["desk1", "backup1", "8118"].into_iter().for_each(|phone| rig.phones.set(phone, Reply::Ring));
    let gone = rig.phones.call(BRUNO, ROUTING);
    gone.hears_the_message();
    gone.hang_up();
    let waiting = rig.phones.call(CARLA, "C97021159244");
    waiting.hears_the_message();

    rig.restart_centre();
    let mut desk = rig.desk(1).await;
    let has_both =
        |board: &Value| board["queue"][0]["from"] == CARLA && board["callbacks"][0]["from"] == BRUNO;
    let board = until_board(&mut desk, has_both).await;
    assert_eq!((&board["queue"][0]["dialled"], &board["callbacks"][1]), (&"115".into(), &Value::Null));
    eventually("the log to be struck off", || {
        rig.phones.console("database show nue112").contains("0 results").then_some(())
    });
    let report: Value = serde_json::from_str(&rig.sandbox.stdout(&["report", "--format", "json"])).unwrap();
    let counts = ["offered", "diverted", "abandoned"].map(|name| report[name].as_u64());
    assert_eq!(counts, [3, 1, 1].map(Some), "{report}");
    rig.phones.other_calls().iter().for_each(|phone| {
        if !phone.was_answered() {
            phone.wait_until_ended()
        }
    });
    rig.phones.set("desk1", Reply::Answer);
    answer(&mut desk).await;
    Party::talk(&[&waiting, &rig.phones.called("desk1")]);
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_the_pbx_takes_a_caller_from_a_centre_that_beats_and_rings_nobody() {
    let rig = Rig::start(1);
    rig.phones.console("dialplan set global QUIET_WAIT 3");
    let mut desk = rig.desk(1).await;
    rig.phones.set("desk1", Reply::Ring);
    let caller = rig.phones.call(ANNA, ROUTING);
    until_listed(&mut desk, "queue", ANNA).await;
    let phone = rig.phones.called("desk1");
    until_listed(&mut desk, "callbacks", ANNA).await;
    phone.reply(Reply::Answer);
    Party::talk(&[&caller, &phone]);
    until_board(&mut desk, |board| board["callbacks"][0].is_null()).await;
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_a_restart_of_the_pbx_loses_no_caller_from_the_lists_not_even_one_with_no_sim() {
    const NO_SIM: &str = "01602441234567";
    let mut rig = Rig::start(1);
    let mut desk = rig.desk(1).await;
    rig.phones.call(NO_SIM, ROUTING);
    until_listed(&mut desk, "queue", NO_SIM).await;
    rig.phones.kill_asterisk();
    until_board(&mut desk, |board| board["health"]["pbx_down"] == true).await;
    rig.phones.start_asterisk();
    until_board(&mut desk, |board| {
        board["callbacks"][0]["from"] == NO_SIM && board["status"]["mode"] == "normal"
    })
    .await;
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_with_the_centre_dead_the_handset_still_transfers_the_call_in_hand() {
    let mut rig = Rig::start(1);
    let (caller, phone) = rig.in_call(&mut rig.desk(1).await, 1, ANNA).await;
    rig.kill_centre();
    Party::talk(&[&caller, &phone]);
    phone.transfer(PSAP);
    phone.wait_until_ended();
    rig.phones.other_calls();
    Party::talk(&[&caller, &rig.phones.called(PSAP)]);
}

#[test]
#[ignore = "needs Asterisk"]
fn asterisk_doctor_checks_modules_and_dialplan_and_rings_a_desk_only_on_request() {
    let rig = Rig::start(2);
    let state = |args: &[&str], check: &str| {
        let report: Value =
            serde_json::from_str(&rig.sandbox.run(&[&["doctor", "--json"], args].concat()).stdout).unwrap();
        let found =
            report["checks"].as_array().unwrap().iter().find(|found| found["check"] == check).unwrap();
        format!("{} {}", found["state"].as_str().unwrap(), found["found"].as_str().unwrap())
    };
    for check in ["modules", "dialplan"] {
        assert!(state(&[], check).starts_with("ok"), "{}", state(&[], check));
    }
    assert!(rig.phones.other_calls().is_empty());
    assert!(state(&["--test-call", "1"], "call").starts_with("ok"));
    rig.phones.called("desk1").hears_the_message();
    rig.phones.unregister("desk2");
    assert!(state(&["--test-call", "2"], "call").contains("not registered"));
    rig.phones.set("desk1", Reply::Busy);
    assert!(state(&["--test-call", "1"], "call").contains("did not answer"));

    rig.phones.console("module unload app_stasis.so");
    rig.phones.console("dialplan set global APP other");
    assert_eq!(state(&[], "modules"), "fault Asterisk has not loaded: app_stasis.so");
    assert!(state(&[], "dialplan").starts_with("fault its variable APP"));
}
