//! What the keyboard can mean to a screen, once the keymap has had its say.

use super::action::Action;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    /// What a bound key does, in order. The first action that is refused ends the list.
    Actions(Vec<Action>),
    /// A typed character or a paste: one clean line.
    Text(String),
    Key(Key),
    /// A key that the keymap does not have, by name.
    Unbound(String),
}

/// Keys that move and edit. They mean the same in every keymap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Enter,
    Esc,
    Tab,
    BackTab,
    Up,
    Down,
    PageUp,
    PageDown,
    Left,
    Right,
    WordLeft,
    WordRight,
    Home,
    End,
    Backspace,
    Delete,
    DeleteWord,
    DeleteLine,
}
