//! `nue112 import paper`: handwritten forms, typed into a spreadsheet (M6).
//!
//! Whatever is wrong with a row, its form enters the archive, with a warning.

use std::collections::BTreeMap;

use super::{Common, Job};
use crate::base::message::Arg;
use crate::base::system::{clock, disk};
use crate::base::table::{self, Column, Layout, Row};
use crate::base::{Lang, Msg, Result, Time, msg, text, time};
use crate::cli::archive;
use crate::cli::context::Context;
use crate::editor::atlas::Atlas;
use crate::editor::{Editor, written};
use crate::paper::field_of;
use crate::procedure::address::PartSource;
use crate::procedure::forms::{Form, FormField, Kind, PRINTINGS, Printings};
use crate::procedure::number::{CallerId, Zero};
use crate::procedure::paper::{MAX_STEM_CHARS, PaperForm, content_hash};
use crate::procedure::site::Site;
use crate::service::accounts::{self, Accounts};
use crate::store::Store;
use crate::store::gazetteer::Gazetteer;
use crate::wire::cells::plain;

const MAX_FORMS: usize = 10_000;
const MAX_OTHER_COLUMNS: usize = 32;
/// A serial of digits alone may have had zeros in front, up to this length.
const MAX_SERIAL_DIGITS: usize = 8;
/// How a row of sums begins, folded.
const TOTALS: [&str; 7] =
    ["totale", "totali", "tot", "total", "totals", "totale moduli", "totale complessivo"];

/// Only to find the header. The form's definition says what each column is.
const WHEN: &[Column] =
    &[&["modulo", "form", "serial"], &["data", "date", "giorno"], &["ora", "time", "orario"]];
const WHAT: &[Column] = &[&["evento", "event"], &["comune", "town", "comune o località"], &["psap2", "psap"]];
const LAYOUT: Layout =
    Layout { columns: &[WHEN[0], WHEN[1], WHEN[2], WHAT[0], WHAT[1], WHAT[2]], required: &[WHEN, WHAT] };

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    common: Common,
    #[arg(long)]
    practice: bool,
}

struct Import {
    form: Form,
    site: Site,
    accounts: Accounts,
    printings: Printings,
    store: Store,
    gazetteer: Gazetteer,
    editor: Editor,
    /// By serial.
    new: BTreeMap<String, PaperForm>,
    /// The date that a row with none is given.
    last_dated: Time,
    warnings: Vec<Msg>,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    archive::survive_file_size_limit();
    Job::run(context, &args.common, |job| {
        let (documents, location) = (context.documents()?, context.archive(args.practice)?);
        let (site, gazetteer) = (context.site()?, Gazetteer::open(&context.data_dir)?);
        let mut editor = Editor::new(site.town, Atlas::default());
        editor.places_loaded(Some(gazetteer.places()?));
        let mut import = Import {
            form: context.forms()?.mod01,
            site,
            gazetteer,
            editor,
            accounts: documents.load(accounts::DOCUMENT)?,
            printings: documents.load(PRINTINGS)?,
            store: Store::read(&location)?,
            new: BTreeMap::new(),
            last_dated: clock::now(),
            warnings: Vec::new(),
        };
        for path in &args.common.files {
            let unread = table::read_ragged(disk::open_table(path)?, &LAYOUT, |row| import.take(job, &row?))?;
            unread.into_iter().for_each(|warning| job.warn(warning));
        }
        job.require_usable()?;
        job.count("forms_new", import.new.len());
        job.count("forms_known", job.accepted - import.new.len());
        if args.common.dry_run {
            return Ok(());
        }
        let mut forms: Vec<_> = import.new.into_values().collect();
        forms.sort_by_key(|form| form.at);
        disk::private_folder(&context.data_dir)?;
        Store::connect(&location)?.add_new_papers(&forms, &import.site, args.practice)
    })
}

