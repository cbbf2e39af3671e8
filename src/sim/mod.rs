//! The simulated world. It holds no address and opens no connection, so practice cannot reach a real
//! phone or centre.

pub mod check;
#[cfg(test)]
mod contract;
pub mod crew;
mod delays;
mod expect;
mod feed;
pub mod generator;
mod message;
pub mod room;
pub mod scenario;
pub mod score;
mod speech;
#[cfg(test)]
mod tests;
pub mod world;
