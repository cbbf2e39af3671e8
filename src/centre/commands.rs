//! What the centre does with a desk's command.

use super::lookup::{Found, Looked, Lookup, Wanted};
use super::{Centre, Open};
use crate::base::{msg, text};
use crate::procedure::call::DeskId;
use crate::procedure::callback::Duty;
use crate::procedure::card::{CardId, Change, Draft, MAX_FIELD_CHARS, Silence};
use crate::procedure::case::{self, Case, Stage};
use crate::procedure::fact::{Actor, Correction, Fact, Reason};
use crate::procedure::lead::Decision;
use crate::procedure::number::CallerId;
use crate::procedure::request::{Refusal, Request, Situation};
use crate::protocol::{Command, Envelope, Event, OpenCard, Waiting};

type Done = Result<(), Refusal>;

impl Centre {
    /// The answer, unless it has to wait for the archive.
    pub(super) fn command(&mut self, desk: DeskId, Envelope { seq, command }: Envelope) -> Option<Event> {
        let Some(by) = self.seats.get(&desk).map(|seat| seat.actor.clone()) else {
            return Some(Event::Done { seq, refusal: Some(msg!("refuse-not-signed-in").into()) });
        };
        if self.seats.get(&desk).is_some_and(|seat| seat.is_remote) {
            let last = self.synced.entry(desk).or_default();
            let is_repeat = seq <= *last;
            *last = seq.max(*last);
            self.output.batch.synced.insert(desk, *last);
            // Only the archive knows whether a form has entered, and it takes each form once.
            if is_repeat && !matches!(command, Command::Paper { .. }) {
                return Some(Event::Done { seq, refusal: None });
            }
        }
        let lookup = |wanted| Lookup { by: by.clone(), seq, wanted };
        let done = match command {
            Command::Answer
            | Command::Claim
            | Command::Dial { .. }
            | Command::OpenByHand
            | Command::Correct { .. }
                if desk.is_console() =>
            {
                Err(msg!("api-no-desk").into())
            }
            Command::Answer => self.answer(&by),
            Command::Claim => self.claim(&by),
            Command::Edit { card, draft, settled } => self.edit(&by, card, *draft, settled),
            Command::Act { card, request, confirmed } => self.act(&by, card, &request, confirmed),
            Command::Correct { card, changes } => match self.cases.get(&card) {
                Some(open) => self.correct(&by, &open.case.clone(), changes),
                None => return self.look_up(lookup(Wanted::ToCorrect(card, changes))),
            },
            Command::Suspend { card } => self.toggle_suspension(&by, card).map_err(Refusal::from),
            Command::Dial { code } => self.dial(&by, code),
            Command::Break => self.require_free(desk).and_then(|()| Ok(self.toggle_break(desk)?)),
            // An empty card would keep the desk from getting the call that it is about to pick up.
            Command::OpenByHand if self.board.ringing.contains(&desk) => {
                Err(msg!("prompt-handset-ringing").into())
            }
            Command::UseHandset { is_on } => {
                self.seats.get_mut(&desk).into_iter().for_each(|seat| seat.is_on_handset = is_on);
                Ok(())
            }
            Command::OpenByHand => self.require_free(desk).map(|()| self.open_by_hand(&by)),
            Command::Paper { form } => {
                return self.look_up(lookup(Wanted::Paper(form, self.site.clone(), self.practice)));
            }
            Command::SignOut => self.require_free(desk).map(|()| drop(self.seats.remove(&desk))),
            Command::Decide {
                decision: decision @ (Decision::MajorEvent { card } | Decision::Resend { card }),
            } => match self.cases.get(&card) {
                Some(open) => self.decide_on(&by, decision, &open.case.clone()).map_err(Refusal::from),
                None => return self.look_up(lookup(Wanted::ToDecide(card, decision))),
            },
            Command::Decide { decision } => self.decide(&by, decision).map_err(Refusal::from),
            Command::Search { text } => {
                let text = text::tidy(&text, MAX_FIELD_CHARS);
                self.trace(None, &by, Fact::Searched { text: text.clone() });
                return self.look_up(lookup(Wanted::Cards(text)));
            }
            Command::Read { card } => return self.look_up(lookup(Wanted::History(card))),
        };
        Some(Event::Done { seq, refusal: done.err() })
    }