impl Import {
    fn take(&mut self, job: &mut Job<'_>, row: &Row<'_>) -> Result<()> {
        if row.cells().skip(1).all(|(_, value)| value.is_empty()) {
            let value: String = row.cells().map(|(_, value)| text::tidy(value, 60)).collect();
            job.reject(row.fault(msg!("paper-import-no-form", value = value)));
            return Ok(());
        }
        let first = row.cells().map(|(_, value)| value).find(|value| !value.is_empty()).unwrap_or_default();
        if TOTALS.contains(&text::fold(first).as_str()) {
            job.reject(row.fault(msg!("paper-import-totals")));
            return Ok(());
        }
        if job.accepted >= MAX_FORMS {
            return Err(row.fault(msg!("paper-import-too-many", limit = MAX_FORMS)));
        }
        job.accepted += 1;
        let paper = self.read(row);
        let paper = self.with_address_read(paper)?;
        self.keep(paper)?;
        self.warnings.drain(..).for_each(|warning| job.warn(row.fault(warning)));
        Ok(())
    }

    fn read(&mut self, row: &Row<'_>) -> PaperForm {
        let mut paper = PaperForm { at: clock::now(), ..PaperForm::default() };
        let mut cells: Vec<(&FormField, &str)> = Vec::new();
        let mut others: Vec<String> = Vec::new();
        for (heading, value) in row.cells() {
            match self
                .form
                .field_headed(heading)
                .filter(|field| cells.iter().all(|(taken, _)| taken != field))
            {
                Some(field) => cells.push((field, value)),
                None if value.is_empty() => {}
                None if heading.is_empty() => others.push(value.to_owned()),
                None => others.push(format!("{heading}: {value}")),
            }
        }
        if !others.is_empty() {
            self.warnings
                .push(msg!("paper-import-other-cells", values = text::tidy(&others.join("; "), 120)));
            others.truncate(MAX_OTHER_COLUMNS);
            paper.extra.insert("altro".to_owned(), text::tidy(&others.join("; "), 2000));
        }
        let blank = cells.iter().filter(|(_, value)| value.is_empty()).map(|(field, _)| field.id.as_str());
        let blank = blank.collect::<Vec<_>>().join(", ");
        self.warnings.extend((!blank.is_empty()).then(|| msg!("paper-import-blank", fields = blank)));

        let moment = |kind| self.form.fields.iter().find(|field| field.kind == kind);
        let written = |kind| cells.iter().find(|(field, value)| field.kind == kind && !value.is_empty());
        if let Some((date, clock)) = moment(Kind::Date).zip(moment(Kind::Time)) {
            let mut set = |field, text| Form::set(&mut paper, field, text, &self.site);
            set(clock, "00:00");
            self.warnings.extend(set(date, written(Kind::Date).map_or("?", |cell| cell.1)));
            if paper.extra.contains_key(&date.id) || paper.unknown.contains(&date.id) {
                paper.at = self.last_dated;
                Form::set(&mut paper, clock, "00:00", &self.site);
                let day = time::local(paper.at).format("%d/%m/%Y").to_string();
                self.warnings.push(msg!("paper-import-no-date", date = day));
            }
            // The date's cell may hold the time too.
            let is_midnight = Form::value(&paper, clock, &self.site, Lang::It) == "00:00";
            let time = written(Kind::Time).map(|cell| cell.1).or(is_midnight.then_some("?"));
            self.warnings.extend(time.and_then(|time| Form::set(&mut paper, clock, time, &self.site)));
            self.last_dated = paper.at;
        }
        for (field, value) in
            cells.into_iter().filter(|(field, _)| !matches!(field.kind, Kind::Date | Kind::Time))
        {
            let value = as_meant(field.kind, value, &mut self.warnings);
            self.warnings.extend(Form::set(&mut paper, field, &value, &self.site));
        }
        self.warnings.extend((paper.at > clock::now()).then(|| msg!("paper-import-future")));
        match self.accounts.get(&paper.operator) {
            Some(account) => paper.operator.clone_from(&account.name),
            None if paper.operator.is_empty() => {}
            None => self.warnings.push(msg!("paper-import-operator", name = &paper.operator)),
        }
        paper
    }

