//! `nue112 import alarms`: loads the register of alarm diallers.

use super::{Common, Job};
use crate::base::Result;
use crate::base::system::disk;
use crate::cli::context::Context;
use crate::procedure::alarms::Alarms;
use crate::store::imported;
use crate::wire::alarm_register::{self, Reading};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    common: Common,
    #[arg(long)]
    replace: bool,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    Job::run(context, &args.common, |job| {
        let mut reading = Reading::default();
        let done = args.common.files.iter().try_for_each(|path| {
            let bytes = disk::read(path, alarm_register::MAX_BYTES)?;
            alarm_register::read(&bytes, path, &mut reading).map(|()| job.bar.inc(bytes.len() as u64))
        });
        job.accepted = reading.accepted;
        reading.rejected.iter().for_each(|fault| job.reject(fault.clone()));
        reading.warnings.iter().for_each(|warning| job.warn(warning.clone()));
        done?;
        job.require_usable()?;
        let change = |stored: &mut Alarms| {
            reading.apply(stored, args.replace)?;
            job.count("alarms", stored.count());
            Ok(())
        };
        context.documents()?.update_unless(args.common.dry_run, imported::ALARMS, change)
    })
}
