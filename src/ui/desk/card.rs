//! The card's fields, and the suggestions under the one being typed.

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::base::{Lang, msg, named, text};
use crate::desk::Desk;
use crate::editor::Editor;
use crate::editor::field::Field;
use crate::editor::suggestions::{self, Suggestions};
use crate::geo;
use crate::procedure::address::{Basis, Check, Part, Spot};
use crate::procedure::case::Stage;
use crate::procedure::number::CallerId;
use crate::ui::paint::{Brush, Run, columns, row, run, split_left, width_of};
use crate::ui::theme::Theme;

const LABEL_WIDTH: u16 = 9;
/// A card this high holds the longest list of suggestions under the lowest field that has one.
pub const HEIGHT_WITH_SUGGESTIONS: u16 = 18;

pub fn draw(brush: &mut Brush<'_>, area: Rect, desk: &Desk) {
    let theme = brush.theme;
    let Some(view) = desk.post.view.as_ref().filter(|_| desk.card_is_open()) else {
        brush.pane(area, &desk.lang.say("pane-card"), &[], false);
        return;
    };
    let (case, draft) = (&view.case, desk.editor.draft());
    let is_editable = desk.post.case().is_some_and(|case| case.is_editable());
    let note = match (is_editable, draft.istat().is_some()) {
        (false, _) if desk.post.moved_to().is_some() => run(desk.lang.say("card-moved"), theme.warning),
        (false, _) if case.stage == Stage::Aside => run(desk.lang.say("queue-parked"), theme.warning),
        (false, _) if case.card.sent().is_some() => run(desk.lang.say("card-frozen"), theme.ok),
        (false, _) => run(desk.lang.say("card-archived"), theme.dim),
        (true, false) => run(desk.lang.say("card-no-place"), theme.dim),
        (true, true) if draft.address.is_complete() => run(desk.lang.say("card-level-complete"), theme.ok),
        (true, true) => run(desk.lang.say("card-level-base"), theme.base),
    };
    let title = desk.say(&msg!("pane-card-numbered", card = case.id.to_string()));
    let inside = brush.pane(area, &title, &[note], is_editable && desk.overlay.is_none());

    let pitch = if inside.height >= 18 { 2 } else { 1 };
    let line = |index: u16| row(inside, index * pitch);
    let (label, number) = split_left(line(0), LABEL_WIDTH);
    brush.text(label, desk.lang.say("field-number"), theme.label);
    let corrects = case.corrects.map(|card| msg!("card-corrects", card = card.to_string()));
    let reopens = case.reopens.map(|card| msg!("card-reopens", card = card.to_string()));
    let corrects = corrects.or(reopens).map(|link| run(desk.say(&link), theme.warning));
    let point = desk.editor.whereabouts().spot.map(|spot| point(theme, spot, desk.lang));
    brush.spread(
        number,
        &[run(CallerId::parse(&draft.number).spaced(), theme.base)],
        corrects.or(point).as_slice(),
    );

    if is_editable && desk.editor.focus() == Field::NUMBER {
        brush.clear(line(0));
        draw_field(brush, line(0), desk, Field::NUMBER, true);
    }

    let (civic, crossing) = split_left(line(3), LABEL_WIDTH + civic_width(desk).min(inside.width / 3));
    let places = [line(1), line(2), civic, crossing].into_iter().chain((4..).map(line));
    let mut focused = None;
    for (field, place) in Field::all().zip(places) {
        let rest = Rect { height: inside.bottom().saturating_sub(place.y), ..place };
        let place = if field == Field::NOTES && !place.is_empty() { rest } else { place };
        let has_focus = is_editable && desk.editor.focus() == field;
        let value = draw_field(brush, place, desk, field, has_focus);
        focused = focused.or(has_focus.then_some(value));
    }
    if let Some(value) = focused {
        suggestions(brush, area, value, desk);
    }
}

/// Room for the number and its mark, which grows for one such as `8/B rosso`.
fn civic_width(desk: &Desk) -> u16 {
    columns(desk.editor.address().civic().text.chars().count() + 3).max(8)
}

/// The point that the card would carry: an exact one in figures, any other by what it stands on.
fn point(theme: &Theme, spot: Spot, lang: Lang) -> Run {
    let basis = || named("card-point", spot.basis).text(lang);
    match spot.basis {
        Basis::Pin | Basis::House => run(format!("◆ {}", spot.point), theme.ok),
        Basis::Place => run(format!("◇ {}", basis()), theme.dim),
        Basis::UnconfirmedFix => run(format!("◇ {} ±{} m", basis(), spot.metres()), theme.dim),
        _ => run(format!("◆ {} ±{} m", basis(), spot.metres()), theme.base),
    }
}

