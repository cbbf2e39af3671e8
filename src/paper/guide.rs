//! What a paper form says to its operator: the next step, the number to dial, and the keys.

use super::Pad;
use crate::base::{Msg, msg};
use crate::desk::sheet;
use crate::editor::action::Action;
use crate::editor::doubts;
use crate::editor::picker::List;
use crate::procedure::forms::Kind;

/// What can be done on a form, most needed first.
pub(super) const ACTIONS: [Action; 21] = [
    Action::Classify,
    Action::Transfer,
    Action::Release,
    Action::PaperForm,
    Action::PickPsap,
    Action::PaperUnknown,
    Action::PaperRestUnknown,
    Action::Close,
    Action::OpenCard,
    Action::PaperPrint,
    Action::PaperUnsigned,
    Action::Priority,
    Action::Injured,
    Action::UnsafeScene,
    Action::DamageOnly,
    Action::SuicideAttempt,
    Action::SuicideThreat,
    Action::Trapped,
    Action::Aso,
    Action::SwitchLanguage,
    Action::Quit,
];

impl Pad {
    pub(super) fn offers(&self, action: Action) -> bool {
        match action {
            Action::PaperForm => self.can_leave,
            Action::PaperUnsigned => !self.unsigned.is_empty(),
            Action::Transfer => !self.kept.is_copy,
            _ => true,
        }
    }

    /// The keys that drive the phone at the desk have other words here.
    fn has_own_words(action: Action) -> bool {
        matches!(action, Action::Transfer | Action::Release | Action::OpenCard | Action::PaperForm)
    }

    pub(super) fn description(&self, action: Action) -> String {
        match Self::has_own_words(action) {
            true => self.lang.say(&format!("paper-key-{}-does", action.name())),
            false => action.description(self.lang),
        }
    }

    pub fn key_bar(&self) -> Vec<(&str, String)> {
        let label = |action: Action| match Self::has_own_words(action) {
            true if action == Action::Release && self.kept.is_copy => self.lang.say("paper-key-enter"),
            true => self.lang.say(&format!("paper-key-{}", action.name())),
            false => action.label(self.lang),
        };
        let offered = ACTIONS.into_iter().filter(|action| self.offers(*action));
        offered.filter_map(|action| Some((self.key(action)?, label(action)))).collect()
    }

    /// M4: whom to call and on which number, whatever the form still lacks.
    pub fn recipient(&self) -> Msg {
        let form = &self.kept.form;
        // The list offers a place that the form does not have yet.
        let offered = self.editor.suggestions().highlighted().and_then(|reading| reading.place.as_ref());
        let is_ambiguous = offered.is_some_and(|place| Some(place.istat) != form.card.istat());
        match (form.reason, self.site.phone_of(&form.psap)) {
            (Some(reason), _) => msg!("paper-closed-here", reason = sheet::reason(reason)),
            (None, _) if self.kept.is_copy => msg!("paper-copying"),
            (None, _) if is_ambiguous => msg!("paper-dial-which"),
            (None, number) => {
                let is_guess = form.card.event.is_none() && form.card.choice.primary.is_none();
                let band = if is_guess { msg!("paper-dial-default") } else { msg!("paper-dial") };
                band.with("centre", self.site.name_of(&form.psap, self.lang))
                    .with("number", number.unwrap_or("?"))
            }
        }
    }

    pub fn prompt(&self) -> Msg {
        let (form, card) = (&self.kept.form, &self.kept.form.card);
        let field = self.item().map(|item| item.label.clone()).unwrap_or_default();
        let is_empty = self.item().is_some_and(|item| self.is_missing(item));
        let is_handed_on = form.reason.is_none();
        let was_carried = self.last_signed().is_some_and(|form| form.carried_from.is_some());
        let lacks = |kind| self.items.iter().any(|item| item.kind == kind && self.is_missing(item));
        match (&self.picker, self.kind()) {
            (Some(picker), _) if picker.list == List::Centres => msg!("paper-prompt-centres"),
            (Some(picker), _) => picker.hint(&self.site, self.lang),
            _ if self.is_reading => msg!("paper-prompt-reading"),
            _ if self.editor.is_offering() => self.editor.suggestions().hint(),
            _ if self.kept.is_copy => msg!("paper-prompt-copy", field = &field),
            (_, Kind::Place) if self.is_blank && self.can_leave && was_carried => {
                msg!("paper-prompt-new-or-back")
            }
            (_, Kind::Place) if is_empty && is_handed_on => msg!("paper-prompt-where"),
            _ if is_handed_on && !self.was_read && lacks(Kind::Event) => {
                msg!("paper-prompt-classify", field = &field)
            }
            _ if is_handed_on && !self.was_read && card.event.is_some() => {
                msg!("paper-prompt-dial", number = self.site.phone_of(&form.psap).unwrap_or("?"))
            }
            _ if self.next_missing(0).is_none() => msg!("paper-prompt-sign"),
            (_, Kind::Operator) if self.count_missing() == usize::from(is_empty) => msg!("paper-prompt-name"),
            (_, kind) if is_empty && kind != Kind::Operator => msg!("paper-prompt-fill", field = &field),
            _ => msg!("paper-prompt-next"),
        }
    }

