//! A place on a motorway: the road, the kilometre and the direction.

use std::fmt;

use serde::{Deserialize, Serialize};

const MAX_BYTES: usize = 200;
const TOWARDS: [&str; 6] = ["DIR", "DIR.", "DIREZ.", "DIREZIONE", "VERSO", "CARREGGIATA"];
const COMPASS: [&str; 4] = ["NORD", "SUD", "EST", "OVEST"];
/// The carriageways of a ring road.
const SIDES: [&str; 2] = ["INTERNA", "ESTERNA"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Motorway {
    /// `A4`, `RA5`, `T1` or `GRA`.
    pub road: String,
    pub km: Option<f64>,
    /// In capitals: `VENEZIA`, `NORD`, `INTERNA`.
    pub direction: Option<String>,
}

impl Motorway {
    /// `None` unless every word is accounted for.
    pub fn parse(text: &str) -> Option<Self> {
        let text = Some(text).filter(|text| text.len() <= MAX_BYTES)?.to_uppercase();
        let text = text.replace("G.R.A.", "GRA ").replace("KM.", "KM").replace("KM", " KM ");
        let text = text.replace("DIR.", "DIR ").replace(" + ", "+");
        let words = text.split_whitespace().map(|word| word.trim_end_matches(','));
        let mut words = words.filter(|word| !["", "-"].contains(word)).peekable();
        words.next_if_eq(&"AUTOSTRADA");
        let road = match words.next()? {
            letters @ ("A" | "RA") => road(&format!("{letters}{}", words.next()?)),
            name => road(name),
        }?;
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
        Some(Self { road, km, direction })
    }
}

fn digits(text: &str) -> Option<u16> {
    text.parse().ok().filter(|_| text.len() <= 3 && text.bytes().all(|byte| byte.is_ascii_digit()))
}

fn road(name: &str) -> Option<String> {
    let numbered = |(letters, last): (&str, u16)| {
        let number = name.strip_prefix(letters)?;
        let number = digits(number.strip_prefix('-').unwrap_or(number))?;
        (1..=last).contains(&number).then(|| format!("{letters}{number}"))
    };
    let ring = (name == "GRA").then(|| name.to_owned());
    ring.or_else(|| [("A", 99), ("RA", 17), ("T", 4)].into_iter().find_map(numbered))
}

/// `125`, `125,5`, or `12+300` with metres after the plus.
fn kilometre(word: &str) -> Option<f64> {
    let (whole, part) = word.split_once(['+', ',', '.']).unwrap_or((word, "0"));
    digits(whole).and(digits(part))?;
    let decimal = if word.contains('+') { format!("{whole}.{part:0>3}") } else { format!("{whole}.{part}") };
    decimal.parse().ok()
}

/// In Italian, as it goes on the card.
impl fmt::Display for Motorway {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "AUTOSTRADA {}", self.road)?;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_typed_is_shown_in_full_and_reads_back() {
        for (typed, shown) in [
            ("a4 km 125,5 dir venezia", "A4 KM 125,5 DIREZIONE VENEZIA"),
            ("A1 12+300 verso Bologna", "A1 KM 12,3 DIREZIONE BOLOGNA"),
            ("autostrada A8 km 10 nord", "A8 KM 10 DIREZIONE NORD"),
            ("A 12 in direzione La Spezia al km.7+50", "A12 KM 7,05 DIREZIONE LA SPEZIA"),
            ("RA5", "RA5"),
            ("GRA km 33 carreggiata interna", "GRA KM 33 CARREGGIATA INTERNA"),
        ] {
            let place = Motorway::parse(typed).unwrap();
            assert_eq!(place.to_string(), format!("AUTOSTRADA {shown}"));
            assert_eq!(Motorway::parse(&place.to_string()), Some(place));
        }
    }

    #[test]
    fn text_with_anything_left_over_is_not_a_motorway() {
        for text in
            ["", "via Roma", "a4 km", "a4 dir", "a4 km 5 km 6", "a4 area di servizio", "a4 km -1", "gramsci"]
        {
            assert_eq!(Motorway::parse(text), None, "{text}");
        }
    }
}
