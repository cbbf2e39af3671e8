//! The symbols on the map, the cursor and the scale.

use super::Scene;
use super::canvas::Ink;
use super::frame::{Frame, Spot};
use super::labels::{Labels, width};
use crate::geo::{Point, Shape};

// Each symbol, then its ASCII stand-in.
const PLACE: [&str; 2] = ["◆", "@"];
const GUESS: [&str; 2] = ["×", "x"];
const MAST: [&str; 2] = ["▲", "A"];
const TRACK: [&str; 2] = ["•", "%"];
const MARKER: [&str; 2] = ["■", "*"];
const CROSS: [&str; 2] = ["┼", "+"];

/// The most important first, since each keeps its cell.
pub fn draw(labels: &mut Labels<'_>, frame: &Frame, scene: &Scene) {
    let theme = labels.theme;
    let mut captions = Vec::new();
    if let Some((point, label)) = &scene.place
        && let Some((spot, symbol)) =
            frame.spot(*point).map(|spot| (spot, PLACE)).or_else(|| pointer(frame, *point))
    {
        labels.symbol(spot, symbol, theme.map_marker);
        captions.push((spot, label, theme.map_marker));
    }
    if scene.cursor {
        labels.symbol(frame.middle(), CROSS, theme.map_marker);
    }
    let mut mark =
        |point, symbol, style| frame.spot(point).filter(|spot| labels.symbol(*spot, symbol, style));
    for (rank, shape) in scene.areas.iter().enumerate() {
        let style = if rank == 0 { Ink::Area } else { Ink::OtherArea }.style(theme);
        mark(shape.best_guess(), GUESS, style);
        if let Shape::Arc { mast, .. } = shape {
            mark(*mast, MAST, style);
        }
    }
    for (point, label) in &scene.markers {
        let style = if label.is_empty() { theme.map_name } else { theme.map_marker };
        captions.extend(mark(*point, MARKER, style).map(|spot| (spot, label, style)));
    }
    for point in &scene.track {
        mark(*point, TRACK, Ink::Track.style(theme));
    }
    if scene.cursor {
        let (column, row) = frame.middle();
        for (right, down) in [(-2, 0), (-1, 0), (1, 0), (2, 0), (0, -1), (0, 1)] {
            let arm = if down == 0 { ["─", "-"] } else { ["│", "|"] };
            labels.symbol((column + right, row + down), arm, theme.map_marker);
        }
    }
    scale(labels, frame);
    for (spot, label, style) in captions {
        if !labels.beside(spot, label, style, Ink::Comune) {
            labels.beside(spot, label, style, Ink::Track);
        }
    }
}

/// An arrow at the edge, towards a point that is out of view.
fn pointer(frame: &Frame, point: Point) -> Option<(Spot, [&'static str; 2])> {
    let (column, row) = frame.middle();
    let (_, (x, y)) = frame.clip((f64::from(column * 2 + 1), f64::from(row * 4 + 2)), frame.xy(point))?;
    let spot = ((x as i32 / 2).min(frame.columns - 1), (y as i32 / 4).min(frame.rows - 1));
    let arrow = match spot {
        (_, 0) => ["↑", "^"],
        (0, _) => ["←", "<"],
        (_, row) if row == frame.rows - 1 => ["↓", "v"],
        _ => ["→", ">"],
    };
    Some((spot, arrow))
}

/// A round distance, from the middle of the bar's first cell to that of its last.
fn scale(labels: &mut Labels<'_>, frame: &Frame) {
    let cell_m = frame.dot_m * 2.0;
    let most_m = cell_m * f64::from((frame.columns / 3).min(20));
    let round = (0..7).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u32.pow(power)));
    let Some(metres) = round.take_while(|metres| f64::from(*metres) <= most_m).last() else { return };
    let Some(inner) = ((f64::from(metres) / cell_m).round() as usize).checked_sub(1) else { return };
    let [left, line, right] = if labels.theme.unicode { ["└", "─", "┘"] } else { ["|", "=", "|"] };
    let distance = if metres < 1000 { format!("{metres} m") } else { format!("{} km", metres / 1000) };
    let bar = format!("{left}{}{right} {distance} ", line.repeat(inner));
    let corners = [0, frame.columns - width(&bar)].map(|column| (column, frame.rows - 1));
    if let Some(spot) = corners.into_iter().find(|spot| labels.has_room(*spot, width(&bar), Ink::Track)) {
        labels.write(spot, &bar, labels.theme.map_name);
    }
}
