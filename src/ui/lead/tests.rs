//! The lead's screen on a simulated room, in virtual time.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::base::Lang;
use crate::base::time::{from_millis, seconds};
use crate::centre::Input;
use crate::lead::{Effect, Lead};
use crate::procedure::call::DeskId;
use crate::procedure::card::CardId;
use crate::procedure::delivery::DeliveryState;
use crate::procedure::fact::{Actor, Fact};
use crate::procedure::forms::Forms;
use crate::procedure::modes::{Mode, Trouble};
use crate::procedure::number::CallerId;
use crate::procedure::paper::PaperForm;
use crate::procedure::site::Site;
use crate::protocol::summary::Kind;
use crate::protocol::{Command, Envelope, Event, Waiting};
use crate::sim::room::SimulatedRoom;
use crate::store::Store;
use crate::ui::canvas::Canvas;
use crate::ui::keyboard::{Keyboard, parse_script};
use crate::ui::keymap::Keymap;
use crate::ui::theme::Theme;

const CONSOLE: DeskId = DeskId(1000);

struct Watcher {
    room: SimulatedRoom,
    lead: Lead,
    store: Store,
    facts: Vec<Fact>,
    mail: Vec<String>,
}

impl Watcher {
    fn after(minutes: i64, lang: Lang) -> Self {
        let (site, start) = (Arc::new(Site::built_in("milano").unwrap()), from_millis(1_772_458_320_000));
        let mut room = SimulatedRoom::open(site.clone(), 7, lang, start);
        room.run_until(start + seconds(minutes * 60));
        let lead = Lead::new(site, Forms::built_in(), lang, "capo".to_owned(), false, room.now);
        let mut watcher =
            Self { room, lead, store: Store::in_memory().unwrap(), facts: Vec::new(), mail: Vec::new() };
        watcher.feed(Input::Attach(Actor { desk: CONSOLE, operator: "capo".to_owned() }));
        watcher
    }

    fn feed(&mut self, input: Input) {
        self.room.now += seconds(1) / 5;
        self.lead.now = self.room.now;
        let output = self.room.centre.handle(input, self.room.now);
        self.facts.extend(output.batch.records.iter().map(|record| record.fact.clone()));
        self.room.batch.absorb(output.batch);
        self.store.commit(&std::mem::take(&mut self.room.batch)).unwrap();
        output.board.into_iter().for_each(|board| self.lead.receive(Event::Board { board }));
        output
            .events
            .into_iter()
            .filter(|(desk, _)| *desk == CONSOLE)
            .for_each(|(_, event)| self.lead.receive(event));
        for lookup in output.lookups {
            let looked = crate::service::lookup::run(lookup, Ok(&mut self.store));
            self.feed(Input::Looked(looked));
        }
    }

    fn keys(&mut self, script: &str) -> &mut Self {
        let mut keyboard = Keyboard::new(Keymap::built_in("emma").unwrap());
        for event in parse_script(script) {
            keyboard.translate(event).into_iter().for_each(|input| self.lead.press(input));
            for effect in self.lead.take_effects() {
                match effect {
                    Effect::Send(envelope) => self.feed(Input::Command(CONSOLE, envelope)),
                    Effect::SaveMail { text, .. } => self.mail.push(text),
                    Effect::Bell | Effect::Quit => {}
                }
            }
        }
        self
    }

    fn screen(&self, width: u16, height: u16) -> String {
        let mut canvas = Canvas::new(width, height);
        super::draw(&mut canvas, &self.lead, &Theme::built_in("dark").unwrap(), &mut Default::default());
        canvas.text()
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        let screen = self.screen(80, 24);
        assert!(screen.contains(text), "no {text:?} in\n{screen}");
        self
    }
}

#[test]
fn the_room_and_the_wall_at_both_sizes() {
    let mut watcher = Watcher::after(12, Lang::It);
    watcher.feed(Input::Detach(DeskId(3)));
    insta::assert_snapshot!("room_small", watcher.screen(80, 24));
    insta::assert_snapshot!("room_large", watcher.screen(200, 50));
    watcher.lead.is_wall = true;
    insta::assert_snapshot!("wall_small", watcher.screen(80, 24));
    insta::assert_snapshot!("wall_large", watcher.screen(200, 50));
    watcher.facts.clear();
    assert!(watcher.keys("2<Enter>sp").facts.is_empty() && !watcher.screen(200, 50).contains("333"));
}

#[test]
fn every_screen_fits_every_size() {
    let mut watcher = Watcher::after(2, Lang::En);
    for keys in
        ["", "<Tab><Tab>", "<Enter>", "<Esc>/", "<Esc>t", "<Esc>2<Enter>", "<Esc>3", "4n<Enter>", "<Esc>?"]
    {
        watcher.keys(keys);
        for (width, height) in [(0, 0), (59, 40), (60, 20), (129, 35), (130, 34), (300, 90)] {
            for is_wall in [true, false] {
                watcher.lead.is_wall = is_wall;
                assert!(watcher.screen(width, height).lines().count() <= usize::from(height));
            }
        }
    }
}

