//! `nue112 scenario`, as an instructor would use it.
#![allow(clippy::unwrap_used)]

use std::process::Command;

/// The exit code and standard output, in a folder that holds `s.toml`.
fn scenario(file: &str, args: &[&str]) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("s.toml"), file).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_nue112"));
    command.current_dir(folder.path()).args(["--lang", "en", "--data-dir", ".", "scenario"]).args(args);
    let output = command.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[track_caller]
fn assert_names(output: &str, expected: &[(u32, &str)]) {
    let found: Vec<&str> = output.lines().filter(|line| line.starts_with("s.toml, line")).collect();
    assert_eq!(found.len(), expected.len(), "{output}");
    for (found, (line, words)) in found.iter().zip(expected) {
        assert!(found.starts_with(&format!("s.toml, line {line}: ")) && found.contains(words), "{output}");
    }
}

#[test]
fn every_mistake_is_named_with_its_line_in_one_run() {
    let file = "titel = 'x'
[[call]]
id = 'one'
from = '3330000001'
callbacks = ['bussy']
ced = '<svc_result'
[call.expect]
comune = 'Milanno di Sotto'
event = 'reati/furto'
primary = ['CC-MILANO', 'CC-ATLANTIDE']
[[call]]
id = 'one'
from = '3330000002'
[[call]]
says = 'Aiuto'
";
    let (code, output) = scenario(file, &["check", "s.toml", "missing.toml"]);
    let expected = [
        (1, "titel"),
        (5, "bussy"),
        (6, "ced"),
        (8, "Milanno"),
        (9, "reati/furto"),
        (10, "CC-ATLANTIDE"),
        (12, "one"),
        (14, "`from`"),
    ];
    assert_names(&output, &expected);
    assert!(code == 1 && output.contains("missing.toml: "), "{output}");
}

#[test]
fn doubts_are_warnings_and_do_not_fail() {
    let file = "[[call]]\r\nfrom = '3330000001'\r\nfix = { lat = 45.479, lon = 9.21, radius_m = 300 }\r\n\
                [call.expect]\r\ncomune = 'Como'\r\nevent = 'tecnico/incendio'\r\nprimary = ['VVF-MILANO']\r\n";
    let (code, output) = scenario(file, &["check", "s.toml"]);
    assert_names(&output, &[(5, "warning: the fix"), (7, "VVF-COMO")]);
    assert_eq!(code, 0);
}

#[test]
fn a_file_is_checked_against_the_site_that_it_names() {
    let call =
        "[[call]]\nfrom = '1'\nexpect = { comune = 'Roma', event = 'tecnico', primary = ['VVF-ROMA'] }";
    assert_eq!(scenario(&format!("site = 'roma'\n{call}"), &["check", "s.toml"]).0, 0);
    assert_names(&scenario(call, &["check", "s.toml"]).1, &[(3, "VVF-ROMA")]);
    assert_names(&scenario(&format!("\nsite = 'oz'\n{call}"), &["check", "s.toml"]).1, &[(2, "oz")]);
    assert_names(
        &scenario(&format!("version = 9\n{call}").replace("expect", "#"), &["check", "s.toml"]).1,
        &[(1, "9")],
    );
}

#[test]
fn a_generated_shift_is_a_sound_scenario() {
    let (code, shift) = scenario("", &["generate", "--level", "busy", "--seed", "5", "--minutes", "20"]);
    assert!(code == 0 && shift.matches("[[call]]").count() > 20, "{shift}");
    let (code, output) = scenario(&shift, &["check", "s.toml"]);
    assert_names(&output, &[]);
    assert_eq!(code, 0);
    assert_eq!(scenario("", &["generate", "--minutes", "0"]).0, 2);
}
