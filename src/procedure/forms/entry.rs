//! A form's fields as text, and back.

use super::format::blanks;
use super::{Form, FormField, Kind, moment, names};
use crate::base::{Lang, Msg, Result, msg, named, text, time};
use crate::procedure::address::Part;
use crate::procedure::card::{MAX_FIELD_CHARS, MAX_NOTES_CHARS};
use crate::procedure::number::{self, CallerId, Dialled};
use crate::procedure::paper::PaperForm;
use crate::procedure::site::Site;

/// How people write that a value is not known, folded. A question mark says so too.
const UNKNOWN: [&str; 9] =
    ["non noto", "non nota", "sconosciuto", "sconosciuta", "ignoto", "n d", "nd", "unknown", "not known"];

impl Form {
    /// A field as it is shown: its value, the text that was not understood, or "not known".
    pub fn value(form: &PaperForm, field: &FormField, site: &Site, lang: Lang) -> String {
        if form.unknown.contains(&field.id) {
            return lang.say("form-unknown");
        }
        let card = &form.card;
        let understood = match field.kind {
            Kind::Serial => form.serial.clone(),
            Kind::Date | Kind::Time if form.extra.contains_key(&field.id) => String::new(),
            Kind::Date => time::local(form.at).format("%d/%m/%Y").to_string(),
            Kind::Time => time::local(form.at).format("%H:%M").to_string(),
            Kind::Operator => form.operator.clone(),
            Kind::Number => card.number.clone(),
            Kind::Dialled => form.dialled.map(|number| number.to_string()).unwrap_or_default(),
            Kind::Place => {
                card.address.place().map_or(card.address.locality().to_owned(), |place| place.label())
            }
            Kind::Street => card.address.street().text.clone(),
            Kind::Civic => card.address.civic().text.clone(),
            Kind::Crossing => card.address.crossing().text.clone(),
            Kind::Reference => card.address.reference().to_owned(),
            Kind::Surname => card.surname.clone(),
            Kind::Name => card.name.clone(),
            Kind::Notes => card.notes.clone(),
            Kind::Event => names::event_label(card, site, lang),
            Kind::Psap => match form.reason.filter(|_| form.psap.is_empty()) {
                Some(reason) => named("reason", reason).text(lang),
                None => site.name_of(&form.psap, lang),
            },
            Kind::Desk => form.desk.iter().map(ToString::to_string).collect(),
            Kind::Site | Kind::Troubles | Kind::Program | Kind::Message | Kind::Text => String::new(),
        };
        let written = form.extra.get(&field.id).filter(|_| understood.is_empty());
        text::clean(written.unwrap_or(&understood))
    }

    /// Whether a person's words say that the value is not known.
    pub fn says_unknown(written: &str) -> bool {
        let folded = text::fold(written);
        (folded.is_empty() && written.contains('?')) || UNKNOWN.contains(&folded.as_str())
    }

    /// Sets a field from what a person wrote. What cannot be understood stays in `extra`, with a warning.
    pub fn set(form: &mut PaperForm, field: &FormField, written: &str, site: &Site) -> Option<Msg> {
        let whole = text::tidy(written, MAX_NOTES_CHARS);
        let is_unknown = Self::says_unknown(&whole);
        form.extra.remove(&field.id);
        form.unknown.retain(|id| *id != field.id);
        form.unknown.extend(is_unknown.then(|| field.id.clone()));
        let warning = understand(form, field, if is_unknown { "" } else { &whole }, site);
        let warning = warning.unwrap_or_else(|cause| {
            form.extra.insert(field.id.clone(), whole);
            Some(cause)
        });
        let is_cut = text::tidy(written, MAX_NOTES_CHARS + 1).chars().count() > MAX_NOTES_CHARS;
        let warning = warning.or(is_cut.then(|| msg!("form-cut", limit = MAX_NOTES_CHARS)))?;
        Some(msg!("form-in-field", field = &field.label, warning = warning))
    }

    /// What to read to the PSAP2 (M4). A sentence with nothing to say is left out.
    pub fn script(&self, form: &PaperForm, site: &Site, lang: Lang) -> String {
        self.script_with(site, lang, |field| match form.unknown.contains(&field.id) {
            true => String::new(),
            false => Self::value(form, field, site, lang),
        })
    }

    /// The script, with whatever `value` gives for each field.
    pub fn script_with(&self, site: &Site, lang: Lang, value: impl Fn(&FormField) -> String) -> String {
        let value = |id: &str| match id {
            "site" => site.name.clone(),
            _ => self.field(id).map(&value).unwrap_or_default(),
        };
        let has_news = |sentence: &&str| {
            blanks(sentence).next().is_none() || blanks(sentence).any(|id| !value(id).is_empty())
        };
        let mut said = String::new();
        for sentence in self.script.text(lang).split_inclusive(". ").filter(has_news) {
            for (index, piece) in sentence.split('{').enumerate() {
                let (id, rest) = piece.split_once('}').filter(|_| index > 0).unwrap_or(("", piece));
                said.push_str(&value(id));
                if rest.starts_with('.') {
                    said.truncate(said.trim_end_matches([' ', '.']).len());
                }
                said.push_str(rest);
            }
        }
        text::tidy(&said, usize::MAX)
    }
}

/// `Ok` may hold a remark on a value that was taken; `Err` says why one was not, or not whole.
fn understand(form: &mut PaperForm, field: &FormField, whole: &str, site: &Site) -> Result<Option<Msg>> {
    let value = text::tidy(whole, MAX_FIELD_CHARS);
    let card = &mut form.card;
    match field.kind {
        Kind::Date | Kind::Time if whole.is_empty() => {}
        Kind::Date => return moment::set_date(&mut form.at, &value),
        Kind::Time => return moment::set_time(&mut form.at, &value),
        // The address is kept as it was written. The editor reads it.
        Kind::Place => card.address.set_unknown_place(&value),
        Kind::Event => return names::set_event(card, whole, site),
        Kind::Psap => return names::set_psap(form, &value, site),
        Kind::Serial => form.serial = value.to_uppercase(),
        Kind::Operator => form.operator = value,
        Kind::Number => {
            card.number = CallerId::parse(&value).as_str().to_owned();
            if card.number.contains(|c: char| !c.is_ascii_digit() && c != '+') {
                return Err(msg!("form-not-understood", value = value));
            }
            // On the card they would be run together, and dialled so.
            if number::is_several(&value) {
                card.number.clear();
                return Err(msg!("form-not-understood", value = value));
            }
        }
        Kind::Dialled => {
            form.dialled = Dialled::parse(&value);
            if form.dialled.is_none() && !value.is_empty() {
                return Err(msg!("form-not-understood", value = value));
            }
        }
        Kind::Street => card.address.set_street(Part::typed(&value)),
        Kind::Civic => card.address.set_civic(Part::typed(&value)),
        Kind::Crossing => card.address.set_crossing(Part::typed(&value)),
        Kind::Reference => card.address.set_reference(&value),
        Kind::Surname => card.surname = value,
        Kind::Name => card.name = value,
        Kind::Notes => {
            card.notes = whole.to_owned();
            return Ok(None);
        }
        Kind::Desk | Kind::Site | Kind::Troubles | Kind::Program | Kind::Message | Kind::Text => {
            form.extra.extend((!whole.is_empty()).then(|| (field.id.clone(), whole.to_owned())));
            return Ok(None);
        }
    }
    match whole.chars().count() > MAX_FIELD_CHARS {
        true => Err(msg!("form-cut", limit = MAX_FIELD_CHARS)),
        false => Ok(None),
    }
}
