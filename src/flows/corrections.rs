//! Words that correct or add to an address, wherever they are typed, judged by the XML that is sent.

use super::addresses::{Streets, answered, sends};
use super::rig::MILANO;

#[test]
fn a_street_that_enter_took_with_a_liberty_is_read_from_the_typed_words_in_another_comune() {
    const TYPED: &str = "<F2><Tab>via buenos aires 10<Enter>";
    for (then, address) in [
        ("<F2>", "Milano||CORSO BUENOS AIRES|10"),
        ("<Shift+Tab><Shift+Tab>milano<Enter>", "Milano||CORSO BUENOS AIRES|10"),
        ("<Shift+Tab><Shift+Tab>monza<Enter>", "Monza||VIA BUENOS AIRES|10"),
        ("<Shift+Tab><Shift+Tab>rho<Enter>", "Rho||via buenos aires|10"),
    ] {
        sends(MILANO, Streets::Imported, &format!("{TYPED}{then}"), address);
    }
}

#[test]
fn words_after_an_address_in_the_locality_go_to_the_reference_and_leave_the_town() {
    for words in ["portone verde", "rossi"] {
        for start in ["<F2>", "milano<Enter><Shift+Tab>", ""] {
            let keys = format!("{start}via roma 12 {words}<Enter>");
            sends(MILANO, Streets::Imported, &keys, &format!("Milano||VIA ROMA|12||{words}"));
        }
    }
}

#[test]
fn anzi_corrects_the_last_part_of_its_kind_or_else_goes_to_the_reference() {
    for (keys, address) in [
        ("via roma 10 anzi 12", "Milano||VIA ROMA|12"),
        ("via roma 10 no anzi 12 piano 2", "Milano||VIA ROMA|12||P 2"),
        ("via roma 10 piano 3 anzi 4", "Milano||VIA ROMA|10||P 4"),
        ("via roma 10 terzo piano anzi 4 piano", "Milano||VIA ROMA|10||P 4"),
        ("via roma 10 terzo piano anzi 4", "Milano||VIA ROMA|10||P TERZO anzi 4"),
        ("via roma 10 piano 3<Enter>anzi 4", "Milano||VIA ROMA|10||P 3 anzi 4"),
        ("ss36 km 10 anzi 12", "Milano||STRADA STATALE 36 KM 12"),
        (
            "via roma 10 davanti alla posta anzi via lorenteggio 3",
            "Milano||VIA LORENTEGGIO|3||davanti alla posta",
        ),
        ("via roma 10 citofono erba anzi via lorenteggio 3", "Milano||VIA LORENTEGGIO|3||citofono erba"),
        ("via roma 10 angolo via verdi anzi via lorenteggio", "Milano||VIA ROMA|10|VIA LORENTEGGIO"),
        ("via buenos aires 10 anzi corso buenos aires", "Milano||CORSO BUENOS AIRES|10"),
        ("via manzoni 5 rho anzi monza", "Monza||VIA ALESSANDRO MANZONI|5"),
        ("via roma 10<Enter>anzi 12", "Milano||VIA ROMA|12"),
        ("via roma<Enter>10 anzi 12", "Milano||VIA ROMA|12"),
        ("via roma 10<Enter><Shift+Tab>anzi 12", "Milano||VIA ROMA|12"),
        ("via roma 10 anzi via lorenteggio 3", "Milano||VIA LORENTEGGIO|3"),
        ("via roma 10<Enter>anzi via lorenteggio", "Milano||VIA LORENTEGGIO"),
        ("via italia 10 monza anzi via garibaldi 3", "Monza||VIA GARIBALDI|3"),
        ("via italia 10 monza anzi 12", "Monza||VIA ITALIA|10||anzi 12"),
    ] {
        for start in ["<F2>", "<F2><Tab>"] {
            sends(MILANO, Streets::Imported, &format!("{start}{keys}<Enter>"), address);
        }
    }
}

#[test]
fn what_speaks_only_of_the_house_leaves_the_street_in_whichever_field_it_is_typed() {
    for (typed, rest) in [
        ("angolo via lorenteggio", "10|VIA LORENTEGGIO"),
        ("davanti alla posta", "10||davanti alla posta"),
        ("citofono rossi", "10||citofono rossi"),
        ("12 scala b", "12||SC B"),
        ("12", "12"),
    ] {
        for field in ["<Shift+Tab><Shift+Tab>", "<Shift+Tab>"] {
            let keys = format!("<F2><Tab>via roma 10<Enter>{field}{typed}<Enter>");
            sends(MILANO, Streets::Imported, &keys, &format!("Milano||VIA ROMA|{rest}"));
        }
        let mut desk = answered(MILANO, Streets::Imported);
        desk.keys(&format!("<F2><Tab>via roma 10<Enter><Tab>{typed}<Enter>")).hand_over();
        assert_eq!(desk.sent().address(), format!("Milano||VIA ROMA|{rest}"));
    }
    let keys = "<F2><Tab>via alfa 10<Enter><Shift+Tab><Shift+Tab>angolo terme<Enter>";
    sends(MILANO, Streets::None, keys, "Angolo Terme||via alfa|10");
}

#[test]
fn a_road_is_mended_from_via_and_has_no_house_number() {
    for (keys, road) in [
        ("<Shift+Tab>dir torino", "AUTOSTRADA A4 KM 125 DIREZIONE TORINO"),
        ("<Shift+Tab>km 152", "AUTOSTRADA A4 KM 152 DIREZIONE VENEZIA"),
        ("<Shift+Tab>a8 km 3", "AUTOSTRADA A8 KM 3"),
        ("300", "AUTOSTRADA A4 KM 125 DIREZIONE VENEZIA|||300"),
    ] {
        let keys = format!("<F2><Tab>a4 km 125 dir venezia<Enter>{keys}<Enter>");
        sends(MILANO, Streets::Imported, &keys, &format!("Milano||{road}"));
    }
}

#[test]
fn a_floor_that_is_still_to_come_never_takes_the_house_number() {
    for (keys, rest) in [
        ("via roma 15 piano<Enter>3<Enter>", "15||P 3"),
        ("via roma 15 scala<Enter>2<Enter>", "15||SC 2"),
        ("via roma 15 piano alto<Enter>", "15||piano alto"),
        ("via roma 15 piano", "15||piano"),
        ("via roma 15 3 piano", "15||P 3"),
        ("via roma 15<Enter>3<Alt+F> piano", "15||P 3"),
        ("via roma 15<Enter>2<Alt+F>feriti<Enter>", "15||2 feriti"),
        ("via roma<Enter><Shift+Tab>15 anzi 51<Enter>", "51"),
    ] {
        sends(MILANO, Streets::Imported, &format!("<F2><Tab>{keys}"), &format!("Milano||VIA ROMA|{rest}"));
    }
}

#[test]
fn what_follows_in_the_locality_finds_its_own_field() {
    for (keys, address) in [
        ("monza<Alt+F>via italia 5<Enter>", "Monza||VIA ITALIA|5"),
        ("rho anzi monza via italia 5<Enter>", "Monza||VIA ITALIA|5"),
        ("a4 km 125<Enter>km 127<Enter>", "Milano||AUTOSTRADA A4 KM 127"),
    ] {
        sends(MILANO, Streets::Imported, keys, address);
    }
}
