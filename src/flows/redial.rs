//! A caller who rings again, a card that was closed by mistake, and another number to call.

use super::rig::Rig;
use crate::centre::outside::{Order, Role};
use crate::procedure::callback::CallbackResult;
use crate::procedure::fact::Fact;
use crate::report::period::Period;
use crate::report::{Format, QualityReport};

const ANNA: &str = "3330000001";
const NO_SIM: &str = "01602441234567";
const TYPED: &str = "<F9><F10><F11><F2><Tab>via alfa 12<Enter><F3>malore<Enter>";

fn call(from: &str, more: &str) -> String {
    let fix = "fix = { lat = 45.479, lon = 9.2105, radius_m = 450 }";
    format!("[[call]]\nfrom = '{from}'\nrouting_number = 'C97021129244'\n{fix}\n{more}\n")
}

/// Two desks. The first has typed a card, its line has dropped at 2 s, and the phone rings again at 5 s.
fn dropped(from: &str, callback: &str, more: &str) -> Rig {
    let first = call(from, &format!("drops_after_s = 2\ncallbacks = ['{callback}']"));
    let mut rig = Rig::new(&(first + &call(from, &format!("after_s = 5\n{more}"))));
    rig.add_desk();
    rig.wait(100).keys(TYPED).wait(2000);
    rig
}

/// Each number that the PBX has been told to ring as the caller.
fn rung(rig: &Rig) -> Vec<String> {
    let mut legs = Vec::new();
    for order in &rig.orders {
        let Order::Arrange(arrangement) = order else { continue };
        let dialled = arrangement.legs.iter().filter(|plan| plan.role == Role::Caller && plan.leg > 0);
        legs.extend(dialled.map(|plan| (arrangement.line.clone(), plan.leg, plan.number.clone())));
    }
    legs.dedup();
    legs.into_iter().map(|(.., number)| number).collect()
}

#[track_caller]
fn is_one_finished_card(rig: &mut Rig, desk: u16) {
    let card = rig.hand_over().card();
    assert_eq!((card.desk.unwrap().0, card.ended.is_some()), (desk, true));
    assert_eq!((rig.sent().address(), rig.delivered().len()), ("Milano||via alfa|12".to_owned(), 1));
    assert!(
        rig.log.iter().any(|record| record.fact == Fact::Joined)
            && !rig.sent().notes().contains("richiamata")
    );
    let board = rig.centre.board();
    assert!(board.queue.is_empty() && board.callbacks.is_empty() && board.parked.is_empty());
}

#[test]
fn h4_the_answer_key_joins_a_redial_to_its_card_and_meets_the_duty() {
    for from in [ANNA, NO_SIM] {
        let mut rig = dropped(from, "busy", "");
        rig.keys("<F6>").wait(3000).sees("RINGING AGAIN").sees("F9 answers on this card").sees("↺");
        rig.keys("<F9><F10><F11>");
        is_one_finished_card(&mut rig, 1);
    }
}

#[test]
fn both_calls_are_counted_as_answered_and_the_card_once() {
    let mut rig = dropped(ANNA, "busy", "");
    rig.wait(3000).keys("<F9>").hand_over();
    let period = Period { from: None, to: None, shift: None };
    let report = QualityReport::make(&mut rig.store, &rig.site, &period, true, rig.now).unwrap();
    let json: serde_json::Value =
        serde_json::from_slice(&report.render(Format::Json, false, &rig.site, crate::base::Lang::En))
            .unwrap();
    assert_eq!([&json["offered"], &json["answered"], &json["by_outcome"]["invio"]], [2, 2, 1]);
}

#[test]
fn a_number_that_is_ringing_us_is_never_dialled_and_a_callback_under_way_is_cut() {
    let mut rig = dropped(ANNA, "no-answer", "");
    rig.keys("<F6>").wait(3000).keys("<F6>").sees("waiting in our queue").keys("<Alt+B><Enter>");
    assert_eq!(rung(&rig), [ANNA]);
    assert_eq!(rig.card().callbacks[0].result, CallbackResult::CutShort);
    rig.keys("<Alt+P>").on(1).keys("<F6>").sees("waiting in our queue");
    assert_eq!(rung(&rig), [ANNA]);
}

