//! What each action does, and why it cannot be done now.

use super::overlay::{List, Overlay};
use super::paper::Pad;
use super::{Armed, CONFIRM_GAP, Desk, Effect};
use crate::base::{Msg, msg};
use crate::editor::action::Action;
use crate::procedure::card::CardId;
use crate::procedure::events::Flag;
use crate::procedure::fact::Reason;
use crate::procedure::request::{Request, Situation};
use crate::protocol::Command;
use crate::protocol::summary::Kind;

impl Action {
    pub fn flag(self) -> Option<Flag> {
        match self {
            Self::Injured => Some(Flag::Injured),
            Self::UnsafeScene => Some(Flag::UnsafeScene),
            Self::DamageOnly => Some(Flag::DamageOnly),
            Self::SuicideAttempt => Some(Flag::SuicideAttempt),
            Self::SuicideThreat => Some(Flag::SuicideThreat),
            Self::Aso => Some(Flag::Aso),
            _ => None,
        }
    }

    fn request(self) -> Option<Request> {
        match self {
            Self::Transfer => Some(Request::Transfer),
            Self::TransferToQueue => Some(Request::TransferToQueue),
            Self::Release => Some(Request::Release),
            Self::CallBack => Some(Request::CallBack),
            Self::Hold => Some(Request::Hold),
            Self::Park => Some(Request::Park),
            Self::Hotline => Some(Request::Hotline),
            Self::Voicemail => Some(Request::Voicemail),
            _ => None,
        }
    }
}

impl Desk {
    /// A key's actions. No list or page stands between the operator and the call.
    pub(super) fn perform_all(&mut self, actions: Vec<Action>) {
        let Some(first) = actions.first().copied() else { return };
        if self.confirm(first) {
            return;
        }
        self.notice = None;
        self.rest_of_key.clear();
        self.accept_field();
        if self.make_way_for(first) {
            self.perform_rest(actions);
        }
    }

    pub(super) fn perform_rest(&mut self, actions: Vec<Action>) {
        let mut actions = actions.into_iter();
        let is_list_up = |desk: &Self| matches!(&desk.overlay, Some(Overlay::Picker(p)) if matches!(p.list, List::Comuni | List::Events));
        while let Some(action) = actions.next() {
            if let Err(why) = self.perform(action) {
                return self.refuse(why);
            }
            if self.fetching.is_some() || is_list_up(self) {
                self.rest_of_key = actions.collect();
                return;
            }
        }
    }

    /// Whether this press was spent on something that waited to be confirmed.
    fn confirm(&mut self, action: Action) -> bool {
        let Some(armed) = self.armed.take().filter(|armed| armed.action == action) else { return false };
        match armed.request {
            None => self.effects.push(Effect::Quit),
            Some(_) if self.now - armed.pressed < CONFIRM_GAP => {
                self.armed = Some(Armed { pressed: self.now, ..armed })
            }
            Some(request) => {
                self.notice = None;
                self.request(action, request, true).ok();
            }
        }
        true
    }

    fn perform(&mut self, action: Action) -> Result<(), Msg> {
        if let Some(done) = self.on_handset(action) {
            return done;
        }
        if let Some(flag) = action.flag() {
            return self.change(|draft| draft.flags = &draft.flags ^ &[flag].into());
        }
        match action {
            Action::Answer => self.answer()?,
            Action::CallBack if self.case().is_none() => self.fetch(Command::Claim),
            Action::OpenCard if self.card_is_open() && self.case().is_some() => {
                self.remark(msg!("remark-card-open"))
            }
            Action::OpenCard => self.require_editable()?,
            Action::ImportNumber => self.import_number()?,
            Action::ImportLocation => self.import_location()?,
            Action::NextEmpty => self.go_to_next_empty()?,
            Action::Priority => self.change(|draft| draft.high_priority = !draft.high_priority)?,
            Action::Classify => self.open_events()?,
            Action::AskInjured => self.ask_injured()?,
            Action::PickPsap => self.open_centres()?,
            Action::Close => self.open_closing()?,
            Action::Correct => {
                self.fetch(Command::Correct { card: self.correctable()?, changes: Vec::new() })
            }
            Action::LocationDetails => self.open_location_details()?,
            Action::Silent => self.toggle_silent()?,
            Action::Interpreter => {
                self.case().filter(|case| case.has_card()).ok_or_else(|| msg!("refuse-no-call"))?;
                self.open_list(List::Languages, Vec::new());
            }
            Action::Reply => self.open_replies()?,
            Action::Link => self.link()?,
            Action::Suspend => self.suspend()?,
            Action::MajorEvent => self.major_event()?,
            Action::Directory => self.open_list(List::Directory, Vec::new()),
            Action::Break => drop(self.send(Command::Break)),
            Action::PhoneBlock => self.toggle_phone_block(),
            Action::PaperForm | Action::PaperEntry | Action::PaperUnsigned => self.turn_to_paper(action)?,
            Action::PaperUnknown | Action::PaperRestUnknown | Action::PaperPrint => {
                return Err(msg!("paper-only-there"));
            }
            Action::Map => self.open_map(),
            Action::Archive => self.open_archive(),
            Action::Help => self.open_help(),
            Action::Palette => self.open_palette(),
            Action::KeyTest => self.overlay = Some(Overlay::KeyTest(Vec::new())),
            Action::SwitchLanguage => self.lang = self.lang.other(),
            Action::Quit => self.quit(),
            _ => {
                if matches!(
                    action,
                    Action::Transfer | Action::TransferToQueue | Action::Hotline | Action::Park
                ) {
                    self.open_card()?;
                    self.form.suggest(Vec::new());
                }
                action.request().map(|request| self.request(action, request, false)).transpose()?;
            }
        }
        Ok(())
    }

