//! One end of a call. sipp does its signalling; here it sings a tone of its own over RTP, and listens for the others'.

use std::f64::consts::TAU;
use std::net::UdpSocket;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use super::eventually;

const RATE: f64 = 8000.0;
const FRAME: usize = 160;
const FRAME_TIME: Duration = Duration::from_millis(20);
const RTP_HEADER: usize = 12;
/// What is judged at once: a fifth of a second.
const WINDOW: usize = 10 * FRAME;
const KEPT: usize = 300 * WINDOW;
const TONES: usize = 28;
const LOUDNESS: f64 = 4000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reply {
    Answer,
    Ring,
    Busy,
    Unknown,
}

/// Above most of speech, and with whole cycles in a frame, so that a lost packet breaks no phase.
fn phase(tone: usize, sample: usize) -> f64 {
    TAU * (2000 + 50 * tone) as f64 * sample as f64 / RATE
}

/// G.711 A-law.
fn expand(byte: u8) -> f64 {
    let byte = byte ^ 0x55;
    let (segment, step) = ((byte >> 4) & 7, i32::from(byte & 15) << 4);
    let size = if segment == 0 { step + 8 } else { (step + 0x108) << (segment - 1) };
    f64::from(if byte & 0x80 == 0 { -size } else { size })
}

fn compress(sample: f64) -> u8 {
    (0..=255).min_by_key(|byte| (expand(*byte) - sample).abs() as u32).unwrap()
}

fn holds(window: &[f64], tone: usize) -> bool {
    let sum =
        |wave: fn(f64) -> f64| window.iter().enumerate().map(|(n, x)| x * wave(phase(tone, n))).sum::<f64>();
    2.0 * sum(f64::sin).hypot(sum(f64::cos)) / window.len() as f64 > LOUDNESS / 3.0
}

fn is_loud(window: &[f64]) -> bool {
    window.iter().any(|sample| sample.abs() > LOUDNESS / 2.0)
}

#[derive(Default)]
struct State {
    call: String,
    /// The number that a called phone shows, or Asterisk's tag on a call to it.
    detail: String,
    /// Where Asterisk takes its audio, once the call is up.
    port: Option<u16>,
    has_ended: bool,
    /// sipp drops a call that is told something while it is still doing the last thing.
    is_occupied: bool,
    heard: Vec<u8>,
    first_sound: Option<Instant>,
    last_packet: Option<Instant>,
}

struct Inner {
    number: String,
    tone: usize,
    frame: Vec<u8>,
    socket: UdpSocket,
    sipp_port: u16,
    asterisk: String,
    state: Mutex<State>,
}

#[derive(Clone)]
pub struct Party(Arc<Inner>);

/// Carries every party's audio, until it is dropped.
#[derive(Clone)]
pub struct Air(Arc<Mutex<Vec<Party>>>);

impl Default for Air {
    fn default() -> Self {
        let air = Self(Arc::default());
        let (parties, begun) = (Arc::downgrade(&air.0), Instant::now());
        std::thread::spawn(move || {
            for count in 1.. {
                let Some(parties) = parties.upgrade().map(|parties| parties.lock().unwrap().clone()) else {
                    return;
                };
                parties.iter().for_each(|party| party.exchange(count));
                std::thread::sleep((FRAME_TIME * count).saturating_sub(begun.elapsed()));
            }
        });
        air
    }
}

impl Air {
    pub fn party(&self, number: &str, host: &str, sipp_port: u16, asterisk: &str) -> Party {
        let socket = UdpSocket::bind((host, 0)).unwrap();
        socket.set_nonblocking(true).unwrap();
        let mut parties = self.0.lock().unwrap();
        let is_free = |tone: &usize| parties.iter().all(|party| party.0.tone != *tone || party.has_ended());
        let tone =
            (0..TONES).cycle().skip(parties.len()).take(TONES).find(is_free).unwrap_or(parties.len() % TONES);
        let frame = (0..FRAME).map(|n| compress(LOUDNESS * phase(tone, n).sin())).collect();
        let (number, asterisk, state) = (number.to_owned(), asterisk.to_owned(), Mutex::default());
        let party = Party(Arc::new(Inner { number, tone, frame, socket, sipp_port, asterisk, state }));
        parties.push(party.clone());
        party
    }
}

