//! Which keys would work now, and what each is called.

use super::Desk;
use super::facts::{correctable, correctable_or_closed, may_need_interpreter, needs_paper};
use crate::base::msg;
use crate::editor::action::Action;
use crate::procedure::call::{Caller, Medium, Progress};
use crate::procedure::fact::Reason;
use crate::procedure::request::Request;
use crate::procedure::routing::Outcome;
use crate::protocol::summary::Kind;

/// What the key bar offers, of what is possible now.
const KEY_BAR: [Action; 22] = [
    Action::Answer,
    Action::OpenCard,
    Action::ImportNumber,
    Action::CallBack,
    Action::Reply,
    Action::Link,
    Action::ImportLocation,
    Action::Classify,
    Action::Transfer,
    Action::Release,
    Action::Close,
    Action::PickPsap,
    Action::Priority,
    Action::Voicemail,
    Action::Correct,
    Action::TransferToQueue,
    Action::Map,
    Action::Interpreter,
    Action::Hold,
    Action::Break,
    Action::Archive,
    Action::Palette,
];

/// What the key bar stops offering while the centre is lost.
const NEED_THE_CENTRE: [Action; 11] = [
    Action::CallBack,
    Action::Reply,
    Action::Transfer,
    Action::Release,
    Action::Voicemail,
    Action::Correct,
    Action::TransferToQueue,
    Action::Interpreter,
    Action::Hold,
    Action::Break,
    Action::Archive,
];

/// Whether an action would be carried out now, for the key bar and the palette.
pub fn is_possible(desk: &Desk, action: Action) -> bool {
    let allows = |request: &Request| desk.post.situation().is_some_and(|now| now.decide(request).is_ok());
    let is_free = desk.post.case().is_none();
    match action {
        Action::Answer if !is_free => desk.post.redial().is_some_and(|open| open.can_join),
        Action::CallBack if desk.post.redial().is_some() => false,
        Action::CallNumber => {
            desk.post.case().is_some_and(|case| case.has_card() && case.call.medium == Medium::Voice)
        }
        Action::Answer => {
            desk.post.next_call().is_some_and(|next| next.kind == Kind::Text || !desk.post.is_phone_blocked())
        }
        Action::CallBack if is_free => !desk.post.board.callbacks.is_empty(),
        Action::OpenCard if is_free => desk.post.is_phone_blocked(),
        Action::OpenCard => desk.post.can_edit().is_ok() && !desk.card_is_open(),
        Action::ImportNumber => {
            let has_number = desk.post.case().is_some_and(|case| !case.call.from.as_str().is_empty());
            desk.post.can_edit().is_ok() && has_number && desk.editor.draft().number.is_empty()
        }
        Action::ImportLocation => desk.post.importable().is_ok(),
        Action::PickPsap | Action::Interpreter => desk.post.case().is_some_and(|case| case.has_card()),
        Action::Reply => !is_free && desk.post.is_text(),
        Action::Link => {
            desk.post.can_edit().is_ok()
                && desk.post.related().iter().any(|found| found.earlier.can_be_linked())
        }
        Action::Suspend => correctable(desk).is_ok(),
        Action::MajorEvent => desk.post.can_edit().is_ok() || correctable(desk).is_ok(),
        Action::Break => is_free,
        Action::PaperUnsigned => desk.paper.unsigned > 0,
        Action::PaperUnknown | Action::PaperRestUnknown | Action::PaperPrint => false,
        Action::Close => allows(&Request::Close { reason: Reason::Mistake }),
        Action::Correct => correctable_or_closed(desk).is_ok(),
        Action::LocationDetails => desk.post.view.is_some(),
        Action::Classify | Action::NextEmpty | Action::AskInjured | Action::Priority | Action::Silent => {
            desk.post.can_edit().is_ok()
        }
        _ if action.flag().is_some() => desk.post.can_edit().is_ok(),
        _ => action.request().is_none_or(|request| allows(&request)),
    }
}

/// An action's name, or what it comes to just now, in the prompt's own word.
fn key_label(desk: &Desk, action: Action) -> String {
    let situation = desk.post.situation();
    let progress = situation.as_ref().and_then(|now| now.progress());
    let sends = situation.is_some_and(|now| now.route.outcome == Outcome::Invio);
    let is_held = desk.post.case().is_some_and(|case| case.phone.caller == Caller::Held);
    let is_parked_next = desk.post.next_call().is_some_and(|next| next.desk.is_some());
    let is_calling_interpreter = desk
        .post
        .case()
        .and_then(|case| case.phone.interpreter.as_ref())
        .is_some_and(|party| party.progress == Progress::Dialling);
    let label = match (action, progress) {
        (Action::Transfer, Some(Progress::Answered)) if sends && is_held && !desk.post.is_text() => {
            msg!("key-bar-send")
        }
        (Action::Transfer, Some(Progress::Answered)) if sends => msg!("key-bar-send-only"),
        (Action::Transfer, _) if sends && desk.post.is_on_handset() => msg!("key-bar-send-only"),
        (Action::Correct, _) if correctable(desk).is_err() => msg!("key-bar-reopen"),
        (Action::Answer, _) if is_parked_next && desk.post.case().is_none() => msg!("key-bar-resume"),
        (Action::Hold, _) if is_held => msg!("key-bar-resume"),
        (Action::Release, Some(Progress::Dialling)) => msg!("key-bar-cancel"),
        (Action::Release, None) if is_calling_interpreter => msg!("key-bar-cancel"),
        (Action::Release, Some(Progress::Joined)) => msg!("key-bar-leave"),
        _ => return action.label(desk.lang),
    };
    label.text(desk.lang)
}

/// Each key that can be pressed now, with its label, most needed first.
pub fn key_bar(desk: &Desk) -> Vec<(&str, String)> {
    let mut bar: Vec<(&str, String)> = Vec::new();
    // Steps that are done go last, to leave a narrow bar for what is still to do.
    let mut actions = KEY_BAR;
    actions.sort_by_key(|action| match action {
        Action::Interpreter if may_need_interpreter(desk) => 0,
        Action::ImportLocation if desk.editor.draft().istat().is_some() => 2,
        Action::Classify if desk.editor.draft().event.is_some() => 2,
        _ => 1,
    });
    let paper = needs_paper(desk).then_some(Action::PaperForm);
    for action in paper.into_iter().chain(actions).filter(|action| is_possible(desk, *action)) {
        let key = desk.key(action).filter(|key| bar.iter().all(|(shown, _)| shown != key));
        bar.extend(key.map(|key| (key, key_label(desk, action))));
    }
    bar
}

pub fn is_dead_key(desk: &Desk, key: &str) -> bool {
    desk.connection.lost_since().is_some()
        && NEED_THE_CENTRE.iter().any(|action| desk.key(*action) == Some(key))
}
