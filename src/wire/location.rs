//! A location message of any supported kind, from its bytes.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use super::{aml, mlp, msd, pidf, xml};
use crate::base::{Result, Time, msg, text};
use crate::procedure::location::{Findings, FixedLineNames, LocationReport, Source};

pub const MAX_BYTES: usize = xml::MAX_BYTES;
/// How much of an unreadable message is kept.
const MAX_KEPT_CHARS: usize = 16 << 10;

/// Works out what kind of message it is, and decodes it.
pub fn read(bytes: &[u8], fixed_line: &FixedLineNames, received: Time) -> Result<LocationReport> {
    if bytes.len() > MAX_BYTES {
        return Err(msg!("file-too-large", limit = MAX_BYTES));
    }
    let text = xml::decode(bytes);
    let report = |raw, (source, findings)| LocationReport::new(source, raw, received, findings);
    if let Some(found) = binary(bytes) {
        return found.map(|found| report(hex::encode_upper(bytes), found));
    }
    if !text.trim().is_empty() && !text.trim_start().starts_with(['<', '\u{feff}']) {
        return plain(&text).map(|found| report(text, found));
    }
    let root = xml::parse(&text)?;
    match root.find("presence") {
        _ if root.is("ContactCard") => from_card(&root, fixed_line, received),
        Some(presence) => Ok(report(text, (Source::Pidf, pidf::decode(presence)))),
        None => mlp::decode(&text, fixed_line, received),
    }
}

/// An MSD, which begins with its version, or a data SMS.
fn binary(bytes: &[u8]) -> Option<Result<(Source, Findings)>> {
    match bytes.first()? {
        1..=8 => Some(msd::decode(bytes).map(|found| (Source::Ecall, found))),
        _ => Some(aml::decode(&aml::unpack(bytes)?)?.map(|found| (Source::Aml, found))),
    }
}

/// AML as text, or a binary message spelled in hex or base64.
fn plain(text: &str) -> Result<(Source, Findings)> {
    if let Some(found) = aml::decode(text) {
        return Ok((Source::Aml, found?));
    }
    let packed: String = text.split(|c: char| c.is_whitespace() || "\0\u{1a}:".contains(c)).collect();
    let bytes = match hex::decode(packed.strip_prefix("0x").unwrap_or(&packed)) {
        Ok(bytes) => Some(bytes),
        Err(_) if packed.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            return Err(msg!("location-odd-hex"));
        }
        Err(_) => STANDARD_NO_PAD.decode(packed.trim_end_matches('=')).ok(),
    };
    let unknown = || Err(msg!("location-not-xml", start = text::tidy(text, 30)));
    bytes.and_then(|bytes| binary(&bytes)).unwrap_or_else(unknown)
}

/// For a live call: what cannot be read is kept, with the reason, for the operator and the card.
pub fn read_or_keep(
    source: Source,
    bytes: &[u8],
    fixed_line: &FixedLineNames,
    received: Time,
) -> LocationReport {
    read(bytes, fixed_line, received).unwrap_or_else(|cause| {
        let bytes = bytes.get(..MAX_BYTES).unwrap_or(bytes);
        let is_binary = matches!(source, Source::Aml | Source::Ecall)
            && bytes.iter().any(|byte| !byte.is_ascii_graphic() && !byte.is_ascii_whitespace());
        let whole = if is_binary { hex::encode_upper(bytes) } else { xml::decode(bytes) };
        let raw = whole.chars().take(MAX_KEPT_CHARS).collect();
        let problems = vec![msg!("location-unreadable", cause = cause)];
        LocationReport::new(source, raw, received, Findings { problems, ..Findings::default() })
    })
}

