//! Filling one card: its fields, their suggestions, and the lists that open over it.

pub mod action;
pub mod input;
pub mod line;
