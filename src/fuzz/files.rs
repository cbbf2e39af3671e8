//! What users edit or import.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::{SITE, assert_storable, now, worded};
use crate::base::table::{self, Column, Layout};
use crate::base::{Lang, file};
use crate::geo;
use crate::procedure::forms::Forms;
use crate::procedure::paper::PaperForm;
use crate::procedure::routing::{self, Query, Turns};
use crate::procedure::site::{Site, Source};
use crate::procedure::zones::Spot;
use crate::ui::keymap::Keymap;
use crate::ui::theme::Theme;
use crate::wire::{alarm_register, zone_plan};

/// A folder that the script makes and removes.
static SCRATCH: LazyLock<PathBuf> = LazyLock::new(|| std::env::var_os("NUE112_FUZZ_DIR").unwrap().into());

fn saved(name: &str, bytes: &[u8]) -> String {
    std::fs::write(SCRATCH.join(name), bytes).unwrap();
    SCRATCH.join(name).display().to_string()
}

fn own(name: &str, bytes: &[u8]) -> impl Fn(&str) -> crate::base::Result<Option<Source>> {
    move |wanted| Ok((wanted == name).then(|| Source { origin: name.into(), text: file::decode(bytes) }))
}

pub fn table(bytes: &[u8]) {
    const NAME: Column = &["nome"];
    const LAT: Column = &["lat"];
    const LAYOUT: Layout = Layout { columns: &[NAME, LAT], required: &[&[NAME]] };
    worded(table::read(table::Source::in_memory(Path::new("table"), bytes), &LAYOUT, &|_| (), |row| {
        if let Some(row) = worded(row) {
            assert!(!row.get(NAME).contains(char::is_control));
            worded(row.number(LAT));
        }
        Ok(())
    }));
}

pub fn zones(bytes: &[u8]) {
    let Some((zones, _)) = worded(zone_plan::read(bytes, &zone_plan::Options::default())) else { return };
    assert_storable(&zones);
    for comune in zones.comuni().filter_map(geo::comune) {
        let spot = Spot { point: Some(comune.point), radius_m: 50.0, street: "via Padova", civic: "3" };
        zones.verdict(comune.istat, &spot, now());
    }
}

pub fn alarms(bytes: &[u8]) {
    let mut reading = alarm_register::Reading::default();
    worded(alarm_register::read(bytes, Path::new("alarms"), &mut reading));
    assert_storable(&reading.alarms);
}

/// Any site that loads can route (R15).
pub fn site(bytes: &[u8]) {
    let Some(site) = worded(Site::load("milano", own("milano", bytes))) else { return };
    for event in site.events.all() {
        let query = Query { event: Some(event.id.clone()), ..Query::default() };
        assert_storable(&routing::route(&site, &query, &Turns::default()));
    }
}

pub fn form(bytes: &[u8]) {
    if let Some(forms) = worded(Forms::load(own("mod01", bytes))) {
        forms.mod01.script(&PaperForm::default(), &SITE, Lang::It);
    }
}

pub fn keymap(bytes: &[u8]) {
    worded(Keymap::load(&saved("keymap.toml", bytes), &SCRATCH));
}

pub fn theme(bytes: &[u8]) {
    worded(Theme::load(Some(&saved("theme.toml", bytes)), &SCRATCH));
}

pub fn import(kind: &str, bytes: &[u8]) {
    let (folder, table) = (SCRATCH.display().to_string(), saved("table.csv", bytes));
    worded(crate::cli::run_bare(&["nue112", "--data-dir", &folder, "import", kind, &table, "--dry-run"]));
}
