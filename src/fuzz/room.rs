//! Scenarios and desks' commands, carried out by a centre in a simulated world.

use std::collections::VecDeque;
use std::path::Path;

use super::{SITE, assert_storable, now, worded};
use crate::base::{Lang, Time, file, time};
use crate::centre::outside::Outside;
use crate::centre::{Centre, Input, Registers};
use crate::procedure::call::DeskId;
use crate::procedure::fact::Actor;
use crate::protocol::batch::Restored;
use crate::protocol::{Command, Envelope};
use crate::sim::check::check;
use crate::sim::scenario::Scenario;
use crate::sim::world::World;

const DESK: DeskId = DeskId(1);
const LEAD: DeskId = DeskId(1000);
const CALLS: &str = "[[call]]\nfrom = '3330000001'\nfix = { lat = 45.479, lon = 9.2105, radius_m = 450 }\n\
                     [[call]]\nfrom = '3330000002'\ndrops_after_s = 3\n";

struct Room {
    centre: Centre,
    world: World,
    now: Time,
    seq: u64,
}

impl Room {
    fn open(scenario: &Scenario, now: Time) -> Self {
        let centre = Centre::new(SITE.clone(), Registers::default(), true, Restored::default(), now);
        let mut room = Self { centre, world: World::playing(scenario, Lang::It, now), now, seq: 0 };
        for desk in [DESK, LEAD] {
            room.feed(Input::Attach(Actor { desk, operator: format!("op{desk}") }));
        }
        room
    }

    fn command(&mut self, command: Command) {
        let desk = if matches!(command, Command::Decide { .. }) { LEAD } else { DESK };
        self.seq += 1;
        self.feed(Input::Command(desk, Envelope { seq: self.seq, command }));
    }

    /// Each input takes a second.
    fn feed(&mut self, input: Input) {
        self.now += time::seconds(1);
        let mut inputs: VecDeque<_> = self.world.news(self.now).into_iter().map(Input::News).collect();
        inputs.push_back(input);
        for input in inputs {
            let output = self.centre.handle(input, self.now);
            output.batch.records.iter().for_each(assert_storable);
            output.events.iter().for_each(|(_, event)| assert_storable(event));
            output.orders.into_iter().for_each(|order| self.world.carry_out(order, self.now));
        }
    }
}

pub fn scenario(bytes: &[u8]) {
    let (text, origin) = (file::decode(bytes), Path::new("scenario"));
    check(&text, origin, now(), &|_| Ok(SITE.as_ref().clone()));
    if let Some(scenario) = worded(Scenario::parse(&text, origin)) {
        Room::open(&scenario, now()).command(Command::Answer);
    }
}

/// One command a line. The clock is at its epoch, so that the first card is 3000000001.
pub fn commands(bytes: &[u8]) {
    let scenario = Scenario::parse(CALLS, Path::new("calls")).unwrap();
    let mut room = Room::open(&scenario, time::from_millis(time::EPOCH_S * 1000));
    let commands = bytes.split(|byte| *byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok());
    commands.for_each(|command| room.command(command));
}
