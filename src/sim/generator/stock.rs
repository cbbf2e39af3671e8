//! The stories, names and streets that generated callers are made of.

use std::sync::LazyLock;

use serde::Deserialize;

use crate::base::Words;
use crate::procedure::events::Flags;
use crate::sim::scenario::SHIPPED;

/// Empty if the built-in file were unreadable, which the tests rule out.
pub static STOCK: LazyLock<Stock> = LazyLock::new(|| {
    let text = SHIPPED.get_file("generator/callers.toml").and_then(|file| file.contents_utf8());
    text.and_then(|text| toml::from_str(text).ok()).unwrap_or_default()
});

#[derive(Default, Deserialize)]
pub struct Stock {
    pub surnames: Vec<String>,
    pub names: Vec<String>,
    pub streets: Vec<String>,
    pub motorways: Vec<Motorway>,
    pub everyday: Vec<Story>,
    pub flood: Vec<Story>,
    pub pile_up: Vec<Story>,
}

#[derive(Deserialize)]
pub struct Motorway {
    pub road: String,
    pub lat: f64,
    pub lon: f64,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Story {
    pub weight: u32,
    pub event: Option<String>,
    pub also: Vec<String>,
    pub body: Option<String>,
    pub flags: Flags,
    pub says: Words,
    pub what: Words,
    /// An injury that comes out only when asked about.
    pub injured: Option<Words>,
    /// Never from a fixed line.
    pub outdoors: bool,
}
