//! Reads police zone plans from GeoJSON. `docs/zones.md` has the format.
//!
//! The findings name zones and places: they are for whoever supplies a plan, never for operators (R12).

mod document;
mod geometry;
mod properties;
mod survey;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use ::geo::MultiPolygon;

use crate::base::{Msg, Result, file, msg};
use crate::geo::{self, Comune, Istat, Point};
use crate::procedure::directory::Agency;
use crate::procedure::zones::{Numbers, Plan, Rota, Stretch, Zone, Zones, street_key};
use document::Feature;
pub use properties::force;

pub const MAX_BYTES: u64 = 16 << 20;
const MAX_AREAS: usize = 2_000;
const MAX_STRETCHES: usize = 100_000;
const MAX_PARTS_OF_STREET: usize = 200;
/// Outlines are generalised, so a zone this close to a comune may belong to it.
const NEAR_M: f64 = 3_000.0;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// What messages call the file. It is never opened.
    pub origin: PathBuf,
    pub comune: Option<Istat>,
    /// The property to read instead of `agency`.
    pub agency_from: Option<String>,
    /// The values of that property that mean each force.
    pub ps: Vec<String>,
    pub cc: Vec<String>,
    /// The force of every other feature.
    pub default_agency: Option<Agency>,
}

#[derive(Debug, Default)]
pub struct Findings {
    /// How many features are in the plans.
    pub accepted: usize,
    /// The features left out, each with its line.
    pub rejected: Vec<Msg>,
    /// Properties not read, repairs, gaps and overlaps.
    pub warnings: Vec<Msg>,
}

/// A feature that could be read.
struct Part<'a> {
    feature: &'a Feature<'a>,
    comune: Option<&'static Comune>,
    /// With a point inside it.
    shape: Option<(MultiPolygon, Point)>,
    streets: Vec<(String, Numbers)>,
    rota: Rota,
}

/// One zone: the features that share a shape.
struct Piece<'a> {
    feature: &'a Feature<'a>,
    shape: MultiPolygon,
    rota: Rota,
}

/// The invented plan for Milano, for the built-in practice scenarios and nothing else.
pub fn example() -> Result<Zones> {
    let options = Options { origin: "example-zones.geojson".into(), ..Options::default() };
    Ok(read(include_bytes!("../../../data/scenarios/example-zones.geojson"), &options)?.0)
}

/// Fails if no feature can be used, with the first one's fault.
pub fn read(bytes: &[u8], options: &Options) -> Result<(Zones, Findings)> {
    let whole = |cause| file::in_file(&options.origin, cause);
    if bytes.len() as u64 > MAX_BYTES {
        return Err(whole(msg!("file-too-large", limit = MAX_BYTES)));
    }
    let (features, example) = document::parse(bytes, &options.origin)?;
    if features.iter().filter(|feature| geometry::is_area(&feature.geometry)).count() > MAX_AREAS {
        return Err(whole(msg!("zones-too-many-areas", limit = MAX_AREAS)));
    }
    let mut findings = Findings::default();
    let stated: Vec<_> = features.iter().map(|feature| &feature.properties).collect();
    findings.warnings.extend(properties::check_mapping(&stated, options).map_err(whole)?.map(whole));
    let with_shapes = features.iter().map(|feature| (&feature.properties, &feature.geometry));
    findings.warnings.extend(properties::unread(with_shapes, options).map(whole));
    let mut parts = Vec::new();
    for feature in &features {
        match Part::read(feature, options, &mut findings) {
            Ok(part) => parts.push(part),
            Err(cause) => findings.rejected.push(feature.blame(cause)),
        }
    }
    if parts.iter().map(|part| part.streets.len()).sum::<usize>() > MAX_STRETCHES {
        return Err(whole(msg!("zones-too-many-streets", limit = MAX_STRETCHES)));
    }
    let mut plans = Vec::new();
    for (comune, parts) in by_comune(parts, &mut findings).into_values() {
        findings.accepted += parts.len();
        if parts.iter().all(|part| part.comune.is_none()) {
            findings.warnings.push(whole(msg!(
                "zones-comune-found",
                comune = comune.name,
                count = parts.len()
            )));
        }
        let streets = stretches(&parts, &mut findings)?;
        let pieces = pieces(parts);
        let rim = geometry::rim(pieces.iter().map(|piece| &piece.shape));
        if !example && !pieces.is_empty() {
            findings.warnings.extend(survey::overlaps(&pieces));
            findings.warnings.extend(survey::gaps(comune, &rim).into_iter().map(whole));
        }
        let zones =
            pieces.into_iter().map(|piece| Zone { area: geometry::area(&piece.shape), rota: piece.rota });
        plans.push((comune.istat, Plan::new(zones.collect(), geometry::area(&rim), streets, example)));
    }
    if plans.is_empty() {
        return Err(findings.rejected.into_iter().next().unwrap_or_else(|| whole(msg!("zones-no-features"))));
    }
    Ok((plans.into_iter().collect(), findings))
}

