//! `nue112 find where`: the desk's reading of an address.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, LazyLock};

use serde_json::{Value, json};

use crate::base::{Lang, Msg, Result, msg};
use crate::cli::context::Context;
use crate::geo::address::{self, Expect, Reading, Readings, Standing, Verdict};
use crate::geo::streets::StreetList;
use crate::geo::{self, Istat, Place, Places, Point};
use crate::store::gazetteer::Gazetteer;

/// A long file of addresses may name every comune.
const MAX_LISTS: usize = 64;

/// The names that several comuni have.
static SHARED_NAMES: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    let mut seen = HashSet::new();
    geo::comuni().iter().map(|comune| comune.name).filter(|name| !seen.insert(*name)).collect()
});

/// The street lists, each read when it is first asked for.
struct Lists {
    gazetteer: Gazetteer,
    loaded: BTreeMap<Istat, Option<Arc<StreetList>>>,
    /// The reader takes no errors, so one waits here until it has finished.
    failure: Option<Msg>,
}

impl Lists {
    fn of(&mut self, istat: Istat) -> Option<Arc<StreetList>> {
        if let Some(list) = self.loaded.get(&istat) {
            return list.clone();
        }
        if self.loaded.len() == MAX_LISTS {
            self.loaded.clear();
        }
        let list = self.gazetteer.streets(istat).map_err(|failure| self.failure = Some(failure)).ok()?;
        self.loaded.insert(istat, list.clone());
        list
    }
}

/// How a reading came to be in the answer.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    Sure,
    Offered,
    AsTyped,
}

/// A desk with `--comune` on its card, and `--near` as the caller's fix.
pub struct Reader {
    lang: Lang,
    places: Places,
    lists: RefCell<Lists>,
    place: Option<Place>,
    under_fix: Vec<Istat>,
    near: Point,
}

impl Reader {
    pub fn new(
        context: &Context,
        gazetteer: Gazetteer,
        comune: Option<&str>,
        fix: Option<Point>,
    ) -> Result<Self> {
        let near = match fix {
            Some(fix) => fix,
            None => geo::comune_named(&context.site()?.town.to_string())?.point,
        };
        Ok(Self {
            lang: context.lang,
            places: gazetteer.places()?,
            lists: RefCell::new(Lists { gazetteer, loaded: BTreeMap::new(), failure: None }),
            place: comune.map(geo::comune_named).transpose()?.map(Place::of),
            under_fix: fix.and_then(geo::comune_at).map(|comune| comune.istat).into_iter().collect(),
            near,
        })
    }

    /// Each reading as text and as JSON, best first.
    pub fn answers(&self, text: &str, limit: usize, is_json: bool) -> Result<Vec<(String, Value)>> {
        let context = address::Context {
            places: &self.places,
            streets: &|istat| self.lists.borrow_mut().of(istat),
            place: self.place.as_ref(),
            under_fix: &self.under_fix,
            near: self.near,
            expect: if self.place.is_some() { Expect::Street } else { Expect::Place },
        };
        let Readings { offered, is_sure, kept, remark } = address::read(text, &context);
        if let Some(remark) = remark {
            return Ok(Vec::from_iter((!is_json).then(|| (remark.text(self.lang), Value::Null))));
        }
        let status = |rank| if rank == 0 && is_sure { Status::Sure } else { Status::Offered };
        let mut rows: Vec<_> =
            offered.iter().enumerate().map(|(rank, reading)| (reading, status(rank))).collect();
        // Where no list can say that the street is wrong, what was typed is the best answer there is.
        if !is_sure && !kept.street.is_empty() && !offered.contains(&kept) && self.list_for(&kept).is_none() {
            let is_split = self.place.is_none() || !kept.civic.is_empty() || !kept.crossing.is_empty();
            let is_first =
                is_split && offered.iter().all(|row| row.street.is_empty() || !row.unplaced.is_empty());
            rows.insert(if is_first { 0 } else { rows.len() }, (&kept, Status::AsTyped));
        }
        let answers =
            rows.into_iter().take(limit).map(|(reading, status)| self.answer(reading, status)).collect();
        self.lists.borrow_mut().failure.take().map_or(Ok(answers), Err)
    }

