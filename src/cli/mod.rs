//! The command line: one file a command.

mod archive;
mod audit;
mod backup;
mod cards;
mod config;
mod context;
mod desk;
mod doctor;
mod find;
mod forms;
mod help;
mod import;
mod keys;
mod locate;
mod logging;
mod manual;
mod paper;
mod practice;
mod report;
mod rescue;
mod roll;
mod route;
mod scenario;
mod serve;
mod sim;
mod site;
mod supervise;
mod train;
mod users;

use std::io::Write;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::base::Result;
use crate::base::system::locale;
use context::{Context, Options};

#[derive(Parser)]
#[command(name = "nue112", version)]
struct Cli {
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    Sim(sim::Args),
    Supervise(supervise::Args),
    Train(train::Args),
    Desk(desk::Args),
    Paper(paper::Args),
    Serve(serve::Args),
    Cards(cards::Args),
    Report(report::Args),
    Users(users::Args),
    Audit(audit::Args),
    Backup(backup::Args),
    Restore(backup::RestoreArgs),
    Find(find::Args),
    Import(import::Args),
    Forms(forms::Args),
    Route(route::Args),
    Scenario(scenario::Args),
    Keys(keys::Args),
    Locate(locate::Args),
    Doctor(doctor::Args),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let cli: Cli = match help::parse(&std::env::args_os().collect::<Vec<_>>()) {
        Ok(cli) => cli,
        Err(code) => return code,
    };
    let mut lang = cli.options.lang.unwrap_or_else(locale::lang);
    let done = Context::new(cli.options).and_then(|context| {
        lang = context.lang;
        let _log = logging::start(&context.data_dir);
        dispatch(&context, cli.command)
    });
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // `eprintln!` would panic on a terminal that has gone.
            let _ = writeln!(std::io::stderr(), "nue112: {}", error.text(lang));
            ExitCode::FAILURE
        }
    }
}

/// Runs a command with no log, and no help in its errors.
#[cfg(feature = "fuzzing")]
pub fn run_bare(args: &[&str]) -> Result<()> {
    let cli = Cli::try_parse_from(args).map_err(|error| crate::base::Msg::named(error.to_string()))?;
    dispatch(&Context::new(cli.options)?, cli.command)
}

fn dispatch(context: &Context, command: Option<Command>) -> Result<()> {
    match command {
        Some(Command::Desk(args)) => desk::run(context, &args),
        Some(Command::Paper(args)) => paper::run(context, &args),
        Some(Command::Find(args)) => find::run(context, &args),
        Some(Command::Users(args)) => users::run(context, &args),
        Some(Command::Audit(args)) => audit::run(context, &args),
        Some(Command::Backup(args)) => backup::run(context, &args),
        Some(Command::Restore(args)) => backup::restore(context, &args),
        Some(Command::Import(args)) => import::run(context, &args),
        Some(Command::Forms(args)) => forms::run(context, &args),
        Some(Command::Route(args)) => route::run(context, &args),
        Some(Command::Scenario(args)) => scenario::run(context, &args),
        Some(Command::Keys(args)) => keys::run(context, &args),
        Some(Command::Locate(args)) => locate::run(context, &args),
        Some(Command::Cards(args)) => cards::run(context, &args),
        Some(Command::Report(args)) => report::run(context, &args),
        Some(Command::Serve(args)) => serve::run(context, &args),
        Some(Command::Supervise(args)) => supervise::run(context, &args),
        Some(Command::Sim(args)) => sim::run(context, &args),
        Some(Command::Train(args)) => train::run(context, &args),
        Some(Command::Doctor(args)) => doctor::run(context, &args),
        Some(Command::Completions(args)) => manual::completions(context, &args),
        Some(Command::Man(args)) => manual::man(context, &args),
        None => sim::run(context, &sim::Args::default()),
    }
}
