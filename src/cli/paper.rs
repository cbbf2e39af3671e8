//! `nue112 paper`: form Mod01 on a desk that has no centre and nobody signed in.

use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use super::context::Context;
use crate::base::Result;
use crate::base::system::clock;
use crate::editor::bindings::Bindings;
use crate::paper::{Pad, Setup};
use crate::procedure::call::DeskId;
use crate::procedure::forms::Forms;
use crate::procedure::site::Site;
use crate::store::form_files::{self, FormFiles};
use crate::ui::keyboard::Keyboard;
use crate::ui::keymap::Keymap;
use crate::ui::session;
use crate::ui::stimulus::{self, Stimulus};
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
    let stimuli = stimulus::channel();
    let stationery = Stationery::new(context, DeskId(args.desk), &keymap, &stimuli.0)?;
    let (mut pad, form_files) = stationery.pad(Arc::new(context.site()?), args.practice, None);
    pad.can_leave = false;
    let mut terminal = Terminal::open()?;
    stimulus::listen(&stimuli.0);
    let keyboard = &mut Keyboard::new(keymap);
    crate::ui::paper::attend(
        (&mut pad, &form_files),
        &mut terminal,
        (keyboard, &theme),
        &stimuli,
        &context.data_dir,
        Default::default(),
    );
    Ok(())
}

/// What every pad of a desk is made from. It is loaded at the start, so that no fault in it waits for
/// the day when it is needed.
pub struct Stationery<'a> {
    context: &'a Context,
    desk: DeskId,
    forms: Arc<Forms>,
    keys: Bindings,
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

    /// A pad with the forms that this desk has kept, and the form_files that keeps them.
    pub fn pad(&self, site: Arc<Site>, practice: bool, operator: Option<String>) -> (Pad, FormFiles) {
        let folder = form_files::folder(&self.context.data_dir, self.desk, practice);
        let (kept, fault) = form_files::read(&folder);
        let setup = Setup {
            desk: self.desk,
            site,
            forms: self.forms.clone(),
            lang: self.context.lang,
            keys: self.keys.clone(),
            practice,
            operator,
            series: new_series(),
            kept,
        };
        let mut pad = Pad::new(setup, clock::now());
        pad.warn(fault);
        let to_screen = self.to_screen.clone();
        (pad, FormFiles::open(folder, move |report| drop(to_screen.send(Stimulus::Paper(report)))))
    }
}

/// Six characters that cannot be misread. Each pad draws its own, so that no serial depends on a
/// counter that a full disk, a reinstallation or a cloned machine could set back.
fn new_series() -> String {
    let letters = b"23456789ABCDEFGHJKMNPQRSTUVWXYZ";
    (0..6).filter_map(|_| fastrand::choice(letters)).map(|letter| char::from(*letter)).collect()
}
