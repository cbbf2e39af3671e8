//! What each list holds, and what picking from it does.

use super::Desk;
use super::overlay::{Choice, List, Overlay, Picker, Row};
use super::sheet;
use crate::base::{Lang, Msg, msg, text};
use crate::editor::action::Action;
use crate::geo::motorway::Motorway;
use crate::procedure::card::{self, MAX_COPIES};
use crate::procedure::directory::Body;
use crate::procedure::events::EventHit;
use crate::procedure::fact::Reason;
use crate::procedure::questions::Topic;
use crate::procedure::request::Request;
use crate::procedure::routing::Outcome;
use crate::procedure::site::Site;
use crate::protocol::Command;
use crate::protocol::summary::Summary;

impl Desk {
    pub(super) fn open_events(&mut self) -> Result<(), Msg> {
        self.require_editable()?;
        self.open_list(List::Events, Vec::new());
        if self.form.draft.event.is_none() {
            self.ask(Topic::What);
        }
        Ok(())
    }

    pub(super) fn open_centres(&mut self) -> Result<(), Msg> {
        self.case().filter(|case| case.has_card()).ok_or_else(|| msg!("refuse-no-call"))?;
        self.open_card()?;
        self.open_list(List::Centres, Vec::new());
        Ok(())
    }

    pub(super) fn open_closing(&mut self) -> Result<(), Msg> {
        let situation = self.situation().ok_or_else(|| msg!("refuse-no-call"))?;
        if situation.case.corrects.is_some() && situation.case.is_editable() {
            return self.request(Action::Close, Request::Close { reason: Reason::Withdrawn }, false);
        }
        situation.decide(&Request::Close { reason: Reason::Mistake }).map_err(|refusal| refusal.why)?;
        let row = |reason: Reason| {
            Row::new(
                sheet::reason(reason).text(self.lang),
                self.lang.say("row-closed-here"),
                Choice::Reason(reason),
            )
        };
        let first = self.form.draft.repeats.or(self.suspended().map(|(first, _)| first));
        let repeat = first.map(|card| Row {
            label: msg!("row-repeat", card = card.to_string()).text(self.lang),
            choice: Choice::Repeat(card),
            ..row(Reason::Repeat)
        });
        let unreached = situation.case.is_unreached().then(|| row(Reason::Unreached));
        let rows = repeat.into_iter().chain(unreached).chain(Reason::IMPROPER.map(row)).collect();
        self.open_list(List::Closing, rows);
        Ok(())
    }

    pub(super) fn open_palette(&mut self) {
        let row = |action: &Action| Row {
            label: action.description(self.lang),
            detail: self.key(*action).unwrap_or_default().to_owned(),
            is_dim: !self.is_possible(*action),
            choice: Choice::Action(*action),
        };
        let mut rows: Vec<Row> =
            Action::ALL.iter().filter(|action| **action != Action::Palette).map(row).collect();
        rows.sort_by_key(|row| row.is_dim);
        self.open_list(List::Palette, rows);
    }

    pub(super) fn open_archive(&mut self) {
        self.open_list(List::Archive, Vec::new());
    }

    /// Shows a list with the rows that match what has been typed in it.
    pub(super) fn refill(&mut self, mut picker: Picker) {
        let typed = picker.line.text().to_owned();
        match picker.list {
            List::Events => picker.rows = self.event_rows(&typed),
            List::Centres => picker.rows = self.centre_rows(&typed),
            List::Languages => picker.rows = self.language_rows(&typed),
            List::Replies => picker.rows = self.reply_rows(&typed),
            List::Directory => picker.rows = self.directory_rows(&typed),
            List::Archive => picker.awaits = Some(self.send(Command::Search { text: typed })),
            List::Closing => {
                picker.rows = narrow(&picker.all, &typed, self.lang);
                picker.rows.extend(
                    self.site.search_bodies(&typed).into_iter().map(|body| body_row(body, self.lang)),
                );
            }
            List::Comuni | List::Homonyms | List::Palette => {
                picker.rows = narrow(&picker.all, &typed, self.lang)
            }
        }
        picker.selected = picker.selected.min(picker.rows.len().saturating_sub(1));
        self.overlay = Some(Overlay::Picker(picker));
    }

    fn event_rows(&self, typed: &str) -> Vec<Row> {
        let hits = event_rows(&self.site, &self.form.draft, typed, self.lang).into_iter();
        let can_clear = typed.is_empty() && self.form.draft.event.is_some();
        let clear =
            can_clear.then(|| Row::new(self.lang.say("row-no-event"), String::new(), Choice::NoEvent));
        let silent = Row::new(self.lang.say("row-silent"), String::new(), Choice::Silent);
        let silent = narrow(&[silent], typed, self.lang);
        match typed.trim().len() >= 3 {
            true => silent.into_iter().chain(hits).collect(),
            false => hits.chain(silent).chain(clear).collect(),
        }
    }

