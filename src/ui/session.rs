//! The desk's loop: wait for a key, an event or the next second; then draw once.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, SyncSender};
use std::time::{Duration, Instant};

use crossterm::event::Event as KeyboardEvent;

use super::canvas::Canvas;
use super::desk::Scope;
use super::keyboard::{self, Keyboard};
use super::keymap::Keymap;
use super::loader;
use super::map::Map;
use super::stimulus::{Stimulus, listen};
use super::terminal::{Terminal, TerminalEvent};
use super::theme::Theme;
use crate::base::system::clock;
use crate::base::{Msg, Time};
use crate::desk::Effect;
use crate::editor::action::Action;
use crate::editor::bindings::Bindings;
use crate::editor::input::{Input, Key};
use crate::link::LinkReport;
use crate::paper::station::Station;
use crate::protocol::Envelope;
use crate::store::form_files::FormFiles;

/// The most that is handled between two frames, so that a flood cannot freeze the screen.
const MAX_PER_FRAME: usize = 512;

/// How soon after a typed letter the rest of the screen follows.
const CATCH_UP: Duration = Duration::from_millis(60);

pub fn keys_of(keymap: &Keymap) -> Bindings {
    Bindings(Action::ALL.iter().map(|action| (*action, keymap.keys(*action))).collect())
}

/// Gives the desk what a key means. The key test sees every key but Esc, and does none.
pub fn press(station: &mut Station, keyboard: &mut Keyboard, event: KeyboardEvent, now: Time) -> Scope {
    let name = keyboard::describe(&event);
    let input = keyboard.translate(event);
    let action = match &input {
        Some(Input::Actions(actions)) => actions.first().copied(),
        _ => None,
    };
    let overlay = &mut station.desk.overlay;
    let is_tested = input != Some(Input::Key(Key::Esc))
        && name.zip(overlay.as_mut()).is_some_and(|(name, overlay)| overlay.test_key(&name, action));
    let is_typing = matches!(input, Some(Input::Text(_) | Input::Key(Key::Backspace))) && overlay.is_none();
    if let Some(input) = input.filter(|_| !is_tested) {
        station.press(input, now);
    }
    if is_typing { Scope::Typing } else { Scope::Whole }
}

/// Draws the paper form while that has the screen, and else the desk.
pub fn draw(canvas: &mut Canvas, station: &Station, theme: &Theme, map: &mut Map, scope: Scope) {
    match station.open_pad() {
        Some(pad) => super::paper::draw(canvas, pad, Some(&station.desk), theme),
        None => super::desk::draw(canvas, &station.desk, theme, map, scope),
    }
}

pub struct Session {
    pub station: Station,
    /// Keeps the forms of the desk's pad.
    pub form_files: FormFiles,
    pub keyboard: Keyboard,
    pub theme: Theme,
    /// Where imported streets and places are.
    pub data_dir: PathBuf,
    pub stimuli: (SyncSender<Stimulus>, Receiver<Stimulus>),
}

impl Session {
    /// Runs until the operator quits or the terminal goes. `send` must not wait.
    pub fn run(mut self, mut terminal: Terminal, send: impl FnMut(Envelope)) {
        listen(&self.stimuli.0);
        self.attend(&mut terminal, send);
    }

    /// As `run`, on a terminal that is being heard already. If the sign-in ends first, says why.
    pub fn attend(&mut self, terminal: &mut Terminal, send: impl FnMut(Envelope)) -> Option<Msg> {
        self.attend_until(terminal, send, |_| false)
    }

    /// Drops what an earlier centre had still to say. Keys, and the end of the terminal, are kept.
    pub fn forget_centre(&mut self) {
        let is_kept = |stimulus: &Stimulus| matches!(stimulus, Stimulus::Terminal(_));
        let kept: Vec<Stimulus> = self.stimuli.1.try_iter().filter(is_kept).collect();
        kept.into_iter().for_each(|stimulus| drop(self.stimuli.0.try_send(stimulus)));
    }

