//! Ticks, points and spellings.

use super::*;
use crate::geo::streets::{Number, Register};

const BENABBIO: Point = Point { lat: 43.995, lon: 10.609 };
const LUCCHIO: Point = Point { lat: 44.04, lon: 10.719 };

/// VIA CHIESA in two hamlets, after a trip through the gazetteer's file.
fn two_hamlets(has_points: bool) -> StreetList {
    let mut register = Register::default();
    for (locality, civic, point) in
        [("BENABBIO", "3", BENABBIO), ("LUCCHIO", "3", LUCCHIO), ("LUCCHIO", "5", LUCCHIO)]
    {
        let numbers = vec![Number::parse(civic, has_points.then_some(point)).unwrap()];
        register.add(Street {
            name: "VIA CHIESA".into(),
            locality: locality.into(),
            numbers,
            ..Street::default()
        });
    }
    stored(&serde_json::to_string(&register.into_streets()).unwrap())
}

fn stored(json: &str) -> StreetList {
    StreetList::complete(serde_json::from_str::<Vec<Street>>(json).unwrap())
}

fn house(list: &StreetList, place: &Place, civic: &str) -> (Standing, Option<Point>) {
    let verdict = check_number(Some(list), Some(place), "via chiesa", civic);
    (verdict.standing, verdict.area.map(|area| area.centre))
}

#[test]
fn with_a_hamlet_as_the_place_only_its_numbers_count() {
    let comune = town("Bagni di Lucca");
    let benabbio = Place { name: "Benabbio".into(), point: BENABBIO, is_comune: false, ..comune.clone() };
    let first_release = stored(
        r#"[{"name":"VIA CHIESA","locality":"BENABBIO, LUCCHIO","numbers":[[3,"",{"lat":43.995,"lon":10.609}],
        [3,"",{"lat":44.04,"lon":10.719}],[5,"",{"lat":44.04,"lon":10.719}]]}]"#,
    );
    for list in [two_hamlets(true), first_release] {
        assert_eq!(house(&list, &benabbio, "5"), (Standing::Missing, None));
        assert_eq!(house(&list, &benabbio, "3"), (Standing::Listed, Some(BENABBIO)));
        assert_eq!(house(&list, &comune, "3"), (Standing::Listed, None));
        assert_eq!(house(&list, &comune, "5"), (Standing::Listed, Some(LUCCHIO)));
        assert_eq!(check_street(Some(&list), Some(&benabbio), "VIA CHIESA").area.unwrap().centre, BENABBIO);
    }
    let standings = ["3", "5", "snc", ""].map(|civic| house(&two_hamlets(false), &benabbio, civic).0);
    assert_eq!(standings, [Standing::Listed, Standing::Missing, Standing::Listed, Standing::Unchecked]);
}

#[test]
fn l9_a_street_is_forced_only_by_a_complete_list() {
    use Standing::{Half, Listed, Missing, Unchecked};
    let (complete, partial) = (list(MILANO), StreetList::partial(MILANO.split('|')));
    for (name, standings) in [
        ("v. XX Settembre", [Listed, Listed, Unchecked]),
        ("lorenteggio", [Listed, Listed, Unchecked]),
        ("via ignota", [Missing, Unchecked, Unchecked]),
        ("centrale", [Missing, Unchecked, Unchecked]),
        ("venez", [Missing, Half, Unchecked]),
        ("via alessandro", [Missing, Half, Unchecked]),
        ("via", [Missing, Half, Half]),
        ("p.za della", [Missing, Half, Half]),
        ("STRADA STATALE 36 KM 40", [Unchecked; 3]),
        ("", [Unchecked; 3]),
    ] {
        let found =
            [Some(&complete), Some(&partial), None].map(|list| check_street(list, None, name).standing);
        assert_eq!(found, standings, "{name}");
    }
}

#[test]
fn two_spellings_of_one_street_are_told_from_two_streets() {
    for (a, b, is_same) in [
        ("V. G. VERDI", "VIA GIUSEPPE VERDI", true),
        ("via verdi", "VIA GIUSEPPE VERDI", true),
        ("lorenteggio", "Via Lorenteggio", true),
        ("p.za duomo", "PIAZZA DEL DUOMO", true),
        ("via xx settembre", "VIA VENTI SETTEMBRE", true),
        ("VIA ROMA", "PIAZZA ROMA", false),
        ("VIA ROMA", "VIA ROMAGNA", false),
        ("VIA MARIO VERDI", "VIA GIUSEPPE VERDI", false),
        ("VIA MARCO", "VIA SAN MARCO", false),
        ("VIA VENEZIA", "VIA VENEZIA GIULIA", false),
        ("VIA 4 NOVEMBRE", "VIA 2 NOVEMBRE", false),
        ("ss 36", "sp 36", false),
        ("", "", false),
    ] {
        assert_eq!([is_same_street(a, b), is_same_street(b, a)], [is_same; 2], "{a}, {b}");
    }
}

#[test]
fn l8_the_reference_is_staircase_floor_then_bell() {
    for typed in ["Rossi p 3 sc b", "3° piano, scala B, Rossi", "SC B P 3 Rossi", "sc.b Rossi al piano 3"] {
        assert_eq!(order_reference(typed), "SC B P 3 Rossi", "{typed}");
    }
    for typed in ["sulla scala mobile", "Teatro alla Scala di Milano", "citofono P Rossi", "piano bar"] {
        assert_eq!(order_reference(typed), typed);
    }
}
