//! A site: everything that differs from one first-level centre to another, read from TOML.
//!
//! A site is a stack of files, each laid over the one that it inherits. `docs/sites.md` has the format.

mod changes;
mod format;
mod overlay;
mod support;
#[cfg(test)]
pub(super) mod tests;
pub mod values;

use std::path::PathBuf;

use include_dir::{Dir, include_dir};

use super::directory::{Agency, Body, Directory, Psap};
use super::events::Events;
use super::location::FixedLineNames;
use super::operations::Operations;
use super::questions::Questions;
use super::signs::Vocabulary;
use crate::base::{Msg, Result, Words, file, msg, text};
use crate::geo::{self, Istat};
pub use changes::{Changes, Entry};
use format::Layer;
use overlay::Draft;
pub use support::{Notices, Supplier};

static BUILT_IN: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/data/sites");

/// What every site stands on, whether or not it says so.
const ROOT: &str = "italia";
/// The root's vocabulary. A file may use the classes of words of those before it.
const SIGNS: [&str; 5] = ["classes", "medical", "police", "fire", "others"];
const MAX_LAYERS: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    pub id: String,
    pub name: String,
    /// Where a call is taken to be when nothing says otherwise (R15).
    pub town: Istat,
    pub directory: Directory,
    pub events: Events,
    pub vocabulary: Vocabulary,
    pub questions: Questions,
    pub bodies: Vec<Body>,
    pub fixed_line: FixedLineNames,
    /// Accidents with damage only go to the Polizia Locale (R9).
    pub damage_only_agreement: bool,
    /// Silent calls are called back (H4).
    pub call_back_silent: bool,
    /// The steps to follow on a silent call (R4).
    pub silent_prompt: Vec<Words>,
    /// Canned texts for a text call, beyond the questions (S5).
    pub text_replies: Vec<Words>,
    /// The interpreting service (S1).
    pub interpreter_phone: String,
    pub example_interpreter: bool,
    /// The operator confirms the shift lead's order before the HOTLINE is dialled (H8).
    pub hotline_needs_order: bool,
    /// How long a suspension of transfers lasts (H9).
    pub suspension_minutes: u16,
    pub operations: Operations,
    pub suppliers: Vec<Supplier>,
    pub notices: Notices,
    major_event_bodies: Vec<String>,
    /// The number of some centre or body, or the interpreter's, is invented or missing.
    pub example_numbers: bool,
}

/// The text of a site file, and the name to give it in an error.
#[derive(Clone, Debug)]
pub struct Source {
    pub origin: PathBuf,
    pub text: String,
}

impl Site {
    pub fn built_in(id: &str) -> Result<Self> {
        Self::load(id, |_| Ok(None))
    }

    /// Builds the site `id`. `own` gives the user's file of a name, if there is one: that file lies
    /// over the built-in one of the same name, unless it inherits another.
    pub fn load(id: &str, own: impl Fn(&str) -> Result<Option<Source>>) -> Result<Self> {
        let layers = stack(id, own)?;
        let mut draft = Draft::default();
        let mut origin = PathBuf::new();
        for (source, layer) in layers.into_iter().rev() {
            draft.lay(&source, layer)?;
            if source.is_built_in() && source.origin.file_stem().is_some_and(|name| name == ROOT) {
                for signs in SIGNS.iter().filter_map(|name| Source::built_in(&format!("signs/{name}"))) {
                    draft.lay(&signs, Layer::parse(&signs)?)?;
                }
            }
            origin = source.origin;
        }
        let town = draft.town.ok_or_else(|| file::in_file(&origin, msg!("site-no-town")))?;
        let site = Self {
            id: id.to_owned(),
            name: draft.name.unwrap_or_else(|| text::clean(id)),
            town,
            directory: draft.directory,
            events: draft.events,
            vocabulary: draft.vocabulary,
            questions: draft.questions,
            bodies: draft.bodies,
            fixed_line: draft.fixed_line,
            damage_only_agreement: draft.damage_only_agreement,
            call_back_silent: draft.call_back_silent.unwrap_or(true),
            silent_prompt: draft.silent_prompt,
            text_replies: draft.text_replies,
            interpreter_phone: draft.interpreter_phone,
            example_interpreter: draft.example_interpreter,
            hotline_needs_order: draft.hotline_needs_order,
            suspension_minutes: draft.suspension_minutes,
            operations: draft.operations,
            suppliers: draft.suppliers,
            notices: draft.notices,
            major_event_bodies: draft.major_event_bodies,
            example_numbers: true,
        };
        site.completed().map_err(|cause| file::in_file(&origin, cause))
    }

    /// Whether a comune is in another region than the site's own town.
    pub fn is_far(&self, comune: Istat) -> bool {
        let region = |istat| crate::geo::comune(istat).map(|comune| comune.region);
        region(comune) != region(self.town)
    }

