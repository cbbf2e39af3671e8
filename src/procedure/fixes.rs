//! Which of a call's fixes to propose, and whether they can all be right. Cheap enough for every frame.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::location::{Civic, Fix, LocationReport, Source};
use crate::base::Time;
use crate::geo::address::Area;
use crate::geo::{self, Istat, Point, Shape};

/// A fix measured this long before the latest message arrived is stale.
const STALE_S: i64 = 600;
const HOUSE_M: f64 = 10.0;
const STREET_M: f64 = 300.0;
/// Holds nearly any comune, from its town.
const COMUNE_M: f64 = 25_000.0;
/// What EN 15722 means by a position that can be trusted.
const ECALL_M: f64 = 150.0;
/// A point that states no accuracy may be no more than a cell's middle.
const BARE_POINT_M: f64 = 2_000.0;
/// Motorway speed.
const SPEED_M_S: f64 = 40.0;
/// A difference too small to bother an operator with.
const SLACK_M: f64 = 100.0;
const MAX_SIGHTINGS: usize = 8;

/// Two fixes that cannot both be right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Disagreement {
    pub best: Source,
    pub other: Source,
    /// Between their middles.
    pub distance_m: f64,
}

/// What a card's address can take from a fix.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sighting {
    pub area: Option<Area>,
    /// Largest share first.
    pub comuni: Vec<Istat>,
    pub civic: Option<Civic>,
}

impl Sighting {
    pub fn of(report: &LocationReport, fix: &Fix) -> Self {
        let area = fix.shape.as_ref().map(|shape| Area {
            centre: shape.best_guess(),
            radius_m: shape.radius_m().unwrap_or_else(|| accuracy_m(report, fix)),
        });
        let comuni = fix.main_comuni().into_iter().map(|(comune, _)| comune.istat).collect();
        Self { area, comuni, civic: fix.civic.clone() }
    }
}

/// The best few fixes, in the order of [`ranked`].
pub fn sightings(reports: &[LocationReport]) -> Vec<Sighting> {
    ranked(reports).into_iter().take(MAX_SIGHTINGS).map(|(report, fix)| Sighting::of(report, fix)).collect()
}

/// Best first: in Italy before abroad, then sound before untrusted, test or stale, then the more
/// accurate, then the later.
pub fn ranked(reports: &[LocationReport]) -> Vec<(&LocationReport, &Fix)> {
    let mut all: Vec<_> =
        reports.iter().rev().flat_map(|report| report.fixes().iter().map(move |fix| (report, fix))).collect();
    if all.len() > 1 {
        let latest = reports.iter().map(LocationReport::received).max().unwrap_or_default();
        all.sort_by_cached_key(|&(report, fix)| {
            let measured = measured(report, fix);
            let stale = fix.civic.is_none() && (latest - measured).num_seconds() > STALE_S;
            let doubtful = stale || fix.untrusted || report.vehicle().is_some_and(|vehicle| vehicle.test);
            (fix.comuni.is_empty(), doubtful, accuracy_m(report, fix).round() as u64, Reverse(measured))
        });
    }
    all
}

/// The best fix against the next best that is too far from it, even for a caller on the move.
pub fn disagreement(reports: &[LocationReport]) -> Option<Disagreement> {
    reports.iter().flat_map(LocationReport::fixes).nth(1)?;
    let mut ranked = ranked(reports).into_iter();
    let (best, best_fix) = ranked.next()?;
    let (here, here_m) = reach(best, best_fix)?;
    ranked.find_map(|(other, fix)| {
        let (there, there_m) = reach(other, fix)?;
        let apart_s = (measured(best, best_fix) - measured(other, fix)).num_seconds().abs();
        let distance_m = here.distance_m(there);
        (distance_m > here_m + there_m + SLACK_M + SPEED_M_S * apart_s as f64).then_some(Disagreement {
            best: best.source(),
            other: other.source(),
            distance_m,
        })
    })
}

/// Nothing is measured after it arrives, whatever the sender's clock says.
fn measured(report: &LocationReport, fix: &Fix) -> Time {
    fix.time.map_or(report.received(), |time| time.min(report.received()))
}

