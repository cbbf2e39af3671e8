//! What a phrase holds: its words and signs, and whom each sign calls for.

use std::cmp::Reverse;

use crate::base::{Msg, msg};
use crate::procedure::events::{EventKind, Flags, Service};
use crate::procedure::signs::words::{self, Word};
use crate::procedure::signs::{Cue, Role, Sign, Subject};
use crate::procedure::site::Site;

/// Who gets a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recipient {
    Medical,
    Fire,
    Police,
    /// Another body, which gets the voice and no card (R10).
    Other,
    /// The call is closed here (R11).
    Nobody,
}

impl Recipient {
    pub const ALL: [Self; 5] = [Self::Medical, Self::Fire, Self::Police, Self::Other, Self::Nobody];

    /// As JSON spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Medical => "118",
            Self::Fire => "fire",
            Self::Police => "police",
            Self::Other => "other",
            Self::Nobody => "none",
        }
    }

    pub fn label(self) -> Msg {
        match self {
            Self::Medical => msg!("phrase-to-medical"),
            Self::Fire => msg!("phrase-to-fire"),
            Self::Police => msg!("phrase-to-police"),
            Self::Other => msg!("phrase-to-other"),
            Self::Nobody => msg!("phrase-to-nobody"),
        }
    }

    pub fn of(service: Service) -> Self {
        match service {
            Service::Medical => Self::Medical,
            Service::Fire => Self::Fire,
            Service::Police => Self::Police,
        }
    }
}

pub struct Evidence<'a> {
    pub site: &'a Site,
    pub words: Vec<Word>,
    pub cues: Vec<Cue<'a>>,
}

impl<'a> Evidence<'a> {
    pub fn new(site: &'a Site, phrase: &str, is_word: impl Fn(&str) -> bool) -> Self {
        let words = words::words(phrase);
        Self { site, cues: site.vocabulary.cues(&words, is_word), words }
    }

    /// A sign whose event the site has removed stands for that event's macro category.
    pub fn event_of(&self, sign: &Sign) -> Option<&'a EventKind> {
        let Subject::Event(id) = &sign.subject else { return None };
        self.site.events.get(id).or_else(|| self.site.events.get(id.split_once('/')?.0))
    }

    pub fn recipient_of(&self, sign: &Sign) -> Option<Recipient> {
        match &sign.subject {
            Subject::Event(_) => self.event_of(sign).map(|event| Recipient::of(event.service)),
            Subject::Body(code) => self.site.body(code).map(|_| Recipient::Other),
            Subject::Improper(_) => Some(Recipient::Nobody),
            Subject::None => None,
        }
    }

    /// The cues that nothing denies.
    pub fn stated(&self) -> impl Iterator<Item = &Cue<'a>> {
        self.cues.iter().filter(|cue| !cue.is_negated)
    }

    pub fn with_role(&self, roles: &[Role]) -> impl Iterator<Item = &Cue<'a>> {
        self.stated().filter(|cue| roles.contains(&cue.sign.role))
    }

    pub fn has(&self, roles: &[Role]) -> bool {
        self.with_role(roles).next().is_some()
    }

    pub fn flags(&self, roles: &[Role]) -> Flags {
        self.with_role(roles).flat_map(|cue| cue.sign.flags.iter().copied()).collect()
    }

    pub fn for_recipient(&self, recipient: Recipient) -> impl Iterator<Item = &Cue<'a>> {
        self.stated().filter(move |cue| self.recipient_of(cue.sign) == Some(recipient))
    }

    /// Whether more than a hint points to the recipient.
    pub fn calls_for(&self, recipient: Recipient) -> bool {
        // Someone who was run over calls for 118, whoever's the event is.
        let is_theirs = |role: Role| role != Role::Hurt || recipient == Recipient::Medical;
        self.for_recipient(recipient).any(|cue| cue.sign.role.is_firm() && is_theirs(cue.sign.role))
    }

    /// The cue that says most: no hint, the centre's own, with flags, grave, a named event, of many words.
    pub fn best<'c>(&self, cues: impl Iterator<Item = &'c Cue<'a>>) -> Option<&'c Cue<'a>> {
        cues.min_by_key(|cue| {
            let Sign { role, flags, .. } = cue.sign;
            let is_vague =
                self.event_of(cue.sign).is_some_and(|event| event.name.is_none() && !event.local_police);
            let is_decisive = !flags.is_empty() && *role != Role::Trapped;
            let rank = (!role.is_firm(), !cue.is_own, !is_decisive, *role != Role::Life, cue.is_mended);
            (rank, is_vague, *role == Role::Trapped, *role == Role::Plain, Reverse(cue.places.len()))
        })
    }

    /// The words of a cue as they stand in the phrase, with those between them.
    pub fn said(&self, cue: &Cue<'_>) -> String {
        let (first, last) = (cue.places.first().copied(), cue.places.last().copied());
        let words = first.zip(last).and_then(|(first, last)| self.words.get(first..=last));
        words.unwrap_or_default().iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// The words that are in no sign, other than links.
    pub fn unmatched(&self) -> impl Iterator<Item = &Word> {
        let is_free = |(at, word): &(usize, &Word)| {
            !word.is_link && !word.is_negator && self.cues.iter().all(|cue| !cue.places.contains(at))
        };
        self.words.iter().enumerate().filter(is_free).map(|(_, word)| word)
    }
}