    /// Checks that the site can route, and sums up its numbers.
    fn completed(mut self) -> Result<Self> {
        let centres = self.directory.all();
        // With a centre of each agency, routing always has somewhere to send (R15).
        let absent = |agency: &Agency| centres.iter().all(|centre| centre.agency != *agency);
        if let Some(agency) = Agency::ALL.into_iter().find(absent) {
            return Err(msg!("site-no-centre", agency = agency.to_string()));
        }
        self.example_numbers = self.example_interpreter
            || centres.iter().any(|centre| centre.example_phone)
            || self.bodies.iter().any(|body| body.example_phone);
        Ok(self)
    }

    /// Whom to inform of a major event (H10): each agency's nearest centre, in the province if it has
    /// one there, then the site's listed bodies.
    pub fn major_event_recipients(&self, comune: Istat) -> Vec<String> {
        let nearest = |agency: Agency| {
            let town = geo::comune(comune).or_else(|| geo::comune(self.town))?;
            let elsewhere = |centre: &Psap| centre.province != town.province;
            let distance_m = |centre: &Psap| centre.distance_m(town.point);
            let centres = self.directory.all().iter().filter(|centre| centre.agency == agency);
            centres
                .min_by(|a, b| elsewhere(a).cmp(&elsewhere(b)).then(distance_m(a).total_cmp(&distance_m(b))))
        };
        let mut codes: Vec<_> =
            Agency::ALL.into_iter().filter_map(nearest).map(|centre| centre.code.clone()).collect();
        // A file above the list's own may have removed one.
        for code in self.major_event_bodies.iter().filter(|code| self.phone_of(code).is_some()) {
            if !codes.contains(code) {
                codes.push(code.clone());
            }
        }
        codes
    }

    /// What a centre or another body is called. A code that the site no longer has stands for itself.
    pub fn name_of(&self, code: &str, lang: crate::base::Lang) -> String {
        let body = || self.body(code).map_or(code, |body| body.name.text(lang)).to_owned();
        self.directory.get(code).map_or_else(body, |psap| psap.name())
    }

    pub fn phone_of(&self, code: &str) -> Option<&str> {
        let body = || self.body(code).map(|body| body.phone.as_str());
        self.directory.get(code).map(|psap| psap.phone.as_str()).or_else(body)
    }

    pub fn body(&self, code: &str) -> Option<&Body> {
        self.bodies.iter().find(|body| body.code.eq_ignore_ascii_case(code))
    }

    /// The bodies with a name or word that begins with each word of `text`, in the site's order.
    pub fn search_bodies(&self, text: &str) -> Vec<&Body> {
        let typed = text::fold(text);
        self.bodies.iter().filter(|body| body.matches(&typed)).collect()
    }
}

impl Source {
    fn built_in(name: &str) -> Option<Self> {
        let file = BUILT_IN.get_file(format!("{name}.toml"))?;
        Some(Self { origin: file.path().to_owned(), text: file.contents_utf8()?.to_owned() })
    }

    fn is_built_in(&self) -> bool {
        BUILT_IN.get_file(&self.origin).is_some_and(|file| file.contents() == self.text.as_bytes())
    }

    /// Names the line on which `value` was written.
    pub(super) fn blame<T>(&self, value: &toml::Spanned<T>, cause: Msg) -> Msg {
        file::at_offset(&self.origin, &self.text, value.span().start, cause)
    }
}

/// The files of a site, topmost first.
fn stack(id: &str, own: impl Fn(&str) -> Result<Option<Source>>) -> Result<Vec<(Source, Layer)>> {
    let unknown = |name: &str| msg!("site-unknown", name = name, known = built_in_ids().join(", "));
    let mut layers = Vec::new();
    let mut read_own: Vec<String> = Vec::new();
    let mut name = id.to_owned();
    let mut if_missing = unknown(id);
    loop {
        // Once the user's file of a name is on the stack, that name means the built-in one.
        let mine = if read_own.contains(&name) { None } else { own(&name)? };
        let is_own = mine.is_some();
        let source = mine.or_else(|| Source::built_in(&name)).ok_or(if_missing)?;
        let layer = Layer::parse(&source)?;
        read_own.push(name.clone());
        let parent = match &layer.inherits {
            Some(parent) => parent.get_ref().trim().to_lowercase(),
            None if is_own && Source::built_in(&name).is_some() => name.clone(),
            None if name == ROOT => {
                layers.push((source, layer));
                return Ok(layers);
            }
            None => ROOT.to_owned(),
        };
        let too_deep = layers.len() + 1 >= MAX_LAYERS;
        let cause = match too_deep || read_own.contains(&parent) {
            true => msg!("site-circle", limit = MAX_LAYERS),
            false => unknown(&parent),
        };
        if_missing = match &layer.inherits {
            Some(written) => source.blame(written, cause),
            None => file::in_file(&source.origin, cause),
        };
        if too_deep {
            return Err(if_missing);
        }
        layers.push((source, layer));
        name = parent;
    }
}

/// The built-in files that are whole sites, and not only something to inherit.
fn built_in_ids() -> Vec<&'static str> {
    let sites =
        BUILT_IN.files().filter(|file| file.contents_utf8().is_some_and(|text| text.contains("\ntown = ")));
    sites.filter_map(|file| file.path().file_stem()?.to_str()).collect()
}
