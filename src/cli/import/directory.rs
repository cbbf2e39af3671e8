//! `nue112 import directory`: a centre's own PSAP2s, their numbers, and its comune table.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::{Common, Job};
use crate::base::table::{Column, Layout, Row};
use crate::base::{Msg, Result, file, msg, text};
use crate::cli::context::Context;
use crate::geo::{self, Comune, Istat};
use crate::procedure::directory::Agency;
use crate::procedure::site::{Changes, Entry, Site, values};
use crate::store::imported;

const MAX_ROWS: usize = 50_000;
/// The longest international number.
const MAX_DIGITS: usize = 15;

const CODE: Column = &["code", "codice", "codice centrale", "codice psap2"];
const CENTRE: Column =
    &["centre", "center", "centrale", "psap2", "centres", "centrali", "centrale competente"];
const AGENCY: Column = &["agency", "ente", "forza"];
const COMUNE: Column = &["comune", "town", "municipality", "sede"];
const ISTAT: Column = &["istat", "codice istat", "cod istat", "istat code"];
const PROVINCE: Column = &["province", "provincia", "prov", "sigla"];
const PREFIX: Column = &["prefix", "prefisso", "district", "distretto"];
const SITE: Column = &["site", "cur"];
const PHONE: Column =
    &["phone", "telefono", "tel", "telephone", "phone number", "numero di telefono", "numero"];
const HOTLINE: Column = &["hotline", "linea diretta", "linea dedicata", "punto punto"];
const ENDPOINT: Column = &["endpoint", "url"];
const REVISION: Column = &["revision", "revisione", "rev"];
const STAND_INS: Column = &["stand_ins", "segnaposto"];

const LAYOUT: Layout = Layout {
    columns: &[
        CODE, CENTRE, AGENCY, COMUNE, ISTAT, PROVINCE, PREFIX, SITE, PHONE, HOTLINE, ENDPOINT, REVISION,
        STAND_INS,
    ],
    required: &[
        &[CODE, CENTRE],
        &[PHONE, COMUNE, ISTAT, AGENCY, HOTLINE, ENDPOINT, REVISION, PREFIX, STAND_INS],
    ],
};

#[derive(clap::Args)]
#[command(mut_arg("files", |files| files.required(false).required_unless_present("reset")))]
pub struct Args {
    #[command(flatten)]
    common: Common,
    #[arg(long)]
    replace: bool,
    #[arg(long, conflicts_with_all = ["files", "replace"])]
    reset: bool,
}

/// The rows that are sound in themselves. Whether they fit the site is seen under the store's lock.
#[derive(Default)]
struct Rows {
    centres: BTreeMap<String, (Origin, Entry)>,
    comuni: Vec<(Origin, &'static Comune, String)>,
}

struct Origin(PathBuf, usize);

impl Origin {
    fn blame(&self, cause: Msg) -> Msg {
        file::at_line(&self.0, self.1, cause)
    }

    /// Rejects a row that was counted as accepted.
    fn withdraw(&self, job: &mut Job<'_>, cause: Msg) {
        job.accepted = job.accepted.saturating_sub(1);
        job.reject(self.blame(cause));
    }
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let base = context.site_as_written()?;
    Job::run(context, &args.common, |job| {
        let mut rows = Rows::default();
        job.each_row(&LAYOUT, |job, row| match job.accepted < MAX_ROWS {
            true => Ok(rows.take(job, row)),
            false => Err(row.fault(msg!("site-too-many", limit = MAX_ROWS))),
        })?;
        let change = |stored: &mut BTreeMap<String, Changes>| {
            let mut changes = stored.remove(&base.id).filter(|_| !args.reset).unwrap_or_default();
            if !args.reset {
                rows.add_to(&mut changes, &base, args.replace, job)?;
                job.require_usable()?;
            }
            let site = base.clone().changed(&changes).map_err(refused)?;
            let centres = site.directory.all();
            job.count("centres", centres.len());
            job.count("listed_comuni", changes.competence.len());
            job.count("example_centres", centres.iter().filter(|centre| centre.example_phone).count());
            job.count("example_bodies", site.bodies.iter().filter(|body| body.example_phone).count());
            stored.insert(site.id, changes);
            Ok(())
        };
        imported::update_unless(args.common.dry_run, &context.data_dir, imported::DIRECTORY, change)
    })
}

fn refused(cause: Msg) -> Msg {
    msg!("directory-refused", cause = cause)
}

impl Rows {
    fn take(&mut self, job: &mut Job<'_>, row: &Row<'_>) -> Result<()> {
        let origin = Origin(row.file.to_owned(), row.line);
        let has_any = |columns: &[Column]| columns.iter().any(|column| row.has(column));
        let describes = has_any(&[PHONE, HOTLINE, ENDPOINT, REVISION, STAND_INS])
            || (row.has(CODE) && has_any(&[AGENCY, PREFIX, SITE]));
        if has_any(&[COMUNE, ISTAT]) && !describes {
            let comune = comune(row)?.ok_or_else(|| msg!("directory-empty-cell", column = "comune"))?;
            self.comuni.push((origin, comune, required(row, CENTRE, CODE)?.to_owned()));
            return Ok(());
        }
        let code = values::code(required(row, CODE, CENTRE)?)?.to_ascii_uppercase();
        let entry = entry(row)?;
        if let Some((first, _)) = self.centres.get(&code).filter(|(_, earlier)| *earlier != entry) {
            return Err(msg!("directory-twice", code = code, first = &first.0, row = first.1));
        }
        let lost_zero = |number: &&String| {
            number.len() > 6 && !["0", "+", "80"].iter().any(|start| number.starts_with(start))
        };
        for number in entry.phone.iter().chain(&entry.hotline).filter(lost_zero) {
            job.warn(row.fault(msg!("directory-lost-zero", value = number)));
        }
        self.centres.insert(code, (origin, entry));
        Ok(())
    }

