//! Addresses typed with slips and corrections, at the desk and on the paper form. Each is judged by the
//! XML that is sent.

use std::sync::Arc;

use super::register::REGISTER;
use super::rig::{MILANO, Rig, UNLOCATED};
use super::xml::SentXml;
use crate::centre::contact::contact_card;
use crate::geo::{self, ImportedPlace, Place, Places, Point};
use crate::procedure::case::Case;
use crate::procedure::site::Site;
use crate::wire::contact_card::Profile;

pub const HOME: &str = "[[call]]\nfrom = '0200000011'\nrouting_number = 'C97021129244'\nfix = { lat = 45.479, \
    lon = 9.2105, radius_m = 20, street = 'CORSO BUENOS AIRES', civic = '33', comune = 'Milano' }\n";
const SHARP: &str = "[[call]]\nfrom = '3330000001'\nfix = { lat = 45.5151, lon = 9.1402, radius_m = 30 }\n";

thread_local! {
    static SITE: Arc<Site> = Arc::new(Site::built_in("milano").unwrap());
}

#[derive(Clone, Copy)]
pub enum Streets {
    Imported,
    None,
}

/// A desk that has answered the call.
pub fn answered(call: &str, streets: Streets) -> Rig {
    let mut rig = Rig::at_site(call, SITE.with(Arc::clone)).with_pad();
    let hamlet = |name: &str, lat, lon| {
        let comune = Place::of(geo::comune_named("Bagni di Lucca").unwrap());
        let place = Place { name: name.into(), point: Point { lat, lon }, is_comune: false, ..comune };
        ImportedPlace { place, alias: String::new(), population: 0 }
    };
    if let Streets::Imported = streets {
        rig.streets = REGISTER.clone();
        rig.load_places(Places::with(vec![
            hamlet("Benabbio", 43.995, 10.609),
            hamlet("Lucchio", 44.04, 10.719),
        ]));
    }
    rig.keys("<F9><F10><F11>").wait(1000);
    rig
}

/// The card as the fire service would get it, whoever it went to.
fn for_fire_service(rig: &mut Rig) -> SentXml {
    let card = rig.cards().into_iter().rfind(|card| card.sent.is_some()).unwrap().id;
    let case = Case::replay(&rig.store.history(card).unwrap()).unwrap();
    let profile = Profile { stand_ins: true, ..Profile::default() };
    SentXml(contact_card(&case, case.card.sent().unwrap(), &rig.site).to_xml(&profile))
}

/// The XML of the latest card, with no stand-ins. A card for another region is archived and not delivered.
fn archived(rig: &mut Rig) -> SentXml {
    let card =
        rig.cards().into_iter().filter(|card| card.sent.is_some()).max_by_key(|card| card.id).unwrap().id;
    let case = Case::replay(&rig.store.history(card).unwrap()).unwrap();
    SentXml(contact_card(&case, case.card.sent().unwrap(), &rig.site).to_xml(&Profile::default()))
}

/// What the same keys send from the desk, and from the form that takes the call over.
fn both_ways(call: &str, streets: Streets, keys: &str) -> [SentXml; 2] {
    let mut desk = answered(call, streets);
    desk.keys(keys).keys("<F3>malore<Enter>").hand_over();
    let mut form = answered(call, streets);
    form.keys("<Alt+Q>").keys(keys).keys("<F3>malore<Enter><Alt+K><F12>").wait(100);
    [archived(&mut desk), archived(&mut form)]
}

#[track_caller]
pub fn sends(call: &str, streets: Streets, keys: &str, address: &str) -> [SentXml; 2] {
    let cards = both_ways(call, streets, keys);
    assert_eq!(cards.each_ref().map(SentXml::address), [address; 2], "{keys}");
    cards
}

