//! How an area is divided among comuni.
//!
//! The area and each boundary are cut along the same parallels and the lengths in common are added
//! up. The work grows only with the vertices read, and no shape can make it fail.

use serde::{Deserialize, Serialize};

use super::comune::{self, Comune};
use super::rings::{Bounds, Parallels, Span};
use super::{Istat, Point, Shape};

const ITALY: Bounds = Bounds { south: 35.4, west: 6.6, north: 47.1, east: 18.6 };
const PARALLELS: u16 = 256;
/// A curved shape that reaches farther may pass a pole or the date line, where its outline misleads.
const FLAT_REACH_M: f64 = 1_000_000.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Share {
    pub istat: Istat,
    /// Above 0, and at most 1.
    pub share: f64,
}

/// The comuni that an area covers, largest share first. The shares are of the part that is in
/// Italy, so they add up to 1, and there are none abroad or at sea.
pub fn shares(shape: &Shape) -> Vec<Share> {
    let outline = shape.outline();
    let mut shares = measure(shape, &outline).unwrap_or_default();
    if shares.is_empty() {
        // The shape has no area, or it lies just off the coast.
        let edge = outline.first().map(Vec::as_slice).unwrap_or_default();
        let around = edge.iter().copied().step_by(edge.len() / 16 + 1);
        let nearest = std::iter::once(shape.best_guess()).chain(around).find_map(comune::comune_at);
        shares.extend(nearest.map(|comune| Share { istat: comune.istat, share: 1.0 }));
    }
    let total: f64 = shares.iter().map(|part| part.share).sum();
    shares.iter_mut().for_each(|part| part.share /= total);
    shares.sort_by(|a, b| b.share.total_cmp(&a.share));
    shares
}

/// The area that the shape has in each comune, in a unit of no meaning.
fn measure(shape: &Shape, outline: &[Vec<Point>]) -> Option<Vec<Share>> {
    let own = Bounds::of(outline)?;
    let curved = !matches!(shape, Shape::Polygon { .. });
    let vast = curved && (shape.radius_m()? > FLAT_REACH_M || own.east - own.west > 180.0);
    let bounds = match vast {
        true => ITALY,
        false => Bounds { south: own.south.max(ITALY.south), north: own.north.min(ITALY.north), ..own },
    };
    if bounds.south >= bounds.north {
        return None;
    }
    let parallels = Parallels::across(bounds, PARALLELS);
    let spans = if vast { sample(shape, &parallels) } else { parallels.cut(outline) };
    let mut rows: Vec<_> = parallels.latitudes().map(|lat| (lat.to_radians().cos(), Vec::new())).collect();
    for (row, span) in spans {
        rows.get_mut(row)?.1.push(span);
    }
    let part = |comune: &Comune| {
        let common =
            |(row, span): (usize, Span)| rows.get(row).map(|(squeeze, spans)| squeeze * overlap(spans, span));
        let share: f64 = parallels.cut(&comune.outline()).into_iter().filter_map(common).sum();
        (share > 0.0).then_some(Share { istat: comune.istat, share })
    };
    Some(comune::meeting(bounds).filter_map(part).collect())
}

/// What [`Parallels::cut`] would give over Italy, found by trying points.
fn sample(shape: &Shape, parallels: &Parallels) -> Vec<(usize, Span)> {
    let step = (ITALY.east - ITALY.west) / f64::from(PARALLELS);
    let mut spans = Vec::new();
    for (row, lat) in parallels.latitudes().enumerate() {
        let cells = (0..PARALLELS).map(|column| ITALY.west + f64::from(column) * step);
        let inside = cells.filter(|west| shape.contains(Point { lat, lon: west + step / 2.0 }));
        spans.extend(inside.map(|west| (row, (west, west + step))));
    }
    spans
}

/// How much of one span the others cover. They are in order, and apart.
fn overlap(spans: &[Span], (west, east): Span) -> f64 {
    let reached = spans.iter().skip(spans.partition_point(|span| span.1 <= west));
    reached.take_while(|span| span.0 < east).map(|span| span.1.min(east) - span.0.max(west)).sum()
}
