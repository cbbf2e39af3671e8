//! The one line that says what to ask or press next, the card's warnings, and the key bar.

use chrono::TimeDelta;

use super::Desk;
use super::form::Field;
use super::overlay::Overlay;
use crate::base::time::seconds;
use crate::base::{Msg, msg};
use crate::editor::action::Action;
use crate::procedure::call::{Caller, Cause, Progress};
use crate::procedure::callback::{self, ATTEMPTS_OWED, Attempt, Duty};
use crate::procedure::card::Check;
use crate::procedure::case::{Case, Stage};
use crate::procedure::fact::OperatorState;
use crate::procedure::fixes;
use crate::procedure::location::Fix;
use crate::procedure::modes::Declared;
use crate::procedure::questions::Topic;
use crate::procedure::request::Situation;
use crate::procedure::routing::Outcome;

/// What the key bar offers, of what is possible now.
const KEY_BAR: [Action; 22] = [
    Action::Answer,
    Action::OpenCard,
    Action::ImportNumber,
    Action::CallBack,
    Action::Reply,
    Action::Link,
    Action::ImportLocation,
    Action::Classify,
    Action::Transfer,
    Action::Release,
    Action::Close,
    Action::PickPsap,
    Action::Priority,
    Action::Voicemail,
    Action::Correct,
    Action::TransferToQueue,
    Action::Map,
    Action::Interpreter,
    Action::Hold,
    Action::Break,
    Action::Archive,
    Action::Palette,
];

/// How long a PSAP2 may ring before the desk names the other ways.
const SLOW_PSAP: TimeDelta = seconds(10);

/// The caller hung up in the queue, and has answered no callback.
fn never_spoke(case: &Case) -> bool {
    case.abandoned.is_some() && !case.callbacks.contains(&Attempt::ANSWERED)
}

impl Desk {
    /// A question in the site's words.
    pub fn question(&self, topic: Topic) -> String {
        self.question_about(topic, self.fix())
    }

    /// The first question was put about the first fix, whatever has come since.
    pub fn question_as_asked(&self, topic: Topic) -> String {
        let reports = self.view.iter().flat_map(|view| &view.case.reports);
        self.question_about(topic, reports.flat_map(|report| report.fixes()).next())
    }

    fn question_about(&self, topic: Topic, fix: Option<&Fix>) -> String {
        let place = fix.and_then(|fix| match &fix.civic {
            Some(civic) if !civic.street.is_empty() => {
                Some(format!("{} {}", civic.street, civic.number).trim().to_owned())
            }
            _ => Self::fix_comuni(fix).first().map(|(comune, _)| comune.name.to_owned()),
        });
        self.site.questions.text(topic, self.lang).replace("{place}", &place.unwrap_or_default())
    }

    pub fn prompt(&self) -> Msg {
        if let Some(prompt) = self.coaching_prompt() {
            return prompt;
        }
        let next = self.board.next_for(self.id, self.now);
        if let Some(prompt) =
            self.paper_prompt().or_else(|| self.handset_prompt()).filter(|_| self.overlay.is_none())
        {
            return prompt;
        }
        match (&self.overlay, self.situation()) {
            (Some(Overlay::Picker(picker)), _) => picker.list.hint(),
            (Some(Overlay::Page(page)), _) if page.card.is_some() => msg!("prompt-card-page"),
            (Some(Overlay::Page(_)), _) => msg!("prompt-page"),
            (Some(Overlay::Map), _) => msg!("prompt-map"),
            (Some(Overlay::KeyTest(_)), _) => msg!("prompt-key-test"),
            (None, Some(situation)) => self
                .line_prompt(&situation)
                .or_else(|| self.kind_prompt(&situation))
                .unwrap_or_else(|| self.card_prompt(&situation)),
            (None, None) if self.state.0 == OperatorState::Break => msg!("prompt-break"),
            (None, None) if next.is_some_and(|waiting| waiting.desk.is_some()) => msg!("prompt-resume"),
            (None, None) if next.is_some() => msg!("prompt-answer"),
            (None, None) if !self.board.callbacks.is_empty() => msg!("prompt-claim"),
            (None, None) if self.board.status.declared == Some(Declared::NotOperating) => {
                msg!("prompt-diverted")
            }
            (None, None) => msg!("prompt-idle"),
        }
    }

