//! Reports on calls that went through the real centre, against what the test itself knows it did.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Value, json};

use super::rig::{MILANO, Rig, UNLOCATED};
use crate::base::Lang;
use crate::base::time::seconds;
use crate::centre::Input;
use crate::procedure::call::DeskId;
use crate::procedure::fact::Actor;
use crate::procedure::faults::Fault;
use crate::procedure::lead::Decision;
use crate::procedure::modes::Declared;
use crate::procedure::paper::PaperForm;
use crate::procedure::site::Site;
use crate::protocol::{Command, Envelope};
use crate::report::period::{Bound, Period, Shift};
use crate::report::{Format, QualityReport};

const HOUR: i64 = 3_600_000;
/// The rig starts at 14:32 on 2 March. The day is played in milliseconds from then.
const START: i64 = 14 * HOUR + 32 * 60_000;

fn rendered(rig: &mut Rig, period: &Period, format: Format, lang: Lang) -> String {
    let report = QualityReport::make(&mut rig.store, &rig.site, period, true, rig.now + seconds(1)).unwrap();
    String::from_utf8(report.render(format, false, &rig.site, lang)).unwrap()
}

fn report(rig: &mut Rig, period: &Period) -> Value {
    serde_json::from_str(&rendered(rig, period, Format::Json, Lang::En)).unwrap()
}

#[track_caller]
fn has(rig: &mut Rig, expected: &Value) {
    let report = report(rig, &Period::default());
    for (path, value) in expected.as_object().unwrap() {
        assert_eq!(report.pointer(&format!("/{path}")), Some(value), "{path}");
    }
}

fn as_lead(rig: &mut Rig, decision: Decision) {
    rig.feed(Input::Attach(Actor { desk: DeskId(1000), operator: "lead".to_owned() }));
    rig.feed(Input::Command(DeskId(1000), Envelope { seq: 1, command: Command::Decide { decision } }));
}

/// A caller as the scenario has them, and what the operator did about them.
#[derive(Default)]
struct Truth {
    kind: usize,
    arrives: i64,
    patience: i64,
    answered: Option<i64>,
    sent: Option<i64>,
    ended: Option<i64>,
    keys: BTreeMap<&'static str, String>,
}

impl Truth {
    fn wait(&self) -> i64 {
        self.answered.map_or(self.patience, |at| at - self.arrives)
    }

