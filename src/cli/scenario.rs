//! `nue112 scenario`: an instructor's tools.

use std::path::{Path, PathBuf};

use super::context::{self, Context};
use crate::base::system::{clock, disk};
use crate::base::{Result, file, msg};
use crate::procedure::site::Site;
use crate::sim::check::check;
use crate::sim::generator::{self, Level};
use crate::sim::scenario::Scenario;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Check {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    Generate {
        #[arg(long, default_value = "normal", ignore_case = true)]
        level: Level,
        #[arg(long, value_name = "N", default_value_t = 1)]
        seed: u64,
        #[arg(long, value_name = "N", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..=720))]
        minutes: u32,
    },
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    match &args.command {
        Command::Check { files } => {
            match files.iter().map(|path| mistakes_in(context, path)).sum::<Result<usize>>()? {
                0 => Ok(()),
                count => Err(msg!("check-failed", count = count)),
            }
        }
        Command::Generate { level, seed, minutes } => {
            context::print(generator::shift(&context.site()?, *seed, *level, *minutes).to_toml()?.trim_end())
        }
    }
}

pub fn load(path: &Path) -> Result<Scenario> {
    Scenario::parse(&disk::read_toml_text(path)?, path)
}

/// Prints what there is to say about a file, and counts its mistakes.
fn mistakes_in(context: &Context, path: &Path) -> Result<usize> {
    let text = match disk::read_toml_text(path) {
        Ok(text) => text,
        Err(unreadable) => return context::print(&unreadable.text(context.lang)).map(|()| 1),
    };
    let site = |name: Option<&str>| {
        let in_force = context.site()?;
        match name.map(str::to_lowercase) {
            Some(other) if other != in_force.id => Site::load(&other, |_| Ok(None)),
            _ => Ok(in_force),
        }
    };
    let checked = check(&text, path, clock::now(), &site);
    checked.findings.iter().try_for_each(|finding| context::print(&finding.what.text(context.lang)))?;
    let mistakes = checked.findings.iter().filter(|finding| !finding.is_warning).count();
    let warnings = checked.findings.len() - mistakes;
    let summary = msg!("check-summary", calls = checked.calls, mistakes = mistakes, warnings = warnings);
    context::print(&file::in_file(path, summary).text(context.lang))?;
    Ok(mistakes)
}
