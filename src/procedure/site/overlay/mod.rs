//! Lays one site file over those below it, checking each value while its line is still known.

mod signs;
mod support;

use toml::Spanned;

use super::format::{self, Layer, Text, as_written};
use super::{Notices, Source, Supplier, values};
use crate::base::{Msg, Result, Words, msg, text};
use crate::geo::{self, Comune, Istat};
use crate::procedure::directory::{Body, Directory, Psap};
use crate::procedure::events::{EventKind, Events};
use crate::procedure::location::FixedLineNames;
use crate::procedure::operations::Operations;
use crate::procedure::questions::Questions;
use crate::procedure::signs::Vocabulary;

const MAX_TEXT_CHARS: usize = 120;
const MAX_PROMPT_STEPS: usize = 5;
const MAX_TEXT_REPLIES: usize = 20;
pub(super) const MAX_ENTRIES: usize = 2000;

/// A site so far.
#[derive(Default)]
pub struct Draft {
    pub name: Option<String>,
    pub town: Option<Istat>,
    pub directory: Directory,
    pub events: Events,
    pub vocabulary: Vocabulary,
    pub questions: Questions,
    pub bodies: Vec<Body>,
    pub fixed_line: FixedLineNames,
    pub damage_only_agreement: bool,
    pub call_back_silent: Option<bool>,
    pub silent_prompt: Vec<Words>,
    pub text_replies: Vec<Words>,
    pub interpreter_phone: String,
    pub example_interpreter: bool,
    pub operations: Operations,
    pub suppliers: Vec<Supplier>,
    pub notices: Notices,
    pub hotline_needs_order: bool,
    pub suspension_minutes: u16,
    pub major_event_bodies: Vec<String>,
    /// The numbers in the file being laid are invented.
    example_numbers: bool,
}

impl Draft {
    pub fn lay(&mut self, source: &Source, layer: Layer) -> Result<()> {
        set(&mut self.name, layer.name.map(|name| Some(tidy(&name))));
        set(&mut self.damage_only_agreement, layer.damage_only_agreement);
        set(&mut self.call_back_silent, layer.call_back_silent.map(Some));
        set(&mut self.directory.example, layer.example_directory);
        self.example_numbers = layer.example_numbers.unwrap_or_else(|| source.is_built_in());
        if let Some(example) = layer.example_numbers {
            self.directory.centres.iter_mut().for_each(|centre| centre.example_phone = example);
            self.bodies.iter_mut().for_each(|body| body.example_phone = example);
            self.example_interpreter = example;
        }
        if let Some(phone) = &layer.interpreter_phone {
            self.interpreter_phone = source.phone(phone)?;
            self.example_interpreter = self.example_numbers;
        }
        set(
            &mut self.silent_prompt,
            layer.silent_prompt.map(|all| source.texts(&all, MAX_PROMPT_STEPS)).transpose()?,
        );
        set(
            &mut self.text_replies,
            layer.text_replies.map(|all| source.texts(&all, MAX_TEXT_REPLIES)).transpose()?,
        );
        self.operations.lay(layer.operations);
        self.lay_suppliers(source, layer.suppliers)?;
        self.lay_notices(source, layer.notices)?;
        set(&mut self.hotline_needs_order, layer.hotline_needs_order);
        if let Some(minutes) = layer.suspension_minutes {
            self.suspension_minutes = values::suspension_minutes(*minutes.get_ref())
                .map_err(|cause| source.blame(&minutes, cause))?;
        }
        set(&mut self.fixed_line, layer.fixed_line);
        if let Some(town) = &layer.town {
            self.town = Some(source.comune(town)?.istat);
        }
        self.questions.0.extend(layer.questions.iter().map(|(topic, words)| (*topic, tidy_words(words))));
        for (code, entry) in as_written(layer.centres) {
            self.centre(source, &code, entry)?;
        }
        for (code, entry) in as_written(layer.bodies) {
            self.body(source, &code, entry)?;
        }
        if let Some(codes) = layer.major_event_bodies {
            self.major_event_bodies =
                codes.iter().map(|code| self.known_code(source, code)).collect::<Result<_>>()?;
        }
        for (comune, codes) in as_written(layer.competence) {
            self.competence(source, &comune, &codes)?;
        }
        for (district, town) in as_written(layer.districts) {
            self.directory.districts.insert(source.district(&district)?, source.comune(&town)?.istat);
        }
        // Macro categories first, so that an event may be written above its own.
        let mut events = as_written(layer.events);
        events.sort_by_key(|(id, _)| id.get_ref().contains('/'));
        events.into_iter().try_for_each(|(id, entry)| self.event(source, &id, entry))?;
        self.lay_signs(source, layer.classes, layer.signs)
    }

