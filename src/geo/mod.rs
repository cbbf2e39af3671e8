//! Places, boundaries and shapes.

mod boundary;
mod comune;
pub mod coordinates;
mod gazetteer;
mod istat;
mod localities;
mod matching;
pub mod motorway;
mod places;
mod point;
mod rings;
mod shape;
mod shares;
pub mod streets;
#[cfg(test)]
mod tests;
mod viewport;

pub use comune::{Comune, comune, comune_at, comuni, comuni_within};
pub use istat::Istat;
pub use localities::localities_within;
pub use places::{ImportedPlace, Place, Places, comune_named};
pub use point::Point;
pub use rings::Bounds;
pub use shape::Shape;
pub use shares::{Share, shares};
pub use viewport::Viewport;