    /// As `attend`, but it also ends once `is_done` says so, which is asked after every frame.
    pub fn attend_until(
        &mut self,
        terminal: &mut Terminal,
        mut send: impl FnMut(Envelope),
        mut is_done: impl FnMut(&Station) -> bool,
    ) -> Option<Msg> {
        let streets = loader::spawn(self.data_dir.clone(), self.stimuli.0.clone());
        self.station.expect_loader();
        let mut map = Map::default();
        // When the whole screen is next due: at the clock's next second, or soon after typing.
        let mut due = Instant::now();
        loop {
            let first = self.stimuli.1.recv_timeout(due.saturating_duration_since(Instant::now())).ok();
            let now = clock::now();
            self.station.tick(now);
            let stimuli: Vec<Stimulus> =
                first.into_iter().chain(self.stimuli.1.try_iter().take(MAX_PER_FRAME)).collect();
            let mut is_over = stimuli.iter().any(|s| matches!(s, Stimulus::Terminal(TerminalEvent::Closed)));
            if is_over {
                // Whatever screen comes next must end too.
                self.stimuli.0.try_send(Stimulus::Terminal(TerminalEvent::Closed)).ok();
            }
            let signed_out = stimuli.iter().find_map(|stimulus| match stimulus {
                Stimulus::Link(LinkReport::SignedOut(why)) => Some(why.clone()),
                _ => None,
            });
            let needed = stimuli.into_iter().filter_map(|stimulus| self.take(stimulus, now)).max();
            let scope = if Instant::now() >= due { Some(Scope::Whole) } else { needed };

            // The letter is on screen before anything else is woken for it.
            if let Some(scope) = scope {
                is_over |= terminal
                    .draw(|canvas| draw(canvas, &self.station, &self.theme, &mut map, scope))
                    .is_err();
                let to_next_second = 1000 - u64::from(clock::now().timestamp_subsec_millis().min(999));
                due = match scope {
                    Scope::Whole if self.station.has_keys_waiting() => Instant::now() + CATCH_UP,
                    Scope::Whole => Instant::now() + Duration::from_millis(to_next_second),
                    Scope::Typing => due.min(Instant::now() + CATCH_UP),
                };
            }
            if let Some(pad) = &mut self.station.pad {
                super::paper::carry_out(pad, &self.form_files);
            }
            for effect in self.station.desk.take_effects() {
                match effect {
                    Effect::Bell => terminal.bell(),
                    Effect::Quit => is_over = true,
                    Effect::Send(envelope) => send(envelope),
                }
            }
            self.station.take_wanted().into_iter().for_each(|istat| _ = streets.try_send(istat));
            if is_done(&self.station) || is_over || signed_out.is_some() {
                return signed_out.filter(|_| !is_over);
            }
        }
    }

    /// Hands something to the desk, and says how much of the screen it calls for.
    fn take(&mut self, stimulus: Stimulus, now: Time) -> Option<Scope> {
        match stimulus {
            Stimulus::Terminal(TerminalEvent::Event(event)) => {
                Some(press(&mut self.station, &mut self.keyboard, event, now))
            }
            Stimulus::Terminal(TerminalEvent::Closed) | Stimulus::Mail(_) => None,
            Stimulus::Paper(report) => {
                self.station.pad.as_mut()?.hear(report);
                self.station.tick(now);
                Some(Scope::Whole)
            }
            Stimulus::Places(places) => {
                self.station.places_loaded(places, now);
                Some(Scope::Whole)
            }
            Stimulus::Streets(istat, list) => {
                let scope = if self.station.has_keys_waiting() { Scope::Whole } else { Scope::Typing };
                self.station.streets_loaded(istat, list, now);
                Some(scope)
            }
            Stimulus::Centre(event) | Stimulus::Link(LinkReport::Event(event)) => {
                self.station.receive(event, now).then_some(Scope::Whole)
            }
            Stimulus::Link(report) => {
                match report {
                    LinkReport::Lost => self.station.lose_centre(now),
                    LinkReport::Ahead(card, draft) => self.station.desk.connection.recover(card, draft),
                    LinkReport::JournalFault(fault) => self.station.desk.connection.journal_fault = fault,
                    LinkReport::SignedIn { .. } | LinkReport::SignedOut(_) | LinkReport::Event(_) => {}
                }
                Some(Scope::Whole)
            }
        }
    }
}
