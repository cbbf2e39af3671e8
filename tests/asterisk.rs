//! Real calls through a real centre and Asterisk: `tests/system/run asterisk`.
#![cfg(unix)]
#![allow(clippy::unwrap_used, reason = "this is test code")]

#[path = "support/cluster.rs"]
mod cluster;
#[path = "asterisk/fallback.rs"]
mod fallback;
#[path = "asterisk/faults.rs"]
mod faults;
#[path = "asterisk/handsets.rs"]
mod handsets;
#[path = "asterisk/matrix.rs"]
mod matrix;
#[path = "asterisk/pair.rs"]
mod pair;
#[path = "asterisk/partitions.rs"]
mod partitions;
#[path = "support/proxy.rs"]
mod proxy;
#[path = "asterisk/rig.rs"]
mod rig;
#[path = "support/sip/mod.rs"]
mod sip;
mod support;

use rig::{HOTLINE, INTERPRETER, PSAP, ROUTING, Rig, answer, until_board, until_listed};
use serde_json::{Value, json};
use sip::{Party, Reply, eventually};
use support::Sandbox;
use support::centre::{Centre, add_user};
use support::receiver::{Answer, Receiver};

const ANNA: &str = "3330000001";
const BRUNO: &str = "3330000002";
const CARLA: &str = "3330000003";

