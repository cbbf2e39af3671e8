//! Checks of the configuration and of what is stored.

use std::path::Path;

use super::Finding;
use crate::base::{Msg, Result, file, msg};
use crate::cli::context::Context;
use crate::service::accounts::{self, Accounts};
use crate::service::api::listen;
use crate::store::Store;
use crate::ui::keymap::Keymap;
use crate::ui::theme::Theme;

const FORMS: [&str; 3] = ["mod01", "fault", "incident"];

pub fn check(context: &Context) -> Vec<Finding> {
    let readable = |check, outcome: Result<()>| {
        Finding::of(check, outcome.map(|()| msg!("doctor-readable")), msg!("doctor-mend-file"))
    };
    let (folder, serve) = (&context.config_dir, &context.config.serve);
    let mut findings = vec![
        configuration(context),
        site(context),
        readable("keymap", Keymap::load(&context.keymap, folder).map(drop)),
        readable("theme", Theme::load(context.theme.as_deref(), folder).map(drop)),
        readable("forms", context.forms().map(drop)),
        Finding::of("data", writable(&context.data_dir), msg!("doctor-mend-data")),
    ];
    match (&serve.certificate, &serve.key) {
        (Some(certificate), Some(key)) => findings.push(readable(
            "tls",
            listen::tls(certificate, key).and_then(|_| listen::check_dates(certificate)),
        )),
        (None, None) => {}
        _ => findings.push(readable("tls", Err(msg!("serve-half-tls")))),
    }
    let live = archive(context, false);
    let is_reachable = live.is_ok() || context.config.database.is_none();
    findings.push(Finding::of("archive", live, msg!("doctor-mend-archive")));
    if is_reachable {
        findings.push(Finding::of("practice", archive(context, true), msg!("doctor-mend-archive")));
        let imports = context.alarms().and_then(|_| context.zones()).map(|_| msg!("doctor-readable"));
        findings.push(Finding::of("imports", imports, msg!("doctor-mend-imports")));
        findings.extend(users(context));
    }
    findings
}

/// Where the configuration is, and the files beside it that only seem to be in force.
fn configuration(context: &Context) -> Finding {
    let is_stray = |folder: &str, name: &str| match name.strip_suffix(".toml") {
        Some(stem) => stem.ends_with(".toml") || (folder == "forms" && !FORMS.contains(&stem)),
        None => name.ends_with(".toml.txt"),
    };
    let mut strays = Vec::new();
    for folder in ["", "sites", "keymaps", "themes", "forms"] {
        let entries = Path::new(".").join(&context.config_dir).join(folder).read_dir().into_iter().flatten();
        let names = entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
        let names = names.filter(|name| is_stray(folder, &name.to_lowercase()));
        strays.extend(names.map(|name| Path::new(folder).join(name).display().to_string()));
    }
    strays.sort();
    let state =
        if context.config_file.exists() { msg!("doctor-readable") } else { msg!("doctor-config-none") };
    let found = file::in_file(&context.config_file, state);
    if strays.is_empty() {
        return Finding::ok("config", found);
    }
    let found = msg!("doctor-strays", found = found, files = strays.join(", "));
    Finding::warning("config", found, msg!("doctor-mend-strays", forms = FORMS.join(", ")))
}

fn site(context: &Context) -> Finding {
    match context.site() {
        Ok(site) if site.example_numbers => {
            let found = msg!("doctor-site-examples", site = &site.name);
            Finding::warning("site", found, msg!("doctor-mend-examples"))
        }
        site => {
            let found = |site: crate::procedure::site::Site| {
                msg!("doctor-site", site = &site.name, count = site.directory.all().len())
            };
            Finding::of("site", site.map(found), msg!("doctor-mend-file"))
        }
    }
}

/// Writes to the disk, in the nearest folder that exists, and removes what it wrote.
fn writable(data_dir: &Path) -> Result<Msg> {
    let folder = data_dir.ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
    let probe = folder.join(format!(".nue112-doctor-{}", std::process::id()));
    let written = std::fs::write(&probe, [0; 4096]);
    std::fs::remove_file(&probe).ok();
    written.map_err(|error| file::io_error(folder, &error))?;
    Ok(file::in_file(data_dir, msg!("doctor-writable")))
}

fn archive(context: &Context, practice: bool) -> Result<Msg> {
    let location = context.archive(practice)?;
    if location.is_unmade() {
        return Ok(msg!("doctor-archive-none"));
    }
    Store::read(&location)?.ping()?;
    Ok(msg!("doctor-readable"))
}

/// Only a machine that is set up as a centre needs accounts.
fn users(context: &Context) -> Option<Finding> {
    let is_centre = context.config.serve.listen.is_some() || context.config.pbx.is_some();
    match context.documents().and_then(|documents| documents.load::<Accounts>(accounts::DOCUMENT)) {
        Ok(accounts) if accounts.is_empty() => is_centre
            .then(|| Finding::warning("accounts", msg!("doctor-no-accounts"), msg!("doctor-mend-accounts"))),
        read => {
            Some(Finding::of("accounts", read.map(|_| msg!("doctor-readable")), msg!("doctor-mend-archive")))
        }
    }
}