#[test]
fn l3_a_typed_town_outranks_the_fix() {
    for keys in ["monza<Enter>alessandro manzoni 5<Enter><F2>", "monza<Enter>manzoni 5<F2><F2>"] {
        for card in sends(MILANO, Streets::Imported, keys, "Monza||VIA ALESSANDRO MANZONI|5") {
            assert!(!card.is_at(45.479, 9.2105) && card.notes().contains("quelle della località"));
        }
    }
    sends(MILANO, Streets::None, "monz<F2>", "Monza");
    let mut rig = answered(MILANO, Streets::None);
    rig.keys("mnoza<Tab><F2>").sees("“mnoza” stays").keys("<Shift+Tab><Ctrl+U><F2>").hand_over();
    assert_eq!(rig.sent().address(), "Milano");
}

#[test]
fn another_street_takes_away_the_subscribers_number_and_point() {
    for keys in ["<F2><Tab><Ctrl+U>lorenteggio<Enter>", "<F2><Tab>lorenteggio<Enter><F2>"] {
        for card in sends(HOME, Streets::Imported, keys, "Milano||VIA LORENTEGGIO") {
            assert!(!card.is_at(45.479, 9.2105));
        }
    }
    sends(HOME, Streets::Imported, "<F2>monza<Enter>", "Monza");
    for card in sends(HOME, Streets::Imported, "<F2><Tab><Tab>151<Tab>", "Milano||CORSO BUENOS AIRES|151") {
        assert!(card.notes().contains("circa 500 m (un punto della via"), "{}", card.notes());
    }
    for card in sends(HOME, Streets::Imported, "<F2>", "Milano||CORSO BUENOS AIRES|33") {
        assert!(card.is_at(45.479, 9.2105) && card.notes().contains("circa 20 m (posizione del chiamante)"));
    }
}

#[test]
fn a_corrected_street_brings_its_own_number_or_none() {
    for (correction, address) in [
        ("<Ctrl+U>via beta 2<Enter>", "Milano||via beta|2"),
        ("<Ctrl+U>via beta<Enter>", "Milano||via beta"),
        ("<Ctrl+U>via alfa<Enter>", "Milano||via alfa|1||SC B"),
        ("<Backspace>o<Enter>", "Milano||via alfo|1||SC B"),
        ("<Ctrl+U><Tab>", "Milano"),
    ] {
        sends(
            MILANO,
            Streets::None,
            &format!("<F2><Tab>via alfa 1 scala b<Enter><Shift+Tab>{correction}"),
            address,
        );
    }
    let mut rig = answered(MILANO, Streets::None);
    rig.keys("<F2><Tab>via alfa 1<Enter><Shift+Tab><Ctrl+U>via beta<Enter>").sees("Taken off the card: 1");
}

#[test]
fn a_street_and_its_number_are_checked_again_in_another_comune() {
    let keys = |town| format!("<F2><Tab>via dante 10<Enter><Shift+Tab><Shift+Tab>{town}<Enter>");
    for card in sends(MILANO, Streets::Imported, &keys("monza"), "Monza||VIA DANTE ALIGHIERI|10") {
        assert!(card.is_at(45.591, 9.271));
    }
    for card in sends(MILANO, Streets::Imported, &keys("rho"), "Rho||via dante|10") {
        assert!(!card.is_at(45.4661, 9.1851));
    }
}

#[test]
fn a_number_that_is_not_listed_gives_the_point_back_to_the_fix() {
    for keys in ["<F2><Tab>via esempio 10<Enter><Ctrl+U>12<Tab>", "<F2><Tab>via esempio 10<Enter>12<Tab>"] {
        for card in sends(SHARP, Streets::Imported, keys, "Milano||VIA ESEMPIO") {
            assert_eq!(card.point(), Point::new(45.5151, 9.1402));
            assert!(card.notes().contains("N° «12»") && card.notes().contains("circa 30 m"));
        }
    }
}

#[test]
fn l9_words_that_are_no_street_are_sent_as_words() {
    for words in ["stazione centrale", "autogrill brianza"] {
        for card in sends(MILANO, Streets::Imported, &format!("<F2><Tab>{words}<Enter>"), "Milano") {
            assert!(card.notes().contains(&format!("Via «{words}»")));
        }
    }
    sends(MILANO, Streets::Imported, "stazione centrale<F2>", "Milano|||||stazione centrale");
}

