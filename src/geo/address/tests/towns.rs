//! Towns, alone and in an address.

use super::*;
use crate::geo::ImportedPlace;

#[test]
fn a_comune_named_in_full_is_sure_wherever_it_is() {
    for call in [Call::new(), Call::in_milano()] {
        call.gives(
            Expect::Place,
            &[
                ("roma", "@Roma (RM)", "="),
                ("cantu", "@Cantù (CO)", "="),
                ("bozen", "@Bolzano (BZ)", "="),
                ("monza", "@Monza (MB)", "="),
                ("lodi", "@Lodi (LO)", "="),
                ("piazza brembana", "@Piazza Brembana (BG)", "="),
                ("s. donato m.se", "@San Donato Milanese (MI)", "="),
            ],
        );
    }
}

#[test]
fn part_of_a_name_means_the_comune_nearby() {
    for call in [Call::new(), Call::new().fix(&["Sesto San Giovanni", "Milano"])] {
        call.gives(
            Expect::Place,
            &[
                ("sesto", "@Sesto San Giovanni (MI)", "="),
                ("sest", "@Sesto San Giovanni (MI)", "?sest"),
                ("cinisell", "@Cinisello Balsamo (MI)", "?cinisell"),
                ("bergmao", "@Bergamo (BG)", "?bergmao"),
                ("sesto bz", "@Sesto (BZ)", "="),
                ("san", "?", "?san"),
                ("rom", "?", "?rom"),
                ("ospedale", "?", "?ospedale"),
                ("via", "?", "?via"),
            ],
        );
    }
}

#[test]
fn namesakes_are_settled_by_the_fix_a_province_or_a_postcode() {
    assert_eq!(Call::new().offers(Expect::Place, "castro")[..2], ["@Castro (BG)", "@Castro (LE)"]);
    Call::new().gives(
        Expect::Place,
        &[
            ("castro", "?", "?castro"),
            ("castro le", "@Castro (LE)", "="),
            ("castro provincia di bergamo", "@Castro (BG)", "="),
            ("73030 castro", "@Castro (LE)", "="),
            ("via roma 1 castro", "?", "via roma #1 ?castro"),
            ("via roma 1, 00100 Monza", "?", "via roma #1 ?00100 Monza"),
        ],
    );
    Call::new().fix(&["Lecce"]).gives(Expect::Place, &[("castro", "@Castro (LE)", "=")]);
}

#[test]
fn a_hamlet_is_sure_only_nearby_or_with_its_comune() {
    let (call, oggiaro) = (Call::in_milano(), "@Quarto Oggiaro, Milano (MI)");
    call.gives(
        Expect::Place,
        &[
            ("duomo", "?", "?duomo"),
            ("rogoredo", "?", "?rogoredo"),
            ("quarto oggiaro", oggiaro, "="),
            ("duomo rovato", "@Duomo, Rovato (BS)", "="),
            ("duomo bs", "@Duomo, Rovato (BS)", "="),
        ],
    );
    assert_eq!(call.offers(Expect::Place, "duomo")[0], "@Duomo, Rovato (BS)");
    Call::new().fix(&["Roma"]).gives(
        Expect::Place,
        &[
            ("quarto oggiaro", "?", "?quarto oggiaro"),
            ("milano quarto oggiaro", oggiaro, "="),
            ("Quarto Oggiaro, Milano (MI)", oggiaro, "="),
        ],
    );
}

#[test]
fn a_hamlet_that_the_centre_imported_is_sure_if_it_has_no_namesake() {
    let hamlet = |name: &str| ImportedPlace {
        place: Place { name: name.into(), is_comune: false, ..town("Bagni di Lucca") },
        alias: String::new(),
        population: 0,
    };
    let call = Call { places: Places::with(vec![hamlet("Benabbio"), hamlet("Duomo")]), ..Call::in_milano() };
    call.gives(
        Expect::Place,
        &[("Benabbio", "@Benabbio, Bagni di Lucca (LU)", "="), ("duomo", "?", "?duomo")],
    );
}

#[test]
fn a_town_in_the_line_outranks_the_card() {
    let sesto = "VIA ROMA #12 @Sesto San Giovanni (MI)";
    Call::in_milano().gives(
        Expect::Street,
        &[
            ("via roma 12 sesto san giovanni", sesto, "="),
            ("sesto san giovanni via roma 12", sesto, "="),
            ("via roma 12 sesto san giovani", sesto, "via roma #12 ?sesto san giovani"),
            ("via roma sesto san giovanni", "VIA ROMA @Sesto San Giovanni (MI)", "="),
            ("via dante 10, 20121 Milano (MI)", "VIA DANTE #10 @Milano (MI)", "="),
            ("via dante 10 sesto san giovanni", "?", "via dante #10 @Sesto San Giovanni (MI)"),
            (
                "via roma 12 citofono Rossi, sesto san giovanni",
                "VIA ROMA #12 +citofono Rossi @Sesto San Giovanni (MI)",
                "=",
            ),
        ],
    );
}

#[test]
fn words_that_may_or_may_not_be_a_town_are_not_sure() {
    let call = Call::in_milano();
    call.gives(
        Expect::Street,
        &[
            ("bergamo", "?", "bergamo"),
            (
                "via roma 12 davanti alla stazione di monza",
                "?",
                "via roma #12 +davanti alla stazione di monza",
            ),
            ("via roma 12 bianchi", "?", "via roma #12 ?bianchi"),
            ("via roma 12 ferrari", "?", "via roma #12 +ferrari"),
            ("via roma 12 romano", "?", "via roma #12 +romano"),
            ("via roma 12 scala", "?", "via roma #12 +scala"),
            ("via roma 12 citofono Ferrara", "VIA ROMA #12 +citofono Ferrara", "="),
            ("via roma 12 20099", "?", "via roma #12 +20099"),
        ],
    );
    assert_eq!(call.offers(Expect::Street, "bergamo"), ["@Bergamo (BG)"]);
    call.gives(
        Expect::Place,
        &[("via roma 12", "VIA ROMA #12", "="), ("via roma 12 xqxq", "?", "via roma #12 +xqxq")],
    );
}
