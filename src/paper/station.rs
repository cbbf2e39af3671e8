//! A desk and its pad under one keyboard. The open card goes onto a form, and signed forms go to the centre.

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::TimeDelta;

use super::{Effect, Pad};
use crate::base::time::seconds;
use crate::base::{Msg, Result, Time, msg};
use crate::desk::{Desk, Paper};
use crate::editor::action::Action;
use crate::editor::atlas::Atlas;
use crate::editor::input::{Input, Key, TypeAhead};
use crate::geo::streets::StreetList;
use crate::geo::{Istat, Places};
use crate::procedure::callback::Duty;
use crate::procedure::request::Refusal;
use crate::protocol::{Command, Event};

/// A form that is not answered for by then is sent again. The centre enters it only once.
const RESEND: TimeDelta = seconds(3);
const MAX_UNANSWERED: usize = 64;

#[derive(Default)]
struct Sending {
    /// The form that each command carried.
    unanswered: BTreeMap<u64, String>,
    last: Option<Time>,
    was_refused: bool,
}

pub struct Station {
    pub desk: Desk,
    pub pad: Option<Pad>,
    keys: TypeAhead,
    sending: Sending,
}

impl Station {
    /// The pad is given the desk's lists.
    pub fn new(mut desk: Desk, mut pad: Option<Pad>) -> Self {
        pad.iter_mut().for_each(|pad| *pad.editor.atlas() = desk.editor.atlas().clone());
        Self { desk, pad, keys: TypeAhead::default(), sending: Sending::default() }
    }

    /// The pad, while it has the screen.
    pub fn open_pad(&self) -> Option<&Pad> {
        self.pad.as_ref().filter(|pad| pad.is_open)
    }

    pub fn press(&mut self, input: Input, now: Time) {
        self.keys.push(input);
        self.tick(now);
    }

    pub fn tick(&mut self, now: Time) {
        self.desk.tick(now);
        self.tell_desk();
        while let Some(input) = self.next_key(now) {
            self.desk.coaching.count_key(self.desk.post.case().map(|case| case.id), now);
            let answers =
                matches!(&input, Input::Actions(actions) if actions.first() == Some(&Action::Answer));
            if answers
                && self.open_pad().is_some()
                && self.desk.post.redial().is_some_and(|open| open.can_join)
            {
                // The form's own caller is ringing again, so the key answers, and begins no new form.
                self.press_on_paper(Input::Actions(vec![Action::PaperForm]));
            }
            match self.open_pad() {
                Some(_) => self.press_on_paper(input),
                None => self.desk.press(input),
            }
            self.tell_desk();
        }
        self.send_paper();
    }

    /// Says whether the screen may have changed.
    pub fn receive(&mut self, event: Event, now: Time) -> bool {
        let is_for_pad =
            matches!(&event, Event::Done { seq, refusal } if self.paper_done(*seq, refusal.as_ref()));
        let before = self.desk.post.case().map(|case| case.id);
        let has_changed = is_for_pad || self.desk.receive(event, now);
        // A call that is picked up on the handset comes to the empty form that has the screen.
        let is_new = self.desk.post.case().is_some_and(|case| Some(case.id) != before && case.opened);
        if is_new && self.open_pad().is_some_and(|pad| pad.is_blank) {
            self.turn_to_paper(Action::PaperForm);
        }
        self.tick(now);
        has_changed
    }

    pub fn lose_centre(&mut self, now: Time) {
        self.desk.lose_centre(now);
        self.tick(now);
    }

    fn next_key(&mut self, now: Time) -> Option<Input> {
        self.keys.next_if(|input| match self.pad.as_mut().filter(|pad| pad.is_open) {
            Some(pad) => pad.editor.is_ready_for(input, now),
            None => self.desk.is_ready_for(input),
        })
    }

    pub fn has_keys_waiting(&self) -> bool {
        self.keys.is_waiting()
    }

    fn atlases(&mut self) -> impl Iterator<Item = &mut Atlas> {
        [self.desk.editor.atlas()].into_iter().chain(self.pad.as_mut().map(|pad| pad.editor.atlas()))
    }

    /// A shell has begun to read places and street lists.
    pub fn expect_loader(&mut self) {
        self.atlases().for_each(Atlas::expect_loader);
    }

    /// The street lists that the shell is to read.
    pub fn take_wanted(&mut self) -> Vec<Istat> {
        self.atlases().flat_map(Atlas::take_wanted).collect()
    }

    pub fn places_loaded(&mut self, places: Result<Places>, now: Time) {
        let places = self.or_say_why(places);
        self.pad.iter_mut().for_each(|pad| pad.places_loaded(places.clone()));
        if self.desk.editor.places_loaded(places) {
            self.desk.read_again();
        }
        self.tick(now);
    }

    pub fn streets_loaded(&mut self, istat: Istat, list: Result<Option<Arc<StreetList>>>, now: Time) {
        let list = self.or_say_why(list).flatten();
        self.pad.iter_mut().for_each(|pad| pad.streets_loaded(istat, list.clone()));
        if self.desk.editor.streets_loaded(istat, list) {
            self.desk.read_again();
        }
        self.tick(now);
    }

    fn or_say_why<T>(&mut self, loaded: Result<T>) -> Option<T> {
        loaded.map_err(|cause| self.desk.refuse(msg!("streets-unreadable", cause = cause))).ok()
    }

