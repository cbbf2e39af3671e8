//! Where the operator has put the map.

use crate::editor::input::Key;
use crate::geo::{Point, Viewport};

/// How far an arrow moves the map, as a share of its shorter side.
const STEP: f64 = 0.05;
const LONG_STEP: f64 = 0.4;

#[derive(Default)]
pub struct MapView(Option<Viewport>);

impl MapView {
    /// Until it is moved, the map shows the overview.
    pub fn viewport(&self, overview: impl FnOnce() -> Viewport) -> Viewport {
        self.0.unwrap_or_else(overview)
    }

    pub fn fit_again(&mut self) {
        self.0 = None;
    }

    /// Puts the cursor on the card's point, so that Enter alone moves nothing, unless the map has been moved.
    pub fn open(&mut self, shown: Viewport, start: Point) {
        let centre = if self.0.is_none() { start } else { shown.centre };
        self.0 = Some(Viewport { centre, ..shown });
    }

    pub fn type_text(&mut self, text: &str, shown: Viewport) {
        match text {
            "+" | "=" => self.press(Key::PageUp, shown),
            "-" => self.press(Key::PageDown, shown),
            _ => {}
        }
    }

    pub fn press(&mut self, key: Key, shown: Viewport) {
        self.0 = match key {
            Key::Left => Some(shown.moved(-STEP, 0.0)),
            Key::Right => Some(shown.moved(STEP, 0.0)),
            Key::Up => Some(shown.moved(0.0, STEP)),
            Key::Down => Some(shown.moved(0.0, -STEP)),
            Key::WordLeft => Some(shown.moved(-LONG_STEP, 0.0)),
            Key::WordRight => Some(shown.moved(LONG_STEP, 0.0)),
            Key::PageUp => Some(shown.zoomed(1)),
            Key::PageDown => Some(shown.zoomed(-1)),
            Key::Home => None,
            _ => self.0,
        };
    }
}
