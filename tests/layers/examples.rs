//! Small made-up crates, which show that each rule can fail, and where it must not.

use crate::rules::Kind::{Pure, Shell};
use crate::rules::{self, Layers};
use crate::tree::Tree;

const LAYERS: &Layers = &[("low", Pure), ("low::disk", Shell), ("high", Pure)];

/// A crate of empty modules, but for the files given.
fn tree(files: &[(&str, &str)]) -> Tree {
    let skeleton = [("lib.rs", "mod low; mod high;"), ("low.rs", "mod a; mod b; mod c; mod disk;")];
    Tree::read(&|name| {
        let found = files.iter().chain(&skeleton).find(|(given, _)| *given == name);
        Some(found.map_or("", |(_, text)| text).to_owned())
    })
}

#[test]
fn an_import_from_a_later_module_is_found_however_it_is_written() {
    for source in [
        "use crate::high::Thing;",
        "use crate::{low::{b, c::{self, C},}, high::{Thing as Other}};",
        "fn f() { super::super::high::Thing::<u8>::new(); }",
        "fn f<'a>(_: &'a str) -> [char; 2] { ['\"', '\\''] } type T = crate::high::Thing;",
        "#[cfg(test)] use x::{y, z}; struct S { #[cfg(test)] a: u8, b: crate::high::Thing }",
    ] {
        let breaches = rules::order(&tree(&[("low/a.rs", source)]), LAYERS);
        assert_eq!(breaches.len(), 1, "{source}");
        assert!(breaches[0].starts_with("src/low/a.rs:1: crate::high::Thing"), "{breaches:?}");
    }
    assert!(rules::order(&tree(&[("high.rs", "use crate::low::a::A;")]), LAYERS).is_empty());
}

#[test]
fn a_new_module_must_be_given_its_place() {
    let tree = tree(&[("lib.rs", "mod low; pub mod new; mod high;")]);
    assert_eq!(rules::order(&tree, LAYERS), ["new has no place among the layers"]);
}

#[test]
fn comments_strings_and_tests_are_not_code() {
    let source = r##"
        // crate::high::Thing
        /* std::fs::read */
        const TEXTS: [&str; 2] = ["\" std::fs::read", r#"" std::fs::read"#];
        #[cfg(test)]
        fn helper<A, B>() { std::fs::read("}"); }
        #[cfg(all(test, unix))]
        mod tests { use crate::high::Thing; }
    "##;
    let tree = tree(&[("low/a.rs", source)]);
    assert!(rules::order(&tree, LAYERS).is_empty());
    assert!(rules::purity(&tree, LAYERS).is_empty());
}

#[test]
fn an_effect_is_refused_in_a_pure_module_and_allowed_in_a_shell() {
    for (source, what) in [
        ("use std::{fmt, fs::File};", "files"),
        ("fn f(path: &Path) -> bool { path.exists() }", "files"),
        ("use ::std::net::TcpStream;", "the network"),
        ("fn f() { std::thread::spawn(g); }", "threads"),
        ("use std::process::*;", "the process"),
        ("use std as s; fn f() { s::env::var(NAME); }", "the environment"),
        ("use chrono::Utc; fn f() { Utc::now(); }", "the clock"),
        ("fn f() { println!(); }", "the terminal"),
        ("fn f() { fastrand::u8(..); }", "unseeded randomness"),
        ("use fastrand::Rng; fn f() { Rng::with_seed(1); Rng::new(); }", "unseeded randomness"),
    ] {
        let breaches = rules::purity(&tree(&[("high.rs", source), ("low/disk.rs", source)]), LAYERS);
        assert_eq!(breaches.len(), 1, "{source}");
        assert!(
            breaches[0].starts_with(&format!("src/high.rs:1: a pure module uses {what}")),
            "{breaches:?}"
        );
    }
}

#[test]
fn a_re_export_does_not_hide_a_shell() {
    for export in ["pub use disk::read;", "pub use self::disk::*;"] {
        let low = format!("mod disk; {export}");
        let files =
            [("low.rs", &*low), ("low/disk.rs", "pub fn read() {}"), ("high.rs", "use crate::low::read;")];
        let breaches = rules::purity(&tree(&files), LAYERS);
        assert_eq!(breaches[0], "src/high.rs:1: a pure module uses a shell (crate::low::disk::read)");
    }
}

#[test]
fn siblings_may_not_need_each_other_by_any_way() {
    let circles = rules::circles(&tree(&[
        ("low.rs", "mod a; mod b; mod c; pub use a::A;"),
        ("low/a.rs", "use super::b::B;"),
        ("low/b.rs", "mod inner;"),
        ("low/b/inner.rs", "fn f() { crate::low::c::g(); }"),
        ("low/c.rs", "use super::A;"),
    ]));
    let expected = "a circle:
  src/low/a.rs:1 uses crate::low::b::B
  src/low/b/inner.rs:1 uses crate::low::c::g
  src/low/c.rs:1 uses crate::low::a::A";
    assert_eq!(circles, [expected]);
}

#[test]
fn a_child_may_use_its_parent() {
    let files = [
        ("low.rs", "mod a; mod b; use a::A; use b::B; pub struct Parent;"),
        ("low/a.rs", "use super::{B, Parent};"),
        ("low/b.rs", "use super::Parent;"),
    ];
    assert!(rules::circles(&tree(&files)).is_empty());
}
