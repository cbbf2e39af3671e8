//! The register of alarm diallers (S2), from a table as an office keeps it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::cells::{self, COMUNE, ISTAT, PROVINCE, cell};
use crate::base::table::{self, Column, Layout, Row, Source};
use crate::base::{Msg, Result, file, msg, text};
use crate::procedure::alarms::{Alarm, Alarms, MAX_ALARMS};
use crate::procedure::number::{CallerId, Line, Zero, is_several};

pub const MAX_BYTES: u64 = 64 << 20;

const NUMBER: Column = &[
    "phone",
    "telefono",
    "numero di telefono",
    "numero telefonico",
    "numero chiamante",
    "phone number",
    "telephone",
    "tel",
    "cli",
    "combinatore",
    "number",
    "numero",
];
const HOLDER: Column =
    &["holder", "intestatario", "titolare", "ragione sociale", "nominativo", "name", "nome"];
const STREET: Column = &["street", "via", "indirizzo", "address"];
const CIVIC: Column = &["civic", "civico", "numero civico", "n civico", "house number"];
const REFERENCE: Column = &["reference", "riferimento", "riferimenti"];
const LAT: Column = &["lat", "latitude", "latitudine"];
const LON: Column = &["lon", "lng", "long", "longitude", "longitudine"];
const KIND: Column = &["kind", "tipo", "tipo allarme", "tipo di allarme", "tipologia", "type"];
const CONTACTS: Column = &["contacts", "contatti", "referenti", "referente", "reperibili", "recapiti"];
const NOTES: Column = &["notes", "note", "annotazioni"];

const LAYOUT: Layout = Layout {
    columns: &[
        NUMBER, HOLDER, COMUNE, ISTAT, PROVINCE, STREET, CIVIC, REFERENCE, LAT, LON, KIND, CONTACTS, NOTES,
    ],
    required: &[&[NUMBER], &[COMUNE, ISTAT]],
};

/// What the tables of one import hold.
#[derive(Default)]
pub struct Reading {
    pub alarms: Alarms,
    /// How many rows were sound.
    pub accepted: usize,
    /// The rows left out, each with its file and line.
    pub rejected: Vec<Msg>,
    /// The rows that were taken, but not quite as written, and the sheets and columns that were not read.
    pub warnings: Vec<Msg>,
    first_seen: HashMap<CallerId, (PathBuf, usize)>,
}

/// Adds one table to `reading`. `origin` is what to call it in a message.
pub fn read(bytes: &[u8], origin: &Path, reading: &mut Reading) -> Result<()> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(file::in_file(origin, msg!("file-too-large", limit = MAX_BYTES)));
    }
    let unread = table::read(Source::in_memory(origin, bytes), &LAYOUT, &|_| (), |row| {
        if reading.accepted + reading.rejected.len() >= MAX_ALARMS {
            return Err(file::in_file(origin, msg!("alarms-too-many", limit = MAX_ALARMS)));
        }
        match row.and_then(|row| reading.take(&row).map_err(|cause| row.fault(cause))) {
            Ok(()) => reading.accepted += 1,
            Err(fault) => reading.rejected.push(fault),
        }
        Ok(())
    })?;
    reading.warnings.extend(unread);
    Ok(())
}

impl Reading {
    /// Lays what was read over `stored` or, with `replace`, puts it in its place. An error changes nothing.
    pub fn apply(&self, stored: &mut Alarms, replace: bool) -> Result<()> {
        if replace && !self.rejected.is_empty() {
            return Err(msg!("alarms-replace-rejected"));
        }
        let mut all = if replace { Alarms::default() } else { stored.clone() };
        all.merge(self.alarms.clone());
        if all.count() > MAX_ALARMS {
            return Err(msg!("alarms-too-many", limit = MAX_ALARMS));
        }
        *stored = all;
        Ok(())
    }

    fn take(&mut self, row: &Row<'_>) -> Result<()> {
        let mut warnings = Vec::new();
        let number = number(cell(row, NUMBER).unwrap_or_default(), &mut warnings)?;
        let alarm = alarm(row, &mut warnings)?;
        match self.first_seen.get(&number) {
            Some(_) if self.alarms.get(&number) == Some(&alarm) => {}
            Some((first, line)) => {
                return Err(msg!("directory-twice", code = number.as_str(), first = first, row = *line));
            }
            None => {
                self.alarms.insert(&number, alarm);
                self.first_seen.insert(number, (row.file.to_owned(), row.line));
            }
        }
        self.warnings.extend(warnings.into_iter().map(|warning| row.fault(warning)));
        Ok(())
    }
}

/// The number as the network will give it.
fn number(written: &str, warnings: &mut Vec<Msg>) -> Result<CallerId> {
    let value = text::tidy(written, 40);
    if written.contains(['e', 'E']) && written.replace(',', ".").parse::<f64>().is_ok() {
        return Err(msg!("alarms-scientific", value = value));
    }
    let (number, zero) = CallerId::from_cell(written);
    let sound = match number.line() {
        Line::Mobile => true,
        Line::Fixed => number.as_str().len() <= 11,
        Line::Foreign => (8..=16).contains(&number.as_str().len()),
        Line::NoSim | Line::Unknown => false,
    };
    if !sound || is_several(written) {
        return Err(msg!("alarms-bad-number", value = value));
    }
    match zero {
        Zero::Intact => {}
        Zero::Restored => {
            warnings.push(msg!("alarms-zero-restored", value = value, number = number.as_str()))
        }
        Zero::InDoubt => return Err(msg!("alarms-mobile-or-fixed", value = value)),
    }
    Ok(number)
}

fn alarm(row: &Row<'_>, warnings: &mut Vec<Msg>) -> Result<Alarm> {
    let value = |column| row.get(column).to_owned();
    let written = Alarm {
        holder: value(HOLDER),
        comune: Some(cells::required_comune(row)?.istat),
        street: value(STREET),
        civic: cell(row, CIVIC).unwrap_or_default().to_owned(),
        reference: value(REFERENCE),
        lat: None,
        lon: None,
        kind: value(KIND),
        contacts: value(CONTACTS),
        notes: value(NOTES),
    };
    let alarm = written.clone().bounded();
    let letters = |alarm: &Alarm| alarm.record().chars().filter(|c| c.is_alphanumeric()).count();
    if letters(&alarm) < letters(&written) {
        warnings.push(msg!("alarms-text-cut"));
    }
    // The address is still worth having when its point is not.
    let with_point = || {
        let placed = Alarm { lat: row.number(LAT)?, lon: row.number(LON)?, ..alarm.clone() };
        placed.point_in_comune().map(|_| placed)
    };
    Ok(with_point().unwrap_or_else(|cause: Msg| {
        warnings.push(msg!("alarms-point-ignored", cause = cause));
        alarm
    }))
}
