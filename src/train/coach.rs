//! Follows a round through the log, says when it is over, and scores its calls.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::lesson;
use super::round::Round;
use crate::base::{Lang, msg};
use crate::desk::Desk;
use crate::desk::coaching::Hints;
use crate::paper::station::Station;
use crate::procedure::card::CardId;
use crate::procedure::fact::{Fact, Record};
use crate::procedure::number::CallerId;
use crate::sim::scenario::Script;
use crate::sim::score::{self, Handling, Mark, Score};

/// A call that has been scored.
pub struct Played {
    pub script: Arc<Script>,
    pub records: Vec<Record>,
    pub score: Score,
}

impl Played {
    pub fn title(&self, lang: Lang) -> String {
        let titles = [Some(&self.script.title), self.script.says.as_ref()];
        let title = titles.into_iter().flatten().map(|words| words.text(lang)).find(|text| !text.is_empty());
        title.unwrap_or(&self.script.from).to_owned()
    }
}

struct Contact {
    script: Arc<Script>,
    /// Its first card and the corrections, and whether each has yet to end.
    cards: BTreeMap<CardId, bool>,
    records: Vec<Record>,
}

impl Contact {
    fn is_over(&self) -> bool {
        self.cards.values().all(|is_open| !is_open)
    }

    fn has_form(&self) -> bool {
        self.records.iter().any(|record| matches!(record.fact, Fact::PaperEntered { .. }))
    }
}

pub struct Coach {
    to_come: Vec<Arc<Script>>,
    contacts: Vec<Contact>,
    on_paper: bool,
    untaught: Vec<Mark>,
}

impl Coach {
    /// Sets the desk up for the round.
    pub fn begin(round: &Round, desk: &mut Desk, hints: Hints) -> Self {
        (desk.coaching.is_on, desk.coaching.hints) = (true, hints);
        let tip = round.tip.as_ref().filter(|_| hints != Hints::None || round.on_paper);
        desk.lead_says = tip.map(|tip| msg!("train-tip", text = lesson::with_keys(tip, desk)));
        desk.coaching.is_blocked = round.on_paper;
        Self {
            to_come: round.calls.clone(),
            contacts: Vec::new(),
            on_paper: round.on_paper,
            untaught: round.untaught.clone(),
        }
    }

    /// Takes in the newest records. Says whether every call has come and gone.
    pub fn follow(&mut self, records: impl IntoIterator<Item = Record>, station: &Station) -> bool {
        records.into_iter().for_each(|record| self.file(record).unwrap_or(()));
        // A form goes into the archive by itself, not through the centre's log.
        if let Some(form) = station.pad.as_ref().and_then(|pad| pad.last_signed())
            && let Some(contact) = form.carried_from.and_then(|card| self.contact_of(card))
            && !contact.has_form()
        {
            let fact = Fact::PaperEntered { form: Box::new(form.clone()), card: None };
            contact.records.push(Record { at: station.desk.post.now, card: None, by: None, fact });
        }
        self.to_come.is_empty() && self.contacts.iter().all(Contact::is_over)
    }

    fn contact_of(&mut self, card: CardId) -> Option<&mut Contact> {
        self.contacts.iter_mut().rev().find(|contact| contact.cards.contains_key(&card))
    }

    fn file(&mut self, record: Record) -> Option<()> {
        let card = record.card?;
        match &record.fact {
            Fact::Arrived { call } => {
                let index =
                    self.to_come.iter().position(|script| CallerId::parse(&script.from) == call.from)?;
                let (script, cards) = (self.to_come.remove(index), BTreeMap::from([(card, true)]));
                self.contacts.push(Contact { script, cards, records: Vec::new() });
            }
            Fact::CorrectionOpened(correction) => {
                _ = self.contact_of(correction.of)?.cards.insert(card, true)
            }
            Fact::Ended { .. } | Fact::Corrected { .. } => {
                _ = self.contact_of(card)?.cards.insert(card, false)
            }
            Fact::Taken => _ = self.contact_of(card)?.cards.insert(card, true),
            _ => {}
        }
        self.contact_of(card)?.records.push(record);
        Some(())
    }

    /// The calls that were seen to their end, in order of arrival.
    pub fn finish(self, desk: &Desk) -> Vec<Played> {
        let on_paper = self.on_paper;
        let played = |Contact { script, cards, records }| {
            let keys = cards.keys().map(|card| desk.coaching.keys_for(*card)).sum();
            let mut score = score::score(&Handling {
                site: &desk.post.site,
                script: &script,
                records: &records,
                keys,
                on_paper,
            })?;
            score.marks.retain(|(mark, _)| !self.untaught.contains(mark));
            Some(Played { script, records, score })
        };
        self.contacts.into_iter().filter(Contact::is_over).filter_map(played).collect()
    }
}
