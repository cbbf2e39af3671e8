//! A call shown again on a desk, one step of its log at a time.

use std::sync::Arc;

use crate::base::time::stopwatch;
use crate::desk::facts;
use crate::desk::{Desk, sheet};
use crate::procedure::case::Case;
use crate::procedure::fact::{Fact, OperatorState, Record};
use crate::procedure::proposal::{self, Territory};
use crate::procedure::routing::Turns;
use crate::procedure::zones::Zones;
use crate::protocol::{Advice, Board, CaseView};
use crate::sim::score::records_of;

pub struct Replay<'a> {
    records: &'a [Record],
    /// The records that change the screen.
    steps: Vec<usize>,
    pub at: usize,
}

impl<'a> Replay<'a> {
    pub fn new(records: &'a [Record]) -> Self {
        let is_seen = |record: &Record| match &record.fact {
            Fact::Arrived { .. } | Fact::CedAsked | Fact::Recorded { .. } => false,
            Fact::DeliveryTried { .. }
            | Fact::Receipt { .. }
            | Fact::Corrected { .. }
            | Fact::CorrectionSent => false,
            Fact::Texted { typed } => typed.ends_with('\n'),
            _ => true,
        };
        let answered = records.iter().enumerate().skip_while(|(_, record)| record.fact != Fact::Taken);
        Self {
            records,
            steps: answered.filter(|(_, record)| is_seen(record)).map(|(index, _)| index).collect(),
            at: 0,
        }
    }

    pub fn steps(&self) -> usize {
        self.steps.len()
    }

    pub fn go_to(&mut self, step: usize) {
        self.at = step.min(self.steps.len().saturating_sub(1));
    }

    /// Makes the desk show this step, and says what happened in it.
    pub fn show(&self, desk: &mut Desk) -> Option<String> {
        let (past, future) = self.records.split_at_checked(self.steps.get(self.at)? + 1)?;
        let (first, record) = (past.first()?, past.last()?);
        let case = Case::replay(&records_of(past, past.iter().rev().find_map(|record| record.card)))?;
        let territory =
            Territory { site: &desk.post.site, zones: &Zones::default(), turns: &Turns::default() };
        let mut proposal = proposal::propose(&case, case.fields(), &territory);
        // The log has the true route, with the plan and the turn of that moment, once a centre is called.
        let is_same_card = |record: &&Record| !matches!(record.fact, Fact::Edited { .. });
        let around = future.iter().take_while(is_same_card).chain(past.iter().rev().take_while(is_same_card));
        let mut called = around.filter_map(|record| match &record.fact {
            Fact::Consulted { route, .. } => Some(route),
            _ => None,
        });
        if let Some(route) = called.next() {
            proposal.route = (**route).clone();
        }
        desk.post.now = record.at;
        desk.post.state =
            (if case.desk().is_some() { OperatorState::OnCall } else { OperatorState::WrapUp }, record.at);
        desk.post.board = Arc::new(Board { practice: true, ..Board::default() });
        desk.begin_card(case.fields().clone(), &case.reports);
        (desk.overlay, desk.lead_says, desk.paper) = Default::default();
        desk.post.view =
            Some(CaseView { case, advice: Advice { proposal, related: Vec::new(), suspension: None } });
        let what = match record.fact {
            Fact::Asked { topic } => format!("» {}", facts::question_as_asked(desk, topic)),
            _ => sheet::fact(record, &desk.post.site, desk.lang),
        };
        Some(format!("{}  {what}", stopwatch(record.at - first.at)))
    }
}
