//! The course's own screens, between the rounds that run on the desk.

mod debrief;
pub mod page;
mod pages;

use std::time::Duration;

use super::canvas::Canvas;
use super::desk::Scope;
use super::map::Map;
use super::paint::{Brush, row, split_bottom};
use super::session::Session;
use super::stimulus::Stimulus;
use super::terminal::{Terminal, TerminalEvent};
use super::theme::Theme;
use crate::base::{Msg, msg, text};
use crate::desk::Desk;
use crate::desk::coaching::Hints;
use crate::editor::action::Action;
use crate::editor::input::{Input, Key};
use crate::editor::line::Line;
use crate::paper::station::Station;
use crate::train::activity::Activity;
use crate::train::coach::Played;
use crate::train::course::Course;
use crate::train::progress::{self, Grade, MAX_NAME_CHARS, Trainee};
use crate::train::replay::Replay;
pub use debrief::debrief;
use page::Page;
pub use pages::{course, intro};

/// The trainee has quit, or the terminal has gone.
pub struct Gone;

type Shown<T> = Result<T, Gone>;

pub enum Pick {
    Start(Activity),
    OtherTrainee,
}

pub struct Screens<'a> {
    pub session: &'a mut Session,
    pub terminal: &'a mut Terminal,
    /// Why progress could not be saved.
    pub fault: Option<Msg>,
}

impl Screens<'_> {
    /// Draws, and waits for a key. Anything else gives nothing, and so another frame.
    fn turn(&mut self, draw: impl FnOnce(&mut Canvas, &Desk, &Theme)) -> Shown<Option<Input>> {
        let Session { station: Station { desk, .. }, theme, keyboard, stimuli, .. } = &mut *self.session;
        self.terminal.draw(|canvas| draw(canvas, desk, theme)).map_err(|_| Gone)?;
        let input = match stimuli.1.recv_timeout(Duration::from_secs(60)) {
            Ok(Stimulus::Terminal(TerminalEvent::Closed)) => return Err(Gone),
            Ok(Stimulus::Terminal(TerminalEvent::Event(event))) => keyboard.translate(event),
            _ => None,
        };
        match &input {
            Some(Input::Actions(actions)) if actions.contains(&Action::Quit) => return Err(Gone),
            Some(Input::Actions(actions)) if actions.contains(&Action::SwitchLanguage) => {
                desk.lang = desk.lang.other()
            }
            _ => {}
        }
        Ok(input)
    }

    /// Shows a page, which is laid out for the width that it gets. Scrolling is done here.
    fn show(
        &mut self,
        scroll: &mut usize,
        page: impl FnOnce(&Desk, &Theme, u16) -> Page,
    ) -> Shown<Option<Input>> {
        let fault = self.fault.clone();
        let input = self.turn(|canvas, desk, theme| {
            let page = page(desk, theme, page::width(canvas));
            page.draw(&mut Brush { canvas, theme }, scroll, fault.map(|fault| desk.say(&fault)));
        })?;
        match input {
            Some(Input::Key(Key::Down)) => *scroll += 1,
            Some(Input::Key(Key::PageDown)) => *scroll += page::LEAP,
            Some(Input::Key(Key::Up)) => *scroll = scroll.saturating_sub(1),
            Some(Input::Key(Key::PageUp)) => *scroll = scroll.saturating_sub(page::LEAP),
            _ => {}
        }
        Ok(input)
    }

    /// Nothing, if the trainee goes back.
    pub fn ask_name(&mut self) -> Shown<Option<String>> {
        let mut line = Line::new("", MAX_NAME_CHARS);
        loop {
            match self.show(&mut 0, |desk, theme, width| pages::name(desk, theme, width, &line))? {
                Some(Input::Text(text)) => _ = line.insert(&text),
                Some(Input::Key(Key::Esc)) => return Ok(None),
                Some(Input::Key(Key::Enter)) => match progress::tidy_name(line.text()) {
                    Ok(name) => return Ok(Some(name)),
                    Err(_) => self.terminal.bell(),
                },
                Some(Input::Key(key)) => _ = line.edit(key),
                _ => {}
            }
        }
    }

    pub fn pick(&mut self, parts: &Course, trainee: &Trainee) -> Shown<Pick> {
        let activities = parts.activities();
        let mut at = activities.iter().position(|activity| *activity == parts.next(trainee)).unwrap_or(0);
        loop {
            match self.show(&mut 0, |desk, theme, width| course(desk, theme, width, parts, trainee, at))? {
                Some(Input::Key(Key::Enter)) => {
                    return activities.get(at).copied().map(Pick::Start).ok_or(Gone);
                }
                Some(Input::Key(key)) => at = moved(at, activities.len(), key),
                Some(Input::Text(letter)) if letter.eq_ignore_ascii_case("n") => {
                    return Ok(Pick::OtherTrainee);
                }
                _ => {}
            }
        }
    }

    /// Says whether the trainee wants to go on. The answer key does, since the page has just named it.
    pub fn introduce(&mut self, parts: &Course, activity: Activity, hints: Hints) -> Shown<bool> {
        let mut scroll = 0;
        loop {
            match self
                .show(&mut scroll, |desk, theme, width| intro(desk, theme, width, parts, activity, hints))?
            {
                Some(Input::Key(Key::Enter)) => return Ok(true),
                Some(Input::Actions(actions)) if actions.contains(&Action::Answer) => return Ok(true),
                Some(Input::Key(Key::Esc)) => return Ok(false),
                _ => {}
            }
        }
    }

    /// Says whether the trainee wants to go on.
    pub fn debrief(&mut self, call: &Played, heading: &Msg) -> Shown<bool> {
        let mut scroll = 0;
        loop {
            match self.show(&mut scroll, |desk, theme, width| debrief(desk, theme, width, call, heading))? {
                Some(Input::Key(Key::Enter)) => return Ok(true),
                Some(Input::Key(Key::Esc)) => return Ok(false),
                Some(Input::Text(letter)) if letter.eq_ignore_ascii_case("r") => self.replay(call)?,
                _ => {}
            }
        }
    }

    fn replay(&mut self, call: &Played) -> Shown<()> {
        let (mut replay, mut map) = (Replay::new(&call.records), Map::default());
        loop {
            let what = replay.show(&mut self.session.station.desk).unwrap_or_default();
            match self
                .turn(|canvas, desk, theme| draw_replay(canvas, desk, theme, &mut map, &replay, &what))?
            {
                Some(Input::Key(Key::Esc)) => return Ok(()),
                Some(Input::Key(Key::Enter)) if replay.at + 1 >= replay.steps() => return Ok(()),
                Some(Input::Key(Key::Right | Key::Down | Key::Enter) | Input::Text(_)) => {
                    replay.go_to(replay.at + 1)
                }
                Some(Input::Key(Key::Left | Key::Up)) => replay.go_to(replay.at.saturating_sub(1)),
                Some(Input::Key(Key::Home)) => replay.go_to(0),
                Some(Input::Key(Key::End)) => replay.go_to(usize::MAX),
                _ => {}
            }
        }
    }

    /// The calls of a whole activity, any of which opens its debrief. One cut short has no grade.
    pub fn sum_up(&mut self, activity: Activity, calls: &[Played], grade: Option<Grade>) -> Shown<()> {
        let mut at = 0;
        loop {
            let page = |desk: &Desk, theme: &Theme, width| {
                pages::summary(desk, theme, width, (activity, grade), calls, at)
            };
            match (self.show(&mut 0, page)?, calls.get(at)) {
                (Some(Input::Key(Key::Enter | Key::Esc)), _) => return Ok(()),
                (Some(Input::Key(key)), _) => at = moved(at, calls.len(), key),
                (Some(Input::Text(letter)), Some(call)) if letter.eq_ignore_ascii_case("d") => {
                    self.debrief(call, &heading(activity, at + 1, calls.len()))?;
                }
                _ => {}
            }
        }
    }
}

