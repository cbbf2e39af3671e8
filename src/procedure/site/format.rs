//! One site file as it is written. Every value is optional, since it may come from a file below.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::Source;
use crate::base::{Result, Words, file, msg};
use crate::procedure::directory::Agency;
use crate::procedure::events::{Flag, Flags, Service};
use crate::procedure::fact::Reason;
use crate::procedure::location::FixedLineNames;
use crate::procedure::operations::Operations;
use crate::procedure::questions::Topic;
use crate::procedure::signs::Role;

const VERSION: u32 = 1;

pub type Text = Spanned<String>;
pub type Table<T> = BTreeMap<Text, T>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Layer {
    version: Option<Spanned<u32>>,
    pub inherits: Option<Text>,
    pub name: Option<String>,
    pub town: Option<Text>,
    pub damage_only_agreement: Option<bool>,
    pub call_back_silent: Option<bool>,
    pub silent_prompt: Option<Spanned<Vec<Words>>>,
    pub text_replies: Option<Spanned<Vec<Words>>>,
    pub interpreter_phone: Option<Text>,
    pub operations: Operations,
    pub hotline_needs_order: Option<bool>,
    pub suspension_minutes: Option<Spanned<i64>>,
    pub major_event_bodies: Option<Vec<Text>>,
    pub example_directory: Option<bool>,
    pub example_numbers: Option<bool>,
    pub fixed_line: Option<FixedLineNames>,
    pub questions: BTreeMap<Topic, Words>,
    pub centres: Table<Centre>,
    pub competence: Table<Vec<Text>>,
    pub districts: Table<Text>,
    pub events: Table<Event>,
    pub bodies: Table<Body>,
    pub classes: Table<Text>,
    pub signs: Table<SignEntry>,
    pub suppliers: Table<SupplierEntry>,
    pub notices: NoticesEntry,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Centre {
    pub remove: bool,
    pub agency: Option<Agency>,
    pub comune: Option<Text>,
    pub prefix: Option<Text>,
    pub site: Option<String>,
    pub phone: Option<Text>,
    pub hotline: Option<Text>,
    pub endpoint: Option<Text>,
    pub revision: Option<Spanned<u8>>,
    pub stand_ins: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Event {
    pub remove: bool,
    pub name: Option<Words>,
    pub agency: Option<Service>,
    pub only: Option<Spanned<Agency>>,
    pub local_police: Option<bool>,
    pub copy: Option<Vec<Service>>,
    pub weight: Option<u8>,
    pub words: Vec<String>,
    pub flagged: BTreeMap<Flag, Vec<String>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Body {
    pub remove: bool,
    pub name: Option<Words>,
    pub phone: Option<Text>,
    pub words: Vec<String>,
    pub region: Option<Text>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SignEntry {
    pub role: Option<Role>,
    pub event: Option<Text>,
    pub body: Option<Text>,
    pub reason: Option<Reason>,
    pub flags: Option<Flags>,
    pub phrases: Option<Phrases>,
}

/// One text with commas in it, or a list as `words` is.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a text, or a list of texts")]
pub enum Phrases {
    Text(String),
    List(Vec<String>),
}

impl Phrases {
    pub fn joined(self) -> String {
        match self {
            Self::Text(text) => text,
            Self::List(list) => list.join(","),
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SupplierEntry {
    pub remove: bool,
    pub name: Option<Words>,
    pub phone: Option<Text>,
    pub email: Option<Text>,
    pub needs: Option<Vec<String>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct NoticesEntry {
    pub from: Option<Text>,
    pub to: Option<Vec<Text>>,
}

impl Layer {
    pub fn parse(source: &Source) -> Result<Self> {
        let layer: Self = file::parse_toml(&source.text, &source.origin)?;
        match &layer.version {
            Some(version) if *version.get_ref() != VERSION => {
                Err(source.blame(version, msg!("site-version", found = *version.get_ref(), known = VERSION)))
            }
            _ => Ok(layer),
        }
    }
}

/// A table's entries in the order of the file.
pub fn as_written<T>(table: Table<T>) -> Vec<(Text, T)> {
    let mut entries: Vec<_> = table.into_iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}
