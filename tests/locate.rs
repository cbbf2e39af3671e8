//! `nue112 locate`, as a script runs it.
#![cfg(test)]

use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

const CIRCLE: &str = r#"<svc_result><eme_lia><eme_pos><msid>3330000001</msid><pd>
<time utc_off="+0100">20260110110455</time>
<shape><CircularArea><coord><X>45.4642</X><Y>9.19</Y></coord><radius>800</radius></CircularArea></shape>
<lev_conf>90</lev_conf></pd></eme_pos></eme_lia></svc_result>"#;

fn locate(args: &[&str], input: &[u8]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_nue112"));
    command.arg("--data-dir").arg(folder.path()).arg("locate").args(args);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap()
}

fn decoded(file: &str, input: &[u8]) -> Value {
    let output = locate(&[file, "--json"], input);
    assert!(output.status.success(), "{file}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn a_circle_comes_with_its_comune_in_any_encoding() {
    let answer = decoded("-", CIRCLE.as_bytes());
    let expected = json!({"shape": "circle", "lat": 45.4642, "lon": 9.19, "radius_m": 800, "confidence": 90,
        "time": "2026-01-10T10:04:55Z", "civic": null,
        "comuni": [{"istat": "015146", "name": "Milano", "province": "MI", "share": 1.0}]});
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&answer["positions"][0][key], value, "{key}");
    }
    let utf16: Vec<u8> = format!("\u{feff}{CIRCLE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(decoded("-", &utf16), answer);
}

#[test]
fn text_is_in_either_language() {
    for (lang, first) in
        [("it", "Posizione 1: Cerchio 800 m · 90%"), ("en", "Position 1: Circle 800 m · 90%")]
    {
        let text = String::from_utf8(locate(&["-", "--lang", lang], CIRCLE.as_bytes()).stdout).unwrap();
        assert!(text.starts_with(first) && text.contains("Milano (MI) 100%"), "{text}");
    }
}

#[test]
fn an_address_has_no_coordinates() {
    let answer = decoded("-", b"<svc_result><via>Via Roma 1</via><comune>Cant\xf9</comune></svc_result>");
    let position = &answer["positions"][0];
    assert_eq!((&position["shape"], &position["lat"]), (&json!("civic"), &Value::Null));
    assert_eq!(
        (&position["civic"]["number"], &position["comuni"][0]["name"]),
        (&json!("1"), &json!("Cantù"))
    );
}

#[test]
fn the_site_names_the_fixed_line_elements() {
    let folder = tempfile::tempdir().unwrap();
    let site = folder.path().join("milano.toml");
    std::fs::write(&site, "version = 1\n[fixed_line]\ncomune = ['DESC_COMUNE']\n").unwrap();
    let answer = b"<svc_result><DESC_COMUNE>Luino</DESC_COMUNE></svc_result>";
    let text = String::from_utf8(locate(&["-", "--site", site.to_str().unwrap()], answer).stdout).unwrap();
    assert!(text.contains("Luino (VA) 100%"), "{text}");
}

