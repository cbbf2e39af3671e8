//! Panes, keymap, theme and terminal.

pub mod canvas;
pub mod desk;
pub mod keyboard;
pub mod keymap;
mod layers;
pub mod lead;
mod loader;
pub mod map;
pub mod paint;
pub mod paper;
pub mod session;
pub mod sign_in;
pub mod stimulus;
pub mod terminal;
pub mod theme;
pub mod train;
