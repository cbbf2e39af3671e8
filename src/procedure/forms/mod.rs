//! Forms as data: one definition drives the screen, the PDF and the import. See `docs/forms.md`.

mod entry;
mod format;
mod moment;
mod names;
mod prefill;
mod serials;
#[cfg(test)]
mod tests;

use serde::Deserialize;

use super::site::Source;
use crate::base::{Lang, Result, Words, text};
pub use prefill::{Known, prefill};
pub use serials::{PRINTINGS, Printings};

/// A page is this many columns wide.
pub const COLUMNS: u8 = 6;

#[derive(Clone, Debug, PartialEq)]
pub struct Forms {
    pub mod01: Form,
    /// What a supplier is told (M7).
    pub fault: Form,
    /// The report that follows a fault.
    pub incident: Form,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Form {
    pub title: Words,
    pub note: Words,
    pub fields: Vec<FormField>,
    /// The text to read to the PSAP2, with `{field}` for each value.
    pub script: Words,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FormField {
    pub id: String,
    pub label: Words,
    pub kind: Kind,
    /// What else a spreadsheet may call its column.
    pub headings: Vec<String>,
    /// Its box on paper, in [`COLUMNS`] and in lines of handwriting.
    pub width: u8,
    pub lines: u8,
    /// What a fault report starts with, such as the contract's name.
    pub default: String,
}

/// What a field is on a card, or which known fact fills it in a fault report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Serial,
    Date,
    Time,
    Operator,
    Number,
    Dialled,
    Place,
    Street,
    Civic,
    Crossing,
    Reference,
    Surname,
    Name,
    Event,
    Psap,
    Notes,
    Desk,
    Site,
    Troubles,
    Program,
    Message,
    #[default]
    Text,
}

impl Forms {
    /// The built-in forms, each under the user's file of that name if `own` gives one.
    pub fn load(own: impl Fn(&str) -> Result<Option<Source>>) -> Result<Self> {
        let form = |name: &str, text: &str| {
            let mut form = Form::default();
            form.lay(&Source { origin: format!("{name}.toml").into(), text: text.to_owned() })?;
            own(name)?.map_or(Ok(()), |source| form.lay(&source)).map(|()| form)
        };
        Ok(Self {
            mod01: form("mod01", include_str!("../../../forms/mod01.toml"))?,
            fault: form("fault", include_str!("../../../forms/fault.toml"))?,
            incident: form("incident", include_str!("../../../forms/incident.toml"))?,
        })
    }

    /// The forms as shipped.
    #[cfg(test)]
    pub fn built_in() -> Self {
        let empty = |_| Self { mod01: Form::default(), fault: Form::default(), incident: Form::default() };
        Self::load(|_| Ok(None)).unwrap_or_else(empty)
    }
}

impl Form {
    pub fn field(&self, id: &str) -> Option<&FormField> {
        self.fields.iter().find(|field| field.id == id)
    }

    /// The field that a spreadsheet's heading names: by its id, or else by a label or other heading.
    pub fn field_headed(&self, heading: &str) -> Option<&FormField> {
        let squeeze = |name: &str| text::fold(name).replace(' ', "");
        let wanted = squeeze(heading);
        let is_called = |field: &&FormField| {
            let labels = [Lang::It, Lang::En].map(|lang| field.label.text(lang));
            field.headings.iter().map(String::as_str).chain(labels).any(|name| squeeze(name) == wanted)
        };
        let by_id = self.fields.iter().find(|field| squeeze(&field.id) == wanted);
        by_id.or_else(|| self.fields.iter().find(is_called))
    }
}
