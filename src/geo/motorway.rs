//! A place on a motorway: the road, the kilometre and the direction.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::road::{Stretch, digits, spaced, words};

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
        let text = spaced(text)?;
        let mut words = words(&text).peekable();
        words.next_if_eq(&"AUTOSTRADA");
        let road = match words.next()? {
            letters @ ("A" | "RA") => road(&format!("{letters}{}", words.next()?)),
            name => road(name),
        }?;
        let Stretch { km, direction } = Stretch::parse(words)?;
        Some(Self { road, km, direction })
    }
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

/// In Italian, as it goes on the card.
impl fmt::Display for Motorway {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "AUTOSTRADA {}{}", self.road, Stretch { km: self.km, direction: self.direction.clone() })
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