#[test]
fn a_burst_waits_for_the_street_list_and_gives_what_slow_typing_gives() {
    const KEYS: &str = "monza<Enter>italia 5<Enter><F3>malore<Enter>";
    sends(MILANO, Streets::Imported, KEYS, "Monza||VIA ITALIA|5");
    for (before, after) in [("", "<Ctrl+S>"), ("<Alt+Q>", "<Alt+K><F12>")] {
        let mut rig = answered(MILANO, Streets::Imported);
        rig.keys(before).is_disk_stalled = true;
        rig.burst(&format!("{KEYS}{after}")).wait(200).is_disk_stalled = false;
        assert_eq!(archived(rig.wait(100)).address(), "Monza||VIA ITALIA|5");
    }
}

#[test]
fn a_stalled_disk_holds_the_keys_for_one_second_once_and_the_late_list_still_counts() {
    let mut rig = answered(MILANO, Streets::Imported);
    rig.is_disk_stalled = true;
    rig.burst("monza<Enter>italia 5<Enter><F5>").wait(1000).sees("Wait for");
    rig.wait(1000).is_disk_stalled = false;
    assert_eq!(rig.wait(1).keys("<F5>").sent().address(), "Monza||VIA ITALIA|5");
}

#[test]
fn a_whole_address_is_taken_in_either_field_typed_or_pasted() {
    const LINE: &str = "via roma 12 sesto san giovanni";
    sends(MILANO, Streets::None, &format!("<F2><Tab>{LINE}<Enter>"), "Sesto San Giovanni||via roma|12");
    sends(MILANO, Streets::Imported, LINE, "Sesto San Giovanni||VIA ROMA|12");
    sends(MILANO, Streets::Imported, "<F2>via roma 12<Enter>", "Milano||VIA ROMA|12");
    sends(
        MILANO,
        Streets::Imported,
        "<Tab>via roma 12<Enter>20099 Sesto San Giovanni<Enter>",
        "Sesto San Giovanni||VIA ROMA|12",
    );
    let mut rig = answered(MILANO, Streets::Imported);
    assert_eq!(rig.paste(LINE).hand_over().sent().address(), "Sesto San Giovanni||VIA ROMA|12");
    let link = format!("https://maps.example/place/{}/data=!3d45.5839!4d9.2739", "x".repeat(300));
    assert!(answered(MILANO, Streets::None).paste(&link).hand_over().sent().is_at(45.5839, 9.2739));
}

#[test]
fn a_far_namesake_is_never_the_default() {
    for words in ["duomo", "rogoredo"] {
        let mut rig = answered(MILANO, Streets::None);
        rig.keys(words).keys("<Enter><F3>malore<Enter>").hand_over();
        assert_eq!(rig.delivered()[0].0, "118-MILANO");
        for card in sends(MILANO, Streets::None, &format!("{words}<Enter>"), "Milano") {
            assert!(card.notes().contains(words) && card.notes().contains("NON CONFERMATO"));
        }
    }
}

#[test]
fn a_street_is_never_put_in_the_fixs_comune_under_another_towns_name() {
    for card in sends(MILANO, Streets::Imported, "monz<Tab>via italia 5<Enter>", "||via italia|5") {
        assert!(card.point().is_none() && card.notes().contains("Località «monz»"));
    }
}

#[test]
fn a_hamlet_has_only_its_own_house_numbers() {
    let chiesa = |number, address| {
        sends(MILANO, Streets::Imported, &format!("Benabbio<Enter>via chiesa {number}<Enter>"), address)
    };
    let cards =
        [chiesa(5, "Bagni di Lucca|Benabbio|VIA CHIESA"), chiesa(3, "Bagni di Lucca|Benabbio|VIA CHIESA|3")];
    assert!(cards.iter().flatten().all(|card| card.is_at(43.995, 10.609)));
}

