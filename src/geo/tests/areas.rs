use super::*;

fn covered(shape: &Shape) -> Vec<(&'static str, f64)> {
    shares(shape).iter().map(|part| (comune(part.istat).unwrap().name, part.share)).collect()
}

fn name_at(lat: f64, lon: f64) -> Option<&'static str> {
    comune_at(at(lat, lon)).map(|comune| comune.name)
}

/// A ring from kilometres east and north of a point in the Po valley.
fn ring(corners: &[(f64, f64)]) -> Vec<Point> {
    corners.iter().map(|(east, north)| at(45.2 + north / 111.2, 9.5 + east / 78.4)).collect()
}

#[test]
fn a_point_must_be_on_the_earth() {
    for (lat, lon) in [(90.1, 0.0), (0.0, -180.1), (f64::NAN, 0.0), (0.0, f64::INFINITY)] {
        assert_eq!(Point::new(lat, lon), None);
    }
}

#[test]
fn distance_bearing_and_offset_agree() {
    assert!((town("Milano").distance_m(town("Roma")) - 478_500.0).abs() < 1_500.0);
    let (from, to) = (town("Milano"), town("Milano").offset(300.0, 2_000.0));
    assert!((from.distance_m(to) - 2_000.0).abs() < 0.01 && (from.bearing_deg(to) - 300.0).abs() < 0.01);
}

#[test]
fn every_comune_has_a_boundary_that_holds_its_town() {
    assert_eq!(comuni().len(), 7_896);
    for own in comuni() {
        assert_eq!(comune(own.istat), Some(own));
        assert_eq!(comune_at(own.point), Some(own));
        assert_eq!(own.distance_m(own.point), 0.0, "{}", own.name);
        assert!(own.population > 0 && own.province.len() == 2 && own.cadastral.len() == 4, "{own:?}");
    }
}

#[test]
fn islands_exclaves_and_mergers_are_in_their_comuni() {
    assert_eq!(name_at(35.866, 12.868), Some("Lampedusa e Linosa"));
    assert_eq!(name_at(38.793, 15.213), Some("Lipari"));
    assert_eq!(name_at(45.969, 8.971), Some("Campione d'Italia"));
    assert_eq!(name_at(45.835, 8.696), Some("Bardello con Malgesso e Bregano"));
    assert_eq!(name_at(41.732, 12.278), Some("Roma"));
}

#[test]
fn other_states_and_the_open_sea_have_no_shares() {
    for centre in [at(43.936, 12.447), at(46.19, 9.02), at(40.0, 12.0), at(-34.9, 138.6)] {
        assert_eq!(shares(&Shape::Circle { centre, radius_m: 500.0 }), []);
    }
}

#[test]
fn a_point_just_off_the_coast_gets_the_nearest_comune() {
    let outline = comune_named("Ustica").unwrap().outline();
    let cape = *outline.iter().flatten().max_by(|a, b| a.lat.total_cmp(&b.lat)).unwrap();
    assert_eq!(covered(&Shape::Point { point: cape.offset(0.0, 250.0) }), [("Ustica", 1.0)]);
    assert_eq!(covered(&Shape::Point { point: cape.offset(0.0, 350.0) }), []);
    assert_eq!(covered(&Shape::Circle { centre: cape.offset(0.0, 900.0), radius_m: 1e3 }), [("Ustica", 1.0)]);
}

#[test]
fn l5_an_area_across_a_border_gives_both_comuni() {
    let centre = at(45.0 + 54.0 / 60.0 + 20.0 / 3600.0, 13.0 + 20.0 / 60.0 + 8.0 / 3600.0);
    let found = covered(&Shape::Circle { centre, radius_m: 1163.0 });
    assert_eq!(found.iter().map(|(name, _)| *name).collect::<Vec<_>>(), ["Palmanova", "Visco"], "{found:?}");
}

#[test]
fn shares_agree_with_counting_points() {
    let centre = town("Sesto San Giovanni");
    let mut random = fastrand::Rng::with_seed(1);
    for shape in [
        Shape::Ellipse { centre, semi_major_m: 3e3, semi_minor_m: 1e3, angle_deg: 200.0 },
        Shape::Arc { mast: centre, inner_m: 1e3, outer_m: 3e3, start_deg: 266.0, opening_deg: 166.0 },
    ] {
        let anywhere = || centre.offset(random.f64() * 360.0, random.f64().sqrt() * 3e3);
        let inside = std::iter::repeat_with(anywhere).filter(|point| shape.contains(*point));
        let hits: Vec<_> = inside.take(2_000).map(|point| comune_at(point).unwrap().istat).collect();
        for part in shares(&shape) {
            let counted = hits.iter().filter(|istat| **istat == part.istat).count() as f64 / 2_000.0;
            assert!((counted - part.share).abs() < 0.03, "{part:?} against {counted}");
        }
    }
}

