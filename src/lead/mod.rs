//! What a shift lead's screen knows and does, without drawing and without I/O.

pub mod dialog;
mod faults;
pub mod figures;
mod in_dialog;
pub mod lists;
pub mod verbs;

use std::sync::Arc;

use crate::base::{Lang, Msg, Time, msg};
use crate::editor::action::Action;
use crate::editor::input::{Input, Key};
use crate::editor::notice::Notice;
use crate::procedure::forms::Forms;
use crate::procedure::site::Site;
use crate::protocol::room::{Decision, Room};
use crate::protocol::{Board, Command, Envelope, Event};
use dialog::Dialog;
use lists::{Item, List};
use verbs::Verb;

#[derive(Debug, PartialEq)]
pub enum Effect {
    Send(Envelope),
    /// Writes a message for the lead's mail program, in the data folder.
    SaveMail {
        name: String,
        text: String,
    },
    Bell,
    Quit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    Room,
    Mode,
    Recovery,
    Faults,
}

impl Tab {
    pub const ALL: [Self; 4] = [Self::Room, Self::Mode, Self::Recovery, Self::Faults];

    pub fn title(self) -> Msg {
        Msg::named(format!("tab-{self:?}").to_lowercase())
    }

    /// In the order of the Tab key.
    pub fn lists(self) -> &'static [List] {
        match self {
            Self::Room => &[List::Alerts, List::Desks, List::Pending, List::Events],
            Self::Mode => &[List::States, List::Steps],
            Self::Recovery => &[List::Late],
            Self::Faults => &[List::Faults],
        }
    }
}

pub struct Lead {
    pub site: Arc<Site>,
    pub forms: Forms,
    pub lang: Lang,
    pub name: String,
    /// The room's big screen: it takes no key but the one that quits.
    pub is_wall: bool,
    pub now: Time,
    pub board: Arc<Board>,
    pub room: Arc<Room>,
    pub lost_since: Option<Time>,
    pub tab: Tab,
    pub focus: List,
    /// By what it is and not where, so that a list which changes under the cursor does not move it.
    selected: Option<Item>,
    pub dialog: Option<Dialog>,
    pub notice: Option<Notice>,
    seq: u64,
    effects: Vec<Effect>,
}

impl Lead {
    pub fn new(site: Arc<Site>, forms: Forms, lang: Lang, name: String, is_wall: bool, now: Time) -> Self {
        let (board, room, lost_since, tab, selected, dialog, notice) = Default::default();
        let (focus, seq, effects) = (List::Desks, 0, Vec::new());
        Self {
            site,
            forms,
            lang,
            name,
            is_wall,
            now,
            board,
            room,
            lost_since,
            tab,
            focus,
            selected,
            dialog,
            notice,
            seq,
            effects,
        }
    }

    pub fn take_effects(&mut self) -> Vec<Effect> {
        std::mem::take(&mut self.effects)
    }

    pub fn say(&self, message: &Msg) -> String {
        message.text(self.lang)
    }

    pub fn receive(&mut self, event: Event) {
        match event {
            Event::Hello { .. } => {
                self.lost_since = None;
                if let Some(Dialog::Watch { desk, .. }) = &self.dialog {
                    self.decide(Decision::Watch { desk: Some(*desk) });
                }
            }
            Event::Board { board } => self.board = board,
            Event::Room { room } => {
                let is_new = |number| self.room.alerts.iter().all(|known| known.number != number);
                if room.alerts.iter().any(|alert| is_new(alert.number)) && !self.is_wall {
                    self.effects.push(Effect::Bell);
                }
                self.room = room;
            }
            Event::Done { refusal: Some(refusal), .. } => self.refuse(refusal.why),
            event => self.receive_in_dialog(event),
        }
    }

    pub fn press(&mut self, input: Input) {
        self.notice = None;
        let verb = match &input {
            Input::Actions(actions) => match actions.first() {
                Some(Action::Quit) => return self.effects.push(Effect::Quit),
                Some(Action::Help) => Some(Verb::Help),
                Some(Action::Archive) => Some(Verb::Search),
                _ => None,
            },
            Input::Text(text) => Verb::of_key(text),
            _ => None,
        };
        match (verb, input) {
            (Some(Verb::Quit), _) if self.is_wall => self.effects.push(Effect::Quit),
            _ if self.is_wall => {}
            (verb, input) if self.dialog.is_some() => self.press_in_dialog(verb, input),
            (Some(verb), _) => self.perform(verb),
            (_, Input::Key(Key::Enter)) => self.perform(Verb::Open),
            (_, Input::Key(key)) => self.navigate(key),
            (_, Input::Text(digit)) => {
                if let Some(tab) =
                    digit.parse::<usize>().ok().and_then(|number| Tab::ALL.get(number.checked_sub(1)?))
                {
                    self.show(*tab);
                }
            }
            _ => {}
        }
    }

    fn show(&mut self, tab: Tab) {
        self.tab = tab;
        let has_checklist = tab == Tab::Mode && self.room.declaration.is_some();
        self.move_to(if has_checklist {
            List::Steps
        } else {
            tab.lists().first().copied().unwrap_or(List::Desks)
        });
    }

    fn move_to(&mut self, list: List) {
        (self.focus, self.selected) = (list, self.rows(list).into_iter().next().map(|row| row.item));
    }

    /// The item under the cursor. One that has gone leaves the cursor on none, so that no key acts on
    /// its neighbour by accident.
    pub fn selected(&self) -> Option<Item> {
        let rows = self.rows(self.focus);
        match &self.selected {
            Some(item) => rows.into_iter().map(|row| row.item).find(|shown| shown == item),
            None => rows.into_iter().next().map(|row| row.item),
        }
    }

    fn navigate(&mut self, key: Key) {
        let (lists, rows) = (self.tab.lists(), self.rows(self.focus));
        let list_at = lists.iter().position(|list| *list == self.focus).unwrap_or(0);
        let selected = self.selected();
        let row_at = rows.iter().position(|row| Some(&row.item) == selected.as_ref());
        let step = match key {
            Key::Tab | Key::Right => 1,
            Key::BackTab | Key::Left => lists.len() - 1,
            _ => {
                let wanted = row_at.map_or(Some(0), |at| crate::editor::picker::moved(at, key, rows.len()));
                self.selected =
                    wanted.and_then(|at| rows.into_iter().nth(at)).map(|row| row.item).or(selected);
                return;
            }
        };
        self.move_to(lists.get((list_at + step) % lists.len()).copied().unwrap_or(self.focus));
    }

    fn send(&mut self, command: Command) -> u64 {
        self.seq = (self.seq + 1).max(u64::try_from(self.now.timestamp_micros()).unwrap_or(0));
        match self.lost_since {
            Some(_) => self.refuse(msg!("lead-offline-refuse")),
            None => self.effects.push(Effect::Send(Envelope { seq: self.seq, command })),
        }
        self.seq
    }

    fn decide(&mut self, decision: Decision) {
        self.send(Command::Decide { decision });
    }

    pub fn refuse(&mut self, why: Msg) {
        self.notice = Some(Notice { text: why, is_refusal: true });
    }

    pub fn remark(&mut self, text: Msg) {
        self.notice = Some(Notice { text, is_refusal: false });
    }
}
