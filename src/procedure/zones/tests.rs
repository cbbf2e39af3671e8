use super::*;

const PS: Verdict = Verdict::Zone(Agency::Ps);
const CC: Verdict = Verdict::Zone(Agency::Cc);

fn milano() -> Istat {
    Istat::parse("015146").unwrap()
}

fn strip(west: f64, east: f64) -> Area {
    let corners = [(45.4, west), (45.4, east), (45.5, east), (45.5, west), (45.4, west)];
    Area::new(&[corners.map(|(lat, lon)| Point { lat, lon }).to_vec()])
}

fn always(force: Agency) -> Rota {
    Rota(vec![Duty { force, hours: None }])
}

/// West to east: two zones of the Polizia, then one of the Carabinieri that overlaps the second.
/// On Sunday night the first passes to the Carabinieri.
fn zones() -> Zones {
    let mut first = always(Agency::Ps);
    first.0.push(Duty { force: Agency::Cc, hours: Some(Hours { days: 1 << 6, from: 22 * 60, to: 6 * 60 }) });
    let areas = vec![
        Zone { area: strip(9.0, 9.1), rota: first },
        Zone { area: strip(9.1, 9.21), rota: always(Agency::Ps) },
        Zone { area: strip(9.2, 9.3), rota: always(Agency::Cc) },
    ];
    let part = |street: &str, numbers, force| Stretch { street: street.into(), numbers, rota: always(force) };
    let streets = vec![
        part("Via Dante", Numbers::ALL, Agency::Cc),
        part("Via Roma", Numbers { from: 1, to: 21, odd: Some(true) }, Agency::Ps),
        part("Via Roma", Numbers { from: 2, to: 20, odd: Some(false) }, Agency::Cc),
    ];
    Zones::from_iter([(milano(), Plan::new(areas, strip(9.0, 9.3), streets, false))])
}

fn circle(lon: f64, radius_m: f64) -> Spot<'static> {
    Spot { point: Point::new(45.45, lon), radius_m, ..Spot::default() }
}

fn ask(spot: Spot<'_>) -> Verdict {
    zones().verdict(milano(), &spot, "2026-01-14T12:00:00Z".parse().unwrap())
}

#[test]
fn r5_a_precise_point_decides_before_the_street_and_an_imprecise_one_after() {
    assert_eq!(ask(Spot { street: "via dante", ..circle(9.05, 0.0) }), PS);
    assert_eq!(ask(Spot { street: "via dante", ..circle(9.05, 50.0) }), CC);
    assert_eq!(ask(Spot { street: "via verdi", ..circle(9.05, 50.0) }), PS);
    assert_eq!(ask(Spot::default()), Verdict::Undetermined);
}

#[test]
fn r5_a_circle_must_lie_wholly_in_zones_of_one_force() {
    assert_eq!(ask(circle(9.099, 500.0)), PS);
    assert_eq!([ask(circle(9.19, 770.0)), ask(circle(9.19, 790.0))], [PS, Verdict::Undetermined]);
    assert_eq!(ask(circle(9.001, 500.0)), Verdict::Undetermined);
    assert_eq!(ask(circle(9.205, 0.0)), Verdict::Undetermined);
    assert_eq!([ask(circle(8.9, 0.0)), ask(circle(8.9, 500.0))], [Verdict::Outside; 2]);
    assert_eq!(ask(circle(9.05, f64::NAN)), Verdict::Undetermined);
}

#[test]
fn r5_house_numbers_go_by_range_and_side() {
    let at = |civic| ask(Spot { street: "VIA ROMA", civic, ..Spot::default() });
    assert_eq!(["21", "n. 3/B", "20"].map(at), [PS, PS, CC]);
    assert_eq!(["22", "", "snc", "km 3"].map(at), [Verdict::Undetermined; 4]);
}

#[test]
fn r5_a_shift_runs_over_midnight_and_the_weeks_end_in_italian_time() {
    let at = |time: &str| zones().verdict(milano(), &circle(9.05, 0.0), time.parse().unwrap());
    let winter =
        ["2026-01-11T20:59:59Z", "2026-01-11T21:00:00Z", "2026-01-12T04:59:00Z", "2026-01-12T05:00:00Z"];
    assert_eq!(winter.map(at), [PS, CC, CC, PS]);
    assert_eq!(["2026-07-12T20:00:00Z", "2026-07-12T02:00:00Z"].map(at), [CC, PS]);
}

#[test]
fn r12_a_plan_is_stored_whole_replaced_whole_and_never_printed() {
    let mut stored: Zones = serde_json::from_str(&serde_json::to_string(&zones()).unwrap()).unwrap();
    assert_eq!(stored, zones());
    assert_eq!(format!("{stored:?}"), "{Istat(015146)}");
    stored.merge(Zones::from_iter([(milano(), Plan::default())]));
    assert_eq!(stored.verdict(milano(), &circle(9.05, 0.0), Time::default()), Verdict::Undetermined);
    assert!(stored.remove(milano()));
    assert_eq!(stored.verdict(milano(), &circle(9.05, 0.0), Time::default()), Verdict::NoPlan);
}
