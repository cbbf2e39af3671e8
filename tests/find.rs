//! `nue112 find place`, `find where` and `find event`, run as a user would.
#![cfg(test)]

mod support;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Output, Stdio};

use serde_json::{Value, json};
use support::Sandbox;
use tempfile::TempDir;

fn start(args: &[&str]) -> (Child, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_nue112"));
    command.args(["--lang", "en", "--data-dir"]).arg(folder.path()).args(["find", "place"]).args(args);
    (command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap(), folder)
}

fn find(args: &[&str], input: &[u8]) -> Output {
    let (mut child, _folder) = start(args);
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap()
}

fn said(args: &[&str], input: &[u8]) -> String {
    let output = find(args, input);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn json_gives_a_place_with_its_comune() {
    let found: Value = serde_json::from_str(&said(&["Mailand", "--json", "--limit", "1"], b"")).unwrap();
    let milano = json!({"name": "Milano", "istat": "015146", "landmark": false, "province": "MI", "comune": "Milano", "lat": 45.46427, "lon": 9.18951});
    assert_eq!(found, json!([milano]));
}

#[test]
fn near_orders_homonyms() {
    assert_eq!(said(&["castro", "--near", "45.7,9.7", "--limit", "1"], b""), "Castro (BG)\n");
    assert_eq!(said(&["castro", "--near", "40.3, 18.2", "--limit", "1"], b""), "Castro (LE)\n");
}

#[test]
fn a_bad_position_or_limit_is_a_wrong_call() {
    for args in [["--near", "91,9"], ["--near", "NaN,9"], ["--near", "45"], ["--limit", "0"]] {
        assert_eq!(find(&args, b"").status.code(), Some(2), "{args:?}");
    }
}

#[test]
fn each_line_is_answered_before_the_next_is_read() {
    let (mut child, _folder) = start(&["--json"]);
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (query, name) in [("bozen", json!("Bolzano")), ("", Value::Null), ("lodi", json!("Lodi"))] {
        writeln!(input, "{query}").unwrap();
        let found: Value = serde_json::from_str(&answers.next().unwrap().unwrap()).unwrap();
        assert_eq!(found[0]["name"], name);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_list_reads_the_same_however_it_was_saved() {
    let utf16: Vec<u8> = "\u{feff}Cantù\r\nxqxq\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in ["\u{feff}Cantù\r\nxqxq".as_bytes(), b"Cant\xf9\rxqxq\r", &utf16] {
        assert_eq!(said(&["--limit", "1"], input), "Cantù (CO)\nno place found\n");
    }
}

const STREETS: &str = "comune;via;frazione;civico;lat;lon
Milano;Via Dante;;10;45,4661;9,1851
Milano;Via Giuseppe Verdi;;2;;
Milano;Viale Brianza;;1;;
Bagni di Lucca;Via Chiesa;Benabbio;3;43,995;10,609
Bagni di Lucca;Via Chiesa;Lucchio;3;44,0401;10,7191
Bagni di Lucca;Via Chiesa;Lucchio;5;44,04;10,719
";

fn with_streets() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("streets.csv", STREETS);
    sandbox.write("places.csv", "nome;comune;lat;lon;tipo\nBenabbio;Bagni di Lucca;43,995;10,609;frazione\n");
    sandbox.stdout(&["import", "streets", "streets.csv"]);
    sandbox.stdout(&["import", "places", "places.csv"]);
    sandbox
}

fn readings(sandbox: &Sandbox, args: &[&str]) -> Value {
    serde_json::from_str(&sandbox.stdout(&[&["find", "where", "--json"], args].concat())).unwrap()
}

#[test]
fn where_gives_every_part_of_an_address_and_its_point() {
    let found = readings(&with_streets(), &["via dante n.10 scala b, 20121 Milano (MI)"]);
    let dante = json!({
        "kind": "address", "name": "Via Dante 10, Milano", "istat": "015146", "street": "Via Dante", "civic": "10",
        "crossing": null, "reference": "SC B", "lat": 45.4661, "lon": 9.1851, "radius_m": 10, "sure": true,
        "unplaced": null, "street_listed": true, "civic_listed": true,
    });
    assert_eq!(found, json!([dante]));
}

#[test]
fn where_names_each_kind_and_is_sure_only_as_the_desk_is() {
    let sandbox = with_streets();
    for (args, kind, is_sure) in [
        (&["dante angolo verdi", "--comune", "Milano"][..], "crossing", true),
        (&["via dante", "--near", "45.47,9.19"], "street", true),
        (&["autogrill brianza", "--comune", "Milano"], "street", false),
        (&["ss36 km 40"], "road", true),
        (&["32T 514850 5034540"], "coordinates", true),
        (&["castro"], "place", false),
        (&["castro", "--near", "40.3,18.2"], "place", true),
    ] {
        let first = &readings(&sandbox, args)[0];
        assert_eq!((&first["kind"], &first["sure"]), (&json!(kind), &json!(is_sure)), "{args:?}");
    }
    assert_eq!(readings(&sandbox, &["via ignota 1", "--comune", "Milano"]), json!([]));
}

#[test]
fn where_tells_a_hamlets_numbers_from_those_of_a_namesake_street() {
    let sandbox = with_streets();
    let (three, five) =
        (readings(&sandbox, &["Benabbio via chiesa 3"]), readings(&sandbox, &["Benabbio via chiesa 5"]));
    assert_eq!((&three[0]["lat"], &three[0]["civic_listed"]), (&json!(43.995), &json!(true)));
    assert_eq!((&five[0]["lat"], &five[0]["civic_listed"]), (&json!(43.995), &json!(false)));
}

#[test]
fn where_answers_each_line_with_no_streets_imported() {
    let input = "via roma 12 sesto san giovanni\r\nbeta 2 sc b\n\nvia roma 1 portone verde\n95.1 9.2\n";
    let output = Sandbox::new().run_with_input(&["find", "where", "--comune", "Rho", "--limit", "1"], input);
    let lines = [
        "via roma 12, Sesto San Giovanni · sure",
        "beta 2, Rho · SC B · as typed",
        "nothing found",
        "via roma 1, Rho · as typed · not placed: portone verde",
        "the latitude is over 90°",
    ];
    assert_eq!(output.stdout.lines().collect::<Vec<_>>(), lines);
}

#[test]
fn find_event_answers_one_array_a_line_with_the_service_and_the_words_that_decided() {
    let output =
        Sandbox::new().run_with_input(&["find", "event", "--json"], "incidente, un ferito\n\nqqzz\n");
    let lines: Vec<Value> = output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let first = &lines[0][0];
    assert_eq!(
        [&first["event"], &first["flags"], &first["service"], &first["because"], &first["sure"]],
        [
            &json!("incidenti-stradali"),
            &json!(["injured"]),
            &json!("118"),
            &json!(["incidente", "ferito"]),
            &json!(true)
        ]
    );
    assert_eq!(lines[1..], [json!([]), json!([])]);
}

#[test]
fn find_event_reads_a_centres_own_words() {
    let sandbox = Sandbox::new();
    sandbox.write("sites/milano.toml", "events.'tecnico/allagamenti'.words = ['sbrofa']");
    let found = sandbox.stdout(&["find", "event", "--limit", "1", "il tubo sbrofa in cucina"]);
    assert_eq!(found.trim(), "Urgent technical rescue › Flooding → Fire «sbrofa»");
}
