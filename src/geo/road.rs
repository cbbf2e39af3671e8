//! A place on a numbered road: the road, the kilometre and the direction.

use std::fmt;
use std::iter::Peekable;

const MAX_BYTES: usize = 200;
const TOWARDS: [&str; 6] = ["DIR", "DIR.", "DIREZ.", "DIREZIONE", "VERSO", "CARREGGIATA"];
const COMPASS: [&str; 4] = ["NORD", "SUD", "EST", "OVEST"];
/// The carriageways of a ring road.
const SIDES: [&str; 2] = ["INTERNA", "ESTERNA"];

const CLASSES: [(&str, &str); 3] = [("SS", "STATALE"), ("SP", "PROVINCIALE"), ("SR", "REGIONALE")];
/// Roads that share a number with another.
const BRANCHES: [&str; 5] = ["BIS", "TER", "QUATER", "VAR", "RACC"];

/// A state, regional or provincial road.
pub struct Road {
    class: &'static str,
    /// `36`, `54B` or `35 BIS`.
    number: String,
    pub stretch: Stretch,
}

impl Road {
    /// `None` unless every word is accounted for.
    pub fn parse(text: &str) -> Option<Self> {
        let text = spaced(text)?;
        let (head, rest) = text.split_at_checked(text.find(|c: char| c.is_ascii_digit())?)?;
        let head: String = head.chars().filter(|c| c.is_alphabetic()).collect();
        let head = ["STRADA", "STR"].iter().find_map(|word| head.strip_prefix(word)).unwrap_or(&head);
        let head = head.strip_suffix('N').unwrap_or(head);
        let (_, class) = CLASSES.iter().find(|(short, full)| head == *short || head == *full)?;
        let mut words = words(rest).peekable();
        let first = words.next()?;
        let suffix = first.trim_start_matches(|c: char| c.is_ascii_digit());
        let mut number = digits(first.strip_suffix(suffix)?)?.to_string();
        match suffix.trim_start_matches('/') {
            "" => number.extend(words.next_if(|word| BRANCHES.contains(word)).map(|word| format!(" {word}"))),
            branch if BRANCHES.contains(&branch) => number = format!("{number} {branch}"),
            letter if letter.len() == 1 && letter.chars().all(char::is_alphabetic) => number += letter,
            _ => return None,
        }
        Some(Self { class, number, stretch: Stretch::parse(words)? })
    }
}

/// In Italian, as it goes on the card.
impl fmt::Display for Road {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "STRADA {} {}{}", self.class, self.number, self.stretch)
    }
}

/// Where on a road, and which way.
pub struct Stretch {
    pub km: Option<f64>,
    pub direction: Option<String>,
}

impl Stretch {
    /// From the words after the road's name, all of which must be accounted for.
    pub fn parse<'a>(mut words: Peekable<impl Iterator<Item = &'a str>>) -> Option<Self> {
        let (mut km, mut direction) = (None, None);
        while let Some(word) = words.next() {
            match word {
                "AL" if words.peek() == Some(&"KM") => {}
                "IN" if words.peek().is_some_and(|next| TOWARDS.contains(next)) => {}
                "KM" | "CHILOMETRO" if km.is_none() => km = Some(kilometre(words.next()?)?),
                _ if direction.is_none() && TOWARDS.contains(&word) => {
                    let is_name = |word: &&str| {
                        !["KM", "CHILOMETRO"].contains(word)
                            && word.chars().all(|c| c.is_alphabetic() || "'’.-/".contains(c))
                    };
                    let name: Vec<_> = std::iter::from_fn(|| words.next_if(is_name)).collect();
                    let name = name.strip_suffix(&["AL"]).filter(|_| words.peek().is_some()).unwrap_or(&name);
                    direction = Some(Some(name.join(" ")).filter(|name| !name.is_empty())?);
                }
                _ if direction.is_none() && (COMPASS.contains(&word) || SIDES.contains(&word)) => {
                    direction = Some(word.to_owned());
                }
                _ if km.is_none() && word.contains(['+', ',', '.']) => km = Some(kilometre(word)?),
                _ => return None,
            }
        }
        Some(Self { km, direction })
    }
}

/// Each part with a space before it, to follow the road's name.
impl fmt::Display for Stretch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(km) = self.km {
            write!(f, " KM {}", km.to_string().replace('.', ","))?;
        }
        match self.direction.as_deref() {
            Some(side) if SIDES.contains(&side) => write!(f, " CARREGGIATA {side}"),
            Some(place) => write!(f, " DIREZIONE {place}"),
            None => Ok(()),
        }
    }
}

/// In capitals, with the abbreviations that people run together set apart.
pub fn spaced(text: &str) -> Option<String> {
    let text = Some(text).filter(|text| text.len() <= MAX_BYTES)?.to_uppercase();
    let text = text.replace("G.R.A.", "GRA ").replace("KM.", "KM").replace("KM", " KM ");
    Some(text.replace("DIR.", "DIR ").replace(" + ", "+"))
}

pub fn words(spaced: &str) -> impl Iterator<Item = &str> {
    let words = spaced.split_whitespace().map(|word| word.trim_end_matches(','));
    words.filter(|word| !["", "-"].contains(word))
}

pub fn digits(text: &str) -> Option<u16> {
    text.parse().ok().filter(|_| text.len() <= 3 && text.bytes().all(|byte| byte.is_ascii_digit()))
}

/// `125`, `125,5`, or `12+300` with metres after the plus.
fn kilometre(word: &str) -> Option<f64> {
    let (whole, part) = word.split_once(['+', ',', '.']).unwrap_or((word, "0"));
    digits(whole).and(digits(part))?;
    let decimal = if word.contains('+') { format!("{whole}.{part:0>3}") } else { format!("{whole}.{part}") };
    decimal.parse().ok()
}
