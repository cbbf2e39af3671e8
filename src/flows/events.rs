//! What callers say, typed at F3, judged by the XML that is sent and by whom it is sent to.

use super::addresses::{Streets, answered};
use super::rig::{MILANO, Rig};
use crate::base::Lang;
use crate::report::period::Period;
use crate::report::{Format, QualityReport};

fn classified(keys: &str) -> Rig {
    let mut rig = answered(MILANO, Streets::None);
    rig.keys("<F2><F3>").keys(keys);
    rig
}

/// The agencies that get the card, the main one first, with both police forces as one.
fn recipients(rig: &mut Rig) -> String {
    let card = rig.card();
    let agency =
        |code: &String| code.split('-').next().unwrap().replace("PS", "police").replace("CC", "police");
    let mut agencies: Vec<String> = card.primary.iter().chain(&card.copies).map(agency).collect();
    agencies.dedup();
    agencies.join(" ")
}

#[test]
fn r2_each_phrase_reaches_its_service_from_the_desk_and_from_the_form() {
    for (phrase, agencies) in [
        ("incidente ferito grave", "118 police"),
        ("incidente bambino ferito", "118 police"),
        ("mi brucia il petto", "118"),
        ("sospetto ictus", "118"),
        ("allarme antincendio", "VVF"),
        ("ubriaco alla guida", "police"),
        ("scontro tra tifosi", "police"),
        ("sta soffocando", "118"),
        ("operaio sepolto nello scavo", "VVF 118"),
    ] {
        for end in ["<Enter>", ""] {
            assert_eq!(recipients(classified(&format!("{phrase}{end}")).hand_over()), agencies, "{phrase}");
        }
        let mut form = answered(MILANO, Streets::None);
        form.keys(&format!("<Alt+Q><F2><F3>{phrase}<Enter><Alt+K><F12>")).wait(100);
        let primary = form.cards().into_iter().find_map(|card| card.primary).unwrap();
        assert_eq!(primary.starts_with("118"), agencies.starts_with("118"), "{phrase}");
    }
}

#[test]
fn the_deciding_words_and_the_service_show_before_enter() {
    classified("incidente sulla statale, ferito grave")
        .sees("«incidente» «ferito grave»")
        .sees("+ injured")
        .sees("→ 118");
    classified("furto<Alt+F>").sees("→ 118");
}

#[test]
fn r2_the_desk_asks_the_question_that_decides_and_either_answer_is_one_row() {
    let answered_with = |answer: &str| {
        let mut rig = classified("ferito da arma da fuoco");
        rig.sees("Is the attacker still there?");
        let is_first = rig.screen_at(80, 24).lines().any(|line| line.contains('▸') && line.contains(answer));
        recipients(rig.keys(if is_first { "<Enter>" } else { "<Down><Enter>" }).hand_over())
    };
    assert_eq!(answered_with("no →"), "118 police");
    assert!(answered_with("yes →").starts_with("police 118"));
    assert_eq!(
        recipients(classified("incidente").sees("Is anyone hurt").keys("<Down><Enter>").hand_over()),
        "118 police"
    );
}

#[test]
fn the_callers_words_go_on_the_card_once_and_a_few_letters_do_not() {
    let mut rig = classified("sta soffocando con un boccone<Enter><F3>sta soffocando con un boccone");
    assert_eq!(rig.hand_over().card().notes, "sta soffocando con un boccone");
    assert!(rig.sent().notes().contains("con un boccone"));
    for (keys, notes) in [
        ("mal<Enter>", ""),
        ("qqzz xxyy", "qqzz xxyy"),
        ("non è un incendio<Enter><Esc>", "non è un incendio"),
    ] {
        assert_eq!(classified(keys).hand_over().card().notes, notes);
    }
    assert_eq!(classified("non è un incendio").hand_over().card().event, None);
}

#[test]
fn h1_a_guess_is_marked_on_the_card_and_in_the_read_back_until_the_operator_chooses() {
    classified("mi ha picchiata<Enter>").sees("not sure").keys("<F5>").sees("[not sure]");
    classified("mi ha picchiata<Down><Up><Enter><F5>").does_not_see("not sure");
}

#[test]
fn what_came_with_a_phrase_goes_with_it_even_after_parking_and_what_was_set_by_hand_stays() {
    let mut rig = classified("incidente con due feriti<Enter><Alt+P>");
    assert_eq!(recipients(rig.keys("<F9><F3>furto<Enter>").sees("is off the card").hand_over()), "police");
    assert_eq!(recipients(classified("furto<Enter><Alt+F><F3>rapina<Enter>").hand_over()), "118 police");
    for correction in ["<F3>malore<Enter>", "<Alt+F>"] {
        assert_eq!(
            recipients(classified("auto sul passo carraio<Enter>").keys(correction).hand_over()),
            "118"
        );
    }
}

