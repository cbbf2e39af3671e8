//! The forms in which people say and paste an address.

use super::*;
use crate::base::text::fold;

#[test]
fn a_number_is_found_before_or_after_with_any_mark() {
    let ten = "via dante 10|via dante n.10|via dante nr.10|via dante n°10|via dante, n. 10|via dante civico 10|\
        via dante al numero 10|10 via dante|10, via dante|dante 10|via dante10|Via Dante,10";
    let rows: Vec<_> = ten.split('|').map(|text| (text, "VIA DANTE #10", "=")).collect();
    Call::in_milano().gives(Expect::Street, &rows);
    Call::in_milano().gives(
        Expect::Street,
        &[
            ("via dante 8/B rosso", "VIA DANTE #8/B rosso", "="),
            ("via dante 8 A Milano", "VIA DANTE #8 A @Milano (MI)", "="),
            ("via dante 8 b", "VIA DANTE #8 b", "="),
            ("via dante 8 / b", "VIA DANTE #8 / b", "="),
            ("via dante 7 bis", "VIA DANTE #7 bis", "="),
            ("via dante s.n.c.", "VIA DANTE #s.n.c.", "="),
            ("manzoni 5", "VIA ALESSANDRO MANZONI #5", "="),
        ],
    );
}

#[test]
fn a_word_of_the_name_is_not_taken_for_another_part() {
    Call::in_milano().gives(
        Expect::Street,
        &[
            ("via 4 novembre 12", "VIA QUATTRO NOVEMBRE #12", "="),
            ("4 novembre", "VIA QUATTRO NOVEMBRE", "="),
            ("via ragazzi del 99", "VIA RAGAZZI DEL 99", "="),
            ("via ragazzi del 99 4", "VIA RAGAZZI DEL 99 #4", "="),
            ("via giovanni xxiii 3", "VIA PAPA GIOVANNI VENTITREESIMO #3", "="),
            ("via papa giovanni 23", "?", "via papa giovanni #23"),
            ("piazza della scala 2", "PIAZZA DELLA SCALA #2", "="),
            ("via edvige scala 2", "VIA EDVIGE SCALA #2", "="),
            ("via dietro la chiesa 1", "VIA DIETRO LA CHIESA #1", "="),
            ("via pace tra i popoli 1", "VIA PACE TRA I POPOLI #1", "="),
            ("sp 13", "STRADA PROVINCIALE 13", "="),
            ("corso lodi", "CORSO LODI", "="),
            ("via monza", "VIALE MONZA", "via monza"),
            ("via san giovanni bosco", "VIA SAN GIOVANNI BOSCO", "="),
            ("via tranquillo cremona", "VIA TRANQUILLO CREMONA", "="),
        ],
    );
}

#[test]
fn l8_staircase_floor_and_bell_go_to_the_reference_in_order() {
    Call::in_milano().gives(
        Expect::Street,
        &[
            ("via dante 10 scala b", "VIA DANTE #10 +SC B", "="),
            ("via dante 10 p 3 sc.b Rossi", "VIA DANTE #10 +SC B P 3 Rossi", "="),
            ("via dante 10, al 3° piano, scala B", "VIA DANTE #10 +SC B P 3", "="),
            ("via dante 3 piano 2", "VIA DANTE #3 +P 2", "="),
            ("via dante 10 citofono Rossi piano terra", "VIA DANTE #10 +P TERRA citofono Rossi", "="),
            ("via dante 10 a int. 4", "VIA DANTE #10 a +int. 4", "="),
            ("via dante 10 davanti alla posta", "VIA DANTE #10 +davanti alla posta", "="),
            ("via dante di fronte al bar", "VIA DANTE +di fronte al bar", "="),
            ("via dante 10 portone verde", "?", "via dante #10 +portone verde"),
        ],
    );
    let first = &Call::in_milano().read(Expect::Street, "via dante 10 portone verde").offered[0];
    assert_eq!(
        (shown(first).as_str(), first.unplaced.as_str()),
        ("VIA DANTE #10 +portone verde", "portone verde")
    );
}

