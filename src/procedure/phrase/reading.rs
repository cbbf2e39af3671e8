//! What the reader of phrases answers.

use super::evidence::Recipient;
use crate::procedure::directory::Body;
use crate::procedure::events::{EventKind, Flag, Flags, Service};
use crate::procedure::fact::Reason;
use crate::procedure::questions::Topic;
use crate::procedure::routing::LOCAL_POLICE;
use crate::procedure::site::Site;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target<'a> {
    Event(&'a EventKind),
    Body(&'a Body),
    Improper(Reason),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Reading<'a> {
    pub target: Target<'a>,
    pub flags: Flags,
    /// The words that decided. There are none for an event's own name, or for a mere guess.
    pub because: Vec<String>,
}

impl Reading<'_> {
    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        self.target == other.target && self.flags == other.flags
    }

    /// Who gets the call, flags counted, in the site's own region.
    pub fn service(&self, site: &Site) -> Recipient {
        let event = match self.target {
            Target::Event(event) => event,
            Target::Body(_) => return Recipient::Other,
            Target::Improper(_) => return Recipient::Nobody,
        };
        let has_agreement = site.damage_only_agreement && site.body(LOCAL_POLICE).is_some();
        let is_local = self.flags.contains(&Flag::DamageOnly) && event.local_police && event.only.is_none();
        match Flag::OVERRULING.iter().find(|(flag, ..)| self.flags.contains(flag)) {
            Some((.., service)) => Recipient::of(*service),
            None if is_local && has_agreement => Recipient::Other,
            None => Recipient::of(event.service),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Answer<'a> {
    /// Best first.
    pub readings: Vec<Reading<'a>>,
    /// The first reading's service can be relied on.
    pub is_sure: bool,
    /// What to ask the caller, where that decides between the first readings.
    pub question: Option<Topic>,
    /// The text is a name or an everyday word, or its first letters, and says no more than the event does.
    pub is_name: bool,
    /// The words that are in no sign.
    pub unmatched: Vec<String>,
}

impl<'a> Answer<'a> {
    /// Puts a reading in row `at`, unless it stands higher already.
    fn place(&mut self, at: usize, new: Reading<'a>) {
        if !self.readings.iter().take(at).any(|old| old.is_same_as(&new)) {
            self.readings.retain(|old| !old.is_same_as(&new));
            self.readings.insert(at.min(self.readings.len()), new);
        }
    }

    /// Words that say only whether anyone is hurt answer for the event that is on the card. That is the first row.
    pub fn answer_for(&mut self, event: &'a EventKind, flags: &Flags, is_hurt: bool) {
        if is_hurt && event.service == Service::Medical {
            return;
        }
        let mut flags = flags - &[Flag::Injured, Flag::DamageOnly].into();
        flags.extend(is_hurt.then_some(Flag::Injured));
        flags.extend((!is_hurt && event.is_road_accident()).then_some(Flag::DamageOnly));
        self.place(0, Reading { target: Target::Event(event), flags, because: Vec::new() });
        (self.is_sure, self.question, self.is_name) = (true, None, false);
    }

    /// A guess does not replace the event that is on the card. The words are a detail of it, and may add flags.
    pub fn keep(&mut self, event: &'a EventKind, flags: &Flags, read_together: &Self) {
        let together = read_together.readings.first().filter(|first| first.target == Target::Event(event));
        let mut added = together.map(|first| &first.flags - &[Flag::DamageOnly].into()).unwrap_or_default();
        added.retain(|flag| *flag != Flag::Injured || read_together.is_sure);
        let mut flags = flags | &added;
        flags.retain(|flag| *flag != Flag::DamageOnly || added.is_empty());
        self.place(0, Reading { target: Target::Event(event), flags, because: Vec::new() });
        self.question = None;
    }

    /// Those who were hurt in a crash still are when the car catches fire. That is the second row.
    pub fn offer_with_injured(&mut self) {
        let is_peril = |reading: &&Reading<'a>| matches!(reading.target, Target::Event(event) if event.service == Service::Fire || event.is_road_accident());
        let Some(mut both) = self.readings.first().filter(is_peril).cloned() else { return };
        both.flags.insert(Flag::Injured);
        self.place(1, both);
    }

    /// An injury that is told after a fire or a crash may add to it, and not replace it. That is the first row
    /// if `is_likelier`, and otherwise the second.
    pub fn offer_as_injury_in(&mut self, event: &'a EventKind, flags: &Flags, is_likelier: bool) {
        let is_medical = |reading: &&Reading<'a>| matches!(reading.target, Target::Event(own) if own.service == Service::Medical);
        let Some(first) =
            self.readings.first().filter(is_medical).filter(|_| event.service != Service::Medical)
        else {
            return;
        };
        let mut added = Reading {
            target: Target::Event(event),
            flags: flags | &first.flags,
            because: first.because.clone(),
        };
        added.flags.remove(&Flag::DamageOnly);
        added.flags.insert(Flag::Injured);
        self.place(usize::from(!is_likelier), added);
    }

    /// R7: on a motorway, an accident is first of all a motorway accident.
    pub fn put_on_motorway(&mut self, site: &'a Site) {
        let is_its_event = |event: &&EventKind| event.is_road_accident() && event.only.is_some();
        let Some(own) = site.events.all().iter().find(is_its_event).map(Target::Event) else { return };
        let is_accident = |reading: &Reading<'_>| matches!(reading.target, Target::Event(event) if event.is_road_accident());
        let leading = self.readings.iter().take(2).take_while(|reading| is_accident(reading));
        let mut moved: Vec<Reading<'a>> =
            leading.map(|reading| Reading { target: own, ..reading.clone() }).collect();
        moved.dedup_by(|a, b| a.flags == b.flags);
        self.readings.retain(|old| !moved.iter().any(|new| new.is_same_as(old)));
        self.readings.splice(..0, moved);
    }
}
