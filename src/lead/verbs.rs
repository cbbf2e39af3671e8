//! The one table of what a lead can do. It feeds the keys, the key bar and the help.

use super::dialog::Dialog;
use super::lists::{Item, List, Row, Tone};
use super::{Effect, Lead, Tab};
use crate::base::time::local;
use crate::base::{Msg, msg, named};
use crate::desk::sheet::Entry;
use crate::editor::line::Line;
use crate::procedure::card::CardId;
use crate::procedure::drill::Injection;
use crate::procedure::fact::OperatorState;
use crate::procedure::paper::NOBODY;
use crate::protocol::Command;
use crate::protocol::room::Decision;

const MAX_TYPED_CHARS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Open,
    Acknowledge,
    Reassign,
    Resend,
    Suspend,
    MajorEvent,
    SendLate,
    KeepBack,
    NewFault,
    CloseFault,
    Mail,
    Message,
    MessageAll,
    Breaks,
    Inject,
    Search,
    Help,
    Quit,
}

impl Verb {
    /// With its key, in the order of the key bar.
    pub const ALL: [(Self, &'static str); 18] = [
        (Self::Open, "↵"),
        (Self::Acknowledge, "a"),
        (Self::Reassign, "r"),
        (Self::Resend, "i"),
        (Self::Suspend, "u"),
        (Self::MajorEvent, "x"),
        (Self::SendLate, "l"),
        (Self::KeepBack, "k"),
        (Self::NewFault, "n"),
        (Self::CloseFault, "c"),
        (Self::Mail, "e"),
        (Self::Message, "m"),
        (Self::MessageAll, "t"),
        (Self::Breaks, "p"),
        (Self::Inject, "j"),
        (Self::Search, "/"),
        (Self::Help, "?"),
        (Self::Quit, "q"),
    ];

    pub fn of_key(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|(_, key)| key.eq_ignore_ascii_case(text)).map(|(verb, _)| verb)
    }

    pub fn label(self) -> Msg {
        Msg::named(format!("verb-{self:?}").to_lowercase())
    }

    fn description(self) -> Msg {
        Msg::named(format!("verb-{self:?}-does").to_lowercase())
    }
}

/// What a verb comes to, on what is selected.
enum Step {
    Send(Command),
    Open(Dialog),
    Other(Box<dyn FnOnce(&mut Lead)>),
}

fn decide(decision: Decision) -> Step {
    Step::Send(Command::Decide { decision })
}

fn confirm(question: Msg, decision: Decision) -> Step {
    Step::Open(Dialog::Confirm { question, command: Box::new(Command::Decide { decision }) })
}

impl Lead {
    /// The card that is open on screen, or else the one that the selected row is about.
    fn card_in_view(&self, item: Option<&Item>) -> Option<CardId> {
        match (&self.dialog, item) {
            (Some(Dialog::Page { card, .. }), _) => *card,
            (_, Some(Item::Alert(number))) => {
                self.room.alerts.iter().find(|alert| alert.number == *number)?.card
            }
            (_, Some(Item::Desk(desk))) => self.room.desks.iter().find(|status| status.desk == *desk)?.card,
            (_, Some(Item::Aside(card) | Item::Undelivered(card, _) | Item::Card(card))) => Some(*card),
            _ => None,
        }
    }