#[test]
fn a_crossing_is_read_in_each_way_that_it_is_said() {
    let said = "via dante angolo via verdi|via dante ang. verdi|dante angolo verdi|via dante incrocio con via verdi|\
        tra via dante e via verdi|incrocio tra dante e verdi|via dante / via verdi|via dante, all'angolo con via verdi";
    let rows: Vec<_> = said.split('|').map(|text| (text, "VIA DANTE xVIA GIUSEPPE VERDI", "=")).collect();
    Call::in_milano().gives(Expect::Street, &rows);
    Call::in_milano().gives(
        Expect::Street,
        &[
            ("via dante 3 angolo verdi, milano", "VIA DANTE #3 xVIA GIUSEPPE VERDI @Milano (MI)", "="),
            ("via dante angolo via ignota", "?", "via dante xvia ignota"),
        ],
    );
    Call::in_milano().gives(
        Expect::Crossing,
        &[
            ("venez", "xCORSO VENEZIA", "xvenez"),
            ("angolo via verdi", "xVIA GIUSEPPE VERDI", "="),
            ("monza", "xVIALE MONZA", "="),
            ("via ignota", "?", "xvia ignota"),
        ],
    );
}

#[test]
fn with_no_list_an_address_still_splits() {
    let sesto = "via roma #12 @Sesto San Giovanni (MI)";
    for expect in [Expect::Place, Expect::Street] {
        Call::new().fix(&["Milano"]).card("Milano").gives(
            expect,
            &[
                ("via roma 12 sesto san giovanni", sesto, "="),
                ("sesto san giovanni via roma 12", sesto, "="),
                ("via roma 12 a sesto san giovanni", sesto, "="),
                ("via roma 12, 20099 Sesto San Giovanni (MI), Italia", sesto, "="),
                ("via roma 12 sesto s.g.", sesto, "="),
                ("beta 2", "?", "beta #2"),
                ("via Tadino 7 scala b", "?", "via Tadino #7 +SC B"),
                ("via beta 7 piano 2 Rossi", "?", "via beta #7 +P 2 Rossi"),
                ("via provinciale 13", "?", "via provinciale #13"),
                ("via ragazzi del 99", "?", "via ragazzi del 99"),
                ("largo 16 ottobre 1943", "?", "largo 16 ottobre 1943"),
                ("via tranquillo cremona", "?", "via tranquillo cremona"),
                ("via san giovanni bosco", "?", "via san giovanni bosco"),
                ("corso lodi", "?", "corso lodi"),
                ("via alfa angolo via beta", "?", "via alfa xvia beta"),
            ],
        );
    }
    let call = Call::new().card("Milano");
    call.gives(
        Expect::Street,
        &[("strada provinciale 13", "?", "strada provinciale 13"), ("binario 3", "?", "binario 3")],
    );
    assert!(call.offers(Expect::Street, "via beta 2").is_empty());
}

#[test]
fn a_road_with_its_kilometre_is_written_in_full() {
    let call = Call::in_milano();
    call.gives(
        Expect::Street,
        &[
            ("ss36 km 40", "STRADA STATALE 36 KM 40", "="),
            ("statale 36 al km 40+300 dir lecco", "STRADA STATALE 36 KM 40,3 DIREZIONE LECCO", "="),
            ("S.P. 35 bis km 2,5 nord", "STRADA PROVINCIALE 35 BIS KM 2,5 DIREZIONE NORD", "="),
            ("a4 km 125+300 dir venezia", "AUTOSTRADA A4 KM 125,3 DIREZIONE VENEZIA", "="),
            ("lecco sp 13 km 4", "STRADA PROVINCIALE 13 KM 4 @Lecco (LC)", "="),
            ("ss36 km 40 lecco", "STRADA STATALE 36 KM 40 @Lecco (LC)", "="),
            (
                "a4 km 12 dir torino vicino al casello",
                "AUTOSTRADA A4 KM 12 DIREZIONE TORINO +vicino al casello",
                "=",
            ),
            ("a4 km 12 dir venezia, bergamo", "AUTOSTRADA A4 KM 12 DIREZIONE VENEZIA @Bergamo (BG)", "="),
        ],
    );
    let two_comuni = Call { place: None, ..call.fix(&["Milano", "Sesto San Giovanni"]) };
    two_comuni.gives(
        Expect::Place,
        &[("a4 km 12 vicino al casello", "AUTOSTRADA A4 KM 12 +vicino al casello", "=")],
    );
    assert!(is_road("STRADA STATALE 36 KM 40") && is_road("AUTOSTRADA A4") && !is_road("STRADA STATALE 36"));
}

