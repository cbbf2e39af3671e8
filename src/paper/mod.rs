//! A desk's pad of paper forms (M2, M4, M6). It needs no centre, and does no I/O.

mod carry;
mod fields;
mod guide;
mod keys;
mod lists;
pub mod station;

use std::sync::Arc;

use chrono::TimeDelta;

use crate::base::{Lang, Msg, Time, msg};
use crate::editor::Editor;
use crate::editor::action::Action;
use crate::editor::atlas::Atlas;
use crate::editor::bindings::Bindings;
use crate::editor::line::Line;
use crate::editor::notice::Notice;
use crate::editor::picker::Picker;
use crate::geo::streets::StreetList;
use crate::geo::{Istat, Places};
use crate::procedure::call::DeskId;
use crate::procedure::card::CardId;
use crate::procedure::forms::{FormField, Forms};
use crate::procedure::paper::PaperForm;
use crate::procedure::paper::{FilingReport, KeptForm};
use crate::procedure::routing::{self, Query, Route, Turns};
use crate::procedure::site::Site;
pub use fields::{field_of, list_of};

/// With no sign-in, an unsigned form is shown only for about a shift.
const SHOWN_TO_ANYONE: TimeDelta = TimeDelta::hours(12);

#[derive(Debug, PartialEq)]
pub enum Effect {
    Save(Box<KeptForm>),
    Forget(String),
    Print(Box<KeptForm>),
    Quit,
}

pub struct Setup {
    pub desk: DeskId,
    pub site: Arc<Site>,
    pub forms: Arc<Forms>,
    pub lang: Lang,
    pub keys: Bindings,
    pub practice: bool,
    /// Who has signed in.
    pub operator: Option<String>,
    /// Never used before by this desk.
    pub series: String,
    /// What the desk has kept, oldest first.
    pub kept: Vec<KeptForm>,
}

pub struct Pad {
    pub desk: DeskId,
    pub site: Arc<Site>,
    pub forms: Arc<Forms>,
    pub lang: Lang,
    pub practice: bool,
    pub now: Time,
    /// It has the screen and the keys.
    pub is_open: bool,
    /// The paper key has somewhere to go back to.
    pub can_leave: bool,
    pub kept: KeptForm,
    /// The rows to fill.
    pub items: Vec<FormField>,
    pub focus: usize,
    /// Fills the rows that a card has too.
    pub editor: Editor,
    /// The text of any other row.
    line: Line,
    pub picker: Option<Picker>,
    /// The text to read out is over the fields.
    pub is_reading: bool,
    pub notice: Option<Notice>,
    /// Why forms are not on disk, or not in the archive.
    disk_fault: Option<Msg>,
    other_fault: Option<Msg>,
    /// Nothing is on the form yet, so its serial is not spent.
    is_blank: bool,
    /// The field holds a default, which typing replaces.
    holds_default: bool,
    at_on_entry: Option<Time>,
    was_read: bool,
    is_quitting: bool,
    /// What has become of the call that this form took over. Signing then takes a second press.
    pub line_news: Option<Msg>,
    is_signing: bool,
    carried: Option<carry::Carried>,
    unsigned: Vec<KeptForm>,
    /// Signed, and not known to be in the archive. The next to be sent is first.
    signed: Vec<KeptForm>,
    last_signed: Option<KeptForm>,
    /// The serials of the forms that were copied at this sitting.
    copied: Vec<String>,
    /// A card that had been sent before it went onto a form, which is then no handover made twice.
    sent_before: Option<CardId>,
    operator: Option<String>,
    series: String,
    serials_spent: u32,
    copies_made: u32,
    keys: Bindings,
    effects: Vec<Effect>,
}

