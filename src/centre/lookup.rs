//! Commands that need the archive. The centre asks for them and goes on; the shell reads.

use std::sync::Arc;

use crate::base::Result;
use crate::procedure::card::{CardId, Change};
use crate::procedure::case::Case;
use crate::procedure::fact::{Actor, Record};
use crate::procedure::lead::Decision;
use crate::procedure::paper::PaperForm;
use crate::procedure::site::Site;
use crate::store::summary::Summary;
use crate::store::{Filter, Store};

/// The most cards that a desk's search lists.
const MAX_FOUND: usize = 100;

#[derive(Debug)]
pub struct Lookup {
    pub by: Actor,
    pub seq: u64,
    pub wanted: Wanted,
}

#[derive(Debug)]
pub enum Wanted {
    Cards(String),
    History(CardId),
    ToDecide(CardId, Decision),
    Paper(Box<PaperForm>, Arc<Site>, bool),
    ToCorrect(CardId, Vec<Change>),
}

#[derive(Debug)]
pub enum Found {
    Cards(Vec<Summary>),
    Entered(Box<Case>),
    Card(Box<Summary>, Vec<Record>),
}

#[derive(Debug)]
pub struct Looked {
    pub lookup: Lookup,
    pub found: Result<Found>,
}

impl Lookup {
    pub fn run(self, store: Result<&mut Store>) -> Box<Looked> {
        let found = store.and_then(|store| match &self.wanted {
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
        Box::new(Looked { lookup: self, found })
    }
}