    /// What the state of the line calls for, which comes before any question.
    fn line_prompt(&self, situation: &Situation<'_>) -> Option<Msg> {
        let case = situation.case;
        let centre = self.site.name_of(&situation.route.primary, self.lang);
        let is_sent = case.card.sent().is_some();
        let is_slow = case
            .phone
            .psap
            .as_ref()
            .is_some_and(|party| !party.is_hotline && self.now - party.since >= SLOW_PSAP);
        let prompt = match (situation.progress(), case.phone.caller, case.duty()) {
            _ if !case.has_card() => msg!("prompt-outgoing"),
            (Some(Progress::Dialling), ..) if is_slow => msg!("prompt-psap-slow"),
            (Some(Progress::Answered), Caller::Held, _) if self.is_text() => {
                msg!("prompt-announce-text", place = self.announcement())
            }
            (Some(Progress::Answered), Caller::Held, _) if situation.route.outcome == Outcome::Inoltro => {
                msg!("prompt-announce-forward", place = self.announcement())
            }
            (Some(Progress::Joined), ..) if self.is_text() && is_sent => msg!("prompt-relay"),
            (Some(Progress::Dialling), ..) => msg!("prompt-dialling", centre = centre),
            (Some(Progress::Answered), Caller::Held, _) => {
                msg!("prompt-announce", place = self.announcement())
            }
            (Some(_), _, Duty::Inform) => msg!("prompt-inform"),
            (Some(_), _, Duty::CallBack) if is_sent => msg!("prompt-sent-still-owed"),
            (Some(_), ..) if !is_sent => msg!("prompt-send", centre = centre),
            (Some(_), ..)
                if case.deliveries.first().is_some_and(|main| main.must_be_read_aloud(self.now)) =>
            {
                msg!("prompt-read-aloud")
            }
            (Some(_), ..) => msg!("prompt-leave"),
            (None, ..) if case.phone.psap.is_some() => msg!("prompt-redial", centre = centre),
            (None, Caller::Dialling { .. }, _) => msg!("prompt-calling-back"),
            (None, _, Duty::CallBack) => {
                let attempt = callback::vain_attempts(&case.callbacks) + 1;
                let prompt =
                    if never_spoke(case) { msg!("prompt-call-abandoned") } else { msg!("prompt-call-back") };
                prompt.with("attempt", attempt).with("owed", ATTEMPTS_OWED)
            }
            (None, ..) if case.is_unreached() => msg!("prompt-unreached"),
            (None, Caller::Held, _) => msg!("prompt-held"),
            (None, _, Duty::Inform) => msg!("prompt-call-to-inform", centre = centre),
            (None, ..) if self.failed_centre().is_some() => msg!("prompt-psap-failed"),
            (None, ..) if is_sent && case.handed_over => msg!("prompt-release"),
            (None, ..) if is_sent => msg!("prompt-transfer", centre = centre),
            (None, ..) if case.corrects.is_some() => msg!("prompt-correction", centre = centre),
            _ => return None,
        };
        Some(prompt)
    }

    /// What a call that is not plain needs before the usual questions.
    fn kind_prompt(&self, situation: &Situation<'_>) -> Option<Msg> {
        let (case, draft) = (situation.case, &self.form.draft);
        let centre = self.site.name_of(&situation.route.primary, self.lang);
        let is_unplaced = draft.locality.is_empty() && self.is_possible(Action::ImportLocation);
        let prompt = match &case.phone.interpreter {
            _ if !self.form.suggestions.is_empty() => return None,
            Some(party) if party.progress == Progress::Dialling => msg!("prompt-interpreter-dialling"),
            _ if self.suspended().is_some() => msg!("prompt-suspended"),
            _ if case.alarm.is_some() => msg!("prompt-alarm", centre = centre),
            _ if draft.silent.is_some() && is_unplaced => msg!("prompt-silent-place"),
            _ if draft.silent.is_some() => msg!("prompt-silent", centre = centre),
            _ if self.is_text() && draft.event.is_some() && draft.place.is_some() => {
                msg!("prompt-transfer", centre = centre)
            }
            _ if self.is_text() => msg!("prompt-text"),
            _ => return None,
        };
        Some(prompt)
    }

    /// The card's own centre, if the last call to it failed.
    fn failed_centre(&self) -> Option<&(String, Cause)> {
        let view = self.view.as_ref()?;
        view.case.phone.failed.as_ref().filter(|(code, _)| *code == view.advice.proposal.route.primary)
    }

