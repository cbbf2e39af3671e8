use std::collections::BTreeSet;

use super::*;
use crate::base::Lang;
use crate::geo;
use crate::procedure::site::tests::overlaid;

fn milano() -> Site {
    Site::built_in("milano").unwrap()
}

/// A query from a comune and words: an event, flags, a dialled number, `paper`.
fn query(comune: &str, words: &str) -> Query {
    let istat = (!comune.is_empty()).then(|| geo::comune_named(comune).unwrap().istat);
    let mut query = Query { istat, ..Query::default() };
    for word in words.split_whitespace() {
        match (Flag::ALL.into_iter().find(|flag| flag.name() == word), Dialled::parse(word)) {
            (Some(flag), _) => query.flags.extend([flag]),
            (_, Some(dialled)) => query.dialled = Some(dialled),
            _ if word == "paper" => query.paper = true,
            _ => query.event = Some(word.to_owned()),
        }
    }
    query
}

fn at(site: &Site, comune: &str, words: &str) -> Route {
    route(site, &query(comune, words), &Turns::default())
}

fn ask(comune: &str, words: &str) -> Route {
    at(&milano(), comune, words)
}

/// The primary, then the copies.
fn centres(route: &Route) -> String {
    route.copies.iter().fold(route.primary.clone(), |all, copy| all + " " + copy)
}

fn luino(words: &str) -> String {
    centres(&ask("Luino", words))
}

#[test]
fn r1_the_macro_category_gives_the_agency() {
    assert_eq!(luino("sanitario"), "118-VARESE");
    assert_eq!(luino("tecnico/incendio 118"), "VVF-VARESE");
    assert_eq!(ask("Luino", "reati/furti 112").rules, ["R1", "R5", "R6"]);
}

#[test]
fn r1_a_nearer_centre_in_another_province_is_passed_over() {
    assert_eq!(centres(&ask("Saronno", "reati")), "CC-SARONNO PS-BUSTO-ARSIZIO");
    assert_eq!(ask("San Colombano al Lambro", "sanitario").primary, "118-MILANO");
}

#[test]
fn r2_the_injured_go_to_118_and_the_displaced_agency_gets_a_copy() {
    assert_eq!(luino("tecnico/incendio injured"), "118-VARESE VVF-VARESE");
    assert_eq!(luino("incidenti-stradali/urbana injured"), "118-VARESE CC-LUINO PS-VARESE");
    assert_eq!(luino("injured 115"), "118-VARESE");
    assert_eq!(ask("Luino", "reati injured").why[0].text(Lang::It), "feriti: 118");
}

#[test]
fn r2_an_unsafe_scene_goes_to_the_police_even_with_injured() {
    assert_eq!(luino("reati/liti unsafe-scene injured"), "CC-LUINO 118-VARESE PS-VARESE");
    assert_eq!(luino("reati/liti unsafe-scene"), "CC-LUINO PS-VARESE");
    assert_eq!(luino("sanitario/ferita unsafe-scene"), "CC-LUINO 118-VARESE");
    assert_eq!(luino("tecnico unsafe-scene injured"), "CC-LUINO VVF-VARESE 118-VARESE");
    assert_eq!(luino("aso unsafe-scene"), "CC-LUINO 118-VARESE");
}

#[test]
fn r3_an_attempt_or_aso_goes_to_118_and_a_threat_to_the_police() {
    assert_eq!(luino("suicide-attempt 113"), "118-VARESE");
    assert_eq!(luino("sanitario aso"), "118-VARESE");
    assert_eq!(luino("suicide-threat 118"), "CC-LUINO");
    assert_eq!(luino("sanitario suicide-threat"), "CC-LUINO 118-VARESE");
    assert_eq!(luino("suicide-threat injured"), "118-VARESE CC-LUINO");
}

#[test]
fn r4_an_unknown_event_goes_by_the_dialled_number_else_to_the_police() {
    assert_eq!(
        ["112", "113", "115", "118"].map(luino),
        ["CC-LUINO", "PS-VARESE", "VVF-VARESE", "118-VARESE"]
    );
    assert_eq!(ask("Cinisello Balsamo", "").primary, "PS-CINISELLO-BALSAMO");
    assert_eq!(luino("no/such-event 115"), "VVF-VARESE");
}

#[test]
fn r5_a_centre_in_the_comune_beats_a_nearer_one() {
    let by_sesto = Query { point: Point::new(45.523, 9.222), ..query("Milano", "reati") };
    assert_eq!(centres(&route(&milano(), &by_sesto, &Turns::default())), "PS-MILANO CC-MILANO");
}

