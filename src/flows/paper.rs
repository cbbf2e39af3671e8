//! The paper form at a desk: M4 and M6.

use super::rig::{MILANO, Rig};
use crate::base::Lang;
use crate::paper::{Effect, Pad};
use crate::procedure::fact::Reason;
use crate::procedure::forms::Forms;
use crate::procedure::paper::PaperForm;
use crate::procedure::paper::{FilingReport, KeptForm};
use crate::procedure::site::Source;
use crate::protocol::Event;

const SIGN: &str = "<Alt+K><F12>";

fn desk(scenario: &str) -> Rig {
    Rig::new(scenario).with_pad()
}

fn cut_off(scenario: &str, keys: &str) -> Rig {
    let mut rig = desk(scenario);
    rig.keys(keys).wait(1000);
    rig.stations[0].lose_centre(rig.now);
    rig
}

fn pad(rig: &mut Rig) -> &mut Pad {
    rig.stations[0].pad.as_mut().unwrap()
}

fn last_saved(rig: &mut Rig) -> KeptForm {
    let saved = |effect| if let Effect::Save(kept) = effect { Some(*kept) } else { None };
    pad(rig).take_effects().into_iter().rev().find_map(saved).unwrap()
}

fn entered(rig: &mut Rig, serial: &str) -> PaperForm {
    let card = rig.store.paper_card(serial).unwrap().unwrap();
    let case = crate::procedure::case::Case::replay(&rig.store.history(card).unwrap()).unwrap();
    PaperForm::clone(case.paper.as_ref().unwrap())
}

fn dial(rig: &Rig, code: &str) -> String {
    format!("DIAL {} · {}", rig.site.phone_of(code).unwrap(), rig.site.name_of(code, Lang::En))
}

#[test]
fn m4_the_number_waits_for_no_field_and_police_calls_go_by_the_dialled_number() {
    let mut rig = cut_off("", "");
    rig.sees("press Alt+Q").keys("<Alt+Q>").sees("Until the event is known: 7");
    for (keys, code) in [
        ("Milano<Enter><F3>furto<Enter><F11><Tab>113", "PS-MI"),
        ("<Backspace>2", "CC-MI"),
        ("<F3>malore<Enter>", "118-MILANO"),
    ] {
        rig.keys(keys);
        let psap = pad(&mut rig).kept.form.psap.clone();
        assert!(psap.starts_with(code), "{psap}");
        let band = dial(&rig, &psap);
        rig.sees(&band);
    }
    rig.keys("<F4>vvf como<Enter>").sees("Como").keys("<F5>").sees("the application is blocked");
}

#[test]
fn m4_signing_needs_every_field_and_a_name() {
    let mut rig = Rig::new("").with_own_pad(Forms::built_in(), None, Vec::new());
    rig.keys("<Alt+Q><F12>").sees("still blank").keys("Rho<Enter><Alt+N><F12>").sees("Empty fields: 9");
    rig.keys(SIGN).sees("needs your name").keys("<Alt+N><F12>").sees("needs your name");
    assert!(rig.cards().is_empty());
    rig.keys("Niccolò<F12>").sees("D01-K7M2QX-001 is signed").sees("Mod01 D01-K7M2QX-002");
    let form = entered(&mut rig, "D01-K7M2QX-001");
    assert_eq!(
        (form.operator.as_str(), form.card.address.locality(), form.unknown.len()),
        ("Niccolò", "Rho", 9)
    );
}

#[test]
fn m6_the_open_card_goes_on_on_paper_and_reaches_the_archive_once_unsent() {
    let mut rig = cut_off(MILANO, "<F9>Milano<Enter>via Gari");
    rig.keys("bal").sees("Alt+Q Paper form").keys("<Alt+Q>").sees("via Garibal").sees("3330000001");
    rig.keys("<Alt+Q>di<Alt+Q>")
        .sees("via Garibaldi")
        .keys("<F3>mal<Enter>")
        .keys(SIGN)
        .sees("Forms waiting 1")
        .sees("Alt+Q goes back to the desk");
    rig.keys("<Alt+Q>").sees("This call's form is signed").does_not_see("dial 7");
    let card = rig.desk().post.case().map(|case| case.id);
    rig.stations[0].receive(Event::Hello { operator: "ada".to_owned(), card }, rig.now);
    rig.wait(10_000).does_not_see("Forms waiting");
    let form = entered(&mut rig, "D01-K7M2QX-001");
    assert_eq!((form.carried_from, form.psap.as_str()), (card, "118-MILANO"));
    assert!(pad(&mut rig).take_effects().contains(&Effect::Forget(form.serial)));
    assert_eq!((rig.cards().len(), rig.delivered().len(), rig.desk().post.case()), (2, 0, None));
}

