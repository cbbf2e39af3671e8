//! A whole simulated room: the real centre, with a simulated world on one side and crew on the other.

use std::sync::Arc;

use super::crew::Crew;
use super::generator;
use super::scenario::Scenario;
use super::world::World;
use crate::base::{Lang, Time};
use crate::centre::outside::Outside;
use crate::centre::{Centre, Input, Registers};
use crate::procedure::site::Site;
use crate::protocol::batch::{Batch, Restored};

const DESKS: u16 = 20;
const CALLS_A_MINUTE: f64 = 19.0;
/// About half a day of them.
const CALLS: usize = 14_000;

pub struct SimulatedRoom {
    pub centre: Centre,
    pub world: World,
    pub crew: Crew,
    pub now: Time,
    /// What has happened so far, for the archive.
    pub batch: Batch,
}

impl SimulatedRoom {
    pub fn open(site: Arc<Site>, seed: u64, lang: Lang, now: Time) -> Self {
        let scenario = Scenario::of(generator::calls(&site, seed, CALLS_A_MINUTE, CALLS));
        let world = World::playing(&scenario, lang, now);
        let crew = Crew::new(DESKS, &scenario, seed);
        let centre = Centre::new(site, Registers::default(), true, Restored::default(), now);
        let mut room = Self { centre, world, crew, now, batch: Batch::default() };
        room.feed(room.crew.sit_down());
        room
    }

    /// Works in virtual time, so that the room has a past when someone first looks at it.
    pub fn run_until(&mut self, end: Time) {
        while self.now < end {
            let next = [self.world.next_news(), self.centre.next_tick(), self.crew.next_move()]
                .into_iter()
                .flatten();
            self.now = next.fold(end, Time::min).max(self.now);
            let mut inputs: Vec<Input> = self.world.news(self.now).into_iter().map(Input::News).collect();
            inputs.extend(self.crew.work(self.now));
            inputs.extend(self.centre.next_tick().filter(|at| *at <= self.now).map(|_| Input::Tick));
            self.feed(inputs);
        }
    }

    fn feed(&mut self, inputs: Vec<Input>) {
        for input in inputs {
            let output = self.centre.handle(input, self.now);
            self.batch.absorb(output.batch);
            output.orders.into_iter().for_each(|order| self.world.carry_out(order, self.now));
            output.board.into_iter().for_each(|board| self.crew.see(board));
            output.events.into_iter().for_each(|(desk, event)| self.crew.hear(desk, event));
        }
    }
}
