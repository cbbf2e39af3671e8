//! Sends each key to its part: the map, the list or page that is open, or else the card.

use super::overlay::Overlay;
use super::pending::Pending;
use super::requests::Confirmation;
use super::{Desk, Effect, lists};
use crate::base::{Result, msg};
use crate::editor::action::Action;
use crate::editor::field::Field;
use crate::editor::input::{Input, Key};
use crate::editor::picker::{Choice, List, Picker, Row, moved};
use crate::editor::{Editor, Step, doubts};
use crate::geo::Place;
use crate::procedure::address::Basis;
use crate::procedure::card::CardId;
use crate::procedure::case::Case;
use crate::procedure::questions::Topic;
use crate::procedure::request::Request;
use crate::protocol::Command;

impl Desk {
    /// A key waits for what gives it its meaning: the call that was asked for, the archive's answer, or
    /// the street list.
    pub fn is_ready_for(&mut self, input: &Input) -> bool {
        let is_editing = self.post.can_edit().is_ok();
        !self.pending.holds(input)
            && !self.connection.is_joining()
            && (!is_editing || self.editor.is_ready_for(input, self.post.now))
    }

    pub fn press(&mut self, input: Input) {
        let done = match input {
            Input::Actions(actions) => self.perform_key(actions),
            Input::Text(text) => self.type_text(&text),
            Input::Key(key) => self.type_key(key),
            Input::Unbound(key) => Err(msg!("refuse-unbound", key = key)),
        };
        done.unwrap_or_else(|why| self.refuse(why));
    }

    /// A key's actions. No list or page stands between the operator and the call.
    pub(super) fn perform_key(&mut self, actions: Vec<Action>) -> Result<()> {
        let Some(first) = actions.first().copied() else { return Ok(()) };
        match self.requests.confirm(first, self.post.now) {
            Some(Confirmation::Quit) => self.effects.push(Effect::Quit),
            Some(Confirmation::TooSoon) => {}
            Some(Confirmation::Request(request)) => {
                self.notice = None;
                self.act(first, request, true)?;
            }
            None => {
                self.notice = None;
                self.pending.chosen();
                if let Some(card) = self.highlighted_card().filter(|_| first.acts_on_shown_card()) {
                    return self.read_card(card, actions);
                }
                // The next-empty key leaves the field, as Tab does.
                if first != Action::NextEmpty {
                    self.take_highlighted();
                }
                if self.make_way_for(first) {
                    self.perform_in_turn(actions);
                }
            }
        }
        Ok(())
    }

    /// Stops at the first action that is refused, and waits at one that brings a case or a list.
    pub(super) fn perform_in_turn(&mut self, actions: Vec<Action>) {
        let mut actions = actions.into_iter();
        while let Some(action) = actions.next() {
            if let Err(why) = self.perform(action) {
                return self.refuse(why);
            }
            if self.pending.is_case() {
                return self.pending.add(actions);
            }
            if matches!(self.overlay.as_ref().and_then(Overlay::list), Some(List::Comuni | List::Events)) {
                return self.pending = Pending::Choice(actions.collect());
            }
        }
    }

    fn highlighted_card(&self) -> Option<CardId> {
        let Some(Overlay::Picker(picker)) = &self.overlay else { return None };
        if let Choice::Card(card) = picker.choice()? { Some(*card) } else { None }
    }

    /// Opens a card of the archive's list, and then performs the actions on it.
    pub(super) fn read_card(&mut self, card: CardId, then: Vec<Action>) -> Result<()> {
        self.pending = Pending::archive(self.send(Command::Read { card })?, self.post.now, then);
        Ok(())
    }

    fn take_highlighted(&mut self) {
        if self.post.can_edit().is_ok() && self.overlay.is_none() {
            let before = self.editor.draft().clone();
            self.editor.take_highlighted();
            if *self.editor.draft() != before {
                self.save(true);
            }
        }
    }

    /// Closes the overlay before an action, and says whether the action is still to be done.
    fn make_way_for(&mut self, action: Action) -> bool {
        match self.overlay.take() {
            Some(Overlay::Picker(picker)) => {
                let is_own_key = picker.list.opened_by() == Some(action);
                // Its own key begins the search again, once what was typed has been taken.
                let is_own_key = is_own_key && (picker.list != List::Events || picker.line.text().is_empty());
                if is_own_key || action.flag().is_some() || action == Action::Priority {
                    self.overlay = Some(Overlay::Picker(picker));
                    return !is_own_key;
                }
                // A choice that was typed but not yet entered is not thrown away by the next key.
                if picker.list.fills_card() && picker.is_chosen() {
                    let before = self.editor.draft().clone();
                    self.pick(picker).unwrap_or_else(|why| self.refuse(why));
                    // This key would send the card before the warning could be read.
                    if action == Action::TransferToQueue
                        && doubts::has_lost_ambulance(&before, self.editor.draft(), &self.post.site)
                    {
                        self.refuse(msg!("refuse-ambulance-dropped"));
                        return false;
                    }
                } else {
                    self.keep_phrase(&picker);
                }
                true
            }
            Some(Overlay::Page(page)) if action.acts_on_shown_card() && page.card.is_some() => {
                self.overlay = Some(Overlay::Page(page));
                true
            }
            Some(Overlay::Page(page)) => {
                !(action == Action::Help && page.title == self.lang.say("page-help"))
            }
            Some(Overlay::Map) => action != Action::Map,
            Some(Overlay::KeyTest(_)) | None => true,
        }
    }