    fn step(&self, verb: Verb) -> Option<Step> {
        let is_on_page = self.dialog.is_some();
        let item = self.selected().filter(|_| !is_on_page);
        let card = self.card_in_view(item.as_ref());
        let is_sent_card = is_on_page || matches!(item, Some(Item::Card(_) | Item::Undelivered(..)));
        let sent = card.filter(|_| is_sent_card);
        let line = || Line::new("", MAX_TYPED_CHARS);
        Some(match (verb, item) {
            (Verb::Suspend, _) => {
                let card = sent?;
                let is_suspended =
                    self.room.events.iter().any(|event| event.card == card && event.suspension.is_some());
                let question = if is_suspended { msg!("ask-end-suspension") } else { msg!("ask-suspend") };
                Step::Open(Dialog::Confirm {
                    question: question.with("card", card.to_string()),
                    command: Box::new(Command::Suspend { card }),
                })
            }
            (Verb::MajorEvent, _) => {
                confirm(msg!("ask-major", card = sent?.to_string()), Decision::MajorEvent { card: sent? })
            }
            (Verb::Resend, _) => {
                confirm(msg!("ask-resend", card = sent?.to_string()), Decision::Resend { card: sent? })
            }
            _ if is_on_page => return None,
            (Verb::Open, Some(item)) => self.open(item, card)?,
            (Verb::Acknowledge, Some(Item::Alert(alert))) => Step::Other(Box::new(move |lead| {
                lead.decide(Decision::Acknowledge { alert });
                lead.selected = None;
            })),
            (Verb::Acknowledge, _) => decide(Decision::Acknowledge {
                alert: self.room.alerts.first().filter(|_| self.tab == Tab::Room)?.number,
            }),
            (Verb::Reassign, Some(Item::Aside(card))) => self.reassign(card),
            (Verb::Reassign, Some(Item::Desk(desk))) => self.reassign(
                self.room
                    .desks
                    .iter()
                    .find(|status| status.desk == desk && status.lost_since.is_some())?
                    .card?,
            ),
            (Verb::SendLate, Some(Item::Late(to))) if to == NOBODY => return None,
            (Verb::SendLate | Verb::KeepBack, Some(Item::Late(to))) => {
                let (cards, send): (Vec<CardId>, _) =
                    (self.held_for(&to).iter().map(|held| held.card).collect(), verb == Verb::SendLate);
                let question = match (send, to == NOBODY) {
                    (true, _) => msg!("ask-send-late"),
                    (false, true) => msg!("ask-nobody-seen"),
                    (false, false) => msg!("ask-keep-back"),
                };
                let question =
                    question.with("count", cards.len()).with("centre", self.site.name_of(&to, self.lang));
                confirm(question, Decision::Late { to, cards, send })
            }
            (Verb::NewFault, _) if self.tab == Tab::Faults => Step::Open(self.supplier_list()),
            (Verb::CloseFault, Some(Item::Fault(number))) => {
                Step::Open(self.fault_form(self.fault(number)?.clone(), true))
            }
            (Verb::Mail, Some(Item::Fault(number))) => {
                Step::Other(Box::new(move |lead| lead.write_mail(number)))
            }
            (Verb::Message, Some(Item::Desk(desk))) => {
                Step::Open(Dialog::Message { desk: Some(desk), line: line() })
            }
            (Verb::MessageAll, _) => Step::Open(Dialog::Message { desk: None, line: line() }),
            (Verb::Breaks, _) => {
                let suspended = !self.board.breaks_suspended;
                let question = if suspended { msg!("ask-suspend-breaks") } else { msg!("ask-allow-breaks") };
                confirm(question, Decision::SuspendBreaks { suspended })
            }
            (Verb::Inject, _) if self.board.practice => Step::Open(self.injections()),
            (Verb::Search, _) => {
                Step::Other(Box::new(move |lead| lead.search(Line::new("", MAX_TYPED_CHARS))))
            }
            (Verb::Help, _) => Step::Open(self.help()),
            (Verb::Quit, _) => Step::Other(Box::new(|lead| lead.effects.push(Effect::Quit))),
            _ => return None,
        })
    }

