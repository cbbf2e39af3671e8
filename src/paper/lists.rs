//! The lists that open over a paper form: events, centres, reasons, and what the keys do.

use super::guide::ACTIONS;
use super::{Pad, list_of};
use crate::base::msg;
use crate::desk::sheet;
use crate::editor::action::Action;
use crate::editor::input::Key;
use crate::editor::picker::{Choice, List, Picker, Row, narrow};
use crate::editor::rows::{body_row, event_rows};
use crate::procedure::fact::Reason;

impl Pad {
    pub(super) fn open_list(&mut self, list: List) {
        self.refill(Picker::new(list, Vec::new()));
    }

    fn refill(&mut self, mut picker: Picker) {
        let (typed, lang) = (picker.line.text(), self.lang);
        let bodies = || self.site.search_bodies(typed).into_iter().map(|body| body_row(body, lang));
        picker.rows = match picker.list {
            List::Events => {
                let rows;
                (rows, picker.understood) = event_rows(&self.site, &self.kept.form.card, typed, lang);
                rows
            }
            List::Centres => self.centre_rows(typed).into_iter().chain(bodies()).collect(),
            List::Closing => {
                let row = |reason| {
                    Row::new(
                        sheet::reason(reason).text(lang),
                        lang.say("row-closed-here"),
                        Choice::Reason(reason),
                    )
                };
                let reasons: Vec<Row> =
                    Reason::IMPROPER.into_iter().chain([Reason::Repeat]).map(row).collect();
                narrow(&reasons, typed, lang).into_iter().chain(bodies()).collect()
            }
            _ => {
                let row = |action: Action| {
                    let key = self.key(action).unwrap_or_default().to_owned();
                    Row::new(self.description(action), key, Choice::Action(action))
                };
                let offered = ACTIONS.into_iter().filter(|action| self.offers(*action));
                narrow(&offered.map(row).collect::<Vec<_>>(), typed, lang)
            }
        };
        (picker.selected, picker.has_moved) = (0, false);
        self.picker = Some(picker);
    }

    fn centre_rows(&self, typed: &str) -> Vec<Row> {
        let (card, primary) = (&self.kept.form.card, self.route().primary);
        let near = Some(self.editor.near());
        let mut centres = self.site.directory.search(typed, near);
        centres.sort_by_key(|psap| !typed.is_empty() || psap.code != primary);
        let mut rows: Vec<Row> = centres
            .into_iter()
            .map(|psap| Row::new(psap.name(), psap.phone.clone(), Choice::Centre(psap.code.clone())))
            .collect();
        if typed.is_empty() && card.choice.primary.is_some() {
            rows.insert(
                rows.len().min(1),
                Row::new(self.lang.say("row-proposal"), String::new(), Choice::Proposal),
            );
        }
        rows
    }

    pub(super) fn type_in_list(&mut self, text: &str) {
        if let Some(mut picker) = self.picker.take() {
            let typed = picker.type_text(text);
            self.refill(picker);
            typed.unwrap_or_else(|why| self.refuse(why));
        }
    }

    pub(super) fn key_in_list(&mut self, key: Key) {
        let Some(mut picker) = self.picker.take() else { return };
        let count = picker.rows.len().max(1);
        match key {
            Key::Esc if !picker.outlives_escape() => return,
            Key::Esc => return self.keep_phrase(&picker),
            Key::Enter | Key::Tab => return self.pick(picker),
            Key::Down | Key::Up => {
                let step = if key == Key::Down { 1 } else { count - 1 };
                (picker.selected, picker.is_touched, picker.has_moved) =
                    ((picker.selected + step) % count, true, true);
            }
            _ if picker.line.edit(key) => return self.refill(picker),
            _ => {}
        }
        self.picker = Some(picker);
    }

    /// An event or a centre that was typed or moved to is not thrown away by the next key. A reason to
    /// close is taken only by reading out or signing.
    pub(super) fn leave_list(&mut self, action: Action) {
        let is_choice = |picker: &Picker| picker.is_chosen() && picker.list != List::Palette;
        let goes_on = matches!(action, Action::Transfer | Action::Release)
            || self
                .picker
                .as_ref()
                .is_some_and(|picker| picker.list.fills_card() && picker.list.opened_by() != Some(action));
        match self.picker.take() {
            Some(picker) if goes_on && is_choice(&picker) => self.pick(picker),
            Some(picker) => self.keep_phrase(&picker),
            None => {}
        }
    }

    fn keep_phrase(&mut self, picker: &Picker) {
        if picker.list == List::Events && !picker.line.text().is_empty() {
            self.editor.close_events(picker, false, &self.site);
            self.save();
        }
    }

    fn pick(&mut self, picker: Picker) {
        let Some(choice) = picker.rows.get(picker.selected).map(|row| row.choice.clone()) else {
            self.picker = Some(picker);
            return self.refuse(msg!("refuse-nothing-found"));
        };
        self.kept.form.reason = match choice {
            Choice::Action(action) => return self.perform(action),
            Choice::Reason(reason) => Some(reason),
            Choice::Event(..) | Choice::ForBody(_) | Choice::NoEmergency => {
                self.editor.close_events(&picker, true, &self.site);
                None
            }
            Choice::Centre(code) | Choice::Body(code) => {
                self.editor.change(|draft| draft.choice.primary = Some(code));
                None
            }
            Choice::Proposal => {
                self.editor.change(|draft| draft.choice.primary = None);
                None
            }
            _ => return,
        };
        self.save();
        if list_of(self.kind()) == Some(picker.list) {
            self.enter((self.focus + 1) % self.items.len().max(1));
        }
    }
}
