//! What opens over the panes: a list to pick from, a page to read, or the key test.

use super::Desk;
use super::sheet::{self, Entry};
use crate::base::{Msg, msg, text};
use crate::editor::action::Action;
use crate::editor::input::Key;
use crate::editor::line::Line;
use crate::geo::Place;
use crate::procedure::card::{CardId, MAX_FIELD_CHARS};
use crate::procedure::events::Flags;
use crate::procedure::fact::{Reason, Record};
use crate::procedure::location::Fix;
use crate::protocol::summary::Summary;

const PAGE_STEP: usize = 10;
/// Three SMS.
const MAX_REPLY_CHARS: usize = 459;
const KEYS_SHOWN: usize = 8;

pub enum Overlay {
    Picker(Picker),
    Page(Page),
    /// The map over the whole screen, with a cursor.
    Map,
    /// The latest keys to arrive, each with what it would do.
    KeyTest(Vec<(String, Option<Action>)>),
}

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
}

impl List {
    pub fn title(self) -> Msg {
        Msg::named(format!("list-{self:?}").to_lowercase())
    }

    /// What the keys do in it.
    pub fn hint(self) -> Msg {
        Msg::named(format!("list-{self:?}-hint").to_lowercase())
    }

    fn opened_by(self) -> Option<Action> {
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
    pub(super) all: Vec<Row>,
    /// The search whose answer the list waits for.
    pub(super) awaits: Option<u64>,
}

impl Picker {
    pub(super) fn new(list: List, all: Vec<Row>) -> Self {
        let line = Line::new("", if list == List::Replies { MAX_REPLY_CHARS } else { MAX_FIELD_CHARS });
        Self { list, line, rows: Vec::new(), selected: 0, is_touched: false, all, awaits: None }
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub label: String,
    pub detail: String,
    pub is_dim: bool,
    pub choice: Choice,
}

impl Row {
    pub fn new(label: String, detail: String, choice: Choice) -> Self {
        Self { label, detail, is_dim: false, choice }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Choice {
    Place(Place),
    UnderFix(Box<Fix>, Place),
    Event(String, Flags),
    NoEvent,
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
}

pub struct Page {
    pub title: String,
    pub entries: Vec<Entry>,
    /// The first entry shown.
    pub scroll: usize,
    /// The archived card that it shows.
    pub card: Option<CardId>,
    /// The list that it was opened from, which Esc goes back to.
    back: Option<Box<Picker>>,
}

impl Desk {
    pub(super) fn open_list(&mut self, list: List, all: Vec<Row>) {
        self.refill(Picker::new(list, all));
    }

    pub(super) fn open_page(&mut self, title: &Msg, entries: Vec<Entry>, card: Option<CardId>) {
        let back = match self.overlay.take() {
            Some(Overlay::Picker(picker)) => Some(Box::new(picker)),
            _ => None,
        };
        self.overlay = Some(Overlay::Page(Page { title: self.say(title), entries, scroll: 0, card, back }));
    }

    pub(super) fn open_help(&mut self) {
        let keys = |action: &Action| {
            self.keys.get(action).map(|keys| keys.join("  ")).filter(|keys| !keys.is_empty())
        };
        let by_palette = || format!("{} …", self.key(Action::Palette).unwrap_or_default());
        let entry = |action: &Action| {
            Entry::new(keys(action).unwrap_or_else(by_palette), action.description(self.lang))
        };
        let mut entries =
            vec![Entry::new(String::new(), self.say(&msg!("help-page-flow"))), Entry::default()];
        entries.extend(Action::ALL.iter().map(entry));
        entries.push(Entry::new("Tab  Shift+Tab".to_owned(), self.lang.say("help-page-tab")));
        entries.push(Entry::new(self.lang.say("key-enter"), self.lang.say("help-page-enter")));
        entries.push(Entry::new("Esc".to_owned(), self.lang.say("help-page-esc")));
        self.open_page(&msg!("page-help"), entries, None);
    }

    pub(super) fn open_location_details(&mut self) -> Result<(), Msg> {
        let mut entries = self.kind_details();
        entries.extend(self.view.iter().flat_map(|view| sheet::locations(&view.case.reports, self.lang)));
        if entries.is_empty() {
            return Err(msg!("refuse-no-fix"));
        }
        self.open_page(&msg!("page-location"), entries, None);
        Ok(())
    }

    pub(super) fn show_history(&mut self, summary: &Summary, records: &[Record]) {
        if matches!(&self.overlay, Some(Overlay::Picker(picker)) if picker.list == List::Archive) {
            let entries = sheet::card(summary, records, &self.site, self.lang);
            self.open_page(
                &msg!("pane-card-numbered", card = summary.id.to_string()),
                entries,
                Some(summary.id),
            );
        }
    }

    /// Closes a list that belongs to a card which has come or gone.
    pub(super) fn close_card_overlay(&mut self) {
        let has_case = self.case().is_some();
        self.overlay.take_if(|overlay| match overlay {
            Overlay::Picker(picker) => !matches!(picker.list, List::Palette | List::Archive),
            Overlay::Page(page) => has_case && page.card.is_some(),
            Overlay::Map => true,
            Overlay::KeyTest(_) => false,
        });
    }

    /// Closes the overlay before an action, and says whether the action is still to be done.
    pub(super) fn make_way_for(&mut self, action: Action) -> bool {
        match self.overlay.take() {
            Some(Overlay::Picker(picker)) => {
                let is_own_key = picker.list.opened_by() == Some(action);
                if is_own_key || action.flag().is_some() || action == Action::Priority {
                    self.overlay = Some(Overlay::Picker(picker));
                    return !is_own_key;
                }
                // A choice that was typed but not yet entered is not thrown away by the next key.
                let fills_card =
                    matches!(picker.list, List::Events | List::Centres | List::Comuni | List::Homonyms);
                if fills_card && picker.is_touched && !picker.rows.is_empty() {
                    self.pick(picker);
                }
                true
            }
            Some(Overlay::Page(page)) if action == Action::Correct && page.card.is_some() => {
                self.overlay = Some(Overlay::Page(page));
                true
            }
            Some(Overlay::Page(page)) => {
                !(action == Action::Help && page.title == self.lang.say("page-help"))
            }
            Some(Overlay::Map) => action != Action::Map,
            Some(Overlay::KeyTest(_)) | None => true,
        }
    }

    /// Shows a key in the key test, if that is open, and says whether it took the key.
    pub fn test_key(&mut self, name: String, action: Option<Action>) -> bool {
        let Some(Overlay::KeyTest(seen)) = &mut self.overlay else { return false };
        if seen.len() == KEYS_SHOWN {
            seen.remove(0);
        }
        seen.push((text::clean(&name), action));
        true
    }

    pub(super) fn type_in_overlay(&mut self, text: &str) {
        if let Some(Overlay::Picker(mut picker)) = self.overlay.take_if(|o| matches!(o, Overlay::Picker(_))) {
            picker.line.insert(text);
            (picker.selected, picker.is_touched) = (0, true);
            self.refill(picker);
        }
    }

    pub(super) fn key_in_overlay(&mut self, key: Key) {
        match (self.overlay.take(), key) {
            (Some(Overlay::Page(page)), Key::Esc | Key::Enter) => {
                self.overlay = page.back.map(|p| Overlay::Picker(*p))
            }
            (_, Key::Esc) => self.rest_of_key.clear(),
            (Some(Overlay::Page(mut page)), _) => {
                page.scroll = moved(page.scroll, key, page.entries.len()).unwrap_or(page.scroll);
                self.overlay = Some(Overlay::Page(page));
            }
            (Some(Overlay::Picker(picker)), Key::Enter) => self.pick(picker),
            (Some(Overlay::Picker(picker)), Key::Tab) if picker.list == List::Centres => {
                self.toggle_copy(picker)
            }
            (Some(Overlay::Picker(picker)), Key::Tab) if picker.list == List::Languages => {
                if let Some(Choice::Language(code)) =
                    picker.rows.get(picker.selected).map(|row| row.choice.clone())
                {
                    self.set_language(code, false).unwrap_or_else(|why| self.refuse(why));
                }
            }
            (Some(Overlay::Picker(mut picker)), _) => {
                let before = picker.line.text().to_owned();
                if let Some(selected) = moved(picker.selected, key, picker.rows.len()) {
                    (picker.selected, picker.is_touched) = (selected, true);
                } else if picker.line.edit(key) && picker.line.text() != before {
                    (picker.selected, picker.is_touched) = (0, !picker.line.text().is_empty());
                    return self.refill(picker);
                }
                self.overlay = Some(Overlay::Picker(picker));
            }
            (other, _) => self.overlay = other,
        }
    }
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
