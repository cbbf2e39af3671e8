//! The rows of the screen, from the site's definition of Mod01.

use super::Pad;
use crate::base::{Lang, Words, msg};
use crate::editor::field::Field;
use crate::editor::line::Line;
use crate::editor::picker::List;
use crate::procedure::address::Basis;
use crate::procedure::card::{MAX_FIELD_CHARS, MAX_NOTES_CHARS};
use crate::procedure::forms::{Form, FormField, Kind};
use crate::procedure::paper::KeptForm;

/// What the desk fills in by itself, and a copy takes from the form before it.
pub const HEADING: [Kind; 4] = [Kind::Serial, Kind::Date, Kind::Time, Kind::Operator];

/// The list that a field is chosen from, if it is not typed.
pub fn list_of(kind: Kind) -> Option<List> {
    match kind {
        Kind::Event => Some(List::Events),
        Kind::Psap => Some(List::Centres),
        _ => None,
    }
}

pub fn max_chars(kind: Kind) -> usize {
    if matches!(kind, Kind::Notes | Kind::Text) { MAX_NOTES_CHARS } else { MAX_FIELD_CHARS }
}

/// The card's field that a row stands for, if the editor fills it.
pub fn field_of(kind: Kind) -> Option<Field> {
    match kind {
        Kind::Place => Some(Field::Locality),
        Kind::Street => Some(Field::Street),
        Kind::Civic => Some(Field::Civic),
        Kind::Crossing => Some(Field::Crossing),
        Kind::Reference => Some(Field::Reference),
        Kind::Surname => Some(Field::SURNAME),
        Kind::Name => Some(Field::NAME),
        Kind::Notes => Some(Field::NOTES),
        _ => None,
    }
}

/// A part of the address is in sight even on a form that has no box for it, once it has a value.
pub fn items(definition: &Form, kept: &KeptForm, focused: Option<Kind>) -> Vec<FormField> {
    const PARTS: [Kind; 5] = [Kind::Place, Kind::Street, Kind::Civic, Kind::Crossing, Kind::Reference];
    let is_typed =
        |field: &&FormField| kept.is_copy || field.kind == Kind::Operator || !HEADING.contains(&field.kind);
    let mut items: Vec<FormField> = definition.fields.iter().filter(is_typed).cloned().collect();
    let mut next = 0;
    for (kind, field) in PARTS.into_iter().filter_map(|kind| Some((kind, field_of(kind)?))) {
        if let Some(index) = items.iter().position(|item| item.kind == kind) {
            next = index + 1;
        } else if !field.is_empty(&kept.form.card) || focused == Some(kind) {
            let [it, en] = [Lang::It, Lang::En].map(|lang| field.label().text(lang));
            let (id, label) = (format!("{kind:?}").to_lowercase(), Words::Both { it, en });
            items.insert(next, FormField { id, label, kind, ..FormField::default() });
            next += 1;
        }
    }
    items
}

impl Pad {
    /// The line that shows in the focused row.
    pub fn line(&self) -> Line {
        if field_of(self.kind()).is_some() { self.editor.line() } else { self.line.clone() }
    }

    /// Empty for a field that is marked as unknown.
    pub fn value(&self, item: &FormField) -> String {
        match self.is_unknown(item) {
            true => String::new(),
            false => Form::value(&self.kept.form, item, &self.site, self.lang),
        }
    }

    pub(super) fn set(&mut self, item: &FormField, typed: &str) {
        // Half a date must not become the day that the whole one is read against.
        self.kept.form.at = self.at_on_entry.filter(|_| self.kept.is_copy).unwrap_or(self.kept.form.at);
        Form::set(&mut self.kept.form, item, typed, &self.site);
        self.editor.change(|draft| draft.number.clone_from(&self.kept.form.card.number));
    }

    /// What was typed in it is kept as text only.
    pub(super) fn is_unclear(&self, item: &FormField) -> bool {
        matches!(item.kind, Kind::Date | Kind::Time | Kind::Number | Kind::Dialled)
            && self.kept.form.extra.contains_key(&item.id)
    }

    /// The text to read to the PSAP2, a sentence a line.
    pub fn script(&self) -> Vec<String> {
        let script = self.forms.mod01.script(&self.kept.form, &self.site, self.lang);
        let added = self.items.iter().filter(|item| self.forms.mod01.field(&item.id).is_none());
        let added = added.map(|item| format!("{}: {}.", item.label.text(self.lang), self.value(item)));
        // The boxes alone would make a doubtful place sound certain, and have no room for a point.
        let whereabouts = self.editor.whereabouts();
        let has_pin = whereabouts.spot.is_some_and(|spot| spot.basis == Basis::Pin);
        let needs_more =
            has_pin || whereabouts.unconfirmed.is_some() || !self.editor.address().forced().is_empty();
        let place = needs_more
            .then(|| msg!("paper-read-back", place = self.editor.read_back(self.lang)).text(self.lang));
        let priority =
            self.kept.form.card.high_priority.then(|| format!("{}.", self.lang.say("field-high-priority")));
        script
            .split_inclusive(". ")
            .map(|sentence| sentence.trim().to_owned())
            .chain(added)
            .chain(place)
            .chain(priority)
            .collect()
    }
}
