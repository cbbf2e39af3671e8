//! Which comune lies under each dot, and from that the borders and the room for names.
//!
//! A border is wherever two neighbouring dots differ, so a shared one is drawn once, and the
//! borders of provinces and regions need no data of their own.

use std::cmp::Reverse;

use ratatui::style::{Modifier, Style};

use super::Scene;
use super::canvas::{Canvas, Ink};
use super::frame::{Frame, Spot};
use super::labels::{Labels, width};
use crate::base::text;
use crate::geo::{self, Comune, Istat};

/// The most ground to a braille dot at which each is still legible. ASCII needs twice the room.
const LOCALITIES_M: f64 = 90.0;
const COMUNI_M: f64 = 260.0;
const PROVINCES_M: f64 = 2_000.0;
/// The columns kept clear around a town's name on a wide view.
const ELBOW_ROOM: i32 = 11;
const TOWN: [&str; 2] = ["∘", "o"];
/// Sea, or abroad.
const NOBODY: u16 = u16::MAX;

pub struct Land<'a> {
    frame: &'a Frame,
    /// The ground under the finest detail that the terminal can show.
    grain_m: f64,
    comuni: Vec<&'static Comune>,
    /// For each dot, a position in `comuni`.
    owners: Vec<u16>,
}

impl<'a> Land<'a> {
    pub fn survey(frame: &'a Frame, braille: bool) -> Self {
        let (south_west, north_east) = frame.corners();
        let comuni = geo::comuni_within(south_west, north_east);
        let (width, height) = frame.dots();
        let mut owners = vec![NOBODY; width * height];
        for (owner, comune) in (0..NOBODY).zip(&comuni) {
            frame.fill(&comune.outline(), |y, run| {
                owners.get_mut(y * width + run.start..y * width + run.end).unwrap_or_default().fill(owner);
            });
        }
        Self { frame, grain_m: frame.dot_m * if braille { 1.0 } else { 2.0 }, comuni, owners }
    }

