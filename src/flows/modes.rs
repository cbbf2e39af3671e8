//! When things break, and what the lead does about it.

use super::rig::{MILANO, Rig, UNLOCATED};
use crate::base::Lang;
use crate::centre::Input;
use crate::centre::outside::{News, Order};
use crate::desk::sheet;
use crate::desk::warnings;
use crate::procedure::call::DeskId;
use crate::procedure::card::{CardId, Draft};
use crate::procedure::drill::{Injection, Outage};
use crate::procedure::fact::{Actor, Fact, Reason};
use crate::procedure::lead::{AlertDetail, AlertKind};
use crate::procedure::modes::{Declared, Step};
use crate::procedure::paper::PaperForm;
use crate::procedure::site::Site;
use crate::protocol::room::{Decision, Room};
use crate::protocol::{Command, Envelope, Event};

const CONSOLE: DeskId = DeskId(1000);

impl Rig {
    pub fn decide(&mut self, decision: Decision) -> &mut Self {
        if !self.to_lead.iter().any(|event| matches!(event, Event::Room { .. })) {
            self.feed(Input::Attach(Actor { desk: CONSOLE, operator: "lead".to_owned() }));
        }
        self.feed(Input::Command(CONSOLE, Envelope { seq: 1, command: Command::Decide { decision } }));
        self.wait(200)
    }

    fn room(&mut self) -> Room {
        self.decide(Decision::Acknowledge { alert: 0 });
        let rooms = self.to_lead.iter().rev();
        rooms
            .filter_map(|event| if let Event::Room { room } = event { Some((**room).clone()) } else { None })
            .next()
            .unwrap()
    }

    fn sheet(&mut self, card: CardId) -> String {
        let (summary, records) = (self.store.summary(card).unwrap(), self.store.history(card).unwrap());
        let entries = sheet::card(&summary, &records, &self.site, Lang::En);
        entries.iter().map(|entry| format!("{}: {}", entry.label, entry.value)).collect::<Vec<_>>().join("\n")
    }

    fn diverted(&self) -> Vec<&str> {
        self.log
            .iter()
            .filter_map(
                |r| if let Fact::Diverted { code, .. } = &r.fact { Some(code.as_str()) } else { None },
            )
            .collect()
    }
}

#[test]
fn m1_m2_a_fault_shows_the_mode_and_what_to_do_until_it_has_been_gone_a_while() {
    let mut rig = Rig::new("");
    rig.feed(Input::News(News::Recorder { is_working: false }));
    rig.does_not_see("DEGRADED")
        .wait(3000)
        .sees("DEGRADED: recorder fault")
        .feed(Input::News(News::Recorder { is_working: true }));
    rig.wait(10_000).sees("DEGRADED").wait(25_000).does_not_see("DEGRADED");
}

#[test]
fn m2_the_banner_names_every_fault_and_the_prompt_agrees_with_it() {
    let mut rig = Rig::new("");
    rig.feed(Input::News(News::Recorder { is_working: false }));
    rig.wait(3000).sees("answer on the handset and press Alt+Q").does_not_see("Also");
    rig.decide(Decision::Declare { state: Some(Declared::PhoneBlock) });
    assert!(
        rig.desk()
            .say(&warnings::mode_line(rig.desk()).unwrap())
            .ends_with("Use the handset. Also: recorder fault")
    );
    rig.sees("answer on the handset");
}

#[test]
fn m3_a_blocked_desk_asks_where_and_what_first_with_the_number_in_sight() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><Alt+X>").sees("tel. 7").sees("Ask where, and what (F3)");
    let mut rig = Rig::new(MILANO);
    let prompt = format!("Transfer on the handset to {}", rig.site.phone_of("118-MILANO").unwrap());
    rig.keys("<F9><F2><F3>mal<Enter>")
        .decide(Decision::Declare { state: Some(Declared::PhoneBlock) })
        .sees(&prompt);
}

#[test]
fn a_refused_card_is_read_out_and_its_history_tells_a_resend_from_a_late_card() {
    let mut rig = Rig::new(MILANO);
    rig.decide(Decision::Inject { injection: Injection::Break(Outage::Receivers) });
    rig.keys("<F9><F2><F3>mal<Enter><F5>").wait(1000).keys("<F5>").wait(5000).sees("Read the card out");
    let card = rig.card().id;
    let sheet = rig.decide(Decision::Resend { card }).sheet(card);
    assert!(sheet.contains("· lead: Sent again to: 118") && !sheet.contains("sent late"), "{sheet}");
    let sheet = rig.wait(700_000).decide(Decision::Resend { card }).sheet(card);
    assert!(sheet.contains("Sent again to") && sheet.contains("sent late"), "{sheet}");
}

