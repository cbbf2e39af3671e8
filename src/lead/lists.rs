//! The lists on a lead's screen, as rows of words.

use std::collections::BTreeMap;

use super::Lead;
use super::figures;
use crate::base::time::{local, seconds, stopwatch};
use crate::base::{Msg, Time, msg, named};
use crate::desk::sheet::event_name;
use crate::procedure::call::DeskId;
use crate::procedure::card::CardId;
use crate::procedure::drill::Injection;
use crate::procedure::fact::OperatorState;
use crate::procedure::modes::{Declared, Step};
use crate::procedure::paper::NOBODY;
use crate::protocol::Waiting;
use crate::protocol::room::HeldCard;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum List {
    Alerts,
    Desks,
    Pending,
    Events,
    States,
    Steps,
    Late,
    Faults,
}

impl List {
    pub fn title(self) -> Msg {
        Msg::named(format!("lead-list-{self:?}").to_lowercase())
    }

    pub fn when_empty(self) -> Msg {
        Msg::named(format!("lead-list-{self:?}-empty").to_lowercase())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Alert(u32),
    Desk(DeskId),
    Queued(CardId),
    /// Parked, or owed a callback.
    Aside(CardId),
    Undelivered(CardId, String),
    Card(CardId),
    Declare(Option<Declared>),
    Step(Step),
    Late(String),
    Fault(u32),
    Supplier(String),
    Injection(Injection),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Quiet,
    Plain,
    Good,
    Warning,
    Grave,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub item: Item,
    pub text: String,
    pub aside: String,
    pub tone: Tone,
}

impl Lead {
    pub fn rows(&self, list: List) -> Vec<Row> {
        match list {
            List::Alerts => self.alerts(),
            List::Desks => self.desks(),
            List::Pending => self.pending(false),
            List::Events => self.events(),
            List::States => self.states(),
            List::Steps => self.steps(),
            List::Late => self.late(),
            List::Faults => self.faults(),
        }
    }

    fn since(&self, time: Time) -> String {
        stopwatch(self.now - time)
    }

    fn alerts(&self) -> Vec<Row> {
        let rows = self.room.alerts.iter().map(|alert| {
            let desk = alert.desk.map(|desk| format!(" {desk}")).unwrap_or_default();
            let times = if alert.times > 1 { format!(" ×{}", alert.times) } else { String::new() };
            let name = alert.detail.map_or(named("alert", alert.kind), |detail| named("alert", detail));
            let text = format!("! {}{desk}{times}", self.say(&name));
            Row { item: Item::Alert(alert.number), text, aside: self.since(alert.at), tone: Tone::Grave }
        });
        rows.collect()
    }

    fn desks(&self) -> Vec<Row> {
        let rows = self.room.desks.iter().map(|desk| {
            let (state, since, tone) = match (desk.lost_since, desk.state) {
                (Some(since), _) => (msg!("desk-state-lost"), since, Tone::Grave),
                _ if self.board.phoneless.contains(&desk.desk) => {
                    (msg!("desk-state-no-phone"), desk.since, Tone::Grave)
                }
                _ if self.board.hotlines.contains(&desk.desk) => {
                    (msg!("desk-state-hotline"), desk.since, Tone::Grave)
                }
                (None, state) => {
                    let tone = match state {
                        OperatorState::OnCall if self.now - desk.since > seconds(120) => Tone::Warning,
                        OperatorState::OnCall => Tone::Plain,
                        OperatorState::Ready => Tone::Good,
                        OperatorState::WrapUp | OperatorState::Break => Tone::Quiet,
                    };
                    (named("desk-state", state), desk.since, tone)
                }
            };
            let aside = format!("{} {:>5}", self.say(&state), self.since(since));
            Row { item: Item::Desk(desk.desk), text: format!("{} {}", desk.desk, desk.operator), aside, tone }
        });
        rows.collect()
    }

    /// In a narrow pane the words give way to the numbers.
    pub fn pending(&self, is_narrow: bool) -> Vec<Row> {
        let board = &self.board;
        let waiting = |list: &[Waiting], tag: &str, item: fn(CardId) -> Item, tone| -> Vec<Row> {
            let tag = if is_narrow { self.lang.say(&format!("{tag}-short")) } else { self.lang.say(tag) };
            let row = |call: &Waiting| {
                let mark = if call.high_priority { "! " } else { "" };
                let tag = call.open_card.map_or(tag.clone(), |open| self.say(&open.mark()));
                let text = match is_narrow {
                    true => format!("{mark}{} {tag}", call.from.as_str()),
                    false => format!("{mark}{tag} {}", call.from.spaced()),
                };
                Row { item: item(call.card), text, aside: self.since(call.since), tone }
            };
            list.iter().map(row).collect()
        };
        let undelivered = board.undelivered.iter().map(|(card, to, state)| Row {
            item: Item::Undelivered(*card, to.clone()),
            text: format!("{card} {}", self.site.name_of(to, self.lang)),
            aside: if is_narrow { "✗".to_owned() } else { self.say(&named("delivery", state)) },
            tone: Tone::Grave,
        });
        let mut rows = waiting(&board.parked, "queue-parked", Item::Aside, Tone::Warning);
        rows.extend(undelivered);
        rows.extend(waiting(&board.callbacks, "queue-callback", Item::Aside, Tone::Warning));
        rows.extend(waiting(&board.queue, "lead-queued", Item::Queued, Tone::Plain));
        rows
    }

