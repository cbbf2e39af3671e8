//! From the ground to the pane. A cell is two dots wide and four high, which makes the dots square.

use ratatui::layout::Rect;

use crate::geo::{Point, Viewport};

/// In dots from the top left corner.
pub type Xy = (f64, f64);
/// A column and a row, which may be outside the pane.
pub type Spot = (i32, i32);

pub struct Frame {
    pub columns: i32,
    pub rows: i32,
    /// The ground under one dot.
    pub dot_m: f64,
    centre: Point,
    /// The middle of the middle cell, so that the cursor is exactly on the centre.
    origin: Xy,
    dots_per_degree: Xy,
}

impl Frame {
    pub fn new(viewport: Viewport, size: Rect) -> Self {
        let viewport = viewport.bounded();
        let (columns, rows) = (i32::from(size.width), i32::from(size.height));
        let dot_m = viewport.span_m / f64::from((columns * 2).min(rows * 4).max(1));
        let (east_m, north_m) = viewport.degree_m();
        let origin = (f64::from(columns / 2 * 2 + 1), f64::from(rows / 2 * 4 + 2));
        let dots_per_degree = (east_m / dot_m, north_m / dot_m);
        Self { columns, rows, dot_m, centre: viewport.centre, origin, dots_per_degree }
    }

    /// The width and height in dots.
    pub fn dots(&self) -> (usize, usize) {
        (self.columns as usize * 2, self.rows as usize * 4)
    }

    pub fn middle(&self) -> Spot {
        (self.columns / 2, self.rows / 2)
    }

    pub fn xy(&self, point: Point) -> Xy {
        let east = match point.lon - self.centre.lon {
            far if far.abs() > 180.0 => far - 360f64.copysign(far),
            near => near,
        };
        let south = self.centre.lat - point.lat;
        (self.origin.0 + east * self.dots_per_degree.0, self.origin.1 + south * self.dots_per_degree.1)
    }

    /// The cell that shows a point, if one does.
    pub fn spot(&self, point: Point) -> Option<Spot> {
        let (x, y) = self.xy(point);
        let (width, height) = self.dots();
        ((0.0..width as f64).contains(&x) && (0.0..height as f64).contains(&y))
            .then_some((x as i32 / 2, y as i32 / 4))
    }

    /// A cell's number, counting along the rows.
    pub fn index(&self, (column, row): Spot) -> Option<usize> {
        ((0..self.columns).contains(&column) && (0..self.rows).contains(&row))
            .then(|| row as usize * self.columns as usize + column as usize)
    }

    pub fn spots(&self) -> impl Iterator<Item = Spot> {
        (0..self.rows).flat_map(|row| (0..self.columns).map(move |column| (column, row)))
    }

    /// South-west and north-east.
    pub fn corners(&self) -> (Point, Point) {
        let ground = |x: usize, y: usize| Point {
            lat: self.centre.lat - (y as f64 - self.origin.1) / self.dots_per_degree.1,
            lon: self.centre.lon + (x as f64 - self.origin.0) / self.dots_per_degree.0,
        };
        let (width, height) = self.dots();
        (ground(0, height), ground(width, 0))
    }

    /// The part of a line that is in the pane, by the method of Liang and Barsky.
    pub fn clip(&self, from: Xy, to: Xy) -> Option<(Xy, Xy)> {
        let (width, height) = self.dots();
        let (dx, dy) = (to.0 - from.0, to.1 - from.1);
        let (mut enter, mut leave) = (0f64, 1f64);
        for (start, step, size) in [(from.0, dx, width as f64), (from.1, dy, height as f64)] {
            if !step.is_finite() || (step == 0.0 && !(0.0..size).contains(&start)) {
                return None;
            } else if step != 0.0 {
                let (a, b) = (-start / step, (size - start) / step);
                (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
            }
        }
        let at = |along: f64| (from.0 + along * dx, from.1 + along * dy);
        (enter <= leave).then(|| (at(enter), at(leave)))
    }

    /// Gives `run` each row of dots inside an odd number of closed rings, with its range of dots.
    pub fn fill(&self, rings: &[Vec<Point>], mut run: impl FnMut(usize, std::ops::Range<usize>)) {
        let (width, height) = self.dots();
        // The first dot whose middle is past a coordinate.
        let first = |at: f64, size: usize| ((at + 0.5) as usize).min(size);
        let mut crossings = Vec::new();
        for ring in rings {
            let mut vertices = ring.iter().map(|point| self.xy(*point));
            let Some(mut last) = vertices.next() else { continue };
            for next in vertices {
                let (top, bottom) = if last.1 < next.1 { (last, next) } else { (next, last) };
                for y in first(top.1, height)..first(bottom.1, height) {
                    let x = top.0 + (y as f64 + 0.5 - top.1) / (bottom.1 - top.1) * (bottom.0 - top.0);
                    crossings.push((y, first(x, width)));
                }
                last = next;
            }
        }
        crossings.sort_unstable();
        crossings.as_chunks().0.iter().for_each(|&[(y, left), (_, right)]| run(y, left..right));
    }
}
