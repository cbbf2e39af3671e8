//! The desk's part in calls that are not plain: silent, foreign, text, repeated, major.

use super::Desk;
use super::overlay::{Choice, List, Row};
use super::sheet::Entry;
use crate::base::{Msg, msg, text};
use crate::editor::action::Action;
use crate::procedure::call::Medium;
use crate::procedure::card::{CardId, Change, Silence};
use crate::procedure::languages::{self, Language};
use crate::procedure::questions::Topic;
use crate::procedure::repeats::{Related, Suspension};
use crate::procedure::request::Request;
use crate::protocol::Command;

const CANNED: [Topic; 8] = [
    Topic::Where,
    Topic::Street,
    Topic::What,
    Topic::Injured,
    Topic::Comune,
    Topic::Reference,
    Topic::Crossing,
    Topic::Name,
];

impl Desk {
    pub fn is_text(&self) -> bool {
        self.view.as_ref().is_some_and(|view| view.case.call.medium == Medium::Text)
    }

    pub(super) fn toggle_silent(&mut self) -> Result<(), Msg> {
        let silence = if self.site.call_back_silent { Silence::CallBack } else { Silence::NoCallback };
        self.change(|draft| draft.silent = draft.silent.xor(Some(silence)))
    }

    /// The languages that the handset and the number suggest, likeliest first.
    pub fn guessed_languages(&self) -> Vec<&'static Language> {
        let Some(case) = self.case() else { return Vec::new() };
        let handset = case.reports.iter().find_map(|report| report.handset().language.as_deref());
        languages::guess(&case.call.from, handset)
    }

    /// A language is guessed, and the operator has yet to find out what has happened.
    pub(super) fn may_need_interpreter(&self) -> bool {
        let draft = &self.form.draft;
        self.can_edit().is_ok()
            && draft.language.is_none()
            && draft.event.is_none()
            && !self.guessed_languages().is_empty()
    }

    pub(super) fn language_rows(&self, typed: &str) -> Vec<Row> {
        let guessed: Vec<&str> =
            self.guessed_languages().iter().map(|language| language.code.as_str()).collect();
        let mut found = languages::search(typed);
        found.sort_by_key(|language| {
            guessed.iter().position(|code| *code == language.code).unwrap_or(usize::MAX)
        });
        let row = |language: &Language| {
            let detail = if guessed.contains(&language.code.as_str()) {
                self.lang.say("row-likely")
            } else {
                String::new()
            };
            Row::new(
                language.name.text(self.lang).to_owned(),
                detail,
                Choice::Language(Some(language.code.clone())),
            )
        };
        let mut rows: Vec<Row> = found.into_iter().map(row).collect();
        if typed.is_empty() && self.form.draft.language.is_some() {
            rows.insert(
                rows.len().min(1),
                Row::new(self.lang.say("row-no-language"), String::new(), Choice::Language(None)),
            );
        }
        rows
    }

    /// Records the language and, unless the operator speaks it, calls the interpreter (S1).
    pub(super) fn set_language(&mut self, code: Option<String>, wants_interpreter: bool) -> Result<(), Msg> {
        let has_one = self.case().is_some_and(|case| case.phone.interpreter.is_some());
        let request = match code {
            None => Some(Request::DismissInterpreter),
            Some(_) => (wants_interpreter && !has_one).then_some(Request::Interpreter),
        };
        // A card that has gone cannot record it, but the caller may still need one.
        if self.can_edit().is_ok() {
            self.change(|draft| draft.language = code)?;
        }
        request.map_or(Ok(()), |request| self.request(Action::Interpreter, request, false))
    }

    pub(super) fn open_replies(&mut self) -> Result<(), Msg> {
        self.case().filter(|_| self.is_text()).ok_or_else(|| msg!("refuse-not-text"))?;
        self.open_card()?;
        self.open_list(List::Replies, Vec::new());
        Ok(())
    }

    /// The canned texts that hold what has been typed; then that, as it is.
    pub(super) fn reply_rows(&self, typed: &str) -> Vec<Row> {
        let sent: Vec<&str> = self
            .case()
            .into_iter()
            .flat_map(|case| case.transcript.messages())
            .map(|m| m.text.as_str())
            .collect();
        let others = self.site.text_replies.iter().map(|words| words.text(self.lang).to_owned());
        let mut canned: Vec<String> =
            CANNED.into_iter().map(|topic| self.question(topic)).chain(others).collect();
        canned.retain(|canned| {
            typed.is_empty()
                || (typed.len() >= 3
                    && format!(" {}", text::fold(canned)).contains(&format!(" {}", text::fold(typed))))
        });
        canned.sort_by_key(|canned| sent.contains(&canned.as_str()));
        let own = Some(typed.trim().to_owned()).filter(|typed| !typed.is_empty());
        canned
            .into_iter()
            .chain(own)
            .map(|words| Row::new(words.clone(), String::new(), Choice::Reply(words)))
            .collect()
    }

    /// All that the call's own panes hold, for a screen too low to show it.
    pub(super) fn kind_details(&self) -> Vec<Entry> {
        let (draft, lang) = (&self.form.draft, self.lang);
        let steps = self.site.silent_prompt.iter().filter(|_| draft.silent.is_some());
        let mut entries: Vec<Entry> =
            steps.map(|step| Entry::new(lang.say("field-silent"), step.text(lang).to_owned())).collect();
        let phrases = draft
            .language
            .as_deref()
            .and_then(languages::get)
            .into_iter()
            .flat_map(|language| &language.phrases);
        entries.extend(phrases.map(|phrase| {
            Entry::new(
                lang.say("phrases-model-written"),
                format!("{} = {}", phrase.text, phrase.meaning.text(lang)),
            )
        }));
        let alarm =
            self.case().and_then(|case| case.alarm.as_ref()).into_iter().flat_map(|alarm| alarm.lines());
        entries.extend(alarm.map(|line| Entry::new(lang.say("pane-alarm"), line)));
        entries
    }

    pub fn related(&self) -> &[Related] {
        self.view.as_ref().filter(|_| self.case().is_some()).map_or(&[], |view| &view.advice.related)
    }

    /// The first card of an event that this call may be about, if a PSAP2 has suspended it (H9).
    pub fn suspended(&self) -> Option<(CardId, &Suspension)> {
        let linked = self.form.draft.repeats;
        let mut related =
            self.related().iter().filter(|found| linked.is_none_or(|first| first == found.earlier.first()));
        let found = related.find_map(|found| Some((found.earlier.first(), found.suspension.as_ref()?)));
        found.filter(|_| self.can_edit().is_ok())
    }

    /// Links to the likeliest earlier card; pressed again, to the next; and after the last, to none.
    pub(super) fn link(&mut self) -> Result<(), Msg> {
        self.require_editable()?;
        let (linked, tried) = (self.form.draft.repeats, &self.form.links_tried);
        let is_new = |found: &&Related| {
            found.can_be_linked()
                && Some(found.earlier.first()) != linked
                && !tried.contains(&found.earlier.first())
        };
        let next = self.related().iter().find(is_new).map(|found| found.earlier.first());
        match (next, self.form.before_link.take()) {
            (Some(first), before) => {
                self.form.before_link = before.or_else(|| Some(self.form.draft.clone()));
                self.link_to(first)
            }
            (None, _) if linked.is_none() => Err(msg!("refuse-nothing-to-link")),
            (None, before) => {
                self.form.links_tried.clear();
                self.remark(msg!("remark-unlinked"));
                self.change(|draft| {
                    if let Some(before) = before {
                        (draft.locality, draft.place, draft.pin) =
                            (before.locality, before.place, before.pin);
                        (draft.street, draft.civic, draft.crossing) =
                            (before.street, before.civic, before.crossing);
                        draft.event = before.event;
                    }
                    draft.repeats = None;
                })
            }
        }
    }

    /// Takes over the place and the event (S3). What the earlier card lacks stays as it was typed.
    pub(super) fn link_to(&mut self, first: CardId) -> Result<(), Msg> {
        let found = self.related().iter().find(|found| found.earlier.first() == first);
        let earlier =
            found.map(|found| found.earlier.clone()).ok_or_else(|| msg!("refuse-nothing-to-link"))?;
        self.form.links_tried.push(first);
        self.form.suggest(Vec::new());
        self.change(|draft| {
            if let Some(place) = earlier.place {
                if !earlier.street.text.is_empty() || draft.istat() != Some(place.istat) {
                    (draft.street, draft.civic, draft.crossing) =
                        (earlier.street, earlier.civic, earlier.crossing);
                }
                (draft.locality, draft.place, draft.pin) = (place.name.clone(), Some(place), earlier.pin);
            }
            draft.event = earlier.event.or(draft.event.take());
            draft.flags.extend(earlier.flags);
            draft.repeats = Some(first);
        })?;
        self.want_streets();
        Ok(())
    }

    pub(super) fn suspend(&mut self) -> Result<(), Msg> {
        let card = self.correctable().map_err(|_| msg!("refuse-suspend-unsent"))?;
        self.send(Command::Suspend { card });
        Ok(())
    }

    /// H10. The listed centres get the card: this one if it has yet to go, or else a linked one, now.
    pub(super) fn major_event(&mut self) -> Result<(), Msg> {
        if self.can_edit().is_ok() {
            return self.change(|draft| {
                draft.major = !draft.major;
                draft.high_priority |= draft.major;
            });
        }
        let card = self.correctable().map_err(|_| msg!("refuse-no-call"))?;
        if self.view.as_ref().is_some_and(|view| view.case.id == card && view.case.fields().major) {
            return Err(msg!("refuse-already-major"));
        }
        self.fetch(Command::Correct { card, changes: vec![Change::Major(true), Change::HighPriority(true)] });
        self.sends_on_arrival = true;
        Ok(())
    }

    pub(super) fn directory_rows(&self, typed: &str) -> Vec<Row> {
        let centres = self
            .site
            .directory
            .search(typed, self.near())
            .into_iter()
            .map(|psap| (psap.name(), &psap.phone, &psap.code));
        let bodies = self.site.search_bodies(typed).into_iter();
        let bodies = bodies.map(|body| (body.name.text(self.lang).to_owned(), &body.phone, &body.code));
        centres
            .chain(bodies)
            .map(|(name, phone, code)| Row::new(name, phone.clone(), Choice::Dial(code.clone())))
            .collect()
    }
}
