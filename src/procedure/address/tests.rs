use serde_json::json;

use super::*;
use crate::geo::Point;
use crate::geo::address::Area;
use crate::procedure::card::{Change, Draft};
use crate::procedure::fixes::Sighting;

const HOME: Point = Point { lat: 45.479, lon: 9.2105 };

fn in_town(name: &str) -> Address {
    let mut address = Address::default();
    address.set_place(Place::of(crate::geo::comune_named(name).unwrap()), PartSource::Typed);
    address
}

fn fix(radius_m: f64) -> [Sighting; 1] {
    let comuni = in_town("Milano").istat().into_iter().collect();
    [Sighting { area: Some(Area { centre: HOME, radius_m }), comuni, civic: None }]
}

fn basis(address: &Address, sightings: &[Sighting]) -> Basis {
    address.whereabouts(sightings).spot.unwrap().basis
}

#[test]
fn l8_a_crossing_is_alphabetical_unless_there_is_a_house_number() {
    let mut address = Address::default();
    address.set_street(Part::typed("Corso Venezia"));
    address.set_civic(Part::typed("4"));
    address.set_crossing(Part::typed("Via Boschetti"));
    assert_eq!(address.clone().in_order().street.text, "Corso Venezia");
    address.set_civic(Part::default());
    let address = address.in_order();
    assert_eq!([address.street.text, address.crossing.text], ["Via Boschetti", "Corso Venezia"]);
}

#[test]
fn the_point_is_the_best_that_agrees_with_the_address() {
    let near = |metres, radius_m| Some(Area { centre: HOME.offset(90.0, metres), radius_m });
    let mut address = in_town("Milano");
    assert_eq!([basis(&address, &[]), basis(&address, &fix(450.0))], [Basis::Place, Basis::UnconfirmedFix]);
    assert_eq!(basis(&in_town("Monza"), &fix(450.0)), Basis::Place);
    address.street = Part { area: near(200.0, 300.0), ..Part::typed("via alfa") };
    assert_eq!(
        [basis(&address, &fix(450.0)), basis(&address, &fix(3000.0))],
        [Basis::UnconfirmedFix, Basis::Street]
    );
    address.street.area = near(3000.0, 300.0);
    assert_eq!(basis(&address, &fix(450.0)), Basis::Street);
    address.civic = Part { area: near(3000.0, 10.0), ..Part::typed("1") };
    assert_eq!(basis(&address, &fix(5.0)), Basis::House);
    address.set_pin(Some(Pin { point: HOME, origin: PinOrigin::Operator, radius_m: 0.0 }), address.anchor());
    assert_eq!(basis(&address, &fix(5.0)), Basis::Pin);
}

/// A draft as the first format stored it, and as a program written for the first API sends it.
fn first_format(pin: serde_json::Value) -> serde_json::Value {
    let place = json!({
        "name": "Milano", "istat": "015146", "point": { "lat": 45.4643, "lon": 9.1895 },
        "is_comune": true, "is_landmark": false,
    });
    json!({
        "locality": "Milano", "place": place, "street": { "text": "VIA DANTE", "check": "known" },
        "civic": { "text": "10", "check": "known" }, "reference": "SC B", "pin": pin, "surname": "Rossi",
    })
}

#[test]
fn a_draft_of_the_first_format_reads_and_writes_back_the_same_and_keeps_its_point() {
    let stored = first_format(json!({ "point": HOME, "origin": "address", "radius_m": 0.0 }));
    let mut draft: Draft = serde_json::from_value(stored.clone()).unwrap();
    assert_eq!(json!(draft), stored);
    let changes = json!(Draft::default().changes_to(&draft));
    assert_eq!(changes[2], json!({ "street": { "text": "VIA DANTE", "check": "known" } }));
    let mut replayed = Draft::default();
    serde_json::from_value::<Vec<Change>>(changes)
        .unwrap()
        .into_iter()
        .for_each(|change| replayed.apply(change));
    assert_eq!(replayed, draft);

    assert_eq!(draft.address.whereabouts(&[]).spot.unwrap().point, HOME);
    draft.address.anchor_pin(&[]);
    draft.address.set_street(Part::typed("via roma"));
    assert_eq!((basis(&draft.address, &[]), draft.address.civic.text.as_str()), (Basis::Place, ""));
}

#[test]
fn a_point_of_zeros_is_no_point() {
    let pin = json!({ "point": { "lat": 0.0, "lon": 0.0 }, "origin": "operator", "radius_m": 0.0 });
    let draft: Draft = serde_json::from_value(first_format(pin)).unwrap();
    assert_eq!(basis(&draft.address, &[]), Basis::Place);
}
