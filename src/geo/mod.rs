//! Places, streets, boundaries and shapes, and the reader of addresses.

pub mod address;
mod boundary;
mod comune;
pub mod coordinates;
mod gazetteer;
mod istat;
mod localities;
mod matching;
pub mod motorway;
mod place;
mod places;
mod point;
mod rings;
mod road;
mod shape;
mod shares;
mod sieve;
pub mod streets;
#[cfg(test)]
mod tests;
mod utm;
mod viewport;

pub use comune::{Comune, comune, comune_at, comuni, comuni_within};
pub use istat::Istat;
pub use localities::localities_within;
pub use place::{ImportedPlace, Place};
pub use places::{Places, comune_named};
pub use point::{MIDDLE_OF_ITALY, Point};
pub use rings::Bounds;
pub use shape::Shape;
pub use shares::{Share, shares};
pub use viewport::Viewport;
