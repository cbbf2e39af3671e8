//! A comune, or a named place within one.

use serde::{Deserialize, Serialize};

use super::{Comune, Istat, Point};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub name: String,
    pub istat: Istat,
    pub point: Point,
    pub is_comune: bool,
    /// A hospital, a station or the like, and not an inhabited place.
    #[serde(default)]
    pub is_landmark: bool,
}

/// A place from a centre's own file.
#[derive(Serialize, Deserialize)]
pub struct ImportedPlace {
    pub place: Place,
    /// Another name for it, or nothing.
    pub alias: String,
    pub population: u32,
}

impl Place {
    pub fn of(comune: &Comune) -> Self {
        Self {
            name: comune.name.to_owned(),
            istat: comune.istat,
            point: comune.point,
            is_comune: true,
            is_landmark: false,
        }
    }

    /// `Sesto San Giovanni (MI)`, or `Quarto Oggiaro, Milano (MI)`.
    pub fn label(&self) -> String {
        match super::comune(self.istat) {
            Some(comune) if self.is_comune => format!("{} ({})", self.name, comune.province),
            Some(comune) => format!("{}, {} ({})", self.name, comune.name, comune.province),
            None => self.name.clone(),
        }
    }
}
