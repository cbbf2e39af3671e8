//! The last resort for calls and cards that the archive never took.

use std::io::Write;

use crate::base::{Result, msg};
use crate::protocol::batch::Batch;

/// Prints them on standard output, the one place left: a card as it stands, and the records of a call
/// that has no card yet.
pub fn rescue(unsaved: &Batch) -> Result<()> {
    for (id, standing) in &unsaved.cases {
        let records: Vec<_> = unsaved.records.iter().filter(|record| record.card == Some(*id)).collect();
        let line = match &standing.summary {
            Some(card) => serde_json::to_string(card),
            None => serde_json::to_string(&serde_json::json!({ "id": id, "records": records })),
        };
        writeln!(std::io::stdout(), "{}", line.unwrap_or_default()).ok();
    }
    match unsaved.cases.len() {
        0 => Ok(()),
        count => Err(msg!("archive-unsaved", count = count)),
    }
}
