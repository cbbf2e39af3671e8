//! What a call-taker's screen knows and does, without drawing and without I/O.
//!
//! Keys and the centre's events come in; commands for the centre and a few requests to the terminal
//! go out as [`Effect`]s.
//!
//! The desk is made of small parts that own their state. This file follows the centre's events, `keys`
//! sends each key to its part, and `actions` carries the function keys out. The other files only look.

mod actions;
pub mod coaching;
mod connection;
pub mod facts;
mod interview;
pub mod key_bar;
mod keys;
mod lists;
mod map;
pub mod overlay;
mod pending;
pub mod post;
pub mod prompt;
mod requests;
pub mod sheet;
pub mod warnings;

use std::sync::Arc;

use crate::base::{Lang, Msg, Result, Time, Words, msg};
use crate::editor::Editor;
use crate::editor::action::Action;
use crate::editor::atlas::Atlas;
use crate::editor::bindings::Bindings;
use crate::editor::field::Field;
use crate::editor::notice::Notice;
use crate::editor::picker::{Choice, List, Row};
use crate::geo::Viewport;
use crate::procedure::call::{DeskId, Medium};
use crate::procedure::callback::Duty;
use crate::procedure::card::{CardId, Draft};
use crate::procedure::case::Case;
use crate::procedure::fact::{OperatorState, Record};
use crate::procedure::fixes;
use crate::procedure::location::LocationReport;
use crate::procedure::request::{Refusal, Request};
use crate::procedure::site::Site;
use crate::protocol::summary::Summary;
use crate::protocol::{Board, CaseView, Command, Envelope, Event};
use coaching::Coaching;
use connection::Connection;
use interview::Interview;
use map::MapView;
use overlay::{Overlay, ShownCard};
use pending::{Pending, Then};
use post::Post;
use requests::Requests;

#[derive(Debug, PartialEq)]
pub enum Effect {
    Send(Envelope),
    Bell,
    Quit,
}

pub struct Setup {
    pub id: DeskId,
    pub site: Arc<Site>,
    pub atlas: Atlas,
    pub lang: Lang,
    pub keys: Bindings,
}

/// What the desk is told of the pad of forms beside it, and asks of it.
#[derive(Default)]
pub struct Paper {
    pub unsigned: usize,
    /// Signed, and not yet in the archive.
    pub unsent: usize,
    /// Some form is in memory only.
    pub is_unsaved: bool,
    /// The card at the desk has gone on on a form, and that form is signed.
    pub is_case_signed: bool,
    pub warning: Option<Msg>,
    /// The key that has just asked for the pad.
    pub asked_for: Option<Action>,
}

pub struct Desk {
    pub post: Post,
    pub editor: Editor,
    pub lang: Lang,
    pub overlay: Option<Overlay>,
    pub notice: Option<Notice>,
    /// The lead's latest message, until Esc.
    pub lead_says: Option<Msg>,
    pub connection: Connection,
    pub coaching: Coaching,
    pub paper: Paper,
    interview: Interview,
    map: MapView,
    keys: Bindings,
    requests: Requests,
    pending: Pending,
    effects: Vec<Effect>,
}

