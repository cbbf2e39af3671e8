//! Messages as values, worded in Italian or English only when they are shown.
//!
//! The words are in `data/languages/<lang>/*.ftl`. A [`Msg`] can cross the network or wait in the
//! log, so each desk reads it in its own language.

use std::borrow::Cow;
use std::sync::LazyLock;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource};
use fluent_syntax::ast::{Expression, InlineExpression, PatternElement};
use include_dir::{Dir, include_dir};
use serde::{Deserialize, Serialize};

use super::text;

static LANGUAGES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/data/languages");
static ITALIAN: LazyLock<FluentBundle<FluentResource>> = LazyLock::new(|| bundle(Lang::It));
static ENGLISH: LazyLock<FluentBundle<FluentResource>> = LazyLock::new(|| bundle(Lang::En));

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Lang {
    It,
    En,
}

impl Lang {
    pub fn code(self) -> &'static str {
        match self {
            Self::It => "it",
            Self::En => "en",
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::It => Self::En,
            Self::En => Self::It,
        }
    }

    /// Whether this language has a message of that name.
    #[cfg(test)]
    pub fn has(self, id: &str) -> bool {
        self.bundle().has_message(id)
    }

    /// A message that takes no arguments.
    pub fn say(self, id: &str) -> String {
        self.format(id, None)
    }

    fn bundle(self) -> &'static FluentBundle<FluentResource> {
        match self {
            Self::It => &ITALIAN,
            Self::En => &ENGLISH,
        }
    }

    /// The variables that stand directly in a message's text.
    fn variables(self, id: &str) -> impl Iterator<Item = &'static str> + use<> {
        let pattern = self.bundle().get_message(id).and_then(|message| message.value());
        pattern.into_iter().flat_map(|pattern| &pattern.elements).filter_map(|element| match element {
            PatternElement::Placeable {
                expression: Expression::Inline(InlineExpression::VariableReference { id }),
            } => Some(id.name),
            _ => None,
        })
    }

    fn format(self, id: &str, args: Option<&FluentArgs<'_>>) -> String {
        let bundle = self.bundle();
        match bundle.get_message(id).and_then(|message| message.value()) {
            Some(pattern) => bundle.format_pattern(pattern, args, &mut Vec::new()).into_owned(),
            None => text::clean(id),
        }
    }
}

fn sources(lang: Lang) -> impl Iterator<Item = &'static str> {
    let files = LANGUAGES.get_dir(lang.code()).into_iter().flat_map(Dir::files);
    files.filter_map(include_dir::File::contents_utf8)
}

fn bundle(lang: Lang) -> FluentBundle<FluentResource> {
    let locale: unic_langid::LanguageIdentifier = lang.code().parse().unwrap_or_default();
    let mut bundle = FluentBundle::new_concurrent(vec![locale]);
    // Isolation marks are bidi controls, which no screen of ours may hold.
    bundle.set_use_isolating(false);
    for source in sources(lang) {
        let resource = FluentResource::try_new(source.to_owned()).unwrap_or_else(|(sound, _)| sound);
        bundle.add_resource_overriding(resource);
    }
    bundle
}

/// A message by name, with its arguments. Made with [`msg!`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Msg {
    pub id: Cow<'static, str>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub args: Vec<(Cow<'static, str>, Arg)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Arg {
    Number(i64),
    Text(String),
    Words(Words),
    Message(Msg),
}

impl Msg {
    /// A message whose name is put together at run time, such as one per enum variant.
    pub fn named(id: String) -> Self {
        Self { id: Cow::Owned(id), args: Vec::new() }
    }

    pub fn with(mut self, name: &'static str, value: impl Into<Arg>) -> Self {
        self.args.push((Cow::Borrowed(name), value.into()));
        self
    }

    /// The innermost cause.
    pub fn root(&self) -> &Self {
        let cause = self.args.iter().find_map(|(name, value)| match value {
            Arg::Message(inner) if name == "cause" => Some(inner),
            _ => None,
        });
        cause.map_or(self, Self::root)
    }

    /// The words, with every text argument made safe for a terminal.
    pub fn text(&self, lang: Lang) -> String {
        self.text_with(lang, &|_| None)
    }

    /// The words, with `others` supplying the variables that are not among the arguments.
    pub fn text_with<'a>(&'a self, lang: Lang, others: &dyn Fn(&str) -> Option<&'a str>) -> String {
        let mut args = FluentArgs::new();
        for name in lang.variables(&self.id) {
            others(name).into_iter().for_each(|value| args.set(name, value));
        }
        for (name, value) in &self.args {
            let name = name.as_ref();
            match value {
                Arg::Number(number) => args.set(name, *number),
                Arg::Text(value) => args.set(name, text::clean(value)),
                Arg::Words(words) => args.set(name, text::clean(words.text(lang))),
                Arg::Message(inner) => args.set(name, inner.text_with(lang, others)),
            }
        }
        lang.format(&self.id, Some(&args))
    }
}

/// English, for logs and tests.
impl std::fmt::Display for Msg {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text(Lang::En))
    }
}

