//! A scripted trainee, who knows what a call expects and works by keys alone.

use std::sync::Arc;

use super::rig::Rig;
use crate::base::Lang;
use crate::desk::coaching::Hints;
use crate::desk::facts;
use crate::desk::overlay::Overlay;
use crate::editor::field::Field;
use crate::editor::picker::Choice;
use crate::paper::{Pad, Setup};
use crate::procedure::call::{Medium, Progress};
use crate::procedure::callback::Duty;
use crate::procedure::events::Flag;
use crate::procedure::forms::Forms;
use crate::procedure::number::CallerId;
use crate::procedure::questions::Topic;
use crate::procedure::routing::Outcome;
use crate::procedure::site::Site;
use crate::sim::scenario::{Expect, Script};
use crate::train::coach::{Coach, Played};
use crate::train::round::Round;
use crate::ui::keymap::Keymap;
use crate::ui::session;

pub struct Pupil {
    pub rig: Rig,
    round: Round,
    coach: Coach,
    followed: usize,
}

impl Pupil {
    pub fn new(round: &Round, hints: Hints) -> Self {
        let site = Site::built_in(round.setting.site.as_deref().unwrap_or("milano")).unwrap();
        let mut rig = Rig::playing(round.scenario(), site);
        let setup = Setup {
            desk: rig.desk().post.id,
            site: rig.site.clone(),
            forms: Arc::new(Forms::built_in()),
            lang: Lang::En,
            keys: session::keys_of(&Keymap::built_in("emma").unwrap()),
            practice: true,
            operator: Some("ada".to_owned()),
            series: "K7M2QX".to_owned(),
            kept: Vec::new(),
        };
        rig.stations[0].pad = Some(Pad::new(setup, rig.now));
        let coach = Coach::begin(round, &mut rig.stations[0].desk, hints);
        Self { rig, round: round.clone(), coach, followed: 0 }
    }

    fn is_over(&mut self) -> bool {
        let news = self.rig.log[self.followed..].to_vec();
        self.followed = self.rig.log.len();
        self.coach.follow(news, &self.rig.stations[0])
    }

    #[track_caller]
    pub fn finish(mut self) -> Vec<Played> {
        self.rig.wait(3000);
        assert!(
            self.is_over(),
            "{:?} is not over:\n{}",
            self.round.calls[0].title,
            self.rig.screen_at(80, 24)
        );
        self.coach.finish(self.rig.desk())
    }

    /// Takes every call of the round as it should be taken.
    pub fn excel(mut self) -> Vec<Played> {
        for _ in 0..4000 {
            let board = self.rig.desk().post.board.clone();
            if self.is_over() {
                break;
            } else if self.rig.desk().post.case().is_some() {
                self.handle();
                if self.rig.desk().post.case().is_some() {
                    break;
                }
            } else if !board.queue.is_empty() || !board.parked.is_empty() {
                self.rig.keys("<F9>");
            } else if !board.callbacks.is_empty() {
                self.rig.keys("<F6>").wait(2000);
            } else {
                self.rig.wait(1000);
            }
        }
        self.finish()
    }

    fn handle(&mut self) {
        let from = self.rig.desk().post.case().unwrap().call.from.clone();
        let script =
            self.round.calls.iter().find(|script| CallerId::parse(&script.from) == from).unwrap().clone();
        let expect = script.expect.clone().unwrap();
        self.rig.wait(500);
        if self.round.on_paper {
            let street =
                format!("{}<Tab>{}", expect.street.as_ref().unwrap(), expect.civic.as_ref().unwrap());
            let event =
                self.rig.site.events.get(expect.event.as_ref().unwrap()).unwrap().name.clone().unwrap();
            let (place, event) = (expect.comune.unwrap(), event.text(Lang::En));
            self.rig
                .keys(&format!("<Alt+Q>{place}<Enter>{street}<F3>{event}<Enter><F5><Alt+K><F12>"))
                .wait(500);
            return;
        }
        self.call_back();
        self.rig.keys("<F10><F11>");
        if let Some(code) = &expect.language {
            self.choose("<Alt+I>", code, |row| *row == Choice::Language(Some(code.clone())));
            self.rig.keys("<Enter>").wait(2000);
        }
        if expect.outcome == Outcome::Definizione {
            self.ask(&expect);
            let reason =
                expect.event.as_deref().and_then(|id| id.strip_prefix("improper/")).unwrap_or("mistake");
            self.choose(
                "<F7>",
                "",
                |row| matches!(row, Choice::Reason(r) if format!("{r:?}").to_lowercase() == reason),
            );
            self.rig.keys("<Enter>").wait(300);
            if self.rig.desk().post.case().is_some() {
                self.rig.keys("<F7>");
            }
            return;
        }
        if script.alarm.is_none() {
            self.fill(&script, &expect);
        }
        self.address(&expect);
        self.hand_over(&expect);
    }

    /// Opens a list and moves to a row, with the fewest letters of `words` that bring it near the top.
    fn choose(&mut self, key: &str, words: &str, is_it: impl Fn(&Choice) -> bool) {
        self.rig.keys(key);
        let mut letters = words.chars();
        loop {
            let Some(Overlay::Picker(picker)) = &self.rig.desk().overlay else {
                panic!("no list after {key}:\n{}", self.rig.screen_at(80, 24))
            };
            match (picker.rows.iter().position(|row| is_it(&row.choice)), letters.next()) {
                (Some(row @ 0..3), _) | (Some(row), None) => {
                    self.rig.keys(&"<Down>".repeat(row));
                    return;
                }
                (_, Some(letter)) => self.rig.keys(&letter.to_string()),
                (None, None) => panic!("no {words:?} in\n{}", self.rig.screen_at(80, 24)),
            };
        }
    }

