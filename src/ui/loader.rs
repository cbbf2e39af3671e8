//! The thread that reads imported streets and places, so that the screen never waits for the disk.

use std::path::PathBuf;
use std::sync::mpsc::{self, SyncSender};

use super::stimulus::Stimulus;
use crate::geo::Istat;
use crate::store::gazetteer::Gazetteer;

/// Requests beyond these are dropped; their streets stay unchecked.
const MAX_WAITING: usize = 64;

pub fn spawn(data_dir: PathBuf, to_desk: SyncSender<Stimulus>) -> SyncSender<Istat> {
    let (requests, wanted) = mpsc::sync_channel(MAX_WAITING);
    std::thread::spawn(move || {
        let mut gazetteer = Gazetteer::open(&data_dir);
        let places =
            gazetteer.as_mut().map_err(|error| error.clone()).and_then(|gazetteer| gazetteer.places());
        to_desk.send(Stimulus::Places(places)).ok();
        for istat in wanted {
            let list = gazetteer
                .as_mut()
                .map_err(|error| error.clone())
                .and_then(|gazetteer| gazetteer.streets(istat));
            to_desk.send(Stimulus::Streets(istat, list)).ok();
        }
    });
    requests
}
