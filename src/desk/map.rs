//! What the map looks at, and setting the event's point from it.

use super::Desk;
use super::overlay::Overlay;
use crate::base::{Msg, msg};
use crate::editor::input::Key;
use crate::geo::{self, Place, Point, Viewport};
use crate::procedure::card::{Pin, PinOrigin};

/// How far an arrow moves the map, as a share of its shorter side.
const STEP: f64 = 0.05;
const LONG_STEP: f64 = 0.4;
/// The span that shows a town and its neighbours.
const TOWN_SPAN_M: f64 = 12_000.0;

impl Desk {
    /// Where the operator has put the map, or else a view of the fix and the card's place.
    pub fn viewport(&self) -> Viewport {
        self.moved_map.unwrap_or_else(|| self.fitted_viewport())
    }

    fn fitted_viewport(&self) -> Viewport {
        let draft = &self.form.draft;
        let area = self.fix().and_then(|fix| fix.shape.as_ref()).map(|shape| shape.outline().concat());
        let Some(area) = area.or_else(|| draft.pin.map(|pin| vec![pin.point])) else {
            let centre = draft.point().or_else(|| self.near()).unwrap_or(Point { lat: 42.0, lon: 12.5 });
            return Viewport { centre, span_m: TOWN_SPAN_M };
        };
        // A town's own point is no reason to zoom out from a cell that lies within the town.
        let place = draft.point().filter(|_| draft.pin.is_some() || self.is_outside_fix());
        Viewport::fit(area.iter().copied().chain(place))
            .unwrap_or(Viewport { centre: Point { lat: 42.0, lon: 12.5 }, span_m: TOWN_SPAN_M })
    }

    pub(super) fn open_map(&mut self) {
        let viewport = self.viewport();
        let start = self.form.draft.pin.map(|pin| pin.point).or_else(|| self.fix()?.point());
        let centre =
            start.filter(|_| self.moved_map.is_none() && !self.is_outside_fix()).unwrap_or(viewport.centre);
        self.moved_map = Some(Viewport { centre, ..viewport });
        self.overlay = Some(Overlay::Map);
    }

    pub(super) fn zoom_map(&mut self, steps: i32) {
        self.moved_map = Some(self.viewport().zoomed(steps));
    }

    pub(super) fn type_on_map(&mut self, text: &str) {
        match text {
            "+" | "=" => self.zoom_map(1),
            "-" => self.zoom_map(-1),
            _ => {}
        }
    }

    pub(super) fn key_on_map(&mut self, key: Key) {
        let (east, north) = match key {
            Key::Left => (-STEP, 0.0),
            Key::Right => (STEP, 0.0),
            Key::Up => (0.0, STEP),
            Key::Down => (0.0, -STEP),
            Key::WordLeft => (-LONG_STEP, 0.0),
            Key::WordRight => (LONG_STEP, 0.0),
            Key::PageUp => return self.zoom_map(1),
            Key::PageDown => return self.zoom_map(-1),
            Key::Home => return self.moved_map = None,
            Key::Esc => return self.overlay = None,
            Key::Enter => {
                match self.set_point(self.viewport().centre) {
                    Ok(()) => self.overlay = None,
                    Err(why) => self.refuse(why),
                }
                return;
            }
            _ => return,
        };
        self.moved_map = Some(self.viewport().moved(east, north));
    }

    /// Puts the event at a point, and the card in that point's comune. At sea the comune stays.
    pub(super) fn set_point(&mut self, point: Point) -> Result<(), Msg> {
        self.require_editable()?;
        match geo::comune_at(point) {
            Some(comune) if self.form.draft.istat() != Some(comune.istat) => {
                self.set_place(Place::of(comune))
            }
            Some(_) => {}
            None => self.remark(msg!("remark-point-nowhere")),
        }
        self.change(|draft| draft.pin = Some(Pin { point, origin: PinOrigin::Operator, radius_m: 0.0 }))
    }
}
