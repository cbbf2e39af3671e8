//! The trainees' progress, in one private file of the data folder.

use std::path::Path;

use crate::base::{Msg, Result, file, msg};
use crate::store::imported;
use crate::train::progress::{Roll, Trainee};

const DOCUMENT: &str = "training";

pub fn load(data_dir: &Path) -> Result<Roll> {
    imported::load(data_dir, DOCUMENT).map_err(|why| reworded(why, data_dir))
}

/// [`Roll::update`], under the file's lock.
pub fn update(data_dir: &Path, name: &str, change: impl FnOnce(&mut Trainee)) -> Result<Trainee> {
    imported::update(data_dir, DOCUMENT, |roll: &mut Roll| Ok(roll.update(name, change)))
        .map_err(|why| reworded(why, data_dir))
}

/// Progress is kept as imported data are, but cannot be imported again.
fn reworded(why: Msg, data_dir: &Path) -> Msg {
    match *why.root() == msg!("imported-damaged") {
        true => file::in_file(&imported::path(data_dir, DOCUMENT), msg!("train-progress-damaged")),
        false => why,
    }
}
