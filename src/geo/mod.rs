//! Places, boundaries and shapes.

mod boundary;
mod comune;
mod istat;
mod point;
mod rings;
mod shape;
mod shares;

pub use comune::{Comune, comune, comune_at, comune_named, comuni, comuni_within};
pub use istat::Istat;
pub use point::Point;
pub use shape::Shape;
pub use shares::{Share, shares};
