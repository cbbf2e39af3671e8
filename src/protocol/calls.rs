//! How the figures count a call, answered or not. Nothing here is personal.

use super::summary::Kind;
use crate::base::Time;
use crate::base::message::variant_name;
use crate::geo;
use crate::procedure::call::Medium;
use crate::procedure::callback::Attempt;
use crate::procedure::card::CardId;
use crate::procedure::case::{Case, Stage, own_line};
use crate::procedure::fact::Reason;
use crate::procedure::fixes;
use crate::procedure::number::CallerId;

/// Q9: a caller who hangs up within this time has abandoned the call, and after it the call is lost.
const ABANDONED_WITHIN_MS: i64 = 20_000;
pub const UNKNOWN: &str = "unknown";

/// What became of a call's wait. Every call has exactly one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Answered,
    Abandoned,
    Lost,
    Diverted,
    Waiting,
    /// Still ringing when its practice session was closed.
    Left,
}

impl Fate {
    pub const ALL: [Self; 6] =
        [Self::Answered, Self::Abandoned, Self::Lost, Self::Diverted, Self::Waiting, Self::Left];

    pub fn name(self) -> &'static str {
        match self {
            Self::Answered => "answered",
            Self::Abandoned => "abandoned",
            Self::Lost => "lost",
            Self::Diverted => "diverted",
            Self::Waiting => "waiting",
            Self::Left => "left",
        }
    }

    /// With the time at which the call left the queue.
    fn of(case: &Case, practice_since: Option<Time>) -> (Self, Option<Time>) {
        if case.call.line == own_line(case.id) {
            return (Self::Answered, None);
        }
        // A text waits to be read, whether or not its writer has stayed.
        let hung_up = case.abandoned.filter(|_| case.call.medium != Medium::Text);
        if let Some(taken) = case.taken.filter(|taken| hung_up.is_none_or(|at| *taken < at)) {
            return (Self::Answered, Some(taken));
        }
        if let Some(elsewhere) = &case.answered_elsewhere {
            return (Self::Diverted, Some(elsewhere.at));
        }
        if practice_since.is_some_and(|since| case.arrived < since && hung_up.is_none_or(|at| at >= since)) {
            return (Self::Left, None);
        }
        match (hung_up.or((case.stage == Stage::Aside).then_some(case.stage_since)), &case.phone.psap) {
            (Some(at), _) if (at - case.arrived).num_milliseconds() <= ABANDONED_WITHIN_MS => {
                (Self::Abandoned, Some(at))
            }
            (Some(at), _) => (Self::Lost, Some(at)),
            (None, Some(centre)) => (Self::Diverted, Some(centre.since)),
            (None, None) if case.stage == Stage::Ended => (Self::Left, None),
            (None, None) => (Self::Waiting, None),
        }
    }
}

/// What a case does to the archive's view of calls.
#[derive(Clone, Debug)]
pub enum Entry {
    Put(Box<Counted>),
    Correct(Box<Corrected>),
    /// The call is counted by its paper form.
    Drop(CardId),
}

#[derive(Clone, Debug)]
pub struct Counted {
    pub id: CardId,
    pub arrived: Time,
    /// From the arrival to leaving the queue, to the card's sending, and to the end.
    pub wait_ms: Option<i64>,
    pub to_send_ms: Option<i64>,
    pub length_ms: Option<i64>,
    pub fate: Fate,
    /// Source, dialled number, line, location, reason and callback, with commas between. They take few
    /// values together, so that a report looks them up at once.
    pub traits: String,
    pub handling: Handling,
}

/// A correction is no call of its own: it changes how the first one is counted.
#[derive(Clone, Debug)]
pub struct Corrected {
    pub by: CardId,
    pub of: CardId,
    /// When the call ended, if it went on under the correction.
    pub ended: Option<Time>,
    pub handling: Handling,
}

/// What a correction can change.
#[derive(Clone, Debug)]
pub struct Handling {
    pub outcome: Option<String>,
    pub recipient: Option<String>,
    pub event: Option<String>,
    pub province: Option<String>,
    pub language: Option<String>,
}

impl Entry {
    /// `practice_since` is when the centre started, if it is a practice one.
    pub fn of(case: &Case, practice_since: Option<Time>) -> Option<Self> {
        let fields = case.fields();
        let (fate, left_queue) = Fate::of(case, practice_since);
        // A call that has joined a card is handled there.
        let ended = (case.stage == Stage::Ended && case.joined_card.is_none()).then_some(case.stage_since);
        let sent = case.card.sent();
        let answerer = case.answered_elsewhere.as_ref().map(|elsewhere| &elsewhere.by);
        let diverted_to =
            answerer.or(case.phone.psap.as_ref().map(|to| &to.code)).filter(|_| fate == Fate::Diverted);
        let handling = Handling {
            outcome: case.outcome().map(variant_name),
            recipient: sent.map(|sent| &sent.route().primary).or(diverted_to).cloned(),
            event: fields.event.clone(),
            province: fields.istat().and_then(geo::comune).map(|comune| comune.province.to_owned()),
            language: fields.language.clone(),
        };
        let after_arrival = |at: Option<Time>| {
            at.filter(|_| left_queue.is_some()).map(|at| (at - case.arrived).num_milliseconds())
        };
        Some(match case.corrects.or(case.reopens) {
            _ if case.call.medium == Medium::Outgoing => return None,
            Some(of) => {
                sent?;
                let has_caller = [case.id, of].iter().all(|card| case.call.line != own_line(*card));
                Self::Correct(Box::new(Corrected {
                    by: case.id,
                    of,
                    ended: ended.filter(|_| has_caller),
                    handling,
                }))
            }
            None if case.closed == Some(Reason::OnPaper) => Self::Drop(case.id),
            None => Self::Put(Box::new(Counted {
                id: case.id,
                arrived: case.arrived,
                wait_ms: after_arrival(left_queue),
                to_send_ms: after_arrival(sent.map(|sent| sent.at())),
                length_ms: after_arrival(ended),
                fate,
                traits: traits(case),
                handling,
            })),
        })
    }
}

/// See [`Counted::traits`].
fn traits(case: &Case) -> String {
    let is_by_hand = case.call.line == own_line(case.id);
    let source = match &case.paper {
        Some(_) => "paper".to_owned(),
        None if is_by_hand => "handset".to_owned(),
        None => variant_name(Kind::of(case)),
    };
    let from = if is_by_hand { CallerId::parse(&case.fields().number) } else { case.call.from.clone() };
    let location = match fixes::ranked(&case.reports).first() {
        Some((report, _)) => variant_name(report.source()),
        None if !case.reports.is_empty() => "no-fix".to_owned(),
        None if case.ced.asked > 0 => "no-answer".to_owned(),
        None => "not-asked".to_owned(),
    };
    let callback = match case.callbacks.contains(&Attempt::ANSWERED) {
        true => "reached",
        false if case.callbacks.is_empty() => "",
        false => "unreached",
    };
    let dialled = case.call.routing.dialled.map_or(UNKNOWN, |dialled| dialled.as_str());
    let reason = case.closed.filter(|_| case.card.sent().is_none()).map(variant_name).unwrap_or_default();
    format!("{source},{dialled},{},{location},{reason},{callback}", variant_name(from.line()))
}
