//! Which streets Enter takes, and what the card says until then.

use super::*;

#[test]
fn one_liberty_may_be_sure_but_is_never_kept() {
    Call::in_milano().gives(
        Expect::Street,
        &[
            ("xx sett 12/b", "VIA VENTI SETTEMBRE #12/b", "xx sett #12/b"),
            ("venez", "CORSO VENEZIA", "venez"),
            ("via manzomi 5", "VIA ALESSANDRO MANZONI #5", "via manzomi #5"),
            ("lorentegio", "VIA LORENTEGGIO", "lorentegio"),
            ("manzomi 5", "VIA ALESSANDRO MANZONI #5", "manzomi #5"),
            ("lorenteggio", "VIA LORENTEGGIO", "="),
            ("v. g. verdi", "VIA GIUSEPPE VERDI", "="),
            ("via roma", "VIA ROMA", "="),
            ("roma", "?", "roma"),
            ("via rom", "?", "via rom"),
            ("via", "?", "via"),
            ("via san", "?", "via san"),
        ],
    );
}

#[test]
fn two_liberties_a_wrong_type_or_a_dropped_word_are_never_sure() {
    let call = Call::in_milano();
    call.gives(
        Expect::Street,
        &[
            ("via don bosco 3", "?", "via don bosco #3"),
            ("piazza aldo", "PIAZZA ALDO VON DER PROVA", "="),
            ("piazza dante", "?", "piazza dante"),
            ("manzomi", "?", "manzomi"),
            ("gius verd", "?", "gius verd"),
            ("via giovanni xxii", "?", "via giovanni xxii"),
        ],
    );
    assert_eq!(call.offers(Expect::Street, "via don bosco 3")[0], "VIA SAN GIOVANNI BOSCO #3 +don");
    assert_eq!(call.offers(Expect::Street, "via verdi maestro")[0], "VIA GIUSEPPE VERDI +maestro");
    let call = call.streets("Milano", "VIA VENEZIA GIULIA|CORSO VENEZIA|VIA MONZAMBANO|VIALE MONZA");
    call.gives(Expect::Street, &[("via venezia", "?", "via venezia"), ("via monza", "?", "via monza")]);
    assert_eq!(call.offers(Expect::Street, "via monza 12")[0], "VIALE MONZA #12");
}

#[test]
fn a_landmark_or_half_a_sentence_stays_whole() {
    let call = Call::in_milano();
    let texts = "stazione centrale|autogrill brianza|stazione|ospedale di monza|bar roma|sono in via dante|binario 3|\
        vicino al corso italia|esselunga viale monza|centrale";
    for text in texts.split('|') {
        call.gives(Expect::Street, &[(text, "?", text)]);
        call.gives(Expect::Place, &[(text, "?", &format!("?{text}"))]);
    }
    assert_eq!(call.offers(Expect::Street, "autogrill brianza")[0], "VIALE BRIANZA +autogrill");
}

#[test]
fn said_holds_whole_words_or_a_sure_street_with_its_type() {
    let said = |text| Call::in_milano().read(Expect::Street, text).offered[0].said.clone();
    assert_eq!(["Manzoni 5", "manzo 5", "via manzomi"].map(said), ["Manzoni", "", "via manzomi"]);
}

#[test]
fn a_street_of_another_comune_under_the_fix_is_sure_only_with_no_place_on_the_card() {
    let mut call = Call::in_milano().fix(&["Milano", "Sesto San Giovanni"]);
    let gramsci = "VIALE ANTONIO GRAMSCI @Sesto San Giovanni (MI)";
    call.gives(Expect::Street, &[("gramsci", "?", "gramsci"), ("via roma", "VIA ROMA", "=")]);
    assert_eq!(call.offers(Expect::Street, "gramsci"), [gramsci]);
    call.place = None;
    call.gives(Expect::Street, &[("gramsci", gramsci, "="), ("via roma 12", "?", "via roma #12")]);
    call.gives(Expect::Place, &[("via dante 12", "VIA DANTE #12 @Milano (MI)", "=")]);
    // Monza's streets are not known, so it may have one too.
    call.fix(&["Sesto San Giovanni", "Monza"]).gives(Expect::Street, &[("gramsci", "?", "gramsci")]);
}

#[test]
fn a_partial_list_completes_and_keeps_half_a_name_as_typed() {
    let mut call = Call::new().card("Sesto San Giovanni");
    call.lists.insert(town("Sesto San Giovanni").istat, Arc::new(StreetList::partial(SESTO.split('|'))));
    call.gives(
        Expect::Street,
        &[
            ("gram", "VIALE ANTONIO GRAMSCI", "gram"),
            ("viale antonio", "VIALE ANTONIO GRAMSCI", "viale antonio"),
            ("via Tadino 7", "?", "via Tadino #7"),
        ],
    );
}

#[test]
fn only_the_lists_that_matter_are_asked_for() {
    let call = Call::in_milano();
    let text = "via dante 12 sesto san giovanni";
    (1..=text.len()).for_each(|end| drop(call.read(Expect::Street, &text[..end])));
    let mut asked = call.asked_for.take();
    asked.sort_unstable();
    asked.dedup();
    assert_eq!(asked, ["Milano", "Sesto San Giovanni"].map(|name| town(name).istat));
}
