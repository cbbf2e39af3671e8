//! The one line that says what to ask or press next.

use chrono::TimeDelta;

use super::Desk;
use super::facts::{failed_centre, is_outside_fix, needs_complete_level, needs_paper, question, suspended};
use super::key_bar::is_possible;
use super::overlay::Overlay;
use crate::base::time::seconds;
use crate::base::{Msg, msg};
use crate::editor::action::Action;
use crate::editor::field::Field;
use crate::procedure::call::{Caller, Progress};
use crate::procedure::callback::{ATTEMPTS_OWED, Duty};
use crate::procedure::fact::OperatorState;
use crate::procedure::modes::Declared;
use crate::procedure::questions::Topic;
use crate::procedure::request::Situation;
use crate::procedure::routing::Outcome;

/// How long a PSAP2 may ring before the desk names the other ways.
pub const SLOW_PSAP: TimeDelta = seconds(10);

pub fn prompt(desk: &Desk) -> Msg {
    // A list always says how it works.
    let is_coached = desk.post.case().is_some() && desk.overlay.is_none();
    if let Some(prompt) = desk.coaching.prompt(desk.post.now).filter(|_| is_coached) {
        return prompt;
    }
    let next = desk.post.next_call();
    let is_rung = desk.post.board.ringing.contains(&desk.post.id);
    if is_rung && desk.post.case().is_none() && desk.overlay.is_none() {
        return msg!("prompt-handset-ringing");
    }
    if let Some(prompt) =
        paper_prompt(desk).or_else(|| handset_prompt(desk)).filter(|_| desk.overlay.is_none())
    {
        return prompt;
    }
    match (&desk.overlay, desk.post.situation()) {
        (Some(Overlay::Picker(picker)), _) => picker.hint(&desk.post.site, desk.lang),
        (Some(Overlay::Page(page)), _) if page.card.is_some() => msg!("prompt-card-page"),
        (Some(Overlay::Page(_)), _) => msg!("prompt-page"),
        (Some(Overlay::Map), _) => msg!("prompt-map"),
        (Some(Overlay::KeyTest(_)), _) => msg!("prompt-key-test"),
        (None, Some(situation)) => line_prompt(desk, &situation)
            .or_else(|| kind_prompt(desk, &situation))
            .unwrap_or_else(|| card_prompt(desk, &situation)),
        (None, None) if desk.post.state.0 == OperatorState::Break => msg!("prompt-break"),
        (None, None) if desk.post.is_phone_blocked() && !is_possible(desk, Action::Answer) => {
            msg!("prompt-claim")
        }
        (None, None) if next.is_some_and(|waiting| waiting.desk.is_some()) => msg!("prompt-resume"),
        (None, None) if next.and_then(|waiting| waiting.open_card).is_some_and(|open| open.can_join) => {
            msg!("prompt-answer-redial")
        }
        (None, None) if next.is_some() => msg!("prompt-answer"),
        (None, None) if !desk.post.board.callbacks.is_empty() => msg!("prompt-claim"),
        (None, None) if desk.post.board.status.declared == Some(Declared::NotOperating) => {
            msg!("prompt-diverted")
        }
        (None, None) => msg!("prompt-idle"),
    }
}

