//! Operating modes: what is broken, what that makes of the service, and what to do instead (M1-M5).

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use crate::base::time::{millis, seconds};
use crate::base::{Msg, Time, is_default, msg, named};

/// A fault must last this long to be shown, and be gone this long to be taken back. A link that
/// flaps thus shows as down, once.
const RAISE_AFTER: TimeDelta = seconds(2);
const CLEAR_AFTER: TimeDelta = seconds(30);
/// The answer key is refused while the PBX shows as down, so that is taken back at once.
const PBX_CLEAR_AFTER: TimeDelta = millis(200);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mode {
    #[default]
    Normal,
    /// A desk or a redundant part is down, and the service is whole.
    Attenuated,
    /// Phones work, and the added services do not.
    Degraded,
    NotOperating,
}

/// In the order in which they are told to the operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Trouble {
    Pbx,
    Recorder,
    ManyDesks,
    Archive,
    Receivers,
    Ced,
    Desk,
}

impl Trouble {
    pub fn mode(self) -> Mode {
        if self == Self::Desk { Mode::Attenuated } else { Mode::Degraded }
    }
}

/// What the lead may declare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Declared {
    Attenuated,
    Degraded,
    /// M3: the desks stop driving the phones.
    PhoneBlock,
    /// M4: calls are taken on paper.
    ApplicationBlock,
    /// M8: calls go elsewhere.
    NotOperating,
}

impl Declared {
    pub const ALL: [Self; 5] =
        [Self::Attenuated, Self::Degraded, Self::PhoneBlock, Self::ApplicationBlock, Self::NotOperating];

    pub fn mode(self) -> Mode {
        match self {
            Self::Attenuated => Mode::Attenuated,
            Self::NotOperating => Mode::NotOperating,
            Self::Degraded | Self::PhoneBlock | Self::ApplicationBlock => Mode::Degraded,
        }
    }
}

/// The lead's checklist: M5 on a block, then M6 on recovery.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Step {
    SuspendBreaks,
    ClearRoom,
    Declare,
    CallSupplier,
    CloseFault,
    CollectForms,
    AgreeLateCards,
}

impl Step {
    pub const ON_BLOCK: [Self; 4] = [Self::SuspendBreaks, Self::ClearRoom, Self::Declare, Self::CallSupplier];
    pub const ON_RECOVERY: [Self; 3] = [Self::CloseFault, Self::CollectForms, Self::AgreeLateCards];
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Declaration {
    pub state: Declared,
    pub by: String,
    pub since: Time,
    /// Once closed, it is kept until the steps of the recovery are done.
    pub closed: Option<Time>,
    pub done: BTreeSet<Step>,
}

/// The mode as every screen shows it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Status {
    pub mode: Mode,
    pub troubles: BTreeSet<Trouble>,
    pub declared: Option<Declared>,
    /// No operator is working. It is no [`Trouble`], since a desk of version 1 could not read a new one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_unattended: bool,
}

impl Status {
    pub fn new(troubles: BTreeSet<Trouble>, declared: Option<Declared>) -> Self {
        let modes = troubles.iter().map(|trouble| trouble.mode()).chain(declared.map(Declared::mode));
        Self { mode: modes.max().unwrap_or_default(), troubles, declared, is_unattended: false }
    }

    pub fn unattended(self) -> Self {
        Self { mode: self.mode.max(Mode::Degraded), is_unattended: true, ..self }
    }

    /// Whether calls are to be taken on paper (M2, M4).
    pub fn needs_paper(&self) -> bool {
        matches!(self.declared, Some(Declared::ApplicationBlock | Declared::Degraded))
            || self.troubles.contains(&Trouble::Recorder)
    }

    /// Whether the desks do not drive the phones (M3).
    pub fn blocks_phones(&self) -> bool {
        self.declared == Some(Declared::PhoneBlock) || self.troubles.contains(&Trouble::Pbx)
    }

    /// Whether the screens tell operators to answer on the handset, which must then ring. With the PBX out of
    /// reach, that is the dialplan's work.
    pub fn rings_handsets(&self) -> bool {
        self.needs_paper() || self.declared == Some(Declared::PhoneBlock)
    }

    /// Each thing that is wrong, with what to do instead.
    pub fn faults(&self) -> impl Iterator<Item = (Msg, Msg)> {
        let troubles =
            self.troubles.iter().map(|trouble| (named("trouble", trouble), named("instead", trouble)));
        let unattended = self.is_unattended.then(|| (msg!("trouble-unattended"), msg!("instead-unattended")));
        unattended.into_iter().chain(troubles)
    }
}

/// Steadies what the links report.
#[derive(Default)]
pub struct Monitor {
    shown: BTreeSet<Trouble>,
    /// When each trouble whose report differs from what is shown will change over.
    changing: BTreeMap<Trouble, Time>,
    /// When each trouble that is not shown was last raised, to tell a flapping link from a blip.
    last_blip: BTreeMap<Trouble, Time>,
}

impl Monitor {
    pub fn observe(&mut self, present: &BTreeSet<Trouble>, now: Time) -> &BTreeSet<Trouble> {
        let differing = present ^ &self.shown;
        self.changing.retain(|trouble, _| differing.contains(trouble));
        for trouble in differing {
            let is_raising = present.contains(&trouble);
            let due = *self.changing.entry(trouble).or_insert_with(|| match is_raising {
                true if self.last_blip.insert(trouble, now).is_some_and(|last| now - last < CLEAR_AFTER) => {
                    now
                }
                true => now + RAISE_AFTER,
                false if trouble == Trouble::Pbx => now + PBX_CLEAR_AFTER,
                false => now + CLEAR_AFTER,
            });
            if due <= now {
                self.changing.remove(&trouble);
                self.shown = &self.shown ^ &[trouble].into();
            }
        }
        &self.shown
    }

    pub fn deadline(&self) -> Option<Time> {
        self.changing.values().min().copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the trouble shows at each second, when the link is down at those for which `is_down` holds.
    fn shown(is_down: impl Fn(i64) -> bool) -> Vec<bool> {
        let mut monitor = Monitor::default();
        let present = |second| BTreeSet::from_iter(is_down(second).then_some(Trouble::Ced));
        (0..120)
            .map(|second| !monitor.observe(&present(second), Time::default() + seconds(second)).is_empty())
            .collect()
    }

    #[test]
    fn m1_a_flapping_link_changes_the_screen_once_each_way_and_a_blip_not_at_all() {
        let changes = |shown: Vec<bool>| shown.windows(2).filter(|pair| pair[0] != pair[1]).count();
        assert_eq!(changes(shown(|second| second < 60 && second % 2 == 0)), 2);
        assert_eq!(changes(shown(|second| second < 60 && second % 10 < 5)), 2);
        assert_eq!(changes(shown(|second| second == 10)), 0);
    }

    #[test]
    fn m1_m2_the_mode_is_the_worst_of_what_is_found_and_declared() {
        let mode =
            |troubles: &[Trouble], declared| Status::new(troubles.iter().copied().collect(), declared).mode;
        assert_eq!(mode(&[], None), Mode::Normal);
        assert_eq!(mode(&[Trouble::Desk], None), Mode::Attenuated);
        assert_eq!(mode(&[Trouble::Desk, Trouble::Recorder], Some(Declared::Attenuated)), Mode::Degraded);
        assert_eq!(mode(&[], Some(Declared::NotOperating)), Mode::NotOperating);
    }
}
