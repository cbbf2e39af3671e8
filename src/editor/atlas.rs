//! The places and street lists at hand. Another thread reads them, and a key that depends on one waits
//! for it, briefly, so that a burst of keys gives what slow typing gives.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use chrono::TimeDelta;

use crate::base::Time;
use crate::base::time::millis;
use crate::geo::streets::StreetList;
use crate::geo::{Istat, Places};

/// The comuni whose lists are kept from one card to the next.
const MAX_KEPT: usize = 12;
/// A list takes some tens of milliseconds. Longer than this is a stalled disk, for which no call waits.
const PATIENCE: TimeDelta = millis(1000);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Loader {
    /// Nobody reads lists for this atlas.
    #[default]
    Absent,
    Prompt,
    /// A key has been waiting since then.
    Awaited(Time),
    /// No key waits until it has caught up.
    Stalled,
}

#[derive(Clone, Default)]
struct Requests {
    /// Asked for since this card began. Each card asks anew, so that an import is soon seen.
    asked: BTreeSet<Istat>,
    /// Not yet handed to the shell.
    wanted: Vec<Istat>,
    /// Asked for, with no earlier answer to go on meanwhile.
    unanswered: BTreeSet<Istat>,
}

#[derive(Clone, Default)]
pub struct Atlas {
    /// Built when first needed, unless the imported ones have come by then.
    places: OnceCell<Places>,
    awaits_places: bool,
    /// A practice desk's partial lists, for comuni with none imported.
    practice: BTreeMap<Istat, Arc<StreetList>>,
    /// `None` for a comune that has no list.
    loaded: BTreeMap<Istat, Option<Arc<StreetList>>>,
    requests: RefCell<Requests>,
    loader: Loader,
}

impl Atlas {
    pub fn for_practice(names: BTreeMap<Istat, Vec<String>>) -> Self {
        let practice = names.into_iter().map(|(istat, names)| (istat, Arc::new(StreetList::partial(names))));
        Self { practice: practice.collect(), ..Self::default() }
    }

    /// A shell has begun to read for it: first the places, then each list that is wanted.
    pub fn expect_loader(&mut self) {
        (self.loader, self.awaits_places) = (Loader::Prompt, true);
        let requests = self.requests.get_mut();
        requests.wanted = requests.asked.iter().copied().collect();
    }

    pub fn begin_card(&mut self) {
        let asked = std::mem::take(&mut self.requests.get_mut().asked);
        if self.loaded.len() > MAX_KEPT {
            self.loaded.retain(|istat, _| asked.len() <= MAX_KEPT && asked.contains(istat));
        }
    }

    pub fn places(&self) -> &Places {
        self.places.get_or_init(Places::built_in)
    }

    /// `None` if they could not be read, which leaves the built-in ones.
    pub fn places_loaded(&mut self, places: Option<Places>) {
        self.places = places.map_or_else(OnceCell::new, OnceCell::from);
        self.awaits_places = false;
        self.note_answer();
    }

    /// A comune's streets as far as they are known. Asking makes them wanted.
    pub fn streets(&self, istat: Istat) -> Option<Arc<StreetList>> {
        let mut requests = self.requests.borrow_mut();
        if requests.asked.insert(istat) {
            requests.wanted.push(istat);
            requests.unanswered.extend((!self.loaded.contains_key(&istat)).then_some(istat));
        }
        self.loaded.get(&istat).cloned().flatten().or_else(|| self.practice.get(&istat).cloned())
    }

    /// The lists that the shell is to read.
    pub fn take_wanted(&mut self) -> Vec<Istat> {
        std::mem::take(&mut self.requests.get_mut().wanted)
    }

    /// Says whether it is news for the open card.
    pub fn streets_loaded(&mut self, istat: Istat, list: Option<Arc<StreetList>>) -> bool {
        let requests = self.requests.get_mut();
        if !requests.unanswered.remove(&istat) && !requests.asked.contains(&istat) {
            return false;
        }
        let before = self.loaded.insert(istat, list.clone()).flatten();
        self.note_answer();
        before.as_ref().map(Arc::as_ptr) != list.as_ref().map(Arc::as_ptr)
    }

    fn is_loading(&self) -> bool {
        self.awaits_places || !self.requests.borrow().unanswered.is_empty()
    }

    fn note_answer(&mut self) {
        if self.loader != Loader::Absent && !self.is_loading() {
            self.loader = Loader::Prompt;
        }
    }

    /// Whether a key that depends on the lists may go ahead.
    pub fn is_ready(&mut self, now: Time) -> bool {
        self.loader = match self.loader {
            Loader::Prompt if self.is_loading() => Loader::Awaited(now),
            Loader::Awaited(since) if (now - since).abs() >= PATIENCE => Loader::Stalled,
            other => other,
        };
        !matches!(self.loader, Loader::Awaited(_))
    }
}
