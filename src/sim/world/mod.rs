//! A PBX, a CED and PSAP2s that follow a scenario, in whatever time they are given.

mod drill;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use chrono::TimeDelta;

use super::feed::{self, Feed};
use super::scenario::{Reply, Scenario, Script, Writing};
use crate::base::time::millis;
use crate::base::{Lang, Time};
use crate::centre::outside::{Arrangement, LegPlan, News, Order, Outside, Role, text_line};
use crate::procedure::call::{Cause, Leg, LineId, Speaker};
use crate::procedure::drill::Outage;
use crate::procedure::location::Source;
use crate::procedure::number::CallerId;
use crate::procedure::questions::Topic;
use crate::procedure::receipt::Receipt;
use crate::procedure::signal::Signal;

const CED_DELAY: TimeDelta = millis(0);
const PSAP_DELAY: TimeDelta = millis(600);
const CALLBACK_DELAY: TimeDelta = millis(1200);
const RINGING_DELAY: TimeDelta = millis(200);
const SPEECH_DELAY: TimeDelta = millis(500);
const SECOND_THOUGHTS: TimeDelta = millis(4000);
const LETTER_DELAY: TimeDelta = millis(90);
const RECEIPT_DELAY: TimeDelta = millis(100);

/// To a caller these are all one question.
const WHERE: [Topic; 4] = [Topic::Where, Topic::Comune, Topic::ConfirmArea, Topic::ConfirmAddress];

enum Timer {
    News(News),
    Arrive(Arc<Script>),
    /// The next call of the feed, unless the queue is this long.
    Feed {
        unless_waiting: usize,
        repeat: bool,
    },
    Outage {
        part: Outage,
        is_down: bool,
    },
    /// Something that a leg does, if it is still there.
    Leg(LineId, Leg, Act),
}

enum Act {
    Signal(Signal),
    Say(String),
    GiveUp,
}

#[derive(Default)]
struct Line {
    script: Arc<Script>,
    legs: BTreeMap<Leg, Role>,
    last_leg: Leg,
    was_answered: bool,
    /// Every leg dialled so far.
    dialled: Vec<Role>,
    /// Every question so far.
    asked: Vec<Topic>,
    /// When the caller will have finished the last answer.
    speaking_until: Time,
    /// When a caller who writes letter by letter will have finished.
    writing_until: Time,
}

pub struct World {
    lang: Lang,
    scripts: Vec<Arc<Script>>,
    feed: Option<Feed>,
    lines: BTreeMap<LineId, Line>,
    timers: BTreeMap<(Time, u64), Timer>,
    started: Time,
    counter: u64,
    outages: BTreeSet<Outage>,
    /// Callers who will get through once the PBX is back.
    shut_out: Vec<Arc<Script>>,
    injected: u32,
    /// Hears of each injected call, since simulated operators must know what its caller would tell them.
    pub on_injected: Box<dyn Fn(Arc<Script>) + Send>,
}

impl World {
    /// Plays a scenario once, each call at its time.
    pub fn playing(scenario: &Scenario, lang: Lang, now: Time) -> Self {
        let mut world = Self::new(scenario, lang, now);
        for script in &scenario.calls {
            world.at(now + script.after.unwrap_or_default(), Timer::Arrive(script.clone()));
        }
        world
    }

    /// Draws on a scenario's calls for ever, at the operator's pace.
    pub fn endless(scenario: &Scenario, seed: Option<u64>, lang: Lang, now: Time) -> Self {
        let mut world = Self::new(scenario, lang, now);
        world.feed = Some(Feed::new(scenario.calls.clone(), seed));
        world.at(now, Timer::Feed { unless_waiting: feed::LONGEST_QUEUE, repeat: true });
        world
    }

    fn new(scenario: &Scenario, lang: Lang, now: Time) -> Self {
        let (lines, timers) = (BTreeMap::new(), BTreeMap::new());
        let mut world = Self {
            lang,
            scripts: scenario.calls.clone(),
            feed: None,
            lines,
            timers,
            started: now,
            counter: 0,
            outages: BTreeSet::new(),
            shut_out: Vec::new(),
            injected: 0,
            on_injected: Box::new(drop),
        };
        world.at(now, Timer::News(News::Present(Vec::new())));
        for fault in &scenario.faults {
            let start = now + fault.after.unwrap_or_default();
            world.at(start, Timer::Outage { part: fault.kind, is_down: true });
            if let Some(lasts) = fault.lasts {
                world.at(start + lasts, Timer::Outage { part: fault.kind, is_down: false });
            }
        }
        world
    }

