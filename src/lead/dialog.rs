//! What opens over a lead's screen.

use super::lists::Row;
use crate::base::{Msg, msg};
use crate::desk::sheet::Entry;
use crate::editor::input::Input;
use crate::editor::line::Line;
use crate::procedure::call::DeskId;
use crate::procedure::card::CardId;
use crate::procedure::faults::Fault;
use crate::protocol::Command;

pub enum Dialog {
    Confirm {
        question: Msg,
        command: Box<Command>,
    },
    Message {
        desk: Option<DeskId>,
        line: Line,
    },
    /// `reassigns` is the card that the chosen desk gets.
    Pick {
        title: Msg,
        rows: Vec<Row>,
        selected: usize,
        reassigns: Option<CardId>,
    },
    Search {
        line: Line,
        rows: Vec<Row>,
        selected: usize,
        awaits: u64,
    },
    Page {
        title: Msg,
        entries: Vec<Entry>,
        scroll: usize,
        card: Option<CardId>,
    },
    Watch {
        desk: DeskId,
        entries: Vec<Entry>,
    },
    Fault(Box<FaultForm>),
}

pub struct FaultForm {
    pub title: String,
    pub fields: Vec<FaultField>,
    pub focus: usize,
    pub(super) fault: Fault,
}

pub struct FaultField {
    /// None for the ticket number, which every entry has.
    pub(super) id: Option<String>,
    pub label: String,
    pub line: Line,
}

impl Dialog {
    pub(super) fn prompt(&self) -> Msg {
        match self {
            Self::Confirm { .. } => msg!("lead-prompt-confirm"),
            Self::Message { .. } => msg!("lead-prompt-message"),
            Self::Pick { .. } => msg!("lead-prompt-pick"),
            Self::Search { .. } => msg!("list-archive-hint"),
            Self::Page { .. } => msg!("prompt-page"),
            Self::Watch { .. } => msg!("lead-prompt-watch"),
            Self::Fault(_) => msg!("lead-prompt-fault-form"),
        }
    }
}

/// Types or edits, and says whether the text changed.
pub(super) fn edit(line: &mut Line, input: &Input) -> bool {
    let before = line.text().to_owned();
    match input {
        Input::Text(text) => _ = line.insert(text),
        Input::Key(key) => _ = line.edit(*key),
        _ => {}
    }
    line.text() != before
}
