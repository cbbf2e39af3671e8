//! Panes, keymap, theme and terminal.

mod canvas;
pub mod desk;
pub mod keyboard;
pub mod keymap;
mod layers;
pub mod lead;
mod loader;
pub mod map;
mod paint;
pub mod paper;
pub mod session;
pub mod sign_in;
pub mod terminal;
#[cfg(test)]
mod tests;
pub mod theme;
pub mod train;