#[test]
fn the_lead_opens_a_card_records_a_suspension_and_watches_a_desk() {
    let mut watcher = Watcher::after(3, Lang::En);
    watcher
        .keys("<Tab><Tab>")
        .sees("The last hour's events")
        .keys("<PageDown><PageDown><Enter>")
        .sees("Outcome")
        .keys("uy")
        .sees("suspended");
    assert!(watcher.facts.contains(&Fact::Viewed));
    let busy = watcher.lead.room.desks.iter().position(|desk| desk.card.is_some()).unwrap();
    watcher.keys(&format!("1<Tab>{}<Enter>", "<Down>".repeat(busy))).sees("live").sees("333");
}

#[test]
fn an_alert_stays_until_acknowledged_and_a_lost_desks_card_is_reassigned() {
    let mut watcher = Watcher::after(3, Lang::En);
    let busy = watcher.lead.room.desks.iter().position(|desk| desk.card.is_some()).unwrap();
    let status = watcher.lead.room.desks[busy].clone();
    watcher.feed(Input::Detach(status.desk));
    watcher.sees("Lost desk").keys(&format!("{}r<Enter>", "<Down>".repeat(busy))).sees("Lost desk");
    assert!(watcher.lead.room.desks.iter().any(|desk| desk.card == status.card && desk.desk != status.desk));
    assert!(watcher.keys("aaaaaa").lead.room.alerts.is_empty());
}

#[test]
fn m5_m6_the_lead_is_led_from_the_block_to_the_late_cards() {
    let mut watcher = Watcher::after(0, Lang::En);
    watcher
        .keys("2<Down><Down><Down><Enter><Enter>")
        .sees("Declare to the whole room")
        .keys("y<Enter>")
        .sees("[x] Suspend breaks");
    insta::assert_snapshot!("checklist", watcher.screen(80, 24));
    let form = Box::new(PaperForm {
        serial: "K-1".to_owned(),
        at: watcher.room.now,
        psap: "118-COMO".to_owned(),
        ..PaperForm::default()
    });
    watcher.feed(Input::Command(DeskId(1), Envelope { seq: 0, command: Command::Paper { form } }));
    watcher.keys("<Tab><Enter>y").sees("Collect the forms").keys("3").sees("paper 1").keys("ln");
    assert!(!watcher.facts.iter().any(|fact| matches!(fact, Fact::DeliveryTried { .. })));
    assert!(watcher.keys("ly").facts.contains(&Fact::DeliveryTried { to: "118-COMO".to_owned() }));
}

#[test]
fn m7_a_fault_is_recorded_with_its_ticket_and_gives_both_messages() {
    let mut watcher = Watcher::after(0, Lang::En);
    watcher.keys("4n<Enter>T-1234<Esc>").sees("T-1234").sees("OPEN").keys("ec<Esc>").sees("OPEN");
    watcher.keys(&format!("c{}<Enter>e", "<Tab>".repeat(32))).sees("closed");
    let body =
        |mail: &String| STANDARD.decode(mail.split_once("\r\n\r\n").unwrap().1.replace("\r\n", "")).unwrap();
    let bodies: Vec<String> =
        watcher.mail.iter().map(|mail| String::from_utf8(body(mail)).unwrap()).collect();
    assert!(bodies.len() == 2 && bodies.iter().all(|body| body.contains("T-1234")), "{bodies:?}");
    assert!(bodies.iter().all(|body| body.starts_with("ESERCITAZIONE")), "{bodies:?}");
    assert!(watcher.mail.iter().all(|mail| !mail.contains("To:") && !mail.contains("Cc:")));
}

#[test]
fn the_smallest_screen_keeps_every_fault_and_each_pending_number() {
    let mut watcher = Watcher::after(0, Lang::It);
    let board = Arc::make_mut(&mut watcher.lead.board);
    (board.status.mode, board.status.troubles) = (Mode::Degraded, [Trouble::Recorder, Trouble::Ced].into());
    board.undelivered = vec![(CardId(100_042), "118-MILANO".to_owned(), DeliveryState::Failed)];
    watcher
        .sees("DEGRADATA · registratore guasto · CED fuori servizio")
        .sees("100042 118")
        .sees("«i» la reinvia");
    Arc::make_mut(&mut watcher.lead.board).status.troubles.extend([Trouble::Archive, Trouble::Receivers]);
    watcher.sees("archivio non scrivibile · +2");
    let owed = Waiting {
        open_card: None,
        card: CardId(1),
        since: watcher.lead.now,
        from: CallerId::parse("+491510000034"),
        dialled: None,
        desk: None,
        desk_is_free: false,
        high_priority: false,
        kind: Kind::Voice,
    };
    Arc::make_mut(&mut watcher.lead.board).callbacks.push(owed);
    watcher.sees("+491510000034 ri");
    watcher.keys("i").sees("Scelga prima la scheda").keys("3").sees("Nessuna scheda da recuperare");
    watcher.lead.lost_since = Some(watcher.lead.now);
    watcher.keys("2").sees("riprende da solo");
}
