//! A room on one thread, with a clock that moves only when told to.

use std::collections::{BTreeMap, VecDeque};
use std::path::Path;
use std::sync::Arc;

use super::xml::SentXml;
use crate::base::time::{from_millis, millis};
use crate::base::{Lang, Time};
use crate::centre::outside::{Arrangement, Order, Outside};
use crate::centre::{Centre, Input};
use crate::desk::{Desk, Effect, Setup};
use crate::editor::atlas::Atlas;
use crate::geo::streets::StreetList;
use crate::geo::{Istat, Places};
use crate::paper::station::Station;
use crate::paper::{self, Pad};
use crate::procedure::call::DeskId;
use crate::procedure::fact::{Actor, Record};
use crate::procedure::forms::Forms;
use crate::procedure::paper::KeptForm;
use crate::procedure::site::Site;
use crate::protocol::Event;
use crate::protocol::summary::Summary;
use crate::service::pbx::model::Model;
use crate::sim::scenario::Scenario;
use crate::sim::world::World;
use crate::store::{Filter, Store};
use crate::ui::canvas::Canvas;
use crate::ui::desk::Scope;
use crate::ui::keyboard::{Keyboard, parse_script};
use crate::ui::keymap::Keymap;
use crate::ui::session;
use crate::ui::theme::Theme;

/// A mobile in the middle of Milano.
pub const MILANO: &str = "[[call]]\nfrom = '3330000001'\nrouting_number = 'C97021129244'\nsays = 'Aiuto!'\n\
                          fix = { lat = 45.479, lon = 9.2105, radius_m = 450 }\n";
/// A mobile of which the CED says nothing.
pub const UNLOCATED: &str = "[[call]]\nfrom = '3330000002'\nrouting_number = 'C970301159244'\n";

pub struct Rig {
    pub now: Time,
    pub site: Arc<Site>,
    pub centre: Centre,
    pub world: World,
    /// It takes the place of the world's phones.
    pub pbx: Option<Model>,
    /// The desks that neither hear the centre nor are heard by it.
    pub cut_off: Vec<DeskId>,
    is_centre_dead: bool,
    pub store: Store,
    pub stations: Vec<Station>,
    /// The desk that keys go to.
    pub at: usize,
    pub orders: Vec<Order>,
    pub log: Vec<Record>,
    pub effects: Vec<Effect>,
    pub to_lead: Vec<Event>,
    /// Without the archive a long run is several times faster.
    pub keeps_archive: bool,
    /// The street lists that have been imported.
    pub streets: BTreeMap<Istat, Arc<StreetList>>,
    /// No list is read while this is set.
    pub is_disk_stalled: bool,
    scenario: Scenario,
    keyboard: Keyboard,
    inputs: VecDeque<Input>,
}

impl Rig {
    pub fn new(scenario: &str) -> Self {
        Self::with(scenario, "emma", Site::built_in("milano").unwrap())
    }

    pub fn with(scenario: &str, keymap: &str, site: Site) -> Self {
        // 2026-03-02 14:32:00 in Italy.
        Self::start(
            scenario,
            keymap,
            Arc::new(site),
            Store::in_memory().unwrap(),
            from_millis(1_772_458_320_000),
        )
    }

    /// One call of the shipped scenario of special calls, ringing at once.
    pub fn special(from: &str) -> Self {
        let calls = include_str!("../../data/scenarios/special-calls.toml").split("[[call]]");
        let call = calls.into_iter().find(|call| call.contains(from)).unwrap();
        let lines: Vec<&str> = call.lines().filter(|line| !line.starts_with("after_s")).collect();
        Self::new(&format!("[[call]]{}", lines.join("\n")))
    }

    /// How the PBX was last told to arrange a line.
    pub fn arrangement(&self) -> &Arrangement {
        let mut arranged = self.orders.iter().filter_map(|order| match order {
            Order::Arrange(arrangement) => Some(arrangement),
            _ => None,
        });
        arranged.next_back().unwrap()
    }

    /// A new process on the same archive.
    pub fn restart(self, scenario: &str) -> Self {
        Self::start(scenario, "emma", self.site, self.store, self.now + millis(5000))
    }

    /// Many of these can share one site.
    pub fn at_site(scenario: &str, site: Arc<Site>) -> Self {
        Self::start(scenario, "emma", site, Store::in_memory().unwrap(), from_millis(1_772_458_320_000))
    }

    pub fn playing(scenario: Scenario, site: Site) -> Self {
        Self::open(
            scenario,
            "emma",
            Arc::new(site),
            Store::in_memory().unwrap(),
            from_millis(1_772_458_320_000),
        )
    }

