//! The language that the user's system is set to.

use crate::base::Lang;

/// Italian for an Italian locale, English for any other.
pub fn lang() -> Lang {
    match sys_locale::get_locale() {
        Some(locale) if locale.to_lowercase().starts_with("it") => Lang::It,
        _ => Lang::En,
    }
}