    fn at(&mut self, time: Time, timer: Timer) {
        self.counter += 1;
        self.timers.insert((time, self.counter), timer);
    }

    fn fire(&mut self, timer: Timer, now: Time) -> Option<News> {
        match timer {
            Timer::News(news) => Some(news),
            Timer::Arrive(script) => self.arrive(script, now),
            Timer::Feed { unless_waiting, repeat } => {
                let waiting = self
                    .lines
                    .values()
                    .filter(|line| {
                        !line.was_answered && (!line.legs.is_empty() || line.script.text.is_some())
                    })
                    .count();
                let feed = self.feed.as_mut()?;
                let script =
                    if waiting + self.shut_out.len() < unless_waiting { feed.next_call() } else { None };
                if repeat {
                    let gap = feed.next_gap();
                    self.at(now + gap, Timer::Feed { unless_waiting, repeat });
                }
                script.and_then(|script| self.arrive(script, now))
            }
            Timer::Outage { part, is_down } => self.set_outage(part, is_down, now),
            Timer::Leg(line, leg, act) => self.act(line, leg, act),
        }
    }

    fn arrive(&mut self, script: Arc<Script>, now: Time) -> Option<News> {
        if self.outages.contains(&Outage::Pbx) && script.text.is_none() {
            self.shut_out.push(script);
            return None;
        }
        self.counter += 1;
        let line = match script.text {
            Some(_) => text_line(&CallerId::parse(&script.from)),
            None => format!("sim-{}-{}", self.started.timestamp_millis(), self.counter),
        };
        if script.text.is_some() {
            self.lines.insert(line.clone(), Line { script: script.clone(), ..Line::default() });
            let opening = script.says.as_ref().map_or("?", |says| says.text(self.lang)).to_owned();
            self.write(&line, &opening, now);
        }
        if let Some(patience) = script.gives_up_after {
            self.at(now + patience, Timer::Leg(line.clone(), 0, Act::GiveUp));
        }
        for message in &script.messages {
            let at = now + message.after.unwrap_or_default();
            let body = message.body(&script.from, at);
            self.at(at, Timer::News(News::Location { line: line.clone(), source: message.source, body }));
        }
        if script.text.is_some() {
            return None;
        }
        let (from, routing_number) = (script.from.clone(), script.routing_number.clone());
        self.lines.insert(
            line.clone(),
            Line { script, legs: BTreeMap::from([(0, Role::Caller)]), ..Line::default() },
        );
        Some(News::Arrived { line, from, routing_number, established: true })
    }

    fn write(&mut self, id: &LineId, text: &str, now: Time) -> Option<()> {
        let line = self.lines.get_mut(id)?;
        let (from, message) = (line.script.from.clone(), format!("{text}\n"));
        let pieces = match line.script.text? {
            Writing::Sms => vec![message],
            Writing::RealTime => message.chars().map(String::from).collect(),
        };
        let start = now.max(line.writing_until);
        line.writing_until = start + LETTER_DELAY * i32::try_from(pieces.len()).ok()?;
        for (index, typed) in (0..).zip(pieces) {
            self.at(start + LETTER_DELAY * index, Timer::News(News::Text { from: from.clone(), typed }));
        }
        Some(())
    }

    fn act(&mut self, line: LineId, leg: Leg, act: Act) -> Option<News> {
        let state = self.lines.get_mut(&line)?;
        let role = *state.legs.get(&leg)?;
        let signal = match act {
            Act::Say(text) => {
                let from = match role {
                    Role::Caller => Speaker::Caller,
                    Role::Psap | Role::Hotline | Role::Own(_) => Speaker::Psap,
                    Role::Interpreter => Speaker::Interpreter,
                };
                return Some(News::Heard { line, from, text });
            }
            Act::GiveUp if state.was_answered => return None,
            Act::GiveUp => Signal::Ended(Cause::HungUp),
            Act::Signal(signal) => signal,
        };
        if matches!(signal, Signal::Ended(_)) {
            state.legs.remove(&leg);
        }
        Some(News::Signal { line, leg, signal })
    }

