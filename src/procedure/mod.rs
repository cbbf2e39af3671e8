//! The regulation, as pure rules: no I/O, clock or terminal.

pub mod directory;
pub mod events;
pub mod location;
pub mod number;
pub mod questions;
pub mod routing;
pub mod site;
