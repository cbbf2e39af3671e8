//! The PDFs of `wire::pdf`, with the system's fonts for the letters that our own lacks.

use std::path::PathBuf;

use crate::base::system::disk;
use crate::base::{Lang, Result};
use crate::procedure::forms::Forms;
use crate::procedure::paper::PaperForm;
use crate::procedure::site::Site;
use crate::wire::pdf;

const SYSTEM_FOLDERS: [&str; 5] = [
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "/System/Library/Fonts",
    "/Library/Fonts",
    r"C:\Windows\Fonts",
];
const MAX_FONT_BYTES: u64 = 64 << 20;
const MAX_ENTRIES_SEEN: usize = 5000;

pub fn filled_form(
    forms: &Forms,
    paper: &PaperForm,
    site: &Site,
    lang: Lang,
    practice: bool,
) -> Result<Vec<u8>> {
    pdf::filled_form(forms, paper, site, lang, practice, system_font)
}

pub fn kit(forms: &Forms, serials: &[String], footer: &str, site: &Site, lang: Lang) -> Result<Vec<u8>> {
    pdf::kit(forms, serials, footer, site, lang, system_font)
}

fn system_font(is_fit: &dyn Fn(&[u8]) -> bool) -> Option<Vec<u8>> {
    let own = directories::UserDirs::new().and_then(|user| user.font_dir().map(PathBuf::from));
    let mut paths: Vec<PathBuf> = SYSTEM_FOLDERS.iter().map(PathBuf::from).chain(own).collect();
    for index in 0..MAX_ENTRIES_SEEN {
        let Some(path) = paths.get(index) else { break };
        let inside = path.read_dir().into_iter().flatten().flatten();
        paths.extend(inside.map(|entry| entry.path()));
    }
    paths.retain(|path| {
        path.extension()
            .is_some_and(|end| ["ttf", "otf", "ttc"].iter().any(|known| end.eq_ignore_ascii_case(known)))
    });
    // The plainest member of a family has the shortest name.
    paths.sort_by_key(|path| (path.file_name().map(std::ffi::OsStr::len), path.clone()));
    paths.iter().filter_map(|path| disk::read(path, MAX_FONT_BYTES).ok()).find(|font| is_fit(font))
}
