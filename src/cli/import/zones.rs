//! `nue112 import zones`: loads police zone plans, or removes one.

use super::{Common, Job};
use crate::base::system::disk;
use crate::base::{Result, file, msg};
use crate::cli::context::Context;
use crate::geo;
use crate::procedure::directory::Agency;
use crate::procedure::zones::Zones;
use crate::store::imported;
use crate::wire::zone_plan::{self, Options};

#[derive(clap::Args)]
#[command(mut_arg("files", |files| files.required(false).required_unless_present("remove")))]
pub struct Args {
    #[command(flatten)]
    common: Common,
    #[arg(long, value_name = "NAME|ISTAT")]
    comune: Option<String>,
    #[arg(long, value_name = "PROP")]
    agency_from: Option<String>,
    #[arg(long, value_name = "V,V", value_delimiter = ',')]
    ps: Vec<String>,
    #[arg(long, value_name = "V,V", value_delimiter = ',')]
    cc: Vec<String>,
    #[arg(long, value_name = "PS|CC", value_parser = zone_plan::force)]
    default_agency: Option<Agency>,
    #[arg(long, value_name = "NAME|ISTAT", conflicts_with_all = ["files", "comune"])]
    remove: Option<String>,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    Job::run(context, &args.common, |job| {
        let dry_run = args.common.dry_run;
        if let Some(name) = &args.remove {
            let comune = geo::comune_named(name)?;
            job.count("plans_removed", 1);
            return context.documents()?.update_unless(dry_run, imported::ZONES, |stored: &mut Zones| {
                stored
                    .remove(comune.istat)
                    .then_some(())
                    .ok_or_else(|| msg!("zones-no-plan", comune = comune.name))
            });
        }
        let zones = read(job, args)?;
        job.require_usable()?;
        job.count("plans", zones.comuni().count());
        context.documents()?.update_unless(dry_run, imported::ZONES, |stored: &mut Zones| {
            // A comune may have been found from the geometry, so a plan is never lost unannounced.
            for comune in zones.comuni().filter(|comune| stored.has_plan(*comune)).filter_map(geo::comune) {
                job.warn(msg!("zones-plan-replaced", comune = comune.name));
            }
            stored.admit(zones)
        })
    })
}

fn read(job: &mut Job<'_>, args: &Args) -> Result<Zones> {
    let mut options = Options {
        comune: args.comune.as_deref().map(geo::comune_named).transpose()?.map(|comune| comune.istat),
        agency_from: args.agency_from.clone(),
        ps: args.ps.clone(),
        cc: args.cc.clone(),
        default_agency: args.default_agency,
        ..Options::default()
    };
    let mut all = Zones::default();
    for path in &args.common.files {
        options.origin.clone_from(path);
        let bytes = disk::read(path, zone_plan::MAX_BYTES)?;
        let (zones, findings) = zone_plan::read(&bytes, &options)?;
        if let Some(comune) = zones.comuni().find(|comune| all.has_plan(*comune)).and_then(geo::comune) {
            return Err(file::in_file(path, msg!("zones-plan-twice", comune = comune.name)));
        }
        all.admit(zones).map_err(|cause| file::in_file(path, cause))?;
        job.accepted += findings.accepted;
        findings.rejected.into_iter().for_each(|fault| job.reject(fault));
        findings.warnings.into_iter().for_each(|warning| job.warn(warning));
        job.bar.inc(bytes.len() as u64);
    }
    Ok(all)
}
