//! One card as a flat row: what lists show and `cards export` writes. Fields are only ever added.

use serde::{Deserialize, Serialize};

use crate::base::{Time, text};
use crate::geo::{self, Istat};
use crate::procedure::address::Spot;
use crate::procedure::call::{DeskId, Medium};
use crate::procedure::callback::Attempt;
use crate::procedure::card::{CardId, Draft};
use crate::procedure::case::{Case, Stage};
use crate::procedure::delivery::Delivery;
use crate::procedure::events::Flags;
use crate::procedure::events::origin::MissedPhrase;
use crate::procedure::fact::Reason;
use crate::procedure::number::{CallerId, Dialled, Line};
use crate::procedure::routing::Outcome;
use crate::procedure::transcript::Transcript;
use crate::procedure::vehicle::Vehicle;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub id: CardId,
    pub arrived: Time,
    pub answered: Option<Time>,
    pub sent: Option<Time>,
    pub ended: Option<Time>,
    pub outcome: Option<Outcome>,
    pub reason: Option<Reason>,
    pub desk: Option<DeskId>,
    pub operator: String,
    pub caller_number: String,
    pub line: Line,
    pub dialled: Option<Dialled>,
    pub event: Option<String>,
    pub flags: Flags,
    pub high_priority: bool,
    pub istat: Option<Istat>,
    pub comune: String,
    pub province: String,
    pub locality: String,
    pub street: String,
    pub civic: String,
    pub crossing: String,
    pub reference: String,
    pub lat: Option<f64>,
    pub lon: Option<f64>,
    pub forced: Vec<String>,
    pub surname: String,
    pub name: String,
    pub notes: String,
    pub primary: Option<String>,
    pub copies: Vec<String>,
    pub police: Option<String>,
    /// The comune that routing assumed, when the card had no place (R15).
    pub assumed: Option<Istat>,
    pub overridden: bool,
    pub deliveries: Vec<Delivery>,
    pub callbacks: Vec<Attempt>,
    pub corrects: Option<CardId>,
    pub corrected_by: Option<CardId>,
    pub repeats: Option<CardId>,
    pub kind: Kind,
    /// The caller hung up in the queue, and this is the card of the callback.
    pub unanswered: bool,
    pub silent: bool,
    pub language: Option<String>,
    pub major: bool,
    pub vehicle: Option<Vehicle>,
    pub transcript: Transcript,
    #[serde(default)]
    pub recordings: Vec<String>,
    /// The form's serial, for a call that was taken on paper.
    #[serde(default)]
    pub paper: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missed: Vec<MissedPhrase>,
    /// The card that was closed by mistake, and that this one goes on from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reopens: Option<CardId>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub other_number: Option<CallerId>,
}

/// How the call came.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Voice,
    Text,
    Ecall,
    Alarm,
}

impl Kind {
    pub fn of(case: &Case) -> Self {
        match case.call.medium {
            Medium::Text => Self::Text,
            _ if case.vehicle().is_some() => Self::Ecall,
            _ if case.alarm.is_some() => Self::Alarm,
            _ => Self::Voice,
        }
    }
}

impl Summary {
    /// A row that says only that a call came.
    pub fn bare(id: CardId, arrived: Time, line: Line, kind: Kind) -> Self {
        Self {
            id,
            arrived,
            answered: None,
            sent: None,
            ended: None,
            outcome: None,
            reason: None,
            desk: None,
            operator: String::new(),
            caller_number: String::new(),
            line,
            dialled: None,
            event: None,
            flags: Flags::default(),
            high_priority: false,
            istat: None,
            comune: String::new(),
            province: String::new(),
            locality: String::new(),
            street: String::new(),
            civic: String::new(),
            crossing: String::new(),
            reference: String::new(),
            lat: None,
            lon: None,
            forced: Vec::new(),
            surname: String::new(),
            name: String::new(),
            notes: String::new(),
            primary: None,
            copies: Vec::new(),
            police: None,
            assumed: None,
            overridden: false,
            deliveries: Vec::new(),
            callbacks: Vec::new(),
            corrects: None,
            corrected_by: None,
            repeats: None,
            kind,
            unanswered: false,
            silent: false,
            language: None,
            major: false,
            vehicle: None,
            transcript: Transcript::default(),
            recordings: Vec::new(),
            paper: None,
            missed: Vec::new(),
            reopens: None,
            other_number: None,
        }
    }

