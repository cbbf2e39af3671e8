use std::sync::LazyLock;

use super::training::examples;
use super::*;
use crate::base::Lang;
use crate::procedure::site::tests::overlaid;

static SITE: LazyLock<Site> = LazyLock::new(|| Site::built_in("milano").unwrap());

/// The first reading's event, body or reason, with its flags.
fn first(site: &Site, typed: &str) -> String {
    let Some(reading) = read(site, typed).readings.into_iter().next() else { return "nothing".to_owned() };
    let name = match reading.target {
        Target::Event(event) => event.id.clone(),
        Target::Body(body) => body.code.clone(),
        Target::Improper(reason) => format!("{reason:?}"),
    };
    reading.flags.iter().fold(name, |all, flag| all + " " + flag.name())
}

/// Checks lines of `typed = id flag…`.
#[track_caller]
fn check(cases: &str) {
    let cases = cases.lines().map(|case| case.trim().split_once(" = ").unwrap());
    let wrong =
        cases.map(|(typed, id)| (typed, id, first(&SITE, typed))).filter(|(_, id, found)| id != found);
    assert_eq!(wrong.collect::<Vec<_>>(), []);
}

#[test]
fn three_letters_give_what_an_operator_expects() {
    check(
        "mal = sanitario/malore
             fur = reati/furti
             inc = incidenti-stradali
             ince = tecnico/incendio
             gas = tecnico/fughe-di-gas
             rap = reati/rapine
             lit = reati/liti
             cad = sanitario/caduta
             cadav = rinvenimenti/cadavere
             san = sanitario
             res = sanitario/respiratorio
             fer = sanitario/ferita
             inf = sanitario/malore
             aut = incidenti-stradali/autostrada
             fir = tecnico/incendio
             the = reati/furti",
    );
}

#[test]
fn everyday_words_sentences_accents_and_a_typo_are_understood() {
    check(
        "infarto = sanitario/malore
             SCIPPO = reati/furti
             fumo = tecnico/incendio
             heart attack = sanitario/malore
             mio padre ha un infarto = sanitario/malore
             viabilita urb = incidenti-stradali/urbana
             reati/furti = reati/furti
             infrato = sanitario/malore
             incnedio = tecnico/incendio
             scipo = reati/furti",
    );
}

#[test]
fn a_word_may_carry_flags() {
    check(
        "tentato suicidio = sanitario suicide-attempt
             minaccia di suicidio = pericolo suicide-threat
             aso = sanitario aso
             incidente = incidenti-stradali
             incidente con feriti = incidenti-stradali injured
             un incidente senza feriti = incidenti-stradali damage-only
             solo danni = incidenti-stradali damage-only
             sparatoria = pericolo/colpi-arma-da-fuoco unsafe-scene
             accoltellamento = pericolo/violenza injured unsafe-scene",
    );
}

#[test]
fn r2_any_event_may_end_with_whether_someone_is_hurt() {
    check(
        "rapina con feriti = reati/rapine injured
             incidente stradale con un ferito = incidenti-stradali injured
             inc con feriti = incidenti-stradali injured
             incendio senza feriti = tecnico/incendio
             tamponamento solo danni = incidenti-stradali damage-only
             incidente in autostrada senza feriti = incidenti-stradali/autostrada
             fire with injuries = tecnico/incendio injured",
    );
}

#[test]
fn every_name_and_word_finds_its_own_event_first() {
    for event in SITE.events.all() {
        let name = event.name.as_ref().unwrap_or(&event.macro_name);
        for typed in event.words().chain([name.text(Lang::It), name.text(Lang::En)]) {
            assert_eq!(first(&SITE, typed).split(' ').next(), Some(&*event.id), "{typed}");
        }
    }
}

#[test]
fn no_text_lists_all_in_order_and_nonsense_lists_none() {
    let listed = read(&SITE, " ").readings.into_iter().map(|reading| reading.target);
    assert!(listed.eq(SITE.events.all().iter().map(Target::Event)));
    check("qqqzzz = nothing\nqqqzzz xyxyxy = nothing");
}

#[test]
fn r2_a_phrase_gives_its_event_with_the_flags_that_decide_who_comes() {
    check(
        "incidente ferito grave = incidenti-stradali injured
         incidente bambino ferito = incidenti-stradali injured
         inc. strad. con due feriti = incidenti-stradali injured
         auto ribaltata, ferito incastrato tra le lamiere = incidenti-stradali injured trapped
         incendio in casa, mio padre ustionato = tecnico/incendio injured
         sparatoria in corso, due a terra feriti = pericolo/colpi-arma-da-fuoco injured unsafe-scene
         accoltellato, l'aggressore è fuggito = pericolo/violenza injured
         scontro tra tifosi = reati/liti unsafe-scene
         ubriaco alla guida = pericolo
         allarme antincendio = tecnico/incendio
         vuole buttarsi dal ponte = pericolo suicide-threat
         si è tagliata le vene = sanitario suicide-attempt
         tamponamento, nessuno si è fatto male = incidenti-stradali damage-only
         mi ha tamponato ed è scappato, non sono ferito = incidenti-stradali",
    );
}

#[test]
fn a_word_is_read_by_what_it_is_said_of() {
    check(
        "mi brucia il petto = sanitario/malore
         brucia il cassonetto = tecnico/incendio
         dolore petto e braccio sinistro = sanitario/malore
         mi sono bruciata con l'acqua bollente = sanitario/trauma
         sospetto ictus = sanitario/malore
         furgone sospetto = rinvenimenti/veicolo
         è caduta la nonna = sanitario/caduta
         è caduto un albero = tecnico/altri
         si è rotto il braccio = sanitario/trauma
         ha il fuoco di sant'antonio = sanitario/malore
         trovata arma da fuoco = rinvenimenti/armi-esplosivi
         auto sul passo carraio = POLIZIA-LOCALE
         barca alla deriva = 1530
         ho sbagliato numero volevo l'ambulanza = sanitario
         ho sbagliato a prendere le medicine = sanitario/malore
         ho sbagliato numero = Mistake",
    );
}

