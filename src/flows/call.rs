//! From ring to handover.

use super::rig::{MILANO, Rig, UNLOCATED};
use crate::base::msg;
use crate::centre::Input;
use crate::centre::outside::{News, Order};
use crate::desk::Effect;
use crate::procedure::call::{Caller, Cause};
use crate::procedure::fact::{Fact, Reason};
use crate::procedure::routing::Outcome;
use crate::procedure::signal::Signal;
use crate::procedure::site::Site;

#[test]
fn c1_c6_a_located_medical_call_takes_twelve_keys() {
    let mut rig = Rig::new(MILANO);
    assert_eq!(rig.effects, [Effect::Bell]);
    rig.sees("press F9").keys("<F9>").sees("Aiuto!").keys("<F10><F11><F2><F3>mal<Enter>").hand_over();
    let card = rig.card();
    assert_eq!((card.outcome, card.primary.as_deref()), (Some(Outcome::Invio), Some("118-MILANO")));
    assert_eq!((card.event.as_deref(), card.comune.as_str()), (Some("sanitario/malore"), "Milano"));
    assert_eq!((card.caller_number.as_str(), card.ended.is_some()), ("3330000001", true));
    rig.sees("accepted ✓");
}

#[test]
fn the_express_keymap_takes_nine() {
    for keys in ["<F9><F2>mal<Enter>", "<F9><F2><F3>mal"] {
        let mut rig = Rig::with(MILANO, "express", Site::built_in("milano").unwrap());
        rig.keys(keys).sees("333 000 0001").hand_over();
        let card = rig.card();
        assert_eq!((card.event.as_deref(), card.comune.as_str()), (Some("sanitario/malore"), "Milano"));
    }
}

#[test]
fn keys_typed_ahead_of_the_centre_land_on_the_call() {
    let mut rig = Rig::new(MILANO);
    rig.burst("<F9><F10><F11><F2><Tab>via Roma<F3>mal<Enter><F5>").wait(1000).burst("<F5><F12>");
    assert_eq!((rig.card().street.as_str(), rig.card().primary.as_deref()), ("via Roma", Some("118-MILANO")));
}

#[test]
fn a_repeated_key_never_makes_a_second_card() {
    let mut rig = Rig::new(&MILANO.repeat(2));
    rig.burst("<F9><F9><F9><F10><F10><F2><F5><F5><F5>")
        .wait(1000)
        .burst("<F5><F5><F5><F12><F12><F12>")
        .wait(200);
    assert_eq!((rig.cards().len(), rig.delivered().len(), rig.desk().post.board.queue.len()), (1, 1, 1));
    rig.burst("<Alt+C><Alt+C><Alt+C>");
    assert_eq!(rig.cards().len(), 2);
}

#[test]
fn h1_the_caller_is_held_until_joined_and_stays_connected_after_we_leave() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><Tab>via Roma<F5>");
    assert_eq!(rig.arrangement().legs.iter().map(|leg| leg.held).collect::<Vec<_>>(), [true, false]);
    rig.keys("<F5>").sees("has not answered yet");
    assert!(rig.delivered().is_empty());
    rig.wait(1000).sees("Say your surname and “Milano (MI), via Roma [unchecked]”").keys("<F5>");
    assert!(rig.arrangement().legs.iter().all(|leg| !leg.held) && !rig.delivered().is_empty());
    rig.keys("<F12>");
    assert_eq!(
        (rig.arrangement().desk, rig.arrangement().legs.len(), rig.arrangement().is_final),
        (None, 2, true)
    );
}

#[test]
fn h2_the_queue_transfer_frees_the_desk_and_carries_the_priority() {
    let mut rig = Rig::new(&format!("{MILANO}psap_delay_ms = 20000\n{UNLOCATED}"));
    rig.keys("<F9><F2><F3>mal<Enter><F8>").sees("HIGH PRIORITY").keys("<Ctrl+S><F9>").sees("333 000 0002");
    assert!(rig.delivered()[0].1.contains("<HighPriority>TRUE"));
    assert!(rig.cards()[0].ended.is_none());
    assert!(rig.wait(21_000).cards()[0].ended.is_some());
}

