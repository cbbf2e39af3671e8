//! A node's journal written back to an archive that has stood still, or that another node has gone on with.

use super::rig::{MILANO, Rig};
use crate::centre::Input;
use crate::procedure::call::DeskId;
use crate::procedure::card::Draft;
use crate::procedure::fact::Fact;
use crate::protocol::batch::Batch;
use crate::protocol::{Command, Envelope};
use crate::store::Store;
use crate::store::journal::Entry;

const TYPED: &str = "<F9><F2><Tab>via alfa 12<Enter><F3>malore<Enter>";

/// Plays `then` with the archive out of reach, and gives what the journal has.
fn journal_of(rig: &mut Rig, then: fn(&mut Rig)) -> impl Fn() -> Vec<Entry> + use<> {
    let saved = rig.log.len();
    rig.keeps_archive = false;
    then(rig);
    rig.keeps_archive = true;
    let batch = Batch { records: rig.log[saved..].to_vec(), ..Batch::default() };
    move || vec![Entry::of(&batch)]
}

/// Twice, as after a crash between the commit and the blanking of the journal.
fn write_back(store: &mut Store, journal: impl Fn() -> Vec<Entry>) {
    for _ in 0..2 {
        let recovery = store.plan_recovery(journal(), "first").unwrap();
        store.commit_recovery(&recovery).unwrap();
    }
}

#[test]
fn a_journal_makes_the_archive_what_it_would_have_been_however_often_it_is_written_back() {
    let finish = |rig: &mut Rig| _ = rig.keys(TYPED).hand_over();
    let (mut whole, mut cut) = (Rig::new(MILANO), Rig::new(MILANO));
    finish(&mut whole);
    let journal = journal_of(&mut cut, finish);
    write_back(&mut cut.store, journal);
    let card = whole.card();
    assert_eq!(
        (cut.card(), cut.store.history(card.id).unwrap()),
        (card.clone(), whole.store.history(card.id).unwrap())
    );
    assert!(cut.store.restore().unwrap().cases.is_empty() && cut.store.take_recovered().unwrap().is_empty());
}

#[test]
fn a_card_that_the_other_node_never_knew_comes_to_its_callback_list_and_touches_no_line() {
    let mut rig = Rig::new(&format!("{MILANO}after_s = 1"));
    let journal = journal_of(&mut rig, |rig| _ = rig.wait(1000).keys(TYPED));
    let line = rig.arrangement().line.clone();
    let mut other = rig.restart("");
    other.store.note_leader("second").unwrap();
    write_back(&mut other.store, journal);
    for case in other.store.take_recovered().unwrap() {
        other.feed(Input::Recovered(Box::new(case)));
    }
    assert_ne!(other.arrangement().line, line);
    other.sees("owed a callback").keys("<F6>").wait(2000).hand_over();
    assert_eq!((other.sent().address(), other.cards().len()), ("Milano||via alfa|12".to_owned(), 1));
}

#[test]
fn where_both_nodes_went_on_with_a_card_the_active_one_stands_and_the_other_is_kept_beside_it() {
    let mut rig = Rig::new(MILANO);
    rig.keys(TYPED);
    let journal = journal_of(&mut rig, |rig| _ = rig.keys("<F3>furto<Enter>"));
    let mut other = rig.restart("");
    other.store.note_leader("second").unwrap();
    let card = other.keys("<F6>").wait(2000).hand_over().card();
    write_back(&mut other.store, journal);
    assert_eq!((other.card(), card.event.as_deref()), (card.clone(), Some("sanitario/malore")));
    let history = other.store.history(card.id).unwrap();
    let is_theft =
        |fact: &Fact| matches!(fact, Fact::Apart { fact } if format!("{fact:?}").contains("reati/furti"));
    assert_eq!(history.iter().filter(|record| is_theft(&record.fact)).count(), 1);
}

#[test]
fn what_a_desk_typed_with_no_centre_reaches_the_card_whether_it_comes_before_the_journal_or_after() {
    for is_before in [true, false] {
        let mut rig = Rig::new(&format!("{MILANO}after_s = 1"));
        let journal = journal_of(&mut rig, |rig| _ = rig.wait(1000).keys(TYPED));
        let card = rig.desk().post.case().unwrap().id;
        let draft =
            Box::new(Draft { notes: "al terzo piano".to_owned(), ..rig.desk().editor.draft().clone() });
        let edit = || {
            Input::Command(
                DeskId(1),
                Envelope { seq: 99, command: Command::Edit { card, draft: draft.clone(), settled: true } },
            )
        };
        let mut other = rig.restart("");
        other.store.note_leader("second").unwrap();
        is_before.then(edit).into_iter().for_each(|edit| other.feed(edit));
        write_back(&mut other.store, journal);
        other
            .store
            .take_recovered()
            .unwrap()
            .into_iter()
            .for_each(|case| other.feed(Input::Recovered(Box::new(case))));
        (!is_before).then(edit).into_iter().for_each(|edit| other.feed(edit));
        let sent = other.keys("<F6>").wait(2000).hand_over().sent();
        assert!(
            sent.notes().contains("al terzo piano") && sent.address() == "Milano||via alfa|12",
            "{is_before}"
        );
    }
}
