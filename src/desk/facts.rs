//! What follows from the card and the call together, for the prompt, the warnings and the keys.

use super::Desk;
use crate::base::{Msg, msg};
use crate::procedure::call::Cause;
use crate::procedure::callback::Attempt;
use crate::procedure::card::CardId;
use crate::procedure::case::Case;
use crate::procedure::location::Fix;
use crate::procedure::modes::{Declared, Trouble};
use crate::procedure::questions::Topic;
use crate::procedure::repeats::Suspension;

/// A question in the site's words.
pub fn question(desk: &Desk, topic: Topic) -> String {
    question_about(desk, topic, desk.post.fix())
}

/// The first question was put about the first fix, whatever has come since.
pub fn question_as_asked(desk: &Desk, topic: Topic) -> String {
    let reports = desk.post.view.iter().flat_map(|view| &view.case.reports);
    question_about(desk, topic, reports.flat_map(|report| report.fixes()).next())
}

fn question_about(desk: &Desk, topic: Topic, fix: Option<&Fix>) -> String {
    let place = fix.and_then(|fix| match &fix.civic {
        Some(civic) if !civic.street.is_empty() => {
            Some(format!("{} {}", civic.street, civic.number).trim().to_owned())
        }
        _ => fix.main_comuni().first().map(|(comune, _)| comune.name.to_owned()),
    });
    desk.post.site.questions.text(topic, desk.lang).replace("{place}", &place.unwrap_or_default())
}

/// The caller hung up in the queue, and has answered no callback.
pub fn never_spoke(case: &Case) -> bool {
    case.abandoned.is_some() && !case.callbacks.contains(&Attempt::ANSWERED)
}

/// The card's own centre, if the last call to it failed.
pub fn failed_centre(desk: &Desk) -> Option<&(String, Cause)> {
    let view = desk.post.view.as_ref()?;
    view.case.phone.failed.as_ref().filter(|(code, _)| *code == view.advice.proposal.route.primary)
}

/// L7: in a comune with a zone plan the card should have more than the base level. The plan
/// only chooses between the police forces, and covers no motorway.
pub fn needs_complete_level(desk: &Desk) -> bool {
    let Some(proposal) = desk.post.view.as_ref().map(|view| &view.advice.proposal) else { return false };
    let centre = desk.post.site.directory.get(&proposal.route.primary);
    let is_planned = proposal.has_plan && centre.is_some_and(|centre| centre.agency.is_police());
    is_planned
        && desk.editor.draft().place.is_some()
        && !desk.editor.draft().is_complete()
        && !desk.editor.is_on_motorway()
}

/// The first card of an event that this call may be about, if a PSAP2 has suspended it (H9).
pub fn suspended(desk: &Desk) -> Option<(CardId, &Suspension)> {
    let linked = desk.editor.draft().repeats;
    let mut related =
        desk.post.related().iter().filter(|found| linked.is_none_or(|first| first == found.earlier.first()));
    let found = related.find_map(|found| Some((found.earlier.first(), found.suspension.as_ref()?)));
    found.filter(|_| desk.post.can_edit().is_ok())
}

/// A language is guessed, and the operator has yet to find out what has happened.
pub fn may_need_interpreter(desk: &Desk) -> bool {
    let draft = desk.editor.draft();
    desk.post.can_edit().is_ok()
        && draft.language.is_none()
        && draft.event.is_none()
        && !desk.post.guessed_languages().is_empty()
}

/// Whether calls should be taken on paper now (M2, M4).
pub fn needs_paper(desk: &Desk) -> bool {
    let status = &desk.post.board.status;
    desk.connection.lost_since().is_some()
        || matches!(status.declared, Some(Declared::ApplicationBlock | Declared::Degraded))
        || status.troubles.contains(&Trouble::Recorder)
}

/// The sent card that a key would act on: the archived one on the screen, or else the desk's own.
pub fn correctable(desk: &Desk) -> Result<CardId, Msg> {
    let shown = desk.overlay.as_ref().and_then(|overlay| overlay.card());
    shown.or(desk.post.sent_card()).ok_or_else(|| msg!("refuse-not-sent"))
}
