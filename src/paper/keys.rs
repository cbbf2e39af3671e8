//! What the keys do on a paper form. None of them discards anything.

use super::fields::{HEADING, max_chars};
use super::{Effect, Pad, field_of, list_of};
use crate::base::{Msg, Time, msg};
use crate::editor::Step;
use crate::editor::action::Action;
use crate::editor::field::Field;
use crate::editor::input::{Input, Key};
use crate::editor::line::Line;
use crate::editor::picker::List;
use crate::geo::{self, Place};
use crate::procedure::address::PartSource;
use crate::procedure::forms::{Form, FormField, Kind};

impl Pad {
    pub fn press(&mut self, input: Input, now: Time) {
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
            Input::Text(text) => self.type_text(&text),
            Input::Key(key) => self.type_key(key),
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
        self.editor.take_highlighted();
        self.settle();
        let was_reading = std::mem::take(&mut self.is_reading);
        if let Some(flag) = action.flag() {
            self.editor.toggle_flag(flag);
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
            Action::ImportLocation => self.import_location(),
            Action::Priority => {
                self.editor.change(|draft| draft.high_priority ^= true);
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

    fn type_text(&mut self, text: &str) {
        self.is_reading = false;
        if let Some(list) = list_of(self.kind()) {
            self.open_list(list);
            return self.type_in_list(text);
        }
        if field_of(self.kind()).is_some() {
            let step = self.editor.type_text(text);
            return self.follow(step);
        }
        if std::mem::take(&mut self.holds_default) {
            self.line.edit(Key::DeleteLine);
        }
        if !self.line.insert(text) {
            self.refuse(msg!("refuse-field-full", limit = max_chars(self.kind())));
        }
        self.line_changed();
    }

    fn type_key(&mut self, key: Key) {
        self.is_reading = false;
        let step = match key {
            Key::Esc => return self.editor.close_suggestions(),
            // A form's boxes are all left by Enter, the notes' too.
            Key::Enter if self.kind() == Kind::Notes => self.editor.press(Key::Tab),
            _ if field_of(self.kind()).is_some() => self.editor.press(key),
            Key::Enter | Key::Tab | Key::Down => Step::Next,
            Key::BackTab | Key::Up => Step::Previous,
            _ if list_of(self.kind()).is_some() => Step::Stayed,
            _ => {
                let before = self.line.text().to_owned();
                self.holds_default &= !self.line.edit(key);
                if self.line.text() != before {
                    self.line_changed();
                }
                Step::Stayed
            }
        };
        self.follow(step);
    }

    fn follow(&mut self, step: Step) {
        match step {
            Step::Stayed => {}
            Step::Changed => self.save(),
            Step::Full(why) => {
                self.save();
                self.refuse(why);
            }
            Step::PastStreet => {
                self.follow(Step::Next);
                if field_of(self.kind()) == Some(Field::Street) {
                    self.enter((self.focus + 1) % self.items.len().max(1));
                }
            }
            Step::Next | Step::Previous => {
                self.settle();
                let rows = self.items.len().max(1);
                self.enter((self.focus + if matches!(step, Step::Next) { 1 } else { rows - 1 }) % rows);
            }
        }
    }

    fn line_changed(&mut self) {
        let typed = self.line.text().to_owned();
        self.item().cloned().iter().for_each(|item| self.set(item, &typed));
        self.save();
    }

    /// Takes over what the editor has made of a row. A question mark there marks it as unknown.
    fn settle(&mut self) {
        let item = self.item().filter(|item| field_of(item.kind).is_some()).cloned();
        if let Some(item) = item.filter(|_| Form::says_unknown(self.editor.line().text())) {
            self.editor.press(Key::DeleteLine);
            self.kept.form.unknown.push(item.id);
        }
        if *self.editor.draft() != self.kept.form.card {
            self.save();
        }
    }

    /// A form that took over a call has its fixes. With none, or several comuni under them, the cursor goes to
    /// the place. An address that is being typed goes on.
    fn import_location(&mut self) {
        if let Some(sighting) = self.kept.form.sightings.first().cloned() {
            let named = self.editor.named_comune();
            let only = sighting.comuni.first().filter(|_| sighting.comuni.len() == 1 || named.is_some());
            let istat = named.filter(|istat| sighting.comuni.contains(istat)).or(only.copied());
            if let Some(comune) = istat.and_then(geo::comune) {
                self.editor.import_fix(&sighting, Some(Place::of(comune)), PartSource::Fix);
                self.save();
                if matches!(self.kind(), Kind::Street | Kind::Civic | Kind::Crossing)
                    && self.editor.is_typing()
                {
                    return;
                }
            }
        }
        self.enter_kind(Kind::Place);
    }

    pub(super) fn enter(&mut self, index: usize) {
        (self.focus, self.at_on_entry) = (index, Some(self.kept.form.at));
        self.refresh_items();
        self.holds_default = HEADING.contains(&self.kind());
        self.line =
            Line::new(&self.item().map(|item| self.value(item)).unwrap_or_default(), max_chars(self.kind()));
        self.editor.enter(field_of(self.kind()).unwrap_or(Field::NUMBER));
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
        if let Some(news) = self.line_news.clone().filter(|_| !std::mem::replace(&mut self.is_signing, true))
        {
            return self.refuse(msg!("paper-sign-all-the-same", news = news));
        }
        self.is_signing = false;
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