    fn type_text(&mut self, text: &str) -> Result<()> {
        self.requests.disarm();
        match &mut self.overlay {
            Some(Overlay::Map) => self.map.type_text(text, self.viewport()),
            Some(Overlay::Picker(picker)) => {
                let typed = picker.type_text(text);
                self.refill().and(typed)?;
                // An operator who did not see a list of places open is typing on, and loses no letter.
                let is_passed = |o: &mut Overlay| matches!(o, Overlay::Picker(p) if p.list.is_of_places() && p.rows.is_empty());
                if let Some(Overlay::Picker(picker)) = self.overlay.take_if(is_passed) {
                    self.pending.chosen();
                    self.type_text(picker.line.text())?;
                }
            }
            Some(_) => {}
            None => {
                self.require_editable()?;
                self.notice = None;
                let step = self.editor.type_text(text);
                self.follow(step)?;
            }
        }
        Ok(())
    }

    fn type_key(&mut self, key: Key) -> Result<()> {
        // Enter often follows a choice by habit, and must not disarm the question that it raised.
        if key != Key::Enter {
            self.notice = None;
            self.requests.disarm();
        }
        match (&self.overlay, key) {
            (Some(Overlay::Map), Key::Enter) => {
                let point = self.viewport().centre;
                let spot = self.editor.whereabouts().spot;
                if spot.is_some_and(|spot| spot.basis == Basis::Place && spot.point == point) {
                    return Err(msg!("refuse-pin-town"));
                }
                self.edit(|editor| editor.set_point(point))?;
                self.overlay = None;
            }
            (Some(Overlay::Map), Key::Esc) => self.overlay = None,
            (Some(Overlay::Map), _) | (None, Key::PageUp | Key::PageDown) => {
                self.map.press(key, self.viewport())
            }
            (Some(_), _) => self.key_in_overlay(key)?,
            (None, Key::Esc) if self.editor.is_offering() => self.editor.close_suggestions(),
            (None, Key::Esc) => self.lead_says = None,
            (None, _) if self.requests.is_armed() => {}
            (None, _) => {
                self.require_editable()?;
                let step = self.editor.press(key);
                self.follow(step)?;
            }
        }
        Ok(())
    }

    fn follow(&mut self, step: Step) -> Result<()> {
        match step {
            Step::Stayed => {}
            Step::Changed => self.save(false),
            Step::Full(why) => {
                self.save(false);
                return Err(why);
            }
            Step::Next => self.go_to(self.editor.focus().next())?,
            Step::PastStreet => self.go_to(Field::Street.next())?,
            Step::Previous => self.go_to(self.editor.focus().previous())?,
        }
        Ok(())
    }

    /// Moves the cursor from a field that is done with, and asks for what the next one lacks.
    pub(super) fn go_to(&mut self, next: Field) -> Result<()> {
        let homonyms =
            if self.editor.focus() == Field::Locality { self.editor.homonyms() } else { Vec::new() };
        if !homonyms.is_empty() {
            let row = |place: Place| Row::new(place.label(), String::new(), Choice::Place(place));
            self.open_list(List::Homonyms, homonyms.into_iter().map(row).collect())?;
        }
        self.editor.enter(next);
        self.save(true);
        self.editor.topic().into_iter().for_each(|topic| self.ask(topic));
        Ok(())
    }

