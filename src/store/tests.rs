//! Each test runs on both databases.

use std::time::{Duration, Instant};

use super::audit::Flaw;
use super::*;
use crate::base::Time;
use crate::base::time::{from_millis, seconds};
use crate::procedure::call::{Call, Medium};
use crate::procedure::card::Change;
use crate::procedure::delivery::DeliveryState;
use crate::procedure::fact::{Actor, Fact};
use crate::procedure::number::CallerId;
use crate::procedure::routing::{Outcome, Route};
use crate::protocol::calls;

const SURNAME: &str = "D'Esempio\0 $1";
const NUMBER: &str = "3330000001";

fn new_database(test: &str) -> Location {
    Location::postgres(&url_of_new_database(test, ""), None, false).unwrap()
}

fn url_of_new_database(test: &str, options: &str) -> String {
    let url = std::env::var("NUE112_TEST_DATABASE").expect("run by tests/system/run postgres");
    let name = format!("t{}_{:.30}", fastrand::u32(..), test);
    let mut admin = Location::postgres(&url, None, false).unwrap().open().unwrap();
    admin.script(&format!("CREATE DATABASE {name} {options}")).unwrap();
    format!("{}/{name}", url.rsplit_once('/').unwrap().0)
}

macro_rules! on_both {
    ($($test:ident),* $(,)?) => {
        mod sqlite_store {
            $(#[test]
            fn $test() {
                let folder = tempfile::tempdir().unwrap();
                super::$test(&super::Location::File(folder.path().join("live.db")));
            })*
        }

        mod postgres_store {
            $(#[test]
            #[ignore = "needs PostgreSQL"]
            fn $test() {
                super::$test(&super::new_database(stringify!($test)));
            })*
        }
    };
}

on_both!(
    what_is_committed_is_restored_and_found,
    one_leads_until_it_goes,
    writers_at_once_make_one_chain,
    each_kind_of_tampering_is_named,
    retention_leaves_figures_chain_and_open_cases,
    a_restored_archive_sends_nothing_again,
    documents_are_shared_and_stamped,
);

fn start() -> Time {
    from_millis(1_790_000_000_000)
}

fn record(card: Option<u32>, fact: Fact) -> Record {
    let by = Some(Actor { desk: DeskId(1), operator: "anna".to_owned() });
    Record { at: start(), card: card.map(CardId), by, fact }
}

/// Four records: a call that was taken, filled in and sent.
fn call(id: u32, is_live: bool) -> Batch {
    let (line, from) = (format!("line-{id}"), CallerId::parse(NUMBER));
    let call = Call { line, from, routing: Default::default(), medium: Medium::Voice };
    let changes =
        vec![Change::Surname(SURNAME.to_owned()), Change::Event(Some("sanitario/malore".to_owned()))];
    let facts = [Fact::Arrived { call }, Fact::Taken, Fact::Edited { changes }];
    let mut records = facts.map(|fact| record(Some(id), fact)).to_vec();
    let route = Route { outcome: Outcome::Invio, primary: "SOREU".to_owned(), ..Route::default() };
    let card = Box::new(Case::replay(&records).unwrap().freeze(route, start()));
    records.push(record(Some(id), Fact::Sent { card }));
    let case = Case::replay(&records).unwrap();
    let standing = Standing {
        summary: Some(Summary::of(&case, case.fields())),
        call: calls::Entry::of(&case, None),
        earlier: None,
        is_live,
        typing: None,
    };
    Batch { records, cases: [(CardId(id), standing)].into(), ..Batch::default() }
}

fn what_is_committed_is_restored_and_found(location: &Location) {
    let mut batch = Batch { synced: [(DeskId(1), 3), (DeskId(2), 5)].into(), ..Batch::default() };
    (1..=300).for_each(|id| batch.absorb(call(4_000_000_000 + id, id == 7)));
    batch.absorb(Batch { synced: [(DeskId(1), u64::MAX)].into(), ..Batch::default() });
    Store::connect(location).unwrap().commit(&batch).unwrap();

    let mut store = Store::connect(location).unwrap();
    let restored = store.restore().unwrap();
    assert_eq!(restored.synced, [(DeskId(1), u64::MAX), (DeskId(2), 5)].into());
    assert_eq!(restored.cases, [(Case::replay(&call(4_000_000_007, true).records).unwrap(), None)]);
    let (text, event) = ("esempio".to_owned(), Some("sanitario".to_owned()));
    let filter = Filter { text, event, from: Some(start()), ..Filter::default() };
    assert_eq!(store.search(&filter, 1).unwrap()[0].id, CardId(4_000_000_300));
    let audit = store.verify(None).unwrap();
    assert_eq!((audit.flaw, audit.head.seq), (None, 1200));
}