#[test]
fn coordinates_are_read_in_degrees_in_utm_and_from_a_link() {
    let link = format!("https://maps.example/?x={}&q=45.46421,9.18995", "a".repeat(1900));
    let texts = [
        "45.46421, 9.18995",
        "32T 514850 5034540",
        "32N 514850E 5034540N",
        "UTM 32 N 5034540 E 514850",
        &link,
    ];
    for text in texts {
        let found = Call::new().read(Expect::Place, text);
        let metres = found.kept.point.unwrap().distance_m(Point { lat: 45.46421, lon: 9.18995 });
        assert!(found.is_sure && metres < 3.0, "{text}: {metres}");
    }
    for (text, why) in [
        ("514850 5034540", "coordinates-utm-zone"),
        ("12T 514850 5034540", "coordinates-utm-zone"),
        ("32T 514850 503454", "coordinates-utm-range"),
        ("95.1 9.2", "coordinates-latitude"),
    ] {
        let found = Call::new().read(Expect::Street, text);
        assert_eq!(
            (found.remark.unwrap().id.as_ref(), found.kept.street.as_str(), found.is_sure),
            (why, text, false)
        );
    }
}

#[test]
fn what_the_reader_wrote_reads_as_itself() {
    let call = Call::in_milano();
    for name in
        MILANO.split('|').chain(["STRADA STATALE 36 KM 40,3 DIREZIONE LA SPEZIA", "AUTOSTRADA GRA KM 3"])
    {
        call.gives(Expect::Street, &[(name, name, "=")]);
        assert_eq!(call.read(Expect::Crossing, name).kept.crossing, name);
    }
    for comune in crate::geo::comuni().iter().step_by(23) {
        let place = Place::of(comune);
        assert_eq!(call.read(Expect::Place, &place.label()).kept.place, Some(place));
    }
}

#[test]
fn no_typed_word_is_lost_whatever_is_typed() {
    let pool = "via piazza dante verdi roma 10 8/b , - scala piano b 3° angolo tra e davanti citofono Rossi bar \
        ignota km ss36 rosso snc / ( é 米 n. monza";
    let (pool, mut dice) = (pool.split(' ').collect::<Vec<_>>(), fastrand::Rng::with_seed(112));
    let labels = ["scala", "piano", "angolo", "tra", "e", "n"];
    for call in [Call::in_milano(), Call::new()] {
        for _ in 0..1500 {
            let text =
                (0..dice.usize(..9)).map(|_| *dice.choice(&pool).unwrap()).collect::<Vec<_>>().join(" ");
            let found =
                call.read(*dice.choice(&[Expect::Place, Expect::Street, Expect::Crossing]).unwrap(), &text);
            assert!(
                found.offered.len() <= 6 && (!found.is_sure || found.offered[0].unplaced.is_empty()),
                "{text}"
            );
            let kept = fold(&format!("{} {}", shown(&found.kept), found.kept.said));
            let is_held = |word: &str| kept.contains(word) || labels.contains(&word);
            assert!(found.remark.is_some() || fold(&text).split(' ').all(is_held), "{text}: {kept}");
            assert_eq!(order_reference(&order_reference(&text)), order_reference(&text));
        }
    }
    let endless = Call::in_milano().read(Expect::Street, &"via roma 1 ".repeat(99_999));
    assert!(endless.offered.is_empty() && endless.kept.street.len() <= 2048);
}
