//! Faults and extra calls, from a scenario or from the instructor.

use std::sync::Arc;

use super::{Timer, World};
use crate::base::Time;
use crate::centre::outside::News;
use crate::procedure::drill::{Injection, Outage};
use crate::procedure::site::Site;
use crate::sim::generator;

/// Injected callers have numbers of their own, above those of any generated shift.
const FIRST_NUMBER: u32 = 900_000;
const NUMBERS: u32 = 99_000;

impl World {
    pub(super) fn inject(&mut self, what: Injection, site: &Site, now: Time) {
        match what {
            Injection::Break(part) => self.at(now, Timer::Outage { part, is_down: true }),
            Injection::Mend(part) => self.at(now, Timer::Outage { part, is_down: false }),
            Injection::Call | Injection::Flood | Injection::PileUp => {
                let seed = now.timestamp_millis().unsigned_abs().wrapping_add(self.counter);
                for call in generator::injected(site, seed, FIRST_NUMBER + self.injected, what) {
                    self.injected = (self.injected + 1) % NUMBERS;
                    let call = Arc::new(call);
                    self.scripts.push(call.clone());
                    (self.on_injected)(call.clone());
                    self.at(now + call.after.unwrap_or_default(), Timer::Arrive(call));
                }
            }
        }
    }

    pub(super) fn set_outage(&mut self, part: Outage, is_down: bool, now: Time) -> Option<News> {
        let has_changed = if is_down { self.outages.insert(part) } else { self.outages.remove(&part) };
        match part {
            Outage::Recorder if has_changed => Some(News::Recorder { is_working: !is_down }),
            Outage::Pbx if has_changed && is_down => Some(News::PbxDown),
            Outage::Pbx if has_changed => {
                for call in std::mem::take(&mut self.shut_out) {
                    self.at(now, Timer::Arrive(call));
                }
                let lines = self.lines.iter();
                let legs = lines.flat_map(|(id, line)| line.legs.keys().map(|leg| (id.clone(), *leg)));
                Some(News::Present(legs.collect()))
            }
            _ => None,
        }
    }
}
