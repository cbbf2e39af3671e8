//! What the keys do on a paper form. None of them discards anything.

use super::fields::{HEADING, max_chars};
use super::{Effect, Pad, list_of};
use crate::base::{Msg, Time, msg, text};
use crate::editor::action::Action;
use crate::editor::input::{Input, Key};
use crate::editor::line::Line;
use crate::editor::picker::List;
use crate::editor::place::{MAX_SUGGESTIONS, only_place};
use crate::geo::{self, Place, Places};
use crate::procedure::forms::{FormField, Kind};

impl Pad {
    pub fn press(&mut self, input: Input, places: &Places, now: Time) {
        self.tick(now);
        self.notice = None;
        self.is_quitting &= input == Input::Actions(vec![Action::Quit]);
        match input {
            // A key that stands for several steps of a call does the first.
            Input::Actions(actions) => actions.into_iter().take(1).for_each(|action| self.perform(action)),
            Input::Unbound(key) => self.refuse(msg!("refuse-unbound", key = key)),
            Input::Text(text) if self.picker.is_some() => self.type_in_list(&text),
            Input::Key(key) if self.picker.is_some() => self.key_in_list(key),
            Input::Key(Key::Enter | Key::Esc) if self.is_reading => self.is_reading = false,
            Input::Text(text) => self.type_text(&text, places),
            Input::Key(key) => self.type_key(key, places),
        }
    }

    pub fn item(&self) -> Option<&FormField> {
        self.items.get(self.focus)
    }

    pub(super) fn kind(&self) -> Kind {
        self.item().map_or(Kind::Text, |item| item.kind)
    }

    pub(super) fn perform(&mut self, action: Action) {
        self.leave_list(action);
        self.accept(self.has_chosen);
        let was_reading = std::mem::take(&mut self.is_reading);
        if let Some(flag) = action.flag() {
            self.kept.form.card.flags = &self.kept.form.card.flags ^ &[flag].into();
            return self.save();
        }
        match action {
            Action::Classify => self.open_list(List::Events),
            Action::PickPsap => self.open_list(List::Centres),
            Action::Close => self.open_list(List::Closing),
            Action::Help | Action::Palette => self.open_list(List::Palette),
            Action::Transfer => (self.is_reading, self.was_read) = (!was_reading, true),
            Action::Release => self.sign(),
            Action::Answer | Action::OpenCard => self.begin(self.kept.is_copy && self.is_blank),
            Action::ImportNumber => self.enter_kind(Kind::Number),
            Action::ImportLocation => self.enter_kind(Kind::Place),
            Action::Priority => {
                self.kept.form.card.high_priority ^= true;
                self.save();
            }
            Action::PaperUnknown => self.mark_unknown(),
            Action::PaperRestUnknown => self.mark_rest_unknown(),
            Action::PaperPrint => self.print(),
            Action::PaperUnsigned if self.unsigned.is_empty() => self.refuse(msg!("paper-none-unsigned")),
            Action::PaperUnsigned => self.resume(0),
            Action::PaperEntry if self.operator.is_some() => self.turn_to(true),
            Action::PaperForm if self.can_leave => self.is_open = false,
            Action::SwitchLanguage => self.lang = self.lang.other(),
            Action::Quit if self.is_unsaved() && !self.is_quitting => {
                self.is_quitting = true;
                self.refuse(msg!("paper-confirm-quit"));
            }
            Action::Quit => self.effects.push(Effect::Quit),
            _ => self.refuse(msg!("paper-not-here")),
        }
    }

    /// Takes the screen, for a call or for copying, with the latest unsigned form of that kind if any.
    pub(super) fn turn_to(&mut self, is_copy: bool) {
        self.is_open = true;
        if self.kept.is_copy != is_copy {
            match self.unsigned.iter().rposition(|kept| kept.is_copy == is_copy) {
                Some(latest) => self.resume(latest),
                None => self.begin(is_copy),
            }
        }
    }

