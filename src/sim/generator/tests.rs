use std::path::Path;

use super::*;
use crate::base::system::clock;
use crate::base::time::from_millis;
use crate::procedure::location::Source;
use crate::procedure::routing::Outcome;
use crate::sim::check;
use crate::wire;

fn site(id: &str) -> Site {
    Site::built_in(id).unwrap()
}

#[test]
fn the_same_seed_gives_the_same_shift() {
    let text = |seed| shift(&site("milano"), seed, Level::Surge, 40).to_toml().unwrap();
    assert_eq!(text(7), text(7));
    assert_ne!(text(7), text(8));
}

#[test]
fn half_are_no_emergency_and_the_rest_follow_the_population() {
    let calls = calls(&site("milano"), 1, 19.0, 2000);
    assert_eq!(calls.len(), 2000);
    let expects = calls.iter().map(|call| call.expect.as_ref().unwrap());
    let places: Vec<_> =
        expects.filter(|e| e.outcome != Outcome::Definizione).map(|e| e.place().unwrap()).collect();
    assert!((900..1100).contains(&places.len()), "{}", places.len());
    assert!(places.iter().all(|comune| comune.province == "MI"));
    // The city has about 42 in 100 of its province's people.
    let in_city = places.iter().filter(|comune| comune.name == "Milano").count() * 100 / places.len();
    assert!((36..48).contains(&in_city), "{in_city}");
}

#[test]
fn every_message_decodes_and_holds_the_caller() {
    let (now, mut kinds) = (from_millis(1_772_458_320_000), std::collections::BTreeSet::new());
    for site in ["varese", "brescia", "roma"].map(site) {
        for call in calls(&site, 2, 19.0, 150) {
            let Some(answer) = call.ced_answer(now) else { continue };
            let report = wire::location::read(answer.as_bytes(), &site.fixed_line, now).unwrap();
            assert!(report.problems().is_empty(), "{answer}");
            let Some(fix) = report.fixes().first() else {
                assert_eq!(report.faults().len(), 1);
                kinds.insert("error");
                continue;
            };
            kinds.insert(
                fix.shape.as_ref().filter(|_| fix.civic.is_none()).map_or("line", |shape| shape.kind()),
            );
            let comune = call.expect.as_ref().unwrap().place();
            if let Some(aml) = call.messages.iter().find(|message| message.source == Source::Aml) {
                let point = geo::Point { lat: aml.fix.lat.unwrap(), lon: aml.fix.lon.unwrap() };
                assert!(fix.shape.as_ref().unwrap().contains(point), "{answer}");
                assert!(comune.is_none_or(|comune| comune.distance_m(point) == 0.0), "{point:?}");
            }
        }
    }
    assert_eq!(Vec::from_iter(kinds), ["arc", "circle", "ellipse", "error", "line"]);
}

#[test]
fn a_surge_has_every_set_piece_and_passes_the_checker_once_printed() {
    for id in ["milano", "varese", "brescia", "roma"] {
        let printed = shift(&site(id), 3, Level::Surge, 45).to_toml().unwrap();
        let findings =
            check::check(&printed, Path::new("shift.toml"), clock::now(), &|_| Site::built_in(id)).findings;
        assert!(findings.is_empty(), "{id}: {findings:?}");
        let read = Scenario::parse(&printed, Path::new("shift.toml")).unwrap();
        let count = |wanted: fn(&crate::sim::scenario::Expect) -> bool| {
            read.calls.iter().filter(|call| call.expect.as_ref().is_some_and(wanted)).count()
        };
        assert_eq!(count(|expect| expect.event.as_deref() == Some("incidenti-stradali/autostrada")), 20);
        assert_eq!(count(|expect| expect.repeats), 19);
        assert!(count(|expect| expect.event.as_deref() == Some("tecnico/allagamenti")) >= 4);
        assert_eq!(read.faults.iter().map(|fault| fault.kind).collect::<Vec<_>>(), [Outage::Ced]);
    }
}

#[test]
fn each_level_is_busier_than_the_last() {
    let levels = [Level::Quiet, Level::Normal, Level::Busy, Level::Surge];
    let counts = levels.map(|level| shift(&site("milano"), 4, level, 120).calls.len());
    assert!(counts.is_sorted() && (45..75).contains(&counts[0]), "{counts:?}");
}
