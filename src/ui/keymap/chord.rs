//! A key with its modifiers, as files spell it and screens show it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::editor::input::Key;

const CTRL: KeyModifiers = KeyModifiers::CONTROL;
const ALT: KeyModifiers = KeyModifiers::ALT;
const SHIFT: KeyModifiers = KeyModifiers::SHIFT;
const MODIFIERS: [(&str, KeyModifiers); 3] = [("Ctrl", CTRL), ("Alt", ALT), ("Shift", SHIFT)];

const NAMED: [(&str, KeyCode); 16] = [
    ("Enter", KeyCode::Enter),
    ("Esc", KeyCode::Esc),
    ("Tab", KeyCode::Tab),
    ("BackTab", KeyCode::BackTab),
    ("Backspace", KeyCode::Backspace),
    ("Delete", KeyCode::Delete),
    ("Insert", KeyCode::Insert),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("Space", KeyCode::Char(' ')),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chord {
    pub code: KeyCode,
    pub modifiers: KeyModifiers,
}

impl Chord {
    /// Quits, whatever the keymap.
    pub const INTERRUPT: Self = Self { code: KeyCode::Char('c'), modifiers: CTRL };

    /// One form for each key, however the terminal reports it and whether or not Caps Lock is on.
    pub fn of(event: &KeyEvent) -> Self {
        let held = event.modifiers & (CTRL | ALT | SHIFT);
        let (code, modifiers) = match event.code {
            // AltGr gives no plain letter: this is Esc and Ctrl+letter, run together.
            KeyCode::Char(c) if held.contains(CTRL) && c.is_ascii_alphabetic() => {
                (KeyCode::Char(c.to_ascii_lowercase()), CTRL)
            }
            // Windows reports AltGr as Ctrl+Alt, with the character that it types.
            KeyCode::Char(_) if held.contains(CTRL | ALT) => (event.code, KeyModifiers::NONE),
            KeyCode::Char(c) if held.intersects(CTRL | ALT) => {
                (KeyCode::Char(c.to_ascii_lowercase()), held - SHIFT)
            }
            KeyCode::Char(_) => (event.code, KeyModifiers::NONE),
            KeyCode::BackTab => (KeyCode::Tab, held | SHIFT),
            code => (code, held),
        };
        Self { code, modifiers }
    }

    /// `F9`, `Ctrl+P` or `alt-f`, as the event that a terminal would report.
    pub fn parse(text: &str) -> Option<KeyEvent> {
        let (mut rest, mut modifiers) = (text.trim(), KeyModifiers::NONE);
        while let Some((first, others)) = rest.split_once(['+', '-']).filter(|(first, _)| !first.is_empty()) {
            modifiers |= MODIFIERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(first.trim()))?.1;
            rest = others.trim();
        }
        let named = NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(rest)).map(|(_, code)| *code);
        let number = rest.strip_prefix(['f', 'F']).and_then(|digits| digits.parse().ok());
        let function = number.filter(|number| (1..=24).contains(number)).map(KeyCode::F);
        let code = named.or(function).or_else(|| rest.parse().ok().map(KeyCode::Char))?;
        Some(KeyEvent::new(code, modifiers))
    }

    /// The character that this key types.
    pub fn typed(self) -> Option<char> {
        self.code.as_char().filter(|_| self.modifiers.is_empty())
    }

    /// What this key means in every keymap.
    pub fn fixed(self) -> Option<Key> {
        let ctrl = self.modifiers.contains(CTRL);
        Some(match self.code {
            KeyCode::Enter | KeyCode::Char('\r' | '\n') => Key::Enter,
            KeyCode::Char('j' | 'm') if ctrl => Key::Enter,
            KeyCode::Esc => Key::Esc,
            KeyCode::Char('[') if ctrl => Key::Esc,
            KeyCode::Tab if self.modifiers.contains(SHIFT) => Key::BackTab,
            KeyCode::Tab => Key::Tab,
            KeyCode::Char('i') if ctrl => Key::Tab,
            KeyCode::Up => Key::Up,
            KeyCode::Down => Key::Down,
            KeyCode::PageUp => Key::PageUp,
            KeyCode::PageDown => Key::PageDown,
            KeyCode::Left if self.modifiers.intersects(CTRL | ALT) => Key::WordLeft,
            KeyCode::Right if self.modifiers.intersects(CTRL | ALT) => Key::WordRight,
            KeyCode::Left => Key::Left,
            KeyCode::Right => Key::Right,
            KeyCode::Home => Key::Home,
            KeyCode::End => Key::End,
            KeyCode::Backspace | KeyCode::Char('w') if ctrl => Key::DeleteWord,
            KeyCode::Backspace => Key::Backspace,
            KeyCode::Char('h') if ctrl => Key::Backspace,
            KeyCode::Char('u') if ctrl => Key::DeleteLine,
            KeyCode::Delete => Key::Delete,
            _ => return None,
        })
    }

    /// Whether Esc followed quickly by a typed character arrives as this key.
    pub fn is_esc_then_character(self) -> bool {
        self.modifiers == ALT && self.code.as_char().is_some()
    }
}

impl std::fmt::Display for Chord {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (name, _) in MODIFIERS.iter().filter(|(_, modifier)| self.modifiers.contains(*modifier)) {
            write!(f, "{name}+")?;
        }
        match (NAMED.iter().find(|(_, code)| *code == self.code), self.code) {
            (Some((name, _)), _) => f.write_str(name),
            (None, KeyCode::Char(c)) if self.modifiers.is_empty() => write!(f, "{c}"),
            (None, KeyCode::Char(c)) => write!(f, "{}", c.to_ascii_uppercase()),
            (None, code) => write!(f, "{code}"),
        }
    }
}