impl Pad {
    pub fn new(setup: Setup, now: Time) -> Self {
        let Setup { desk, site, forms, lang, keys, practice, operator, series, kept } = setup;
        let is_ours = |kept: &KeptForm| match operator {
            Some(_) => kept.site.as_ref().is_none_or(|own| *own == site.id),
            None => kept.is_signed || (!kept.is_copy && now - kept.form.at < SHOWN_TO_ANYONE),
        };
        let (signed, unsigned) = kept.into_iter().filter(is_ours).partition(|kept| kept.is_signed);
        let mut pad = Self {
            editor: Editor::new(site.town, Atlas::default()),
            desk,
            site,
            forms,
            lang,
            practice,
            now,
            is_open: false,
            can_leave: true,
            kept: KeptForm::default(),
            items: Vec::new(),
            focus: 0,
            line: Line::default(),
            picker: None,
            is_reading: false,
            notice: None,
            disk_fault: None,
            other_fault: None,
            is_blank: true,
            holds_default: false,
            at_on_entry: None,
            was_read: false,
            is_quitting: false,
            line_news: None,
            is_signing: false,
            carried: None,
            unsigned,
            signed,
            last_signed: None,
            copied: Vec::new(),
            sent_before: None,
            operator,
            series,
            serials_spent: 0,
            copies_made: 0,
            keys,
            effects: Vec::new(),
        };
        match pad.unsigned.iter().rposition(|kept| !kept.is_copy) {
            Some(latest) => pad.resume(latest),
            None => pad.begin(false),
        }
        pad
    }

    pub fn take_effects(&mut self) -> Vec<Effect> {
        std::mem::take(&mut self.effects)
    }

    pub fn last_signed(&self) -> Option<&PaperForm> {
        self.last_signed.as_ref().map(|kept| &kept.form)
    }

    pub fn hear(&mut self, report: FilingReport) {
        match report {
            FilingReport::Fault(fault) => self.disk_fault = fault,
            FilingReport::Printed(Ok(path)) => self.remark(msg!("paper-printed", file = &path)),
            FilingReport::Printed(Err(why)) => self.refuse(why),
        }
    }

    /// Something that is wrong beside the saving of forms.
    pub fn warn(&mut self, fault: Option<Msg>) {
        self.other_fault = fault;
    }

    pub fn key(&self, action: Action) -> Option<&str> {
        self.keys.main(action)
    }

    pub fn say(&self, message: &Msg) -> String {
        self.keys.say(message, self.lang)
    }

    /// How many signed forms wait for the centre.
    pub fn unsent_count(&self) -> usize {
        self.signed.len()
    }

    /// How many forms wait for a signature, out of sight.
    pub fn unsigned_count(&self) -> usize {
        self.unsigned.len() + usize::from(!self.is_blank && !self.is_open)
    }

    /// Where the call goes, by M4 or by the operator's choice. There always is an answer.
    pub fn route(&self) -> Route {
        let (form, card) = (&self.kept.form, &self.kept.form.card);
        let (istat, district) = (form.query().istat.or(self.kept.under_fix), self.kept.district.clone());
        let query = Query { istat, district, ..form.query() };
        let by_rule = routing::route(&self.site, &query, &Turns::default());
        match &card.choice.primary {
            Some(code) => by_rule.overridden(&self.site, &query, Some(code), None),
            None => by_rule,
        }
    }

    /// Puts a blank form on the screen. A copy follows on from the copy before it.
    fn begin(&mut self, is_copy: bool) {
        let stem = format!("D{}-{}", self.desk, self.series);
        let id = match is_copy {
            true => format!("{stem}-C{:03}", self.copies_made.saturating_add(1)),
            false => format!("{stem}-{:03}", self.serials_spent.saturating_add(1)),
        };
        let before = self.last_signed.as_ref().filter(|kept| kept.is_copy == is_copy).map(|kept| &kept.form);
        let signer = before.map(|form| form.operator.clone()).unwrap_or_default();
        let form = match is_copy {
            true => PaperForm {
                serial: before.map(|form| successor(&form.serial)).unwrap_or_default(),
                at: before.map_or(self.now, |form| form.at),
                operator: signer,
                ..PaperForm::default()
            },
            false => PaperForm {
                serial: id.clone(),
                at: self.now,
                operator: self.operator.clone().unwrap_or(signer),
                desk: Some(self.desk),
                ..PaperForm::default()
            },
        };
        let site = self.operator.as_ref().map(|_| self.site.id.clone());
        self.show(KeptForm { id, form, is_copy, site, ..KeptForm::default() }, true);
    }