/// What the state of the line calls for, which comes before any question.
fn line_prompt(desk: &Desk, situation: &Situation<'_>) -> Option<Msg> {
    let case = situation.case;
    let centre = desk.post.site.name_of(&situation.route.primary, desk.lang);
    let is_sent = case.card.sent().is_some();
    let is_slow = case
        .phone
        .psap
        .as_ref()
        .is_some_and(|party| !party.is_hotline && desk.post.now - party.since >= SLOW_PSAP);
    let prompt = match (situation.progress(), case.phone.caller, case.duty()) {
        _ if !case.has_card() => msg!("prompt-outgoing"),
        _ if desk.post.redial().is_some_and(|open| open.can_join) => msg!("prompt-redial-join"),
        (_, Caller::Gone, _) if desk.post.redial().is_some_and(|open| open.is_its_caller) => {
            msg!("prompt-redial-free-line")
        }
        (None, Caller::Gone, _) if case.phone.reach.passed_to.is_some() && case.phone.psap.is_none() => {
            msg!("prompt-answered-elsewhere", centre = centre)
        }
        (Some(Progress::Dialling), ..) if is_slow => {
            msg!("prompt-and-read-back", prompt = msg!("prompt-psap-slow"), place = announcement(desk))
        }
        (Some(Progress::Answered), Caller::Held, _) if desk.post.is_text() => {
            msg!("prompt-announce-text", place = announcement(desk))
        }
        (Some(Progress::Answered), Caller::Held, _) if situation.route.outcome == Outcome::Inoltro => {
            msg!("prompt-announce-forward", place = announcement(desk))
        }
        (Some(Progress::Joined), ..) if desk.post.is_text() && is_sent => msg!("prompt-relay"),
        (Some(Progress::Dialling), ..) => {
            msg!("prompt-dialling", place = announcement(desk))
        }
        (Some(Progress::Answered), Caller::Held, _) => {
            msg!("prompt-announce", place = announcement(desk))
        }
        (Some(_), _, Duty::Inform) => {
            msg!("prompt-and-read-back", prompt = msg!("prompt-inform"), place = announcement(desk))
        }
        (Some(_), _, Duty::CallBack) if is_sent => msg!("prompt-sent-still-owed"),
        (Some(_), ..) if !is_sent => msg!(
            "prompt-and-read-back",
            prompt = msg!("prompt-send", centre = centre),
            place = announcement(desk)
        ),
        (Some(_), ..)
            if case.deliveries.first().is_some_and(|main| main.must_be_read_aloud(desk.post.now)) =>
        {
            msg!("prompt-read-aloud")
        }
        (Some(_), ..) => msg!("prompt-leave"),
        (None, ..) if case.phone.psap.is_some() => msg!("prompt-redial", centre = centre),
        (None, Caller::Dialling { .. }, _) => msg!("prompt-calling-back"),
        (None, _, Duty::CallBack) => {
            let attempt = case.vain_attempts() + 1;
            let prompt = if case.reopens.is_some() && case.phone.reach.joined == 0 {
                msg!("prompt-call-reopened")
            } else if case.never_spoke() {
                msg!("prompt-call-abandoned")
            } else {
                msg!("prompt-call-back")
            };
            prompt.with("attempt", attempt).with("owed", ATTEMPTS_OWED)
        }
        (None, ..) if case.is_unreached() => msg!("prompt-unreached"),
        (None, Caller::Held, _) => msg!("prompt-held"),
        (None, _, Duty::Inform) => msg!("prompt-call-to-inform", centre = centre),
        (None, ..) if failed_centre(desk).is_some() => msg!("prompt-psap-failed"),
        (None, ..) if is_sent && case.handed_over => msg!("prompt-release"),
        (None, ..) if is_sent => msg!("prompt-transfer", centre = centre),
        (None, ..) if case.corrects.is_some() => msg!("prompt-correction", centre = centre),
        _ => return None,
    };
    Some(prompt)
}

