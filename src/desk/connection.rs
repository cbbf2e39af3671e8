//! A desk whose centre is elsewhere, and may be out of reach.

use std::sync::Arc;

use super::{Desk, TYPE_AHEAD_PATIENCE};
use crate::base::{Msg, Time, msg};
use crate::centre::Registers;
use crate::editor::action::Action;
use crate::procedure::card::{CardId, Draft};
use crate::procedure::proposal::{self, Proposal, Territory};
use crate::procedure::request::Request;
use crate::protocol::{Board, Command};

/// Stands for a command's number while keys wait for the card that a `Hello` announced.
pub(super) const ANNOUNCED: u64 = 0;

/// What the key bar stops offering while the centre is lost.
const NEED_THE_CENTRE: [Action; 11] = [
    Action::CallBack,
    Action::Reply,
    Action::Transfer,
    Action::Release,
    Action::Voicemail,
    Action::Correct,
    Action::TransferToQueue,
    Action::Interpreter,
    Action::Hold,
    Action::Break,
    Action::Archive,
];

#[derive(Default)]
pub struct Connection {
    /// Who has signed in. A practice desk with its own centre has nobody.
    pub operator: Option<String>,
    /// They belong to another centre (M9).
    pub is_remote: bool,
    pub journal_fault: Option<Msg>,
    /// Signed in, and not yet greeted. Keys wait.
    pub(super) is_joining: bool,
    lost: Option<Lost>,
    /// The journal's copy of the card that is about to come.
    pub(super) ahead: Option<(CardId, Box<Draft>)>,
    /// The key being handled needed the centre.
    pub(super) was_missed: bool,
}

struct Lost {
    since: Time,
    /// The centre's last word on where the card goes.
    proposal: Option<Proposal>,
}

impl Desk {
    pub fn join(&mut self, operator: String, practice: bool, last_seq: u64) {
        (self.connection.operator, self.connection.is_joining) = (Some(operator), true);
        self.board = Arc::new(Board { practice, ..Board::default() });
        self.seq = last_seq;
    }

    pub fn recover(&mut self, card: CardId, draft: Box<Draft>) {
        self.connection.ahead = Some((card, draft));
    }

    pub fn lose_centre(&mut self, now: Time) {
        let proposal = self.view.as_ref().map(|view| view.advice.proposal.clone());
        self.connection.lost.get_or_insert(Lost { since: now, proposal });
        self.connection.is_joining = false;
        self.board = Arc::new(Board { practice: self.board.practice, ..Board::default() });
        self.armed = None;
        self.route_alone();
        if std::mem::take(&mut self.awaited).values().any(|asked| asked.action != Action::OpenCard) {
            self.refuse(msg!("offline-key-in-doubt"));
        }
        self.effects.push(super::Effect::Bell);
        self.tick(now);
    }

    /// Since when the centre has been out of reach.
    pub fn lost_since(&self) -> Option<Time> {
        self.connection.lost.as_ref().map(|lost| lost.since)
    }

    /// The centre has `card` at this desk. The link hands over what was typed on any other.
    pub(super) fn greet(&mut self, card: Option<CardId>) {
        self.connection.is_joining = false;
        self.connection.ahead.take_if(|(typed, _)| Some(*typed) != card);
        if self.connection.lost.take().is_some() {
            self.remark(msg!("offline-over"));
        }
        let shown = self.case().map(|case| case.id);
        if let Some(gone) = shown.filter(|shown| Some(*shown) != card) {
            (self.view, self.form, self.armed) = (None, Default::default(), None);
            self.close_card_overlay();
            self.remark(msg!("offline-card-gone", card = gone.to_string()));
        }
        if card.is_some() && card != shown && self.fetching.is_none() {
            self.fetching = Some((ANNOUNCED, self.now + TYPE_AHEAD_PATIENCE));
        }
    }

    /// The next command's number. At a real desk it follows the clock, to stay above that of any other
    /// machine that has been this desk.
    pub(super) fn next_seq(&self) -> u64 {
        let clock = self.connection.operator.as_ref().map_or(0, |_| self.now.timestamp_micros());
        self.seq.saturating_add(1).max(u64::try_from(clock).unwrap_or(0))
    }

