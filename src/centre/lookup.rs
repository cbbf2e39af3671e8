//! Commands that need the archive. The centre asks for them and goes on; the shell reads.

use std::sync::Arc;

use crate::base::Result;
use crate::procedure::card::{CardId, Change};
use crate::procedure::case::Case;
use crate::procedure::fact::{Actor, Record};
use crate::procedure::lead::Decision;
use crate::procedure::paper::PaperForm;
use crate::procedure::site::Site;
use crate::protocol::summary::Summary;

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
