//! Where the two archives are, and how a centre takes one for itself.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::context::Context;
use crate::base::{Msg, Result, file, msg};
use crate::protocol::batch::Restored;
use crate::store::{self, Documents, Location, Store};

impl Context {
    /// The configured database, or else a file in the data folder.
    pub fn archive(&self, practice: bool) -> Result<Location> {
        match &self.config.database {
            Some(url) => Location::postgres(&url.reveal()?, self.config.ca_file.as_deref(), practice),
            None => Ok(Location::File(path(self, practice))),
        }
    }

    /// Practice and live centres have the same documents. Clones share one connection.
    pub fn documents(&self) -> Result<Documents> {
        let location = self.archive(false)?;
        Ok(if location.is_shared() {
            Documents::in_database(location)
        } else {
            Documents::in_folder(&self.data_dir)
        })
    }
}

pub fn path(context: &Context, practice: bool) -> PathBuf {
    context.data_dir.join(if practice { "practice.db" } else { "live.db" })
}

pub struct Claimed {
    /// Missing when the disk is too full to open it. Call-taking starts all the same.
    pub store: Option<Store>,
    pub fault: Option<Msg>,
    pub restored: Restored,
    /// Held until the process ends, however it ends.
    _lock: Option<File>,
}

/// Opens an archive for the one centre that may write its cases.
pub fn claim(path: &Path) -> Result<Claimed> {
    survive_file_size_limit();
    let mut held = None;
    let opened = lock(path).and_then(|file| {
        held = Some(file);
        let mut store = Store::open(path)?;
        Ok((store.restore()?, store))
    });
    match opened {
        Ok((restored, store)) => Ok(Claimed { store: Some(store), fault: None, restored, _lock: held }),
        Err(fault) if matches!(&*fault.root().id, "disk-full" | "archive-disk-fault") => {
            Ok(Claimed { store: None, fault: Some(fault), restored: Restored::default(), _lock: held })
        }
        Err(error) => Err(error),
    }
}

pub fn lock(archive: &Path) -> Result<File> {
    store::lock_beside(archive)?.ok_or_else(|| file::in_file(archive, msg!("archive-in-use")))
}

/// A write past the process's file size limit then fails like one to a full disk, instead of killing it.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default()).ok();
}
