//! `nue112 paper`: form Mod01 on a desk that has no centre and nobody signed in.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use super::context::Context;
use crate::base::Result;
use crate::base::system::clock;
use crate::desk::paper::{self, Pad, Setup};
use crate::editor::action::Action;
use crate::procedure::call::DeskId;
use crate::procedure::forms::Forms;
use crate::procedure::site::Site;
use crate::store::drawer::{self, Drawer};
use crate::ui::keyboard::Keyboard;
use crate::ui::keymap::Keymap;
use crate::ui::session::{self, Stimulus};
use crate::ui::terminal::Terminal;
use crate::ui::theme::Theme;

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=999))]
    desk: u16,
    #[arg(long)]
    practice: bool,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let keymap = Keymap::load(&context.keymap, &context.config_dir)?;
    let theme = Theme::load(context.theme.as_deref(), &context.config_dir)?;
    let stimuli = session::channel();
    let stationery = Stationery::new(context, DeskId(args.desk), &keymap, &stimuli.0)?;
    let (mut pad, drawer) = stationery.pad(Arc::new(context.site()?), args.practice, None);
    pad.can_leave = false;
    let mut terminal = Terminal::open()?;
    session::listen(&stimuli.0);
    let keyboard = &mut Keyboard::new(keymap);
    crate::ui::paper::attend(
        (&mut pad, &drawer),
        &mut terminal,
        (keyboard, &theme),
        &stimuli,
        &context.data_dir,
    );
    Ok(())
}

/// What every pad of a desk is made from. It is loaded at the start, so that no fault in it waits for
/// the day when it is needed.
pub struct Stationery<'a> {
    context: &'a Context,
    desk: DeskId,
    forms: Arc<Forms>,
    keys: BTreeMap<Action, Vec<String>>,
    to_screen: SyncSender<Stimulus>,
}

impl<'a> Stationery<'a> {
    pub fn new(
        context: &'a Context,
        desk: DeskId,
        keymap: &Keymap,
        to_screen: &SyncSender<Stimulus>,
    ) -> Result<Self> {
        let forms = Arc::new(context.forms()?);
        Ok(Self { context, desk, forms, keys: session::keys_of(keymap), to_screen: to_screen.clone() })
    }

    /// A pad with the forms that this desk has kept, and the drawer that keeps them.
    pub fn pad(&self, site: Arc<Site>, practice: bool, operator: Option<String>) -> (Pad, Drawer) {
        let folder = drawer::folder(&self.context.data_dir, self.desk, practice);
        let (kept, fault) = drawer::read(&folder);
        let setup = Setup {
            desk: self.desk,
            site,
            forms: self.forms.clone(),
            lang: self.context.lang,
            keys: self.keys.clone(),
            practice,
            operator,
            series: paper::new_series(),
            kept,
        };
        let mut pad = Pad::new(setup, clock::now());
        pad.warn(fault);
        let to_screen = self.to_screen.clone();
        (pad, Drawer::open(folder, move |report| drop(to_screen.send(Stimulus::Paper(report)))))
    }
}
