//! Makes one caller of a story and a place.

use std::collections::{BTreeMap, HashMap};

use chrono::TimeDelta;
use fastrand::Rng;

use super::stock::{STOCK, Story};
use super::territory::{Territory, cell_around};
use crate::base::time::seconds;
use crate::base::{Lang, Msg, Words, msg};
use crate::geo::{self, Comune, Istat, Point};
use crate::procedure::events::{Flag, Service};
use crate::procedure::location::Source;
use crate::procedure::questions::Topic;
use crate::procedure::routing::{self, IMPROPER, Outcome, Query, Route, Turns};
use crate::procedure::site::Site;
use crate::sim::message::{Car, Message, Position};
use crate::sim::scenario::{Expect, Script};
use crate::sim::speech::{Answer, Pace};

pub struct Callers<'a> {
    pub dice: Rng,
    site: &'a Site,
    territory: Territory,
    number: u32,
    /// By comune, and by the story's first words.
    routes: HashMap<(Istat, &'static str), Route>,
    phrases: Phrases,
}

/// What any caller may say, worded once.
struct Phrases {
    nobody_hurt: Words,
    someone_hurt: Words,
    outdoors: Words,
    towns: HashMap<Istat, Words>,
}

fn worded(message: &Msg) -> Words {
    Words::Both { it: message.text(Lang::It), en: message.text(Lang::En) }
}

fn plain(text: &str) -> Answer {
    Answer::Always(Words::Same(format!("{text}.")))
}

impl<'a> Callers<'a> {
    pub fn new(site: &'a Site, seed: u64, first_number: u32) -> Self {
        let phrases = Phrases {
            nobody_hurt: worded(&msg!("caller-nobody-hurt")),
            someone_hurt: worded(&msg!("caller-someone-hurt")),
            outdoors: worded(&msg!("caller-outdoors")),
            towns: HashMap::new(),
        };
        let (dice, territory) = (Rng::with_seed(seed), Territory::of(site));
        Self { dice, site, territory, number: first_number, routes: HashMap::new(), phrases }
    }

    /// The time to the next of a series of chance arrivals, 1 on average.
    pub fn wait(&mut self) -> f64 {
        -(1.0 - self.dice.f64()).ln()
    }

