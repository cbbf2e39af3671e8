//! Between a desk and its pad: the open card goes onto a form, and signed forms go to the centre.

use std::collections::BTreeMap;

use chrono::TimeDelta;

use super::{Effect, Pad, fields};
use crate::base::time::seconds;
use crate::base::{Msg, Time, msg};
use crate::desk::Desk;
use crate::editor::action::Action;
use crate::editor::input::{Input, Key};
use crate::geo::Places;
use crate::procedure::card::{CardId, Choice, Draft};
use crate::procedure::case::Case;
use crate::procedure::fact::{OperatorState, Reason};
use crate::procedure::modes::{Declared, Trouble};
use crate::procedure::request::Refusal;
use crate::protocol::Command;

/// A form that is not answered for by then is sent again. The centre enters it only once.
const RESEND: TimeDelta = seconds(3);
const MAX_UNANSWERED: usize = 64;

#[derive(Default)]
pub(super) struct Sending {
    /// The form that each command carried.
    unanswered: BTreeMap<u64, String>,
    last: Option<Time>,
    was_refused: bool,
    /// A card that had been sent before it went onto a form, which is then no handover made twice.
    sent_before: Option<CardId>,
}

impl Pad {
    /// Puts the card on a form of its own, or brings that form up to date.
    fn carry(&mut self, case: &Case, draft: &Draft) {
        let card = Some(case.id);
        let earlier = self.carried.clone().filter(|(id, _)| *id == case.id).map(|(_, draft)| draft);
        if self.leaf.form.carried_from != card {
            match self.unsigned.iter().position(|leaf| leaf.form.carried_from == card) {
                Some(index) => self.resume(index),
                None if earlier.is_some()
                    || self.signed.iter().any(|leaf| leaf.form.carried_from == card) =>
                {
                    return;
                }
                None => self.begin_from(case, draft),
            }
        }
        for change in earlier.iter().flat_map(|earlier| earlier.changes_to(draft)) {
            self.leaf.form.card.apply(change);
        }
        self.items = fields::items(&self.forms.mod01, &self.leaf);
        self.carried = Some((case.id, draft.clone()));
        self.save();
        self.enter_first();
    }

    fn carries(&self, card: CardId) -> bool {
        self.unsigned.iter().chain([&self.leaf]).any(|leaf| leaf.form.carried_from == Some(card))
    }

    /// Once the card itself has been handed over, its unsigned form must not be handed over too.
    fn close_as_repeat(&mut self, card: CardId) {
        let mut closed = Vec::new();
        for leaf in self.unsigned.iter_mut().chain([&mut self.leaf]) {
            if leaf.form.carried_from.take_if(|from| *from == card).is_some() {
                (leaf.form.reason, leaf.form.psap) = (Some(Reason::Repeat), String::new());
                closed.push(Effect::Save(Box::new(leaf.clone())));
            }
        }
        self.effects.extend(closed);
    }

    fn begin_from(&mut self, case: &Case, draft: &Draft) {
        self.begin(false);
        self.sending.sent_before = case.card.sent().map(|_| case.id);
        self.leaf.district.clone_from(&case.call.routing.district);
        self.leaf.under_fix = case.best_fix().and_then(|fix| fix.comuni.first()).map(|share| share.istat);
        let form = &mut self.leaf.form;
        (form.at, form.dialled, form.carried_from) = (case.arrived, case.call.routing.dialled, Some(case.id));
        form.card = Draft { choice: Choice { copies: None, ..draft.choice.clone() }, ..draft.clone() };
        if form.card.number.is_empty() {
            case.call.from.as_str().clone_into(&mut form.card.number);
        }
        self.remark(msg!("paper-carried", card = case.id.to_string()));
    }
}

impl Desk {
    /// The pad, while it has the screen.
    pub fn open_pad(&self) -> Option<&Pad> {
        self.pad.as_ref().filter(|pad| pad.is_open)
    }

    pub(in crate::desk) fn turn_to_paper(&mut self, action: Action) -> Result<(), Msg> {
        let case = self.case().filter(|case| case.has_card()).cloned();
        let pad = self.pad.as_mut().ok_or_else(|| msg!("paper-not-here"))?;
        (pad.lang, pad.notice) = (self.lang, None);
        pad.tick(self.now);
        pad.turn_to(action == Action::PaperEntry);
        match (action, case) {
            (Action::PaperForm, Some(case)) => pad.carry(&case, &self.form.draft),
            (Action::PaperUnsigned, _) if pad.is_blank => pad.perform(action),
            _ => {}
        }
        Ok(())
    }

