//! Which key does which action.

mod chord;
#[cfg(test)]
mod tests;

use std::path::Path;

use crossterm::event::KeyModifiers;
use include_dir::{Dir, include_dir};
use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Value;

use super::layers::{self, Layer, Shelf, Table};
use crate::base::{Result, msg};
use crate::editor::action::Action;
pub use chord::Chord;

static BUILT_IN: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/keymaps");

const MAX_ACTIONS_A_KEY: usize = 8;

/// Each needs a key. The palette reaches the rest.
const ESSENTIAL: [Action; 5] =
    [Action::Answer, Action::OpenCard, Action::Transfer, Action::Release, Action::Palette];

/// What cannot be taken back, and so must not follow from Esc and a letter.
const FINAL: [Action; 5] =
    [Action::Transfer, Action::TransferToQueue, Action::Release, Action::Close, Action::Quit];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<IgnoredAny>,
    #[serde(rename = "inherits")]
    _inherits: Option<IgnoredAny>,
    #[serde(default)]
    keys: Table,
}

#[derive(Clone, Debug)]
pub struct Keymap {
    name: String,
    /// In file order, a file before those that it inherits. An unbound key has no actions.
    bindings: Vec<(Chord, Vec<Action>)>,
}

impl Keymap {
    /// A keymap by name, with the user's files from `<config_dir>/keymaps`, or by path.
    pub fn load(name_or_path: &str, config_dir: &Path) -> Result<Self> {
        Self::read(name_or_path, Some(config_dir))
    }

    #[cfg(test)]
    pub fn built_in(name: &str) -> Result<Self> {
        Self::read(name, None)
    }

    fn read(name: &str, config_dir: Option<&Path>) -> Result<Self> {
        let layers = Shelf { folder: "keymaps", built_in: &BUILT_IN, config_dir }.layers(name)?;
        let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
        let mut keymap = Self { name: crate::base::text::clean(&stem), bindings: Vec::new() };
        // For each action, the last line that took a key away from it.
        let mut displaced: Vec<(Action, &Layer, usize)> = Vec::new();
        for layer in layers.iter().rev() {
            let mut own: Vec<(Chord, Vec<Action>)> = Vec::new();
            for (offset, key, value) in layers::entries(&layer.parse::<File>()?.keys) {
                let (chord, actions) = binding(key, value).map_err(|cause| layer.mistake(offset, cause))?;
                if own.iter().any(|(bound, _)| *bound == chord) {
                    return Err(layer.mistake(offset, msg!("keymap-twice", key = chord.to_string())));
                }
                displaced.extend(keymap.actions(chord).iter().map(|action| (*action, layer, offset)));
                keymap.bindings.retain(|(bound, _)| *bound != chord);
                own.push((chord, actions));
            }
            keymap.bindings.splice(0..0, own);
        }
        let Some(lost) = ESSENTIAL.into_iter().find(|action| keymap.key(*action).is_none()) else {
            return Ok(keymap);
        };
        let cause = msg!("keymap-essential", action = lost.name());
        Err(match (displaced.iter().rfind(|(action, ..)| *action == lost), layers.first()) {
            (Some((_, layer, offset)), _) => layer.mistake(*offset, cause),
            (None, Some(layer)) => layer.mistake(0, msg!("keymap-incomplete", cause = cause)),
            (None, None) => cause,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The key to show for an action, such as `F9` or `Ctrl+P`.
    pub fn key(&self, action: Action) -> Option<String> {
        self.chords(action).next().map(Chord::to_string)
    }

    /// Every key that does an action: first those that begin with it, then those that reach it later.
    pub fn keys(&self, action: Action) -> Vec<String> {
        self.chords(action).map(Chord::to_string).collect()
    }

    fn chords(&self, action: Action) -> impl Iterator<Item = &Chord> {
        let doing = self.bindings.iter().filter(move |(_, actions)| actions.contains(&action));
        let first = doing.clone().filter(move |(_, actions)| actions.first() == Some(&action));
        let later = doing.filter(move |(_, actions)| actions.first() != Some(&action));
        first.chain(later).map(|(chord, _)| chord)
    }

    pub(super) fn actions(&self, chord: Chord) -> &[Action] {
        self.bindings.iter().find(|(bound, _)| *bound == chord).map_or(&[], |(_, actions)| actions)
    }
}

fn binding(key: &str, value: &Value) -> Result<(Chord, Vec<Action>)> {
    let event = Chord::parse(key).ok_or_else(|| msg!("keymap-unknown-key", key = key))?;
    let chord = Chord::of(&event);
    let names = layers::strings(value).filter(|names| names.len() <= MAX_ACTIONS_A_KEY);
    let names = names.ok_or_else(|| msg!("keymap-not-actions", key = key, limit = MAX_ACTIONS_A_KEY))?;
    let actions = match names.as_slice() {
        [only] if only.trim().eq_ignore_ascii_case("none") => Vec::new(),
        names => names.iter().copied().map(action).collect::<Result<_>>()?,
    };
    let character = event.code.as_char().is_some();
    let alt_gr = character && event.modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT);
    if chord.typed().is_some() || alt_gr {
        Err(msg!("keymap-types", key = key))
    } else if chord.fixed().is_some() || chord == Chord::INTERRUPT {
        Err(msg!("keymap-reserved", key = key))
    } else if character && event.modifiers.contains(KeyModifiers::SHIFT) {
        Err(msg!("keymap-shift", key = key, plain = chord.to_string()))
    } else if let Some(last) = FINAL.iter().find(|a| chord.is_esc_then_character() && actions.contains(a)) {
        Err(msg!("keymap-alt", key = key, action = last.name()))
    } else {
        Ok((chord, actions))
    }
}

fn action(name: &str) -> Result<Action> {
    Action::from_name(&name.trim().to_lowercase()).ok_or_else(|| {
        let nearest = layers::nearest(name, Action::ALL.iter().map(|action| action.name()));
        msg!("keymap-unknown-action", action = name, nearest = nearest)
    })
}
