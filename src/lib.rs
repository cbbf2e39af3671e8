//! A keyboard-driven terminal workstation for Italy's 112 emergency centres.
//!
//! The public interface is the `nue112` command. A module imports only those above it in the list
//! below.

mod base;

mod geo;

mod procedure;

mod wire;

mod protocol;

mod store;

mod report;

mod centre;

mod service;

mod link;

mod sim;

mod editor;

mod desk;

mod paper;

mod lead;

mod train;

mod ui;

mod cli;

#[cfg(test)]
mod flows;

#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzz;

pub use cli::run;
