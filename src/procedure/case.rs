//! One contact from ring to archive: the state that its facts add up to.

use serde::{Deserialize, Serialize};

use super::address::{Spot, Whereabouts};
use super::alarms::Alarm;
use super::call::{Call, Caller, Ced, DeskId, Elsewhere, LineId, Medium, Party, Phone, Reach, Utterance};
use super::callback::{self, Attempt, Duty};
use super::card::{Card, CardId, Draft, SentCard, Silence};
use super::delivery::{Delivery, DeliveryState};
use super::fact::{Actor, Correction, Fact, LineState, Reason, Record, Redial};
use super::fixes;
use super::location::{Fix, LocationReport, Source};
use super::number::{CallerId, RoutingNumber};
use super::paper::PaperForm;
use super::pinned::Pinned;
use super::repeats::Earlier;
use super::routing::{Outcome, Route};
use super::transcript::Transcript;
use super::vehicle::Vehicle;
use crate::base::Time;

/// The conversation that a case keeps in memory; the log has all of it.
const MAX_UTTERANCES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stage {
    Queued,
    AtDesk(DeskId),
    /// On the PSAP2's queue. The call is ours until the PSAP2 answers.
    Transferring,
    /// Off any desk and unfinished: parked if the caller is on the line, otherwise owed a callback.
    Aside,
    /// Waiting for its correction to be sent or dropped.
    Superseded,
    Ended,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Case {
    pub id: CardId,
    pub call: Call,
    pub arrived: Time,
    pub stage: Stage,
    pub stage_since: Time,
    /// Who has the call, or had it last.
    pub holder: Option<Actor>,
    pub taken: Option<Time>,
    pub opened: bool,
    pub phone: Phone,
    pub ced: Ced,
    pub reports: Vec<LocationReport>,
    pub talk: Vec<Utterance>,
    pub transcript: Transcript,
    pub alarm: Option<Box<Alarm>>,
    pub paper: Option<Box<PaperForm>>,
    pub recordings: Vec<String>,
    /// When the caller hung up in the queue.
    pub abandoned: Option<Time>,
    pub card: Card,
    pub pinned: Option<Pinned>,
    pub corrects: Option<CardId>,
    pub corrected_by: Option<CardId>,
    pub awaits_correction: bool,
    /// The card that was closed by mistake, and that this one goes on from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reopens: Option<CardId>,
    /// The earlier card that this call has joined.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub joined_card: Option<CardId>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub answered_elsewhere: Option<Elsewhere>,
    /// False once the line has passed to another card.
    pub owns_line: bool,
    pub callbacks: Vec<Attempt>,
    /// Responsibility has passed to the PSAP2.
    pub handed_over: bool,
    pub closed: Option<Reason>,
    pub deliveries: Vec<Delivery>,
}

/// The line of a card that did not begin with an incoming call.
pub fn own_line(card: CardId) -> LineId {
    format!("card-{card}")
}

impl Case {
    /// The case that this record begins, if it begins one.
    pub fn begin(record: &Record) -> Option<Self> {
        match &record.fact {
            Fact::Arrived { call } => {
                let mut case = Self::new(record.card?, call.clone(), record.at);
                if call.medium == Medium::Handset {
                    case.give_up_line();
                }
                Some(case)
            }
            Fact::PaperEntered { form, card } => Some(Self::on_paper(record.card?, form, card.clone())),
            Fact::CorrectionOpened(correction) => Some(Self::correcting(record.card?, correction, record.at)),
            Fact::Dialled { line, code, number } => {
                let (from, routing) = Default::default();
                let call = Call { line: line.clone(), from, routing, medium: Medium::Outgoing };
                let psap = Some(Party::dialling(1, code, number, record.at));
                let phone = Phone { psap, last_leg: 1, ..Phone::with_caller(Caller::Gone) };
                Some(Self { phone, handed_over: true, ..Self::new(record.card?, call, record.at) })
            }
            _ => None,
        }
    }

    /// A case from all its records, oldest first. A desk's late typing may stand before the beginning, if the
    /// node that had the case wrote it back late.
    pub fn replay(records: &[Record]) -> Option<Self> {
        let mut records = records.iter();
        let mut case = records.find_map(Self::begin)?;
        records.for_each(|record| case.apply(record));
        Some(case)
    }

    fn new(id: CardId, call: Call, arrived: Time) -> Self {
        Self {
            id,
            call,
            arrived,
            stage: Stage::Queued,
            stage_since: arrived,
            holder: None,
            taken: None,
            opened: false,
            phone: Phone::with_caller(Caller::Held),
            ced: Ced::default(),
            reports: Vec::new(),
            talk: Vec::new(),
            transcript: Transcript::default(),
            alarm: None,
            abandoned: None,
            paper: None,
            recordings: Vec::new(),
            card: Card::Draft(Box::default()),
            pinned: None,
            corrects: None,
            corrected_by: None,
            awaits_correction: false,
            reopens: None,
            joined_card: None,
            answered_elsewhere: None,
            owns_line: true,
            callbacks: Vec::new(),
            handed_over: false,
            closed: None,
            deliveries: Vec::new(),
        }
    }

    fn correcting(id: CardId, earlier: &Correction, at: Time) -> Self {
        let mut fields = earlier.card.fields().clone();
        fields.address = fields.address.in_given_order();
        let mut case = Self {
            opened: true,
            card: Card::Draft(Box::new(fields)),
            pinned: Some(Pinned::sent(&earlier.card)),
            corrects: Some(earlier.of),
            ..Self::new(id, earlier.call.clone(), at)
        };
        case.take_line(earlier.line.clone());
        case
    }

    /// Nothing taken on paper is sent by itself: its PSAP2 has had the call by voice (M6).
    fn on_paper(id: CardId, form: &PaperForm, sent: Option<Box<SentCard>>) -> Self {
        let routing = RoutingNumber { dialled: form.dialled, ..RoutingNumber::default() };
        let call = Call {
            line: own_line(id),
            from: CallerId::parse(&form.card.number),
            routing,
            medium: Medium::Handset,
        };
        let route = sent.as_ref().map(|sent| sent.route()).filter(|route| route.outcome == Outcome::Invio);
        let nobody = (sent.is_none() && form.reason.is_none()).then_some(super::paper::NOBODY);
        let held =
            |to: &str| Delivery { state: DeliveryState::Held, next: None, ..Delivery::new(to, form.at) };
        let mut case = Self {
            stage: Stage::Ended,
            holder: Some(Actor { desk: form.desk.unwrap_or(DeskId::NONE), operator: form.operator.clone() }),
            taken: Some(form.at),
            opened: true,
            deliveries: Vec::from_iter(route.map(|route| &*route.primary).or(nobody).map(held)),
            closed: form.reason.filter(|_| sent.is_none()),
            card: sent.map_or_else(|| Card::Draft(Box::new(form.card.clone())), Card::Sent),
            paper: Some(Box::new(form.clone())),
            ..Self::new(id, call, form.at)
        };
        case.give_up_line();
        case
    }

    /// Whether it came through the queue.
    pub fn is_incoming(&self) -> bool {
        matches!(self.call.medium, Medium::Voice | Medium::Text) && self.reopens.is_none()
    }

    pub fn line_state(&self) -> LineState {
        LineState {
            phone: self.phone.clone(),
            reports: self.reports.clone(),
            talk: self.talk.clone(),
            transcript: self.transcript.clone(),
            alarm: self.alarm.clone(),
            ced: self.ced,
            callbacks: self.callbacks.clone(),
            handed_over: self.handed_over,
            id: (self.phone.reach.joined > 0).then(|| self.call.line.clone()),
        }
    }

    fn take_line(&mut self, line: LineState) {
        (self.phone, self.reports, self.talk, self.ced) = (line.phone, line.reports, line.talk, line.ced);
        (self.transcript, self.alarm) = (line.transcript, line.alarm);
        self.call.line = line.id.unwrap_or_else(|| self.call.line.clone());
        (self.callbacks, self.handed_over, self.owns_line) = (line.callbacks, line.handed_over, true);
    }

    fn give_up_line(&mut self) {
        self.phone = Phone::with_caller(Caller::Gone);
        (self.ced.waiting_since, self.handed_over, self.owns_line) = (None, true, false);
    }

    fn go_on_by_hand(&mut self) {
        self.call.medium = Medium::Handset;
        self.give_up_line();
    }

    pub fn fields(&self) -> &Draft {
        self.card.fields()
    }

    /// The card as it would leave now.
    pub fn freeze(&self, route: Route, at: Time) -> SentCard {
        let operator = self.holder.as_ref().map(|holder| holder.operator.clone()).unwrap_or_default();
        let (callbacks, transcript) = (
            self.callbacks.get(self.phone.reach.attempts_before..).unwrap_or_default().to_vec(),
            self.transcript.clone(),
        );
        SentCard::new(self.fields().clone(), &fixes::sightings(&self.reports), route, at, operator).of_call(
            self.reports.len(),
            callbacks,
            transcript,
            self.phone.reach.other_number.clone(),
        )
    }

    /// Where the card puts the event: as it was sent, or else as `draft` would be.
    pub fn whereabouts(&self, draft: &Draft) -> Whereabouts {
        match self.card.sent() {
            Some(sent) => sent.whereabouts(),
            None => draft.address.whereabouts(&fixes::sightings(&self.reports)),
        }
    }

    /// What a later call about the same event may take from it (S3).
    pub fn as_earlier(&self) -> Earlier {
        let (fields, address) = (self.fields(), self.fields().address.clone().in_given_order());
        Earlier {
            card: self.id,
            at: self.arrived,
            from: self.call.from.clone(),
            place: address.place().cloned(),
            street: address.street().clone(),
            civic: address.civic().clone(),
            crossing: address.crossing().clone(),
            pin: self.whereabouts(fields).spot.filter(|_| address.place().is_some()).and_then(Spot::pin),
            event: fields.event.clone(),
            flags: fields.flags.clone(),
            primary: self.card.sent().map(|sent| sent.route().primary.clone()),
            repeats: fields.repeats,
            is_void: self.corrected_by.is_some()
                || self.closed.is_some_and(|reason| reason != Reason::Repeat),
        }
    }

    pub fn is_editable(&self) -> bool {
        self.card.sent().is_none() && self.closed.is_none() && self.call.medium != Medium::Outgoing
    }

    pub fn desk(&self) -> Option<DeskId> {
        match self.stage {
            Stage::AtDesk(desk) => Some(desk),
            _ => None,
        }
    }

    /// C6. A card that was sent stays `invio`, even if the call then turns out to be a prank.
    pub fn outcome(&self) -> Option<Outcome> {
        let sent = self.card.sent().map(|sent| sent.route().outcome);
        sent.or(self.closed.map(|_| Outcome::Definizione))
    }

    pub fn duty(&self) -> Duty {
        let has_passed = self.handed_over || self.phone.reach.passed_to.is_some();
        if has_passed || self.closed.is_some() || self.phone.caller.is_on_line() {
            return Duty::None;
        }
        let attempts_left = self.vain_attempts() < callback::ATTEMPTS_OWED;
        let can_speak =
            self.call.medium == Medium::Voice && self.fields().silent != Some(Silence::NoCallback);
        if attempts_left && can_speak && self.callback_number().dialable().is_some() {
            Duty::CallBack
        } else {
            Duty::Inform
        }
    }

    /// The latest vehicle data of an eCall (S4).
    pub fn vehicle(&self) -> Option<&Vehicle> {
        self.reports.iter().rev().find_map(LocationReport::vehicle)
    }

    /// Whether it has a card: a desk took it, and it is neither the desk's own call nor one that joined a card.
    pub fn has_card(&self) -> bool {
        self.taken.is_some() && self.call.medium != Medium::Outgoing && self.joined_card.is_none()
    }

    /// The fix to propose.
    pub fn best_fix(&self) -> Option<&Fix> {
        fixes::ranked(&self.reports).first().map(|(_, fix)| *fix)
    }

    /// Whether the centre has nothing more to do for it.
    pub fn is_finished(&self) -> bool {
        self.stage == Stage::Ended
            && !self.awaits_correction
            && self.deliveries.iter().all(Delivery::is_settled)
    }

    pub fn apply(&mut self, record: &Record) {
        let at = record.at;
        match &record.fact {
            Fact::Taken => self.take(record),
            Fact::SetAside => {
                self.enter(Stage::Aside, at);
                self.set_caller_if_on_line(Caller::Held);
            }
            Fact::Requeued => {
                self.enter(Stage::Queued, self.arrived);
                self.set_caller_if_on_line(Caller::Held);
            }
            Fact::PhoneBlocked | Fact::PassedOn => self.go_on_by_hand(),
            Fact::AnsweredElsewhere(elsewhere) => {
                (self.answered_elsewhere, self.abandoned) = (Some(elsewhere.clone()), None);
                if self.has_card() { self.go_on_by_hand() } else { self.give_up_line() }
            }
            Fact::Recorded { name } => self.recordings.push(name.clone()),
            Fact::CardOpened => self.opened = true,
            Fact::Edited { changes } => {
                if let Card::Draft(draft) = &mut self.card {
                    changes.iter().for_each(|change| draft.apply(change.clone()));
                }
            }
            Fact::Asked { topic } => self.note(Utterance::Question(*topic)),
            Fact::Heard { from, text } => self.note(Utterance::Heard(*from, text.clone())),
            Fact::Texted { typed } => self.transcript.receive(typed),
            Fact::Replied { text } => self.transcript.reply(text),
            Fact::ReplyFailed => self.transcript.mark_undelivered(),
            Fact::AlarmMatched { alarm } => self.alarm = Some(alarm.clone()),
            Fact::CedAsked => {
                self.ced = Ced { asked: self.ced.asked.saturating_add(1), waiting_since: Some(at) }
            }
            Fact::CedSilent => self.ced.waiting_since = None,
            Fact::Located { report } => {
                self.ced.waiting_since.take_if(|_| report.source() == Source::Mlp);
                self.reports.push((**report).clone());
            }
            Fact::Sent { card } if self.is_editable() => {
                let route = card.route();
                let recipients = std::iter::once(&route.primary).chain(&route.copies);
                let delivery = |to: &String| Delivery::new(to, at);
                self.deliveries =
                    recipients.filter(|_| route.outcome == Outcome::Invio).map(delivery).collect();
                self.card = Card::Sent(card.clone());
            }
            fact @ (Fact::DeliveryTried { .. }
            | Fact::Receipt { .. }
            | Fact::DeliveryHeld { .. }
            | Fact::LateDecided { .. }) => {
                self.deliveries.iter_mut().for_each(|delivery| delivery.apply(fact, at));
            }
            Fact::Corrected { by } => {
                (self.corrected_by, self.awaits_correction) = (Some(*by), true);
                self.give_up_line();
                if self.stage != Stage::Ended {
                    self.enter(Stage::Superseded, at);
                }
            }
            Fact::CorrectionSent => self.awaits_correction = false,
            Fact::CorrectionWithdrawn { line } => {
                (self.corrected_by, self.awaits_correction) = (None, false);
                line.iter().for_each(|line| self.take_line((**line).clone()));
            }
            Fact::Closed { reason, .. } => {
                self.closed = Some(*reason);
                if *reason == Reason::Withdrawn && self.call.line != own_line(self.id) {
                    self.give_up_line();
                }
            }
            Fact::Rejoined(redial) => self.rejoin(redial),
            Fact::JoinedCard { card } => {
                self.joined_card = Some(*card);
                self.give_up_line();
            }
            Fact::Reopened(reopening) => {
                (self.reopens, self.opened) = (Some(reopening.of), true);
                self.card = Card::Draft(Box::new(reopening.fields.clone()));
                self.take_line(reopening.line.clone());
                self.owns_line = self.call.medium != Medium::Handset;
            }
            Fact::ReopenedAs { card } => self.corrected_by = Some(*card),
            Fact::CutOff => self.cut_off(at),
            Fact::Ended { .. } => self.enter(Stage::Ended, at),
            fact => self.apply_to_phone(fact, at),
        }
    }

    fn rejoin(&mut self, redial: &Redial) {
        let old = std::mem::take(&mut self.phone.reach);
        let reach = Reach {
            attempts_before: self.callbacks.len(),
            joined: old.joined.saturating_add(1),
            passed_to: None,
            is_own_phone_back: redial.call.from.dialable().is_some(),
            ..old
        };
        self.phone = Phone { reach, last_leg: redial.last_leg, ..Phone::with_caller(Caller::Talking) };
        (self.call.line, self.ced, self.owns_line) = (redial.call.line.clone(), redial.ced, true);
        self.reports.extend(redial.reports.iter().cloned());
        self.recordings.extend(redial.recordings.iter().cloned());
        redial.talk.iter().for_each(|utterance| self.note(utterance.clone()));
    }

    fn take(&mut self, record: &Record) {
        let Some(actor) = &record.by else { return };
        self.enter(Stage::AtDesk(actor.desk), record.at);
        self.holder = Some(actor.clone());
        self.taken.get_or_insert(record.at);
        if self.phone.psap.is_none() {
            self.set_caller_if_on_line(Caller::Talking);
        }
    }

    pub(super) fn enter(&mut self, stage: Stage, at: Time) {
        (self.stage, self.stage_since) = (stage, at);
        self.phone.rings.clear();
    }

    fn note(&mut self, utterance: Utterance) {
        if self.talk.len() == MAX_UTTERANCES {
            self.talk.remove(0);
        }
        self.talk.push(utterance);
    }
}
