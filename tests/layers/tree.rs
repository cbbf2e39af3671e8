//! The crate's files, and what each of them names, traced to where it is defined.

use std::collections::{BTreeMap, BTreeSet};

use crate::tokens::{self, Token, starts_with};

/// The segments of a path. One that was traced into this crate begins with `crate`.
pub type Path = Vec<String>;

/// Ends the tracing of a name that is imported as itself, as in `use fastrand;`.
const MAX_HOPS: usize = 16;

/// A path, a method (`.exists`) or a macro (`println!`) that a file names.
pub struct Mention {
    /// As `src/geo/point.rs:12`.
    pub place: String,
    /// The module that names it.
    pub from: Path,
    /// The module that defines it, if that is one of ours.
    pub home: Option<Path>,
    /// Its full name, with imports and re-exports followed.
    pub name: String,
}

/// Every file that `lib.rs` leads to, by its module's path.
pub struct Tree(BTreeMap<Path, File>);

impl Tree {
    /// `source` gives the text of a file, by its name under `src`.
    pub fn read(source: &dyn Fn(&str) -> Option<String>) -> Self {
        let (mut files, mut unread) = (BTreeMap::new(), vec![vec!["crate".to_owned()]]);
        while let Some(module) = unread.pop() {
            let stem = if module.len() == 1 { "lib".to_owned() } else { module[1..].join("/") };
            let found = [format!("{stem}.rs"), format!("{stem}/mod.rs")]
                .into_iter()
                .find_map(|name| Some(File::parse(&source(&name)?, name)));
            assert!(found.is_some(), "no file holds the module {stem}");
            let file = found.unwrap_or_default();
            unread.extend(file.children.iter().map(|child| joined(&module, [child])));
            files.insert(module, file);
        }
        Self(files)
    }

    pub fn top_modules(&self) -> impl Iterator<Item = &Path> {
        self.0.keys().filter(|module| module.len() == 2)
    }

    pub fn mentions(&self) -> Vec<Mention> {
        let mut mentions = Vec::new();
        for (module, file) in &self.0 {
            for (line, path) in &file.paths {
                let traced = self.trace(module, path, MAX_HOPS);
                let home =
                    (1..=traced.len()).rev().map(|n| &traced[..n]).find(|head| self.0.contains_key(*head));
                mentions.push(Mention {
                    place: format!("src/{}:{line}", file.name),
                    from: module.clone(),
                    home: home.map(<[String]>::to_vec),
                    name: traced.join("::"),
                });
            }
        }
        mentions
    }

    /// The full path of what `module` calls `path`.
    fn trace(&self, module: &[String], path: &[String], hops: usize) -> Path {
        let (Some(file), [first, rest @ ..], 1..) = (self.0.get(module), path, hops) else {
            return joined(module, path);
        };
        let imported = |import: &Path| self.trace(module, &joined(import, rest), hops - 1);
        match (first.as_str(), file.imports.get(first)) {
            ("crate", _) => self.trace_inside(&module[..1], rest, hops),
            ("self", _) => self.trace_inside(module, rest, hops),
            ("super", _) => self.trace_inside(&module[..module.len() - 1], rest, hops),
            _ if file.children.contains(first) => self.trace_inside(&joined(module, [first]), rest, hops),
            (_, Some(import)) if import[0] != *first => imported(import),
            (_, Some(import)) => joined(import, rest),
            _ if file.items.contains(first) => joined(module, path),
            _ => self.glob_with(module, first, hops).map_or(path.to_vec(), |glob| joined(&glob, path)),
        }
    }

    /// [`Self::trace`] for a path that is known to start in `module`, though a macro may define its name.
    fn trace_inside(&self, module: &[String], path: &[String], hops: usize) -> Path {
        Some(self.trace(module, path, hops)).filter(|traced| traced != path).unwrap_or(joined(module, path))
    }

    /// The module, among those that `module` imports whole, that defines `name`.
    fn glob_with(&self, module: &[String], name: &str, hops: usize) -> Option<Path> {
        let globs = self.0.get(module)?.globs.iter().filter(|glob| glob[0] != name);
        let mut modules = globs.map(|glob| self.trace(module, glob, hops - 1));
        modules.find(|glob| self.0.get(glob).is_some_and(|file| file.items.contains(name)))
    }
}

fn joined<'a>(head: &[String], tail: impl IntoIterator<Item = &'a String>) -> Path {
    head.iter().cloned().chain(tail.into_iter().cloned()).collect()
}

#[derive(Default)]
struct File {
    name: String,
    /// Its modules that have files of their own.
    children: BTreeSet<String>,
    items: BTreeSet<String>,
    /// What each name that it imports stands for.
    imports: BTreeMap<String, Path>,
    globs: Vec<Path>,
    /// Whatever it names, as written, with the line.
    paths: Vec<(usize, Path)>,
}

impl File {
    fn parse(source: &str, name: String) -> Self {
        let mut file = Self { name, ..Self::default() };
        let tokens = tokens::of_product_code(source);
        let mut rest = tokens.as_slice();
        while let [first, second, ..] = rest {
            let is_followed_by = |sign| starts_with(&rest[2..], sign);
            match first.text {
                "use" if second.text != "<" => {
                    rest = file.use_tree(Path::new(), &rest[1..]);
                    continue;
                }
                "mod" if is_followed_by(";") => _ = file.children.insert(second.text.to_owned()),
                "struct" | "enum" | "trait" | "type" | "fn" | "const" | "static" => {
                    file.items.insert(second.text.to_owned());
                }
                "." if is_followed_by("(") => {
                    file.paths.push((first.line, vec![format!(".{}", second.text)]))
                }
                name if second.text == "!" => file.paths.push((first.line, vec![format!("{name}!")])),
                _ if first.is_word() && second.text == "::" => {
                    let mut path = Path::new();
                    rest = segments(&mut path, rest);
                    file.paths.push((first.line, path));
                    continue;
                }
                _ => {}
            }
            rest = &rest[1..];
        }
        file
    }

    /// Takes in one tree of a `use`, and gives the tokens after it.
    fn use_tree<'a, 'b>(&mut self, mut path: Path, tokens: &'a [Token<'b>]) -> &'a [Token<'b>] {
        let mut rest = segments(&mut path, tokens);
        if starts_with(rest, "{") {
            while !rest.is_empty() && !starts_with(rest, "}") && !starts_with(rest, ", }") {
                rest = self.use_tree(path.clone(), &rest[1..]);
            }
            return &rest[if starts_with(rest, ",") { 2 } else { 1 }..];
        }
        path.pop_if(|last| last == "self");
        self.paths.push((tokens[0].line, path.clone()));
        match (rest, path.last().cloned()) {
            ([star, after @ ..], _) if star.text == "*" => {
                self.globs.push(path);
                rest = after;
            }
            ([keyword, alias, after @ ..], _) if keyword.text == "as" => {
                self.imports.insert(alias.text.to_owned(), path);
                rest = after;
            }
            (_, Some(name)) => _ = self.imports.insert(name, path),
            (_, None) => {}
        }
        rest
    }
}

/// Adds the leading `a::b::c` to `path`, and gives the tokens after it.
fn segments<'a, 'b>(path: &mut Path, mut tokens: &'a [Token<'b>]) -> &'a [Token<'b>] {
    loop {
        match tokens {
            [colons, rest @ ..] if colons.text == "::" => tokens = rest,
            [word, rest @ ..] if word.is_word() => {
                path.push(word.text.to_owned());
                if !starts_with(rest, "::") {
                    return rest;
                }
                tokens = rest;
            }
            _ => return tokens,
        }
    }
}
