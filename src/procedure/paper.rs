//! A call that was taken on form Mod01, as it enters the archive (M4, M6).

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::address::Whereabouts;
use super::call::DeskId;
use super::card::{CardId, Draft};
use super::fixes::Sighting;
use super::number::Dialled;
use super::reason::Reason;
use super::routing::Query;
use crate::base::{Msg, Result, Time};
use crate::geo::Istat;

/// Stands for the recipient of a form that names none, so that the lead is shown it.
pub const NOBODY: &str = "?";
/// Leaves room for a slash and a [`content_hash`] within a serial's length.
pub const MAX_STEM_CHARS: usize = 60;

/// A hash of a form's content, which tells apart two forms with one serial. It is written in letters alone,
/// so that a serial which ends in it is not taken for a number of a series.
pub fn content_hash(content: &serde_json::Value) -> String {
    Sha256::digest(content.to_string()).iter().take(10).map(|byte| char::from(b'A' + byte % 26)).collect()
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PaperForm {
    /// `<series>-<number>`, unique across desks and printed kits.
    pub serial: String,
    /// When the call was taken.
    pub at: Time,
    /// Who signed it. Empty for a form that was never signed.
    pub operator: String,
    pub desk: Option<DeskId>,
    pub dialled: Option<Dialled>,
    /// The caller's number, the place, the event and the rest, as on any card.
    pub card: Draft,
    /// The code of the centre or body that got the call. Empty if none did, or it is not known.
    pub psap: String,
    /// Why it was closed with no handover.
    pub reason: Option<Reason>,
    /// The fields that were marked as unknown.
    pub unknown: Vec<String>,
    /// Fields of the site's form that a card does not have, and values that could not be understood.
    pub extra: BTreeMap<String, String>,
    /// The open card that it took over.
    pub carried_from: Option<CardId>,
    /// That call's fixes, best first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sightings: Vec<Sighting>,
    /// For an imported form, a hash of its cells as they were written. By it the same row is known again,
    /// whatever the street lists make of its address by then.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub written_hash: Option<String>,
}

impl PaperForm {
    pub fn whereabouts(&self) -> Whereabouts {
        self.card.address.whereabouts(&self.sightings)
    }

    /// What routing is asked about it (M4).
    pub fn query(&self) -> Query {
        let Whereabouts { spot, unconfirmed } = self.whereabouts();
        Query {
            istat: self.card.istat().or(unconfirmed),
            point: spot.map(|spot| spot.point),
            event: self.card.event.clone(),
            dialled: self.dialled,
            flags: self.card.flags.clone(),
            paper: true,
            ..Query::default()
        }
    }
}

/// A form, with what only its desk needs to know of it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct KeptForm {
    /// Its file's name. It is the serial too, unless that was typed.
    #[serde(skip)]
    pub id: String,
    pub form: PaperForm,
    pub is_signed: bool,
    /// It is being copied from a handwritten form.
    pub is_copy: bool,
    /// The site that was signed in to. A form that was made with no sign-in goes to any.
    pub site: Option<String>,
    /// Where the network put the caller, for want of a place on the form (R15).
    pub district: Option<String>,
    pub under_fix: Option<Istat>,
}

/// What became of the forms that a desk gave to the disk.
#[derive(Debug)]
pub enum FilingReport {
    /// Why forms are not reaching the disk, or that they are again.
    Fault(Option<Msg>),
    Printed(Result<PathBuf>),
}