#[test]
fn r5_distance_is_measured_from_the_event_unless_its_point_is_in_another_comune() {
    let police =
        |point| route(&milano(), &Query { point, ..query("Lissone", "reati") }, &Turns::default()).police;
    assert_eq!(police(Point::new(45.600, 9.255)), "PS-MONZA");
    assert_eq!(police(Point::new(45.615, 9.225)), "CC-DESIO");
    assert_eq!(police(Point::new(45.70, 9.20)), police(None));
}

#[test]
fn r5_the_sites_table_overrides_distance_for_the_forces_that_it_names() {
    let site =
        overlaid("[competence]\nGermignaga = ['CC-SARONNO']\nLuino = ['CC-VARESE', 'PS-GALLARATE']").unwrap();
    assert_eq!(centres(&at(&site, "Germignaga", "reati")), "CC-SARONNO PS-VARESE");
    assert_eq!(centres(&at(&site, "Luino", "reati")), "CC-LUINO PS-GALLARATE");
}

/// The primaries of cards sent one after another.
fn sent(cases: &[(&str, &str)]) -> Vec<String> {
    let (site, mut turns) = (milano(), Turns::default());
    let send = |(comune, words): &(&str, &str)| {
        let route = route(&site, &query(comune, words), &turns);
        turns.advance(&route);
        route.primary
    };
    cases.iter().map(send).collect()
}

#[test]
fn r5_the_split_alternates_per_town_for_all_the_comuni_that_it_serves() {
    let cases = ["Milano", "Varese", "Milano", "Malnate", "Milano"].map(|comune| (comune, "reati"));
    assert_eq!(sent(&cases), ["PS-MILANO", "PS-VARESE", "CC-MILANO", "CC-VARESE", "PS-MILANO"]);
}

#[test]
fn r5_only_a_call_given_by_the_split_uses_up_a_turn() {
    for other in ["sanitario", "reati injured", "113", "incidenti-stradali/autostrada", "reati paper 113"] {
        assert_eq!(sent(&[("Milano", other), ("Milano", "reati")])[1], "PS-MILANO", "{other}");
    }
}

#[test]
fn r5_two_desks_that_send_on_one_turn_are_made_up_for() {
    let (site, theft, mut turns) = (milano(), query("Milano", "reati"), Turns::default());
    let both = route(&site, &theft, &turns);
    turns.advance(&both);
    turns.advance(&both);
    turns = serde_json::from_str(&serde_json::to_string(&turns).unwrap()).unwrap();
    for expected in ["CC-MILANO", "CC-MILANO", "PS-MILANO"] {
        let next = route(&site, &theft, &turns);
        assert_eq!(next.primary, expected);
        turns.advance(&next);
    }
}

#[test]
fn r6_the_other_force_gets_a_copy_in_the_four_police_categories() {
    for category in ["incidenti-stradali", "rinvenimenti", "pericolo", "reati"] {
        assert_eq!(luino(category), "CC-LUINO PS-VARESE");
    }
}

#[test]
fn r7_a_motorway_accident_belongs_to_the_polizia_alone() {
    assert_eq!(luino("incidenti-stradali/autostrada paper 112"), "PS-VARESE");
    assert_eq!(luino("incidenti-stradali/autostrada injured"), "118-VARESE PS-VARESE");
    assert_eq!(ask("Luino", "incidenti-stradali/autostrada").police, "PS-VARESE");
}

#[test]
fn r8_the_competent_police_centre_is_named_whoever_gets_the_call() {
    for words in ["sanitario", "tecnico", "113", "improper/prank", "incidenti-stradali damage-only"] {
        assert_eq!(ask("Luino", words).police, "CC-LUINO", "{words}");
    }
    assert_eq!(ask("Milano", "112").police, "CC-MILANO");
}

#[test]
fn r9_damage_only_goes_to_the_polizia_locale_under_an_agreement_and_off_the_motorway() {
    let agreed = ask("Luino", "incidenti-stradali/urbana damage-only");
    assert_eq!((agreed.outcome, centres(&agreed).as_str()), (Outcome::Inoltro, "POLIZIA-LOCALE"));
    assert_eq!(luino("incidenti-stradali/autostrada damage-only"), "PS-VARESE");
    assert_eq!(luino("reati/danneggiamenti damage-only"), "CC-LUINO PS-VARESE");
    assert_eq!(ask("Luino", "incidenti-stradali damage-only injured").primary, "118-VARESE");
    let roma = Site::built_in("roma").unwrap();
    assert_eq!(at(&roma, "Roma", "incidenti-stradali/urbana damage-only").primary, "PS-ROMA");
}

