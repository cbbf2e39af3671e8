//! Filling one card: its fields, their suggestions, and the lists that open over it.

pub mod action;
pub mod atlas;
pub mod bindings;
pub mod field;
pub mod input;
pub mod line;
pub mod notice;
pub mod picker;
pub mod place;
pub mod rows;
mod streets;
pub mod suggestions;

use std::sync::Arc;

use crate::base::{Msg, msg};
use crate::geo::Istat;
use crate::geo::motorway::Motorway;
use crate::procedure::address;
use crate::procedure::card::{CardId, Draft};
use crate::procedure::events::Flags;
use crate::procedure::location::Fix;
use crate::procedure::questions::Topic;
use crate::procedure::repeats::Earlier;
use crate::procedure::site::Site;
use atlas::Atlas;
use field::Field;
use input::Key;
use line::Line;
use suggestions::Suggestion;

/// What a key did in a field.
pub enum Step {
    Stayed,
    Changed,
    /// The field took only a part of the text.
    Full(Msg),
    /// The field is done with, and the cursor is to move this many fields on.
    Left(isize),
}

pub struct Editor {
    site: Arc<Site>,
    pub atlas: Atlas,
    fix: Option<Fix>,
    draft: Draft,
    focus: Field,
    line: Line,
    remark: Option<Msg>,
    pub suggestions: Vec<Suggestion>,
    /// The list does not shrink while it stays open: that is calmer, and sends less to the terminal.
    pub list_rows: usize,
    pub selected: usize,
    /// The operator has moved through the suggestions, so Tab takes the selected one.
    pub has_chosen: bool,
    /// The flags that came with the word by which the event was found.
    pub implied_flags: Flags,
    /// The comune that the street was given for, if the card has since moved to another.
    pub street_is_from: Option<Istat>,
    /// The earlier cards linked to so far, and the card as it was before the first.
    pub links_tried: Vec<CardId>,
    pub before_link: Option<Draft>,
}

impl Editor {
    pub fn new(site: Arc<Site>, atlas: Atlas) -> Self {
        Self {
            site,
            atlas,
            fix: None,
            draft: Draft::default(),
            focus: Field::Locality,
            line: Line::default(),
            remark: None,
            suggestions: Vec::new(),
            list_rows: 0,
            selected: 0,
            has_chosen: false,
            implied_flags: Flags::new(),
            street_is_from: None,
            links_tried: Vec::new(),
            before_link: None,
        }
    }

    /// Begins on another card, in Località.
    pub fn open(&mut self, draft: Draft) {
        self.atlas.begin_call();
        *self = Self { draft, ..Self::new(self.site.clone(), std::mem::take(&mut self.atlas)) };
        self.enter(Field::Locality);
    }

    pub fn draft(&self) -> &Draft {
        &self.draft
    }

    pub fn focus(&self) -> Field {
        self.focus
    }

    pub fn line(&self) -> &Line {
        &self.line
    }

    pub fn is_offering(&self) -> bool {
        !self.suggestions.is_empty()
    }

    pub fn close_suggestions(&mut self) {
        self.suggest(Vec::new());
    }

    pub fn fix(&self) -> Option<&Fix> {
        self.fix.as_ref()
    }

    /// Takes note of the call's best fix.
    pub fn locate(&mut self, fix: Option<&Fix>) {
        self.fix = fix.cloned();
        self.want_streets();
    }

    fn remark(&mut self, text: Msg) {
        self.remark = Some(text);
    }

    pub fn take_remark(&mut self) -> Option<Msg> {
        self.remark.take()
    }

    pub fn enter(&mut self, field: Field) {
        self.focus = field;
        self.line = Line::new(field.text(&self.draft), field.max_chars());
        self.suggest(Vec::new());
    }

    pub fn is_on_motorway(&self) -> bool {
        Motorway::parse(&self.draft.street.text).is_some()
    }

    /// What to ask for the field in focus, if it is empty. A motorway has no house numbers.
    pub fn topic(&self) -> Option<Topic> {
        let is_wanted = self.focus != Field::Civic || !self.is_on_motorway();
        self.focus.topic().filter(|_| is_wanted && self.focus.text(&self.draft).trim().is_empty())
    }

    /// Shows a change that was made to the focused field by other means than typing.
    pub fn follow_draft(&mut self) {
        if self.line.text() != self.focus.text(&self.draft) {
            self.enter(self.focus);
        }
    }

    pub fn suggest(&mut self, suggestions: Vec<Suggestion>) {
        self.list_rows = if suggestions.is_empty() { 0 } else { self.list_rows.max(suggestions.len()) };
        (self.suggestions, self.selected, self.has_chosen) = (suggestions, 0, false);
    }

    /// Shows the card as the centre has it, now that it can no longer be typed in.
    pub fn freeze(&mut self, fields: &Draft) {
        self.draft = fields.clone();
        self.enter(self.focus);
    }

    pub fn change(&mut self, change: impl FnOnce(&mut Draft)) {
        change(&mut self.draft);
        self.check_address();
        self.follow_draft();
    }

    /// Flags that came with the last choice's word go with it; those set by hand stay.
    pub fn classify(&mut self, event: String, flags: &Flags) {
        let by_hand = &self.draft.flags - &self.implied_flags;
        self.change(|draft| (draft.event, draft.flags) = (Some(event), &by_hand | flags));
        self.implied_flags = flags - &by_hand;
    }