    fn look_up(&mut self, lookup: Lookup) -> Option<Event> {
        self.output.lookups.push(lookup);
        None
    }

    pub(super) fn looked(&mut self, Looked { lookup, found }: Looked) -> (DeskId, Event) {
        let Lookup { by, seq, wanted } = lookup;
        let event = match (found, wanted) {
            (Err(why), _) => Event::Done { seq, refusal: Some(why.into()) },
            (Ok(Found::Cards(cards)), _) => Event::Found { seq, cards },
            (Ok(Found::Card(_, records)), Wanted::ToCorrect(card, changes)) => {
                let case = Case::replay(&records)
                    .ok_or_else(|| msg!("card-unknown", card = card.to_string()).into());
                Event::Done { seq, refusal: case.and_then(|case| self.correct(&by, &case, changes)).err() }
            }
            (Ok(Found::Entered(case)), _) => {
                self.adopt(&case);
                Event::Done { seq, refusal: None }
            }
            (Ok(Found::Card(_, records)), Wanted::ToDecide(card, decision)) => {
                let case =
                    Case::replay(&records).ok_or_else(|| msg!("card-unknown", card = card.to_string()));
                Event::Done {
                    seq,
                    refusal: case
                        .and_then(|case| self.decide_on(&by, decision, &case))
                        .err()
                        .map(Refusal::from),
                }
            }
            (Ok(Found::Card(summary, records)), _) => {
                self.trace(Some(summary.id), &by, Fact::Viewed);
                Event::History { seq, summary, records }
            }
        };
        (by.desk, event)
    }

    fn require_free(&self, desk: DeskId) -> Done {
        match self.at_desk(desk).next() {
            Some(case) => Err(case.why_still_open().into()),
            None => Ok(()),
        }
    }

    fn answer(&mut self, by: &Actor) -> Done {
        let own = self.at_desk(by.desk).next().and_then(|case| self.board.redial_for(case.id));
        if let Some((call, open)) = own.map(|(call, open)| (call.card, open)) {
            if !open.can_join {
                let why = if open.is_its_caller {
                    msg!("refuse-redial-line-busy")
                } else {
                    msg!("refuse-maybe-another-caller")
                };
                return Err(why.into());
            }
            self.join(by, call, open.card);
            return Ok(());
        }
        self.require_free(by.desk)?;
        let why_not = if self.has_no_phone(by.desk) {
            msg!("warning-no-phone")
        } else if self.board.parked.is_empty() {
            msg!("refuse-nobody-waiting")
        } else {
            msg!("refuse-kept-for-desk")
        };
        let Waiting { card, open_card, .. } = *self.board.next_for(by.desk, self.now).ok_or(why_not)?;
        self.take(by, card, open_card);
        Ok(())
    }

    /// Brings a waiting call to a desk, on its phone's open card if it can join that. Gives the card.
    pub(super) fn take(&mut self, by: &Actor, call: CardId, open_card: Option<OpenCard>) -> CardId {
        if let Some(open) = open_card.filter(|open| open.can_join) {
            self.join(by, call, open.card);
            return open.card;
        }
        let ask_ced =
            self.cases.get(&call).is_some_and(|open| open.case.may_ask_ced()).then_some(Fact::CedAsked);
        self.record(call, Some(by), [Fact::Taken].into_iter().chain(ask_ced));
        call
    }

    fn claim(&mut self, by: &Actor) -> Done {
        self.require_free(by.desk)?;
        if self.has_no_phone(by.desk) {
            return Err(msg!("warning-no-phone").into());
        }
        // Two desks never ring one person, nor does one ring a person who is on the line.
        let is_at_a_desk = |number: &CallerId| {
            self.cases
                .values()
                .any(|open| open.case.desk().is_some() && open.case.callback_number().is_same_phone(number))
        };
        let mut why_not = msg!("refuse-no-callbacks");
        let is_free = |owed: &&Waiting| {
            let Some(number) = self.cases.get(&owed.card).map(|open| open.case.callback_number()) else {
                return false;
            };
            let is_busy = self.require_not_in_hand(owed.card, number).map_err(|why| why_not = why).is_err();
            !is_busy && !is_at_a_desk(number)
        };
        let next = self
            .board
            .callbacks
            .iter()
            .filter(is_free)
            .min_by_key(|owed| (!owed.high_priority, owed.desk.is_none()));
        let card = next.ok_or(why_not)?.card;
        self.record(card, Some(by), [Fact::Taken]);
        self.act(by, card, &Request::OpenCard, false)?;
        match self.cases.get(&card).map(|open| open.case.duty()) {
            Some(Duty::CallBack) => self.act(by, card, &Request::CallBack, false),
            _ => Ok(()),
        }
    }

