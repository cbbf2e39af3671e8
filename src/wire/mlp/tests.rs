use super::*;
use crate::base::Lang;
use crate::geo::Point;
use crate::procedure::location::Civic;
use crate::wire::location;

const COORD: &str = "<coord><X>45 30 00N</X><Y>009 15 00E</Y></coord>";
const HERE: Point = Point { lat: 45.5, lon: 9.25 };

fn read(text: &str) -> LocationReport {
    decode(text, &FixedLineNames::default(), Time::default()).unwrap()
}

fn position(content: &str) -> String {
    format!(
        "<svc_result><eme_lia><eme_pos><msid>3330000001</msid><pd>{content}</pd></eme_pos></eme_lia></svc_result>"
    )
}

fn figure(name: &str, content: &str) -> LocationReport {
    read(&position(&format!("<shape><{name}>{content}</{name}></shape><lev_conf>90</lev_conf>")))
}

fn sizes(pairs: &str) -> String {
    let element = |pair: &str| pair.split_once('=').map(|(name, value)| format!("<{name}>{value}</{name}>"));
    COORD.to_owned() + &pairs.split(' ').filter_map(element).collect::<String>()
}

fn shape(report: &LocationReport) -> &Shape {
    report.fixes()[0].shape.as_ref().unwrap()
}

fn coords(points: &[(f64, f64)]) -> String {
    points.iter().map(|(lat, lon)| format!("<coord><X>{lat}</X><Y>{lon}</Y></coord>")).collect()
}

#[test]
fn l4_an_arc_opens_by_its_stop_angle_and_the_caller_is_not_at_the_mast() {
    let report = figure("CircularArcArea", &sizes("inRadius=300 outRadius=900 startAngle=266 stopAngle=66"));
    let fix = &report.fixes()[0];
    assert!(
        shape(&report).contains(HERE.offset(330.0, 600.0))
            && !shape(&report).contains(HERE.offset(20.0, 600.0))
    );
    assert!(fix.point().unwrap().distance_m(HERE) > 300.0);
    assert_eq!(fix.describe().text(Lang::It), "Settore 300–900 m · 90%");
}

#[test]
fn units_are_converted_in_any_case() {
    let content = sizes("angle=4.71238898 semiMajor=2 semiMinor=0.5 angularUnit=RADIANS distanceUnit=Km");
    let Shape::Ellipse { semi_major_m, semi_minor_m, angle_deg, .. } =
        *shape(&figure("EllipticalArea", &content))
    else {
        panic!("not an ellipse")
    };
    assert_eq!((semi_major_m, semi_minor_m, angle_deg.round()), (2000.0, 500.0, 90.0));
}

#[test]
fn a_box_and_a_ring_closed_or_not_are_the_same_polygon() {
    let corners = [(45.0, 9.0), (45.0, 9.1), (45.1, 9.1), (45.1, 9.0), (45.0, 9.0)];
    let boxed = figure("Box", &coords(&[corners[0], corners[2]]));
    for ring in [&corners[..], &corners[..4]] {
        let content = format!("<outerBoundaryIs><LinearRing>{}</LinearRing></outerBoundaryIs>", coords(ring));
        assert_eq!(shape(&figure("Polygon", &content)), shape(&boxed));
    }
}

#[test]
fn each_sound_member_of_a_collection_is_a_fix() {
    let report = figure("MultiPoint", &format!("<Point>{COORD}</Point><Point/><Point>{COORD}</Point>"));
    assert_eq!((report.fixes().len(), report.problems().len()), (2, 1));
    let line = figure(
        "MultiLineString",
        &format!("<LineString>{}</LineString>", coords(&[(45.5, 9.25), (45.51, 9.26)])),
    );
    assert!(shape(&line).contains(HERE));
    let many = figure("MultiPoint", &format!("<Point>{COORD}</Point>").repeat(100));
    assert_eq!((many.fixes().len(), many.problems()), (MAX_FIXES, &[msg!("mlp-over-limit")][..]));
}

#[test]
fn a_broken_size_leaves_the_centre_with_no_confidence() {
    for (content, named) in
        [("radius=-1", "-1"), ("radius=NaN", "NaN"), ("", "radius"), ("radius=1 distanceUnit=li", "li")]
    {
        let report = figure("CircularArea", &sizes(content));
        assert_eq!((shape(&report), report.fixes()[0].confidence), (&Shape::Point { point: HERE }, None));
        assert!(report.problems()[0].to_string().contains(named), "{content}");
    }
}

#[test]
fn no_position_is_made_of_a_broken_coordinate_arc_or_reference_system() {
    for (report, named) in [
        (figure("Point", "<coord><X>45.5</X><Y>--9.2</Y></coord>"), "--9.2"),
        (figure("Point", &coords(&[(0.0, 0.0)])), "0, 0"),
        (figure("CircularArcArea", &sizes("inRadius=300 startAngle=1 stopAngle=2")), "outRadius"),
        (read(&position(&format!("<shape><Point srsName='epsg#4265'>{COORD}</Point></shape>"))), "4265"),
    ] {
        assert!(report.fixes().is_empty() && report.problems()[0].to_string().contains(named), "{named}");
        assert_eq!(report.extras()[0].0, "X");
    }
}