#[test]
fn m3_with_the_phone_blocked_the_operator_types_the_number_and_the_card_still_goes() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<Alt+X><F9>").sees("Answer on the handset");
    let given = rig.orders.len();
    let number = rig.site.phone_of("118-MONZA").unwrap().to_owned();
    rig.keys("<F10>333 000 0009<Tab>Monza<F3>mal<Enter>")
        .sees(&format!("tel. {number}"))
        .keys("<F12>")
        .sees("use the handset");
    let card = rig.keys("<F5>").wait(200).card();
    assert_eq!(
        (card.caller_number.as_str(), card.primary.as_deref(), card.ended.is_some()),
        ("3330000009", Some("118-MONZA"), true)
    );
    assert!(
        rig.orders[given..].iter().all(|order| matches!(order, Order::Deliver { .. }))
            && rig.delivered().len() == 1
    );
}

#[test]
fn m3_a_block_in_mid_call_leaves_the_line_alone() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2>")
        .decide(Decision::Declare { state: Some(Declared::PhoneBlock) })
        .keys("<F5>")
        .sees("transfer on the handset to 7")
        .sees("✗ Phone-control block");
    assert!(rig.delivered().is_empty());
    rig.keys("<F5>");
    assert_eq!(
        (rig.delivered().len(), rig.arrangement().legs.len(), rig.arrangement().is_final),
        (1, 1, false)
    );
    assert!(rig.orders.contains(&Order::LetGo { line: rig.arrangement().line.clone() }));
}

#[test]
fn m5_the_checklist_suspends_breaks_and_ends_with_the_recovery() {
    let mut rig = Rig::new("");
    rig.decide(Decision::Declare { state: Some(Declared::ApplicationBlock) })
        .decide(Decision::Check { step: Step::SuspendBreaks });
    rig.sees("application block")
        .keys("<Alt+Z>")
        .sees("suspended breaks")
        .decide(Decision::Declare { state: None });
    assert!(rig.keys("<Alt+Z>").sees("ON BREAK").room().declaration.is_some());
    Step::ON_RECOVERY.into_iter().for_each(|step| _ = rig.decide(Decision::Check { step }));
    assert_eq!(rig.room().declaration, None);
}

#[test]
fn m6_a_paper_form_enters_once_closes_its_open_card_and_goes_only_by_the_leads_decision() {
    let mut rig = Rig::new(MILANO);
    let carried_from = Some(rig.keys("<F9><F2>").card().id);
    let (at, psap) = (rig.now, "118-MILANO".to_owned());
    let form = PaperForm {
        serial: "d01-7".to_owned(),
        at,
        psap: psap.clone(),
        carried_from,
        desk: Some(DeskId(1)),
        card: Draft::default(),
        ..PaperForm::default()
    };
    for _ in 0..2 {
        rig.feed(Input::Command(
            DeskId(1),
            Envelope { seq: 999, command: Command::Paper { form: Box::new(form.clone()) } },
        ));
    }
    let mut rig = rig.restart("");
    let cards = rig.wait(3_600_000).cards();
    assert_eq!(
        (cards.len(), cards[0].reason, cards[1].paper.as_deref()),
        (2, Some(Reason::OnPaper), Some("D01-7"))
    );
    assert!(rig.delivered().is_empty() && rig.room().held.len() == 1);
    assert!(rig.sheet(cards[1].id).contains("on paper; the lead decides"));
    rig.decide(Decision::Late { to: psap, cards: vec![cards[1].id], send: true });
    assert!(
        ["INVIO TARDIVO", "<CreateDate>2026-03-02T14:32:00<"]
            .iter()
            .all(|part| rig.delivered()[0].1.contains(part))
    );
    assert!(rig.room().held.is_empty());
}

#[test]
fn m8_lombardy_shares_the_calls_equally_and_lazio_goes_by_the_dialled_number() {
    let later = format!("{MILANO}after_s = 1\n").repeat(4);
    let mut rig = Rig::new(&later);
    rig.decide(Decision::Declare { state: Some(Declared::NotOperating) }).wait(3000).sees("NOT OPERATING");
    Rig::new("").decide(Decision::Declare { state: Some(Declared::NotOperating) }).sees("Calls go elsewhere");
    assert_eq!(rig.diverted(), ["CUR-BRESCIA", "CUR-VARESE", "CUR-BRESCIA", "CUR-VARESE"]);
    assert!(rig.arrangement().is_final && rig.arrangement().legs.len() == 2);

    let mut rig = Rig::with(
        "[[call]]\nfrom = '333'\nrouting_number = 'C97061159244'",
        "emma",
        Site::built_in("roma").unwrap(),
    );
    assert_eq!(
        rig.decide(Decision::Declare { state: Some(Declared::NotOperating) }).diverted(),
        ["VVF-ROMA"]
    );
}

