//! Checking the chain, in constant memory, perhaps while a centre writes.

use serde::Serialize;

use super::chain::{Head, Link, digest};
use super::sql::Row;
use super::{Store, from_json};
use crate::base::Result;
use crate::procedure::fact::{Fact, Record};

const PAGE_ROWS: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Flaw {
    Altered,
    Missing,
    /// Its body is gone, and no retention record accounts for that.
    Erased,
    /// The stored head is not the last record's.
    Head,
    /// No record has the hash that was kept elsewhere.
    Rewritten,
}

#[derive(Debug, Default, Serialize)]
pub struct Audit {
    /// The last sound record.
    pub head: Head,
    pub erased: u64,
    /// The first flaw, and the number of its record.
    #[serde(skip)]
    pub flaw: Option<(Flaw, i64)>,
}

impl Store {
    /// `kept` is the hash of an earlier head, which must still be in the chain.
    pub fn verify(&mut self, mut kept: Option<&str>) -> Result<Audit> {
        // One statement, so that all three are of the same instant.
        let ends = "SELECT (SELECT value FROM meta WHERE name = 'head'), (SELECT min(seq) FROM log),
                    (SELECT max(seq) FROM log)";
        let ends = self.database.rows(ends, &[])?.pop().unwrap_or(Row(Vec::new()));
        let stored: Head = ends.text(0).and_then(|head| from_json(head).ok()).unwrap_or_default();
        if let Some(first) = ends.maybe_int(1).filter(|first| *first < 1) {
            return Ok(Audit { flaw: Some((Flaw::Altered, first)), ..Audit::default() });
        }
        let page = format!(
            "SELECT seq, at, card, kind, operator, digest, hash, salt, body, erased_by FROM log
             WHERE seq > $1 AND seq <= $2 ORDER BY seq LIMIT {PAGE_ROWS}"
        );
        let (mut audit, mut warrant) = (Audit::default(), None);
        loop {
            let rows = self.database.rows(&page, &[audit.head.seq.into(), ends.int(2).into()])?;
            if rows.is_empty() {
                break;
            }
            for row in &rows {
                let (kind, digest) = (row.text(3).unwrap_or_default(), row.text(5).unwrap_or_default());
                let link =
                    Link { at: row.int(1), card: row.maybe_int(2), kind, operator: row.text(4), digest };
                let next = audit.head.then(&link);
                if let Some(flaw) = self.flaw_in(row, &link, &next, &mut warrant)? {
                    return Ok(Audit { flaw: Some((flaw, next.seq)), ..audit });
                }
                kept.take_if(|hash| hash.eq_ignore_ascii_case(&next.hash));
                audit.erased += u64::from(row.text(8).is_none());
                audit.head = next;
            }
        }
        let last = audit.head.seq;
        audit.flaw = match stored {
            _ if stored.seq > last => Some((Flaw::Missing, last.saturating_add(1))),
            _ if stored != audit.head => Some((Flaw::Head, last)),
            _ => kept.map(|_| (Flaw::Rewritten, last)),
        };
        Ok(audit)
    }

    /// `warrant` keeps the retention record that was last looked up.
    fn flaw_in(
        &mut self,
        row: &Row,
        link: &Link<'_>,
        expected: &Head,
        warrant: &mut Option<(i64, Fact)>,
    ) -> Result<Option<Flaw>> {
        if row.int(0) != expected.seq {
            return Ok(Some(Flaw::Missing));
        }
        if row.text(6) != Some(&expected.hash) {
            return Ok(Some(Flaw::Altered));
        }
        let erased_by = row.maybe_int(9);
        if let Some(body) = row.text(8) {
            let is_sound =
                erased_by.is_none() && digest(row.text(7).unwrap_or_default(), body) == link.digest;
            return Ok((!is_sound).then_some(Flaw::Altered));
        }
        let Some(by) = erased_by.filter(|by| *by > expected.seq) else { return Ok(Some(Flaw::Erased)) };
        if warrant.as_ref().is_none_or(|(seq, _)| *seq != by) {
            // That record's own soundness is checked when its turn comes.
            let rows = self.database.rows("SELECT body FROM log WHERE seq = $1", &[by.into()])?;
            let record = rows.first().and_then(|row| from_json::<Record>(row.text(0)?).ok());
            *warrant = record.map(|record| (by, record.fact));
        }
        let is_covered = match (warrant, link.card) {
            (Some((_, Fact::Erased { cards, .. })), Some(id)) => {
                cards.iter().any(|card| i64::from(card.0) == id)
            }
            (Some((_, Fact::Erased { before, .. })), None) => {
                link.kind == "searched" && link.at < before.timestamp_millis()
            }
            _ => false,
        };
        Ok((!is_covered).then_some(Flaw::Erased))
    }
}
