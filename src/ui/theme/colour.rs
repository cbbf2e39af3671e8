//! What the terminal can show, and the nearest that it has to a colour.

use ratatui::style::Color;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Sixteen,
    Indexed,
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Abilities {
    pub colour: bool,
    pub depth: Depth,
    pub unicode: bool,
}

impl Abilities {
    /// Told by environment variables alone: asking the terminal would mean waiting for it.
    pub fn from(variable: impl Fn(&str) -> Option<String>) -> Self {
        let set = |name: &str| variable(name).filter(|value| !value.is_empty()).map(|v| v.to_lowercase());
        let term = set("TERM").unwrap_or_default();
        let console = term.starts_with("linux") || term.ends_with(".linux");
        let full = matches!(set("COLORTERM").as_deref(), Some("truecolor" | "24bit"))
            || term.ends_with("-direct")
            || (cfg!(windows) && term.is_empty());
        let indexed =
            ["256", "kitty", "alacritty", "foot", "wezterm", "ghostty"].iter().any(|x| term.contains(x));
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set);
        Self {
            colour: set("NO_COLOR").is_none() && term != "dumb" && !term.starts_with("vt"),
            depth: match (console, full, indexed) {
                (false, true, _) => Depth::Full,
                (false, false, true) => Depth::Indexed,
                _ => Depth::Sixteen,
            },
            unicode: !console && locale.is_none_or(|name| name.contains("utf-8") || name.contains("utf8")),
        }
    }
}

/// The 16 colours, as the Linux console shows them.
const BASIC: [(Color, [u8; 3]); 16] = [
    (Color::Black, [0, 0, 0]),
    (Color::Red, [170, 0, 0]),
    (Color::Green, [0, 170, 0]),
    (Color::Yellow, [170, 85, 0]),
    (Color::Blue, [0, 0, 170]),
    (Color::Magenta, [170, 0, 170]),
    (Color::Cyan, [0, 170, 170]),
    (Color::Gray, [170, 170, 170]),
    (Color::DarkGray, [85, 85, 85]),
    (Color::LightRed, [255, 85, 85]),
    (Color::LightGreen, [85, 255, 85]),
    (Color::LightYellow, [255, 255, 85]),
    (Color::LightBlue, [85, 85, 255]),
    (Color::LightMagenta, [255, 85, 255]),
    (Color::LightCyan, [85, 255, 255]),
    (Color::White, [255, 255, 255]),
];

/// The place of a named colour among the 16.
pub fn basic_index(colour: Color) -> Option<usize> {
    BASIC.iter().position(|(basic, _)| *basic == colour)
}

pub fn rgb(colour: Color) -> Option<[u8; 3]> {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    match colour {
        Color::Rgb(red, green, blue) => Some([red, green, blue]),
        Color::Indexed(index @ 232..) => Some([8 + 10 * (index - 232); 3]),
        Color::Indexed(index @ 16..) => Some([36, 6, 1].map(|unit| level((index - 16) / unit % 6))),
        Color::Indexed(index) => BASIC.get(usize::from(index)).map(|(_, rgb)| *rgb),
        named => BASIC.get(basic_index(named)?).map(|(_, rgb)| *rgb),
    }
}

impl Depth {
    pub fn nearest(self, colour: Color) -> Color {
        let Some(wanted) = rgb(colour) else { return colour };
        let distance = |other: &Color| -> u32 {
            let pairs = wanted.into_iter().zip(rgb(*other).unwrap_or_default());
            pairs.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
        };
        let nearest = match (self, colour) {
            (Self::Indexed, Color::Rgb(..)) => (16..=255).map(Color::Indexed).min_by_key(distance),
            (Self::Sixteen, _) => BASIC.into_iter().map(|(basic, _)| basic).min_by_key(distance),
            _ => None,
        };
        nearest.unwrap_or(colour)
    }
}
