//! Calls that are not plain.

use super::rig::{MILANO, Rig, UNLOCATED};
use crate::centre::outside::{Order, Role};
use crate::procedure::fact::{Fact, OperatorState, Reason};
use crate::procedure::routing::Outcome;
use crate::procedure::site::Site;
use crate::protocol::summary::Kind;

fn roles(rig: &Rig) -> Vec<Role> {
    rig.arrangement().legs.iter().map(|leg| leg.role).collect()
}

fn from(number: &str) -> String {
    MILANO.replace("3330000001", number)
}

fn with_site(scenario: &str, change: impl FnOnce(&mut Site)) -> Rig {
    let mut site = Site::built_in("milano").unwrap();
    change(&mut site);
    Rig::with(scenario, "emma", site)
}

#[test]
fn r11_each_improper_call_closes_in_three_keys_in_both_languages() {
    for (lang, letters) in [(crate::base::Lang::En, "ipmt"), (crate::base::Lang::It, "isep")] {
        for (letter, reason) in letters.chars().zip(Reason::IMPROPER) {
            let mut rig = Rig::special("3330000031");
            rig.stations[0].desk.lang = lang;
            assert_eq!(rig.keys(&format!("<F9><F7>{letter}<Enter>")).card().reason, Some(reason));
        }
    }
}

#[test]
fn r11_closing_an_emergency_asks_once() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F3>mal<Enter><F7>p<Enter><Enter>").sees("classified as an emergency");
    assert_eq!(rig.card().outcome, None);
    assert_eq!(rig.wait(300).keys("<F7>").card().reason, Some(Reason::Prank));
}

#[test]
fn r4_a_silent_call_shows_the_sites_steps_and_goes_to_the_dialled_agency() {
    let mut rig = Rig::special("3330000032");
    rig.keys("<F9><F3>mut<Enter>").sees("Silent call").sees("1. ").keys("<F2>").hand_over();
    assert_eq!((rig.card().primary.as_deref(), rig.card().silent), (Some("VVF-MONZA"), true));
    assert!(rig.delivered()[0].1.contains("Chiamata muta"));
}

#[test]
fn h4_a_silent_call_is_called_back_unless_the_site_says_otherwise() {
    for (setting, prompt) in [(true, "F6 calls back"), (false, "cannot be reached")] {
        let mut rig =
            with_site(&format!("{MILANO}drops_after_s = 2"), |site| site.call_back_silent = setting);
        rig.keys("<F9><Alt+U>").wait(3000).sees(prompt);
    }
}

#[test]
fn r9_r10_another_body_gets_the_voice_and_no_card() {
    for (keys, body) in [
        ("<F7>locale<Enter>", "POLIZIA-LOCALE"),
        ("<F3>solo danni<Enter><F5>", "POLIZIA-LOCALE"),
        ("<F7>1530<Enter>", "1530"),
    ] {
        let mut rig = Rig::special("3330000033");
        rig.keys("<F9><F2>").keys(keys).wait(1000).keys("<F5><F12>");
        assert_eq!(rig.card().outcome, Some(Outcome::Inoltro));
        assert!(
            rig.card().primary.unwrap().contains(body)
                && rig.delivered().is_empty()
                && roles(&rig).len() == 2
        );
    }
}

#[test]
fn s1_the_interpreter_is_guessed_called_and_stays_through_a_conference() {
    let mut rig = Rig::special("+491510000034");
    rig.keys("<F9>").sees("May speak: German").keys("<Alt+I><Enter>").sees("German · by a model").wait(1500);
    rig.sees("Interpreter on the line")
        .keys("<F2><F3>respir<Enter><Ctrl+S>")
        .sees("only by conference")
        .hand_over();
    assert_eq!(roles(&rig), [Role::Caller, Role::Psap, Role::Interpreter]);
    assert_eq!(rig.card().language.as_deref(), Some("de"));
    assert!(rig.delivered()[0].1.contains("Lingua del chiamante"));
}