    pub fn of(case: &Case, fields: &Draft) -> Self {
        let sent = case.card.sent();
        let route = sent.map(|sent| sent.route());
        let comune = fields.istat().and_then(geo::comune);
        let address = &fields.address;
        let point = case.whereabouts(fields).spot.and_then(Spot::pin).map(|pin| pin.point);
        let typed_number = CallerId::parse(&fields.number);
        let number = if typed_number.as_str().is_empty() { &case.call.from } else { &typed_number };
        let trimmed = |value: &str| value.trim().to_owned();
        Self {
            id: case.id,
            arrived: case.arrived,
            answered: case.taken,
            sent: sent.map(|sent| sent.at()),
            ended: (case.stage == Stage::Ended).then_some(case.stage_since),
            outcome: case.outcome(),
            reason: case.closed,
            desk: case.holder.as_ref().map(|holder| holder.desk),
            operator: case.holder.as_ref().map(|holder| holder.operator.clone()).unwrap_or_default(),
            caller_number: number.as_str().to_owned(),
            line: number.line(),
            dialled: case.call.routing.dialled,
            event: fields.event.clone(),
            flags: fields.flags.clone(),
            high_priority: fields.high_priority,
            istat: fields.istat(),
            comune: comune.map_or("", |comune| comune.name).to_owned(),
            province: comune.map_or("", |comune| comune.province).to_owned(),
            locality: trimmed(address.place().map_or(address.locality(), |place| &place.name)),
            street: trimmed(&address.street().text),
            civic: trimmed(&address.civic().text),
            crossing: trimmed(&address.crossing().text),
            reference: trimmed(address.reference()),
            lat: point.map(|point| point.lat),
            lon: point.map(|point| point.lon),
            forced: address.forced().into_iter().map(str::to_owned).collect(),
            surname: trimmed(&fields.surname),
            name: trimmed(&fields.name),
            notes: trimmed(&fields.notes),
            primary: route.map(|route| route.primary.clone()),
            copies: route.map(|route| route.copies.clone()).unwrap_or_default(),
            police: route.map(|route| route.police.clone()),
            assumed: route.and_then(|route| route.assumed),
            overridden: fields.choice.primary.is_some() || fields.choice.copies.is_some(),
            deliveries: case.deliveries.clone(),
            callbacks: case.callbacks.clone(),
            corrects: case.corrects,
            corrected_by: case.corrected_by,
            repeats: fields.repeats,
            kind: Kind::of(case),
            unanswered: case.abandoned.is_some(),
            silent: fields.silent.is_some(),
            language: fields.language.clone(),
            major: fields.major,
            vehicle: case.vehicle().cloned(),
            transcript: case.transcript.clone(),
            recordings: case.recordings.clone(),
            paper: case.paper.as_ref().map(|form| form.serial.clone()),
            reopens: case.reopens,
            other_number: case.phone.reach.other_number.clone(),
            // A correction begins as a copy of its card.
            missed: if case.corrects.or(case.reopens).is_none() { fields.missed.clone() } else { Vec::new() },
        }
    }

    /// What a search by text looks through.
    pub fn words(&self) -> String {
        let place =
            [&self.comune, &self.locality, &self.street, &self.civic, &self.crossing, &self.reference];
        let id = self.id.to_string();
        let rest = [&id, &self.caller_number, &self.surname, &self.name, &self.notes];
        let words = place.into_iter().chain(rest).chain(&self.event).chain(&self.primary);
        text::fold(
            &words
                .chain(self.transcript.messages().map(|message| &message.text))
                .map(String::as_str)
                .collect::<Vec<_>>()
                .join(" "),
        )
    }
}
