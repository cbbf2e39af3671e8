//! What each action and each choice from a list does, or why it cannot be done now.

use super::facts::{correctable, correctable_or_closed, question};
use super::overlay::Overlay;
use super::pending::Then;
use super::{Desk, Effect, lists};
use crate::base::{Result, msg};
use crate::editor::action::Action;
use crate::editor::field::Field;
use crate::editor::picker::{Choice, List, Row};
use crate::procedure::address::PartSource;
use crate::procedure::call::Medium;
use crate::procedure::callback::Duty;
use crate::procedure::card::{self, CardId, Change, Draft, Silence};
use crate::procedure::case::Case;
use crate::procedure::fact::Reason;
use crate::procedure::fixes;
use crate::procedure::questions::Topic;
use crate::procedure::request::Request;
use crate::protocol::Command;
use crate::protocol::summary::Kind;

impl Desk {
    pub(super) fn perform(&mut self, action: Action) -> Result<()> {
        if let Some(done) = self.on_handset(action) {
            return done;
        }
        if let Some(flag) = action.flag() {
            self.edit(|editor| editor.toggle_flag(flag))?;
            // The open list of events says who gets the call.
            return self.refill();
        }
        match action {
            Action::Answer => self.answer()?,
            Action::CallBack if self.post.case().is_none() => self.fetch(Command::Claim)?,
            Action::OpenCard if self.card_is_open() && self.post.case().is_some() => {
                self.remark(msg!("remark-card-open"))
            }
            Action::OpenCard => self.require_editable()?,
            Action::ImportNumber => self.import_number()?,
            Action::ImportLocation => self.import_location()?,
            Action::NextEmpty => self.go_to_next_empty()?,
            Action::Priority => self.change(|draft| draft.high_priority = !draft.high_priority)?,
            Action::Classify => self.open_events()?,
            Action::AskInjured => self.ask_injured()?,
            Action::PickPsap => {
                self.require_card()?;
                self.open_card()?;
                self.open_list(List::Centres, Vec::new())?;
            }
            Action::Close => self.open_closing()?,
            Action::Correct => {
                self.fetch(Command::Correct { card: correctable_or_closed(self)?, changes: Vec::new() })?
            }
            Action::LocationDetails => self.open_location_details()?,
            Action::Silent => self.toggle_silent()?,
            Action::Interpreter => {
                self.require_card().and_then(|()| self.open_list(List::Languages, Vec::new()))?
            }
            Action::CallNumber => {
                self.require_card().and_then(|()| self.open_list(List::Number, Vec::new()))?
            }
            Action::Reply => self.open_replies()?,
            Action::Link => self.link()?,
            Action::Suspend => {
                let card = correctable(self).map_err(|_| msg!("refuse-suspend-unsent"))?;
                self.send(Command::Suspend { card })?;
            }
            Action::MajorEvent => self.major_event()?,
            Action::Directory => self.open_list(List::Directory, Vec::new())?,
            Action::Break => _ = self.send(Command::Break)?,
            Action::PhoneBlock => self.toggle_phone_block()?,
            Action::PaperForm | Action::PaperEntry | Action::PaperUnsigned => {
                self.paper.asked_for = Some(action)
            }
            Action::PaperUnknown | Action::PaperRestUnknown | Action::PaperPrint => {
                return Err(msg!("paper-only-there"));
            }
            Action::Map => {
                self.map.open(self.viewport(), self.editor.near());
                self.overlay = Some(Overlay::Map);
            }
            Action::Archive => self.open_list(List::Archive, Vec::new())?,
            Action::Help => {
                self.overlay = Some(Overlay::page(self.lang.say("page-help"), lists::help(self), None, None))
            }
            Action::Palette => self.open_list(List::Palette, lists::palette_rows(self))?,
            Action::KeyTest => self.overlay = Some(Overlay::KeyTest(Vec::new())),
            Action::SwitchLanguage => self.lang = self.lang.other(),
            Action::Quit => self.quit(),
            _ => {
                if matches!(
                    action,
                    Action::Transfer | Action::TransferToQueue | Action::Hotline | Action::Park
                ) {
                    self.open_card()?;
                    self.editor.close_suggestions();
                }
                action.request().map(|request| self.request(action, request)).transpose()?;
            }
        }
        Ok(())
    }