    /// Whether a command may go to the link. With the centre lost, only one that can wait does.
    pub(super) fn lets_through(&mut self, command: &Command) -> bool {
        if self.connection.lost.is_none() {
            return true;
        }
        match command {
            Command::Edit { .. } => self.route_alone(),
            Command::Act { request: Request::Close { .. }, .. } => self.remark(msg!("offline-closing")),
            Command::Act { request: Request::Ask { .. }, .. } => {}
            _ => self.connection.was_missed |= !command.can_wait(),
        }
        command.can_wait()
    }

    /// Routes by the site's directory. Only the centre knows zone plans and turns, so its own proposal
    /// stands until the card changes in a way that bears on it.
    fn route_alone(&mut self) {
        let Some(case) = self.case().filter(|case| case.is_editable()) else { return };
        let (zones, turns) = (Registers::default().zones, Default::default());
        let territory = Territory { site: &self.site, zones: &zones, turns: &turns };
        let [then, now] = [case.fields(), &self.form.draft].map(|d| proposal::propose(case, d, &territory));
        let last = self.connection.lost.as_ref().and_then(|lost| lost.proposal.clone());
        if let Some(view) = &mut self.view {
            view.advice.proposal = last.filter(|_| then.route == now.route).unwrap_or(now);
        }
    }

    /// The card's PSAP2 and its number.
    fn by_hand(&self, message: Msg) -> Option<Msg> {
        let code = &self.situation()?.route.primary;
        let number = self.site.phone_of(code)?;
        Some(message.with("centre", self.site.name_of(code, self.lang)).with("number", number))
    }

    pub(super) fn why_not_offline(&self) -> Msg {
        self.by_hand(msg!("offline-refuse-dial")).unwrap_or_else(|| msg!("offline-refuse"))
    }

    /// Takes the place of the usual prompt, which may name keys that cannot work.
    pub fn offline_prompt(&self) -> Option<Msg> {
        self.lost_since().filter(|_| self.overlay.is_none())?;
        if self.is_on_signed_form() {
            return Some(msg!("paper-prompt-signed"));
        }
        Some(self.by_hand(msg!("offline-prompt-card")).unwrap_or_else(|| msg!("offline-prompt")))
    }

