//! Rif.: the staircase, the floor and the bell, found in a line and put in order (L8).

use super::line::Line;
use crate::base::text::fold;

const STAIRCASE: [&str; 2] = ["sc", "scala"];
const FLOOR: [&str; 2] = ["p", "piano"];
/// Other labels that a letter or a number follows.
const UNITS: [&str; 9] =
    ["int", "interno", "palazzina", "pal", "edificio", "lotto", "isolato", "appartamento", "app"];
const NAMED_FLOORS: [&str; 16] = [
    "t",
    "terra",
    "terreno",
    "rialzato",
    "interrato",
    "ultimo",
    "primo",
    "secondo",
    "terzo",
    "quarto",
    "quinto",
    "sesto",
    "settimo",
    "ottavo",
    "nono",
    "decimo",
];
/// Taking one label out may bring another beside its value.
const MAX_PASSES: usize = 4;

/// Where the detail that begins at `start` ends: `scala B`, `al 3° piano`, `int. 4`, `km 12`.
pub(super) fn detail_end(line: &Line<'_>, start: usize) -> Option<usize> {
    let at = start + usize::from(line.word(start) == "al");
    let (label, value) = (line.word(at), line.word(at + 1));
    let is_detail = match label {
        _ if value.is_empty() || line.follows_pause(at + 1) => false,
        _ if STAIRCASE.contains(&label) || UNITS.contains(&label) => is_staircase(value),
        _ if FLOOR.contains(&label) => is_floor(value),
        "km" => line.begins_with_digit(at + 1),
        _ => value == "piano" && is_floor(label),
    };
    is_detail.then_some(at + 2)
}

/// Whether the text ends in a label that still lacks its value, such as `piano`.
pub fn awaits_value(reference: &str) -> bool {
    let folded = fold(reference);
    let mut last = folded.rsplit(' ');
    let is_label = last.next().is_some_and(|word| ["scala", "piano", "interno", "int"].contains(&word));
    is_label && !last.next().is_some_and(is_floor)
}

fn is_staircase(word: &str) -> bool {
    let is_preposition = ["di", "da", "al", "in", "su"].contains(&word);
    (1..=2).contains(&word.chars().count()) && !is_preposition || ["destra", "sinistra"].contains(&word)
}

fn is_floor(word: &str) -> bool {
    let digits = word.trim_end_matches(['°', 'º']).trim_start_matches('-');
    (1..=2).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())
        || NAMED_FLOORS.contains(&word)
}

/// Staircase, floor, then the rest. Text that names neither is left as it was typed.
pub fn order_reference(reference: &str) -> String {
    let mut ordered = reference.to_owned();
    for _ in 0..MAX_PASSES {
        match reordered(&ordered) {
            Some(next) if next != ordered => ordered = next,
            _ => break,
        }
    }
    ordered
}

/// Two references as one, in order. A staircase or a floor in the newer takes the place of the older's.
pub fn merge_references(older: &str, newer: &str) -> String {
    let split =
        |reference| -> Vec<&str> { str::split_whitespace(reference).flat_map(label_and_value).collect() };
    let (mut kept, mut added) = (split(older), split(newer));
    let mut details = Vec::new();
    for (short, labels, fits) in
        [("SC", &STAIRCASE[..], is_staircase as fn(&str) -> bool), ("P", &FLOOR[..], is_floor)]
    {
        let (old, new) = (take(&mut kept, labels, fits), take(&mut added, labels, fits));
        details.extend(new.or(old).map(|value| format!("{short} {value}")));
    }
    let (kept, added) = (kept.join(" "), added.join(" "));
    let added = (!format!(" {} ", fold(&kept)).contains(&format!(" {} ", fold(&added)))).then_some(added);
    details
        .into_iter()
        .chain([kept])
        .chain(added)
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

fn reordered(reference: &str) -> Option<String> {
    let mut words: Vec<&str> = reference.split_whitespace().flat_map(label_and_value).collect();
    let staircase = take(&mut words, &STAIRCASE, is_staircase).map(|value| format!("SC {value}"));
    let floor = take(&mut words, &FLOOR, is_floor).map(|value| format!("P {value}"));
    staircase.as_ref().or(floor.as_ref())?;
    let rest = words.join(" ").trim_matches([' ', ',']).to_owned();
    Some([staircase, floor, Some(rest)].into_iter().flatten().collect::<Vec<_>>().join(" ").trim().to_owned())
}

/// `sc.B` and `p.3` are two words each.
fn label_and_value(word: &str) -> Vec<&str> {
    let parts = word.split_once('.').filter(|(label, value)| {
        let value = value.trim_end_matches(',').to_lowercase();
        label.eq_ignore_ascii_case("sc") && is_staircase(&value)
            || label.eq_ignore_ascii_case("p") && is_floor(&value)
    });
    parts.map_or(vec![word], |(label, value)| vec![label, value])
}

/// Removes a label and its value, which follows it or, for `3° piano`, comes before.
fn take(words: &mut Vec<&str>, labels: &[&str], fits: fn(&str) -> bool) -> Option<String> {
    let word = |at: usize| words.get(at).map_or("", |word| word.trim_end_matches(','));
    let (label_at, value_at) = (0..words.len()).find_map(|at| {
        let label = Some(fold(word(at))).filter(|label| labels.contains(&label.as_str()))?;
        let before = at.checked_sub(1).filter(|_| label == "piano");
        let mut places = [Some(at + 1), before].into_iter().flatten();
        Some((at, places.find(|value_at| fits(&word(*value_at).to_lowercase()))?))
    })?;
    let value = word(value_at).trim_end_matches(['°', 'º']).to_uppercase();
    let first = label_at.min(value_at);
    let preposition = first.checked_sub(1).filter(|at| word(*at).eq_ignore_ascii_case("al"));
    words.drain(preposition.unwrap_or(first)..=label_at.max(value_at));
    Some(value)
}
