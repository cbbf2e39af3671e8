//! `nue112 supervise`: the shift lead's view of a room, real or simulated.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};

use chrono::TimeDelta;

use super::archive;
use super::context::Context;
use super::desk::site_named;
use crate::base::system::clock;
use crate::base::{Result, file, msg};
use crate::centre::Input;
use crate::desk::sheet::PRACTICE_OPERATOR;
use crate::lead::Lead;
use crate::link::{Centres, Link};
use crate::procedure::call::DeskId;
use crate::procedure::fact::Actor;
use crate::protocol::{Board, Event};
use crate::service::engine::{Audience, Deployment, Engine, Inbox, Parts};
use crate::sim::crew::Crew;
use crate::sim::room::SimulatedRoom;
use crate::sim::scenario::Script;
use crate::store::Store;
use crate::store::writer::Archive;
use crate::ui::keyboard::Keyboard;
use crate::ui::keymap::Keymap;
use crate::ui::lead::session::Console;
use crate::ui::sign_in::SignIn;
use crate::ui::stimulus::{self, Stimulus};
use crate::ui::terminal::Terminal;
use crate::ui::theme::Theme;

const CONSOLE: DeskId = DeskId(1000);
/// How long the simulated room has been at work when the view opens.
const WARM_UP: TimeDelta = TimeDelta::minutes(20);
const MAX_UNHEARD: usize = 4096;

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "URL", num_args = 1..)]
    centre: Vec<String>,
    #[arg(long, value_name = "NAME")]
    user: Option<String>,
    #[arg(long)]
    wall: bool,
    #[arg(long, value_name = "N", conflicts_with = "centre")]
    seed: Option<u64>,
    #[arg(long)]
    allow_plain_http: bool,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let addresses =
        if args.centre.is_empty() && args.seed.is_none() { &context.config.centres } else { &args.centre };
    let centres = (!addresses.is_empty())
        .then(|| Centres::new(addresses, context.config.ca_file.as_deref(), args.allow_plain_http));
    let centres = centres.transpose()?;
    let keyboard = Keyboard::new(Keymap::load(&context.keymap, &context.config_dir)?);
    let theme = Theme::load(context.theme.as_deref(), &context.config_dir)?;
    let (to_screen, stimuli) = stimulus::channel();
    let mut console = Console {
        terminal: Terminal::open()?,
        keyboard,
        theme,
        stimuli,
        to_screen: to_screen.clone(),
        data_dir: &context.data_dir,
    };
    stimulus::listen(&to_screen);
    match centres {
        Some(centres) => real_room(context, args, &mut console, centres, to_screen),
        None => simulated_room(context, args, console, to_screen),
    }
}

fn real_room(
    context: &Context,
    args: &Args,
    console: &mut Console<'_>,
    centres: Centres,
    to_screen: SyncSender<Stimulus>,
) -> Result<()> {
    let link = Link::start(centres, None, &context.data_dir, move |report| {
        drop(to_screen.send(Stimulus::Link(report)))
    })?;
    let mut form = SignIn::new(msg!("lead-sign-in"), args.user.as_deref().unwrap_or_default(), context.lang);
    while let Some(signed_in) =
        form.run(&mut console.terminal, &mut console.keyboard, &console.theme, &console.stimuli, &link)
    {
        let site = Arc::new(site_named(context, &signed_in.grant.site)?);
        let mut lead =
            Lead::new(site, context.forms()?, form.lang, signed_in.grant.name, args.wall, clock::now());
        form.fault = console.attend(&mut lead, |envelope| link.send(envelope));
        if form.fault.is_none() {
            break;
        }
    }
    link.close();
    Ok(())
}

fn simulated_room(
    context: &Context,
    args: &Args,
    mut console: Console<'_>,
    to_screen: SyncSender<Stimulus>,
) -> Result<()> {
    // An archive of its own, new each time, so that a demonstration never mixes with anyone's practice.
    let folder = context.data_dir.join("simulated-room");
    let _lock = archive::lock(&folder)?;
    if folder.exists() {
        std::fs::remove_dir_all(&folder).map_err(|error| file::io_error(&folder, &error))?;
    }
    let (site, path) = (Arc::new(context.site()?), folder.join("practice.db"));
    let mut room =
        SimulatedRoom::open(site.clone(), args.seed.unwrap_or(112), context.lang, clock::now() - WARM_UP);
    room.run_until(clock::now());
    let SimulatedRoom { centre, mut world, crew, batch, .. } = room;
    let (tell_crew, injected) = mpsc::channel();
    world.on_injected = Box::new(move |call| _ = tell_crew.send(call));
    let mut store = Store::open(&path)?;
    store.commit(&batch)?;

    let ((inbox, messages), (to_crew, heard)) = (Inbox::new(), mpsc::sync_channel(MAX_UNHEARD));
    let parts = Parts {
        centre,
        outside: Box::new(world),
        audience: Box::new(Everyone { to_screen, to_crew }),
        deployment: Deployment::OwnDesk,
        archive: Archive::own(Some(store), Arc::new(move || Store::open(&path))),
    };
    let engine = Engine::start((inbox.clone(), messages), parts);
    let for_crew = inbox.clone();
    std::thread::spawn(move || work(crew, &injected, &heard, &for_crew));
    inbox.put(Input::Attach(Actor { desk: CONSOLE, operator: PRACTICE_OPERATOR.to_owned() }));
    let mut lead = Lead::new(site, context.forms()?, context.lang, String::new(), args.wall, clock::now());
    console.attend(&mut lead, |envelope| inbox.put(Input::Command(CONSOLE, envelope)));
    drop(console);
    engine.stop();
    Ok(())
}

fn work(mut crew: Crew, injected: &Receiver<Arc<Script>>, heard: &Receiver<(DeskId, Event)>, inbox: &Inbox) {
    loop {
        injected.try_iter().for_each(|call| crew.learn(&call));
        crew.work(clock::now()).into_iter().for_each(|input| inbox.put(input));
        let pause = crew.next_move().and_then(|at| (at - clock::now()).to_std().ok()).unwrap_or_default();
        match heard.recv_timeout(pause) {
            Ok((_, Event::Board { board })) => crew.see(board),
            Ok((desk, event)) => crew.hear(desk, event),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

struct Everyone {
    to_screen: SyncSender<Stimulus>,
    to_crew: SyncSender<(DeskId, Event)>,
}

impl Audience for Everyone {
    fn tell(&mut self, desk: DeskId, event: Event) {
        match desk.is_console() {
            true => drop(self.to_screen.send(Stimulus::Centre(event))),
            false => drop(self.to_crew.send((desk, event))),
        }
    }

    fn show(&mut self, board: Arc<Board>) {
        for desk in [CONSOLE, DeskId::NONE] {
            self.tell(desk, Event::Board { board: board.clone() });
        }
    }
}
