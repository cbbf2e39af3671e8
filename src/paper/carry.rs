//! A desk's open card, going on on a form.

use super::{Effect, Pad};
use crate::base::msg;
use crate::procedure::card::{CardId, Change, Choice, Draft};
use crate::procedure::case::Case;
use crate::procedure::fact::Reason;
use crate::procedure::fixes;

/// The card and its form, when the two were last brought into step.
#[derive(Clone)]
pub(super) struct Carried {
    card: CardId,
    at_desk: Draft,
    on_form: Draft,
}

/// Makes in `other` the changes that lead from `before` to `after`.
fn bring_changes(before: &Draft, after: &Draft, other: &mut Draft) {
    for change in before.changes_to(after) {
        match change {
            // An address is one value: a number from one side must not end up in a street from the other.
            Change::Address(_) => other.address = after.address.clone(),
            change => other.apply(change),
        }
    }
}

impl Pad {
    /// The desk's card with what has been changed on its unsigned form, if anything has.
    pub(super) fn carry_back(&mut self, card: CardId, draft: &Draft) -> Option<Draft> {
        let carried = self.carried.as_mut().filter(|carried| carried.card == card)?;
        let form = self
            .unsigned
            .iter()
            .chain([&self.kept])
            .map(|kept| &kept.form)
            .find(|form| form.carried_from == Some(card))?;
        let mut changed = draft.clone();
        bring_changes(&carried.on_form, &form.card, &mut changed);
        bring_changes(&carried.on_form, &form.card, &mut carried.at_desk);
        carried.on_form = form.card.clone();
        (changed != *draft).then_some(changed)
    }

    /// Puts the card on a form of its own, or brings that form up to date.
    pub(super) fn carry(&mut self, case: &Case, draft: &Draft) {
        let card = Some(case.id);
        let earlier =
            self.carried.clone().filter(|carried| carried.card == case.id).map(|carried| carried.at_desk);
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
        earlier.iter().for_each(|earlier| bring_changes(earlier, draft, &mut form.card));
        form.sightings = fixes::sightings(&case.reports);
        self.editor.open(form.card.clone(), form.sightings.clone());
        let mut on_form = form.card.clone();
        // After a restart nothing says which side changed, but a street that only the form has is news.
        if earlier.is_none() && draft.address.street().is_empty() {
            on_form.address = draft.address.clone();
        }
        self.carried = Some(Carried { card: case.id, at_desk: draft.clone(), on_form });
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
        form.card.address = draft.address.clone().in_given_order();
        if form.card.number.is_empty() {
            case.call.from.as_str().clone_into(&mut form.card.number);
        }
        self.remark(msg!("paper-carried", card = case.id.to_string()));
    }
}
