//! The desk when something is broken: what it says, and working with the handset (M1-M3).

use super::Desk;
use super::action::Action;
use super::form::Field;
use super::sheet::named;
use crate::base::{Msg, msg};
use crate::centre::protocol::Command;
use crate::procedure::call::Medium;
use crate::procedure::fact::OperatorState;
use crate::procedure::modes::{Declared, Mode, Trouble};
use crate::procedure::request::Request;
use crate::store::summary::Kind;

impl Desk {
    /// The mode, what does not work and what to do instead, unless all is well.
    pub fn mode_line(&self) -> Option<Msg> {
        let status = &self.board.status;
        let own = self.blocks_phone.then_some(Declared::PhoneBlock);
        let specific = status
            .declared
            .filter(|state| !matches!(state, Declared::Attenuated | Declared::Degraded))
            .or(own);
        let (what, instead) = match (specific, status.troubles.first(), status.declared) {
            (Some(state), ..) | (None, None, Some(state)) => {
                (named("declared", &state), named("instead", &state))
            }
            (None, Some(trouble), _) => (named("trouble", trouble), named("instead", trouble)),
            (None, None, None) => return None,
        };
        let mode = status.mode.max(own.map(Declared::mode).unwrap_or_default());
        Some(msg!("mode-line", mode = named("mode-short", &mode), what = what, instead = instead))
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
        match self.form.focus {
            _ if !self.is_on_handset() || !self.form.suggestions.is_empty() => None,
            Field::Number => Some(msg!("prompt-handset-number")),
            _ if draft.event.is_none() && situation.case.call.from.as_str().is_empty() => None,
            _ => {
                let code = &situation.route.primary;
                let number = self.site.phone_of(code).unwrap_or_default();
                Some(msg!(
                    "prompt-handset-dial",
                    centre = self.site.name_of(code, self.lang),
                    number = number
                ))
            }
        }
    }
}
