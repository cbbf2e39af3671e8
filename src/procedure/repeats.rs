//! Earlier cards that a call may be about: from the same phone, or of the same kind nearby (S3, H9).

use std::collections::BTreeMap;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::address::{Part, Pin};
use super::card::CardId;
use super::events::Flags;
use super::number::CallerId;
use crate::base::Time;
use crate::base::time::seconds;
use crate::geo::{Istat, Place, Point};

pub const SAME_PHONE_WITHIN: TimeDelta = seconds(24 * 3600);
const SAME_EVENT_WITHIN: TimeDelta = seconds(3600);
/// How far apart two callers may place one event, beyond their own uncertainty.
const NEARBY_M: f64 = 700.0;
/// An area larger than this says little about being near.
const MAX_UNCERTAINTY_M: f64 = 2000.0;
const MAX_SHOWN: usize = 4;

/// What is remembered of a recent card.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Earlier {
    pub card: CardId,
    pub at: Time,
    pub from: CallerId,
    pub place: Option<Place>,
    pub street: Part,
    pub civic: Part,
    pub crossing: Part,
    pub pin: Option<Pin>,
    pub event: Option<String>,
    pub flags: Flags,
    pub primary: Option<String>,
    pub repeats: Option<CardId>,
    /// It was closed as no emergency, or has been replaced by a correction.
    pub is_void: bool,
}

/// H9: a PSAP2 has asked for no more calls about an event.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Suspension {
    pub by: String,
    pub until: Time,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Related {
    pub earlier: Earlier,
    pub is_same_phone: bool,
    pub suspension: Option<Suspension>,
}

/// What is known so far of the call in hand.
#[derive(Clone, PartialEq)]
pub struct Sought {
    pub card: CardId,
    pub at: Time,
    pub from: CallerId,
    pub istat: Option<Istat>,
    /// The point, and how far off it may be.
    pub area: Option<(Point, f64)>,
    pub event: Option<String>,
    pub repeats: Option<CardId>,
}

impl Earlier {
    pub fn can_be_linked(&self) -> bool {
        !self.is_void && (self.event.is_some() || self.place.is_some())
    }

    /// The first card of its event.
    pub fn first(&self) -> CardId {
        self.repeats.unwrap_or(self.card)
    }
}

impl Sought {
    fn matches(&self, earlier: &Earlier) -> bool {
        let is_linked = self.repeats == Some(earlier.card);
        earlier.card != self.card && (is_linked || self.is_same_phone(earlier) || self.is_same_event(earlier))
    }

    fn is_same_phone(&self, earlier: &Earlier) -> bool {
        earlier.from.is_same_phone(&self.from) && self.at - earlier.at < SAME_PHONE_WITHIN
    }

    /// Until the call is classified, any event at the same spot may be the one.
    fn is_same_event(&self, earlier: &Earlier) -> bool {
        let is_first =
            earlier.repeats.is_none() && !earlier.is_void && self.at - earlier.at < SAME_EVENT_WITHIN;
        let Some(kind) = earlier.event.as_deref().filter(|_| is_first) else { return false };
        if self.event.as_ref().is_some_and(|event| event.split('/').next() != kind.split('/').next()) {
            return false;
        }
        match (self.area, earlier.pin) {
            (Some((point, radius_m)), Some(pin)) => {
                point.distance_m(pin.point) <= NEARBY_M + (radius_m + pin.radius_m).min(MAX_UNCERTAINTY_M)
            }
            _ => {
                self.event.is_some()
                    && self.istat.is_some()
                    && self.istat == earlier.place.as_ref().map(|p| p.istat)
            }
        }
    }

    /// The likeliest is least: an event under suspension, this phone's latest card, then the nearest.
    fn rank(&self, earlier: &Earlier, is_suspended: bool) -> impl Ord + use<> {
        let is_same_phone = self.is_same_phone(earlier);
        let apart =
            self.area.zip(earlier.pin).map_or(NEARBY_M, |((point, _), pin)| point.distance_m(pin.point));
        let nearness = if is_same_phone { -earlier.at.timestamp() } else { (apart / NEARBY_M) as i64 };
        (self.repeats != Some(earlier.card), !is_suspended, !is_same_phone, nearness, earlier.card)
    }

    /// The few likeliest of the recent cards.
    pub fn related<'a>(
        &self,
        recent: impl Iterator<Item = &'a Earlier>,
        suspensions: &BTreeMap<CardId, Suspension>,
    ) -> Vec<Related> {
        let mut found: Vec<&Earlier> = recent.filter(|earlier| self.matches(earlier)).collect();
        found.sort_by_cached_key(|earlier| self.rank(earlier, suspensions.contains_key(&earlier.first())));
        let relate = |earlier: &Earlier| Related {
            earlier: earlier.clone(),
            is_same_phone: self.is_same_phone(earlier),
            suspension: suspensions.get(&earlier.first()).cloned(),
        };
        found.into_iter().take(MAX_SHOWN).map(relate).collect()
    }

    /// Whether a card that is new, or has changed, bears on a list that was made before it.
    pub fn is_affected(&self, shown: &[Related], changed: &Earlier, is_suspended: bool) -> bool {
        let last = shown.get(MAX_SHOWN - 1).map(|last| self.rank(&last.earlier, last.suspension.is_some()));
        shown.iter().any(|found| found.earlier.card == changed.card)
            || (self.matches(changed) && last.is_none_or(|last| self.rank(changed, is_suspended) < last))
    }
}
