//! Text and editing keys: to the list that is open, or else to the card.

use super::Desk;
use super::form::{Field, Suggestion};
use super::overlay::Overlay;
use crate::base::{Msg, msg};
use crate::editor::action::Action;
use crate::editor::input::Key;
use crate::procedure::address;
use crate::procedure::card::Draft;
use crate::procedure::case::Case;
use crate::procedure::questions::Topic;
use crate::procedure::request::Request;
use crate::protocol::Command;

impl Desk {
    pub(super) fn type_text(&mut self, text: &str) {
        self.armed = None;
        match self.overlay {
            Some(Overlay::Map) => return self.type_on_map(text),
            Some(_) => return self.type_in_overlay(text),
            None => {}
        }
        if let Err(why) = self.require_editable() {
            return self.refuse(why);
        }
        self.notice = None;
        if !self.form.line.insert(text) {
            self.refuse(msg!("refuse-field-full", limit = self.form.focus.max_chars()));
        }
        self.line_changed();
    }

    pub(super) fn type_key(&mut self, key: Key) {
        // Enter often follows a choice by habit, and must not disarm the question that it raised.
        if key != Key::Enter {
            (self.armed, self.notice) = (None, None);
        }
        match (&self.overlay, key) {
            (Some(Overlay::Map), _) | (None, Key::PageUp | Key::PageDown) => return self.key_on_map(key),
            (Some(_), _) => return self.key_in_overlay(key),
            (None, Key::Esc) if self.form.suggestions.is_empty() => return self.lead_says = None,
            (None, Key::Esc) => return self.form.suggest(Vec::new()),
            (None, _) => {}
        }
        if self.armed.is_some() {
            return;
        }
        if let Err(why) = self.require_editable() {
            return self.refuse(why);
        }
        let offered = self.form.suggestions.len();
        match key {
            Key::Up | Key::Down if offered > 0 => {
                let step = if key == Key::Down { 1 } else { offered - 1 };
                (self.form.selected, self.form.has_chosen) = ((self.form.selected + step) % offered, true);
            }
            // A paste that arrives as keys has Enter between its lines.
            Key::Enter if self.form.focus == Field::Notes => self.type_text(" "),
            Key::Enter => self.leave_field(self.form.focus.step(1), true),
            Key::Tab | Key::Down => self.leave_field(self.form.focus.step(1), self.form.has_chosen),
            Key::BackTab | Key::Up => self.leave_field(self.form.focus.step(-1), self.form.has_chosen),
            _ if self.form.line.edit(key) => self.line_changed(),
            _ => {}
        }
    }

    /// Opens the card if it is not open yet, so that no key is lost for want of F10.
    pub(super) fn require_editable(&mut self) -> Result<(), Msg> {
        self.can_edit()?;
        self.open_card()
    }

    pub(super) fn can_edit(&self) -> Result<(), Msg> {
        match (self.case(), &self.view) {
            (Some(case), _) if case.is_editable() => Ok(()),
            (_, Some(view)) if view.case.card.sent().is_some() => Err(msg!("refuse-frozen")),
            (Some(case), _) if !case.has_card() => Err(msg!("refuse-outgoing")),
            _ => Err(msg!("refuse-no-call")),
        }
    }

    pub fn card_is_open(&self) -> bool {
        self.form.is_open || self.view.as_ref().is_some_and(|view| view.case.opened)
    }

    pub(super) fn open_card(&mut self) -> Result<(), Msg> {
        if !self.card_is_open() && self.case().is_none_or(Case::has_card) {
            self.request(Action::OpenCard, Request::OpenCard, false)?;
            self.form.is_open = true;
            self.ask_where_once();
        }
        Ok(())
    }

    /// Changes the card, and logs the change.
    pub(super) fn change(&mut self, change: impl FnOnce(&mut Draft)) -> Result<(), Msg> {
        self.require_editable()?;
        change(&mut self.form.draft);
        self.check_address();
        self.form.follow_draft();
        self.save(true);
        Ok(())
    }

    pub(super) fn save(&mut self, settled: bool) {
        if let Some(card) = self.case().filter(|case| case.is_editable()).map(|case| case.id) {
            self.send(Command::Edit { card, draft: Box::new(self.form.draft.clone()), settled });
        }
    }

