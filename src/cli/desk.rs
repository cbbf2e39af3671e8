//! `nue112 desk`: an operator's desk, in a room whose centre runs elsewhere.

use std::path::Path;
use std::sync::Arc;

use super::context::{self, Context};
use crate::base::{Result, msg, time};
use crate::desk::streets::Streets;
use crate::desk::{Desk, Setup};
use crate::link::{Centres, Link};
use crate::procedure::call::DeskId;
use crate::ui::keyboard::Keyboard;
use crate::ui::keymap::Keymap;
use crate::ui::session::{self, Session, Stimulus};
use crate::ui::sign_in::{SignIn, SignedIn};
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
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let id = DeskId(args.desk);
    let addresses = if args.centre.is_empty() { &context.config.centres } else { &args.centre };
    let centres = Centres::new(addresses, context.config.ca_file.as_deref(), args.allow_plain_http)?;
    let keymap = Keymap::load(&context.keymap, &context.config_dir)?;
    let theme = Theme::load(context.theme.as_deref(), &context.config_dir)?;
    let stimuli = session::channel();
    let to_desk = stimuli.0.clone();
    let tell = move |report| drop(to_desk.send(Stimulus::Link(report)));
    let link = Link::start(centres, Some(id), &context.data_dir, tell)?;

    let title = msg!("sign-in-title", desk = id.to_string());
    let mut form = SignIn::new(title, args.user.as_deref().unwrap_or_default(), context.lang);
    let keys = session::keys_of(&keymap);
    let mut parts = (Keyboard::new(keymap), theme, stimuli);
    let work = || {
        let mut terminal = Terminal::open()?;
        session::listen(&parts.2.0);
        loop {
            let (mut keyboard, theme, stimuli) = parts;
            let Some(SignedIn { grant, last_seq, type_ahead }) =
                form.run(&mut terminal, &mut keyboard, &theme, &stimuli.1, &link)
            else {
                return Ok(());
            };
            let site = Arc::new(site_named(context, &grant.site)?);
            let setup = Setup { id, site, streets: Streets::default(), lang: form.lang, keys: keys.clone() };
            let mut desk = Desk::new(setup, time::now());
            desk.join(grant.name, grant.practice, last_seq);
            desk.connection.journal_fault = form.journal_fault.take();
            type_ahead.into_iter().for_each(|input| desk.press(input, time::now()));

            let mut session = Session { desk, keyboard, theme, data_dir: context.data_dir.clone(), stimuli };
            let Some(why) = session.attend(&mut terminal, |envelope| link.send(envelope)) else {
                return Ok(());
            };
            (form.fault, form.lang) = (Some(why), session.desk.lang);
            form.journal_fault = session.desk.connection.journal_fault;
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
fn site_named(context: &Context, name: &str) -> Result<crate::procedure::site::Site> {
    let is_chosen =
        Path::new(&context.site_name).file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(name));
    let named = Context {
        site_name: if is_chosen { context.site_name.clone() } else { name.to_owned() },
        data_dir: context.data_dir.clone(),
        config_dir: context.config_dir.clone(),
        keymap: context.keymap.clone(),
        lang: context.lang,
        theme: None,
        config: Default::default(),
    };
    named.site().map_err(|cause| msg!("sign-in-no-site", site = name, cause = cause))
}
