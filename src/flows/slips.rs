//! Keys in the wrong field, at the wrong time or in the wrong order, judged by the XML that is sent.

use super::addresses::{Streets, answered, sends};
use super::location::TWO_COMUNI;
use super::rig::{MILANO, UNLOCATED};

#[test]
fn l5_a_comune_that_was_picked_from_the_list_outranks_a_later_fix_and_can_be_picked_again() {
    let late =
        "[[call.message]]\nsource = 'aml'\nafter_s = 5\nfix = { lat = 45.533, lon = 9.235, radius_m = 15 }";
    let mut rig = answered(&format!("{TWO_COMUNI}{late}"), Streets::None);
    rig.keys("<F2>mil<Enter><Tab>via alfa 1<Enter>").wait(6000).keys("<F2>").sees("“Milano” stays");
    assert_eq!(rig.hand_over().sent().address(), "Milano||via alfa|1");
    for (keys, comune) in
        [("<F2><Enter><F2><Down><Enter>", "Milano"), ("<F2><Down><Enter><F2><Enter>", "Milano")]
    {
        assert_eq!(answered(TWO_COMUNI, Streets::None).keys(keys).hand_over().sent().address(), comune);
    }
}

#[test]
fn the_first_word_of_several_towns_is_not_replaced_by_the_fix() {
    for town in ["cesano", "cassano"] {
        sends(
            MILANO,
            Streets::Imported,
            &format!("{town}<Enter>via manzoni 12<Enter><F2>"),
            "||via manzoni|12",
        );
    }
    sends(MILANO, Streets::None, "cassano <F2>magnago<Enter>", "Cassano Magnago");
}

#[test]
fn what_is_changed_on_the_form_comes_back_to_the_card_and_the_other_way() {
    let mut rig = answered(MILANO, Streets::None);
    rig.keys("<F2><Tab>via alfa 12<Enter><Alt+Q><F2>monza<Enter>via beta 5<Enter><F3>malore<Enter><Alt+Q>");
    rig.sees("changes made on its form")
        .keys("<Tab><Tab>7<Alt+Q>")
        .sees("Monza")
        .sees("via beta")
        .keys("<Alt+Q>");
    assert_eq!(rig.hand_over().sent().address(), "Monza||via beta|7");
    assert_eq!(rig.delivered()[0].0, "118-MONZA");
}

#[test]
fn an_address_that_is_typed_in_the_list_of_events_is_kept_in_the_notes() {
    for (phrase, end) in [("malore in via alfa 12 a monza", "<Enter>"), ("via alfa 12", "")] {
        let mut rig = answered(MILANO, Streets::None);
        assert!(rig.keys(&format!("<F2><F3>{phrase}{end}")).hand_over().sent().notes().contains(phrase));
    }
}

#[test]
fn digits_typed_after_a_list_do_not_join_the_house_number() {
    for (keys, address) in [
        ("via roma<Enter>12<F3>malore<Enter>14", "Milano||VIA ROMA|14"),
        ("via roma<Enter>12<F3>malore<Enter>3 piano", "Milano||VIA ROMA|12||P 3"),
        ("via roma 12<F3>malore<Enter>3 piano", "Milano||VIA ROMA|12||P 3"),
    ] {
        sends(MILANO, Streets::Imported, &format!("<F2><Tab>{keys}"), address);
    }
}

#[test]
fn a_value_typed_in_the_next_field_goes_where_it_belongs_or_is_forced() {
    for (keys, address) in [
        ("monza<Enter><Tab>via italia 5", "Monza||VIA ITALIA|5"),
        ("<F2><Tab>via roma 12<Enter>via lorenteggio 3", "Milano||VIA LORENTEGGIO|3"),
        ("<F2><Tab>via roma 12<Enter>scala b", "Milano||VIA ROMA|12||SC B"),
        ("<F2><Tab>via roma 12<Enter>b", "Milano||VIA ROMA|12 b"),
        ("<F2><Tab>via roma 12<Enter>bis", "Milano||VIA ROMA|12 bis"),
        ("<F2><Tab>via roma<Enter>Rossi", "Milano||VIA ROMA"),
        ("<F2><Tab>via roma<Enter><Shift+Tab>12", "Milano||VIA ROMA|12"),
        ("<F2><Tab>via roma 100 metri dopo il ponte", "Milano||VIA ROMA|||100 metri dopo il ponte"),
    ] {
        sends(MILANO, Streets::Imported, keys, address);
    }
    sends(UNLOCATED, Streets::None, "via roma 12<Enter>lodi<Enter>", "Lodi||via roma|12");
    sends(MILANO, Streets::None, "<F2><Tab>via roma 12<Enter><Shift+Tab>via verdi 3", "Milano||via verdi|3");
}

#[test]
fn words_that_may_be_another_town_are_pointed_out_until_that_is_settled() {
    for (streets, line) in [
        (Streets::Imported, "via manzoni 5 monxa"),
        (Streets::Imported, "via manzoni 5 davanti alla posta a monza"),
        (Streets::None, "via roma a monza"),
    ] {
        let mut rig = answered(MILANO, streets);
        rig.keys("<F2><Tab>")
            .keys(line)
            .keys("<Tab>")
            .sees("seems to name Monza")
            .keys("<F5>")
            .sees("Monza]");
        rig.keys("<Shift+Tab><Shift+Tab>monza<Enter>").does_not_see("seems to name");
    }
    answered(MILANO, Streets::Imported)
        .keys("<F2><Tab>via roma 12 bianchi<Tab>")
        .does_not_see("seems to name");
}
