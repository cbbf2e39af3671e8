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
use crate::geo::Places;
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

/// Runs a pad with nobody signed in, until it is left. Nothing, if the program is to end.
pub fn attend(
    (pad, form_files): (&mut Pad, &FormFiles),
    terminal: &mut Terminal,
    (keyboard, theme): (&mut Keyboard, &Theme),
    stimuli: &(SyncSender<Stimulus>, Receiver<Stimulus>),
    data_dir: &Path,
) -> Option<()> {
    drop(loader::spawn(data_dir.to_owned(), stimuli.0.clone()));
    let mut places = None;
    pad.is_open = true;
    while pad.is_open {
        terminal.draw(|canvas| draw(canvas, pad, None, theme)).ok()?;
        let stimulus = stimuli.1.recv_timeout(Duration::from_secs(1)).ok();
        pad.tick(clock::now());
        match stimulus {
            Some(Stimulus::Terminal(TerminalEvent::Closed)) => return None,
            Some(Stimulus::Terminal(TerminalEvent::Event(event))) => {
                if let Some(input) = keyboard.translate(event) {
                    pad.press(input, places.get_or_insert_with(Places::built_in), clock::now());
                }
            }
            Some(Stimulus::Places(Ok(imported))) => places = Some(imported),
            Some(Stimulus::Paper(report)) => pad.hear(report),
            _ => {}
        }
        if carry_out(pad, form_files) {
            return None;
        }
    }
    Some(())
}
