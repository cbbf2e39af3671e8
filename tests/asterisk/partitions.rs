//! The room without its database, and each way in which nodes, database and PBX can be parted.

use crate::pair::Pair;
use crate::rig::ROUTING;
use crate::sip::Party;
use crate::{ANNA, BRUNO, CARLA};

#[test]
#[ignore = "needs Asterisk and PostgreSQL"]
fn asterisk_the_room_works_without_its_database_and_writes_all_back() {
    let pair = Pair::start(false);
    let mut desk = pair.desk("1");
    let (caller, _) = pair.take_call(&mut desk, ANNA);
    pair.cluster.stop();
    desk.wait_for("safe on the server");
    pair.hand_over(&mut desk, &caller);
    desk.kill();
    let mut desk = pair.desk("1");
    let (caller, _) = pair.take_call(&mut desk, BRUNO);
    pair.hand_over(&mut desk, &caller);
    pair.cluster.start();
    pair.wait_for_archive(&[ANNA, BRUNO]);
    assert_eq!(pair.active(), [true, false]);
}

#[test]
#[ignore = "needs Asterisk and PostgreSQL"]
fn asterisk_a_node_that_restarts_without_its_database_waits_and_then_writes_its_journal_back() {
    let mut pair = Pair::start(false);
    let mut desk = pair.desk("1");
    pair.cluster.stop();
    let (caller, _) = pair.take_call(&mut desk, ANNA);
    pair.hand_over(&mut desk, &caller);
    let (caller, phone) = pair.take_call(&mut desk, BRUNO);
    pair.nodes[0].process = None;
    pair.start_node(0);
    assert_eq!(pair.active(), [false, false]);
    Party::talk(&[&pair.phones.call(CARLA, ROUTING), &pair.phones.called("desk2")]);
    pair.cluster.start();
    pair.wait_for_active([true, false]);
    desk.wait_for("The centre is back");
    Party::talk(&[&caller, &phone]);
    pair.hand_over(&mut desk, &caller);
    pair.wait_for_archive(&[ANNA, BRUNO]);
}

#[test]
#[ignore = "needs Asterisk and PostgreSQL"]
fn asterisk_a_node_cut_from_the_database_stands_down_whether_or_not_it_has_the_pbx() {
    for has_pbx in [true, false] {
        let pair = Pair::start(false);
        let mut desk = pair.desk("1");
        let (caller, phone) = pair.take_call(&mut desk, ANNA);
        pair.nodes[0].pbx.set_silent(!has_pbx);
        pair.nodes[0].database.set_silent(true);
        pair.wait_for_active([false, true]);
        desk.wait_for("The centre is back");
        Party::talk(&[&caller, &phone]);
        pair.hand_over(&mut desk, &caller);
        [&pair.nodes[0].pbx, &pair.nodes[0].database].into_iter().for_each(|cable| cable.set_silent(false));
        pair.wait_for_archive(&[ANNA]);
        assert_eq!(pair.active(), [false, true]);
    }
}

#[test]
#[ignore = "needs Asterisk and PostgreSQL"]
fn asterisk_when_the_database_returns_to_the_standby_alone_no_card_and_no_conversation_is_lost() {
    let pair = Pair::start(false);
    let mut desk = pair.desk("1");
    pair.cluster.stop();
    let (caller, _) = pair.take_call(&mut desk, ANNA);
    pair.hand_over(&mut desk, &caller);
    let (caller, phone) = pair.take_call(&mut desk, BRUNO);
    pair.nodes[0].database.set_silent(true);
    pair.cluster.start();
    pair.wait_for_active([false, true]);
    pair.phones.wait_for_beat();
    Party::talk(&[&caller, &phone]);
    pair.nodes[0].database.set_silent(false);
    pair.wait_for_archive(&[ANNA]);
    desk.wait_for("owed a callback");
    Party::talk(&[&caller, &phone]);
    caller.hang_up();
    desk.keys("<F6>");
    desk.wait_for("Sudden illness");
    desk.wait_for("On the line");
    pair.hand_over(&mut desk, &pair.phones.called(BRUNO));
    pair.wait_for_archive(&[ANNA, BRUNO]);
}

#[test]
#[ignore = "needs Asterisk and PostgreSQL"]
fn asterisk_the_lock_decides_even_for_a_node_that_cannot_reach_the_pbx_and_the_fallback_rings() {
    for leader in [0, 1] {
        let pair = Pair::start(false);
        pair.nodes[leader].pbx.lead_to(None);
        pair.nodes[leader].pbx.cut();
        pair.nodes[1 - leader].database.set_silent(true);
        pair.wait_for_active([leader == 0, leader == 1]);
        Party::talk(&[&pair.phones.call(ANNA, ROUTING), &pair.phones.called_any(&["desk1", "desk2"])]);
        assert_eq!(pair.active(), [leader == 0, leader == 1]);
    }
}

#[test]
#[ignore = "needs Asterisk and PostgreSQL"]
fn asterisk_a_node_with_neither_database_nor_pbx_stands_down_until_the_database_is_back() {
    let pair = Pair::start(false);
    pair.cluster.stop();
    pair.nodes[0].pbx.set_silent(true);
    pair.wait_for_active([false, false]);
    pair.nodes[0].pbx.set_silent(false);
    pair.cluster.start();
    pair.wait_for_active([true, false]);
}

#[test]
#[ignore = "needs Asterisk and PostgreSQL"]
fn asterisk_the_room_goes_on_with_a_promoted_replica() {
    let mut pair = Pair::start(true);
    let mut desk = pair.desk("1");
    let (caller, _) = pair.take_call(&mut desk, ANNA);
    pair.cluster.stop();
    pair.hand_over(&mut desk, &caller);
    pair.replica.as_ref().unwrap().promote();
    pair.wait_for_archive(&[ANNA]);
    assert_eq!(pair.active(), [true, false]);
    pair.nodes[0].process = None;
    pair.wait_for_active([false, true]);
    pair.phones.wait_for_beat();
    let (caller, _) = pair.take_call(&mut desk, BRUNO);
    pair.hand_over(&mut desk, &caller);
    pair.wait_for_archive(&[ANNA, BRUNO]);
}
