//! The centre's shell: the engine that runs it, its API and accounts, and its links to the outside.

pub mod accounts;
pub mod adapters;
pub mod api;
pub mod engine;
mod keeper;
mod lease;
pub mod lookup;
pub mod node;
pub mod pbx;
pub mod rivals;
pub mod settings;
