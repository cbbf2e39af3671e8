//! All lines: what the PBX's events and the centre's arrangements lead to, with no I/O.

use std::collections::BTreeMap;

use super::ari::{self, Event, Snapshot};
use super::ids::{self, INCOMING, Who};
use super::line::{Bridge, Channel, Line, Origin, Place, Recorder};
use super::numbers::Numbers;
use super::phones::Phones;
use super::step::{Effects, Means, Step};
use crate::centre::outside::{Arrangement, News, Order, Role};
use crate::procedure::call::{Cause, Leg, LineId};
use crate::procedure::signal::Signal;

const FALLBACK_CONTEXT: &str = "nue112-fallback";

#[derive(Debug)]
pub enum Input {
    Arrange(Arrangement),
    /// With the leg of a ringing phone that has answered, if that is why.
    LetGo(LineId, Option<Leg>),
    Endpoints(Vec<ari::Endpoint>),
    Connected(Snapshot),
    /// The centre has answered the news of the connection with all its arrangements.
    CaughtUp,
    Down,
    Event(Event),
    /// The PBX would not dial or record.
    Refused(Step),
}

impl Input {
    /// Nothing for an order that is not for the PBX.
    pub fn of(order: Order) -> Option<Self> {
        match order {
            Order::Arrange(arrangement) => Some(Self::Arrange(arrangement)),
            Order::LetGo { line } => Some(Self::LetGo(line, None)),
            Order::Connect { line, leg } => Some(Self::LetGo(line, Some(leg))),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Link {
    Starting,
    Down,
    /// An arrangement may still list a leg that was dialled, and has ended, unknown to the centre.
    CatchingUp,
    Live,
}

pub struct Switchboard {
    link: Link,
    lines: BTreeMap<LineId, Line>,
    /// Callers found on connecting, oldest first, who may be new to the centre.
    found: Vec<LineId>,
    phones: Phones,
    means: Means,
}

impl Switchboard {
    pub fn new(numbers: Numbers, run: String) -> Self {
        let means = Means { numbers, run, count: 0, effects: Effects::default() };
        Self {
            link: Link::Starting,
            lines: BTreeMap::new(),
            found: Vec::new(),
            phones: Phones::default(),
            means,
        }
    }

    pub fn handle(&mut self, input: Input) -> Effects {
        let touched = match input {
            Input::Arrange(plan) => {
                let id = plan.line.clone();
                line(&mut self.lines, &id).arrange(plan);
                vec![id]
            }
            Input::LetGo(id, answered) => {
                self.lines.get_mut(&id).into_iter().for_each(|line| line.let_go(answered));
                vec![id]
            }
            Input::Endpoints(endpoints) => {
                let states =
                    self.phones.states(&endpoints, &self.means.numbers, |id| is_in_use(&self.lines, id));
                self.means.effects.news.push(News::Phones(states));
                Vec::new()
            }
            Input::Connected(snapshot) => {
                self.rebuild(snapshot);
                Vec::new()
            }
            Input::CaughtUp => {
                self.take_over();
                self.lines.keys().cloned().collect()
            }
            Input::Down => {
                self.link = Link::Down;
                self.means.effects.news.push(News::PbxDown);
                Vec::new()
            }
            Input::Event(event) => Vec::from_iter(self.hear(event)),
            Input::Refused(Step::Dial { channel, .. }) => {
                Vec::from_iter(self.end(&channel, |_| Cause::Fault))
            }
            Input::Refused(_) => {
                self.means.effects.news.push(News::Recorder { is_working: false });
                Vec::new()
            }
        };
        touched.iter().for_each(|id| self.settle(id));
        std::mem::take(&mut self.means.effects)
    }

    fn settle(&mut self, id: &LineId) {
        let Some(line) = self.lines.get_mut(id) else { return };
        match self.link {
            Link::Live => line.settle(&mut self.means),
            Link::Down => {
                for plan in line.take_new_legs() {
                    line.lose(Who::Party(plan.leg, plan.role), Cause::Fault, &mut self.means);
                }
            }
            Link::Starting | Link::CatchingUp => {}
        }
        if line.is_over() {
            self.lines.remove(id);
        }
    }

    /// Forgets all but the plans, and believes the PBX.
    fn rebuild(&mut self, Snapshot { app, mut channels, bridges }: Snapshot) {
        (self.link, self.found) = (Link::CatchingUp, Vec::new());
        for line in self.lines.values_mut() {
            let Line { id, origin, plan, by_hand, .. } = std::mem::take(line);
            *line = Line { id, origin, plan, by_hand, ..Line::default() };
        }
        channels.sort_by(|a, b| a.creationtime.cmp(&b.creationtime));
        let (mut present, mut signals) = (Vec::new(), Vec::new());
        for channel in channels.into_iter().filter(|channel| !channel.is_the_dialplans()) {
            let bridge = bridges.iter().find(|bridge| bridge.channels.contains(&channel.id));
            let relay = bridge.filter(|_| channel.is_relay()).and_then(|bridge| ids::line_of(&bridge.id));
            let is_in_app = channel.is_in(&app) || relay.is_some();
            let incoming = is_in_app.then(|| (channel.id.clone(), INCOMING));
            let owner = ids::owner_of(&channel.id).or(relay.map(|id| (id, Who::Relay))).or(incoming);
            let Some((id, who)) = owner.filter(|_| ids::is_safe(&channel.id)) else { continue };
            let place = match is_in_app && (who != Who::Relay || channel.state == "Up") {
                true if bridge.is_some() => Place::Bridge,
                true => Place::Up,
                false => Place::Dialling { has_rung: channel.state == "Ringing" },
            };
            let line = line(&mut self.lines, &id);
            line.channels.insert(channel.id.clone(), Channel::new(who, channel.name.clone(), place));
            if who == Who::Relay && line.by_hand.is_none() {
                line.let_go(None);
                signals.push(News::PassedOn { line: id.clone() });
            }
            let Who::Party(leg, _) = who else { continue };
            line.last_leg = line.last_leg.max(leg);
            present.push((id.clone(), leg));
            let signal = |signal| News::Signal { line: id, leg, signal };
            match place {
                _ if who == INCOMING => {
                    line.origin = channel.origin();
                    self.found.push(channel.id);
                }
                Place::Dialling { has_rung } => signals.extend(has_rung.then(|| signal(Signal::Ringing))),
                _ => signals.push(signal(Signal::Answered)),
            }
        }
        for bridge in bridges {
            let Some(id) = ids::line_of(&bridge.id).filter(|_| ids::is_safe(&bridge.name)) else { continue };
            let line = line(&mut self.lines, &id);
            let is_recorded = bridge.is_recorded;
            signals.extend(is_recorded.then(|| News::Recording { line: id, name: file_of(&bridge.name) }));
            let recorder = if is_recorded { Recorder::Running } else { Recorder::Unused };
            line.bridge = Some(Bridge { name: bridge.name, recorder });
        }
        self.means.effects.news.extend([News::Present(present)].into_iter().chain(signals));
    }

    fn take_over(&mut self) {
        self.link = Link::Live;
        for line in self.lines.values_mut() {
            line.report_if_vanished(&mut self.means);
            line.keep_conversation(&mut self.means);
        }
        for id in std::mem::take(&mut self.found) {
            let is_known =
                |line: &Line| line.by_hand.is_some() || line.plan.as_ref().is_some_and(|plan| plan.lists(0));
            if let Some(line) = self.lines.get_mut(&id).filter(|line| !is_known(line)) {
                line.announce(&mut self.means);
            }
        }
    }

    /// Gives the line that the event has changed.
    fn hear(&mut self, event: Event) -> Option<LineId> {
        match event {
            Event::StasisStart { channel, replace_channel: Some(replaced) } => {
                self.relay(channel, &replaced.id)
            }
            Event::StasisStart { channel, .. } => self.enter(channel),
            Event::ChannelStateChange { channel } if channel.state == "Up" && channel.is_relay() => {
                let id = self.line_with(&channel.id)?;
                let relay =
                    self.lines.get_mut(&id)?.channels.get_mut(&channel.id).filter(|relay| !relay.is_up())?;
                relay.place = Place::Up;
                Some(id)
            }
            Event::ChannelHold { channel } => self.hold(&channel.id, true),
            Event::ChannelUnhold { channel } => self.hold(&channel.id, false),
            Event::ChannelStateChange { channel } if channel.state == "Ringing" => self.ring(&channel.id),
            // A network that plays the ringing tone itself says only that the call is in progress.
            Event::Dial { peer, dialstatus } if dialstatus == "PROGRESS" => self.ring(&peer.id),
            Event::StasisEnd { channel } => self.end(&channel.id, |_| Cause::HungUp),
            Event::ChannelDestroyed { channel, cause } => {
                self.end(&channel.id, |place| cause_of(cause, place))
            }
            Event::RecordingStarted { recording } => {
                let line = recording.line()?;
                let named = News::Recording { line, name: file_of(&recording.name) };
                self.means.effects.news.extend([named, News::Recorder { is_working: true }]);
                None
            }
            Event::RecordingFailed { recording } => {
                self.means
                    .effects
                    .news
                    .extend(recording.line().map(|_| News::Recorder { is_working: false }));
                None
            }
            Event::RecordingFinished { recording } => {
                let line = self.lines.get_mut(&recording.line()?)?;
                let (talking, bridge) = (line.talking().count(), line.bridge.as_mut()?);
                if bridge.name == recording.name && bridge.recorder == Recorder::Running {
                    bridge.recorder = Recorder::Done;
                    // Asterisk also ends the recording of a bridge that its last party has left.
                    self.means
                        .effects
                        .news
                        .extend((talking >= 2).then_some(News::Recorder { is_working: false }));
                }
                None
            }
            _ => None,
        }
    }

    fn enter(&mut self, entered: ari::Channel) -> Option<LineId> {
        let name = entered.name.clone();
        let Some((id, who)) = ids::owner_of(&entered.id) else {
            let id = Some(entered.id.clone()).filter(|id| ids::is_safe(id))?;
            let line = line(&mut self.lines, &id);
            if !line.channels.contains_key(&id) {
                line.channels.insert(id.clone(), Channel::new(INCOMING, name, Place::Up));
                line.origin = entered.origin();
                // One whom the fallback gives back to a line that goes on by hand joins whoever is on it.
                if line.by_hand.is_none() {
                    line.announce(&mut self.means);
                }
            }
            return Some(id);
        };
        let line = line(&mut self.lines, &id);
        match line.channels.get_mut(&entered.id) {
            Some(channel) if channel.is_up() => {}
            Some(channel) => {
                (channel.name, channel.place) = (name, Place::Up);
                self.phones.answered(who);
                line.signal(who, Signal::Answered, &mut self.means);
            }
            None => self.means.effects.steps.push((id.clone(), Step::HangUp(entered.id))),
        }
        Some(id)
    }

    /// The line that a channel is on. A relay's id is the PBX's own, and names none.
    fn line_with(&self, channel: &str) -> Option<LineId> {
        let own = || self.lines.get(channel).filter(|line| line.channels.contains_key(channel));
        let any = || self.lines.values().find(|line| line.channels.contains_key(channel));
        ids::line_of(channel).or_else(|| own().or_else(any).map(|line| line.id.clone()))
    }

    fn relay(&mut self, entered: ari::Channel, replaced: &str) -> Option<LineId> {
        let id = self.line_with(replaced).filter(|_| ids::is_safe(&entered.id))?;
        let place = if entered.state == "Up" { Place::Up } else { Place::Dialling { has_rung: true } };
        let relay = Channel::new(Who::Relay, entered.name, place);
        line(&mut self.lines, &id).relay(entered.id, relay, replaced, &mut self.means);
        Some(id)
    }

    fn hold(&mut self, holder: &str, is_held: bool) -> Option<LineId> {
        let id = ids::line_of(holder)?;
        let step = self.lines.get_mut(&id)?.hold(holder, is_held)?;
        self.means.effects.steps.push((id, step));
        None
    }

    fn ring(&mut self, channel: &str) -> Option<LineId> {
        let line = self.lines.get_mut(&ids::line_of(channel)?)?;
        let channel =
            line.channels.get_mut(channel).filter(|c| c.place == Place::Dialling { has_rung: false })?;
        channel.place = Place::Dialling { has_rung: true };
        let who = channel.who;
        line.signal(who, Signal::Ringing, &mut self.means);
        None
    }

    fn end(&mut self, channel: &str, cause: impl FnOnce(Place) -> Cause) -> Option<LineId> {
        let id = self.line_with(channel)?;
        let line = self.lines.get_mut(&id)?;
        let Channel { who, place, .. } = line.channels.remove(channel)?;
        // A caller who hangs up before being announced is still owed a callback.
        let is_unannounced = self.found.iter().any(|found| found == channel) && place != Place::Bridge;
        if is_unannounced && line.plan.is_none() {
            line.announce(&mut self.means);
        }
        self.found.retain(|found| found != channel);
        if matches!(place, Place::Dialling { .. }) {
            self.phones.did_not_answer(who);
        }
        line.lose(who, cause(place), &mut self.means);
        Some(id)
    }
}

/// Whether a phone's channel is a call, and not only our ringing it.
fn is_in_use(lines: &BTreeMap<LineId, Line>, channel: &str) -> bool {
    match ids::owner_of(channel) {
        Some((line, Who::Party(_, Role::Own(_)) | Who::Desk(_))) => {
            lines.get(&line).and_then(|line| line.channels.get(channel)).is_some_and(Channel::is_up)
        }
        _ => true,
    }
}

impl ari::Channel {
    /// It is in the fallback, or a handset has transferred it from there. Its id may still be one of ours.
    fn is_the_dialplans(&self) -> bool {
        self.dialplan.context == FALLBACK_CONTEXT || self.dialplan.app_name == "Dial"
    }

    fn origin(&self) -> Origin {
        Origin { from: self.caller.number.clone(), routing_number: self.dialplan.exten.clone() }
    }
}

fn line<'a>(lines: &'a mut BTreeMap<LineId, Line>, id: &LineId) -> &'a mut Line {
    lines.entry(id.clone()).or_insert_with(|| Line { id: id.clone(), ..Line::default() })
}

fn file_of(recording: &str) -> String {
    format!("{recording}.{}", ari::RECORDING_FORMAT)
}

/// H4, by the cause in ITU-T Q.850. The dial status cannot tell a wrong number from one that rings in vain.
pub fn cause_of(code: u16, place: Place) -> Cause {
    let Place::Dialling { has_rung } = place else { return Cause::HungUp };
    match (code, has_rung) {
        (17, _) | (21, true) => Cause::Busy,
        (0 | 16 | 18 | 19 | 31 | 102, true) => Cause::NoAnswer,
        (1..=3 | 18..=20 | 22 | 27 | 28, _) => Cause::Unreachable,
        // Congestion, or a trunk that refuses us, says nothing of the person called.
        _ => Cause::Fault,
    }
}
