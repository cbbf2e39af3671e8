//! The regulation, as pure rules: no I/O, clock or terminal.

pub mod address;
pub mod alarms;
pub mod call;
pub mod callback;
pub mod card;
pub mod case;
pub mod delivery;
pub mod directory;
pub mod events;
pub mod fact;
pub mod fixes;
pub mod languages;
mod legs;
pub mod location;
pub mod number;
pub mod proposal;
pub mod questions;
pub mod repeats;
pub mod request;
pub mod routing;
pub mod signal;
pub mod site;
mod special;
pub mod transcript;
pub mod vehicle;
pub mod zones;
