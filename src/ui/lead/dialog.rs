//! A lead's dialogs, drawn over the screen.

use ratatui::layout::Rect;

use super::rows;
use crate::base::msg;
use crate::editor::line::Line;
use crate::lead::Lead;
use crate::lead::dialog::Dialog;
use crate::ui::desk::overlay::page;
use crate::ui::paint::{Brush, columns, row, run, split_left, split_top};

const WIDTH: u16 = 72;
const LABEL_WIDTH: u16 = 30;

pub fn draw(brush: &mut Brush<'_>, body: Rect, lead: &Lead) {
    let theme = brush.theme;
    let open = |brush: &mut Brush<'_>, title: String, width: u16, height: u16| {
        let (width, height) = (width.min(body.width), height.min(body.height));
        let area = Rect {
            x: body.x + (body.width - width) / 2,
            y: body.y + (body.height - height) / 3,
            width,
            height,
        };
        brush.clear(area);
        brush.pane(area, &title, &[], true)
    };
    match &lead.dialog {
        None => {}
        Some(Dialog::Confirm { question, .. }) => {
            let inside = open(brush, lead.lang.say("lead-confirm"), WIDTH, 6);
            brush.paragraphs(inside, &[run(lead.say(question), theme.warning)]);
        }
        Some(Dialog::Message { desk, line }) => {
            let title = desk
                .map_or(msg!("lead-message-all"), |desk| msg!("lead-message-desk", desk = desk.to_string()));
            let inside = open(brush, lead.say(&title), WIDTH, 3);
            entry(brush, inside, line);
        }
        Some(Dialog::Pick { title, rows: shown, selected, .. }) => {
            let inside = open(brush, lead.say(title), WIDTH, columns(shown.len().max(1) + 2));
            brush.text(
                inside,
                if shown.is_empty() { lead.lang.say("list-empty") } else { String::new() },
                theme.dim,
            );
            rows(brush, inside, shown, Some(*selected), inside.width);
        }
        Some(Dialog::Search { line, rows: shown, selected, .. }) => {
            let (typed, found) =
                split_top(open(brush, lead.lang.say("list-archive"), body.width, body.height), 1);
            entry(brush, typed, line);
            rows(brush, found, shown, Some(*selected), found.width);
        }
        Some(Dialog::Page { title, entries, scroll, .. }) => {
            page(brush, body, &lead.say(title), entries, *scroll)
        }
        Some(Dialog::Watch { desk, entries }) => {
            page(brush, body, &lead.say(&msg!("lead-watching", desk = desk.to_string())), entries, 0)
        }
        Some(Dialog::Fault(form)) => {
            let inside = open(brush, form.title.clone(), body.width.min(110), columns(form.fields.len() + 2));
            let first = (form.focus + 1).saturating_sub(usize::from(inside.height));
            for (place, (index, field)) in (0..inside.height).zip(form.fields.iter().enumerate().skip(first))
            {
                let (label, value) = split_left(row(inside, place), LABEL_WIDTH);
                brush.text(label, &field.label, if index == form.focus { theme.title } else { theme.label });
                match index == form.focus {
                    true => entry(brush, value, &field.line),
                    false => brush.text(value, field.line.text(), theme.base),
                }
            }
        }
    }
}

fn entry(brush: &mut Brush<'_>, area: Rect, line: &Line) {
    let (shown, column) = line.view(usize::from(area.width));
    brush.fill(area, brush.theme.field_focus);
    brush.text(area, shown, brush.theme.field_focus);
    brush.canvas.cursor = Some((area.x + columns(column), area.y).into());
}