    fn centre(&mut self, source: &Source, key: &Text, entry: format::Centre) -> Result<()> {
        let code = source.code(key)?.to_ascii_uppercase();
        let centres = &mut self.directory.centres;
        if entry.remove {
            return source.remove(key, centres, |centre| centre.code == code);
        }
        if self.bodies.iter().any(|body| body.code == code) {
            return Err(source.blame(key, msg!("site-code-taken", code = code)));
        }
        let seat = entry.comune.as_ref().map(|name| source.comune(name)).transpose()?;
        if centres.iter().all(|centre| centre.code != code) {
            let (Some(agency), Some(seat), Some(_)) = (entry.agency, seat, &entry.phone) else {
                return Err(source.incomplete(key, "agency, comune, phone"));
            };
            source.room(key, centres)?;
            centres.push(Psap::new(&code, agency, seat.istat));
        }
        let Some(centre) = centres.iter_mut().rfind(|centre| centre.code == code) else { return Ok(()) };
        set(&mut centre.agency, entry.agency);
        set(&mut centre.istat, seat.map(|seat| seat.istat));
        set(&mut centre.province, seat.map(|seat| seat.province.to_owned()));
        set(&mut centre.prefix, entry.prefix.map(|prefix| source.district(&prefix)).transpose()?);
        set(&mut centre.site, entry.site.as_deref().map(tidy));
        set(&mut centre.example_phone, entry.phone.as_ref().map(|_| self.example_numbers));
        set(&mut centre.phone, entry.phone.map(|phone| source.phone(&phone)).transpose()?);
        set(&mut centre.hotline, clearable(entry.hotline, |phone| source.phone(phone))?);
        set(&mut centre.endpoint, clearable(entry.endpoint, |url| source.endpoint(url))?);
        set(&mut centre.stand_ins, entry.stand_ins);
        if let Some(revision) = entry.revision {
            centre.revision =
                values::revision(*revision.get_ref()).map_err(|cause| source.blame(&revision, cause))?;
        }
        Ok(())
    }

    fn body(&mut self, source: &Source, key: &Text, entry: format::Body) -> Result<()> {
        let code = source.code(key)?.to_ascii_uppercase();
        if entry.remove {
            return source.remove(key, &mut self.bodies, |body| body.code == code);
        }
        if self.directory.get(&code).is_some() {
            return Err(source.blame(key, msg!("site-code-taken", code = code)));
        }
        if self.bodies.iter().all(|body| body.code != code) {
            if entry.name.is_none() || entry.phone.is_none() {
                return Err(source.incomplete(key, "name, phone"));
            }
            source.room(key, &self.bodies)?;
            self.bodies.push(Body { code: code.clone(), ..Body::default() });
        }
        let Some(body) = self.bodies.iter_mut().rfind(|body| body.code == code) else { return Ok(()) };
        set(&mut body.name, entry.name.as_ref().map(tidy_words));
        set(&mut body.example_phone, entry.phone.as_ref().map(|_| self.example_numbers));
        set(&mut body.phone, entry.phone.map(|phone| source.phone(&phone)).transpose()?);
        set(&mut body.region, clearable(entry.region, |region| source.region(region))?);
        body.words.extend(entry.words.iter().map(|word| tidy(word)));
        Ok(())
    }

