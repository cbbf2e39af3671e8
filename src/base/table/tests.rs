use std::io::{Cursor, Write};

use super::*;

const CODE: Column = &["codice", "code"];
const NAME: Column = &["località", "name"];
const SIZE: Column = &["size"];
const LAYOUT: Layout = Layout { columns: &[CODE, NAME, SIZE], required: &[&[CODE], &[NAME]] };

fn rows(bytes: impl AsRef<[u8]>) -> Result<Vec<String>> {
    let mut rows = Vec::new();
    read(Source::in_memory(Path::new("t"), bytes.as_ref()), &LAYOUT, &|_| (), |row| {
        let shown = row.and_then(|row| {
            Ok(format!(
                "{} {} {} {}",
                row.line,
                row.get(CODE),
                row.get(NAME),
                row.number(SIZE)?.unwrap_or(0.0)
            ))
        });
        rows.push(shown.unwrap_or_else(|fault| fault.to_string()));
        Ok(())
    })?;
    Ok(rows)
}

fn gzip(text: &str) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut packer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        packer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        packer.write_all(text.as_bytes()).unwrap();
    }
    packer.finish().unwrap().into_inner()
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let clean = "sep=;\nElenco, 2025\n\nCODICE;LOCALITA';Size\n;;\nA1;Cantù;1,5\n";
    let utf16: Vec<u8> = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        clean.into(),
        utf16,
        encoding_rs::WINDOWS_1252.encode(clean).0.into_owned(),
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).into(),
        clean.replace('\n', "\r").replace(';', "\t").into(),
        clean.replace("1,5", "\"1,5\"").replace(';', ",").into(),
        gzip(clean),
        zip(&[("LEGGIMI.txt", "Licenza"), ("__MACOSX/._a.csv", "x"), ("a.csv", clean)]),
    ] {
        assert_eq!(rows(bytes).unwrap(), ["6 A1 Cantù 1.5"]);
    }
}

#[test]
fn stray_quotes_and_line_breaks_swallow_no_row() {
    let text = "code;name;size\nA1;\"OPEN;1\nA2;SHUT\";2\nA3;\"TWO\nLINES\";3\nA4;BARE\nBREAK;4\n\
                A5;\"X\" Y;5\nA6;SHORT\nA7;\"a;\"\"b\"\"\";7\nA8;a;8;9";
    let expected = [
        "2 A1 \"OPEN 1",
        "3 A2 SHUT\" 2",
        "4 A3 TWO LINES 3",
        "6 A4 BARE BREAK 4",
        "8 A5 \"X\" Y 5",
        "9 A6 SHORT 0",
        "10 A7 a;\"b\" 7",
    ];
    let found = rows(text).unwrap();
    assert_eq!(found[..7], expected);
    assert!(found[7].starts_with("t, line 11: 4 values"), "{found:?}");
}

#[test]
fn a_file_that_is_no_table_is_refused_with_the_cause() {
    let cause = |bytes: &[u8]| rows(bytes).unwrap_err().root().id.to_string();
    let packed = gzip(&"code;name\nA1;x\n".repeat(99));
    assert_eq!(cause(b""), "file-empty");
    assert_eq!(cause(b"code;other\n1;2"), "table-no-header");
    assert_eq!(cause(b"code;name;Name\n1;2;3"), "table-column-twice");
    assert_eq!(cause(&packed[..packed.len() - 9]), "table-damaged");
    assert_eq!(cause(&gzip(&"x".repeat(2 << 20))), "table-line-too-long");
    assert_eq!(cause(&zip(&[("content.xml", "")])), "table-workbook");
}

#[test]
fn altered_input_never_yields_more_rows_than_lines() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..2000 {
        let body: Vec<u8> = (0..40).map(|_| *random.choice(b"\"\";;\n\rA1 \xe0").unwrap()).collect();
        let lines = body.split(|byte| matches!(byte, b'\n' | b'\r')).count();
        assert!(rows([b"code;name;size\n", body.as_slice()].concat()).unwrap().len() <= lines);
    }
}

#[test]
fn what_holds_values_and_is_not_read_is_named() {
    let warnings = |bytes: &[u8]| {
        let warnings = read(Source::in_memory(Path::new("t"), bytes), &LAYOUT, &|_| (), |_| Ok(())).unwrap();
        warnings.iter().map(|warning| warning.to_string().replace('\\', "/")).collect::<Vec<_>>()
    };
    assert_eq!(
        warnings(b"Title\ncode;name;sise;blank;colour\nA1;x;;;red\nA2;y;3;;\n"),
        ["t, line 2: columns not read: sise, colour"]
    );
    let sheet = |cells: [&str; 2]| {
        format!("<w><row>{}</row></w>", cells.map(|cell| format!("<c t='str'><v>{cell}</v></c>")).concat())
    };
    let workbook = zip(&[
        ("xl/workbook.xml", "<w><sheet name='Day' id='a'/><sheet name='Night' id='b'/></w>"),
        (
            "xl/_rels/workbook.xml.rels",
            "<r><Relationship Id='a' Target='a.xml'/><Relationship Id='b' Target='b.xml'/></r>",
        ),
        ("xl/a.xml", &sheet(["code", "name"])),
        ("xl/b.xml", &sheet(["A2", "name"])),
    ]);
    for bytes in [workbook, zip(&[("Day.csv", "code;name"), ("Night", "A2;name")])] {
        assert_eq!(
            warnings(&bytes),
            ["t/Night: not read: no header has the columns needed; not found: codice / code"]
        );
    }
}
