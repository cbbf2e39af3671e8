use super::*;

fn first(text: &str, near: Option<Point>) -> String {
    Places::built_in().search(text, near, 1).first().map(Place::label).unwrap_or_default()
}

fn exact(text: &str) -> Vec<String> {
    Places::built_in().exact(text).iter().map(Place::label).collect()
}

#[test]
fn an_istat_code_keeps_its_zeros() {
    let code = Istat::parse(" 1272 ").unwrap();
    assert_eq!(serde_json::to_string(&code).unwrap(), "\"001272\"");
    assert_eq!(serde_json::from_str::<Istat>("\"001272\"").unwrap(), code);
    assert_eq!(["", "+1272", "0012720", "12", "F205"].map(Istat::parse), [None; 5]);
}

#[test]
fn a_comune_is_named_by_code_or_in_any_language() {
    for (name, code) in [
        ("15146", "015146"),
        ("BOZEN", "021008"),
        ("castro bg", "016065"),
        ("Napoli (NA)", "063049"),
        ("Reggio Emilia", "035033"),
        ("None", "001168"),
    ] {
        assert_eq!(comune_named(name).unwrap().istat.to_string(), code);
    }
}

#[test]
fn a_doubtful_name_is_refused_with_the_candidates() {
    let error = |name| comune_named(name).unwrap_err().to_string();
    assert!(error("Castro").ends_with("Castro (BG); Castro (LE)"));
    assert!(error("Bergmo").contains("Bergamo (BG)"));
    assert!(error("Reggio").contains("Reggio di Calabria (RC)"));
    assert_eq!(error("999999"), "no comune has the name or code \"999999\"");
}

#[test]
fn a_label_leads_back_to_its_place() {
    let places = Places::built_in();
    for own in comuni().iter().step_by(97) {
        assert_eq!(comune_named(&Place::of(own).label()), Ok(own));
        for place in places.search(own.name, None, 2) {
            assert_eq!(places.exact(&place.label()).first(), Some(&place));
        }
    }
}

#[test]
fn search_forgives_the_way_people_type() {
    let cases = [
        ("cantu", "Cantù (CO)"),
        ("CANTU'", "Cantù (CO)"),
        ("sesto s.g.", "Sesto San Giovanni (MI)"),
        ("sesto giovanni", "Sesto San Giovanni (MI)"),
        ("s. donato m.se", "San Donato Milanese (MI)"),
        ("s.ta margherita lig", "Santa Margherita Ligure (GE)"),
        ("s angelo lodigiano", "Sant'Angelo Lodigiano (LO)"),
        ("santangelo lod", "Sant'Angelo Lodigiano (LO)"),
        ("c/mare di stabia", "Castellammare di Stabia (NA)"),
        ("cernusco s/n", "Cernusco sul Naviglio (MI)"),
        ("cassano di adda", "Cassano d'Adda (MI)"),
        ("bustoarsizio", "Busto Arsizio (VA)"),
        ("monte rotondo", "Monterotondo (RM)"),
        ("laquila", "L'Aquila (AQ)"),
        ("bergmao", "Bergamo (BG)"),
        ("bresia", "Brescia (BS)"),
        ("vinisello balsamo", "Cinisello Balsamo (MI)"),
        ("gallarrate", "Gallarate (VA)"),
        ("Bozen", "Bolzano (BZ)"),
        ("sankt ulrich", "Ortisei (BZ)"),
        ("Mailand", "Milano (MI)"),
        ("Rome", "Roma (RM)"),
        ("Venice", "Venezia (VE)"),
        ("mil", "Milano (MI)"),
        ("ostia", "Lido di Ostia, Roma (RM)"),
        ("san siro milano", "San Siro, Milano (MI)"),
        ("castro le", "Castro (LE)"),
        ("castro bg", "Castro (BG)"),
        ("castro lecce", "Castro (LE)"),
        ("sesto milano", "Sesto San Giovanni (MI)"),
        ("pieve bi teco", "Pieve di Teco (IM)"),
        (" . ", ""),
    ];
    let wrong: Vec<_> = cases
        .iter()
        .map(|(text, label)| (text, label, first(text, None)))
        .filter(|(_, label, got)| *label != got)
        .collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn nearness_decides_between_equals_but_does_not_beat_a_whole_name() {
    assert_eq!(first("castro", Some(town("Bergamo"))), "Castro (BG)");
    assert_eq!(first("castro", Some(town("Lecce"))), "Castro (LE)");
    assert_eq!(first("san giul", Some(town("Pisa"))), "San Giuliano Terme (PI)");
    assert_eq!(first("cologno", Some(town("Milano"))), "Cologno Monzese (MI)");
    assert_eq!(first("roma", Some(town("Romano di Lombardia"))), "Roma (RM)");
}

#[test]
fn a_nearby_comune_goes_by_its_first_words_and_words_come_in_any_order() {
    let milano = Some(town("Milano"));
    assert_eq!(first("sesto", milano), "Sesto San Giovanni (MI)");
    assert_eq!(first("s.giuliano", milano), "San Giuliano Milanese (MI)");
    assert_eq!(first("sesto", Some(town("Brunico"))), "Sesto (BZ)");
    assert_eq!(first("lodi", Some(town("Lodi Vecchio"))), "Lodi (LO)");
    assert_eq!(first("milano quarto oggiaro", None), "Quarto Oggiaro, Milano (MI)");
    assert_eq!(first("balsamo cinisello", None), "Cinisello Balsamo (MI)");
}

#[test]
fn exact_takes_whole_names_only() {
    assert_eq!(exact("milano"), ["Milano (MI)"]);
    assert_eq!(exact("Sesto S. Giovanni"), ["Sesto San Giovanni (MI)"]);
    assert_eq!(exact("san siro")[..2], ["San Siro (CO)", "San Siro, Milano (MI)"]);
    assert_eq!(exact("Castro (LE)"), ["Castro (LE)"]);
    for text in ["Bergmo", "Cinisello Bals", "Castro MI", "Berg.", ""] {
        assert_eq!(exact(text), [""; 0], "{text}");
    }
}

#[test]
fn odd_text_finds_nothing() {
    for text in ["\u{1b}\0", "米兰", &"di ".repeat(60), &"s.".repeat(90), &"milano".repeat(9_999)] {
        assert_eq!(first(text, Some(Point { lat: f64::NAN, lon: 0.0 })), "");
    }
    assert_eq!(Places::built_in().search("milano", None, 0), []);
}
