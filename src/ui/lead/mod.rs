//! The shift lead's screen, and the wall. They draw from a [`Lead`] and change nothing.

mod charts;
mod dialog;
mod room;
pub mod session;
#[cfg(test)]
mod tests;
mod wall;

use crate::base::named;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::map::Map;
use super::paint::{Brush, Run, columns, row, run, split_bottom, split_left, split_top, width_of};
use super::theme::Theme;
use crate::base::msg;
use crate::base::time::{local, stopwatch};
use crate::desk::sheet::operator;
use crate::lead::dialog::Dialog;
use crate::lead::lists::{List, Row, Tone};
use crate::lead::verbs::Verb;
use crate::lead::{Lead, Tab};
use crate::procedure::modes::Mode;

const SMALLEST: (u16, u16) = (60, 20);
/// From this width a pane holds a pending call or card in whole words.
const ROOMY_LIST: u16 = 40;
const BETWEEN_COLUMNS: &str = " │ ";

pub fn draw(canvas: &mut Canvas, lead: &Lead, theme: &Theme, map: &mut Map) {
    let area = canvas.area();
    let brush = &mut Brush { canvas, theme };
    brush.clear(area);
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        return brush.paragraphs(area, &[run(lead.lang.say("screen-too-small"), theme.base)]);
    }
    let (top, rest) = split_top(area, 2);
    header(brush, row(top, 0), lead);
    status(brush, row(top, 1), lead);
    if lead.is_wall {
        return wall::draw(brush, rest, lead);
    }
    let (body, bottom) = split_bottom(rest, 2);
    match lead.tab {
        Tab::Room => room::draw(brush, body, lead, map),
        Tab::Mode => {
            let (states, steps) = split_top(body, 8);
            list(brush, states, lead, List::States);
            list(brush, steps, lead, List::Steps);
        }
        Tab::Recovery => {
            let (late, missing) = split_bottom(body, body.height / 3);
            list(brush, late, lead, List::Late);
            let serials = &lead.room.missing_serials;
            let inside = brush.pane(
                missing,
                &lead.lang.say("lead-missing-serials"),
                &[run(serials.len().to_string(), theme.base)],
                false,
            );
            brush.paragraphs(
                inside,
                &[run(serials.iter().map(String::as_str).collect::<Vec<_>>().join(", "), theme.warning)],
            );
        }
        Tab::Faults => list(brush, body, lead, List::Faults),
    }
    dialog::draw(brush, body, lead);
    footer(brush, bottom, lead);
}

fn header(brush: &mut Brush<'_>, area: Rect, lead: &Lead) {
    let theme = brush.theme;
    let mut left = vec![run(
        format!(" {}{} ", if area.width < 90 { "" } else { "NUE 112 " }, lead.site.name),
        theme.header,
    )];
    left.extend(
        lead.board.practice.then(|| run(format!(" {} ", lead.lang.say("header-practice")), theme.practice)),
    );
    for (number, tab) in (1..).zip(Tab::ALL).filter(|_| !lead.is_wall) {
        let needs_care = match tab {
            Tab::Room => !lead.room.alerts.is_empty(),
            Tab::Mode => lead.room.declaration.is_some(),
            Tab::Recovery => !lead.room.held.is_empty(),
            Tab::Faults => lead.room.faults.iter().any(|fault| fault.closed.is_none()),
        };
        let label = format!(" {number} {}{}", lead.say(&tab.title()), if needs_care { "!" } else { " " });
        left.push(run(label, if tab == lead.tab { theme.selection } else { theme.header }));
    }
    brush.fill(area, theme.header);
    let name = if lead.is_wall || area.width < 110 { String::new() } else { operator(&lead.name, lead.lang) };
    brush.spread(
        area,
        &left,
        &[run(format!("{name} {} ", local(lead.now).format("%H:%M:%S")), theme.header)],
    );
}

/// The mode and the links; or, in their place, that nothing on the screen is current.
fn status(brush: &mut Brush<'_>, area: Rect, lead: &Lead) {
    let (theme, board) = (brush.theme, &lead.board);
    if let Some(since) = lead.lost_since {
        brush.fill(area, theme.alert);
        return brush.text(
            area,
            format!(" ! {}", lead.say(&msg!("lead-offline", time = stopwatch(lead.now - since)))),
            theme.alert,
        );
    }
    let status = &board.status;
    let causes = status
        .declared
        .iter()
        .map(|state| named("declared", state))
        .chain(status.faults().map(|(what, _)| what));
    let causes = causes.chain(board.breaks_suspended.then(|| msg!("lead-breaks-suspended")));
    let causes: Vec<String> = causes.map(|cause| lead.say(&cause)).collect();
    let style = match status.mode {
        Mode::Normal => theme.ok,
        Mode::Attenuated => theme.warning,
        Mode::Degraded | Mode::NotOperating => theme.alert,
    };
    let health = &board.health;
    let links = [
        ("CED", health.ced_down),
        ("PBX", health.pbx_down),
        ("REC", health.recorder_down),
        ("DB", health.archive_fault.is_some()),
        ("PSAP2", health.psap_down),
    ];
    let link = |(name, is_down): (&str, bool)| match is_down {
        true => run(format!("{name} ✗ "), theme.danger),
        false => run(format!("{name} ● "), theme.dim),
    };
    let words = |mode: &str, shown: usize| {
        let more = (shown < causes.len()).then(|| format!("+{}", causes.len() - shown));
        let mode = lead.say(&named(mode, status.mode));
        let words: Vec<String> =
            [mode].into_iter().chain(causes.iter().take(shown).cloned()).chain(more).collect();
        [run(format!(" {} ", words.join(" · ")), style)]
    };
    // What is wrong comes before what is well. Causes are counted only when the links must stand for them.
    let down: Vec<Run> = links.into_iter().filter(|(_, is_down)| *is_down).map(link).collect();
    let whole = [
        (words("mode", causes.len()), links.map(link).to_vec()),
        (words("mode-short", causes.len()), down.clone()),
        (words("mode-short", causes.len()), Vec::new()),
    ];
    let counted = (0..causes.len()).rev().map(|shown| (words("mode-short", shown), down.clone()));
    let mut ways = whole.into_iter().chain(counted);
    if let Some((left, right)) = ways.find(|(left, right)| width_of(left) + width_of(right) < area.width) {
        brush.spread(area, &left, &right);
    }
}

