//! One name may stand for a street in each of several località. This tells their numbers apart.

use super::{LocalityRun, Number, Street};
use crate::base::text;
use crate::geo::Place;

/// How far from its own point a hamlet reaches, when the street is known to be in others too.
const HAMLET_REACH_M: f64 = 1_500.0;
/// The same when nothing says so: a city's street may run well beyond the district that was named.
const DISTRICT_REACH_M: f64 = 5_000.0;

impl Street {
    /// They cover all of `numbers`.
    pub(super) fn runs(&self) -> Vec<LocalityRun> {
        if self.numbers.is_empty() || !self.number_localities.is_empty() {
            return self.number_localities.clone();
        }
        let locality = if self.is_in_several_localities() { "" } else { &self.locality };
        vec![LocalityRun { locality: locality.to_owned(), count: self.numbers.len() }]
    }

    fn is_in_several_localities(&self) -> bool {
        self.locality.contains(", ") || self.number_localities.len() > 1
    }

    /// All the numbers, or with a hamlet as the place only those that may be in it.
    pub fn numbers_in(&self, place: Option<&Place>) -> Vec<&Number> {
        let Some(hamlet) = place.filter(|place| !place.is_comune && !place.is_landmark) else {
            return self.numbers.iter().collect();
        };
        let name = format!(" {} ", text::fold(&hamlet.name));
        // The register also writes FRAZIONE BENABBIO.
        let is_hamlet = |locality: &str| {
            let written = format!(" {} ", text::fold(locality));
            let kind = written.strip_suffix(&name).map(str::trim);
            kind.is_some_and(|kind| ["", "frazione", "fraz", "localita", "loc"].contains(&kind))
        };
        let runs = self.runs();
        let register_names_it = runs.iter().any(|run| is_hamlet(&run.locality));
        let reach_m = if self.is_in_several_localities() { HAMLET_REACH_M } else { DISTRICT_REACH_M };
        let (mut numbers, mut found) = (self.numbers.iter(), Vec::new());
        for run in &runs {
            let (is_own, is_unnamed) = (is_hamlet(&run.locality), run.locality.is_empty());
            found.extend(numbers.by_ref().take(run.count).filter(|number| match number.point() {
                _ if is_own => true,
                _ if register_names_it && !is_unnamed => false,
                Some(point) => point.distance_m(hamlet.point) <= reach_m,
                None => is_unnamed,
            }));
        }
        found
    }
}
