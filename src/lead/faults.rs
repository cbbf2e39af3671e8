//! The fault register on a lead's screen (M7). Its fields are those of the site's forms.

use super::dialog::{Dialog, FaultField, FaultForm, edit};
use super::lists::{Item, Row, Tone};
use super::{Effect, Lead};
use crate::base::msg;
use crate::editor::input::{Input, Key};
use crate::editor::line::Line;
use crate::procedure::faults::Fault;
use crate::procedure::forms::{self, FormField, Known};
use crate::procedure::site::Supplier;
use crate::protocol::room::Decision;
use crate::wire::eml;

const MAX_CHARS: usize = 2000;

impl Lead {
    pub(super) fn supplier(&self, code: &str) -> Option<&Supplier> {
        self.site.suppliers.iter().find(|supplier| supplier.code == code)
    }

    pub(super) fn fault(&self, number: u32) -> Option<&Fault> {
        self.room.faults.iter().find(|fault| fault.number == number)
    }

    pub(super) fn supplier_list(&self) -> Dialog {
        let rows = self.site.suppliers.iter().map(|supplier| Row {
            item: Item::Supplier(supplier.code.clone()),
            text: supplier.name.text(self.lang).to_owned(),
            aside: supplier.phone.clone(),
            tone: Tone::Plain,
        });
        Dialog::Pick { title: msg!("pick-supplier"), rows: rows.collect(), selected: 0, reassigns: None }
    }

    pub(super) fn new_fault(&mut self, code: String) {
        let Some(supplier) = self.supplier(&code) else { return };
        let lost: Vec<_> =
            self.room.desks.iter().filter(|desk| desk.lost_since.is_some()).map(|desk| desk.desk).collect();
        let message =
            self.board.health.archive_fault.as_ref().map(|fault| self.say(fault)).unwrap_or_default();
        let known = Known {
            site: &self.site,
            now: self.now,
            status: &self.board.status,
            desks_lost: &lost,
            operator: &self.name,
            message: &message,
        };
        let details = forms::prefill(&self.forms.fault, supplier, &known);
        self.dialog = Some(self.fault_form(Fault { supplier: code, details, ..Fault::default() }, false));
    }

    /// What the supplier asks for; or, to close the fault, the closing report.
    pub(super) fn fault_form(&self, mut fault: Fault, closes: bool) -> Dialog {
        fault.closed = fault.closed.or(closes.then_some(self.now));
        let supplier = self.supplier(&fault.supplier);
        let form = if fault.closed.is_some() { &self.forms.incident } else { &self.forms.fault };
        let asked: Vec<&FormField> = match supplier.filter(|_| fault.closed.is_none()) {
            Some(supplier) => form.needed_by(supplier).collect(),
            None => form.fields.iter().collect(),
        };
        let field = |field: &FormField| FaultField {
            id: Some(field.id.clone()),
            label: field.label.text(self.lang).to_owned(),
            line: Line::new(fault.details.get(&field.id).map_or("", String::as_str), MAX_CHARS),
        };
        let ticket = FaultField {
            id: None,
            label: self.lang.say("fault-ticket"),
            line: Line::new(&fault.ticket, MAX_CHARS),
        };
        let fields = [ticket].into_iter().chain(asked.into_iter().map(field)).collect();
        let whom = supplier
            .map(|supplier| format!(" · {} {}", supplier.name.text(self.lang), supplier.phone))
            .unwrap_or_default();
        Dialog::Fault(Box::new(FaultForm {
            title: format!("{}{whom}", form.title.text(self.lang)),
            fields,
            focus: 0,
            fault,
        }))
    }

    /// Every way out of the form saves it, so nothing typed is lost. Only Enter closes a fault.
    pub(super) fn press_in_fault_form(&mut self, mut form: Box<FaultForm>, input: &Input) {
        let last = form.fields.len().saturating_sub(1);
        let is_done =
            *input == Input::Key(Key::Esc) || (*input == Input::Key(Key::Enter) && form.focus == last);
        match input {
            _ if is_done && self.lost_since.is_some() => self.refuse(msg!("lead-offline-refuse")),
            _ if is_done => {
                let FaultForm { fields, mut fault, .. } = *form;
                for FaultField { id, line, .. } in fields {
                    match id {
                        Some(id) => drop(fault.details.insert(id, line.text().to_owned())),
                        None => line.text().clone_into(&mut fault.ticket),
                    }
                }
                if *input == Input::Key(Key::Esc) {
                    fault.closed = self.fault(fault.number).and_then(|known| known.closed);
                }
                return self.decide(Decision::Fault { fault });
            }
            Input::Key(Key::Tab | Key::Down | Key::Enter) => form.focus = (form.focus + 1).min(last),
            Input::Key(Key::BackTab | Key::Up) => form.focus = form.focus.saturating_sub(1),
            _ => {
                form.fields.get_mut(form.focus).into_iter().for_each(|field| _ = edit(&mut field.line, input))
            }
        }
        self.dialog = Some(Dialog::Fault(form));
    }

    pub(super) fn write_mail(&mut self, number: u32) {
        let Some((fault, supplier)) =
            self.fault(number).and_then(|fault| Some((fault, self.supplier(&fault.supplier)?)))
        else {
            return self.refuse(msg!("lead-no-such-fault"));
        };
        let kind = if fault.closed.is_some() { "report" } else { "notice" };
        let text = eml::write(fault, supplier, &self.forms, &self.site, self.now, self.board.practice);
        self.effects.push(Effect::SaveMail { name: format!("fault-{number}-{kind}.eml"), text });
    }
}