    fn place_of<'a>(&'a self, reading: &'a Reading) -> Option<&'a Place> {
        reading.place.as_ref().or(self.place.as_ref().filter(|_| reading.unknown_place.is_empty()))
    }

    fn list_for(&self, reading: &Reading) -> Option<Arc<StreetList>> {
        let place = self.place_of(reading).filter(|_| !reading.street.is_empty())?;
        self.lists.borrow_mut().of(place.istat)
    }

    fn answer(&self, reading: &Reading, status: Status) -> (String, Value) {
        let (place, list) = (self.place_of(reading), self.list_for(reading));
        let street = address::check_street(list.as_deref(), place, &reading.street);
        let house = address::check_number(list.as_deref(), place, &reading.street, &reading.civic);
        let area = house.area.or(street.area);
        let own_point = place.filter(|_| reading.street.is_empty()).map(|place| place.point);
        let point = reading.point.or(area.map(|area| area.centre)).or(own_point);
        let istat = match reading.point {
            Some(point) => geo::comune_at(point).map(|comune| comune.istat),
            None => place.map(|place| place.istat),
        };
        let name = name(reading, place);
        let unplaced = format!("{} {}", reading.unknown_place, reading.unplaced).trim().to_owned();
        let known = |text: &str| Some(text.to_owned()).filter(|text| !text.is_empty());
        let json = json!({
            "kind": kind(reading),
            "name": name,
            "istat": istat,
            "street": known(&reading.street),
            "civic": known(&reading.civic),
            "crossing": known(&reading.crossing),
            "reference": known(&reading.reference),
            "lat": point.map(|point| point.lat),
            "lon": point.map(|point| point.lon),
            "radius_m": area.map(|area| area.radius_m.round() as u32),
            "sure": status == Status::Sure,
            "unplaced": known(&unplaced),
            "street_listed": is_listed(street),
            "civic_listed": is_listed(house),
        });
        let verdict = match status {
            Status::Sure => msg!("find-where-sure"),
            Status::Offered => msg!("find-where-unsure"),
            Status::AsTyped => msg!("find-where-as-typed"),
        };
        let placed = reading.reference.strip_suffix(&reading.unplaced).unwrap_or(&reading.reference).trim();
        let unplaced =
            known(&unplaced).map(|words| msg!("find-where-unplaced", words = words).text(self.lang));
        let parts = [Some(name), known(placed), Some(verdict.text(self.lang)), unplaced];
        (parts.into_iter().flatten().collect::<Vec<_>>().join(" · "), json)
    }
}

fn is_listed(verdict: Verdict) -> Option<bool> {
    match verdict.standing {
        Standing::Listed => Some(true),
        Standing::Missing => Some(false),
        Standing::Half | Standing::Unchecked => None,
    }
}

fn kind(reading: &Reading) -> &'static str {
    match &reading.place {
        _ if reading.point.is_some() => "coordinates",
        _ if address::is_road(&reading.street) => "road",
        _ if !reading.civic.is_empty() => "address",
        _ if !reading.crossing.is_empty() => "crossing",
        _ if !reading.street.is_empty() => "street",
        Some(place) if place.is_landmark => "landmark",
        _ => "place",
    }
}

/// `VIA DANTE 10 / VIA VERDI, Milano`. A place alone has its province, to tell it from its namesakes.
fn name(reading: &Reading, place: Option<&Place>) -> String {
    if let Some(point) = reading.point {
        return point.to_string();
    }
    let mut name = format!("{} {}", reading.street, reading.civic).trim().to_owned();
    if !reading.crossing.is_empty() {
        name = format!("{name} / {}", reading.crossing);
    }
    match place {
        Some(place) if name.is_empty() => place.label(),
        Some(place) if place.is_comune && !SHARED_NAMES.contains(place.name.as_str()) => {
            format!("{name}, {}", place.name)
        }
        Some(place) => format!("{name}, {}", place.label()),
        None => name,
    }
}
