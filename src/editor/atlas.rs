//! The places and street lists at hand. They are read on another thread.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use crate::geo::streets::StreetList;
use crate::geo::{Istat, Places};

/// The comuni whose lists are kept.
const MAX_KEPT: usize = 12;

#[derive(Default)]
pub struct Atlas {
    /// Built when first needed, unless the imported ones have come by then.
    places: OnceCell<Places>,
    /// A practice desk's partial lists, for comuni with none imported.
    practice: BTreeMap<Istat, Arc<StreetList>>,
    loaded: BTreeMap<Istat, Arc<StreetList>>,
    /// Asked for during this call. Each call asks anew, so that an import is soon seen.
    asked: Vec<Istat>,
    wanted: Vec<Istat>,
}

impl Atlas {
    pub fn for_practice(names: BTreeMap<Istat, Vec<String>>) -> Self {
        let practice = names.into_iter().map(|(istat, names)| (istat, Arc::new(StreetList::partial(names))));
        Self { practice: practice.collect(), ..Self::default() }
    }

    pub fn begin_call(&mut self) {
        self.asked.clear();
    }

    pub fn places(&self) -> &Places {
        self.places.get_or_init(Places::built_in)
    }

    pub fn set_places(&mut self, places: Places) {
        self.places = places.into();
    }

    pub fn streets(&self, istat: Istat) -> Option<&Arc<StreetList>> {
        self.loaded.get(&istat).or(self.practice.get(&istat))
    }

    pub fn want(&mut self, istat: Istat) {
        if !self.asked.contains(&istat) {
            self.asked.push(istat);
            self.wanted.push(istat);
        }
    }

    /// The lists that the shell is to read.
    pub fn take_wanted(&mut self) -> Vec<Istat> {
        std::mem::take(&mut self.wanted)
    }

    pub fn keep(&mut self, istat: Istat, list: Arc<StreetList>, in_play: &[Istat]) {
        self.loaded.insert(istat, list);
        if self.loaded.len() > MAX_KEPT {
            self.loaded.retain(|kept, _| in_play.contains(kept));
        }
    }
}
