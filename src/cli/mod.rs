//! The command line: one file a command.

mod context;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::base::{Lang, Result};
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
enum Command {}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let cli = Cli::parse();
    let mut lang = cli.options.lang.unwrap_or_else(Lang::of_locale);
    let done = Context::new(cli.options).and_then(|context| {
        lang = context.lang;
        dispatch(&context, cli.command)
    });
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("nue112: {}", error.text(lang));
            ExitCode::FAILURE
        }
    }
}

fn dispatch(context: &Context, command: Option<Command>) -> Result<()> {
    match command {
        None => context::print(&context.site_name),
    }
}