#[test]
fn s1_the_handsets_language_is_a_guess_and_a_busy_interpreter_blocks_nothing() {
    let aml = "interpreter = ['busy']\nmessage = [{ source = 'aml', language = 'fr-FR', fix = { lat = 45.479, lon = 9.21, radius_m = 9 } }]";
    let mut rig = Rig::new(&format!("{MILANO}{aml}"));
    rig.keys("<F9><Alt+I>").sees("▸ French").keys("<Enter>").wait(2000).sees("Interpreter: busy").hand_over();
    assert_eq!(rig.card().outcome, Some(Outcome::Invio));
}

#[test]
fn s2_a_registered_alarm_fills_the_card_and_proposes_the_police() {
    let mut rig = Rig::special("0200000035");
    rig.keys("<F9><F10>").sees("Ferramenta Esempio").sees("▶ CC Corsico").hand_over();
    assert_eq!((rig.card().kind, rig.card().civic.as_str()), (Kind::Alarm, "20"));
    assert!(
        rig.delivered()[0].1.contains("<AutomaticAlarms>")
            && rig.delivered()[0].1.contains(">AutomaticAlarm<")
    );
}

#[test]
fn s4_an_ecall_shows_its_vehicle_and_sends_it_on() {
    let mut rig = Rig::special("3330000036");
    rig.keys("<F9><F2>").sees("Vehicle").sees("LPG");
    let large = rig.screen_at(160, 45);
    assert!(
        ["ZZZEXAMPLE0000001", "70°", "utomatic", "•"].iter().all(|shown| large.contains(shown)),
        "{large}"
    );
    rig.hand_over();
    assert_eq!(rig.card().vehicle.unwrap().occupants, Some(2));
    let xml = rig.delivered()[0].1;
    assert!(
        ["<eCall>", "<InvolvedNumber>2<", "ZZZEXAMPLE0000001"].iter().all(|part| xml.contains(part)),
        "{xml}"
    );
}

#[test]
fn s5_text_comes_letter_by_letter_and_its_transcript_goes_on_the_card() {
    let mut rig = Rig::special("3330000037");
    rig.keys("<F9>")
        .wait(800)
        .sees("« I am deaf_")
        .wait(4000)
        .keys("<Alt+T><Enter>")
        .wait(2000)
        .sees("« Rho");
    rig.keys("<Alt+T>Go outside<Enter><F2><F3>ince<Enter><Ctrl+S>")
        .sees("cannot wait on a queue")
        .keys("<F5>");
    assert_eq!(roles(&rig), [Role::Psap]);
    rig.wait(1000).keys("<F5><F12>");
    assert_eq!((rig.card().kind, rig.card().ended.is_some()), (Kind::Text, true));
    let xml = rig.delivered()[0].1;
    assert!(
        ["Chiamante: I am deaf.", "Operatore: Go outside", ">SMS<"].iter().all(|part| xml.contains(part)),
        "{xml}"
    );
    assert_eq!(rig.orders.iter().filter(|order| matches!(order, Order::SendText { .. })).count(), 2);
}

#[test]
fn s3_an_earlier_card_from_the_same_phone_is_shown_even_after_a_restart() {
    let mut rig = Rig::new(UNLOCATED);
    let first = rig.keys("<F9>Monza<F3>fur<Enter>").hand_over().card().id;
    let mut rig = rig.restart(UNLOCATED);
    rig.keys("<F9>").sees(&format!("{first} same phone")).keys("<Alt+R>").hand_over();
    let second = rig.cards().remove(1);
    assert_eq!(
        (second.repeats, second.comune.as_str(), second.event.as_deref()),
        (Some(first), "Monza", Some("reati/furti"))
    );
    assert!(rig.delivered()[0].1.contains(&format!("<ContactCardLink>{first}<")));
}

