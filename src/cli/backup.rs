//! `nue112 backup` and `nue112 restore`.

use std::path::PathBuf;

use super::archive;
use super::context::{self, Context};
use crate::base::system::clock;
use crate::base::{Result, msg};
use crate::centre::numbering;
use crate::store::{Location, Store, backup};

#[derive(clap::Args)]
pub struct Args {
    #[arg(value_name = "FILE")]
    file: PathBuf,
    #[arg(long)]
    practice: bool,
}

#[derive(clap::Args)]
pub struct RestoreArgs {
    #[arg(value_name = "FILE", required_unless_present = "after_pg_restore")]
    file: Option<PathBuf>,
    #[arg(long, conflicts_with = "file")]
    after_pg_restore: bool,
    #[arg(long)]
    practice: bool,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let Location::File(path) = context.archive(args.practice)? else {
        return Err(msg!("backup-use-pg-dump"));
    };
    // A mistyped data folder must not yield a good-looking backup of nothing.
    if !path.exists() && !context.data_dir.join("imported").exists() {
        return Err(msg!("archive-absent", file = &path));
    }
    archive::survive_file_size_limit();
    backup::write(&path, &context.data_dir, args.practice, &args.file)?;
    context::print(&msg!("backup-done", file = &args.file).text(context.lang))
}

pub fn restore(context: &Context, args: &RestoreArgs) -> Result<()> {
    let by_clock = numbering::starting_point(0, args.practice, clock::now());
    let settled = match (context.archive(args.practice)?, &args.file) {
        (Location::File(path), Some(file)) => {
            archive::survive_file_size_limit();
            let _lock = archive::lock(&path)?;
            let (settled, aside) = backup::restore(file, &path, &context.data_dir, args.practice, by_clock)?;
            context::print(&msg!("restore-kept", folder = &aside).text(context.lang))?;
            settled
        }
        (Location::File(_), None) => return Err(msg!("restore-no-database")),
        (_, Some(_)) => return Err(msg!("backup-use-pg-dump")),
        (server, None) => {
            let mut store = Store::connect(&server)?;
            if !store.try_lead()? {
                return Err(msg!("archive-in-use"));
            }
            store.settle(by_clock, clock::now())?
        }
    };
    let done = msg!("restore-done", card = settled.last_card.to_string(), held = settled.held);
    context::print(&done.text(context.lang))
}
