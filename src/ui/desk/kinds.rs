//! The panes that only some calls have: vehicle, alarm, silent call, language, earlier cards.

use ratatui::layout::Rect;

use super::location::age;
use crate::base::time::local;
use crate::base::{Msg, msg};
use crate::desk::{Desk, sheet};
use crate::editor::action::Action;
use crate::procedure::call::Progress;
use crate::procedure::case::Case;
use crate::procedure::languages;
use crate::ui::paint::{Brush, Run, columns, run, split_bottom, wrapped};
use crate::ui::theme::Theme;

/// The rows that the conversation always keeps, with its frame.
const CONVERSATION_ROWS: u16 = 4;

struct Pane {
    title: Msg,
    note: Option<Run>,
    paragraphs: Vec<Run>,
}

/// Draws the call's own panes from the bottom of `area` up, and gives what they leave.
pub fn draw(brush: &mut Brush<'_>, mut area: Rect, desk: &Desk) -> Rect {
    let panes = panes(desk, brush.theme);
    for (index, pane) in panes.iter().enumerate() {
        let room = area.height.saturating_sub(CONVERSATION_ROWS);
        // Each pane that follows keeps one row, if this one can have two.
        let kept = 3 * columns(panes.len() - index - 1);
        let wanted = columns(wrapped(&pane.paragraphs, area.width.saturating_sub(4)).len()) + 2;
        let height = wanted.min(if room >= kept + 4 { room - kept } else { room });
        if height >= 3 {
            let (rest, own) = split_bottom(area, height);
            let more = key_note(desk, Action::LocationDetails, brush.theme).filter(|_| height < wanted);
            let inside =
                brush.pane(own, &desk.say(&pane.title), pane.note.clone().or(more).as_slice(), false);
            brush.paragraphs(inside, &pane.paragraphs);
            area = rest;
        }
    }
    area
}

pub fn is_needed(desk: &Desk, theme: &Theme) -> bool {
    !panes(desk, theme).is_empty()
}

fn panes(desk: &Desk, theme: &Theme) -> Vec<Pane> {
    let Some(case) = desk.post.case() else { return Vec::new() };
    let makers = [language, silent, vehicle, alarm, related];
    makers.into_iter().filter_map(|make| make(case, desk, theme)).collect()
}

fn key_note(desk: &Desk, action: Action, theme: &Theme) -> Option<Run> {
    desk.key(action).map(|key| run(key, theme.key))
}

fn vehicle(case: &Case, desk: &Desk, theme: &Theme) -> Option<Pane> {
    let vehicle = case.vehicle()?;
    let warnings =
        vehicle.warnings().into_iter().map(|warning| run(format!("! {}", desk.say(&warning)), theme.danger));
    let data = vehicle
        .describe()
        .into_iter()
        .map(|(label, value)| run(format!("{}: {}", desk.say(&label), desk.say(&value)), theme.locked));
    Some(Pane {
        title: msg!("pane-vehicle"),
        note: key_note(desk, Action::LocationDetails, theme),
        paragraphs: warnings.chain(data).collect(),
    })
}

fn alarm(case: &Case, _: &Desk, theme: &Theme) -> Option<Pane> {
    let paragraphs = case.alarm.as_ref()?.lines().into_iter().map(|line| run(line, theme.locked)).collect();
    Some(Pane { title: msg!("pane-alarm"), note: None, paragraphs })
}

fn silent(_: &Case, desk: &Desk, theme: &Theme) -> Option<Pane> {
    desk.editor.draft().silent?;
    let steps = (1..)
        .zip(&desk.post.site.silent_prompt)
        .map(|(n, step)| run(format!("{n}. {}", step.text(desk.lang)), theme.base));
    Some(Pane { title: msg!("field-silent"), note: None, paragraphs: steps.collect() })
}

fn language(case: &Case, desk: &Desk, theme: &Theme) -> Option<Pane> {
    let Some(language) = desk.editor.draft().language.as_deref().and_then(languages::get) else {
        let guess = desk
            .post
            .guessed_languages()
            .first()
            .map(|language| msg!("language-guess", language = &language.name))?;
        return Some(Pane {
            title: msg!("field-language"),
            note: None,
            paragraphs: vec![run(desk.say(&guess), theme.base)],
        });
    };
    if case.phone.interpreter.as_ref().is_some_and(|party| party.progress == Progress::Joined) {
        return Some(Pane {
            title: msg!("pane-language", language = &language.name),
            note: None,
            paragraphs: vec![run(desk.lang.say("interpreter-on-line"), theme.ok)],
        });
    }
    let mut paragraphs = Vec::new();
    for phrase in &language.phrases {
        paragraphs.push(run(&phrase.text, theme.caller));
        paragraphs.push(run(format!("= {}", phrase.meaning.text(desk.lang)), theme.dim));
    }
    Some(Pane { title: msg!("pane-phrases", language = &language.name), note: None, paragraphs })
}

fn related(_: &Case, desk: &Desk, theme: &Theme) -> Option<Pane> {
    let mut paragraphs = Vec::new();
    for found in desk.post.related() {
        let earlier = &found.earlier;
        let mark = if desk.editor.draft().repeats == Some(earlier.card) { "✓ " } else { "" };
        let why = desk.lang.say(if found.is_same_phone { "related-same-phone" } else { "related-nearby" });
        paragraphs.push(run(format!("{mark}{} {why}", earlier.card), theme.title));
        let when = desk.say(&age(desk.post.now - earlier.at));
        let parts = [sheet::earlier(earlier, &desk.post.site, desk.lang), when];
        paragraphs.push(run(
            parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", "),
            theme.base,
        ));
        let centre = earlier.primary.iter().map(|code| desk.post.site.name_of(code, desk.lang));
        paragraphs.extend(centre.map(|name| run(format!("▶ {name}"), theme.base)));
        let until = found
            .suspension
            .iter()
            .map(|s| msg!("suspended-until", time = local(s.until).format("%H:%M").to_string()));
        paragraphs.extend(until.map(|message| run(desk.say(&message), theme.warning)));
    }
    (!paragraphs.is_empty()).then(|| Pane {
        title: msg!("pane-related"),
        note: key_note(desk, Action::Link, theme),
        paragraphs,
    })
}
