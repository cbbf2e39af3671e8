//! Random keys, hang-ups, redials, late fixes and PSAP2 faults for 10,000 calls. What must hold is checked
//! against the log and the orders, by counts of its own rather than the centre's.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;

use super::rig::Rig;
use crate::centre::outside::Order;
use crate::procedure::callback::CallbackResult;
use crate::procedure::card::CardId;
use crate::procedure::case::Case;
use crate::procedure::fact::{Fact, Reason, Record};
use crate::procedure::number::CallerId;

const SHIFTS: u64 = 50;
const CALLS_A_SHIFT: usize = 100;

const KEYS: &[&str] = &[
    "<F9>",
    "<F9>",
    "<F9>",
    "<F9>",
    "<F10>",
    "<F11>",
    "<F12>",
    "<F12>",
    "<F12>",
    "<F2>",
    "<F2><Enter>",
    "<F3>",
    "<F3><Down><Enter>",
    "<F4><Down><Enter>",
    "<F5>",
    "<F5>",
    "<F5>",
    "<F5>",
    "<F5><F12>",
    "<F6>",
    "<F6>",
    "<F7>",
    "<F7><Enter>",
    "<F7><Down><Enter>",
    "<F8>",
    "<Ctrl+S>",
    "<Ctrl+S>",
    "<Ctrl+A>",
    "<Enter>",
    "<Esc>",
    "<Tab>",
    "<Tab>x",
    "<Alt+F>",
    "<Alt+A>",
    "<Alt+B>3330000007<Enter>",
    "<Alt+P>",
    "<Alt+H>",
    "<Alt+U>",
    "<Alt+I><Enter>",
    "<Alt+T><Enter>",
    "<Alt+R>",
    "<Alt+S>",
    "<Alt+C>",
    "<Alt+Z>",
    "<Alt+E><Enter>",
    "<Alt+M><Up><Enter>",
];

fn shift(dice: &mut Rng) -> String {
    let replies = |dice: &mut Rng| {
        let kinds = ["answer", "answer", "answer", "busy", "no-answer", "unreachable", "voicemail"];
        format!("{:?}", [0; 3].map(|_| kinds[dice.usize(..kinds.len())]))
    };
    let mut text = String::new();
    let mut from = String::new();
    for call in 0..CALLS_A_SHIFT {
        from = match dice.u8(..20) {
            0 => "01602441234567".to_owned(),
            1 => String::new(),
            // The last caller rings again.
            2..6 => from,
            _ => format!("33300000{:02}", dice.u8(..80)),
        };
        let fix = format!("{{ lat = {}, lon = 9.2, radius_m = 200 }}", 45.44 + dice.f64() * 0.3);
        writeln!(text, "[[call]]\nfrom = '{from}'\nafter_s = {}", call * 40 + dice.usize(..40)).unwrap();
        let options = [
            (70, format!("fix = {fix}\nced_delay_ms = {}", dice.u32(..20_000))),
            (40, format!("drops_after_s = {}", dice.u32(..30))),
            (15, format!("gives_up_after_s = {}", dice.u32(..60))),
            (60, format!("psap = {}\npsap_delay_ms = {}", replies(dice), dice.u32(..5000))),
            (90, format!("callbacks = {}", replies(dice))),
            (20, format!("interpreter = {}", replies(dice))),
            (20, format!("message = [{{ source = 'aml', after_s = {}, fix = {fix} }}]", dice.u32(..60))),
            (4, "text = 'sms'".to_owned()),
        ];
        options
            .iter()
            .filter(|(percent, _)| dice.u8(..100) < *percent)
            .for_each(|(_, line)| writeln!(text, "{line}").unwrap());
    }
    text
}

/// A card's callback duty, worked out from its facts alone.
#[derive(Clone, Copy, Default)]
struct Owed {
    is_cut_off: bool,
    vain: usize,
    has_contact: bool,
}

