//! Who can be called: the second-level centres, and the other bodies.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::base::{Lang, Words, text};
use crate::geo::{self, Istat, Point};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Agency {
    #[serde(rename = "PS")]
    Ps,
    #[serde(rename = "CC")]
    Cc,
    #[serde(rename = "VVF")]
    Vvf,
    #[serde(rename = "118")]
    Medical,
}

impl Agency {
    pub const ALL: [Self; 4] = [Self::Ps, Self::Cc, Self::Vvf, Self::Medical];

    /// From its short or full name, in any case and with any punctuation.
    pub fn parse(written: &str) -> Option<Self> {
        match text::fold(written).replace(' ', "").as_str() {
            "ps" | "polizia" | "poliziadistato" | "questura" | "statepolice" => Some(Self::Ps),
            "cc" | "carabinieri" | "armadeicarabinieri" => Some(Self::Cc),
            "vvf" | "vvff" | "vigilidelfuoco" | "fire" | "firebrigade" => Some(Self::Vvf),
            "118" | "emergenzasanitaria" | "soccorsosanitario" | "medical" | "ambulance" => {
                Some(Self::Medical)
            }
            _ => None,
        }
    }

    pub fn is_police(self) -> bool {
        self.other_force().is_some()
    }

    pub(super) fn other_force(self) -> Option<Self> {
        match self {
            Self::Ps => Some(Self::Cc),
            Self::Cc => Some(Self::Ps),
            Self::Vvf | Self::Medical => None,
        }
    }

    /// What people call it, folded.
    fn words(self) -> &'static str {
        match self {
            Self::Ps => "ps 113 polizia di stato questura commissariato police",
            Self::Cc => "cc 112 carabinieri",
            Self::Vvf => "vvf 115 vigili del fuoco pompieri fire brigade",
            Self::Medical => "118 ambulanza emergenza sanitaria ambulance medical",
        }
    }
}

impl fmt::Display for Agency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ps => "PS",
            Self::Cc => "CC",
            Self::Vvf => "VVF",
            Self::Medical => "118",
        })
    }
}

/// A second-level centre.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Psap {
    pub code: String,
    pub agency: Agency,
    /// The comune where it is seated.
    pub istat: Istat,
    pub province: String,
    /// Its telephone district.
    pub prefix: String,
    /// The first-level centre in whose catchment it lies.
    pub site: String,
    pub phone: String,
    /// `phone` is invented, or still missing.
    #[serde(default)]
    pub example_phone: bool,
    pub hotline: Option<String>,
    pub endpoint: Option<String>,
    /// The revision of the contact card's schema that it reads: 3 or 5.
    pub revision: u8,
    /// Whether its receiver needs a value in elements that the schema makes optional.
    pub stand_ins: bool,
}

impl Psap {
    /// With no province or number yet.
    pub(super) fn new(code: &str, agency: Agency, istat: Istat) -> Self {
        Self {
            code: code.to_owned(),
            agency,
            istat,
            province: String::new(),
            prefix: String::new(),
            site: String::new(),
            phone: String::new(),
            example_phone: true,
            hotline: None,
            endpoint: None,
            revision: 5,
            stand_ins: agency == Agency::Vvf,
        }
    }

    /// `CC Sesto San Giovanni`
    pub fn name(&self) -> String {
        geo::comune(self.istat).map_or(self.code.clone(), |town| format!("{} {}", self.agency, town.name))
    }

    pub(super) fn distance_m(&self, from: Point) -> f64 {
        geo::comune(self.istat).map_or(f64::INFINITY, |town| town.point.distance_m(from))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Directory {
    pub(super) centres: Vec<Psap>,
    /// The site's own table of comune to centres, which overrides distance (R5).
    pub(super) competence: BTreeMap<Istat, Vec<String>>,
    /// The town that stands for each telephone district (R15).
    pub(super) districts: BTreeMap<String, Istat>,
    /// The centres are invented.
    pub example: bool,
}

impl Directory {
    pub fn get(&self, code: &str) -> Option<&Psap> {
        self.centres.iter().find(|centre| centre.code.eq_ignore_ascii_case(code))
    }

    pub fn all(&self) -> &[Psap] {
        &self.centres
    }

    /// The centres whose agency or town begins with each word of `text`, nearest first. Those
    /// that match by their name come before those that match by a word such as "carabinieri".
    pub fn search(&self, text: &str, near: Option<Point>) -> Vec<&Psap> {
        let typed = text::fold(text);
        let mut found: Vec<_> = self
            .centres
            .iter()
            .filter_map(|centre| {
                let name = text::fold(&centre.name());
                let known = format!("{name} {} {}", centre.agency.words(), text::fold(&centre.code));
                let distance_m = near.map_or(0.0, |point| centre.distance_m(point));
                begins_words(&typed, &known).then(|| (!begins_words(&typed, &name), distance_m, centre))
            })
            .collect();
        found.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        found.into_iter().map(|(_, _, centre)| centre).collect()
    }

    /// The centres that the site's table gives to a comune, in the table's order.
    pub(super) fn listed_for(&self, comune: Istat) -> impl Iterator<Item = &Psap> {
        self.competence.get(&comune).into_iter().flatten().filter_map(|code| self.get(code))
    }

    /// The site's own choice for a district, else the largest town with a centre in it.
    pub(super) fn town_of_district(&self, district: &str) -> Option<Istat> {
        self.districts.get(district).copied().or_else(|| {
            let seats = self.centres.iter().filter(|centre| centre.prefix == district);
            seats.map(|centre| centre.istat).max_by_key(|seat| geo::comune(*seat).map(|town| town.population))
        })
    }
}

/// A body that gets the voice and no card (R9, R10).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Body {
    pub code: String,
    pub name: Words,
    pub phone: String,
    /// `phone` is invented.
    #[serde(default)]
    pub example_phone: bool,
    /// More words to find it by.
    pub words: Vec<String>,
    /// For another region's 112 centre: that region, as the gazetteer writes it.
    pub region: Option<String>,
}

impl Body {
    pub(super) fn matches(&self, folded: &str) -> bool {
        let (it, en) = (self.name.text(Lang::It), self.name.text(Lang::En));
        begins_words(folded, &text::fold(&format!("{} {it} {en} {}", self.code, self.words.join(" "))))
    }
}

/// Whether each word of `typed` begins some word of `known`. Both are folded.
pub(super) fn begins_words(typed: &str, known: &str) -> bool {
    typed.split_whitespace().all(|start| known.split(' ').any(|word| word.starts_with(start)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::procedure::site::Site;

    fn codes(text: &str, near: &str) -> Vec<String> {
        let near = geo::comune_named(near).unwrap().point;
        let site = Site::built_in("milano").unwrap();
        site.directory.search(text, Some(near)).iter().map(|centre| centre.code.clone()).collect()
    }

    #[test]
    fn a_centre_is_found_by_agency_word_town_or_code() {
        assert_eq!(codes("carab sesto", "Milano"), ["CC-SESTO-SAN-GIOVANNI"]);
        assert_eq!(codes("cantù", "Milano"), ["CC-CANTU"]);
        assert_eq!(codes("PS-RHO", "Milano"), ["PS-RHO"]);
        assert_eq!(codes("pompieri", "Luino")[0], "VVF-VARESE");
        assert_eq!(codes("com", "Milano")[0], "PS-COMO");
    }

    #[test]
    fn with_no_text_every_centre_is_listed_nearest_first() {
        let all = codes("", "Luino");
        assert_eq!((all.len(), all[0].as_str()), (95, "CC-LUINO"));
    }
}
