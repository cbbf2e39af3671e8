//! The keys that a keymap gives each action, and messages that name them.

use std::collections::BTreeMap;

use super::action::Action;
use crate::base::{Lang, Msg};

/// Each action's keys, the main one first.
#[derive(Clone, Default)]
pub struct Bindings(pub BTreeMap<Action, Vec<String>>);

impl Bindings {
    pub fn all(&self, action: Action) -> &[String] {
        self.0.get(&action).map_or(&[], Vec::as_slice)
    }

    pub fn main(&self, action: Action) -> Option<&str> {
        self.all(action).first().map(String::as_str)
    }

    /// A message may name any action's key, as in `{ $transfer }`. The palette stands in for no key.
    pub fn say(&self, message: &Msg, lang: Lang) -> String {
        message.text_with(lang, &|name| {
            Some(self.main(Action::from_name(name)?).or(self.main(Action::Palette)).unwrap_or_default())
        })
    }
}
