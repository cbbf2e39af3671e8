//! `nue112 desk`: an operator's desk, in a room whose centre runs elsewhere.

use std::path::Path;
use std::sync::Arc;

use super::context::{self, Context};
use super::paper::Stationery;
use crate::base::system::clock;
use crate::base::{Result, msg};
use crate::desk::{Desk, Setup};
use crate::editor::action::Action;
use crate::editor::atlas::Atlas;
use crate::editor::input::TypeAhead;
use crate::link::{Centres, Link};
use crate::paper::station::Station;
use crate::procedure::call::DeskId;
use crate::store::seat::Seat;
use crate::ui::keyboard::Keyboard;
use crate::ui::keymap::Keymap;
use crate::ui::paper;
use crate::ui::session::{self, Session};
use crate::ui::sign_in::{SignIn, SignedIn};
use crate::ui::stimulus::{self, Stimulus};
use crate::ui::terminal::Terminal;
use crate::ui::theme::Theme;

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "URL", num_args = 1..)]
    centre: Vec<String>,
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    desk: u16,
    #[arg(long, value_name = "NAME")]
    user: Option<String>,
    #[arg(long)]
    allow_plain_http: bool,
    #[arg(long, value_name = "SITE")]
    remote_from: Option<String>,
    #[arg(long)]
    practice: bool,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let id = DeskId(args.desk);
    let addresses = if args.centre.is_empty() { &context.config.centres } else { &args.centre };
    let mut centres = Centres::new(addresses, context.config.ca_file.as_deref(), args.allow_plain_http)?;
    centres.remote_from.clone_from(&args.remote_from);
    let keymap = Keymap::load(&context.keymap, &context.config_dir)?;
    let theme = Theme::load(context.theme.as_deref(), &context.config_dir)?;
    let stimuli = stimulus::channel();
    let stationery = Stationery::new(context, id, &keymap, &stimuli.0)?;
    let to_desk = stimuli.0.clone();
    let tell = move |report| drop(to_desk.send(Stimulus::Link(report)));
    let link = Link::start(centres, Some(id), &context.data_dir, tell)?;

    let title = msg!("sign-in-title", desk = id.to_string());
    let mut form = SignIn::new(title, args.user.as_deref().unwrap_or_default(), context.lang);
    let keys = session::keys_of(&keymap);
    form.paper_key = keymap.key(Action::PaperForm);
    // What a form is for while nobody is signed in: the last centre, or else what was asked for.
    let seat = format!("{id} {}", addresses.join(" "));
    let last = Seat::load(&context.data_dir, &seat);
    let mut last_site = last.as_ref().and_then(|last| site_named(context, &last.site).ok()).map(Arc::new);
    let mut is_drill = args.practice || last.is_some_and(|last| last.practice);
    let mut parts = (Keyboard::new(keymap), theme, stimuli);
    let work = || {
        let mut terminal = Terminal::open()?;
        stimulus::listen(&parts.2.0);
        loop {
            let (mut keyboard, theme, stimuli) = parts;
            let Some(SignedIn { grant, last_seq, type_ahead }) =
                form.run(&mut terminal, &mut keyboard, &theme, &stimuli.1, &link)
            else {
                let Some(keys) = form.for_paper.take() else { return Ok(()) };
                let site = last_site.clone().map_or_else(|| context.site().map(Arc::new), Ok)?;
                let (mut pad, form_files) = stationery.pad(site, is_drill, None);
                pad.lang = form.lang;
                let mut typed = TypeAhead::default();
                keys.into_iter().for_each(|key| typed.push(key));
                let screen = (&mut keyboard, &theme);
                if paper::attend(
                    (&mut pad, &form_files),
                    &mut terminal,
                    screen,
                    &stimuli,
                    &context.data_dir,
                    typed,
                )
                .is_none()
                {
                    return Ok(());
                }
                parts = (keyboard, theme, stimuli);
                continue;
            };
            let site = Arc::new(site_named(context, &grant.site)?);
            (last_site, is_drill) = (Some(site.clone()), grant.practice);
            Seat { site: grant.site.clone(), practice: grant.practice }.keep(&context.data_dir, &seat);
            let (pad, form_files) = stationery.pad(site.clone(), grant.practice, Some(grant.name.clone()));
            let setup = Setup { id, site, atlas: Atlas::default(), lang: form.lang, keys: keys.clone() };
            let mut desk = Desk::new(setup, clock::now());
            desk.connection.is_remote =
                args.remote_from.as_ref().is_some_and(|home| !home.trim().eq_ignore_ascii_case(&grant.site));
            desk.join(grant.name, grant.practice, last_seq);
            desk.connection.journal_fault = form.journal_fault.take();
            let mut station = Station::new(desk, Some(pad));
            type_ahead.into_iter().for_each(|input| station.press(input, clock::now()));

            let mut session =
                Session { station, form_files, keyboard, theme, data_dir: context.data_dir.clone(), stimuli };
            let Some(why) = session.attend(&mut terminal, |envelope| link.send(envelope)) else {
                return Ok(());
            };
            // The end of a sign-in must not take a form from under the operator's hands.
            if let Some(pad) = session.station.pad.as_mut().filter(|pad| pad.is_open) {
                let screen = (&mut session.keyboard, &session.theme);
                if paper::attend(
                    (pad, &session.form_files),
                    &mut terminal,
                    screen,
                    &session.stimuli,
                    &context.data_dir,
                    TypeAhead::default(),
                )
                .is_none()
                {
                    return Ok(());
                }
            }
            (form.fault, form.lang) = (Some(why), session.station.desk.lang);
            form.journal_fault = session.station.desk.connection.journal_fault;
            parts = (session.keyboard, session.theme, session.stimuli);
        }
    };
    let outcome: Result<()> = work();
    if link.close() > 0 {
        context::print(&msg!("journal-left", desk = id.to_string()).text(form.lang))?;
    }
    outcome
}

/// The centre's site, from the file that `--site` names if that is the one.
pub(super) fn site_named(context: &Context, name: &str) -> Result<crate::procedure::site::Site> {
    let is_chosen =
        Path::new(&context.site_name).file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(name));
    let named = Context {
        site_name: if is_chosen { context.site_name.clone() } else { name.to_owned() },
        data_dir: context.data_dir.clone(),
        config_file: context.config_file.clone(),
        config_dir: context.config_dir.clone(),
        keymap: context.keymap.clone(),
        lang: context.lang,
        theme: None,
        config: Default::default(),
    };
    named.site().map_err(|cause| msg!("sign-in-no-site", site = name, cause = cause))
}