    /// The code of a body or centre, as the site spells it.
    fn known_code(&self, source: &Source, written: &Text) -> Result<String> {
        let code = written.get_ref().trim().to_ascii_uppercase();
        match self.bodies.iter().any(|body| body.code == code) || self.directory.get(&code).is_some() {
            true => Ok(code),
            false => Err(source.blame(written, msg!("site-no-such-entry", code = written.get_ref()))),
        }
    }

    fn competence(&mut self, source: &Source, key: &Text, written: &[Text]) -> Result<()> {
        let comune = source.comune(key)?;
        let check = |code: &Text| match self.directory.get(code.get_ref().trim()) {
            Some(centre) if centre.province == comune.province => Ok(centre.code.clone()),
            Some(centre) => {
                let cause = msg!("site-other-province", code = &centre.code, comune = key.get_ref());
                Err(source.blame(code, cause))
            }
            None => Err(source.blame(code, msg!("site-no-such-entry", code = code.get_ref()))),
        };
        let codes = written.iter().map(check).collect::<Result<_>>()?;
        self.directory.competence.insert(comune.istat, codes);
        Ok(())
    }

    fn event(&mut self, source: &Source, key: &Text, entry: format::Event) -> Result<()> {
        let id = source.code(key)?.to_ascii_lowercase();
        if entry.remove {
            return source.remove(key, &mut self.events.0, |event| event.id == id || event.macro_id() == id);
        }
        if self.events.get(&id).is_none() {
            self.add_event(source, key, &id, &entry)?;
        }
        if let Some(only) = entry.only.as_ref().filter(|only| !only.get_ref().is_police()) {
            return Err(source.blame(only, msg!("site-bad-only")));
        }
        let (name, is_own) = (entry.name.as_ref().map(tidy_words), !source.is_built_in());
        // What is said of a macro category holds for its events too.
        for event in self.events.0.iter_mut().filter(|event| event.id == id || event.macro_id() == id) {
            set(&mut event.service, entry.agency);
            set(&mut event.only, entry.only.as_ref().map(|only| Some(*only.get_ref())));
            set(&mut event.copy, entry.copy.clone());
            set(&mut event.local_police, entry.local_police);
            match id.contains('/') {
                true => set(&mut event.name, name.clone().map(Some)),
                false => set(&mut event.macro_name, name.clone()),
            }
            if event.id == id {
                set(&mut event.weight, entry.weight);
                let plain = entry.words.iter().map(|word| (word, None));
                let flagged =
                    entry.flagged.iter().flat_map(|(flag, all)| all.iter().map(|word| (word, Some(*flag))));
                for (word, flag) in plain.chain(flagged) {
                    source.room(key, &event.words)?;
                    event.learn(tidy(word), flag);
                    // Many built-in words, such as `incrocio`, name an event only when they are typed alone.
                    if is_own {
                        self.vocabulary.learn_plain(signs::of_word(event, flag), word);
                    }
                }
            }
        }
        Ok(())
    }

    /// Puts a new macro category last, and a new event last in its macro category.
    fn add_event(&mut self, source: &Source, key: &Text, id: &str, entry: &format::Event) -> Result<()> {
        source.room(key, &self.events.0)?;
        let Some((category, _)) = id.split_once('/') else {
            if entry.name.is_none() || entry.agency.is_none() {
                return Err(source.incomplete(key, "name, agency"));
            }
            self.events.0.push(EventKind { id: id.to_owned(), ..EventKind::default() });
            return Ok(());
        };
        let parent = self.events.get(category);
        let parent = parent.ok_or_else(|| source.blame(key, msg!("site-no-such-entry", code = category)))?;
        if entry.name.is_none() {
            return Err(source.incomplete(key, "name"));
        }
        let event = EventKind { id: id.to_owned(), weight: 0, words: Vec::new(), ..parent.clone() };
        let last = self.events.0.iter().rposition(|event| event.macro_id() == category);
        self.events.0.insert(last.map_or(0, |last| last + 1), event);
        Ok(())
    }
}

