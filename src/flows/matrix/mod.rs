//! Every fault and declared mode, and every pair of them, against every stage of a call.
//!
//! The real centre, desk and switchboard run on a model of Asterisk. The people do what their screens and
//! phones tell them. The judge goes only by which phones ring, who hears whom, and which cards arrive.

mod faults;
mod judge;
mod people;

use std::sync::Arc;

use super::rig::Rig;
use crate::base::Lang;
use crate::desk::{prompt, sheet};
use crate::procedure::fact::Record;
use crate::procedure::site::Site;
use crate::service::pbx::model::Model;
use faults::Fault;
use judge::Judge;
use people::People;

const FIRST: &str = "3330000001";
/// Calls a moment after the faults have begun.
const SECOND: &str = "3330000002";
const AMBULANCE: &str = "7104";
const TYPED: &str = "<F10><F11>Milano<Enter><F3>mal<Enter>";
/// When the second fault begins, when all are mended, and when the run must have ended, in seconds.
const SECOND_FAULT_S: u32 = 3;
const MENDED_S: u32 = 100;
const LAST_S: u32 = 300;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    Queued,
    RingingDesk,
    Talking,
    RingingPsap,
    Consulting,
    Parked,
    OnPsapQueue,
    Callback,
}

pub struct Room {
    rig: Rig,
    /// The faults that are in force.
    faults: Vec<Fault>,
    /// The desk was given a key in this second, which may rightly end its own call.
    has_pressed: bool,
}

impl Room {
    fn pbx(&mut self) -> &mut Model {
        self.rig.pbx.as_mut().unwrap()
    }

    fn keys(&mut self, keys: &str) -> &mut Self {
        self.has_pressed = true;
        self.rig.keys(keys);
        self
    }

    fn pass(&mut self, ms: i64) -> &mut Self {
        for _ in 0..2 {
            self.pbx().pulse();
            self.rig.wait(ms / 2);
        }
        self
    }

    fn pick_up(&mut self, phone: &str) -> &mut Self {
        let id = self.pbx().ids(|leg| leg.phone == phone && !leg.is_up).remove(0);
        self.pbx().answer(&id);
        self.pass(200)
    }

    /// For whoever has to find out why a run failed.
    fn story(&self) -> String {
        let told = |record: &Record| {
            let card = record.card.map_or(0, |card| card.0 % 100);
            format!(
                "{} #{card} {}; ",
                record.at.format("%M:%S"),
                sheet::fact(record, &self.rig.site, Lang::En)
            )
        };
        let desk = self.rig.desk();
        self.rig.log.iter().take(80).map(told).chain([desk.say(&prompt::prompt(desk))]).collect()
    }

    fn at(stage: Stage, site: Arc<Site>, keeps_archive: bool) -> Self {
        let mut room = Self { rig: Rig::at_site("", site), faults: Vec::new(), has_pressed: false };
        room.rig.pbx = Some(Model::new(&room.rig.site));
        room.rig.keeps_archive = keeps_archive;
        room.rig.start_centre();
        room.rig.link_desk();
        room.pbx().start_centre();
        room.pass(200).pass(200).pbx().call(FIRST);
        room.pass(200);
        match stage {
            Stage::Queued => return room,
            Stage::RingingDesk => room.keys("<F9>"),
            _ => room.keys("<F9>").pick_up("desk1").keys(TYPED),
        };
        match stage {
            Stage::RingingPsap => _ = room.keys("<F5>"),
            Stage::Consulting => _ = room.keys("<F5>").pick_up(AMBULANCE),
            Stage::Parked => _ = room.keys("<Alt+P>"),
            Stage::OnPsapQueue => _ = room.keys("<Ctrl+S>"),
            Stage::Callback => {
                let id = room.pbx().ids(|leg| leg.phone == FIRST).remove(0);
                room.pbx().hang_up(&id);
                room.pass(200).keys("<F6>").pick_up("desk1");
            }
            _ => {}
        }
        room.pbx().hung_up.clear();
        room
    }
}

fn play(stage: Stage, faults: &[Fault], site: &Arc<Site>) -> Result<(), String> {
    let restarts = faults.iter().any(|fault| matches!(fault, Fault::CentreRestarts | Fault::CentreDies));
    let (mut room, mut people) = (Room::at(stage, site.clone(), restarts), People::default());
    let mut judge = Judge::new(faults, !matches!(stage, Stage::Queued | Stage::RingingDesk));
    for second in 0..LAST_S {
        room.has_pressed = false;
        for (fault, begins) in faults.iter().zip([0, SECOND_FAULT_S]) {
            if second == begins {
                room.begin(*fault);
            } else if second == fault.lasts_s().map_or(MENDED_S, |lasts| begins + lasts) {
                room.mend(*fault);
            }
        }
        if second >= SECOND_FAULT_S + 2 && !room.pbx().is_down && judge.admit(SECOND) {
            room.pbx().call(SECOND);
        }
        room.rig.wait(0);
        people.act(&mut room, second);
        room.pass(1000);
        judge.watch(&mut room).map_err(|why| format!("at {second} s, {why}\n{}", room.story()))?;
        if second > SECOND_FAULT_S + 2 && judge.what_is_left(&room).is_none() {
            return Ok(());
        }
    }
    Err(format!("{}\n{}", judge.what_is_left(&room).unwrap_or_default(), room.story()))
}

fn holds_at(stage: Stage) {
    let site = Arc::new(Site::built_in("milano").unwrap());
    let pairs = Fault::ALL.into_iter().flat_map(|first| Fault::ALL.map(|second| vec![first, second]));
    let runs = Fault::ALL.into_iter().map(|fault| vec![fault]).chain(pairs.filter(|pair| pair[0] != pair[1]));
    let fail = |faults: Vec<Fault>| Some((play(stage, &faults, &site).err()?, faults));
    let failed: Vec<_> = runs.filter_map(fail).collect();
    let line = |(why, faults): &(String, _)| format!("{faults:?}: {}", why.lines().next().unwrap());
    assert!(failed.is_empty(), "{}\n{}", failed[0].0, failed.iter().map(line).collect::<Vec<_>>().join("\n"));
}

macro_rules! stages {
    ($($name:ident: $stage:ident,)*) => {$(
        #[test]
        fn $name() {
            holds_at(Stage::$stage);
        }
    )*};
}

stages! {
    some_phone_rings_for_a_caller_in_the_queue: Queued,
    some_phone_rings_while_the_desks_phone_does: RingingDesk,
    some_phone_rings_or_the_talk_goes_on: Talking,
    some_phone_rings_while_the_psap2_does: RingingPsap,
    some_phone_rings_for_a_caller_held_for_a_consultation: Consulting,
    some_phone_rings_for_a_parked_caller: Parked,
    some_phone_rings_for_a_caller_on_a_psap2s_queue: OnPsapQueue,
    some_phone_rings_for_a_caller_who_is_called_back: Callback,
}

#[test]
fn m4_a_call_that_is_picked_up_comes_to_the_empty_form_on_the_screen() {
    let mut room = Room::at(Stage::Queued, Arc::new(Site::built_in("milano").unwrap()), true);
    room.rig = room.rig.with_pad();
    room.begin(Fault::Declared(crate::procedure::modes::Declared::ApplicationBlock));
    room.keep_modes();
    room.keys("<Alt+Q>").pass(200).pick_up("desk1");
    room.rig.sees(FIRST).sees("118 Milano");
    assert!(room.rig.stations[0].open_pad().is_some());
}
