//! The reader, on lists made for the purpose.

mod checks;
mod forms;
mod sureness;
mod towns;

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::*;
use crate::geo::comune_named;
use crate::geo::streets::Street;

const MILANO: &str = "VIA SAN GIOVANNI BOSCO|VIA DONATO BOSSO|PIAZZA ALDO VON DER PROVA|PASSAGGIO ALDO|VIA DANTE|\
    VIA GIUSEPPE VERDI|VIA MEDARDO ROSSO|VIA ALESSANDRO MANZONI|VIA LORENTEGGIO|PASSAGGIO CENTRALE|VIALE BRIANZA|\
    CORSO ITALIA|VIA ROMA|PIAZZA ROMA|VIA ROMAGNA|VIA VENTI SETTEMBRE|CORSO VENEZIA|VIALE MONZA|CORSO LODI|\
    PIAZZA DELLA SCALA|VIA DELLA STAZIONE|VIA TRANQUILLO CREMONA|VIA RAGAZZI DEL 99|VIA PAPA GIOVANNI VENTITREESIMO|\
    VIA QUATTRO NOVEMBRE|VIA DIETRO LA CHIESA|VIA EDVIGE SCALA|STRADA PROVINCIALE 13|VIA PACE TRA I POPOLI";
const SESTO: &str = "VIALE ANTONIO GRAMSCI|VIA ROMA|VIA GIUSEPPE GARIBALDI";

/// What the reader knows at one moment of a call.
struct Call {
    places: Places,
    lists: BTreeMap<Istat, Arc<StreetList>>,
    place: Option<Place>,
    under_fix: Vec<Istat>,
    near: Point,
    asked_for: RefCell<Vec<Istat>>,
}

fn town(name: &str) -> Place {
    Place::of(comune_named(name).unwrap())
}

fn list(names: &str) -> StreetList {
    StreetList::complete(names.split('|').map(|name| Street { name: name.into(), ..Street::default() }))
}

impl Call {
    /// At the Milano site, with no fix, no place and no streets.
    fn new() -> Self {
        let (places, near) = (Places::built_in(), town("Milano").point);
        Self {
            places,
            lists: BTreeMap::new(),
            place: None,
            under_fix: Vec::new(),
            near,
            asked_for: RefCell::default(),
        }
    }

    fn in_milano() -> Self {
        Self::new()
            .fix(&["Milano"])
            .card("Milano")
            .streets("Milano", MILANO)
            .streets("Sesto San Giovanni", SESTO)
    }

    fn fix(self, comuni: &[&str]) -> Self {
        Self {
            under_fix: comuni.iter().map(|name| town(name).istat).collect(),
            near: town(comuni[0]).point,
            ..self
        }
    }

    fn card(self, comune: &str) -> Self {
        Self { place: Some(town(comune)), ..self }
    }

    fn streets(mut self, comune: &str, names: &str) -> Self {
        self.lists.insert(town(comune).istat, Arc::new(list(names)));
        self
    }

    fn read(&self, expect: Expect, text: &str) -> Readings {
        let streets = |istat| {
            self.asked_for.borrow_mut().push(istat);
            self.lists.get(&istat).cloned()
        };
        let Self { places, place, under_fix, near, .. } = self;
        read(
            text,
            &Context { places, streets: &streets, place: place.as_ref(), under_fix, near: *near, expect },
        )
    }

    /// Each row is a text, what Enter takes (`?` if nothing is sure), and what is kept (`=` if the same).
    #[track_caller]
    fn gives(&self, expect: Expect, rows: &[(&str, &str, &str)]) {
        let mistake = |(text, sure, kept): &(&str, &str, &str)| {
            let found = self.read(expect, text);
            let taken = if found.is_sure { shown(&found.offered[0]) } else { "?".to_owned() };
            let is_right = taken == *sure && shown(&found.kept) == *if *kept == "=" { sure } else { kept };
            (!is_right).then(|| format!("{text}: takes «{taken}», keeps «{}»", shown(&found.kept)))
        };
        let mistakes: Vec<String> = rows.iter().filter_map(mistake).collect();
        assert!(mistakes.is_empty(), "{mistakes:#?}");
    }

    fn offers(&self, expect: Expect, text: &str) -> Vec<String> {
        self.read(expect, text).offered.iter().map(shown).collect()
    }
}

/// `STREET #number xCROSSING +reference @Place ?unknown place`, each only if it is there.
fn shown(reading: &Reading) -> String {
    let place = reading.place.as_ref().map(Place::label).unwrap_or_default();
    let Reading { street, civic, crossing, reference, unknown_place, .. } = reading;
    let parts =
        [("", street), ("#", civic), ("x", crossing), ("+", reference), ("@", &place), ("?", unknown_place)];
    let given = parts.iter().filter(|(_, text)| !text.is_empty());
    given.map(|(mark, text)| format!("{mark}{text}")).collect::<Vec<_>>().join(" ")
}