#[test]
fn s3_a_card_at_another_desk_shows_as_soon_as_it_is_classified_and_a_link_can_be_undone() {
    let mut rig = Rig::new(&(from("3330000001") + &from("3330000002")));
    rig.add_desk();
    rig.keys("<F9>").on(1).keys("<F9><Tab>via Mia").does_not_see("nearby");
    rig.on(0)
        .keys("<F2><Tab>via Roma<F3>ince<Enter>")
        .on(1)
        .sees("nearby")
        .keys("<Alt+R>")
        .sees("Street   via Roma");
    rig.keys("<Alt+R>").sees("Street   via Mia").keys("<F3>fur<Enter>").does_not_see("nearby");
}

#[test]
fn h9_a_suspension_is_said_closes_against_the_first_card_allows_a_transfer_and_expires() {
    let late = format!("{}after_s = 1900\n", from("3330000004"));
    let mut rig = Rig::new(&[from("3330000001"), from("3330000002"), from("3330000003"), late].concat());
    rig.keys("<F9><F2><F3>ince<Enter>")
        .hand_over()
        .keys("<Alt+S><F9>")
        .sees("VVF Milano has suspended transfers");
    rig.keys("<F7><Enter><F9><Alt+R><Alt+F>")
        .hand_over()
        .wait(1_900_000)
        .keys("<F9>")
        .sees("nearby")
        .does_not_see("suspended");
    let cards = rig.cards();
    assert_eq!((cards[1].reason, cards[1].repeats), (Some(Reason::Repeat), Some(cards[0].id)));
    assert_eq!((cards[2].primary.as_deref(), cards[2].repeats), (Some("118-MILANO"), Some(cards[0].id)));
}

#[test]
fn h7_a_parked_caller_stays_in_sight_and_waits_for_their_own_operator_first() {
    let mut rig = Rig::new(&format!("{MILANO}psap = ['busy', 'answer']"));
    rig.add_desk();
    rig.keys("<F9><F2><Tab>via Roma<F5>").wait(1000).keys("<Alt+P>").sees("Parked 1");
    rig.on(1)
        .sees("Parked 1")
        .keys("<F9>")
        .sees("its own operator")
        .wait(16_000)
        .keys("<F9>")
        .sees("via Roma")
        .hand_over();
    assert_eq!(rig.card().operator, "op02");
}

#[test]
fn h7_parking_frees_the_desk_for_the_queue_and_a_hang_up_becomes_a_callback() {
    let mut rig = Rig::new(&format!("{MILANO}drops_after_s = 5\n{UNLOCATED}"));
    rig.keys("<F9><F2><Alt+P><F9>")
        .sees("333 000 0002")
        .wait(6000)
        .sees("To call back 1")
        .keys("<F7>m<Enter><F6>");
    rig.wait(2000).sees("Milano").hand_over();
    assert_eq!(rig.cards()[0].outcome, Some(Outcome::Invio));
}

#[test]
fn h8_the_hotline_sets_the_priority_alerts_and_dials_in_one_key() {
    let mut rig = Rig::special("3330000040");
    rig.add_desk();
    rig.keys("<F9><F2><F3>respir<Enter><F5>")
        .wait(1000)
        .keys("<F5>")
        .wait(11_000)
        .sees("HOTLINE if very grave")
        .keys("<Alt+H>");
    assert_eq!(roles(&rig), [Role::Caller, Role::Hotline]);
    rig.on(1).sees("HOTLINE 01").on(0).keys("x").wait(1000).keys("<F5><F12>");
    assert!(
        rig.card().high_priority
            && rig.log.iter().any(|record| matches!(record.fact, Fact::HotlineUsed { .. }))
    );
}

#[test]
fn h8_a_site_may_ask_for_the_leads_order() {
    let mut rig = with_site(MILANO, |site| site.hotline_needs_order = true);
    rig.keys("<F9><Alt+H>").sees("Has the lead ordered").wait(500).keys("<Alt+H>");
    assert!(rig.log.iter().any(|record| record.fact == Fact::HotlineUsed { order_confirmed: true }));
}