#[test]
fn r10_r11_a_row_for_another_body_or_for_nobody_neither_dials_nor_closes() {
    let mut rig = classified("auto sul passo carraio<Enter>");
    assert!(rig.desk().post.case().unwrap().phone.psap.is_none());
    assert_eq!(rig.hand_over().card().primary.unwrap(), "POLIZIA-LOCALE");
    assert_eq!(classified("ho sbagliato numero<Enter>").sees("F7 closes").card().ended, None);
}

#[test]
fn a_sign_of_a_life_at_risk_in_the_notes_warns_until_an_ambulance_is_on_the_card() {
    let mut rig = classified("furto<Enter><Shift+Tab>il nonno non respira");
    rig.sees("“non respira” is in Notes").keys("<Alt+F>").does_not_see("is in Notes");
    classified("furto<Enter><Shift+Tab>non è svenuto").does_not_see("is in Notes");
    let mut form = answered(MILANO, Streets::None);
    form.keys("<Alt+Q><F2><F3>furto e la nonna non respira<Esc><F3>furto<Enter>").sees("is in Notes");
}

#[test]
fn the_report_lists_missed_phrases_without_the_callers_data() {
    let call = |number: u8| MILANO.replace("3330000001", &format!("333000000{number}"));
    let mut rig = Rig::new(&[call(1), call(2), call(3)].concat());
    for keys in [
        "<F3>sbrofa zanfrini Rosa 3339998887<Esc><F3>allag<Enter>",
        "<Alt+V><Alt+V><Alt+V>Verdi<F3>sbrofa verdi via alfa 12<Esc><F3>allag<Enter>",
        "<F3>brucia il cassonetto<Enter><F3>danneg<Enter>",
    ] {
        rig.keys("<F9><F10>").wait(100).keys("<F2>").keys(keys).hand_over();
    }
    let period = Period { from: None, to: None, shift: None };
    let report = QualityReport::make(&mut rig.store, &rig.site, &period, true, rig.now).unwrap();
    let render = |format| String::from_utf8(report.render(format, false, &rig.site, Lang::En)).unwrap();
    let listed = serde_json::from_str::<serde_json::Value>(&render(Format::Json)).unwrap()["phrases"].take();
    let expected = serde_json::json!([
        { "phrase": "sbrofa", "not_understood": 2, "overridden": 0, "event": "tecnico/allagamenti" },
        { "phrase": "brucia il cassonetto", "not_understood": 0, "overridden": 1, "event": "reati/danneggiamenti" },
    ]);
    assert_eq!(listed, expected);
    assert!(
        [Format::Text, Format::Csv, Format::Html].into_iter().all(|format| render(format).contains("sbrofa"))
    );
}

#[test]
fn r2_whoever_is_down_or_cannot_get_out_gets_an_ambulance_and_the_scene_its_own_service() {
    for (phrase, needed) in [
        ("incendio con persone dentro", "VVF"),
        ("c'è un incendio non posso uscire", "VVF"),
        ("crollata palazzina ci sono persone sotto", "VVF"),
        ("auto ribaltata non riescono a uscire", "police"),
        ("incidente con incastrati", "VVF"),
        ("è caduto un albero addosso a un uomo", "VVF"),
        ("c'è gas e mi gira la testa", "VVF"),
        ("spari c'è un uomo a terra", "police"),
        ("rissa uno è a terra", "police"),
        ("hanno investito un pedone", "police"),
        ("casa a fuoco i bambini sono di sopra", "VVF"),
        ("incendio non riusciamo a scendere", "VVF"),
        ("mano incastrata nel macchinario", "VVF"),
        ("la sta accoltellando", "police"),
        ("incidente non sono ferito ma l'altro sanguina", "police"),
    ] {
        let agencies = recipients(classified(phrase).hand_over());
        assert!(agencies.contains("118") && agencies.contains(needed), "{phrase}: {agencies}");
    }
}