#[test]
fn inflections_slips_shorthand_dialect_and_english_are_read() {
    check(
        "sta soffocando = sanitario/respiratorio
         pz incosciente = sanitario/malore
         uomo incoscente = sanitario/malore
         nn respira = sanitario/respiratorio
         inc stradale = incidenti-stradali
         incedio in cantina = tecnico/incendio
         mi han ciulato il motorino = reati/furti
         my husband is not breathing = sanitario/respiratorio",
    );
}

#[test]
fn a_denied_sign_counts_for_nothing_unless_the_denial_is_the_sign() {
    check(
        "non è un incendio = nothing
         non respira = sanitario/respiratorio
         non riesce più a respirare = sanitario/respiratorio
         incidente non so se ci sono feriti = incidenti-stradali
         incidente, feriti: no = incidenti-stradali damage-only
         incidente feriti no = incidenti-stradali damage-only
         non so se respira = sanitario/respiratorio
         incendio, non ci sono persone dentro = tecnico/incendio
         incendio, nessun ferito = tecnico/incendio
         né ustionati né intossicati, brucia il magazzino = tecnico/incendio
         non è un incendio, è una fuga di gas = tecnico/fughe-di-gas
         non smette di sanguinare = sanitario/ferita",
    );
}

#[test]
fn r2_where_the_words_do_not_say_one_question_decides() {
    for (typed, question, services) in [
        ("ferito da arma da fuoco", Topic::Unsafe, [Recipient::Medical, Recipient::Police]),
        ("mi ha picchiata", Topic::Unsafe, [Recipient::Medical, Recipient::Police]),
        (
            "incidente non sono ferito ma mia moglie si",
            Topic::Injured,
            [Recipient::Medical, Recipient::Police],
        ),
        ("casa a fuoco ci sono i bambini", Topic::Injured, [Recipient::Medical, Recipient::Fire]),
        ("incidente", Topic::Injured, [Recipient::Medical, Recipient::Police]),
        ("due auto si sono scontrate", Topic::Injured, [Recipient::Medical, Recipient::Police]),
    ] {
        let answer = read(&SITE, typed);
        let offered: Vec<_> = answer.readings.iter().take(2).map(|reading| reading.service(&SITE)).collect();
        assert_eq!((answer.question, answer.is_sure), (Some(question), false), "{typed}");
        assert!(services.iter().all(|service| offered.contains(service)), "{typed}: {offered:?}");
    }
}

#[test]
fn a_sign_that_a_life_is_at_risk_brings_an_ambulance_whatever_stands_beside_it() {
    let signs = [
        "non respira",
        "è incosciente",
        "perde molto sangue",
        "dolore al petto",
        "è intrappolato",
        "sta annegando",
    ];
    let others = examples(include_str!("../../../data/phrases/training.tsv"));
    for (other, sign) in others.iter().step_by(20).zip(signs.iter().cycle()) {
        for typed in [format!("{}, {sign}", other.text), format!("{sign}, {}", other.text)] {
            let answer = read(&SITE, &typed);
            let first = &answer.readings[0];
            let is_copied = first.flags.contains(&Flag::Injured) || first.flags.contains(&Flag::Trapped);
            assert!(first.service(&SITE) == Recipient::Medical || is_copied, "{typed}: {first:?}");
        }
    }
}

#[test]
fn a_sign_that_a_life_is_at_risk_is_found_anywhere_in_a_long_note() {
    let note = format!("{} ora non respira più", "parla il vicino del terzo piano ".repeat(30));
    assert_eq!(sign_of_life_at_risk(&SITE, &note).as_deref(), Some("non respira"));
    assert_eq!(sign_of_life_at_risk(&SITE, "non è svenuta, respira bene"), None);
}

#[test]
fn a_centre_adds_words_phrases_and_classes_of_its_own_and_they_win() {
    let site = overlaid(
        r#"events."tecnico/allagamenti".words = ["seveso esondato"]
           events."reati/furti".flagged.injured = ["sgambettata"]
           classes.vehicle = "apecar"
           signs.not-breathing.phrases = ["tira\u00a0minga fiaa"]
           signs.snow = { event = "tecnico/altri", phrases = "slitt* ~ tett?" }
           signs.zoo = { body = "polizia-locale", phrases = "pavon?" }"#,
    )
    .unwrap();
    assert_eq!(first(&site, "rapina vicino al pavone"), "reati/rapine");
    assert_eq!(first(&site, "apecar sospetto"), "rinvenimenti/veicolo");
    for (typed, expected) in [
        ("di nuovo il seveso esondato a niguarda", "tecnico/allagamenti"),
        ("mi hanno sgambettato in piazza", "reati/furti injured"),
        ("il nonno el tira minga el fiaa", "sanitario/respiratorio"),
        ("slitta la neve dai tetti", "tecnico/altri"),
        ("c'è un pavone in cortile", "POLIZIA-LOCALE"),
    ] {
        assert_eq!((first(&site, typed), read(&site, typed).is_sure), (expected.to_owned(), true), "{typed}");
    }
}

#[test]
fn a_sign_whose_event_the_site_has_removed_gives_the_macro_category() {
    let site = overlaid("events.'sanitario/respiratorio'.remove = true").unwrap();
    assert_eq!(first(&site, "il nonno sta soffocando"), "sanitario");
}