/// What the gazetteer says of a field, in words as well as colour. A tick is for what is sure.
pub fn verdict(theme: &Theme, editor: &Editor, field: Field, lang: Lang) -> Option<Run> {
    let address = editor.address();
    let is_typing = editor.focus() == field && editor.is_offering();
    let forced = |word: String| (!is_typing).then(|| run(word, theme.danger));
    let of = |part: &Part, word: String| match part.check {
        _ if part.is_empty() => None,
        Check::Known => Some(run("✓", theme.ok)),
        Check::Forced => forced(word),
        Check::Unchecked => (part.is_half && !is_typing).then(|| run("?", theme.warning)),
    };
    match (field, address.place()) {
        (Field::Locality, Some(place)) => {
            let comune = geo::comune(place.istat)?;
            let is_named =
                editor.focus() != field || text::fold(editor.line().text()) == text::fold(comune.name);
            let within = if place.is_comune && is_named { "" } else { comune.name };
            Some(run(format!("{within} ({}) ✓", comune.province).trim_start(), theme.ok))
        }
        (Field::Locality, None) if address.locality_is_forced() => forced(lang.say("card-forced")),
        (Field::Locality, None) => {
            let comune = geo::comune(editor.whereabouts().unconfirmed?)?;
            Some(run(format!("{} ?", comune.name), theme.dim))
        }
        (Field::Street, _) => of(address.street(), lang.say("card-forced")),
        (Field::Civic, _) => of(address.civic(), "✗".to_owned()),
        (Field::Crossing, _) => of(address.crossing(), "✗".to_owned()),
        _ => None,
    }
}

/// Writes a verdict at the end of a field. Gives the space that is left for the value, and its style.
pub fn mark(brush: &mut Brush<'_>, space: Rect, verdict: Option<Run>, style: Style) -> (Rect, Style) {
    let theme = brush.theme;
    let width =
        verdict.as_ref().map_or(0, |mark| width_of(std::slice::from_ref(mark)) + 1).min(space.width / 2);
    let (value, mark) = split_left(space, space.width - width);
    brush.spread(mark, &[], verdict.as_slice());
    let is_forced = verdict.is_some_and(|(_, style)| style == theme.danger && style != theme.ok);
    (value, if is_forced { style.patch(theme.danger) } else { style })
}

/// Gives the space of the field's value.
fn draw_field(brush: &mut Brush<'_>, area: Rect, desk: &Desk, field: Field, has_focus: bool) -> Rect {
    let (theme, editor) = (brush.theme, &desk.editor);
    let indent = if field == Field::Crossing { " " } else { "" };
    let (label, space) = split_left(area, LABEL_WIDTH + columns(indent.len()));
    brush.text(
        label,
        format!("{indent}{}", desk.say(&field.label())),
        if has_focus { theme.title } else { theme.label },
    );

    let style = if has_focus { theme.field_focus } else { theme.field };
    brush.fill(space, style);
    let (value, style) = mark(brush, space, verdict(theme, editor, field, desk.lang), style);
    let style = if has_focus && editor.is_selected() { style.underlined() } else { style };

    let (rows, cursor) = match (has_focus, field) {
        (true, Field::NOTES) => editor.line().rows(usize::from(value.width), usize::from(value.height)),
        (true, _) => {
            let (shown, column) = editor.line().view(usize::from(value.width));
            (vec![shown], (column, 0))
        }
        (false, Field::NOTES) => (text::wrap(&editor.draft().notes, usize::from(value.width)), (0, 0)),
        (false, _) => (vec![field.text(editor.draft()).to_owned()], (0, 0)),
    };
    for (index, shown) in (0..value.height).zip(rows) {
        brush.text(row(value, index), shown, style);
    }
    if has_focus && desk.overlay.is_none() && !value.is_empty() {
        brush.canvas.cursor = Some((value.x + columns(cursor.0), value.y + columns(cursor.1)).into());
    }
    space
}

fn suggestions(brush: &mut Brush<'_>, card: Rect, under: Rect, desk: &Desk) {
    let (theme, editor) = (brush.theme, &desk.editor);
    if !editor.is_offering() || desk.overlay.is_some() {
        return;
    }
    let indent = if card.width >= 60 { LABEL_WIDTH } else { 1 };
    let (width, height) = (card.width.saturating_sub(indent + 1), columns(editor.suggestions().height()) + 2);
    let area = Rect { x: card.x + indent, y: under.y + 1, width, height }.intersection(brush.canvas.area());
    brush.clear(area);
    let inside = brush.frame_only(area, true);
    // In the field's own colours, a letter and its list need no change of colour on a slow link.
    let (plain, selected) = match theme.field_focus {
        Style { fg, bg: bg @ Some(_), .. } => {
            let plain = Style { fg, bg, ..Style::new() };
            (plain, plain.reversed())
        }
        _ => (theme.base, theme.selection),
    };
    brush.fill(inside, plain);
    suggestion_rows(brush, inside, editor.suggestions(), (plain, selected));
}

/// Only a row that Enter would take is highlighted.
pub fn suggestion_rows(
    brush: &mut Brush<'_>,
    area: Rect,
    offered: &Suggestions,
    (plain, selected): (Style, Style),
) {
    for (index, reading) in (0..area.height).zip(offered.rows()) {
        let is_selected = Some(usize::from(index)) == offered.highlighted_row();
        let (mark, style) = if is_selected { ("▸", selected) } else { (" ", plain) };
        brush.fill(row(area, index), style);
        let (name, comune) = suggestions::label(reading);
        let comune = (!comune.is_empty())
            .then(|| run(format!("→ {comune}"), if is_selected { style } else { brush.theme.warning }));
        brush.spread(row(area, index), &[run(format!("{mark}{name}"), style)], comune.as_slice());
    }
}