fn check_duties(log: &[Record], cases: &BTreeMap<CardId, Case>) {
    let mut owed = BTreeMap::<CardId, Owed>::new();
    for record in log {
        let Some((card, case)) = record.card.and_then(|card| cases.get_key_value(&card)) else { continue };
        let mut duty = owed.get(card).copied().unwrap_or_default();
        let can_be_called = case.call.from.dialable().is_some() && case.transcript.is_empty();
        match &record.fact {
            Fact::CorrectionOpened(correction) => {
                duty = owed.insert(correction.of, Owed { has_contact: true, ..Owed::default() }).unwrap();
            }
            Fact::Closed { reason: Reason::Withdrawn, .. } => {
                owed.insert(case.corrects.unwrap(), std::mem::take(&mut duty));
            }
            Fact::CallerLost { .. } => duty.is_cut_off = true,
            Fact::VoicemailMarked => (duty.is_cut_off, duty.vain) = (true, duty.vain + 1),
            Fact::CallbackEnded { attempt } if attempt.result == CallbackResult::Answer => {
                duty.is_cut_off = false
            }
            Fact::CallbackEnded { attempt } => duty.vain += usize::from(attempt.counted),
            Fact::Joined => duty.has_contact = true,
            Fact::Informed => {
                assert!(duty.vain >= 2 || !can_be_called, "{card}: the PSAP2 was told before two attempts");
                duty.has_contact = true;
            }
            Fact::Closed { duty_waived, .. } => {
                assert!(
                    record.by.is_some() && (*duty_waived || !duty.is_cut_off || duty.has_contact),
                    "{card}: not traced"
                );
                duty.has_contact = true;
            }
            Fact::CalledAgain { .. } => duty.has_contact = true,
            Fact::Rejoined(redial) => {
                assert!(
                    !redial.call.from.as_str().is_empty() && cases[&redial.card].joined_card == Some(*card)
                );
                duty = Owed::default();
            }
            Fact::Reopened(_) => duty = Owed { is_cut_off: true, ..Owed::default() },
            Fact::Ended { .. } => {
                let was_never_ours = case.taken.is_none() && !can_be_called;
                assert!(!duty.is_cut_off || duty.has_contact || was_never_ours, "{card}: a duty vanished");
            }
            _ => {}
        }
        owed.insert(*card, duty);
    }
}

/// No number is dialled while it waits in the queue or is on another line, by the log's own account.
fn check_dialling(log: &[Record], cases: &BTreeMap<CardId, Case>) {
    let (mut numbers, mut on_line) =
        (BTreeMap::<CardId, CallerId>::new(), BTreeMap::<CardId, CallerId>::new());
    for (card, fact) in log.iter().filter_map(|record| Some((record.card?, &record.fact))) {
        match fact {
            Fact::Arrived { call } => {
                numbers.insert(card, call.from.clone());
                on_line.extend(call.line.starts_with("sim-").then(|| (card, call.from.clone())));
            }
            Fact::CorrectionOpened(correction) => _ = numbers.insert(card, numbers[&correction.of].clone()),
            Fact::Reopened(reopening) => _ = numbers.insert(card, numbers[&reopening.of].clone()),
            Fact::Rejoined(redial) => {
                on_line.insert(card, redial.call.from.clone());
                numbers.extend(redial.call.from.dialable().map(|_| (card, redial.call.from.clone())));
            }
            Fact::NumberGiven { number } => _ = numbers.insert(card, number.clone()),
            Fact::CorrectionWithdrawn { line: Some(line) } => {
                numbers.insert(
                    card,
                    line.phone
                        .reach
                        .dialled_instead()
                        .cloned()
                        .unwrap_or_else(|| cases[&card].call.from.clone()),
                );
            }
            Fact::CallbackDialled { .. } => {
                assert!(
                    on_line.values().all(|number| *number != numbers[&card]),
                    "{card} dialled a number in hand"
                )
            }
            Fact::CallerLost { .. } | Fact::Ended { .. } | Fact::Corrected { .. } => {
                _ = on_line.remove(&card)
            }
            _ => {}
        }
    }
}

/// How many redials joined a card at the desk that had it, and how many at another.
fn redials(log: &[Record]) -> [usize; 2] {
    let (mut desks, mut counts) = (BTreeMap::new(), [0; 2]);
    for (record, by) in log.iter().filter_map(|record| Some((record, record.by.as_ref()?))) {
        match record.fact {
            Fact::Taken => _ = desks.insert(record.card, by.desk),
            Fact::Rejoined(_) => counts[usize::from(desks[&record.card] != by.desk)] += 1,
            _ => {}
        }
    }
    counts
}

