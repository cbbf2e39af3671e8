//! A password or token in the configuration, which is best kept out of the file itself.

use std::path::PathBuf;

use serde::Deserialize;

use super::disk;
use crate::base::{Result, file, msg};

const MAX_BYTES: u64 = 4096;

#[derive(Clone, Deserialize)]
#[serde(untagged, deny_unknown_fields, expecting = "expected { file = \"…\" }, { env = \"…\" } or text")]
pub enum Secret {
    File { file: PathBuf },
    Env { env: String },
    Plain(String),
}

impl Secret {
    pub fn reveal(&self) -> Result<String> {
        let (value, if_empty) = match self {
            Self::File { file } => {
                (file::decode(&disk::read(file, MAX_BYTES)?), file::in_file(file, msg!("file-empty")))
            }
            Self::Env { env } => (
                std::env::var(env).map_err(|_| msg!("secret-no-variable", name = env))?,
                msg!("secret-empty-variable", name = env),
            ),
            Self::Plain(value) => (value.clone(), msg!("secret-empty")),
        };
        Some(value.trim().to_owned()).filter(|value| !value.is_empty()).ok_or(if_empty)
    }

    /// Reads a relative file name from the configuration file's folder.
    pub fn rebase(&mut self, folder: &std::path::Path) {
        if let Self::File { file } = self {
            *file = folder.join(&*file);
        }
    }
}

impl std::fmt::Debug for Secret {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Secret")
    }
}
