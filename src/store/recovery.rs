//! Writing a node's journal back, after its restart or once another node has taken over.
//!
//! A record that the log has already is passed over, so this may be done again after any failure. Where the
//! other node has gone on with a card, its account stands, and the journal's records are only kept beside it.

use std::collections::BTreeMap;

use super::journal::Entry;
use super::{Store, from_json, to_json};
use crate::base::Result;
use crate::procedure::card::{CardId, Draft};
use crate::procedure::case::{Case, Stage};
use crate::procedure::fact::{Fact, Record};
use crate::protocol::batch::{Batch, Restored, Standing};
use crate::protocol::calls;
use crate::protocol::summary::Summary;

/// The node that took the lock last.
const LEADER: &str = "leader";
/// The unfinished cards that were written back behind the active node.
const RECOVERED: &str = "recovered";
/// The addresses of the latest nodes to start.
const NODES: &str = "nodes";
const MAX_NODES: usize = 4;
/// An active node's commits wait for each step.
const STEP_CARDS: usize = 20;

/// What a journal adds to the archive, in steps that can be committed one by one.
#[derive(Default)]
pub struct Recovery {
    pub steps: Vec<Batch>,
    cases: Vec<(Case, Option<Draft>)>,
    is_apart: bool,
}

impl Recovery {
    /// For a centre that must start although the steps could not be committed.
    pub fn lay_over(&self, restored: &mut Restored) {
        restored.cases.retain(|(old, _)| self.cases.iter().all(|(new, _)| new.id != old.id));
        restored.cases.extend(self.cases.iter().filter(|(case, _)| !case.is_finished()).cloned());
        for step in &self.steps {
            restored.synced.extend(&step.synced);
            step.shared.iter().for_each(|shared| restored.shared = shared.clone());
        }
    }
}

fn told(record: &Record) -> (crate::base::Time, &Fact) {
    (record.at, if let Fact::Apart { fact } = &record.fact { fact } else { &record.fact })
}

/// The card as its desk last had it, if the desk has sent that to a node which knew nothing of its contents.
fn last_late_typing(history: &[Record]) -> Option<Draft> {
    let late = history.iter().rev().find_map(|record| {
        if let Fact::LateTyping { changes } = &record.fact { Some(changes) } else { None }
    })?;
    let mut draft = Draft::default();
    late.iter().for_each(|change| draft.apply(change.clone()));
    history.iter().all(|record| !matches!(record.fact, Fact::Edited { .. })).then_some(draft)
}

impl Store {
    pub fn note_leader(&mut self, node: &str) -> Result<()> {
        self.put_meta(LEADER, node)
    }

    pub fn has_other_leader(&mut self, node: &str) -> Result<bool> {
        Ok(self.meta(LEADER)?.is_some_and(|leader| leader != node))
    }

    pub fn nodes(&mut self) -> Result<Vec<String>> {
        Ok(self.meta(NODES)?.as_deref().map(from_json).transpose()?.unwrap_or_default())
    }

    pub fn note_node(&mut self, url: &str) -> Result<()> {
        self.transaction(|store| {
            let others = store.nodes()?.into_iter().filter(|known| known != url);
            let latest: Vec<String> = [url.to_owned()].into_iter().chain(others).take(MAX_NODES).collect();
            store.put_meta(NODES, &to_json(&latest)?)
        })
    }

    /// Whether the log has the end of a batch whose commit was never answered.
    pub(super) fn has_record(&mut self, record: &Record) -> Result<bool> {
        Ok(self.history_of(record.card, record)?.contains(record))
    }

    fn history_of(&mut self, card: Option<CardId>, first: &Record) -> Result<Vec<Record>> {
        let Some(card) = card else {
            let query = "SELECT body FROM log WHERE card IS NULL AND at >= $1 AND seq > (SELECT MAX(seq) FROM log) - 1000000";
            let rows = self.database.rows(query, &[first.at.timestamp_millis().into()])?;
            return rows.iter().filter_map(|row| row.text(0)).map(from_json).collect();
        };
        self.history(card)
    }

