//! The simulated world. It holds no address and opens no connection, so practice cannot reach a real
//! phone or centre.

mod expect;
mod feed;
mod message;
pub mod scenario;
mod speech;
pub mod world;
