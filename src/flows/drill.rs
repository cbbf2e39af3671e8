//! What an instructor injects.

use super::rig::{MILANO, Rig};
use crate::centre::outside::Order;
use crate::centre::{Centre, Input};
use crate::procedure::call::DeskId;
use crate::procedure::drill::{Injection, Outage};
use crate::procedure::fact::{Actor, Fact};
use crate::procedure::receipt::Receipt;
use crate::protocol::room::Decision;
use crate::protocol::{Command, Envelope, Event};

fn inject(rig: &mut Rig, injection: Injection) {
    let (console, command) = (DeskId(1000), Command::Decide { decision: Decision::Inject { injection } });
    rig.feed(Input::Attach(Actor { desk: console, operator: "lead".to_owned() }));
    rig.feed(Input::Command(console, Envelope { seq: 1, command }));
    rig.wait(200);
}

fn count(rig: &Rig, is_it: fn(&Fact) -> bool) -> usize {
    rig.log.iter().filter(|record| is_it(&record.fact)).count()
}

fn arrivals(rig: &Rig) -> usize {
    count(rig, |fact| matches!(fact, Fact::Arrived { .. }))
}

#[test]
fn an_injected_call_rings_and_a_pile_up_brings_twenty_and_both_are_traced() {
    let mut rig = Rig::new("");
    inject(&mut rig, Injection::Call);
    assert_eq!(arrivals(&rig), 1);
    inject(&mut rig, Injection::PileUp);
    assert_eq!(arrivals(rig.wait(300_000)), 21);
    assert_eq!(count(&rig, |fact| matches!(fact, Fact::Decided { decision: Decision::Inject { .. } })), 2);
}

#[test]
fn a_live_centre_refuses_every_injection() {
    let mut rig = Rig::new("");
    rig.centre = Centre::new(rig.site.clone(), Default::default(), false, Default::default(), rig.now);
    Injection::all().for_each(|injection| inject(&mut rig, injection));
    let is_refusal = |event: &&Event| matches!(event, Event::Done { refusal: Some(refusal), .. } if refusal.why.id == "inject-not-live");
    assert_eq!(rig.to_lead.iter().filter(is_refusal).count(), Injection::all().count());
    assert!(rig.orders.iter().all(|order| !matches!(order, Order::Inject { .. })));
    assert_eq!((arrivals(&rig), count(&rig, |fact| matches!(fact, Fact::Decided { .. }))), (0, 0));
}

#[test]
fn a_caller_shut_out_by_the_pbx_gets_through_when_it_is_back() {
    let mut rig = Rig::new(&format!("{MILANO}after_s = 5\n[[fault]]\nkind = 'pbx'\nlasts_s = 20"));
    assert_eq!(arrivals(rig.wait(15_000)), 0);
    assert_eq!(arrivals(rig.wait(6000)), 1);
}

#[test]
fn the_ced_the_psap2s_the_receivers_and_the_recorder_fail_on_order() {
    let mut rig = Rig::new(&format!("{MILANO}after_s = 5"));
    for part in [Outage::Ced, Outage::Psaps, Outage::Receivers, Outage::Recorder] {
        inject(&mut rig, Injection::Break(part));
    }
    rig.wait(5000).sees("recorder fault").keys("<F9><F10>").wait(20_000).keys("Milano<Enter>");
    assert_eq!(count(&rig, |fact| matches!(fact, Fact::CedSilent)), 1);
    assert!(rig.keys("<F5>").wait(1000).desk().post.view.as_ref().unwrap().case.phone.failed.is_some());
    inject(&mut rig, Injection::Mend(Outage::Psaps));
    rig.hand_over();
    assert!(count(&rig, |fact| matches!(fact, Fact::Receipt { receipt: Receipt::Refused(_), .. })) > 0);
}

#[test]
fn mending_the_pbx_keeps_a_text_that_waits() {
    let mut rig =
        Rig::new("[[call]]\nfrom = '3330000001'\ntext = 'sms'\n[[fault]]\nkind = 'pbx'\nlasts_s = 20");
    assert_eq!(rig.wait(30_000).desk().post.board.queue.len(), 1);
}
