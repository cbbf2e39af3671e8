//! The rows that the desk's lists and the paper form's have in common.

use super::classification::settle_injuries;
use super::picker::{Choice, Row, Understood};
use crate::base::{Lang, msg, named, text};
use crate::geo::motorway::Motorway;
use crate::procedure::card::Draft;
use crate::procedure::directory::Body;
use crate::procedure::events::{Flag, Service};
use crate::procedure::phrase::{self, Answer, Injuries, Reading, Recipient, Target};
use crate::procedure::questions::Topic;
use crate::procedure::site::Site;

pub fn event_rows(site: &Site, draft: &Draft, typed: &str, lang: Lang) -> (Vec<Row>, Understood) {
    let mut answer = phrase::read(site, typed);
    let is_sentence = typed.trim().contains(' ');
    let Injuries { has_life_sign, are_denied, is_only_hurt } = Injuries::told_in(site, typed);
    if !typed.trim().is_empty() && Motorway::parse(&draft.address.street().text).is_some() {
        answer.put_on_motorway(site);
    }
    if !typed.trim().is_empty()
        && let Some(event) = draft.event.as_deref().and_then(|id| site.events.get(id))
    {
        let is_same_event = answer.readings.first().is_some_and(|first| first.target == Target::Event(event));
        if (draft.implied.flags.contains(&Flag::Injured) || event.service == Service::Medical)
            && !is_same_event
            && !are_denied
        {
            answer.offer_with_injured();
        }
        match is_only_hurt {
            Some(is_hurt) => answer.answer_for(event, &draft.implied.flags, is_hurt),
            None if !has_life_sign && !answer.is_name && is_mere_detail(site, draft, typed, &answer) => {
                let name = event.name.as_ref().unwrap_or(&event.macro_name).text(Lang::It);
                answer.keep(event, &draft.implied.flags, &phrase::read(site, &format!("{name} {typed}")));
            }
            None => {
                // One word may as well be the name of the right event, and `anzi` says that it is.
                let adds = is_sentence
                    && !answer.is_name
                    && !draft.implied.is_doubtful
                    && phrase::correction(typed).is_none();
                answer.offer_as_injury_in(event, &draft.implied.flags, adds);
            }
        }
    }
    let understood = Understood {
        is_sure: answer.is_sure,
        question: answer.question,
        is_name: answer.is_name,
        has_life_sign,
        denies_injuries: are_denied,
        // Should another event take this one's place, a sign of life at risk in Note still asks for an ambulance.
        says_more: has_life_sign
            || tells_the_crew_more(site, typed, &answer)
            || match answer.is_name {
                true => phrase::correction(typed).is_some_and(|(old, _)| !old.is_empty()),
                false => is_sentence || !answer.is_sure,
            },
    };
    let row = |reading: &Reading<'_>| event_row(reading, site, draft, &understood, lang);
    (answer.readings.iter().map(row).collect(), understood)
}

/// Whether the text is a whole everyday expression, or a whole word for which an ambulance goes. `auto ribaltata`
/// and `accoltellato` tell the crew more than their events do.
fn tells_the_crew_more(site: &Site, typed: &str, answer: &Answer<'_>) -> bool {
    let Some(first) = answer.readings.first() else { return false };
    let (typed, has_ambulance) = (text::fold(typed), first.service(site) == Recipient::Medical);
    let is_whole = |word: &String| text::is_within_one_slip(typed.trim(), &text::fold(word));
    (typed.trim().contains(' ') || has_ambulance || first.flags.contains(&Flag::Injured))
        && first.because.iter().any(is_whole)
}

/// Whether a second phrase names no event for sure and no injury, after a first that was not itself a guess.
fn is_mere_detail(site: &Site, draft: &Draft, typed: &str, answer: &Answer<'_>) -> bool {
    let names_event = answer.is_sure || answer.question.is_some() && phrase::names_an_event(site, typed);
    !names_event && !draft.implied.is_doubtful && phrase::sign_of_injury(site, typed).is_none()
}

fn event_row(reading: &Reading<'_>, site: &Site, draft: &Draft, understood: &Understood, lang: Lang) -> Row {
    let (name, choice) = match reading.target {
        Target::Event(event) => (event.label(lang), Choice::Event(event.id.clone(), reading.flags.clone())),
        Target::Body(body) => (body.name.text(lang).to_owned(), Choice::ForBody(body.code.clone())),
        Target::Improper(reason) => {
            (msg!("row-no-emergency", reason = named("reason", reason)).text(lang), Choice::NoEmergency)
        }
    };
    // Flags that were set by hand stay on the card, and count.
    let mut flags = &reading.flags | &(&draft.flags - &draft.implied.flags);
    let event = if let Target::Event(event) = reading.target { Some(event) } else { None };
    settle_injuries(&mut flags, &reading.flags, event, understood);
    let service = Reading { flags, ..reading.clone() }.service(site);
    let answer = match (understood.question, reading.service(site)) {
        (Some(Topic::Injured), Recipient::Medical) => "yes",
        (Some(Topic::Unsafe), _) if reading.flags.contains(&Flag::UnsafeScene) => "yes",
        (Some(Topic::Injured), _) | (Some(Topic::Unsafe), Recipient::Medical) => "no",
        _ => "",
    };
    let answer = if answer.is_empty() { String::new() } else { format!("{} ", lang.say(answer)) };
    let words = reading.because.iter().map(|words| format!("«{words}»"));
    let flags: String = reading.flags.iter().map(|flag| format!(" + {}", flag.label().text(lang))).collect();
    Row {
        caption: words.collect::<Vec<_>>().join(" "),
        ..Row::new(name + &flags, format!("{answer}→ {}", service.label().text(lang)), choice)
    }
}

pub fn body_row(body: &Body, lang: Lang) -> Row {
    let detail = msg!("row-forward", phone = &body.phone).text(lang);
    Row::new(body.name.text(lang).to_owned(), detail, Choice::Body(body.code.clone()))
}
