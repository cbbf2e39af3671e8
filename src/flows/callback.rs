//! The line drops.

use super::rig::{MILANO, Rig, UNLOCATED};
use crate::procedure::callback::CallbackResult::{
    self, Answer, Busy, CutShort, NoAnswer, Unreachable, Voicemail,
};
use crate::procedure::fact::{Fact, Reason};
use crate::procedure::routing::Outcome;

fn dropped(call: &str, callbacks: &str) -> Rig {
    let mut rig = Rig::new(&format!("{call}drops_after_s = 1\ncallbacks = {callbacks}"));
    rig.keys("<F9><F10>").wait(1000);
    rig
}

fn attempts(rig: &mut Rig) -> Vec<(CallbackResult, bool)> {
    rig.card().callbacks.iter().map(|attempt| (attempt.result, attempt.counted)).collect()
}

#[test]
fn h4_h5_two_vain_attempts_then_the_psap_is_told() {
    let mut rig = dropped(MILANO, "['busy', 'no-answer']");
    rig.sees("LINE DROPPED")
        .keys("<F6>")
        .wait(2000)
        .sees("attempt 2 of 2")
        .keys("<F6>")
        .wait(12_000)
        .sees("●●●○○");
    rig.keys("<F12>")
        .sees("attempt 2 of 2")
        .keys("<F6>")
        .wait(30_000)
        .sees("cannot be reached")
        .keys("<F12><F9>");
    assert!(rig.card().ended.is_none());
    rig.hand_over();
    assert_eq!(attempts(&mut rig), [(Busy, true), (CutShort, false), (NoAnswer, true)]);
    assert!(rig.card().ended.is_some() && rig.log.iter().any(|record| record.fact == Fact::Informed));
    assert!(rig.delivered()[0].1.contains("Tentativi di richiamata senza esito: 2"));
}

#[test]
fn h4_the_duty_outlives_a_sent_card_and_every_stray_key() {
    let mut rig = dropped(MILANO, "['unreachable', 'voicemail']");
    rig.hand_over().keys("<F12><F12><F9><Esc><Enter><Ctrl+S>").sees("F6 calls back");
    assert_eq!((rig.card().outcome, rig.card().ended), (Some(Outcome::Invio), None));
    rig.keys("<F6>").wait(2000).keys("<F6>").wait(2000).hand_over();
    assert_eq!(attempts(&mut rig), [(Unreachable, true), (Voicemail, true)]);
    assert_eq!((rig.card().ended.is_some(), rig.delivered().len()), (true, 1));
}

#[test]
fn h4_a_caller_who_answers_is_handed_over_and_voicemail_is_marked_with_a_key() {
    let mut rig = dropped(MILANO, "['answer']");
    rig.keys("<F6>").wait(2000).keys("<Ctrl+A><F6>").wait(2000).hand_over();
    assert_eq!(attempts(&mut rig), [(Voicemail, true), (Answer, true)]);
    assert!(rig.card().ended.is_some());
}

#[test]
fn h4_only_a_prank_or_a_mistake_ends_the_duty_unasked() {
    let mut rig = dropped(MILANO, "[]");
    rig.keys("<F7><Enter><Enter>").sees("will not be called back");
    assert_eq!(rig.card().outcome, None);
    rig.keys("<Esc><F7>p<Enter>");
    assert!(
        rig.log.iter().any(|record| record.fact == Fact::Closed { reason: Reason::Prank, duty_waived: true })
    );
}

#[test]
fn h4_hanging_up_on_a_caller_needs_a_second_press_that_is_no_bounce() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F12><F12><F12>").sees("On the line").wait(400).keys("<F12>").sees("F6 calls back");
}

#[test]
fn h5_after_contact_the_callback_is_the_psaps() {
    let mut rig = Rig::new(&format!("{MILANO}drops_after_s = 3"));
    rig.keys("<F9><F5>").wait(1000).keys("<F5>").wait(3000).keys("<F6>").sees("PSAP2's job").keys("<F12>");
    assert!(rig.card().ended.is_some());
}

#[test]
fn c3_a_phone_with_no_sim_goes_straight_to_the_psap() {
    let mut rig = dropped("[[call]]\nfrom = '01602441234567'\n", "[]");
    rig.sees("No SIM").keys("<F6>").sees("cannot be called back").hand_over();
    assert!(rig.card().ended.is_some() && rig.card().callbacks.is_empty());
}

#[test]
fn l1_a_callback_asks_the_ced_once_more_only_if_it_gave_nothing_and_in_time() {
    for (call, wait_s, expected) in [(MILANO, 20, 1), (UNLOCATED, 20, 2), (UNLOCATED, 16 * 60, 1)] {
        let mut rig = dropped(call, "['busy']");
        rig.wait(wait_s * 1000).keys("<F6>").wait(20_000).keys("<F6>").wait(20_000).keys("<F6>");
        assert_eq!(rig.ced_queries(), expected, "{call} {wait_s}");
    }
}