    pub(super) fn take_choice(&mut self, choice: Choice) -> Result<()> {
        match choice {
            Choice::Place(place) => self.edit(|editor| editor.set_place(place)),
            Choice::UnderFix(fix, place) => {
                self.edit(|editor| editor.import_fix(&fix, Some(place), PartSource::Picked))
            }
            // The editor has taken these with their phrase.
            Choice::Event(..) | Choice::NoEvent | Choice::ForBody(_) | Choice::NoEmergency => Ok(()),
            Choice::Silent => self.toggle_silent(),
            Choice::Repeat(first) => {
                if self.editor.draft().repeats != Some(first) {
                    self.link_to(first)?;
                }
                self.request(Action::Close, Request::Close { reason: Reason::Repeat })
            }
            Choice::Language(code) => self.set_language(code, true),
            Choice::Reply(text) => self.request(Action::Reply, Request::Reply { text }),
            Choice::Number(number) => self.request(Action::CallNumber, Request::CallNumber { number }),
            Choice::Dial(code) => self.fetch(Command::Dial { code }),
            Choice::Centre(code) => self.choose_centre(code),
            Choice::Proposal => self.change(|draft| draft.choice = card::Choice::default()),
            Choice::Reason(reason) => self.request(Action::Close, Request::Close { reason }),
            Choice::Body(code) => {
                self.choose_centre(code)?;
                if !self.pending.is_case() {
                    return self.request(Action::Transfer, Request::Transfer);
                }
                self.pending.follow_with(Then::Perform(vec![Action::Transfer]));
                Ok(())
            }
            Choice::Action(action) => self.perform_key(vec![action]),
            Choice::Card(card) => self.read_card(card, Vec::new()),
        }
    }

    fn change(&mut self, change: impl FnOnce(&mut Draft)) -> Result<()> {
        self.edit(|editor| editor.change(change))
    }

    /// The call has a card, which may have gone already.
    fn require_card(&self) -> Result<()> {
        self.post.case().filter(|case| case.has_card()).map(drop).ok_or_else(|| msg!("refuse-no-call"))
    }

    fn answer(&mut self) -> Result<()> {
        // With a request on its way the call may have ended already, and only the centre knows.
        match self.post.case().filter(|_| self.requests.are_answered() && self.post.redial().is_none()) {
            Some(case) => Err(case.why_still_open()),
            None => self.fetch(Command::Answer),
        }
    }

    fn import_number(&mut self) -> Result<()> {
        self.require_editable()?;
        let number = self.post.case().map(|case| case.call.from.as_str().to_owned()).unwrap_or_default();
        if number.is_empty() {
            return Err(msg!("refuse-number-withheld"));
        }
        self.change(|draft| draft.number = number)
    }

    /// If the fixes allow several comuni, the operator is asked which, unless one was typed.
    fn import_location(&mut self) -> Result<()> {
        self.post.importable()?;
        self.open_card()?;
        let (rows, named) = (lists::comune_rows(self), self.editor.named_comune());
        let is_named =
            |row: &Row| matches!(&row.choice, Choice::UnderFix(_, place) if Some(place.istat) == named);
        let at = rows.iter().position(is_named);
        let was_picked = at.is_some() && self.editor.address().place_source() == Some(PartSource::Picked);
        if rows.len() > 1 && (named.is_none() || was_picked) {
            self.open_list(List::Comuni, rows)?;
            if let Some(Overlay::Picker(picker)) = &mut self.overlay {
                picker.selected = at.unwrap_or(0);
            }
            return Ok(());
        }
        let (sighting, place) = match rows.into_iter().nth(at.unwrap_or(0)).map(|row| row.choice) {
            Some(Choice::UnderFix(sighting, place)) => (Some(*sighting), Some(place)),
            _ => (self.post.case().and_then(|case| fixes::sightings(&case.reports).into_iter().next()), None),
        };
        self.edit(|editor| editor.import_fix(&sighting.unwrap_or_default(), place, PartSource::Fix))
    }

    /// An empty Via is passed over only by a second press, since what is typed next is likely the street.
    fn go_to_next_empty(&mut self) -> Result<()> {
        self.require_editable()?;
        self.editor.leave(false);
        let is_in_empty_street =
            self.editor.focus() == Field::Street && Field::Street.is_empty(self.editor.draft());
        if is_in_empty_street && self.interview.pass_street() {
            self.save(true);
            self.remark(msg!("remark-street-empty"));
            return Ok(());
        }
        self.go_to(self.editor.focus().next_empty(self.editor.draft(), self.interview.has_passed_street()))
    }