#[test]
fn h7_a_caller_whom_the_psap_queue_never_answers_comes_back_after_a_minute() {
    let mut rig = Rig::new(&format!("{MILANO}psap = ['no-answer', 'answer']"));
    rig.keys("<F9><F2><F3>mal<Enter><Ctrl+S>").wait(59_000).does_not_see("Parked 1");
    rig.wait(2000).sees("Parked 1").keys("<F9>").hand_over();
    assert_eq!((rig.delivered().len(), rig.card().ended.is_some()), (1, true));
}

#[test]
fn h2_a_caller_whom_the_psap_queue_refuses_comes_back() {
    let mut rig = Rig::new(&format!("{MILANO}psap = ['busy', 'answer']"));
    rig.keys("<F9><F2><F3>mal<Enter><Ctrl+S>")
        .wait(1000)
        .sees("Parked 1")
        .keys("<F9>")
        .sees("busy")
        .hand_over();
    assert_eq!((rig.delivered().len(), rig.card().ended.is_some()), (1, true));
}

#[test]
fn h3_a_sent_card_is_frozen_and_a_correction_is_a_linked_card() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><Tab>via Roma<F3>mal<Enter>").hand_over().keys("x<F8>").sees("never changes");
    rig.keys("<Alt+C><Tab>gna<Ctrl+S>").wait(200);
    let cards = rig.cards();
    assert_eq!([cards[0].street.as_str(), &cards[1].street], ["via Roma", "via Romagna"]);
    assert_eq!((cards[0].corrected_by, cards[1].corrects), (Some(cards[1].id), Some(cards[0].id)));
    assert!(!cards[0].high_priority && cards[1].ended.is_some());
    assert!(rig.delivered()[1].1.contains(&format!("<ContactCardLink>{}<", cards[0].id)));
}

#[test]
fn h6_a_wrong_assignment_is_mended_before_the_card_goes() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><F3>mal<Enter><F5>")
        .wait(1000)
        .keys("<F4>vvf<Enter>")
        .sees("proposed: 118 Milano")
        .hand_over();
    assert_eq!((rig.card().primary.as_deref(), rig.card().overridden), (Some("VVF-MILANO"), true));
}

#[test]
fn h6_and_after_it_has_gone_by_a_correction_that_keeps_the_caller() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><F3>mal<Enter><F5>").wait(1000).keys("<F5><F4>vvf<Enter>").hand_over();
    let cards = rig.cards();
    assert_eq!(
        cards.iter().map(|c| c.primary.clone().unwrap()).collect::<Vec<_>>(),
        ["118-MILANO", "VVF-MILANO"]
    );
    assert!(
        cards.iter().all(|card| card.ended.is_some()) && cards[1].copies.contains(&"118-MILANO".to_owned())
    );
    assert_eq!(rig.arrangement().legs.iter().map(|leg| leg.leg).collect::<Vec<_>>(), [0, 2]);
}

#[test]
fn r4_r15_an_empty_card_goes_by_dialled_number_and_district() {
    let mut rig = Rig::new(UNLOCATED);
    rig.keys("<F9>").hand_over();
    assert_eq!(rig.card().primary.as_deref(), Some("VVF-BRESCIA"));
    assert!(rig.delivered()[0].1.contains("Luogo non accertato: la scheda è instradata su Brescia"));
}

