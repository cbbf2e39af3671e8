//! The loop of a lead's screen.

use std::io::Write;
use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender};
use std::time::Duration;

use crate::base::system::{clock, disk};
use crate::base::{Msg, Result, file, msg};
use crate::lead::{Effect, Lead};
use crate::link::LinkReport;
use crate::protocol::Envelope;
use crate::ui::keyboard::Keyboard;
use crate::ui::map::Map;
use crate::ui::stimulus::Stimulus;
use crate::ui::terminal::{Terminal, TerminalEvent};
use crate::ui::theme::Theme;

const MAX_PER_FRAME: usize = 512;

pub struct Console<'a> {
    pub terminal: Terminal,
    pub keyboard: Keyboard,
    pub theme: Theme,
    pub stimuli: Receiver<Stimulus>,
    pub to_screen: SyncSender<Stimulus>,
    pub data_dir: &'a Path,
}

impl Console<'_> {
    /// Runs until the lead quits or the terminal goes. If the sign-in ends first, says why.
    pub fn attend(&mut self, lead: &mut Lead, mut send: impl FnMut(Envelope)) -> Option<Msg> {
        let mut map = Map::default();
        loop {
            self.terminal.draw(|canvas| super::draw(canvas, lead, &self.theme, &mut map)).ok()?;
            let to_next_second = 1000 - u64::from(clock::now().timestamp_subsec_millis().min(999));
            let first = self.stimuli.recv_timeout(Duration::from_millis(to_next_second)).ok();
            lead.now = clock::now();
            for stimulus in first.into_iter().chain(self.stimuli.try_iter().take(MAX_PER_FRAME)) {
                match stimulus {
                    Stimulus::Terminal(TerminalEvent::Closed) => return None,
                    Stimulus::Terminal(TerminalEvent::Event(event)) => {
                        self.keyboard.translate(event).into_iter().for_each(|input| lead.press(input))
                    }
                    Stimulus::Centre(event) | Stimulus::Link(LinkReport::Event(event)) => lead.receive(event),
                    Stimulus::Link(LinkReport::Lost) => lead.lost_since = lead.lost_since.or(Some(lead.now)),
                    Stimulus::Link(LinkReport::SignedOut(why)) => return Some(why),
                    Stimulus::Mail(Ok(saved)) => lead.remark(saved),
                    Stimulus::Mail(Err(why)) => lead.refuse(why),
                    _ => {}
                }
            }
            for effect in lead.take_effects() {
                match effect {
                    Effect::Send(envelope) => send(envelope),
                    Effect::SaveMail { name, text } => {
                        let (folder, screen) = (self.data_dir.join("mail"), self.to_screen.clone());
                        std::thread::spawn(move || {
                            drop(screen.send(Stimulus::Mail(save(&folder, &name, &text))))
                        });
                    }
                    Effect::Bell => self.terminal.bell(),
                    Effect::Quit => return None,
                }
            }
        }
    }
}

fn save(folder: &Path, name: &str, text: &str) -> Result<Msg> {
    disk::private_folder(folder)?;
    let path = folder.join(name);
    let written =
        disk::private_file().truncate(true).open(&path).and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|error| file::io_error(&path, &error))?;
    Ok(msg!("lead-mail-saved", file = &path))
}
