//! One line: what the centre wants of it, what the PBX has, and the steps from one to the other.

use std::collections::BTreeMap;

use super::ids::{self, Who};
use super::numbers::Numbers;
use crate::centre::outside::{Arrangement, LegPlan, News, Role};
use crate::procedure::call::{Cause, DeskId, Leg, LineId};
use crate::procedure::signal::Signal;

/// One request to the PBX. Those of a line are made in order.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Dial {
        channel: String,
        endpoint: String,
        who: Who,
    },
    HangUp(String),
    StartMessage(String),
    StopMessage(String),
    /// The bridge is named after its recording, for the centre that takes over.
    Open {
        name: String,
    },
    Close,
    Join(String),
    Leave(String),
    Record(String),
    StopRecording(String),
    /// Has the PBX itself hang up `others`, by name, when `channel` ends.
    Tie {
        channel: String,
        others: Vec<String>,
    },
    Locate(String),
}

#[derive(Debug, Default, PartialEq)]
pub struct Effects {
    pub news: Vec<News>,
    pub steps: Vec<(LineId, Step)>,
}

/// What all lines draw on.
pub struct Means {
    pub numbers: Numbers,
    /// Unique to this run of a centre.
    pub run: String,
    pub count: u64,
    pub effects: Effects,
}

impl Means {
    fn serial(&mut self) -> String {
        self.count += 1;
        format!("{}-{}", self.run, self.count)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Dialling {
        has_rung: bool,
    },
    /// Answered, and yet to be put anywhere.
    Up,
    Waiting,
    Bridge,
}

pub struct Channel {
    pub who: Who,
    /// What the dialplan knows it by.
    pub name: String,
    pub place: Place,
}

impl Channel {
    pub fn is_up(&self) -> bool {
        !matches!(self.place, Place::Dialling { .. })
    }

