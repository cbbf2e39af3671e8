//! A sent card's way to each of its recipients: attempts, receipts, and when to stop.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::fact::Fact;
use super::receipt::Receipt;
use crate::base::Time;
use crate::base::time::seconds;

/// The pause after each failed attempt; the last repeats. With 5 s for an attempt to time out, the
/// first three begin within 15 s.
const PAUSES_S: [i64; 7] = [1, 2, 5, 10, 20, 40, 60];
/// An attempt with no receipt by now was lost with the centre that made it.
const RECEIPT_PATIENCE: TimeDelta = seconds(7);
/// How long the main recipient has, before the operator is told to read the card aloud.
const VOICE_AFTER: TimeDelta = seconds(4);
pub const USUAL_HOLD_AFTER: TimeDelta = seconds(600);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DeliveryState {
    Sent,
    Accepted,
    /// Being tried again.
    Failed,
    /// No longer tried: a late card could send a second crew, so the lead decides.
    Held,
    /// The recipient takes no cards, or the lead has decided against a late one.
    VoiceOnly,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Delivery {
    pub to: String,
    pub state: DeliveryState,
    pub since: Time,
    pub attempts: u32,
    /// How many of the attempts are known not to have left the card with the receiver.
    #[serde(default)]
    pub turned_away: u32,
    /// The receiver has another card of this number.
    #[serde(default)]
    pub is_clash: bool,
    /// When the next attempt is made, unless a receipt settles it first.
    pub next: Option<Time>,
    pub last_receipt: Option<Receipt>,
    /// The lead has sent it after its time.
    pub is_late: bool,
}

impl Delivery {
    pub fn new(to: &str, since: Time) -> Self {
        let state = DeliveryState::Sent;
        Self {
            to: to.to_owned(),
            state,
            since,
            attempts: 0,
            turned_away: 0,
            is_clash: false,
            next: Some(since),
            last_receipt: None,
            is_late: false,
        }
    }

    pub fn is_settled(&self) -> bool {
        matches!(self.state, DeliveryState::Accepted | DeliveryState::VoiceOnly)
    }

    pub fn must_be_read_aloud(&self, now: Time) -> bool {
        match self.state {
            DeliveryState::Accepted => false,
            DeliveryState::Sent => now - self.since >= VOICE_AFTER,
            _ => true,
        }
    }

    /// The next attempt, or the decision to make no more, if it is time for either.
    pub fn on_time(&self, now: Time, hold_after: TimeDelta) -> Option<Fact> {
        self.next.filter(|next| *next <= now)?;
        let to = self.to.clone();
        Some(if now - self.since >= hold_after {
            Fact::DeliveryHeld { to }
        } else {
            Fact::DeliveryTried { to }
        })
    }

    pub fn apply(&mut self, fact: &Fact, at: Time) {
        match fact {
            _ if self.state == DeliveryState::Accepted => {}
            Fact::DeliveryTried { to } if *to == self.to => {
                (self.attempts, self.next) = (self.attempts.saturating_add(1), Some(at + RECEIPT_PATIENCE));
            }
            Fact::DeliveryHeld { to } if *to == self.to => {
                (self.state, self.next) = (DeliveryState::Held, None)
            }
            Fact::LateDecided { to, send: false } if *to == self.to => {
                (self.state, self.next) = (DeliveryState::VoiceOnly, None)
            }
            Fact::LateDecided { to, .. } if *to == self.to => {
                // A card that is only being hurried is the same card, and must read the same.
                self.is_late |= self.next.is_none();
                (self.state, self.since, self.next) = (DeliveryState::Sent, at, Some(at));
            }
            Fact::Receipt { from, receipt } if *from == self.to => self.receive(receipt, at),
            _ => {}
        }
    }

    fn receive(&mut self, receipt: &Receipt, at: Time) {
        // Unless an earlier attempt may have got through, a duplicate means that the number was used
        // before and this card was dropped.
        let may_have_arrived = self.attempts.saturating_sub(self.turned_away) > 1;
        self.is_clash |= *receipt == Receipt::Duplicate && !may_have_arrived;
        self.turned_away = self.turned_away.saturating_add(receipt.is_turned_away().into());
        let pause =
            PAUSES_S.get(self.attempts.saturating_sub(1) as usize).or(PAUSES_S.last()).copied().unwrap_or(1);
        (self.state, self.next) = match receipt {
            Receipt::Duplicate if self.is_clash => (DeliveryState::Held, None),
            Receipt::Accepted | Receipt::Duplicate => (DeliveryState::Accepted, None),
            Receipt::NoEndpoint => (DeliveryState::VoiceOnly, None),
            _ if self.next.is_none() => (self.state, None),
            Receipt::Refused(_) | Receipt::Fault(_) => (DeliveryState::Failed, Some(at + seconds(pause))),
        };
        self.last_receipt = Some(receipt.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(text: &str) -> Receipt {
        Receipt::Fault(text.to_owned().into())
    }

    /// The seconds at which attempts are made, when each meets the next receipt after `delay_s`.
    fn run(receipts: &[Receipt], delay_s: i64) -> (Vec<i64>, DeliveryState) {
        let start = Time::default();
        let (mut delivery, mut attempts) = (Delivery::new("X", start), Vec::new());
        while let Some(now) = delivery.next {
            let fact = delivery.on_time(now, USUAL_HOLD_AFTER).unwrap();
            delivery.apply(&fact, now);
            if matches!(fact, Fact::DeliveryTried { .. }) {
                let receipt = receipts.get(attempts.len()).or(receipts.last()).unwrap().clone();
                attempts.push((now - start).num_seconds());
                delivery.apply(&Fact::Receipt { from: "X".to_owned(), receipt }, now + seconds(delay_s));
            }
        }
        (attempts, delivery.state)
    }

    #[test]
    fn faults_and_refusals_are_retried_ever_more_slowly_and_then_held() {
        let (attempts, state) = run(&[Receipt::Refused("no".to_owned())], 0);
        assert_eq!((&attempts[..9], state), (&[0, 1, 3, 8, 18, 38, 78, 138, 198][..], DeliveryState::Held));
        assert!(attempts.iter().all(|second| *second < 600));
        assert_eq!(run(&[fault("time-out")], 5).0[..3], [0, 6, 13]);
    }

    #[test]
    fn a_duplicate_is_acceptance_on_a_retry_and_failure_on_the_first_attempt() {
        assert_eq!(run(&[fault(""), Receipt::Duplicate], 0), (vec![0, 1], DeliveryState::Accepted));
        assert_eq!(run(&[Receipt::Duplicate], 0), (vec![0], DeliveryState::Held));
    }

    #[test]
    fn a_duplicate_is_acceptance_only_if_an_earlier_attempt_may_have_got_through() {
        let refused = || Receipt::Refused("no".to_owned());
        for (earlier, state) in [
            (vec![refused()], DeliveryState::Held),
            (vec![fault("no connection: refused"), fault("HTTP 404"), refused()], DeliveryState::Held),
            (vec![fault("time-out"), refused()], DeliveryState::Accepted),
            (vec![refused(), fault("HTTP 504")], DeliveryState::Accepted),
        ] {
            let receipts = [earlier, vec![Receipt::Duplicate]].concat();
            let (attempts, found) = run(&receipts, 0);
            assert_eq!((attempts.len(), found), (receipts.len(), state), "{receipts:?}");
        }
    }

    #[test]
    fn a_number_found_taken_stays_taken_when_the_lead_sends_again() {
        let (to, at) = (|| "X".to_owned(), Time::default());
        let mut delivery = Delivery::new("X", at);
        for receipt in [Receipt::Duplicate, fault("time-out"), Receipt::Duplicate] {
            delivery.apply(&Fact::LateDecided { to: to(), send: true }, at);
            delivery.apply(&Fact::DeliveryTried { to: to() }, at);
            delivery.apply(&Fact::Receipt { from: to(), receipt }, at);
        }
        assert_eq!(delivery.state, DeliveryState::Held);
    }
}