#[test]
fn r10_another_region_or_body_gets_the_voice_alone() {
    let away = ask("Palmanova", "reati");
    assert_eq!(centres(&away), "112-FRIULI-VENEZIA-GIULIA");
    assert_eq!((away.outcome, away.out_of_area), (Outcome::Inoltro, true));
    let child = ask("Milano", "reati").overridden(&milano(), &query("Milano", "reati"), Some("114"), None);
    assert_eq!((child.outcome, centres(&child).as_str(), child.turn), (Outcome::Inoltro, "114", None));
}

#[test]
fn r11_an_improper_call_is_closed_unless_someone_is_at_risk() {
    for id in IMPROPER {
        let closed = ask("Milano", id);
        assert_eq!(
            (closed.outcome, centres(&closed).as_str(), closed.turn),
            (Outcome::Definizione, "", None)
        );
    }
    assert_eq!(luino("improper/information injured"), "118-VARESE");
}

#[test]
fn r13_the_operator_chooses_copies_but_never_the_primary_or_one_twice() {
    let chosen = ["VVF-VARESE", "cc-luino", "vvf-varese", "NOWHERE"].map(str::to_owned);
    let route = ask("Luino", "reati").overridden(&milano(), &query("Luino", "reati"), None, Some(&chosen));
    assert_eq!(centres(&route), "CC-LUINO VVF-VARESE");
    assert!(route.rules.contains(&"R13".to_owned()));
}

#[test]
fn r14_a_beating_is_copied_to_the_police() {
    assert_eq!(luino("sanitario/percosse"), "118-VARESE CC-LUINO");
    assert_eq!(luino("sanitario/percosse unsafe-scene"), "CC-LUINO 118-VARESE");
}

#[test]
fn r15_with_no_place_the_district_is_assumed_and_then_the_sites_town() {
    let assumed = |district: &str, point| {
        let query = Query { district: Some(district.to_owned()), point, ..query("", "sanitario") };
        let route = route(&Site::built_in("brescia").unwrap(), &query, &Turns::default());
        (route.primary, route.assumed.map(|istat| geo::comune(istat).unwrap().name))
    };
    assert_eq!(assumed("0384", None), ("118-PAVIA".to_owned(), Some("Mortara")));
    assert_eq!(assumed("081", None), ("118-BRESCIA".to_owned(), Some("Brescia")));
    assert_eq!(
        assumed("02", Some(Point { lat: f64::NAN, lon: 0.0 })),
        ("118-MILANO".to_owned(), Some("Milano"))
    );
    assert_eq!(assumed("02", Point::new(46.002, 8.742)), ("118-VARESE".to_owned(), None));
}

#[test]
fn r15_with_no_centre_for_that_region_our_nearest_is_marked_out_of_area() {
    let route = at(&overlaid("bodies.112-PIEMONTE.remove = true").unwrap(), "Verbania", "sanitario");
    assert_eq!(
        (route.outcome, route.primary.as_str(), route.out_of_area),
        (Outcome::Invio, "118-VARESE", true)
    );
}

#[test]
fn m4_on_paper_police_calls_go_by_the_dialled_number() {
    assert_eq!(luino("reati paper 113"), "PS-VARESE CC-LUINO");
    assert_eq!(ask("Milano", "reati paper 112").primary, "CC-MILANO");
    assert_eq!(luino("reati paper 118"), "CC-LUINO PS-VARESE");
    assert_eq!(luino("sanitario paper 113"), "118-VARESE");
}

fn choose(comune: &str, words: &str, primary: &str) -> Route {
    ask(comune, words).overridden(&milano(), &query(comune, words), Some(primary), None)
}

#[test]
fn r6_choosing_the_copy_as_primary_swaps_them_and_keeps_the_turn() {
    let swapped = choose("Milano", "reati", "CC-MILANO");
    assert_eq!(centres(&swapped), "CC-MILANO PS-MILANO");
    assert_eq!((swapped.police.as_str(), swapped.turn), ("CC-MILANO", None));
    assert_eq!(choose("Milano", "reati", "PS-MILANO"), ask("Milano", "reati"));
    assert_eq!(choose("Milano", "reati", "NOWHERE"), ask("Milano", "reati"));
}

