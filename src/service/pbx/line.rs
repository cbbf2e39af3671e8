//! One line: what the centre wants of it, what the PBX has, and the steps from one to the other.

use std::collections::BTreeMap;

use super::ids::{self, Who};
use super::step::{Means, Step};
use crate::centre::outside::{Arrangement, LegPlan, News, Role};
use crate::procedure::call::{Cause, DeskId, Handset, Leg, LineId};
use crate::procedure::signal::Signal;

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
    /// It is to be hung up, whatever the plan says.
    pub is_dropped: bool,
    /// It hears the message inside the bridge, since the handset holds it.
    pub is_on_hold: bool,
}

impl Channel {
    pub fn new(who: Who, name: String, place: Place) -> Self {
        Self { who, name, place, is_dropped: false, is_on_hold: false }
    }

    pub fn is_up(&self) -> bool {
        !matches!(self.place, Place::Dialling { .. })
    }

    /// None for the phone of the desk that has the card.
    pub fn role(&self) -> Option<Role> {
        match self.who {
            Who::Party(_, Role::Hotline) | Who::Relay => Some(Role::Psap),
            Who::Party(_, role) => Some(role),
            Who::Desk(_) => None,
        }
    }

    fn is_own_phone(&self) -> bool {
        matches!(self.role(), None | Some(Role::Own(_)))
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

/// What the centre is told of a caller who arrives.
#[derive(Clone, Default)]
pub struct Origin {
    pub from: String,
    pub routing_number: String,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct ByHand {
    /// The caller has reached someone who has no card to finish, and whose hanging up ends the call.
    pub is_served: bool,
    pub had_caller: bool,
    /// Everyone is to be hung up.
    pub is_over: bool,
}

#[derive(Default)]
pub struct Line {
    pub id: LineId,
    pub origin: Origin,
    pub plan: Option<Arrangement>,
    pub channels: BTreeMap<String, Channel>,
    pub bridge: Option<Bridge>,
    /// No leg up to this one is dialled again.
    pub last_leg: Leg,
    /// A desk whose phone has failed, until the centre takes the line from it.
    pub lost_desk: Option<DeskId>,
    pub is_tied: bool,
    pub by_hand: Option<ByHand>,
    /// The centre has yet to answer the news of its caller. A plan from before that would hang them up.
    pub is_unclaimed: bool,
}

impl Line {
    pub fn arrange(&mut self, plan: Arrangement) {
        // A handset that passed on a call with no caller in it has left the card its line.
        let dials_anew = plan.legs.iter().any(|known| known.leg > self.last_leg) && !plan.lists(0);
        self.by_hand.take_if(|by_hand| dials_anew && !by_hand.had_caller);
        if self.by_hand.is_some() || self.is_unclaimed && !plan.lists(0) {
            return;
        }
        // A number that writes again has the same line, and its legs count from the start.
        if self.is_final() && !plan.is_final {
            (self.last_leg, self.is_tied) = (0, false);
        }
        if let Some(callback) = plan.legs.iter().find(|leg| leg.role == Role::Caller && leg.leg > 0) {
            self.origin.from.clone_from(&callback.number);
        }
        self.lost_desk = self.lost_desk.filter(|desk| plan.desk == Some(*desk));
        (self.plan, self.is_unclaimed) = (Some(plan), false);
    }

    pub fn announce(&mut self, means: &mut Means) {
        if self.is_final() || self.by_hand.is_some() {
            (self.plan, self.last_leg, self.is_tied) = (None, 0, false);
        }
        (self.by_hand, self.is_unclaimed) = (None, true);
        let Origin { from, routing_number } = self.origin.clone();
        means.effects.news.push(News::Arrived {
            line: self.id.clone(),
            from,
            routing_number,
            established: true,
        });
        means
            .effects
            .steps
            .extend(self.channels.get(&self.id).map(|_| (self.id.clone(), Step::Locate(self.id.clone()))));
    }

    pub fn talking(&self) -> impl Iterator<Item = &Channel> {
        self.channels.values().filter(|channel| channel.place == Place::Bridge)
    }

    fn is_final(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.is_final)
    }

    pub fn is_over(&self) -> bool {
        self.channels.is_empty() && self.bridge.is_none() && (self.plan.is_none() || self.is_final())
    }

    /// Leaves alone a conversation that was found on connecting, and that the plan would end. The centre's
    /// knowledge may be older than it. A caller and a PSAP2 of whom it knows nothing were handed over.
    pub fn keep_conversation(&mut self, means: &mut Means) {
        self.adopt_handset();
        let is_planned = self.talking().all(|channel| self.wants(channel).is_some());
        let has_caller = self.talking().any(|channel| channel.role() == Some(Role::Caller));
        // With no caller in it, a plan that ends it is the operator's own doing.
        if self.talking().count() < 2 || is_planned || self.plan.is_some() && !has_caller {
            return;
        }
        let leg = |channel: &Channel| match channel.who {
            Who::Party(leg, role) if !channel.is_own_phone() => {
                Some(LegPlan { leg, role, number: String::new(), held: false, shows: None })
            }
            _ => None,
        };
        match self.talking().map(leg).collect() {
            Some(legs) if self.plan.is_none() && is_a_call(self.talking()) => {
                self.plan = Some(Arrangement { line: self.id.clone(), desk: None, legs, is_final: true });
            }
            _ => {
                means.effects.news.extend(self.plan.take().map(|_| News::PassedOn { line: self.id.clone() }));
                self.channels.values_mut().for_each(|channel| channel.is_dropped = !channel.is_up());
                self.let_go(None);
            }
        }
    }

    pub fn signal(&self, who: Who, signal: Signal, means: &mut Means) {
        if let (Who::Party(leg, _), false) = (who, self.is_final() || self.by_hand.is_some()) {
            means.effects.news.push(News::Signal { line: self.id.clone(), leg, signal });
        }
    }

    pub fn lose(&mut self, who: Who, cause: Cause, means: &mut Means) {
        self.signal(who, Signal::Ended(cause), means);
        if let (Who::Desk(desk), None) = (who, self.by_hand) {
            self.lost_desk = Some(desk);
            means.effects.news.push(News::DeskPhoneLost { line: self.id.clone() });
        }
    }

    /// The legs still to be dialled. Each is given once.
    pub fn take_new_legs(&mut self) -> Vec<LegPlan> {
        let legs = self.plan.iter().filter(|plan| !plan.is_final).flat_map(|plan| &plan.legs);
        let new: Vec<_> = legs.filter(|plan| plan.leg > self.last_leg).cloned().collect();
        self.last_leg = new.iter().map(|plan| plan.leg).fold(self.last_leg, Leg::max);
        new
    }

    fn planned_desk(&self) -> Option<DeskId> {
        self.plan.as_ref().filter(|plan| !plan.is_final).and_then(|plan| plan.desk)
    }

    /// Whether the line has a place for someone and, if so, whether they are to be heard.
    fn wants(&self, channel: &Channel) -> Option<bool> {
        match (self.by_hand, &self.plan, channel.who) {
            _ if channel.is_dropped => None,
            (Some(by_hand), ..) => (!by_hand.is_over).then_some(true),
            (None, _, ids::INCOMING) if self.is_unclaimed => Some(false),
            (None, None, who) => (who == ids::INCOMING).then_some(false),
            (None, Some(_), Who::Desk(desk)) => (self.planned_desk() == Some(desk)).then_some(true),
            (None, Some(plan), Who::Party(leg, _)) => {
                plan.legs.iter().find(|known| known.leg == leg).map(|known| !known.held || plan.is_final)
            }
            (None, Some(_), Who::Relay) => None,
        }
    }

    /// A handset that was picked up is the desk's phone, once the centre has given that desk the call.
    fn adopt_handset(&mut self) {
        let Some(desk) = self.planned_desk() else { return };
        let is_its = |channel: &&mut Channel| {
            channel.is_up() && channel.role() == Some(Role::Own(Handset::Desk(desk)))
        };
        self.channels.values_mut().filter(is_its).for_each(|channel| channel.who = Who::Desk(desk));
    }

    /// Does whatever is missing, and nothing if the line already stands as planned.
    pub fn settle(&mut self, means: &mut Means) {
        self.adopt_handset();
        self.judge_by_hand(means);
        let mut steps = Vec::new();
        let desk = self.planned_desk();
        let has_own_phone = self.channels.values().any(|c| c.is_own_phone() && self.wants(c) == Some(true));
        // C7: what the room says and hears is recorded, and no more.
        let is_recorded = desk.is_some() || has_own_phone;
        if !is_recorded {
            steps.extend(self.stop_recording());
        }
        self.end_unwanted(&mut steps);
        let is_heard = |channel: &Channel| channel.is_up() && self.wants(channel) == Some(true);
        let heard: Vec<String> =
            self.channels.iter().filter(|(_, c)| is_heard(c)).map(|(id, _)| id.clone()).collect();
        let is_conversation = heard.len() >= 2;
        // The PBX itself puts a relay in the bridge, which must still be there.
        let has_relay = self.channels.values().any(|channel| channel.who == Who::Relay);
        let needs_bridge = desk.is_some() || is_conversation || has_relay;
        let is_joined = |id: &String, channel: &Channel| {
            needs_bridge && heard.contains(id) && (is_conversation || channel.role() != Some(Role::Caller))
        };

        // Whoever must not hear leaves before anybody else is called or comes in.
        for (id, channel) in &mut self.channels {
            let is_awaiting_word = channel.place == Place::Up && matches!(channel.role(), Some(Role::Own(_)));
            if matches!(channel.place, Place::Up | Place::Bridge)
                && !is_joined(id, channel)
                && !is_awaiting_word
            {
                steps.extend((channel.place == Place::Bridge).then(|| Step::Leave(id.clone())));
                steps.push(Step::StartMessage(id.clone()));
                (channel.place, channel.is_on_hold) = (Place::Waiting, false);
            }
        }
        self.dial(desk, &mut steps, means);
        if needs_bridge && self.bridge.is_none() {
            let name = means.serial();
            steps.push(Step::Open { name: name.clone() });
            self.bridge = Some(Bridge { name, recorder: Recorder::Unused });
        }
        let is_held_by_handset = has_own_phone && heard.len() == 2;
        for (id, channel) in &mut self.channels {
            if channel.place != Place::Bridge && is_joined(id, channel) {
                steps.extend(
                    (channel.place == Place::Waiting || !channel.is_own_phone())
                        .then(|| Step::StopMessage(id.clone())),
                );
                steps.push(Step::Join(id.clone()));
                channel.place = Place::Bridge;
            } else if !is_held_by_handset && std::mem::take(&mut channel.is_on_hold) {
                steps.push(Step::StopMessage(id.clone()));
            }
        }
        match &mut self.bridge {
            Some(_) if !needs_bridge => {
                self.bridge = None;
                steps.push(Step::Close);
            }
            Some(bridge) if is_recorded && is_conversation && bridge.recorder == Recorder::Unused => {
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
        let is_wanted = |channel: &&Channel| self.wants(channel).is_some();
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
        let phone = desk
            .filter(|_| lacks_phone)
            .map(|desk| (Who::Desk(desk), Some(means.numbers.of_desk(desk)), None));
        let party =
            |plan: LegPlan| (Who::Party(plan.leg, plan.role), means.numbers.of_leg(&plan), Some(plan));
        let wanted: Vec<_> = phone.into_iter().chain(self.take_new_legs().into_iter().map(party)).collect();
        for (who, endpoint, plan) in wanted {
            let channel = ids::channel(&self.id, who, &means.serial());
            let Some(endpoint) = endpoint.filter(|_| ids::is_safe(&channel)) else {
                self.lose(who, Cause::Fault, means);
                continue;
            };
            let place = Place::Dialling { has_rung: false };
            self.channels.insert(channel.clone(), Channel::new(who, String::new(), place));
            let (is_ring, shows) =
                (plan.as_ref().is_some_and(LegPlan::is_ring), plan.and_then(|plan| plan.shows));
            steps.push(Step::Dial { channel, endpoint, who, shows, is_ring });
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
