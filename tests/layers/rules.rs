//! The three rules. Each gives one line for every breach.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::tree::{Mention, Path, Tree};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Pure,
    Shell,
}

/// Modules in the order of their imports. A submodule is of its parent's kind unless it is listed.
pub type Layers = [(&'static str, Kind)];

/// What reaches outside the process's memory, or gives two runs different results. Each stands for
/// everything under it too.
#[rustfmt::skip]
const EFFECTS: &[(&str, &[&str])] = &[
    ("files", &[
        "std::fs", "std::os", "std::path::absolute", "directories", "rusqlite", "filedescriptor",
        ".exists", ".try_exists", ".is_file", ".is_dir", ".is_symlink", ".read_dir", ".read_link",
        ".canonicalize", ".metadata", ".symlink_metadata",
    ]),
    ("the log", &["tracing", "tracing_appender", "tracing_subscriber"]),
    ("the network", &[
        "std::net", "axum", "hyper", "hyper_util", "postgres", "reqwest", "rustls", "tokio_postgres_rustls",
        "tokio_rustls", "tokio_tungstenite",
    ]),
    ("threads", &["std::thread", "std::sync::mpsc", "std::sync::Condvar", "std::sync::Barrier", "tokio"]),
    ("the process", &["std::process", "std::panic", "rustix", "signal_hook"]),
    ("the environment", &["std::env", "sys_locale"]),
    ("the clock", &["std::time::Instant", "std::time::SystemTime", "std::time::UNIX_EPOCH", "chrono::Utc::now", "chrono::Local"]),
    ("the terminal", &[
        "std::io::stdin", "std::io::stdout", "std::io::stderr", "std::io::IsTerminal", "crossterm", "ratatui",
        "indicatif", "print!", "println!", "eprint!", "eprintln!", "dbg!",
    ]),
    ("unseeded randomness", &["getrandom", "std::hash::RandomState", "fastrand::Rng::new", "fastrand::Rng::default"]),
];

/// A module imports only those before it, and none is left out of the order.
pub fn order(tree: &Tree, layers: &Layers) -> Vec<String> {
    let rank =
        |module: &Path| layers.iter().position(|(name, _)| Some(*name) == module.get(1).map(String::as_str));
    let unlisted = tree.top_modules().filter(|module| rank(module).is_none());
    let upward = tree.mentions().into_iter().filter(|mention| {
        rank(&mention.from).zip(mention.home.as_ref().and_then(rank)).is_some_and(|(from, to)| from < to)
    });
    unlisted
        .map(|module| format!("{} has no place among the layers", module[1]))
        .chain(upward.map(|mention| format!("{}: {} is of a later module", mention.place, mention.name)))
        .collect()
}

/// A pure module names no effect and nothing of a shell's, so neither can it reach one through another.
pub fn purity(tree: &Tree, layers: &Layers) -> Vec<String> {
    let kind = |module: &Path| {
        let name = module[1..].join("::");
        let listed = layers.iter().filter(|(layer, _)| is_under(&name, layer));
        listed.max_by_key(|(layer, _)| layer.len()).map(|(_, kind)| *kind)
    };
    let breach = |mention: Mention| {
        let what = match &mention.home {
            Some(home) => (kind(home) == Some(Kind::Shell)).then_some("a shell"),
            None => effect(&mention.name),
        };
        Some(format!("{}: a pure module uses {} ({})", mention.place, what?, mention.name))
    };
    let in_pure = |mention: &Mention| kind(&mention.from) == Some(Kind::Pure);
    tree.mentions().into_iter().filter(in_pure).filter_map(breach).collect()
}

fn effect(name: &str) -> Option<&'static str> {
    // The crate's free functions draw from a generator that the system seeds.
    if name.starts_with("fastrand::") && !is_under(name, "fastrand::Rng") {
        return Some("unseeded randomness");
    }
    EFFECTS.iter().find(|(_, names)| names.iter().any(|head| is_under(name, head))).map(|(what, _)| *what)
}

fn is_under(name: &str, head: &str) -> bool {
    name.strip_prefix(head).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
}

/// For each module, the siblings that it needs, each with the first mention that shows it.
type Needs = BTreeMap<Path, BTreeMap<Path, Mention>>;

/// No sibling modules need each other, directly or by a longer way. A module stands for all that is in it.
pub fn circles(tree: &Tree) -> Vec<String> {
    let mut needs = Needs::new();
    for mention in tree.mentions() {
        let Some(home) = mention.home.clone() else { continue };
        // Where the paths never part, one module is inside the other. The order covers the top modules.
        if let Some(fork @ 2..) = mention.from.iter().zip(&home).position(|(from, to)| from != to) {
            let siblings = needs.entry(mention.from[..=fork].to_vec()).or_default();
            siblings.entry(home[..=fork].to_vec()).or_insert(mention);
        }
    }
    let circles = needs.keys().filter_map(|start| shortest_circle(&needs, start)).map(|steps| {
        let lines: BTreeSet<_> =
            steps.iter().map(|step| format!("\n  {} uses {}", step.place, step.name)).collect();
        format!("a circle:{}", String::from_iter(lines))
    });
    circles.collect::<BTreeSet<_>>().into_iter().collect()
}

fn shortest_circle<'a>(needs: &'a Needs, start: &'a Path) -> Option<Vec<&'a Mention>> {
    let (mut seen, mut ways) = (BTreeSet::new(), VecDeque::from([(start, Vec::new())]));
    while let Some((module, way)) = ways.pop_front() {
        for (next, mention) in needs.get(module).into_iter().flatten() {
            let longer = [way.as_slice(), &[mention]].concat();
            if next == start {
                return Some(longer);
            }
            if seen.insert(next) {
                ways.push_back((next, longer));
            }
        }
    }
    None
}