    fn type_text(&mut self, text: &str, places: &Places) {
        self.is_reading = false;
        if let Some(list) = list_of(self.kind()) {
            self.open_list(list);
            return self.type_in_list(text);
        }
        if std::mem::take(&mut self.holds_default) {
            self.line.edit(Key::DeleteLine);
        }
        if !self.line.insert(text) {
            self.refuse(msg!("refuse-field-full", limit = max_chars(self.kind())));
        }
        self.line_changed(places);
    }

    fn type_key(&mut self, key: Key, places: &Places) {
        self.is_reading = false;
        let (offered, rows) = (self.suggestions.len(), self.items.len().max(1));
        match key {
            Key::Esc => self.suggest(Vec::new()),
            Key::Up | Key::Down if offered > 0 => {
                let step = if key == Key::Down { 1 } else { offered - 1 };
                (self.selected, self.has_chosen) = ((self.selected + step) % offered, true);
            }
            Key::Enter | Key::Tab | Key::Down | Key::BackTab | Key::Up => {
                self.accept(self.has_chosen || key == Key::Enter);
                let step = if matches!(key, Key::BackTab | Key::Up) { rows - 1 } else { 1 };
                self.enter((self.focus + step) % rows);
            }
            _ if list_of(self.kind()).is_some() => {}
            _ => {
                let before = self.line.text().to_owned();
                self.holds_default &= !self.line.edit(key);
                if self.line.text() != before {
                    self.line_changed(places);
                }
            }
        }
    }

    fn line_changed(&mut self, places: &Places) {
        let typed = self.line.text().to_owned();
        match self.item().cloned() {
            Some(item) if item.kind == Kind::Place => self.place_typed(typed, places),
            Some(item) => self.set(&item, &typed),
            None => {}
        }
        self.save();
    }

    fn place_typed(&mut self, typed: String, places: &Places) {
        let under_fix = self.kept.under_fix;
        let near = geo::comune(under_fix.unwrap_or(self.site.town)).map(|town| town.point);
        let place = only_place(&places.exact(&typed), |istat| Some(istat) == under_fix);
        let found =
            if typed.trim().is_empty() { Vec::new() } else { places.search(&typed, near, MAX_SUGGESTIONS) };
        let others = found.into_iter().filter(|other| Some(other) != place.as_ref());
        let mut found: Vec<Place> = place.clone().into_iter().chain(others).take(MAX_SUGGESTIONS).collect();
        // In Lombardy, "sesto" seldom means Sesto in the Dolomites; "roma" still means Roma, not Romano.
        if place.as_ref().is_some_and(|place| self.site.is_far(place.istat) && Some(place.istat) != under_fix)
        {
            let words = format!("{} ", text::fold(&typed));
            found.sort_by_key(|other| {
                self.site.is_far(other.istat) || !text::fold(&other.name).starts_with(&words)
            });
        }
        self.suggest(found);
        self.move_to(typed, place);
    }

    /// A point never outlives the place that it was found for.
    fn move_to(&mut self, locality: String, place: Option<Place>) {
        let card = &mut self.kept.form.card;
        card.pin.take_if(|_| card.place != place);
        (card.locality, card.place) = (locality, place);
    }

    fn suggest(&mut self, places: Vec<Place>) {
        (self.suggestions, self.selected, self.has_chosen) = (places, 0, false);
    }

    /// Takes the selected place if told to, and else only the gazetteer's spelling of an exact match.
    fn accept(&mut self, takes_selected: bool) {
        let selected = self.suggestions.get(self.selected).filter(|_| takes_selected);
        let exact = self.kept.form.card.place.as_ref().filter(|_| !self.suggestions.is_empty());
        if let Some(place) = selected.or(exact).cloned() {
            self.move_to(place.name.clone(), Some(place));
            self.save();
            self.enter(self.focus);
        }
        self.suggest(Vec::new());
    }

    pub(super) fn enter(&mut self, index: usize) {
        (self.focus, self.at_on_entry) = (index, Some(self.kept.form.at));
        self.holds_default = HEADING.contains(&self.kind());
        let text = match self.item() {
            Some(item) if item.kind == Kind::Place => self.kept.form.card.locality.clone(),
            item => item.map(|item| self.value(item)).unwrap_or_default(),
        };
        self.line = Line::new(&text, max_chars(self.kind()));
        self.suggest(Vec::new());
    }

