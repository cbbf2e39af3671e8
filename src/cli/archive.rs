//! Where the two archives are, and how a centre takes one for itself.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use super::context::Context;
use crate::base::{Msg, Result, file, msg};
use crate::store::{Restored, Store};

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
    let mut lock = None;
    let opened = lock_beside(path).and_then(|file| {
        lock = Some(file);
        let mut store = Store::open(path)?;
        Ok((store.restore()?, store))
    });
    match opened {
        Ok((restored, store)) => Ok(Claimed { store: Some(store), fault: None, restored, _lock: lock }),
        Err(fault) if matches!(&*fault.root().id, "disk-full" | "archive-disk-fault") => {
            Ok(Claimed { store: None, fault: Some(fault), restored: Restored::default(), _lock: lock })
        }
        Err(error) => Err(error),
    }
}

fn lock_beside(archive: &Path) -> Result<File> {
    let path = archive.with_extension("lock");
    path.parent().map(file::private_folder).transpose()?;
    let lock = file::private_file().open(&path).map_err(|error| file::io_error(&path, &error))?;
    match lock.try_lock() {
        Ok(()) => Ok(lock),
        Err(TryLockError::WouldBlock) => Err(file::in_file(archive, msg!("archive-in-use"))),
        Err(TryLockError::Error(error)) => Err(file::io_error(&path, &error)),
    }
}

/// A write past the process's file size limit then fails like one to a full disk, instead of killing it.
fn survive_file_size_limit() {
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default()).ok();
}
