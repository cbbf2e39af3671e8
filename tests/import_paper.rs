//! `nue112 import paper`.
#![allow(clippy::unwrap_used, reason = "this is test code")]

mod support;

use std::io::Write;

use serde_json::Value;
use support::Sandbox;

/// The callers are fictional.
const FORMS: &str =
    "Moduli del blocco\n\nmodulo;data;ora;operatore;numero;composto;comune;via;civico;evento;psap2;note
0042;03/02/2026;12:00;anna;0212345678;112;Cantù;Via Roma;1;reati/furti;CC Milano;a & b
0042;03/02/2026;12:05;anna;3330000001;118;Milano;;;sanitario;118 Milano;
;;boh;;;999;Xyzzy;;;qwqwqw;nessuno;uno;due
";

fn import(sandbox: &Sandbox, args: &[&str]) -> Value {
    serde_json::from_str(&sandbox.stdout(&[&["import", "paper", "--json"], args].concat())).unwrap()
}

fn cards(sandbox: &Sandbox) -> usize {
    sandbox.stdout(&["cards", "export", "--format", "jsonl"]).lines().count()
}

#[test]
fn m6_no_form_is_lost_and_a_second_import_adds_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", FORMS);
    import(&sandbox, &["a.csv", "--dry-run"]);
    import(&sandbox, &["a.csv", "--practice"]);
    assert_eq!(sandbox.run(&["import", "paper", "a.csv", "missing.csv"]).code, Some(1));
    assert_eq!(cards(&sandbox), 0);
    let warnings = import(&sandbox, &["a.csv"])["warnings"].to_string();
    for expected in ["0042/", "X-", "anna", "Xyzzy", "boh", "due"] {
        assert!(warnings.contains(expected), "{expected}: {warnings}");
    }
    assert_eq!(import(&sandbox, &["a.csv"])["counts"]["forms_new"], 0);
    assert_eq!(cards(&sandbox), 3);
}

#[test]
fn m6_a_workbook_with_date_cells_and_lost_zeros_holds_the_same_form() {
    let sandbox = Sandbox::new();
    let text = |text: &str| format!("<c t='inlineStr'><is><t>{text}</t></is></c>");
    let header: String = FORMS.lines().nth(2).unwrap().split(';').map(text).collect();
    let rest = ["cantu", "Via Roma", "1", "Furti", "Carabinieri Milano", "a &amp; b"].map(text).concat();
    let sheet = format!(
        "<w><row r='2'>{header}</row><row r='4'><c><v>42</v></c><c s='0'><v>46056</v></c><c s='1'><v>0.5</v></c>\
         <c t='s'><v>0</v></c><c><v>212345678</v></c><c r='F4'><v>112</v></c>{rest}</row></w>"
    );
    let mut zip = zip::ZipWriter::new(std::fs::File::create(sandbox.path().join("a.xlsx")).unwrap());
    for (name, xml) in [
        ("workbook.xml", "<w><sheet name='Foglio1' id='a'/></w>"),
        ("_rels/workbook.xml.rels", "<r><Relationship Id='a' Target='s.xml'/></r>"),
        ("styles.xml", "<s><cellXfs><xf numFmtId='14'/><xf numFmtId='20'/></cellXfs></s>"),
        ("sharedStrings.xml", "<s><si><r><t>an</t></r><r><t>na</t></r></si></s>"),
        ("s.xml", &sheet),
    ] {
        zip.start_file(format!("xl/{name}"), zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    }
    zip.finish().unwrap();
    assert_eq!(import(&sandbox, &["a.xlsx"])["warnings"][0]["line"], 4);
    sandbox.write("a.csv", FORMS.lines().take(4).collect::<Vec<_>>().join("\n"));
    assert_eq!(import(&sandbox, &["a.csv"])["counts"]["forms_known"], 1);
}

#[test]
fn m6_numbers_enter_as_they_were_meant_and_a_row_of_totals_is_no_form() {
    let sandbox = Sandbox::new();
    let forms = "modulo;data;numero;composto;comune\n1;3/2/26;3330000002.0;112.0;Rho\n\
        2;3/2/26;02 000001 / 02 000002;;Rho\n3;3/2/26;332000001;;Rho\nTotale;;;;3\n";
    sandbox.write("a.csv", forms);
    let report = import(&sandbox, &["a.csv"]);
    assert_eq!([&report["accepted"], &report["rejections"][0]["line"]], [3, 5]);
    let warnings = report["warnings"].to_string();
    assert!(warnings.contains("0332000001") && !warnings.contains("112.0"), "{warnings}");
    let cards = sandbox.stdout(&["cards", "export", "--format", "jsonl"]);
    assert!(cards.contains("\"3330000002\"") && !cards.contains("0200000102"), "{cards}");
    assert!(warnings.contains("“02 000001 / 02 000002” was not recognised, and is kept"), "{warnings}");
}

#[test]
fn m6_an_address_is_read_as_at_the_desk_and_its_form_is_known_again_after_a_street_import() {
    let sandbox = Sandbox::new();
    sandbox.write("streets.csv", "comune;via\nMonza;Via Alessandro Manzoni\nMonza;Passaggio Centrale\n");
    sandbox.write("more.csv", "comune;via\nRho;Via Dante Alighieri\n");
    let rows = [
        "Monza;via manzoni n. 5 scala b;",
        ";via manzoni 5, 20900 Monza (MB);",
        "Monza;stazione centrale;",
        "Monza;via manzoni 5;7",
        "Castro;via roma 1;",
        "015182;via dante;3",
    ];
    let rows: Vec<_> =
        (1..).zip(rows).map(|(n, row)| format!("{n};3/2/26;12:0{n};{row};118 Milano\n")).collect();
    sandbox.write("a.csv", format!("modulo;data;ora;comune;via;civico;psap2\n{}", rows.concat()));
    sandbox.stdout(&["import", "streets", "streets.csv"]);
    let warnings = import(&sandbox, &["a.csv"])["warnings"].to_string();
    assert!(["stazione centrale", "Castro (BG)"].iter().all(|word| warnings.contains(word)), "{warnings}");
    let address = |line: &str| {
        let card: Value = serde_json::from_str(line).unwrap();
        let [comune, street, civic, reference] =
            ["comune", "street", "civic", "reference"].map(|name| card[name].as_str().unwrap().to_owned());
        format!("{comune}|{street}|{civic}|{reference}|{}", card["forced"])
    };
    assert_eq!(
        sandbox.stdout(&["cards", "export", "--format", "jsonl"]).lines().map(address).collect::<Vec<_>>(),
        [
            "Monza|Via Alessandro Manzoni|5|SC B|[]",
            "Monza|Via Alessandro Manzoni|5||[]",
            "Monza|stazione centrale|||[\"stazione centrale\"]",
            "Monza|Via Alessandro Manzoni|7|(5)|[]",
            "Castro|via roma|1||[]",
            "Rho|via dante|3||[]",
        ]
    );
    sandbox.stdout(&["import", "streets", "more.csv"]);
    assert_eq!(import(&sandbox, &["a.csv"])["counts"]["forms_new"], 0);
}