#[test]
fn h10_one_action_informs_the_listed_centres_before_or_after_sending() {
    for (before, after) in [("<Ctrl+P>major<Enter>", ""), ("", "<Ctrl+P>major<Enter>")] {
        let mut rig = Rig::special("3330000038");
        rig.keys("<F9><F2><F3>ince<Enter>").keys(before).hand_over().keys(after).wait(500);
        let card = rig.cards().pop().unwrap();
        let listed = rig.site.major_event_recipients(card.istat.unwrap());
        assert!(
            listed.len() > 4 && listed.iter().all(|code| card.deliveries.iter().any(|told| told.to == *code)),
            "{card:?}"
        );
        assert!(
            card.major && card.ended.is_some() && rig.delivered().last().unwrap().1.contains("MAXIEMERGENZA")
        );
    }
}

#[test]
fn an_unanswered_call_is_claimed_by_one_desk_only() {
    let mut rig = Rig::new(&format!("{MILANO}gives_up_after_s = 3\ncallbacks = ['busy']"));
    rig.add_desk();
    assert!(rig.wait(4000).sees("To call back 1").cards().is_empty());
    rig.keys("<F6>")
        .on(1)
        .keys("<F6>")
        .sees("nobody to call back")
        .on(0)
        .wait(2000)
        .keys("<F6>")
        .wait(2000)
        .keys("<F7><Enter>");
    assert_eq!(
        (rig.card().reason, rig.card().unanswered, rig.card().callbacks.len()),
        (Some(Reason::Unreached), true, 2)
    );
}

#[test]
fn a_caller_who_rings_again_leaves_the_callback_list() {
    let mut rig = Rig::new(&format!("{MILANO}gives_up_after_s = 3\n{MILANO}after_s = 10"));
    rig.wait(4000).sees("To call back").wait(7000).does_not_see("To call back").sees("Queue 1");
}

#[test]
fn the_operator_goes_through_wrap_up_and_a_break_is_quiet_and_traced() {
    let mut rig = Rig::new(&format!("{MILANO}{UNLOCATED}after_s = 60"));
    rig.keys("<F9><Alt+Z>").sees("A call is open").hand_over().sees("Wrap-up").wait(15_000).sees("Ready");
    rig.keys("<Alt+Z>").effects.clear();
    assert!(rig.wait(60_000).sees("ON BREAK 1:00").effects.is_empty());
    rig.keys("<F9>").does_not_see("ON BREAK");
    assert!(rig.log.iter().any(|record| record.fact == Fact::StateChanged { state: OperatorState::Break }));
}

#[test]
fn hold_and_resume() {
    let mut rig = Rig::new(MILANO);
    assert!(rig.keys("<F9><Alt+A>").sees("On hold").arrangement().legs[0].held);
    assert!(!rig.keys("<Alt+A>").sees("On the line").arrangement().legs[0].held);
}

#[test]
fn an_outgoing_call_is_logged_and_has_no_card() {
    let mut rig = Rig::new("");
    rig.keys("<Alt+E>vvf como<Enter>")
        .wait(1000)
        .sees("VVF Como")
        .keys("x<F5>")
        .sees("outgoing call")
        .keys("<F12>");
    assert!(rig.cards().is_empty() && rig.desk().post.case().is_none() && rig.arrangement().legs.is_empty());
    assert!(
        rig.log.iter().any(|record| matches!(&record.fact, Fact::Dialled { code, .. } if code == "VVF-COMO"))
    );
}

#[test]
fn s5_a_word_of_a_canned_question_sends_the_question() {
    Rig::special("3330000037").keys("<F9><Alt+T>where<Enter>").sees("» Where is help needed?");
}

#[test]
fn what_a_low_screen_cuts_from_a_pane_is_one_key_away() {
    Rig::special("0200000035").keys("<F9>").sees("Street   VIA DANTE").keys("<Alt+L>").sees("333 000 0099");
}
