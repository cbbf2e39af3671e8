//! Tables of streets: the three layouts of ANNCSU, the national register, and a centre's own sheet.

use std::collections::HashMap;

use super::cells::{self, COMUNE, PROVINCE, cell, plain};
use crate::base::table::{Column, Layout, Row};
use crate::base::{Result, msg, text};
use crate::geo::streets::{Number, Street};
use crate::geo::{self, Comune, Istat, Point};

const MAX_NAME_CHARS: usize = 250;
/// How far outside its comune's bounding box an entrance may be: about 2 km.
const MARGIN_DEG: f64 = 0.02;
const MONTHS: [&str; 20] = [
    "gen", "feb", "mar", "apr", "mag", "giu", "lug", "ago", "set", "ott", "nov", "dic", "jan", "may", "jun",
    "jul", "aug", "sep", "oct", "dec",
];

const ISTAT: Column = &["CODICE_ISTAT", "istat", "cod_istat", "pro_com"];
const CADASTRAL: Column = &["CODICE_COMUNE", "codice_belfiore", "codice_catastale", "belfiore"];
const WHOLE_NAME: Column = &["ODONIMO", "via", "strada", "street"];
const TYPE: Column = &["DUG"];
const BARE_NAME: Column = &["DUF"];
const LOCALITY: Column = &["LOCALITA'", "frazione"];
const LANGUAGE_1: Column = &["DIZIONE_LINGUA1", "Denominazione_lingua1"];
const LANGUAGE_2: Column = &["DIZIONE_LINGUA2", "Denominazione_lingua2"];
const CIVIC: Column = &["CIVICO", "numero civico", "n civico", "civic", "house number"];
const SUFFIX: Column = &["ESPONENTE"];
const COLOUR: Column = &["SPECIFICITA"];
const METRIC: Column = &["METRICO"];
const UNNUMBERED: Column = &["PROGRESSIVO_SNC"];
const LON: Column = &["COORD_X_COMUNE", "lon", "longitudine"];
const LAT: Column = &["COORD_Y_COMUNE", "lat", "latitudine"];
pub const LAYOUT: Layout = Layout {
    columns: &[
        ISTAT,
        CADASTRAL,
        COMUNE,
        PROVINCE,
        WHOLE_NAME,
        TYPE,
        BARE_NAME,
        LOCALITY,
        LANGUAGE_1,
        LANGUAGE_2,
        CIVIC,
        SUFFIX,
        COLOUR,
        METRIC,
        UNNUMBERED,
        LON,
        LAT,
        // The rest of the register's columns.
        &["PROGRESSIVO_NAZIONALE"],
        &["CODICE_COMUNALE"],
        &["TOTALE_ACCESSI"],
        &["PROGRESSIVO_ACCESSO"],
        &["CODICE_COMUNALE_ACCESSO"],
        &["QUOTA"],
        &["METODO"],
        &["codice_regione"],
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

/// Whether the row's table lists house numbers, or names alone.
pub fn has_numbers(row: &Row<'_>) -> bool {
    row.has(CIVIC)
}

pub struct Reader {
    by_cadastral: HashMap<&'static str, &'static Comune>,
    /// By name and province, as written.
    by_name: HashMap<[String; 2], &'static Comune>,
    /// The south-west and north-east corners of each comune met.
    corners: HashMap<Istat, (Point, Point)>,
    pub points: usize,
    pub points_ignored: usize,
}

impl Reader {
    pub fn new() -> Self {
        let mut by_cadastral: HashMap<_, _> =
            geo::comuni().iter().map(|comune| (comune.cadastral, comune)).collect();
        for (former, current) in MERGED {
            if let Some(comune) = by_cadastral.get(current).copied() {
                by_cadastral.entry(former).or_insert(comune);
            }
        }
        Self { by_cadastral, by_name: HashMap::new(), corners: HashMap::new(), points: 0, points_ignored: 0 }
    }

    pub fn street(&mut self, row: &Row<'_>) -> Result<(Istat, Street)> {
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
        Ok((
            comune.istat,
            Street { name, locality: locality.to_owned(), other_names, numbers, ..Street::default() },
        ))
    }

    /// A cadastral code outlives a change of province, so either code is enough.
    fn comune(&mut self, row: &Row<'_>) -> Result<&'static Comune> {
        let (istat, cadastral) = (plain(row.get(ISTAT)), plain(row.get(CADASTRAL)));
        let by_istat = |code| Istat::parse(code).and_then(geo::comune);
        let by_cadastral = self.by_cadastral.get(cadastral.to_uppercase().as_str()).copied();
        match (by_istat(istat), by_cadastral.or_else(|| by_istat(cadastral))) {
            (Some(one), Some(other)) if one.istat != other.istat => {
                Err(msg!("streets-codes-disagree", one = one.name, other = other.name))
            }
            (Some(comune), _) | (None, Some(comune)) => Ok(comune),
            (None, None) => self.named(row).unwrap_or_else(|| match (istat, cadastral) {
                ("", "") => Err(msg!("streets-no-comune")),
                _ => Err(msg!("comune-unknown", name = text::tidy(&format!("{cadastral} {istat}"), 40))),
            }),
        }
    }

    fn named(&mut self, row: &Row<'_>) -> Option<Result<&'static Comune>> {
        let written = [COMUNE, PROVINCE].map(|column| row.get(column).to_owned());
        if let Some(comune) = self.by_name.get(&written) {
            return Some(Ok(comune));
        }
        Some(cells::comune_by_name(row)?.inspect(|comune| self.by_name.extend([(written, *comune)])))
    }

    fn number(&mut self, row: &Row<'_>, comune: &Comune) -> Result<Option<Number>> {
        let civic = match cell(row, CIVIC) {
            Some(civic) if is_mangled(civic) => {
                return Err(msg!("streets-mangled-number", value = text::tidy(civic, 40)));
            }
            civic => civic.or_else(|| cell(row, METRIC)).unwrap_or_default(),
        };
        if civic.is_empty() || civic.eq_ignore_ascii_case("snc") {
            return Ok(None);
        }
        // An entrance with no number is listed under the one before it, but is somewhere else.
        let point =
            if matches!(cell(row, UNNUMBERED), None | Some("0")) { self.point(row, comune) } else { None };
        let colour = Some(row.get(COLOUR))
            .filter(|word| word.eq_ignore_ascii_case("r") || word.eq_ignore_ascii_case("rosso"));
        let written = format!("{civic} {} {}", plain(row.get(SUFFIX)), colour.unwrap_or_default());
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

/// What a spreadsheet makes of `1/2` or `1000`: a date, such as `01-feb` or `2026-02-01`, or `1.000`.
fn is_mangled(civic: &str) -> bool {
    if civic.bytes().all(|byte| byte.is_ascii_digit()) {
        return false;
    }
    let folded = text::fold(civic);
    let parts: Vec<_> = folded.split(' ').collect();
    let is_number = |part: &&str| part.parse::<u16>().is_ok();
    match parts.as_slice() {
        [_, month, ..] if MONTHS.contains(month) => true,
        [first, _, last, ..] => parts.iter().all(is_number) && (first.len() == 4 || last.len() == 4),
        _ => civic.replace(',', ".").parse::<f64>().is_ok(),
    }
}