#[test]
fn if_another_desk_answers_the_card_moves_with_all_that_was_typed_and_the_first_is_told() {
    let mut rig = dropped(ANNA, "busy", "");
    rig.keys("<Tab><Tab><Tab>Ross")
        .wait(3000)
        .on(1)
        .sees("open card is ringing again")
        .keys("<F9>")
        .sees("via alfa");
    rig.on(0).sees("now at desk 02").keys("<F5><F6>i").sees("now at desk 02");
    is_one_finished_card(rig.on(1), 2);
    assert_eq!((rig.card().surname.as_str(), rung(&rig).len()), ("Ross", 0));
}

#[test]
fn h7_a_redial_brings_back_a_card_that_was_set_aside_and_waits_for_its_own_desk_while_others_ring() {
    let mut rig = dropped(ANNA, "busy", &call("3330000002", "after_s = 6"));
    rig.keys("<Alt+P>").wait(5000).on(1).keys("<F9>").sees("333 000 0002");
    rig.on(0).keys("<F9>").sees("via alfa").hand_over();
    assert_eq!(rig.sent().address(), "Milano||via alfa|12");
    assert!(rig.centre.board().callbacks.is_empty());
}

#[test]
fn h4_a_second_drop_owes_two_more_attempts() {
    let mut rig = dropped(ANNA, "busy", "drops_after_s = 1\ncallbacks = ['busy']");
    rig.keys("<F6>").wait(1300).keys("<F6>").wait(1300).sees("cannot be reached").wait(1000).keys("<F9>");
    rig.wait(1000).sees("attempt 1 of 2");
}

#[test]
fn h4_a_redial_that_gives_up_in_the_queue_adds_no_second_callback() {
    let mut rig = dropped(ANNA, "answer", "gives_up_after_s = 2");
    rig.wait(6000).on(1).keys("<F6>").on(0).keys("<F6>").wait(2000);
    assert_eq!(rung(&rig), [ANNA]);
    is_one_finished_card(&mut rig, 1);
}

#[test]
fn hidden_numbers_never_match() {
    for from in ["", "anonymous", "0000000000"] {
        let mut rig = dropped(from, "busy", "");
        rig.wait(3000).does_not_see("↺").on(1).keys("<F9><F10>").does_not_see("same phone");
        assert_eq!(rig.cards().iter().map(|card| card.street.as_str()).collect::<Vec<_>>(), ["via alfa", ""]);
    }
}

#[test]
fn a_second_call_from_a_switchboard_neither_cuts_nor_joins_nor_relieves_the_first() {
    let mut rig = Rig::new(&(call("0200000011", "drops_after_s = 9") + &call("0200000011", "after_s = 5")));
    rig.add_desk();
    rig.wait(100).keys(TYPED).wait(5000).sees("Another call from this number").wait(5000);
    rig.keys("<F9>")
        .sees("may be another person")
        .on(1)
        .keys("<F9>")
        .on(0)
        .keys("<F6>")
        .sees("talking to desk 02");
    rig.on(1).hand_over().on(0).sees("attempt 1 of 2").keys("<F6>");
    assert_eq!((rig.cards().len(), rung(&rig).len()), (2, 1));
}

#[test]
fn the_duty_passes_to_a_desk_that_answers_while_the_first_is_with_the_centre() {
    let mut rig = dropped(ANNA, "busy", "");
    rig.keys("<F5>").wait(3000).on(1).keys("<F9>").on(0).sees("reached another desk").keys("<F5><F12>");
    assert_eq!((rig.cards().len(), rung(&rig).len(), rig.cards()[0].ended.is_some()), (2, 0, true));
}