#[test]
fn no_ambulance_is_dropped_without_a_word() {
    classified("incidente con feriti<Enter><Alt+F>")
        .sees("“injured” came with a phrase")
        .keys("<Alt+F>")
        .does_not_see("came with a phrase");
    classified("incidente<Enter><Shift+Tab>2 feriti").sees("“feriti” is in Notes");
    classified("incidente<Enter><Tab><Tab><Tab><Tab>uno non respira").sees("“non respira” is in Ref.");
    classified("svenuto<Esc><Esc>").sees("“svenuto” is in Notes");
    let long = format!("{} e lui non respira più", "la signora racconta tutta la sua giornata ".repeat(5));
    assert_eq!(recipients(classified(&long).hand_over()), "118");
    classified(&"parla ".repeat(51)).sees("300");
}

#[test]
fn an_injury_that_is_told_later_adds_to_the_event_unless_it_is_given_as_a_correction() {
    const LATER: &str = "incendio<Enter><F3>uno si è ustionato";
    classified(LATER).keys("<Down><Enter>").sees("“Fire” and its centre are off the card");
    for (keys, agencies) in [
        (LATER, "118 VVF"),
        ("incendio<Enter><F3>un ustionato", "118 VVF"),
        ("fuga di gas<Enter><F3>uno svenuto", "118 VVF"),
        ("furto<F3>malore", "118"),
        ("furto anzi malore", "118"),
        ("furto<Enter><F3>anzi sta male", "118"),
        ("incendio<Enter><F3>anzi no furto", "police"),
    ] {
        assert_eq!(recipients(classified(keys).hand_over()), agencies, "{keys}");
    }
}

#[test]
fn r2_whoever_is_shot_missing_or_counted_as_hurt_gets_an_ambulance() {
    for phrase in [
        "spari un uomo colpito",
        "sparatoria ci sono vittime",
        "colpi di pistola hanno preso un passante",
        "shots fired man hit",
        "rapina cassiere colpito",
        "crollo palazzo ci sono dei dispersi",
        "incendio uno si e lanciato",
        "chiuso fuori bimbo dentro con gas acceso",
        "incidente 2 feriti no incastrati",
        "incendio<Enter><F3>dentro c'e un anziano",
        "spari<Enter><F3>uno colpito",
    ] {
        let agencies = recipients(classified(phrase).hand_over());
        assert!(agencies.contains("118") && agencies.contains(' '), "{phrase}: {agencies}");
    }
    classified("spari in strada c'e un ragazzo").sees("Is anyone hurt");
    classified("incidente<Enter><F3>2 feriti<Esc>").sees("but no ambulance");
}

#[test]
fn r2_whoever_is_struck_on_fire_or_in_the_water_gets_an_ambulance() {
    for phrase in [
        "albero caduto su un uomo",
        "albero caduto su auto con persone dentro",
        "cornicione caduto su passante",
        "incendio uomo in fiamme",
        "uomo nel fiume",
        "mio padre muore",
        "nessuno respira",
        "trovato uomo appeso a un albero",
        "cane sta sbranando un bambino",
    ] {
        let agencies = recipients(classified(phrase).hand_over());
        assert!(agencies.contains("118"), "{phrase}: {agencies}");
    }
    assert_eq!(recipients(classified("albero caduto sulla strada").hand_over()), "VVF");
}

#[test]
fn a_second_event_says_that_it_takes_the_ambulance_off_the_card() {
    classified("incosciente<Enter><F3>fuga di gas<Enter><F5>").sees("“incosciente” is in Notes");
    classified("malore<Enter><F3>fuga di gas<Enter>").sees("and 118 are off the card");
}

#[test]
fn what_was_said_last_of_injuries_outranks_a_flag_that_was_set_by_hand() {
    let agencies = recipients(classified("incidente<Enter><Alt+F><F3>incidente nessun ferito").hand_over());
    assert!(!agencies.contains("118"), "{agencies}");
    classified("incidente<Enter><Alt+D><F3>incendio<Enter><F5>").does_not_see("damage only");
}

#[test]
fn words_that_say_only_whether_anyone_is_hurt_keep_the_event() {
    for (keys, agencies) in [
        ("incendio<Enter><F3>nessun ferito", "VVF"),
        ("incendio<Enter><Alt+F><F3>nessun ferito", "VVF"),
        ("incendio con feriti<Enter><F3>senza feriti", "VVF"),
        ("mio padre non respira<Enter><F3>nessun ferito", "118"),
        ("incendio<Enter><F3>con feriti", "118 VVF"),
        ("fuga di gas<Enter><F3>2 feriti", "118 VVF"),
        ("incendio<Enter><F3>c'è un ferito", "118 VVF"),
        ("incendio senza feriti anzi sì", "118 VVF"),
        ("incendio con feriti anzi no", "VVF"),
        ("incendio con feriti<Enter><F3>anzi nessun ferito", "VVF"),
        ("incendio<Enter><F3>anzi un ferito", "118 VVF"),
        ("incendio<Enter><F3>anzi no", "VVF"),
        ("furto<Enter><F3>anzi incendio", "VVF"),
    ] {
        assert_eq!(recipients(classified(keys).hand_over()), agencies, "{keys}");
    }
    for keys in ["incidente senza feriti anzi si", "auto nel canale"] {
        assert!(recipients(classified(keys).hand_over()).contains("118"), "{keys}");
    }
    classified("incendio<Enter><F3>furto<Enter>").sees("“Fire” is off the card");
}

