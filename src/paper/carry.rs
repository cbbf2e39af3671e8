//! A desk's open card, going on on a form.

use super::{Effect, Pad};
use crate::base::msg;
use crate::procedure::card::{CardId, Change, Choice, Draft};
use crate::procedure::case::Case;
use crate::procedure::fact::Reason;
use crate::procedure::fixes;

impl Pad {
    /// Puts the card on a form of its own, or brings that form up to date.
    pub(super) fn carry(&mut self, case: &Case, draft: &Draft) {
        let card = Some(case.id);
        let earlier = self.carried.clone().filter(|(id, _)| *id == case.id).map(|(_, draft)| draft);
        if self.kept.form.carried_from != card {
            match self.unsigned.iter().position(|kept| kept.form.carried_from == card) {
                Some(index) => self.resume(index),
                None if earlier.is_some()
                    || self.signed.iter().any(|kept| kept.form.carried_from == card) =>
                {
                    return;
                }
                None => self.begin_from(case, draft),
            }
        }
        let form = &mut self.kept.form;
        // An address is one value: the form's own number must not end up in the card's new street.
        for change in earlier.iter().flat_map(|earlier| earlier.changes_to(draft)) {
            match change {
                Change::Address(_) => form.card.address = draft.address.clone(),
                change => form.card.apply(change),
            }
        }
        form.sightings = fixes::sightings(&case.reports);
        self.editor.open(form.card.clone(), form.sightings.clone());
        self.carried = Some((case.id, draft.clone()));
        self.save();
        self.enter_first();
    }

    pub(super) fn carries(&self, card: CardId) -> bool {
        self.unsigned.iter().chain([&self.kept]).any(|kept| kept.form.carried_from == Some(card))
    }

    /// Once the card itself has been handed over, its unsigned form must not be handed over too.
    pub(super) fn close_as_repeat(&mut self, card: CardId) {
        let mut closed = Vec::new();
        for kept in self.unsigned.iter_mut().chain([&mut self.kept]) {
            if kept.form.carried_from.take_if(|from| *from == card).is_some() {
                (kept.form.reason, kept.form.psap) = (Some(Reason::Repeat), String::new());
                closed.push(Effect::Save(Box::new(kept.clone())));
            }
        }
        self.effects.extend(closed);
    }

    fn begin_from(&mut self, case: &Case, draft: &Draft) {
        self.begin(false);
        self.sent_before = case.card.sent().map(|_| case.id);
        self.kept.district.clone_from(&case.call.routing.district);
        self.kept.under_fix = case.best_fix().and_then(|fix| fix.comuni.first()).map(|share| share.istat);
        let form = &mut self.kept.form;
        (form.at, form.dialled, form.carried_from) = (case.arrived, case.call.routing.dialled, Some(case.id));
        form.card = Draft { choice: Choice { copies: None, ..draft.choice.clone() }, ..draft.clone() };
        if form.card.number.is_empty() {
            case.call.from.as_str().clone_into(&mut form.card.number);
        }
        self.remark(msg!("paper-carried", card = case.id.to_string()));
    }
}
