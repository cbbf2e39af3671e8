//! The Via, N° and Incrocio fields.

use super::location::TWO_COMUNI;
use super::rig::{MILANO, Rig};

const STREETS: &str = "[streets]\nMilano = ['VIA VENTI SETTEMBRE', 'CORSO VENEZIA']\n'Sesto San Giovanni' = ['VIALE ANTONIO GRAMSCI']\n";

fn with_streets(call: &str) -> Rig {
    Rig::new(&format!("{STREETS}{call}"))
}

#[test]
fn a_street_completes_and_keeps_the_number_typed_after_it() {
    let mut rig = with_streets(MILANO);
    rig.keys("<F9><F2><Tab>xx sett 12/b").sees("▸VIA VENTI SETTEMBRE").keys("<Enter><Tab>venez<Enter>");
    let card = rig.card();
    assert_eq!([card.street, card.civic, card.crossing], ["VIA VENTI SETTEMBRE", "12/b", "CORSO VENEZIA"]);
}

#[test]
fn l9_tab_takes_only_an_exact_match_and_a_partial_list_forces_nothing() {
    for (typed, street, civic) in [
        ("c.so venezia 4", "CORSO VENEZIA", "4"),
        ("venez", "venez", ""),
        ("via Tadino 7", "via Tadino", "7"),
        ("strada provinciale 13", "strada provinciale 13", ""),
    ] {
        let mut rig = with_streets(MILANO);
        let card = rig.keys(&format!("<F9><F2><Tab>{typed}<Tab>")).card();
        assert_eq!((card.street.as_str(), card.civic.as_str(), card.forced.len()), (street, civic, 0));
    }
}

#[test]
fn a_street_of_another_comune_under_the_fix_is_offered_with_its_comune() {
    let mut rig = with_streets(TWO_COMUNI);
    rig.keys("<F9>Milano<Tab>gramsci")
        .sees("→ Sesto San Giovanni")
        .sees("No entry is sure")
        .keys("<Down><Enter>");
    assert_eq!([rig.card().comune, rig.card().street], ["Sesto San Giovanni", "VIALE ANTONIO GRAMSCI"]);
}

#[test]
fn r7_a_motorway_with_its_kilometre_leads_to_the_motorway_event() {
    let mut rig = with_streets(MILANO);
    rig.keys("<F9><F2><Tab>a4 km 125,5 dir venezia<F3>incidente<Enter>").hand_over();
    let card = rig.card();
    assert_eq!(card.street, "AUTOSTRADA A4 KM 125,5 DIREZIONE VENEZIA");
    assert_eq!((card.primary.as_deref(), card.copies.len()), (Some("PS-MILANO"), 0));
}

#[test]
fn a_street_left_over_from_another_comune_is_pointed_out() {
    let mut rig = Rig::new(super::rig::UNLOCATED);
    rig.keys("<F9>Rho<Tab>via Roma<Up><Ctrl+U>Monza<Tab>")
        .sees("check the street")
        .keys("<Tab>")
        .does_not_see("check the street");
}
