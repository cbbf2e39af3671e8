//! A location message of any supported kind, from its bytes.

use super::{mlp, xml};
use crate::base::{Result, Time, msg, text};
use crate::procedure::location::{Findings, FixedLineNames, Report, Source};

pub const MAX_BYTES: usize = xml::MAX_BYTES;
/// How much of an unreadable message is kept.
const MAX_KEPT_CHARS: usize = 16 << 10;

/// Works out what kind of message it is, and decodes it.
pub fn read(bytes: &[u8], fixed_line: &FixedLineNames, received: Time) -> Result<Report> {
    if bytes.len() > MAX_BYTES {
        return Err(msg!("file-too-large", limit = MAX_BYTES));
    }
    let text = xml::decode(bytes);
    if !text.trim().is_empty() && !text.trim_start().starts_with(['<', '\u{feff}']) {
        return Err(msg!("location-not-xml", start = text::tidy(&text, 30)));
    }
    let root = xml::parse(&text)?;
    match root.is("ContactCard") {
        true => from_card(&root, fixed_line, received),
        false => mlp::decode(&text, fixed_line, received),
    }
}

/// For a live call: what cannot be read is kept, with the reason, for the operator and the card.
pub fn read_or_keep(source: Source, bytes: &[u8], fixed_line: &FixedLineNames, received: Time) -> Report {
    read(bytes, fixed_line, received).unwrap_or_else(|cause| {
        let raw = xml::decode(bytes.get(..MAX_BYTES).unwrap_or(bytes)).chars().take(MAX_KEPT_CHARS).collect();
        let problems = vec![msg!("location-unreadable", cause = cause)];
        Report::new(source, raw, received, Findings { problems, ..Findings::default() })
    })
}

/// The CED's answers that a card carries, as one report. One that is broken does not hide the others.
fn from_card(card: &xml::Element, fixed_line: &FixedLineNames, received: Time) -> Result<Report> {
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
    Ok(Report::new(Source::Mlp, answers.join("\n"), received, all))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::contact_card::{ContactCard, Profile};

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