    /// The card's copies as the operator has them, which may be ahead of the centre's proposal.
    fn copies(&self) -> Vec<String> {
        let proposed =
            || self.view.as_ref().map(|view| view.advice.proposal.route.copies.clone()).unwrap_or_default();
        self.form.draft.choice.copies.clone().unwrap_or_else(proposed)
    }

    fn centre_rows(&self, typed: &str) -> Vec<Row> {
        let Some(view) = &self.view else { return Vec::new() };
        let (route, copies) = (&view.advice.proposal.route, self.copies());
        let mut centres = self.site.directory.search(typed, self.form.draft.point().or_else(|| self.near()));
        if typed.is_empty() {
            centres.sort_by_key(|psap| (psap.code != route.primary, !route.copies.contains(&psap.code)));
        }
        let why = route.why.iter().map(|why| why.text(self.lang)).collect::<Vec<_>>().join(", ");
        let mut rows: Vec<Row> = Vec::new();
        if typed.is_empty() && route.outcome == Outcome::Inoltro {
            rows.extend(self.site.body(&route.primary).map(|body| body_row(body, self.lang)));
        }
        rows.extend(centres.into_iter().map(|psap| {
            let (mark, detail) = match &psap.code {
                code if *code == route.primary => ("▶", why.clone()),
                code if copies.contains(code) => ("+", self.lang.say("row-copy")),
                _ => (" ", psap.province.clone()),
            };
            Row::new(format!("{mark} {}", psap.name()), detail, Choice::Centre(psap.code.clone()))
        }));
        if typed.is_empty() && self.form.draft.choice != card::Choice::default() {
            let back =
                Row::new(format!("  {}", self.lang.say("row-proposal")), String::new(), Choice::Proposal);
            rows.insert(rows.len().min(1), back);
        }
        rows
    }

    /// The copies with this centre added, or taken out if it is there.
    fn copies_with(&self, code: &String) -> Result<Vec<String>, Msg> {
        let mut copies = self.copies();
        if copies.contains(code) {
            copies.retain(|copy| copy != code);
        } else if self.view.as_ref().is_some_and(|view| view.advice.proposal.route.primary == *code) {
            return Err(msg!("refuse-copy-is-primary"));
        } else if copies.len() == MAX_COPIES {
            return Err(msg!("refuse-too-many-copies", limit = MAX_COPIES));
        } else {
            copies.push(code.clone());
        }
        Ok(copies)
    }

    pub(super) fn toggle_copy(&mut self, picker: Picker) {
        if let Some(Choice::Centre(code)) = picker.rows.get(picker.selected).map(|row| &row.choice) {
            let toggled = self.copies_with(code);
            if let Err(why) =
                toggled.and_then(|copies| self.change(|draft| draft.choice.copies = Some(copies)))
            {
                self.refuse(why);
            }
        }
        // Back to the top, so that Enter or the transfer key does not make the copy the main recipient.
        self.open_list(picker.list, Vec::new());
    }

    pub(super) fn show_found(&mut self, seq: u64, cards: &[Summary]) {
        let rows = cards.iter().map(|card| {
            let (label, detail) = sheet::one_line(card, &self.site, self.lang);
            Row::new(label, detail, Choice::Card(card.id))
        });
        let rows = rows.collect();
        if let Some(Overlay::Picker(picker)) = &mut self.overlay
            && picker.awaits == Some(seq)
        {
            (picker.rows, picker.awaits, picker.selected) = (rows, None, 0);
        }
    }

    pub(super) fn pick(&mut self, picker: Picker) {
        let Some(choice) = picker.rows.get(picker.selected).map(|row| row.choice.clone()) else {
            self.overlay = Some(Overlay::Picker(picker));
            return self.refuse(msg!("refuse-nothing-found"));
        };
        if matches!(choice, Choice::Card(_)) {
            self.overlay = Some(Overlay::Picker(picker));
        }
        let rest = std::mem::take(&mut self.rest_of_key);
        match self.take_choice(choice) {
            Ok(()) => self.perform_rest(rest),
            Err(why) => self.refuse(why),
        }
    }

