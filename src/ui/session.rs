//! The desk's loop: wait for a key, an event or the next second; then draw once.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::Duration;

use crossterm::event::Event as KeyboardEvent;

use super::keyboard::{self, Keyboard};
use super::keymap::Keymap;
use super::terminal::{self, Terminal, TerminalEvent};
use super::theme::Theme;
use crate::base::{Result, Time, time};
use crate::centre::protocol::{Envelope, Event};
use crate::desk::action::Action;
use crate::desk::input::{Input, Key};
use crate::desk::{Desk, Effect};

/// Keys and events waiting for the screen. When it is full their senders wait.
const MAX_PENDING: usize = 8192;
/// The most that is handled between two frames, so that a flood cannot freeze the screen.
const MAX_PER_FRAME: usize = 512;

pub enum Stimulus {
    Terminal(TerminalEvent),
    Centre(Event),
}

pub fn channel() -> (SyncSender<Stimulus>, Receiver<Stimulus>) {
    mpsc::sync_channel(MAX_PENDING)
}

pub fn keys_of(keymap: &Keymap) -> BTreeMap<Action, Vec<String>> {
    Action::ALL.iter().map(|action| (*action, keymap.keys(*action))).collect()
}

/// Gives the desk what a key means. The key test sees every key but Esc, and does none.
pub fn press(desk: &mut Desk, keyboard: &mut Keyboard, event: KeyboardEvent, now: Time) {
    let name = keyboard::describe(&event);
    let input = keyboard.translate(event);
    let action = match &input {
        Some(Input::Actions(actions)) => actions.first().copied(),
        _ => None,
    };
    let is_tested =
        input != Some(Input::Key(Key::Esc)) && name.is_some_and(|name| desk.test_key(name, action));
    if let Some(input) = input.filter(|_| !is_tested) {
        desk.press(input, now);
    }
}

pub struct Session {
    pub desk: Desk,
    pub keyboard: Keyboard,
    pub theme: Theme,
    pub stimuli: (SyncSender<Stimulus>, Receiver<Stimulus>),
}

impl Session {
    /// Runs until the operator quits or the terminal goes. `send` must not wait.
    pub fn run(self, mut terminal: Terminal, mut send: impl FnMut(Envelope)) -> Result<()> {
        let Self { mut desk, mut keyboard, theme, stimuli: (sender, stimuli) } = self;
        terminal::listen(move |event| drop(sender.send(Stimulus::Terminal(event))));
        loop {
            if terminal.draw(|frame| super::desk::draw(frame, &desk, &theme)).is_err() {
                return Ok(());
            }
            let to_next_second = 1000 - u64::from(time::now().timestamp_subsec_millis().min(999));
            let first = match stimuli.recv_timeout(Duration::from_millis(to_next_second)) {
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
                waited => waited.ok(),
            };
            let now = time::now();
            desk.tick(now);
            let mut is_over = false;
            for stimulus in first.into_iter().chain(stimuli.try_iter().take(MAX_PER_FRAME)) {
                match stimulus {
                    Stimulus::Terminal(TerminalEvent::Event(event)) => {
                        press(&mut desk, &mut keyboard, event, now)
                    }
                    Stimulus::Terminal(TerminalEvent::Closed) => is_over = true,
                    Stimulus::Centre(event) => desk.receive(event, now),
                }
            }
            for effect in desk.take_effects() {
                match effect {
                    Effect::Send(envelope) => send(envelope),
                    Effect::Bell => terminal.bell(),
                    Effect::Quit => is_over = true,
                }
            }
            if is_over {
                return Ok(());
            }
        }
    }
}
