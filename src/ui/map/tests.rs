use ratatui::buffer::Cell;

use super::*;
use crate::geo::comune_named;

const PALMANOVA: Point = Point { lat: 45.899, lon: 13.328 };
const SESTO: Point = Point { lat: 45.54, lon: 9.235 };

fn theme(unicode: bool) -> Theme {
    Theme { unicode, ..Theme::built_in("dark").unwrap() }
}

fn around(areas: Vec<Shape>) -> Scene {
    let viewport = Viewport::fit(areas.iter().flat_map(Shape::outline).flatten()).unwrap();
    Scene { viewport, areas, comune: None, place: None, track: vec![], markers: vec![], cursor: false }
}

fn circle() -> Scene {
    Scene {
        comune: Some(comune_named("Visco").unwrap().istat),
        place: Some((PALMANOVA.offset(120.0, 1_400.0), "via Libertà 4".into())),
        ..around(vec![Shape::Circle { centre: PALMANOVA, radius_m: 2_200.0 }])
    }
}

fn sector() -> Scene {
    let arc =
        Shape::Arc { mast: SESTO, inner_m: 500.0, outer_m: 4_000.0, start_deg: 150.0, opening_deg: 110.0 };
    Scene { comune: Some(comune_named("Sesto San Giovanni").unwrap().istat), ..around(vec![arc]) }
}

fn ellipse() -> Scene {
    let best = Shape::Ellipse { centre: SESTO, semi_major_m: 900.0, semi_minor_m: 400.0, angle_deg: 60.0 };
    Scene {
        track: vec![SESTO, SESTO.offset(190.0, 700.0), SESTO.offset(170.0, 1_400.0)],
        markers: vec![(SESTO.offset(320.0, 1_300.0), "Incendio".into())],
        ..around(vec![best, Shape::Circle { centre: SESTO.offset(90.0, 300.0), radius_m: 1_800.0 }])
    }
}

fn polygon() -> Scene {
    let corners = [(0.0, 6e3), (80.0, 5e3), (130.0, 1.5e3), (190.0, 6e3), (280.0, 4e3)];
    let ring = corners.map(|(bearing, metres)| PALMANOVA.offset(bearing, metres)).to_vec();
    Scene { cursor: true, ..around(vec![Shape::Polygon { ring, holes: vec![] }]) }
}

fn italy() -> Scene {
    Scene { viewport: Viewport { centre: Point { lat: 41.5, lon: 12.5 }, span_m: 1.35e6 }, ..sector() }
}

fn drawn(map: &mut Map, scene: &Scene, (width, height): (u16, u16), theme: &Theme) -> Buffer {
    let area = Rect::new(3, 2, width, height);
    let mut buffer = Buffer::empty(area);
    map.draw(&mut buffer, area, scene, theme);
    buffer
}

fn shown(scene: &Scene, size: (u16, u16), unicode: bool) -> String {
    let buffer = drawn(&mut Map::default(), scene, size, &theme(unicode));
    let line = |row: &[Cell]| row.iter().map(Cell::symbol).collect::<String>().trim_end().to_owned() + "\n";
    buffer.content.chunks(usize::from(size.0.max(1))).map(line).collect()
}

#[test]
fn pictures() {
    insta::assert_snapshot!("circle", shown(&circle(), (46, 30), true));
    insta::assert_snapshot!("circle_in_ascii", shown(&circle(), (46, 30), false));
    insta::assert_snapshot!("small_sector", shown(&sector(), (30, 12), true));
    insta::assert_snapshot!("large_sector", shown(&sector(), (158, 40), true));
    insta::assert_snapshot!("ellipse", shown(&ellipse(), (46, 30), true));
    insta::assert_snapshot!("polygon", shown(&polygon(), (46, 30), true));
    insta::assert_snapshot!("italy", shown(&italy(), (80, 40), true));
}

#[test]
fn a_circle_is_twice_as_many_cells_wide_as_high() {
    let picture = shown(&circle(), (100, 40), false);
    let edges: Vec<_> = picture.lines().filter_map(|line| line.find('#').zip(line.rfind('#'))).collect();
    let width = edges.iter().map(|(left, right)| right - left + 1).max().unwrap();
    assert!(edges.len().abs_diff(31) <= 1 && width.abs_diff(62) <= 1, "{picture}");
}

#[test]
fn outside_text_is_cleaned_and_ascii_is_pure() {
    let scene = Scene { place: Some((PALMANOVA, "Cantù\u{1b}[2J\u{202e}\n王".into())), ..circle() };
    assert!(shown(&scene, (80, 30), true).contains("Cantù[2J 王"));
    assert!(shown(&scene, (80, 30), false).contains("Cantu[2J ?"));
    for scene in [scene, sector(), ellipse(), polygon(), italy()] {
        assert!(shown(&scene, (46, 30), false).is_ascii());
    }
}

#[test]
fn a_place_out_of_view_is_pointed_at() {
    let scene = Scene { place: Some((SESTO, "viale Gramsci".into())), ..circle() };
    let picture = shown(&scene, (46, 30), true);
    assert!(picture.lines().any(|line| line.starts_with('←') && line.contains("viale Gramsci")), "{picture}");
}

#[test]
fn the_picture_is_kept_until_scene_size_or_theme_changes() {
    let changes = [(sector(), 40, true), (circle(), 41, true), (circle(), 40, false)];
    for (scene, width, unicode) in changes {
        let mut map = Map::default();
        drawn(&mut map, &circle(), (40, 20), &theme(true));
        map.last.as_mut().unwrap().2.content[0].set_char('K');
        assert_eq!(drawn(&mut map, &circle(), (40, 20), &theme(true)).content[0].symbol(), "K");
        let fresh = drawn(&mut Map::default(), &scene, (width, 20), &theme(unicode));
        assert_eq!(drawn(&mut map, &scene, (width, 20), &theme(unicode)), fresh);
    }
}

#[test]
fn any_scene_at_any_size_stays_in_its_area() {
    let places = [(45.54, 9.235), (90.0, 180.0), (-90.0, -180.0), (0.0, 179.999), (f64::NAN, 1e300)];
    let points = places.map(|(lat, lon)| Point { lat, lon });
    let theme = theme(true);
    for (centre, span_m) in points.into_iter().flat_map(|at| [0.0, 3e4, f64::NAN].map(|span| (at, span))) {
        let scene = Scene {
            viewport: Viewport { centre, span_m },
            areas: vec![
                Shape::Polygon { ring: points.to_vec(), holes: vec![vec![]] },
                Shape::Circle { centre, radius_m: 1e7 },
            ],
            place: Some((SESTO, "王".repeat(99))),
            track: points.to_vec(),
            markers: points.map(|point| (point, String::new())).to_vec(),
            cursor: true,
            ..sector()
        };
        for (width, height) in [(0, 0), (0, 5), (1, 1), (2, 9), (9, 1), (20, 8), (500, 500)] {
            let mut buffer = Buffer::filled(Rect::new(0, 0, 24, 12), Cell::new("K"));
            let area = Rect::new(1, 1, width, height);
            Map::default().draw(&mut buffer, area, &scene, &theme);
            let mut outside = buffer.area.positions().filter(|at| !area.contains(*at));
            assert!(outside.all(|at| buffer[at] == Cell::new("K")), "{area:?} {scene:?}");
        }
    }
}
