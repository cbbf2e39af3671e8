//! What a call-taker's screen knows and does, without drawing.

pub mod action;
pub mod input;
pub mod line;
