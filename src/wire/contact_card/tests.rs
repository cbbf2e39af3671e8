use std::process::Command;

use super::*;
use crate::wire::xml::{self, Element};

fn example() -> ContactCard {
    ContactCard {
        id: 260_000_417,
        created: "2026-01-10T10:04:55Z".parse().unwrap(),
        sent: "2026-07-10T10:05:30Z".parse().unwrap(),
        caller: CallerId::parse("3330000001"),
        operator_id: Some("244".into()),
        street: "VIALE ANTONIO GRAMSCI".into(),
        civic: "12/B".into(),
        province: "mi".into(),
        police: Company { code: "CC-LUINO".into(), description: "CC Luino".into() },
        ..ContactCard::default()
    }
}

fn written(card: &ContactCard, revision: Revision, stand_ins: bool) -> Element {
    xml::parse(&card.to_xml(&Profile { revision, stand_ins })).unwrap()
}

fn value<'a>(card: &'a Element, name: &str) -> Option<&'a str> {
    card.find(name).map(|element| element.text.as_str())
}

#[test]
fn values_are_split_and_spelled_as_receivers_expect() {
    let card = written(&example(), Revision::Five, false);
    for (name, expected) in [
        ("CreateDate", "2026-01-10T11:04:55"),
        ("TimestampSent", "2026-07-10T12:05:30"),
        ("CID", "##244393330000001"),
        ("Toponymy", "VIALE"),
        ("Address", "ANTONIO GRAMSCI"),
        ("CivicNumber", "12"),
        ("CivicNumberAdditional", "B"),
        ("Province", "MI"),
        ("Surname", ""),
    ] {
        assert_eq!(value(&card, name), Some(expected), "{name}");
    }
    assert_eq!(value(&card, "Notes"), None);
}

#[test]
fn r8_the_card_names_the_police_centre() {
    let card = written(&example(), Revision::Five, false);
    assert_eq!(value(card.find("PublicSecurity").unwrap(), "Code"), Some("CC-LUINO"));
}

#[test]
fn revision_three_has_no_cid_or_time_of_sending() {
    let card = written(&example(), Revision::Three, false);
    assert_eq!((value(&card, "CID"), value(&card, "TimestampSent")), (None, None));
    assert_eq!(toml::from_str::<Profile>("revision = 3").unwrap().revision, Revision::Three);
    assert!(toml::from_str::<Profile>("revision = 4").is_err());
}

#[test]
fn stand_ins_are_written_only_on_request_and_are_declared() {
    let plain = written(&ContactCard::default(), Revision::Five, false);
    let filled = written(&ContactCard::default(), Revision::Five, true);
    let needed = ["InvolvedNumber", "MainLocation", "Number", "CivicNumber", "Province"];
    assert!(needed.iter().all(|name| plain.find(name).is_none() && filled.find(name).is_some()));
    assert!(value(&filled, "Note").unwrap().ends_with(&needed.join(", ")));
}

#[test]
fn a_value_that_the_schema_cannot_hold_is_kept_elsewhere() {
    let card = ContactCard { civic: "99999".into(), caller: CallerId::parse("centralino"), ..example() };
    let card = written(&card, Revision::Five, false);
    assert_eq!((value(&card, "CivicNumber"), value(&card, "CivicNumberAdditional")), (None, Some("99999")));
    assert!(value(&card, "Note").unwrap().ends_with("centralino"));
}

#[test]
fn l3_the_ced_answer_travels_unchanged_even_if_line_breaks_are_dropped() {
    let answer = "<?xml version=\"1.0\"?>\r\n<a>\t<![CDATA[x]]></a>\n";
    let sent = ContactCard { ced: vec![answer.into()], ..example() }.to_xml(&Profile::default());
    let received = xml::parse(&sent.replace(['\r', '\n', '\t'], "")).unwrap();
    assert_eq!(value(&received, "Value"), Some(answer));
}