    /// H1: the località and the street.
    fn announcement(&self) -> String {
        let draft = &self.form.draft;
        let parts =
            [draft.locality.trim(), draft.street.text.trim()].into_iter().filter(|part| !part.is_empty());
        Some(parts.collect::<Vec<_>>().join(", "))
            .filter(|said| !said.is_empty())
            .unwrap_or_else(|| self.lang.say("place-not-known"))
    }

    /// C1, C4, C5: the next thing that the card lacks.
    fn card_prompt(&self, situation: &Situation<'_>) -> Msg {
        let (draft, focus) = (&self.form.draft, self.form.focus);
        let ask = |message: Msg, topic| message.with("question", self.question(topic));
        let is_empty = |field: Field| field.text(draft).trim().is_empty();
        let centre = self.site.name_of(&situation.route.primary, self.lang);
        let has_name = !is_empty(Field::Surname) || self.form.asked.contains(&Topic::Name);
        let lacks_address = draft.event.is_some() && is_empty(Field::Civic) && self.needs_complete_level();
        match focus {
            _ if !self.card_is_open() => ask(msg!("prompt-open-card"), Topic::Greeting),
            _ if !self.form.suggestions.is_empty() => msg!("prompt-suggestion"),
            Field::Locality if is_empty(focus) && self.is_possible(Action::ImportNumber) => {
                msg!("prompt-import-number")
            }
            Field::Locality if is_empty(focus) && self.where_topic() == Topic::Where => {
                ask(msg!("prompt-type-place"), Topic::Where)
            }
            Field::Locality if is_empty(focus) => ask(msg!("prompt-import-place"), self.where_topic()),
            Field::Surname | Field::Name if is_empty(focus) && draft.event.is_some() => {
                ask(msg!("prompt-fill"), Topic::Name)
            }
            Field::Surname if !is_empty(focus) && is_empty(Field::Name) && draft.event.is_none() => {
                msg!("prompt-next-or-classify", field = Field::Name.label())
            }
            Field::Locality if lacks_address => msg!("prompt-street-next", centre = centre),
            Field::Street | Field::Civic if lacks_address => msg!("prompt-street-first", centre = centre),
            _ if draft.event.is_some() && !has_name => msg!("prompt-name-or-transfer", centre = centre),
            _ if draft.event.is_some() => ask(msg!("prompt-say-and-transfer", centre = centre), Topic::Hold),
            Field::Locality if is_empty(Field::Street) => {
                msg!("prompt-next-or-classify", field = Field::Street.label())
            }
            Field::Street if !is_empty(focus) && is_empty(Field::Civic) && !self.form.is_on_motorway() => {
                msg!("prompt-next-or-classify", field = Field::Civic.label())
            }
            _ => match self.form.topic() {
                Some(topic) => ask(msg!("prompt-fill-or-classify"), topic),
                None => ask(msg!("prompt-classify"), Topic::What),
            },
        }
    }

    /// L7: in a comune with a zone plan the card should have more than the base level. The plan
    /// only chooses between the police forces, and covers no motorway.
    fn needs_complete_level(&self) -> bool {
        let Some(proposal) = self.view.as_ref().map(|view| &view.advice.proposal) else { return false };
        let centre = self.site.directory.get(&proposal.route.primary);
        let is_planned = proposal.has_plan && centre.is_some_and(|centre| centre.agency.is_police());
        is_planned
            && self.form.draft.place.is_some()
            && !self.form.draft.is_complete()
            && !self.form.is_on_motorway()
    }

    /// A fault that lasts.
    pub fn alarm(&self) -> Option<Msg> {
        self.board
            .health
            .archive_fault
            .as_ref()
            .map(|fault| msg!("alarm-archive", cause = fault.root().clone()))
    }