    pub fn is_dead_key(&self, key: &str) -> bool {
        self.lost_since().is_some() && NEED_THE_CENTRE.iter().any(|action| self.key(*action) == Some(key))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Lang;
    use crate::base::time::from_millis;
    use crate::centre::outside::Outside;
    use crate::centre::{Centre, Input as ToCentre};
    use crate::desk::{Effect, Setup};
    use crate::editor::input::{Input, Key};
    use crate::procedure::call::DeskId;
    use crate::procedure::fact::Actor;
    use crate::procedure::site::Site;
    use crate::protocol::{Envelope, Event};
    use crate::sim::scenario::Scenario;
    use crate::sim::world::World;
    use crate::store::Store;

    const ID: DeskId = DeskId(1);

    fn now() -> Time {
        from_millis(1_772_458_320_000)
    }

    fn signed_in() -> Desk {
        let (site, keys) = (Arc::new(Site::built_in("milano").unwrap()), Default::default());
        let mut desk =
            Desk::new(Setup { id: ID, site, streets: Default::default(), lang: Lang::En, keys }, now());
        desk.join("anna".to_owned(), true, 0);
        desk
    }

    /// The card of a call that was answered, and the events that brought it.
    fn answered(desk: &Desk) -> (CardId, Vec<Event>) {
        let scenario = Scenario::parse("[[call]]\nfrom = '3330000001'", "test.toml".as_ref()).unwrap();
        let restored = Store::in_memory().unwrap().restore().unwrap();
        let mut centre = Centre::new(desk.site.clone(), Registers::default(), true, restored, now());
        centre.handle(ToCentre::Attach(Actor { desk: ID, operator: "anna".to_owned() }), now());
        for news in World::playing(&scenario, Lang::En, now()).news(now()) {
            centre.handle(ToCentre::News(news), now());
        }
        let answer = ToCentre::Command(ID, Envelope { seq: 1, command: Command::Answer });
        let events: Vec<Event> = centre.handle(answer, now()).events.into_iter().map(|(_, e)| e).collect();
        let card = events.iter().find_map(|event| match event {
            Event::Case { view } => Some(view.case.id),
            _ => None,
        });
        (card.unwrap(), events)
    }

    fn hello(desk: &mut Desk, card: Option<CardId>, events: Vec<Event>) {
        for event in [Event::Hello { operator: "anna".to_owned(), card }].into_iter().chain(events) {
            desk.receive(event, now());
        }
    }

    fn cut_off_in_a_call() -> Desk {
        let mut desk = signed_in();
        let (card, events) = answered(&desk);
        hello(&mut desk, Some(card), events);
        desk.lose_centre(now());
        desk
    }

    fn sent(desk: &mut Desk) -> Vec<Command> {
        let command =
            |effect| if let Effect::Send(envelope) = effect { Some(envelope.command) } else { None };
        desk.take_effects().into_iter().filter_map(command).collect()
    }

    fn notice(desk: &Desk) -> String {
        desk.say(&desk.notice.as_ref().unwrap().text)
    }

    #[test]
    fn the_answer_key_waits_for_the_greeting() {
        let mut desk = signed_in();
        desk.press(Input::Actions(vec![Action::Answer]), now());
        assert_eq!(sent(&mut desk), []);
        hello(&mut desk, None, Vec::new());
        assert_eq!(sent(&mut desk), [Command::Answer]);
        assert_eq!(desk.seq, 1_772_458_320_000_000);
    }

    #[test]
    fn offline_typing_is_taken_and_a_phone_key_gives_the_number_for_what_was_typed() {
        let mut desk = cut_off_in_a_call();
        let keys = [
            Input::Text("milano".to_owned()),
            Input::Key(Key::Enter),
            Input::Actions(vec![Action::Classify]),
            Input::Text("mal".to_owned()),
            Input::Key(Key::Enter),
            Input::Actions(vec![Action::Transfer]),
        ];
        keys.into_iter().for_each(|key| desk.press(key, now()));
        assert!(notice(&desk).contains(desk.site.phone_of("118-MILANO").unwrap()), "{}", notice(&desk));
        let sent = sent(&mut desk);
        assert!(sent.iter().all(Command::can_wait));
        assert!(matches!(sent.last(), Some(Command::Edit { draft, .. }) if draft.locality == "Milano"));
    }

    #[test]
    fn offline_nothing_is_answered_and_no_key_waits() {
        let mut desk = signed_in();
        desk.lose_centre(now());
        desk.press(Input::Actions(vec![Action::Answer, Action::OpenCard]), now());
        assert_eq!((sent(&mut desk), desk.fetching), (vec![], None));
        assert_eq!(desk.notice.unwrap().text, msg!("offline-refuse"));
    }

    #[test]
    fn a_greeting_keeps_the_typing_on_its_card_and_drops_any_other() {
        let mut desk = cut_off_in_a_call();
        desk.press(Input::Text("Rho".to_owned()), now());
        let (card, events) = answered(&desk);
        hello(&mut desk, Some(card), events);
        assert_eq!((desk.form.draft.locality.as_str(), desk.lost_since()), ("Rho", None));
        hello(&mut desk, None, Vec::new());
        assert!(desk.view.is_none() && notice(&desk).contains(&card.to_string()));
    }

    #[test]
    fn after_a_restart_the_card_shows_the_journal() {
        let mut desk = signed_in();
        let (card, events) = answered(&desk);
        desk.recover(card, Box::new(Draft { locality: "Mila".to_owned(), ..Draft::default() }));
        desk.press(Input::Text("no".to_owned()), now());
        hello(&mut desk, Some(card), events);
        assert_eq!(desk.form.draft.locality, "Milano");
    }
}
