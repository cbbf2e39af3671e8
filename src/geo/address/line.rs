//! A typed line as words, each of which remembers how it was written.

use std::ops::Range;

use crate::base::text;
use crate::geo::streets::words;

/// Anything longer is no address, and is kept as it stands.
const MAX_CHARS: usize = 300;
const MAX_WORDS: usize = 40;
/// Short words that people write with no space before their value: `n.10`, `sc.B`.
const GLUED_LABELS: [&str; 10] = ["n", "nr", "num", "civ", "p", "sc", "int", "km", "ang", "cit"];

/// Some words of a line, by their places in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub fn places(self) -> Range<usize> {
        self.start..self.end
    }

    pub fn len(self) -> usize {
        self.places().len()
    }
}

struct Token {
    bytes: Range<usize>,
    folded: String,
    /// A comma, a dash or a bracket comes before it.
    follows_pause: bool,
    is_type: bool,
}

pub struct Line<'a> {
    text: &'a str,
    tokens: Vec<Token>,
}

impl<'a> Line<'a> {
    /// `None` if it has no word, or is too long.
    pub fn new(text: &'a str) -> Option<Self> {
        if text.chars().nth(MAX_CHARS).is_some() {
            return None;
        }
        let (mut tokens, mut follows_pause) = (Vec::new(), false);
        for bytes in pieces(text) {
            let written = text.get(bytes.clone())?;
            let folded = match written {
                "/" | "&" => written.to_owned(),
                _ => text::fold(&written.replace(['º', 'ª'], " ")),
            };
            follows_pause |= written.starts_with('(') || folded.is_empty() && written != " ";
            if !folded.is_empty() {
                let is_type = begins_with_type(written);
                tokens.push(Token {
                    bytes,
                    folded,
                    follows_pause: std::mem::take(&mut follows_pause),
                    is_type,
                });
            }
        }
        (1..=MAX_WORDS).contains(&tokens.len()).then_some(Self { text, tokens })
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn all(&self) -> Span {
        Span::new(0, self.len())
    }

    pub fn as_typed(&self) -> &'a str {
        self.text
    }

    /// Folded, with a space for each mark inside it. Empty beyond the end.
    pub fn word(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| &token.folded)
    }

    pub fn is(&self, at: usize, words: &[&str]) -> bool {
        words.contains(&self.word(at))
    }

    /// Where the longest of the phrases that stand at `at` ends.
    pub fn after(&self, at: usize, phrases: &[&[&str]]) -> Option<usize> {
        let stands_here =
            |phrase: &&&[&str]| phrase.iter().zip(at..).all(|(word, at)| self.word(at) == *word);
        phrases.iter().filter(stands_here).map(|phrase| at + phrase.len()).max()
    }

    /// The folded words, with those that an apostrophe or a full stop joins taken apart.
    pub fn words(&self, span: Span) -> impl Iterator<Item = &str> {
        span.places().flat_map(|at| self.word(at).split(' '))
    }

    pub fn written(&self, at: usize) -> &'a str {
        self.text(Span::new(at, at + 1))
    }

    pub fn text(&self, span: Span) -> &'a str {
        let tokens = self.tokens.get(span.places()).unwrap_or_default();
        let bytes = tokens.first().zip(tokens.last()).map(|(first, last)| first.bytes.start..last.bytes.end);
        bytes.and_then(|bytes| self.text.get(bytes)).unwrap_or_default()
    }

    pub fn follows_pause(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.follows_pause)
    }

    /// Whether the word is `via`, `p.za` or the like.
    pub fn is_type(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.is_type)
    }

    pub fn begins_with_digit(&self, at: usize) -> bool {
        self.word(at).starts_with(|c: char| c.is_ascii_digit())
    }
}

fn begins_with_type(written: &str) -> bool {
    // An abbreviation is a type only before a name, and that of a road only before a number.
    let words = words::words(&format!("{written} 1"));
    let is_staircase = written.trim_end_matches('.').eq_ignore_ascii_case("sc");
    !is_staircase && words.first().is_some_and(|first| first.is_type() || first.text == "v")
}

/// The words, and the spaces and marks between them.
fn pieces(text: &str) -> Vec<Range<usize>> {
    let (mut found, mut start) = (Vec::new(), 0);
    for (at, c) in text.char_indices() {
        let (before, after) =
            (text.get(start..at).unwrap_or_default(), text.get(at + c.len_utf8()..).unwrap_or_default());
        let stands_alone = separates(before, c, after);
        if !before.is_empty() && (stands_alone || begins_word(before, c)) {
            found.push(start..at);
            start = at;
        }
        if stands_alone {
            start = at + c.len_utf8();
            found.push(at..start);
        }
    }
    found.extend((start < text.len()).then_some(start..text.len()));
    found
}

fn separates(before: &str, c: char, after: &str) -> bool {
    match c {
        ' ' | ';' => true,
        // Not the decimal comma of a kilometre.
        ',' => {
            let decimals = after.chars().take_while(char::is_ascii_digit).count();
            !(before.ends_with(|c: char| c.is_ascii_digit()) && (1..=3).contains(&decimals))
        }
        // Between two streets, and not in `12/B` or `C/mare`.
        '/' => {
            before.chars().filter(|c| c.is_alphabetic()).count() > 2 && after.starts_with(char::is_alphabetic)
        }
        _ => false,
    }
}

fn begins_word(before: &str, c: char) -> bool {
    let label = before.trim_end_matches(['.', '°', 'º', ':']);
    let is_label = || GLUED_LABELS.iter().any(|known| label.eq_ignore_ascii_case(known));
    match c {
        '(' => true,
        // The space is often missed in `roma12`.
        '0'..='9' => is_label() || label.len() >= 4 && label.chars().all(char::is_alphabetic),
        // `p.za` is one word.
        _ => c.is_alphabetic() && label.len() > 1 && label.len() < before.len() && is_label(),
    }
}