#[test]
fn the_list_of_centres_follows_an_event_that_was_taken_by_the_same_key() {
    classified("incendio<F4>").sees("▶ VVF Milano");
    for (keys, agencies) in [("mio padre non respira<F4><Enter>", "118"), ("incendio<F4><Enter>", "VVF")] {
        assert_eq!(recipients(classified(keys).hand_over()), agencies, "{keys}");
    }
}

#[test]
fn what_is_typed_in_notes_after_a_phrase_begins_a_word_of_its_own() {
    let mut rig = classified("rubata la borsa<Enter><Shift+Tab>non respira");
    rig.sees("“non respira” is in Notes");
    assert_eq!(rig.hand_over().card().notes, "rubata la borsa non respira");
}

#[test]
fn r2_the_injured_are_offered_and_warned_of_when_a_crash_becomes_a_fire() {
    for (then, agencies) in [
        ("incendio<Down>", "118 VVF"),
        ("incendio", "VVF"),
        ("incendio<Enter><Alt+F>", "118 VVF"),
        ("incendio senza feriti", "VVF"),
    ] {
        let keys = format!("incidente con feriti<Enter><F3>{then}");
        assert_eq!(recipients(classified(&keys).hand_over()), agencies, "{then}");
    }
    classified("incidente con feriti<Enter><F3>auto in fiamme<F5>").sees("“injured” came with a phrase");
}

#[test]
fn damage_only_takes_the_injured_off_the_card_with_a_warning() {
    let mut rig = classified("incidente con feriti<Enter><Alt+D>");
    rig.sees("“injured” came with a phrase");
    assert!(!recipients(rig.hand_over()).contains("118"));
}

#[test]
fn a_centre_that_was_chosen_for_another_service_is_pointed_out_until_the_card_goes() {
    for keys in ["furto<Enter><F4><Down><Enter><F3>non respira", "furto<Enter><F4><Down><Enter><Alt+F>"] {
        classified(keys).keys("<F5>").wait(3000).sees("The event is for 118").sees("is still chosen");
    }
    classified("furto<Enter><F4>carabinieri<Enter><F3>rapina<F5>").does_not_see("is still chosen");
}

#[test]
fn the_key_that_sends_at_once_stops_once_if_its_own_phrase_has_taken_the_ambulance_off() {
    for first in ["incidente con feriti", "malore"] {
        let mut rig = classified(&format!("{first}<Enter><F3>auto in fiamme<Ctrl+S>"));
        assert!(rig.sees("Not sent").wait(1000).delivered().is_empty());
        assert_eq!(recipients(rig.keys("<Alt+F><Ctrl+S>").wait(1000)), "118 VVF");
    }
    for keys in ["incidente con feriti<Enter><F3>incendio senza feriti", "furto<Enter><F3>incendio"] {
        assert_eq!(recipients(classified(keys).keys("<Ctrl+S>").wait(1000)), "VVF", "{keys}");
    }
}

#[test]
fn a_sign_of_a_life_at_risk_warns_in_whichever_field_it_was_typed() {
    for to_field in ["", "<Tab>", "<Tab><Tab><Tab><Tab><Tab>", "<Tab><Tab><Tab><Tab><Tab><Tab>"] {
        let mut rig = answered(MILANO, Streets::None);
        rig.keys("<F3>furto<Enter>").keys(to_field).keys("il nonno non respira<F5>");
        rig.wait(3000).sees("“non respira” is in");
    }
}

#[test]
fn r2_shorthand_and_falls_into_water_get_an_ambulance() {
    for phrase in ["acr in strada", "inc strad 2 fer", "caduto nel naviglio", "bimbo caduto in piscina"] {
        assert!(recipients(classified(phrase).hand_over()).contains("118"), "{phrase}");
    }
}