#[test]
fn a_call_from_the_other_number_is_another_callers_and_is_not_dialled() {
    let first = call(ANNA, "drops_after_s = 2\ncallbacks = ['no-answer']");
    let mut rig = Rig::new(&(first + &call("3330000002", "after_s = 5")));
    rig.add_desk();
    rig.wait(100).keys(TYPED).wait(2000).keys("<Alt+B>3330000002<Enter>").wait(3000).keys("<F6>");
    rig.sees("waiting in our queue").on(1).keys("<F9><F3>furto<Enter>").hand_over();
    rig.on(0).sees("attempt 1 of 2");
    assert_eq!((rig.cards()[0].event.as_deref(), rung(&rig).len()), (Some("sanitario/malore"), 1));
}

#[test]
fn words_in_the_list_of_events_move_with_the_card_as_a_note_and_only_then() {
    let mut rig = dropped(ANNA, "busy", "");
    rig.keys("<F3>caduto nel pozzo").wait(3000).on(1).keys("<F9>");
    assert_eq!(rig.hand_over().card().notes, "caduto nel pozzo");
    let mut rig = dropped(ANNA, "busy", "");
    rig.keys("<F3>ince<Esc>").wait(3000).on(1).keys("<F9>");
    assert_eq!(rig.hand_over().card().notes, "");
}

#[test]
fn the_form_says_what_has_become_of_its_call_and_asks_before_signing() {
    let on_form = |more| {
        let mut rig = dropped(ANNA, "busy", more).with_pad();
        rig.keys("<Alt+Q>").sees("owed a callback").keys("<Alt+K><F12>").sees("signs all the same");
        rig
    };
    let mut rig = on_form("");
    rig.wait(3000).keys("<Esc>").sees("F9 answers on this card").keys("<F9>");
    is_one_finished_card(&mut rig, 1);
    on_form("").wait(3000).on(1).keys("<F9>").on(0).keys("<Esc>").sees("now at desk 02");
    // The call that nobody answered is still owed its own callback.
    let mut rig = on_form("gives_up_after_s = 1");
    assert_eq!(rig.wait(5000).keys("<F12>").wait(100).centre.board().callbacks.len(), 1);
}

#[test]
fn h5_a_centre_that_is_on_the_line_is_left_by_its_own_key_before_the_redial_is_answered() {
    let mut rig = dropped(ANNA, "busy", "");
    rig.keys("<F5>")
        .wait(3000)
        .sees("F12 leaves the centre")
        .keys("<F9>")
        .sees("line is in use")
        .keys("<F12><F9>");
    is_one_finished_card(&mut rig, 1);
}

#[test]
fn a_joined_call_outlives_a_restart_and_a_dropped_correction() {
    let mut rig = dropped(ANNA, "busy", "");
    rig.keys("<Ctrl+S><Alt+C>").wait(3000).keys("<F9>");
    let line = rig.arrangement().line.clone();
    rig.keys("<F7>").wait(1000).keys("<F7>");
    assert_eq!(
        (&rig.desk().post.case().unwrap().call.line, rig.desk().post.case().unwrap().corrects),
        (&line, None)
    );
    let mut rig = rig.restart("");
    rig.wait(100).sees("via alfa").sees("attempt 1 of 2");
}

#[test]
fn s3_a_card_sent_a_moment_ago_shows_at_once_and_one_key_repeats_it() {
    let mut rig = Rig::new(&(call(ANNA, "") + &call(ANNA, "after_s = 1500")));
    rig.wait(100).keys(TYPED).hand_over().wait(1_500_000).keys("<F9>");
    rig.sees("Sudden illness, via alfa 12, Milano → 118").keys("<Alt+R>").hand_over();
    let cards = rig.cards();
    assert_eq!(
        (cards[1].repeats, rig.sent().address()),
        (Some(cards[0].id), "Milano||via alfa|12".to_owned())
    );
}

