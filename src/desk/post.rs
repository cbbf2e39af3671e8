//! What the centre has told a desk: the room, the operator's state and the call.

use std::sync::Arc;

use crate::base::{Msg, Time, msg};
use crate::procedure::call::{DeskId, Medium};
use crate::procedure::card::CardId;
use crate::procedure::case::Case;
use crate::procedure::fact::OperatorState;
use crate::procedure::languages::{self, Language};
use crate::procedure::location::Fix;
use crate::procedure::modes::Mode;
use crate::procedure::questions::Topic;
use crate::procedure::repeats::Related;
use crate::procedure::request::Situation;
use crate::procedure::site::Site;
use crate::protocol::{Board, CaseView, OpenCard, Waiting};

pub struct Post {
    pub id: DeskId,
    pub site: Arc<Site>,
    pub now: Time,
    pub board: Arc<Board>,
    /// The operator's state, and since when.
    pub state: (OperatorState, Time),
    /// The case at this desk or, in wrap-up, the one that has just left it.
    pub view: Option<CaseView>,
    /// The operator has stopped this desk from driving the phone (M3).
    pub blocks_phone: bool,
}

impl Post {
    pub fn new(id: DeskId, site: Arc<Site>, now: Time) -> Self {
        let state = (OperatorState::Ready, now);
        Self { id, site, now, board: Arc::default(), state, view: None, blocks_phone: false }
    }

    /// The call that the answer key would take.
    pub fn next_call(&self) -> Option<&Waiting> {
        self.board.next_for(self.id, self.now)
    }

    /// The card on the screen, if it has gone.
    pub fn sent_card(&self) -> Option<CardId> {
        self.view
            .as_ref()
            .map(|view| &view.case)
            .filter(|case| case.card.sent().is_some())
            .map(|case| case.id)
    }

    /// The card on the screen, if it was closed here and never sent.
    pub fn closed_card(&self) -> Option<CardId> {
        let case = &self.view.as_ref()?.case;
        let is_closed = case.closed.is_some() && case.card.sent().is_none();
        (is_closed && case.require_reopenable().is_ok()).then_some(case.id)
    }

    /// The card of this desk, if its caller is ringing again.
    pub fn redial(&self) -> Option<OpenCard> {
        self.board.redial_for(self.case()?.id).map(|(_, open)| open)
    }

    /// The desk that the card on the screen has gone to, with its caller.
    pub fn moved_to(&self) -> Option<DeskId> {
        let case = &self.view.as_ref()?.case;
        case.desk().filter(|desk| *desk != self.id && case.phone.reach.joined > 0)
    }

    /// Whether there is a fix to import.
    pub fn importable(&self) -> Result<(), Msg> {
        self.can_edit()?;
        match (self.fix(), self.case()) {
            (Some(fix), _) if fix.comuni.is_empty() && fix.civic.is_none() => Err(msg!("refuse-fix-abroad")),
            (Some(_), _) => Ok(()),
            (None, Some(case)) if case.ced.waiting_since.is_some() => Err(msg!("refuse-ced-pending")),
            (None, _) => Err(msg!("refuse-no-fix")),
        }
    }

    pub fn fix(&self) -> Option<&Fix> {
        self.view.as_ref()?.case.best_fix()
    }

    /// The first question, which depends on what the CED gave (C5).
    pub fn where_topic(&self) -> Topic {
        match self.fix().filter(|fix| !fix.comuni.is_empty()) {
            Some(fix) if fix.civic.is_some() => Topic::ConfirmAddress,
            Some(_) => Topic::ConfirmArea,
            None => Topic::Where,
        }
    }

    /// The case that this desk is working on.
    pub fn case(&self) -> Option<&Case> {
        self.view.as_ref().map(|view| &view.case).filter(|case| case.desk() == Some(self.id))
    }

    pub fn situation(&self) -> Option<Situation<'_>> {
        let route = &self.view.as_ref()?.advice.proposal.route;
        Some(Situation { case: self.case()?, site: &self.site, route, confirmed: true, now: self.now })
    }

    pub fn can_edit(&self) -> Result<(), Msg> {
        match (self.case(), &self.view) {
            (Some(case), _) if case.is_editable() => Ok(()),
            (_, Some(view)) if view.case.card.sent().is_some() => Err(msg!("refuse-frozen")),
            (Some(case), _) if !case.has_card() => Err(msg!("refuse-outgoing")),
            _ => Err(self
                .moved_to()
                .map_or(msg!("refuse-no-call"), |desk| msg!("warning-card-moved", desk = desk.to_string()))),
        }
    }

    pub fn is_text(&self) -> bool {
        self.view.as_ref().is_some_and(|view| view.case.call.medium == Medium::Text)
    }

    pub fn related(&self) -> &[Related] {
        self.view.as_ref().filter(|_| self.case().is_some()).map_or(&[], |view| &view.advice.related)
    }

    /// The languages that the handset and the number suggest, likeliest first.
    pub fn guessed_languages(&self) -> Vec<&'static Language> {
        let Some(case) = self.case() else { return Vec::new() };
        let handset = case.reports.iter().find_map(|report| report.handset().language.as_deref());
        languages::guess(&case.call.from, handset)
    }

    pub fn is_mode_grave(&self) -> bool {
        self.blocks_phone || self.board.status.mode > Mode::Attenuated
    }

    /// Whether new calls are answered on the handset: by this operator's choice, the lead's, or for want of a PBX.
    pub fn is_phone_blocked(&self) -> bool {
        self.blocks_phone || self.board.status.blocks_phones()
    }

    pub fn is_on_handset(&self) -> bool {
        self.view.as_ref().is_some_and(|view| view.case.call.medium == Medium::Handset)
    }

    /// Whether the PSAP2 is to be dialled on the handset, as it also is for a call from before the block.
    pub fn dials_by_hand(&self) -> bool {
        let is_still_here = |case: &Case| {
            case.call.medium == Medium::Voice
                && case.is_editable()
                && case.phone.psap.is_none()
                && case.phone.caller.is_on_line()
        };
        self.is_on_handset() || (self.is_phone_blocked() && self.case().is_some_and(is_still_here))
    }
}
