//! One pass over a period's calls, which allocates only for a value that it has not met.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap};

use serde::Serialize;

use super::figures::{Figures, Group, Sample};
use super::period::{HOUR_MS, Slot};
use crate::base::Result;
use crate::protocol::calls::{Fate, UNKNOWN};
use crate::store::Store;
use crate::store::calls::Call;

/// What calls are grouped by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum By {
    Hour,
    Day,
    Outcome,
    Class,
    Event,
    Language,
    Reason,
    Psap2,
    Body,
    Diversion,
    Callback,
    Source,
    Dialled,
    Line,
    Location,
    Province,
}

impl By {
    const ALL: [Self; 16] = [
        Self::Hour,
        Self::Day,
        Self::Outcome,
        Self::Class,
        Self::Event,
        Self::Language,
        Self::Reason,
        Self::Psap2,
        Self::Body,
        Self::Diversion,
        Self::Callback,
        Self::Source,
        Self::Dialled,
        Self::Line,
        Self::Location,
        Self::Province,
    ];
    /// As [`Call::traits`] lists them.
    const TRAITS: [Self; 6] =
        [Self::Source, Self::Dialled, Self::Line, Self::Location, Self::Reason, Self::Callback];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The groups of a value of the column that this one is the first of.
    fn groups(self, value: &str) -> Vec<(Self, &str)> {
        match self {
            Self::Source => Self::TRAITS.into_iter().zip(value.split(',')).collect(),
            Self::Event => vec![(self, value), (Self::Class, value.split('/').next().unwrap_or(value))],
            _ => vec![(self, value)],
        }
    }
}

pub type Breakdowns = BTreeMap<By, BTreeMap<String, Figures>>;

#[derive(Default)]
struct Tally {
    all: Group,
    groups: Vec<Group>,
    places: BTreeMap<(By, String), usize>,
    /// For each column, the places of each value's groups.
    known: [HashMap<String, Vec<usize>>; By::ALL.len()],
}

impl Tally {
    fn place(&mut self, by: By, key: &str) -> usize {
        *self.places.entry((by, key.to_owned())).or_insert_with(|| {
            self.groups.push(Group::default());
            self.groups.len() - 1
        })
    }

    /// Gives the places of its hour and its day.
    fn cover(&mut self, slot: &Slot) -> [usize; 2] {
        let places =
            [self.place(By::Hour, &format!("{:02}", slot.hour)), self.place(By::Day, &slot.day.to_string())];
        self.all.covered_ms += slot.end - slot.start;
        for place in places {
            self.groups
                .get_mut(place)
                .into_iter()
                .for_each(|group| group.covered_ms += slot.end - slot.start);
        }
        places
    }

    fn count(&mut self, call: &Call<'_>, when: &[usize], sample: &Sample) {
        self.all.add(sample);
        add(&mut self.groups, when, sample);
        let recipient = match call.outcome {
            _ if call.fate == Fate::Diverted => By::Diversion,
            "inoltro" => By::Body,
            _ => By::Psap2,
        };
        let columns = [
            (By::Source, call.traits),
            (By::Outcome, call.outcome),
            (recipient, call.recipient),
            (By::Event, call.event),
            (By::Province, if call.province.is_empty() { UNKNOWN } else { call.province }),
            (By::Language, call.language),
        ];
        for (by, value) in columns.into_iter().filter(|(_, value)| !value.is_empty()) {
            if let Some(places) = self.known.get(by as usize).and_then(|known| known.get(value)) {
                add(&mut self.groups, places, sample);
                continue;
            }
            let groups = by.groups(value).into_iter().filter(|(_, key)| !key.is_empty());
            let places: Vec<usize> = groups.map(|(by, key)| self.place(by, key)).collect();
            add(&mut self.groups, &places, sample);
            if let Some(known) = self.known.get_mut(by as usize) {
                known.insert(value.to_owned(), places);
            }
        }
    }
}

fn add(groups: &mut [Group], places: &[usize], sample: &Sample) {
    for place in places {
        if let Some(group) = groups.get_mut(*place) {
            group.add(sample);
        }
    }
}

pub fn count(store: &mut Store, slots: &[Slot], target_s: u16) -> Result<(Figures, Breakdowns)> {
    let mut tally = Tally::default();
    let places: Vec<_> = slots.iter().map(|slot| tally.cover(slot)).collect();
    if let Some((first, last)) = slots.first().zip(slots.last()) {
        let mut ahead = slots.iter().zip(&places).peekable();
        // When each waiting call will leave the queue.
        let mut queue = BinaryHeap::new();
        // Calls from before the period may still be waiting in it.
        store.each_call(first.start - HOUR_MS, last.end, |call| {
            queue.extend(call.wait.map(|wait| Reverse(call.arrived.saturating_add(wait))));
            while queue.peek().is_some_and(|Reverse(leaves)| *leaves <= call.arrived) {
                queue.pop();
            }
            while ahead.next_if(|(slot, _)| slot.end <= call.arrived).is_some() {}
            if let Some((_, when)) = ahead.peek().filter(|(slot, _)| slot.start <= call.arrived) {
                tally.count(call, when.as_slice(), &Sample::of(call, queue.len(), target_s));
            }
        })?;
    }
    let mut breakdowns: Breakdowns = By::ALL.into_iter().map(|by| (by, BTreeMap::new())).collect();
    for ((by, key), place) in tally.places {
        breakdowns.entry(by).or_default().extend(tally.groups.get(place).map(|group| (key, group.figures())));
    }
    Ok((tally.all.figures(), breakdowns))
}