#[test]
fn no_key_discards_a_form_and_an_unsigned_one_stays_offered() {
    let mut rig = desk("");
    rig.keys("<Alt+Q>Rho<Esc><Esc><Enter>via Roma<Enter><Esc><F10>").does_not_see("via Roma");
    rig.keys("<Alt+Q>").sees("Unsigned forms: 1").keys("<Alt+J>").sees("via Roma").sees("-001");
}

#[test]
fn an_unfinished_form_is_back_after_a_restart_but_no_signed_or_old_one() {
    let mut rig = cut_off("", "");
    let signed = last_saved(rig.keys("<Alt+Q>Rho<Enter>via Dante").keys(SIGN));
    let mut unsigned = last_saved(rig.keys("Como<Enter>via Rom"));
    let cold = |kept| Rig::new("").with_own_pad(Forms::built_in(), None, kept);
    cold(vec![signed, unsigned.clone()])
        .keys("<Alt+Q>")
        .sees("via Rom")
        .keys("<Alt+J>")
        .does_not_see("Dante");
    unsigned.form.at -= chrono::TimeDelta::days(1);
    cold(vec![unsigned.clone()]).keys("<Alt+Q>").does_not_see("via Rom");
    Rig::new("").with_own_pad(Forms::built_in(), Some("ada"), vec![unsigned]).keys("<Alt+Q>").sees("via Rom");
}

#[test]
fn a_call_can_be_closed_with_a_reason() {
    let mut rig = desk("");
    rig.keys("<Alt+Q><F7>prank<Enter>").sees("Closed here: Prank").keys(SIGN);
    let form = entered(&mut rig, "D01-K7M2QX-001");
    assert_eq!((form.reason, form.psap.as_str()), (Some(Reason::Prank), ""));
}

#[test]
fn a_field_that_the_site_adds_is_on_the_screen_and_must_be_filled() {
    let text = "[fields]\npiano = { label = 'Piano', after = 'comune' }";
    let own =
        |name: &str| Ok((name == "mod01").then(|| Source { origin: "x".into(), text: text.to_owned() }));
    let mut rig = Rig::new("").with_own_pad(Forms::load(own).unwrap(), Some("ada"), Vec::new());
    rig.keys("<Alt+Q>").sees("Piano").sees("to fill: 11").keys("Rho<Enter>terzo").keys(SIGN);
    assert_eq!(entered(&mut rig, "D01-K7M2QX-001").extra["piano"], "terzo");
}

#[test]
fn m6_handwritten_forms_follow_one_another_and_warnings_never_block() {
    let mut rig = desk("");
    rig.keys("<Ctrl+P>handwritten<Enter>k1-0099<Enter>1/3/2026<Enter>9:05<Enter><Enter>999<Enter>Rho<Enter>");
    rig.sees("F12 Enter form")
        .keys("<F4>118 milano<Enter><F12>")
        .sees("not understood")
        .sees("K1-0100")
        .sees("01/03/2026");
    rig.keys("<Enter><Enter>9:20<F12>").keys("k1-0100").sees("Serial already entered");
    let [first, second] = ["K1-0099", "K1-0100"].map(|serial| entered(&mut rig, serial));
    assert_eq!(
        (first.at.to_rfc3339().as_str(), first.psap.as_str()),
        ("2026-03-01T08:05:00+00:00", "118-MILANO")
    );
    assert_eq!((first.extra["composto"].as_str(), second.psap.as_str()), ("999", ""));
    assert_eq!((second.at - first.at).num_minutes(), 15);
}

#[test]
fn a_full_disk_only_warns_but_quitting_asks_first() {
    let mut rig = cut_off("", "");
    pad(&mut rig).hear(FilingReport::Fault(Some(crate::base::msg!("disk-full"))));
    rig.keys("<Alt+Q>Rho<Enter>")
        .sees("disk")
        .keys(SIGN)
        .sees("is signed")
        .keys("<Ctrl+Q>")
        .sees("would be lost");
    assert!(!rig.effects.contains(&crate::desk::Effect::Quit));
}