    pub fn type_text(&mut self, text: &str) -> Step {
        let has_fitted = self.line.insert(text);
        let step = self.line_changed();
        if has_fitted { step } else { Step::Full(msg!("refuse-field-full", limit = self.focus.max_chars())) }
    }

    pub fn press(&mut self, key: Key) -> Step {
        let offered = self.suggestions.len();
        match key {
            Key::Up | Key::Down if offered > 0 => {
                let step = if key == Key::Down { 1 } else { offered - 1 };
                (self.selected, self.has_chosen) = ((self.selected + step) % offered, true);
                Step::Stayed
            }
            // A paste that arrives as keys has Enter between its lines.
            Key::Enter if self.focus == Field::Notes => self.type_text(" "),
            Key::Enter => self.leave(1, true),
            Key::Tab | Key::Down => self.leave(1, self.has_chosen),
            Key::BackTab | Key::Up => self.leave(-1, self.has_chosen),
            _ if self.line.edit(key) => self.line_changed(),
            _ => Step::Stayed,
        }
    }

    fn leave(&mut self, by: isize, takes_suggestion: bool) -> Step {
        if takes_suggestion {
            self.take_suggestion();
        }
        self.tidy_field();
        Step::Left(by)
    }

    /// Moves on from a field that is done with.
    pub fn go_to(&mut self, next: Field) {
        self.street_is_from.take_if(|_| self.focus == Field::Street);
        self.enter(next);
        match next {
            Field::Locality if self.draft.locality_is_forced() => self.locality_typed(),
            Field::Street if self.draft.street.is_forced() => self.suggest_streets(),
            _ => {}
        }
    }

    /// Before an action: takes what is certain in the field being typed, and leaves the cursor there.
    pub fn accept(&mut self) {
        self.leave(0, self.has_chosen);
    }

    /// The next usual field that is empty, going round, or else the notes.
    pub fn next_empty(&self) -> Field {
        let is_empty = |field: &Field| field.text(&self.draft).trim().is_empty();
        let has_houses = !is_empty(&Field::Street) && !self.is_on_motorway();
        let is_wanted =
            |field: &Field| Field::USUAL.contains(field) && (*field != Field::Civic || has_houses);
        let mut onward = (1..Field::ALL.len() as isize).map(|by| self.focus.step(by));
        onward.find(|field| is_wanted(field) && is_empty(field)).unwrap_or(Field::Notes)
    }

    fn line_changed(&mut self) -> Step {
        let form = &mut *self;
        if form.line.text() == form.focus.text(&form.draft) {
            return Step::Stayed;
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
        Step::Changed
    }

    /// Takes the selected suggestion only when told to: what was typed is never swapped silently.
    pub fn take_suggestion(&mut self) {
        match self.suggestions.get(self.selected).cloned() {
            Some(Suggestion::Place(place)) => self.set_place(place),
            Some(Suggestion::Street { name, elsewhere }) => self.set_street(name, elsewhere),
            Some(Suggestion::Point(point)) => {
                self.focus.text_mut(&mut self.draft).clear();
                self.set_point(point);
            }
            Some(Suggestion::Motorway(motorway)) => {
                self.focus.text_mut(&mut self.draft).clear();
                self.change(|draft| draft.street.text = motorway.to_string());
            }
            None => {}
        }
        self.suggest(Vec::new());
    }

    /// Spells an exact match as the gazetteer does, and puts the field in order.
    fn tidy_field(&mut self) {
        if self.suggestions.first().is_some_and(Suggestion::is_certain) {
            return self.take_suggestion();
        }
        match (self.focus, self.draft.place.clone()) {
            (Field::Street | Field::Crossing, _) => self.tidy_street(),
            (Field::Locality, Some(place)) => self.set_place(place),
            (Field::Reference, _) => self.draft.reference = address::order_reference(&self.draft.reference),
            _ => {}
        }
        self.follow_draft();
    }

    /// Whether the link key has yet to offer this card.
    pub fn is_untried(&self, first: CardId) -> bool {
        Some(first) != self.draft.repeats && !self.links_tried.contains(&first)
    }

    pub fn try_link(&mut self, earlier: Earlier) {
        self.before_link.get_or_insert_with(|| self.draft.clone());
        self.link(earlier);
    }

    /// Takes over the place and the event (S3). What the earlier card lacks stays as it was typed.
    pub fn link(&mut self, earlier: Earlier) {
        let first = earlier.first();
        self.links_tried.push(first);
        self.suggest(Vec::new());
        self.change(|draft| {
            if let Some(place) = earlier.place {
                if !earlier.street.text.is_empty() || draft.istat() != Some(place.istat) {
                    (draft.street, draft.civic, draft.crossing) =
                        (earlier.street, earlier.civic, earlier.crossing);
                }
                (draft.locality, draft.place, draft.pin) = (place.name.clone(), Some(place), earlier.pin);
            }
            draft.event = earlier.event.or(draft.event.take());
            draft.flags.extend(earlier.flags);
            draft.repeats = Some(first);
        });
        self.want_streets();
    }

    pub fn unlink(&mut self) {
        let before = self.before_link.take();
        self.links_tried.clear();
        self.change(|draft| {
            if let Some(before) = before {
                (draft.locality, draft.place, draft.pin) = (before.locality, before.place, before.pin);
                (draft.street, draft.civic, draft.crossing) = (before.street, before.civic, before.crossing);
                draft.event = before.event;
            }
            draft.repeats = None;
        });
    }
}
