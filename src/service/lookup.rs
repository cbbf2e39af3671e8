//! Reads from the archive what the centre has asked for.

use crate::base::Result;
use crate::centre::lookup::{Found, Looked, Lookup, Wanted};
use crate::store::{Filter, Store};

/// The most cards that a desk's search lists.
const MAX_FOUND: usize = 100;

pub fn run(lookup: Lookup, store: Result<&mut Store>) -> Box<Looked> {
    let found = store.and_then(|store| match &lookup.wanted {
        Wanted::Cards(text) => {
            store.search(&Filter { text: text.clone(), ..Filter::default() }, MAX_FOUND).map(Found::Cards)
        }
        Wanted::Paper(form, site, practice) => {
            store.add_paper(form, site, *practice).map(|(case, _)| Found::Entered(Box::new(case)))
        }
        Wanted::History(card) | Wanted::ToCorrect(card, _) | Wanted::ToDecide(card, _) => {
            Ok(Found::Card(Box::new(store.summary(*card)?), store.history(*card)?))
        }
    });
    Box::new(Looked { lookup, found })
}
