//! A list that opens over the card, and that typing narrows.

use super::action::Action;
use super::input::Key;
use super::line::Line;
use crate::base::{Lang, Msg, Result, msg, text};
use crate::geo::Place;
use crate::procedure::card::{CardId, MAX_FIELD_CHARS};
use crate::procedure::events::Flags;
use crate::procedure::fact::Reason;
use crate::procedure::fixes::Sighting;
use crate::procedure::phrase::MAX_PHRASE_CHARS;
use crate::procedure::questions::Topic;
use crate::procedure::site::Site;

const PAGE_STEP: usize = 10;
/// Three SMS.
const MAX_REPLY_CHARS: usize = 459;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum List {
    Comuni,
    Homonyms,
    Events,
    Centres,
    Closing,
    Palette,
    Archive,
    Languages,
    Replies,
    Directory,
    /// Another number to call for the card.
    Number,
}

impl List {
    pub fn title(self) -> Msg {
        Msg::named(format!("list-{self:?}").to_lowercase())
    }

    /// What the keys do in it.
    pub fn hint(self) -> Msg {
        Msg::named(format!("list-{self:?}-hint").to_lowercase())
    }

    /// It asks which of a few places is meant.
    pub fn is_of_places(self) -> bool {
        matches!(self, Self::Comuni | Self::Homonyms)
    }

    /// A choice from it only changes the card, and so may be taken without Enter.
    pub fn fills_card(self) -> bool {
        matches!(self, Self::Events | Self::Centres) || self.is_of_places()
    }

    pub fn opened_by(self) -> Option<Action> {
        match self {
            Self::Comuni => Some(Action::ImportLocation),
            Self::Events => Some(Action::Classify),
            Self::Centres => Some(Action::PickPsap),
            Self::Closing => Some(Action::Close),
            Self::Palette => Some(Action::Palette),
            Self::Archive => Some(Action::Archive),
            Self::Languages => Some(Action::Interpreter),
            Self::Replies => Some(Action::Reply),
            Self::Directory => Some(Action::Directory),
            Self::Number => Some(Action::CallNumber),
            Self::Homonyms => None,
        }
    }
}

pub struct Picker {
    pub list: List,
    pub line: Line,
    pub rows: Vec<Row>,
    pub selected: usize,
    /// The operator has typed or moved, so the selected row is a choice and not a default.
    pub is_touched: bool,
    /// Every row, for a list that typing only narrows.
    pub all: Vec<Row>,
    /// The operator has moved through the rows since the last letter.
    pub has_moved: bool,
    pub understood: Understood,
}

/// What the list of events has made of its text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Understood {
    pub is_sure: bool,
    pub question: Option<Topic>,
    /// The text is an event's name or everyday word, or the beginning of one.
    pub is_name: bool,
    /// The text holds more than an event and its flags do, so it goes to Note.
    pub says_more: bool,
    pub has_life_sign: bool,
    /// The text says that nobody is hurt.
    pub denies_injuries: bool,
}

impl Picker {
    pub fn new(list: List, all: Vec<Row>) -> Self {
        let limit = match list {
            List::Replies => MAX_REPLY_CHARS,
            List::Events => MAX_PHRASE_CHARS,
            _ => MAX_FIELD_CHARS,
        };
        let line = Line::new("", limit);
        Self {
            list,
            line,
            rows: Vec::new(),
            selected: 0,
            is_touched: false,
            all,
            has_moved: false,
            understood: Understood::default(),
        }
    }

    /// Whether a key other than Enter takes the highlighted row. A guess never keeps a call from the
    /// emergency services in that way.
    pub fn is_chosen(&self) -> bool {
        let is_guess = !self.understood.is_sure && !self.has_moved;
        let is_no_emergency = matches!(self.choice(), Some(Choice::ForBody(_) | Choice::NoEmergency));
        self.is_touched && !self.rows.is_empty() && !(is_guess && is_no_emergency)
    }

