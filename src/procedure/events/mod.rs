//! What has happened: the list of events, and the flags that change where a call goes.

mod search;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::directory::Agency;
use crate::base::{Lang, Msg, Words, msg, text};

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
}

pub type Flags = BTreeSet<Flag>;

impl Flag {
    pub const ALL: [Self; 6] = [
        Self::Injured,
        Self::UnsafeScene,
        Self::DamageOnly,
        Self::SuicideAttempt,
        Self::SuicideThreat,
        Self::Aso,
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

#[derive(Clone, Debug, PartialEq)]
pub struct EventHit<'a> {
    pub event: &'a EventKind,
    /// The everyday word that matched, if it was not the name.
    pub word: Option<&'a str>,
    /// What that word implies.
    pub flags: Flags,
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
