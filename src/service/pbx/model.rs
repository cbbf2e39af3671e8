//! Asterisk as far as ARI shows it, in virtual time, behind the real switchboard. Tests play the people.
//!
//! Of the dialplan it has only what a dead centre leaves to it. It has no guard, so that a centre which is
//! wrong is found out.

use std::collections::{BTreeMap, BTreeSet};

use super::ari::{self, Caller, Dialplan, Endpoint, Event, Snapshot};
use super::board::{Input, Switchboard};
use super::ids::{self, Who};
use super::numbers::Numbers;
use super::step::Step;
use crate::centre::outside::{News, Order, Role};
use crate::procedure::site::Site;

const PHONES: [&str; 2] = ["desk1", "backup1"];
const BUSY: u16 = 17;
const NORMAL: u16 = 16;

#[derive(Clone, Default)]
pub struct Leg {
    /// Whose phone it is: a number, `desk1` or `backup1`.
    pub phone: String,
    pub shows: String,
    pub is_up: bool,
    pub answers_itself: bool,
    pub is_in_fallback: bool,
    is_incoming: bool,
    is_caller: bool,
    is_relay: bool,
    is_ring: bool,
    bridge: Option<String>,
}

pub struct Model {
    numbers: Numbers,
    /// Missing while the centre is dead.
    board: Option<Switchboard>,
    is_linked: bool,
    is_catching_up: bool,
    pub is_down: bool,
    pub is_recorder_broken: bool,
    pub unregistered: BTreeSet<String>,
    pub legs: BTreeMap<String, Leg>,
    bridges: BTreeMap<String, String>,
    /// Each phone that the switchboard hung up, with those whom it could hear.
    pub hung_up: Vec<(String, Vec<String>)>,
    news: Vec<News>,
    count: u32,
}

impl Model {
    pub fn new(site: &Site) -> Self {
        let settings = toml::from_str("url = ''\nsecret = ''\ndial_example_numbers = true").unwrap();
        let (unregistered, legs, bridges, hung_up, news) = Default::default();
        let numbers = Numbers::new(&settings, site).unwrap();
        let (is_linked, is_catching_up, is_down, is_recorder_broken) = Default::default();
        Self {
            numbers,
            board: None,
            is_linked,
            is_catching_up,
            is_down,
            is_recorder_broken,
            unregistered,
            legs,
            bridges,
            hung_up,
            news,
            count: 0,
        }
    }

    fn channel(&self, id: &str) -> ari::Channel {
        let leg = self.legs.get(id).cloned().unwrap_or_default();
        let context = if leg.is_in_fallback { "nue112-fallback" } else { "" };
        let app_name = if leg.is_up && !leg.is_in_fallback { "Stasis" } else { "" };
        ari::Channel {
            id: id.to_owned(),
            name: if leg.is_relay { "Local/relay" } else { "PJSIP/phone" }.to_owned(),
            state: if leg.is_up { "Up" } else { "Ringing" }.to_owned(),
            caller: Caller { number: leg.phone },
            dialplan: Dialplan {
                context: context.into(),
                exten: "C97021189244".into(),
                app_name: app_name.into(),
                app_data: "nue112".into(),
            },
            creationtime: id.to_owned(),
        }
    }

    fn feed(&mut self, input: Input) {
        let Some(effects) = self.board.as_mut().map(|board| board.handle(input)) else { return };
        self.news.extend(effects.news);
        let results: Vec<Input> =
            effects.steps.into_iter().filter_map(|(line, step)| self.take(&line, step)).collect();
        results.into_iter().for_each(|input| self.feed(input));
    }

    fn event(&mut self, event: Event) {
        if self.is_linked {
            self.feed(Input::Event(event));
        }
    }

    fn take(&mut self, line: &str, step: Step) -> Option<Input> {
        let bridge = ids::bridge(line);
        match step.clone() {
            Step::Dial { channel, endpoint, who, shows, is_ring } => {
                let phone = endpoint.trim_start_matches("PJSIP/").trim_end_matches("@trunk").to_owned();
                if self.unregistered.contains(&phone) {
                    return Some(Input::Refused(step));
                }
                let (shows, answers_itself) =
                    (shows.unwrap_or("112".to_owned()), matches!(who, Who::Desk(_)));
                self.legs.insert(
                    channel.clone(),
                    Leg {
                        phone,
                        shows,
                        answers_itself,
                        is_ring,
                        is_caller: matches!(who, Who::Party(_, Role::Caller)),
                        ..Leg::default()
                    },
                );
                return Some(Input::Event(Event::ChannelStateChange { channel: self.channel(&channel) }));
            }
            Step::HangUp(id) => {
                let heard = self.heard_on(&id);
                self.hung_up
                    .extend(self.legs.remove(&id).filter(|leg| leg.is_up).map(|leg| (leg.phone, heard)));
            }
            Step::Open { name } => _ = self.bridges.insert(bridge, name),
            Step::Close => {
                self.legs.values_mut().for_each(|leg| _ = leg.bridge.take_if(|own| *own == bridge));
                self.bridges.remove(&bridge);
            }
            Step::Join(id) => {
                self.legs.get_mut(&id)?.bridge = self.bridges.contains_key(&bridge).then_some(bridge)
            }
            Step::Leave(id) => self.legs.get_mut(&id)?.bridge = None,
            Step::Record(_) if self.is_recorder_broken => return Some(Input::Refused(step)),
            Step::Record(name) => {
                let recording = ari::Recording { name, target_uri: format!("bridge:{bridge}") };
                return Some(Input::Event(Event::RecordingStarted { recording }));
            }
            _ => {}
        }
        None
    }

