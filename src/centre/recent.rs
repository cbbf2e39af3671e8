//! The room's recent cards, and the suspensions on their events (S3, H9).

use super::{Centre, Open};
use crate::base::time::seconds;
use crate::base::{Result, msg};
use crate::procedure::address::Spot;
use crate::procedure::card::CardId;
use crate::procedure::fact::{Actor, Fact, Record};
use crate::procedure::repeats::{Earlier, SAME_PHONE_WITHIN, Sought, Suspension};
use crate::protocol::Advice;

/// The most cards that are compared with a new call.
const MAX_RECENT: usize = 2000;

impl Open {
    fn sought(&self) -> Sought {
        let (case, fields) = (&self.case, self.fields());
        let fix = case
            .best_fix()
            .filter(|fix| fields.istat().is_none_or(|own| fix.comuni.iter().any(|c| c.istat == own)));
        let of_fix =
            || fix?.shape.as_ref().map(|shape| (shape.best_guess(), shape.radius_m().unwrap_or(0.0)));
        Sought {
            card: case.id,
            at: case.arrived,
            from: case.call.from.clone(),
            istat: fields.istat().or_else(|| Some(fix?.comuni.first()?.istat)),
            area: case
                .whereabouts(fields)
                .spot
                .and_then(Spot::pin)
                .map(|pin| (pin.point, pin.radius_m))
                .or_else(of_fix),
            event: fields.event.clone(),
            repeats: fields.repeats,
        }
    }
}

impl Centre {
    /// The recent cards are searched again only when the call, or one of them, has changed.
    pub(super) fn advise(&self, open: &mut Open) -> Advice {
        let sought = (open.case.desk().is_some() && open.case.has_card()).then(|| open.sought());
        let others = self.recent.values().filter(|earlier| Some(earlier.card) != open.case.corrects);
        let related = match (&sought, &open.advised) {
            (None, _) => Vec::new(),
            (Some(_), Some(advised)) if sought == open.searched => advised.related.clone(),
            (Some(sought), _) => sought.related(others, &self.shared.suspensions),
        };
        open.searched = sought;
        let suspension = self.shared.suspensions.get(&open.fields().repeats.unwrap_or(open.case.id)).cloned();
        Advice { proposal: self.propose(open), related, suspension }
    }

    /// Remembers a card as it now stands. If that is news, gives it, and tells the desks that it concerns.
    pub(super) fn remember(&mut self, open: &Open) -> Option<Earlier> {
        let is_recent = open.case.has_card() && self.now - open.case.arrived < SAME_PHONE_WITHIN;
        let earlier = is_recent
            .then(|| open.case.as_earlier())
            .filter(|new| self.recent.get(&new.card) != Some(new))?;
        let is_suspended = self.shared.suspensions.contains_key(&earlier.first());
        for other in self.cases.values_mut() {
            let shown = other.advised.as_ref().map_or(&[][..], |advised| &advised.related);
            if other.searched.take_if(|sought| sought.is_affected(shown, &earlier, is_suspended)).is_some() {
                self.affected.insert(other.case.id);
            }
        }
        self.recent.insert(earlier.card, earlier.clone());
        while let Some((oldest, at)) = self.recent.first_key_value().map(|(card, oldest)| (*card, oldest.at))
            && (self.recent.len() > MAX_RECENT || self.now - at > SAME_PHONE_WITHIN)
        {
            self.recent.remove(&oldest);
            self.output.batch.recent_from = Some(CardId(oldest.0.saturating_add(1)));
        }
        Some(earlier)
    }

    /// Records a suspension on a sent card's event, or lifts the one that is there.
    pub(super) fn toggle_suspension(&mut self, by: &Actor, card: CardId) -> Result<()> {
        let earlier = self.recent.get(&card).ok_or_else(|| msg!("refuse-suspend-old"))?;
        let first = earlier.first();
        let fact = match self.shared.suspensions.remove(&first) {
            Some(_) => Fact::SuspensionLifted,
            None => {
                let until = self.now + seconds(i64::from(self.site.suspension_minutes) * 60);
                let suspension = Suspension {
                    by: earlier.primary.clone().ok_or_else(|| msg!("refuse-suspend-unsent"))?,
                    until,
                };
                self.shared.suspensions.insert(first, suspension.clone());
                Fact::Suspended { suspension }
            }
        };
        self.trace(Some(first), by, fact);
        self.suspensions_changed();
        Ok(())
    }

    pub(super) fn expire_suspensions(&mut self) {
        let is_over =
            |(card, suspension): (&CardId, &Suspension)| (suspension.until <= self.now).then_some(*card);
        for card in self.shared.suspensions.iter().filter_map(is_over).collect::<Vec<_>>() {
            self.shared.suspensions.remove(&card);
            self.output.batch.records.push(Record {
                at: self.now,
                card: Some(card),
                by: None,
                fact: Fact::SuspensionLifted,
            });
            self.suspensions_changed();
        }
    }

    fn suspensions_changed(&mut self) {
        self.output.batch.shared = Some(self.shared.clone());
        self.affect_desks();
    }
}
