//! The desk when something is broken: what it says, and working with the handset (M1-M3).

use super::Desk;
use super::form::Field;
use crate::base::{Msg, msg, named};
use crate::editor::action::Action;
use crate::procedure::call::Medium;
use crate::procedure::case::Case;
use crate::procedure::fact::OperatorState;
use crate::procedure::modes::{Declared, Mode, Trouble};
use crate::procedure::request::Request;
use crate::protocol::Command;
use crate::protocol::summary::Kind;

impl Desk {
    /// The mode, what does not work and what to do instead, unless all is well.
    pub fn mode_line(&self) -> Option<Msg> {
        let status = &self.board.status;
        let own = self.blocks_phone.then_some(Declared::PhoneBlock);
        let specific = status
            .declared
            .filter(|state| !matches!(state, Declared::Attenuated | Declared::Degraded))
            .or(own);
        let mut troubles = status.troubles.iter();
        let first = if specific.is_none() { troubles.next() } else { None };
        let (what, instead) = match (first, specific.or(status.declared)) {
            (Some(trouble), _) => (named("trouble", trouble), named("instead", trouble)),
            (None, Some(state)) => (named("declared", state), named("instead", state)),
            (None, None) => return None,
        };
        let mode = status.mode.max(own.map(Declared::mode).unwrap_or_default());
        let line = msg!("mode-line", mode = named("mode-short", mode), what = what, instead = instead);
        let others: Vec<String> = troubles.map(|trouble| self.say(&named("trouble", trouble))).collect();
        Some(if others.is_empty() {
            line
        } else {
            msg!("mode-line-more", line = line, others = others.join(", "))
        })
    }

    pub fn is_mode_grave(&self) -> bool {
        self.blocks_phone || self.board.status.mode > Mode::Attenuated
    }

    /// Whether new calls are answered on the handset: by this operator's choice, the lead's, or for want of a PBX.
    pub fn is_phone_blocked(&self) -> bool {
        let status = &self.board.status;
        self.blocks_phone
            || status.declared == Some(Declared::PhoneBlock)
            || status.troubles.contains(&Trouble::Pbx)
    }

    pub fn is_on_handset(&self) -> bool {
        self.view.as_ref().is_some_and(|view| view.case.call.medium == Medium::Handset)
    }

    /// Whether the PSAP2 is to be dialled on the handset, as it also is for a call from before the block.
    pub fn dials_by_hand(&self) -> bool {
        let is_still_here = |case: &Case| {
            case.call.medium == Medium::Voice
                && case.is_editable()
                && case.phone.psap.is_none()
                && case.phone.caller.is_on_line()
        };
        self.is_on_handset() || (self.is_phone_blocked() && self.case().is_some_and(is_still_here))
    }

    pub(super) fn toggle_phone_block(&mut self) {
        self.blocks_phone = !self.blocks_phone;
        if self.blocks_phone {
            self.request(Action::PhoneBlock, Request::BlockPhone, false).ok();
        }
    }

    /// What the phone keys do while the desk does not drive the phone. Nothing, for any other action.
    pub(super) fn on_handset(&mut self, action: Action) -> Option<Result<(), Msg>> {
        let medium = self.case().map(|case| case.call.medium);
        // Text needs no phone.
        let next = self.board.next_for(self.id, self.now);
        let is_text_next = next.is_some_and(|waiting| waiting.kind == Kind::Text);
        match (action, medium) {
            (Action::ImportNumber, Some(Medium::Handset)) => {
                Some(self.require_editable().map(|()| self.form.enter(Field::Number)))
            }
            _ if !self.is_phone_blocked() => None,
            (Action::Answer, None) if !is_text_next => Some(Err(msg!("refuse-answer-on-handset"))),
            (Action::OpenCard, None) => {
                self.fetch(Command::OpenByHand);
                Some(Ok(()))
            }
            // A call that began before the block goes on by hand from its first phone key.
            (Action::Transfer | Action::TransferToQueue | Action::Release, Some(Medium::Voice)) => {
                let asked = self.request(Action::PhoneBlock, Request::BlockPhone, false);
                Some(asked.and(Err(msg!("refuse-handset"))))
            }
            _ => None,
        }
    }

    pub(super) fn handset_prompt(&self) -> Option<Msg> {
        let Some(situation) = self.situation() else {
            let is_idle = self.state.0 != OperatorState::Break && !self.is_possible(Action::Answer);
            return (self.is_phone_blocked() && is_idle).then(|| msg!("prompt-handset"));
        };
        let draft = &self.form.draft;
        let is_unclassified = draft.event.is_none() && draft.silent.is_none();
        let prompt = match self.form.focus {
            _ if !self.dials_by_hand() || !self.form.suggestions.is_empty() => return None,
            Field::Number => return Some(msg!("prompt-handset-number")),
            // A card opened by hand begins with the usual questions.
            _ if is_unclassified && situation.case.call.from.as_str().is_empty() => return None,
            _ if is_unclassified => msg!("prompt-handset-ask"),
            _ => msg!("prompt-handset-dial"),
        };
        let code = &situation.route.primary;
        let number = self.site.phone_of(code).unwrap_or_default();
        Some(prompt.with("centre", self.site.name_of(code, self.lang)).with("number", number))
    }
}
