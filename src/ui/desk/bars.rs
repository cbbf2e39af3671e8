//! The rows above and below the panes.

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::base::time::{local, stopwatch};
use crate::base::{Lang, Msg, msg, named, text};
use crate::desk::overlay::Overlay;
use crate::desk::{Desk, sheet};
use crate::desk::{key_bar, prompt, warnings};
use crate::editor::action::Action;
use crate::editor::notice::Notice;
use crate::procedure::fact::OperatorState;
use crate::protocol::Waiting;
use crate::ui::paint::{Brush, Run, row, run, width_of};
use crate::ui::theme::Theme;

/// The most rows that a prompt or a remark may take. The read-back of a long address needs them all.
const MAX_ROWS: usize = 5;

pub fn header(brush: &mut Brush<'_>, area: Rect, desk: &Desk) {
    let (theme, board) = (brush.theme, &desk.post.board);
    let plain = |words: String| run(words, theme.header);
    let waiting = |label: Msg, list: &[Waiting]| {
        let longest = list.iter().map(|waiting| waiting.since).min()?;
        let again = if list.iter().any(|waiting| waiting.open_card.is_some()) { " ↺" } else { "" };
        let words =
            format!(" {} {}{again} · {} ", desk.say(&label), list.len(), stopwatch(desk.post.now - longest));
        Some([run(words, theme.selection), plain(" ".to_owned())])
    };
    let is_lost = desk.connection.lost_since().is_some();
    let unknown = is_lost.then(|| run(format!(" {} ? ", desk.lang.say("header-queue")), theme.alert));
    let operator = desk
        .connection
        .operator
        .as_ref()
        .map(|name| format!(" · {}", text::truncate(&sheet::operator(name, desk.lang), 16)));
    let lists = [
        waiting(msg!("header-queue"), &board.queue),
        waiting(msg!("header-parked"), &board.parked),
        waiting(msg!("header-callbacks"), &board.callbacks),
    ];
    let links =
        [("CED", board.health.ced_down), ("PBX", board.health.pbx_down), ("PSAP2", board.health.psap_down)];
    let badge =
        board.practice.then(|| run(format!(" {} ", desk.lang.say("header-practice")), theme.practice));
    let state = match desk.post.state {
        (OperatorState::OnCall, _) => None,
        (OperatorState::Break, since) => Some(run(
            format!(" {} {} ", desk.lang.say("operator-break"), stopwatch(desk.post.now - since)),
            theme.selection,
        )),
        (state, _) => Some(plain(format!(" {}", desk.say(&named("operator", state))))),
    };
    let desks: Vec<String> = board.hotlines.iter().map(ToString::to_string).collect();
    let hotline = (!desks.is_empty()).then(|| run(format!(" HOTLINE {} ", desks.join(" ")), theme.alert));
    let forms = forms_waiting(theme, desk.paper.unsent, desk.lang);
    let remote = desk
        .connection
        .is_remote
        .then(|| run(format!(" {} ", desk.lang.say("header-remote")), theme.selection));
    // Each step gives up something that matters less than who is waiting.
    let arrange = |step: u8| {
        let name = match step {
            0 => desk.say(&msg!("header-desk", site = &desk.post.site.name, desk = desk.post.id.to_string())),
            1 | 2 => format!("NUE 112 {} · {}", desk.post.site.name, desk.post.id),
            _ => desk.post.id.to_string(),
        };
        let name = name + operator.as_deref().filter(|_| step < 4).unwrap_or_default();
        let mut left: Vec<Run> =
            [plain(format!(" {name} "))].into_iter().chain(remote.clone()).chain(badge.clone()).collect();
        left.extend(state.clone().filter(|_| step < 4 || desk.post.state.0 == OperatorState::Break));
        let mut right: Vec<Run> = hotline
            .iter()
            .chain(&forms)
            .chain(&unknown)
            .chain(lists.iter().flatten().flatten())
            .cloned()
            .collect();
        for (name, is_down) in links.into_iter().filter(|(_, is_down)| !is_lost && (*is_down || step < 2)) {
            right.push(if is_down {
                run(format!(" {name} ✗"), theme.alert)
            } else {
                plain(format!(" {name} ●"))
            });
        }
        right.extend((step < 4).then(|| plain(local(desk.post.now).format("  %H:%M:%S ").to_string())));
        (left, right)
    };
    let fits = |(left, right): &(Vec<Run>, Vec<Run>)| width_of(left) + width_of(right) < area.width;
    let (left, right) = (0..4).map(arrange).find(fits).unwrap_or_else(|| arrange(4));
    brush.fill(area, theme.header);
    brush.spread(area, &left, &right);
}

/// Writes whole rows that end at `bottom`, and gives the row above them.
fn stack(brush: &mut Brush<'_>, mut bottom: Rect, lines: &[String], style: Style) -> Rect {
    for line in lines.iter().rev() {
        brush.clear(bottom.intersection(brush.canvas.area()));
        brush.fill(bottom, style);
        brush.text(bottom, format!(" {line}"), style);
        bottom.y = bottom.y.saturating_sub(1);
    }
    bottom
}