    pub fn plan_recovery(&mut self, entries: Vec<Entry>, node: &str) -> Result<Recovery> {
        let is_apart = self.has_other_leader(node)?;
        let (mut by_card, mut typing, mut rest) =
            (BTreeMap::<_, Vec<Record>>::new(), BTreeMap::new(), Batch::default());
        for entry in entries {
            entry.records.into_iter().for_each(|record| by_card.entry(record.card).or_default().push(record));
            entry.typing.keys().for_each(|card| _ = by_card.entry(Some(*card)).or_default());
            typing.extend(entry.typing);
            if !is_apart {
                rest.absorb(Batch { shared: entry.shared, synced: entry.synced, ..Batch::default() });
            }
        }
        let mut recovery = Recovery { steps: vec![rest], cases: Vec::new(), is_apart };
        for (count, (card, records)) in by_card.into_iter().enumerate() {
            let history = match (card, records.first()) {
                (Some(card), _) => self.history(card)?,
                (None, Some(first)) => self.history_of(None, first)?,
                (None, None) => Vec::new(),
            };
            let typed = card.and_then(|card| typing.remove(&card)).flatten();
            let batch = recovery.add(history, records, typed);
            match recovery.steps.last_mut().filter(|_| count % STEP_CARDS != 0) {
                Some(step) => step.absorb(batch),
                None => recovery.steps.push(batch),
            }
        }
        Ok(recovery)
    }

    pub fn commit_recovery(&mut self, recovery: &Recovery) -> Result<()> {
        recovery.steps.iter().try_for_each(|step| self.commit(step))?;
        if !recovery.is_apart {
            return Ok(());
        }
        self.transaction(|store| {
            let mut cards = store.recovered_cards()?;
            cards.extend(recovery.cases.iter().map(|(case, _)| case.id));
            store.put_meta(RECOVERED, &to_json(&cards)?)
        })
    }

    fn recovered_cards(&mut self) -> Result<Vec<CardId>> {
        Ok(self.meta(RECOVERED)?.as_deref().map(from_json).transpose()?.unwrap_or_default())
    }

    /// A few of the cases that another node has written back, each given once.
    pub fn take_recovered(&mut self) -> Result<Vec<Case>> {
        if self.recovered_cards()?.is_empty() {
            return Ok(Vec::new());
        }
        self.transaction(|store| {
            let mut cards = store.recovered_cards()?;
            let later = cards.split_off(cards.len().min(STEP_CARDS));
            store.put_meta(RECOVERED, &to_json(&later)?)?;
            cards
                .into_iter()
                .filter_map(|card| store.history(card).map(|records| Case::replay(&records)).transpose())
                .collect()
        })
    }
}

impl Recovery {
    /// What one card's journalled records add to its history.
    fn add(&mut self, mut history: Vec<Record>, records: Vec<Record>, typing: Option<Draft>) -> Batch {
        let is_in = |record: &Record, all: &[Record]| all.iter().any(|other| told(other) == told(record));
        let since = records.iter().map(|record| record.at).min();
        let is_work =
            |old: &Record| old.by.is_some() && !matches!(old.fact, Fact::LateTyping { .. } | Fact::Viewed);
        let is_foreign =
            |old: &Record| is_work(old) && since.is_none_or(|since| old.at > since) && !is_in(old, &records);
        let is_in_hand = |case: Case| {
            case.stage != Stage::Ended && (case.desk().is_some() || case.phone.caller.is_on_line())
        };
        let is_contested = self.is_apart
            && (history.iter().any(is_foreign) || Case::replay(&history).is_some_and(is_in_hand));
        let mut new: Vec<Record> =
            records.iter().filter(|record| !is_in(record, &history)).cloned().collect();
        if is_contested {
            for record in new.iter_mut().filter(|record| record.card.is_some()) {
                record.fact = Fact::Apart { fact: Box::new(record.fact.clone()) };
            }
            return Batch { records: new, ..Batch::default() };
        }
        let typing = last_late_typing(&history).filter(|_| self.is_apart && !new.is_empty()).or(typing);
        history.extend(new.iter().cloned());
        let Some(mut case) = Case::replay(&history) else {
            return Batch { records: new, ..Batch::default() };
        };
        let mut typing = typing.filter(|_| case.is_editable());
        if self.is_apart && !new.is_empty() && !matches!(case.stage, Stage::Ended | Stage::Superseded) {
            let at = history.iter().map(|record| record.at).max().unwrap_or(case.stage_since);
            let typed = typing.take().map(|typed| Fact::Edited { changes: case.fields().changes_to(&typed) });
            for fact in typed.into_iter().chain([Fact::CutOff]) {
                let record = Record { at, card: Some(case.id), by: None, fact };
                case.apply(&record);
                new.push(record);
            }
        }
        let standing = Standing {
            summary: case.has_card().then(|| Summary::of(&case, typing.as_ref().unwrap_or(case.fields()))),
            call: calls::Entry::of(&case, None),
            earlier: case.has_card().then(|| case.as_earlier()),
            is_live: !case.is_finished(),
            typing: typing.clone(),
        };
        let batch = Batch { records: new, cases: [(case.id, standing)].into(), ..Batch::default() };
        self.cases.push((case, typing));
        batch
    }
}
