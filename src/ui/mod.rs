//! Panes, keymap, theme and terminal.

pub mod keyboard;
pub mod keymap;
mod layers;
pub mod terminal;
pub mod theme;