    fn call_back(&mut self) {
        for _ in 0..200 {
            match self.rig.desk().post.case().filter(|case| case.duty() == Duty::CallBack) {
                Some(case) if case.phone.is_idle() || case.phone.interpreter.is_some() => {
                    self.rig.keys("<F6>").wait(1500)
                }
                Some(case) if case.phone.psap.is_some() => self.rig.keys("<F12>"),
                Some(_) => self.rig.wait(1000),
                None => return,
            };
        }
    }

    fn go_to(&mut self, field: Field) {
        for _ in 0..Field::all().count() {
            if self.rig.desk().editor.focus() != field {
                self.rig.keys("<Tab>");
            }
        }
    }

    fn ask(&mut self, expect: &Expect) {
        if expect.asks.contains(&Topic::Injured) {
            self.rig.keys("<Alt+G>").wait(1000);
        }
    }

    fn fill(&mut self, script: &Script, expect: &Expect) {
        if expect.silent {
            self.rig.keys("<Alt+U>");
        }
        let is_text = self.rig.desk().post.case().unwrap().call.medium == Medium::Text;
        if let Some(comune) =
            expect.place().filter(|comune| self.rig.desk().editor.draft().istat() != Some(comune.istat))
        {
            self.rig.keys(
                &"<Backspace>".repeat(self.rig.desk().editor.draft().address.locality().chars().count()),
            );
            self.rig.keys(comune.name).keys("<Tab>");
            if self.rig.desk().overlay.is_some() {
                self.choose("", "", |row| matches!(row, Choice::Place(place) if place.istat == comune.istat));
                self.rig.keys("<Enter>");
            }
        }
        for (field, value) in [(Field::Street, &expect.street), (Field::Civic, &expect.civic)] {
            self.go_to(field);
            if let Some(value) =
                value.as_ref().filter(|_| field.text(self.rig.desk().editor.draft()).is_empty())
            {
                self.rig.keys(value).wait(1500);
            }
        }
        self.go_to(Field::SURNAME);
        if is_text {
            for topic in
                expect.asks.iter().chain(script.answers.contains_key(&Topic::Name).then_some(&Topic::Name))
            {
                let question = facts::question(self.rig.desk(), *topic);
                self.choose("<Alt+T>", "", |row| *row == Choice::Reply(question.clone()));
                self.rig.keys("<Enter>");
            }
        }
        self.call_back();
        self.ask(expect);
        if let Some(event) = expect.event.as_ref().and_then(|id| self.rig.site.events.get(id)).cloned() {
            let name = event.name.as_ref().unwrap_or(&event.macro_name).text(Lang::En);
            self.choose("<F3>", name, |row| matches!(row, Choice::Event(id, _) if *id == event.id));
            self.rig.keys("<Enter>");
        }
        for flag in &self.rig.desk().editor.draft().flags ^ &expect.flags {
            match flag {
                Flag::Injured => self.rig.keys("<Alt+F>"),
                Flag::UnsafeScene => self.rig.keys("<Alt+O>"),
                Flag::DamageOnly => self.rig.keys("<Alt+D>"),
                _ => {
                    self.choose(
                        "<Ctrl+P>",
                        flag.name(),
                        |row| matches!(row, Choice::Action(a) if a.flag() == Some(flag)),
                    );
                    self.rig.keys("<Enter>")
                }
            };
        }
        if expect.repeats {
            self.rig.keys("<Alt+R>");
        }
        if expect.high_priority {
            self.rig.keys("<F8>");
        }
    }

    fn address(&mut self, expect: &Expect) {
        let route = |pupil: &Self| pupil.rig.desk().post.view.as_ref().unwrap().advice.proposal.route.clone();
        let name = |pupil: &Self, code: &str| pupil.rig.site.name_of(code, Lang::En);
        if let Some(code) = expect.body.as_ref().filter(|code| **code != route(self).primary) {
            self.choose("<F7>", &name(self, code), |row| *row == Choice::Body(code.clone()));
            self.rig.keys("<Enter>");
        } else if let Some(code) =
            expect.primary.first().filter(|_| !expect.primary.contains(&route(self).primary))
        {
            self.choose("<F4>", &name(self, code), |row| *row == Choice::Centre(code.clone()));
            self.rig.keys("<Enter>");
        }
        for code in &expect.copies {
            if route(self).primary != *code && !route(self).copies.contains(code) {
                self.choose("<F4>", &name(self, code), |row| *row == Choice::Centre(code.clone()));
                self.rig.keys("<Tab><Esc>");
            }
        }
    }

    fn hand_over(&mut self, expect: &Expect) {
        for _ in 0..120 {
            self.call_back();
            let Some(case) = self.rig.desk().post.case() else { return };
            let (party, now) = (case.phone.psap.as_ref(), self.rig.now);
            let is_slow =
                party.is_some_and(|party| (now - party.since).num_seconds() >= 20 && !party.is_hotline);
            let is_in_vain = is_slow || (party.is_none() && case.phone.failed.is_some());
            let keys = match party.map(|party| party.progress) {
                _ if case.handed_over && case.outcome().is_some() => "<F12>",
                None | Some(Progress::Dialling) if is_in_vain && expect.high_priority => "<Alt+H>",
                Some(Progress::Dialling) if is_slow => "<F12><F5>",
                Some(Progress::Dialling) => "",
                _ => "<F5>",
            };
            self.rig.keys(keys).wait(700);
        }
    }
}