    fn with_address_read(&mut self, mut written: PaperForm) -> Result<PaperForm> {
        let mut paper = written.clone();
        let doubts = written::read(&mut self.editor, &mut paper.card, &self.site, |istat| {
            self.gazetteer.streets(istat)
        })?;
        for (field, warning) in doubts {
            let label = self.form.fields.iter().find(|item| field_of(item.kind) == Some(field));
            let label = label.map_or(Arg::from(field.label()), |item| Arg::from(&item.label));
            self.warnings.push(msg!("form-in-field", field = label, warning = warning));
        }
        if let Some(place) = paper.card.address.place().filter(|place| self.site.is_far(place.istat)) {
            self.warnings.push(msg!("paper-doubt-far", place = place.label()));
        }
        // A place is the same however its box spelt it, if the box held nothing else.
        let (read, raw) = (&paper.card.address, &mut written.card.address);
        let is_only_place = raw.locality_is_forced() && raw.street().is_empty() == read.street().is_empty();
        if let Some(place) = read.place().filter(|_| is_only_place) {
            raw.set_place(place.clone(), PartSource::Typed);
        }
        paper.written_hash = Some(self.folded_hash(&written));
        Ok(paper)
    }

    /// Gives the form a serial of its own, unless the very same form is there already.
    fn keep(&mut self, mut paper: PaperForm) -> Result<()> {
        let (hash, written) = (self.folded_hash(&paper), paper.serial.clone());
        match self.printings.find(&written) {
            Some((serial, desk)) => (paper.serial, paper.desk) = (serial, desk),
            None if written.is_empty() => {
                paper.serial = format!("X-{hash}");
                self.warnings.push(msg!("paper-import-no-serial", serial = &paper.serial));
            }
            None if self.store.paper_card(&written)?.is_some() => {}
            None => self.warnings.push(msg!("paper-import-serial", serial = &written)),
        }
        paper.serial = text::tidy(&paper.serial, MAX_STEM_CHARS).trim_end().to_owned();
        let second = format!("{}/{hash}", paper.serial);
        let number = paper.serial.parse::<u32>().ok();
        let padded =
            number.into_iter().flat_map(|n| (1..=MAX_SERIAL_DIGITS).map(move |width| format!("{n:0width$}")));
        let mut is_taken = false;
        for serial in [paper.serial.clone(), second.clone()].into_iter().chain(padded) {
            let known = match self.new.get(&serial) {
                Some(form) => Some(form.clone()),
                None if self.store.paper_card(&serial)?.is_none() => continue,
                None => self.store.paper_form(&serial)?,
            };
            // A form whose content was erased when its time ran out is not brought back.
            if serial == second || known.is_none_or(|known| self.folded_hash(&known) == hash) {
                self.warnings.clear();
                return Ok(());
            }
            is_taken |= serial == paper.serial;
        }
        if is_taken {
            self.warnings.push(msg!("paper-import-serial-twice", serial = &paper.serial, second = &second));
            paper.serial = second;
        }
        self.new.insert(paper.serial.clone(), paper);
        Ok(())
    }

    /// A hash of the form's values, the same however they were spelt.
    fn folded_hash(&self, paper: &PaperForm) -> String {
        if let Some(hash) = &paper.written_hash {
            return hash.clone();
        }
        let fields = self.form.fields.iter().filter(|field| field.kind != Kind::Serial);
        let values =
            fields.map(|field| (&field.id, text::fold(&Form::value(paper, field, &self.site, Lang::It))));
        let said: BTreeMap<_, _> = values.filter(|(_, value)| !value.is_empty()).collect();
        content_hash(&serde_json::json!(said))
    }
}

/// A cell as it was before a spreadsheet took it for a quantity.
fn as_meant(kind: Kind, written: &str, warnings: &mut Vec<Msg>) -> String {
    let value = match kind {
        Kind::Serial
        | Kind::Operator
        | Kind::Number
        | Kind::Dialled
        | Kind::Place
        | Kind::Civic
        | Kind::Psap => plain(written),
        _ => written,
    };
    match (kind, CallerId::from_cell(value)) {
        (Kind::Number, (number, Zero::Restored)) => {
            warnings.push(msg!("form-taken-as", value = value, name = number.as_str()));
            return number.as_str().to_owned();
        }
        (Kind::Number, (_, Zero::InDoubt)) => warnings.push(msg!("alarms-mobile-or-fixed", value = value)),
        _ => {}
    }
    value.to_owned()
}