    /// What the operator should know of the card before it goes.
    pub fn warning(&self) -> Option<Msg> {
        if self.view.as_ref().is_some_and(|view| view.case.stage == Stage::Queued)
            && !self.board.queue.is_empty()
        {
            return Some(msg!("warning-desk-phone"));
        }
        let main = self.view.as_ref().and_then(|view| view.case.deliveries.first());
        let is_current = self.case().is_some() || self.state.0 == OperatorState::WrapUp;
        if let Some(main) = main.filter(|main| is_current && main.must_be_read_aloud(self.now)) {
            return Some(msg!("warning-read-aloud", centre = self.site.name_of(&main.to, self.lang)));
        }
        let case: &Case = self.case()?;
        let draft = &self.form.draft;
        let is_typing = !self.form.suggestions.is_empty();
        let forced = draft.forced();
        if self.overlay.is_some() && case.duty() != Duty::None {
            Some(if never_spoke(case) { msg!("warning-abandoned") } else { msg!("warning-dropped") })
        } else if let Some((code, cause)) = self.failed_centre() {
            let centre = self.site.name_of(code, self.lang);
            Some(msg!("warning-psap-failed", centre = centre, cause = super::sheet::cause(*cause)))
        } else if let Some(cause) = case.phone.interpreter_failed {
            Some(msg!("warning-interpreter-failed", cause = super::sheet::cause(cause)))
        } else if let Some((first, suspension)) = self.suspended() {
            let centre = self.site.name_of(&suspension.by, self.lang);
            Some(msg!("warning-suspended", centre = centre, card = first.to_string()))
        } else if !forced.is_empty() && !is_typing {
            Some(msg!("warning-forced", values = forced.join(", ")))
        } else if self.form.street_is_from.is_some_and(|istat| Some(istat) != draft.istat())
            && draft.street.check == Check::Unchecked
        {
            Some(msg!("warning-street-of-other-comune"))
        } else if draft.major && self.situation().is_some_and(|now| now.route.outcome == Outcome::Inoltro) {
            Some(msg!("warning-major-elsewhere"))
        } else if let Some(apart) = fixes::disagreement(&case.reports) {
            let kilometres = format!("{:.1}", apart.distance_m / 1000.0);
            Some(msg!(
                "warning-disagreement",
                best = apart.best.label(),
                other = apart.other.label(),
                km = kilometres
            ))
        } else if self.is_outside_fix() && !is_typing {
            Some(msg!("warning-outside-fix"))
        } else if let Some(source) = self.sharper_fix() {
            Some(msg!("warning-sharper-fix", source = source.label()))
        } else if self.needs_complete_level() {
            Some(msg!("warning-plan"))
        } else if draft.place.is_none() && self.fix().is_some_and(|fix| Self::fix_comuni(fix).len() > 1) {
            Some(msg!("warning-several-comuni"))
        } else {
            None
        }
    }

    /// An action's name, or what it comes to just now, in the prompt's own word.
    fn key_label(&self, action: Action) -> String {
        let situation = self.situation();
        let progress = situation.as_ref().and_then(|now| now.progress());
        let sends = situation.is_some_and(|now| now.route.outcome == Outcome::Invio);
        let is_held = self.case().is_some_and(|case| case.phone.caller == Caller::Held);
        let is_parked_next = self.board.next_for(self.id, self.now).is_some_and(|next| next.desk.is_some());
        let is_calling_interpreter = self
            .case()
            .and_then(|case| case.phone.interpreter.as_ref())
            .is_some_and(|party| party.progress == Progress::Dialling);
        let label = match (action, progress) {
            (Action::Transfer, Some(Progress::Answered)) if sends && is_held && !self.is_text() => {
                msg!("key-bar-send")
            }
            (Action::Transfer, Some(Progress::Answered)) if sends => msg!("key-bar-send-only"),
            (Action::Transfer, _) if sends && self.is_on_handset() => msg!("key-bar-send-only"),
            (Action::Answer, _) if is_parked_next => msg!("key-bar-resume"),
            (Action::Hold, _) if is_held => msg!("key-bar-resume"),
            (Action::Release, Some(Progress::Dialling)) => msg!("key-bar-cancel"),
            (Action::Release, None) if is_calling_interpreter => msg!("key-bar-cancel"),
            (Action::Release, Some(Progress::Joined)) => msg!("key-bar-leave"),
            _ => return action.label(self.lang),
        };
        label.text(self.lang)
    }

    /// Each key that can be pressed now, with its label, most needed first.
    pub fn key_bar(&self) -> Vec<(&str, String)> {
        let mut bar: Vec<(&str, String)> = Vec::new();
        // Steps that are done go last, to leave a narrow bar for what is still to do.
        let mut actions = KEY_BAR;
        actions.sort_by_key(|action| match action {
            Action::Interpreter if self.may_need_interpreter() => 0,
            Action::ImportLocation if self.form.draft.place.is_some() => 2,
            Action::Classify if self.form.draft.event.is_some() => 2,
            _ => 1,
        });
        let paper = self.needs_paper().then_some(Action::PaperForm);
        for action in paper.into_iter().chain(actions).filter(|action| self.is_possible(*action)) {
            let key = self.key(action).filter(|key| bar.iter().all(|(shown, _)| shown != key));
            bar.extend(key.map(|key| (key, self.key_label(action))));
        }
        bar
    }
}