    /// Brings back one of the unsigned forms.
    fn resume(&mut self, index: usize) {
        if index < self.unsigned.len() {
            let kept = self.unsigned.remove(index);
            self.show(kept, false);
            self.remark(msg!("paper-resumed", serial = &self.kept.form.serial));
        }
    }

    /// The form that leaves the screen stays among the unsigned ones.
    fn show(&mut self, kept: KeptForm, is_blank: bool) {
        let before = std::mem::replace(&mut self.kept, kept);
        if !std::mem::replace(&mut self.is_blank, is_blank) && !before.is_signed {
            self.unsigned.push(before);
        }
        (self.picker, self.is_reading, self.was_read) = (None, false, false);
        self.editor.open(self.kept.form.card.clone(), self.kept.form.sightings.clone());
        self.items = fields::items(&self.forms.mod01, &self.kept, None);
        self.name_recipient();
        self.enter_first();
    }

    /// A copy names only the centre that is written on the paper.
    fn name_recipient(&mut self) {
        self.kept.form.psap = match (self.kept.form.reason, self.kept.is_copy) {
            (Some(_), _) => String::new(),
            (None, true) => self.kept.form.card.choice.primary.clone().unwrap_or_default(),
            (None, false) => self.route().primary,
        };
    }

    /// Follows every change to the form.
    fn save(&mut self) {
        self.kept.form.card = self.editor.draft().clone();
        self.refresh_items();
        if let Some(remark) = self.editor.take_remark() {
            self.remark(remark);
        }
        if std::mem::take(&mut self.is_blank) {
            let spent = if self.kept.is_copy { &mut self.copies_made } else { &mut self.serials_spent };
            *spent = spent.saturating_add(1);
        }
        let recipient = self.kept.form.psap.clone();
        self.name_recipient();
        self.was_read &= recipient == self.kept.form.psap;
        let mut unknown = std::mem::take(&mut self.kept.form.unknown);
        unknown.retain(|id| self.items.iter().all(|item| item.id != *id || self.value(item).is_empty()));
        self.kept.form.unknown = unknown;
        self.effects.push(Effect::Save(Box::new(self.kept.clone())));
    }

    /// The cursor stays on its row when one is added or taken away.
    fn refresh_items(&mut self) {
        let focused = self.item().cloned();
        self.items = fields::items(&self.forms.mod01, &self.kept, focused.as_ref().map(|item| item.kind));
        self.focus = self.items.iter().position(|item| Some(item) == focused.as_ref()).unwrap_or(0);
    }

    pub fn places_loaded(&mut self, places: Option<Places>) {
        if self.editor.places_loaded(places) {
            self.read_again();
        }
    }

    pub fn streets_loaded(&mut self, istat: Istat, list: Option<Arc<StreetList>>) {
        if self.editor.streets_loaded(istat, list) {
            self.read_again();
        }
    }

    fn read_again(&mut self) {
        self.editor.read_again();
        if *self.editor.draft() != self.kept.form.card {
            self.save();
        }
    }

    /// A blank form is dated by its first key, however long it has been on the screen.
    pub fn tick(&mut self, now: Time) {
        self.now = now;
        if self.is_blank && !self.kept.is_copy {
            self.kept.form.at = now;
        }
    }

    fn refuse(&mut self, why: Msg) {
        self.notice = Notice::refusal(why);
    }

    fn remark(&mut self, text: Msg) {
        self.notice = Notice::remark(text);
    }
}

/// The next serial of a printed kit, with as many digits.
fn successor(serial: &str) -> String {
    let series = serial.trim_end_matches(|c: char| c.is_ascii_digit());
    let digits = serial.strip_prefix(series).unwrap_or_default();
    let next = digits.parse::<u64>().ok().and_then(|number| number.checked_add(1));
    next.map(|next| format!("{series}{next:0width$}", width = digits.len())).unwrap_or_default()
}
