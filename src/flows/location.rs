//! Where it is.

use super::rig::{MILANO, Rig, UNLOCATED};

pub const TWO_COMUNI: &str = "[[call]]\nfrom = '3330000003'\nrouting_number = 'C97021139244'\n\
    fix = { lat = 45.533, lon = 9.229, inner_m = 300, radius_m = 1500, start_deg = 120, opening_deg = 120 }\n";
pub const FIXED_LINE: &str = "[[call]]\nfrom = '0200000003'\n\
    fix = { subscriber = 'FERRARI ANNA', street = 'VIA GARIBALDI', civic = '12', comune = 'Rho' }\n";

#[test]
fn l2_a_slow_ced_blocks_no_key_and_its_late_answer_changes_nothing_typed() {
    let mut rig = Rig::new(&format!("{MILANO}ced_delay_ms = 15000"));
    rig.keys("<F9><F2>")
        .sees("has not answered yet")
        .keys("Monza<Tab>")
        .wait(11_000)
        .sees("The CED did not answer");
    rig.wait(5000).sees("Milano 100%").hand_over();
    assert_eq!(rig.card().comune, "Monza");
}

#[test]
fn l3_l4_a_fixed_line_gives_its_address_and_the_card_keeps_both() {
    let mut rig = Rig::new(FIXED_LINE);
    rig.keys("<F9>").sees("FERRARI ANNA").keys("<F2><Tab><Tab><Ctrl+U>14").hand_over();
    let card = rig.card();
    assert_eq!([card.comune, card.street, card.civic, card.surname], ["Rho", "VIA GARIBALDI", "14", ""]);
    assert!(
        rig.delivered()[0].1.contains("<CivicNumber>14<") && rig.delivered()[0].1.contains("FERRARI ANNA")
    );
}

#[test]
fn l3_importing_never_replaces_a_typed_street() {
    let mut rig = Rig::new(FIXED_LINE);
    rig.keys("<F9><Tab>via Dante<Tab>3<F2>").sees("was kept");
    assert_eq!([rig.card().street, rig.card().civic], ["via Dante", "3"]);
}

#[test]
fn l5_an_area_over_several_comuni_lists_them_largest_first() {
    let mut rig = Rig::new(TWO_COMUNI);
    rig.keys("<F9><F10>")
        .sees("spans several towns")
        .keys("<F2>")
        .sees("▸ Sesto San Giovanni (MI)")
        .keys("<Down><Enter>");
    assert_eq!(rig.card().comune, "Milano");
}

#[test]
fn l6_a_place_outside_the_cell_warns_and_does_not_block() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2>").does_not_see("outside").keys("<Ctrl+U>cantu<Tab>").sees("outside the located area");
    rig.keys("<F3>cad<Enter>").hand_over();
    assert_eq!((rig.card().primary.as_deref(), rig.card().lat), (Some("118-COMO"), None));
}

#[test]
fn l7_the_card_shows_its_level() {
    Rig::new(MILANO).keys("<F9><F2>").sees("base level").keys("<Tab>via Roma<Tab>4").sees("complete level");
}

#[test]
fn l9_leaving_a_field_never_swaps_the_text_and_a_forced_value_is_archived_but_not_sent() {
    let mut rig = Rig::new(UNLOCATED);
    rig.keys("<F9><F10>Cinisell")
        .sees("Cinisello Balsamo")
        .keys("<Tab>")
        .sees("✗ forced")
        .sees("say it by voice")
        .hand_over();
    assert_eq!((rig.card().forced, rig.card().istat), (vec!["Cinisell".to_owned()], None));
    assert_eq!(["City", "District"].map(|name| rig.sent().text("Manual", name)), ["", ""]);
    assert!(rig.sent().notes().contains("da non prendere come indirizzo: Località «Cinisell»"));
}

#[test]
fn enter_takes_the_suggestion_and_the_fix_decides_between_like_names() {
    let mut rig = Rig::new(TWO_COMUNI);
    rig.keys("<F9>sesto<Enter>via Roma");
    assert_eq!([rig.card().comune, rig.card().street], ["Sesto San Giovanni", "via Roma"]);
}

#[test]
fn homonyms_are_told_apart_by_province() {
    let mut rig = Rig::new(UNLOCATED);
    rig.keys("<F9>castro<Tab>").sees("Castro (BG)").sees("Castro (LE)").keys("le<Enter>");
    assert_eq!(rig.card().province, "LE");
}

#[test]
fn r15_an_unconfirmed_fix_routes_a_card_with_no_place_and_says_so() {
    let mut rig = Rig::new(&format!("{UNLOCATED}fix = {{ lat = 45.81, lon = 9.085, radius_m = 200 }}"));
    rig.keys("<F9><F10>").sees("place not confirmed").hand_over();
    assert_eq!((rig.card().primary.as_deref(), rig.card().istat), (Some("VVF-COMO"), None));
}