#[test]
fn h4_a_card_closed_by_mistake_is_reopened_once_with_its_words_and_its_duty() {
    for reopen in ["<Alt+C>", "<Ctrl+F>alfa<Enter><Alt+C>"] {
        let mut rig = Rig::new(&call(ANNA, ""));
        rig.wait(100).keys("<F9><F2><Tab>via alfa 12<Enter><F7><Enter>").sees("Reopen").keys(reopen);
        rig.sees("Card reopened").keys("<F9>").sees("called back first").keys("<F6>").wait(2000);
        rig.keys("<F3>malore<Enter>").hand_over();
        let cards = rig.cards();
        assert_eq!((cards[1].reopens, cards[0].corrected_by), (Some(cards[0].id), Some(cards[1].id)));
        assert_eq!(
            (rig.sent().address(), rung(&rig)),
            ("Milano||via alfa|12".to_owned(), vec![ANNA.to_owned()])
        );
        rig.keys(&format!("<Ctrl+F>{}<Enter><Alt+C>", cards[0].id)).sees("reopened already");
    }
}

#[test]
fn c7_another_number_is_traced_dialled_and_put_on_the_card() {
    let mut rig = Rig::new(&call(NO_SIM, "drops_after_s = 2\ncallbacks = ['busy', 'answer']"));
    rig.wait(100).keys(TYPED).keys("<Alt+B>333 000 0009<Enter>");
    assert!(rung(&rig).is_empty());
    rig.wait(2000).keys("<F6>").wait(2000).keys("<Alt+B>+39 02 0000 0008<Enter>").wait(2000).hand_over();
    assert_eq!(rung(&rig), ["3330000009", "0200000008"]);
    assert!(rig.sent().notes().contains("Altro numero per raggiungere il chiamante: 0200000008"));
    assert_eq!(
        rig.log
            .iter()
            .filter(|record| matches!(record.fact, Fact::NumberGiven { .. }) && record.by.is_some())
            .count(),
        2
    );
}

#[test]
fn h4_a_phone_that_rings_again_and_drops_is_called_rather_than_the_other_number() {
    let mut rig = dropped(ANNA, "busy", "drops_after_s = 1\ncallbacks = ['busy']");
    rig.keys("<Alt+B>3330000009<Enter>").wait(3500).keys("<F9>").wait(1500).keys("<F6>").wait(2000);
    assert_eq!(rung(&rig), ["3330000009", ANNA]);
    rig.keys("<F6>").wait(2000).hand_over();
    assert!(rig.sent().notes().contains("3330000009"));
}

#[test]
fn only_a_whole_subscribers_number_is_dialled() {
    let mut rig = dropped(ANNA, "busy", "");
    for number in ["112", "333000", "7001", "rossi", "3330000002/3330000003", "*21*3330000002#", NO_SIM] {
        rig.keys("<Alt+B>").paste(number).keys("<Enter>").sees("is not a whole");
    }
    assert!(rung(&rig).is_empty());
}

#[test]
fn what_is_typed_on_the_form_moves_with_the_card() {
    let mut rig = dropped(ANNA, "busy", "").with_pad();
    rig.keys("<Alt+Q><F2>monza via italia 7<Enter><F3>incendio<Enter>")
        .wait(3000)
        .on(1)
        .keys("<F9>")
        .hand_over();
    assert_eq!((rig.sent().address(), rig.delivered()[0].0), ("Monza||via italia|7".to_owned(), "VVF-MONZA"));
}

#[test]
fn s3_a_first_report_never_reads_as_a_repeat_of_a_card_that_has_not_gone() {
    let mut rig = Rig::new(&(call(ANNA, "") + &call("3330000002", "")));
    rig.add_desk();
    rig.wait(100).keys(TYPED).on(1).keys("<F9><Alt+R>").hand_over();
    assert_eq!(rig.sent().address(), "Milano||via alfa|12");
    assert!(!rig.sent().notes().contains("Stesso evento") && rig.cards()[1].repeats.is_some());
}

#[test]
fn a_caller_who_rings_again_while_a_neighbour_is_on_their_card_is_pointed_to_that_card() {
    let mut rig = dropped(ANNA, "answer", "");
    rig.keys("<Alt+B>3330000002<Enter>").wait(9000).on(1).keys("<F9><F10>").wait(500);
    rig.sees("This number has another card open").keys("<Alt+R>").hand_over();
    assert!(rig.cards()[1].repeats == Some(rig.cards()[0].id));
}