#[test]
fn m8_a_call_that_no_other_centre_takes_stays_in_the_queue() {
    let mut rig = Rig::new(&format!("{MILANO}psap = ['busy']"));
    rig.decide(Decision::Declare { state: Some(Declared::NotOperating) }).wait(10_000).sees("Queue 1");
    assert_eq!(rig.diverted().len(), 3);
}

#[test]
fn m9_lazio_diverts_only_the_calls_beyond_its_threshold() {
    let rig = Rig::with(&UNLOCATED.repeat(32), "emma", Site::built_in("roma").unwrap());
    assert_eq!((rig.diverted().len(), rig.desk().post.board.queue.len()), (2, 30));
}

#[test]
fn a_lost_desks_card_is_reassigned_or_else_parked_and_the_alerts_stay_until_acknowledged() {
    let mut rig = Rig::new(&MILANO.repeat(2));
    rig.add_desk();
    let card = rig.keys("<F9><Tab>via Ro").card().id;
    rig.feed(Input::Detach(DeskId(1)));
    rig.wait(25_000).decide(Decision::Reassign { card, desk: DeskId(2) }).on(1).sees("via Ro");
    let alerts = rig.room().alerts;
    assert_eq!(
        alerts.iter().map(|alert| alert.kind).collect::<Vec<_>>(),
        [AlertKind::LostDesk, AlertKind::LongWait]
    );
    assert_eq!(rig.decide(Decision::Acknowledge { alert: alerts[0].number }).room().alerts.len(), 1);
    rig.feed(Input::Detach(DeskId(2)));
    assert_eq!(rig.wait(61_000).desk().post.board.parked.len(), 1);
}

#[test]
fn a_message_stays_until_esc_and_a_desk_cannot_decide() {
    let mut rig = Rig::new(MILANO);
    rig.decide(Decision::Message { desk: None, text: "Linea 3 guasta".to_owned() })
        .keys("<F9>")
        .sees("Linea 3 guasta");
    rig.keys("<Esc>").does_not_see("Linea 3");
    let decision = Decision::Declare { state: Some(Declared::NotOperating) };
    rig.feed(Input::Command(DeskId(1), Envelope { seq: 999, command: Command::Decide { decision } }));
    rig.sees("role does not allow").does_not_see("NOT OPERATING");
}

#[test]
fn h10_the_lead_declares_a_major_event_on_an_archived_card() {
    let mut rig = Rig::new(MILANO);
    let card = rig.keys("<F9><F2><F3>ince<Enter>").hand_over().card().id;
    let linked = rig.decide(Decision::MajorEvent { card }).cards().remove(1);
    assert!(
        linked.major && linked.deliveries.len() > 4 && linked.operator == "lead" && linked.ended.is_some()
    );
}

fn send_form(rig: &mut Rig, seq: u64, form: PaperForm) {
    let command = Command::Paper { form: Box::new(PaperForm { serial: "D01-7".to_owned(), ..form }) };
    rig.feed(Input::Command(DeskId(1), Envelope { seq, command }));
}

#[test]
fn m6_a_form_never_ends_the_case_of_a_caller_who_waits_or_is_at_another_desk() {
    for is_taken_up in [false, true] {
        let mut rig = Rig::new(MILANO);
        rig.add_desk();
        let carried_from = Some(rig.keys("<F9><F2><Alt+P>").wait(60_000).card().id);
        rig.on(1).keys(if is_taken_up { "<F9>" } else { "" });
        send_form(&mut rig, 999, PaperForm { carried_from, desk: Some(DeskId(1)), ..PaperForm::default() });
        let (parked, at_desk) =
            (rig.desk().post.board.parked.len(), rig.desk().post.case().map(|case| case.id));
        assert_eq!((parked, at_desk), if is_taken_up { (0, carried_from) } else { (1, None) });
    }
}

#[test]
fn m6_a_form_sent_again_under_its_old_number_is_still_entered() {
    let mut rig = Rig::new("");
    rig.feed(Input::Join(Actor { desk: DeskId(1), operator: "op01".to_owned() }));
    // The first time, the archive's answer never comes.
    let command = Command::Paper { form: Box::default() };
    rig.centre.handle(Input::Command(DeskId(1), Envelope { seq: 5, command }), rig.now);
    send_form(&mut rig, 5, PaperForm::default());
    assert!(rig.store.paper_card("D01-7").unwrap().is_some());
}