    fn open_events(&mut self) -> Result<()> {
        self.require_editable()?;
        self.open_list(List::Events, Vec::new())?;
        if self.editor.draft().event.is_none() {
            self.ask(Topic::What);
        }
        Ok(())
    }

    /// R2: no field asks this by itself.
    fn ask_injured(&mut self) -> Result<()> {
        self.require_editable()?;
        let request = match self.post.is_text() {
            true => Request::Reply { text: question(self, Topic::Injured) },
            false => Request::Ask { topic: Topic::Injured },
        };
        self.request(Action::AskInjured, request)
    }

    fn open_closing(&mut self) -> Result<()> {
        let situation = self.post.situation().ok_or_else(|| msg!("refuse-no-call"))?;
        if situation.case.corrects.is_some() && situation.case.is_editable() {
            return self.request(Action::Close, Request::Close { reason: Reason::Withdrawn });
        }
        situation.decide(&Request::Close { reason: Reason::Mistake }).map_err(|refusal| refusal.why)?;
        self.open_list(List::Closing, lists::closing_rows(self))
    }

    fn open_location_details(&mut self) -> Result<()> {
        let entries = lists::location_details(self);
        if entries.is_empty() {
            return Err(msg!("refuse-no-fix"));
        }
        self.overlay = Some(Overlay::page(self.lang.say("page-location"), entries, None, None));
        Ok(())
    }

    fn open_replies(&mut self) -> Result<()> {
        self.post.case().filter(|_| self.post.is_text()).ok_or_else(|| msg!("refuse-not-text"))?;
        self.open_card()?;
        self.open_list(List::Replies, Vec::new())
    }

    fn toggle_silent(&mut self) -> Result<()> {
        let silence = if self.post.site.call_back_silent { Silence::CallBack } else { Silence::NoCallback };
        self.change(|draft| draft.silent = draft.silent.xor(Some(silence)))
    }

    /// Records the language and, unless the operator speaks it, calls the interpreter (S1).
    pub(super) fn set_language(&mut self, code: Option<String>, wants_interpreter: bool) -> Result<()> {
        let has_one = self.post.case().is_some_and(|case| case.phone.interpreter.is_some());
        let request = match code {
            None => Some(Request::DismissInterpreter),
            Some(_) => (wants_interpreter && !has_one).then_some(Request::Interpreter),
        };
        // A card that has gone cannot record it, but the caller may still need one.
        if self.post.can_edit().is_ok() {
            self.change(|draft| draft.language = code)?;
        }
        request.map_or(Ok(()), |request| self.request(Action::Interpreter, request))
    }

    pub(super) fn toggle_copy(&mut self, choice: &Choice) -> Result<()> {
        let Choice::Centre(code) = choice else { return Ok(()) };
        let copies = lists::copies_with(self, code)?;
        self.change(|draft| draft.choice.copies = Some(copies))
    }

    /// On a card that has gone already, another centre means a correction (H6).
    fn choose_centre(&mut self, code: String) -> Result<()> {
        let view = self.post.view.as_ref().ok_or_else(|| msg!("refuse-no-call"))?;
        if view.advice.proposal.route.primary == code {
            return Ok(());
        }
        if view.case.card.sent().is_some() {
            let changes = vec![card::Change::Choice(card::Choice { primary: Some(code), copies: None })];
            return self.fetch(Command::Correct { card: view.case.id, changes });
        }
        self.change(|draft| draft.choice.primary = Some(code))
    }

    /// Links to the archived card on the screen, or else to the likeliest earlier one; pressed again, to
    /// the next; and after the last, to none.
    fn link(&mut self) -> Result<()> {
        self.require_editable()?;
        if let Some(shown) = self.overlay.as_ref().and_then(Overlay::card) {
            let is_own =
                self.post.case().is_some_and(|case| [Some(case.id), case.corrects].contains(&Some(shown.id)));
            let earlier = shown.earlier.clone().filter(|earlier| earlier.can_be_linked() && !is_own);
            let earlier = earlier.ok_or_else(|| msg!("refuse-link-shown", card = shown.id.to_string()))?;
            self.overlay = None;
            return self.edit(|editor| editor.link(Some(&earlier)));
        }
        let mut related = self.post.related().iter().map(|found| &found.earlier);
        match related
            .find(|earlier| earlier.can_be_linked() && self.editor.is_untried(earlier.first()))
            .cloned()
        {
            None if self.editor.draft().repeats.is_none() => Err(msg!("refuse-nothing-to-link")),
            None => {
                self.remark(msg!("remark-unlinked"));
                self.edit(|editor| editor.link(None))
            }
            next => self.edit(|editor| editor.link(next.as_ref())),
        }
    }