    fn dial(&mut self, by: &Actor, code: String) -> Done {
        self.require_free(by.desk)?;
        let number =
            self.site.phone_of(&code).ok_or_else(|| msg!("refuse-unknown-centre", code = &code))?.to_owned();
        let card =
            self.begin(Some(by), Fact::Dialled { line: case::own_line(self.next_card()), code, number });
        self.record(card, Some(by), [Fact::Taken]);
        Ok(())
    }

    fn own(&mut self, by: &Actor, card: CardId) -> Result<&mut Open, Refusal> {
        let open = self.cases.get_mut(&card).filter(|open| open.case.desk() == Some(by.desk));
        open.ok_or_else(|| msg!("refuse-no-call").into())
    }

    /// A desk's directory may be newer than the centre's. A code that is not known is dropped, and the
    /// rest of the card is kept.
    fn edit(&mut self, by: &Actor, card: CardId, mut draft: Draft, settled: bool) -> Done {
        let is_unknown = |code: &mut String| self.site.phone_of(code).is_none();
        let mut unknown = draft.choice.primary.take_if(is_unknown);
        if let Some(copies) = &mut draft.choice.copies {
            unknown = copies.extract_if(.., is_unknown).last().or(unknown);
        }
        let silence = if self.site.call_back_silent { Silence::CallBack } else { Silence::NoCallback };
        let draft = Draft { silent: draft.silent.map(|_| silence), ..draft };
        let Some(open) = self
            .cases
            .get_mut(&card)
            .filter(|open| open.case.desk() == Some(by.desk) && open.case.is_editable())
        else {
            return self.keep_late_typing(by, card, draft.bounded());
        };
        let is_on_hotline = open.case.phone.psap.as_ref().is_some_and(|party| party.is_hotline);
        open.typing = Some(Draft { high_priority: draft.high_priority || is_on_hotline, ..draft }.bounded());
        self.typed.insert(card);
        if settled {
            self.settle(by, card);
        }
        unknown.map_or(Ok(()), |code| Err(msg!("refuse-unknown-centre", code = code).into()))
    }

    /// What a desk typed while it was cut off changes no card that has moved on, but is not lost.
    fn keep_late_typing(&mut self, by: &Actor, card: CardId, draft: Draft) -> Done {
        let open = self.cases.get(&card);
        let changes = open.map_or(&Draft::default(), Open::fields).changes_to(&draft);
        let is_frozen = open.is_some_and(|open| open.case.card.sent().is_some());
        // One that waits on a list, and that nobody else has had since, is still that operator's.
        let is_waiting = open.map(|open| &open.case).is_some_and(|case| {
            matches!(case.stage, Stage::Aside | Stage::Queued)
                && case.is_editable()
                && case.holder.as_ref() == Some(by)
        });
        let is_unknown = open.is_none() && !changes.is_empty();
        if is_waiting {
            self.cases.get_mut(&card).into_iter().for_each(|open| open.typing = Some(draft.clone()));
            self.settle(by, card);
            return Ok(());
        } else if !changes.is_empty() && card.0 <= self.shared.last_card {
            self.trace(Some(card), by, Fact::LateTyping { changes });
        }
        Err(match (is_frozen, is_unknown) {
            (true, _) => msg!("refuse-frozen"),
            (false, true) => msg!("offline-card-gone", card = card.to_string()),
            (false, false) => msg!("refuse-no-call"),
        }
        .into())
    }

    /// Logs what has been typed, as one fact.
    pub(super) fn settle(&mut self, by: &Actor, card: CardId) {
        let Some(open) = self.cases.get_mut(&card) else { return };
        let changes =
            open.typing.take().map(|typing| open.case.fields().changes_to(&typing)).unwrap_or_default();
        if !changes.is_empty() {
            self.record(card, Some(by), [Fact::Edited { changes }]);
        }
    }

