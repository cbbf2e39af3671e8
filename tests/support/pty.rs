//! A program in a pseudo-terminal, driven by keys and read as a screen.
#![allow(dead_code, reason = "each test program uses its own part of this")]
#![allow(clippy::unwrap_used, clippy::panic, reason = "this is test code")]

use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize};

/// Only a failing test waits this long.
pub const PATIENCE: Duration = Duration::from_secs(30);

struct Seen {
    parser: vt100::Parser,
    bytes: Vec<u8>,
    ended: bool,
}

pub struct Pty {
    master: Box<dyn MasterPty + Send>,
    writer: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    seen: Arc<(Mutex<Seen>, Condvar)>,
}

fn pty_size((cols, rows): (u16, u16)) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

fn at_least_one(count: u16) -> NonZeroU16 {
    NonZeroU16::new(count).unwrap_or(NonZeroU16::MIN)
}

impl Pty {
    /// `size` is columns, then rows.
    pub fn spawn(command: CommandBuilder, size: (u16, u16)) -> Self {
        let pair = portable_pty::native_pty_system().openpty(pty_size(size)).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        let parser = vt100::Parser::new(at_least_one(size.1), at_least_one(size.0), 0);
        let seen = Arc::new((Mutex::new(Seen { parser, bytes: Vec::new(), ended: false }), Condvar::new()));
        let (mut reader, shared) = (pair.master.try_clone_reader().unwrap(), Arc::clone(&seen));
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let mut seen = shared.0.lock().unwrap();
                seen.parser.process(&buffer[..count]);
                seen.bytes.extend(&buffer[..count]);
                shared.1.notify_all();
            }
            shared.0.lock().unwrap().ended = true;
            shared.1.notify_all();
        });
        Self { writer: pair.master.take_writer().unwrap(), master: pair.master, child, seen }
    }

    /// Types a script such as `<F9>milano<Tab><Ctrl+Q>`. `<Lt>` is `<`.
    pub fn keys(&mut self, script: &str) {
        let mut parts = script.split('<');
        let mut bytes = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (name, text) = part.split_once('>').unwrap();
            bytes += &(sequence(name) + text);
        }
        self.write(bytes.as_bytes());
    }

    pub fn paste(&mut self, text: &str) {
        self.write(format!("\x1b[200~{text}\x1b[201~").as_bytes());
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.writer.write_all(bytes).unwrap();
    }

    /// Waits until the screen holds `text`, and returns the screen.
    #[track_caller]
    pub fn wait_for(&self, text: &str) -> String {
        self.wait_until(text, |screen| screen.contains(text))
    }

    /// Waits until the screen's text satisfies `done`, and returns it. `what` is for the failure.
    #[track_caller]
    pub fn wait_until(&self, what: &str, done: impl Fn(&str) -> bool) -> String {
        self.wait(what, |seen| done(&seen.parser.screen().contents()))
    }

    /// Waits until more than `count` bytes have come in all, without the cost of reading the screen.
    #[track_caller]
    pub fn wait_for_bytes_beyond(&self, count: usize) {
        self.wait("more output", |seen| seen.bytes.len() > count);
    }

    #[track_caller]
    fn wait(&self, what: &str, done: impl Fn(&Seen) -> bool) -> String {
        let (seen, changed) = &*self.seen;
        let waiting = |seen: &mut Seen| !seen.ended && !done(seen);
        let (seen, _) = changed.wait_timeout_while(seen.lock().unwrap(), PATIENCE, waiting).unwrap();
        let (met, ended, screen) = (done(&seen), seen.ended, seen.parser.screen().contents());
        drop(seen);
        assert!(met, "waited in vain for {what:?} (program ended: {ended}). The screen:\n{screen}");
        screen
    }

    pub fn screen(&self) -> String {
        self.inspect(vt100::Screen::contents)
    }

    /// Looks at cells, colours and the cursor.
    pub fn inspect<T>(&self, look: impl FnOnce(&vt100::Screen) -> T) -> T {
        look(self.seen.0.lock().unwrap().parser.screen())
    }

    /// Everything that the program has written.
    pub fn bytes(&self) -> Vec<u8> {
        self.seen.0.lock().unwrap().bytes.clone()
    }

    pub fn byte_count(&self) -> usize {
        self.seen.0.lock().unwrap().bytes.len()
    }

    /// Whether screen, paste mode, cursor and line editing are as a shell expects them.
    pub fn is_restored(&self) -> bool {
        #[cfg(unix)]
        if !self.master.get_termios().unwrap().local_flags.iter_names().any(|(name, _)| name == "ICANON") {
            return false;
        }
        self.inspect(|screen| {
            !screen.alternate_screen() && !screen.bracketed_paste() && !screen.hide_cursor()
        })
    }

    pub fn resize(&mut self, size: (u16, u16)) {
        let mut seen = self.seen.0.lock().unwrap();
        seen.parser.set_size(at_least_one(size.1), at_least_one(size.0));
        self.master.resize(pty_size(size)).unwrap();
    }

    pub fn pid(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// Sends a signal by name, such as `HUP`.
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.pid());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// `kill -9`, and waits for the end.
    pub fn kill(&mut self) {
        self.signal("KILL");
        self.wait_for_exit();
    }

    /// The exit code, or `None` if a signal ended the program.
    #[track_caller]
    pub fn wait_for_exit(&mut self) -> Option<u32> {
        self.wait("the program to end", |seen| seen.ended);
        let status = self.child.wait().unwrap();
        status.signal().is_none().then(|| status.exit_code())
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}

/// What xterm sends for a key.
fn sequence(name: &str) -> String {
    const FUNCTION: [&str; 12] =
        ["OP", "OQ", "OR", "OS", "[15~", "[17~", "[18~", "[19~", "[20~", "[21~", "[23~", "[24~"];
    let escaped = match (name, name.split_once('+')) {
        ("Enter", _) => return "\r".to_owned(),
        ("Tab", _) => return "\t".to_owned(),
        ("Backspace", _) => return "\x7f".to_owned(),
        ("Space", _) => return " ".to_owned(),
        ("Lt", _) => return "<".to_owned(),
        // The long form, so that the next key is not read as Alt with that key.
        ("Esc", _) => "[27u",
        ("BackTab" | "Shift+Tab", _) => "[Z",
        ("Up", _) => "[A",
        ("Down", _) => "[B",
        ("Right", _) => "[C",
        ("Left", _) => "[D",
        ("Ctrl+Right", _) => "[1;5C",
        ("Ctrl+Left", _) => "[1;5D",
        ("Home", _) => "[H",
        ("End", _) => "[F",
        ("Delete", _) => "[3~",
        ("PageUp", _) => "[5~",
        ("PageDown", _) => "[6~",
        (_, Some(("Ctrl", key))) if key.len() == 1 => {
            return char::from(key.as_bytes()[0] & 0x1f).to_string();
        }
        (_, Some(("Alt", key))) if key.len() == 1 => &key.to_lowercase(),
        _ => match name.strip_prefix('F').map(str::parse::<usize>) {
            Some(Ok(number @ 1..=12)) => FUNCTION[number - 1],
            _ => panic!("<{name}> is not a key"),
        },
    };
    format!("\x1b{escaped}")
}
