//! Calls that are played with no pause between them.

use std::sync::Arc;

use crate::base::Words;
use crate::sim::scenario::{Scenario, Script};
use crate::sim::score::Mark;

#[derive(Clone, Debug)]
pub struct Round {
    /// Where the streets, the zone plan and the alarms come from.
    pub setting: Arc<Scenario>,
    pub calls: Vec<Arc<Script>>,
    pub tip: Option<Words>,
    pub on_paper: bool,
    pub untaught: Vec<Mark>,
}

impl Round {
    /// One call, ringing at once.
    pub fn single(setting: &Arc<Scenario>, call: &Arc<Script>) -> Self {
        let call = Arc::new(Script { after: None, ..Script::clone(call) });
        Self { setting: setting.clone(), calls: vec![call], tip: None, on_paper: false, untaught: Vec::new() }
    }

    pub fn whole(scenario: Scenario) -> Self {
        Self {
            calls: scenario.calls.clone(),
            setting: Arc::new(scenario),
            tip: None,
            on_paper: false,
            untaught: Vec::new(),
        }
    }

    /// What the world is to play.
    pub fn scenario(&self) -> Scenario {
        let mut scenario = Scenario::clone(&self.setting);
        scenario.calls.clone_from(&self.calls);
        scenario
    }
}
