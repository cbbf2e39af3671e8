//! Outside text made safe to show, and folded for comparison.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// One line with no control characters or bidi overrides. Line breaks and tabs become spaces.
pub fn clean(text: &str) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.to_owned();
    }
    let safe = |c: char| match c {
        '\n' | '\r' | '\t' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some(' '),
        '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' => None,
        '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}' => None,
        c if c.is_control() => None,
        c => Some(c),
    };
    text.chars().filter_map(safe).collect()
}

/// [`clean`], with runs of spaces closed up and at most `max_chars` characters kept.
pub fn tidy(text: &str, max_chars: usize) -> String {
    let words = clean(text).split_whitespace().collect::<Vec<_>>().join(" ");
    words.chars().take(max_chars).collect()
}

/// Lower case with no accents, and single spaces for all punctuation: `Cantù (CO)` is `cantu co`.
pub fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    let mut add = |c: char| match c {
        'ß' => folded.push_str("ss"),
        _ if c.is_ascii_alphanumeric() => folded.push(c.to_ascii_lowercase()),
        _ if c.is_alphanumeric() => folded.extend(c.to_lowercase()),
        _ if !folded.is_empty() && !folded.ends_with(' ') => folded.push(' '),
        _ => {}
    };
    match text.is_ascii() {
        true => text.chars().for_each(add),
        false => text.nfd().filter(|c| !is_combining_mark(*c)).for_each(&mut add),
    }
    folded.truncate(folded.trim_end().len());
    folded
}

/// Whether two texts are the same but for one letter, or two that are swapped.
pub fn is_within_one_slip(a: &str, b: &str) -> bool {
    // A slip leaves the rest as it is, at one end or the other. That rules most texts out cheaply.
    let is_same = |(a, b): &(char, char)| a == b;
    let same_ends = || {
        a.chars().zip(b.chars()).take_while(is_same).count()
            + a.chars().rev().zip(b.chars().rev()).take_while(is_same).count()
    };
    a.len().abs_diff(b.len()) <= 1 && same_ends() + 2 >= a.chars().count() && strsim::osa_distance(a, b) <= 1
}

/// The start of `text` that fits in `columns`, ending in `…` if any of it was left out.
pub fn truncate(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.to_owned();
    }
    let mut used = 1;
    let fits = |grapheme: &&str| {
        used += grapheme.width();
        used <= columns
    };
    let kept: String = text.graphemes(true).take_while(fits).collect();
    if columns == 0 { kept } else { kept + "…" }
}

/// Lines of at most `columns`, broken between words where that is possible.
pub fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut line = String::new();
    for word in text.split(' ') {
        if !line.is_empty() && line.width() + 1 + word.width() > columns {
            lines.push(std::mem::take(&mut line));
        } else if !line.is_empty() {
            line.push(' ');
        }
        for grapheme in word.graphemes(true) {
            if !line.is_empty() && line.width() + grapheme.width() > columns {
                lines.push(std::mem::take(&mut line));
            }
            line.push_str(grapheme);
        }
    }
    lines.push(line);
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clean_removes_controls_and_bidi_overrides() {
        assert_eq!(clean("a\u{1b}[31m\u{9b}b\u{202e}c\nd"), "a[31mbc d");
    }

    #[test]
    fn fold_forgets_case_accents_and_punctuation() {
        assert_eq!(fold(" Cantù, Sant'Angelo - Straße! "), "cantu sant angelo strasse");
    }

    #[test]
    fn truncate_counts_columns_and_keeps_graphemes_whole() {
        assert_eq!(truncate("王小明先生", 6), "王小…");
        assert_eq!(truncate("e\u{301}e\u{301}e\u{301}", 2), "e\u{301}…");
        assert_eq!(truncate("abc", 0), "");
    }

    #[test]
    fn wrap_breaks_between_words_and_inside_long_ones() {
        assert_eq!(wrap("via roma abcdefghij", 8), ["via roma", "abcdefgh", "ij"]);
    }
}
