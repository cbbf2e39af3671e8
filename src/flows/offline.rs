//! A desk whose centre is elsewhere, and may be out of reach.

use std::sync::Arc;

use crate::base::Lang;
use crate::base::time::from_millis;
use crate::base::{Time, msg};
use crate::centre::Registers;
use crate::centre::outside::Outside;
use crate::centre::{Centre, Input as ToCentre};
use crate::desk::Desk;
use crate::desk::{Effect, Setup};
use crate::editor::action::Action;
use crate::editor::input::{Input, Key};
use crate::paper::station::Station;
use crate::procedure::call::DeskId;
use crate::procedure::card::CardId;
use crate::procedure::fact::Actor;
use crate::procedure::site::Site;
use crate::protocol::Command;
use crate::protocol::{Envelope, Event};
use crate::sim::scenario::Scenario;
use crate::sim::world::World;
use crate::store::Store;

const ID: DeskId = DeskId(1);

fn now() -> Time {
    from_millis(1_772_458_320_000)
}

fn signed_in() -> Station {
    let (site, keys) = (Arc::new(Site::built_in("milano").unwrap()), Default::default());
    let mut desk = Desk::new(Setup { id: ID, site, atlas: Default::default(), lang: Lang::En, keys }, now());
    desk.join("anna".to_owned(), true, 0);
    Station::new(desk, None)
}

/// The card of a call that was answered, and the events that brought it.
fn answered(station: &Station) -> (CardId, Vec<Event>) {
    let scenario = Scenario::parse("[[call]]\nfrom = '3330000001'", "test.toml".as_ref()).unwrap();
    let restored = Store::in_memory().unwrap().restore().unwrap();
    let mut centre = Centre::new(station.desk.post.site.clone(), Registers::default(), true, restored, now());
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

fn hello(station: &mut Station, card: Option<CardId>, events: Vec<Event>) {
    for event in [Event::Hello { operator: "anna".to_owned(), card }].into_iter().chain(events) {
        station.receive(event, now());
    }
}

fn cut_off_in_a_call() -> Station {
    let mut station = signed_in();
    let (card, events) = answered(&station);
    hello(&mut station, Some(card), events);
    station.lose_centre(now());
    station
}

fn sent(station: &mut Station) -> Vec<Command> {
    let command = |effect| if let Effect::Send(envelope) = effect { Some(envelope.command) } else { None };
    station.desk.take_effects().into_iter().filter_map(command).collect()
}

fn notice(station: &Station) -> String {
    station.desk.say(&station.desk.notice.as_ref().unwrap().text)
}

#[test]
fn the_answer_key_waits_for_the_greeting() {
    let mut station = signed_in();
    station.press(Input::Actions(vec![Action::Answer]), now());
    assert_eq!(sent(&mut station), []);
    hello(&mut station, None, Vec::new());
    let answer = Envelope { seq: 1_772_458_320_000_000, command: Command::Answer };
    assert_eq!(station.desk.take_effects(), [Effect::Send(answer)]);
}

#[test]
fn offline_typing_is_taken_and_a_phone_key_gives_the_number_for_what_was_typed() {
    let mut station = cut_off_in_a_call();
    let keys = [
        Input::Text("milano".to_owned()),
        Input::Key(Key::Enter),
        Input::Actions(vec![Action::Classify]),
        Input::Text("mal".to_owned()),
        Input::Key(Key::Enter),
        Input::Actions(vec![Action::Transfer]),
    ];
    keys.into_iter().for_each(|key| station.press(key, now()));
    assert!(
        notice(&station).contains(station.desk.post.site.phone_of("118-MILANO").unwrap()),
        "{}",
        notice(&station)
    );
    let sent = sent(&mut station);
    assert!(sent.iter().all(Command::can_wait));
    assert!(matches!(sent.last(), Some(Command::Edit { draft, .. }) if draft.address.locality() == "Milano"));
}

#[test]
fn offline_nothing_is_answered_and_no_key_waits() {
    let mut station = signed_in();
    station.lose_centre(now());
    station.press(Input::Actions(vec![Action::Answer, Action::OpenCard]), now());
    assert_eq!((sent(&mut station), station.desk.is_ready_for(&Input::Key(Key::Tab))), (vec![], true));
    assert_eq!(station.desk.notice.unwrap().text, msg!("offline-refuse"));
}

#[test]
fn a_greeting_keeps_the_typing_on_its_card_and_drops_any_other() {
    let mut station = cut_off_in_a_call();
    station.press(Input::Text("Rho".to_owned()), now());
    let (card, events) = answered(&station);
    hello(&mut station, Some(card), events);
    assert_eq!(
        (station.desk.editor.draft().address.locality(), station.desk.connection.lost_since()),
        ("Rho", None)
    );
    hello(&mut station, None, Vec::new());
    assert!(station.desk.post.view.is_none() && notice(&station).contains(&card.to_string()));
}

#[test]
fn after_a_restart_the_card_shows_the_journal() {
    let mut station = signed_in();
    let (card, events) = answered(&station);
    station.desk.connection.recover(card, serde_json::from_str(r#"{"locality": "Mila"}"#).unwrap());
    station.press(Input::Text("no".to_owned()), now());
    hello(&mut station, Some(card), events);
    assert_eq!(station.desk.editor.draft().address.locality(), "Milano");
}
