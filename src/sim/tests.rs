//! The shipped calls, and how callers behave.

use std::collections::BTreeSet;
use std::path::Path;

use super::check;
use super::scenario::{SHIPPED, Scenario};
use super::world::World;
use crate::base::system::clock;
use crate::base::time::{from_millis, millis};
use crate::base::{Lang, Time};
use crate::centre::outside::{Arrangement, LegPlan, News, Order, Outside, Role};
use crate::procedure::call::DeskId;
use crate::procedure::questions::Topic;
use crate::procedure::routing::Outcome;
use crate::procedure::signal::Signal;
use crate::procedure::site::Site;

#[test]
fn the_router_agrees_with_every_shipped_expectation() {
    let mut added_by_the_operator = Vec::new();
    for (name, scenario) in Scenario::shipped().unwrap() {
        let file = SHIPPED.get_file(format!("{name}.toml")).unwrap();
        let checked = check::check(file.contents_utf8().unwrap(), file.path(), clock::now(), &|id| {
            Site::built_in(id.unwrap())
        });
        let found: Vec<String> = checked.findings.iter().map(|finding| finding.what.to_string()).collect();
        assert!(found.is_empty(), "{found:#?}");
        let site = Site::built_in(scenario.site.as_deref().unwrap()).unwrap();
        for call in scenario.calls {
            let expect = call.expect.as_ref().unwrap();
            let route = check::proposal(&site, &call, expect);
            let is_closed = expect.outcome == Outcome::Definizione;
            assert!(
                is_closed || expect.body.is_some() || expect.primary.contains(&route.primary),
                "{}",
                call.id
            );
            let more = expect.copies.iter().filter(|copy| !route.copies.contains(copy));
            added_by_the_operator.extend(more.map(|copy| format!("{} {copy}", call.id)));
        }
    }
    // R13: no rule can know that the driver is trapped.
    assert_eq!(added_by_the_operator, ["country-road VVF-BRESCIA"]);
}

#[test]
fn the_shipped_calls_cover_all_32_events_each_under_its_own_name_and_number() {
    let calls: Vec<_> = Scenario::shipped().unwrap().into_iter().flat_map(|(_, file)| file.calls).collect();
    let site = Site::built_in("milano").unwrap();
    let events: Vec<_> = site.events.all().iter().filter(|event| event.name.is_some()).collect();
    assert!(events.len() == 32 && calls.len() >= 60);
    for event in events {
        let is_it = |id: Option<&String>| id == Some(&event.id);
        assert!(calls.iter().any(|call| is_it(call.expect.as_ref().unwrap().event.as_ref())), "{}", event.id);
    }
    assert_eq!(calls.iter().map(|call| &call.id).collect::<BTreeSet<_>>().len(), calls.len());
    assert_eq!(calls.iter().map(|call| &call.from).collect::<BTreeSet<_>>().len(), calls.len());
}

#[test]
fn the_practice_desk_begins_simply_and_has_every_call_that_stands_alone() {
    let practice = Scenario::practice(&Site::built_in("varese").unwrap()).unwrap();
    let ids: Vec<&str> = practice.calls.iter().map(|call| call.id.as_str()).collect();
    assert_eq!(ids[..2], ["chest-pain", "stolen-car"]);
    assert!(ids.len() >= 60 && !ids.contains(&"warehouse-again") && !ids.contains(&"roma-fainted"));
    for expect in practice.calls.iter().filter_map(|call| call.expect.as_ref()) {
        let listed = expect.place().and_then(|comune| practice.streets_of(comune.istat));
        assert!(
            expect.street.as_ref().zip(listed).is_none_or(|(street, all)| all.contains(street)),
            "{expect:?}"
        );
    }
}

/// A caller who has just been answered.
struct Talk {
    world: World,
    line: String,
    now: Time,
}

impl Talk {
    fn with(keys: &str) -> Self {
        let scenario =
            Scenario::parse(&format!("[[call]]\nfrom = '1'\n{keys}"), Path::new("s.toml")).unwrap();
        let now = from_millis(0);
        let mut world = World::playing(&scenario, Lang::En, now);
        let Some(News::Arrived { line, .. }) = world.news(now).pop() else { panic!("no call") };
        let legs =
            vec![LegPlan { leg: 0, role: Role::Caller, number: "1".to_owned(), held: false, shows: None }];
        let answered = Arrangement { line: line.clone(), desk: Some(DeskId(1)), legs, is_final: false };
        world.carry_out(Order::Arrange(answered), now);
        Self { world, line, now }
    }

    fn ask(&mut self, topic: Topic) -> &mut Self {
        self.world.carry_out(Order::Ask { line: self.line.clone(), topic }, self.now);
        self
    }

    fn hears_within(&mut self, ms: i64) -> Vec<String> {
        self.now += millis(ms);
        let words = self.world.news(self.now).into_iter().map(|news| match news {
            News::Heard { text, .. } => text,
            News::Signal { signal: Signal::Ended(_), .. } => "click".to_owned(),
            other => panic!("{other:?}"),
        });
        words.collect()
    }
}

#[test]
fn asking_again_gets_the_next_answer_and_then_the_last_for_ever() {
    let mut talk = Talk::with("answers.comune = ['Zorlesco', { it = 'A Casale', en = 'In Casale' }]");
    talk.ask(Topic::ConfirmArea).ask(Topic::Comune).ask(Topic::Comune).ask(Topic::Name);
    assert_eq!(talk.hears_within(1000), ["Zorlesco", "In Casale", "In Casale", "I don't know."]);
}

#[test]
fn a_longer_answer_takes_longer_and_answers_keep_their_order() {
    let mut talk =
        Talk::with("pace = 'slow'\nanswers = { civic = '4', street = 'Corso Martiri della Liberazione' }");
    assert_eq!(talk.ask(Topic::Civic).hears_within(2000), ["4"]);
    assert!(talk.ask(Topic::Street).ask(Topic::Civic).hears_within(2000).is_empty());
    assert_eq!(talk.hears_within(2000), ["Corso Martiri della Liberazione", "4"]);
}

#[test]
fn a_caller_corrects_themselves_unprompted_and_stays_corrected() {
    let mut talk =
        Talk::with("answers.civic = '16'\ncorrects = { topic = 'civic', after_s = 3, says = 'No, 61' }");
    assert_eq!(talk.ask(Topic::Civic).hears_within(3000), ["16"]);
    assert_eq!(talk.hears_within(1000), ["No, 61"]);
    assert_eq!(talk.ask(Topic::Civic).hears_within(9000), ["No, 61"]);
}

#[test]
fn a_caller_hangs_up_at_a_question() {
    let mut talk = Talk::with("answers = { name = 'Rossi', what = 'A fire' }\nhangs_up_at = 'name'");
    assert_eq!(talk.ask(Topic::What).ask(Topic::Name).hears_within(1000), ["A fire", "click"]);
    assert!(talk.ask(Topic::What).hears_within(1000).is_empty());
}
