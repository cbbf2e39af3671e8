//! The last hour in a few numbers, and where its events gather.

use crate::protocol::room::{Minute, RecentEvent, Room};

/// Events of one kind within this distance make a cluster, if they have this many calls in all.
const CLUSTER_M: f64 = 1500.0;
const CLUSTER_CALLS: usize = 3;

pub struct Hour {
    pub offered: u32,
    pub unanswered: u32,
    /// Of the calls that were answered or given up later, as a report counts: within each of [`Minute::LIMITS_S`], and within the target.
    pub percent_within: Option<([u32; 3], u32)>,
}

impl Hour {
    pub fn of(room: &Room) -> Self {
        let sum = |count: &dyn Fn(&Minute) -> u32| room.hour.iter().map(count).sum::<u32>();
        let (unanswered, ended) =
            (sum(&|minute| minute.unanswered), sum(&|minute| minute.answered + minute.unanswered));
        let at = |counts: &[u32], index: usize| counts.get(index).copied().unwrap_or(0);
        let percent = |index: usize| {
            let in_time = sum(&|minute| minute.within.get(index).copied().unwrap_or(minute.within_target));
            let due = ended.saturating_sub(sum(&|minute| at(&minute.gone_within, index)));
            (in_time * 100).checked_div(due).unwrap_or(100)
        };
        let percent_within = (ended > 0).then(|| ([0, 1, 2].map(percent), percent(3)));
        Self { offered: sum(&|minute| minute.offered), unanswered, percent_within }
    }
}

/// Each event, newest first, with the number of calls in its cluster if it heads one.
pub fn clustered(events: &[RecentEvent]) -> Vec<(&RecentEvent, Option<usize>)> {
    let mut heads: Vec<(&RecentEvent, usize)> = Vec::new();
    for event in events.iter().rev() {
        match heads
            .iter_mut()
            .find(|(head, _)| head.event == event.event && head.point.distance_m(event.point) <= CLUSTER_M)
        {
            Some((_, calls)) => *calls += event.calls,
            None => heads.push((event, event.calls)),
        }
    }
    let size = |event: &RecentEvent| {
        heads
            .iter()
            .find(|(head, calls)| head.card == event.card && *calls >= CLUSTER_CALLS)
            .map(|head| head.1)
    };
    events.iter().map(|event| (event, size(event))).collect()
}