impl<'a> Part<'a> {
    fn read(feature: &'a Feature<'a>, options: &Options, findings: &mut Findings) -> Result<Self> {
        let mut repairs = BTreeSet::new();
        let shape = geometry::read(&feature.geometry, &mut repairs)?;
        let streets = feature.properties.streets(shape.is_some())?;
        if shape.is_none() && streets.is_empty() {
            return Err(msg!("zones-no-area"));
        }
        let rota = feature.properties.rota(options)?;
        let comune = match (options.comune.and_then(geo::comune), feature.properties.comune()) {
            (Some(given), Ok(Some(own))) if own.istat != given.istat => {
                return Err(msg!("zones-elsewhere", comune = given.name));
            }
            (Some(given), _) => Some(given),
            (None, own) => own?,
        };
        if let (Some(comune), Some((shape, inside))) = (comune, &shape)
            && comune.distance_m(*inside) > NEAR_M
            && !survey::meets(comune, shape)
        {
            return Err(msg!("zones-elsewhere", comune = comune.name));
        }
        findings.warnings.extend(repairs.into_iter().map(|repair| feature.blame(repair.told())));
        Ok(Self { feature, comune, shape, streets, rota })
    }
}

type ByComune<'a> = BTreeMap<Istat, (&'static Comune, Vec<Part<'a>>)>;

/// Groups the parts, finding the comune of those that name none.
fn by_comune<'a>(parts: Vec<Part<'a>>, findings: &mut Findings) -> ByComune<'a> {
    let lies_in = |part: &Part<'_>| part.comune.or_else(|| geo::comune_at(part.shape.as_ref()?.1));
    let mut covered = BTreeMap::<Istat, f64>::new();
    for part in &parts {
        let area = part.shape.as_ref().map_or(0.0, |(shape, _)| geometry::square_metres(shape));
        lies_in(part).into_iter().for_each(|comune| *covered.entry(comune.istat).or_default() += area);
    }
    let main = covered.iter().max_by(|a, b| a.1.total_cmp(b.1)).and_then(|(istat, _)| geo::comune(*istat));
    // A zone that strays over the border must not replace the neighbour's plan.
    let is_sliver_of = |comune: &Comune| {
        covered
            .get(&comune.istat)
            .is_none_or(|area| *area < geometry::square_metres(&survey::land(comune)) / 4.0)
    };
    let mut groups = ByComune::new();
    for part in parts {
        let comune = part.comune.or_else(|| match &part.shape {
            Some((_, inside)) => {
                let found = lies_in(&part);
                let strays = |main: &&Comune| {
                    found != Some(*main)
                        && main.distance_m(*inside) <= NEAR_M
                        && found.is_none_or(is_sliver_of)
                };
                main.filter(strays).or(found)
            }
            None => main.filter(|_| covered.len() == 1),
        });
        match comune {
            Some(comune) => groups.entry(comune.istat).or_insert((comune, Vec::new())).1.push(part),
            None => findings.rejected.push(part.feature.blame(msg!("zones-no-comune"))),
        }
    }
    groups
}

/// A zone drawn once for each shift is one zone.
fn pieces(parts: Vec<Part<'_>>) -> Vec<Piece<'_>> {
    let mut pieces: Vec<Piece<'_>> = Vec::new();
    for Part { feature, shape, rota, .. } in parts {
        let Some((shape, _)) = shape else { continue };
        match pieces.iter_mut().find(|piece| piece.shape == shape && can_join(&piece.rota, &rota)) {
            Some(piece) => piece.rota.0.extend(rota.0),
            None => pieces.push(Piece { feature, shape, rota }),
        }
    }
    pieces
}

/// Whether two rotas for one place complete each other. If not they stay apart, as an overlap.
fn can_join(a: &Rota, b: &Rota) -> bool {
    let shifts = |rota: &Rota| Rota(rota.0.iter().copied().filter(|duty| duty.hours.is_some()).collect());
    let has_default = |rota: &Rota| rota.0.iter().any(|duty| duty.hours.is_none());
    a.0.len() + b.0.len() <= properties::MAX_SHIFTS
        && !(has_default(a) && has_default(b))
        && !shifts(a).clashes_with(&shifts(b))
}

fn stretches(parts: &[Part<'_>], findings: &mut Findings) -> Result<Vec<Stretch>> {
    let mut by_name = BTreeMap::<String, Vec<Stretch>>::new();
    for Part { feature, streets, rota, .. } in parts {
        for (street, numbers) in streets {
            let known = by_name.entry(street_key(street)).or_default();
            if let Some(same) =
                known.iter_mut().find(|same| same.numbers == *numbers && can_join(&same.rota, rota))
            {
                same.rota.0.extend(&rota.0);
                continue;
            }
            if known.len() >= MAX_PARTS_OF_STREET {
                return Err(feature.blame(msg!("zones-too-many-streets", limit = MAX_PARTS_OF_STREET)));
            }
            if known.iter().any(|other| other.numbers.meet(*numbers) && other.rota.clashes_with(rota)) {
                findings.warnings.push(feature.blame(msg!("zones-street-overlap", street = street)));
            }
            known.push(Stretch { street: street.clone(), numbers: *numbers, rota: rota.clone() });
        }
    }
    Ok(by_name.into_values().flatten().collect())
}
