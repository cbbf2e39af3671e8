//! An offline map, in braille or ASCII. It knows nothing of the desk, so any screen can show it.

mod canvas;
mod frame;
mod labels;
mod land;
mod marks;
#[cfg(test)]
mod tests;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::theme::Theme;
use crate::geo::{Istat, Point, Shape, Viewport};
use canvas::{Canvas, Ink};
use frame::Frame;
use labels::Labels;
use land::Land;

/// All that a map shows.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    pub viewport: Viewport,
    /// Best first. The rest are drawn fainter.
    pub areas: Vec<Shape>,
    /// The card's, which is emphasised.
    pub comune: Option<Istat>,
    /// The card's place and its label.
    pub place: Option<(Point, String)>,
    /// A vehicle's last positions, in order.
    pub track: Vec<Point>,
    /// Other events.
    pub markers: Vec<(Point, String)>,
    /// A crosshair at the viewport's centre.
    pub cursor: bool,
}

/// Keeps its last picture, because it is on screen at every keystroke.
#[derive(Default)]
pub struct Map {
    last: Option<(Scene, Theme, Buffer)>,
}

impl Map {
    pub fn draw(&mut self, buffer: &mut Buffer, area: Rect, scene: &Scene, theme: &Theme) {
        let area = area.intersection(buffer.area);
        if area.is_empty() {
            return;
        }
        let size = Rect::new(0, 0, area.width, area.height);
        self.last.take_if(|last| (&last.0, &last.1, last.2.area) != (scene, theme, size));
        let (.., picture) =
            self.last.get_or_insert_with(|| (scene.clone(), theme.clone(), picture(size, scene, theme)));
        for (position, cell) in area.positions().zip(&picture.content) {
            if let Some(target) = buffer.cell_mut(position) {
                target.clone_from(cell);
            }
        }
    }
}

fn picture(size: Rect, scene: &Scene, theme: &Theme) -> Buffer {
    let frame = Frame::new(scene.viewport, size);
    let land = Land::survey(&frame, theme.unicode);
    let mut canvas = Canvas::new(&frame);
    land.draw_borders(&mut canvas, scene.comune);
    for (rank, shape) in scene.areas.iter().enumerate() {
        canvas.area(&shape.outline(), rank == 0);
    }
    canvas.path(&scene.track, Ink::Track);

    let mut picture = Buffer::empty(size);
    picture.set_style(size, theme.base);
    canvas.print(&mut picture, theme);
    let mut labels = Labels::new(&mut picture, &canvas, theme);
    marks::draw(&mut labels, &frame, scene);
    land.write_names(&mut labels, scene);
    picture
}
