use super::ari::{self, Dialplan, Event, Snapshot};
use super::board::{Input, Switchboard, cause_of};
use super::ids::{self, Who};
use super::line::Place;
use super::location;
use super::numbers::Numbers;
use super::session::is_harmless;
use super::step::{Effects, Step};
use crate::base::Time;
use crate::centre::outside::{Arrangement, LegPlan, News, Role};
use crate::geo::{Point, Shape};
use crate::procedure::call::{Cause, DeskId, Leg};
use crate::procedure::location::Source;
use crate::procedure::signal::Signal;
use crate::procedure::site::Site;
use crate::wire;

const LINE: &str = "1700000000.1";

fn board(settings: &str) -> Switchboard {
    let settings = toml::from_str(&format!("url = ''\nsecret = ''\n{settings}")).unwrap();
    Switchboard::new(Numbers::new(&settings, &Site::built_in("milano").unwrap()).unwrap(), "run".to_owned())
}

fn channel(id: &str) -> ari::Channel {
    let dialplan =
        Dialplan { app_name: "Stasis".into(), app_data: "nue112,incoming".into(), ..Dialplan::default() };
    ari::Channel { id: id.to_owned(), dialplan, ..ari::Channel::default() }
}

/// `bridged` are those of `channels` that are talking.
fn connected(channels: &[&str], bridged: &[&str]) -> Input {
    let members = bridged.iter().map(|id| id.to_string()).collect();
    let bridge = ari::Bridge {
        id: ids::bridge(LINE),
        name: "old-1".to_owned(),
        channels: members,
        is_recorded: false,
    };
    let bridges = Vec::from_iter((!bridged.is_empty()).then_some(bridge));
    Input::Connected(Snapshot {
        app: "nue112".into(),
        channels: channels.iter().map(|id| channel(id)).collect(),
        bridges,
    })
}

fn live(settings: &str) -> Switchboard {
    let mut board = board(settings);
    board.handle(connected(&[LINE], &[]));
    board.handle(Input::CaughtUp);
    board
}

fn arrange(desk: Option<u16>, others: &[(Leg, Role, &str)]) -> Input {
    let plan = |&(leg, role, number): &(Leg, Role, &str)| LegPlan {
        leg,
        role,
        number: number.to_owned(),
        held: false,
        shows: None,
    };
    let legs = [(0, Role::Caller, "")].iter().chain(others).map(plan).collect();
    Input::Arrange(Arrangement { line: LINE.to_owned(), desk: desk.map(DeskId), legs, is_final: false })
}

fn dialled(effects: &Effects) -> Vec<&str> {
    let steps = effects.steps.iter();
    steps
        .filter_map(
            |(_, step)| if let Step::Dial { endpoint, .. } = step { Some(endpoint.as_str()) } else { None },
        )
        .collect()
}

fn fault(leg: Leg) -> News {
    News::Signal { line: LINE.to_owned(), leg, signal: Signal::Ended(Cause::Fault) }
}

#[test]
fn an_example_or_anything_but_a_number_is_not_dialled() {
    for number in ["7104", "77104", "7900", "7901", "", "+", "1@elsewhere", "1&PJSIP/2", "1/2", "１２"] {
        let effects = live("").handle(arrange(None, &[(1, Role::Psap, number)]));
        assert_eq!(effects, Effects { news: vec![fault(1)], steps: Vec::new() }, "{number}");
    }
    let effects = live("").handle(arrange(Some(7), &[(1, Role::Psap, "+390200000001")]));
    assert_eq!(dialled(&effects), ["PJSIP/desk7", "PJSIP/+390200000001@trunk"]);
    let effects = live("dial_example_numbers = true").handle(arrange(None, &[(1, Role::Psap, "7104")]));
    assert_eq!(dialled(&effects), ["PJSIP/7104@trunk"]);
}

#[test]
fn a_leg_that_ended_during_a_failover_is_not_dialled_by_an_arrangement_from_before() {
    let mut board = board("");
    let stale = || arrange(None, &[(1, Role::Psap, "0200000001")]);
    for input in [stale(), connected(&[LINE], &[]), stale(), arrange(None, &[]), Input::CaughtUp] {
        assert!(dialled(&board.handle(input)).is_empty());
    }
}

#[test]
fn a_person_called_back_whom_the_fallback_has_passed_on_is_left_alone() {
    let mut passed_on = channel(&ids::channel(LINE, Who::Party(1, Role::Caller), "old-1"));
    passed_on.dialplan =
        Dialplan { context: "from-room".into(), app_name: "Dial".into(), ..Dialplan::default() };
    let snapshot = Snapshot { app: "nue112".into(), channels: vec![passed_on], bridges: Vec::new() };
    let mut board = board("");
    for input in [Input::Connected(snapshot), arrange(None, &[]), Input::CaughtUp] {
        assert_eq!(board.handle(input).steps, []);
    }
}

