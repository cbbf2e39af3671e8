//! The regulation, as pure rules: no I/O, clock or terminal.

pub mod location;
pub mod number;
