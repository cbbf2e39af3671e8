//! `nue112 sim`: a desk and its centre in one process, in a simulated world.

use std::path::PathBuf;
use std::sync::Arc;

use super::archive;
use super::context::Context;
use super::practice::{DESK, OwnDesk, Practice};
use crate::base::system::clock;
use crate::base::{Result, msg};
use crate::centre::outside::Outside;
use crate::centre::{Input, Registers};
use crate::desk::sheet::PRACTICE_OPERATOR;
use crate::service::adapters::{Links, Network};
use crate::service::engine::Inbox;
use crate::sim::generator::{self, Level};
use crate::sim::scenario::Scenario;
use crate::sim::world::World;
use crate::ui::terminal::Terminal;

const SHIFT_MINUTES: u32 = 480;

#[derive(clap::Args, Default)]
pub struct Args {
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    #[arg(long, conflicts_with = "scenario", ignore_case = true)]
    level: Option<Level>,
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[arg(long, value_name = "URL")]
    deliver_to: Option<String>,
    #[arg(long, requires = "deliver_to")]
    allow_plain_http: bool,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let site = Arc::new(context.site()?);
    let scenario = match args.level {
        Some(level) => generator::shift(
            &site,
            args.seed.unwrap_or_else(|| fastrand::u64(..100_000)),
            level,
            SHIFT_MINUTES,
        ),
        None => args.scenario.as_deref().map_or_else(|| Scenario::practice(&site), super::scenario::load)?,
    };
    let registers = scenario.registers(Registers { zones: context.zones()?, alarms: context.alarms()? })?;
    let ca_file = context.config.ca_file.as_deref();
    let links = Links::practice(site.clone(), args.deliver_to.as_deref(), ca_file, args.allow_plain_http)?;
    let runtime = args.deliver_to.as_ref().map(|_| delivery_runtime()).transpose()?;
    let mut claimed = archive::claim(&archive::path(context, true))?;
    let practice = Practice { context, site, operator: PRACTICE_OPERATOR };
    let mut session = practice.session(&scenario)?;
    let terminal = Terminal::open()?;

    let now = clock::now();
    let world = match args.scenario.is_some() || args.level.is_some() {
        true => World::playing(&scenario, context.lang, now),
        false => World::endless(&scenario, args.seed, context.lang, now),
    };
    let (inbox, messages) = Inbox::new();
    let outside: Box<dyn Outside> = match &runtime {
        Some(runtime) => {
            let inbox = inbox.clone();
            let post = move |news| inbox.put(Input::News(news));
            Box::new(Network::new(Box::new(world), links, runtime.handle().clone(), Arc::new(post)))
        }
        None => Box::new(world),
    };
    let audience = OwnDesk { screen: session.stimuli.0.clone(), log: None };
    let engine = practice.start(&mut claimed, registers, outside, (inbox.clone(), messages), audience);
    session.station.desk.introduce(&scenario.title);
    session.run(terminal, |envelope| inbox.put(Input::Command(DESK, envelope)));
    super::rescue::rescue(&engine.stop())
}

fn delivery_runtime() -> Result<tokio::runtime::Runtime> {
    let built = tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build();
    built.map_err(|error| msg!("link-no-runtime", detail = error.to_string()))
}
