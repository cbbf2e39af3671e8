//! The centre's links over HTTP: the PSAP2s, the CED and the text gateway.

mod endpoint;
mod guard;
pub mod http;
mod links;
mod network;
#[cfg(test)]
mod tests;

pub use links::Links;
pub use network::Network;
