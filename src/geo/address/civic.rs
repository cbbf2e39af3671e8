//! Finds a house number in a line.

use super::line::{Line, Span};
use super::reference;
use super::vocabulary::{CROSSES, Phrases};
use crate::geo::streets::{MONTHS, is_unnumbered};

const MARKS: Phrases = &[
    &["n"],
    &["nr"],
    &["no"],
    &["n ro"],
    &["num"],
    &["numero"],
    &["civ"],
    &["civico"],
    &["n", "civico"],
    &["numero", "civico"],
    &["civico", "n"],
    &["al"],
    &["al", "n"],
    &["al", "numero"],
    &["al", "civico"],
];
const REPEATS: [&str; 3] = ["bis", "ter", "quater"];
/// Florence, Genoa and Savona number shops in red and homes in black.
const COLOURS: [&str; 3] = ["rosso", "nero", "r"];
/// `100 metri dopo il ponte` has no house number.
const DISTANCES: [&str; 4] = ["metri", "mt", "chilometri", "passi"];
/// Five digits are a postcode, unless a mark says otherwise.
const MAX_UNMARKED_DIGITS: usize = 4;
pub const MAX_DIGITS: usize = 5;

#[derive(Clone, Copy)]
pub struct Civic {
    /// Without its mark.
    pub value: Span,
    pub is_marked: bool,
}

pub fn is_distance(line: &Line<'_>, at: usize) -> bool {
    line.begins_with_digit(at) && line.is(at + 1, &DISTANCES) && !line.follows_pause(at + 1)
}

/// Whether the text is a house number and nothing else.
pub fn is_house_number(text: &str) -> bool {
    house_number(text).is_some()
}

/// The number without its mark, such as `civico`, if the text holds nothing else.
pub fn house_number(text: &str) -> Option<String> {
    let line = Line::new(text.trim())?;
    let civic = at(&line, 0).filter(|civic| civic.value.end == line.len())?;
    Some(if civic.is_marked { line.text(civic.value) } else { text.trim() }.to_owned())
}

/// The house number that begins at `start`, with its mark if it has one.
pub fn at(line: &Line<'_>, start: usize) -> Option<Civic> {
    let first = line.after(start, MARKS).unwrap_or(start);
    let is_marked = first > start;
    let civic = |end| Some(Civic { value: Span::new(first, end), is_marked });
    if let Some(end) = line.after(first, &[&["senza", "numero"]]) {
        return civic(end);
    }
    if line.word(first).starts_with('s') && is_unnumbered(line.written(first)) {
        return civic(first + 1);
    }
    let written = line.written(first).trim_end_matches('.');
    let rest = written.trim_start_matches(|c: char| c.is_ascii_digit());
    let max_digits = if is_marked { MAX_DIGITS } else { MAX_UNMARKED_DIGITS };
    let suffix = rest.trim_start_matches(['/', '-']).to_lowercase();
    let is_day = line.is(first + 1, &MONTHS) && !line.follows_pause(first + 1);
    if !(1..=max_digits).contains(&(written.len() - rest.len()))
        || is_day
        || is_distance(line, first) && !is_marked
        || !(suffix.is_empty() || is_suffix(&suffix))
    {
        return None;
    }
    let mut end = first + 1;
    let continues = |at: usize| at < line.len() && !line.follows_pause(at);
    if suffix.is_empty() && continues(end) {
        let is_slashed = rest == "/" || line.written(end).starts_with('/');
        if line.word(end) == "/" && is_suffix(line.word(end + 1)) {
            end += 2;
        } else if is_slashed && is_suffix(line.word(end))
            || line.is(end, &REPEATS)
            || is_own_letter(line, end)
        {
            end += 1;
        }
    }
    civic(end + usize::from(continues(end) && line.is(end, &COLOURS)))
}

/// `b`, `bis`, the `3` of `12/3`, or `a1`.
fn is_suffix(text: &str) -> bool {
    let digits = text.strip_prefix(|c: char| c.is_ascii_alphabetic()).unwrap_or(text);
    let is_short = !text.is_empty() && digits.len() <= 3 && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_short || REPEATS.contains(&text) || COLOURS.contains(&text)
}

/// Whether a lone letter after the number belongs to it. In `12 a Monza` and `12 p 3` it does not.
fn is_own_letter(line: &Line<'_>, at: usize) -> bool {
    let word = line.word(at);
    let is_letter = word.len() == 1 && word.bytes().all(|byte| byte.is_ascii_alphabetic());
    let next = at + 1;
    let is_set_off = line.written(at) == "A" && line.as_typed().contains(char::is_lowercase);
    let ends_here = is_set_off
        || next == line.len()
        || line.follows_pause(next)
        || line.is(next, &COLOURS)
        || line.begins_with_digit(next)
        || line.after(next, CROSSES).is_some()
        || reference::detail_end(line, next).is_some();
    is_letter && reference::detail_end(line, at).is_none() && (ends_here || !["a", "e", "s"].contains(&word))
}
