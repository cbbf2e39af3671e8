//! The card's fields, and the suggestions under the one being typed.

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::base::{msg, text};
use crate::desk::Desk;
use crate::editor::field::Field;
use crate::geo;
use crate::procedure::card::{Check, Checked, PinOrigin};
use crate::procedure::case::Stage;
use crate::procedure::number::CallerId;
use crate::ui::paint::{Brush, Run, columns, row, run, split_left, width_of};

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
    let note = match (is_editable, draft.place.is_some()) {
        (false, _) if case.stage == Stage::Aside => run(desk.lang.say("queue-parked"), theme.warning),
        (false, _) if case.card.sent().is_some() => run(desk.lang.say("card-frozen"), theme.ok),
        (false, _) => run(desk.lang.say("card-archived"), theme.dim),
        (true, false) => run(desk.lang.say("card-no-place"), theme.dim),
        (true, true) if draft.is_complete() => run(desk.lang.say("card-level-complete"), theme.ok),
        (true, true) => run(desk.lang.say("card-level-base"), theme.base),
    };
    let title = desk.say(&msg!("pane-card-numbered", card = case.id.to_string()));
    let inside = brush.pane(area, &title, &[note], is_editable && desk.overlay.is_none());

    let pitch = if inside.height >= 18 { 2 } else { 1 };
    let line = |index: u16| row(inside, index * pitch);
    let (label, number) = split_left(line(0), LABEL_WIDTH);
    brush.text(label, desk.lang.say("field-number"), theme.label);
    let corrects = case
        .corrects
        .map(|card| run(desk.say(&msg!("card-corrects", card = card.to_string())), theme.warning));
    let pin = draft.pin.filter(|pin| pin.origin != PinOrigin::Fix);
    let pin = pin.map(|pin| run(format!("◆ {}", pin.point), theme.ok));
    brush.spread(
        number,
        &[run(CallerId::parse(&draft.number).spaced(), theme.base)],
        corrects.or(pin).as_slice(),
    );

    if is_editable && desk.editor.focus() == Field::Number {
        brush.clear(line(0));
        draw_field(brush, line(0), desk, Field::Number, true);
    }

    let (civic, crossing) = split_left(line(3), LABEL_WIDTH + 8);
    let notes = Rect { height: inside.height.saturating_sub(7 * pitch), ..line(7) };
    let places = [line(1), line(2), civic, crossing, line(4), line(5), line(6), notes];
    let mut focused = None;
    for (field, place) in Field::ALL.into_iter().zip(places) {
        let has_focus = is_editable && desk.editor.focus() == field;
        let value = draw_field(brush, place, desk, field, has_focus);
        focused = focused.or(has_focus.then_some(value));
    }
    if let Some(value) = focused {
        suggestions(brush, area, value, desk);
    }
}

/// What the gazetteer says of a field, in words as well as colour.
fn verdict(brush: &Brush<'_>, desk: &Desk, field: Field) -> Option<Run> {
    let (theme, draft) = (brush.theme, desk.editor.draft());
    let is_typing = desk.editor.focus() == field && desk.editor.is_offering();
    let forced = |word: String| (!is_typing).then(|| run(word, theme.danger));
    let of = |value: &Checked, word: String| match value.check {
        _ if value.text.trim().is_empty() => None,
        Check::Known => Some(run("✓", theme.ok)),
        Check::Forced => forced(word),
        Check::Unchecked => None,
    };
    match (field, &draft.place) {
        (Field::Locality, Some(place)) => {
            let comune = geo::comune(place.istat)?;
            let within = if place.is_comune { "" } else { comune.name };
            Some(run(format!("{within} ({}) ✓", comune.province).trim_start(), theme.ok))
        }
        (Field::Locality, None) if draft.locality_is_forced() => forced(desk.lang.say("card-forced")),
        (Field::Street, _) => of(&draft.street, desk.lang.say("card-forced")),
        (Field::Civic, _) => of(&draft.civic, "✗".to_owned()),
        (Field::Crossing, _) => of(&draft.crossing, "✗".to_owned()),
        _ => None,
    }
}

/// Gives the space of the field's value.
fn draw_field(brush: &mut Brush<'_>, area: Rect, desk: &Desk, field: Field, has_focus: bool) -> Rect {
    let (theme, form) = (brush.theme, &desk.editor);
    let indent = if field == Field::Crossing { " " } else { "" };
    let (label, space) = split_left(area, LABEL_WIDTH + columns(indent.len()));
    brush.text(
        label,
        format!("{indent}{}", desk.say(&field.label())),
        if has_focus { theme.title } else { theme.label },
    );

    let verdict = verdict(brush, desk, field);
    let style = if has_focus { theme.field_focus } else { theme.field };
    brush.fill(space, style);
    let mark_width =
        verdict.as_ref().map_or(0, |mark| width_of(std::slice::from_ref(mark)) + 1).min(space.width / 2);
    let (value, mark) = split_left(space, space.width - mark_width);
    brush.spread(mark, &[], verdict.as_slice());
    let is_forced = verdict.is_some_and(|(_, style)| style == theme.danger && style != theme.ok);
    let style = if is_forced { style.patch(theme.danger) } else { style };

    let (rows, cursor) = match (has_focus, field) {
        (true, Field::Notes) => form.line().rows(usize::from(value.width), usize::from(value.height)),
        (true, _) => {
            let (shown, column) = form.line().view(usize::from(value.width));
            (vec![shown], (column, 0))
        }
        (false, Field::Notes) => (text::wrap(&form.draft().notes, usize::from(value.width)), (0, 0)),
        (false, _) => (vec![field.text(form.draft()).to_owned()], (0, 0)),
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
    let (theme, form) = (brush.theme, &desk.editor);
    if form.suggestions.is_empty() || desk.overlay.is_some() {
        return;
    }
    let indent = if card.width >= 60 { LABEL_WIDTH } else { 1 };
    let (width, height) = (card.width.saturating_sub(indent + 1), columns(form.list_rows) + 2);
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
    for (index, suggestion) in (0..).zip(&form.suggestions) {
        let is_selected = usize::from(index) == form.selected;
        let (mark, style) = if is_selected { ("▸", selected) } else { (" ", plain) };
        brush.fill(row(inside, index), style);
        let (name, comune) = suggestion.label();
        let comune = (!comune.is_empty())
            .then(|| run(format!("→ {comune}"), if is_selected { style } else { theme.warning }));
        brush.spread(row(inside, index), &[run(format!("{mark}{name}"), style)], comune.as_slice());
    }
}