    fn forget(&mut self, line: &LineId, now: Time) {
        self.lines.remove(line);
        if self.feed.is_some() {
            self.at(now + feed::BREATHER, Timer::Feed { unless_waiting: 1, repeat: false });
        }
    }

    fn arrange(&mut self, Arrangement { line: id, desk, legs, is_final }: Arrangement, now: Time) {
        if is_final {
            return self.forget(&id, now);
        }
        let mut line =
            self.lines.remove(&id).unwrap_or_else(|| Line { was_answered: true, ..Line::default() });
        line.legs.retain(|leg, _| legs.iter().any(|plan| plan.leg == *leg));
        if desk.is_some() && !std::mem::replace(&mut line.was_answered, true) && line.legs.contains_key(&0) {
            if let Some(says) = &line.script.says {
                self.at(now, Timer::Leg(id.clone(), 0, Act::Say(says.text(self.lang).to_owned())));
            }
            if let Some(delay) = line.script.drops_after {
                self.at(now + delay, Timer::Leg(id.clone(), 0, Act::Signal(Signal::Ended(Cause::HungUp))));
            }
        }
        let known = line.last_leg;
        for plan in legs.iter().filter(|plan| plan.leg > known) {
            self.dial(&id, &mut line, plan, now);
        }
        self.lines.insert(id, line);
    }

    fn dial(&mut self, id: &LineId, line: &mut Line, plan: &LegPlan, now: Time) {
        line.last_leg = line.last_leg.max(plan.leg);
        line.legs.insert(plan.leg, plan.role);
        // A card brought back after a restart knows its caller only by number.
        if line.script.from.is_empty() && plan.role == Role::Caller {
            line.script = self.scripts.iter().find(|s| s.from == plan.number).cloned().unwrap_or_default();
        }
        let script = &line.script;
        let psap_delay = script.psap_delay.unwrap_or(PSAP_DELAY);
        let (replies, delay, greeting) = match plan.role {
            Role::Caller => (&script.callbacks, CALLBACK_DELAY, "sim-callback-greeting"),
            Role::Psap | Role::Own(_) => (&script.psap, psap_delay, "sim-psap-greeting"),
            Role::Hotline => (&script.hotline, PSAP_DELAY, "sim-hotline-greeting"),
            Role::Interpreter => (&script.interpreter, CALLBACK_DELAY, "sim-interpreter-greeting"),
        };
        let used = line.dialled.iter().filter(|role| **role == plan.role).count();
        let reply = replies.get(used).or(replies.last()).copied().unwrap_or(Reply::Answer);
        line.dialled.push(plan.role);
        let ringing = (RINGING_DELAY.min(delay), Act::Signal(Signal::Ringing));
        let end = |cause| (delay, Act::Signal(Signal::Ended(cause)));
        let acts = match reply {
            _ if self.outages.contains(&Outage::Pbx) => vec![end(Cause::Fault)],
            _ if self.outages.contains(&Outage::Psaps) && plan.role == Role::Psap => vec![end(Cause::Busy)],
            Reply::Answer => {
                vec![
                    ringing,
                    (delay, Act::Signal(Signal::Answered)),
                    (delay, Act::Say(self.lang.say(greeting))),
                ]
            }
            Reply::NoAnswer => vec![ringing],
            Reply::Busy => vec![end(Cause::Busy)],
            Reply::Unreachable => vec![end(Cause::Unreachable)],
            Reply::Voicemail => vec![end(Cause::Voicemail)],
        };
        for (after, act) in acts {
            self.at(now + after, Timer::Leg(id.clone(), plan.leg, act));
        }
    }

