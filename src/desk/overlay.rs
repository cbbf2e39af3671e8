//! What opens over the panes: a list to pick from, a page to read, the map, or the key test.

use super::sheet::Entry;
use crate::base::text;
use crate::editor::action::Action;
use crate::editor::picker::{List, Picker};
use crate::procedure::card::CardId;
use crate::procedure::repeats::Earlier;

const KEYS_SHOWN: usize = 8;

pub enum Overlay {
    Picker(Picker),
    Page(Page),
    /// The map over the whole screen, with a cursor.
    Map,
    /// The latest keys to arrive, each with what it would do.
    KeyTest(Vec<(String, Option<Action>)>),
}

pub struct Page {
    pub title: String,
    pub entries: Vec<Entry>,
    /// The first entry shown.
    pub scroll: usize,
    /// The archived card that it shows.
    pub card: Option<ShownCard>,
    /// The list that it was opened from, which Esc goes back to.
    pub(super) back: Option<Box<Picker>>,
}

pub struct ShownCard {
    pub id: CardId,
    /// What a link takes from it, unless it has been erased.
    pub earlier: Option<Box<Earlier>>,
}

impl Overlay {
    /// A page in place of what is open. Esc goes back to that, if it is a list.
    pub fn page(title: String, entries: Vec<Entry>, card: Option<ShownCard>, over: Option<Self>) -> Self {
        let back = match over {
            Some(Self::Picker(picker)) => Some(Box::new(picker)),
            _ => None,
        };
        Self::Page(Page { title, entries, scroll: 0, card, back })
    }

    pub fn list(&self) -> Option<List> {
        match self {
            Self::Picker(picker) => Some(picker.list),
            _ => None,
        }
    }

    /// The archived card that is on the screen.
    pub fn card(&self) -> Option<&ShownCard> {
        match self {
            Self::Page(page) => page.card.as_ref(),
            _ => None,
        }
    }

    /// Whether it closes when a card comes to the desk or leaves it.
    pub fn goes_with_the_card(&self, has_case: bool) -> bool {
        match self {
            Self::Picker(picker) => !matches!(picker.list, List::Palette | List::Archive),
            Self::Page(page) => has_case && page.card.is_some(),
            Self::Map => true,
            Self::KeyTest(_) => false,
        }
    }

    /// Shows a key, if this is the key test, and says whether it took the key.
    pub fn test_key(&mut self, name: &str, action: Option<Action>) -> bool {
        let Self::KeyTest(seen) = self else { return false };
        if seen.len() == KEYS_SHOWN {
            seen.remove(0);
        }
        seen.push((text::clean(name), action));
        true
    }
}
