use super::*;
use crate::geo::Point;

fn list() -> StreetList {
    let names = "VIA ROMA|PIAZZA ROMA|VIA ROMAGNA|VIA VENTI SETTEMBRE|CORSO VITTORIO EMANUELE SECONDO|\
        VIA GIUSEPPE VERDI|VIA MARIO VERDI|VIALE MONZA|VIA MONZA|VIA PATERNO'|VIA MASSIMO D'AZEGLIO|\
        VIA SANT'AMBROGIO|VIA ALCIDE DE GASPERI|VIA MONTENAPOLEONE|VIA G. LEOPARDI|STRADA STATALE 36|\
        VIA VENTIQUATTRO MAGGIO|VIA GIOVANNI VENTITREESIMO|VIA LE MURA";
    let named = |name: &str| Street { name: name.into(), ..Street::default() };
    let museum = Street { other_names: vec!["MUSEUMSTRASSE".into()], ..named("VIA MUSEO") };
    StreetList::complete(names.split('|').map(named).chain([museum]))
}

#[test]
fn search_takes_names_as_callers_say_them() {
    let list = list();
    for (text, name) in [
        ("roma", "VIA ROMA"),
        ("p.za roma", "PIAZZA ROMA"),
        ("via roma 12/b", "VIA ROMA"),
        ("via romag", "VIA ROMAGNA"),
        ("xx sett", "VIA VENTI SETTEMBRE"),
        ("via 20", "VIA VENTI SETTEMBRE"),
        ("c.so v. emanuele ii", "CORSO VITTORIO EMANUELE SECONDO"),
        ("m. verdi", "VIA MARIO VERDI"),
        ("verdi giuseppe", "VIA GIUSEPPE VERDI"),
        ("v.le monza", "VIALE MONZA"),
        ("v. monza", "VIA MONZA"),
        ("dazeglio", "VIA MASSIMO D'AZEGLIO"),
        ("s. ambrogio", "VIA SANT'AMBROGIO"),
        ("degasperi", "VIA ALCIDE DE GASPERI"),
        ("monte napoleone", "VIA MONTENAPOLEONE"),
        ("via giacomo leopardi", "VIA G. LEOPARDI"),
        ("ss36", "STRADA STATALE 36"),
        ("gasepri", "VIA ALCIDE DE GASPERI"),
        ("museumstr.", "VIA MUSEO"),
        ("piazza paternò", "VIA PATERNO'"),
    ] {
        assert_eq!(list.search(text, 1).first().map(|street| street.name.as_str()), Some(name), "{text}");
    }
    for text in ["", " . ", "via garibaldi", "米兰", &"via ".repeat(999)] {
        assert_eq!(list.search(text, 5).len(), 0, "{text}");
    }
}

#[test]
fn l9_exact_never_swaps_the_text_for_another_street() {
    let list = list();
    let exact = |text| list.exact(text).map(|street| street.name.as_str());
    assert_eq!(exact("v. XX Settembre"), Some("VIA VENTI SETTEMBRE"));
    assert_eq!(exact("via venti quattro maggio"), Some("VIA VENTIQUATTRO MAGGIO"));
    assert_eq!(exact("giovanni XXIII"), Some("VIA GIOVANNI VENTITREESIMO"));
    assert_eq!(exact("Paternò"), Some("VIA PATERNO'"));
    assert_eq!(exact("Museumstraße"), Some("VIA MUSEO"));
    for text in
        ["roma", "via verdi", "via romagan", "via romag", "piazza monza", "viale mura", "via roma 1", ""]
    {
        assert_eq!(exact(text), None, "{text}");
    }
    assert_eq!(key("C.so Vittorio Emanuele 2°"), key("CORSO VITTORIO EMANUELE SECONDO"));
    assert!(list.is_complete() && !StreetList::partial(["Via Roma"]).is_complete());
}

#[test]
fn a_house_number_gives_a_point_only_if_it_is_in_one_place() {
    let (here, there) = (Point::new(45.0, 9.0), Point::new(45.1, 9.0));
    let numbers = [("12 B", here), ("3", None), ("5", here), ("5", there)];
    let numbers = numbers.map(|(civic, point)| Number::parse(civic, point).unwrap()).into();
    let street = Street { numbers, ..Street::default() };
    assert_eq!(["12/B", "12b"].map(|civic| street.house(civic)), [House::Known(here); 2]);
    assert_eq!(["3", "5", "s.n.c."].map(|civic| street.house(civic)), [House::Known(None); 3]);
    assert_eq!(["12", "4", "x"].map(|civic| street.house(civic)), [House::Unknown; 3]);
    assert_eq!(Street::default().house("1"), House::NoData);
}

#[test]
fn a_trailing_number_is_split_off_unless_it_belongs_to_the_name() {
    assert_eq!(split_number("via roma 12/b"), Some(("via roma", "12/b")));
    assert_eq!(split_number("Via 4 Novembre, n. 7 bis"), Some(("Via 4 Novembre", "7 bis")));
    assert_eq!(split_number("via umberto i snc"), Some(("via umberto i", "snc")));
    for text in ["via 20", "ss 36", "via 8 marzo", "via ragazzi del 99", "largo 16 ottobre 1943", "12"] {
        assert_eq!(split_number(text), None, "{text}");
    }
}