pub fn heading(activity: Activity, number: usize, of: usize) -> Msg {
    msg!("train-call-of", activity = activity.label(), number = number, of = of)
}

fn moved(at: usize, count: usize, key: Key) -> usize {
    let last = count.saturating_sub(1);
    match key {
        Key::Down | Key::Tab => (at + 1).min(last),
        Key::Up | Key::BackTab => at.saturating_sub(1),
        Key::Home | Key::PageUp => 0,
        Key::End | Key::PageDown => last,
        _ => at,
    }
}

/// The desk's own screen, with the step in place of its prompt and keys.
pub fn draw_replay(
    canvas: &mut Canvas,
    desk: &Desk,
    theme: &Theme,
    map: &mut Map,
    replay: &Replay<'_>,
    what: &str,
) {
    super::desk::draw(canvas, desk, theme, map, Scope::Whole);
    canvas.cursor = None;
    let footer = split_bottom(canvas.area(), 3).1;
    let brush = &mut Brush { canvas, theme };
    brush.clear(footer);
    brush.fill(split_bottom(footer, 1).0, theme.practice);
    for (index, line) in
        (0..2).zip(text::wrap(&text::clean(what), usize::from(footer.width.saturating_sub(2))))
    {
        brush.text(row(footer, index), format!(" {line}"), theme.practice);
    }
    let step = desk.say(&msg!("train-replay-step", step = replay.at + 1, of = replay.steps()));
    let keys = page::keys(desk, theme, &[("←→", msg!("train-key-step")), ("Esc", msg!("train-key-back"))]);
    brush.spread(row(footer, 2), &keys, &[(format!("{step} "), theme.title)]);
}
