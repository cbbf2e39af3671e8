//! Lists, pages and the key test, drawn over the panes.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::base::{Lang, text};
use crate::desk::Desk;
use crate::desk::overlay::Overlay;
use crate::desk::sheet::Entry;
use crate::editor::action::Action;
use crate::editor::picker::{Choice, List, Picker};
use crate::ui::paint::{Brush, columns, row, run, split_left, split_top};

const LIST_WIDTH: u16 = 72;
const LIST_HEIGHT: u16 = 24;
const SHORTEST_CATEGORY: usize = 4;

pub fn draw(brush: &mut Brush<'_>, beside_call: Rect, body: Rect, desk: &Desk) {
    let small = Rect {
        width: beside_call.width.min(LIST_WIDTH),
        height: beside_call.height.min(LIST_HEIGHT),
        ..beside_call
    };
    let is_narrow = beside_call.width < LIST_WIDTH;
    match &desk.overlay {
        Some(Overlay::Picker(picker)) if picker.list == List::Archive => list(brush, body, picker, desk.lang),
        Some(Overlay::Picker(picker)) if picker.list == List::Palette && is_narrow => {
            list(brush, body, picker, desk.lang)
        }
        Some(Overlay::Picker(picker)) => list(brush, small, picker, desk.lang),
        Some(Overlay::Page(shown)) => page(brush, body, &shown.title, &shown.entries, shown.scroll),
        Some(Overlay::KeyTest(seen)) => key_test(brush, body, seen, desk),
        Some(Overlay::Map) | None => {}
    }
}

pub fn list(brush: &mut Brush<'_>, area: Rect, picker: &Picker, lang: Lang) {
    let theme = brush.theme;
    brush.clear(area);
    let count = (!picker.rows.is_empty())
        .then(|| run(format!("{}/{}", picker.selected + 1, picker.rows.len()), theme.dim));
    let inside = brush.pane(area, &picker.list.title().text(lang), count.as_slice(), true);
    let (entry, rows) = split_top(inside, 1);
    let (mark, entry) = split_left(entry, 2);
    let (typed, column) = picker.line.view(usize::from(entry.width));
    brush.text(mark, ">", theme.title);
    brush.fill(entry, theme.field_focus);
    brush.text(entry, typed, theme.field_focus);
    brush.canvas.cursor = Some((entry.x + columns(column), entry.y).into());

    let rows = if picker.list == List::Events { caption(brush, rows, picker, lang) } else { rows };
    if picker.rows.is_empty() {
        brush.text(rows, lang.say("list-empty"), theme.dim);
    }
    let first = (picker.selected + 1).saturating_sub(usize::from(rows.height));
    for (line, (index, shown)) in (0..rows.height).zip(picker.rows.iter().enumerate().skip(first)) {
        let place = row(rows, line);
        let (mark, style, detail_style) = match (index == picker.selected, shown.is_dim) {
            (true, _) => ("▸", theme.selection, theme.selection),
            (false, true) => (" ", theme.dim, theme.dim),
            (false, false) => (" ", theme.base, theme.dim),
        };
        let room = usize::from(place.width).saturating_sub(2);
        // Who gets the call is never cut.
        let least_detail = if picker.list == List::Events { shown.detail.width() } else { room / 5 };
        let detail =
            text::truncate(&shown.detail, room.saturating_sub(shown.label.width() + 3).max(least_detail));
        let label = fit_path(&shown.label, room.saturating_sub(detail.width() + 1));
        brush.fill(place, style);
        brush.spread(place, &[run(format!("{mark} {label}"), style)], &[run(detail, detail_style)]);
    }
}

/// Says which words decided the highlighted event, whether that is sure, and its flags in full. Gives the rest of the area.
fn caption(brush: &mut Brush<'_>, area: Rect, picker: &Picker, lang: Lang) -> Rect {
    let (theme, (line, rest)) = (brush.theme, split_top(area, 1));
    let (flags_line, rest) = split_top(rest, 1);
    if let Some(Choice::Event(_, flags)) = picker.choice() {
        let flags: String = flags.iter().map(|flag| format!("  [x] {}", flag.label().text(lang))).collect();
        brush.text(flags_line, flags, theme.warning);
    }
    let words = picker.rows.get(picker.selected).map(|row| run(format!("  {}", row.caption), theme.dim));
    let is_unsure = words.is_some() && !picker.understood.is_name && !picker.understood.is_sure;
    let doubt = is_unsure.then(|| run(lang.say("phrase-unsure"), theme.warning));
    brush.spread(line, words.as_slice(), doubt.as_slice());
    rest
}

/// Shortens `category › name` in its category, since neighbouring rows differ in the name.
fn fit_path(label: &str, columns: usize) -> String {
    let Some((category, name)) = label.split_once(" › ") else { return label.to_owned() };
    let room = columns.saturating_sub(name.width() + 3).max(SHORTEST_CATEGORY);
    format!("{} › {name}", text::truncate(category, room))
}

pub fn page(brush: &mut Brush<'_>, area: Rect, title: &str, entries: &[Entry], scroll: usize) {
    let theme = brush.theme;
    brush.clear(area);
    let label_width = entries.iter().map(|entry| entry.label.width() + 2).max().unwrap_or(0);
    let label_width = columns(label_width).min(area.width / 3);
    let mut lines = Vec::new();
    for entry in entries.iter().skip(scroll).take(usize::from(area.height)) {
        let indent = if entry.label.is_empty() { 0 } else { label_width };
        let values = text::wrap(&entry.value, usize::from(area.width.saturating_sub(4 + indent)));
        let labels = std::iter::once(entry.label.as_str()).chain(std::iter::repeat(""));
        lines.extend(labels.zip(values).map(|(label, value)| (label, indent, value)));
    }
    let more = [(scroll > 0, "↑"), (lines.len() + 2 > usize::from(area.height), "↓")];
    let more: Vec<_> =
        more.into_iter().filter(|(is_more, _)| *is_more).map(|(_, arrow)| run(arrow, theme.title)).collect();
    let inside = brush.pane(area, title, &more, true);
    for (index, (label, indent, value)) in (0..inside.height).zip(lines) {
        let (left, right) = split_left(row(inside, index), indent);
        brush.text(left, label, if value.is_empty() { theme.title } else { theme.label });
        brush.text(right, value, theme.base);
    }
}

fn key_test(brush: &mut Brush<'_>, area: Rect, seen: &[(String, Option<Action>)], desk: &Desk) {
    let theme = brush.theme;
    brush.clear(area);
    let inside = brush.pane(area, &Action::KeyTest.label(desk.lang), &[], true);
    let (advice, rows) = split_top(inside, 4);
    brush.paragraphs(advice, &[run(desk.lang.say("key-test-advice"), theme.base)]);
    for (index, (name, action)) in (0..).zip(seen) {
        let (left, right) = split_left(row(rows, index), 16);
        brush.text(left, name, theme.title);
        brush.text(
            right,
            action.map_or_else(|| "—".to_owned(), |action| action.description(desk.lang)),
            theme.base,
        );
    }
}
