//! The call-taker's screen. It draws from a [`Desk`] and changes nothing.

pub(super) mod bars;
mod call;
pub(super) mod card;
mod kinds;
mod location;
mod map;
pub(super) mod overlay;
mod routing;

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::map::Map;
use super::paint::{Brush, split_bottom, split_left, split_top};
use super::theme::Theme;
use crate::base::msg;
use crate::desk::Desk;
use crate::desk::overlay::Overlay;
use crate::desk::prompt;
use crate::editor::action::Action;
use crate::procedure::callback::Duty;
use crate::procedure::fact::OperatorState;

/// Below this nothing useful fits. The keys go on working.
const SMALLEST: (u16, u16) = (60, 20);
/// From this width there is a third column.
const WIDE: u16 = 110;
/// From this height the panes have room for more than their essentials.
const TALL: u16 = 34;

/// Where each pane goes. It depends on the terminal's size alone, so panes never move.
#[derive(Default)]
struct Panes {
    call: Rect,
    location: Rect,
    conversation: Rect,
    callbacks: Rect,
    card: Rect,
    event: Rect,
    psap: Rect,
    map: Rect,
    queue: Rect,
    /// Where lists open, leaving the call and the conversation in sight.
    lists: Rect,
}

impl Panes {
    fn of(body: Rect) -> Self {
        let (is_wide, is_tall) = (body.width >= WIDE, body.height >= TALL - 4);
        let (left, lists) =
            split_left(body, if is_wide { body.width * 3 / 10 } else { body.width * 17 / 40 });
        let (call, rest) = split_top(left, 4);
        let (location, rest) = split_top(rest, if is_tall { 10 } else { 6 });
        let (conversation, callbacks) = split_bottom(rest, if is_tall { 4 } else { 3 });
        let common = Self { call, location, conversation, callbacks, lists, ..Self::default() };
        if !is_wide {
            let (rest, psap) = split_bottom(lists, 6);
            let (card, event) = split_bottom(rest, 4);
            return Self { card, event, psap, ..common };
        }
        let (middle, right) = split_left(lists, (body.width * 2 / 5).clamp(46, 70));
        let (rest, psap) = split_bottom(middle, if is_tall { 11 } else { 6 });
        let (card, event) = split_bottom(rest, if is_tall { 5 } else { 4 });
        let (map, queue) = split_bottom(right, if is_tall { 11 } else { 6 });
        Self { card, event, psap, map, queue, ..common }
    }
}

/// How much of the screen to draw.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// The card's column and the bottom rows: all that a typed letter has to change at once.
    Typing,
    Whole,
}

pub fn draw(canvas: &mut Canvas, desk: &Desk, theme: &Theme, map: &mut Map, scope: Scope) {
    let area = canvas.area();
    let is_whole = scope == Scope::Whole || !canvas.holds_frame || desk.overlay.is_some();
    let brush = &mut Brush { canvas, theme };
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        brush.clear(area);
        let words =
            [msg!("screen-too-small"), prompt::prompt(desk)].map(|message| (desk.say(&message), theme.base));
        return brush.paragraphs(area, &words);
    }
    let (header, rest) = split_top(area, 1);
    let (body, footer) = split_bottom(rest, 3);
    let (panes, is_map_open) = (Panes::of(body), matches!(desk.overlay, Some(Overlay::Map)));
    // While a new caller rings, nothing of the last one may pass for theirs.
    let is_ringing = desk.post.case().is_none() && !desk.post.board.queue.is_empty();
    // With no column of its own, the queue takes the card's place between calls.
    let is_queue_for_card = panes.queue.is_empty()
        && desk.post.case().is_none()
        && (desk.post.view.is_none() || desk.post.state.0 != OperatorState::WrapUp);
    if is_whole {
        brush.clear(area);
        bars::header(brush, header, desk);
        call::call(brush, panes.call, desk);
        call::queue(brush, panes.queue, desk);
        if is_ringing {
            blank(brush, panes.location, desk.lang.say("pane-location"));
            call::conversation_pane(brush, panes.conversation, desk);
            blank(brush, panes.callbacks, desk.lang.say("pane-callbacks"));
        } else {
            caller(brush, &panes, body.height < TALL - 4, desk);
        }
        if is_ringing && desk.post.view.is_some() {
            blank(brush, panes.map, Action::Map.label(desk.lang));
        } else if !is_map_open {
            map::draw(brush, panes.map, desk, map);
        }
    }
    // On a tall screen the suggestions stay within the card.
    if is_whole || panes.card.height < card::HEIGHT_WITH_SUGGESTIONS {
        brush.clear(panes.event.union(panes.psap));
        if is_ringing && is_queue_for_card {
            blank(brush, panes.event, desk.lang.say("pane-event"));
            blank(brush, panes.psap, "PSAP2".to_owned());
        } else {
            routing::event(brush, panes.event, desk);
            routing::psap(brush, panes.psap, desk);
        }
    }
    if !is_whole {
        brush.clear(panes.card);
        brush.clear(footer);
    }
    match is_queue_for_card {
        true => call::queue(brush, panes.card, desk),
        false => card::draw(brush, panes.card, desk),
    }
    overlay::draw(brush, panes.lists, body, desk);
    if is_map_open {
        map::draw(brush, body, desk, map);
        brush.canvas.cursor = None;
    }
    let free = bars::footer(brush, footer, desk);
    bars::banners(brush, free, split_bottom(body, 1).1, desk);
}

fn blank(brush: &mut Brush<'_>, area: Rect, title: String) {
    brush.pane(area, &title, &[], false);
}

/// The left column, below the call. On a low screen a call's own pane also takes the rows that the
/// location leaves, and the callback counters' until they count.
fn caller(brush: &mut Brush<'_>, panes: &Panes, is_low: bool, desk: &Desk) {
    let is_owed = desk.post.case().is_some_and(|case| case.duty() == Duty::CallBack);
    let (location, shared) =
        if is_low && !is_owed && (desk.post.is_text() || kinds::is_needed(desk, brush.theme)) {
            let rows = location::height(desk, brush.theme, panes.location.width).min(panes.location.height);
            split_top(panes.location.union(panes.callbacks), rows)
        } else {
            call::callbacks(brush, panes.callbacks, desk);
            (panes.location, panes.conversation)
        };
    location::draw(brush, location, desk);
    let conversation = kinds::draw(brush, shared, desk);
    call::conversation(brush, conversation, desk);
}