    pub(super) fn act(&mut self, by: &Actor, card: CardId, request: &Request, confirmed: bool) -> Done {
        self.own(by, card)?;
        self.settle(by, card);
        let open = self.cases.get(&card).ok_or_else(|| msg!("refuse-no-call"))?;
        let route = self.propose(open).route;
        let situation =
            Situation { case: &open.case, site: &self.site, route: &route, confirmed, now: self.now };
        let facts = situation.decide(request)?;
        let dials = |fact: &Fact| matches!(fact, Fact::CallbackDialled { .. } | Fact::Consulted { .. });
        if self.has_no_phone(by.desk) && !open.case.is_on_desk_phone() && facts.iter().any(dials) {
            return Err(msg!("warning-no-phone").into());
        }
        // The card would say that they have spoken, while the PBX may have lost them both.
        if !self.knows_legs && facts.iter().any(|fact| matches!(fact, Fact::Joined | Fact::Informed)) {
            return Err(msg!("refuse-handset").into());
        }
        if facts.iter().any(|fact| matches!(fact, Fact::CallbackDialled { .. })) {
            let given = facts
                .iter()
                .find_map(|fact| if let Fact::NumberGiven { number } = fact { Some(number) } else { None });
            self.require_not_in_hand(card, given.unwrap_or(open.case.callback_number()))?;
        }
        let is_withdrawal = |fact: &Fact| matches!(fact, Fact::Closed { reason: Reason::Withdrawn, .. });
        let is_sending = |fact: &Fact| matches!(fact, Fact::Sent { .. });
        let for_original = open.case.corrects.map(|original| match facts.iter().any(is_withdrawal) {
            true => (original, self.withdrawal(original, &open.case)),
            false => (original, Vec::from_iter(facts.iter().any(is_sending).then_some(Fact::CorrectionSent))),
        });
        self.record(card, Some(by), facts);
        if let Some((original, facts)) = for_original {
            self.record(original, Some(by), facts);
        }
        Ok(())
    }

    fn withdrawal(&self, original: CardId, correction: &Case) -> Vec<Fact> {
        match self.cases.get(&original).is_some_and(|open| open.case.stage == Stage::Superseded) {
            true => {
                vec![Fact::CorrectionWithdrawn { line: Some(Box::new(correction.line_state())) }, Fact::Taken]
            }
            false => vec![Fact::CorrectionWithdrawn { line: None }],
        }
    }

    /// H3, H6. A card that is still at the desk hands its line, and what it owes, to the new one.
    pub(super) fn correct(&mut self, by: &Actor, earlier: &Case, changes: Vec<Change>) -> Done {
        if earlier.card.sent().is_none() && earlier.closed.is_some() && changes.is_empty() {
            self.require_free(by.desk)?;
            return Ok(self.reopen(by, earlier)?);
        }
        let sent = earlier.card.sent().ok_or_else(|| msg!("refuse-not-sent"))?;
        if let Some(later) = earlier.corrected_by {
            return Err(msg!("refuse-corrected", card = later.to_string()).into());
        }
        let is_here = earlier.desk() == Some(by.desk);
        if !is_here {
            self.require_free(by.desk)?;
            if earlier.stage != Stage::Ended {
                return Err(msg!("refuse-still-open").into());
            }
        }
        let (mut call, mut line) = (earlier.call.clone(), earlier.line_state());
        if !is_here {
            call.line = case::own_line(self.next_card());
            // A card that was closed before its PSAP2 had the caller owes that again.
            let is_owed = earlier.closed.is_some() && !earlier.handed_over;
            line = line.without_parties(if is_owed {
                earlier.callbacks.len()
            } else {
                earlier.phone.reach.attempts_before
            });
            line.handed_over = !is_owed;
        }
        let correction = Correction { of: earlier.id, call, card: sent.clone(), line };
        let card = self.begin(Some(by), Fact::CorrectionOpened(Box::new(correction)));
        let chosen = (!changes.is_empty()).then_some(Fact::Edited { changes });
        self.record(card, Some(by), [Fact::Taken].into_iter().chain(chosen));
        self.cases.entry(earlier.id).or_insert_with(|| Open::new(earlier.clone(), None));
        self.record(earlier.id, Some(by), [Fact::Corrected { by: card }]);
        Ok(())
    }
}
