//! The 50/50 split between Polizia and Carabinieri in a town that has both (R5).

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Route;
use crate::geo::Istat;
use crate::procedure::directory::Psap;

/// So that a fault cannot send a long run of calls to one force.
const MAX_LEAD: u8 = 8;

/// For each town, the centre that has had more calls, and how many more.
///
/// A count, not a toggle: when two desks send on the same proposal, the other force gets the next two.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Turns(BTreeMap<Istat, (String, u8)>);

impl Turns {
    /// Counts a card that has been sent.
    pub fn advance(&mut self, route: &Route) {
        let Some(town) = route.turn else { return };
        let (leader, lead) = self.0.remove(&town).unwrap_or_else(|| (route.primary.clone(), 0));
        let lead = match leader == route.primary {
            true => lead.saturating_add(1).min(MAX_LEAD),
            false => lead.saturating_sub(1),
        };
        if lead > 0 {
            self.0.insert(town, (leader, lead));
        }
    }

    pub(super) fn is_ahead(&self, town: Istat, centre: &Psap) -> bool {
        self.0.get(&town).is_some_and(|(leader, _)| *leader == centre.code)
    }
}