    fn note(&mut self, keys: &[(&'static str, &str)]) {
        self.keys.extend(keys.iter().map(|(by, key)| (*by, (*key).to_owned())));
    }
}

/// Bursts of calls over 24 hours.
fn write_day(random: &mut fastrand::Rng) -> (String, Vec<Truth>) {
    let (mut scenario, mut calls, mut at) = (String::new(), Vec::new(), 0);
    loop {
        at += 100 * if random.u8(..4) == 0 { random.i64(3000..24_000) } else { random.i64(1..300) };
        if at >= 24 * HOUR {
            return (scenario, calls);
        }
        let (kind, patience, n) = (random.usize(..8), 100 * random.i64(20..900), calls.len());
        let (from, routing, line, dialled) = match kind {
            0 => (format!("030000{n:04}"), "C970301159244", "fixed", "115"),
            1 => (format!("+49151000{n:04}"), "C97021189244", "foreign", "118"),
            _ => (format!("333000{n:04}"), "C97021129244", "mobile", "112"),
        };
        let (after, gives_up) = (at as f64 / 1000.0, patience as f64 / 1000.0);
        writeln!(scenario, "[[call]]\nfrom = '{from}'\nrouting_number = '{routing}'").unwrap();
        writeln!(scenario, "after_s = {after}\ngives_up_after_s = {gives_up}").unwrap();
        scenario += if kind == 0 { "" } else { "fix = { lat = 45.479, lon = 9.2105, radius_m = 450 }\n" };
        let mut call = Truth { kind, arrives: at, patience, ..Truth::default() };
        let hours = (START + at) / HOUR;
        call.note(&[
            ("hour", &format!("{:02}", hours % 24)),
            ("day", &format!("2026-03-0{}", 2 + hours / 24)),
            ("source", "voice"),
            ("line", line),
            ("dialled", dialled),
            ("location", if kind == 0 { "no-answer" } else { "mlp" }),
            ("province", "unknown"),
        ]);
        calls.push(call);
    }
}

/// One operator, who answers in order, and sometimes calls back when nobody is waiting.
fn work(rig: &mut Rig, calls: &mut [Truth], random: &mut fastrand::Rng) {
    let start = rig.now;
    let clock = |rig: &Rig| (rig.now - start).num_milliseconds();
    let mut owed = std::collections::VecDeque::new();
    for index in 0..calls.len() {
        if calls[index].arrives > clock(rig) + 60_000
            && let Some(caller) = owed.pop_front()
        {
            rig.keys("<F6>").wait(3000).keys("<F7>m<Enter>").wait(1000);
            let keys = [("callback", "reached"), ("outcome", "definizione"), ("reason", "mistake")];
            Truth::note(&mut calls[caller], &keys);
        }
        let call = &mut calls[index];
        if call.arrives + call.patience > clock(rig) {
            rig.wait((call.arrives - clock(rig)).max(0) + 100 * random.i64(1..60));
        }
        if call.arrives + call.patience <= clock(rig) {
            owed.push_back(index);
            continue;
        }
        call.answered = Some(clock(rig));
        rig.keys("<F9>").wait(100 * random.i64(20..500));
        if let Some((key, reason)) = [("p", "prank"), ("i", "information")].get(call.kind.wrapping_sub(6)) {
            rig.keys(&format!("<F7>{key}<Enter>"));
            call.note(&[("outcome", "definizione"), ("reason", reason)]);
        } else {
            call.note(&[("outcome", "invio"), ("psap2", "VVF-BRESCIA")]);
            if call.kind == 1 {
                rig.keys("<Alt+I><Enter>").wait(1500);
                call.note(&[("language", "de")]);
            }
            if call.kind > 0 {
                rig.keys("<F2><F3>mal<Enter>");
                call.note(&[("class", "sanitario"), ("event", "sanitario/malore")]);
                call.note(&[("psap2", "118-MILANO"), ("province", "MI")]);
            }
            call.sent = Some(clock(rig.keys("<F5>").wait(1000).keys("<F5>")));
            if call.kind == 2 {
                rig.wait(2000).keys("<F4>vvf<Enter><F5>").wait(1000).keys("<F5>");
                call.note(&[("psap2", "VVF-MILANO")]);
            }
            rig.wait(100 * random.i64(5..90)).keys("<F12>");
        }
        call.ended = Some(clock(rig));
    }
    rig.wait((25 * HOUR - clock(rig)).max(0));
}

fn times(millis: impl Iterator<Item = i64>) -> Value {
    let mut tenths: Vec<i64> = millis.map(|time| time / 100).collect();
    tenths.sort_unstable();
    let count = tenths.len();
    let rank = |percent: usize| (1..=count).find(|n| n * 100 >= count * percent).map(|n| tenths[n - 1]);
    let mean = (count > 0).then(|| (2 * tenths.iter().sum::<i64>() + count as i64) / (2 * count as i64));
    let [mean, median, p90, p95, max] =
        [mean, rank(50), rank(90), rank(95), rank(100)].map(|time| time.map(|time| time as f64 / 10.0));
    json!({ "count": count, "mean": mean, "median": median, "p90": p90, "p95": p95, "max": max })
}

/// Every figure of some of the day's calls, by brute force.
fn figures(group: &[&Truth], day: &[Truth], covered: Option<i64>) -> Value {
    let count = |is: &dyn Fn(&Truth) -> bool| group.iter().filter(|call| is(call)).count();
    let within = |limit: i64| {
        let in_time = count(&|call| call.answered.is_some() && call.wait() <= limit);
        let due = in_time + count(&|call| call.wait() > limit);
        (due > 0).then(|| ((2000 * in_time + due) / (2 * due)) as f64 / 10.0)
    };
    let queue =
        |at| day.iter().filter(|call| (call.arrives..call.arrives + call.wait()).contains(&at)).count();
    let waited: i64 = group.iter().map(|call| call.wait()).sum();
    let after_answer = |end: &dyn Fn(&Truth) -> Option<i64>| {
        times(group.iter().filter_map(|call| Some(end(call)? - call.answered?)))
    };
    json!({
        "offered": group.len(),
        "answered": count(&|call| call.answered.is_some()),
        "abandoned": count(&|call| call.answered.is_none() && call.patience <= 20_000),
        "lost": count(&|call| call.answered.is_none() && call.patience > 20_000),
        "diverted": 0, "waiting": 0, "left": 0, "paper": 0, "handset": 0,
        "within_10_s": within(10_000), "within_15_s": within(15_000), "within_20_s": within(20_000),
        "within_target": within(10_000),
        "hours": covered.map(|covered| covered as f64 / HOUR as f64),
        "queue_max": group.iter().map(|call| queue(call.arrives)).max().unwrap_or(0),
        "queue_mean": covered.map(|covered| ((2000 * waited + covered) / (2 * covered)) as f64 / 1000.0),
        "time_in_queue": times(group.iter().map(|call| call.wait())),
        "answer_time": times(group.iter().filter_map(|call| Some(call.answered? - call.arrives))),
        "time_to_send": after_answer(&|call| call.sent),
        "handling": after_answer(&|call| call.ended),
        "handling_forwarded": after_answer(&|call| call.sent.and(call.ended)),
        "handling_filtered": after_answer(&|call| call.ended.filter(|_| call.sent.is_none())),
    })
}

#[test]
fn q1_to_q9_a_simulated_day_equals_an_independent_count() {
    let mut random = fastrand::Rng::with_seed(112);
    let (scenario, mut day) = write_day(&mut random);
    let mut rig = Rig::new(&scenario);
    work(&mut rig, &mut day, &mut random);
    let [from, to] = ["2026-03-02 14:32", "2026-03-03 14:32"].map(|text| Bound::parse(text).ok());
    let found = report(&mut rig, &Period { from, to, shift: None });

    let all = figures(&day.iter().collect::<Vec<_>>(), &day, Some(24 * HOUR));
    assert!(["answered", "abandoned", "lost"].iter().all(|name| all[name].as_u64() > Some(10)), "{all}");
    all.as_object().unwrap().iter().for_each(|(name, value)| assert_eq!(&found[name], value, "{name}"));
    let with = |by| day.iter().filter(|call| call.keys.contains_key(by)).count();
    assert_eq!(
        json!([found["false_calls"], found["foreign_language"]]),
        json!([with("reason"), with("language")])
    );
    for (by, groups) in found["breakdowns"].as_object().unwrap() {
        let mut expected = BTreeMap::<String, Vec<&Truth>>::new();
        expected.extend((0..24).filter(|_| by == "hour").map(|hour| (format!("{hour:02}"), Vec::new())));
        for call in &day {
            call.keys.get(by.as_str()).inspect(|key| expected.entry((*key).clone()).or_default().push(call));
        }
        assert!(
            groups.as_object().unwrap().keys().eq(expected.keys()),
            "{by}: {}",
            found[format!("by_{by}")]
        );
        assert!(!expected.is_empty() || by == "body" || by == "diversion", "{by}");
        for (key, group) in expected {
            let of_day = if key == "2026-03-02" { 24 * HOUR - START } else { START };
            let covered = (by == "hour").then_some(HOUR).or((by == "day").then_some(of_day));
            assert_eq!(groups[&key], figures(&group, &day, covered), "{by} {key}");
            assert_eq!(found[format!("by_{by}")][&key], group.len());
        }
    }

    let night = report(&mut rig, &Period { shift: Shift::parse("night").ok(), ..Period::default() });
    let at_night = day.iter().filter(|call| (21 * HOUR..31 * HOUR).contains(&(START + call.arrives)));
    assert_eq!(night["by_day"]["2026-03-02"], at_night.count());

    rig.store.erase_before(rig.now, day.len() * 2).unwrap();
    assert_eq!(report(&mut rig, &Period { from, to, shift: None }), found);
    for (format, lang) in [(Format::Text, Lang::It), (Format::Csv, Lang::En), (Format::Html, Lang::It)] {
        assert!(!rendered(&mut rig, &Period::default(), format, lang).contains("report-"));
    }
}

#[test]
fn q9_twenty_seconds_part_the_abandoned_from_the_lost_and_a_restart_loses_nobody() {
    let call = |n, rest| format!("[[call]]\nfrom = '333000000{n}'\n{rest}\n");
    let mut rig = Rig::new(
        &[call(1, "gives_up_after_s = 20"), call(2, "gives_up_after_s = 20.001"), call(3, "")].concat(),
    );
    has(rig.wait(30_000), &json!({ "offered": 3, "abandoned": 1, "lost": 1, "waiting": 1, "queue_max": 2 }));
    has(&mut rig.restart(""), &json!({ "offered": 3, "abandoned": 1, "lost": 1, "waiting": 0, "left": 1 }));
}

#[test]
fn m8_a_diverted_call_is_its_own_line_unless_the_caller_hangs_up_on_the_way() {
    let mut rig = Rig::new(&format!("{MILANO}{UNLOCATED}psap = ['no-answer']\ngives_up_after_s = 5"));
    as_lead(&mut rig, Decision::Declare { state: Some(Declared::NotOperating) });
    rig.wait(6000).keys("<F6>").wait(2000);
    let counts = json!({ "offered": 2, "answered": 0, "diverted": 1, "abandoned": 1 });
    has(&mut rig, &counts);
    has(&mut rig, &json!({ "by_diversion": { "CUR-BRESCIA": 1 }, "open/declared": "not-operating" }));
}

#[test]
fn h3_corrections_are_one_call_that_went_where_the_last_sent_one_says() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><F3>mal<Enter>").hand_over().keys("<Alt+C><F4>vvf<Enter><Ctrl+S>").wait(200);
    has(&mut rig, &json!({ "offered": 1, "by_psap2": { "VVF-MILANO": 1 }, "handling/max": 1.0 }));
    rig.keys("<Alt+C><F3>fur<Enter><Ctrl+S>").wait(200).keys("<Alt+C><F3>mal<Enter><F7>").wait(500);
    assert_eq!(rig.keys("<F7>").cards().len(), 4);
    has(&mut rig, &json!({ "offered": 1, "by_class": { "reati": 1 }, "by_outcome": { "invio": 1 } }));
}

#[test]
fn m3_m6_handset_and_paper_cards_count_once_and_have_no_wait() {
    let mut rig = Rig::new(MILANO);
    let carried_from = Some(rig.wait(3000).keys("<F9>").card().id);
    let (serial, psap) = ("d01-7".to_owned(), "118-MILANO".to_owned());
    let desk = Some(DeskId(1));
    let form = Box::new(PaperForm { serial, at: rig.now, desk, psap, carried_from, ..PaperForm::default() });
    rig.feed(Input::Command(DeskId(1), Envelope { seq: 999, command: Command::Paper { form } }));
    rig.feed(Input::Command(DeskId(1), Envelope { seq: 1000, command: Command::OpenByHand }));
    has(
        &mut rig,
        &json!({ "offered": 2, "answered": 2, "paper": 1, "handset": 1, "time_in_queue/count": 0 }),
    );
    has(&mut rig, &json!({ "within_10_s": null, "open/held/0/to": "118-MILANO" }));
}

#[test]
fn the_handover_lists_what_is_open_and_outside_text_stays_text() {
    let mut site = Site::built_in("milano").unwrap();
    site.name = "=<b>&".to_owned();
    let mut rig = Rig::with(&format!("{MILANO}{UNLOCATED}gives_up_after_s = 1"), "emma", site);
    let parked = rig.keys("<F9><Alt+P>").wait(2000).card().id;
    let fault = Fault { supplier: "@x".to_owned(), ticket: "</td><script>".to_owned(), ..Fault::default() };
    as_lead(&mut rig, Decision::Fault { fault });
    has(&mut rig, &json!({ "open/parked/0/card": parked, "open/callbacks/0/card": parked.0 + 1 }));

    let csv = rendered(&mut rig, &Period::default(), Format::Csv, Lang::It);
    assert!(csv.starts_with("\u{feff}'=<b>&") && csv.contains(";'@x </td>"), "{csv}");
    assert!(csv.contains("\r\nRisposte;1;50,0\r\n"), "{csv}");
    let html = rendered(&mut rig, &Period::default(), Format::Html, Lang::En);
    let page = roxmltree::Document::parse(html.trim_start_matches("<!DOCTYPE html>")).unwrap();
    assert!(page.descendants().any(|node| node.text() == Some("@x </td><script>")));
    assert!(!page.descendants().any(|node| node.has_tag_name("script") || node.has_tag_name("b")));
}