/// The checks on single values.
impl Source {
    fn comune(&self, name: &Text) -> Result<&'static Comune> {
        geo::comune_named(name.get_ref()).map_err(|cause| self.blame(name, cause))
    }

    /// A region's name as the gazetteer has it, where the second of two languages follows a slash.
    fn region(&self, name: &Text) -> Result<String> {
        let first_language = |name: &str| text::fold(name.split('/').next().unwrap_or(name));
        let wanted = first_language(name.get_ref());
        let runs = geo::comuni().chunk_by(|a, b| a.region == b.region).filter_map(<[Comune]>::first);
        let found = runs
            .map(|comune| comune.region)
            .find(|region| first_language(region) == wanted)
            .map(str::to_owned);
        found.ok_or_else(|| self.blame(name, msg!("site-bad-region", value = name.get_ref())))
    }

    pub(super) fn code<'a>(&self, key: &'a Text) -> Result<&'a str> {
        values::code(key.get_ref()).map_err(|cause| self.blame(key, cause))
    }

    fn district(&self, written: &Text) -> Result<String> {
        values::district(written.get_ref()).map_err(|cause| self.blame(written, cause))
    }

    pub(super) fn phone(&self, written: &Text) -> Result<String> {
        values::phone(written.get_ref()).map_err(|cause| self.blame(written, cause))
    }

    fn endpoint(&self, written: &Text) -> Result<String> {
        values::endpoint(written.get_ref()).map_err(|cause| self.blame(written, cause))
    }

    fn texts(&self, written: &Spanned<Vec<Words>>, limit: usize) -> Result<Vec<Words>> {
        match written.get_ref().len() <= limit {
            true => Ok(written.get_ref().iter().map(tidy_words).collect()),
            false => Err(self.blame(written, msg!("site-too-many", limit = limit))),
        }
    }

    pub(super) fn incomplete(&self, key: &Text, needs: &str) -> Msg {
        self.blame(key, msg!("site-incomplete", code = key.get_ref(), needs = needs))
    }

    pub(super) fn room<T>(&self, key: &Text, entries: &[T]) -> Result<()> {
        match entries.len() < MAX_ENTRIES {
            true => Ok(()),
            false => Err(self.blame(key, msg!("site-too-many", limit = MAX_ENTRIES))),
        }
    }

    pub(super) fn remove<T>(
        &self,
        key: &Text,
        entries: &mut Vec<T>,
        meant: impl Fn(&T) -> bool,
    ) -> Result<()> {
        if !entries.iter().any(&meant) {
            return Err(self.blame(key, msg!("site-no-such-entry", code = key.get_ref())));
        }
        entries.retain(|entry| !meant(entry));
        Ok(())
    }
}

pub(super) fn set<T>(place: &mut T, value: Option<T>) {
    if let Some(value) = value {
        *place = value;
    }
}

/// An optional value, which `""` takes away.
fn clearable(
    written: Option<Text>,
    read: impl Fn(&Text) -> Result<String>,
) -> Result<Option<Option<String>>> {
    let value = |text: Text| (!text.get_ref().trim().is_empty()).then(|| read(&text)).transpose();
    written.map(value).transpose()
}

fn tidy(text: &str) -> String {
    text::tidy(text, MAX_TEXT_CHARS)
}

fn tidy_words(words: &Words) -> Words {
    match words {
        Words::Same(text) => Words::Same(tidy(text)),
        Words::Both { it, en } => Words::Both { it: tidy(it), en: tidy(en) },
    }
}
