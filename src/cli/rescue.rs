//! The last resort for cards that the archive never took.

use std::io::Write;

use crate::base::{Result, msg};
use crate::store::Batch;

/// Prints them on standard output, the one place left.
pub fn rescue(unsaved: &Batch) -> Result<()> {
    let cards: Vec<_> = unsaved.cases.values().filter_map(|standing| standing.summary.as_ref()).collect();
    for card in &cards {
        writeln!(std::io::stdout(), "{}", serde_json::to_string(card).unwrap_or_default()).ok();
    }
    if cards.is_empty() { Ok(()) } else { Err(msg!("archive-unsaved", count = cards.len())) }
}
