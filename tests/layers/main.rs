//! Holds the sources to the layout in `docs/architecture.md`. Test code is free of it.
//!
//! It needs nothing built: `rustc --edition 2024 --test tests/layers/main.rs -o target/layers` takes seconds.

mod examples;
mod rules;
mod tokens;
mod tree;

use rules::Kind::{Pure, Shell};
use tree::Tree;

const LAYERS: &rules::Layers = &[
    ("base", Pure),
    ("base::system", Shell),
    ("geo", Pure),
    ("procedure", Pure),
    ("wire", Pure),
    ("protocol", Pure),
    ("store", Shell),
    ("report", Shell),
    ("centre", Pure),
    ("service", Shell),
    ("link", Shell),
    ("sim", Pure),
    ("editor", Pure),
    ("desk", Pure),
    ("paper", Pure),
    ("lead", Pure),
    ("train", Pure),
    ("ui", Shell),
    ("cli", Shell),
    ("flows", Shell),
    ("fuzz", Shell),
];

/// Cargo runs a test in the package's folder.
fn sources() -> Tree {
    Tree::read(&|name| std::fs::read_to_string(format!("src/{name}")).ok())
}

#[track_caller]
fn assert_none(breaches: &[String]) {
    assert!(breaches.is_empty(), "\n{}\n", breaches.join("\n"));
}

#[test]
fn a_module_imports_only_those_before_it() {
    assert_none(&rules::order(&sources(), LAYERS));
}

#[test]
fn pure_modules_reach_nothing_outside() {
    assert_none(&rules::purity(&sources(), LAYERS));
}

#[test]
fn no_siblings_need_each_other() {
    assert_none(&rules::circles(&sources()));
}