#[test]
fn a_dial_fails_at_once_while_the_pbx_is_down() {
    let mut board = live("");
    assert_eq!(board.handle(Input::Down).news, [News::PbxDown]);
    let effects = board.handle(arrange(Some(1), &[(1, Role::Psap, "0200000001")]));
    assert_eq!(effects, Effects { news: vec![fault(1)], steps: Vec::new() });
}

#[test]
fn a_failed_desk_phone_is_called_again_only_for_a_new_answer() {
    let mut board = live("");
    let (_, dial) = board.handle(arrange(Some(1), &[])).steps.remove(0);
    assert_eq!(board.handle(Input::Refused(dial)).news, [News::DeskPhoneLost { line: LINE.to_owned() }]);
    assert_eq!(board.handle(arrange(Some(1), &[])), Effects::default());
    board.handle(arrange(None, &[]));
    assert_eq!(dialled(&board.handle(arrange(Some(1), &[]))), ["PJSIP/desk1"]);
}

#[test]
fn a_call_found_handed_over_is_left_alone_and_one_found_waiting_arrives() {
    let psap = ids::channel(LINE, Who::Party(1, Role::Psap), "old-2");
    let mut board = board("");
    board.handle(connected(&[LINE, &psap, "1700000000.9"], &[LINE, &psap]));
    let Effects { news, steps } = board.handle(Input::CaughtUp);
    assert!(matches!(news.as_slice(), [News::Arrived { line, .. }] if line == "1700000000.9"), "{news:?}");
    assert!(steps.iter().all(|(line, step)| line != LINE || matches!(step, Step::Tie { .. })), "{steps:?}");
    let steps = board.handle(Input::Event(Event::StasisEnd { channel: channel(&psap) })).steps;
    assert_eq!(steps, [Step::HangUp(LINE.to_owned()), Step::Close].map(|step| (LINE.to_owned(), step)));
}

#[test]
fn a_missing_bridge_is_not_taken_for_a_caller_who_has_gone_and_is_made_again() {
    let (join, open) = (Step::Join(LINE.to_owned()), Step::Open { name: "run-1".to_owned() });
    assert_eq!([400, 422, 404, 409].map(|status| is_harmless(&join, status)), [true, true, false, false]);
    assert!(!is_harmless(&open, 409) && is_harmless(&Step::HangUp(LINE.to_owned()), 404));

    let mut board = live("");
    let desk = ids::channel(LINE, Who::Desk(DeskId(1)), "run-1");
    for input in [arrange(Some(1), &[]), Input::Down, connected(&[LINE, &desk], &[])] {
        board.handle(input);
    }
    let steps: Vec<_> = board.handle(Input::CaughtUp).steps.into_iter().map(|(_, step)| step).collect();
    assert!(matches!(steps[0], Step::Open { .. }), "{steps:?}");
    assert!(steps.contains(&join) && steps.contains(&Step::Join(desk)), "{steps:?}");
}

#[test]
fn h4_a_cause_is_the_called_partys_only_if_it_says_something_of_them() {
    let cause = |code, has_rung| cause_of(code, Place::Dialling { has_rung });
    assert_eq!([cause(17, false), cause(21, true)], [Cause::Busy; 2]);
    assert_eq!(
        [cause(1, false), cause(18, false), cause(19, false), cause(20, true)],
        [Cause::Unreachable; 4]
    );
    assert_eq!([cause(19, true), cause(0, true)], [Cause::NoAnswer; 2]);
    assert_eq!([cause(34, false), cause(21, false), cause(0, false)], [Cause::Fault; 3]);
}

#[test]
fn any_line_makes_an_id_that_is_safe_in_a_url_and_gives_the_line_back() {
    for line in [LINE, "text-+44 77/../x", "text-a_41~b%è?"] {
        for who in [Who::Desk(DeskId(7)), Who::Party(3, Role::Hotline)] {
            let id = ids::channel(line, who, "run-1");
            assert!(ids::is_safe(&id), "{id}");
            assert_eq!(ids::owner_of(&id), Some((line.to_owned(), who)));
        }
    }
    assert_eq!((ids::owner_of(LINE), ids::is_safe(".."), ids::is_safe("")), (None, false, false));
}

