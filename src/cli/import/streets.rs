//! `nue112 import streets`: the three layouts of ANNCSU, the national street register.

use std::collections::HashMap;

use super::{Common, Job};
use crate::base::table::{Column, Layout, Row};
use crate::base::{Result, msg, text};
use crate::cli::context::Context;
use crate::geo::streets::{Number, Street};
use crate::geo::{self, Comune, Istat, Point};
use crate::store::gazetteer::{Content, Gazetteer, Staging};

const MAX_NAME_CHARS: usize = 250;
/// How far outside its comune's bounding box an entrance may be: about 2 km.
const MARGIN_DEG: f64 = 0.02;

const ISTAT: Column = &["CODICE_ISTAT", "istat", "cod_istat", "pro_com"];
const CADASTRAL: Column = &["CODICE_COMUNE", "codice_belfiore", "codice_catastale", "belfiore"];
const COMUNE: Column = &["comune"];
const WHOLE_NAME: Column = &["ODONIMO", "via", "strada", "street"];
const TYPE: Column = &["DUG"];
const BARE_NAME: Column = &["DUF"];
const LOCALITY: Column = &["LOCALITA'", "frazione"];
const LANGUAGE_1: Column = &["DIZIONE_LINGUA1", "Denominazione_lingua1"];
const LANGUAGE_2: Column = &["DIZIONE_LINGUA2", "Denominazione_lingua2"];
const CIVIC: Column = &["CIVICO"];
const SUFFIX: Column = &["ESPONENTE"];
const COLOUR: Column = &["SPECIFICITA"];
const METRIC: Column = &["METRICO"];
const UNNUMBERED: Column = &["PROGRESSIVO_SNC"];
const LON: Column = &["COORD_X_COMUNE", "lon", "longitudine"];
const LAT: Column = &["COORD_Y_COMUNE", "lat", "latitudine"];
const LAYOUT: Layout = Layout {
    columns: &[
        ISTAT, CADASTRAL, COMUNE, WHOLE_NAME, TYPE, BARE_NAME, LOCALITY, LANGUAGE_1, LANGUAGE_2, CIVIC,
        SUFFIX, COLOUR, METRIC, UNNUMBERED, LON, LAT,
    ],
    required: &[&[ISTAT, CADASTRAL, COMUNE], &[WHOLE_NAME, BARE_NAME]],
};

/// The cadastral codes of comuni that have merged since 2023, and the code of what they became.
const MERGED: [(&str, &str); 14] = [
    ("F709", "M434"),
    ("L203", "M434"),
    ("A645", "M433"),
    ("B131", "M433"),
    ("E856", "M433"),
    ("H521", "M435"),
    ("L487", "M435"),
    ("D902", "M436"),
    ("I879", "M436"),
    ("A121", "M437"),
    ("M332", "M437"),
    ("B749", "M438"),
    ("L878", "M438"),
    ("A134", "B567"),
];

pub fn run(context: &Context, args: &Common) -> Result<()> {
    Job::run(context, args, |job| {
        let gazetteer = Gazetteer::open(&context.data_dir)?;
        let (mut staging, mut reader) = (Staging::new()?, Reader::new());
        job.each_row(&LAYOUT, |_, row| match reader.street(row) {
            Ok((istat, street)) => {
                let content = if row.has(CIVIC) { Content::Numbers } else { Content::Names };
                staging.add(istat, content, street).map(Ok)
            }
            Err(cause) => Ok(Err(cause)),
        })?;
        job.require_usable()?;
        let totals = match args.dry_run {
            true => staging.each_list(|_, _, _| Ok(()))?,
            false => gazetteer.store_streets(&mut staging)?,
        };
        job.count("comuni", totals.comuni);
        job.count("streets", totals.streets);
        job.count("numbers", totals.numbers);
        job.count("points", reader.points);
        job.count("points_ignored", reader.points_ignored);
        Ok(())
    })
}

struct Reader {
    by_cadastral: HashMap<&'static str, &'static Comune>,
    by_name: HashMap<String, &'static Comune>,
    /// The south-west and north-east corners of each comune met.
    corners: HashMap<Istat, (Point, Point)>,
    points: usize,
    points_ignored: usize,
}

impl Reader {
    fn new() -> Self {
        let mut by_cadastral: HashMap<_, _> =
            geo::comuni().iter().map(|comune| (comune.cadastral, comune)).collect();
        for (former, current) in MERGED {
            if let Some(comune) = by_cadastral.get(current).copied() {
                by_cadastral.entry(former).or_insert(comune);
            }
        }
        Self { by_cadastral, by_name: HashMap::new(), corners: HashMap::new(), points: 0, points_ignored: 0 }
    }

