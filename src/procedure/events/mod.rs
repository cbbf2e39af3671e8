//! What has happened: the list of events, and the flags that change where a call goes.

pub mod origin;
mod search;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::directory::Agency;
use crate::base::{Lang, Msg, Words, msg, text};
pub use search::EventHit;

const ROAD_ACCIDENTS: &str = "incidenti-stradali";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Flag {
    Injured,
    /// Violence or public disorder endangers rescuers. Fire, gas or collapse is not that (R2).
    UnsafeScene,
    DamageOnly,
    SuicideAttempt,
    SuicideThreat,
    /// Accertamento sanitario obbligatorio: a compulsory medical assessment.
    Aso,
    /// A person is trapped or in water, and needs both the fire brigade and 118.
    Trapped,
}

pub type Flags = BTreeSet<Flag>;

impl Flag {
    pub const ALL: [Self; 7] = [
        Self::Injured,
        Self::UnsafeScene,
        Self::DamageOnly,
        Self::SuicideAttempt,
        Self::SuicideThreat,
        Self::Aso,
        Self::Trapped,
    ];

    /// The flags that outrank the event, strongest first, each with its rule: rescuers' safety, then care,
    /// then rescue, then a threat.
    pub const OVERRULING: [(Self, &str, Service); 6] = [
        (Self::UnsafeScene, "R2", Service::Police),
        (Self::SuicideAttempt, "R3", Service::Medical),
        (Self::Aso, "R3", Service::Medical),
        (Self::Injured, "R2", Service::Medical),
        (Self::Trapped, "R13", Service::Fire),
        (Self::SuicideThreat, "R3", Service::Police),
    ];

    /// As written in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Injured => "injured",
            Self::UnsafeScene => "unsafe-scene",
            Self::DamageOnly => "damage-only",
            Self::SuicideAttempt => "suicide-attempt",
            Self::SuicideThreat => "suicide-threat",
            Self::Aso => "aso",
            Self::Trapped => "trapped",
        }
    }

    /// As shown to an operator.
    pub fn label(self) -> Msg {
        match self {
            Self::Injured => msg!("route-flag-injured"),
            Self::UnsafeScene => msg!("route-flag-unsafe-scene"),
            Self::DamageOnly => msg!("route-flag-damage-only"),
            Self::SuicideAttempt => msg!("route-flag-suicide-attempt"),
            Self::SuicideThreat => msg!("route-flag-suicide-threat"),
            Self::Aso => msg!("route-flag-aso"),
            Self::Trapped => msg!("route-flag-trapped"),
        }
    }
}

/// Who handles an event (R1). The place decides between the two police forces (R5).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Service {
    #[default]
    #[serde(rename = "police")]
    Police,
    #[serde(rename = "VVF")]
    Fire,
    #[serde(rename = "118")]
    Medical,
}

/// A macro category, or one event in it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EventKind {
    /// `reati`, or `reati/furti`.
    pub id: String,
    pub macro_name: Words,
    /// None for a macro category.
    pub name: Option<Words>,
    pub service: Service,
    /// The one police force that it belongs to (R7).
    pub only: Option<Agency>,
    /// With damage only, it may go to the Polizia Locale (R9).
    pub local_police: bool,
    /// Who always gets a copy (R13, R14).
    pub copy: Vec<Service>,
    /// Among equally good matches, the heavier comes first.
    #[serde(skip)]
    pub(super) weight: u8,
    #[serde(skip)]
    pub(super) words: Vec<Word>,
}

/// An everyday word or phrase for an event.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Word {
    text: String,
    folded: String,
    flags: Flags,
}

impl EventKind {
    /// `Reati/violazioni › Furti`
    pub fn label(&self, lang: Lang) -> String {
        match &self.name {
            Some(name) => format!("{} › {}", self.macro_name.text(lang), name.text(lang)),
            None => self.macro_name.text(lang).to_owned(),
        }
    }

    #[cfg(test)]
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(|word| word.text.as_str())
    }

    pub fn is_road_accident(&self) -> bool {
        self.macro_id() == ROAD_ACCIDENTS
    }

    pub(super) fn macro_id(&self) -> &str {
        self.id.split_once('/').map_or(&self.id, |(category, _)| category)
    }

    /// Adds a word, or one more flag to a word that it has.
    pub(super) fn learn(&mut self, text: String, flag: Option<Flag>) {
        let folded = text::fold(&text);
        match self.words.iter_mut().find(|word| word.folded == folded) {
            Some(word) => word.flags.extend(flag),
            None if folded.is_empty() => {}
            None => self.words.push(Word { text, folded, flags: flag.into_iter().collect() }),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Events(pub(super) Vec<EventKind>);

impl Events {
    pub fn get(&self, id: &str) -> Option<&EventKind> {
        self.0.iter().find(|event| event.id.eq_ignore_ascii_case(id))
    }

    /// Each macro category, followed by its events.
    pub fn all(&self) -> &[EventKind] {
        &self.0
    }
}