/// The CED's answers that a card carries, as one report. One that is broken does not hide the others.
fn from_card(card: &xml::Element, fixed_line: &FixedLineNames, received: Time) -> Result<LocationReport> {
    /// A call has one answer, or two after a callback (L1).
    const MAX_ANSWERS: usize = 8;
    let values = card.find("CEDInterforze").into_iter().flat_map(xml::Element::all).filter(|e| e.is("Value"));
    let answers: Vec<&str> = values.map(|e| e.text.as_str()).filter(|text| !text.trim().is_empty()).collect();
    let mut all = Findings::default();
    for answer in answers.iter().take(MAX_ANSWERS) {
        match mlp::decode(answer, fixed_line, received) {
            Ok(report) => {
                all.fixes.extend_from_slice(report.fixes());
                all.faults.extend_from_slice(report.faults());
                all.problems.extend_from_slice(report.problems());
                all.extras.extend_from_slice(report.extras());
            }
            Err(cause) if answers.len() == 1 => return Err(msg!("location-in-card", cause = cause)),
            Err(cause) => all.problems.push(msg!("location-in-card", cause = cause)),
        }
    }
    all.problems.extend(answers.is_empty().then(|| msg!("location-none-in-card")));
    all.problems.extend((answers.len() > MAX_ANSWERS).then(|| msg!("mlp-over-limit")));
    Ok(LocationReport::new(Source::Mlp, answers.join("\n"), received, all))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geo::{Point, Shape};
    use crate::procedure::location::Fix;
    use crate::procedure::vehicle::{Fuel, Vehicle};
    use crate::wire::contact_card::{ContactCard, Profile};

    const SMS_1: &str =
        "A\"ML=1;lt=+45.46420;lg=+009.19000;rd=14;top=20260110100455;lc=68;pm=G;ei=350000000000001;ml=9";
    const FORM: &str = "v=1&device_number=%2B393330000001&location_latitude=45.4642&location_longitude=9.19\
        &location_accuracy=14&location_time=1768039495000&location_confidence=0.68&device_languages=de-AT,en";
    const PIDF: &str = "<presence><tuple><location-info><Circle><pos>45.4642 9.19 120</pos><radius>14</radius>\
        </Circle><confidence>68</confidence></location-info><timestamp>2026-01-10T11:04:55+01:00</timestamp></tuple></presence>";

    fn keep(bytes: impl AsRef<[u8]>) -> LocationReport {
        read_or_keep(Source::Ecall, bytes.as_ref(), &FixedLineNames::default(), Time::default())
    }

    fn fix() -> Fix {
        let circle = Shape::Circle { centre: Point { lat: 45.4642, lon: 9.19 }, radius_m: 14.0 };
        Fix::new(Some(circle), None, "2026-01-10T10:04:55Z".parse().ok(), Some(68))
    }

    fn data_sms() -> Vec<u8> {
        let bits: Vec<u8> = SMS_1.bytes().flat_map(|c| (0..7).map(move |bit| (c >> bit) & 1)).collect();
        bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, bit| (byte << 1) | bit)).collect()
    }

    fn ecall() -> (Vehicle, Vec<u8>) {
        let track = [45.49, 45.495, 45.5].map(|lat| Point { lat, lon: 9.25 }).to_vec();
        let (vin, fuels) = ("ZZZEXAMPLE0000001".into(), vec![Fuel::Gasoline, Fuel::Lpg]);
        let vehicle = Vehicle {
            vin,
            fuels,
            track,
            occupants: Some(3),
            heading_deg: Some(358),
            test: true,
            ..Vehicle::default()
        };
        let bytes = msd::encode(&vehicle, vehicle.track.last().copied(), fix().time.unwrap());
        (vehicle, bytes)
    }

    #[test]
    fn every_kind_of_message_gives_the_same_fix() {
        let (hex, base64) = (hex::encode(data_sms()), STANDARD_NO_PAD.encode(data_sms()));
        let sms_2 = aml::encode(&fix(), Some("de-AT"));
        for text in [SMS_1, FORM, PIDF, &sms_2, &hex, &base64] {
            assert_eq!((keep(text).fixes(), keep(text).problems()), (&[fix()][..], &[][..]), "{text}");
        }
        assert_eq!(keep(data_sms()).raw(), hex.to_uppercase());
        assert_eq!(keep(sms_2).handset().language.as_deref(), Some("de-AT"));
        assert_eq!(keep(FORM).handset().number.as_deref(), Some("+393330000001"));
        assert_eq!(keep(SMS_1.replace("pm=G", "pm=N")).fixes(), []);
    }

    #[test]
    fn an_msd_reads_back_with_its_warnings() {
        let (vehicle, bytes) = ecall();
        let report = keep(&bytes);
        assert_eq!((report.vehicle(), report.fixes()[0].untrusted), (Some(&vehicle), true));
        assert_eq!((report.fixes()[0].time, vehicle.warnings().len()), (fix().time, 3));
        assert_eq!(keep(report.raw()), report);
        assert_eq!(keep(msd::encode(&vehicle, None, Time::default())).fixes(), []);
        assert_eq!(
            (keep([3, 40, 0]).raw(), &*keep([3; 141]).problems()[0].root().id),
            ("032800", "msd-too-long")
        );
    }

    #[test]
    fn a_town_abroad_is_not_a_comune_and_a_prism_is_its_base() {
        let fix = |inner: &str| {
            keep(format!("<presence><device><location-info>{inner}</location-info></device></presence>"))
                .fixes()[0]
                .clone()
        };
        let town = |country| {
            fix(&format!("<civicAddress><country>{country}</country><A3>Luino</A3></civicAddress>"))
        };
        assert_eq!((town("IT").comuni.len(), town("US").comuni.len()), (1, 0));
        let prism =
            fix("<Prism><base><Polygon><exterior><posList>45 9 5 45 9.01 5 45.01 9 5 45 9 5</posList>\
            </exterior></Polygon></base></Prism>");
        assert!(matches!(prism.shape, Some(Shape::Polygon { ring, .. }) if ring.len() == 3));
        let old = fix("<location><Point><coordinates>37:30:00N 122:15:00W</coordinates></Point></location>");
        assert_eq!(old.point(), Point::new(37.5, -122.25));
    }

    #[test]
    fn cut_or_altered_input_gives_a_report_that_can_be_stored() {
        let mut random = fastrand::Rng::with_seed(112);
        let version_1 = [&[1], &ecall().1[2..]].concat();
        let sms_2 = aml::encode(&fix(), None);
        for whole in [SMS_1.into(), FORM.into(), PIDF.into(), sms_2.into(), data_sms(), ecall().1, version_1]
        {
            for round in 0..whole.len() + 300 {
                let mut bytes: Vec<u8> = whole.iter().copied().take(round).collect();
                for _ in 0..if round > whole.len() { random.u8(1..4) } else { 0 } {
                    bytes[random.usize(..whole.len())] ^= 1 << random.u8(..8);
                }
                let report = keep(&bytes);
                let stored = serde_json::to_string(&report).unwrap();
                assert_eq!(serde_json::from_str::<LocationReport>(&stored).unwrap(), report);
            }
        }
    }

    #[test]
    fn an_unreadable_answer_is_kept_within_a_bound() {
        let keep =
            |bytes: &[u8]| read_or_keep(Source::Mlp, bytes, &FixedLineNames::default(), Time::default());
        let report = keep(b"503 Service Unavailable");
        assert_eq!(report.raw(), "503 Service Unavailable");
        assert!(report.problems()[0].to_string().contains("503 Service"));
        assert_eq!(keep(&vec![b'<'; 2 * MAX_BYTES]).raw().len(), MAX_KEPT_CHARS);
    }

    #[test]
    fn the_answers_inside_a_card_are_read_even_beside_a_broken_one() {
        let ced = vec!["<svc_result>".into(), mlp::encode_error("1", 5, "ABSENT SUBSCRIBER")];
        let card = ContactCard { ced, ..ContactCard::default() }.to_xml(&Profile::default());
        let report = read(card.as_bytes(), &FixedLineNames::default(), Time::default()).unwrap();
        assert_eq!((report.faults()[0].code, &*report.problems()[0].id), (Some(5), "location-in-card"));
    }
}
