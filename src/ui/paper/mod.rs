//! The paper form's screen, and its loop for when there is no desk behind it.

mod screen;

use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender};
use std::time::Duration;

use super::keyboard::Keyboard;
use super::loader;
use super::stimulus::Stimulus;
use super::terminal::{Terminal, TerminalEvent};
use super::theme::Theme;
use crate::base::system::clock;
use crate::editor::input::TypeAhead;
use crate::paper::{Effect, Pad};
use crate::store::form_files::FormFiles;
use crate::store::pdf;
pub use screen::draw;

/// Does what the pad has asked for, and says whether that was to quit.
pub fn carry_out(pad: &mut Pad, form_files: &FormFiles) -> bool {
    let mut quits = false;
    for effect in pad.take_effects() {
        match effect {
            Effect::Save(kept) => form_files.save(*kept),
            Effect::Forget(id) => form_files.forget(id),
            Effect::Print(kept) => {
                let (forms, site, lang, form) = (pad.forms.clone(), pad.site.clone(), pad.lang, kept.form);
                let practice = pad.practice;
                form_files.print(&kept.id, move || pdf::filled_form(&forms, &form, &site, lang, practice));
            }
            Effect::Quit => quits = true,
        }
    }
    quits
}

/// Runs a pad with nobody signed in, until it is left. `keys` were typed on the way to it. Nothing, if the program is to end.
pub fn attend(
    (pad, form_files): (&mut Pad, &FormFiles),
    terminal: &mut Terminal,
    (keyboard, theme): (&mut Keyboard, &Theme),
    stimuli: &(SyncSender<Stimulus>, Receiver<Stimulus>),
    data_dir: &Path,
    mut keys: TypeAhead,
) -> Option<()> {
    let streets = loader::spawn(data_dir.to_owned(), stimuli.0.clone());
    pad.editor.atlas().expect_loader();
    pad.is_open = true;
    loop {
        let now = clock::now();
        pad.tick(now);
        while let Some(input) = keys.next_if(|input| pad.is_open && pad.editor.is_ready_for(input, now)) {
            pad.press(input, now);
        }
        pad.editor.atlas().take_wanted().into_iter().for_each(|istat| _ = streets.try_send(istat));
        if carry_out(pad, form_files) {
            return None;
        }
        if !pad.is_open {
            return Some(());
        }
        terminal.draw(|canvas| draw(canvas, pad, None, theme)).ok()?;
        match stimuli.1.recv_timeout(Duration::from_millis(if keys.is_waiting() { 60 } else { 1000 })).ok() {
            Some(Stimulus::Terminal(TerminalEvent::Closed)) => return None,
            Some(Stimulus::Terminal(TerminalEvent::Event(event))) => {
                keyboard.translate(event).into_iter().for_each(|input| keys.push(input))
            }
            Some(Stimulus::Places(places)) => pad.places_loaded(places.ok()),
            Some(Stimulus::Streets(istat, list)) => pad.streets_loaded(istat, list.ok().flatten()),
            Some(Stimulus::Paper(report)) => pad.hear(report),
            _ => {}
        }
    }
}