#[test]
fn the_form_in_both_languages_and_at_every_size() {
    let mut rig = cut_off(MILANO, "<F9>Milano<Enter>via Garibaldi<Tab>12<Tab>via Verdi");
    insta::assert_snapshot!("small_english", rig.keys("<Alt+Q><F3>mal<Enter>").screen_at(80, 24));
    pad(&mut rig).lang = Lang::It;
    insta::assert_snapshot!("large_italian", rig.screen_at(160, 45));
    insta::assert_snapshot!("read_out_italian", rig.keys("<F5>").screen_at(80, 24));
    for keys in ["<Esc>", "<F2><Ctrl+U>san", "<F1>"] {
        rig.keys(keys);
        for (width, height) in [(0, 0), (1, 1), (9, 7), (59, 8), (110, 20), (300, 90)] {
            assert!(rig.screen_at(width, height).lines().count() <= usize::from(height));
        }
    }
}

#[test]
fn m6_two_handwritten_forms_with_one_serial_both_enter_and_each_only_once() {
    let mut rig = desk("");
    let site = rig.site.clone();
    let form = |operator: &str| PaperForm {
        serial: "p1-001".to_owned(),
        operator: operator.to_owned(),
        ..PaperForm::default()
    };
    let mut enter = |operator| {
        let (case, is_new) = rig.store.add_paper(&form(operator), &site, true).unwrap();
        (case.paper.unwrap().serial, is_new)
    };
    let [first, second, first_again, second_again] = ["ada", "bice", "ada", "bice"].map(&mut enter);
    assert_eq!((first, first_again), (("P1-001".to_owned(), true), ("P1-001".to_owned(), false)));
    assert!(second.0.starts_with("P1-001/") && second.1, "{second:?}");
    assert_eq!(second_again, (second.0, false));
}

#[test]
fn m6_a_form_that_names_no_psap2_waits_for_the_lead() {
    let mut rig = desk("");
    let (site, form) = (rig.site.clone(), PaperForm { serial: "P1-001".to_owned(), ..PaperForm::default() });
    rig.store.add_paper(&form, &site, true).unwrap();
    let waiting = rig.store.live_paper(0).unwrap();
    assert_eq!(waiting[0].deliveries[0].to, crate::procedure::paper::NOBODY);
}

#[test]
fn a_card_that_is_sent_after_all_closes_its_form_so_that_no_second_crew_goes() {
    let mut rig = desk(MILANO);
    rig.keys("<F9>Milano<Enter><F3>mal<Enter><Alt+Q><Alt+Q>").sees("also on a paper form");
    rig.keys("<F5>").wait(10_000).keys("<F5>").wait(1000).keys("<F12>").wait(1000);
    rig.keys("<Alt+Q>").sees("Closed here").does_not_see("DIAL").keys(SIGN).wait(5000);
    assert_eq!((rig.delivered().len(), rig.store.live_paper(0).unwrap().len()), (1, 0));
    assert_eq!(entered(&mut rig, "D01-K7M2QX-001").psap, "");
}

#[test]
fn a_form_warns_of_a_far_namesake_and_of_a_police_call_with_no_dialled_number() {
    desk("")
        .keys("<Alt+Q>Sesto")
        .sees("▸Sesto San Giovanni")
        .does_not_see("Surname")
        .does_not_see("Trentino");
    desk("").keys("<Alt+Q>Roma").sees("▸Roma (RM)");
    desk("").keys("<Alt+Q>Sesto<Down><Tab>").sees("Sesto (BZ) is in another region");
    let mut rig = desk("");
    rig.keys("<Alt+Q>Bergamo<Enter><F3>furto<Enter>").sees("depends on the dialled number");
    rig.keys("<F11><Tab>112").does_not_see("depends on the dialled number");
}

#[test]
fn a_form_begun_from_a_card_already_sent_keeps_its_number_to_dial() {
    let mut rig = desk(MILANO);
    rig.keys("<F9>Milano<Enter><F3>mal<Enter><F5>").wait(1000).keys("<F5><Alt+Q><Alt+Q>").wait(1000);
    let band = dial(&rig, "118-MILANO");
    rig.keys("<Alt+Q>").sees(&band).does_not_see("Closed here");
}
