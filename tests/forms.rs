//! `nue112 forms print`.

mod support;

use support::Sandbox;

#[test]
fn m4_the_kit_has_a_page_for_each_form_and_serials_that_the_import_knows() {
    let sandbox = Sandbox::new();
    let print = |count| {
        let said = sandbox.stdout(&["forms", "print", "-o", "kit.pdf", "--desk", "7", "--count", count]);
        let pdf = std::fs::read(sandbox.path().join("kit.pdf")).unwrap();
        let serial = said.split_whitespace().find(|word| word.ends_with("-001")).unwrap().to_owned();
        (serial, String::from_utf8_lossy(&pdf).matches("/MediaBox").count())
    };
    let (first, second) = (print("2"), print("5"));
    assert_ne!(first.0, second.0);
    assert_eq!(first.1 + 3, second.1);
    sandbox.write("a.csv", format!("modulo;comune\n{};Milano\nP7AAAA-001;Milano", first.0));
    let report = sandbox.stdout(&["import", "paper", "a.csv"]);
    assert!(!report.contains(&first.0) && report.contains("P7AAAA-001"), "{report}");
}

#[test]
fn a_mistake_in_a_form_s_file_is_named_by_line_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("forms/mod01.toml", "version = 1\n[fields]\nvia.colour = 1\n");
    let output = sandbox.run(&["forms", "print", "-o", "kit.pdf"]);
    assert_eq!(output.code, Some(1));
    assert!(output.stderr.contains("mod01.toml, line 3"), "{}", output.stderr);
    assert!(!sandbox.path().join("kit.pdf").exists());
}
