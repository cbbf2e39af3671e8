//! What the operator should know of the card, and of what is broken (M1-M3).

use super::facts::{
    failed_centre, is_outside_fix, needs_complete_level, own_spot, same_phones_card, suspended,
};
use super::prompt::SLOW_PSAP;
use super::{Desk, sheet};
use crate::base::time::stopwatch;
use crate::base::{Msg, msg, named};
use crate::editor::doubts;
use crate::procedure::address::Basis;
use crate::procedure::call::Medium;
use crate::procedure::callback::{Attempt, Duty};
use crate::procedure::card::Draft;
use crate::procedure::case::{Case, Stage};
use crate::procedure::fact::OperatorState;
use crate::procedure::fixes;
use crate::procedure::location::Source;
use crate::procedure::modes::Declared;
use crate::procedure::routing::{Outcome, Route};
use crate::procedure::site::Site;
use crate::protocol::Waiting;

/// A fault that lasts.
pub fn alarm(desk: &Desk) -> Option<Msg> {
    let health = &desk.post.board.health;
    let cause = health.archive_fault.as_ref()?.root().clone();
    Some(if health.is_journalled {
        msg!("alarm-journalled", cause = cause)
    } else {
        msg!("alarm-archive", cause = cause)
    })
}

/// What the operator should know of the card before it goes.
pub fn warning(desk: &Desk) -> Option<Msg> {
    if desk.post.board.phoneless.contains(&desk.post.id)
        && !desk.post.case().is_some_and(|case| case.is_on_desk_phone() || desk.post.is_text())
    {
        return Some(msg!("warning-no-phone"));
    }
    if let Some(slow) = slow_queue(desk) {
        return Some(slow);
    }
    if desk.post.view.as_ref().is_some_and(|view| view.case.stage == Stage::Queued)
        && !desk.post.board.queue.is_empty()
    {
        return Some(msg!("warning-desk-phone"));
    }
    if let Some(other) = desk.post.moved_to() {
        return Some(msg!("warning-card-moved", desk = other.to_string()));
    }
    let main = desk.post.view.as_ref().and_then(|view| view.case.deliveries.first());
    let is_current = desk.post.case().is_some() || desk.post.state.0 == OperatorState::WrapUp;
    if let Some(main) = main.filter(|main| is_current && main.must_be_read_aloud(desk.post.now)) {
        return Some(msg!("warning-read-aloud", centre = desk.post.site.name_of(&main.to, desk.lang)));
    }
    let case: &Case = desk.post.case()?;
    let draft = desk.editor.draft();
    let is_typing = desk.editor.is_offering();
    // It comes first while its line is being typed, and last afterwards.
    let side_effect = desk.editor.side_effect().filter(|_| case.is_editable());
    let cleared = of_open_card(desk, doubts::cleared_flag);
    let forced = draft.address.forced();
    let half = [draft.address.street(), draft.address.crossing()].into_iter().find(|part| part.is_half);
    if let Some(open) = desk.post.redial().filter(|open| {
        desk.overlay.is_some() || !open.can_join && (case.phone.caller.is_on_line() || !open.is_its_caller)
    }) {
        Some(if open.can_join { msg!("prompt-redial-join") } else { msg!("warning-same-number-waiting") })
    } else if desk.overlay.is_some() && case.duty() != Duty::None {
        Some(if case.never_spoke() { msg!("warning-abandoned") } else { msg!("warning-dropped") })
    } else if let Some(card) = case.phone.reach.passed_to.filter(|_| case.phone.psap.is_some()) {
        Some(msg!("warning-answered-elsewhere", card = card.to_string()))
    } else if case.answered_elsewhere.is_some() && desk.overlay.is_none() && !is_typing {
        Some(msg!("warning-call-elsewhere"))
    } else if let Some(back) = left_by_handset(desk, case) {
        Some(back)
    } else if let Some(at_risk) = of_open_card(desk, doubts::life_at_risk) {
        Some(at_risk)
    } else if let Some(other) = other_service(desk).filter(|_| case.is_editable()) {
        Some(other)
    } else if let Some((code, cause)) = failed_centre(desk) {
        let centre = desk.post.site.name_of(code, desk.lang);
        Some(msg!("warning-psap-failed", centre = centre, cause = sheet::cause(*cause)))
    } else if let Some(last) = case
        .callbacks
        .last()
        .filter(|last| case.phone.is_idle() && **last != Attempt::ANSWERED && !desk.editor.is_typing())
    {
        Some(msg!("warning-last-callback", result = sheet::attempt(*last)))
    } else if desk.post.board.health.pbx_down
        && case.call.medium == Medium::Voice
        && case.phone.caller.is_on_line()
    {
        Some(msg!("warning-line-may-be-dead"))
    } else if let Some(cause) = case.phone.interpreter_failed {
        Some(msg!("warning-interpreter-failed", cause = sheet::cause(cause)))
    } else if let Some((first, suspension)) = suspended(desk) {
        let centre = desk.post.site.name_of(&suspension.by, desk.lang);
        Some(msg!("warning-suspended", centre = centre, card = first.to_string()))
    } else if let Some(injury) = of_open_card(desk, doubts::injury) {
        cleared.or(Some(injury))
    } else if !forced.is_empty() && !is_typing {
        Some(msg!("warning-forced", values = forced.join(", ")))
    } else if let Some(town) = desk.editor.other_town().filter(|_| !is_typing) {
        Some(msg!("warning-other-town", town = &town.name))
    } else if let Some(cleared) = cleared.filter(|_| side_effect.is_none() || !desk.editor.is_typing()) {
        Some(cleared)
    } else if let Some(stray) = doubts::stray_street(draft).filter(|_| case.is_editable()) {
        Some(stray)
    } else if let Some(half) = half.filter(|_| !is_typing) {
        Some(msg!("warning-half", value = &half.text))
    } else if let Some(side_effect) = side_effect.filter(|_| desk.editor.is_typing()) {
        Some(side_effect.clone())
    } else if desk.editor.has_street_from_elsewhere() {
        Some(msg!("warning-street-of-other-comune"))
    } else if let Some(earlier) = same_phones_card(desk) {
        let card = sheet::earlier(earlier, &desk.post.site, desk.lang);
        Some(match &earlier.primary {
            Some(code) => {
                msg!("warning-just-sent", card = card, centre = desk.post.site.name_of(code, desk.lang))
            }
            None => msg!("warning-other-card-open", card = card),
        })
    } else if draft.major && desk.post.situation().is_some_and(|now| now.route.outcome == Outcome::Inoltro) {
        Some(msg!("warning-major-elsewhere"))
    } else if let Some(apart) = fixes::disagreement(&case.reports) {
        let kilometres = format!("{:.1}", apart.distance_m / 1000.0);
        Some(msg!(
            "warning-disagreement",
            best = apart.best.label(),
            other = apart.other.label(),
            km = kilometres
        ))
    } else if is_outside_fix(desk) && !is_typing {
        Some(msg!("warning-outside-fix"))
    } else if let Some(source) = sharper_fix(desk) {
        Some(msg!("warning-sharper-fix", source = source.label()))
    } else if needs_complete_level(desk) {
        Some(msg!("warning-plan"))
    } else if draft.istat().is_none() && desk.post.fix().is_some_and(|fix| fix.main_comuni().len() > 1) {
        Some(msg!("warning-several-comuni"))
    } else {
        side_effect.cloned()
    }
}

