//! The room at a glance: who is waiting, and who needs help.

use ratatui::layout::{Margin, Rect};

use super::{charts, list};
use crate::base::msg;
use crate::base::time::stopwatch;
use crate::geo::{self, Viewport};
use crate::lead::Lead;
use crate::lead::figures::{self, Hour};
use crate::lead::lists::{Item, List};
use crate::protocol::room::Minute;
use crate::ui::map::{Map, Scene};
use crate::ui::paint::{Brush, row, run, split_bottom, split_left, split_top};

/// From this size there is room for the map and the events.
const LARGE: (u16, u16) = (130, 30);

pub fn draw(brush: &mut Brush<'_>, area: Rect, lead: &Lead, map: &mut Map) {
    if area.width < LARGE.0 || area.height < LARGE.1 {
        let (left, right) = split_left(area, area.width * 13 / 20);
        let (glance_area, rest) = split_top(left, 4);
        let (desks, chart) = split_bottom(rest, (area.height / 5).max(4));
        let (alerts, below) = split_top(right, area.height / 3);
        glance(brush, glance_area, lead);
        charts::draw(brush, chart, lead);
        list(brush, alerts, lead, List::Alerts);
        // The events, and their map in place of the desks, show when Tab reaches them.
        if lead.focus == List::Events {
            events_map(brush, desks, lead, map);
            list(brush, below, lead, List::Events);
        } else {
            list(brush, desks, lead, List::Desks);
            list(brush, below, lead, List::Pending);
        }
        return;
    }
    let (left, right) = split_left(area, area.width * 3 / 5);
    let (glance_area, rest) = split_top(left, 4);
    let (middle, chart) = split_bottom(rest, area.height / 4);
    let (desks, side) = split_left(middle, middle.width / 2);
    let (alerts, pending) = split_top(side, side.height * 2 / 5);
    let (map_area, events) = split_bottom(right, area.height / 4);
    glance(brush, glance_area, lead);
    charts::draw(brush, chart, lead);
    events_map(brush, map_area, lead, map);
    for (area, shown) in
        [(desks, List::Desks), (alerts, List::Alerts), (pending, List::Pending), (events, List::Events)]
    {
        list(brush, area, lead, shown);
    }
}

fn glance(brush: &mut Brush<'_>, area: Rect, lead: &Lead) {
    let (theme, queue, hour) = (brush.theme, &lead.board.queue, Hour::of(&lead.room));
    let target = lead.site.operations.target();
    let goal = lead.say(&msg!("lead-target", percent = target.percent, seconds = target.within_s));
    let inside = brush.pane(area, &lead.lang.say("pane-queue"), &[run(goal, theme.dim)], false);
    let waiting = match queue.iter().map(|call| call.since).min() {
        Some(since) => run(
            format!(
                " {} ",
                lead.say(&msg!("lead-waiting", count = queue.len(), time = stopwatch(lead.now - since)))
            ),
            theme.selection,
        ),
        None => run(lead.lang.say("queue-empty"), theme.ok),
    };
    brush.spread(
        inside,
        &[waiting],
        &[run(lead.say(&msg!("lead-unanswered", count = hour.unanswered)), theme.dim)],
    );
    if let Some((within, on_target)) = hour.percent_within {
        let shares = Minute::LIMITS_S
            .iter()
            .zip(within)
            .map(|(limit, percent)| run(format!("≤{limit} s {percent}%  "), theme.base));
        let is_met = on_target >= u32::from(target.percent);
        let verdict = if is_met {
            run(lead.lang.say("lead-target-met"), theme.ok)
        } else {
            run(lead.lang.say("lead-target-missed"), theme.danger)
        };
        brush.spread(row(inside, 1), &shares.collect::<Vec<_>>(), &[verdict]);
    }
}

fn events_map(brush: &mut Brush<'_>, area: Rect, lead: &Lead, map: &mut Map) {
    brush.pane(area, &lead.lang.say("lead-map"), &[], false);
    // The view is the site's territory, not the events', so that it stays still.
    let own =
        lead.site.directory.all().iter().filter(|psap| psap.site == lead.site.id).map(|psap| psap.istat);
    let seats = own.chain([lead.site.town]).filter_map(geo::comune).map(|comune| comune.point);
    let Some(viewport) = Viewport::fit(seats) else { return };
    let mut events = figures::clustered(&lead.room.events);
    // A marker keeps its cell, so clusters go first.
    events.sort_by_key(|(_, cluster)| std::cmp::Reverse(*cluster));
    let selected = lead.selected().filter(|_| lead.focus == List::Events);
    let place = events
        .iter()
        .find(|(event, _)| Some(Item::Card(event.card)) == selected)
        .map(|(event, _)| (event.point, event.place.clone()));
    let markers = events
        .iter()
        .map(|(event, cluster)| (event.point, cluster.map(|calls| format!("×{calls}")).unwrap_or_default()));
    let scene = Scene {
        viewport,
        areas: Vec::new(),
        comune: None,
        place,
        track: Vec::new(),
        markers: markers.collect(),
        cursor: false,
    };
    map.draw(&mut brush.canvas.buffer, area.inner(Margin::new(1, 1)), &scene, brush.theme);
}
