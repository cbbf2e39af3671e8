//! What the operator says to the caller (C5), in a site's own words.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::base::{Lang, Words};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Topic {
    Greeting,
    /// For a fixed line. The text holds `{place}`.
    ConfirmAddress,
    /// For a mobile. The text holds `{place}`.
    ConfirmArea,
    Where,
    Comune,
    Street,
    Civic,
    Crossing,
    Reference,
    Name,
    What,
    Injured,
    /// Whether whoever hurt someone is still there (R2).
    Unsafe,
    Hold,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Questions(pub(super) BTreeMap<Topic, Words>);

impl Questions {
    pub fn text(&self, topic: Topic, lang: Lang) -> &str {
        self.0.get(&topic).map_or("", |words| words.text(lang))
    }
}

impl Questions {
    /// Which question a text is, in either language.
    pub fn topic_of(&self, text: &str) -> Option<Topic> {
        let is_it = |words: &Words| words.text(Lang::It) == text || words.text(Lang::En) == text;
        self.0.iter().find(|(_, words)| is_it(words)).map(|(topic, _)| *topic)
    }
}
