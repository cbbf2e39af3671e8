//! Lines and fills as dots, turned into braille or ASCII.

use ratatui::buffer::Buffer;
use ratatui::style::{Modifier, Style};

use super::frame::{Frame, Spot};
use crate::geo::Point;
use crate::ui::theme::Theme;

/// The bit of each dot in a braille character, by row and column.
const BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

/// A cell has one colour, so it shows only the last of these that touches it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ink {
    #[default]
    Blank,
    OtherFill,
    Fill,
    Border,
    /// The border of the card's comune.
    Comune,
    OtherArea,
    Area,
    Track,
}

impl Ink {
    pub fn style(self, theme: &Theme) -> Style {
        match self {
            Self::Blank => theme.base,
            Self::Border => theme.map_border,
            Self::Comune => theme.map_name,
            Self::Fill | Self::Area => theme.map_area,
            Self::OtherFill | Self::OtherArea => {
                theme.map_area.remove_modifier(Modifier::BOLD).add_modifier(Modifier::DIM)
            }
            Self::Track => theme.map_marker.remove_modifier(Modifier::REVERSED),
        }
    }
}

pub struct Canvas<'a> {
    pub frame: &'a Frame,
    cells: Vec<(Ink, u8)>,
}

impl<'a> Canvas<'a> {
    pub fn new(frame: &'a Frame) -> Self {
        Self { frame, cells: vec![Default::default(); frame.columns as usize * frame.rows as usize] }
    }

    pub fn ink(&self, spot: Spot) -> Ink {
        self.cell(spot).0
    }

    fn cell(&self, spot: Spot) -> (Ink, u8) {
        self.frame.index(spot).and_then(|index| self.cells.get(index)).copied().unwrap_or_default()
    }

    pub fn dot(&mut self, x: i32, y: i32, ink: Ink) {
        let Some(cell) = self.frame.index((x >> 1, y >> 2)).and_then(|index| self.cells.get_mut(index))
        else {
            return;
        };
        if ink > cell.0 {
            *cell = (ink, 0);
        }
        if ink == cell.0 {
            cell.1 |= bit(x, y);
        }
    }

    /// The best area's edge is thick and the others' are dotted, so that neither looks like a border.
    pub fn path(&mut self, points: &[Point], ink: Ink) {
        let mut last = None;
        let mut count = 0usize;
        for (from, to) in points.iter().zip(points.iter().skip(1)) {
            let Some((from, to)) = self.frame.clip(self.frame.xy(*from), self.frame.xy(*to)) else {
                continue;
            };
            let (dx, dy) = (to.0 - from.0, to.1 - from.1);
            let steps = dx.abs().max(dy.abs()).ceil().max(1.0);
            for along in (0..=steps as u32).map(|step| f64::from(step) / steps) {
                let (x, y) = (from.0 + along * dx, from.1 + along * dy);
                if ink == Ink::Area {
                    for (right, down) in [(-0.4, -0.4), (0.4, -0.4), (-0.4, 0.4), (0.4, 0.4)] {
                        self.dot((x + right).floor() as i32, (y + down).floor() as i32, ink);
                    }
                } else if last.replace((x as i32, y as i32)) != last {
                    if ink != Ink::OtherArea || count.is_multiple_of(3) {
                        self.dot(x as i32, y as i32, ink);
                    }
                    count += 1;
                }
            }
        }
    }

    /// An outline, and a light lattice of dots within it.
    pub fn area(&mut self, rings: &[Vec<Point>], best: bool) {
        let (edge, fill, gap) =
            if best { (Ink::Area, Ink::Fill, 4) } else { (Ink::OtherArea, Ink::OtherFill, 8) };
        let frame = self.frame;
        frame.fill(rings, |y, run| {
            if y % gap == 1 {
                let shift = y / gap % 2 * gap;
                run.filter(|x| x % (2 * gap) == shift).for_each(|x| self.dot(x as i32, y as i32, fill));
            }
        });
        rings.iter().for_each(|ring| self.path(ring, edge));
    }

    pub fn print(&self, picture: &mut Buffer, theme: &Theme) {
        for (spot, cell) in self.frame.spots().zip(&mut picture.content) {
            let (ink, dots) = self.cell(spot);
            let symbol = match ink {
                Ink::Blank => continue,
                _ if theme.unicode => char::from_u32(0x2800 + u32::from(dots)).unwrap_or(' '),
                Ink::Fill | Ink::OtherFill => '.',
                Ink::OtherArea => ':',
                Ink::Track => '~',
                // A line that only cuts the corner of a cell would look twice as thick.
                Ink::Area if dots.count_ones() < 3 => ' ',
                Ink::Area => '#',
                Ink::Border | Ink::Comune if dots.count_ones() < 2 => ' ',
                Ink::Border | Ink::Comune => self.slope(spot, ink),
            };
            cell.set_char(symbol).set_style(ink.style(theme));
        }
    }

    /// The stroke that best follows the dots in and just around a cell.
    fn slope(&self, (column, row): Spot, ink: Ink) -> char {
        let [mut count, mut sx, mut sy, mut sxx, mut syy, mut sxy] = [0; 6];
        for (dx, dy) in (-1..5).flat_map(|dy| (-1..3).map(move |dx| (dx, dy))) {
            let (x, y) = (column * 2 + dx, row * 4 + dy);
            let (found, dots) = self.cell((x >> 1, y >> 2));
            if found == ink && dots & bit(x, y) != 0 {
                (count, sx, sy) = (count + 1, sx + dx, sy + dy);
                (sxx, syy, sxy) = (sxx + dx * dx, syy + dy * dy, sxy + dx * dy);
            }
        }
        let spread = (count * sxx - sx * sx) - (count * syy - sy * sy);
        match f64::from(2 * (count * sxy - sx * sy)).atan2(f64::from(spread)).to_degrees() / 2.0 {
            flat if flat.abs() < 30.0 && sy > 2 * count => '_',
            flat if flat.abs() < 30.0 => '-',
            steep if steep.abs() > 72.0 => '|',
            falling if falling > 0.0 => '\\',
            _ => '/',
        }
    }
}

fn bit(x: i32, y: i32) -> u8 {
    BITS[(y & 3) as usize][(x & 1) as usize]
}