#[test]
fn asterisks_account_of_a_location_is_read_as_the_location() {
    let names = Site::built_in("milano").unwrap().fixed_line;
    let fix = |info| {
        let pidf = location::pidf(info, "GPS").unwrap();
        wire::location::read_or_keep(Source::Pidf, pidf.as_bytes(), &names, Time::default()).fixes()[0]
            .clone()
    };
    let centre = Point { lat: 45.479, lon: 9.2105 };
    let sector = r#"shape="ArcBand",crs="2d",pos="45.479 9.2105",innerRadius="30",outerRadius="300",startAngle="20 radians""#;
    assert_eq!(fix(sector).shape, Some(Shape::Circle { centre, radius_m: 300.0 }));
    assert_eq!(
        fix(r#"shape="Point",crs="3d",pos="45.479 9.2105 120""#).shape,
        Some(Shape::Point { point: centre })
    );
    let polygon = fix(r#"shape="Polygon",crs="2d",posList="45.4 9.1 45.4 9.2 45.5 9.1 45.4 9.1""#).shape;
    assert!(matches!(polygon, Some(Shape::Polygon { .. })), "{polygon:?}");
    let civic = fix(r#"lang="",country="IT",A3="Milano",RD="Via <Dante>, "x"",HNO="4""#).civic.unwrap();
    assert_eq!([civic.comune, civic.street, civic.number], ["Milano", "Via <Dante>, \"x\"", "4"]);
    assert_eq!(location::pidf("", ""), None);
}

#[test]
fn m3_a_line_that_goes_on_by_hand_is_never_dialled_again_nor_its_caller_cut_off() {
    let mut board = live("dial_example_numbers = true");
    assert_eq!(dialled(&board.handle(arrange(Some(1), &[(1, Role::Psap, "7104")]))).len(), 2);
    board.handle(Input::LetGo(LINE.to_owned(), None));
    let desk = ids::channel(LINE, Who::Desk(DeskId(1)), "run-1");
    board.handle(connected(&[LINE, &desk], &[LINE, &desk]));
    assert!(board.handle(Input::CaughtUp).steps.iter().all(|(_, step)| matches!(step, Step::Record(_))));
    let left = board.handle(Input::Event(Event::StasisEnd { channel: channel(&desk) }));
    assert!(matches!(left.news.as_slice(), [News::Arrived { line, .. }] if line == LINE), "{left:?}");
    assert!(dialled(&left).is_empty() && !left.steps.iter().any(|(_, step)| matches!(step, Step::HangUp(_))));
    let stale = Arrangement { line: LINE.to_owned(), desk: None, legs: Vec::new(), is_final: true };
    assert_eq!(board.handle(Input::Arrange(stale)), Effects::default());
}

#[test]
fn a_transfer_on_the_handset_is_no_new_caller_even_if_the_phone_is_seen_to_hang_up_first() {
    let desk = ids::channel(LINE, Who::Desk(DeskId(1)), "run-1");
    for hangs_up_first in [false, true] {
        let mut board = live("");
        board.handle(arrange(Some(1), &[]));
        board.handle(Input::Event(Event::StasisStart { channel: channel(&desk), replace_channel: None }));
        if hangs_up_first {
            board.handle(Input::Event(Event::StasisEnd { channel: channel(&desk) }));
            board.handle(arrange(None, &[]));
        }
        let relay = ari::Channel { name: "Local/7104".into(), state: "Up".into(), ..channel("1700000000.7") };
        let start = Event::StasisStart { channel: relay, replace_channel: Some(Box::new(channel(&desk))) };
        let Effects { news, steps } = board.handle(Input::Event(start));
        assert_eq!(news, [News::PassedOn { line: LINE.to_owned() }]);
        let has = |step: Step| steps.contains(&(LINE.to_owned(), step));
        assert!(
            has(Step::Join("1700000000.7".into())) && has(Step::Join(LINE.into())) == hangs_up_first,
            "{steps:?}"
        );
    }
}

#[test]
fn a_recording_that_ends_with_its_conversation_is_no_fault() {
    let desk = ids::channel(LINE, Who::Desk(DeskId(1)), "run-1");
    for has_left in [false, true] {
        let mut board = live("");
        board.handle(arrange(Some(1), &[]));
        board.handle(Input::Event(Event::StasisStart { channel: channel(&desk), replace_channel: None }));
        if has_left {
            board.handle(Input::Event(Event::StasisEnd { channel: channel(&desk) }));
        }
        let recording =
            ari::Recording { name: "run-2".into(), target_uri: format!("bridge:{}", ids::bridge(LINE)) };
        let news = board.handle(Input::Event(Event::RecordingFinished { recording })).news;
        assert_eq!(news, Vec::from_iter((!has_left).then_some(News::Recorder { is_working: false })));
    }
}
