//! Simulated operators. They see the events and send the commands that real desks do.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use fastrand::Rng;

use super::scenario::{Expect, Scenario, Script};
use crate::base::Time;
use crate::base::time::millis;
use crate::centre::Input;
use crate::geo::{self, Place};
use crate::procedure::address::{Anchor, PartSource, Pin, PinOrigin};
use crate::procedure::call::{Caller, DeskId, Progress};
use crate::procedure::callback::Duty;
use crate::procedure::fact::{Actor, OperatorState, Reason};
use crate::procedure::request::Request;
use crate::procedure::routing::{IMPROPER, Outcome};
use crate::protocol::{Board, CaseView, Command, Envelope, Event};

#[derive(Default)]
struct Operator {
    view: Option<CaseView>,
    state: OperatorState,
    due: Time,
}

pub struct Crew {
    operators: BTreeMap<DeskId, Operator>,
    /// What each caller would tell an operator who asked well.
    truth: HashMap<String, Expect>,
    board: Arc<Board>,
    dice: Rng,
}

impl Crew {
    pub fn new(desks: u16, scenario: &Scenario, seed: u64) -> Self {
        let truth = scenario.calls.iter().filter_map(|call| Some((call.from.clone(), call.expect.clone()?)));
        let operators = (1..=desks).map(|desk| (DeskId(desk), Operator::default()));
        Self {
            operators: operators.collect(),
            truth: truth.collect(),
            board: Arc::default(),
            dice: Rng::with_seed(seed),
        }
    }

    pub fn sit_down(&self) -> Vec<Input> {
        self.operators
            .keys()
            .map(|desk| Input::Attach(Actor { desk: *desk, operator: format!("sim-{desk}") }))
            .collect()
    }

    /// Takes in a call that the instructor has added to the scenario.
    pub fn learn(&mut self, call: &Script) {
        self.truth.extend(call.expect.clone().map(|expect| (call.from.clone(), expect)));
    }

    pub fn see(&mut self, board: Arc<Board>) {
        self.board = board;
    }

    pub fn hear(&mut self, desk: DeskId, event: Event) {
        match (self.operators.get_mut(&desk), event) {
            (Some(operator), Event::Case { view }) if view.case.desk() == Some(desk) => {
                operator.view = Some(*view)
            }
            (Some(operator), Event::Case { view }) => {
                drop(operator.view.take_if(|own| own.case.id == view.case.id))
            }
            (Some(operator), Event::State { state, .. }) => operator.state = state,
            _ => {}
        }
    }

    pub fn next_move(&self) -> Option<Time> {
        self.operators.values().map(|operator| operator.due).min()
    }

    /// The commands of every operator whose moment has come.
    pub fn work(&mut self, now: Time) -> Vec<Input> {
        let mut inputs = Vec::new();
        for (desk, operator) in self.operators.iter_mut().filter(|(_, operator)| operator.due <= now) {
            let (command, pause_ms) = match &operator.view {
                Some(view) => on_call(view, self.truth.get(view.case.call.from.as_str())),
                None if operator.state == OperatorState::Break => (Some(Command::Break), 2000),
                None if self.board.next_for(*desk, now).is_some() => (Some(Command::Answer), 2500),
                None if !self.board.callbacks.is_empty() => (Some(Command::Claim), 2500),
                None if self.dice.u8(..120) == 0 && !self.board.breaks_suspended => {
                    (Some(Command::Break), 300_000)
                }
                None => (None, 14_000),
            };
            operator.due = now + millis(self.dice.i64(pause_ms / 2..pause_ms * 3 / 2));
            inputs.extend(command.map(|command| Input::Command(*desk, Envelope { seq: 0, command })));
        }
        inputs
    }
}

/// The next step of a call, and how long an operator takes after it.
fn on_call(CaseView { case, advice }: &CaseView, truth: Option<&Expect>) -> (Option<Command>, i64) {
    let act = |request, pause_ms| (Some(Command::Act { card: case.id, request, confirmed: true }), pause_ms);
    let edit = |draft, pause_ms| {
        (Some(Command::Edit { card: case.id, draft: Box::new(draft), settled: true }), pause_ms)
    };
    let (mut draft, event) = (case.fields().clone(), truth.and_then(|truth| truth.event.clone()));
    let comune = truth
        .and_then(|truth| geo::comune_named(truth.comune.as_deref()?).ok())
        .filter(|_| case.is_editable());
    let progress = case.phone.psap.as_ref().map(|party| party.progress);
    match (progress, comune) {
        _ if !case.opened => act(Request::OpenCard, 7000),
        _ if matches!(case.phone.caller, Caller::Dialling { .. }) => (None, 1500),
        (Some(Progress::Dialling), _) => (None, 1500),
        (Some(Progress::Answered), _) if case.duty() != Duty::CallBack => act(Request::Transfer, 4000),
        (Some(_), _) => act(Request::Release, 6000),
        (None, _) if case.duty() == Duty::CallBack => act(Request::CallBack, 2000),
        (None, _) if case.is_unreached() => act(Request::Close { reason: Reason::Unreached }, 4000),
        (None, _) if truth.is_some_and(|truth| truth.outcome == Outcome::Definizione) => {
            let reason =
                Reason::IMPROPER.into_iter().zip(IMPROPER).find(|(_, id)| Some(*id) == event.as_deref());
            act(Request::Close { reason: reason.map_or(Reason::Mistake, |(reason, _)| reason) }, 5000)
        }
        (None, Some(comune)) if draft.istat().is_none() => {
            let point = case.best_fix().and_then(|fix| fix.point());
            let pin = point.map(|point| Pin { point, origin: PinOrigin::Fix, radius_m: 600.0 });
            draft.address.set_place(Place::of(comune), PartSource::Fix);
            draft.address.set_pin(pin, Anchor::default());
            edit(draft, 10_000)
        }
        (None, Some(_)) if draft.event != event => {
            let same = advice.related.iter().find(|found| found.earlier.event == event);
            (draft.repeats, draft.event) = (same.map(|found| found.earlier.first()), event);
            edit(draft, 5000)
        }
        (None, _) if case.handed_over && case.outcome().is_some() => act(Request::Release, 5000),
        (None, _) if case.phone.failed.is_some() && case.taken == Some(case.stage_since) => {
            act(Request::Park, 8000)
        }
        (None, _) => act(Request::Transfer, 2000),
    }
}