    pub fn comune(&mut self) -> Option<&'static Comune> {
        self.territory.by_population(&mut self.dice)
    }

    pub fn comuni_so_far(&self) -> impl Iterator<Item = Istat> {
        self.territory.met()
    }

    /// One in the territory; failing that, an unnamed one by the site's town.
    pub fn motorway(&mut self) -> Option<(&'static str, Point)> {
        let all = STOCK.motorways.iter().map(|way| (way.road.as_str(), Point { lat: way.lat, lon: way.lon }));
        let is_ours = |point| geo::comune_at(point).is_some_and(|comune| self.territory.holds(comune.istat));
        let ours: Vec<_> = all.filter(|(_, point)| is_ours(*point)).collect();
        self.dice.choice(ours).or_else(|| Some(("Autostrada", geo::comune(self.site.town)?.point)))
    }

    pub fn everyday(&mut self, after: TimeDelta) -> Option<Script> {
        let comune = self.comune()?;
        self.in_town(&STOCK.everyday, comune, after)
    }

    pub fn in_town(
        &mut self,
        stories: &'static [Story],
        comune: &Comune,
        after: TimeDelta,
    ) -> Option<Script> {
        let story = self.story(stories)?;
        let point = self.territory.point_in(comune, &mut self.dice);
        let (mut call, name) = self.mobile(story, comune, point, after)?;
        let (street, civic) = (self.dice.choice(&STOCK.streets)?, self.dice.u8(1..90).to_string());
        match self.dice.u8(..20) {
            0 => call.fix = None,
            1 => call.fix = Some(Position::failed(6, "POSITION METHOD FAILURE")),
            2..8 if !story.outdoors => {
                call.from = format!("{}0{:06}", self.district(comune), self.number);
                call.messages.clear();
                call.fix = Some(Position {
                    subscriber: name.to_uppercase(),
                    street: street.to_uppercase(),
                    civic: civic.clone(),
                    comune: comune.name.to_owned(),
                    province: comune.province.to_owned(),
                    ..Position::default()
                });
            }
            _ => {}
        }
        if let Some(expect) = call.expect.as_mut().filter(|expect| expect.outcome != Outcome::Definizione) {
            let floor = || worded(&msg!("caller-floor", floor = self.number % 4 + 1));
            let reference = if story.outdoors { self.phrases.outdoors.clone() } else { floor() };
            call.answers.extend([
                (Topic::Street, plain(&format!("{street} {civic}"))),
                (Topic::Civic, plain(&civic)),
                (Topic::Reference, Answer::Always(reference)),
            ]);
            (expect.street, expect.civic) = (Some(street.to_uppercase()), Some(civic));
        }
        Some(call)
    }

    pub fn on_motorway(
        &mut self,
        road: &str,
        comune: &Comune,
        point: Point,
        after: TimeDelta,
        repeats: bool,
    ) -> Option<Script> {
        let story = self.story(&STOCK.pile_up)?;
        let (mut call, _) = self.mobile(story, comune, point, after)?;
        call.answers.insert(Topic::Street, plain(road));
        call.expect.as_mut()?.repeats = repeats;
        Some(call)
    }

    /// By weight, among those that the site has an event or a body for.
    fn story(&mut self, stories: &'static [Story]) -> Option<&'static Story> {
        let total: u32 = stories.iter().map(|story| story.weight).sum();
        let is_known = |story: &&Story| {
            story
                .event
                .as_deref()
                .is_none_or(|id| IMPROPER.contains(&id) || self.site.events.get(id).is_some())
                && story.body.as_deref().is_none_or(|code| self.site.body(code).is_some())
        };
        let mut left = self.dice.u32(..total.max(1));
        let passed = |story: &&Story| left.checked_sub(story.weight).map(|rest| left = rest).is_some();
        let drawn = stories.iter().take_while(passed).count();
        stories.iter().skip(drawn).chain(stories).find(is_known)
    }

    fn district(&self, comune: &Comune) -> &'a str {
        let centres = self.site.directory.all();
        let seated = centres.iter().find(|centre| centre.istat == comune.istat);
        let centre = seated.or_else(|| centres.iter().find(|centre| centre.province == comune.province));
        centre.map(|centre| centre.prefix.as_str()).filter(|prefix| !prefix.is_empty()).unwrap_or("02")
    }

    /// A call from a mobile, and the caller's name.
    fn mobile(
        &mut self,
        story: &'static Story,
        comune: &Comune,
        point: Point,
        after: TimeDelta,
    ) -> Option<(Script, String)> {
        self.number += 1;
        let name = format!("{} {}", self.dice.choice(&STOCK.surnames)?, self.dice.choice(&STOCK.names)?);
        let service =
            story.event.as_deref().and_then(|id| self.site.events.get(id)).map(|event| event.service);
        let dialled = match (self.dice.bool(), service) {
            (true, Some(Service::Medical)) => 118,
            (true, Some(Service::Fire)) => 115,
            (true, Some(Service::Police)) => 113,
            _ => 112,
        };
        let expect = self.expect(story, comune, point);
        let phrases = &mut self.phrases;
        let is_hurt = service == Some(Service::Medical) || story.flags.contains(&Flag::Injured);
        let injured = if is_hurt { &phrases.someone_hurt } else { &phrases.nobody_hurt };
        let town = match expect.outcome {
            Outcome::Definizione => &story.what,
            _ => &*phrases.towns.entry(comune.istat).or_insert_with(|| {
                worded(&msg!("caller-town", town = comune.name, province = comune.province))
            }),
        };
        let answers = BTreeMap::from([
            (Topic::Comune, Answer::Always(town.clone())),
            (Topic::Name, plain(&name)),
            (Topic::What, Answer::Always(story.what.clone())),
            (Topic::Injured, Answer::Always(story.injured.as_ref().unwrap_or(injured).clone())),
        ]);
        let aml = (self.dice.u8(..3) == 0).then(|| Message {
            source: Source::Aml,
            after: Some(seconds(self.dice.i64(4..15))),
            raw: None,
            fix: Position {
                lat: Some(point.lat),
                lon: Some(point.lon),
                radius_m: Some(20.0),
                ..Position::default()
            },
            language: None,
            vehicle: Car::default(),
        });
        let call = Script {
            id: format!("generated-{}", self.number),
            title: story.says.clone(),
            from: format!("3330{:06}", self.number),
            routing_number: format!("C97{}{dialled}9244", self.district(comune)),
            after: Some(after),
            says: Some(story.says.clone()),
            answers,
            pace: self.dice.choice([Pace::Quick, Pace::Normal, Pace::Normal, Pace::Slow])?,
            fix: Some(cell_around(point, &mut self.dice)),
            messages: aml.into_iter().collect(),
            expect: Some(expect),
            ..Script::default()
        };
        Some((call, name))
    }

    /// Unlike a written call's, these centres are the router's own.
    fn expect(&mut self, story: &'static Story, comune: &Comune, point: Point) -> Expect {
        let site = self.site;
        let route_at = |point| {
            let (event, flags) = (story.event.clone(), story.flags.clone());
            let query = Query { istat: Some(comune.istat), point, event, flags, ..Query::default() };
            routing::route(site, &query, &Turns::default()).overridden(
                site,
                &query,
                story.body.as_deref(),
                None,
            )
        };
        let key = (comune.istat, story.says.text(Lang::It));
        let route = self.routes.entry(key).or_insert_with(|| route_at(None));
        let mut primary = either_force(site, route);
        let police = |code: &str| site.directory.get(code).filter(|centre| centre.agency.is_police());
        if police(&route.primary).is_some_and(|centre| centre.istat != comune.istat) {
            // The nearest centre to the caller may not be the nearest to the town: either will do.
            primary.extend(either_force(site, &route_at(Some(point))));
        }
        primary.sort();
        primary.dedup();
        Expect {
            outcome: route.outcome,
            comune: (route.outcome != Outcome::Definizione).then(|| comune.istat.to_string()),
            event: story.event.clone(),
            also_events: story.also.iter().filter(|id| site.events.get(id).is_some()).cloned().collect(),
            flags: story.flags.clone(),
            primary,
            // Which police centre is copied depends on the turn.
            copies: route.copies.iter().filter(|code| police(code).is_none()).cloned().collect(),
            body: story.body.clone(),
            asks: story.injured.iter().map(|_| Topic::Injured).collect(),
            ..Expect::default()
        }
    }
}

/// The primary and, where the forces take turns, its partner.
fn either_force(site: &Site, route: &Route) -> Vec<String> {
    let centres = site.directory.all().iter();
    let partners = centres.filter(|centre| centre.agency.is_police() && Some(centre.istat) == route.turn);
    let codes = partners.map(|centre| &centre.code).chain([&route.primary]);
    codes.filter(|code| !code.is_empty()).cloned().collect()
}