impl Desk {
    pub fn new(Setup { id, site, atlas, lang, keys }: Setup, now: Time) -> Self {
        Self {
            editor: Editor::new(site.town, atlas),
            post: Post::new(id, site, now),
            lang,
            overlay: None,
            notice: None,
            lead_says: None,
            connection: Connection::default(),
            coaching: Coaching::default(),
            paper: Paper::default(),
            interview: Interview::default(),
            map: MapView::default(),
            keys,
            requests: Requests::default(),
            pending: Pending::Nothing,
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

    pub fn key(&self, action: Action) -> Option<&str> {
        self.keys.main(action)
    }

    pub fn say(&self, message: &Msg) -> String {
        self.keys.say(message, self.lang)
    }

    pub fn viewport(&self) -> Viewport {
        self.map.viewport(|| facts::overview(self))
    }

    pub fn card_is_open(&self) -> bool {
        self.interview.is_card_open || self.post.view.as_ref().is_some_and(|view| view.case.opened)
    }

    pub fn tick(&mut self, now: Time) {
        self.post.now = now;
        if self.pending.expire(now) {
            // The rows of an earlier search must not pass for the answer.
            if let Some(Overlay::Picker(picker)) =
                self.overlay.as_mut().filter(|o| o.list() == Some(List::Archive))
            {
                picker.rows.clear();
            }
            self.refuse(msg!("refuse-centre-silent"));
        }
    }

    pub fn join(&mut self, operator: String, practice: bool, last_seq: u64) {
        self.connection.join(operator, last_seq);
        self.post.board = Arc::new(Board { practice, ..Board::default() });
    }

    pub fn lose_centre(&mut self, now: Time) {
        self.post.now = now;
        self.connection.lose(&self.post);
        self.post.board = Arc::new(Board { practice: self.post.board.practice, ..Board::default() });
        self.connection.route_alone(&mut self.post, self.editor.draft());
        if self.requests.abandon() {
            self.refuse(msg!("offline-key-in-doubt"));
        }
        self.effects.push(Effect::Bell);
    }

    /// Follows a change in what the address is read against: the lists, or the fixes.
    pub fn read_again(&mut self) {
        if self.post.can_edit().is_ok() {
            let before = self.editor.draft().clone();
            self.editor.read_again();
            if *self.editor.draft() != before {
                self.save(false);
            }
        }
    }

    /// Goes on with the card as it was changed on its paper form.
    pub fn take_from_form(&mut self, draft: Draft, is_settled: bool) {
        let Some(case) = self.post.case().filter(|case| case.is_editable()) else { return };
        self.editor.open(draft, fixes::sightings(&case.reports));
        self.save(is_settled);
        self.remark(msg!("remark-from-form"));
    }

    /// Says whether the screen may have changed.
    pub fn receive(&mut self, event: Event, now: Time) -> bool {
        self.post.now = now;
        let is_mere_receipt = !self.pending.is_case()
            && matches!(event, Event::Done { refusal: None, .. } | Event::Saved { .. });
        match event {
            Event::Hello { card, .. } => self.greet(card),
            Event::Saved { seq } => self.connection.saved(seq),
            Event::Replaced | Event::Room { .. } => {}
            Event::Message { from, text } => {
                self.lead_says = Some(msg!("lead-says", from = from, text = text));
                self.effects.push(Effect::Bell);
            }
            Event::Board { board } => self.show_board(board),
            Event::Case { view } => self.show_case(*view),
            Event::State { state, since } => self.post.state = (state, since),
            Event::Done { seq, refusal } => self.done(seq, refusal),
            Event::Found { seq, cards } => self.show_found(seq, &cards),
            Event::History { seq, summary, records } => self.show_history(seq, &summary, &records),
        }
        !is_mere_receipt
    }

    /// The centre has `card` at this desk. The link hands over what was typed on any other.
    fn greet(&mut self, card: Option<CardId>) {
        if self.connection.greet(card) {
            self.remark(msg!("offline-over"));
        }
        let shown = self.post.case().map(|case| case.id);
        if let Some(gone) = shown.filter(|shown| Some(*shown) != card) {
            self.post.view = None;
            self.begin_card(Draft::default(), &[]);
            self.overlay.take_if(|overlay| overlay.goes_with_the_card(false));
            self.remark(msg!("offline-card-gone", card = gone.to_string()));
        }
        if self.post.blocks_phone {
            self.send(Command::UseHandset { is_on: true }).ok();
        }
        if card.is_some() && card != shown && !self.pending.is_case() {
            self.pending = Pending::case(None, self.post.now);
        }
    }

    fn show_board(&mut self, board: Arc<Board>) {
        let known = || self.post.board.queue.iter().chain(&self.post.board.parked);
        let has_new =
            board.queue.iter().chain(&board.parked).any(|new| known().all(|old| old.card != new.card));
        let can_answer =
            !board.phoneless.contains(&self.post.id) || board.next_for(self.post.id, self.post.now).is_some();
        if has_new && can_answer && self.post.state.0 != OperatorState::Break {
            self.effects.push(Effect::Bell);
        }
        if board.breaks_suspended && !self.post.board.breaks_suspended {
            self.lead_says = Some(msg!("refuse-breaks-suspended"));
            self.effects.push(Effect::Bell);
        }
        self.post.board = board;
    }

    /// Nothing of the card before may pass to this one.
    pub fn begin_card(&mut self, draft: Draft, reports: &[LocationReport]) {
        self.editor.open(draft, fixes::sightings(reports));
        (self.interview, self.map, self.notice) = Default::default();
        self.requests.disarm();
    }

    fn show_case(&mut self, view: CaseView) {
        let case = &view.case;
        let is_here = case.desk() == Some(self.post.id);
        let is_shown = self.post.view.as_ref().is_some_and(|shown| shown.case.id == case.id);
        if !is_here && !is_shown {
            return;
        }
        let has_come = is_here && (!is_shown || self.post.case().is_none());
        let had_caller = self.post.case().is_some_and(|before| before.phone.caller.is_on_line());
        if has_come {
            let recovered = self.connection.recovered(case.id).filter(|_| case.is_editable());
            self.begin_card(recovered.unwrap_or_else(|| case.fields().clone()), &case.reports);
            self.pending.answered(None);
            let is_blank = case.call.from.as_str().is_empty() && *self.editor.draft() == Draft::default();
            if case.call.medium == Medium::Handset && is_blank {
                self.editor.enter(Field::NUMBER);
            }
        } else if !case.is_editable() || !is_here {
            self.editor.freeze(case.fields());
        } else if case.phone.psap.as_ref().is_some_and(|party| party.is_hotline) {
            // The hotline is the one thing by which the centre changes a card that is being typed.
            self.editor.change(|draft| draft.high_priority = true);
        }
        let has_moved_away = !is_here && case.desk().is_some() && self.post.case().is_some();
        if has_moved_away || had_caller && case.duty() != Duty::None {
            self.effects.push(Effect::Bell);
        }
        // A refusal that said to wait is over once the line has moved.
        if self.post.view.as_ref().is_some_and(|shown| shown.case.phone != case.phone)
            && case.call.medium != Medium::Handset
        {
            self.notice = None;
            self.requests.disarm();
        }
        if self.post.fix() != case.best_fix() && !matches!(self.overlay, Some(Overlay::Map)) {
            self.map.fit_again();
        }
        let has_new_reports =
            self.post.view.as_ref().is_some_and(|shown| shown.case.reports.len() != case.reports.len());
        let has_moved = has_new_reports && self.editor.locate(fixes::sightings(&case.reports));
        self.post.view = Some(view);
        // A desk that lacks the street list leaves a card that was checked elsewhere as it is.
        if has_moved || (has_come && self.editor.has_street_list()) {
            self.read_again();
        }
        let has_case = self.post.case().is_some();
        self.overlay.take_if(|overlay| (has_come || !has_case) && overlay.goes_with_the_card(has_case));
        self.follow_proposal();
        self.ask_where_once();
    }

    fn done(&mut self, seq: u64, refusal: Option<Refusal>) {
        let then = self.pending.answered(Some(seq));
        if let Some(Refusal { why, confirmable }) = refusal {
            self.requests.refused(seq, confirmable);
            return self.refuse(why);
        }
        self.requests.carried_out(seq);
        match then {
            Some(Then::SendCard) => drop(self.request(Action::MajorEvent, Request::SendCard)),
            Some(Then::Perform(rest)) => self.perform_in_turn(rest),
            None => {}
        }
    }

    fn show_found(&mut self, seq: u64, cards: &[Summary]) {
        if let (Some(_), Some(Overlay::Picker(picker))) =
            (self.pending.answered(Some(seq)), &mut self.overlay)
            && picker.list == List::Archive
        {
            let row = |card: &Summary| {
                let (label, detail) = sheet::one_line(card, &self.post.site, self.lang);
                Row::new(label, detail, Choice::Card(card.id))
            };
            (picker.rows, picker.selected) = (cards.iter().map(row).collect(), 0);
        }
    }

    fn show_history(&mut self, seq: u64, summary: &Summary, records: &[Record]) {
        let then = self.pending.answered(Some(seq));
        if self.overlay.as_ref().and_then(Overlay::list) == Some(List::Archive) {
            let title = self.say(&msg!("pane-card-numbered", card = summary.id.to_string()));
            let entries = sheet::card(summary, records, &self.post.site, self.lang);
            let earlier = Case::replay(records).map(|case| Box::new(case.as_earlier()));
            let card = Some(ShownCard { id: summary.id, earlier });
            self.overlay = Some(Overlay::page(title, entries, card, self.overlay.take()));
            if let Some(Then::Perform(actions)) = then {
                self.perform_in_turn(actions);
            }
        }
    }

    /// Gives the command's number. With the centre lost, only a command that can wait goes to the link.
    pub fn send(&mut self, command: Command) -> Result<u64> {
        let seq = self.connection.next_seq(self.post.now);
        if self.connection.lost_since().is_some() {
            match &command {
                Command::Edit { .. } => self.connection.route_alone(&mut self.post, self.editor.draft()),
                Command::Act { request: Request::Close { .. }, .. } => self.remark(msg!("offline-closing")),
                Command::Act { request: Request::Ask { .. }, .. } => return Ok(seq),
                _ if !command.can_wait() => return Err(prompt::why_not_offline(self)),
                _ => {}
            }
        }
        self.effects.push(Effect::Send(Envelope { seq, command }));
        Ok(seq)
    }

    /// Sends a command that brings a case to the desk.
    fn fetch(&mut self, command: Command) -> Result<()> {
        self.pending = Pending::case(Some(self.send(command)?), self.post.now);
        Ok(())
    }

    /// Asks the centre for something on the call. The centre decides, since the desk's view may lag.
    fn request(&mut self, action: Action, request: Request) -> Result<()> {
        self.act(action, request, false)
    }

    fn act(&mut self, action: Action, request: Request, confirmed: bool) -> Result<()> {
        let card = self.post.case().ok_or_else(|| msg!("refuse-no-call"))?.id;
        let seq = self.send(Command::Act { card, request: request.clone(), confirmed })?;
        self.requests.sent(seq, action, request, self.post.now);
        Ok(())
    }

    /// Sends the card as it stands. A settled one is logged; one that is still being typed is not yet.
    fn save(&mut self, settled: bool) {
        if let Some(remark) = self.editor.take_remark() {
            self.remark(remark);
        }
        if let Some(card) = self.post.case().filter(|case| case.is_editable()).map(|case| case.id) {
            self.send(Command::Edit { card, draft: Box::new(self.editor.draft().clone()), settled }).ok();
        }
    }

    /// The words in the list of events are sent ahead as a note, in case the desk dies or the card moves to
    /// another. Closing the list sends the card as it then is.
    fn save_list(&mut self) {
        let case = self.post.case().filter(|case| case.is_editable());
        if let (Some(card), Some(Overlay::Picker(picker))) = (case.map(|case| case.id), &self.overlay)
            && picker.list == List::Events
        {
            let draft = Box::new(self.editor.draft_with_words(picker));
            self.send(Command::Edit { card, draft, settled: false }).ok();
        }
    }

    pub fn refuse(&mut self, why: Msg) {
        self.notice = Notice::refusal(why);
    }

    fn remark(&mut self, text: Msg) {
        self.notice = Notice::remark(text);
    }
}