/// What a call that is not plain needs before the usual questions.
fn kind_prompt(desk: &Desk, situation: &Situation<'_>) -> Option<Msg> {
    let (case, draft) = (situation.case, desk.editor.draft());
    let centre = desk.post.site.name_of(&situation.route.primary, desk.lang);
    let is_unplaced = draft.address.locality().is_empty() && is_possible(desk, Action::ImportLocation);
    let prompt = match &case.phone.interpreter {
        _ if desk.editor.is_offering() => return None,
        Some(party) if party.progress == Progress::Dialling => msg!("prompt-interpreter-dialling"),
        _ if suspended(desk).is_some() => msg!("prompt-suspended"),
        _ if case.alarm.is_some() => msg!("prompt-alarm", centre = centre),
        _ if draft.implied.body.is_some() && draft.implied.body == draft.choice.primary => {
            msg!("prompt-transfer", centre = centre)
        }
        _ if draft.silent.is_some() && is_unplaced => msg!("prompt-silent-place"),
        _ if draft.silent.is_some() => msg!("prompt-silent", centre = centre),
        _ if desk.post.is_text() && draft.event.is_some() && draft.istat().is_some() => {
            msg!("prompt-transfer", centre = centre)
        }
        _ if desk.post.is_text() => msg!("prompt-text"),
        _ => return None,
    };
    Some(prompt)
}

/// H1: the address as it will be sent, and what has happened.
fn announcement(desk: &Desk) -> String {
    let (draft, lang) = (desk.editor.draft(), desk.lang);
    let sent = desk.post.case().and_then(|case| case.card.sent());
    let mut address =
        sent.map_or_else(|| desk.editor.read_back(lang), |sent| sent.outgoing().read_back(lang));
    if is_outside_fix(desk) {
        address = format!("{address} [{}]", msg!("read-back-outside-fix").text(lang));
    }
    let event = draft.event.as_deref().and_then(|id| desk.post.site.events.get(id));
    let event = event.map(|event| event.name.as_ref().unwrap_or(&event.macro_name).text(lang).to_owned());
    let doubt = format!(" [{}]", lang.say("phrase-unsure"));
    let event = event.map(|name| if draft.implied.is_doubtful { name + &doubt } else { name });
    let what: Vec<String> =
        event.into_iter().chain(draft.flags.iter().map(|flag| flag.label().text(lang))).collect();
    if what.is_empty() { address } else { format!("{address}: {}", what.join(", ")) }
}

/// C1, C4, C5: the next thing that the card lacks.
fn card_prompt(desk: &Desk, situation: &Situation<'_>) -> Msg {
    let (draft, focus) = (desk.editor.draft(), desk.editor.focus());
    let ask = |message: Msg, topic| message.with("question", question(desk, topic));
    let is_empty = |field: Field| field.is_empty(draft);
    let centre = desk.post.site.name_of(&situation.route.primary, desk.lang);
    let has_name = !is_empty(Field::SURNAME) || desk.interview.has_asked(Topic::Name);
    let lacks_address = draft.event.is_some() && is_empty(Field::Civic) && needs_complete_level(desk);
    match focus {
        _ if !desk.card_is_open() => ask(msg!("prompt-open-card"), Topic::Greeting),
        _ if desk.editor.is_offering() => desk.editor.suggestions().hint(),
        Field::Locality if is_empty(focus) && is_possible(desk, Action::ImportNumber) => {
            msg!("prompt-import-number")
        }
        Field::Locality if is_empty(focus) && desk.post.where_topic() == Topic::Where => {
            ask(msg!("prompt-type-place"), Topic::Where)
        }
        Field::Locality if is_empty(focus) => ask(msg!("prompt-import-place"), desk.post.where_topic()),
        Field::SURNAME | Field::NAME if is_empty(focus) && draft.event.is_some() => {
            ask(msg!("prompt-fill"), Topic::Name)
        }
        Field::SURNAME if !is_empty(focus) && is_empty(Field::NAME) && draft.event.is_none() => {
            msg!("prompt-next-or-classify", field = Field::NAME.label())
        }
        Field::Locality if lacks_address => msg!("prompt-street-next", centre = centre),
        Field::Street | Field::Civic if lacks_address => msg!("prompt-street-first", centre = centre),
        _ if draft.event.is_some() && !has_name => msg!("prompt-name-or-transfer", centre = centre),
        _ if draft.event.is_some() => ask(msg!("prompt-say-and-transfer", centre = centre), Topic::Hold),
        Field::Locality if is_empty(Field::Street) => {
            msg!("prompt-next-or-classify", field = Field::Street.label())
        }
        Field::Street if !is_empty(focus) && is_empty(Field::Civic) && !desk.editor.is_on_road() => {
            msg!("prompt-next-or-classify", field = Field::Civic.label())
        }
        _ => match desk.editor.topic() {
            Some(topic) => ask(msg!("prompt-fill-or-classify"), topic),
            None => ask(msg!("prompt-classify"), Topic::What),
        },
    }
}