fn footer(brush: &mut Brush<'_>, area: Rect, lead: &Lead) {
    let theme = brush.theme;
    let line = match &lead.notice {
        Some(notice) if notice.is_refusal => run(format!(" ✗ {}", lead.say(&notice.text)), theme.warning),
        Some(notice) => run(format!(" {}", lead.say(&notice.text)), theme.ok),
        None => run(format!(" {}", lead.say(&lead.prompt())), theme.prompt),
    };
    brush.line(row(area, 0), &[line]);
    if !matches!(lead.dialog, None | Some(Dialog::Page { .. })) {
        return;
    }
    let entry = |(verb, key): (Verb, &str)| {
        let label =
            if verb == Verb::Open && lead.tab == Tab::Mode { msg!("verb-choose") } else { verb.label() };
        [run(format!(" {key}"), theme.key), run(format!(" {} ", lead.say(&label)), theme.key_label)]
    };
    let help = if lead.dialog.is_none() { entry((Verb::Help, "?")).to_vec() } else { Vec::new() };
    let mut bar: Vec<Run> = Vec::new();
    for entry in
        Verb::ALL.into_iter().filter(|(verb, _)| *verb != Verb::Help && lead.is_possible(*verb)).map(entry)
    {
        if width_of(&bar) + width_of(&entry) + width_of(&help) < area.width {
            bar.extend(entry);
        }
    }
    brush.spread(row(area, 1), &bar, &help);
}

fn style_of(tone: Tone, theme: &Theme) -> Style {
    match tone {
        Tone::Quiet => theme.dim,
        Tone::Plain => theme.base,
        Tone::Good => theme.ok,
        Tone::Warning => theme.warning,
        Tone::Grave => theme.danger,
    }
}

fn list(brush: &mut Brush<'_>, area: Rect, lead: &Lead, list: List) {
    let theme = brush.theme;
    let shown = if list == List::Pending { lead.pending(area.width < ROOMY_LIST) } else { lead.rows(list) };
    let has_focus = lead.focus == list && lead.dialog.is_none();
    let is_counted = !matches!(list, List::States | List::Steps) && !shown.is_empty();
    let count = is_counted.then(|| run(shown.len().to_string(), theme.base));
    let inside = brush.pane(area, &lead.say(&list.title()), count.as_slice(), has_focus);
    if shown.is_empty() {
        return brush.paragraphs(inside, &[run(lead.say(&list.when_empty()), theme.dim)]);
    }
    let selected =
        lead.selected().filter(|_| has_focus).and_then(|item| shown.iter().position(|row| row.item == item));
    rows(brush, inside, &shown, selected, if list == List::Desks { 24 } else { inside.width });
}

/// Draws rows down an area, in further columns of at least `column_width` if they are needed and fit.
fn rows(brush: &mut Brush<'_>, area: Rect, shown: &[Row], selected: Option<usize>, column_width: u16) {
    let height = usize::from(area.height.max(1));
    let count = columns(shown.len().div_ceil(height)).clamp(1, (area.width / column_width.max(1)).max(1));
    let gap = columns(BETWEEN_COLUMNS.chars().count());
    let room = height * usize::from(count);
    let first = selected.map_or(0, |at| (at + 1).saturating_sub(room));
    for (place, (index, shown)) in shown.iter().enumerate().skip(first).take(room).enumerate() {
        let pitch = (area.width + gap) / count;
        let rest = row(split_left(area, columns(place / height) * pitch).1, columns(place % height));
        let (line, after) = split_left(rest, pitch.saturating_sub(gap));
        if after.width > gap {
            brush.text(after, BETWEEN_COLUMNS, brush.theme.border);
        }
        let is_selected = selected == Some(index);
        let style = if is_selected { brush.theme.selection } else { style_of(shown.tone, brush.theme) };
        brush.fill(line, style);
        brush.spread(line, &[run(&shown.text, style)], &[run(&shown.aside, style)]);
    }
}
