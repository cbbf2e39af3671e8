//! What a desk last signed in to, so that after a restart with no centre its paper forms still belong to
//! that site, and a drill's to the drill.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::imported;

const DOCUMENT: &str = "seats";

#[derive(Serialize, Deserialize)]
pub struct Seat {
    pub site: String,
    pub practice: bool,
}

type Seats = BTreeMap<String, Seat>;

impl Seat {
    /// `name` tells the desk and its centre's addresses from any other.
    pub fn load(data_dir: &Path, name: &str) -> Option<Self> {
        imported::load::<Seats>(data_dir, DOCUMENT).ok()?.remove(name)
    }

    /// Written on a thread of its own, since no sign-in may wait for the disk.
    pub fn keep(self, data_dir: &Path, name: &str) {
        let (data_dir, name) = (data_dir.to_owned(), name.to_owned());
        std::thread::spawn(move || {
            if let Err(cause) =
                imported::update(&data_dir, DOCUMENT, |seats: &mut Seats| Ok(seats.insert(name, self)))
            {
                tracing::warn!(%cause, "the sign-in was not remembered");
            }
        });
    }
}
