//! The route that a case keeps once a centre has been called.

use serde::{Deserialize, Serialize};

use super::card::{Choice, Draft, SentCard};
use super::events::Flags;
use super::routing::{Outcome, Route};
use crate::geo::Istat;

/// A route that stands for as long as the card says the same where and what. Without it, another
/// desk's card could turn the 50/50 while this one is already talking to a centre.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pinned {
    basis: Basis,
    route: Route,
    /// The centre that holds the card which this one corrects.
    pub holds_original: Option<String>,
}

/// The comune, the event, its flags, the operator's choice, and whether it is a major event.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Basis(Option<Istat>, Option<String>, Flags, Choice, bool);

impl Basis {
    fn of(draft: &Draft) -> Self {
        Self(draft.istat(), draft.event.clone(), draft.flags.clone(), draft.choice.clone(), draft.major)
    }
}

impl Pinned {
    pub fn consulted(draft: &Draft, route: &Route, before: Option<&Self>) -> Self {
        let holds_original = before.and_then(|pinned| pinned.holds_original.clone());
        Self { basis: Basis::of(draft), route: route.clone(), holds_original }
    }

    pub fn sent(card: &SentCard) -> Self {
        let route = card.route().clone();
        let holds_original = (route.outcome == Outcome::Invio).then(|| route.primary.clone());
        Self { basis: Basis::of(card.fields()), route, holds_original }
    }

    /// The pinned route, if the card is as it was and only the 50/50 has moved the one that is proposed.
    pub fn in_place_of(&self, proposed: &Route, draft: &Draft) -> Option<&Route> {
        let only_the_turn_moved = self.route.split.is_some() && self.route.split == proposed.split;
        let stands =
            only_the_turn_moved && self.basis == Basis::of(draft) && self.route.assumed == proposed.assumed;
        stands.then_some(&self.route)
    }
}