#[test]
fn an_answer_with_no_fix_is_a_success() {
    let answer = decoded("-", br#"<eme_lia><result resid="5">ABSENT SUBSCRIBER</result></eme_lia>"#);
    assert_eq!(answer["positions"], json!([]));
    assert_eq!(answer["errors"], json!([{"code": 5, "text": "ABSENT SUBSCRIBER"}]));
}

#[test]
fn a_broken_file_is_named_with_its_line() {
    let output = locate(&["-", "--json", "--lang", "en"], CIRCLE.replace("</radius>", "</r>").as_bytes());
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(said.starts_with("nue112: -: line 3: not well-formed XML"), "{said}");
}

#[test]
#[ignore = "needs ../shared/samples"]
fn samples_l5_the_real_ced_answer_spans_palmanova_and_visco() {
    let position = &decoded("../shared/samples/card/test-card.xml", b"")["positions"][0];
    let names: Vec<_> =
        position["comuni"].as_array().unwrap().iter().map(|c| c["name"].as_str().unwrap()).collect();
    assert_eq!(names[..2], ["Palmanova", "Visco"]);
    assert_eq!((&position["radius_m"], &position["time"]), (&json!(1163), &json!("2024-12-10T10:04:55Z")));
}

fn assert_position(name: &str, got: &Value, want: &Value) {
    let geometry = &got["geometry"];
    let mut pairs = match want["shape"].as_str().unwrap() {
        "Polygon" => {
            let corners = want["points"].as_array().unwrap();
            assert_eq!(corners.len(), geometry["ring"].as_array().unwrap().len(), "{name}");
            let both = corners.iter().zip(geometry["ring"].as_array().unwrap());
            both.flat_map(|(want, got)| [(&got["lat"], &want[0]), (&got["lon"], &want[1])]).collect()
        }
        _ => vec![(&got["lat"], &want["lat"]), (&got["lon"], &want["lon"])],
    };
    let sizes = [
        ("radius_m", "radius"),
        ("semi_major_m", "semiMajor"),
        ("semi_minor_m", "semiMinor"),
        ("angle_deg", "angle"),
    ];
    for (ours, theirs) in sizes {
        match want[theirs].as_f64() {
            Some(size) if size >= 0.0 => pairs.push((&geometry[ours], &want[theirs])),
            _ => assert!(geometry[ours].is_null(), "{name}: {ours}"),
        }
    }
    for (got, want) in pairs {
        assert!((got.as_f64().unwrap() - want.as_f64().unwrap()).abs() < 1e-6, "{name}: {got} is not {want}");
    }
    assert_eq!(got["time"], want["time_utc"], "{name}");
}

#[test]
#[ignore = "needs ../shared/samples"]
fn samples_every_mlp_message_decodes_as_expected_or_gets_a_clear_error() {
    let folder = "../shared/samples/location";
    let expected: Value =
        serde_json::from_slice(&std::fs::read(format!("{folder}/expected.json")).unwrap()).unwrap();
    let files: Vec<_> = std::fs::read_dir(format!("{folder}/mlp")).unwrap().map(Result::unwrap).collect();
    assert!(!files.is_empty());
    for file in files {
        let name = format!("mlp/{}", file.file_name().display());
        let (want, path) = (&expected[&name], format!("{folder}/{name}"));
        if want["root"] == "eme_lir" {
            let output = locate(&[&path, "--lang", "en"], b"");
            assert!(
                output.status.code() == Some(1)
                    && String::from_utf8(output.stderr).unwrap().contains("request")
            );
            continue;
        }
        let got = decoded(&path, b"");
        let wanted = want["positions"].as_array().unwrap();
        let failed = wanted.iter().chain([want]).filter(|part| part["resid"].is_number());
        let errors: Value =
            failed.map(|part| json!({"code": part["resid"], "text": part["result"]})).collect();
        assert_eq!(got["errors"], errors, "{name}");
        let is_sound = |part: &&Value| part["lon"].is_number() || part["points"].is_array();
        let (sound, unsound): (Vec<_>, Vec<_>) =
            wanted.iter().filter(|p| p["resid"].is_null()).partition(is_sound);
        assert!(unsound.is_empty() || got["problems"] != json!([]), "{name}");
        let positions = got["positions"].as_array().unwrap();
        assert_eq!(positions.len(), sound.len(), "{name}");
        positions.iter().zip(sound).for_each(|(got, want)| assert_position(&name, got, want));
    }
}

/// Each sample of a kind: its name, what `locate` says and what is expected.
fn samples(kind: &str) -> Vec<(String, Value, Value)> {
    let folder = "../shared/samples/location";
    let expected: Value =
        serde_json::from_slice(&std::fs::read(format!("{folder}/expected.json")).unwrap()).unwrap();
    let mut found = Vec::new();
    for file in std::fs::read_dir(format!("{folder}/{kind}")).unwrap() {
        let name = format!("{kind}/{}", file.unwrap().file_name().display());
        let path = format!("{folder}/{name}");
        if name.ends_with(".asn") {
            assert_eq!(locate(&[&path], b"").status.code(), Some(1), "{name}");
            continue;
        }
        let (got, want) = (decoded(&path, b""), expected[&name].clone());
        assert!(want.is_object() && got["problems"] == json!([]), "{name}: {got}");
        found.push((name, got, want));
    }
    assert!(!found.is_empty());
    found
}

fn assert_near(name: &str, got: &Value, want: &Value) {
    let near = got.as_f64().zip(want.as_f64()).is_some_and(|(got, want)| (got - want).abs() < 1e-6);
    assert!(near || got == want, "{name}: {got} is not {want}");
}

#[test]
#[ignore = "needs ../shared/samples"]
fn samples_every_aml_message_decodes_as_expected() {
    let time =
        |value: &Value| value.as_str().map(|text| text.parse::<chrono::DateTime<chrono::Utc>>().unwrap());
    for (name, got, want) in samples("aml") {
        let position = &got["positions"][0];
        for (ours, theirs) in [("lat", "lat"), ("lon", "lon"), ("radius_m", "radius")] {
            assert_near(&name, &position[ours], &want[theirs]);
        }
        if want["lat"].is_number() {
            assert_near(&name, &position["confidence"], &want["confidence"]);
            assert_eq!(time(&position["time"]), time(&want["time_utc"]), "{name}");
        }
        for key in ["number", "imei", "language"].into_iter().filter(|key| want[key].is_string()) {
            assert_eq!(got["handset"][key], want[key], "{name}");
        }
    }
}

#[test]
#[ignore = "needs ../shared/samples"]
fn samples_every_msd_decodes_as_expected() {
    for (name, got, want) in samples("msd") {
        let vehicle = &got["vehicle"];
        for key in ["vin", "automatic", "test", "trusted"] {
            assert_eq!(vehicle[key], want[key], "{name}: {key}");
        }
        assert_eq!(vehicle["heading_deg"], want["direction_deg"], "{name}");
        assert_eq!(vehicle["occupants"].as_u64(), want["occupants"].as_u64().filter(|count| *count != 255));
        let (fuels, stated) = (vehicle["fuels"].as_array().unwrap(), want["propulsion"].as_array().unwrap());
        assert_eq!(fuels.len(), stated.len(), "{name}");
        assert!(fuels.iter().zip(stated).all(|(a, b)| b.as_str().unwrap().starts_with(a.as_str().unwrap())));
        for (index, key) in ["lat", "lon"].into_iter().enumerate() {
            assert_near(&name, &got["positions"][0][key], &want[key]);
            let steps = want["n1"][index].as_f64().zip(want["n2"][index].as_f64());
            let oldest = steps.map(|(n1, n2)| want[key].as_f64().unwrap() + (n1 + n2) / 36_000.0);
            assert_near(&name, &vehicle["track"][0][key], &json!(oldest));
        }
        assert!(want["data"].as_str().is_none_or(|data| got["extras"].to_string().contains(data)), "{name}");
    }
}

#[test]
#[ignore = "needs ../shared/samples"]
fn samples_every_pidf_document_decodes_as_expected() {
    for (name, got, want) in samples("pidf") {
        let positions = got["positions"].as_array().unwrap();
        let mut shapes =
            positions.iter().map(|position| &position["geometry"]).filter(|shape| !shape.is_null());
        for want in want["locations"].as_array().unwrap() {
            if let Some(fields) = want["civic"].as_array() {
                let civic = positions[0]["civic"].to_string();
                assert!(
                    fields.iter().all(|field| civic.contains(field[1].as_str().unwrap())),
                    "{name}: {civic}"
                );
            } else if let Some(percent) = want["confidence"].as_str() {
                assert_eq!(positions[0]["confidence"].to_string(), percent);
            } else if let Some(corners) = want["points"].as_array() {
                let ring = shapes.next().unwrap()["ring"].as_array().unwrap();
                let ring: Vec<_> = ring.iter().map(|corner| json!([corner["lat"], corner["lon"]])).collect();
                assert_eq!(ring, corners[..corners.len() - 1], "{name}");
            } else {
                let shape = shapes.next().unwrap();
                let centre = ["point", "centre", "mast"].iter().find_map(|key| shape.get(key)).unwrap();
                assert_eq!((&centre["lat"], &centre["lon"]), (&want["lat"], &want["lon"]), "{name}");
                let ours =
                    "radius_m inner_m outer_m start_deg opening_deg semi_major_m semi_minor_m angle_deg";
                let theirs = "radius innerRadius outerRadius startAngle openingAngle semiMajorAxis semiMinorAxis orientation";
                for (ours, theirs) in ours.split(' ').zip(theirs.split(' ')) {
                    assert_near(&name, &shape[ours], &want[theirs]);
                }
            }
        }
        assert_eq!(shapes.next(), None, "{name}");
    }
}
