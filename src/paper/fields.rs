//! The rows of the screen, from the site's definition of Mod01.

use super::Pad;
use crate::base::{Lang, Words};
use crate::editor::picker::List;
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

/// A crossing that came with an open card stays in sight, even on a form that has no box for it.
pub fn items(definition: &Form, kept: &KeptForm) -> Vec<FormField> {
    let is_typed =
        |field: &&FormField| kept.is_copy || field.kind == Kind::Operator || !HEADING.contains(&field.kind);
    let mut items: Vec<FormField> = definition.fields.iter().filter(is_typed).cloned().collect();
    if !kept.form.card.crossing.text.is_empty() && items.iter().all(|field| field.kind != Kind::Crossing) {
        let [it, en] = [Lang::It, Lang::En].map(|lang| lang.say("field-crossing"));
        let after = items.iter().position(|field| field.kind == Kind::Civic).map_or(0, |index| index + 1);
        let (id, label) = ("crossing".to_owned(), Words::Both { it, en });
        items.insert(after, FormField { id, label, kind: Kind::Crossing, ..FormField::default() });
    }
    items
}

impl Pad {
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
        let priority =
            self.kept.form.card.high_priority.then(|| format!("{}.", self.lang.say("field-high-priority")));
        script
            .split_inclusive(". ")
            .map(|sentence| sentence.trim().to_owned())
            .chain(added)
            .chain(priority)
            .collect()
    }
}