/// The caller of a card that goes on by hand has not reached the PSAP2, and is on the room's lists again.
fn left_by_handset(desk: &Desk, case: &Case) -> Option<Msg> {
    let is_on = |list: &[Waiting]| {
        desk.post.is_on_handset() && list.iter().any(|call| call.from.is_same_phone(&case.call.from))
    };
    let board = &desk.post.board;
    is_on(&board.queue)
        .then(|| msg!("warning-handset-requeued"))
        .or_else(|| is_on(&board.callbacks).then(|| msg!("warning-handset-gone")))
}

/// H2, H7: the PSAP2 on whose queue this desk left its caller has not answered.
fn slow_queue(desk: &Desk) -> Option<Msg> {
    let case = &desk.post.view.as_ref()?.case;
    let name = |code| desk.post.site.name_of(code, desk.lang);
    match (case.stage, &case.phone.psap, &case.phone.failed) {
        (Stage::Transferring, Some(party), _) if desk.post.now - party.since >= SLOW_PSAP => Some(msg!(
            "warning-queue-slow",
            centre = name(&party.code),
            time = stopwatch(desk.post.now - party.since)
        )),
        (Stage::Aside, _, Some((code, _)))
            if case.card.sent().is_some() && case.phone.caller.is_on_line() =>
        {
            Some(msg!("warning-queue-returned", centre = name(code)))
        }
        _ => None,
    }
}

/// The card's words call for an ambulance that it lacks. No mere remark may hide that.
pub fn lacks_ambulance(desk: &Desk) -> bool {
    [doubts::life_at_risk, doubts::injury].into_iter().any(|doubt| of_open_card(desk, doubt).is_some())
}

fn other_service(desk: &Desk) -> Option<Msg> {
    let proposal = &desk.post.view.as_ref()?.advice.proposal;
    doubts::other_service(desk.editor.draft(), proposal, &desk.post.site, desk.lang)
}

fn of_open_card(desk: &Desk, doubt: fn(&Draft, &Route, &Site) -> Option<Msg>) -> Option<Msg> {
    let situation = desk.post.situation().filter(|now| now.case.is_editable())?;
    doubt(desk.editor.draft(), situation.route, &desk.post.site)
}

/// The source of a fix that is much sharper than the one imported, having come later.
fn sharper_fix(desk: &Desk) -> Option<Source> {
    let imported = own_spot(desk).filter(|spot| spot.basis == Basis::Fix)?;
    let (report, best) = fixes::ranked(&desk.post.case()?.reports).into_iter().next()?;
    let radius_m = fixes::Sighting::of(report, best).area?.radius_m;
    (radius_m < imported.radius_m / 2.0 && desk.post.can_edit().is_ok()).then(|| report.source())
}

/// The mode, what does not work and what to do instead, unless all is well.
pub fn mode_line(desk: &Desk) -> Option<Msg> {
    let status = &desk.post.board.status;
    let own = desk.post.blocks_phone.then_some(Declared::PhoneBlock);
    let specific =
        status.declared.filter(|state| !matches!(state, Declared::Attenuated | Declared::Degraded)).or(own);
    let mut troubles = status.faults();
    let first = if specific.is_none() { troubles.next() } else { None };
    let (what, instead) = match (first, specific.or(status.declared)) {
        (Some(trouble), _) => trouble,
        (None, Some(state)) => (named("declared", state), named("instead", state)),
        (None, None) => return None,
    };
    let mode = status.mode.max(own.map(Declared::mode).unwrap_or_default());
    let line = msg!("mode-line", mode = named("mode-short", mode), what = what, instead = instead);
    let others: Vec<String> = troubles.map(|(what, _)| desk.say(&what)).collect();
    Some(if others.is_empty() {
        line
    } else {
        msg!("mode-line-more", line = line, others = others.join(", "))
    })
}
