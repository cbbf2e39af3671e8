//! The only part of `base` that reaches outside the process. No pure module may use it.

pub mod clock;
pub mod disk;
pub mod locale;
pub mod panic;
pub mod secret;
