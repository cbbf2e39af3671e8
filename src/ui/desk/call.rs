//! The panes of the call itself: who is on the line, what they say, who is waiting.

use ratatui::layout::Rect;

use crate::base::time::stopwatch;
use crate::base::{Msg, msg, named};
use crate::desk::facts;
use crate::desk::{Desk, sheet};
use crate::editor::action::Action;
use crate::procedure::call::{Caller, Medium, Progress, Speaker, Utterance};
use crate::procedure::callback::{self, ATTEMPTS_OWED, Duty, RINGS_OWED};
use crate::procedure::case::{Case, Stage};
use crate::procedure::number::{CallerId, Dialled, Line};
use crate::protocol::summary::Kind;
use crate::ui::paint::{Brush, Run, row, run, wrapped};

fn who(from: &CallerId, dialled: Option<Dialled>, desk: &Desk) -> String {
    let number = match from.line() {
        Line::NoSim => desk.lang.say("caller-no-sim"),
        _ if from.as_str().is_empty() => desk.lang.say("caller-withheld"),
        _ => from.spaced(),
    };
    let dialled = dialled.map(|number| desk.say(&msg!("caller-dialled", number = number.to_string())));
    [Some(number), dialled].into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

fn state(case: &Case) -> Msg {
    let progress = case.phone.psap.as_ref().map(|party| party.progress);
    match (case.stage, case.phone.caller, progress) {
        (Stage::Ended | Stage::Superseded, ..) => msg!("state-ended"),
        (Stage::Transferring, ..) => msg!("state-transferring"),
        (Stage::Aside, ..) => msg!("state-aside"),
        (Stage::Queued, ..) => msg!("fact-requeued"),
        (_, _, Some(Progress::Dialling)) if !case.has_card() => msg!("psap-dialling"),
        _ if !case.has_card() => msg!("state-talking"),
        _ if case.call.medium == Medium::Handset => msg!("state-handset"),
        _ if case.call.medium == Medium::Text => msg!("state-text"),
        (_, Caller::Talking, Some(Progress::Joined)) => msg!("state-conference"),
        (_, Caller::Talking, _) => msg!("state-talking"),
        (_, Caller::Held, _) => msg!("state-held"),
        (_, Caller::Dialling { .. }, _) => msg!("state-calling-back"),
        (_, Caller::Gone, _) if case.never_spoke() => msg!("state-abandoned"),
        (_, Caller::Gone, _) if case.corrects.or(case.reopens).is_some() => msg!("state-no-caller"),
        (_, Caller::Gone, _) => msg!("state-gone"),
    }
}

pub fn call(brush: &mut Brush<'_>, area: Rect, desk: &Desk) {
    let (theme, title) = (brush.theme, desk.lang.say("pane-call"));
    let queued = desk.post.next_call().filter(|next| next.desk.is_none()).or(desk.post.board.queue.first());
    let ringing = queued.filter(|_| desk.post.case().is_none());
    let Some(case) = desk.post.view.as_ref().map(|view| &view.case).filter(|_| ringing.is_none()) else {
        let inside = brush.pane(area, &title, &[], ringing.is_some());
        if let Some(waiting) = ringing {
            brush.text(inside, who(&waiting.from, waiting.dialled, desk), theme.base);
            let state = if waiting.open_card.is_some() { "state-ringing-again" } else { "state-ringing" };
            brush.text(row(inside, 1), format!(" {} ", desk.lang.say(state)), theme.selection);
        }
        return;
    };
    let until = if desk.post.case().is_some() { desk.post.now } else { case.stage_since };
    let elapsed = stopwatch(until - case.taken.unwrap_or(until));
    let inside = brush.pane(area, &title, &[run(elapsed, theme.base)], false);
    let called = case.phone.psap.as_ref().map(|party| desk.post.site.name_of(&party.code, desk.lang));
    let name = if case.has_card() {
        match case
            .phone
            .reach
            .dialled_instead()
            .filter(|_| case.phone.caller_leg > 0 || !case.phone.caller.is_on_line())
        {
            Some(number) => desk.say(&msg!("caller-other-number", number = number.spaced())),
            None => who(&case.call.from, case.call.routing.dialled, desk),
        }
    } else {
        called.unwrap_or_default()
    };
    brush.text(inside, name, theme.base);
    let kind = match case.call.from.line() {
        Line::NoSim if case.phone.reach.other_number.is_none() => {
            run(desk.lang.say("caller-no-callback"), theme.warning)
        }
        _ if !case.has_card() => run(desk.lang.say("caller-outgoing"), theme.dim),
        Line::Unknown | Line::NoSim => Run::default(),
        line => run(desk.say(&named("caller", line)), theme.dim),
    };
    let style = if case.duty() == Duty::None { theme.ok } else { theme.danger };
    let state = match (desk.post.redial(), desk.post.moved_to()) {
        (Some(open), _) if open.is_its_caller && !case.phone.caller.is_on_line() => {
            run(format!(" {} ", desk.lang.say("state-ringing-again")), theme.selection)
        }
        (_, Some(other)) => run(desk.say(&msg!("state-moved", desk = other.to_string())), theme.warning),
        _ => run(desk.say(&state(case)), style),
    };
    brush.spread(row(inside, 1), &[state], &[kind]);
}

pub fn conversation_pane(brush: &mut Brush<'_>, area: Rect, desk: &Desk) -> Rect {
    let note = desk.post.board.practice.then(|| run(desk.lang.say("caller-fictional"), brush.theme.dim));
    brush.pane(area, &desk.lang.say("pane-conversation"), note.as_slice(), false)
}

pub fn conversation(brush: &mut Brush<'_>, area: Rect, desk: &Desk) {
    let (theme, inside) = (brush.theme, conversation_pane(brush, area, desk));
    let Some(view) = &desk.post.view else { return };
    let said =
        view.case.talk.iter().rev().take(usize::from(inside.height)).rev().map(|utterance| match utterance {
            Utterance::Question(topic) => {
                run(format!("» {}", facts::question_as_asked(desk, *topic)), theme.operator)
            }
            Utterance::Heard(Speaker::Caller, words) => run(format!("« {words}"), theme.caller),
            Utterance::Heard(Speaker::Psap, words) => run(format!("« PSAP2: {words}"), theme.base),
            Utterance::Heard(Speaker::Interpreter, words) => {
                run(format!("« {}: {words}", Action::Interpreter.label(desk.lang)), theme.caller)
            }
        });
    let written =
        view.case.transcript.messages().rev().take(usize::from(inside.height)).map(|message| match message {
            message if message.from_caller => {
                run(format!("« {}{}", message.text, if message.is_open { "_" } else { "" }), theme.caller)
            }
            message if message.has_failed => {
                run(format!("✗ {}: {}", desk.lang.say("fact-reply-failed"), message.text), theme.danger)
            }
            message => run(format!("» {}", message.text), theme.operator),
        });
    let paragraphs: Vec<Run> = if desk.post.is_text() {
        written.collect::<Vec<_>>().into_iter().rev().collect()
    } else {
        said.collect()
    };
    let lines = wrapped(&paragraphs, inside.width);
    let latest = lines.iter().skip(lines.len().saturating_sub(usize::from(inside.height)));
    for (index, line) in (0..).zip(latest) {
        brush.line(row(inside, index), std::slice::from_ref(line));
    }
}

pub fn callbacks(brush: &mut Brush<'_>, area: Rect, desk: &Desk) {
    let (theme, case) = (brush.theme, desk.post.view.as_ref().map(|view| &view.case));
    let is_owed = case.is_some_and(|case| case.duty() == Duty::CallBack);
    let last = case
        .and_then(|case| case.callbacks.last())
        .map(|made| run(desk.say(&sheet::attempt(*made)), theme.base));
    let inside = brush.pane(area, &desk.lang.say("pane-callbacks"), last.as_slice(), is_owed);
    let attempts = case.map_or(0, Case::vain_attempts);
    let rings = case.map_or(0, |case| callback::rings(case.phone.caller, desk.post.now));
    let dots =
        |done: usize, owed: usize| (0..owed).map(|n| if n < done { '●' } else { '○' }).collect::<String>();
    let rings = dots(usize::try_from(rings).unwrap_or(0), RINGS_OWED as usize);
    let counters = msg!("callback-counters", attempts = dots(attempts, ATTEMPTS_OWED), rings = rings);
    brush.text(inside, desk.say(&counters), if is_owed { theme.warning } else { theme.dim });
}

pub fn queue(brush: &mut Brush<'_>, area: Rect, desk: &Desk) {
    let (theme, board) = (brush.theme, &desk.post.board);
    let lists = [("queue-parked", &board.parked), ("", &board.queue), ("queue-callback", &board.callbacks)];
    let rows: Vec<_> =
        lists.iter().flat_map(|(tag, list)| list.iter().map(move |waiting| (*tag, waiting))).collect();
    let inside =
        brush.pane(area, &desk.lang.say("pane-queue"), &[run(rows.len().to_string(), theme.base)], false);
    if !board.transferring.is_empty() {
        let words = desk.say(&msg!("queue-transferring", count = board.transferring.len()));
        brush.text(row(inside, inside.height.saturating_sub(1)), words, theme.dim);
    }
    let inside =
        Rect { height: inside.height.saturating_sub(u16::from(!board.transferring.is_empty())), ..inside };
    if rows.is_empty() && desk.connection.lost_since().is_none() {
        brush.text(inside, desk.lang.say("queue-empty"), theme.dim);
    }
    for (index, (tag, waiting)) in (0..inside.height).zip(rows) {
        let tag = if tag.is_empty() { String::new() } else { format!("{} ", desk.lang.say(tag)) };
        let kind =
            (waiting.kind != Kind::Voice).then(|| format!("{} ", desk.say(&named("kind", waiting.kind))));
        let again = waiting.open_card.map(|open| format!("{} ", desk.say(&open.mark())));
        let tag = tag + &kind.unwrap_or_default() + &again.unwrap_or_default();
        let priority = run(if waiting.high_priority { "! " } else { "" }, theme.danger);
        let left =
            [priority, run(tag, theme.warning), run(who(&waiting.from, waiting.dialled, desk), theme.base)];
        brush.spread(row(inside, index), &left, &[run(stopwatch(desk.post.now - waiting.since), theme.base)]);
    }
}
