//! What every other module needs: messages, safe text, files and time. All is pure but `system`.

pub mod file;
pub mod message;
pub mod system;
pub mod table;
pub mod text;
pub mod time;
pub mod toml_mistake;

pub(crate) use message::msg;
pub use message::{Lang, Msg, Words, named};
pub use time::Time;

/// Every failure is a message that a person can read in either language.
pub type Result<T> = std::result::Result<T, Msg>;

/// For leaving a field out of what is stored.
pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