fn one_leads_until_it_goes(location: &Location) {
    let (mut first, mut second) = (Store::connect(location).unwrap(), Store::connect(location).unwrap());
    assert_eq!([first.try_lead(), second.try_lead(), first.try_lead()], [Ok(true), Ok(false), Ok(true)]);
    drop(first);
    wait_to_lead(&mut second);
    second.commit(&call(1, true)).unwrap();
}

fn wait_to_lead(store: &mut Store) {
    let give_up = Instant::now() + Duration::from_secs(60);
    while !store.try_lead().unwrap() {
        assert!(Instant::now() < give_up, "the lock was never released");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn postgres_a_frozen_leader_loses_the_lock_and_can_write_no_more() {
    let location = new_database("frozen");
    for in_transaction in [false, true] {
        let (mut frozen, mut standby) =
            (Store::connect(&location).unwrap(), Store::connect(&location).unwrap());
        wait_to_lead(&mut frozen);
        if in_transaction {
            frozen.database.begin().unwrap();
        }
        wait_to_lead(&mut standby);
        for done in [frozen.commit(&call(1, true)), frozen.ping(), frozen.try_lead().map(drop)] {
            assert_eq!(done.unwrap_err().root().id, "archive-connection-lost");
        }
        assert_eq!(standby.verify(None).unwrap().head.seq, 0);
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn postgres_the_server_probes_every_session_and_times_out_only_the_leader() {
    let location = new_database("settings");
    let mut stores = [(); 2].map(|()| Store::connect(&location).unwrap());
    for (store, (leads, idle)) in stores.iter_mut().zip([(true, "2500ms"), (false, "0")]) {
        assert_eq!(store.try_lead(), Ok(leads));
        let query = "SELECT current_setting('tcp_keepalives_idle'), current_setting('idle_session_timeout')";
        assert_eq!(store.database.rows(query, &[]).unwrap()[0].0, ["1".into(), idle.into()]);
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn postgres_a_database_that_cannot_hold_every_name_is_refused() {
    let url = url_of_new_database("latin", "ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0");
    let error = Store::connect(&Location::postgres(&url, None, false).unwrap()).err();
    assert_eq!(error, Some(msg!("database-not-utf8", encoding = "LATIN1")));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn postgres_a_frozen_server_is_passed_over_for_the_next() {
    let frozen = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = url_of_new_database("next", "").replace('@', &format!("@{},", frozen.local_addr().unwrap()));
    let mut store = Store::connect(&Location::postgres(&url, None, false).unwrap()).unwrap();
    assert_eq!(store.try_lead(), Ok(true));
}

fn writers_at_once_make_one_chain(location: &Location) {
    let mut store = Store::connect(location).unwrap();
    std::thread::scope(|scope| {
        for writer in 0..3 {
            scope.spawn(move || {
                let mut store = Store::connect(location).unwrap();
                (0..10).for_each(|n| store.commit(&call(1 + writer * 10 + n, false)).unwrap());
            });
        }
        assert_eq!(store.verify(None).unwrap().flaw, None);
    });
    let audit = store.verify(None).unwrap();
    assert_eq!((audit.flaw, audit.head.seq), (None, 120));
}

fn each_kind_of_tampering_is_named(location: &Location) {
    let mut store = Store::connect(location).unwrap();
    store.commit(&call(1, false)).unwrap();
    store.commit(&call(2, true)).unwrap();
    store.erase_before(start() + seconds(1), 5).unwrap();
    for (change, flaw) in [
        ("UPDATE log SET body = replace(body, 'Esempio', 'Altro') WHERE seq = 7", (Flaw::Altered, 7)),
        ("UPDATE log SET operator = 'bruno' WHERE seq = 2", (Flaw::Altered, 2)),
        ("UPDATE log SET card = 9 WHERE seq > 5", (Flaw::Altered, 6)),
        ("DELETE FROM log WHERE seq = 3", (Flaw::Missing, 3)),
        ("DELETE FROM log WHERE seq = 9", (Flaw::Erased, 1)),
        ("UPDATE log SET body = NULL WHERE seq = 6", (Flaw::Erased, 6)),
        ("UPDATE log SET body = NULL, salt = NULL, erased_by = 9 WHERE seq = 6", (Flaw::Erased, 6)),
        ("DELETE FROM meta WHERE name = 'head'", (Flaw::Head, 9)),
        ("DELETE FROM log", (Flaw::Missing, 1)),
    ] {
        store.database.script(&format!("BEGIN; {change}")).unwrap();
        assert_eq!(store.verify(None).unwrap().flaw, Some(flaw), "{change}");
        store.database.script("ROLLBACK").unwrap();
    }
    let kept = store.verify(None).unwrap().head.hash;
    store.commit(&call(3, true)).unwrap();
    assert_eq!(store.verify(Some(&kept)).unwrap().flaw, None);
    assert_eq!(store.verify(Some("00")).unwrap().flaw, Some((Flaw::Rewritten, 13)));
    store.database.script("DELETE FROM log WHERE seq > 11").unwrap();
    assert_eq!(store.verify(None).unwrap().flaw, Some((Flaw::Missing, 12)));
}

fn retention_leaves_figures_chain_and_open_cases(location: &Location) {
    let (mut store, later) = (Store::connect(location).unwrap(), start() + seconds(1));
    let mut batch = call(1, false);
    batch.absorb(call(2, true));
    batch.absorb(call(3, false));
    batch
        .records
        .extend([record(Some(1), Fact::Viewed), record(None, Fact::Searched { text: NUMBER.to_owned() })]);
    store.commit(&batch).unwrap();
    let before = store.summary(CardId(1)).unwrap();
    assert_eq!(store.erase_before(start(), 5), Ok(0));
    assert_eq!([(); 3].map(|()| store.erase_before(later, 1).unwrap()), [2, 1, 0]);
    let blank = Summary { surname: String::new(), caller_number: String::new(), ..before };
    assert_eq!(store.summary(CardId(1)), Ok(blank));
    assert_eq!(store.history(CardId(1)), Ok(vec![record(Some(1), Fact::Viewed)]));
    assert_eq!(store.history(CardId(2)), Ok(call(2, true).records));

    store.commit(&Batch { records: Vec::new(), ..call(2, false) }).unwrap();
    assert_eq!(store.erase_before(later, 5), Ok(1));
    let audit = store.verify(None).unwrap();
    assert_eq!((audit.flaw, audit.erased), (None, 13));
    assert_eq!(store.search(&Filter { text: NUMBER.to_owned(), ..Filter::default() }, 9), Ok(Vec::new()));
    if let Location::File(path) = location {
        for file in [path.clone(), path.with_extension("db-wal")] {
            let bytes = String::from_utf8_lossy(&std::fs::read(file).unwrap()).to_lowercase();
            assert!(!bytes.contains("esempio") && !bytes.contains(NUMBER));
        }
    }
}

fn a_restored_archive_sends_nothing_again(location: &Location) {
    let mut store = Store::connect(location).unwrap();
    store.commit(&call(1, true)).unwrap();
    assert_eq!(store.settle(500, start()).unwrap().held, 1);
    let restored = store.restore().unwrap();
    let delivery = &restored.cases[0].0.deliveries[0];
    assert_eq!(
        (delivery.state, delivery.next, restored.shared.last_card),
        (DeliveryState::Held, None, 1_000_500)
    );
    assert_eq!(store.summary(CardId(1)).unwrap().deliveries[0], *delivery);
}

fn documents_are_shared_and_stamped(location: &Location) {
    let open = || match location {
        Location::File(path) => Documents::in_folder(path.parent().unwrap()),
        server => Documents::in_database(server.clone()),
    };
    let add_one = |outcome: Result<()>| {
        open().update("count", |count: &mut u32| {
            *count += 1;
            outcome
        })
    };
    std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(|| add_one(Ok(())).unwrap()))));
    let watcher = open();
    let stamp = watcher.stamp("count").unwrap();
    add_one(Err(msg!("file-empty"))).unwrap_err();
    assert_eq!((watcher.stamp("count"), watcher.stamp("other")), (Ok(stamp), Ok(0)));
    add_one(Ok(())).unwrap();
    assert_ne!(watcher.stamp("count").unwrap(), stamp);
    assert_eq!(watcher.load("count"), Ok(5));
}