#[test]
fn a_good_position_may_follow_a_bad_one_and_unknown_codes_are_kept() {
    let report = read(&format!(
        "<slia xmlns='x'><pos><poserr><result resid='777'>ODD</result></poserr></pos>\
         <pos><pd><shape><Point>{COORD}</Point></shape></pd></pos><result resid='777'>ODD</result></slia>"
    ));
    assert_eq!(report.faults(), [Fault { code: Some(777), text: "ODD".into() }]);
    assert_eq!(report.fixes()[0].point(), Some(HERE));
}

#[test]
fn l4_a_fixed_line_gives_subscriber_and_address_wherever_they_are() {
    let address = "<NOME>Maria</NOME><Cognome>Esempio</Cognome><Indirizzo>VIA ROMA, 12/B</Indirizzo>\
        <comune><nome>Castro</nome></comune><provincia>BG</provincia><piano>3</piano><centrale>X1</centrale>";
    for answer in [position(address), format!("<svc_result><utenza>{address}</utenza></svc_result>")] {
        let report = read(&answer);
        let (fix, civic) = (&report.fixes()[0], report.fixes()[0].civic.as_ref().unwrap());
        assert_eq!([&civic.subscriber, &civic.number, &civic.detail], ["Esempio Maria", "12/B", "piano 3"]);
        assert_eq!(fix.describe().to_string(), "VIA ROMA 12/B, Castro (BG)");
        assert_eq!(fix.comuni[0].istat.to_string(), "016065");
        assert_eq!((report.extras(), report.problems()), (&[("centrale".into(), "X1".into())][..], &[][..]));
    }
}

#[test]
fn a_site_can_name_the_fixed_line_elements() {
    let names: FixedLineNames = toml::from_str("comune = ['DESC_COM']").unwrap();
    let report =
        decode(&position("<descCom>Luino</descCom><via>Verdi</via>"), &names, Time::default()).unwrap();
    assert_eq!(report.fixes()[0].describe().to_string(), "Verdi, Luino");
}

fn every_kind_of_fix() -> Vec<Fix> {
    let triangle = |size| [0.0, 120.0, 240.0].map(|bearing| HERE.offset(bearing, size)).to_vec();
    let civic = Civic { subscriber: "A & B <srl>".into(), comune: "Cantù".into(), ..Civic::default() };
    let time = "2026-07-10T10:04:55Z".parse().ok();
    let shapes = [
        Shape::Point { point: HERE },
        Shape::Circle { centre: HERE, radius_m: 812.5 },
        Shape::Ellipse { centre: HERE, semi_major_m: 900.0, semi_minor_m: 200.0, angle_deg: 30.0 },
        Shape::Arc { mast: HERE, inner_m: 300.0, outer_m: 900.0, start_deg: 266.0, opening_deg: 66.0 },
        Shape::Polygon { ring: triangle(900.0), holes: vec![triangle(100.0)] },
    ];
    let mut fixes = shapes.map(|shape| Fix::new(Some(shape), None, time, Some(90))).to_vec();
    fixes.push(Fix::new(None, Some(civic.clone()), None, None));
    fixes.push(Fix::new(Some(Shape::Point { point: HERE }), Some(civic), time, None));
    fixes
}

#[test]
fn l3_what_is_encoded_decodes_the_same_and_keeps_its_raw_text() {
    for fix in every_kind_of_fix() {
        let text = encode("3330000001", &fix);
        let findings = Findings { fixes: vec![fix], ..Findings::default() };
        assert_eq!(read(&text), LocationReport::new(Source::Mlp, text, Time::default(), findings));
    }
    assert_eq!(read(&encode_error("1", 5, "A<B")).faults(), [Fault { code: Some(5), text: "A<B".into() }]);
}

#[test]
fn a_cut_answer_is_an_error_and_an_altered_one_gives_only_what_can_be_stored() {
    let mut random = fastrand::Rng::with_seed(7);
    let pieces =
        ["", "-", "9", "999", "e9", ".", " ", "<", ">", "&", "é", "\0", "<X>", "<!DOCTYPE a [", "]]>"];
    let names = FixedLineNames::default();
    for text in every_kind_of_fix().iter().map(|fix| encode("3330000001", fix)) {
        for end in 0..text.len() {
            assert!(location::read(&text.as_bytes()[..end], &names, Time::default()).is_err());
        }
        for _ in 0..600 {
            let mut bytes = text.clone().into_bytes();
            let at = random.usize(..bytes.len() - 2);
            bytes.splice(at..at + random.usize(..3), random.choice(pieces).unwrap().bytes());
            let report = location::read_or_keep(Source::Mlp, &bytes, &names, Time::default());
            let stored: LocationReport =
                serde_json::from_str(&serde_json::to_string(&report).unwrap()).unwrap();
            assert_eq!((stored.raw(), stored.fixes().len()), (report.raw(), report.fixes().len()));
            assert!(report.fixes().iter().filter_map(Fix::point).all(|p| Point::new(p.lat, p.lon).is_some()));
        }
    }
}
