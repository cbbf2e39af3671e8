//! The handset does what the screen tells the operator to do with it: answer, hold and transfer.

use serde_json::json;

use crate::rig::{PSAP, ROUTING, Rig, answer, until_board, until_listed};
use crate::sip::{Party, Reply};
use crate::{ANNA, BRUNO};

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_m3_in_a_phone_block_the_handset_rings_brings_the_card_holds_and_transfers() {
    let rig = Rig::start(1);
    let mut desk = rig.real_desk();
    rig.declare("phone-block").await;
    desk.wait_for("answer on the handset");
    rig.phones.set("desk1", Reply::Ring);
    let caller = rig.phones.call(ANNA, ROUTING);
    let phone = rig.phones.called("desk1");
    desk.wait_for("Your handset is ringing");
    desk.keys("<F10>");
    assert_eq!(phone.shows(), ANNA);
    phone.reply(Reply::Answer);
    Party::talk(&[&caller, &phone]);
    desk.wait_for("333 000 0001");
    desk.keys("<F2><F3>mal<Enter>");
    desk.wait_for(&format!("Transfer on the handset to {PSAP}"));

    phone.hold(true);
    caller.hears_the_message();
    phone.hold(false);
    Party::talk(&[&caller, &phone]);
    phone.transfer(PSAP);
    let psap = rig.phones.called(PSAP);
    Party::talk(&[&caller, &psap]);
    desk.wait_for("On the handset");
    desk.keys("<F5>");
    let card = rig.cards.wait_for(1).remove(0).body;
    assert!(card.contains(ANNA) && card.contains("45.479") && card.contains("Malore"), "{card}");
    Party::talk(&[&caller, &psap]);
    psap.hang_up();
    caller.wait_until_ended();
    assert!(rig.phones.other_calls().is_empty());
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_an_attended_transfer_on_the_handset_outlives_a_restart_of_the_centre() {
    let mut rig = Rig::start(1);
    let mut desk = rig.desk(1).await;
    let (caller, phone) = rig.in_call(&mut desk, 1, ANNA).await;
    phone.hold(true);
    let own_call = rig.phones.dial_by_hand("desk1", PSAP);
    let psap = rig.phones.called(PSAP);
    Party::talk(&[&own_call, &psap]);
    assert_eq!(psap.shows(), "112");
    phone.transfer_into(&own_call);
    Party::talk(&[&caller, &psap]);
    desk.until_view(|view| view["case"]["call"]["medium"] == "handset").await;
    assert!(desk.act("transfer").await && rig.cards.wait_for(1)[0].body.contains(ANNA));
    rig.kill_centre();
    rig.restart_centre();
    rig.phones.wait_for_beat();
    rig.phones.wait_for_beat();
    Party::talk(&[&caller, &psap]);
    caller.hang_up();
    psap.wait_until_ended();
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_m3_a_caller_whom_the_handset_drops_or_transfers_in_vain_rings_again_or_is_called_back() {
    let rig = Rig::start(1);
    let mut desk = rig.desk(1).await;
    let (caller, phone) = rig.in_call(&mut desk, 1, ANNA).await;
    rig.declare("phone-block").await;
    assert!(desk.act("block-phone").await && desk.act("transfer").await);
    phone.hang_up();
    let phone = rig.phones.called("desk1");
    Party::talk(&[&caller, &phone]);

    rig.phones.set(PSAP, Reply::Busy);
    phone.transfer(PSAP);
    rig.phones.called(PSAP).wait_until_ended();
    let first = desk.view["case"]["id"].clone();
    desk.until_view(|view| view["case"]["id"] != first && view["case"]["call"]["medium"] == "handset").await;
    assert!(desk.act("transfer").await);
    let phone = rig.phones.called("desk1");
    Party::talk(&[&caller, &phone]);

    rig.phones.set(PSAP, Reply::Ring);
    phone.transfer(PSAP);
    let psap = rig.phones.called(PSAP);
    caller.hears_the_message();
    caller.hang_up();
    psap.wait_until_ended();
    until_listed(&mut desk, "callbacks", ANNA).await;
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_h4_m3_a_line_that_drops_before_the_handset_has_passed_it_on_is_owed_a_callback() {
    let rig = Rig::start(1);
    let mut desk = rig.desk(1).await;
    let (caller, phone) = rig.in_call(&mut desk, 1, ANNA).await;
    assert!(desk.act("block-phone").await);
    desk.until_view(|view| view["case"]["call"]["medium"] == "handset").await;
    Party::talk(&[&caller, &phone]);
    caller.hang_up();
    until_listed(&mut desk, "callbacks", ANNA).await;
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_with_no_desk_the_handsets_ring_then_the_backup_then_the_psap2_and_round_again() {
    let rig = Rig::start(1);
    ["desk1", "backup1", PSAP].into_iter().for_each(|phone| rig.phones.set(phone, Reply::Busy));
    let caller = rig.phones.call(ANNA, ROUTING);
    for phone in ["desk1", "backup1", PSAP] {
        assert_eq!(rig.phones.called(phone).shows(), ANNA);
    }
    rig.phones.set("backup1", Reply::Answer);
    rig.phones.called("desk1");
    let backup = rig.phones.called("backup1");
    Party::talk(&[&caller, &backup]);
    until_board(&mut rig.lead().await, |board| board["status"]["mode"] == "degraded").await;
    backup.transfer("7102");
    Party::talk(&[&caller, &rig.phones.called("7102")]);
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_a_desk_whose_phone_is_not_registered_gets_no_calls_and_the_lead_is_told() {
    let rig = Rig::start(1);
    let (mut desk, mut lead) = (rig.desk(1).await, rig.lead().await);
    rig.phones.unregister("desk1");
    lead.until(|event| event["room"]["alerts"][0]["detail"] == "no-phone").await;
    until_board(&mut desk, |board| board["phoneless"] == json!([1])).await;
    rig.phones.set("backup1", Reply::Ring);
    let caller = rig.phones.call(BRUNO, ROUTING);
    let backup = rig.phones.called("backup1");
    assert!(!desk.command(json!({ "kind": "answer" })).await);
    assert!(rig.phones.register("desk1", &rig.phones.password("desk1")));
    backup.wait_until_ended();
    answer(&mut desk).await;
    Party::talk(&[&caller, &rig.phones.called("desk1")]);
}
