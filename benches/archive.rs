//! A year's archive beside an empty one, through the binary: `cargo bench --bench archive`.
//!
//! `NUE112_BENCH_CALLS` sets its size. A million calls take about 1.5 GB of the temporary folder.
#![allow(clippy::unwrap_used, reason = "this is test code")]

mod measure;
#[path = "../tests/support/mod.rs"]
mod support;

use std::process::Stdio;
use std::time::{Duration, Instant};

use measure::{at_most, figure, millis, percentile};
use support::Sandbox;

const USUAL_CALLS: i64 = 500_000;
const RUNS: usize = 7;
/// 2025-01-01 00:00 in Italy.
const YEAR_START_MS: i64 = 1_735_686_000_000;
const YEAR_MS: i64 = 365 * 86_400_000;
const DAY: &str = "2025-06-15";
/// What two timings of the same thing may differ by.
const NOISE_MS: f64 = 20.0;

/// Calls spread evenly over 2025. `a`, `b` and `c` are independent numbers below a million.
/// One call in twenty is unanswered, and half of the rest are forwarded.
const CALLS: &str = "
    WITH RECURSIVE numbers (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers WHERE n + 1 < ?1),
    drawn AS (SELECT n, n * 618041 % 999983 AS a, n * 414217 % 999979 AS b, n * 732043 % 999961 AS c FROM numbers),
    timed AS (SELECT *, 800 + a % 4000 + 3000000 / (20 + a % 9973) AS wait,
        CASE WHEN c % 20 = 0 THEN 0 WHEN c % 20 < 11 THEN 1 ELSE 2 END AS way FROM drawn)
    INSERT INTO calls (id, arrived, wait, to_send, length, fate, traits, outcome, recipient, event, province, language)
    SELECT 2000000000 + n, ?2 + n * ?3 + b % ?3, wait,
        CASE way WHEN 1 THEN wait + 20000 + b % 60000 END,
        CASE way WHEN 1 THEN wait + 30000 + b % 60000 + a % 90000 WHEN 2 THEN wait + 5000 + b % 40000 END,
        CASE WHEN way > 0 THEN 'answered' WHEN wait > 20000 THEN 'lost' ELSE 'abandoned' END,
        'voice,' || CASE b % 6 WHEN 0 THEN '113' WHEN 1 THEN '115' WHEN 2 THEN '118' ELSE '112' END
            || CASE a % 5 WHEN 0 THEN ',fixed,' ELSE ',mobile,' END
            || CASE b % 7 WHEN 0 THEN 'no-answer,' WHEN 1 THEN 'aml,' WHEN 2 THEN 'no-fix,' ELSE 'mlp,' END
            || CASE WHEN way < 2 THEN ',' WHEN a % 3 = 0 THEN 'prank,' ELSE 'mistake,' END,
        CASE way WHEN 1 THEN 'invio' WHEN 2 THEN 'definizione' END,
        CASE way WHEN 1 THEN 'EXAMPLE-' || (a % 97) END,
        CASE way WHEN 1 THEN 'example-' || (b % 11) || '/event-' || (a % 7) END,
        CASE way WHEN 1 THEN substr('MIMBBGBSCOCRLCLOMNPVSOVA', 1 + 2 * (b % 12), 2) END,
        CASE WHEN way = 1 AND a % 101 = 0 THEN 'de' END
    FROM timed";
/// A copy of the real card for each answered call. A caller has three or so.
const CARDS: &str = "
    WITH numbered AS (
        SELECT id, arrived, printf('34%08d', id % ?1 * 61803403 % 100000000) AS number FROM calls
        WHERE id < 3000000000 AND fate = 'answered')
    INSERT INTO cards (id, arrived, number, istat, event, words, body)
    SELECT id, arrived, number, ?2, ?3, ?4, json_set(?5, '$.id', id, '$.caller_number', number,
        '$.arrived', strftime('%Y-%m-%dT%H:%M:%SZ', arrived / 1000, 'unixepoch'))
    FROM numbered";

/// Starts a practice desk and takes a call. Gives the milliseconds to the ring, and from there to the receipt.
fn take_a_call(sandbox: &Sandbox, caller: usize) -> (f64, f64) {
    let fix = "fix = { lat = 45.479, lon = 9.2105, radius_m = 450 }";
    sandbox.write("call.toml", format!("[[call]]\nfrom = '333000{caller:04}'\npsap_delay_ms = 0\n{fix}"));
    let start = Instant::now();
    let mut pty = sandbox.pty(&["sim", "--scenario", "call.toml"], &[], (80, 24));
    pty.wait_for("press F9");
    let rang = Instant::now();
    pty.keys("<F9><F10><F11><F2><F3>mal<Enter><F5>");
    pty.wait_for("joins and sends");
    pty.keys("<F5><F12>");
    pty.wait_for("accepted");
    let times = (millis(rang - start), millis(rang.elapsed()));
    pty.keys("<Ctrl+Q>");
    assert_eq!(pty.wait_for_exit(), Some(0));
    times
}