    fn key_in_overlay(&mut self, key: Key) -> Result<()> {
        match (self.overlay.take(), key) {
            (Some(Overlay::Page(page)), Key::Esc | Key::Enter) => {
                self.overlay = page.back.map(|picker| Overlay::Picker(*picker))
            }
            (open, Key::Esc) => {
                self.pending.chosen();
                // A single word is a search that is being given up.
                match open {
                    Some(Overlay::Picker(picker)) if picker.outlives_escape() => self.keep_phrase(&picker),
                    Some(Overlay::Picker(picker)) if picker.list == List::Events => self.save(false),
                    _ => {}
                }
            }
            (Some(Overlay::Page(mut page)), _) => {
                page.scroll = moved(page.scroll, key, page.entries.len()).unwrap_or(page.scroll);
                self.overlay = Some(Overlay::Page(page));
            }
            (Some(Overlay::Picker(picker)), Key::Enter) => self.pick(picker)?,
            (Some(Overlay::Picker(picker)), Key::Tab) if picker.list == List::Centres => {
                let toggled = picker.choice().map_or(Ok(()), |choice| self.toggle_copy(choice));
                // Back to the top, so that Enter or the transfer key does not make the copy the main recipient.
                self.open_list(picker.list, Vec::new()).and(toggled)?;
            }
            // As under a field, Tab takes only a row that the operator has moved to.
            (Some(Overlay::Picker(picker)), Key::Tab) if picker.list.is_of_places() => {
                self.pending.chosen();
                if picker.is_touched {
                    self.pick(picker)?;
                }
                self.type_key(key)?;
            }
            (Some(Overlay::Picker(picker)), Key::Tab) if picker.list == List::Languages => {
                if let Some(Choice::Language(code)) = picker.choice() {
                    self.set_language(code.clone(), false)?;
                }
            }
            (Some(Overlay::Picker(mut picker)), _) => {
                let is_stale = picker.press(key);
                self.overlay = Some(Overlay::Picker(picker));
                if is_stale {
                    self.refill()?;
                }
            }
            (other, _) => self.overlay = other,
        }
        Ok(())
    }

    pub(super) fn open_list(&mut self, list: List, all: Vec<Row>) -> Result<()> {
        self.overlay = Some(Overlay::Picker(Picker::new(list, all)));
        self.refill()
    }

    /// Gives the open list the rows that match what has been typed in it.
    pub(super) fn refill(&mut self) -> Result<()> {
        let open = self.overlay.take_if(|overlay| overlay.list().is_some());
        let Some(Overlay::Picker(mut picker)) = open else { return Ok(()) };
        let filled = match lists::rows(self, &mut picker) {
            Some(rows) => {
                picker.rows = rows;
                Ok(())
            }
            None => {
                let search = Command::Search { text: picker.line.text().to_owned() };
                self.send(search).map(|seq| self.pending = Pending::archive(seq, self.post.now, Vec::new()))
            }
        };
        self.overlay = Some(Overlay::Picker(picker));
        self.save_list();
        filled
    }

    /// An open list of centres shows the new proposal. A row that was moved to stays the highlighted one.
    pub(super) fn follow_proposal(&mut self) {
        let open = self.overlay.take_if(|overlay| overlay.list() == Some(List::Centres));
        let Some(Overlay::Picker(mut picker)) = open else { return };
        let chosen = picker.choice().filter(|_| picker.is_touched).cloned();
        picker.rows = lists::rows(self, &mut picker).unwrap_or_default();
        picker.selected =
            picker.rows.iter().position(|row| Some(&row.choice) == chosen.as_ref()).unwrap_or(0);
        self.overlay = Some(Overlay::Picker(picker));
    }

    fn keep_phrase(&mut self, picker: &Picker) {
        if picker.list == List::Events && !picker.line.text().is_empty() {
            self.close_events(picker, false).ok();
        }
    }

    fn close_events(&mut self, picker: &Picker, takes_row: bool) -> Result<()> {
        let site = self.post.site.clone();
        self.edit(|editor| editor.close_events(picker, takes_row, &site))
    }

    fn pick(&mut self, picker: Picker) -> Result<()> {
        let choice = picker.choice().cloned();
        if choice.is_some() && picker.list == List::Events {
            self.close_events(&picker, true)?;
        }
        if matches!(choice, None | Some(Choice::Card(_))) {
            self.overlay = Some(Overlay::Picker(picker));
        }
        let choice = choice.ok_or_else(|| msg!("refuse-nothing-found"))?;
        let rest = self.pending.chosen();
        self.take_choice(choice)?;
        self.perform_in_turn(rest);
        Ok(())
    }

    /// Opens the card if it is not open yet, so that no key is lost for want of F10.
    pub(super) fn require_editable(&mut self) -> Result<()> {
        self.post.can_edit()?;
        self.open_card()
    }

    pub(super) fn open_card(&mut self) -> Result<()> {
        if !self.card_is_open() && self.post.case().is_none_or(Case::has_card) {
            self.request(Action::OpenCard, Request::OpenCard)?;
            self.interview.is_card_open = true;
            self.ask_where_once();
        }
        Ok(())
    }

    /// Changes the card, and logs the change.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut Editor)) -> Result<()> {
        self.require_editable()?;
        change(&mut self.editor);
        self.save(true);
        Ok(())
    }

    pub(super) fn ask(&mut self, topic: Topic) {
        if self.interview.ask(topic) {
            self.request(Action::OpenCard, Request::Ask { topic }).ok();
        }
    }

    pub(super) fn ask_where_once(&mut self) {
        let is_due =
            self.card_is_open() && !self.interview.has_begun() && self.editor.address().locality().is_empty();
        if is_due && self.post.can_edit().is_ok() {
            self.ask(self.post.where_topic());
        }
    }
}
