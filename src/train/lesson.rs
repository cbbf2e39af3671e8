//! The lessons, as `data/lessons` has them.

use std::sync::Arc;

use include_dir::{Dir, include_dir};
use serde::Deserialize;

use super::round::Round;
use crate::base::{Result, Words, file, msg};
use crate::desk::Desk;
use crate::editor::action::Action;
use crate::sim::scenario::Scenario;
use crate::sim::score::Mark;

static LESSONS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/data/lessons");

const FORMAT_VERSION: u32 = 1;
/// The site whose centres the written calls expect.
pub const SITE: &str = "milano";

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    version: u32,
    pub title: Words,
    /// Paragraphs, in which `{transfer}` stands for that action's key.
    pub intro: Vec<Words>,
    /// A line for each call, shown over the desk.
    tips: Vec<Words>,
    /// The application is blocked during its calls.
    #[serde(default)]
    paper: bool,
    /// Marks that a later lesson teaches, and this one does not score.
    #[serde(default)]
    untaught: Vec<Mark>,
    scenario: Arc<Scenario>,
}

impl Lesson {
    /// In the order of the course.
    pub fn all() -> Result<Vec<Self>> {
        let mut files: Vec<_> = LESSONS.files().collect();
        files.sort_by_key(|file| file.path());
        let read = |shipped: &include_dir::File<'_>| {
            let lesson: Self = file::parse_toml(shipped.contents_utf8().unwrap_or_default(), shipped.path())?;
            match lesson.version {
                FORMAT_VERSION => Ok(lesson),
                found => Err(file::in_file(
                    shipped.path(),
                    msg!("scenario-version", found = found, known = FORMAT_VERSION),
                )),
            }
        };
        files.into_iter().map(read).collect()
    }

    pub fn rounds(&self) -> Vec<Round> {
        let round = |(index, call)| Round {
            tip: self.tips.get(index).cloned(),
            on_paper: self.paper,
            untaught: self.untaught.clone(),
            ..Round::single(&self.scenario, call)
        };
        self.scenario.calls.iter().enumerate().map(round).collect()
    }
}

/// The text in the desk's language, naming the keys of its keymap.
pub fn with_keys(words: &Words, desk: &Desk) -> String {
    Action::ALL.iter().fold(words.text(desk.lang).to_owned(), |text, action| {
        let by_palette =
            || format!("{} › {}", desk.key(Action::Palette).unwrap_or_default(), action.label(desk.lang));
        let key = desk.key(*action).map_or_else(by_palette, str::to_owned);
        text.replace(&format!("{{{}}}", action.name()), &key)
    })
}
