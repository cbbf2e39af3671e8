//! Keys in the wrong field, at the wrong time or in the wrong order, judged by the XML that is sent.

use super::addresses::{HOME, Streets, answered, sends};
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
fn digits_typed_after_the_list_of_events_do_not_join_the_house_number() {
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

#[test]
fn what_is_said_after_the_number_displaces_neither_street_nor_number_nor_town() {
    for (typed, rest) in [
        ("via verdi", "||via verdi"),
        ("via lorenteggio 3", "||via lorenteggio 3"),
        ("2 feriti", "||2 feriti"),
        ("80 anni", "||80 anni"),
        ("333 1234567", "||333 1234567"),
        ("3331234567", "||3331234567"),
        ("cantu", "||cantu"),
        ("ferrara", "||ferrara"),
    ] {
        let keys = format!("<F2><Tab>via roma 10<Enter>{typed}<Enter>");
        sends(MILANO, Streets::Imported, &keys, &format!("Milano||VIA ROMA|10{rest}"));
    }
    let mut rig = answered(MILANO, Streets::Imported);
    rig.keys("<F2><Tab>via roma 10<Enter>via verdi<F8>").sees("“via verdi” is in Ref.");
    rig.keys("<Ctrl+U>10<Tab><Shift+Tab>14<F8>").sees("Taken off the card: 10");
    rig.keys("<Tab>via verdi 3<Enter>").hand_over();
    assert_eq!(rig.sent().address(), "Milano||VIA ROMA|14|VIA VERDI|VIA VERDI 3");
}

#[test]
fn a_town_or_a_landmark_that_was_typed_in_the_streets_place_is_kept_when_the_street_follows() {
    for (first, address) in [
        ("monza", "Monza||VIA ALESSANDRO MANZONI|5"),
        ("esselunga", "Milano||VIA ALESSANDRO MANZONI|5||esselunga"),
    ] {
        sends(MILANO, Streets::Imported, &format!("<F2><Enter>{first}<Enter>via manzoni 5<Enter>"), address);
    }
    sends(MILANO, Streets::None, "<F2><Enter>bergamo<Enter>via manzoni 5", "Bergamo||via manzoni|5");
    answered(MILANO, Streets::None).keys("<F2><Enter>bergamo<Enter>").sees("seems to name Bergamo");
}

#[test]
fn l8_what_comes_to_the_reference_adds_up() {
    for (keys, reference) in [
        ("citofono rossi<Enter>3 piano", "P 3 citofono rossi"),
        ("scala b<Enter>citofono rossi", "SC B citofono rossi"),
        ("portone verde<Tab>scala b", "SC B portone verde"),
        ("scala b<Enter>scala c", "SC C"),
    ] {
        sends(
            MILANO,
            Streets::None,
            &format!("<F2><Tab>via alfa 10 {keys}"),
            &format!("Milano||via alfa|10||{reference}"),
        );
    }
    let mut rig = answered(MILANO, Streets::None);
    rig.keys("<F2><Tab>via alfa 10 scala b<Enter><Tab><Tab>portone verde").hand_over();
    assert_eq!(rig.sent().address(), "Milano||via alfa|10||SC B portone verde");
}

#[test]
fn the_registers_name_for_a_forced_street_keeps_its_number() {
    let typed = "<F2><Tab>via buenos aires 10<Tab><Shift+Tab>";
    sends(MILANO, Streets::Imported, &format!("{typed}<Enter>"), "Milano||CORSO BUENOS AIRES|10");
    sends(
        MILANO,
        Streets::Imported,
        &format!("{typed}<Ctrl+U>corso buenos aires"),
        "Milano||CORSO BUENOS AIRES|10",
    );
    // A function key mends nothing in a field that was only passed through.
    sends(MILANO, Streets::Imported, typed, "Milano");
}

#[test]
fn an_address_in_the_list_of_events_outlives_escape_and_a_second_search() {
    for end in ["<Enter><Esc>", "<F3>malore<Enter>"] {
        let cards = sends(MILANO, Streets::None, &format!("<F2><F3>via alfa 10{end}"), "Milano");
        assert!(cards.iter().all(|card| card.notes().lines().any(|note| note == "via alfa 10")), "{end}");
    }
}

#[test]
fn a_number_typed_first_in_a_correction_is_the_house_number() {
    let mut rig = answered(MILANO, Streets::None);
    rig.keys("<F2><Tab>via alfa 10<F3>malore<Enter>").hand_over().keys("<Alt+C>12<Enter>").hand_over();
    assert_eq!(rig.sent().address(), "Milano||via alfa|12");
}

#[test]
fn enter_on_the_map_alone_moves_no_point() {
    let mut rig = answered(MILANO, Streets::Imported);
    assert!(rig.keys("<F2><Tab>via esempio 10<Enter><Alt+M><Enter>").hand_over().sent().is_at(45.515, 9.14));
}

#[test]
fn what_is_typed_after_any_function_key_does_not_join_the_house_number() {
    for key in ["<F5>", "<Alt+G>", "<Alt+F>", "<Alt+Q><Alt+Q>"] {
        for (typed, rest) in
            [("6", "6"), ("2 feriti", "4||2 feriti"), ("3 piano", "4||P 3"), ("rossi", "4||rossi")]
        {
            let mut rig = answered(MILANO, Streets::None);
            rig.keys("<F2><Tab>via alfa<Enter>4").keys(key).keys(typed).keys("<Ctrl+S>");
            assert_eq!(rig.sent().address(), format!("Milano||via alfa|{rest}"), "{key}");
        }
    }
    answered(MILANO, Streets::None).keys("<F2><Tab>via alfa 4<F5>6").sees("“6” is in Ref.");
}

#[test]
fn l9_a_usual_name_that_the_comune_lacks_is_forced_and_not_bent_into_another() {
    for street in ["via roma", "via trento", "via moro"] {
        for card in sends(UNLOCATED, Streets::Imported, &format!("monza<Enter>{street} 10<Enter>"), "Monza") {
            assert!(card.notes().contains(&format!("Via «{street}»; N° «10»")));
        }
    }
}

#[test]
fn an_address_among_the_names_is_pointed_out() {
    answered(HOME, Streets::None)
        .keys("<F2><Alt+V>via italia 5 monza<Enter>")
        .sees("Surname seems to hold an address");
}

#[test]
fn a_staircase_typed_over_the_street_leaves_the_street() {
    sends(HOME, Streets::Imported, "<F2><Tab>scala b<Enter>", "Milano||CORSO BUENOS AIRES|33||SC B");
}

#[test]
fn a_pin_is_never_the_towns_middle_by_default_and_outlasts_a_mended_number() {
    let mut rig = answered(MILANO, Streets::None);
    rig.keys("monza<Enter>via alfa 5<Enter><Alt+M><Enter>").sees("move the cursor").keys("<Up><Up><Enter>");
    let pinned = rig.card().lat.unwrap();
    let sent = rig.keys("7<Enter>").hand_over().sent();
    assert!((sent.point().unwrap().lat - pinned).abs() < 1e-5 && !sent.notes().contains("Precisione"));
}

#[test]
fn a_point_given_before_any_street_goes_with_the_street_that_followed_it() {
    let pinned = "<F2><Tab>45.4815, 9.2130<Enter><Shift+Tab>via alfa 12<Enter>";
    for card in sends(MILANO, Streets::None, pinned, "Milano||via alfa|12") {
        assert!(card.is_at(45.4815, 9.213));
    }
    let corrected = format!("{pinned}<Shift+Tab><Ctrl+U>via ripamonti 200<Enter>");
    for card in sends(MILANO, Streets::None, &corrected, "Milano||via ripamonti|200") {
        assert!(!card.is_at(45.4815, 9.213) && card.notes().contains("Precisione"));
    }
    answered(MILANO, Streets::None).keys(&corrected).sees("45.48150, 9.21300");
}

#[test]
fn a_kilometre_or_a_direction_in_the_number_mends_the_road() {
    for (keys, road) in [
        ("a4 km 125 dir venezia<Enter>km 152", "AUTOSTRADA A4 KM 152 DIREZIONE VENEZIA"),
        ("a4 km 125 dir venezia<Enter>dir torino", "AUTOSTRADA A4 KM 125 DIREZIONE TORINO"),
        ("a4<Enter>km 125 verso torino", "AUTOSTRADA A4 KM 125 DIREZIONE TORINO"),
        ("ss36 km 4<Enter>km 6", "STRADA STATALE 36 KM 6"),
        ("ss36<Enter>km 6+300", "STRADA STATALE 36 KM 6,3"),
    ] {
        sends(MILANO, Streets::Imported, &format!("<F2><Tab>{keys}<Enter>"), &format!("Milano||{road}"));
    }
}

#[test]
fn enter_after_a_whole_address_goes_on_as_it_does_from_via() {
    for (keys, address) in [
        ("via alfa<Enter>12 scala b", "via alfa|12||SC B"),
        ("via alfa 12<Enter>citofono bianchi", "via alfa|12||citofono bianchi"),
        ("via alfa 12<Enter>verdi", "via alfa|12||verdi"),
        ("via alfa 12<Enter>/b", "via alfa|12 b"),
        ("via alfa 12 milano<Enter>angolo via beta", "via alfa|12|via beta"),
    ] {
        for start in ["<F2>", "<F2><Tab>"] {
            sends(MILANO, Streets::None, &format!("{start}{keys}<Enter>"), &format!("Milano||{address}"));
        }
    }
}

#[test]
fn the_word_before_a_house_number_is_left_out() {
    for typed in ["civico 12", "n. 12", "n 12", "numero 12", "al 12"] {
        for street in ["via alfa", "via alfa 10"] {
            sends(
                MILANO,
                Streets::None,
                &format!("<F2><Tab>{street}<Enter>{typed}<Enter>"),
                "Milano||via alfa|12",
            );
        }
    }
}

#[test]
fn h1_a_place_outside_the_fix_is_marked_in_the_read_back() {
    answered(MILANO, Streets::None).keys("monza<Enter><F3>malore<Enter><F5>").sees("outside the fix]");
}

#[test]
fn l8_a_number_in_a_correction_belongs_to_the_street_that_was_said_first() {
    let mut rig = answered(MILANO, Streets::None);
    rig.keys("<F2><Tab>via zeta angolo via alfa<Enter><F3>malore<Enter>").hand_over();
    assert_eq!(rig.sent().address(), "Milano||via alfa||via zeta");
    rig.keys("<Alt+C><Tab><Tab>12<Ctrl+S>").wait(200);
    let correction = &rig.cards()[1];
    assert_eq!([&correction.street, &correction.civic, &correction.crossing], ["via zeta", "12", "via alfa"]);
}

#[test]
fn a_floor_in_short_leaves_the_house_number() {
    for (typed, rest) in [("2 p", "12||P 2"), ("2p", "12||P 2"), ("p", "12 p")] {
        let keys = format!("<F2><Tab>via alfa 12<Enter>{typed}<Enter>");
        sends(MILANO, Streets::None, &keys, &format!("Milano||via alfa|{rest}"));
    }
}

#[test]
fn l9_a_street_named_after_a_land_is_not_read_as_a_longer_name() {
    for (typed, rest) in
        [("via italia", ""), ("via lombardia", ""), ("via marinai d'italia", "||VIA MARINAI D'ITALIA|10")]
    {
        let keys = format!("sesto san giovanni<Enter>{typed} 10<Enter>");
        sends(UNLOCATED, Streets::Imported, &keys, &format!("Sesto San Giovanni{rest}"));
    }
}

#[test]
fn a_far_city_after_the_number_may_be_the_name_on_the_bell() {
    for surname in ["Ferrara<Enter>", "Messina<Tab>", "Bergamo<Enter>"] {
        let mut rig = answered(UNLOCATED, Streets::None);
        rig.keys(&format!("monza<Enter>via alfa 5 {surname}<F3>malore<Enter><F5>")).sees("? perhaps in");
        let address = rig.hand_over().sent().address();
        assert!(address.starts_with("Monza||via alfa|5"), "{address}");
    }
    for town in [", bergamo", " 24121 bergamo", " bergamo bg"] {
        sends(
            UNLOCATED,
            Streets::None,
            &format!("monza<Enter>via alfa 5{town}<Enter>"),
            "Bergamo||via alfa|5",
        );
    }
}

#[test]
fn a_town_or_a_number_that_a_line_replaces_is_named() {
    for (keys, gone) in [
        ("via alfa 5 lissone", "Monza"),
        ("via alfa 10<Enter>anzi 12", "10"),
        ("via alfa 10<Enter>al 118", "10"),
    ] {
        answered(UNLOCATED, Streets::None)
            .keys(&format!("monza<Enter>{keys}<Enter>"))
            .sees(&format!("the card: {gone}"));
    }
    sends(UNLOCATED, Streets::None, "monza<Enter>via alfa 10<Enter>al 3<Enter>", "Monza||via alfa|10||al 3");
    sends(UNLOCATED, Streets::None, "monza via alfa 5 anzi lissone<Enter>", "Lissone||via alfa|5");
}