    /// Says whether the order was for the PBX.
    pub fn carry_out(&mut self, order: &Order) -> bool {
        Input::of(order.clone()).map(|input| self.feed(input)).is_some()
    }

    pub fn news(&mut self) -> Vec<News> {
        std::mem::take(&mut self.news)
    }

    /// What the session does now and then: it connects, catches up, and reads the phones.
    pub fn pulse(&mut self) {
        if self.is_down || self.board.is_none() {
        } else if !std::mem::replace(&mut self.is_linked, true) {
            let bridge = |(id, name): (&String, &String)| {
                let members = self.legs.iter().filter(|(_, leg)| leg.bridge.as_ref() == Some(id));
                ari::Bridge {
                    id: id.clone(),
                    name: name.clone(),
                    channels: members.map(|(id, _)| id.clone()).collect(),
                    is_recorded: true,
                }
            };
            let (channels, bridges) = (
                self.legs.keys().map(|id| self.channel(id)).collect(),
                self.bridges.iter().map(bridge).collect(),
            );
            self.is_catching_up = true;
            self.feed(Input::Connected(Snapshot { app: "nue112".to_owned(), channels, bridges }));
        } else if std::mem::take(&mut self.is_catching_up) {
            self.feed(Input::CaughtUp);
        } else {
            for id in self.ids(|leg| leg.is_in_fallback && leg.is_incoming) {
                self.legs.get_mut(&id).unwrap().is_in_fallback = false;
                self.event(Event::StasisStart { channel: self.channel(&id), replace_channel: None });
            }
            let endpoint = |phone: &str| Endpoint {
                technology: "PJSIP".to_owned(),
                resource: phone.to_owned(),
                state: if self.unregistered.contains(phone) { "offline" } else { "online" }.to_owned(),
                channel_ids: self.ids(|leg| leg.phone == phone),
            };
            self.feed(Input::Endpoints(PHONES.map(endpoint).into()));
        }
    }

    pub fn start_centre(&mut self) {
        self.count += 1;
        self.board = Some(Switchboard::new(self.numbers.clone(), format!("run{}", self.count)));
    }

    pub fn kill_centre(&mut self) {
        (self.board, self.is_linked, self.news) = (None, false, Vec::new());
    }

    /// The watchdog's round, once the centre has been dead for long enough.
    pub fn fall_back(&mut self) {
        self.legs.retain(|_, leg| leg.is_up || !leg.is_ring);
        for id in self.ids(|leg| leg.is_up && leg.is_caller) {
            if self.heard_on(&id).is_empty() {
                let leg = self.legs.get_mut(&id).unwrap();
                (leg.is_in_fallback, leg.bridge) = (true, None);
            }
        }
    }

    pub fn crash(&mut self) {
        (self.is_down, self.is_linked, self.legs, self.bridges) =
            (true, false, BTreeMap::new(), BTreeMap::new());
        self.feed(Input::Down);
    }

    pub fn ids(&self, wanted: impl Fn(&Leg) -> bool) -> Vec<String> {
        self.legs.iter().filter(|(_, leg)| wanted(leg)).map(|(id, _)| id.clone()).collect()
    }

    pub fn heard_on(&self, id: &str) -> Vec<String> {
        let bridge = self.legs.get(id).filter(|own| own.is_up).and_then(|own| own.bridge.as_ref());
        let others = self.legs.iter().filter(|(other, leg)| {
            *other != id && leg.is_up && bridge.is_some() && leg.bridge.as_ref() == bridge
        });
        others.map(|(_, leg)| leg.phone.clone()).collect()
    }

    pub fn call(&mut self, from: &str) {
        self.count += 1;
        let id = format!("1700000000.{}", self.count);
        let leg = Leg {
            phone: from.to_owned(),
            is_up: true,
            is_incoming: true,
            is_caller: true,
            is_in_fallback: !self.is_linked,
            ..Leg::default()
        };
        self.legs.insert(id.clone(), leg);
        self.event(Event::StasisStart { channel: self.channel(&id), replace_channel: None });
    }

    pub fn answer(&mut self, id: &str) {
        let Some(leg) = self.legs.get_mut(id) else { return };
        leg.is_up = true;
        let (is_relay, channel) = (leg.is_relay, self.channel(id));
        self.event(if is_relay {
            Event::ChannelStateChange { channel }
        } else {
            Event::StasisStart { channel, replace_channel: None }
        });
    }

    /// Hangs up, or refuses a call that rings.
    pub fn hang_up(&mut self, id: &str) {
        let channel = self.channel(id);
        if let Some(leg) = self.legs.remove(id) {
            self.event(Event::ChannelDestroyed { channel, cause: if leg.is_up { NORMAL } else { BUSY } });
        }
    }

    /// A blind transfer. It does nothing with no centre connected.
    pub fn transfer(&mut self, id: &str, number: &str) {
        if !self.is_linked || self.is_catching_up {
            return;
        }
        self.count += 1;
        let (relay, replaced) = (format!("1700000000.{}", self.count), self.channel(id));
        let bridge = self.legs.remove(id).and_then(|leg| leg.bridge);
        self.legs.insert(
            relay.clone(),
            Leg {
                phone: number.to_owned(),
                shows: "112".to_owned(),
                is_relay: true,
                bridge,
                ..Leg::default()
            },
        );
        let start = Event::StasisStart {
            channel: self.channel(&relay),
            replace_channel: Some(Box::new(replaced.clone())),
        };
        [start, Event::StasisEnd { channel: replaced }].into_iter().for_each(|event| self.event(event));
    }
}