    pub(in crate::desk) fn press_on_paper(&mut self, input: Input) {
        let Some(pad) = &mut self.pad else { return };
        self.lead_says.take_if(|_| input == Input::Key(Key::Esc));
        pad.press(input, self.places.get_or_init(Places::built_in), self.now);
        self.lang = pad.lang;
        // Leaving is the desk's business, since it may have a call.
        if pad.effects.pop_if(|effect| *effect == Effect::Quit).is_some() {
            pad.is_open = false;
            self.perform_all(vec![Action::Quit]);
        }
    }

    /// Whether calls should be taken on paper now (M2, M4).
    pub fn needs_paper(&self) -> bool {
        let status = &self.board.status;
        self.lost_since().is_some()
            || matches!(status.declared, Some(Declared::ApplicationBlock | Declared::Degraded))
            || status.troubles.contains(&Trouble::Recorder)
    }

    /// Whether the card at the desk has gone on on a form, and that form is signed.
    pub(in crate::desk) fn is_on_signed_form(&self) -> bool {
        let (Some(pad), Some(case)) = (&self.pad, self.case()) else { return false };
        pad.signed.iter().chain(&pad.last_signed).any(|leaf| leaf.form.carried_from == Some(case.id))
    }

    /// Takes the place of the usual prompt while calls go on paper. A handover that has begun goes on.
    pub(in crate::desk) fn paper_prompt(&self) -> Option<Msg> {
        let is_blocked = self.board.status.declared == Some(Declared::ApplicationBlock);
        let is_parked_next = self.board.next_for(self.id, self.now).is_some_and(|next| next.desk.is_some());
        match self.case() {
            _ if !self.needs_paper() || !self.form.suggestions.is_empty() => None,
            Some(_) if self.is_on_signed_form() => Some(msg!("paper-prompt-signed")),
            Some(case) if case.phone.psap.is_some() => None,
            _ if is_blocked => Some(msg!("paper-offer")),
            None if self.state.0 != OperatorState::Break && !self.is_phone_blocked() && !is_parked_next => {
                Some(msg!("paper-offer-backup"))
            }
            _ => None,
        }
    }

    /// What the desk's own screen has to say of its forms.
    pub fn paper_warning(&self) -> Option<Msg> {
        let pad = self.pad.as_ref()?;
        let (_, unsigned) = pad.waiting();
        let is_idle = self.case().is_none();
        let is_on_form = self.case().is_some_and(|case| pad.carries(case.id));
        pad.fault()
            .or_else(|| is_on_form.then(|| msg!("paper-also-on-form")))
            .or_else(|| (is_idle && unsigned > 0).then(|| msg!("paper-others-unsigned", count = unsigned)))
    }

    /// Sends signed forms one at a time, so that they never crowd out a call's commands (M6).
    pub(in crate::desk) fn send_paper(&mut self) {
        let is_linked = self.lost_since().is_none() && !self.connection.is_joining;
        let sent = self.case().filter(|case| case.card.sent().is_some()).map(|case| case.id);
        let Some(pad) = &mut self.pad else { return };
        pad.tick(self.now);
        if let Some(card) =
            sent.filter(|card| is_linked && !pad.is_open && pad.sending.sent_before != Some(*card))
        {
            pad.close_as_repeat(card);
        }
        let is_due = pad.sending.last.is_none_or(|last| (self.now - last).abs() >= RESEND);
        let Some(leaf) = pad.signed.first().filter(|_| is_linked && is_due).cloned() else { return };
        // One that the centre refuses must not hold up the others.
        pad.signed.rotate_left(1);
        let seq = self.send(Command::Paper { form: Box::new(leaf.form) });
        let Some(Pad { sending, .. }) = &mut self.pad else { return };
        sending.last = Some(self.now);
        sending.unanswered.insert(seq, leaf.id);
        if sending.unanswered.len() > MAX_UNANSWERED {
            sending.unanswered.pop_first();
        }
    }

    /// Whether this was the answer to a form.
    pub(in crate::desk) fn paper_done(&mut self, seq: u64, refusal: Option<&Refusal>) -> bool {
        let Some(pad) = &mut self.pad else { return false };
        let Some(id) = pad.sending.unanswered.remove(&seq) else { return false };
        if let Some(refusal) = refusal {
            pad.sending.was_refused = true;
            pad.warn(Some(msg!("paper-not-entered", cause = refusal.why.root().clone())));
            return true;
        }
        pad.signed.retain(|leaf| leaf.id != id);
        pad.effects.push(Effect::Forget(id));
        pad.sending.last = None;
        if std::mem::take(&mut pad.sending.was_refused) {
            pad.warn(None);
        }
        true
    }
}