    fn take_choice(&mut self, choice: Choice) -> Result<(), Msg> {
        match choice {
            Choice::Place(place) => {
                self.can_edit()?;
                self.set_place(place);
                self.save(true);
            }
            Choice::UnderFix(fix, place) => {
                self.can_edit()?;
                self.import_fix(&fix, Some(place))?;
            }
            Choice::Event(id, flags) => {
                // Flags that came with the last choice's word go with it; those set by hand stay.
                let by_hand = &self.form.draft.flags - &self.form.implied_flags;
                self.change(|draft| (draft.event, draft.flags) = (Some(id), &by_hand | &flags))?;
                self.form.implied_flags = &flags - &by_hand;
            }
            Choice::Silent => self.toggle_silent()?,
            Choice::Repeat(first) => {
                if self.form.draft.repeats != Some(first) {
                    self.link_to(first)?;
                }
                self.request(Action::Close, Request::Close { reason: Reason::Repeat }, false)?;
            }
            Choice::Language(code) => self.set_language(code, true)?,
            Choice::Reply(text) => self.request(Action::Reply, Request::Reply { text }, false)?,
            Choice::Dial(code) => self.fetch(Command::Dial { code }),
            Choice::NoEvent => self.change(|draft| draft.event = None)?,
            Choice::Centre(code) => self.choose_centre(code)?,
            Choice::Proposal => self.change(|draft| draft.choice = card::Choice::default())?,
            Choice::Reason(reason) => self.request(Action::Close, Request::Close { reason }, false)?,
            Choice::Body(code) => {
                self.choose_centre(code)?;
                match self.fetching {
                    Some(_) => self.rest_of_key = vec![Action::Transfer],
                    None => self.request(Action::Transfer, Request::Transfer, false)?,
                }
            }
            Choice::Action(action) => self.perform_all(vec![action]),
            Choice::Card(card) => drop(self.send(Command::Read { card })),
        }
        Ok(())
    }

    /// On a card that has gone already, another centre means a correction (H6).
    fn choose_centre(&mut self, code: String) -> Result<(), Msg> {
        let view = self.view.as_ref().ok_or_else(|| msg!("refuse-no-call"))?;
        if view.advice.proposal.route.primary == code {
            return Ok(());
        }
        if view.case.card.sent().is_some() {
            let changes = vec![card::Change::Choice(card::Choice { primary: Some(code), copies: None })];
            self.fetch(Command::Correct { card: view.case.id, changes });
            return Ok(());
        }
        self.change(|draft| draft.choice.primary = Some(code))
    }
}

/// The rows in which every typed word begins a word, those that begin with the text first.
pub(super) fn narrow(rows: &[Row], typed: &str, lang: Lang) -> Vec<Row> {
    let typed = text::fold(typed);
    let words = |row: &Row| match row.choice {
        Choice::Action(action) => {
            text::fold(&format!("{} {} {}", action.label(lang), row.label, action.name()))
        }
        _ => text::fold(&row.label),
    };
    let matches =
        |words: &str| typed.split(' ').all(|part| words.split(' ').any(|word| word.starts_with(part)));
    let mut found: Vec<_> =
        rows.iter().map(|row| (words(row), row)).filter(|(words, _)| matches(words)).collect();
    found.sort_by_key(|(words, _)| !words.starts_with(&typed));
    found.into_iter().map(|(_, row)| row.clone()).collect()
}

pub(super) fn event_rows(site: &Site, draft: &card::Draft, typed: &str, lang: Lang) -> Vec<Row> {
    let mut hits = site.events.search(typed);
    // On a motorway, an accident is first of all a motorway accident (R7).
    if Motorway::parse(&draft.street.text).is_some()
        && let Some(own) = site.events.all().iter().find(|event| event.only.is_some())
        && let Some(first) =
            hits.first().filter(|hit| hit.event.macro_name == own.macro_name && !typed.is_empty())
    {
        let flags = first.flags.clone();
        hits.retain(|hit| hit.event.id != own.id);
        hits.insert(0, EventHit { event: own, word: None, flags });
    }
    let hits = hits.into_iter().map(|hit| {
        let flags = hit.flags.iter().map(|flag| format!("+ {}", flag.label().text(lang)));
        let detail = hit.word.map(|word| format!("«{word}»")).into_iter().chain(flags).collect::<Vec<_>>();
        Row::new(hit.event.label(lang), detail.join(" "), Choice::Event(hit.event.id.clone(), hit.flags))
    });
    hits.collect()
}

pub(super) fn body_row(body: &Body, lang: Lang) -> Row {
    let detail = msg!("row-forward", phone = &body.phone).text(lang);
    Row::new(body.name.text(lang).to_owned(), detail, Choice::Body(body.code.clone()))
}
