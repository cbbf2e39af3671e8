//! The desk's map, as a pane or over the whole screen.

use ratatui::layout::Rect;

use crate::desk::overlay::Overlay;
use crate::desk::{Desk, facts};
use crate::editor::action::Action;
use crate::geo;
use crate::procedure::address::Basis;
use crate::procedure::fixes;
use crate::ui::map::{Map, Scene};
use crate::ui::paint::{Brush, run};

pub fn draw(brush: &mut Brush<'_>, area: Rect, desk: &Desk, map: &mut Map) {
    if area.is_empty() {
        return;
    }
    let (theme, draft) = (brush.theme, desk.editor.draft());
    let has_cursor = matches!(desk.overlay, Some(Overlay::Map));
    let viewport = desk.viewport();
    let note = if has_cursor {
        let comune = geo::comune_at(viewport.centre).map_or("", |comune| comune.name);
        run(format!("{comune} {}", viewport.centre).trim_start(), theme.base)
    } else if facts::is_outside_fix(desk) {
        run(desk.lang.say("map-outside"), theme.warning)
    } else {
        run(desk.key(Action::Map).unwrap_or_default(), theme.dim)
    };
    brush.clear(area);
    brush.pane(area, &Action::Map.label(desk.lang), &[note], has_cursor);

    let reports = desk.post.view.as_ref().map_or(&[][..], |view| &view.case.reports);
    let label = match (draft.address.place(), facts::own_spot(desk)) {
        (Some(place), None) if !place.is_comune => place.name.clone(),
        _ => String::new(),
    };
    let scene = Scene {
        viewport,
        areas: fixes::ranked(reports).into_iter().filter_map(|(_, fix)| fix.shape.clone()).collect(),
        comune: draft.istat(),
        place: desk
            .editor
            .whereabouts()
            .spot
            .filter(|spot| spot.basis != Basis::UnconfirmedFix)
            .map(|spot| (spot.point, label)),
        track: reports
            .iter()
            .rev()
            .find_map(|report| report.vehicle())
            .map(|v| v.track.clone())
            .unwrap_or_default(),
        markers: Vec::new(),
        cursor: has_cursor,
    };
    map.draw(&mut brush.canvas.buffer, area.inner(ratatui::layout::Margin::new(1, 1)), &scene, theme);
}