#[test]
fn an_unreadable_answer_is_shown_and_outside_text_stays_text() {
    let mut rig =
        Rig::new(&format!("{UNLOCATED}says = \"a\\u001b[2Jb\\u202ec\"\nced = 'Gateway \u{202e}Timeout'"));
    rig.keys("<F9>").sees("« a[2Jbc").sees("No position").keys("<Alt+L>").sees("Gateway Timeout");
}

const AML: &str = "[[call.message]]\nsource = 'aml'\nafter_s = 5\n";

#[test]
fn a_late_sharper_fix_is_proposed_and_overwrites_nothing() {
    let mut rig = Rig::new(&format!("{MILANO}{AML}fix = {{ lat = 45.48, lon = 9.212, radius_m = 15 }}"));
    rig.keys("<F9><F2><Tab>via Roma")
        .wait(6000)
        .sees("▶ AML Circle 15 m")
        .sees("CED Circle 450 m")
        .sees("sharper");
    assert_eq!(rig.card().lat, Some(45.479));
    rig.keys("<F2>").does_not_see("sharper").hand_over();
    assert_eq!((rig.card().lat, rig.card().street.as_str()), (Some(45.48), "via Roma"));
    assert!(rig.delivered()[0].1.contains("Posizione AML: 45.48000, 9.21200"));
}

#[test]
fn sources_that_disagree_are_flagged_and_both_offered() {
    let mut rig = Rig::new(&format!("{MILANO}{AML}fix = {{ lat = 45.584, lon = 9.274, radius_m = 15 }}"));
    rig.keys("<F9><F10>")
        .wait(6000)
        .sees("AML and CED disagree")
        .keys("<F2>")
        .sees("Monza (MB)")
        .keys("<Down><Enter>");
    assert_eq!(rig.card().comune, "Milano");
}

#[test]
fn the_map_sets_the_point_and_its_comune() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><Alt+M>")
        .sees("Milano 45.47900, 9.21050")
        .keys("---")
        .keys(&"<Up>".repeat(12))
        .keys("<Enter>");
    let card = rig.sees("outside the located area").card();
    assert!(card.lat.unwrap() > 45.52 && card.comune != "Milano", "{card:?}");
}

#[test]
fn coordinates_are_taken_in_either_field() {
    for keys in ["45°35'02\"N 9°16'26\"E<Tab>", "<Tab>45,5839 9,2739<F3>"] {
        let mut rig = Rig::new(UNLOCATED);
        let card = rig.keys("<F9>").keys(keys).card();
        assert_eq!((card.comune.as_str(), card.street.as_str()), ("Monza", ""));
        assert!((card.lat.unwrap() - 45.5839).abs() < 0.0001);
    }
}

#[test]
fn l7_r5_r12_a_zone_plan_asks_for_more_then_names_the_force_and_nothing_else() {
    let mut rig = Rig::new(&format!("example_zones = true\n{UNLOCATED}"));
    rig.keys("<F9>Milano<F3>fur<Enter>")
        .sees("zone plan")
        .sees("50/50")
        .keys("<Tab>corso Buenos Aires<Tab>4");
    rig.sees("▶ CC Milano").does_not_see("50/50").keys("1").sees("▶ PS Milano").hand_over();
    assert!(!serde_json::to_string(&rig.log).unwrap().contains("Esempio"));
}

#[test]
fn a_landmark_is_sent_as_a_point_of_interest_and_not_as_a_district() {
    let mut rig = Rig::new(MILANO);
    let card = rig.keys("<F9><F2>").card().id;
    let mut draft = Box::new(rig.desk().editor.draft().clone());
    let mut place = draft.address.place().unwrap().clone();
    (place.name, place.is_comune, place.is_landmark) = ("Ospedale Esempio".to_owned(), false, true);
    draft.address.set_place(place, Default::default());
    let command = crate::protocol::Command::Edit { card, draft, settled: true };
    rig.feed(crate::centre::Input::Command(
        rig.desk().post.id,
        crate::protocol::Envelope { seq: 99, command },
    ));
    let xml = rig.hand_over().delivered()[0].1;
    assert!(xml.contains("<PointOfInterest>Ospedale Esempio<") && !xml.contains("<District>Osp"), "{xml}");
}

#[test]
fn half_a_nearby_name_is_not_taken_for_a_far_places_other_name() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9>sest").does_not_see("Friuli").keys("<Enter>").sees("Sesto San Giovanni");
    Rig::new(MILANO).keys("<F9>bozen<Tab>").sees("Bolzano");
}