/// A callback is owed in every mode, and comes before waiting for the handset to ring.
fn can_claim(desk: &Desk) -> bool {
    let board = &desk.post.board;
    !board.callbacks.is_empty()
        && board.queue.is_empty()
        && !board.health.pbx_down
        && desk.post.state.0 != OperatorState::Break
}

fn handset_prompt(desk: &Desk) -> Option<Msg> {
    let Some(situation) = desk.post.situation() else {
        let is_idle = desk.post.state.0 != OperatorState::Break
            && !is_possible(desk, Action::Answer)
            && !can_claim(desk);
        return (desk.post.is_phone_blocked() && is_idle).then(|| msg!("prompt-handset"));
    };
    let draft = desk.editor.draft();
    let is_unclassified = draft.event.is_none() && draft.silent.is_none();
    let prompt = match desk.editor.focus() {
        _ if !desk.post.dials_by_hand() || desk.editor.is_offering() => return None,
        Field::NUMBER => return Some(msg!("prompt-handset-number")),
        // A card opened by hand begins with the usual questions.
        _ if is_unclassified && situation.case.call.from.as_str().is_empty() => return None,
        _ if is_unclassified => msg!("prompt-handset-ask"),
        _ => msg!("prompt-handset-dial", place = announcement(desk)),
    };
    let code = &situation.route.primary;
    let number = desk.post.site.phone_of(code).unwrap_or_default();
    Some(prompt.with("centre", desk.post.site.name_of(code, desk.lang)).with("number", number))
}

/// Takes the place of the usual prompt while calls go on paper. A handover that has begun goes on.
fn paper_prompt(desk: &Desk) -> Option<Msg> {
    let is_blocked = desk.post.board.status.declared == Some(Declared::ApplicationBlock);
    let is_parked_next = desk.post.next_call().is_some_and(|next| next.desk.is_some());
    match desk.post.case() {
        _ if !needs_paper(desk) || desk.editor.is_offering() => None,
        Some(_) if desk.paper.is_case_signed => Some(msg!("paper-prompt-signed")),
        Some(case) if case.phone.psap.is_some() || case.duty() != Duty::None => None,
        None if can_claim(desk) => None,
        _ if is_blocked => Some(msg!("paper-offer")),
        None if desk.post.state.0 != OperatorState::Break
            && !desk.post.is_phone_blocked()
            && !is_parked_next =>
        {
            Some(msg!("paper-offer-backup"))
        }
        _ => None,
    }
}

/// Takes the place of the usual prompt, which may name keys that cannot work.
pub fn offline_prompt(desk: &Desk) -> Option<Msg> {
    desk.connection.lost_since().filter(|_| desk.overlay.is_none())?;
    if desk.paper.is_case_signed {
        return Some(msg!("paper-prompt-signed"));
    }
    Some(by_hand(desk, msg!("offline-prompt-card")).unwrap_or_else(|| msg!("offline-prompt")))
}

/// The card's PSAP2 and its number.
fn by_hand(desk: &Desk, message: Msg) -> Option<Msg> {
    let code = &desk.post.situation()?.route.primary;
    let number = desk.post.site.phone_of(code)?;
    Some(message.with("centre", desk.post.site.name_of(code, desk.lang)).with("number", number))
}

pub fn why_not_offline(desk: &Desk) -> Msg {
    by_hand(desk, msg!("offline-refuse-dial")).unwrap_or_else(|| msg!("offline-refuse"))
}