#[test]
fn r5_the_turn_moves_on_sending_only_and_never_under_a_consultation() {
    let mut rig = Rig::new(&MILANO.repeat(4));
    rig.add_desk();
    rig.keys("<F9><F2><F3>fur<Enter><F7>p<Enter><F7>").wait(500).keys("<F7>");
    rig.keys("<F9><F2><F3>fur<Enter><F5>").on(1).keys("<F9><F2><F3>fur<Enter>").hand_over();
    rig.on(0).keys("<F5><F12><F9><F2><F3>fur<Enter>").hand_over();
    let sent: Vec<String> = rig.cards().into_iter().filter_map(|card| card.primary).collect();
    assert!(sent.len() == 3 && sent[0] == sent[1] && sent[1] != sent[2], "{sent:?}");
}

#[test]
fn r13_the_operator_adds_a_copy() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><F3>ince<Enter><F4>118<Tab>").hand_over();
    assert_eq!(rig.delivered().iter().map(|(to, _)| *to).collect::<Vec<_>>(), ["VVF-MILANO", "118-MILANO"]);
}

#[test]
fn r2_a_word_brings_its_flag_and_takes_it_away_again() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><F3>incidente con feriti<Enter>")
        .sees("▶ 118 Milano")
        .keys("<F3>fur<Enter>")
        .does_not_see("▶ 118");
    rig.keys("<Alt+F>").sees("▶ 118 Milano").keys("<Alt+O>").does_not_see("▶ 118");
}

#[test]
fn r11_an_improper_call_is_closed_and_archived() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F7>m<Enter>");
    assert_eq!((rig.card().outcome, rig.card().reason), (Some(Outcome::Definizione), Some(Reason::Mistake)));
    assert!(rig.delivered().is_empty() && rig.arrangement().legs.is_empty());
}

#[test]
fn a_key_that_is_not_possible_says_why() {
    let mut rig = Rig::new(&format!("{MILANO}after_s = 1"));
    rig.keys("<F9>").sees("No call is waiting").keys("<F5>").sees("No call in progress").wait(1000);
    rig.keys("<F9><F9>").sees("A call is open").keys("<F6>").sees("The caller is on the line");
}

#[test]
fn neither_enter_nor_esc_sends_or_discards() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F10>Milano<Enter>via Roma<Esc><Enter>4").keys(&"<Enter><Esc>".repeat(12)).wait(5000);
    let card = rig.card();
    assert_eq!(
        (card.comune.as_str(), card.street.as_str(), card.civic.as_str(), card.outcome),
        ("Milano", "via Roma", "4", None)
    );
}

#[test]
fn c4_c5_the_caller_answers_the_question_of_the_field() {
    let mut rig = Rig::new(&format!("{MILANO}answers = {{ street = 'Via Roma.', name = 'Rossi Ada.' }}"));
    rig.keys("<F9><F10><F11>").sees("You seem near Milano").keys("<F2><Tab>").wait(600).sees("« Via Roma.");
    rig.keys("<Tab><Tab><Tab><Tab>").sees("Your surname").wait(600).sees("« Rossi Ada.");
    Rig::new(UNLOCATED).keys("<F9><F10><F11>").sees("Where is help needed?");
}

#[test]
fn c7_the_history_keeps_the_value_first_entered_and_each_look() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><Tab>via Rima<Tab><Up><Ctrl+U>via Roma").hand_over();
    rig.keys("<Ctrl+F>zzz")
        .sees("Nothing found")
        .keys("<Ctrl+U>roma<Enter><PageDown>")
        .sees("Street = via Rima");
    assert!(rig.log.iter().any(|record| record.fact == Fact::Viewed && record.by.is_some()));
    // Keystrokes are kept, but only a field that is left is a fact.
    assert_eq!(rig.log.iter().filter(|record| matches!(record.fact, Fact::Edited { .. })).count(), 3);
}

#[test]
fn an_open_card_comes_back_after_a_restart_and_owes_a_callback() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><Tab>via Garib");
    let mut rig = rig.restart("");
    rig.sees("via Garib").sees("F6 calls back").keys("<F6>").wait(1500).hand_over();
    assert_eq!((rig.card().street.as_str(), rig.card().outcome), ("via Garib", Some(Outcome::Invio)));
}

