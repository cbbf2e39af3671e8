//! The quality figures of a period (Q1-Q9), and their four formats.

mod figures;
mod handover;
mod histogram;
mod html;
pub mod period;
mod phrases;
mod plain;
pub mod spreadsheet;
mod staffing;
mod tables;
mod tally;

use std::collections::BTreeMap;

use serde::Serialize;

use crate::base::time::from_millis;
use crate::base::{Lang, Result, Time};
use crate::procedure::fact::Reason;
use crate::procedure::operations::Target;
use crate::procedure::site::Site;
use crate::store::Store;
use figures::Figures;
use handover::Open;
use period::Period;
use phrases::CommonPhrase;
use staffing::Staffing;
use tables::Wording;
use tally::{Breakdowns, By};

const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
    Html,
}

/// Fields are only ever added.
#[derive(Serialize)]
pub struct QualityReport {
    version: u32,
    site: String,
    practice: bool,
    made: Time,
    from: Option<Time>,
    before: Option<Time>,
    shift: Option<String>,
    target: Target,
    target_met: Option<bool>,
    #[serde(flatten)]
    all: Figures,
    false_calls: u64,
    foreign_language: u64,
    /// `by_outcome` and its like: the `offered` of each breakdown.
    #[serde(flatten)]
    counts: BTreeMap<String, BTreeMap<String, u64>>,
    breakdowns: Breakdowns,
    staffing: Vec<Staffing>,
    open: Open,
    phrases: Vec<CommonPhrase>,
}

impl QualityReport {
    pub fn make(store: &mut Store, site: &Site, period: &Period, practice: bool, now: Time) -> Result<Self> {
        let (slots, target) = (period.slots(store.span_of_calls()?, now)?, site.operations.target());
        let (all, breakdowns) = tally::count(store, &slots, target.within_s)?;
        let groups = |by| breakdowns.get(&by).into_iter().flatten();
        let offered = |by| groups(by).map(|(key, figures)| (key.clone(), figures.offered)).collect();
        let is_false = |key: &str| Reason::IMPROPER.iter().any(|reason| serde_json::json!(reason) == key);
        let span = slots.first().zip(slots.last()).map_or((0, 0), |(first, last)| (first.start, last.end));
        let mut missed = store.cards_with_missed_phrases(span.0, span.1)?;
        missed.retain(|card| {
            let at = card.arrived.timestamp_millis();
            slots.get(slots.partition_point(|slot| slot.end <= at)).is_some_and(|slot| slot.start <= at)
        });
        Ok(Self {
            version: FORMAT_VERSION,
            site: site.id.clone(),
            practice,
            made: now,
            from: slots.first().map(|slot| from_millis(slot.start)),
            before: slots.last().map(|slot| from_millis(slot.end)),
            shift: period.shift.map(|shift| shift.to_string()),
            target,
            target_met: all.within_target.map(|share| share >= f64::from(target.percent)),
            false_calls: groups(By::Reason).filter(|(key, _)| is_false(key)).map(|(_, f)| f.offered).sum(),
            foreign_language: groups(By::Language).map(|(_, figures)| figures.offered).sum(),
            counts: breakdowns.keys().map(|by| (format!("by_{}", by.name()), offered(*by))).collect(),
            staffing: groups(By::Hour).filter_map(|(at, own)| Staffing::of(at, own, &all, target)).collect(),
            open: Open::of(store.restore()?, now),
            phrases: phrases::commonest(&missed, site),
            all,
            breakdowns,
        })
    }

    /// A handover summary has only the period in brief and what is still open. JSON always has everything.
    pub fn render(&self, format: Format, is_handover: bool, site: &Site, lang: Lang) -> Vec<u8> {
        let wording = Wording { report: self, site, lang, is_handover, is_wide: format == Format::Csv };
        match format {
            Format::Json => (serde_json::to_string_pretty(self).unwrap_or_default() + "\n").into_bytes(),
            Format::Text => plain::page(&wording.heading(), &wording.tables(), lang).into_bytes(),
            Format::Csv => spreadsheet::sheet(&wording.heading(), &wording.tables()),
            Format::Html => html::page(&wording.heading(), &wording.tables(), lang).into_bytes(),
        }
    }
}