fn awkward(random: &mut fastrand::Rng) -> String {
    let pieces =
        "|]]>|<a>|&|\"|\0|\u{1b}[2J|\u{ffff}|\r\n|\t| |VIA |12|/B|99999999999|+|-|٣|MI|Cantù|244|_|😀|0160";
    let pieces: Vec<&str> = pieces.split('|').collect();
    let count = random.choice([0, 1, 1, 2, 4, 30]).unwrap();
    (0..count).map(|_| *random.choice(&pieces).unwrap()).collect()
}

fn awkward_card(r: &mut fastrand::Rng) -> ContactCard {
    let list = |r: &mut fastrand::Rng| (0..r.usize(..3)).map(|_| awkward(r)).collect();
    let company = |r: &mut fastrand::Rng| Company { code: awkward(r), description: awkward(r) };
    let degrees = |r: &mut fastrand::Rng| r.choice([45.5, -0.0, 1e-9, 1e300, f64::NAN]).unwrap();
    ContactCard {
        stand_in_point: None,
        id: r.u32(..),
        created: r.choice([Time::MIN_UTC, Time::MAX_UTC, Time::default()]).unwrap(),
        sent: time::from_millis(r.i64(-1 << 48..1 << 48)),
        call_type: r
            .choice([
                CallType::Phone,
                CallType::Mobile,
                CallType::Fixed,
                CallType::Ecall,
                CallType::Sms,
                CallType::Alarm,
            ])
            .unwrap(),
        operator: awkward(r),
        classification: awkward(r),
        detail: awkward(r),
        attribute: awkward(r),
        high_priority: r.bool(),
        involved: r.bool().then(|| r.u16(..)),
        link: r.bool().then(|| r.u32(..)),
        competence_type: awkward(r),
        point: r.bool().then(|| Point { lat: degrees(r), lon: degrees(r) }),
        caller: CallerId::parse(&awkward(r)),
        operator_id: r.bool().then(|| awkward(r)),
        surname: awkward(r),
        name: awkward(r),
        point_of_interest: awkward(r),
        street: awkward(r),
        civic: awkward(r),
        city: awkward(r),
        district: awkward(r),
        province: awkward(r),
        crossing: awkward(r),
        additional_info: awkward(r),
        ced: list(r),
        ecall: list(r),
        alarms: list(r),
        dialled: r.bool().then_some(Dialled::N118),
        primary: company(r),
        police: company(r),
        copies: (0..r.usize(..3)).map(|_| company(r)).collect(),
        notes: list(r),
    }
}

#[test]
#[ignore = "needs ../shared/samples and xmllint"]
fn samples_any_card_is_valid_against_both_schemas() {
    let mut random = fastrand::Rng::with_seed(112);
    let folder = tempfile::tempdir().unwrap();
    for revision in [Revision::Three, Revision::Five] {
        let number = u8::from(revision);
        let schema = format!("../shared/samples/card/EMMA_SF_NUE112_SchedaContatto-Rev{number}.xsd");
        let mut xmllint = Command::new("xmllint");
        xmllint.args(["--noout", "--nonet", "--schema", &schema]);
        let ecall_alone = ContactCard { call_type: CallType::Ecall, ecall: vec!["0324".into()], ..example() };
        let cards = [example(), ecall_alone, ContactCard::default()].into_iter();
        for (index, card) in cards.chain((0..500).map(|_| awkward_card(&mut random))).enumerate() {
            let path = folder.path().join(format!("{number}-{index}.xml"));
            std::fs::write(&path, card.to_xml(&Profile { revision, stand_ins: index % 2 == 0 })).unwrap();
            xmllint.arg(path);
        }
        let output = xmllint.output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let complaints: Vec<_> = said.lines().filter(|line| !line.ends_with(" validates")).take(5).collect();
        assert!(output.status.success() && said.lines().count() == 503, "{complaints:#?}");
    }
}
