//! `nue112 forms`: the paper kit, and where the forms' files are.

use super::context::Context;
use crate::base::{Result, file};
use crate::procedure::forms::Forms;
use crate::procedure::site::Source;

impl Context {
    /// The built-in forms, under the files in `forms/` of the configuration folder.
    pub fn forms(&self) -> Result<Forms> {
        Forms::load(|name| {
            let origin = self.config_dir.join("forms").join(format!("{name}.toml"));
            // A file that cannot be examined is read all the same, so that the cause is reported.
            let found = origin.try_exists().unwrap_or(true).then_some(origin);
            found.map(|origin| Ok(Source { text: file::read_toml_text(&origin)?, origin })).transpose()
        })
    }
}