impl Party {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap()
    }

    pub fn number(&self) -> &str {
        &self.0.number
    }

    pub(super) fn audio_port(&self) -> u16 {
        self.0.socket.local_addr().unwrap().port()
    }

    pub(super) fn follow(&self, report: &[&str]) {
        let mut state = self.state();
        report[1].clone_into(&mut state.call);
        match report {
            ["up", _, port] => state.port = port.parse().ok(),
            ["up", _, port, tag] => {
                (state.port, state.detail) = (port.parse().ok(), tag.replace(";tag=", ""))
            }
            ["called", .., shown] => (*shown).clone_into(&mut state.detail),
            ["ready", _] => state.is_occupied = false,
            ["ended", _] => state.has_ended = true,
            _ => {}
        }
    }

    fn exchange(&self, count: u32) {
        let (mut state, mut packet) = (self.state(), [0; 1500]);
        let Some(port) = state.port.filter(|_| !state.has_ended) else { return };
        let (sequence, time) = ((count as u16).to_be_bytes(), (count * FRAME as u32).to_be_bytes());
        let sent = [&[0x80, 8][..], &sequence, &time, &[0, 0, 0, 1], &self.0.frame].concat();
        self.0.socket.send_to(&sent, (self.0.asterisk.as_str(), port)).ok();
        while let Ok(length) = self.0.socket.recv(&mut packet) {
            let Some(audio) = packet[..length].get(RTP_HEADER..).filter(|_| packet[1] & 0x7f == 8) else {
                continue;
            };
            if state.first_sound.is_none() && is_loud(&audio.iter().copied().map(expand).collect::<Vec<_>>())
            {
                state.first_sound = Some(Instant::now());
            }
            if state.heard.len() >= KEPT {
                state.heard.drain(..KEPT / 2);
            }
            state.heard.extend(audio);
            state.last_packet = Some(Instant::now());
        }
    }

    /// Tells sipp what to do next in this call.
    fn tell(&self, status: u16, detail: &str) {
        static COUNT: AtomicU32 = AtomicU32::new(100);
        eventually("sipp", || {
            Some(self.state()).filter(|state| !state.is_occupied || state.has_ended).map(drop)
        });
        self.state().is_occupied = matches!(status, 1 | 2 | 180);
        let (call, audio, count) =
            (self.state().call.clone(), self.audio_port(), COUNT.fetch_add(1, Ordering::Relaxed));
        let info = format!(
            "INFO sip:sipp SIP/2.0\r\nVia: SIP/2.0/UDP test;branch=z9hG4bK{count}\r\nFrom: <sip:test>;tag=1\r\n\
             To: <sip:sipp>\r\nCall-ID: {call}\r\nCSeq: {count} INFO\r\nX-Status: {status}\r\nX-Audio: {audio}\r\n\
             X-Detail: {detail}\r\nContent-Length: 0\r\n\r\n"
        );
        self.0
            .socket
            .send_to(info.as_bytes(), (self.0.socket.local_addr().unwrap().ip(), self.0.sipp_port))
            .unwrap();
    }

    pub fn reply(&self, reply: Reply) {
        self.tell(
            match reply {
                Reply::Answer => 200,
                Reply::Ring => 180,
                Reply::Busy => 486,
                Reply::Unknown => 404,
            },
            "-",
        );
    }

    #[track_caller]
    pub fn hang_up(&self) {
        self.wait_until_up();
        self.tell(0, "-");
        self.wait_until_ended();
    }

    pub fn shows(&self) -> String {
        self.state().detail.clone()
    }

    pub fn hold(&self, is_held: bool) {
        self.tell(1, if is_held { "sendonly" } else { "sendrecv" });
    }

    /// A blind transfer, as a handset's key makes it. The phone hangs up once Asterisk has reported on it.
    pub fn transfer(&self, number: &str) {
        self.wait_until_up();
        self.tell(2, &format!("{number}@{}", self.0.asterisk));
    }

    /// An attended transfer, to the other end of a call that the same phone has made.
    pub fn transfer_into(&self, own_call: &Self) {
        let call = own_call.state().call.replace('@', "%40");
        let tag = own_call.shows();
        self.tell(2, &format!("x@{}?Replaces={call}%3Bto-tag%3D{tag}%3Bfrom-tag%3D1", self.0.asterisk));
    }

    /// Hangs up or refuses, whichever is possible.
    pub fn drop_call(&self) {
        match self.was_answered() {
            _ if self.has_ended() => {}
            true => self.tell(0, "-"),
            false => self.reply(Reply::Busy),
        }
    }

    /// For a call whose PBX has died, and will never end it.
    pub fn forget(&self) {
        self.state().has_ended = true;
    }

    /// Whether the other's tone is in the last fifth of a second.
    pub fn hears_now(&self, other: &Self) -> bool {
        let state = self.state();
        let is_fresh = state.last_packet.is_some_and(|at| at.elapsed() < FRAME_TIME * 20);
        let last =
            state.heard.len().checked_sub(WINDOW).filter(|_| is_fresh).map(|start| &state.heard[start..]);
        last.is_some_and(|last| holds(&last.iter().copied().map(expand).collect::<Vec<_>>(), other.0.tone))
    }

    /// Sends no more audio, and says nothing of it.
    pub fn unplug(&self) {
        self.state().port = None;
    }

    pub fn was_answered(&self) -> bool {
        self.state().port.is_some()
    }

    pub fn has_ended(&self) -> bool {
        self.state().has_ended
    }

    pub fn first_sound(&self) -> Option<Instant> {
        self.state().first_sound
    }

    #[track_caller]
    pub fn wait_until_up(&self) {
        eventually(&format!("{} to be connected", self.number()), || self.was_answered().then_some(()));
    }

    #[track_caller]
    pub fn wait_until_ended(&self) {
        eventually(&format!("the call of {} to end", self.number()), || self.has_ended().then_some(()));
    }

    /// Takes what has been heard since the last time, if that is enough to judge.
    fn listen(&self) -> Option<Vec<f64>> {
        let mut state = self.state();
        (state.heard.len() >= WINDOW).then(|| state.heard.drain(..).map(expand).collect())
    }

    #[track_caller]
    fn wait_to_hear(&self, what: &str, is_it: impl Fn(&[f64], Vec<usize>) -> bool) {
        self.state().heard.clear();
        eventually(&format!("{} to hear {what}", self.number()), || {
            let heard = self.listen()?;
            let window = &heard[heard.len() - WINDOW..];
            is_it(window, (0..TONES).filter(|tone| holds(window, *tone)).collect()).then_some(())
        });
    }

    /// Waits until it hears all of these, and nobody else.
    #[track_caller]
    pub fn hears(&self, others: &[&Self]) {
        let mut wanted: Vec<_> = others.iter().map(|other| other.0.tone).collect();
        wanted.sort_unstable();
        let names: Vec<_> = others.iter().map(|other| other.number()).collect();
        self.wait_to_hear(&names.join(" and "), |_, tones| tones == wanted);
    }

    #[track_caller]
    pub fn hears_the_message(&self) {
        self.wait_to_hear("the message", |window, tones| tones.is_empty() && is_loud(window));
    }

    /// Whether the other's tone is anywhere in what has come since it last listened.
    #[track_caller]
    pub fn has_overheard(&self, other: &Self) -> bool {
        eventually("some audio", || self.listen())
            .chunks_exact(WINDOW)
            .any(|window| holds(window, other.0.tone))
    }

    /// Whether its tone is in a WAV file of 16 bits at 8 kHz.
    pub fn is_in(&self, wav: &[u8]) -> bool {
        let sample = |pair: &[u8]| f64::from(i16::from_le_bytes([pair[0], pair[1]]));
        let samples: Vec<_> = wav.chunks_exact(2).map(sample).collect();
        samples.chunks_exact(WINDOW).any(|window| holds(window, self.0.tone))
    }

    /// Waits until each hears all the others, and nobody else.
    #[track_caller]
    pub fn talk(all: &[&Self]) {
        for party in all {
            party.hears(
                &all.iter().copied().filter(|other| !Arc::ptr_eq(&other.0, &party.0)).collect::<Vec<_>>(),
            );
        }
    }
}
