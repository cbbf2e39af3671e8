//! What a call-taker's screen knows and does, without drawing and without I/O.
//!
//! Keys and the centre's events come in; commands for the centre and a few requests to the terminal
//! go out as [`Effect`]s.

mod actions;
pub mod coaching;
mod connection;
pub mod form;
pub mod guide;
mod kinds;
mod map;
mod modes;
pub mod overlay;
pub mod paper;
mod pickers;
mod place;
pub mod sheet;
pub mod streets;
mod typing;

use std::cell::OnceCell;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use chrono::TimeDelta;

use crate::base::time::{millis, seconds};
use crate::base::{Lang, Msg, Time, Words, msg};
use crate::editor::action::Action;
use crate::editor::input::Input;
use crate::geo::{Istat, Places, Viewport};
use crate::procedure::call::{DeskId, Medium};
use crate::procedure::callback::Duty;
use crate::procedure::card::Draft;
use crate::procedure::case::Case;
use crate::procedure::fact::OperatorState;
use crate::procedure::request::{Refusal, Request};
use crate::procedure::site::Site;
use crate::protocol::{Board, CaseView, Command, Envelope, Event};
use connection::{ANNOUNCED, Connection};
use form::{Field, Form};
use overlay::Overlay;
use streets::Streets;

/// How long keys wait for the call that was asked for, before they are taken as they are.
const TYPE_AHEAD_PATIENCE: TimeDelta = seconds(2);
const MAX_TYPE_AHEAD: usize = 4096;
/// A second press sooner than this is the key bouncing or repeating, not a confirmation.
const CONFIRM_GAP: TimeDelta = millis(120);
/// Commands whose answer is still of interest.
const MAX_AWAITED: usize = 64;

#[derive(Debug, PartialEq)]
pub enum Effect {
    Send(Envelope),
    LoadStreets(Istat),
    Bell,
    Quit,
}

/// A remark on the last key. It stays until the next action.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub text: Msg,
    pub is_refusal: bool,
}

/// Something that will be done if its key is pressed again.
struct Armed {
    action: Action,
    request: Option<Request>,
    pressed: Time,
}

pub struct Setup {
    pub id: DeskId,
    pub site: Arc<Site>,
    pub streets: Streets,
    pub lang: Lang,
    /// Each action's keys, the main one first.
    pub keys: BTreeMap<Action, Vec<String>>,
}

pub struct Desk {
    pub id: DeskId,
    pub site: Arc<Site>,
    pub lang: Lang,
    pub now: Time,
    pub board: Arc<Board>,
    /// The operator's state, and since when.
    pub state: (OperatorState, Time),
    /// The case at this desk or, in wrap-up, the one that has just left it.
    pub view: Option<CaseView>,
    pub form: Form,
    pub overlay: Option<Overlay>,
    pub notice: Option<Notice>,
    /// The lead's latest message, until Esc.
    pub lead_says: Option<Msg>,
    /// The operator has stopped this desk from driving the phone (M3).
    blocks_phone: bool,
    pub connection: Connection,
    pub coaching: coaching::Coaching,
    /// Its paper forms.
    pub pad: Option<paper::Pad>,
    /// Built when first needed, unless the imported ones have come by then.
    places: OnceCell<Places>,
    streets: Streets,
    moved_map: Option<Viewport>,
    keys: BTreeMap<Action, Vec<String>>,
    armed: Option<Armed>,
    seq: u64,
    /// Requests on their way, with the key that made them and when.
    awaited: BTreeMap<u64, Armed>,
    /// The command that brings a case, and when to stop waiting for it.
    fetching: Option<(u64, Time)>,
    /// The correction being fetched is to be sent as it comes.
    sends_on_arrival: bool,
    type_ahead: VecDeque<Input>,
    /// The rest of a key's actions, while one of them waits for a call or a choice from a list.
    rest_of_key: Vec<Action>,
    effects: Vec<Effect>,
}

fn say(message: &Msg, lang: Lang, keys: &BTreeMap<Action, Vec<String>>) -> String {
    let key = |action| keys.get(&action)?.first().map(String::as_str);
    message.text_with(lang, &|name| {
        Some(key(Action::from_name(name)?).or(key(Action::Palette)).unwrap_or_default())
    })
}

