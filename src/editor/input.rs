//! What the keyboard can mean to a screen, once the keymap has had its say.

use std::collections::VecDeque;

use super::action::Action;

const MAX_TYPE_AHEAD: usize = 4096;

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

/// Keys that wait, in order, for something that gives them their meaning: a call, or a street list.
#[derive(Default)]
pub struct TypeAhead(VecDeque<Input>);

impl TypeAhead {
    pub fn push(&mut self, input: Input) {
        if self.0.len() < MAX_TYPE_AHEAD {
            self.0.push_back(input);
        }
    }

    pub fn is_waiting(&self) -> bool {
        !self.0.is_empty()
    }

    /// The oldest key, if the screen is ready for it.
    pub fn next_if(&mut self, is_ready_for: impl FnOnce(&Input) -> bool) -> Option<Input> {
        if is_ready_for(self.0.front()?) { self.0.pop_front() } else { None }
    }
}