    fn answer(&mut self) -> Result<(), Msg> {
        // With a request on its way the call may have ended already, and only the centre knows.
        match self.case().filter(|_| self.awaited.is_empty()) {
            Some(case) => return Err(case.why_still_open()),
            None => self.fetch(Command::Answer),
        }
        Ok(())
    }

    fn import_number(&mut self) -> Result<(), Msg> {
        self.require_editable()?;
        let number = self.case().map(|case| case.call.from.as_str().to_owned()).unwrap_or_default();
        if number.is_empty() {
            return Err(msg!("refuse-number-withheld"));
        }
        self.change(|draft| draft.number = number)
    }

    pub(super) fn correctable(&self) -> Result<CardId, Msg> {
        if let Some(Overlay::Page(page)) = &self.overlay
            && let Some(card) = page.card
        {
            return Ok(card);
        }
        let sent = self.view.as_ref().map(|view| &view.case).filter(|case| case.card.sent().is_some());
        sent.map(|case| case.id).ok_or_else(|| msg!("refuse-not-sent"))
    }

    fn quit(&mut self) {
        let question = match (&self.board.health.archive_fault, self.case()) {
            (Some(_), _) => msg!("confirm-quit-unsaved"),
            (None, Some(_)) if self.coaching.is_on => msg!("train-confirm-quit"),
            (None, Some(_)) => msg!("confirm-quit"),
            (None, None) if self.pad.as_ref().is_some_and(Pad::is_unsaved) => msg!("paper-confirm-quit"),
            (None, None) => {
                self.send(Command::SignOut);
                return self.effects.push(Effect::Quit);
            }
        };
        self.armed = Some(Armed { action: Action::Quit, request: None, pressed: self.now });
        self.refuse(question);
    }

    pub fn situation(&self) -> Option<Situation<'_>> {
        let route = &self.view.as_ref()?.advice.proposal.route;
        Some(Situation { case: self.case()?, site: &self.site, route, confirmed: true, now: self.now })
    }

    /// Whether an action would be carried out now, for the key bar and the palette.
    pub fn is_possible(&self, action: Action) -> bool {
        let allows = |request: &Request| self.situation().is_some_and(|now| now.decide(request).is_ok());
        let is_free = self.case().is_none();
        match action {
            Action::Answer => {
                is_free
                    && self
                        .board
                        .next_for(self.id, self.now)
                        .is_some_and(|next| next.kind == Kind::Text || !self.is_phone_blocked())
            }
            Action::CallBack if is_free => !self.board.callbacks.is_empty(),
            Action::OpenCard if is_free => self.is_phone_blocked(),
            Action::OpenCard => self.can_edit().is_ok() && !self.card_is_open(),
            Action::ImportNumber => {
                let has_number = self.case().is_some_and(|case| !case.call.from.as_str().is_empty());
                self.can_edit().is_ok() && has_number && self.form.draft.number.is_empty()
            }
            Action::ImportLocation => self.importable().is_ok(),
            Action::PickPsap | Action::Interpreter => self.case().is_some_and(|case| case.has_card()),
            Action::Reply => !is_free && self.is_text(),
            Action::Link => {
                self.can_edit().is_ok() && self.related().iter().any(|found| found.can_be_linked())
            }
            Action::Suspend => self.correctable().is_ok(),
            Action::MajorEvent => self.can_edit().is_ok() || self.correctable().is_ok(),
            Action::Break => is_free,
            Action::PaperUnsigned => self.pad.as_ref().is_some_and(|pad| pad.waiting().1 > 0),
            Action::PaperUnknown | Action::PaperRestUnknown | Action::PaperPrint => false,
            Action::Close => allows(&Request::Close { reason: Reason::Mistake }),
            Action::Correct => self.correctable().is_ok(),
            Action::LocationDetails => self.view.is_some(),
            Action::Classify | Action::NextEmpty | Action::AskInjured | Action::Priority | Action::Silent => {
                self.can_edit().is_ok()
            }
            _ if action.flag().is_some() => self.can_edit().is_ok(),
            _ => action.request().is_none_or(|request| allows(&request)),
        }
    }
}
