//! `nue112 import`: what every kind of import shares.
//!
//! A kind reads all its files, calls [`Job::require_usable`], and only then, unless the run is dry,
//! stores the result: in one step, but for paper forms.

mod alarms;
mod directory;
mod paper;
mod places;
mod streets;
mod zones;

use std::io::Write;
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use super::context::{Context, print};
use crate::base::message::Arg;
use crate::base::system::disk;
use crate::base::table::{self, Layout, Row};
use crate::base::{Lang, Msg, Result, msg};

/// Rejections and warnings beyond this many are counted but not listed.
const MAX_LISTED: usize = 100_000;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(clap::Subcommand)]
enum Kind {
    Zones(zones::Args),
    Directory(directory::Args),
    Streets(Common),
    Places(places::Args),
    Alarms(alarms::Args),
    Paper(paper::Args),
}

/// The arguments of every kind.
#[derive(clap::Args)]
struct Common {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[arg(long)]
    dry_run: bool,
    #[arg(long)]
    json: bool,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    match &args.kind {
        Kind::Zones(args) => zones::run(context, args),
        Kind::Directory(args) => directory::run(context, args),
        Kind::Streets(args) => streets::run(context, args),
        Kind::Places(args) => places::run(context, args),
        Kind::Paper(args) => paper::run(context, args),
        Kind::Alarms(args) => alarms::run(context, args),
    }
}

/// One run of an import: its progress bar and its report.
struct Job<'a> {
    args: &'a Common,
    bar: ProgressBar,
    /// How many rows or features were sound.
    accepted: usize,
    counts: Vec<(&'static str, usize)>,
    rejected: Notes,
    warnings: Notes,
}

#[derive(Default)]
struct Notes {
    listed: Vec<Msg>,
    count: usize,
}

impl Notes {
    fn add(&mut self, note: Msg) {
        self.count += 1;
        if self.listed.len() < MAX_LISTED {
            self.listed.push(note);
        }
    }
}

impl<'a> Job<'a> {
    /// Does the work and prints its report. The rejected rows are listed even if it fails.
    fn run(context: &Context, args: &'a Common, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let bytes = args.files.iter().filter_map(|path| path.metadata().ok()).map(|file| file.len()).sum();
        // It draws on standard error, and only if that is a terminal.
        let bar = ProgressBar::new(bytes);
        if let Ok(style) = ProgressStyle::with_template("[{wide_bar}] {percent:>3}% {elapsed_precise}") {
            bar.set_style(style.progress_chars("=> "));
        }
        let (rejected, warnings) = Default::default();
        let mut job = Self { args, bar, accepted: 0, counts: Vec::new(), rejected, warnings };
        let done = work(&mut job);
        job.bar.finish_and_clear();
        match args.json {
            true => print(&job.to_json(context.lang, done.as_ref().err()).to_string())?,
            false => job.print(context.lang, done.is_ok())?,
        }
        done
    }

    /// Reads every file as a table. `take` accepts a row, or rejects it with `Ok(Err(cause))`; its
    /// own error ends the import.
    fn each_row(
        &mut self,
        layout: &Layout,
        mut take: impl FnMut(&mut Self, &Row<'_>) -> Result<Result<()>>,
    ) -> Result<()> {
        let (args, bar) = (self.args, self.bar.clone());
        args.files.iter().try_for_each(|path| {
            let unread = table::read(disk::open_table(path)?, layout, &|bytes| bar.inc(bytes), |row| {
                let verdict = match row {
                    Ok(row) => take(self, &row)?.map_err(|cause| row.fault(cause)),
                    Err(fault) => Err(fault),
                };
                match verdict {
                    Ok(()) => self.accepted += 1,
                    Err(fault) => self.reject(fault),
                }
                Ok(())
            })?;
            unread.into_iter().for_each(|warning| self.warn(warning));
            Ok(())
        })
    }

    /// Reports something left out. The fault names its file and line.
    fn reject(&mut self, fault: Msg) {
        self.rejected.add(fault);
    }

    /// Reports something that was imported, but not quite as written, or a part of a file that was not read.
    fn warn(&mut self, warning: Msg) {
        self.warnings.add(warning);
    }

    /// Adds a figure to the report: `name` in JSON, and the message `import-count-<name>` in text.
    fn count(&mut self, name: &'static str, count: usize) {
        self.counts.push((name, count));
    }

    fn require_usable(&self) -> Result<()> {
        let files: Vec<_> = self.args.files.iter().map(|path| path.display().to_string()).collect();
        if self.accepted == 0 { Err(msg!("import-nothing-usable", files = files.join(", "))) } else { Ok(()) }
    }

    fn print(&self, lang: Lang, succeeded: bool) -> Result<()> {
        let rejected =
            self.rejected.listed.iter().map(|fault| msg!("import-rejected", cause = fault.clone()));
        let warnings = self.warnings.listed.iter().map(|note| msg!("import-warning", cause = note.clone()));
        let unlisted =
            self.rejected.count.saturating_sub(MAX_LISTED) + self.warnings.count.saturating_sub(MAX_LISTED);
        let more = (unlisted > 0).then(|| msg!("import-unlisted", count = unlisted));
        let mut notes = warnings.chain(rejected).chain(more).map(|note| note.text(lang));
        if !succeeded {
            // They explain the error that follows; a closed standard error leaves nobody to tell.
            let _ = notes.try_for_each(|note| writeln!(std::io::stderr(), "{note}"));
            return Ok(());
        }
        notes.try_for_each(|note| print(&note))?;
        // A removal reads no file.
        let has_rows = !self.args.files.is_empty();
        if has_rows {
            print(
                &msg!("import-totals", accepted = self.accepted, rejected = self.rejected.count).text(lang),
            )?;
        }
        for (name, count) in &self.counts {
            print(
                &Msg::named(format!("import-count-{}", name.replace('_', "-")))
                    .with("count", *count)
                    .text(lang),
            )?;
        }
        match (self.args.dry_run, has_rows) {
            (true, _) => print(&msg!("import-dry-run").text(lang)),
            (false, true) => print(&msg!("import-done").text(lang)),
            (false, false) => Ok(()),
        }
    }

    fn to_json(&self, lang: Lang, error: Option<&Msg>) -> Value {
        let list =
            |notes: &Notes| notes.listed.iter().map(|note| note_to_json(note, lang)).collect::<Value>();
        json!({
            "imported": error.is_none() && !self.args.dry_run,
            "dry_run": self.args.dry_run,
            "accepted": self.accepted,
            "rejected": self.rejected.count,
            "counts": self.counts.iter().copied().collect::<Value>(),
            "rejections": list(&self.rejected),
            "warnings": list(&self.warnings),
            "error": error.map(|error| error.text(lang)),
        })
    }
}

fn note_to_json(note: &Msg, lang: Lang) -> Value {
    let argument = |wanted: &str| note.args.iter().find(|(name, _)| name == wanted).map(|(_, value)| value);
    let cause = match argument("cause") {
        Some(Arg::Message(cause)) if argument("file").is_some() => cause,
        _ => note,
    };
    json!({ "file": argument("file"), "line": argument("line"), "cause": cause.text(lang) })
}