    fn answer(&mut self, id: LineId, topic: Topic, now: Time) -> Option<()> {
        let line = self.lines.get_mut(&id)?;
        let script = line.script.clone();
        let leg_of = |wanted| line.legs.iter().find(|(_, role)| **role == wanted).map(|(leg, _)| *leg);
        let (caller, interpreter) = (leg_of(Role::Caller), leg_of(Role::Interpreter));
        if script.text.is_none() {
            let caller = caller?;
            if script.speaks.is_some() && interpreter.is_none() {
                let text = script.says.as_ref()?.text(self.lang).to_owned();
                self.at(now + script.pace.time_for(&text), Timer::Leg(id, caller, Act::Say(text)));
                return Some(());
            }
        }
        let is_same = |other: &Topic| *other == topic || (WHERE.contains(other) && WHERE.contains(&topic));
        let times_asked = line.asked.iter().filter(|asked| is_same(asked)).count();
        line.asked.push(topic);
        if let Some(caller) = caller.filter(|_| times_asked == 0 && script.hangs_up_at.iter().any(is_same)) {
            self.at(now + SPEECH_DELAY, Timer::Leg(id, caller, Act::Signal(Signal::Ended(Cause::HungUp))));
            return Some(());
        }
        let alike = || script.answers.iter().find(|(other, _)| is_same(other)).map(|(_, answer)| answer);
        let correction = script.corrects.as_ref().filter(|correction| is_same(&correction.topic));
        let text = match (correction, script.answers.get(&topic).or_else(alike)) {
            (Some(correction), _) if times_asked > 0 => correction.says.text(self.lang).to_owned(),
            (_, Some(answer)) => answer.after(times_asked)?.text(self.lang).to_owned(),
            // A caller with nothing scripted is silent, and one with no answers has said it all.
            _ if script.answers.is_empty() || matches!(topic, Topic::Greeting | Topic::Hold) => return None,
            _ => self.lang.say("sim-does-not-know"),
        };
        // Answers come in the order of the questions.
        let said = (now + script.pace.time_for(&text)).max(line.speaking_until);
        line.speaking_until = said;
        let second_thoughts = correction.filter(|_| times_asked == 0).map(|correction| {
            (said + correction.after.unwrap_or(SECOND_THOUGHTS), correction.says.text(self.lang).to_owned())
        });
        for (at, text) in std::iter::once((said, text)).chain(second_thoughts) {
            // Once there is an interpreter, it is the interpreter who answers.
            match interpreter.or(caller).filter(|_| script.text.is_none()) {
                Some(leg) => self.at(at, Timer::Leg(id.clone(), leg, Act::Say(text))),
                None => self.write(&id, &text, at)?,
            }
        }
        Some(())
    }
}

impl Outside for World {
    fn carry_out(&mut self, order: Order, now: Time) {
        match order {
            Order::Arrange(arrangement) => self.arrange(arrangement, now),
            Order::LetGo { line } | Order::Connect { line, .. } => self.forget(&line, now),
            Order::Ask { line, topic } => self.answer(line, topic, now).unwrap_or(()),
            Order::SendText { line, topic, .. } => {
                topic.and_then(|topic| self.answer(line, topic, now)).unwrap_or(())
            }
            Order::Inject { what, site } => self.inject(what, &site, now),
            Order::AskCed { .. } if self.outages.contains(&Outage::Ced) => {}
            Order::AskCed { line, .. } => {
                let script = self.lines.get(&line).map(|line| line.script.clone()).unwrap_or_default();
                if let Some(answer) = script.ced_answer(now) {
                    let news = News::Location { line, source: Source::Mlp, body: answer.into_bytes() };
                    self.at(now + script.ced_delay.unwrap_or(CED_DELAY), Timer::News(news));
                }
            }
            Order::Deliver { card, to, .. } => {
                let receipt = match self.outages.contains(&Outage::Receivers) {
                    true => Receipt::Refused(self.lang.say("sim-card-refused")),
                    false => Receipt::Accepted,
                };
                self.at(now + RECEIPT_DELAY, Timer::News(News::Receipt { card, from: to, receipt }));
            }
        }
    }

    fn news(&mut self, now: Time) -> Vec<News> {
        let mut news = Vec::new();
        while let Some(entry) = self.timers.first_entry().filter(|entry| entry.key().0 <= now) {
            let timer = entry.remove();
            news.extend(self.fire(timer, now));
        }
        news
    }

    fn next_news(&self) -> Option<Time> {
        self.timers.keys().next().map(|(time, _)| *time)
    }
}
