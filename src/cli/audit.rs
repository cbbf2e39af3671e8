//! `nue112 audit`: checks the trail, and erases what is past its time.

use std::time::Duration;

use chrono::TimeDelta;
use clap::Subcommand;

use super::context::{self, Context};
use crate::base::system::clock;
use crate::base::{Result, msg};
use crate::store::audit::Flaw;
use crate::store::{Location, Store};

/// Between two short steps of erasing, the centre gets its turn to write.
const STEP_CARDS: usize = 10;
const PAUSE: Duration = Duration::from_millis(25);

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, global = true)]
    practice: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Verify {
        #[arg(long, value_name = "HASH")]
        head: Option<String>,
        #[arg(long)]
        json: bool,
    },
    Erase {
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
        older_than_days: u16,
    },
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let mut store = match context.archive(args.practice)? {
        Location::File(path) if !path.exists() => return Err(msg!("archive-absent", file = &path)),
        location => Store::connect(&location)?,
    };
    match &args.command {
        Command::Verify { head, json } => verify(context, &mut store, head.as_deref().map(str::trim), *json),
        Command::Erase { older_than_days } => {
            let (before, mut count) = (clock::now() - TimeDelta::days((*older_than_days).into()), 0);
            while let step @ 1.. = store.erase_before(before, STEP_CARDS)? {
                count += step;
                std::thread::sleep(PAUSE);
            }
            context::print(&msg!("audit-erase-done", count = count).text(context.lang))
        }
    }
}

fn verify(context: &Context, store: &mut Store, kept: Option<&str>, json: bool) -> Result<()> {
    let audit = store.verify(kept)?;
    let (records, head) = (audit.head.seq, &audit.head.hash);
    if json {
        let flaw = audit.flaw.map(|(kind, record)| serde_json::json!({ "kind": kind, "record": record }));
        let report = serde_json::json!({
            "ok": flaw.is_none(), "records": records, "erased": audit.erased, "head": head, "flaw": flaw
        });
        context::print(&report.to_string())?;
    }
    let Some((flaw, record)) = audit.flaw else {
        let sound = match records {
            0 => msg!("audit-empty"),
            _ => msg!("audit-sound", records = records, erased = audit.erased, head = head),
        };
        return if json { Ok(()) } else { context::print(&sound.text(context.lang)) };
    };
    let flaw = match flaw {
        Flaw::Altered => msg!("audit-altered", record = record),
        Flaw::Missing => msg!("audit-missing", record = record),
        Flaw::Erased => msg!("audit-erased", record = record),
        Flaw::Head => msg!("audit-head", record = record),
        Flaw::Rewritten => msg!("audit-rewritten"),
    };
    Err(flaw)
}