impl std::error::Error for Msg {}

macro_rules! args_from {
    ($($kind:ty => |$value:ident| $arg:expr),* $(,)?) => {
        $(impl From<$kind> for Arg {
            fn from($value: $kind) -> Self {
                $arg
            }
        })*
    };
}

args_from! {
    String => |value| Arg::Text(value),
    &String => |value| Arg::Text(value.clone()),
    &str => |value| Arg::Text(value.to_owned()),
    &std::path::Path => |value| Arg::Text(value.display().to_string()),
    &std::path::PathBuf => |value| Arg::Text(value.display().to_string()),
    Msg => |value| Arg::Message(value),
    &Words => |value| Arg::Words(value.clone()),
    i64 => |value| Arg::Number(value),
    i32 => |value| Arg::Number(value.into()),
    u32 => |value| Arg::Number(value.into()),
    u16 => |value| Arg::Number(value.into()),
    u8 => |value| Arg::Number(value.into()),
    u64 => |value| Arg::Number(i64::try_from(value).unwrap_or(i64::MAX)),
    usize => |value| Arg::Number(i64::try_from(value).unwrap_or(i64::MAX)),
}

/// `msg!("file-too-large", file = path, limit = 1024)`
macro_rules! msg {
    ($id:literal $(, $name:ident = $value:expr)* $(,)?) => {
        $crate::base::Msg { id: std::borrow::Cow::Borrowed($id), args: Vec::new() }
            $(.with(stringify!($name), $value))*
    };
}
pub(crate) use msg;

/// Text from a data file: one string for both languages, or `{ it = "…", en = "…" }`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields, expecting = "expected text, or { it = \"…\", en = \"…\" }")]
pub enum Words {
    Same(String),
    Both { it: String, en: String },
}

impl Words {
    pub fn text(&self, lang: Lang) -> &str {
        match (self, lang) {
            (Self::Same(text), _) => text,
            (Self::Both { it, .. }, Lang::It) => it,
            (Self::Both { en, .. }, Lang::En) => en,
        }
    }
}

impl Default for Words {
    fn default() -> Self {
        Self::Same(String::new())
    }
}

/// A variant's name as the log spells it.
pub fn variant_name(variant: impl Serialize) -> String {
    serde_json::json!(variant).as_str().unwrap_or_default().to_owned()
}

/// The message `<prefix>-<variant>`.
pub fn named(prefix: &str, variant: impl Serialize) -> Msg {
    Msg::named(format!("{prefix}-{}", variant_name(variant)))
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};
    use std::path::Path;

    use super::*;

    /// Each message's name, with the variables that it uses.
    fn catalogue(lang: Lang) -> BTreeMap<String, BTreeSet<String>> {
        let mut found = BTreeMap::<String, BTreeSet<String>>::new();
        for source in sources(lang) {
            assert_eq!(FluentResource::try_new(source.to_owned()).err().map(|e| e.1), None);
            let mut current = String::new();
            for line in source.lines().filter(|line| !line.starts_with('#')) {
                if line.starts_with(|c: char| c.is_ascii_lowercase()) {
                    current = line.split('=').next().unwrap().trim().to_owned();
                    assert!(found.insert(current.clone(), BTreeSet::new()).is_none(), "{current} twice");
                }
                for rest in line.split('$').skip(1) {
                    let name = rest.chars().take_while(|c| c.is_alphanumeric() || *c == '_');
                    found.get_mut(&current).unwrap().insert(name.collect());
                }
            }
        }
        found
    }

    fn code_under(folder: &Path) -> String {
        let read = |path: std::path::PathBuf| match path.is_dir() {
            true => code_under(&path),
            false => std::fs::read_to_string(path).unwrap(),
        };
        std::fs::read_dir(folder).unwrap().map(|entry| read(entry.unwrap().path())).collect()
    }

    #[test]
    fn both_languages_hold_the_same_messages_with_the_same_variables() {
        let (it, en) = (catalogue(Lang::It), catalogue(Lang::En));
        let differing: BTreeSet<_> =
            it.keys().chain(en.keys()).filter(|id| it.get(*id) != en.get(*id)).collect();
        assert!(differing.is_empty(), "{differing:?}");
    }

    #[test]
    fn every_message_that_the_code_names_exists() {
        let code = code_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
        let mut missing = BTreeSet::new();
        for opening in [concat!("msg", "!("), concat!(".say", "(")] {
            for rest in code.split(opening).skip(1).filter_map(|rest| rest.trim_start().strip_prefix('"')) {
                missing.extend(rest.split('"').next().filter(|id| !Lang::En.has(id)));
            }
        }
        assert!(missing.is_empty(), "{missing:?}");
    }

    #[test]
    fn arguments_cannot_carry_terminal_controls() {
        let message = msg!("in-file", file = "a\u{1b}[2Jb\u{202e}", cause = msg!("file-empty"));
        assert_eq!(message.text(Lang::It), "a[2Jb: il file è vuoto");
    }
}
