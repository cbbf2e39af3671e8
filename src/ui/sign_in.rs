//! The sign-in screen.

use std::sync::mpsc::Receiver;

use ratatui::layout::{Position, Rect};

use super::canvas::Canvas;
use super::keyboard::Keyboard;
use super::paint::{Brush, columns, row, run, split_left, split_top};
use super::stimulus::Stimulus;
use super::terminal::{Terminal, TerminalEvent};
use super::theme::Theme;
use crate::base::{Lang, Msg, msg};
use crate::editor::action::Action;
use crate::editor::input::{Input, Key};
use crate::editor::line::Line;
use crate::link::{Credentials, Grant, Link, LinkReport};

const MAX_NAME_CHARS: usize = 64;
const MAX_PASSWORD_CHARS: usize = 1024;
const MAX_TYPE_AHEAD: usize = 4096;
const SIZE: (u16, u16) = (72, 14);
const LABEL_WIDTH: u16 = 12;

pub struct SignedIn {
    pub grant: Grant,
    pub last_seq: u64,
    /// The keys pressed since Enter, which belong to the next screen.
    pub type_ahead: Vec<Input>,
}

pub struct SignIn {
    pub lang: Lang,
    /// Why the last sign-in failed or ended.
    pub fault: Option<Msg>,
    pub journal_fault: Option<Msg>,
    /// The key that opens a paper form from here, on a screen that has one.
    pub paper_key: Option<String>,
    /// `run` ended for that key. The keys pressed after it are the form's.
    pub for_paper: Option<Vec<Input>>,
    title: Msg,
    name: Line,
    password: Line,
    is_on_password: bool,
    /// While the centre is being asked: the keys pressed since.
    waiting: Option<Vec<Input>>,
}

impl SignIn {
    pub fn new(title: Msg, name: &str, lang: Lang) -> Self {
        Self {
            lang,
            fault: None,
            journal_fault: None,
            paper_key: None,
            for_paper: None,
            title,
            name: Line::new(name, MAX_NAME_CHARS),
            password: Line::new("", MAX_PASSWORD_CHARS),
            is_on_password: !name.is_empty(),
            waiting: None,
        }
    }

    /// Runs until someone is signed in, quits, or asks for a paper form.
    pub fn run(
        &mut self,
        terminal: &mut Terminal,
        keyboard: &mut Keyboard,
        theme: &Theme,
        stimuli: &Receiver<Stimulus>,
        link: &Link,
    ) -> Option<SignedIn> {
        loop {
            terminal.draw(|canvas| self.draw(canvas, theme)).ok()?;
            match stimuli.recv().ok()? {
                Stimulus::Terminal(TerminalEvent::Closed) => return None,
                Stimulus::Terminal(TerminalEvent::Event(event)) => match keyboard.translate(event) {
                    Some(Input::Actions(actions)) if actions.contains(&Action::Quit) => return None,
                    Some(input) if self.waiting.is_none() && self.is_paper_key(&input) => {
                        self.for_paper = Some(Vec::new());
                        return None;
                    }
                    input => {
                        input.and_then(|input| self.press(input)).into_iter().for_each(|c| link.sign_in(c))
                    }
                },
                Stimulus::Link(LinkReport::SignedIn { grant, last_seq }) => {
                    let type_ahead = self.waiting.take().unwrap_or_default();
                    return Some(SignedIn { grant, last_seq, type_ahead });
                }
                Stimulus::Link(LinkReport::SignedOut(why)) => {
                    self.fault = Some(why);
                    let keys = self.waiting.take().unwrap_or_default();
                    if let Some(at) = keys.iter().position(|input| self.is_paper_key(input)) {
                        self.for_paper = Some(keys.into_iter().skip(at + 1).collect());
                        return None;
                    }
                }
                Stimulus::Link(LinkReport::JournalFault(fault)) => self.journal_fault = fault,
                _ => {}
            }
        }
    }

    fn is_paper_key(&self, input: &Input) -> bool {
        self.paper_key.is_some()
            && matches!(input, Input::Actions(actions) if actions.contains(&Action::PaperForm))
    }

    fn press(&mut self, input: Input) -> Option<Credentials> {
        if let Some(keys) = &mut self.waiting {
            keys.extend((keys.len() < MAX_TYPE_AHEAD).then_some(input));
            return None;
        }
        let line = if self.is_on_password { &mut self.password } else { &mut self.name };
        match input {
            Input::Text(text) => _ = line.insert(&text),
            Input::Key(Key::Enter) => return self.submit(),
            Input::Key(Key::Tab | Key::BackTab | Key::Up | Key::Down) => self.is_on_password ^= true,
            Input::Key(key) => _ = line.edit(key),
            Input::Actions(actions) if actions.contains(&Action::SwitchLanguage) => {
                self.lang = self.lang.other()
            }
            Input::Actions(_) | Input::Unbound(_) => {}
        }
        None
    }

    fn submit(&mut self) -> Option<Credentials> {
        let name = self.name.text().trim().to_owned();
        self.is_on_password = !name.is_empty();
        if name.is_empty() || self.password.text().is_empty() {
            return None;
        }
        let password = std::mem::replace(&mut self.password, Line::new("", MAX_PASSWORD_CHARS));
        (self.fault, self.waiting) = (None, Some(Vec::new()));
        Some(Credentials { name, password: password.text().to_owned() })
    }

    fn draw(&self, canvas: &mut Canvas, theme: &Theme) {
        let screen = canvas.area();
        let brush = &mut Brush { canvas, theme };
        brush.clear(screen);
        let (width, height) = (SIZE.0.min(screen.width), SIZE.1.min(screen.height));
        let area = Rect::new((screen.width - width) / 2, (screen.height - height) / 2, width, height);
        let inside = brush.pane(area, &self.title.text(self.lang), &[], true);
        let masked = Line::new(&"*".repeat(self.password.text().chars().count()), MAX_PASSWORD_CHARS);
        let fields = [
            (1, msg!("sign-in-name"), &self.name, !self.is_on_password),
            (2, msg!("sign-in-password"), &masked, self.is_on_password),
        ];
        for (index, label, line, has_focus) in fields {
            let (left, right) = split_left(row(inside, index), LABEL_WIDTH);
            let (shown, cursor) = line.view(usize::from(right.width));
            brush.text(left, label.text(self.lang), if has_focus { theme.title } else { theme.dim });
            let style = if has_focus { theme.field_focus } else { theme.field };
            brush.fill(right, style);
            brush.text(right, shown, style);
            if has_focus && !right.is_empty() {
                brush.canvas.cursor = Some(Position::new(right.x.saturating_add(columns(cursor)), right.y));
            }
        }
        let hint = if self.waiting.is_some() { msg!("sign-in-waiting") } else { msg!("sign-in-hint") };
        let fault = self.fault.iter().map(|why| run(format!("✗ {}", why.text(self.lang)), theme.danger));
        let paper = self
            .paper_key
            .iter()
            .map(|key| run(msg!("paper-at-sign-in", key = key).text(self.lang), theme.base));
        let words: Vec<_> = paper.chain(fault).chain([run(hint.text(self.lang), theme.dim)]).collect();
        brush.paragraphs(split_top(inside, 4).1, &words);
    }
}
