//! A small street register, with invented numbers and points.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use crate::geo::streets::{Number, Street, StreetList};
use crate::geo::{self, Istat, Point};

/// Comune, street, località, and each number with its point if it has one.
const ROWS: &str = "\
Milano;VIA ALESSANDRO MANZONI;;
Milano;CORSO ITALIA;;
Milano;CORSO BUENOS AIRES;;
Milano;VIA LORENTEGGIO;;
Milano;VIA GIUSEPPE GARIBALDI;;
Milano;PASSAGGIO CENTRALE;;
Milano;VIALE BRIANZA;;
Milano;VIA ROMA;;
Milano;VIA SAN GIOVANNI BOSCO;;3
Milano;VIA DONATO BOSSO;;3
Milano;PIAZZA ALDO VON DER PROVA;;1
Milano;PASSAGGIO ALDO;;1
Milano;VIA MEDARDO ROSSO;;2
Milano;VIA VERDI;;2
Milano;VIA DANTE;;8/B rosso@45.466,9.185|10@45.4661,9.1851|5@45.4665,9.1846
Milano;VIA ESEMPIO;;10@45.515,9.14
Monza;VIA ALESSANDRO MANZONI;;
Monza;VIA ITALIA;;
Monza;VIA MONTE ROSA;;
Monza;VIA TRONTO;;
Monza;VIA ROBERTO MORONI;;
Monza;VIA DANTE ALIGHIERI;;5@45.59,9.27|10@45.591,9.271
Monza;VIA GARIBALDI;;
Monza;VIA BUENOS AIRES;;
Monza;CORSO BUENOS AIRES;;
Sesto San Giovanni;VIA ROMA;;
Sesto San Giovanni;VIA DANTE;;
Sesto San Giovanni;VIA MARINAI D'ITALIA;;
Sesto San Giovanni;VIA RICCARDO LOMBARDI;;
Bagni di Lucca;VIA CHIESA;BENABBIO;3@43.995,10.609
Bagni di Lucca;VIA CHIESA;LUCCHIO;3@44.0401,10.7191|5@44.04,10.719";

pub static REGISTER: LazyLock<BTreeMap<Istat, Arc<StreetList>>> = LazyLock::new(|| {
    let number = |entry: &str| {
        let (civic, at) = entry.split_once('@').unwrap_or((entry, ""));
        let point =
            at.split_once(',').and_then(|(lat, lon)| Point::new(lat.parse().ok()?, lon.parse().ok()?));
        Number::parse(civic, point).unwrap()
    };
    let mut comuni = BTreeMap::<Istat, Vec<Street>>::new();
    for row in ROWS.lines() {
        let [comune, name, locality, numbers] = row.split(';').collect::<Vec<_>>().try_into().unwrap();
        let numbers = numbers.split_terminator('|').map(number).collect();
        let street = Street { name: name.into(), locality: locality.into(), numbers, ..Street::default() };
        comuni.entry(geo::comune_named(comune).unwrap().istat).or_default().push(street);
    }
    comuni.into_iter().map(|(istat, streets)| (istat, Arc::new(StreetList::complete(streets)))).collect()
});
