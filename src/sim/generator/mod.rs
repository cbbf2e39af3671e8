//! Draws fictional calls over a site's real geography. The same seed gives the same calls.

mod caller;
mod stock;
mod territory;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use chrono::TimeDelta;

use super::scenario::{Fault, Reply, Scenario, Script};
use crate::base::time::{millis, seconds};
use crate::base::{Lang, Words, msg};
use crate::geo;
use crate::procedure::drill::{Injection, Outage};
use crate::procedure::site::Site;
use caller::Callers;
use stock::STOCK;

const FLOOD_CALLERS: usize = 10;
const PILE_UP_CALLERS: usize = 20;
const CED_OUTAGE: TimeDelta = seconds(240);
const FIRST_PIECE_MINUTE: u32 = 3;
const MINUTES_BETWEEN_PIECES: usize = 15;

/// How hard a shift is for one desk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Level {
    Quiet,
    Normal,
    Busy,
    Surge,
}

impl Level {
    fn mean_gap_ms(self) -> i64 {
        match self {
            Self::Quiet => 120_000,
            Self::Normal => 70_000,
            Self::Busy | Self::Surge => 45_000,
        }
    }

    /// What comes on top of the everyday calls, in turn.
    fn set_pieces(self) -> &'static [Injection] {
        match self {
            Self::Quiet | Self::Normal => &[],
            Self::Busy => &[Injection::Break(Outage::Ced), Injection::Flood],
            Self::Surge => &[Injection::PileUp, Injection::Break(Outage::Ced), Injection::Flood],
        }
    }
}

/// `count` calls for a whole room, which arrive at random, `per_minute` on average.
pub fn calls(site: &Site, seed: u64, per_minute: f64, count: usize) -> Vec<Arc<Script>> {
    let (mut callers, mut after) = (Callers::new(site, seed, 0), TimeDelta::zero());
    let draw = |_| {
        after += millis((callers.wait() * 60_000.0 / per_minute) as i64);
        let mut call = callers.everyday(after)?;
        call.gives_up_after = Some(millis(callers.dice.i64(3000..90_000)));
        call.psap_delay = Some(millis(callers.dice.i64(1000..6000)));
        Some(Arc::new(with_mishaps(call, &mut callers.dice)))
    };
    (0..count).filter_map(draw).collect()
}

/// A shift for one desk, whose first call rings at once.
pub fn shift(site: &Site, seed: u64, level: Level, minutes: u32) -> Scenario {
    let (mut callers, mut after) = (Callers::new(site, seed, 0), TimeDelta::zero());
    let (mut calls, mut faults) = (Vec::new(), Vec::new());
    while after < TimeDelta::minutes(minutes.into()) {
        calls.extend(callers.everyday(after).map(|call| match level {
            Level::Quiet => call,
            _ => with_mishaps(call, &mut callers.dice),
        }));
        // Half of each gap is certain, so that chance alone does not swamp a single desk.
        after += seconds(((0.5 + callers.wait() / 2.0) * level.mean_gap_ms() as f64 / 1000.0) as i64);
    }
    let starts = (FIRST_PIECE_MINUTE..minutes).step_by(MINUTES_BETWEEN_PIECES);
    for (minute, piece) in starts.zip(level.set_pieces().iter().cycle()) {
        let start = TimeDelta::minutes(minute.into());
        match *piece {
            Injection::Break(kind) => {
                faults.push(Fault { kind, after: Some(start), lasts: Some(CED_OUTAGE) })
            }
            piece => calls.extend(set_piece(&mut callers, piece, start)),
        }
    }
    calls.sort_by_key(|call| call.after);

    let mut scenario = Scenario::of(calls.into_iter().map(Arc::new).collect());
    let streets: Vec<String> = STOCK.streets.iter().map(|street| street.to_uppercase()).collect();
    callers.comuni_so_far().for_each(|comune| scenario.add_streets(comune, &streets));
    let title = msg!("shift-title", seed = seed.to_string());
    scenario.title = Words::Both { it: title.text(Lang::It), en: title.text(Lang::En) };
    (scenario.site, scenario.faults) = (Some(site.id.clone()), faults);
    scenario
}

/// The calls that an instructor has asked for, timed from now. Their numbers follow `first_number`.
pub(super) fn injected(site: &Site, seed: u64, first_number: u32, what: Injection) -> Vec<Script> {
    set_piece(&mut Callers::new(site, seed, first_number), what, TimeDelta::zero())
}

fn set_piece(callers: &mut Callers<'_>, what: Injection, start: TimeDelta) -> Vec<Script> {
    let mut times = |count: usize, longest_gap_s: i64| -> Vec<TimeDelta> {
        let next = |at: &TimeDelta| Some(*at + seconds(callers.dice.i64(2..longest_gap_s)));
        std::iter::successors(Some(start), next).take(count).collect()
    };
    match what {
        Injection::Call => callers.everyday(start).into_iter().collect(),
        Injection::Flood => {
            let (times, comune) = (times(FLOOD_CALLERS, 40), callers.comune());
            times.into_iter().filter_map(|at| callers.in_town(&STOCK.flood, comune?, at)).collect()
        }
        Injection::PileUp => {
            let times = times(PILE_UP_CALLERS, 14);
            let Some((road, point)) = callers.motorway() else { return Vec::new() };
            let comune = geo::comune_at(point);
            let call = |(index, at)| callers.on_motorway(road, comune?, point, at, index > 0);
            times.into_iter().enumerate().filter_map(call).collect()
        }
        Injection::Break(_) | Injection::Mend(_) => Vec::new(),
    }
}

/// Now and then the line falls, or the PSAP2 is busy.
fn with_mishaps(mut call: Script, dice: &mut fastrand::Rng) -> Script {
    if dice.u8(..25) == 0 {
        call.drops_after = Some(seconds(dice.i64(3..20)));
    }
    if dice.u8(..40) == 0 {
        call.psap = vec![Reply::Busy, Reply::Answer];
    }
    call
}
