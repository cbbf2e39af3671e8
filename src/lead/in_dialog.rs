//! What keys and events do while a dialog is open.

use super::Lead;
use super::dialog::{Dialog, edit};
use super::lists::{Item, List, Row, Tone};
use super::verbs::Verb;
use crate::base::msg;
use crate::desk::sheet::{self, Entry};
use crate::editor::input::{Input, Key};
use crate::editor::line::Line;
use crate::editor::picker::moved;
use crate::protocol::room::Decision;
use crate::protocol::summary::Summary;
use crate::protocol::{Command, Event};

impl Lead {
    pub(super) fn search(&mut self, line: Line) {
        let awaits = self.send(Command::Search { text: line.text().to_owned() });
        self.dialog = Some(Dialog::Search { line, rows: Vec::new(), selected: 0, awaits });
    }

    pub(super) fn receive_in_dialog(&mut self, event: Event) {
        match (event, &mut self.dialog) {
            (Event::Found { seq, cards }, Some(Dialog::Search { rows, awaits, .. })) if seq == *awaits => {
                let row = |card: &Summary| {
                    let (text, aside) = sheet::one_line(card, &self.site, self.lang);
                    Row { item: Item::Card(card.id), text, aside, tone: Tone::Plain }
                };
                *rows = cards.iter().map(row).collect();
            }
            (
                Event::History { summary, records, .. },
                None | Some(Dialog::Search { .. } | Dialog::Pick { .. }),
            ) => {
                let title = msg!("pane-card-numbered", card = summary.id.to_string());
                let entries = sheet::card(&summary, &records, &self.site, self.lang);
                self.dialog = Some(Dialog::Page { title, entries, scroll: 0, card: Some(summary.id) });
            }
            (Event::Case { view }, Some(Dialog::Watch { entries, .. })) => {
                let proposed = self.site.name_of(&view.advice.proposal.route.primary, self.lang);
                *entries = vec![
                    Entry::new(self.lang.say("pane-card"), view.case.id.to_string()),
                    Entry::new("PSAP2".to_owned(), proposed),
                ];
                entries.extend(sheet::card(
                    &Summary::of(&view.case, view.case.fields()),
                    &[],
                    &self.site,
                    self.lang,
                ));
                entries.retain(|entry| !entry.value.is_empty());
            }
            _ => {}
        }
    }

    pub(super) fn press_in_dialog(&mut self, verb: Option<Verb>, input: Input) {
        let key = if let Input::Key(key) = input { Some(key) } else { None };
        if let (Some(Dialog::Page { .. }), Some(verb)) = (&self.dialog, verb) {
            return self.perform(verb);
        }
        match (self.dialog.take(), key) {
            (Some(Dialog::Fault(form)), _) => self.press_in_fault_form(form, &input),
            (Some(Dialog::Watch { .. }), Some(Key::Esc | Key::Enter)) => {
                self.decide(Decision::Watch { desk: None })
            }
            (_, Some(Key::Esc)) | (Some(Dialog::Page { .. }), Some(Key::Enter)) => {}
            // A letter and not Enter, so that the key which raised the question cannot answer it.
            (Some(Dialog::Confirm { command, .. }), None) => {
                if matches!(&input, Input::Text(answer) if ["s", "y"].contains(&answer.to_lowercase().as_str()))
                {
                    if matches!(*command, Command::Decide { decision: Decision::Declare { .. } }) {
                        (self.focus, self.selected) = (List::Steps, None);
                    }
                    self.send(*command);
                }
            }
            (Some(Dialog::Message { desk, line }), Some(Key::Enter)) if !line.text().trim().is_empty() => {
                self.remark(msg!("lead-message-sent"));
                self.decide(Decision::Message { desk, text: line.text().to_owned() });
            }
            (Some(Dialog::Search { mut line, rows, selected, awaits }), _) if key != Some(Key::Enter) => {
                match edit(&mut line, &input) {
                    true => self.search(line),
                    false => {
                        let selected =
                            key.and_then(|key| moved(selected, key, rows.len())).unwrap_or(selected);
                        self.dialog = Some(Dialog::Search { line, rows, selected, awaits });
                    }
                }
            }
            (Some(dialog @ (Dialog::Search { .. } | Dialog::Pick { .. })), Some(Key::Enter)) => {
                self.pick(dialog)
            }
            (mut dialog, key) => {
                match (&mut dialog, key) {
                    (Some(Dialog::Message { line, .. }), _) => _ = edit(line, &input),
                    (Some(Dialog::Pick { rows, selected, .. }), Some(key)) => {
                        *selected = moved(*selected, key, rows.len()).unwrap_or(*selected)
                    }
                    (Some(Dialog::Page { entries, scroll, .. }), Some(key)) => {
                        *scroll = moved(*scroll, key, entries.len()).unwrap_or(*scroll)
                    }
                    _ => {}
                }
                self.dialog = dialog;
            }
        }
    }

    fn pick(&mut self, dialog: Dialog) {
        let (item, reassigns) = match &dialog {
            Dialog::Pick { rows, selected, reassigns, .. } => (rows.get(*selected), *reassigns),
            Dialog::Search { rows, selected, .. } => (rows.get(*selected), None),
            _ => (None, None),
        };
        match (item.map(|row| row.item.clone()), reassigns) {
            (Some(Item::Desk(desk)), Some(card)) => self.decide(Decision::Reassign { card, desk }),
            (Some(Item::Injection(injection)), _) => {
                self.remark(msg!("inject-done", what = injection.label()));
                self.decide(Decision::Inject { injection });
            }
            (Some(Item::Supplier(code)), _) => self.new_fault(code),
            (Some(Item::Card(card)), _) => {
                self.send(Command::Read { card });
                self.dialog = Some(dialog);
            }
            _ => self.dialog = Some(dialog),
        }
    }
}