    pub(super) fn ask(&mut self, topic: Topic) {
        if self.form.asked.last() != Some(&topic) {
            self.form.asked.retain(|asked| *asked != topic);
            self.form.asked.push(topic);
            self.request(Action::OpenCard, Request::Ask { topic }, false).ok();
        }
    }

    fn line_changed(&mut self) {
        let form = &mut self.form;
        if form.line.text() == form.focus.text(&form.draft) {
            return;
        }
        form.line.text().clone_into(form.focus.text_mut(&mut form.draft));
        match form.focus {
            Field::Locality => self.locality_typed(),
            Field::Street | Field::Crossing => {
                self.check_address();
                self.suggest_streets();
            }
            Field::Civic => self.check_address(),
            _ => {}
        }
        self.save(false);
    }

    /// Takes the selected suggestion only when told to: what was typed is never swapped silently.
    pub(super) fn take_suggestion(&mut self) {
        match self.form.suggestions.get(self.form.selected).cloned() {
            Some(Suggestion::Place(place)) => self.set_place(place),
            Some(Suggestion::Street { name, elsewhere }) => self.set_street(name, elsewhere),
            Some(Suggestion::Point(point)) => {
                self.form.focus.text_mut(&mut self.form.draft).clear();
                self.set_point(point).ok();
            }
            Some(Suggestion::Motorway(motorway)) => {
                self.form.focus.text_mut(&mut self.form.draft).clear();
                self.change(|draft| draft.street.text = motorway.to_string()).ok();
            }
            None => {}
        }
        self.form.suggest(Vec::new());
    }

    /// Before an action: takes what is certain in the field being typed, and leaves the cursor there.
    pub(super) fn accept_field(&mut self) {
        if self.can_edit().is_err() || self.overlay.is_some() {
            return;
        }
        let before = self.form.draft.clone();
        if self.form.has_chosen {
            self.take_suggestion();
        }
        self.tidy_field();
        if self.form.draft != before {
            self.save(true);
        }
    }

    /// Spells an exact match as the gazetteer does, and puts the field in order.
    fn tidy_field(&mut self) {
        if self.form.suggestions.first().is_some_and(Suggestion::is_certain) {
            return self.take_suggestion();
        }
        match (self.form.focus, self.form.draft.place.clone()) {
            (Field::Street | Field::Crossing, _) => self.tidy_street(),
            (Field::Locality, Some(place)) => self.set_place(place),
            (Field::Reference, _) => {
                self.form.draft.reference = address::order_reference(&self.form.draft.reference)
            }
            _ => {}
        }
        self.form.follow_draft();
    }

    /// Goes on to the next usual field that is empty, going round, or else to the notes.
    pub(super) fn go_to_next_empty(&mut self) -> Result<(), Msg> {
        self.require_editable()?;
        let (focus, draft) = (self.form.focus, &self.form.draft);
        let is_empty = |field: &Field| field.text(draft).trim().is_empty();
        let has_houses = !is_empty(&Field::Street) && !self.form.is_on_motorway();
        let is_wanted =
            |field: &Field| Field::USUAL.contains(field) && (*field != Field::Civic || has_houses);
        let mut onward = (1..Field::ALL.len() as isize).map(|by| focus.step(by));
        let next = onward.find(|field| is_wanted(field) && is_empty(field));
        self.leave_field(next.unwrap_or(Field::Notes), false);
        Ok(())
    }

    fn leave_field(&mut self, next: Field, take_suggestion: bool) {
        if take_suggestion {
            self.take_suggestion();
        }
        self.tidy_field();
        if self.form.focus == Field::Locality {
            self.offer_homonyms();
        }
        self.form.street_is_from.take_if(|_| self.form.focus == Field::Street);
        self.form.enter(next);
        match next {
            Field::Locality if self.form.draft.locality_is_forced() => self.locality_typed(),
            Field::Street if self.form.draft.street.is_forced() => self.suggest_streets(),
            _ => {}
        }
        self.save(true);
        if let Some(topic) = self.form.topic() {
            self.ask(topic);
        }
    }
}
