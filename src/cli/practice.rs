//! A desk and its centre in one process, on the practice archive: what `sim` and `train` share.

use std::sync::Arc;
use std::sync::mpsc::{Sender, SyncSender};

use super::archive::{self, Claimed};
use super::context::Context;
use super::paper::Stationery;
use crate::base::Result;
use crate::base::system::clock;
use crate::centre::outside::Outside;
use crate::centre::{Centre, Input, Registers};
use crate::desk::{Desk, Setup};
use crate::editor::atlas::Atlas;
use crate::paper::station::Station;
use crate::procedure::call::DeskId;
use crate::procedure::fact::{Actor, Record};
use crate::procedure::site::Site;
use crate::protocol::{Board, Event};
use crate::service::engine::{Audience, Deployment, Engine, Inbox, Messages, Parts};
use crate::sim::scenario::Scenario;
use crate::store::Store;
use crate::store::form_files::FormFiles;
use crate::store::writer::Archive;
use crate::ui::keyboard::Keyboard;
use crate::ui::keymap::Keymap;
use crate::ui::session::{self, Session};
use crate::ui::stimulus::{self, Stimulus};
use crate::ui::theme::Theme;

pub const DESK: DeskId = DeskId(1);

pub struct Practice<'a> {
    pub context: &'a Context,
    pub site: Arc<Site>,
    pub operator: &'a str,
}

impl Practice<'_> {
    pub fn session(&self, scenario: &Scenario) -> Result<Session> {
        let context = self.context;
        let keymap = Keymap::load(&context.keymap, &context.config_dir)?;
        let theme = Theme::load(context.theme.as_deref(), &context.config_dir)?;
        let stimuli = stimulus::channel();
        let (station, form_files) = self.desk(scenario, &keymap, &stimuli.0)?;
        Ok(Session {
            station,
            form_files,
            keyboard: Keyboard::new(keymap),
            theme,
            data_dir: context.data_dir.clone(),
            stimuli,
        })
    }

    /// A clean desk with its pad of forms.
    pub fn desk(
        &self,
        scenario: &Scenario,
        keymap: &Keymap,
        to_screen: &SyncSender<Stimulus>,
    ) -> Result<(Station, FormFiles)> {
        let stationery = Stationery::new(self.context, DESK, keymap, to_screen)?;
        let (pad, form_files) = stationery.pad(self.site.clone(), true, Some(self.operator.to_owned()));
        let (atlas, keys) = (Atlas::for_practice(scenario.streets()), session::keys_of(keymap));
        let setup = Setup { id: DESK, site: self.site.clone(), atlas, lang: self.context.lang, keys };
        Ok((Station::new(Desk::new(setup, clock::now()), Some(pad)), form_files))
    }

    /// Starts the centre with the operator at the desk. `claimed` must outlive it, for its lock.
    pub fn start(
        &self,
        claimed: &mut Claimed,
        registers: Registers,
        outside: Box<dyn Outside>,
        (inbox, messages): (Inbox, Messages),
        audience: OwnDesk,
    ) -> Engine {
        let (path, restored) = (archive::path(self.context, true), std::mem::take(&mut claimed.restored));
        let parts = Parts {
            centre: Centre::new(self.site.clone(), registers, true, restored, clock::now()),
            outside,
            audience: Box::new(audience),
            deployment: Deployment::OwnDesk,
            archive: Archive::own(claimed.store.take(), Arc::new(move || Store::open(&path))),
        };
        let engine = Engine::start((inbox.clone(), messages), parts);
        inbox.put(Input::Saved(claimed.fault.take()));
        inbox.put(Input::Attach(Actor { desk: DESK, operator: self.operator.to_owned() }));
        tracing::info!(site = self.site.id, "the practice desk is open");
        engine
    }
}

pub struct OwnDesk {
    pub screen: SyncSender<Stimulus>,
    /// Gets each record before the screen hears of it.
    pub log: Option<Sender<Record>>,
}

impl Audience for OwnDesk {
    fn tell(&mut self, _: DeskId, event: Event) {
        self.screen.send(Stimulus::Centre(event)).ok();
    }

    fn show(&mut self, board: Arc<Board>) {
        self.tell(DESK, Event::Board { board });
    }

    fn count(&mut self, records: &[Record]) {
        if let Some(log) = &self.log {
            records.iter().for_each(|record| drop(log.send(record.clone())));
        }
    }
}
