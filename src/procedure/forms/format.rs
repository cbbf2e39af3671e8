//! A form's file, laid over the form so far.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::{COLUMNS, Form, FormField, Kind};
use crate::base::{Lang, Result, Words, file, msg, text};
use crate::procedure::site::Source;

const VERSION: u32 = 1;
const MAX_FIELDS: usize = 32;
const MAX_LINES: u8 = 8;
const MAX_ID_CHARS: usize = 40;
const MAX_LABEL_CHARS: usize = 80;
const MAX_TEXT_CHARS: usize = 1000;
/// Without these a form could not be told from another, or handed over.
const ESSENTIAL: [Kind; 7] =
    [Kind::Serial, Kind::Date, Kind::Time, Kind::Operator, Kind::Place, Kind::Event, Kind::Psap];

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Layer {
    version: Option<Spanned<u32>>,
    title: Option<Words>,
    note: Option<Words>,
    script: Option<Spanned<Words>>,
    fields: BTreeMap<Spanned<String>, Entry>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Entry {
    remove: bool,
    after: Option<String>,
    label: Option<Words>,
    kind: Option<Kind>,
    headings: Vec<String>,
    width: Option<u8>,
    lines: Option<u8>,
    default: Option<String>,
}

impl Form {
    pub(super) fn lay(&mut self, source: &Source) -> Result<()> {
        let layer: Layer = file::parse_toml(&source.text, &source.origin)?;
        if let Some(version) = layer.version.filter(|version| *version.get_ref() != VERSION) {
            let cause = msg!("site-version", found = *version.get_ref(), known = VERSION);
            return Err(source.blame(&version, cause));
        }
        layer.title.iter().for_each(|title| self.title = tidy(title, MAX_LABEL_CHARS));
        layer.note.iter().for_each(|note| self.note = tidy(note, MAX_TEXT_CHARS));
        let mut entries: Vec<_> = layer.fields.into_iter().collect();
        entries.sort_by_key(|(id, _)| id.span().start);
        for (id, entry) in entries {
            self.lay_field(id.get_ref(), entry).map_err(|cause| source.blame(&id, cause))?;
        }
        let Some(script) = layer.script else { return Ok(()) };
        self.script = tidy(script.get_ref(), MAX_TEXT_CHARS);
        let mut named = [Lang::It, Lang::En].into_iter().flat_map(|lang| blanks(self.script.text(lang)));
        match named.find(|id| *id != "site" && self.field(id).is_none()) {
            Some(id) => Err(source.blame(&script, msg!("form-no-such-field", field = id))),
            None => Ok(()),
        }
    }

    fn lay_field(&mut self, id: &str, entry: Entry) -> Result<()> {
        let is_plain = id.bytes().all(|c| matches!(c, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-'));
        if !is_plain || !(1..=MAX_ID_CHARS).contains(&id.len()) {
            return Err(msg!("form-bad-id", field = id, limit = MAX_ID_CHARS));
        }
        let place = self.fields.iter().position(|field| field.id == id);
        let mut field = match place {
            Some(place) => self.fields.remove(place),
            None if entry.remove => return Err(msg!("form-no-such-field", field = id)),
            None if entry.label.is_none() => return Err(msg!("site-incomplete", code = id, needs = "label")),
            None => FormField { id: id.to_owned(), width: COLUMNS, lines: 1, ..FormField::default() },
        };
        let kind = entry.kind.unwrap_or(field.kind);
        if ESSENTIAL.contains(&field.kind) && (entry.remove || kind != field.kind) {
            return Err(msg!("form-essential", field = id));
        }
        if entry.remove {
            return Ok(());
        }
        if let Some(twin) = self.fields.iter().find(|other| other.kind == kind && kind != Kind::Text) {
            return Err(msg!("form-kind-taken", field = &twin.id));
        }
        field.kind = kind;
        entry.label.iter().for_each(|label| field.label = tidy(label, MAX_LABEL_CHARS));
        entry.default.iter().for_each(|value| field.default = text::tidy(value, MAX_TEXT_CHARS));
        field.headings.extend(entry.headings);
        (field.width, field.lines) = (entry.width.unwrap_or(field.width), entry.lines.unwrap_or(field.lines));
        if !(1..=COLUMNS).contains(&field.width) || !(1..=MAX_LINES).contains(&field.lines) {
            return Err(msg!("form-bad-size", width = COLUMNS, lines = MAX_LINES));
        }
        if self.fields.len() >= MAX_FIELDS {
            return Err(msg!("site-too-many", limit = MAX_FIELDS));
        }
        let place = match &entry.after {
            Some(after) => {
                let before = self.fields.iter().position(|field| field.id == *after);
                before.ok_or_else(|| msg!("form-no-such-field", field = after))? + 1
            }
            None => place.unwrap_or(self.fields.len()),
        };
        self.fields.insert(place, field);
        Ok(())
    }
}

/// The names that stand in braces.
pub(super) fn blanks(script: &str) -> impl Iterator<Item = &str> {
    script.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0))
}

fn tidy(words: &Words, max_chars: usize) -> Words {
    let [it, en] = [Lang::It, Lang::En].map(|lang| text::tidy(words.text(lang), max_chars));
    Words::Both { it, en }
}
