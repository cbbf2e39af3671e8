//! Where a call's time went.

use chrono::TimeDelta;

use crate::base::Msg;
use crate::procedure::call::Progress;
use crate::procedure::case::{Case, Stage};
use crate::procedure::fact::{Fact, Record};
use crate::procedure::questions::Topic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    Answer,
    Place,
    Name,
    Event,
    Callback,
    Interpreter,
    /// The PSAP2 rings, or the caller is parked or on its queue.
    Waiting,
    Handover,
}

impl Phase {
    pub fn label(self) -> Msg {
        Msg::named(format!("phase-{self:?}").to_lowercase())
    }
}

/// The stretches of a call, in order.
#[derive(Clone, Debug, Default)]
pub struct Timeline(pub Vec<(Phase, TimeDelta)>);

impl Timeline {
    pub(super) fn of(records: &[Record]) -> Self {
        let mut stretches: Vec<(Phase, TimeDelta)> = Vec::new();
        let (mut case, mut subject) = (None::<Case>, Phase::Place);
        for (record, next) in records.iter().zip(records.iter().skip(1)) {
            match (Case::begin(record), &mut case) {
                (Some(begun), _) => case = Some(begun),
                (None, Some(case)) if record.card == Some(case.id) => case.apply(record),
                // A withdrawn correction gives the call back to the first card.
                (None, _) if record.fact == Fact::Taken => {
                    let so_far: Vec<Record> = records.iter().filter(|r| r.at <= record.at).cloned().collect();
                    case = Case::replay(&super::records_of(&so_far, record.card));
                }
                _ => {}
            }
            subject = match record.fact {
                Fact::Asked { topic: Topic::What | Topic::Injured } => Phase::Event,
                Fact::Asked { topic: Topic::Name } => Phase::Name,
                Fact::Asked { .. } => Phase::Place,
                Fact::Consulted { .. } => Phase::Handover,
                _ => subject,
            };
            let Some(phase) = case.as_ref().and_then(|case| phase_of(case, subject)) else { continue };
            let time = next.at - record.at;
            match stretches.last_mut() {
                _ if time <= TimeDelta::zero() => {}
                Some((last, sum)) if *last == phase => *sum += time,
                _ => stretches.push((phase, time)),
            }
        }
        Self(stretches)
    }

    pub fn total(&self) -> TimeDelta {
        self.0.iter().map(|(_, time)| *time).sum()
    }

    /// The time that was in the operator's hands: not the queue, nor any phone that was ringing.
    pub fn own_time(&self) -> TimeDelta {
        let is_own = |phase| matches!(phase, Phase::Place | Phase::Name | Phase::Event | Phase::Handover);
        self.0.iter().filter(|(phase, _)| is_own(*phase)).map(|(_, time)| *time).sum()
    }
}

fn phase_of(case: &Case, subject: Phase) -> Option<Phase> {
    let phone = &case.phone;
    let is_ringing = phone.interpreter.as_ref().is_some_and(|party| party.progress == Progress::Dialling);
    Some(match (case.stage, phone.psap.as_ref().map(|party| party.progress)) {
        (Stage::Ended | Stage::Superseded, _) => return None,
        _ if case.taken.is_none() => Phase::Answer,
        (Stage::Queued | Stage::Aside | Stage::Transferring, _) | (_, Some(Progress::Dialling)) => {
            Phase::Waiting
        }
        (_, Some(_)) => Phase::Handover,
        _ if !phone.caller.is_on_line() && !case.handed_over => Phase::Callback,
        _ if is_ringing => Phase::Interpreter,
        _ => subject,
    })
}