    fn add_to(self, changes: &mut Changes, base: &Site, replace: bool, job: &mut Job<'_>) -> Result<()> {
        if replace {
            changes.replaces = true;
            changes.entries.retain(|code, _| self.centres.contains_key(code) || base.body(code).is_some());
        }
        let mut site = base.clone();
        for (code, (origin, entry)) in self.centres {
            let entry = entry.over(changes.entries.get(&code).cloned().unwrap_or_default());
            if let Err(cause) = site.change(&code, &entry) {
                origin.withdraw(job, cause);
                continue;
            }
            let (before, after) = (base.directory.get(&code), site.directory.get(&code));
            if let Some((before, after)) =
                before.zip(after).filter(|(a, b)| (a.agency, a.istat) != (b.agency, b.istat))
            {
                job.warn(origin.blame(msg!("directory-moved", before = before.name(), after = after.name())));
            }
            if after.is_some_and(|centre| centre.phone.is_empty()) {
                job.warn(origin.blame(msg!("directory-no-phone", code = &code)));
            }
            changes.entries.insert(code, entry);
        }
        // A mistyped row must not cost the site that centre.
        if replace && job.rejected.count > 0 {
            return Err(refused(msg!("directory-replace-rejected")));
        }
        let site = base.clone().changed(changes).map_err(refused)?;
        let mut table = BTreeMap::<Istat, Vec<String>>::new();
        for (origin, comune, cell) in self.comuni {
            let written = cell.split([',', ';', '+', '|']).map(str::trim).filter(|code| !code.is_empty());
            match written.map(|code| site.centre_for(comune, code)).collect::<Result<Vec<_>>>() {
                Ok(codes) => table.entry(comune.istat).or_default().extend(codes),
                Err(cause) => origin.withdraw(job, cause),
            }
        }
        changes.competence.extend(table);
        Ok(())
    }
}

/// The value of `column` or, in a table without it, of `fallback`.
fn required<'a>(row: &'a Row<'_>, column: Column, fallback: Column) -> Result<&'a str> {
    let column = if row.has(column) { column } else { fallback };
    let empty = || msg!("directory-empty-cell", column = column.first().copied().unwrap_or_default());
    Some(row.get(column)).filter(|value| !value.is_empty()).ok_or_else(empty)
}

/// A cell without the `.0` that some programs put after a whole number. None if it is empty.
fn cell<'a>(row: &'a Row<'_>, column: Column) -> Option<&'a str> {
    let value = row.get(column);
    let whole = value.strip_suffix(".0").or_else(|| value.strip_suffix(",0"));
    Some(whole.filter(|whole| whole.parse::<u64>().is_ok()).unwrap_or(value))
        .filter(|value| !value.is_empty())
}

fn comune(row: &Row<'_>) -> Result<Option<&'static Comune>> {
    let by_name = cell(row, COMUNE).map(|name| {
        let in_province =
            |error| geo::comune_named(&format!("{name} ({})", row.get(PROVINCE))).or(Err(error));
        geo::comune_named(name).or_else(in_province)
    });
    match (cell(row, ISTAT).map(geo::comune_named).transpose()?, by_name) {
        (Some(coded), Some(Ok(named))) if coded.istat != named.istat => {
            Err(msg!("directory-two-comuni", coded = coded.name, named = named.name))
        }
        (Some(coded), _) => Ok(Some(coded)),
        (None, by_name) => by_name.transpose(),
    }
}

fn entry(row: &Row<'_>) -> Result<Entry> {
    let clearable = |column, read: fn(&str) -> Result<String>| {
        cell(row, column).map(|value| if value == "-" { Ok(String::new()) } else { read(value) }).transpose()
    };
    let agency = |value| Agency::parse(value).ok_or_else(|| msg!("directory-bad-agency", value = value));
    // A spreadsheet drops a prefix's leading zero.
    let prefix = |value: &str| values::district(&format!("0{}", value.strip_prefix('0').unwrap_or(value)));
    let yes_or_no = |value| match text::fold(value).as_str() {
        "yes" | "si" | "true" | "vero" | "1" | "x" => Ok(true),
        "no" | "false" | "falso" | "0" => Ok(false),
        _ => Err(msg!("directory-yes-or-no", value = value)),
    };
    Ok(Entry {
        agency: cell(row, AGENCY).map(agency).transpose()?,
        seat: comune(row)?.map(|comune| comune.istat),
        prefix: cell(row, PREFIX).map(prefix).transpose()?,
        site: cell(row, SITE).map(|site| text::tidy(site, 60).to_lowercase()),
        phone: cell(row, PHONE).map(phone).transpose()?,
        hotline: clearable(HOTLINE, phone)?,
        endpoint: clearable(ENDPOINT, values::endpoint)?,
        revision: cell(row, REVISION)
            .map(|value| values::revision(value.parse().unwrap_or(0)))
            .transpose()?,
        stand_ins: cell(row, STAND_INS).map(yes_or_no).transpose()?,
    })
}

/// Two numbers in one cell are refused, not run together.
fn phone(written: &str) -> Result<String> {
    let number = values::phone(written.trim_start_matches('\''))?;
    let digits = number.bytes().filter(u8::is_ascii_digit).count();
    if digits <= MAX_DIGITS { Ok(number) } else { Err(msg!("site-bad-phone", value = written)) }
}