    fn link_to(&mut self, first: CardId) -> Result<()> {
        let found = self.post.related().iter().find(|found| found.earlier.first() == first);
        let earlier = found.ok_or_else(|| msg!("refuse-nothing-to-link"))?.earlier.clone();
        self.edit(|editor| editor.link(Some(&earlier)))
    }

    /// H10. The listed centres get the card: this one if it has yet to go, or else a linked one, now.
    fn major_event(&mut self) -> Result<()> {
        let shown = self.overlay.as_ref().and_then(Overlay::card).map(|shown| shown.id);
        let is_own = shown.is_none() || shown == self.post.case().map(|case| case.id);
        if is_own && self.post.can_edit().is_ok() {
            return self.change(|draft| {
                draft.major = !draft.major;
                draft.high_priority |= draft.major;
            });
        }
        let card = correctable(self).map_err(|_| msg!("refuse-no-call"))?;
        if self.post.view.as_ref().is_some_and(|view| view.case.id == card && view.case.fields().major) {
            return Err(msg!("refuse-already-major"));
        }
        self.fetch(Command::Correct {
            card,
            changes: vec![Change::Major(true), Change::HighPriority(true)],
        })?;
        self.pending.follow_with(Then::SendCard);
        Ok(())
    }

    fn toggle_phone_block(&mut self) -> Result<()> {
        self.post.blocks_phone ^= true;
        // With no link, the centre is told when it greets the desk again.
        self.send(Command::UseHandset { is_on: self.post.blocks_phone }).ok();
        // A card whose caller is off the line keeps its callback.
        match self.post.blocks_phone && self.post.case().is_some_and(|case| case.duty() == Duty::None) {
            true => self.request(Action::PhoneBlock, Request::BlockPhone),
            false => Ok(()),
        }
    }

    /// What the phone keys do while the desk does not drive the phone. Nothing, for any other action.
    fn on_handset(&mut self, action: Action) -> Option<Result<()>> {
        let medium = self.post.case().map(|case| case.call.medium);
        let (duty, is_pbx_down) = (self.post.case().map(Case::duty), self.post.board.health.pbx_down);
        let has_number = self.post.case().is_some_and(|case| !case.call.from.as_str().is_empty());
        // Text needs no phone.
        let next = self.post.next_call();
        let is_text_next = next.is_some_and(|waiting| waiting.kind == Kind::Text);
        match (action, medium) {
            (Action::ImportNumber, Some(Medium::Handset)) if !has_number => {
                Some(self.require_editable().map(|()| self.editor.enter(Field::NUMBER)))
            }
            _ if !self.post.is_phone_blocked() => None,
            (Action::Answer, None) if !is_text_next => Some(Err(msg!("refuse-answer-on-handset"))),
            (Action::OpenCard, None) => Some(self.fetch(Command::OpenByHand)),
            // A caller who is off the line is still owed what they were, and the handset cannot see to that.
            (Action::Transfer, _) if duty == Some(Duty::CallBack) && is_pbx_down => {
                Some(self.request(action, Request::TransferToQueue))
            }
            _ if duty == Some(Duty::CallBack) || duty == Some(Duty::Inform) && !is_pbx_down => None,
            // A call that began before the block goes on by hand from its first phone key.
            (Action::Transfer | Action::TransferToQueue | Action::Release, Some(Medium::Voice)) => {
                let asked = self.request(Action::PhoneBlock, Request::BlockPhone);
                Some(asked.and(Err(msg!("refuse-handset"))))
            }
            _ => None,
        }
    }

    fn quit(&mut self) {
        let question = match (&self.post.board.health.archive_fault, self.post.case()) {
            (Some(_), _) if !self.post.board.health.is_journalled => msg!("confirm-quit-unsaved"),
            (_, Some(_)) if self.coaching.is_on => msg!("train-confirm-quit"),
            (_, Some(_)) => msg!("confirm-quit"),
            (_, None) if self.paper.is_unsaved => msg!("paper-confirm-quit"),
            (_, None) => {
                self.send(Command::SignOut).ok();
                return self.effects.push(Effect::Quit);
            }
        };
        self.requests.arm_quit(self.post.now);
        self.refuse(question);
    }
}
