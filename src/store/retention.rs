//! Erasing callers' data, and leaving the figures and the chain.

use super::sql::Value;
use super::{Store, from_json};
use crate::base::system::clock;
use crate::base::{Result, Time};
use crate::procedure::card::CardId;
use crate::procedure::delivery::Delivery;
use crate::procedure::fact::{Fact, Record};
use crate::protocol::summary::Summary;

const ERASE: &str = "UPDATE log SET body = NULL, salt = NULL, erased_by = $1 WHERE erased_by IS NULL";

impl Store {
    /// One short step: erases up to `max_cards` finished cases that began before `before`, and as many
    /// searches, whose words may be a caller's. Gives how many of both, so 0 means that none is left.
    pub fn erase_before(&mut self, before: Time, max_cards: usize) -> Result<usize> {
        let bounds: [Value; 2] =
            [before.timestamp_millis().into(), i64::try_from(max_cards).unwrap_or(i64::MAX).into()];
        let count = self.transaction(|store| {
            let cases = store.database.rows(
                "SELECT card FROM log
                 WHERE erased_by IS NULL AND kind IN ('arrived', 'correction-opened', 'dialled', 'paper-entered')
                 AND at < $1 AND card NOT IN (SELECT card FROM live) ORDER BY at LIMIT $2",
                &bounds,
            )?;
            let searches = store.database.rows(
                "SELECT seq FROM log WHERE erased_by IS NULL AND kind = 'searched' AND at < $1 ORDER BY at LIMIT $2",
                &bounds,
            )?;
            let cards: Vec<_> = cases.iter().filter_map(|row| row.int(0).try_into().ok()).map(CardId).collect();
            if cards.is_empty() && searches.is_empty() {
                return Ok(0);
            }
            let fact = Fact::Erased { before, cards: cards.clone() };
            let warrant = store.append(&[Record { at: clock::now(), card: None, by: None, fact }])?.seq;
            for search in &searches {
                store.database.execute(&format!("{ERASE} AND seq = $2"), &[warrant.into(), search.int(0).into()])?;
            }
            cards.iter().try_for_each(|card| store.erase_case(*card, warrant))?;
            Ok(cards.len() + searches.len())
        })?;
        if count > 0 {
            self.database.scrub()?;
        }
        Ok(count)
    }

    /// Who looked at the card stays readable: it is not the caller's data.
    fn erase_case(&mut self, card: CardId, warrant: i64) -> Result<()> {
        let erase = format!("{ERASE} AND card = $2 AND kind <> 'viewed'");
        self.database.execute(&erase, &[warrant.into(), card.0.into()])?;
        self.database.execute("DELETE FROM recent WHERE card = $1", &[card.0.into()])?;
        let rows = self.database.rows("SELECT body FROM cards WHERE id = $1", &[card.0.into()])?;
        let summary = rows.first().and_then(|row| row.text(0)).map(from_json).transpose()?;
        self.put_summaries(summary.map(without_caller).iter())
    }
}

/// Names what is kept, so that a field added later is erased until somebody decides otherwise.
fn without_caller(card: Summary) -> Summary {
    Summary {
        answered: card.answered,
        sent: card.sent,
        ended: card.ended,
        outcome: card.outcome,
        reason: card.reason,
        desk: card.desk,
        operator: card.operator,
        dialled: card.dialled,
        event: card.event,
        flags: card.flags,
        high_priority: card.high_priority,
        istat: card.istat,
        comune: card.comune,
        province: card.province,
        primary: card.primary,
        copies: card.copies,
        police: card.police,
        assumed: card.assumed,
        overridden: card.overridden,
        deliveries: card.deliveries.iter().map(without_receipt).collect(),
        callbacks: card.callbacks,
        corrects: card.corrects,
        corrected_by: card.corrected_by,
        repeats: card.repeats,
        reopens: card.reopens,
        unanswered: card.unanswered,
        silent: card.silent,
        language: card.language,
        major: card.major,
        paper: card.paper,
        ..Summary::bare(card.id, card.arrived, card.line, card.kind)
    }
}

/// A receiver's refusal may quote the card.
fn without_receipt(delivery: &Delivery) -> Delivery {
    Delivery {
        state: delivery.state,
        attempts: delivery.attempts,
        turned_away: delivery.turned_away,
        is_clash: delivery.is_clash,
        next: delivery.next,
        is_late: delivery.is_late,
        ..Delivery::new(&delivery.to, delivery.since)
    }
}
