//! The configuration file.

use std::path::{Path, PathBuf};

use serde::de::IntoDeserializer;
use serde::{Deserialize, Deserializer};

use crate::base::system::disk;
use crate::base::system::secret::Secret;
use crate::base::{Lang, Result, file, msg};
use crate::service::settings::{Ced, Gateway, Intake, Pbx, Serve};

const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    version: Option<u32>,
    pub site: Option<String>,
    #[serde(deserialize_with = "in_any_case")]
    pub lang: Option<Lang>,
    pub keymap: Option<String>,
    pub theme: Option<String>,
    pub database: Option<Secret>,
    /// The site's own certificate authority, trusted for every connection that we open.
    pub ca_file: Option<PathBuf>,
    /// Where a desk finds its centre, when the command line does not say.
    pub centres: Vec<String>,
    pub serve: Serve,
    pub pbx: Option<Pbx>,
    pub ced: Option<Ced>,
    pub intake: Option<Intake>,
    pub text_gateway: Option<Gateway>,
}

fn in_any_case<'de, D: Deserializer<'de>>(from: D) -> std::result::Result<Option<Lang>, D::Error> {
    Lang::deserialize(String::deserialize(from)?.to_lowercase().into_deserializer()).map(Some)
}

impl Config {
    pub fn load(path: &Path) -> Result<Self> {
        let mut config: Self = file::parse_toml(&disk::read_toml_text(path)?, path)?;
        if let Some(found) = config.version.filter(|version| *version != FORMAT_VERSION) {
            return Err(file::in_file(path, msg!("scenario-version", found = found, known = FORMAT_VERSION)));
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        for name in
            [&mut config.ca_file, &mut config.serve.certificate, &mut config.serve.key].into_iter().flatten()
        {
            *name = folder.join(&*name);
        }
        let chosen = [&mut config.site, &mut config.keymap, &mut config.theme].into_iter().flatten();
        for name in chosen.filter(|name| file::is_path(name)) {
            *name = folder.join(&*name).to_string_lossy().into_owned();
        }
        let secrets = [
            config.database.as_mut(),
            config.pbx.as_mut().map(|pbx| &mut pbx.secret),
            config.ced.as_mut().and_then(|ced| ced.password.as_mut()),
            config.intake.as_mut().map(|intake| &mut intake.token),
            config.text_gateway.as_mut().and_then(|gateway| gateway.token.as_mut()),
        ];
        secrets.into_iter().flatten().for_each(|secret| secret.rebase(folder));
        Ok(config)
    }
}
