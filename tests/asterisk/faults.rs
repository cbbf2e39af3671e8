//! No caller is stranded, whatever fails: a phone, the centre or the PBX.

use crate::rig::{PSAP, ROUTING, Rig, answer, until_board, until_listed};
use crate::sip::{Party, Reply, eventually};
use crate::support::Sandbox;
use crate::support::centre::{Centre, add_user};
use crate::{ANNA, BRUNO, CARLA};

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_a_desk_phone_that_drops_or_does_not_answer_puts_the_caller_first_in_the_queue() {
    let rig = Rig::start(2);
    let mut desk = rig.desk(1).await;
    let (caller, phone) = rig.in_call(&mut desk, 1, ANNA).await;
    // Another desk is ready, so that no other phones ring.
    let _other = rig.desk(2).await;
    rig.phones.call(BRUNO, ROUTING);
    until_listed(&mut desk, "queue", BRUNO).await;
    phone.hang_up();
    assert_eq!(until_listed(&mut desk, "queue", ANNA).await, [ANNA, BRUNO]);
    rig.phones.set("desk1", Reply::Ring);
    answer(&mut desk).await;
    caller.hears_the_message();
    assert_eq!(until_listed(&mut desk, "queue", ANNA).await, [ANNA, BRUNO]);
    rig.phones.called("desk1").wait_until_ended();
    rig.phones.set("desk1", Reply::Answer);
    answer(&mut desk).await;
    let phone = rig.phones.called("desk1");
    Party::talk(&[&caller, &phone]);
    phone.unplug();
    assert_eq!(until_listed(&mut desk, "queue", ANNA).await, [ANNA, BRUNO]);
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_a_centre_killed_in_mid_call_takes_its_calls_up_again_and_dials_nobody_twice() {
    let mut rig = Rig::start(1);
    // The grace is not what is tested here, and a slow machine must not outlast it.
    rig.phones.console("dialplan set global GRACE 300");
    let mut desk = rig.desk(1).await;
    let (earlier, phone) = rig.in_call(&mut desk, 1, "3330000009").await;
    let earlier_psap = rig.consult(&mut desk).await;
    assert!(desk.act("transfer").await && desk.act("release").await);
    phone.wait_until_ended();
    let (caller, phone) = rig.in_call(&mut desk, 1, ANNA).await;
    let (waiting, leaving) = (rig.phones.call(BRUNO, ROUTING), rig.phones.call(CARLA, ROUTING));
    until_listed(&mut desk, "queue", CARLA).await;
    rig.phones.set(PSAP, Reply::Ring);
    assert!(desk.act("transfer").await);
    let psap = rig.phones.called(PSAP);
    eventually("the archive", || {
        let card = desk.view["case"]["id"].to_string();
        rig.sandbox.stdout(&["cards", "show", &card]).contains("118 Milano").then_some(())
    });

    rig.kill_centre();
    leaving.hang_up();
    psap.reply(Reply::Answer);
    psap.wait_until_up();
    rig.restart_centre();
    Party::talk(&[&phone, &psap]);
    let mut desk = rig.desk(1).await;
    let board = until_board(&mut desk, |board| board["callbacks"][0]["from"] == CARLA).await;
    assert_eq!(
        (board["queue"].as_array().unwrap().len(), board["queue"][0]["from"].as_str()),
        (1, Some(BRUNO))
    );
    desk.until_view(|view| view["case"]["phone"]["psap"]["progress"] == "answered").await;
    caller.hears_the_message();
    assert!(desk.act("transfer").await && desk.act("release").await);
    Party::talk(&[&caller, &psap]);
    Party::talk(&[&earlier, &earlier_psap]);
    assert!(rig.phones.other_calls().is_empty());
    let mut desk = rig.desk(1).await;
    answer(&mut desk).await;
    Party::talk(&[&waiting, &rig.phones.called("desk1")]);
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_when_the_centre_dies_all_who_wait_reach_the_fallback_and_no_conversation_is_cut() {
    let mut rig = Rig::start(3);
    let mut desk = rig.desk(1).await;
    let (talking, phone) = rig.in_call(&mut desk, 1, ANNA).await;
    let mut desk = rig.desk(2).await;
    let (held, _) = rig.in_call(&mut desk, 2, BRUNO).await;
    assert!(desk.act("hold").await);
    let mut desk = rig.desk(3).await;
    let (parked, _) = rig.in_call(&mut desk, 3, CARLA).await;
    assert!(desk.act("park").await);
    let waiting = rig.phones.call("3330000004", "C9902115");
    [&held, &parked, &waiting].into_iter().for_each(Party::hears_the_message);
    rig.phones.set("backup1", Reply::Busy);
    rig.kill_centre();

    ["desk1", "desk2", "desk3"].into_iter().for_each(|desk| rig.phones.set(desk, Reply::Busy));
    let late = rig.phones.call("3330000005", "113");
    Party::talk(&[&late, &rig.phones.called("8113")]);
    Party::talk(&[&waiting, &rig.phones.called("8115")]);
    let ambulance = [rig.phones.called("8118"), rig.phones.called("8118")];
    for caller in [&held, &parked] {
        eventually("the PSAP2 of 118", || ambulance.iter().find(|psap| psap.has_overheard(caller)));
    }
    Party::talk(&[&talking, &phone]);

    rig.phones.other_calls();
    rig.phones.set("backup1", Reply::Answer);
    phone.hang_up();
    let backup = rig.phones.called("backup1");
    Party::talk(&[&talking, &backup]);
    rig.restart_centre();
    rig.phones.wait_for_beat();
    Party::talk(&[&talking, &backup]);
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_a_frozen_centre_strands_nobody_and_works_again_when_it_wakes() {
    let rig = Rig::start(1);
    rig.centre.signal("STOP");
    let caller = rig.phones.call(ANNA, ROUTING);
    Party::talk(&[&caller, &rig.phones.called("desk1")]);
    caller.hang_up();
    rig.centre.signal("CONT");
    rig.phones.wait_for_beat();
    rig.in_call(&mut rig.desk(1).await, 1, BRUNO).await;
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_a_centre_that_loses_the_app_or_the_pbx_says_so_and_comes_back() {
    let mut rig = Rig::start(1);
    let mut desk = rig.desk(1).await;
    let other = Sandbox::new();
    other.write("config.toml", format!("[pbx]\n{}", rig.phones.settings()));
    add_user(&other, "ada", "operator", &[]);
    let rival = Centre::start(&other, &[]);
    until_board(&mut desk, |board| board["health"]["pbx_down"] == true).await;
    rig.phones.wait_for_beat();
    let caller = rig.phones.call(ANNA, ROUTING);
    until_listed(&mut rival.desk("ada", 1).await, "queue", ANNA).await;
    drop(rival);
    let mut desk = rig.desk(1).await;
    until_listed(&mut desk, "queue", ANNA).await;
    answer(&mut desk).await;
    Party::talk(&[&caller, &rig.phones.called("desk1")]);

    rig.phones.kill_asterisk();
    until_board(&mut desk, |board| board["health"]["pbx_down"] == true).await;
    rig.phones.start_asterisk();
    let mut desk = rig.desk(1).await;
    desk.until_view(|view| view["case"]["phone"]["caller"] == "gone").await;
    eventually("the phone", || rig.phones.register("desk1", &rig.phones.password("desk1")).then_some(()));
    assert!(desk.act("call-back").await);
    Party::talk(&[&rig.phones.called(ANNA), &rig.phones.called("desk1")]);
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_c7_a_centre_that_restarts_finds_the_recorder_of_a_call_at_work() {
    let mut rig = Rig::start(1);
    rig.phones.console("dialplan set global GRACE 300");
    let (caller, phone) = rig.in_call(&mut rig.desk(1).await, 1, ANNA).await;
    rig.kill_centre();
    rig.restart_centre();
    rig.phones.wait_for_beat();
    Party::talk(&[&caller, &phone]);
    let mut desk = rig.desk(1).await;
    rig.phones.call(BRUNO, ROUTING);
    let board = until_board(&mut desk, |board| board["queue"][0]["from"] == BRUNO).await;
    assert_eq!(board["health"]["recorder_down"], false);
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_with_no_stasis_at_all_a_call_goes_to_the_fallback() {
    let rig = Rig::start(1);
    let said = rig.phones.console("module unload app_stasis.so");
    assert!(said.contains("Unloaded"), "{said}");
    let caller = rig.phones.call(ANNA, ROUTING);
    Party::talk(&[&caller, &rig.phones.called("desk1")]);
}