#[test]
fn r15_with_no_place_the_card_carries_the_fix_and_its_comune_unconfirmed() {
    for card in sends(MILANO, Streets::None, "", "Milano") {
        assert!(card.is_at(45.479, 9.2105));
        assert!(card.notes().contains("LUOGO NON CONFERMATO") && card.notes().contains("circa 450 m"));
    }
    let mut rig = answered(UNLOCATED, Streets::None);
    let card = for_fire_service(rig.keys("<F3>incendio<Enter>").hand_over());
    let brescia = geo::comune_named("Brescia").unwrap().point;
    assert!(card.is_at(brescia.lat, brescia.lon) && card.notes().contains("MainLocation"));
}

#[test]
fn the_usual_ways_to_say_an_address() {
    for (typed, address) in [
        ("via don bosco 3", "Milano"),
        ("piazza aldo", "Milano||PIAZZA ALDO VON DER PROVA"),
        ("via dante n.10", "Milano||VIA DANTE|10"),
        ("via dante nr.10", "Milano||VIA DANTE|10"),
        ("via dante n°10", "Milano||VIA DANTE|10"),
        ("via dante 10 scala b", "Milano||VIA DANTE|10||SC B"),
        ("via dante<Enter>10 scala b", "Milano||VIA DANTE|10||SC B"),
        ("via dante 10, 20121 Milano (MI)", "Milano||VIA DANTE|10"),
        ("via dante 10 scala b, monza", "Monza||VIA DANTE ALIGHIERI|10||SC B"),
        ("10 via dante", "Milano||VIA DANTE|10"),
        ("via dante 8/B rosso", "Milano||VIA DANTE|8 B rosso"),
        ("via verdi angolo via dante", "Milano||VIA DANTE||VIA VERDI"),
        ("via manzoni angolo via ignota", "Milano||VIA ALESSANDRO MANZONI"),
        ("ss36 km 40", "Milano||STRADA STATALE 36 KM 40"),
    ] {
        sends(MILANO, Streets::Imported, &format!("<F2><Tab>{typed}<Enter>"), address);
    }
    let cards = sends(MILANO, Streets::Imported, "<F2><Tab>32T 514850 5034540<Enter>", "Milano");
    assert!(cards.iter().all(|card| card.is_at(45.464, 9.19)));
}

#[test]
fn a_pin_goes_when_the_address_that_it_was_for_does() {
    let pinned = "<Tab>via roma 1<Enter><Shift+Tab><Shift+Tab>45.47, 9.2<Enter>";
    for (then, address, is_kept) in [
        ("<F2>", "Milano||VIA ROMA|1", true),
        ("lorenteggio<Enter>", "Milano||VIA LORENTEGGIO", false),
        ("<Shift+Tab>sesto san giovanni<Enter>", "Sesto San Giovanni||VIA ROMA|1", false),
    ] {
        let cards = sends(MILANO, Streets::Imported, &format!("{pinned}{then}"), address);
        assert_eq!(cards.map(|card| card.is_at(45.47, 9.2)), [is_kept; 2], "{then}");
    }
}

#[test]
fn a_function_key_in_mid_word_finishes_the_name_and_typing_goes_on() {
    sends(MILANO, Streets::Imported, "<F2><Tab>via lorent", "Milano||VIA LORENTEGGIO");
    sends(MILANO, Streets::Imported, "<F2><Tab>via lorent<F8>eggio <F8>12", "Milano||VIA LORENTEGGIO|12");
    sends(MILANO, Streets::Imported, "<Tab>via lorent<F2>eggio <F2>12", "Milano||VIA LORENTEGGIO|12");
    // A slip is mended by Enter alone.
    sends(MILANO, Streets::Imported, "<F2><Tab>via lorentegio", "Milano");
    sends(MILANO, Streets::Imported, "<F2><Tab>via lorentegio<Enter>", "Milano||VIA LORENTEGGIO");
}

#[test]
fn a_stray_letter_over_a_value_is_undone_by_rubbing_it_out() {
    sends(HOME, Streets::Imported, "<F2>x<Backspace><Tab>y<Backspace>", "Milano||CORSO BUENOS AIRES|33");
}