fn check(rig: &Rig) -> usize {
    let mut histories = BTreeMap::<CardId, Vec<Record>>::new();
    rig.log
        .iter()
        .filter_map(|r| Some((r.card?, r)))
        .for_each(|(card, r)| histories.entry(card).or_default().push(r.clone()));
    let cases: BTreeMap<CardId, Case> =
        histories.iter().map(|(card, h)| (*card, Case::replay(h).unwrap())).collect();
    let board = &rig.desk().post.board;
    let listed = |card| {
        [&board.queue, &board.parked, &board.callbacks].iter().any(|list| list.iter().any(|w| w.card == card))
    };
    let is_visible = |card| {
        listed(card)
            || board.transferring.contains(&card)
            || rig.stations.iter().any(|s| s.desk.post.case().is_some_and(|c| c.id == card))
    };
    for (card, history) in &histories {
        let case = &cases[card];
        let mut latest = case;
        while let Some(later) = latest.corrected_by.filter(|_| latest.awaits_correction) {
            latest = &cases[&later];
        }
        let endings: Vec<_> =
            history.iter().filter(|r| matches!(r.fact, Fact::Ended { .. })).map(|r| &r.fact).collect();
        match endings.as_slice() {
            [] => assert!(is_visible(latest.id), "{card} is open and out of sight: {:?}", case.stage),
            [Fact::Ended { outcome }] => {
                assert!(*outcome == case.outcome() && outcome.is_some() == case.has_card(), "{card}")
            }
            _ => panic!("{card} ended twice"),
        }
        let mut since_sent = history.iter().skip_while(|record| !matches!(record.fact, Fact::Sent { .. }));
        if let Some(Fact::Sent { card: sent }) = since_sent.next().map(|record| &record.fact) {
            assert!(
                !since_sent.any(|record| matches!(record.fact, Fact::Sent { .. } | Fact::Edited { .. })),
                "{card} changed"
            );
            assert_eq!(case.card.sent(), Some(&**sent));
        }
        // L1 holds for each call, and a redial is another.
        let calls = history.split(|record| matches!(record.fact, Fact::Rejoined(_)));
        assert!(
            calls.skip(1).all(|call| call.iter().filter(|record| record.fact == Fact::CedAsked).count() <= 1)
        );
        let first_call =
            history.iter().take_while(|record| !matches!(record.fact, Fact::Rejoined(_))).count();
        let queries: Vec<usize> =
            (0..first_call).filter(|index| history[*index].fact == Fact::CedAsked).collect();
        assert!(queries.len() <= if case.corrects.or(case.reopens).is_some() { 0 } else { 2 }, "{card}: L1");
        if let [_, second] = queries[..] {
            let gave_location =
                |r: &Record| matches!(&r.fact, Fact::Located { report } if !report.fixes().is_empty());
            assert!(
                matches!(history[second - 1].fact, Fact::CallbackDialled { .. })
                    && !history[..second].iter().any(gave_location)
            );
            assert!((history[second].at - case.arrived).num_minutes() < 15);
        }
    }
    assert_eq!(rig.ced_queries(), rig.log.iter().filter(|record| record.fact == Fact::CedAsked).count());
    for order in &rig.orders {
        if let Order::Deliver { card, to, xml } = order {
            let (case, psap) = (&cases[card], rig.site.directory.get(to));
            let profile = psap.map(crate::centre::contact::profile_of).unwrap_or_default();
            let now = crate::centre::contact::contact_card(case, case.card.sent().unwrap(), &rig.site);
            assert_eq!(now.to_xml(&profile), *xml, "{card} no longer reads as it was sent");
        }
    }
    check_duties(&rig.log, &cases);
    check_dialling(&rig.log, &cases);
    cases.values().filter(|case| case.has_card() && case.corrects.is_none()).count()
}

fn run(first_seed: u64) {
    let (mut answered, mut joined) = (0, [0; 2]);
    for seed in first_seed..first_seed + SHIFTS {
        let mut dice = Rng::with_seed(seed);
        let mut rig = Rig::new(&shift(&mut dice));
        rig.keeps_archive = false;
        rig.add_desk();
        for _ in 0..CALLS_A_SHIFT * 10 {
            let keys: String = (0..dice.usize(1..5)).map(|_| KEYS[dice.usize(..KEYS.len())]).collect();
            rig.on(dice.usize(..2));
            if dice.bool() { rig.burst(&keys) } else { rig.keys(&keys) }.wait(dice.i64(0..8400));
        }
        println!("seed {seed}");
        answered += check(rig.wait(200_000));
        joined.iter_mut().zip(redials(&rig.log)).for_each(|(sum, more)| *sum += more);
    }
    assert!(joined.iter().all(|count| *count >= 10), "too few redials were joined: {joined:?}");
    assert!(answered > SHIFTS as usize * CALLS_A_SHIFT / 3, "only {answered} calls were answered");
}

#[test]
fn five_thousand_calls_lose_nothing() {
    run(0);
}

#[test]
fn five_thousand_more_lose_nothing() {
    run(SHIFTS);
}