#[test]
fn a_form_dated_next_year_does_not_move_the_leads_hour() {
    let mut rig = Rig::new(MILANO);
    let (at, to) = (rig.now + chrono::TimeDelta::days(365), "118-MILANO".to_owned());
    send_form(&mut rig, 999, PaperForm { at, psap: to.clone(), ..PaperForm::default() });
    let cards = vec![rig.room().held[0].card];
    let hour = rig.decide(Decision::Late { to, cards, send: false }).room().hour;
    assert_eq!(hour.iter().map(|minute| minute.offered).sum::<u32>(), 1);
}

#[test]
fn a_centre_that_only_the_desk_knows_costs_none_of_the_typing() {
    let mut rig = Rig::new(MILANO);
    let card = rig.keys("<F9><F2>").card().id;
    let mut draft =
        Box::new(Draft { notes: "al terzo piano".to_owned(), ..rig.desk().editor.draft().clone() });
    draft.choice.primary = Some("CC-NUOVA".to_owned());
    draft.choice.copies = Some(vec!["PS-NUOVA".to_owned(), "118-MILANO".to_owned()]);
    let command = Command::Edit { card, draft, settled: true };
    rig.feed(Input::Command(DeskId(1), Envelope { seq: 999, command }));
    let card = rig.sees("NUOVA").hand_over().card();
    assert_eq!((card.notes.as_str(), card.copies), ("al terzo piano", vec!["118-MILANO".to_owned()]));
}

#[test]
fn the_leads_shares_leave_out_a_caller_who_gave_up_before_the_limit() {
    let mut rig = Rig::new(&format!("{MILANO}{UNLOCATED}gives_up_after_s = 12"));
    let room = rig.keys("<F9>").wait(13_000).room();
    assert_eq!(crate::lead::figures::Hour::of(&room).percent_within.unwrap().0, [50, 100, 100]);
}

#[test]
fn h7_h8_a_psap2_that_does_not_answer_shows_its_time_and_the_other_ways() {
    let silent = format!("{MILANO}psap = ['no-answer']");
    let mut rig = Rig::new(&silent);
    rig.keys("<F9><F2><F3>mal<Enter><F5>")
        .wait(12_000)
        .sees("ringing… 0:12")
        .sees("Alt+P park")
        .sees("HOTLINE");
    let mut rig = Rig::new(&silent);
    rig.keys("<F9><F2><F3>mal<Enter><Ctrl+S>").wait(25_000).sees("118 Milano has not answered for 0:25");
    rig.wait(40_000).sees("118 Milano has not taken the caller").sees("HOTLINE");
}

#[test]
fn h4_a_callbacks_result_stays_on_the_screen_and_one_that_stays_owed_is_told_to_the_lead() {
    let mut rig = Rig::new(&format!("{MILANO}drops_after_s = 1\ncallbacks = ['busy']"));
    rig.keys("<F9><F10>").wait(2000).keys("<F6>").wait(60_000).sees("Last callback: busy");
    let details =
        |rig: &mut Rig| rig.room().alerts.iter().filter_map(|alert| alert.detail).collect::<Vec<_>>();
    assert_eq!(details(rig.keys("<Alt+P>").wait(110_000)), []);
    assert_eq!(details(rig.wait(11_000)), [AlertDetail::OwedCallback]);
}

#[test]
fn h3_a_card_can_be_corrected_while_the_archive_is_down() {
    let mut rig = Rig::new(MILANO);
    rig.keeps_archive = false;
    rig.feed(Input::Saved(Some(crate::base::msg!("archive-connection-lost"))));
    rig.feed(Input::Journalled(true));
    rig.keys("<F9><F2><F3>mal<Enter>").hand_over().sees("safe on the server");
    rig.keys("<Alt+C><Tab>via alfa 3<Enter>").hand_over();
    assert_eq!((rig.delivered().len(), rig.sent().address()), (2, "Milano||via alfa|3".to_owned()));
}

#[test]
fn h4_m3_a_dropped_caller_is_owed_their_callback_in_a_block_too() {
    for (is_pbx_down, keys) in
        [(false, "<Alt+X><F5><F5><F12>"), (false, "<Alt+X><Ctrl+S>"), (true, "<F5><F5>")]
    {
        let mut rig = Rig::new(&format!("{MILANO}drops_after_s = 1"));
        rig.keys("<F9><F2><F3>mal<Enter>").wait(2000);
        if is_pbx_down {
            rig.feed(Input::News(News::PbxDown));
        }
        rig.wait(3000).keys(keys).wait(1000).sees("F6 calls back");
        assert_eq!(rig.delivered().len(), usize::from(keys != "<Alt+X><F5><F5><F12>"), "{keys}");
    }
}

#[test]
fn m3_f11_copies_a_known_number_on_a_card_that_goes_on_by_hand() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F10><Alt+X><F11>Milano<Enter><F3>mal<Enter><F5>").wait(1000);
    assert_eq!(rig.sent().address(), "Milano");
}
