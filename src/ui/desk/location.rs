//! The locked pane: what the CED and the other sources said of the caller's position (L3, L4).

use chrono::TimeDelta;
use ratatui::layout::Rect;

use crate::base::{Msg, msg};
use crate::desk::{Desk, sheet};
use crate::procedure::case::Case;
use crate::procedure::fixes;
use crate::procedure::location::Source;
use crate::ui::paint::{Brush, Run, columns, run, wrapped};
use crate::ui::theme::Theme;

/// A fix older than this may be from before the call.
const STALE_MINUTES: i64 = 15;

pub fn age(elapsed: TimeDelta) -> Msg {
    match elapsed.num_seconds().max(0) {
        seconds @ ..120 => msg!("age-seconds", count = seconds),
        120..7200 => msg!("age-minutes", count = elapsed.num_minutes()),
        7200..172_800 => msg!("age-hours", count = elapsed.num_hours()),
        _ => msg!("age-days", count = elapsed.num_days()),
    }
}

/// The rows that the pane's text takes at this width, with its frame.
pub fn height(desk: &Desk, theme: &Theme, width: u16) -> u16 {
    let paragraphs =
        desk.post.view.as_ref().map(|view| paragraphs(&view.case, desk, theme)).unwrap_or_default();
    columns(wrapped(&paragraphs, width.saturating_sub(4)).len()).saturating_add(2)
}

pub fn draw(brush: &mut Brush<'_>, area: Rect, desk: &Desk) {
    let theme = brush.theme;
    let note = desk.post.fix().and_then(|fix| fix.time).map(|time| desk.post.now - time).map(|elapsed| {
        run(
            desk.say(&age(elapsed)),
            if elapsed.num_minutes() < STALE_MINUTES { theme.dim } else { theme.warning },
        )
    });
    let has_others = desk
        .post
        .view
        .iter()
        .flat_map(|view| &view.case.reports)
        .any(|report| report.source() != Source::Mlp);
    let title = desk.lang.say(if has_others { "pane-locations" } else { "pane-location" });
    let inside = brush.pane(area, &title, note.as_slice(), false);
    if let Some(view) = &desk.post.view {
        brush.paragraphs(inside, &paragraphs(&view.case, desk, theme));
    }
}

fn paragraphs(case: &Case, desk: &Desk, theme: &Theme) -> Vec<Run> {
    let mut lines = Vec::new();
    let ranked = fixes::ranked(&case.reports);
    if let Some(((report, fix), others)) = ranked.split_first() {
        let is_only_ced = others.is_empty() && report.source() == Source::Mlp;
        let source = if is_only_ced { String::new() } else { format!("▶ {} ", report.source().label()) };
        lines.push(run(source + &desk.say(&fix.describe()), theme.locked));
        lines.extend(fix.civic.iter().map(|civic| run(&civic.subscriber, theme.locked)));
        match (&fix.civic, fix.comuni.is_empty()) {
            (Some(civic), _) => lines.push(run(&civic.detail, theme.locked)),
            (None, true) => lines.push(run(desk.lang.say("fix-abroad"), theme.warning)),
            (None, false) => lines.push(run(sheet::shares(fix), theme.locked)),
        }
        lines.extend(fix.untrusted.then(|| run(desk.lang.say("fix-untrusted"), theme.warning)));
        for (report, fix) in others {
            let taken = desk.say(&age(desk.post.now - fix.time.unwrap_or(report.received())));
            lines.push(run(
                format!("{} {} · {taken}", report.source().label(), desk.say(&fix.describe())),
                theme.dim,
            ));
        }
    } else if case.ced.waiting_since.is_some() {
        lines.push(run(desk.lang.say("ced-waiting"), theme.dim));
    } else {
        let why = if case.reports.is_empty() && case.ced.asked > 0 { "ced-silent" } else { "ced-nothing" };
        lines.push(run(desk.lang.say(why), theme.warning));
    }
    for report in &case.reports {
        lines.extend(sheet::troubles(report, desk.lang).map(|trouble| run(trouble, theme.warning)));
        lines.extend(
            report
                .extras()
                .iter()
                .filter(|_| report.source() == Source::Mlp)
                .map(|(name, value)| run(format!("{name}: {value}"), theme.dim)),
        );
    }
    lines.retain(|(words, _)| !words.is_empty());
    lines
}