    /// A call begins with where it is (C1), and a copy at the top of the paper.
    pub(super) fn enter_first(&mut self) {
        let needs_place = |item: &FormField| item.kind == Kind::Place && self.is_missing(item);
        let first = self.items.iter().position(needs_place).or_else(|| self.next_missing(0));
        self.enter(first.filter(|_| !self.kept.is_copy).unwrap_or(0));
    }

    fn enter_kind(&mut self, kind: Kind) {
        self.enter(self.items.iter().position(|item| item.kind == kind).unwrap_or(self.focus));
    }

    /// Neither filled nor marked as unknown.
    pub fn is_missing(&self, item: &FormField) -> bool {
        self.value(item).is_empty() && !self.is_unknown(item)
    }

    pub fn is_unknown(&self, item: &FormField) -> bool {
        self.kept.form.unknown.contains(&item.id)
    }

    /// The first row from this one on, going round, that is still to do.
    pub(super) fn next_missing(&self, from: usize) -> Option<usize> {
        let mut rows = self.items.iter().enumerate().cycle().skip(from).take(self.items.len());
        rows.find(|(_, item)| self.is_missing(item)).map(|(index, _)| index)
    }

    fn can_be_unknown(&self, item: &FormField) -> bool {
        item.kind != Kind::Operator || self.kept.is_copy
    }

    fn mark_unknown(&mut self) {
        let Some(item) = self.item().cloned() else { return };
        if !self.can_be_unknown(&item) {
            return self.refuse(msg!("paper-needs-name"));
        } else if !self.value(&item).is_empty() {
            return self.refuse(msg!("paper-not-empty"));
        } else if !self.is_unknown(&item) {
            self.kept.form.unknown.push(item.id);
            self.save();
        }
        self.enter(self.next_missing(self.focus).unwrap_or(self.focus));
    }

    fn mark_rest_unknown(&mut self) {
        let rest = self.items.iter().filter(|item| self.is_missing(item) && self.can_be_unknown(item));
        let rest: Vec<String> = rest.map(|item| item.id.clone()).collect();
        self.kept.form.unknown.extend(rest);
        self.save();
        self.enter_kind(Kind::Operator);
    }

    /// M4: every field, and a name. A copy is taken as it is, since the paper cannot be improved (M6).
    fn sign(&mut self) {
        if let Err(why) = self.can_sign() {
            return self.refuse(why);
        }
        let doubt = self.doubt();
        if self.kept.form.serial.trim().is_empty() {
            self.kept.form.serial.clone_from(&self.kept.id);
        }
        self.kept.is_signed = true;
        self.save();
        let kept = self.kept.clone();
        self.copied.extend(kept.is_copy.then(|| kept.form.serial.trim().to_uppercase()));
        self.signed.push(kept.clone());
        self.last_signed = Some(kept.clone());
        self.begin(kept.is_copy);
        self.remark(match doubt {
            Some(doubt) => msg!("paper-signed-with-doubt", serial = kept.form.serial, doubt = doubt),
            None => msg!("paper-signed", serial = kept.form.serial),
        });
    }

    fn can_sign(&mut self) -> Result<(), Msg> {
        if self.is_blank {
            return Err(msg!("paper-blank"));
        }
        let Some(first) = self.next_missing(0).filter(|_| !self.kept.is_copy) else { return Ok(()) };
        self.enter(first);
        Err(match self.kind() {
            Kind::Operator => msg!("paper-needs-name"),
            _ => msg!("paper-incomplete", count = self.count_missing()),
        })
    }

    pub fn count_missing(&self) -> usize {
        self.items.iter().filter(|item| self.is_missing(item)).count()
    }

    /// The form on the screen or, if that is blank, the one just signed.
    fn print(&mut self) {
        let just_signed = self.last_signed.clone().filter(|_| self.is_blank);
        if just_signed.is_none() {
            self.save();
        }
        self.effects.push(Effect::Print(Box::new(just_signed.unwrap_or_else(|| self.kept.clone()))));
    }
}