#[test]
fn a_full_disk_warns_for_as_long_as_it_lasts() {
    let mut rig = Rig::new(MILANO);
    rig.feed(Input::Saved(Some(msg!("disk-full"))));
    rig.keys("<F9><F2>").hand_over().wait(600_000).sees("CARDS NOT SAVED: the disk is full");
    assert_eq!(rig.delivered().len(), 1);
    rig.keys("<Ctrl+Q>").sees("not saved to disk").feed(Input::Saved(None));
    rig.does_not_see("CARDS NOT SAVED");
}

#[test]
fn the_palette_runs_an_action_and_the_key_test_runs_none() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<Ctrl+P>key test<Enter><F9>").sees("Answer the call");
    assert!(rig.cards().is_empty());
    rig.keys("<Esc><F1><F9><Ctrl+P>aso<Enter>").sees("[x] ASO").keys("<Ctrl+P>switch<Enter>").sees("Scheda");
}

#[test]
fn h3_a_dropped_correction_gives_back_the_call_and_its_duty() {
    let mut rig = Rig::new(&format!("{MILANO}psap = ['busy', 'answer']"));
    rig.keys("<F9><F2><F3>mal<Enter><Ctrl+S>")
        .wait(1000)
        .keys("<F9><F4>vvf<Enter>")
        .sees("Aiuto!")
        .does_not_see("busy");
    rig.keys("<F7>")
        .sees("drop the correction")
        .wait(400)
        .keys("<F7>")
        .sees("▶ 118 Milano")
        .sees("On the line")
        .hand_over();
    let cards = rig.cards();
    assert_eq!((cards[0].corrected_by, cards[1].reason), (None, Some(Reason::Withdrawn)));
    assert!(cards.iter().all(|card| card.ended.is_some()) && rig.arrangement().legs.len() == 2);

    let mut rig = Rig::new(&format!("{MILANO}drops_after_s = 1"));
    rig.keys("<F9>").wait(1000).keys("<Ctrl+S><Alt+C><F7>").wait(400).keys("<F7>").sees("F6 calls back");
}

#[test]
fn h3_a_correction_after_the_call_leaves_caller_and_psap_talking() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2>").hand_over();
    let (line, given) = (rig.arrangement().line.clone(), rig.orders.len());
    rig.keys("<Alt+C><F7>").wait(400).keys("<F7><Ctrl+F><Down><Enter><Alt+C>").hand_over();
    assert!(!rig.orders[given..].iter().any(|order| matches!(order, Order::Arrange(a) if a.line == line)));
    assert_eq!(rig.cards()[0].corrected_by, Some(rig.cards()[2].id));
}

#[test]
fn everyday_words_find_their_event() {
    for (word, centre) in
        [("non risponde", "118 Milano"), ("accoltellato", "118 Milano"), ("scippo", "PS Milano")]
    {
        Rig::new(MILANO).keys(&format!("<F9><F2><F3>{word}<Enter>")).sees(centre).does_not_see("▶ VVF");
    }
}

#[test]
fn a_function_key_that_the_keymap_lacks_says_so() {
    Rig::with(MILANO, "laptop", Site::built_in("milano").unwrap())
        .keys("<F9>")
        .sees("F9 is not in this keymap");
}

#[test]
fn dropping_a_correction_takes_its_caller_off_hold() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><F5>").wait(1000).keys("<F5>");
    let (line, signal) = (rig.arrangement().line.clone(), Signal::Ended(Cause::HungUp));
    rig.feed(Input::News(News::Signal { line, leg: 1, signal }));
    assert!(rig.keys("<Alt+C><Alt+A>").arrangement().legs[0].held);
    let is_held =
        rig.keys("<F7>").wait(500).keys("<F7>").desk().post.case().unwrap().phone.caller == Caller::Held;
    assert_eq!((is_held, rig.arrangement().legs[0].held), (false, false));
}
