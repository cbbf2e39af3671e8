//! `nue112 sim`: a desk and its centre in one process, in a simulated world.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use super::archive;
use super::context::Context;
use super::paper::Stationery;
use crate::base::{Result, msg, time};
use crate::centre::adapters::{Links, Network};
use crate::centre::engine::{Audience, Engine, Footing, Inbox, Parts};
use crate::centre::outside::Outside;
use crate::centre::protocol::{Board, Event};
use crate::centre::{Centre, Input, Registers};
use crate::desk::streets::Streets;
use crate::desk::{Desk, Setup};
use crate::procedure::call::DeskId;
use crate::procedure::fact::Actor;
use crate::sim::generator::{self, Level};
use crate::sim::scenario::Scenario;
use crate::sim::world::World;
use crate::store::Store;
use crate::ui::keyboard::Keyboard;
use crate::ui::keymap::Keymap;
use crate::ui::session::{self, Session, Stimulus};
use crate::ui::terminal::Terminal;
use crate::ui::theme::Theme;

const DESK: DeskId = DeskId(1);
const OPERATOR: &str = "practice";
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
    let keymap = Keymap::load(&context.keymap, &context.config_dir)?;
    let theme = Theme::load(context.theme.as_deref(), &context.config_dir)?;
    let scenario = match args.level {
        Some(level) => generator::shift(
            &site,
            args.seed.unwrap_or_else(|| fastrand::u64(..100_000)),
            level,
            SHIFT_MINUTES,
        ),
        None => args.scenario.as_deref().map_or_else(|| Scenario::practice(&site), Scenario::load)?,
    };
    let registers = scenario.registers(Registers { zones: context.zones()?, alarms: context.alarms()? })?;
    let ca_file = context.config.ca_file.as_deref();
    let links = Links::practice(site.clone(), args.deliver_to.as_deref(), ca_file, args.allow_plain_http)?;
    let runtime = args.deliver_to.as_ref().map(|_| delivery_runtime()).transpose()?;
    let path = archive::path(context, true);
    let claimed = archive::claim(&path)?;
    let stimuli = session::channel();
    let stationery = Stationery::new(context, DESK, &keymap, &stimuli.0)?;
    let (pad, drawer) = stationery.pad(site.clone(), true, Some(OPERATOR.to_owned()));
    let terminal = Terminal::open()?;

    let now = time::now();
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
    let parts = Parts {
        centre: Centre::new(site.clone(), registers, true, claimed.restored, now),
        outside,
        audience: Box::new(OwnDesk(stimuli.0.clone())),
        footing: Footing::OwnDesk,
        store: claimed.store,
        open: Arc::new(move || Store::open(&path)),
    };
    let engine = Engine::start((inbox.clone(), messages), parts);
    inbox.put(Input::Saved(claimed.fault));
    inbox.put(Input::Attach(Actor { desk: DESK, operator: OPERATOR.to_owned() }));
    tracing::info!(site = site.id, "the practice desk is open");

    let (streets, keys) = (Streets::for_practice(scenario.streets()), session::keys_of(&keymap));
    let mut desk = Desk::new(Setup { id: DESK, site, streets, lang: context.lang, keys }, now);
    desk.pad = Some(pad);
    desk.introduce(&scenario.title);
    let session = Session {
        desk,
        drawer,
        keyboard: Keyboard::new(keymap),
        theme,
        data_dir: context.data_dir.clone(),
        stimuli,
    };
    session.run(terminal, |envelope| inbox.put(Input::Command(DESK, envelope)));
    super::rescue::rescue(&engine.stop())
}

fn delivery_runtime() -> Result<tokio::runtime::Runtime> {
    let built = tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build();
    built.map_err(|error| msg!("link-no-runtime", detail = error.to_string()))
}

struct OwnDesk(SyncSender<Stimulus>);

impl Audience for OwnDesk {
    fn tell(&mut self, _: DeskId, event: Event) {
        self.0.send(Stimulus::Centre(event)).ok();
    }

    fn show(&mut self, board: Arc<Board>) {
        self.tell(DESK, Event::Board { board });
    }
}