#[test]
fn r2_an_all_clear_that_is_taken_back_or_is_of_one_person_leaves_the_ambulance_on_the_card() {
    for keys in [
        "incidente con feriti<Enter><F3>il bambino e illeso",
        "incidente<Enter><Alt+F><F3>il bambino e illeso",
        "incidente motociclista incosciente<Enter><F3>automobilista illeso",
        "incidente<Enter><F3>nessun ferito anzi si",
        "incidente<Enter><F3>nessun ferito anzi due",
        "incidente<Enter><F3>nessun ferito tranne il conducente",
        "incidente senza feriti anzi 2",
        "incidente nessun ferito no aspetta uno si",
        "incidente nessun ferito grave solo lievi",
        "incidente stanno tutti bene tranne uno",
        "incendio tutti fuori tranne mio nonno",
        "incendio<Enter><F3>c'e una persona dentro",
        "rapina gli hanno spruzzato acido",
        "lite uno ha preso una bottigliata",
    ] {
        let agencies = recipients(classified(keys).keys("<Ctrl+S>").wait(1000));
        assert!(agencies.contains("118") && agencies.contains(' '), "{keys}: {agencies}");
    }
}

#[test]
fn a_detail_that_names_no_event_keeps_the_one_on_the_card() {
    for (first, detail) in [
        ("incidente", "l'altro conducente sta bene"),
        ("incidente", "non so se ci sono feriti"),
        ("rapina", "sono scappati in moto"),
        ("rapina", "è scappato"),
    ] {
        let event = classified(first).hand_over().card().event;
        let card = classified(&format!("{first}<Enter><F3>{detail}")).hand_over().card();
        assert_eq!((card.event, card.notes.as_str()), (event, detail));
        assert!(!card.copies.iter().chain(&card.primary).any(|code| code.starts_with("118")), "{detail}");
    }
}

#[test]
fn an_everyday_word_that_tells_the_crew_more_than_its_event_goes_to_the_notes() {
    for (keys, notes) in [
        ("vuole buttarsi dal balcone<Enter><F3>si è buttato", "vuole buttarsi dal balcone; si è buttato"),
        ("non respria", "non respria"),
        ("malore<Enter><F3>diabetico", "diabetico"),
        ("accoltellato", "accoltellato"),
        ("auto ribaltata", "auto ribaltata"),
        ("lite in famiglia", "lite in famiglia"),
        ("accolt", ""),
        ("malore", ""),
        ("scippo", ""),
    ] {
        assert_eq!(classified(keys).hand_over().card().notes, notes);
    }
}

#[test]
fn an_injury_that_lands_in_the_address_is_warned_of_before_anything_else() {
    for before in ["<F2><Tab>via alfa 10<Enter>", "<F2>"] {
        let mut rig = answered(MILANO, Streets::None);
        rig.keys(before).keys("<F3>incidente<Enter>due feriti").sees("but no ambulance");
    }
}

#[test]
fn a_medical_event_that_is_replaced_is_warned_of_until_the_card_goes_and_its_second_row_keeps_both() {
    const LOCKED_IN: &str = "malore<Enter><F3>porta chiusa servono i pompieri";
    classified(LOCKED_IN).keys("<F5>").wait(3000).sees("The earlier event was for 118");
    classified(LOCKED_IN).keys("<Enter><Alt+F>").does_not_see("earlier event");
    assert_eq!(recipients(classified(LOCKED_IN).keys("<Down>").hand_over()), "118 VVF");
    assert_eq!(classified("furto cioè no rapina").hand_over().card().event.unwrap(), "reati/rapine");
}

#[test]
fn r2_a_life_that_is_said_to_be_at_risk_or_a_fall_beside_another_event_gets_an_ambulance_or_the_question() {
    for phrase in [
        "lite mio fratello rischia di morire",
        "fuga di gas in pericolo di vita",
        "ascensore bloccato rischia la vita",
        "uomo sui binari travolto dal treno",
        "rissa armi no uno sanguina dalla testa",
        "rapina feriti no ah no uno è svenuto",
        "rapina armi no è svenuta la cassiera",
        "incidente senza feriti<Enter><F3>no è ferito",
        "incidente senza feriti<Enter><F3>no c'è un ferito",
        "incidente senza feriti<Enter><F3>ah no uno è svenuto",
        "lite tra vicini anziana buttata a terra",
    ] {
        assert!(recipients(classified(phrase).hand_over()).contains("118"), "{phrase}");
    }
    classified("furto in casa il custode è caduto").sees("Is anyone hurt");
    classified("furto in casa il padrone è caduto")
        .sees("Is anyone hurt")
        .keys("<Enter>")
        .sees("but no ambulance");
}
