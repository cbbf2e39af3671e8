//! `nue112 report`: the quality figures.

use std::io::Write;
use std::path::PathBuf;

use clap::ValueEnum;

use super::cards;
use super::context::{self, Context};
use crate::base::system::clock;
use crate::base::{Result, file, msg};
use crate::report::period::{Bound, Period, Shift};
use crate::report::{Format, QualityReport};

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "DATE", value_parser = Bound::parse)]
    from: Option<Bound>,
    #[arg(long, value_name = "DATE", value_parser = Bound::parse)]
    to: Option<Bound>,
    #[arg(long, value_name = "NAME|HH-HH", value_parser = Shift::parse)]
    shift: Option<Shift>,
    #[arg(long)]
    handover: bool,
    #[arg(long)]
    practice: bool,
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let ending = args.output.as_ref().and_then(|path| path.extension()?.to_str());
    if let Some(path) = args.output.as_ref().filter(|_| matches!(ending, Some("db" | "db-wal" | "db-shm"))) {
        return Err(file::in_file(path, msg!("report-over-archive")));
    }
    let by_ending = ending.and_then(|ending| Format::from_str(ending, true).ok());
    let format = args.format.or(args.json.then_some(Format::Json)).or(by_ending).unwrap_or(Format::Text);
    let (site, mut store) = (context.site()?, cards::open(context, args.practice)?);
    let period = Period { from: args.from, to: args.to, shift: args.shift };
    let report = QualityReport::make(&mut store, &site, &period, args.practice, clock::now())?;
    let bytes = report.render(format, args.handover, &site, context.lang);
    match &args.output {
        Some(path) => std::fs::write(path, bytes).map_err(|error| file::write_error(path, &error)),
        None => context::written(std::io::stdout().lock().write_all(&bytes)),
    }
}