#[test]
fn r3_when_the_caller_asks_for_another_agency_the_police_keep_a_copy() {
    assert_eq!(centres(&choose("Luino", "suicide-threat", "118-VARESE")), "118-VARESE CC-LUINO");
    assert_eq!(centres(&choose("Luino", "112", "118-VARESE")), "118-VARESE");
}

#[test]
fn r5_an_override_to_the_force_whose_turn_it_is_uses_that_turn() {
    let route = choose("Milano", "reati injured", "PS-MILANO");
    assert_eq!(centres(&route), "PS-MILANO 118-MILANO CC-MILANO");
    assert_eq!(route.turn, query("Milano", "").istat);
    assert_eq!(choose("Milano", "reati", "118-MILANO").turn, None);
}

#[test]
fn r1_every_lombard_comune_and_event_has_distinct_centres_in_its_own_province() {
    let (site, mut turns, mut random) = (milano(), Turns::default(), fastrand::Rng::with_seed(112));
    let lombard: Vec<_> = geo::comuni().iter().filter(|comune| comune.region == "Lombardia").collect();
    assert!(lombard.len() > 1500);
    let mut reasons = BTreeSet::new();
    for comune in lombard {
        for event in site.events.all().iter().map(|event| Some(event.id.clone())).chain([None]) {
            let query = Query {
                istat: Some(comune.istat),
                event,
                flags: Flag::ALL.into_iter().filter(|_| random.u8(..8) == 0).collect(),
                dialled: Dialled::parse(&random.u8(112..119).to_string()),
                paper: random.u8(..8) == 0,
                ..Query::default()
            };
            let route = route(&site, &query, &turns);
            turns.advance(&route);
            let sent_to = (route.outcome == Outcome::Invio).then_some(&route.primary);
            assert!(sent_to.is_some() || route.rules == ["R9"], "{query:?}");
            let all: Vec<_> = sent_to.into_iter().chain(&route.copies).collect();
            assert_eq!(all.iter().collect::<BTreeSet<_>>().len(), all.len(), "{query:?}");
            for code in all.into_iter().chain([&route.police]) {
                assert_eq!(site.directory.get(code).unwrap().province, comune.province, "{query:?}");
            }
            assert!(site.directory.get(&route.police).unwrap().agency.is_police());
            assert!(!route.why.is_empty(), "{query:?}");
            if comune.name == "Milano" || comune.province == "LO" {
                reasons.extend(route.why.iter().flat_map(|why| [why.text(Lang::It), why.text(Lang::En)]));
            }
        }
    }
    reasons.retain(|why| why.chars().count() > 28);
    assert!(reasons.is_empty(), "too wide for the pane: {reasons:?}");
}

/// Three cards in a row: each primary, and the reasons for the last.
fn under_plan(comune: &str, words: &str, zone: Verdict) -> ([String; 3], String) {
    let (site, mut turns, mut why) = (milano(), Turns::default(), Vec::new());
    let primaries = [(); 3].map(|()| {
        let route = route(&site, &Query { zone, example_plan: true, ..query(comune, words) }, &turns);
        turns.advance(&route);
        why = route.why.iter().map(|why| why.text(Lang::It)).collect();
        route.primary
    });
    (primaries, why.join("; "))
}

#[test]
fn r5_a_zone_gives_its_force_and_uses_no_turn() {
    let zone = Verdict::Zone(Agency::Cc);
    let (primaries, why) = under_plan("Milano", "reati", zone);
    assert_eq!(primaries, ["CC-MILANO"; 3]);
    assert_eq!(why, "piano di zona; piano di esempio");
    let medical = route(&milano(), &Query { zone, ..query("Milano", "sanitario") }, &Turns::default());
    assert_eq!((medical.police.as_str(), medical.split), ("CC-MILANO", None));
}

#[test]
fn r5_with_no_zone_the_forces_take_turns_even_from_different_towns() {
    let (primaries, why) = under_plan("Milano", "reati", Verdict::Undetermined);
    assert_eq!(primaries, ["PS-MILANO", "CC-MILANO", "PS-MILANO"]);
    assert_eq!(why, "zona non determinata; piano di esempio; turno 50/50");
    assert_eq!(under_plan("Luino", "reati", Verdict::Outside).0, ["PS-VARESE", "CC-LUINO", "PS-VARESE"]);
}

#[test]
fn m4_there_is_no_plan_on_paper() {
    let (primaries, why) = under_plan("Milano", "reati paper", Verdict::Zone(Agency::Cc));
    assert_eq!(primaries, ["PS-MILANO", "CC-MILANO", "PS-MILANO"]);
    assert!(!why.contains("piano"), "{why}");
}