    /// Clusters first, then the newest.
    fn events(&self) -> Vec<Row> {
        let mut events = figures::clustered(&self.room.events);
        events.sort_by_key(|(_, cluster)| std::cmp::Reverse(*cluster));
        let rows = events.into_iter().map(|(event, cluster)| {
            let name = event_name(Some(&event.event), &self.site, self.lang);
            let calls = cluster.map(|calls| format!("×{calls} ")).unwrap_or_default();
            let suspended = event
                .suspension
                .as_ref()
                .map(|_| format!("{} ", self.lang.say("lead-suspended")))
                .unwrap_or_default();
            Row {
                item: Item::Card(event.card),
                text: format!("{calls}{}, {}", name.rsplit(" › ").next().unwrap_or_default(), event.place),
                aside: format!("{suspended}{}", local(event.at).format("%H:%M")),
                tone: if cluster.is_some() { Tone::Warning } else { Tone::Plain },
            }
        });
        rows.collect()
    }

    fn states(&self) -> Vec<Row> {
        let in_force = self.board.status.declared;
        let close = in_force.map(|_| Row {
            item: Item::Declare(None),
            text: self.lang.say("state-close"),
            aside: String::new(),
            tone: Tone::Good,
        });
        let rows = Declared::ALL.into_iter().map(|state| {
            let is_in_force = in_force == Some(state);
            let (aside, tone) = if is_in_force {
                (self.lang.say("state-in-force"), Tone::Grave)
            } else {
                (String::new(), Tone::Plain)
            };
            Row { item: Item::Declare(Some(state)), text: self.say(&named("declare", state)), aside, tone }
        });
        close.into_iter().chain(rows).collect()
    }

    fn steps(&self) -> Vec<Row> {
        // With the centre dead nothing can be declared, and that is when the list is needed most (M5).
        let is_lost = self.lost_since.is_some();
        let declaration = self.room.declaration.as_ref().filter(|known| !is_lost || known.closed.is_none());
        let steps: &[Step] = match declaration {
            Some(declaration) if declaration.closed.is_some() => &Step::ON_RECOVERY,
            None if !is_lost => &[],
            _ => &Step::ON_BLOCK,
        };
        let rows = steps.iter().map(|step| {
            let (mark, tone) = if declaration.is_some_and(|declaration| declaration.done.contains(step)) {
                ('x', Tone::Quiet)
            } else {
                (' ', Tone::Warning)
            };
            Row {
                item: Item::Step(*step),
                text: format!("[{mark}] {}", self.say(&named("step", step))),
                aside: String::new(),
                tone,
            }
        });
        rows.collect()
    }

    pub(super) fn held_for(&self, centre: &str) -> Vec<&HeldCard> {
        self.room.held.iter().filter(|held| held.to == centre).collect()
    }

    fn late(&self) -> Vec<Row> {
        let mut counts = BTreeMap::<&str, (usize, usize)>::new();
        for held in &self.room.held {
            let (paper, other) = counts.entry(&held.to).or_default();
            *if held.serial.is_some() { paper } else { other } += 1;
        }
        let rows = counts.into_iter().map(|(code, (paper, other))| Row {
            item: Item::Late(code.to_owned()),
            text: match code {
                NOBODY => self.lang.say("late-nobody"),
                _ => format!(
                    "{}, tel. {}",
                    self.site.name_of(code, self.lang),
                    self.site.phone_of(code).unwrap_or_default()
                ),
            },
            aside: self.say(&msg!("late-counts", paper = paper, other = other)),
            tone: Tone::Warning,
        });
        rows.collect()
    }

    fn faults(&self) -> Vec<Row> {
        let rows = self.room.faults.iter().rev().map(|fault| {
            let supplier = self
                .supplier(&fault.supplier)
                .map_or(fault.supplier.as_str(), |supplier| supplier.name.text(self.lang));
            let ticket =
                if fault.ticket.is_empty() { self.lang.say("fault-no-ticket") } else { fault.ticket.clone() };
            let (state, tone) = if fault.closed.is_some() {
                ("fault-closed", Tone::Quiet)
            } else {
                ("fault-open", Tone::Warning)
            };
            let text = format!(
                "{} {} {supplier} · {ticket}",
                fault.number,
                local(fault.opened).format("%d/%m %H:%M")
            );
            Row { item: Item::Fault(fault.number), text, aside: self.lang.say(state), tone }
        });
        rows.collect()
    }
}