impl Desk {
    pub fn new(Setup { id, site, streets, lang, keys }: Setup, now: Time) -> Self {
        Self {
            id,
            site,
            lang,
            now,
            board: Arc::default(),
            state: (OperatorState::Ready, now),
            view: None,
            form: Form::default(),
            overlay: None,
            notice: None,
            lead_says: None,
            blocks_phone: false,
            connection: Connection::default(),
            coaching: coaching::Coaching::default(),
            pad: None,
            places: OnceCell::new(),
            streets,
            moved_map: None,
            keys,
            armed: None,
            seq: 0,
            awaited: BTreeMap::new(),
            fetching: None,
            type_ahead: VecDeque::new(),
            sends_on_arrival: false,
            rest_of_key: Vec::new(),
            effects: Vec::new(),
        }
    }

    /// Names the scenario, until the first key.
    pub fn introduce(&mut self, title: &Words) {
        if !title.text(self.lang).is_empty() {
            self.remark(msg!("remark-scenario", title = title));
        }
    }

    pub fn take_effects(&mut self) -> Vec<Effect> {
        std::mem::take(&mut self.effects)
    }

    /// Keys typed between asking for a call and getting it belong to that call, so they wait for it.
    pub fn press(&mut self, input: Input, now: Time) {
        if self.type_ahead.len() < MAX_TYPE_AHEAD {
            self.type_ahead.push_back(input);
        }
        self.tick(now);
    }

    pub fn tick(&mut self, now: Time) {
        self.now = now;
        if self.fetching.take_if(|(_, until)| *until <= now).is_some() {
            self.refuse(msg!("refuse-centre-silent"));
        }
        while self.fetching.is_none()
            && !self.connection.is_joining
            && let Some(input) = self.type_ahead.pop_front()
        {
            self.count_key();
            match input {
                _ if self.open_pad().is_some() => self.press_on_paper(input),
                Input::Actions(actions) => self.perform_all(actions),
                Input::Text(text) => self.type_text(&text),
                Input::Key(key) => self.type_key(key),
                Input::Unbound(key) => self.refuse(msg!("refuse-unbound", key = key)),
            }
            if std::mem::take(&mut self.connection.was_missed) {
                self.refuse(self.why_not_offline());
            }
        }
        self.send_paper();
    }

    /// Says whether the screen may have changed.
    pub fn receive(&mut self, event: Event, now: Time) -> bool {
        self.now = now;
        if let Event::Done { seq, refusal } = &event
            && self.paper_done(*seq, refusal.as_ref())
        {
            self.tick(now);
            return true;
        }
        let is_mere_receipt = self.fetching.is_none()
            && matches!(event, Event::Done { refusal: None, .. } | Event::Saved { .. });
        match event {
            Event::Hello { card, .. } => self.greet(card),
            Event::Saved { seq } => self.seq = self.seq.max(seq),
            Event::Replaced | Event::Room { .. } => {}
            Event::Message { from, text } => {
                self.lead_says = Some(msg!("lead-says", from = from, text = text));
                self.effects.push(Effect::Bell);
            }
            Event::Board { board } => self.show_board(board),
            Event::Case { view } => self.show_case(*view),
            Event::State { state, since } => self.state = (state, since),
            Event::Done { seq, refusal } => self.done(seq, refusal),
            Event::Found { seq, cards } => self.show_found(seq, &cards),
            Event::History { summary, records, .. } => self.show_history(&summary, &records),
        }
        self.tick(now);
        !is_mere_receipt
    }

    /// The case that this desk is working on.
    pub fn case(&self) -> Option<&Case> {
        self.view.as_ref().map(|view| &view.case).filter(|case| case.desk() == Some(self.id))
    }

    pub fn key(&self, action: Action) -> Option<&str> {
        self.keys.get(&action)?.first().map(String::as_str)
    }

    /// A message in the desk's language. It may name any action's key, as in `{ $transfer }`.
    pub fn say(&self, message: &Msg) -> String {
        say(message, self.lang, &self.keys)
    }

    fn show_board(&mut self, board: Arc<Board>) {
        let known = || self.board.queue.iter().chain(&self.board.parked);
        let has_new =
            board.queue.iter().chain(&board.parked).any(|new| known().all(|old| old.card != new.card));
        if has_new && self.state.0 != OperatorState::Break {
            self.effects.push(Effect::Bell);
        }
        if board.breaks_suspended && !self.board.breaks_suspended {
            self.lead_says = Some(msg!("refuse-breaks-suspended"));
            self.effects.push(Effect::Bell);
        }
        self.board = board;
    }

