//! Real phones: Asterisk, driven through ARI. `deploy/asterisk` has the dialplan that goes with it.
//!
//! [`board::Switchboard`] decides, with no I/O, and [`session`] carries its steps out.

mod ari;
mod board;
mod by_hand;
mod checks;
pub mod ids;
mod line;
pub mod location;
mod missed;
#[cfg(test)]
pub mod model;
mod numbers;
mod phones;
mod session;
mod step;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use tokio::runtime::Handle;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

use super::engine::Inbox;
use super::settings;
use crate::base::system::clock;
use crate::base::{Result, Time, msg};
use crate::centre::Input;
use crate::centre::outside::{News, Order, Outside};
use crate::procedure::site::Site;
use ari::Ari;
use board::Switchboard;
use numbers::Numbers;

/// Whom the PBX works for. No method may wait.
pub trait Owner: Send + Sync {
    fn post(&self, news: News);
    /// Hears several times a second that the app is ours, and when another program takes it.
    fn holds_app(&self, _is_held: bool) {}
    /// Answers once the orders that follow from the news posted so far have been given. An owner
    /// that is no longer the active centre never answers.
    fn catch_up(&self) -> oneshot::Receiver<()>;
}

impl Owner for Inbox {
    fn post(&self, news: News) {
        self.put(Input::News(news));
    }

    fn holds_app(&self, is_held: bool) {
        self.holds_pbx(is_held);
    }

    fn catch_up(&self) -> oneshot::Receiver<()> {
        let (done, answer) = oneshot::channel();
        self.when_saved(move || done.send(()).unwrap_or(()));
        answer
    }
}

/// The `[pbx]` settings, checked. Nothing is connected until [`Self::start`].
#[derive(Clone)]
pub struct Exchange {
    ari: Ari,
    numbers: Numbers,
}

impl Exchange {
    pub fn new(
        pbx: &settings::Pbx,
        site: &Site,
        ca_file: Option<&Path>,
        allow_plain_http: bool,
    ) -> Result<Self> {
        let checked =
            || Ok(Self { ari: Ari::new(pbx, ca_file, allow_plain_http)?, numbers: Numbers::new(pbx, site)? });
        checked().map_err(|cause: crate::base::Msg| msg!("link-mistake", link = "[pbx]", cause = cause))
    }

    /// Takes the ARI app, and holds it until the result is dropped.
    pub fn start(&self, runtime: &Handle, owner: Arc<dyn Owner>) -> Asterisk {
        let (arrangements, received) = mpsc::unbounded_channel();
        let run = format!("{}-{:04x}", clock::now().format("%Y%m%dT%H%M%SZ"), fastrand::u16(..));
        let board = Switchboard::new(self.numbers.clone(), run);
        Asterisk { arrangements, task: runtime.spawn(session::run(self.ari.clone(), board, owner, received)) }
    }
}

pub struct Asterisk {
    arrangements: mpsc::UnboundedSender<board::Input>,
    task: JoinHandle<()>,
}

impl Outside for Asterisk {
    fn carry_out(&mut self, order: Order, _: Time) {
        if let Some(input) = board::Input::of(order) {
            self.arrangements.send(input).ok();
        }
    }

    /// Its news goes straight to its owner.
    fn news(&mut self, _: Time) -> Vec<News> {
        Vec::new()
    }

    fn next_news(&self) -> Option<Time> {
        None
    }
}

impl Drop for Asterisk {
    fn drop(&mut self) {
        self.task.abort();
    }
}