/// Gives a number that is on some cards.
fn generate(sandbox: &Sandbox, calls: i64) -> String {
    let database = rusqlite::Connection::open(sandbox.path().join("practice.db")).unwrap();
    let run = |statements: &str| database.execute_batch(statements).unwrap();
    let texts = |query: &str| {
        let mut query = database.prepare(query).unwrap();
        query.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect::<Vec<String>>()
    };
    let of_indexes = "FROM sqlite_schema WHERE type = 'index' AND tbl_name IN ('cards', 'calls')";
    let indexes = texts(&format!("SELECT sql {of_indexes}"));
    let [istat, event, words, body] = ["COALESCE(istat, '')", "event", "words", "body"]
        .map(|column| texts(&format!("SELECT {column} FROM cards")).remove(0));
    run("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -200000");
    texts(&format!("SELECT name {of_indexes}")).iter().for_each(|name| run(&format!("DROP INDEX {name}")));
    database.execute(CALLS, (calls, YEAR_START_MS, YEAR_MS / calls)).unwrap();
    database.execute(CARDS, (calls / 3 + 1, istat, event, words, body)).unwrap();
    indexes.iter().for_each(|index| run(index));
    run("PRAGMA journal_mode = WAL");
    let number = texts("SELECT number FROM cards ORDER BY id LIMIT 1").remove(0);
    drop(database);
    // Else the first commit that is measured would wait for all of this to reach the disk.
    std::fs::File::open(sandbox.path().join("practice.db")).unwrap().sync_all().unwrap();
    number
}

/// The median of some runs in milliseconds, and the last one's output.
fn timed(sandbox: &Sandbox, args: &[&str], runs: usize) -> (f64, serde_json::Value) {
    let (mut times, mut output) = (Vec::new(), String::new());
    for _ in 0..runs {
        let start = Instant::now();
        output = sandbox.stdout(&[args, &["--practice", "--json"]].concat());
        times.push(millis(start.elapsed()));
    }
    (percentile(&times, 0.5), serde_json::from_str(&output).unwrap())
}

/// An export's seconds, and its peak megabytes.
fn export(sandbox: &Sandbox, period: &[&str]) -> (f64, f64) {
    let mut command = sandbox.command(&[&["cards", "export", "--practice"], period].concat());
    let (start, mut child, mut peak) =
        (Instant::now(), command.stdout(Stdio::null()).spawn().unwrap(), 0_f64);
    while child.try_wait().unwrap().is_none() {
        peak = peak.max(measure::peak_megabytes(child.id()));
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success());
    (start.elapsed().as_secs_f64(), peak)
}

fn main() {
    let calls =
        std::env::var("NUE112_BENCH_CALLS").map_or(USUAL_CALLS, |size| size.parse().unwrap()).max(100);
    let (full, empty) = (Sandbox::new(), Sandbox::new());
    take_a_call(&full, 0);
    take_a_call(&empty, 0);
    let start = Instant::now();
    let number = generate(&full, calls);
    println!("{calls} calls over 2025 in SQLite, beside an empty archive (one with only this run's calls).");
    println!("Generated: the views of calls and cards. Every card is a copy of one real card, renumbered.");
    println!("Not generated: the log, corrections, paper forms and the last day's cards in brief.");
    figure("Generation", start.elapsed().as_secs_f64(), "s");
    let bytes = std::fs::metadata(full.path().join("practice.db")).unwrap().len();
    figure("Size of the archive", bytes as f64 / 1e6, "MB");

    let compare = |name: &str, args: &[&str], runs, target| {
        let (time, output) = timed(&full, args, runs);
        at_most(&format!("{name}, median"), time, "ms", target);
        figure("  on the empty archive", timed(&empty, args, runs).0, "ms");
        output
    };
    let day = compare("A day's report", &["report", "--from", DAY, "--to", DAY], RUNS, 1000.0);
    assert!((day["offered"].as_i64().unwrap() - calls / 365).abs() <= 2 + calls / 100_000);
    let year = ["report", "--from", "2025-01-01", "--to", "2025-12-31"];
    assert_eq!(compare("The year's report", &year, 3, 10_000.0)["offered"], calls);
    let found = compare("Search by number", &["cards", "search", "--number", &number], RUNS, 50.0);
    assert_eq!(found[0]["caller_number"], number);

    let (_, of_a_month) = export(&full, &["--from", "2025-06-01", "--to", "2025-06-30"]);
    let (seconds, of_all) = export(&full, &[]);
    figure("Export of every card", seconds, "s");
    at_most("Export of every card, peak memory", of_all, "MB", (of_a_month + 8.0).round());
    figure("  of one month", of_a_month, "MB");
    figure("  of the empty archive", export(&empty, &[]).1, "MB");

    let runs: Vec<_> = (1..=RUNS).map(|caller| [&full, &empty].map(|one| take_a_call(one, caller))).collect();
    let median = |side: usize, part: fn((f64, f64)) -> f64| {
        percentile(&runs.iter().map(|run| part(run[side])).collect::<Vec<_>>(), 0.5)
    };
    let parts: [fn((f64, f64)) -> f64; 2] = [|times| times.0, |times| times.1];
    for (name, part) in ["Launch to the first ring", "A call, from F9 to its receipt"].into_iter().zip(parts)
    {
        at_most(&format!("{name}, median"), median(0, part), "ms", (median(1, part) + NOISE_MS).round());
        figure("  on the empty archive", median(1, part), "ms");
    }
}
