//! Where a call is taken to be (R15), and which centres serve that place (R5).

use super::{Query, Turns};
use crate::base::{Msg, msg};
use crate::geo::{self, Comune, Istat, Point};
use crate::procedure::directory::{Agency, Directory, Psap};
use crate::procedure::site::Site;
use crate::procedure::zones::Verdict;

/// Outlines are generalised and fixes are rough, so a point this close to a comune may be in it.
const NEAR_BORDER_M: f64 = 3_000.0;
/// A point at sea or abroad belongs to the nearest town within this distance.
const OFFSHORE_M: f64 = 50_000.0;

pub struct Place<'a> {
    directory: &'a Directory,
    pub comune: &'static Comune,
    point: Point,
    /// Why the comune is a guess, if it is one.
    pub assumed: Option<Msg>,
    /// The directory has no centre in its province.
    pub out_of_area: bool,
}

/// The step of R5 that found a centre.
#[derive(Clone, Copy)]
pub enum Step {
    Zone,
    ZoneUnknown,
    OutsidePlan,
    Seat,
    Table,
    Distance,
}

pub struct Choice<'a> {
    pub centre: &'a Psap,
    pub step: Step,
    /// The other force's centre, with which it takes turns.
    pub partner: Option<&'a Psap>,
    /// The town that counts those turns.
    pub town: Istat,
}

impl<'a> Place<'a> {
    pub fn find(site: &'a Site, query: &Query) -> Option<Self> {
        let point = query.point.and_then(|point| Point::new(point.lat, point.lon));
        let known = query.istat.and_then(geo::comune).or_else(|| geo::comune_at(point?));
        let (comune, assumed) = match known {
            Some(comune) => (comune, None),
            None => guess(site, query, point).map(|(comune, why)| (comune, Some(why)))?,
        };
        // The event may be elsewhere than the caller: a point counts only if it agrees with the comune.
        let agrees = |point: &Point| comune.distance_m(*point) <= NEAR_BORDER_M;
        let point = point.filter(agrees).unwrap_or(comune.point);
        let out_of_area = site.directory.all().iter().all(|centre| centre.province != comune.province);
        Some(Self { directory: &site.directory, comune, point, assumed, out_of_area })
    }

    pub fn holds(&self, centre: &Psap) -> bool {
        centre.province == self.comune.province
    }

    /// The centre of one agency.
    pub fn centre_of(&self, agency: Agency) -> Option<&'a Psap> {
        self.search(&|other| other == agency).map(|(centre, _)| centre)
    }

    /// The police centre, of whichever force.
    pub fn police(&self, zone: Verdict, turns: &Turns) -> Option<Choice<'a>> {
        let both = |step| Some((self.centre_of(Agency::Ps)?, self.centre_of(Agency::Cc), step));
        let (found, rival, step) = match zone {
            Verdict::Zone(force) if force.is_police() => (self.centre_of(force)?, None, Step::Zone),
            Verdict::Zone(_) | Verdict::Undetermined => both(Step::ZoneUnknown)?,
            Verdict::Outside => both(Step::OutsidePlan)?,
            Verdict::NoPlan => self.without_plan()?,
        };
        // A plan's two forces may be seated in different towns.
        let is_apart = rival.is_some_and(|rival| rival.istat != found.istat);
        let town = if is_apart { self.comune.istat } else { found.istat };
        Some(match rival {
            Some(rival) if turns.is_ahead(town, found) => {
                Choice { centre: rival, step, partner: Some(found), town }
            }
            partner => Choice { centre: found, step, partner, town },
        })
    }

    /// A police centre, and the other force's in the same town.
    fn without_plan(&self) -> Option<(&'a Psap, Option<&'a Psap>, Step)> {
        let (found, step) = self.search(&Agency::is_police)?;
        let rival =
            |centre: &&Psap| centre.istat == found.istat && centre.agency.other_force() == Some(found.agency);
        let rival = match step {
            Step::Table => self.directory.listed_for(self.comune.istat).find(rival),
            _ => self.directory.all().iter().find(rival),
        };
        Some((found, rival, step))
    }

    /// The steps of R5, in order. The first that finds a centre decides.
    fn search(&self, wanted: &dyn Fn(Agency) -> bool) -> Option<(&'a Psap, Step)> {
        let here: Istat = self.comune.istat;
        let centres = || self.directory.all().iter().filter(|centre| wanted(centre.agency));
        let nearest = |centres: &mut dyn Iterator<Item = &'a Psap>| {
            let measured = centres.map(|centre| (centre.distance_m(self.point), centre));
            measured.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, centre)| (centre, Step::Distance))
        };
        let seated = centres().find(|centre| centre.istat == here).map(|centre| (centre, Step::Seat));
        seated
            .or_else(|| {
                Some((self.directory.listed_for(here).find(|centre| wanted(centre.agency))?, Step::Table))
            })
            .or_else(|| nearest(&mut centres().filter(|centre| self.holds(centre))))
            .or_else(|| nearest(&mut centres()))
    }
}

impl Step {
    pub fn why(self) -> Msg {
        match self {
            Self::Zone => msg!("route-why-zone"),
            Self::ZoneUnknown => msg!("route-why-zone-unknown"),
            Self::OutsidePlan => msg!("route-why-outside-plan"),
            Self::Seat => msg!("route-why-seat"),
            Self::Table => msg!("route-why-table"),
            Self::Distance => msg!("route-why-distance"),
        }
    }
}

fn guess(site: &Site, query: &Query, point: Option<Point>) -> Option<(&'static Comune, Msg)> {
    let ashore = point.and_then(|point| {
        let measured = geo::comuni().iter().map(|comune| (comune.point.distance_m(point), comune));
        let (_, comune) =
            measured.filter(|(metres, _)| *metres <= OFFSHORE_M).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((comune, msg!("route-why-nearest-town")))
    });
    let by_district = || {
        let district = query.district.as_deref()?;
        let comune = geo::comune(site.directory.town_of_district(district)?)?;
        Some((comune, msg!("route-why-district", district = district)))
    };
    ashore.or_else(by_district).or_else(|| Some((geo::comune(site.town)?, msg!("route-why-no-place"))))
}