    /// What looks wrong on a form. It never blocks.
    pub(super) fn doubt(&self) -> Option<Msg> {
        let form = &self.kept.form;
        let serial = form.serial.trim().to_uppercase();
        if self.kept.is_copy && self.copied.contains(&serial) {
            Some(msg!("paper-doubt-repeated"))
        } else if self.kept.is_copy && serial.is_empty() {
            Some(msg!("paper-doubt-no-serial"))
        } else if let Some(item) = self.items.iter().find(|item| self.is_unclear(item)) {
            Some(msg!("paper-doubt-unclear", field = &item.label))
        } else if form.card.address.locality_is_forced() && !self.editor.is_offering() {
            Some(msg!("paper-doubt-place"))
        } else if !form.card.address.forced().is_empty() && !self.editor.is_offering() {
            Some(msg!("paper-doubt-street", values = form.card.address.forced().join(", ")))
        } else if let Some(town) = self.editor.other_town().filter(|_| !self.editor.is_offering()) {
            Some(msg!("warning-other-town", town = &town.name))
        } else if let Some(place) = form.card.address.place().filter(|place| self.site.is_far(place.istat)) {
            Some(msg!("paper-doubt-far", place = place.label()))
        } else if self.turns_on_the_dialled_number() {
            Some(msg!("paper-doubt-dialled"))
        } else if self.kept.is_copy && form.psap.is_empty() && form.reason.is_none() {
            Some(msg!("paper-doubt-no-centre"))
        } else {
            None
        }
    }

    /// M4: a police call whose force the operator has not chosen, and whose dialled number is not known.
    fn turns_on_the_dialled_number(&self) -> bool {
        let form = &self.kept.form;
        let is_police = self.site.directory.get(&form.psap).is_some_and(|psap| psap.agency.is_police());
        let is_missing = self.items.iter().any(|item| item.kind == Kind::Dialled && self.is_missing(item));
        is_police && is_missing && form.card.event.is_some() && form.card.choice.primary.is_none()
    }

    /// Some form is in memory only.
    pub fn is_unsaved(&self) -> bool {
        self.disk_fault.is_some() && (self.unsent_count() + self.unsigned_count() > 0 || !self.is_blank)
    }

    /// A fault that lasts, which the desk shows too.
    pub fn fault(&self) -> Option<Msg> {
        self.disk_fault.clone().or_else(|| self.other_fault.clone())
    }

    pub fn warning(&self) -> Option<Msg> {
        let unsigned = || msg!("paper-others-unsigned", count = self.unsigned.len());
        let doubt = self.doubt().filter(|_| !self.is_blank);
        let is_open = !self.is_blank && !self.kept.is_copy;
        self.fault()
            .or_else(|| self.line_news.clone())
            .or_else(|| {
                doubts::life_at_risk(self.editor.draft(), &self.route(), &self.site).filter(|_| is_open)
            })
            .or(doubt)
            .or_else(|| {
                doubts::cleared_flag(self.editor.draft(), &self.route(), &self.site).filter(|_| is_open)
            })
            .or_else(|| doubts::injury(self.editor.draft(), &self.route(), &self.site).filter(|_| is_open))
            .or_else(|| doubts::stray_street(self.editor.draft()))
            .or_else(|| self.editor.side_effect().cloned())
            .or_else(|| (!self.unsigned.is_empty()).then(unsigned))
    }
}