    fn show_case(&mut self, view: CaseView) {
        let is_here = view.case.desk() == Some(self.id);
        let is_shown = self.view.as_ref().is_some_and(|shown| shown.case.id == view.case.id);
        if !is_here && !is_shown {
            return;
        }
        let has_come = is_here && (!is_shown || self.case().is_none());
        let lost_caller =
            self.case().is_some_and(|case| case.phone.caller.is_on_line()) && view.case.duty() != Duty::None;
        if has_come {
            let ahead = self.connection.ahead.take();
            let ahead = ahead.filter(|(card, _)| *card == view.case.id && view.case.is_editable());
            self.form = Form::new(ahead.map_or_else(|| view.case.fields().clone(), |(_, draft)| *draft));
            self.fetching.take_if(|(seq, _)| *seq == ANNOUNCED);
            if view.case.call.medium == Medium::Handset && self.form.draft == Draft::default() {
                self.form.enter(Field::Number);
            }
            self.streets.begin_call();
            self.moved_map = None;
            (self.notice, self.armed) = (None, None);
        } else if !view.case.is_editable() || !is_here {
            self.form.freeze(view.case.fields());
        } else if view.case.phone.psap.as_ref().is_some_and(|party| party.is_hotline) {
            // The hotline is the one thing by which the centre changes a card that is being typed.
            self.form.draft.high_priority = true;
        }
        if lost_caller {
            self.effects.push(Effect::Bell);
        }
        // A refusal that said to wait is over once the line has moved.
        if self.view.as_ref().is_some_and(|shown| shown.case.phone != view.case.phone) {
            (self.notice, self.armed) = (None, None);
        }
        let has_new_fix = self.fix() != view.case.best_fix();
        if has_new_fix && !matches!(self.overlay, Some(Overlay::Map)) {
            self.moved_map = None;
        }
        self.view = Some(view);
        self.want_streets();
        if has_come || self.case().is_none() {
            self.close_card_overlay();
        }
        self.ask_where_once();
    }

    fn done(&mut self, seq: u64, refusal: Option<Refusal>) {
        let was_fetching = self.fetching.take_if(|(awaited, _)| *awaited == seq).is_some();
        let asked = self.awaited.remove(&seq);
        if was_fetching && std::mem::take(&mut self.sends_on_arrival) && refusal.is_none() {
            self.request(Action::MajorEvent, Request::SendCard, false).ok();
        }
        let rest = if was_fetching { std::mem::take(&mut self.rest_of_key) } else { Vec::new() };
        let Some(Refusal { why, confirmable }) = refusal else { return self.perform_rest(rest) };
        self.armed = asked.filter(|_| confirmable);
        self.refuse(why);
    }

    fn send(&mut self, command: Command) -> u64 {
        self.seq = self.next_seq();
        if self.lets_through(&command) {
            self.effects.push(Effect::Send(Envelope { seq: self.seq, command }));
        }
        self.seq
    }

    /// Sends a command that brings a case to the desk.
    fn fetch(&mut self, command: Command) {
        self.sends_on_arrival = false;
        let seq = self.send(command);
        self.fetching = self.lost_since().is_none().then_some((seq, self.now + TYPE_AHEAD_PATIENCE));
    }

    /// Asks the centre for something on the call. The centre decides, since the desk's view may lag.
    fn request(&mut self, action: Action, request: Request, confirmed: bool) -> Result<(), Msg> {
        let card = self.case().ok_or_else(|| msg!("refuse-no-call"))?.id;
        let seq = self.send(Command::Act { card, request: request.clone(), confirmed });
        if self.connection.was_missed {
            return Err(self.why_not_offline());
        }
        self.awaited.insert(seq, Armed { action, request: Some(request), pressed: self.now });
        if self.awaited.len() > MAX_AWAITED {
            self.awaited.pop_first();
        }
        Ok(())
    }

    fn refuse(&mut self, why: Msg) {
        self.notice = Some(Notice { text: why, is_refusal: true });
    }

    fn remark(&mut self, text: Msg) {
        self.notice = Some(Notice { text, is_refusal: false });
    }
}