#[test]
#[ignore = "needs Asterisk"]
fn asterisk_h1_c7_a_call_by_keys_is_handed_over_and_recorded_up_to_then() {
    let rig = Rig::start(1);
    let mut desk = rig.real_desk();
    let caller = rig.phones.call(ANNA, ROUTING);
    caller.hears_the_message();
    desk.wait_for("press F9");
    desk.keys("<F9><F10><F11>");
    let phone = rig.phones.called("desk1");
    Party::talk(&[&caller, &phone]);
    desk.wait_for("Milano");
    desk.keys("<F2><F3>mal<Enter>");
    rig.phones.set(PSAP, Reply::Ring);
    desk.keys("<F5>");
    let psap = rig.phones.called(PSAP);
    caller.hears_the_message();
    psap.reply(Reply::Answer);
    Party::talk(&[&phone, &psap]);
    assert!(!caller.has_overheard(&psap));
    caller.hears_the_message();

    desk.wait_for("joins and sends");
    desk.keys("<F5>");
    Party::talk(&[&caller, &phone, &psap]);
    assert!(rig.cards.wait_for(1)[0].body.contains(ANNA));
    desk.keys("<F12>");
    phone.wait_until_ended();
    let card: Value = eventually("the card", || {
        serde_json::from_str(&rig.sandbox.stdout(&["cards", "export"]))
            .ok()
            .filter(|card: &Value| card["outcome"] == "invio")
    });
    assert_eq!([&card["dialled"], &card["primary"]], ["118", "118-MILANO"]);
    desk.kill();
    eventually("the recorder to stop", || {
        (!rig.phones.console("core show channels").contains("Recorder")).then_some(())
    });
    let recording =
        || std::fs::read(rig.phones.recordings().join(card["recordings"][0].as_str().unwrap())).unwrap();
    assert!([&caller, &phone, &psap].iter().all(|party| party.is_in(&recording())));
    Party::talk(&[&caller, &psap]);
    psap.hang_up();
    caller.wait_until_ended();
    eventually("the bridge to go", || {
        (!rig.phones.console("bridge show all").contains("nue112")).then_some(())
    });
    assert_eq!((rig.ced.requests().len(), rig.phones.other_calls().len()), (1, 0));
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_c2_c3_a_call_brings_its_numbers_and_location_and_must_authenticate() {
    let rig = Rig::start(1);
    assert!(!rig.phones.register("desk1", "wrong"));
    let stranger = rig.phones.calls(&[ANNA.to_owned()], ROUTING, None, "wrong").remove(0);
    stranger.wait_until_ended();
    assert!(!stranger.was_answered());

    let pidf = "<presence xmlns='urn:ietf:params:xml:ns:pidf' xmlns:gp='urn:ietf:params:xml:ns:pidf:geopriv10' \
        xmlns:gml='http://www.opengis.net/gml' xmlns:gs='http://www.opengis.net/pidflo/1.0' entity='pres:a@example.org'>\
        <tuple id='a'><status><gp:geopriv><gp:location-info><gs:Circle srsName='urn:ogc:def:crs:EPSG::4326'>\
        <gml:pos>45.479 9.2105</gml:pos><gs:radius uom='urn:ogc:def:uom:EPSG::9001'>30</gs:radius></gs:Circle>\
        </gp:location-info><gp:usage-rules/><gp:method>GPS</gp:method></gp:geopriv></status></tuple></presence>";
    let mut desk = rig.desk(1).await;
    rig.phones.calls(
        &["01602441234567".to_owned()],
        "C9703321159222",
        Some(pidf),
        &rig.phones.password("trunk"),
    );
    assert_eq!(until_listed(&mut desk, "queue", "01602441234567").await.len(), 1);
    answer(&mut desk).await;
    let sent = |view: &Value| {
        view["case"]["reports"].as_array()?.iter().find(|report| report["source"] == "pidf").cloned()
    };
    desk.until_view(|view| sent(view).is_some()).await;
    let routing = json!({ "district": "0332", "dialled": "115", "operator_id": "222" });
    assert_eq!(desk.view["case"]["call"]["routing"], routing);
    let shape = &sent(&desk.view).unwrap()["findings"]["fixes"][0]["shape"];
    assert_eq!(
        [&shape["centre"]["lat"], &shape["centre"]["lon"], &shape["radius_m"]],
        [45.479, 9.2105, 30.0]
    );
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_s1_the_interpreter_stays_after_we_leave_and_goes_with_the_caller_though_the_centre_is_dead()
{
    let mut rig = Rig::start(1);
    let mut desk = rig.desk(1).await;
    let (caller, phone) = rig.in_call(&mut desk, 1, ANNA).await;
    assert!(desk.act("interpreter").await);
    let interpreter = rig.phones.called(INTERPRETER);
    Party::talk(&[&caller, &phone, &interpreter]);
    let psap = rig.consult(&mut desk).await;
    assert!(desk.act("transfer").await);
    Party::talk(&[&caller, &phone, &interpreter, &psap]);
    assert!(desk.act("release").await);
    phone.wait_until_ended();
    Party::talk(&[&caller, &interpreter, &psap]);
    rig.kill_centre();
    Party::talk(&[&caller, &interpreter, &psap]);
    caller.hang_up();
    [psap, interpreter].iter().for_each(Party::wait_until_ended);
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_h7_h8_h2_hold_park_resume_hotline_and_the_queue_of_a_psap2() {
    let rig = Rig::start(1);
    let mut desk = rig.desk(1).await;
    let (caller, phone) = rig.in_call(&mut desk, 1, ANNA).await;
    assert!(desk.act("hold").await);
    caller.hears_the_message();
    assert!(desk.act("hold").await);
    Party::talk(&[&caller, &phone]);

    rig.phones.set(PSAP, Reply::Busy);
    assert!(desk.act("transfer").await);
    desk.until_view(|view| view["case"]["phone"]["failed"][1] == "busy").await;
    rig.phones.called(PSAP).wait_until_ended();
    assert!(desk.act("park").await);
    phone.wait_until_ended();
    caller.hears_the_message();
    answer(&mut desk).await;
    let phone = rig.phones.called("desk1");
    Party::talk(&[&caller, &phone]);
    desk.until_view(|view| view["case"]["recordings"].as_array().unwrap().len() == 2).await;

    assert!(desk.act("hotline").await);
    let hotline = rig.phones.called(HOTLINE);
    Party::talk(&[&phone, &hotline]);
    assert!(desk.act("release").await);
    hotline.wait_until_ended();

    rig.phones.set(PSAP, Reply::Ring);
    assert!(desk.act("transfer-to-queue").await);
    let psap = rig.phones.called(PSAP);
    phone.wait_until_ended();
    caller.hears_the_message();
    psap.reply(Reply::Answer);
    Party::talk(&[&caller, &psap]);

    let mut desk = rig.desk(1).await;
    assert!(desk.command(json!({ "kind": "dial", "code": "CC-MILANO" })).await);
    let (phone, carabinieri) = (rig.phones.called("desk1"), rig.phones.called("7102"));
    Party::talk(&[&phone, &carabinieri]);
    assert!(desk.act("release").await);
    [phone, carabinieri].iter().for_each(Party::wait_until_ended);
    Party::talk(&[&caller, &psap]);
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_h4_callbacks_tell_busy_unreachable_no_answer_and_voicemail_apart() {
    let rig = Rig::start(1);
    let mut desk = rig.desk(1).await;
    let (caller, phone) = rig.in_call(&mut desk, 1, ANNA).await;
    caller.hang_up();
    phone.wait_until_ended();
    let attempts = [
        (Reply::Busy, "busy"),
        (Reply::Unknown, "unreachable"),
        (Reply::Ring, "no-answer"),
        (Reply::Answer, "answer"),
    ];
    for (index, (reply, result)) in attempts.into_iter().enumerate() {
        rig.phones.set(ANNA, reply);
        assert!(desk.act("call-back").await);
        if reply == Reply::Ring {
            desk.until_view(|view| view["case"]["phone"]["caller"]["dialling"]["ringing_since"].is_string())
                .await;
        }
        desk.until_view(|view| view["case"]["callbacks"][index].is_object()).await;
        assert_eq!(desk.view["case"]["callbacks"][index], json!({ "result": result, "counted": true }));
        if reply != Reply::Answer {
            rig.phones.called(ANNA).wait_until_ended();
        }
    }
    let machine = rig.phones.called(ANNA);
    let mut phones = Vec::new();
    let phone = eventually("the desk's phone", || {
        phones.extend(rig.phones.other_calls());
        phones.retain(|phone| !phone.has_ended());
        phones.iter().rfind(|phone| phone.first_sound().is_some()).cloned()
    });
    Party::talk(&[&machine, &phone]);
    assert!(desk.act("voicemail").await);
    machine.wait_until_ended();
    assert_eq!(desk.view["case"]["callbacks"][3]["result"], "voicemail");
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_h4_a_caller_who_rings_again_is_joined_to_the_card_at_either_desk_and_never_dialled() {
    let rig = Rig::start(2);
    let (mut first, mut second) = (rig.desk(1).await, rig.desk(2).await);
    let (mut caller, mut phone) = rig.in_call(&mut first, 1, ANNA).await;
    let card = first.view["case"]["id"].clone();
    for (number, is_own_desk) in [(1, true), (2, false)] {
        caller.hang_up();
        phone.wait_until_ended();
        caller = rig.phones.call(ANNA, ROUTING);
        until_board(&mut first, |board| board["queue"][0]["open_card"]["card"] == card).await;
        assert!(!first.act("call-back").await);
        answer(if is_own_desk { &mut first } else { &mut second }).await;
        phone = rig.phones.called(&format!("desk{number}"));
        Party::talk(&[&caller, &phone]);
    }
    first.until_view(|view| view["case"]["stage"]["at-desk"] == 2).await;
    assert_eq!(second.view["case"]["id"], card);
    let psap = rig.consult(&mut second).await;
    assert!(second.act("transfer").await);
    Party::talk(&[&caller, &phone, &psap]);
    let sent = rig.cards.wait_for(1);
    assert!(sent.len() == 1 && sent[0].body.contains("Malore") && rig.phones.other_calls().is_empty());
    second.until_view(|view| view["case"]["recordings"].as_array().unwrap().len() == 3).await;
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_c7_a_reopened_card_rings_another_number_and_that_call_is_recorded() {
    let rig = Rig::start(1);
    let mut desk = rig.desk(1).await;
    let (caller, phone) = rig.in_call(&mut desk, 1, ANNA).await;
    let act = |card: &Value, request: Value| json!({ "kind": "act", "card": card, "request": request, "confirmed": true });
    let closed = desk.view["case"]["id"].clone();
    assert!(desk.command(act(&closed, json!({ "kind": "close", "reason": "prank" }))).await);
    caller.wait_until_ended();
    phone.wait_until_ended();
    assert!(desk.command(json!({ "kind": "correct", "card": closed, "changes": [] })).await);
    let card = desk.view["case"]["id"].clone();
    rig.phones.set(BRUNO, Reply::Answer);
    assert!(
        card != closed && desk.command(act(&card, json!({ "kind": "call-number", "number": BRUNO }))).await
    );
    Party::talk(&[&rig.phones.called(BRUNO), &rig.phones.called("desk1")]);
    desk.until_view(|view| view["case"]["recordings"][0].is_string()).await;
    assert!(rig.phones.other_calls().is_empty());
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_m8_a_centre_that_is_not_operating_shares_its_callers_among_the_others() {
    let rig = Rig::start(1);
    rig.declare("not-operating").await;
    for (from, centre) in [(ANNA, "7942"), (BRUNO, "7943")] {
        let caller = rig.phones.call(from, ROUTING);
        let other = rig.phones.called(centre);
        Party::talk(&[&caller, &other]);
        assert_eq!(other.shows(), from);
    }
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_m9_callers_beyond_the_queues_limit_go_to_the_psap2_of_the_dialled_number() {
    let mut rig = Rig::start(1);
    rig.kill_centre();
    rig.sandbox.write("sites/milano.toml", "[operations]\noverflow = 'dialled'\noverflow_queue = 1");
    rig.restart_centre();
    rig.phones.wait_for_beat();
    let mut desk = rig.desk(1).await;
    let first = rig.phones.call(ANNA, ROUTING);
    until_listed(&mut desk, "queue", ANNA).await;
    let second = rig.phones.call(BRUNO, ROUTING);
    Party::talk(&[&second, &rig.phones.called(PSAP)]);
    first.hears_the_message();
}

#[tokio::test]
#[ignore = "needs Asterisk"]
async fn asterisk_m2_a_recorder_fault_is_reported_the_call_goes_on_and_the_next_rings_a_handset() {
    let rig = Rig::start(2);
    let mut lead = rig.desk(2).await;
    std::fs::remove_dir(rig.phones.recordings()).unwrap();
    std::fs::write(rig.phones.recordings(), "not a folder").unwrap();
    rig.in_call(&mut rig.desk(1).await, 1, ANNA).await;
    let board = until_board(&mut lead, |board| board["health"]["recorder_down"] == true).await;
    assert_eq!(board["status"]["mode"], "degraded");
    std::fs::remove_file(rig.phones.recordings()).unwrap();
    std::fs::create_dir(rig.phones.recordings()).unwrap();
    Party::talk(&[&rig.phones.call(BRUNO, ROUTING), &rig.phones.called("desk2")]);
    until_board(&mut rig.desk(1).await, |board| board["health"]["recorder_down"] == false).await;
}

#[tokio::test]
async fn a_drill_never_touches_the_pbx_and_a_live_centre_does() {
    let (sandbox, pbx) = (Sandbox::new(), Receiver::start([Answer::http(401, "")]));
    sandbox.write("config.toml", format!("[pbx]\nurl = 'http://127.0.0.1:{}/ari'\nsecret = 'x'", pbx.port()));
    sandbox.write("drill.toml", format!("[[call]]\nfrom = '{CARLA}'"));
    add_user(&sandbox, "ada", "operator", &[]);
    let drill = Centre::start(&sandbox, &["--scenario", "drill.toml"]);
    let mut desk = drill.desk("ada", 1).await;
    until_listed(&mut desk, "queue", CARLA).await;
    answer(&mut desk).await;
    drop(drill);
    assert!(pbx.requests().is_empty());

    let live = Centre::start(&sandbox, &[]);
    assert!(pbx.wait_for(1)[0].path.starts_with("/ari/events?app=nue112"));
    until_board(&mut live.desk("ada", 1).await, |board| board["health"]["pbx_down"] == true).await;
}

#[test]
fn a_mistake_in_the_pbx_settings_is_named_at_the_start() {
    for (setting, named) in
        [("app = 'a,b'", "app"), ("desk_endpoint = 'PJSIP/desk'", "{desk}"), ("caller_id = 'x'", "caller_id")]
    {
        let sandbox = Sandbox::new();
        sandbox
            .write("config.toml", format!("[pbx]\nurl = 'http://127.0.0.1:1/ari'\nsecret = 'x'\n{setting}"));
        let output = sandbox.run(&["serve", "--listen", "127.0.0.1:0"]);
        assert_eq!(output.code, Some(1));
        assert!(output.stderr.contains("[pbx]") && output.stderr.contains(named), "{}", output.stderr);
    }
}
