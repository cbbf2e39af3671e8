//! What can break, or be declared.

use super::{FIRST, Room};
use crate::base::msg;
use crate::centre::Input;
use crate::procedure::call::DeskId;
use crate::procedure::fact::OperatorState;
use crate::procedure::modes::Declared;
use crate::protocol::room::Decision;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Declared(Declared),
    OwnPhoneBlock,
    Break,
    /// The desk is ready, and nobody is at it.
    Away,
    DeskDies,
    PhoneUnplugged,
    /// The first caller hangs up, and answers if called back.
    CallerGivesUp,
    BackupBusy,
    PsapsBusy,
    PsapsSilent,
    Recorder,
    Archive,
    CentreRestarts,
    /// For longer than the PBX waits.
    CentreDies,
    PbxRestarts,
}

impl Fault {
    pub const ALL: [Self; 19] = [
        Self::Declared(Declared::Attenuated),
        Self::Declared(Declared::Degraded),
        Self::Declared(Declared::PhoneBlock),
        Self::Declared(Declared::ApplicationBlock),
        Self::Declared(Declared::NotOperating),
        Self::OwnPhoneBlock,
        Self::Break,
        Self::Away,
        Self::DeskDies,
        Self::PhoneUnplugged,
        Self::CallerGivesUp,
        Self::BackupBusy,
        Self::PsapsBusy,
        Self::PsapsSilent,
        Self::Recorder,
        Self::Archive,
        Self::CentreRestarts,
        Self::CentreDies,
        Self::PbxRestarts,
    ];

    /// Nothing for one that lasts until all is mended.
    pub fn lasts_s(self) -> Option<u32> {
        match self {
            Self::CentreRestarts | Self::PbxRestarts => Some(2),
            Self::CentreDies => Some(25),
            _ => None,
        }
    }
}

impl Room {
    pub fn has(&self, fault: Fault) -> bool {
        self.faults.contains(&fault)
    }

    pub fn is_centre_dead(&self) -> bool {
        self.has(Fault::CentreRestarts) || self.has(Fault::CentreDies)
    }

    pub fn begin(&mut self, fault: Fault) {
        self.faults.push(fault);
        match fault {
            Fault::DeskDies => self.rig.cut_desk_off(),
            Fault::PhoneUnplugged => {
                self.pbx().unregistered.insert("desk1".to_owned());
                self.pbx().ids(|leg| leg.phone == "desk1").iter().for_each(|id| self.pbx().hang_up(id));
            }
            Fault::CallerGivesUp => self
                .pbx()
                .ids(|leg| leg.phone == FIRST && leg.is_up)
                .iter()
                .for_each(|id| self.pbx().hang_up(id)),
            Fault::Recorder => self.pbx().is_recorder_broken = true,
            Fault::Archive => self.rig.feed(Input::Saved(Some(msg!("disk-full")))),
            Fault::CentreRestarts | Fault::CentreDies => {
                self.pbx().kill_centre();
                self.rig.kill_centre();
            }
            Fault::PbxRestarts => self.pbx().crash(),
            _ => {}
        }
    }

    pub fn mend(&mut self, fault: Fault) {
        self.faults.retain(|other| *other != fault);
        match fault {
            Fault::PhoneUnplugged => self.pbx().unregistered.clear(),
            Fault::Recorder => self.pbx().is_recorder_broken = false,
            Fault::Archive => self.rig.feed(Input::Saved(None)),
            Fault::CentreRestarts | Fault::CentreDies if !self.is_centre_dead() => {
                self.rig.start_centre();
                self.pbx().start_centre();
            }
            Fault::PbxRestarts => self.pbx().is_down = false,
            _ => {}
        }
        if !self.is_centre_dead() && !self.has(Fault::DeskDies) && self.rig.cut_off.contains(&DeskId(1)) {
            self.rig.link_desk();
        }
    }

    /// The lead and the operator set what they can, as soon as they can.
    pub fn keep_modes(&mut self) {
        if self.is_centre_dead() {
            return;
        }
        let declared = |fault: &Fault| if let Fault::Declared(state) = fault { Some(*state) } else { None };
        let state = self.faults.iter().rev().find_map(declared);
        if state != self.rig.centre.board().status.declared {
            self.rig.decide(Decision::Declare { state });
        }
        let post = &self.rig.desk().post;
        let is_break_wrong =
            post.case().is_none() && self.has(Fault::Break) != (post.state.0 == OperatorState::Break);
        let is_block_wrong = self.has(Fault::OwnPhoneBlock) != post.blocks_phone;
        for (is_wrong, key) in [(is_break_wrong, "<Alt+Z>"), (is_block_wrong, "<Alt+X>")] {
            if is_wrong && !self.has(Fault::DeskDies) {
                self.rig.keys(key);
            }
        }
    }
}