    fn role(&self) -> Option<Role> {
        match self.who {
            Who::Party(_, Role::Hotline) => Some(Role::Psap),
            Who::Party(_, role) => Some(role),
            Who::Desk(_) => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Recorder {
    Unused,
    Running,
    Done,
}

pub struct Bridge {
    pub name: String,
    pub recorder: Recorder,
}

#[derive(Default)]
pub struct Line {
    pub id: LineId,
    pub plan: Option<Arrangement>,
    pub channels: BTreeMap<String, Channel>,
    pub bridge: Option<Bridge>,
    /// No leg up to this one is dialled again.
    pub last_leg: Leg,
    /// A desk whose phone has failed, until the centre takes the line from it.
    pub lost_desk: Option<DeskId>,
    pub is_tied: bool,
    /// No case drives it any longer (M3).
    pub is_by_hand: bool,
}

impl Line {
    pub fn arrange(&mut self, plan: Arrangement) {
        // A number that writes again has the same line, and its legs count from the start.
        if self.is_final() && !plan.is_final {
            (self.last_leg, self.is_tied) = (0, false);
        }
        self.lost_desk = self.lost_desk.filter(|desk| plan.desk == Some(*desk));
        self.plan = Some(plan);
    }

    /// Whoever is on the line is heard from now on, since no key can take them off hold.
    pub fn let_go(&mut self) {
        self.is_by_hand = true;
        self.plan.iter_mut().flat_map(|plan| &mut plan.legs).for_each(|leg| leg.held = false);
    }

    fn is_final(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.is_final)
    }

    pub fn is_over(&self) -> bool {
        self.channels.is_empty() && self.bridge.is_none() && (self.plan.is_none() || self.is_final())
    }

    /// Takes a caller and a PSAP2 who are talking, and of whom the centre knows nothing, as handed over.
    pub fn adopt_if_handed_over(&mut self) {
        let talking = || self.channels.values().filter(|channel| channel.place == Place::Bridge);
        if self.plan.is_none() && is_a_call(talking()) {
            let leg = |channel: &Channel| match channel.who {
                Who::Party(leg, role) => Some(LegPlan { leg, role, number: String::new(), held: false }),
                Who::Desk(_) => None,
            };
            let legs = talking().filter_map(leg).collect();
            self.plan = Some(Arrangement { line: self.id.clone(), desk: None, legs, is_final: true });
        }
    }

    pub fn signal(&self, who: Who, signal: Signal, means: &mut Means) {
        if let (Who::Party(leg, _), false) = (who, self.is_final()) {
            means.effects.news.push(News::Signal { line: self.id.clone(), leg, signal });
        }
    }

    pub fn lose(&mut self, who: Who, cause: Cause, means: &mut Means) {
        self.signal(who, Signal::Ended(cause), means);
        if let Who::Desk(desk) = who {
            self.lost_desk = Some(desk);
            means.effects.news.push(News::DeskPhoneLost { line: self.id.clone() });
        }
    }

    /// The legs still to be dialled. Each is given once.
    pub fn take_new_legs(&mut self) -> Vec<LegPlan> {
        let legs =
            self.plan.iter().filter(|plan| !plan.is_final && !self.is_by_hand).flat_map(|plan| &plan.legs);
        let new: Vec<_> = legs.filter(|plan| plan.leg > self.last_leg).cloned().collect();
        self.last_leg = new.iter().map(|plan| plan.leg).fold(self.last_leg, Leg::max);
        new
    }

    /// Whether the plan has a place for someone and, if so, whether they are to be heard.
    fn wants(&self, who: Who) -> Option<bool> {
        match (&self.plan, who) {
            (None, _) => (who == ids::INCOMING).then_some(false),
            (Some(plan), Who::Desk(desk)) => (plan.desk == Some(desk) && !plan.is_final).then_some(true),
            (Some(plan), Who::Party(leg, _)) => {
                plan.legs.iter().find(|known| known.leg == leg).map(|known| !known.held || plan.is_final)
            }
        }
    }

    /// Does whatever is missing, and nothing if the line already stands as planned.
    pub fn settle(&mut self, means: &mut Means) {
        let has = |role| self.channels.values().any(|channel| channel.role() == role);
        match (has(Some(Role::Caller)), has(None)) {
            _ if !self.is_by_hand => {}
            (false, _) => {
                let line = self.id.clone();
                self.plan = Some(Arrangement { line, desk: None, legs: Vec::new(), is_final: true });
            }
            // The handset may have passed the caller on, so the call is left as it is until they hang up.
            (true, false) => {
                return means.effects.steps.extend(self.stop_recording().map(|step| (self.id.clone(), step)));
            }
            (true, true) => {}
        }
        let mut steps = Vec::new();
        let desk = self.plan.as_ref().filter(|plan| !plan.is_final).and_then(|plan| plan.desk);
        if desk.is_none() {
            steps.extend(self.stop_recording());
        }
        self.end_unwanted(&mut steps);
        let is_heard = |channel: &Channel| channel.is_up() && self.wants(channel.who) == Some(true);
        let heard: Vec<String> =
            self.channels.iter().filter(|(_, c)| is_heard(c)).map(|(id, _)| id.clone()).collect();
        let is_conversation = heard.len() >= 2;
        let needs_bridge = desk.is_some() || is_conversation;
        let is_joined = |id: &String, channel: &Channel| {
            needs_bridge && heard.contains(id) && (is_conversation || channel.role() != Some(Role::Caller))
        };

        // Whoever must not hear leaves before anybody else is called or comes in.
        for (id, channel) in &mut self.channels {
            if matches!(channel.place, Place::Up | Place::Bridge) && !is_joined(id, channel) {
                steps.extend((channel.place == Place::Bridge).then(|| Step::Leave(id.clone())));
                steps.push(Step::StartMessage(id.clone()));
                channel.place = Place::Waiting;
            }
        }
        self.dial(desk, &mut steps, means);
        if needs_bridge && self.bridge.is_none() {
            let name = means.serial();
            steps.push(Step::Open { name: name.clone() });
            self.bridge = Some(Bridge { name, recorder: Recorder::Unused });
        }
        for (id, channel) in &mut self.channels {
            if channel.place != Place::Bridge && is_joined(id, channel) {
                steps.extend(channel.role().map(|_| Step::StopMessage(id.clone())));
                steps.push(Step::Join(id.clone()));
                channel.place = Place::Bridge;
            }
        }
        match &mut self.bridge {
            Some(_) if !needs_bridge => {
                self.bridge = None;
                steps.push(Step::Close);
            }
            Some(bridge) if desk.is_some() && is_conversation && bridge.recorder == Recorder::Unused => {
                bridge.recorder = Recorder::Running;
                steps.push(Step::Record(bridge.name.clone()));
            }
            _ => {}
        }
        self.tie(&mut steps);
        means.effects.steps.extend(steps.into_iter().map(|step| (self.id.clone(), step)));
    }

    fn stop_recording(&mut self) -> Option<Step> {
        let bridge = self.bridge.as_mut().filter(|bridge| bridge.recorder == Recorder::Running)?;
        bridge.recorder = Recorder::Done;
        Some(Step::StopRecording(bridge.name.clone()))
    }

    fn end_unwanted(&mut self, steps: &mut Vec<Step>) {
        let is_wanted = |channel: &&Channel| self.wants(channel.who).is_some();
        let has_ended = self.is_final() && !is_a_call(self.channels.values().filter(is_wanted));
        let unwanted = self.channels.iter().filter(|(_, channel)| has_ended || !is_wanted(channel));
        for id in unwanted.map(|(id, _)| id.clone()).collect::<Vec<_>>() {
            self.channels.remove(&id);
            steps.push(Step::HangUp(id));
        }
    }

    fn dial(&mut self, desk: Option<DeskId>, steps: &mut Vec<Step>, means: &mut Means) {
        let lacks_phone =
            self.lost_desk.is_none() && self.channels.values().all(|channel| channel.role().is_some());
        let phone =
            desk.filter(|_| lacks_phone).map(|desk| (Who::Desk(desk), Some(means.numbers.of_desk(desk))));
        let party = |plan: LegPlan| (Who::Party(plan.leg, plan.role), means.numbers.of_leg(&plan));
        let wanted: Vec<_> = phone.into_iter().chain(self.take_new_legs().into_iter().map(party)).collect();
        for (who, endpoint) in wanted {
            let channel = ids::channel(&self.id, who, &means.serial());
            let Some(endpoint) = endpoint.filter(|_| ids::is_safe(&channel)) else {
                self.lose(who, Cause::Fault, means);
                continue;
            };
            let place = Place::Dialling { has_rung: false };
            self.channels.insert(channel.clone(), Channel { who, name: String::new(), place });
            steps.push(Step::Dial { channel, endpoint, who });
        }
    }

    /// After the handover, the PBX needs no centre to end the call for all when caller or PSAP2 hangs up.
    fn tie(&mut self, steps: &mut Vec<Step>) {
        if self.is_tied || !self.is_final() || !self.channels.values().all(Channel::is_up) {
            return;
        }
        self.is_tied = true;
        for (id, _) in self.channels.iter().filter(|(_, channel)| channel.role() != Some(Role::Interpreter)) {
            let others = self.channels.iter().filter(|(other, _)| *other != id).map(|(_, c)| c.name.clone());
            steps.push(Step::Tie { channel: id.clone(), others: others.collect() });
        }
    }
}

fn is_a_call<'a>(channels: impl Iterator<Item = &'a Channel>) -> bool {
    let roles: Vec<Role> = channels.filter_map(Channel::role).collect();
    roles.contains(&Role::Caller) && roles.contains(&Role::Psap)
}