    fn open(&self, item: Item, card: Option<CardId>) -> Option<Step> {
        Some(match item {
            Item::Desk(desk) => Step::Other(Box::new(move |lead| {
                lead.dialog = Some(Dialog::Watch { desk, entries: Vec::new() });
                lead.decide(Decision::Watch { desk: Some(desk) });
            })),
            Item::Declare(state) => {
                let question = state.map_or(msg!("ask-close-state"), |state| {
                    msg!("ask-declare", state = named("declare", state))
                });
                confirm(question, Decision::Declare { state })
            }
            Item::Step(step) => Step::Other(Box::new(move |lead| {
                lead.decide(Decision::Check { step });
                lead.navigate(crate::editor::input::Key::Down);
            })),
            Item::Late(to) => {
                let row = |held: &crate::protocol::room::HeldCard| Row {
                    item: Item::Card(held.card),
                    text: format!("{} {}", held.card, held.serial.as_deref().unwrap_or_default()),
                    aside: local(held.at).format("%d/%m %H:%M").to_string(),
                    tone: Tone::Plain,
                };
                let rows = self.held_for(&to).into_iter().map(row).collect();
                Step::Open(Dialog::Pick { title: List::Late.title(), rows, selected: 0, reassigns: None })
            }
            Item::Fault(number) => Step::Open(self.fault_form(self.fault(number)?.clone(), false)),
            _ => Step::Send(Command::Read { card: card? }),
        })
    }

    fn reassign(&self, card: CardId) -> Step {
        let is_free = |row: &Row| {
            let status = self.room.desks.iter().find(|status| Item::Desk(status.desk) == row.item);
            status.is_some_and(|s| {
                s.lost_since.is_none() && matches!(s.state, OperatorState::Ready | OperatorState::WrapUp)
            })
        };
        let rows = self.rows(List::Desks).into_iter().filter(is_free).collect();
        Step::Open(Dialog::Pick { title: msg!("pick-free-desk"), rows, selected: 0, reassigns: Some(card) })
    }

    fn injections(&self) -> Dialog {
        let row = |injection: Injection| Row {
            item: Item::Injection(injection),
            text: self.say(&injection.label()),
            aside: String::new(),
            tone: if matches!(injection, Injection::Break(_)) { Tone::Warning } else { Tone::Plain },
        };
        let rows = Injection::all().map(row).collect();
        Dialog::Pick { title: msg!("pick-injection"), rows, selected: 0, reassigns: None }
    }

    fn help(&self) -> Dialog {
        let moving = [("1-4", "lead-help-tabs"), ("Tab ↑↓", "lead-help-move")]
            .map(|(keys, id)| Entry::new(keys.to_owned(), self.lang.say(id)));
        let verbs = Verb::ALL.map(|(verb, key)| Entry::new(key.to_owned(), self.say(&verb.description())));
        Dialog::Page {
            title: msg!("page-help"),
            entries: moving.into_iter().chain(verbs).collect(),
            scroll: 0,
            card: None,
        }
    }

    pub fn is_possible(&self, verb: Verb) -> bool {
        self.step(verb).is_some()
    }

    pub(super) fn perform(&mut self, verb: Verb) {
        match self.step(verb) {
            Some(Step::Send(command)) => _ = self.send(command),
            Some(Step::Open(dialog)) => self.dialog = Some(dialog),
            Some(Step::Other(work)) => work(self),
            None if verb == Verb::Resend => self.refuse(msg!("lead-resend-which")),
            None => self.refuse(msg!("lead-not-here", what = verb.description())),
        }
    }

    /// The line that says what to do on this part of the screen.
    pub fn prompt(&self) -> Msg {
        match (&self.dialog, self.tab, &self.room.declaration) {
            (Some(dialog), ..) => dialog.prompt(),
            _ if self.lost_since.is_some() => msg!("lead-prompt-offline"),
            (None, Tab::Room, _) if !self.board.undelivered.is_empty() => msg!("lead-prompt-undelivered"),
            (None, Tab::Room, _) if !self.room.alerts.is_empty() => msg!("lead-prompt-alert"),
            (None, Tab::Room, _) => msg!("lead-prompt-room"),
            (None, Tab::Mode, None) => msg!("lead-prompt-declare"),
            (None, Tab::Mode, Some(declaration)) if declaration.closed.is_some() => {
                msg!("lead-prompt-recover")
            }
            (None, Tab::Mode, Some(_)) => msg!("lead-prompt-checklist"),
            (None, Tab::Recovery, _) if self.room.held.is_empty() => msg!("lead-prompt-nothing-held"),
            (None, Tab::Recovery, _) => msg!("lead-prompt-late"),
            (None, Tab::Faults, _) => msg!("lead-prompt-faults"),
        }
    }
}
