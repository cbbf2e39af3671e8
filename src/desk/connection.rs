//! A desk whose centre is elsewhere, and may be out of reach.

use super::post::Post;
use crate::base::{Msg, Time};
use crate::procedure::card::{CardId, Draft};
use crate::procedure::proposal::{self, Proposal, Territory};
use crate::procedure::zones::Zones;

#[derive(Default)]
pub struct Connection {
    /// Who has signed in. A practice desk with its own centre has nobody.
    pub operator: Option<String>,
    /// They belong to another centre (M9).
    pub is_remote: bool,
    pub journal_fault: Option<Msg>,
    state: State,
    /// The number of the latest command.
    seq: u64,
    /// The journal's copy of the card that is about to come.
    ahead: Option<(CardId, Box<Draft>)>,
}

#[derive(Default)]
enum State {
    /// Signed in, and not yet greeted. Keys wait.
    Joining,
    #[default]
    Linked,
    Lost {
        since: Time,
        /// The centre's last word on where the card goes.
        proposal: Option<Proposal>,
    },
}

impl Connection {
    pub(super) fn join(&mut self, operator: String, last_seq: u64) {
        (self.operator, self.state, self.seq) = (Some(operator), State::Joining, last_seq);
    }

    pub fn recover(&mut self, card: CardId, draft: Box<Draft>) {
        self.ahead = Some((card, draft));
    }

    /// What was typed on this card and had not reached the centre.
    pub(super) fn recovered(&mut self, card: CardId) -> Option<Draft> {
        self.ahead.take().filter(|(typed, _)| *typed == card).map(|(_, draft)| *draft)
    }

    pub(super) fn lose(&mut self, post: &Post) {
        if self.lost_since().is_none() {
            let proposal = post.view.as_ref().map(|view| view.advice.proposal.clone());
            self.state = State::Lost { since: post.now, proposal };
        }
    }

    /// The centre has `card` at this desk. Says whether it had been out of reach.
    pub(super) fn greet(&mut self, card: Option<CardId>) -> bool {
        self.ahead.take_if(|(typed, _)| Some(*typed) != card);
        matches!(std::mem::take(&mut self.state), State::Lost { .. })
    }

    pub fn is_joining(&self) -> bool {
        matches!(self.state, State::Joining)
    }

    pub fn is_linked(&self) -> bool {
        matches!(self.state, State::Linked)
    }

    /// Since when the centre has been out of reach.
    pub fn lost_since(&self) -> Option<Time> {
        match self.state {
            State::Lost { since, .. } => Some(since),
            _ => None,
        }
    }

    pub(super) fn saved(&mut self, seq: u64) {
        self.seq = self.seq.max(seq);
    }

    /// The next command's number. At a real desk it follows the clock, to stay above that of any other
    /// machine that has been this desk.
    pub(super) fn next_seq(&mut self, now: Time) -> u64 {
        let clock = self.operator.as_ref().map_or(0, |_| now.timestamp_micros());
        self.seq = self.seq.saturating_add(1).max(u64::try_from(clock).unwrap_or(0));
        self.seq
    }

    /// Routes by the site's directory. Only the centre knows zone plans and turns, so its own proposal
    /// stands until the card changes in a way that bears on it.
    pub(super) fn route_alone(&self, post: &mut Post, draft: &Draft) {
        let State::Lost { proposal: last, .. } = &self.state else { return };
        let Some(case) = post.case().filter(|case| case.is_editable()) else { return };
        let territory = Territory { site: &post.site, zones: &Zones::default(), turns: &Default::default() };
        let [then, now] = [case.fields(), draft].map(|draft| proposal::propose(case, draft, &territory));
        if let Some(view) = &mut post.view {
            view.advice.proposal = last.clone().filter(|_| then.route == now.route).unwrap_or(now);
        }
    }
}
