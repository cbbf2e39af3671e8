//! All that can wake a screen, on one channel.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};

use super::terminal::{self, TerminalEvent};
use crate::base::{Msg, Result};
use crate::geo::streets::StreetList;
use crate::geo::{Istat, Places};
use crate::link::LinkReport;
use crate::procedure::paper::FilingReport;
use crate::protocol::Event;

/// Keys and events waiting for the screen. When it is full their senders wait.
const MAX_PENDING: usize = 8192;

pub enum Stimulus {
    Terminal(TerminalEvent),
    Centre(Event),
    Link(LinkReport),
    Paper(FilingReport),
    /// What came of saving a lead's mail draft.
    Mail(Result<Msg>),
    Places(Result<Places>),
    Streets(Istat, Result<Option<Arc<StreetList>>>),
}

pub fn channel() -> (SyncSender<Stimulus>, Receiver<Stimulus>) {
    mpsc::sync_channel(MAX_PENDING)
}

/// Starts hearing the terminal. Once is enough for all the screens of a process.
pub fn listen(stimuli: &SyncSender<Stimulus>) {
    let sender = stimuli.clone();
    terminal::listen(move |event| drop(sender.send(Stimulus::Terminal(event))));
}