fn accuracy_m(report: &LocationReport, fix: &Fix) -> f64 {
    let address = fix.civic.as_ref().map(|civic| match (civic.street.is_empty(), civic.number.is_empty()) {
        (false, false) => HOUSE_M,
        (false, true) => STREET_M,
        (true, _) => COMUNE_M,
    });
    let area = fix.shape.as_ref().and_then(|shape| disc(shape, report.source())).map(|(_, metres)| metres);
    address.into_iter().chain(area).fold(f64::INFINITY, f64::min)
}

/// A disc that all but surely holds the caller, if the fix is right.
fn reach(report: &LocationReport, fix: &Fix) -> Option<(Point, f64)> {
    let Some(shape) = &fix.shape else {
        return Some((geo::comune(fix.comuni.first()?.istat)?.point, COMUNE_M));
    };
    let (middle, metres) = disc(shape, report.source())?;
    // The radius at 99%, for an error that is normal on both axes.
    let outside = 1.0 - f64::from(fix.confidence.unwrap_or(68).clamp(40, 99)) / 100.0;
    Some((middle, metres * 0.01_f64.log(outside).sqrt()))
}

/// A disc that holds the shape, found without drawing its outline.
fn disc(shape: &Shape, source: Source) -> Option<(Point, f64)> {
    Some(match *shape {
        Shape::Point { point } => (point, if source == Source::Ecall { ECALL_M } else { BARE_POINT_M }),
        Shape::Circle { .. } | Shape::Ellipse { .. } => (shape.best_guess(), shape.radius_m()?),
        Shape::Arc { mast, inner_m, outer_m, start_deg, .. } => {
            let middle = shape.best_guess();
            let to_corner = |metres| middle.distance_m(mast.offset(start_deg, metres));
            let metres = to_corner(inner_m).max(to_corner(outer_m));
            if metres < outer_m { (middle, metres) } else { (mast, outer_m) }
        }
        Shape::Polygon { ref ring, .. } => {
            let mean = |axis: fn(&Point) -> f64| ring.iter().map(axis).sum::<f64>() / ring.len() as f64;
            let middle = Point::new(mean(|point| point.lat), mean(|point| point.lon))?;
            (middle, ring.iter().map(|point| middle.distance_m(*point)).fold(0.0, f64::max))
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::time;
    use crate::procedure::location::Findings;

    const MILAN: Point = Point { lat: 45.4642, lon: 9.19 };

    fn circle(east_m: f64, radius_m: f64) -> Fix {
        Fix::new(Some(Shape::Circle { centre: MILAN.offset(90.0, east_m), radius_m }), None, None, Some(68))
    }

    fn report(source: Source, at_s: i64, fix: Fix) -> LocationReport {
        let findings = Findings { fixes: vec![fix], ..Findings::default() };
        LocationReport::new(source, String::new(), time::from_millis(at_s * 1000), findings)
    }

    #[test]
    fn the_best_is_in_italy_sound_accurate_and_late() {
        let aml_wins = |at_s, fix| {
            let reports = [report(Source::Mlp, 1000, circle(0.0, 800.0)), report(Source::Aml, at_s, fix)];
            ranked(&reports)[0].0.source() == Source::Aml
        };
        let home = Civic {
            street: "VIA ROMA".into(),
            number: "1".into(),
            comune: "Luino".into(),
            ..Civic::default()
        };
        assert!(aml_wins(990, circle(0.0, 10.0)) && aml_wins(1001, circle(0.0, 800.0)));
        assert!(aml_wins(0, Fix::new(None, Some(home), None, None)));
        assert!(!aml_wins(0, circle(0.0, 10.0)) && !aml_wins(1000, circle(900_000.0, 10.0)));
        assert!(!aml_wins(1000, Fix { untrusted: true, ..circle(0.0, 10.0) }));
    }

    #[test]
    fn a_disagreement_allows_for_confidence_and_movement() {
        let with = |at_s, east_m| {
            disagreement(&[
                report(Source::Mlp, 0, circle(0.0, 800.0)),
                report(Source::Aml, at_s, circle(east_m, 9.0)),
            ])
        };
        let found = with(5, 5000.0).unwrap();
        assert_eq!((found.best, found.other, found.distance_m.round()), (Source::Aml, Source::Mlp, 5000.0));
        assert_eq!((with(0, 1200.0), with(120, 5000.0), disagreement(&[])), (None, None, None));
    }
}
