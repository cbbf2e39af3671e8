//! Taking the terminal over, hearing from it, and giving it back whatever happens.

mod painter;
#[cfg(test)]
#[cfg(unix)]
mod tests;

use std::io::{self, IsTerminal, Write};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::event::Event;
use ratatui::layout::Size;

use super::canvas::Canvas;
use crate::base::system::panic::end_process_on_panic;
use crate::base::{Result, msg};
use painter::Painter;

/// Alternate screen, no wrapping at the margin, bracketed paste.
const ENTER: &[u8] = b"\x1b[?1049h\x1b[?7l\x1b[?2004h";
const LEAVE: &[u8] = b"\x1b[0m\x1b[?2004l\x1b[?7h\x1b[?1049l\x1b[?25h";

/// A larger window is drawn in only this far.
const MAX_SIZE: Size = Size::new(1000, 500);

/// Whether the terminal is ours. Read under the lock on standard output, so no frame follows [`restore`].
static OPEN: AtomicBool = AtomicBool::new(false);

/// A window that shrank and grew back between two frames has the same size, and has lost its text.
static RESIZED: AtomicBool = AtomicBool::new(false);

pub struct Terminal {
    painter: Painter,
}

impl Terminal {
    /// Takes the terminal over until this is dropped. From here on, a panic on any thread ends the process.
    pub fn open() -> Result<Self> {
        if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
            return Err(msg!("terminal-needed"));
        }
        #[cfg(windows)]
        if !crossterm::ansi_support::supports_ansi() {
            return Err(msg!("terminal-needed"));
        }
        Self::enter().map_err(|error| msg!("terminal-failed", detail = error.to_string()))
    }

    fn enter() -> io::Result<Self> {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| end_process_on_panic(restore));
        let terminal = Self { painter: Painter::default() };
        crossterm::terminal::enable_raw_mode()?;
        OPEN.store(true, Ordering::SeqCst);
        send(ENTER)?;
        Ok(terminal)
    }

    /// Draws a frame in one write, or in none if it is the same as the last.
    pub fn draw(&mut self, render: impl FnOnce(&mut Canvas)) -> io::Result<()> {
        let is_lost = RESIZED.swap(false, Ordering::SeqCst);
        send(&self.painter.paint(bounded(size()?), is_lost, render)?)
    }

    pub fn bell(&mut self) {
        // A terminal that has gone is reported by `listen`.
        let _ = send(b"\x07");
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

fn bounded(size: Size) -> Size {
    Size::new(size.width.min(MAX_SIZE.width), size.height.min(MAX_SIZE.height))
}

fn size() -> io::Result<Size> {
    // On Unix, crossterm's `size` falls back on running `tput`.
    match cfg!(unix) {
        true => crossterm::terminal::window_size().map(|window| Size::new(window.columns, window.rows)),
        false => crossterm::terminal::size().map(Size::from),
    }
}

fn send(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if OPEN.load(Ordering::SeqCst) {
        out.write_all(bytes)?;
    }
    out.flush()
}

fn restore() {
    let mut out = io::stdout().lock();
    if OPEN.swap(false, Ordering::SeqCst) {
        // These fail only when no terminal is left to restore.
        let _ = out.write_all(LEAVE).and_then(|()| out.flush());
        let _ = crossterm::terminal::disable_raw_mode();
    }
}

#[derive(Debug)]
pub enum TerminalEvent {
    Event(Event),
    /// The terminal has gone, or the process was told to stop. Save and exit at once: crossterm's read
    /// never returns from a dead terminal, and spins until the process ends. May come more than once.
    Closed,
}

/// Starts the threads that wait for keys, signals and the end of the terminal. They are never joined.
pub fn listen(send: impl Fn(TerminalEvent) + Send + Clone + 'static) {
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
        match signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGTERM]) {
            Ok(mut signals) => {
                closes_when("signals", send.clone(), move || signals.forever().next().is_some())
            }
            Err(error) => tracing::warn!(%error, "signals cannot be caught"),
        }
        closes_when("hang-up", send.clone(), hung_up);
    }
    // Sets up crossterm's watch on the window's size before the first frame is measured.
    let _ = crossterm::event::poll(std::time::Duration::ZERO);
    closes_when("input", send.clone(), move || {
        while let Ok(event) = crossterm::event::read() {
            RESIZED.fetch_or(event.is_resize(), Ordering::SeqCst);
            send(TerminalEvent::Event(event));
        }
        true
    });
}

/// Runs `wait` on a thread of its own, and reports the terminal closed if it returns true.
fn closes_when(
    name: &'static str,
    send: impl Fn(TerminalEvent) + Send + Clone + 'static,
    wait: impl FnOnce() -> bool + Send + 'static,
) {
    let report = send.clone();
    let started = std::thread::Builder::new().name(name.to_owned()).spawn(move || {
        if wait() {
            tracing::info!(thread = name, "the terminal closed");
            report(TerminalEvent::Closed);
        }
    });
    if let Err(error) = started {
        tracing::error!(%error, thread = name, "a thread cannot start");
        send(TerminalEvent::Closed);
    }
}

/// Sleeps until the terminal hangs up, which brings no SIGHUP to a process outside its session.
/// False where the system cannot tell.
#[cfg(unix)]
fn hung_up() -> bool {
    use filedescriptor::{Error, POLLERR, POLLHUP, poll, pollfd};
    use std::os::fd::AsRawFd;
    loop {
        let mut watched = [pollfd { fd: io::stdin().as_raw_fd(), events: POLLHUP, revents: 0 }];
        match poll(&mut watched, None) {
            Err(Error::Poll(error)) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => return watched.iter().any(|terminal| terminal.revents & (POLLHUP | POLLERR) != 0),
        }
    }
}