    fn street(&mut self, row: &Row<'_>) -> Result<(Istat, Street)> {
        let comune = self.comune(row)?;
        let name = match (row.get(WHOLE_NAME), row.get(TYPE), row.get(BARE_NAME)) {
            // The register's word for a street with no type.
            ("", "" | "ASSENTE", name) => name.to_owned(),
            ("", kind, name) => format!("{kind} {name}").trim_end().to_owned(),
            (name, ..) => name.strip_prefix("ASSENTE ").unwrap_or(name).to_owned(),
        };
        if !name.contains(char::is_alphanumeric) {
            return Err(msg!("import-no-name"));
        }
        let (locality, others) = (row.get(LOCALITY), [row.get(LANGUAGE_1), row.get(LANGUAGE_2)]);
        if others.iter().chain([&locality, &name.as_str()]).any(|text| text.chars().count() > MAX_NAME_CHARS)
        {
            return Err(msg!("import-name-too-long", limit = MAX_NAME_CHARS));
        }
        let other_names = others.into_iter().filter(|name| !name.is_empty()).map(str::to_owned).collect();
        let numbers = self.number(row, comune)?.into_iter().collect();
        Ok((comune.istat, Street { name, locality: locality.to_owned(), other_names, numbers }))
    }

    /// A cadastral code outlives a change of province, so either code is enough.
    fn comune(&mut self, row: &Row<'_>) -> Result<&'static Comune> {
        let (istat, cadastral, name) = (row.get(ISTAT), row.get(CADASTRAL), row.get(COMUNE));
        let by_istat = |code| Istat::parse(code).and_then(geo::comune);
        let by_cadastral = self.by_cadastral.get(cadastral.to_uppercase().as_str()).copied();
        match (by_istat(istat), by_cadastral.or_else(|| by_istat(cadastral))) {
            (Some(one), Some(other)) if one.istat != other.istat => {
                Err(msg!("streets-codes-disagree", one = one.name, other = other.name))
            }
            (Some(comune), _) | (None, Some(comune)) => Ok(comune),
            _ if !name.is_empty() => match self.by_name.get(name) {
                Some(comune) => Ok(comune),
                None => geo::comune_named(name)
                    .inspect(|comune| self.by_name.extend([(name.to_owned(), *comune)])),
            },
            _ if istat.is_empty() && cadastral.is_empty() => Err(msg!("streets-no-comune")),
            _ => Err(msg!("comune-unknown", name = text::tidy(&format!("{cadastral} {istat}"), 40))),
        }
    }

    fn number(&mut self, row: &Row<'_>, comune: &Comune) -> Result<Option<Number>> {
        let civic = Some(row.get(CIVIC)).filter(|civic| !civic.is_empty()).unwrap_or(row.get(METRIC));
        if civic.is_empty() || civic.eq_ignore_ascii_case("snc") {
            return Ok(None);
        }
        // An entrance with no number is listed under the one before it, but is somewhere else.
        let point = if matches!(row.get(UNNUMBERED), "" | "0") { self.point(row, comune) } else { None };
        let colour = Some(row.get(COLOUR))
            .filter(|word| word.eq_ignore_ascii_case("r") || word.eq_ignore_ascii_case("rosso"));
        let written = format!("{civic} {} {}", row.get(SUFFIX), colour.unwrap_or_default());
        let number = Number::parse(&written, point)
            .ok_or_else(|| msg!("streets-bad-number", value = text::tidy(&written, 40)))?;
        self.points += usize::from(point.is_some());
        Ok(Some(number))
    }

    /// Coordinates that are zero, metric or elsewhere are dropped, and the number is kept.
    fn point(&mut self, row: &Row<'_>, comune: &Comune) -> Option<Point> {
        if row.get(LAT).is_empty() && row.get(LON).is_empty() {
            return None;
        }
        let (low, high) = *self.corners.entry(comune.istat).or_insert_with(|| {
            comune.outline().iter().flatten().fold((comune.point, comune.point), |(low, high), point| {
                (
                    Point { lat: low.lat.min(point.lat), lon: low.lon.min(point.lon) },
                    Point { lat: high.lat.max(point.lat), lon: high.lon.max(point.lon) },
                )
            })
        });
        let within = |column, low: f64, high: f64| {
            row.number(column)
                .ok()?
                .filter(|degrees| (low - MARGIN_DEG..=high + MARGIN_DEG).contains(degrees))
        };
        let point = within(LAT, low.lat, high.lat).zip(within(LON, low.lon, high.lon));
        self.points_ignored += usize::from(point.is_none());
        point.and_then(|(lat, lon)| Point::new(lat, lon))
    }
}
