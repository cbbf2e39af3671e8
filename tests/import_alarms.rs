//! `nue112 import alarms`. Every holder and number is fictional.
#![allow(clippy::unwrap_used)]

mod support;

use serde_json::{Value, json};
use support::Sandbox;

fn import(sandbox: &Sandbox, table: impl AsRef<[u8]>, options: &[&str]) -> Value {
    sandbox.write("table.csv", table);
    let output = sandbox.run(&[&["import", "alarms", "table.csv", "--json"], options].concat());
    let report: Value = serde_json::from_str(&output.stdout).unwrap();
    assert_eq!(output.code, Some(i32::from(!report["error"].is_null())));
    report
}

fn stored(sandbox: &Sandbox) -> Value {
    let bytes = std::fs::read(sandbox.path().join("imported/alarms.json")).unwrap();
    serde_json::from_slice::<Value>(&bytes).unwrap()["data"].take()
}

fn numbers(sandbox: &Sandbox) -> Vec<String> {
    let mut numbers: Vec<_> = stored(sandbox).as_object().unwrap().keys().cloned().collect();
    numbers.sort();
    numbers
}

#[test]
fn s2_an_office_table_is_stored_whole_and_a_stray_point_costs_only_the_point() {
    let sandbox = Sandbox::new();
    let table =
        b"Registro\r\nTelefono;Intestatario;Comune;Via;Civico;Riferimento;Lat;Lon;Tipo;Referenti;Note\r\n\
        +39 02 0000 0001;Caff\xe8 Esempio;RHO;Via Roma;4;retro;45,53;9,04;furto;Rossi;cane\r\n\
        031000002;Banca;Cant\xf9;Via Como;1;;9,13;45,74;;;\r\n";
    import(&sandbox, table, &["--dry-run"]);
    assert!(!sandbox.path().join("imported/alarms.json").exists());
    assert_eq!(import(&sandbox, table, &[])["warnings"][0]["line"], 4);
    let all = stored(&sandbox);
    let expected = json!({
        "holder": "Caffè Esempio", "comune": "015182", "street": "Via Roma", "civic": "4", "reference": "retro",
        "lat": 45.53, "lon": 9.04, "kind": "furto", "contacts": "Rossi", "notes": "cane",
    });
    assert_eq!(all["0200000001"], expected);
    assert_eq!([&all["031000002"]["comune"], &all["031000002"]["lat"]], [&json!("013041"), &Value::Null]);
}

#[test]
fn numbers_are_repaired_where_that_is_safe_and_refused_by_name_where_it_is_not() {
    let sandbox = Sandbox::new();
    let sound = ["200000001", "3330000001.0", "390200000002", "'0332 000001", "+39 333 000002"];
    let unsound = [
        ("3,9033E+11", "scientific"),
        ("332000001", "0332000001"),
        ("", "phone"),
        ("021 / 0200000009", "phone"),
    ];
    let rows = sound.into_iter().chain(unsound.map(|(number, _)| number));
    let table = rows.fold("phone;town\n".to_owned(), |table, number| table + number + ";Rho\n");
    let report = import(&sandbox, table, &[]);
    assert_eq!(numbers(&sandbox), ["0200000001", "0200000002", "0332000001", "3330000001", "333000002"]);
    assert_eq!(report["warnings"][0]["line"], 2);
    for (at, (_, word)) in unsound.into_iter().enumerate() {
        assert!(report["rejections"][at]["cause"].as_str().unwrap().contains(word), "{report}");
    }
}

#[test]
fn imports_add_up_and_only_a_clean_table_replaces_them() {
    let sandbox = Sandbox::new();
    let twice = "phone,istat,holder\n0200000001,15182,A\n+390200000001,15182,A\n02 00000001,15182,B\n";
    let report = import(&sandbox, twice, &[]);
    assert_eq!([&report["accepted"], &report["rejections"][0]["line"]], [2, 4]);
    assert_eq!(stored(&sandbox)["0200000001"]["holder"], "A");
    let other = "phone,comune\n0200000002,Rho\n";
    assert_eq!(import(&sandbox, other, &[])["counts"]["alarms"], 2);
    assert_eq!(import(&sandbox, twice, &["--replace"])["imported"], false);
    assert_eq!(numbers(&sandbox).len(), 2);
    import(&sandbox, other, &["--replace"]);
    assert_eq!(numbers(&sandbox), ["0200000002"]);
}

#[test]
fn a_table_over_the_limit_is_refused_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("table.csv", format!("phone,comune\n0200000001,Rho\n{}", "x,\n".repeat(100_000)));
    let output = sandbox.run(&["import", "alarms", "table.csv"]);
    assert!(output.stderr.lines().last().unwrap().contains("the register holds at most"));
    assert!(!sandbox.path().join("imported/alarms.json").exists());
}
