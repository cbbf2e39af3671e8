//! Terminal events turned into what they mean, the same on every terminal.

#[cfg(test)]
mod tests;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use unicode_normalization::UnicodeNormalization;

use super::keymap::{Chord, Keymap};
use crate::base::text;
use crate::editor::action::Action;
use crate::editor::input::Input;

/// More than any field holds, so that it is the field that reports a paste cut short.
const MAX_PASTE_CHARS: usize = 16_384;
/// More than a hand holds down. Most terminals report no release, so the list needs an end.
const MAX_KEYS_DOWN: usize = 8;

pub struct Keyboard {
    keymap: Keymap,
    /// Whether this terminal reports releases, as Windows does.
    reports_releases: bool,
    /// The key last pressed, until its release.
    held: Option<KeyCode>,
    /// The keys whose release is still to come.
    down: Vec<KeyCode>,
}

impl Keyboard {
    pub fn new(keymap: Keymap) -> Self {
        Self { keymap, reports_releases: false, held: None, down: Vec::new() }
    }

    pub fn keymap(&self) -> &Keymap {
        &self.keymap
    }

    pub fn translate(&mut self, event: Event) -> Option<Input> {
        match event {
            Event::Key(key) => self.key(&key),
            Event::Paste(pasted) => {
                let start: String = pasted.nfc().take(MAX_PASTE_CHARS).collect();
                let lines: Vec<_> = start.split(['\r', '\n']).filter(|line| !line.is_empty()).collect();
                typed(&lines.join(" "))
            }
            _ => None,
        }
    }

    fn key(&mut self, key: &KeyEvent) -> Option<Input> {
        if key.kind == KeyEventKind::Release {
            return self.release(key.code);
        }
        if !self.down.contains(&key.code) && self.down.len() < MAX_KEYS_DOWN {
            self.down.push(key.code);
        }
        // Windows reports a repeat as another press with no release before it.
        let pressed_again = self.held.replace(key.code) == Some(key.code) && self.reports_releases;
        // Windows gives AltGr with a letter that types nothing as Ctrl+Alt and the letter: it is no Ctrl key.
        let is_alt_gr =
            self.reports_releases && key.modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT);
        if is_alt_gr && key.code.as_char().is_some_and(|c| c.is_ascii_alphabetic()) {
            return None;
        }
        let chord = Chord::of(key);
        if let Some(fixed) = chord.fixed() {
            return Some(Input::Key(fixed));
        }
        if let Some(character) = chord.typed() {
            return typed(&character.to_string());
        }
        let actions = if chord == Chord::INTERRUPT { &[Action::Quit] } else { self.keymap.actions(chord) };
        let repeated = pressed_again || key.kind == KeyEventKind::Repeat;
        if actions.is_empty() && matches!(key.code, KeyCode::F(_)) {
            return Some(Input::Unbound(chord.to_string()));
        }
        (!repeated && !actions.is_empty()).then(|| Input::Actions(actions.to_vec()))
    }

    /// Windows gives an Alt code, such as Alt+0200 for È, only as a release that follows no press.
    fn release(&mut self, code: KeyCode) -> Option<Input> {
        (self.reports_releases, self.held) = (true, None);
        if self.down.is_empty() {
            // Any other is more likely a dead key, or one that was pressed in another window.
            return typed(&code.as_char().filter(|c| c.is_alphabetic() && !c.is_ascii())?.to_string());
        }
        // A key comes up as another character if Shift or AltGr was let go first.
        self.down.remove(self.down.iter().position(|down| *down == code).unwrap_or(0));
        None
    }
}

fn typed(raw: &str) -> Option<Input> {
    Some(text::clean(raw)).filter(|clean| !clean.is_empty()).map(Input::Text)
}

/// The name of the key that was pressed, for the key test.
pub fn describe(event: &Event) -> Option<String> {
    match event {
        Event::Key(key) if key.kind != KeyEventKind::Release => {
            Some(text::clean(&Chord::of(key).to_string()))
        }
        _ => None,
    }
}

/// The events of a script such as `<F9>milano<Tab><Ctrl+Q>`. A `<` that opens no key name is typed.
#[cfg(test)]
pub fn parse_script(script: &str) -> Vec<Event> {
    let mut events = Vec::new();
    let mut rest = script;
    while let Some(first) = rest.chars().next() {
        let (key, after) = match rest.strip_prefix('<').and_then(|inside| inside.split_once('>')) {
            Some((name, after))
                if !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '+') =>
            {
                (Chord::parse(name).unwrap_or_else(|| panic!("<{name}> is not a key")), after)
            }
            _ => (KeyCode::Char(first).into(), &rest[first.len_utf8()..]),
        };
        events.push(Event::Key(key));
        rest = after;
    }
    events
}
