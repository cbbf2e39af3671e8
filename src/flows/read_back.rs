//! What the operator is shown of the card before it goes, and which card a key acts on.

use super::addresses::{HOME, Streets, answered};
use super::location::TWO_COMUNI;
use super::rig::{MILANO, Rig};
use crate::desk::prompt;

fn while_it_rings(call: &str, streets: Streets, keys: &str) -> String {
    let mut rig = answered(call, streets);
    rig.keys(keys).keys("<F5>");
    rig.desk().say(&prompt::prompt(rig.desk()))
}

#[test]
fn h1_the_sentence_to_say_shows_while_the_psap2_rings_and_marks_every_doubt() {
    for (streets, keys, said) in [
        (
            Streets::Imported,
            "via dante 10 scala b<Enter><F3>malore<Enter>",
            "Milano (MI), VIA DANTE 10, SC B [? outside the fix]: Sudden illness",
        ),
        (
            Streets::Imported,
            "<F2><Tab>via verdi ang. dante<Enter>",
            "Milano (MI), VIA DANTE corner of VIA VERDI",
        ),
        (
            Streets::Imported,
            "<F2><Tab>via dante 99<Enter>",
            "Milano (MI), VIA DANTE 99 [✗ by voice only] [? outside the fix]",
        ),
        (Streets::Imported, "<F2><Tab>stazione centrale", "Milano (MI), stazione centrale [✗ by voice only]"),
        (Streets::None, "<Tab>via alfa 1", "Milano [? unconfirmed], via alfa [unchecked] 1"),
        (Streets::None, "<F2><Tab>via della", "Milano (MI), via della [? half typed]"),
        (Streets::None, "duomo<Alt+F>", "duomo [✗ by voice only], Milano [? unconfirmed]: injured"),
    ] {
        let prompt = while_it_rings(MILANO, streets, keys);
        assert!(prompt.starts_with("Wait for") && prompt.ends_with(&format!("“{said}”.")), "{prompt}");
    }
}

#[test]
fn h1_the_sentence_follows_what_is_typed_while_it_rings() {
    let mut rig = answered(HOME, Streets::Imported);
    rig.keys("<F2><F5><Tab><Tab>35").wait(1000).sees("CORSO BUENOS AIRES 35").keys("<F5>");
    assert_eq!(rig.sent().address(), "Milano||CORSO BUENOS AIRES|35");
}

#[test]
fn half_a_streets_name_is_not_sent_without_a_word() {
    let mut rig = Rig::new(&format!("[streets]\nMilano = ['CORSO VENEZIA']\n{MILANO}"));
    rig.keys("<F9><F2><Tab>corso venez<Tab>").sees("looks half typed").hand_over();
    assert!(rig.sent().notes().contains("può essere incompleto: corso venez"));
}

#[test]
fn the_next_empty_key_leaves_no_empty_street_behind() {
    let mut rig = answered(MILANO, Streets::None);
    rig.keys("monza<Enter><Alt+V>")
        .sees("The street is empty")
        .keys("via alfa<Alt+V>1<Alt+V>Rossi")
        .hand_over();
    assert_eq!((rig.sent().address().as_str(), rig.card().surname.as_str()), ("Monza||via alfa|1", "Rossi"));

    let mut rig = answered(MILANO, Streets::None);
    rig.keys("<F2><Tab><Tab><Tab><Tab><Tab>Rossi<Alt+V>via alfa").hand_over();
    assert_eq!(rig.sent().address(), "Milano||via alfa");

    let mut rig = answered(MILANO, Streets::None);
    let card = rig.keys("<F2><Tab><Alt+V><Alt+V>Rossi<Alt+V>Ada").card();
    assert_eq!([card.street, card.surname, card.name], ["", "Rossi", "Ada"]);
}

#[test]
fn r9_every_flag_that_changes_who_comes_is_on_the_card() {
    let mut rig = answered(MILANO, Streets::None);
    rig.keys("<F2><F3>incidente<Enter>").sees("[ ] damage only").keys("<Alt+D>").sees("[x] damage only");
    rig.keys("<Alt+F><Alt+Y>").does_not_see("[x] damage only");
    rig.keys("<Alt+D>").sees("injured").sees("unsafe scene").sees("damage only");
}

#[test]
fn l5_typing_past_the_list_of_comuni_loses_no_letter_and_picks_no_comune() {
    for keys in ["<F2>via alfa 1<Enter>", "<F2><Tab>via alfa 1<Enter>"] {
        let mut rig = answered(TWO_COMUNI, Streets::None);
        let card = rig.keys(keys).hand_over().sent();
        assert_eq!(card.address(), "Sesto San Giovanni||via alfa|1");
        assert!(card.notes().contains("NON CONFERMATO"));
    }
    let mut rig = answered(TWO_COMUNI, Streets::None);
    assert_eq!(rig.keys("milano<Enter><F2><Enter>").hand_over().sent().address(), "Milano");
}

/// Two fires have been handed over, and a third caller, who is near the first, is on the line.
fn third_caller() -> Rig {
    let call = |from, lat, lon| {
        format!("[[call]]\nfrom = '333000000{from}'\nfix = {{ lat = {lat}, lon = {lon}, radius_m = 100 }}\n")
    };
    let mut rig =
        Rig::new(&[call(1, 45.4853, 9.2156), call(2, 45.44, 9.12), call(3, 45.4853, 9.2156)].concat());
    for street in ["via alfa 1", "via beta 2"] {
        rig.keys("<F9>").wait(1000).keys("<F2><Tab>").keys(street).keys("<F3>incendio<Enter>").hand_over();
    }
    rig.keys("<F9>").wait(1000);
    rig
}

#[test]
fn s3_the_link_key_takes_the_card_on_the_screen() {
    for keys in ["<Ctrl+F>beta<Enter><Alt+R>", "<Ctrl+F>beta<Alt+R>", "<Alt+R><Ctrl+F>beta<Enter><Alt+R><F2>"]
    {
        for press in [Rig::keys, Rig::burst] {
            let mut rig = third_caller();
            let beta = rig.cards()[1].id;
            let card = press(&mut rig, keys).hand_over().sent();
            assert_eq!(card.address(), "Milano||via beta|2", "{keys}");
            assert!(
                card.text("ContactCard", "ContactCardLink") == beta.to_string() && card.is_at(45.44, 9.12)
            );
        }
    }
}

#[test]
fn s3_unlinking_gives_back_what_was_typed() {
    let mut rig = third_caller();
    rig.keys("<F2><Tab>via gamma 3<Enter><Alt+R>")
        .sees("replaced “via gamma 3”")
        .keys("<Alt+R>")
        .sees("via gamma");
    let card = rig.hand_over().sent();
    assert_eq!(card.address(), "Milano||via gamma|3");
    assert_eq!(rig.cards()[2].event, None);
}