    fn comune(&self, owner: u16) -> Option<&'static Comune> {
        self.comuni.get(usize::from(owner)).copied()
    }

    fn owner(&self, (column, row): Spot) -> Option<usize> {
        self.frame.index((column, row))?;
        let dot = (row as usize * 4 + 2) * self.frame.dots().0 + column as usize * 2 + 1;
        self.owners.get(dot).copied().map(usize::from)
    }

    fn border(&self, a: u16, b: u16, chosen: Option<Istat>) -> Option<Ink> {
        match (self.comune(a), self.comune(b)) {
            (a, b) if [a, b].iter().flatten().any(|comune| Some(comune.istat) == chosen) => Some(Ink::Comune),
            (Some(a), Some(b)) if self.grain_m > PROVINCES_M && a.region == b.region => None,
            (Some(a), Some(b)) if self.grain_m > COMUNI_M && a.province == b.province => None,
            _ => Some(Ink::Border),
        }
    }

    pub fn draw_borders(&self, canvas: &mut Canvas<'_>, chosen: Option<Istat>) {
        let width = self.frame.dots().0.max(1);
        for (dot, &owner) in self.owners.iter().enumerate() {
            for next in [dot + 1, dot + width] {
                if let Some(&other) = self.owners.get(next)
                    && other != owner
                    && (next == dot + width || next % width != 0)
                    && let Some(ink) = self.border(owner, other, chosen)
                {
                    canvas.dot((dot % width) as i32, (dot / width) as i32, ink);
                }
            }
        }
    }

    /// The card's comune comes first, then those under the best area, then the larger.
    pub fn write_names(&self, labels: &mut Labels<'_>, scene: &Scene) {
        let mut cells = vec![Vec::new(); self.comuni.len()];
        for spot in self.frame.spots() {
            if let Some(own) = self.owner(spot).and_then(|owner| cells.get_mut(owner)) {
                own.push(spot);
            }
        }
        let mut under = vec![false; self.comuni.len()];
        if let Some(best) = scene.areas.first() {
            let mut note = |spot| {
                if let Some(under) = self.owner(spot).and_then(|owner| under.get_mut(owner)) {
                    *under = true;
                }
            };
            self.frame.spot(best.best_guess()).into_iter().for_each(&mut note);
            self.frame.fill(&best.outline(), |y, run| run.for_each(|x| note((x as i32 / 2, y as i32 / 4))));
        }
        let mut order: Vec<_> = self.comuni.iter().zip(cells).zip(under).enumerate().collect();
        order.sort_by_key(|(_, ((comune, _), under))| {
            let near = *under && self.grain_m <= COMUNI_M;
            Reverse((Some(comune.istat) == scene.comune, near, comune.population))
        });

        let theme = labels.theme;
        for (rank, (owner, ((comune, cells), under))) in order.into_iter().enumerate() {
            let chosen = Some(comune.istat) == scene.comune;
            let (name, style) = match (chosen, under) {
                (true, _) => (comune.name.to_uppercase(), theme.map_name.add_modifier(Modifier::BOLD)),
                (false, true) => (comune.name.to_owned(), theme.map_name),
                (false, false) => (comune.name.to_owned(), theme.dim),
            };
            if self.grain_m <= COMUNI_M {
                self.name_inside(labels, owner, cells, &name, style, chosen || under);
            } else if rank > self.frame.columns as usize / 2 {
                break;
            } else if let Some(spot) = self.frame.spot(comune.point)
                && (chosen || labels.is_lonely(spot, ELBOW_ROOM))
                && labels.beside(spot, &name, style, Ink::Comune)
            {
                labels.symbol(spot, TOWN, style);
            }
        }
        if self.grain_m <= LOCALITIES_M {
            self.name_localities(labels);
        }
    }

    /// As near as may be to the middle of the comune's visible cells. Only a name that matters may
    /// spill over a border.
    fn name_inside(
        &self,
        labels: &mut Labels<'_>,
        owner: usize,
        mut cells: Vec<Spot>,
        name: &str,
        style: Style,
        matters: bool,
    ) {
        let mean = |part: fn(&Spot) -> i32| {
            cells.iter().map(|spot| i64::from(part(spot))).sum::<i64>() / cells.len().max(1) as i64
        };
        let middle = (mean(|spot| spot.0), mean(|spot| spot.1));
        cells.sort_by_cached_key(|&(column, row)| {
            (i64::from(column) - middle.0).pow(2) + (2 * (i64::from(row) - middle.1)).pow(2)
        });
        let name = labels.fitted(name, i32::MAX);
        let longest_word = name.split(' ').map(str::len).max().unwrap_or(0);
        let layouts = [vec![name.clone()], text::wrap(&name, longest_word.max(name.len() * 2 / 3))];
        let tries = [(Ink::Fill, true), (Ink::Comune, true), (Ink::Comune, false), (Ink::OtherArea, false)];
        for (over, whole) in tries.into_iter().filter(|(_, whole)| *whole || matters) {
            for lines in &layouts {
                let widths: Vec<_> = lines.iter().map(|line| width(line)).collect();
                let starts = |(column, row): Spot| {
                    (row..).zip(&widths).map(move |(row, &width)| ((column - width / 2, row), width))
                };
                let fits = |(start @ (column, row), width): (Spot, i32)| {
                    labels.has_room(start, width, over)
                        && (!whole || (column..column + width).all(|at| self.owner((at, row)) == Some(owner)))
                };
                if let Some(spot) = cells.iter().find(|spot| starts(**spot).all(fits)) {
                    starts(*spot).zip(lines).for_each(|((start, _), line)| labels.write(start, line, style));
                    return;
                }
            }
        }
    }

    fn name_localities(&self, labels: &mut Labels<'_>) {
        let style = labels.theme.dim.add_modifier(Modifier::ITALIC);
        let (south_west, north_east) = self.frame.corners();
        for (point, name) in geo::localities_within(south_west, north_east) {
            if let Some(spot) = self.frame.spot(point)
                && labels.is_lonely(spot, 5)
                && labels.beside(spot, name, style, Ink::Fill)
            {
                labels.symbol(spot, TOWN, style);
            }
        }
    }
}