    /// Turns to the pad if the desk has asked for it, and tells the desk how the forms stand.
    fn tell_desk(&mut self) {
        if let Some(action) = self.desk.paper.asked_for.take() {
            self.turn_to_paper(action);
        }
        let Some(pad) = &mut self.pad else { return };
        let news = line_news(&self.desk, pad);
        // What has become of the call matters more than a remark on the last key.
        pad.notice.take_if(|_| news.is_some() && news != pad.line_news);
        pad.line_news = news;
        // With its caller off the line, the card may move to another desk at any moment.
        let may_move =
            self.desk.post.case().filter(|case| pad.is_open && case.duty() != Duty::None).map(|case| case.id);
        if let Some(changed) = may_move.and_then(|card| pad.carry_back(card, self.desk.editor.draft())) {
            self.desk.take_from_form(changed, false);
        }
        pad.is_signing &= pad.line_news.is_some();
        let (card, unsigned) = (self.desk.post.case().map(|case| case.id), pad.unsigned_count());
        let is_on_form = card.is_some_and(|card| pad.carries(card));
        let warning = pad.fault().or_else(|| is_on_form.then(|| msg!("paper-also-on-form"))).or_else(|| {
            (card.is_none() && unsigned > 0).then(|| msg!("paper-others-unsigned", count = unsigned))
        });
        let mut signed = pad.signed.iter().chain(&pad.last_signed);
        self.desk.paper = Paper {
            unsigned,
            unsent: pad.unsent_count(),
            is_unsaved: pad.is_unsaved(),
            is_case_signed: card.is_some() && signed.any(|kept| kept.form.carried_from == card),
            warning,
            asked_for: None,
        };
    }

    fn turn_to_paper(&mut self, action: Action) {
        let desk = &mut self.desk;
        let Some(pad) = &mut self.pad else { return desk.refuse(msg!("paper-not-here")) };
        (pad.lang, pad.notice) = (desk.lang, None);
        pad.tick(desk.post.now);
        pad.turn_to(action == Action::PaperEntry);
        match (action, desk.post.case().filter(|case| case.has_card())) {
            (Action::PaperForm, Some(case)) => pad.carry(case, desk.editor.draft()),
            (Action::PaperUnsigned, _) if pad.is_blank => pad.perform(action),
            _ => {}
        }
    }

    fn press_on_paper(&mut self, input: Input) {
        let (desk, Some(pad)) = (&mut self.desk, &mut self.pad) else { return };
        desk.lead_says.take_if(|_| input == Input::Key(Key::Esc));
        pad.press(input, desk.post.now);
        desk.lang = pad.lang;
        let card = desk.post.case().map(|case| case.id).filter(|_| !pad.is_open);
        if let Some(changed) = card.and_then(|card| pad.carry_back(card, desk.editor.draft())) {
            desk.take_from_form(changed, true);
        }
        // Leaving is the desk's business, since it may have a call.
        if pad.effects.pop_if(|effect| *effect == Effect::Quit).is_some() {
            pad.is_open = false;
            self.tell_desk();
            self.desk.press(Input::Actions(vec![Action::Quit]));
        }
    }

    /// Sends signed forms one at a time, so that they never crowd out a call's commands (M6).
    fn send_paper(&mut self) {
        let (desk, sending, Some(pad)) = (&mut self.desk, &mut self.sending, &mut self.pad) else { return };
        let (now, is_linked) = (desk.post.now, desk.connection.is_linked());
        let sent = desk.post.case().filter(|case| case.card.sent().is_some()).map(|case| case.id);
        pad.tick(now);
        if let Some(card) = sent.filter(|card| is_linked && !pad.is_open && pad.sent_before != Some(*card)) {
            pad.close_as_repeat(card);
        }
        let is_due = sending.last.is_none_or(|last| (now - last).abs() >= RESEND);
        let Some(kept) = pad.signed.first().filter(|_| is_linked && is_due).cloned() else { return };
        // One that the centre refuses must not hold up the others.
        pad.signed.rotate_left(1);
        let Ok(seq) = desk.send(Command::Paper { form: Box::new(kept.form) }) else { return };
        sending.last = Some(now);
        sending.unanswered.insert(seq, kept.id);
        if sending.unanswered.len() > MAX_UNANSWERED {
            sending.unanswered.pop_first();
        }
    }

    /// Whether this was the answer to a form.
    fn paper_done(&mut self, seq: u64, refusal: Option<&Refusal>) -> bool {
        let Some(pad) = &mut self.pad else { return false };
        let Some(id) = self.sending.unanswered.remove(&seq) else { return false };
        if let Some(refusal) = refusal {
            self.sending.was_refused = true;
            pad.warn(Some(msg!("paper-not-entered", cause = refusal.why.root().clone())));
            return true;
        }
        pad.signed.retain(|kept| kept.id != id);
        pad.effects.push(Effect::Forget(id));
        self.sending.last = None;
        if std::mem::take(&mut self.sending.was_refused) {
            pad.warn(None);
        }
        true
    }
}

/// What has become of the call that the form on the screen took over, while the centre can say.
fn line_news(desk: &Desk, pad: &Pad) -> Option<Msg> {
    let case = &desk.post.view.as_ref().filter(|_| desk.connection.lost_since().is_none())?.case;
    if pad.kept.form.carried_from != Some(case.id) {
        None
    } else if let Some(other) = desk.post.moved_to() {
        Some(msg!("warning-card-moved", desk = other.to_string()))
    } else if desk.post.redial().is_some_and(|open| open.can_join) {
        Some(msg!("prompt-redial-join"))
    } else {
        (case.duty() == Duty::CallBack).then(|| msg!("paper-line-dropped"))
    }
}
