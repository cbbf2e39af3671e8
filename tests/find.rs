//! `nue112 find place`, run as a user would.
#![cfg(test)]

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Output, Stdio};

use serde_json::{Value, json};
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
