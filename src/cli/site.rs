//! Finds the files of the chosen site, and what was imported for it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::context::Context;
use crate::base::system::disk;
use crate::base::{Result, msg};
use crate::procedure::alarms::Alarms;
use crate::procedure::site::{Changes, Site, Source};
use crate::procedure::zones::Zones;
use crate::store::imported;

impl Context {
    /// The imported register of alarm diallers.
    pub fn alarms(&self) -> Result<Alarms> {
        self.documents()?.load(imported::ALARMS)
    }

    /// The imported zone plans.
    pub fn zones(&self) -> Result<Zones> {
        self.documents()?.load(imported::ZONES)
    }

    /// The site in force: its files, and over them what `import directory` loaded for it.
    pub fn site(&self) -> Result<Site> {
        let site = self.site_as_written()?;
        let all: BTreeMap<String, Changes> = imported::load(&self.data_dir, imported::DIRECTORY)?;
        match all.get(&site.id) {
            Some(changes) => site.changed(changes).map_err(|cause| msg!("directory-stale", cause = cause)),
            None => Ok(site),
        }
    }

    /// The site that `--site` names: built in, a file in `sites/` of the configuration folder, or a path.
    pub(super) fn site_as_written(&self) -> Result<Site> {
        let given = Path::new(self.site_name.trim());
        let is_path = given.extension().is_some() || given.components().count() > 1;
        let name = if is_path { given.file_stem().unwrap_or_default() } else { given.as_os_str() };
        let id = name.to_string_lossy().to_lowercase();
        // A file given by its path may inherit from those beside it.
        let beside = given.parent().filter(|_| is_path).map(Path::to_owned);
        let folders: Vec<PathBuf> = beside.into_iter().chain([self.config_dir.join("sites")]).collect();
        Site::load(&id, |wanted| {
            let found = match is_path && wanted == id {
                true => Some(given.to_owned()),
                false => folders.iter().find_map(|folder| disk::find_toml(folder, wanted)),
            };
            found.map(|origin| Ok(Source { text: disk::read_toml_text(&origin)?, origin })).transpose()
        })
    }
}