    fn start(scenario: &str, keymap: &str, site: Arc<Site>, store: Store, now: Time) -> Self {
        Self::open(Scenario::parse(scenario, Path::new("test.toml")).unwrap(), keymap, site, store, now)
    }

    fn open(scenario: Scenario, keymap: &str, site: Arc<Site>, mut store: Store, now: Time) -> Self {
        let mut rig = Self {
            now,
            centre: Centre::new(
                site.clone(),
                scenario.registers(Default::default()).unwrap(),
                true,
                store.restore().unwrap(),
                now,
            ),
            world: World::playing(&scenario, Lang::En, now),
            pbx: None,
            cut_off: Vec::new(),
            is_centre_dead: false,
            site,
            store,
            stations: Vec::new(),
            at: 0,
            keeps_archive: true,
            streets: BTreeMap::new(),
            is_disk_stalled: false,
            orders: Vec::new(),
            log: Vec::new(),
            effects: Vec::new(),
            to_lead: Vec::new(),
            keyboard: Keyboard::new(Keymap::built_in(keymap).unwrap()),
            inputs: VecDeque::new(),
            scenario,
        };
        rig.add_desk();
        rig
    }

    pub fn add_desk(&mut self) {
        let id = DeskId(self.stations.len() as u16 + 1);
        let (site, atlas) = (self.site.clone(), Atlas::for_practice(self.scenario.streets()));
        let keys = session::keys_of(self.keyboard.keymap());
        self.stations
            .push(Station::new(Desk::new(Setup { id, site, atlas, lang: Lang::En, keys }, self.now), None));
        self.load_places(Places::built_in());
        self.feed(Input::Attach(Actor { desk: id, operator: format!("op{id}") }));
    }

    pub fn cut_desk_off(&mut self) {
        let id = self.desk().post.id;
        self.cut_off.push(id);
        self.feed(Input::Detach(id));
    }

    pub fn link_desk(&mut self) {
        let id = self.desk().post.id;
        self.cut_off.retain(|other| *other != id);
        self.feed(Input::Attach(Actor { desk: id, operator: format!("op{id}") }));
    }

    pub fn kill_centre(&mut self) {
        self.is_centre_dead = true;
        self.cut_desk_off();
        self.to_lead.clear();
    }

    /// A live centre on the same archive.
    pub fn start_centre(&mut self) {
        self.centre = Centre::new(
            self.site.clone(),
            Default::default(),
            false,
            self.store.restore().unwrap(),
            self.now,
        );
        self.is_centre_dead = false;
    }

    pub fn load_places(&mut self, places: Places) {
        for station in &mut self.stations {
            station.expect_loader();
            station.places_loaded(Ok(places.clone()), self.now);
        }
    }

    pub fn desk(&self) -> &Desk {
        &self.stations[self.at].desk
    }

    pub fn on(&mut self, desk: usize) -> &mut Self {
        self.at = desk;
        self
    }

    /// Presses keys, letting the centre answer each.
    pub fn keys(&mut self, script: &str) -> &mut Self {
        for event in parse_script(script) {
            session::press(&mut self.stations[self.at], &mut self.keyboard, event, self.now);
            self.settle();
        }
        self
    }

    pub fn paste(&mut self, text: &str) -> &mut Self {
        let event = crossterm::event::Event::Paste(text.to_owned());
        session::press(&mut self.stations[self.at], &mut self.keyboard, event, self.now);
        self.settle();
        self
    }

    /// Gives the first desk a pad of forms, with Ada signed in.
    pub fn with_pad(self) -> Self {
        self.with_own_pad(Forms::built_in(), Some("ada"), Vec::new())
    }

    pub fn with_own_pad(mut self, forms: Forms, operator: Option<&str>, kept: Vec<KeptForm>) -> Self {
        let Station { desk, .. } = self.stations.remove(0);
        let setup = paper::Setup {
            desk: desk.post.id,
            site: self.site.clone(),
            forms: Arc::new(forms),
            lang: Lang::En,
            keys: session::keys_of(self.keyboard.keymap()),
            practice: true,
            operator: operator.map(str::to_owned),
            series: "K7M2QX".to_owned(),
            kept,
        };
        self.stations.insert(0, Station::new(desk, Some(Pad::new(setup, self.now))));
        self
    }

    /// The latest card that was sent out.
    #[track_caller]
    pub fn sent(&self) -> SentXml {
        SentXml(self.delivered().last().expect("no card was sent").1.to_owned())
    }

    /// Presses keys faster than the centre can answer.
    pub fn burst(&mut self, script: &str) -> &mut Self {
        for event in parse_script(script) {
            session::press(&mut self.stations[self.at], &mut self.keyboard, event, self.now);
        }
        self.settle();
        self
    }

