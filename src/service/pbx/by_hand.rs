//! A line that no case drives (M3). The people on it decide, and the switchboard only sees that nobody is
//! cut off and that no caller is left alone.

use super::ids::{INCOMING, Who};
use super::line::{Channel, Line, Place};
use super::step::{Means, Step};
use crate::centre::outside::{News, Role};
use crate::procedure::call::{Cause, Leg};

impl Line {
    /// Whoever is on the line is heard from now on, since no key can take them off hold. Of the phones that
    /// ring for the caller, only the one on the leg `answered` stays.
    pub fn let_go(&mut self, answered: Option<Leg>) {
        let legs = self.plan.take().map(|plan| plan.legs).unwrap_or_default();
        let is_ring = |leg: &Leg| legs.iter().any(|plan| plan.leg == *leg && plan.is_ring());
        for channel in self.channels.values_mut() {
            channel.is_dropped |=
                matches!(channel.who, Who::Party(leg, _) if is_ring(&leg) && answered != Some(leg));
        }
        let had_caller = legs.iter().any(|plan| plan.role == Role::Caller);
        self.by_hand.get_or_insert_default().had_caller |= had_caller;
    }

    /// Puts a relay in the place of the phone that has transferred its call.
    pub fn relay(&mut self, id: String, relay: Channel, replaced: &str, means: &mut Means) {
        self.channels.get_mut(replaced).into_iter().for_each(|phone| phone.is_dropped = true);
        if self.by_hand.is_none() {
            means.effects.news.push(News::PassedOn { line: self.id.clone() });
        }
        self.let_go(None);
        // A desk may have been called again for a caller who seemed to be left alone.
        self.channels
            .values_mut()
            .filter(|channel| !channel.is_up())
            .for_each(|channel| channel.is_dropped = true);
        self.channels.insert(id, relay);
        self.by_hand.iter_mut().for_each(|by_hand| by_hand.is_served = false);
    }

    pub(super) fn judge_by_hand(&mut self, means: &mut Means) {
        let Some(by_hand) = &mut self.by_hand else { return };
        let is_person = |channel: &&Channel| !channel.is_dropped && channel.role() != Some(Role::Interpreter);
        let people = self.channels.values().filter(is_person);
        let (callers, others): (Vec<_>, Vec<_>) =
            people.partition(|channel| channel.role() == Some(Role::Caller));
        by_hand.is_served |= others.iter().any(|other| other.is_up() && other.role().is_some());
        match (callers.first(), others.len()) {
            (Some(caller), 0) if caller.is_up() && !by_hand.is_served => self.queue_again(means),
            // The caller has gone before being passed on, or while the PSAP2 was still ringing.
            (None, 1) if by_hand.had_caller && !by_hand.is_served => {
                self.channels.values_mut().for_each(|channel| channel.is_dropped = true);
                self.report_gone(Cause::HungUp, means);
            }
            (Some(_), 0) | (None, 0 | 1) => by_hand.is_over = true,
            _ => {}
        }
    }

    /// A caller who has gone while the PBX was out of sight may have been cut off with it, and is owed a callback.
    pub fn report_if_vanished(&mut self, means: &mut Means) {
        if self.by_hand.is_some_and(|by_hand| by_hand.had_caller && !by_hand.is_served)
            && self.channels.is_empty()
        {
            self.report_gone(Cause::Fault, means);
        }
    }

    /// No case has the line, so the callback is owed to a new call that has ended at once.
    fn report_gone(&mut self, cause: Cause, means: &mut Means) {
        self.announce(means);
        self.lose(INCOMING, cause, means);
        self.is_unclaimed = false;
    }

    /// The caller arrives as a new call.
    fn queue_again(&mut self, means: &mut Means) {
        for channel in self.channels.values_mut() {
            match channel.role() {
                Some(Role::Caller) => channel.who = INCOMING,
                _ => channel.is_dropped = true,
            }
        }
        self.announce(means);
    }

    /// A bridge passes no message on for a handset that holds its call, so the switchboard plays it.
    pub fn hold(&mut self, holder: &str, is_held: bool) -> Option<Step> {
        let is_ours = |channel: &Channel| matches!(channel.who, Who::Desk(_) | Who::Party(_, Role::Own(_)));
        self.channels.get(holder).filter(|channel| is_ours(channel))?;
        let talking = self.talking().count();
        let (id, caller) =
            self.channels.iter_mut().find(|(_, channel)| channel.role() == Some(Role::Caller))?;
        let hears_message = is_held && talking == 2;
        let is_news = caller.place == Place::Bridge
            && std::mem::replace(&mut caller.is_on_hold, hears_message) != hears_message;
        is_news.then(|| {
            if hears_message { Step::StartMessage(id.clone()) } else { Step::StopMessage(id.clone()) }
        })
    }
}
