//! `nue112 find event`: the desk's reading of a phrase.

use serde_json::{Value, json};

use crate::base::{Lang, msg, named, text};
use crate::procedure::phrase::{self, Answer, Reading, Target};
use crate::procedure::site::Site;

/// Each reading as text and as JSON.
pub fn answers(site: &Site, typed: &str, limit: usize, lang: Lang) -> Vec<(String, Value)> {
    let answer = if text::fold(typed).is_empty() { Answer::default() } else { phrase::read(site, typed) };
    let one = |(rank, reading): (usize, &Reading<'_>)| {
        let (name, event, body, reason) = match reading.target {
            Target::Event(event) => (event.label(lang), Some(&event.id), None, None),
            Target::Body(body) => (body.name.text(lang).to_owned(), None, Some(&body.code), None),
            Target::Improper(reason) => (named("reason", reason).text(lang), None, None, Some(reason)),
        };
        let (service, is_sure) = (reading.service(site), answer.is_sure && rank == 0);
        let flags: String =
            reading.flags.iter().map(|flag| format!(" + {}", flag.label().text(lang))).collect();
        let words: String = reading.because.iter().map(|words| format!(" «{words}»")).collect();
        let doubt = match answer.question {
            _ if is_sure || rank > 0 => String::new(),
            Some(topic) => format!(" [{}]", site.questions.text(topic, lang)),
            None => format!(" [{}]", msg!("phrase-unsure").text(lang)),
        };
        let value = json!({
            "name": name,
            "event": event,
            "flags": reading.flags,
            "service": service.name(),
            "because": reading.because,
            "sure": is_sure,
            "question": answer.question,
            "body": body,
            "reason": reason,
            "unmatched": answer.unmatched,
        });
        (format!("{name}{flags} → {}{words}{doubt}", service.label().text(lang)), value)
    };
    answer.readings.iter().take(limit).enumerate().map(one).collect()
}
