//! What the map looks at.

use crate::editor::Editor;
use crate::editor::input::Key;
use crate::geo::{Point, Viewport};
use crate::procedure::location::Fix;

/// How far an arrow moves the map, as a share of its shorter side.
const STEP: f64 = 0.05;
const LONG_STEP: f64 = 0.4;
/// The span that shows a town and its neighbours.
const TOWN_SPAN_M: f64 = 12_000.0;
const MIDDLE_OF_ITALY: Point = Point { lat: 42.0, lon: 12.5 };

/// Where the operator has put the map, if anywhere.
#[derive(Default)]
pub struct MapView(Option<Viewport>);

impl MapView {
    /// Until it is moved, the map shows the fix and the card's place.
    pub fn viewport(&self, editor: &Editor) -> Viewport {
        self.0.unwrap_or_else(|| fitted(editor))
    }

    pub fn fit_again(&mut self) {
        self.0 = None;
    }

    /// Puts the cursor on the likeliest point.
    pub fn open(&mut self, editor: &Editor) {
        let viewport = self.viewport(editor);
        let start = editor.draft().pin.map(|pin| pin.point).or_else(|| editor.fix().and_then(Fix::point));
        let centre =
            start.filter(|_| self.0.is_none() && !editor.is_outside_fix()).unwrap_or(viewport.centre);
        self.0 = Some(Viewport { centre, ..viewport });
    }

    pub fn type_text(&mut self, text: &str, editor: &Editor) {
        match text {
            "+" | "=" => self.press(Key::PageUp, editor),
            "-" => self.press(Key::PageDown, editor),
            _ => {}
        }
    }

    pub fn press(&mut self, key: Key, editor: &Editor) {
        let viewport = self.viewport(editor);
        self.0 = match key {
            Key::Left => Some(viewport.moved(-STEP, 0.0)),
            Key::Right => Some(viewport.moved(STEP, 0.0)),
            Key::Up => Some(viewport.moved(0.0, STEP)),
            Key::Down => Some(viewport.moved(0.0, -STEP)),
            Key::WordLeft => Some(viewport.moved(-LONG_STEP, 0.0)),
            Key::WordRight => Some(viewport.moved(LONG_STEP, 0.0)),
            Key::PageUp => Some(viewport.zoomed(1)),
            Key::PageDown => Some(viewport.zoomed(-1)),
            Key::Home => None,
            _ => self.0,
        };
    }
}

fn fitted(editor: &Editor) -> Viewport {
    let draft = editor.draft();
    let area = editor.fix().and_then(|fix| fix.shape.as_ref()).map(|shape| shape.outline().concat());
    let Some(area) = area.or_else(|| draft.pin.map(|pin| vec![pin.point])) else {
        let centre = draft.point().or_else(|| editor.near()).unwrap_or(MIDDLE_OF_ITALY);
        return Viewport { centre, span_m: TOWN_SPAN_M };
    };
    // A town's own point is no reason to zoom out from a cell that lies within the town.
    let place = draft.point().filter(|_| draft.pin.is_some() || editor.is_outside_fix());
    Viewport::fit(area.iter().copied().chain(place))
        .unwrap_or(Viewport { centre: MIDDLE_OF_ITALY, span_m: TOWN_SPAN_M })
}
