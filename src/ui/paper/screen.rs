//! Form Mod01 on the screen: the number to dial, the fields, and the text to read out.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::base::msg;
use crate::base::time::local;
use crate::desk::Desk;
use crate::editor::action::Action;
use crate::paper::{Pad, field_of, list_of};
use crate::ui::canvas::Canvas;
use crate::ui::desk::{bars, card, overlay};
use crate::ui::paint::{Brush, Run, columns, row, run, split_bottom, split_left, split_top};
use crate::ui::theme::Theme;

/// From this width the text to read out stands beside the fields.
const WIDE: u16 = 110;

/// `desk` is the one behind the form, if somebody has signed in.
pub fn draw(canvas: &mut Canvas, pad: &Pad, desk: Option<&Desk>, theme: &Theme) {
    let area = canvas.area();
    let brush = &mut Brush { canvas, theme };
    brush.clear(area);
    brush.canvas.cursor = None;
    let (top, rest) = split_top(area, 1);
    let (band, rest) = split_top(rest, 1);
    let (rest, footer) = split_bottom(rest, 3);
    let message = desk.and_then(|desk| desk.lead_says.as_ref());
    let (body, from_lead) = split_bottom(rest, u16::from(message.is_some()));
    header(brush, top, pad, desk);
    brush.fill(band, theme.selection);
    brush.text(band, format!(" {}", pad.say(&pad.recipient())), theme.selection);
    brush.fill(from_lead, theme.practice);
    brush
        .line(from_lead, message.map(|said| run(format!(" ! {}", pad.say(said)), theme.practice)).as_slice());

    let (left, right) = split_left(body, if body.width >= WIDE { body.width / 2 } else { body.width });
    let over = if right.is_empty() { body } else { right };
    fields(brush, left, pad);
    if let Some(picker) = &pad.picker {
        overlay::list(brush, over, picker, pad.lang);
    } else if pad.is_reading || (!right.is_empty() && !pad.kept.is_copy) {
        script(brush, over, pad);
    }
    let remark = bars::remark(theme, pad.notice.as_ref(), pad.warning(), &|message| pad.say(message));
    let help = pad.key(Action::Help).map(|key| (key, Action::Help.label(pad.lang)));
    bars::guidance(brush, footer, remark, pad.say(&pad.prompt()), pad.key_bar(), help);
}

fn header(brush: &mut Brush<'_>, area: Rect, pad: &Pad, desk: Option<&Desk>) {
    let theme = brush.theme;
    let badge = |words: String, style| run(format!(" {words} "), style);
    let mut left = vec![badge(pad.lang.say("paper-header"), theme.alert)];
    left.extend(pad.practice.then(|| badge(pad.lang.say("header-practice"), theme.practice)));
    left.push(badge(format!("{} · {}", pad.site.name, pad.desk), theme.header));
    let link = match desk
        .filter(|desk| desk.connection.lost_since().is_none())
        .map(|desk| desk.post.board.queue.len())
    {
        None => badge(pad.lang.say("paper-no-centre"), theme.header),
        Some(0) => badge(pad.lang.say("paper-centre-there"), theme.header),
        Some(queue) => badge(format!("{} {queue}", pad.lang.say("header-queue")), theme.selection),
    };
    let right: Vec<Run> =
        bars::forms_waiting(theme, pad.unsent_count(), pad.lang).into_iter().chain([link]).collect();
    brush.fill(area, theme.header);
    brush.spread(area, &left, &right);
}

fn fields(brush: &mut Brush<'_>, area: Rect, pad: &Pad) {
    let (theme, form) = (brush.theme, &pad.kept.form);
    let title = match pad.kept.is_copy {
        true => pad.lang.say("paper-title-copy"),
        false => format!("Mod01 {} · {}", form.serial, local(form.at).format("%d/%m/%Y %H:%M")),
    };
    let to_do = run(pad.say(&msg!("paper-to-fill", count = pad.count_missing())), theme.dim);
    let inside = brush.pane(area, &title, &[to_do], pad.picker.is_none() && !pad.is_reading);
    let flags = form.card.flags.iter().map(|flag| flag.label());
    let marks = form.card.high_priority.then(|| msg!("field-high-priority")).into_iter().chain(flags);
    let marks: Vec<Run> = marks.map(|mark| run(format!(" {} ", pad.say(&mark)), theme.danger)).collect();
    brush.line(Rect { x: inside.x, width: inside.width, ..split_bottom(area, 1).1 }, &marks);

    let widest = pad.items.iter().map(|item| item.label.text(pad.lang).width() + 2).max();
    let label_width = columns(widest.unwrap_or(0)).min(inside.width / 2);
    // The row after the cursor's stays in sight.
    let first = (pad.focus + 2).min(pad.items.len()).saturating_sub(usize::from(inside.height));
    let mut entry = Rect::default();
    for (line, (index, item)) in (0..inside.height).zip(pad.items.iter().enumerate().skip(first)) {
        let (label, value) = split_left(row(inside, line), label_width);
        let has_focus = index == pad.focus;
        let style = if has_focus { theme.field_focus } else { theme.field };
        brush.text(label, item.label.text(pad.lang), if has_focus { theme.title } else { theme.label });
        brush.fill(value, style);
        let verdict =
            field_of(item.kind).and_then(|field| card::verdict(theme, &pad.editor, field, pad.lang));
        // The form writes a place with its province already.
        let verdict =
            verdict.map(|mark| if mark.0.ends_with('✓') && !has_focus { run("✓", mark.1) } else { mark });
        let (value, style) = card::mark(brush, value, verdict, style);
        let style = if has_focus && pad.editor.is_selected() { style.underlined() } else { style };
        let (typed, column) = pad.line().view(usize::from(value.width));
        let is_typed = has_focus && list_of(item.kind).is_none();
        match pad.is_unknown(item) && (!is_typed || typed.is_empty()) {
            true => brush.text(value, pad.lang.say("paper-unknown"), style.patch(theme.dim)),
            false => brush.text(value, if is_typed { typed } else { pad.value(item) }, style),
        }
        if has_focus && !value.is_empty() {
            entry = Rect { width: inside.right().saturating_sub(value.x), ..value };
            brush.canvas.cursor =
                Some((value.x + if is_typed { columns(column) } else { 0 }, value.y).into());
        }
    }
    suggestions(brush, entry, inside, pad);
}

/// Below the field, or as low as they fit above it.
fn suggestions(brush: &mut Brush<'_>, entry: Rect, within: Rect, pad: &Pad) {
    if !pad.editor.is_offering() {
        return;
    }
    let height = columns(pad.editor.suggestions().rows().len() + 2);
    let fits_below = entry.bottom().saturating_add(height) <= within.bottom();
    let y = if fits_below { entry.bottom() } else { entry.y.saturating_sub(height) };
    let area = Rect { y, height, ..entry }.intersection(within);
    // The labels of the fields that it covers go too, or the places would read as their values.
    brush.clear(Rect { y, height, ..within }.intersection(within));
    let area = brush.frame_only(area, true);
    card::suggestion_rows(brush, area, pad.editor.suggestions(), (brush.theme.base, brush.theme.selection));
}

fn script(brush: &mut Brush<'_>, area: Rect, pad: &Pad) {
    let theme = brush.theme;
    brush.clear(area);
    let inside = brush.pane(area, &pad.lang.say("paper-script-title"), &[], pad.is_reading);
    let lines: Vec<Run> = pad.script().into_iter().map(|line| run(line, theme.base)).collect();
    brush.paragraphs(inside, &lines);
    brush.canvas.cursor.take_if(|_| pad.is_reading);
}
