//! The regulation, as pure rules: no I/O, clock or terminal.

pub mod number;