    /// Calls the PSAP2, joins it and leaves.
    pub fn hand_over(&mut self) -> &mut Self {
        self.keys("<F5>").wait(1000).keys("<F5><F12>").wait(200)
    }

    pub fn wait(&mut self, ms: i64) -> &mut Self {
        let until = self.now + millis(ms);
        loop {
            let next = [
                self.world.next_news(),
                self.centre.next_tick().filter(|_| !self.is_centre_dead),
                Some(until),
            ]
            .into_iter()
            .flatten()
            .min();
            self.now = next.unwrap().max(self.now);
            self.feed(Input::Tick);
            if self.now == until {
                return self;
            }
        }
    }

    pub fn feed(&mut self, input: Input) {
        self.inputs.push_back(input);
        self.settle();
    }

    fn settle(&mut self) {
        loop {
            self.inputs.extend(self.world.news(self.now).into_iter().map(Input::News));
            self.inputs.extend(self.pbx.iter_mut().flat_map(Model::news).map(Input::News));
            for station in &mut self.stations {
                station.tick(self.now);
                while !self.is_disk_stalled
                    && let wanted = station.take_wanted()
                    && !wanted.is_empty()
                {
                    for istat in wanted {
                        station.streets_loaded(istat, Ok(self.streets.get(&istat).cloned()), self.now);
                    }
                }
                let desk = &mut station.desk;
                for effect in desk.take_effects() {
                    match effect {
                        Effect::Send(_) if self.cut_off.contains(&desk.post.id) => {}
                        Effect::Send(envelope) => {
                            self.inputs.push_back(Input::Command(desk.post.id, envelope))
                        }
                        other => self.effects.push(other),
                    }
                }
            }
            let Some(input) = self.inputs.pop_front() else { return };
            if self.is_centre_dead {
                continue;
            }
            let output = self.centre.handle(input, self.now);
            if self.keeps_archive && !output.batch.is_empty() {
                self.store.commit(&output.batch).unwrap();
            }
            self.log.extend(output.batch.records);
            for order in output.orders {
                self.orders.push(order.clone());
                if !self.pbx.as_mut().is_some_and(|pbx| pbx.carry_out(&order)) {
                    self.world.carry_out(order, self.now);
                }
            }
            let linked =
                self.stations.iter_mut().filter(|station| !self.cut_off.contains(&station.desk.post.id));
            for (desk, board) in linked.zip(output.board.iter().cycle()) {
                desk.receive(Event::Board { board: board.clone() }, self.now);
            }
            for (desk, event) in output.events.into_iter().filter(|(desk, _)| !self.cut_off.contains(desk)) {
                match self.stations.get_mut(usize::from(desk.0).wrapping_sub(1)) {
                    Some(desk) => _ = desk.receive(event, self.now),
                    None => self.to_lead.push(event),
                }
            }
            self.inputs.extend(
                output
                    .lookups
                    .into_iter()
                    .map(|lookup| Input::Looked(crate::service::lookup::run(lookup, Ok(&mut self.store)))),
            );
        }
    }

    /// Every card in the archive, oldest first.
    pub fn cards(&mut self) -> Vec<Summary> {
        let mut cards = Vec::new();
        self.store
            .each_card(&Filter::default(), |card| {
                cards.push(card);
                Ok(())
            })
            .unwrap();
        cards
    }

    /// The only card in the archive.
    #[track_caller]
    pub fn card(&mut self) -> Summary {
        let mut cards = self.cards();
        assert_eq!(cards.len(), 1, "{cards:#?}");
        cards.remove(0)
    }

    /// Each card that was sent out, with its recipient.
    pub fn delivered(&self) -> Vec<(&str, &str)> {
        self.orders
            .iter()
            .filter_map(|order| match order {
                Order::Deliver { to, xml, .. } => Some((to.as_str(), xml.as_str())),
                _ => None,
            })
            .collect()
    }

    pub fn ced_queries(&self) -> usize {
        self.orders.iter().filter(|order| matches!(order, Order::AskCed { .. })).count()
    }

    pub fn screen_at(&self, width: u16, height: u16) -> String {
        let mut canvas = Canvas::new(width, height);
        session::draw(
            &mut canvas,
            &self.stations[self.at],
            &Theme::built_in("dark").unwrap(),
            &mut Default::default(),
            Scope::Whole,
        );
        canvas.text()
    }

    /// Asserts that the smallest supported screen shows this.
    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        let screen = self.screen_at(80, 24);
        assert!(screen.contains(text), "no {text:?} in\n{screen}");
        self
    }

    #[track_caller]
    pub fn does_not_see(&mut self, text: &str) -> &mut Self {
        let screen = self.screen_at(80, 24);
        assert!(!screen.contains(text), "{text:?} in\n{screen}");
        self
    }
}