    /// Whether Esc keeps the text. A single word is a search that is being given up.
    pub fn outlives_escape(&self) -> bool {
        self.line.text().trim().contains(' ') || self.understood.has_life_sign
    }

    /// What to ask, or else what the keys do.
    pub fn hint(&self, site: &Site, lang: Lang) -> Msg {
        let is_unsure = self.list == List::Events && !self.understood.is_name && !self.understood.is_sure;
        match self.understood.question {
            Some(topic) => msg!("list-events-ask", question = site.questions.text(topic, lang)),
            None if is_unsure && !self.rows.is_empty() => msg!("list-events-unsure"),
            None => self.list.hint(),
        }
    }

    pub fn choice(&self) -> Option<&Choice> {
        self.rows.get(self.selected).map(|row| &row.choice)
    }

    /// Refuses what the line has no room for.
    pub fn type_text(&mut self, text: &str) -> Result<()> {
        // Words that follow Tab or an arrow begin a word of their own.
        if self.list == List::Events && self.has_moved && !self.line.text().is_empty() {
            self.line.insert(" ");
        }
        let has_fitted = self.line.insert(text);
        (self.selected, self.is_touched, self.has_moved) = (0, true, false);
        has_fitted
            .then_some(())
            .ok_or_else(|| msg!("refuse-field-full", limit = self.line.text().chars().count()))
    }

    /// Moves the selection or edits the text. Says whether the text changed, so that the rows are stale.
    pub fn press(&mut self, key: Key) -> bool {
        let before = self.line.text().to_owned();
        if let Some(selected) = moved(self.selected, key, self.rows.len()) {
            (self.selected, self.is_touched, self.has_moved) = (selected, true, true);
        } else if self.line.edit(key) && self.line.text() != before {
            (self.selected, self.is_touched, self.has_moved) = (0, !self.line.text().is_empty(), false);
            return true;
        }
        false
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub label: String,
    pub detail: String,
    /// Shown above the rows while this one is highlighted.
    pub caption: String,
    pub is_dim: bool,
    pub choice: Choice,
}

impl Row {
    pub fn new(label: String, detail: String, choice: Choice) -> Self {
        Self { label, detail, caption: String::new(), is_dim: false, choice }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Choice {
    Place(Place),
    UnderFix(Box<Sighting>, Place),
    Event(String, Flags),
    NoEvent,
    /// From the list of events, where a choice neither dials nor closes.
    ForBody(String),
    NoEmergency,
    Centre(String),
    Proposal,
    Reason(Reason),
    Body(String),
    Action(Action),
    Card(CardId),
    Silent,
    /// Close against this first card.
    Repeat(CardId),
    Language(Option<String>),
    Reply(String),
    Dial(String),
    Number(String),
}

/// Where a key moves a selection among `count` rows, if it is one that moves it.
pub fn moved(selected: usize, key: Key, count: usize) -> Option<usize> {
    let wanted = match key {
        Key::Down | Key::Tab => selected + 1,
        Key::Up | Key::BackTab => selected.saturating_sub(1),
        Key::PageDown => selected + PAGE_STEP,
        Key::PageUp => selected.saturating_sub(PAGE_STEP),
        _ => return None,
    };
    Some(wanted.min(count.saturating_sub(1)))
}

/// The rows in which every typed word begins a word, those that begin with the text first.
pub fn narrow(rows: &[Row], typed: &str, lang: Lang) -> Vec<Row> {
    let typed = text::fold(typed);
    let words = |row: &Row| match row.choice {
        Choice::Action(action) => {
            text::fold(&format!("{} {} {}", action.label(lang), row.label, action.name()))
        }
        _ => text::fold(&row.label),
    };
    let matches =
        |words: &str| typed.split(' ').all(|part| words.split(' ').any(|word| word.starts_with(part)));
    let mut found: Vec<_> =
        rows.iter().map(|row| (words(row), row)).filter(|(words, _)| matches(words)).collect();
    found.sort_by_key(|(words, _)| !words.starts_with(&typed));
    found.into_iter().map(|(_, row)| row.clone()).collect()
}