/// A lesson's tip, a fault that lasts and the lead's message. The tip takes the footer's `free` row;
/// the others begin on the panes' `border`, so that no pane moves for them.
pub fn banners(brush: &mut Brush<'_>, free: Rect, border: Rect, desk: &Desk) {
    let lost = desk
        .connection
        .lost_since()
        .map(|since| msg!("offline-alarm", time = stopwatch(desk.post.now - since)));
    let theme = brush.theme;
    let mode = warnings::mode_line(desk)
        .map(|line| (line, if desk.post.is_mode_grave() { theme.alert } else { theme.selection }));
    let fault = lost.or_else(|| warnings::alarm(desk)).map(|alarm| (alarm, theme.alert)).or(mode);
    let message = desk.lead_says.clone().map(|message| (message, theme.practice));
    let (tip, message) = if desk.coaching.is_on { (message, None) } else { (None, message) };
    let mut banner = |bottom: Rect, (words, style): (Msg, Style)| {
        let lines = text::wrap(&desk.say(&words), usize::from(bottom.width.saturating_sub(3)));
        stack(brush, bottom, &lines.iter().map(|line| format!("! {line}")).collect::<Vec<_>>(), style)
    };
    let free = tip.into_iter().fold(free, &mut banner);
    [fault, message].into_iter().flatten().fold(Rect { y: free.y.min(border.y), ..border }, banner);
}

/// How many signed forms are not yet in the archive.
pub fn forms_waiting(theme: &Theme, count: usize, lang: Lang) -> Option<Run> {
    (count > 0)
        .then(|| run(format!(" {} ", msg!("paper-waiting", count = count).text(lang)), theme.selection))
}

/// Gives the lowest row that it leaves free.
pub fn footer(brush: &mut Brush<'_>, area: Rect, desk: &Desk) -> Rect {
    let warning = warnings::warning(desk)
        .or_else(|| desk.connection.journal_fault.clone())
        .or_else(|| desk.paper.warning.clone());
    let notice = desk.notice.as_ref().filter(|notice| notice.is_refusal || !warnings::lacks_ambulance(desk));
    let remark = remark(brush.theme, notice, warning, &|message| desk.say(message));
    let prompt = desk.say(&prompt::offline_prompt(desk).unwrap_or_else(|| prompt::prompt(desk)));
    if matches!(desk.overlay, Some(Overlay::KeyTest(_))) {
        return guidance(brush, area, remark, prompt, Vec::new(), None);
    }
    let keys =
        key_bar::key_bar(desk).into_iter().filter(|(key, _)| !key_bar::is_dead_key(desk, key)).collect();
    let help = desk.key(Action::Help).map(|key| (key, Action::Help.label(desk.lang)));
    guidance(brush, area, remark, prompt, keys, help)
}

pub fn remark(
    theme: &Theme,
    notice: Option<&Notice>,
    warning: Option<Msg>,
    say: &dyn Fn(&Msg) -> String,
) -> Option<Run> {
    match notice {
        Some(notice) if notice.is_refusal => Some((format!("✗ {}", say(&notice.text)), theme.warning)),
        Some(notice) => Some((say(&notice.text), theme.base)),
        None => warning.map(|warning| (format!("! {}", say(&warning)), theme.warning)),
    }
}

/// The three bottom rows: a remark, what to do next, and as many keys as fit. Words that are too
/// long for their row grow upwards, since a key is often at their end. Gives the row above them.
pub fn guidance(
    brush: &mut Brush<'_>,
    area: Rect,
    remark: Option<Run>,
    prompt: String,
    keys: Vec<(&str, String)>,
    help: Option<(&str, String)>,
) -> Rect {
    let theme = brush.theme;
    let lines = |words: &str| {
        let mut lines = text::wrap(words, usize::from(area.width.saturating_sub(1)));
        let last = lines.split_off(lines.len().min(MAX_ROWS).saturating_sub(1)).join(" ");
        lines.into_iter().chain([last]).collect::<Vec<_>>()
    };
    let free = stack(brush, row(area, 1), &lines(&prompt), theme.prompt);
    let free =
        remark.into_iter().fold(free, |free, (words, style)| stack(brush, free, &lines(&words), style));

    let entry = |key: &str, label: String| {
        [run(" ", Style::new()), run(key, theme.key), run(format!(" {label} "), theme.key_label)]
    };
    let help = help.map(|(key, label)| entry(key, label).to_vec()).unwrap_or_default();
    let mut bar: Vec<Run> = Vec::new();
    for (key, label) in keys {
        let entry = entry(key, label);
        if width_of(&bar) + width_of(&entry) + width_of(&help) >= area.width {
            break;
        }
        bar.extend(entry);
    }
    brush.spread(row(area, 2), &bar, &help);
    free
}