#[test]
fn a_circle_round_the_earth_covers_italy_with_rome_largest() {
    let found = covered(&Shape::Circle { centre: at(0.0, 100.0), radius_m: 1e12 });
    assert!(found.len() > 7_000 && found[0].0 == "Roma");
}

#[test]
fn an_arc_opens_clockwise_from_its_start_and_leaves_out_the_mast() {
    let mast = town("Lodi");
    let arc = Shape::Arc { mast, inner_m: 500.0, outer_m: 900.0, start_deg: 330.0, opening_deg: 66.0 };
    assert!(arc.contains(mast.offset(30.0, 700.0)) && !arc.contains(mast.offset(40.0, 700.0)));
    assert!(arc.best_guess().distance_m(mast.offset(3.0, 700.0)) < 0.01);
    assert!((arc.distance_m(mast) - 500.0).abs() < 1.0);
}

#[test]
fn the_best_guess_avoids_a_bay_and_a_hole() {
    let square = ring(&[(0.0, 0.0), (9.0, 0.0), (9.0, 9.0), (0.0, 9.0)]);
    let hole = ring(&[(1.0, 1.0), (8.0, 1.0), (8.0, 8.0), (1.0, 8.0)]);
    let corner = ring(&[(0.0, 0.0), (9.0, 0.0), (9.0, 1.0), (1.0, 1.0), (1.0, 9.0), (0.0, 9.0)]);
    for shape in
        [Shape::Polygon { ring: square, holes: vec![hole] }, Shape::Polygon { ring: corner, holes: vec![] }]
    {
        assert!(shape.contains(shape.best_guess()));
        assert!((shape.distance_m(ring(&[(4.5, 4.5)])[0]) - 3_500.0).abs() < 20.0);
    }
}

#[test]
fn any_numbers_give_a_sound_answer() {
    let odd = [0.0, -1.0, 1e-9, 0.5, 90.0, 360.0, 2e3, 1e300, f64::NAN, f64::INFINITY];
    let places = [town("Pavia"), town("Pavia"), town("Lodi"), at(90.0, 0.0), at(-45.0, 180.0)];
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..120 {
        let [a, b, c, d] = [(); 4].map(|()| random.choice(odd).unwrap());
        let centre = random.choice(places).unwrap();
        let shape = match round % 4 {
            0 => Shape::Circle { centre, radius_m: a },
            1 => Shape::Ellipse { centre, semi_major_m: a, semi_minor_m: b, angle_deg: c },
            2 => Shape::Arc { mast: centre, inner_m: a, outer_m: b, start_deg: c, opening_deg: d },
            _ => Shape::Polygon {
                ring: vec![centre, Point { lat: a, lon: b }, Point { lat: c, lon: d }],
                holes: vec![vec![]],
            },
        };
        let total: f64 = shares(&shape).iter().map(|part| part.share).sum();
        assert!(total == 0.0 || (total - 1.0).abs() < 1e-9, "{shape:?}");
        assert!(shape.radius_m().unwrap().is_finite() && shape.best_guess().is_valid(), "{shape:?}");
        assert!(centre.lat == 90.0 || shape.contains(shape.best_guess()), "{shape:?}");
    }
    let nowhere = Shape::Circle { centre: Point { lat: f64::NAN, lon: 9.0 }, radius_m: 10.0 };
    assert_eq!((shares(&nowhere), nowhere.distance_m(places[0])), (vec![], f64::INFINITY));
    assert_eq!(shares(&Shape::Polygon { ring: vec![], holes: vec![] }), []);
}

#[test]
fn a_window_holds_the_comuni_that_reach_into_it() {
    let names: Vec<_> =
        comuni_within(at(45.52, 9.21), at(45.54, 9.24)).iter().map(|comune| comune.name).collect();
    assert!(
        names.contains(&"Milano") && names.contains(&"Sesto San Giovanni") && names.len() < 6,
        "{names:?}"
    );
}
