//! Checks of the terminal, and of the function keys that it lets through.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyEventKind};

use super::Finding;
use crate::base::{Result, msg};
use crate::cli::context::{self, Context};
use crate::editor::action::Action;
use crate::ui::keymap::{Chord, Keymap};

const SMALLEST: (u16, u16) = (80, 24);
const KEY_PATIENCE: Duration = Duration::from_secs(5);

pub fn check() -> Finding {
    let is_dumb = std::env::var("TERM").is_ok_and(|name| name == "dumb");
    match crossterm::terminal::size().ok().filter(|_| io::stdin().is_terminal() && !is_dumb) {
        None => Finding::warning("terminal", msg!("doctor-no-terminal"), msg!("doctor-mend-terminal")),
        Some((columns, rows)) => {
            let size = format!("{columns}x{rows}");
            let outcome = match columns < SMALLEST.0 || rows < SMALLEST.1 {
                true => Err(msg!("doctor-terminal-small", size = size)),
                false => Ok(msg!("doctor-terminal", size = size)),
            };
            Finding::of("terminal", outcome, msg!("doctor-mend-terminal"))
        }
    }
}

/// Asks for each function key of the keymap: those are the ones that a desktop keeps for itself.
pub fn try_keys(context: &Context) -> Result<Finding> {
    if !io::stdin().is_terminal() {
        return Err(msg!("terminal-needed"));
    }
    let keymap = Keymap::load(&context.keymap, &context.config_dir)?;
    let is_bound = |key: &String| Action::ALL.iter().any(|action| keymap.keys(*action).contains(key));
    let failed = |error: io::Error| msg!("terminal-failed", detail = error.to_string());
    let mut lost = Vec::new();
    let _raw = Raw::enter().map_err(failed)?;
    for key in (1..=12).map(|number| format!("F{number}")).filter(is_bound) {
        context::print(&(msg!("doctor-press", key = &key).text(context.lang) + "\r"))?;
        match next_key().map_err(failed)? {
            Some(seen) if seen == key => {}
            Some(seen) if seen == "Ctrl+C" => return Err(msg!("doctor-keys-stopped")),
            _ => lost.push(key),
        }
    }
    Ok(match lost.is_empty() {
        true => Finding::ok("keys", msg!("doctor-keys")),
        false => Finding::warning(
            "keys",
            msg!("doctor-keys-lost", keys = lost.join(", ")),
            msg!("doctor-mend-keys"),
        ),
    })
}

fn next_key() -> io::Result<Option<String>> {
    let end = Instant::now() + KEY_PATIENCE;
    while event::poll(end.saturating_duration_since(Instant::now()))? {
        if let Event::Key(key) = event::read()?
            && key.kind == KeyEventKind::Press
        {
            return Ok(Some(Chord::of(&key).to_string()));
        }
    }
    Ok(None)
}

/// Keys arrive one by one until this is dropped.
struct Raw;

impl Raw {
    fn enter() -> io::Result<Self> {
        crossterm::terminal::enable_raw_mode().map(|()| Self)
    }
}

impl Drop for Raw {
    fn drop(&mut self) {
        crossterm::terminal::disable_raw_mode().ok();
    }
}
