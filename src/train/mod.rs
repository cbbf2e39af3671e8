//! The course: what a trainee is given next, how each call went, and what has been learnt.
//!
//! Nothing here draws or waits. The calls run on the same desk and centre as any others.

pub mod activity;
pub mod coach;
pub mod course;
pub mod export;
pub mod lesson;
pub mod progress;
pub mod replay;
pub mod round;
