//! A line that corrects itself, as in `via roma 10 anzi 12`.
//!
//! A correction replaces only the last part of its own kind. Where that is not plain, the line is left as it
//! is, and the words go to Rif.

use super::line::{Line, Span};
use super::vocabulary::{COMMON_TYPES, RATHER};
use super::{civic, cutter, reference};

/// The number or the street that follows `anzi` at the start of the text. Anzi by itself is a comune.
pub fn after_rather(text: &str) -> Option<&str> {
    let line = Line::new(text)?;
    let corrects = |start: &usize| civic::at(&line, *start).is_some() || begins_street(&line, *start);
    Some(line.text(Span::new(line.after(0, RATHER).filter(corrects)?, line.len())))
}

/// The line as it would have been typed with no need of a correction.
pub fn applied(line: &Line<'_>, is_town: &dyn Fn(Span) -> bool) -> Option<String> {
    let marked = |at| Some((at, line.after(at, RATHER).filter(|start| *start < line.len())?));
    let (mark, start) = (0..line.len()).find_map(marked)?;
    let text = |from, to| line.text(Span::new(from, to));
    let new = text(start, line.len());
    if mark == 0 {
        return Some(new.to_owned());
    }
    let old = if begins_street(line, start) {
        return with_street(line, mark, start, is_town);
    } else if let Some(end) =
        reference::detail_end(line, start).filter(|_| reference::detail_end(line, start + 1).is_none())
    {
        let has_its_label = |at: &usize| {
            (start..end).any(|own| {
                line.word(own).len() > 1 && [*at, at + 1].map(|at| line.word(at)).contains(&line.word(own))
            })
        };
        (0..mark).rfind(|at| reference::detail_end(line, *at) == Some(mark)).filter(has_its_label)?
    } else if civic::at(line, start).is_some() {
        // A house's number, a floor's or a kilometre.
        (1..mark).rfind(|at| {
            line.begins_with_digit(*at) && civic::at(line, *at).is_some_and(|old| old.value.end >= mark)
        })?
    } else {
        let follows_number =
            |at: &usize| *at == 0 || line.begins_with_digit(at - 1) || line.follows_pause(*at);
        let end = (start..line.len()).find(|at| begins_street(line, *at)).unwrap_or(line.len());
        let is_new_town = is_town(Span::new(start, end));
        // `monza via italia 5 anzi lissone` has its town before the street.
        let street = (1..mark).find(|at| begins_street(line, *at) && is_town(Span::new(0, *at)));
        if let Some(street) = street.filter(|_| is_new_town && end == line.len()) {
            return Some(format!("{new} {}", text(street, mark)));
        }
        (0..mark).filter(follows_number).find(|at| is_new_town && is_town(Span::new(*at, mark)))?
    };
    Some(format!("{} {new}", text(0, old)).trim().to_owned())
}

/// The last street gives way, with its number. What followed those, such as a floor or the town, stays.
fn with_street(line: &Line<'_>, mark: usize, start: usize, is_town: &dyn Fn(Span) -> bool) -> Option<String> {
    let text = |from, to| line.text(Span::new(from, to));
    let old = (0..mark).rfind(|at| begins_street(line, *at))?;
    let name_end = cutter::inner_part(line, Span::new(old, mark)).unwrap_or(mark);
    // `via italia monza` may end in its town, and `via tranquillo cremona` may not.
    if (old + 2..name_end).any(|at| is_town(Span::new(at, name_end))) {
        return None;
    }
    let is_same_name =
        line.words(Span::new(old + 1, name_end)).eq(line.words(Span::new(start + 1, line.len())));
    let number = civic::at(line, name_end)
        .filter(|_| !is_same_name && reference::detail_end(line, name_end).is_none());
    let rest = text(number.map_or(name_end, |old| old.value.end.min(mark)), mark);
    let mended = format!("{} {}", text(0, old), text(start, line.len()));
    Some(if rest.is_empty() { mended } else { format!("{mended}, {rest}") }.trim().to_owned())
}

fn begins_street(line: &Line<'_>, at: usize) -> bool {
    line.is(at, &COMMON_TYPES) && at + 1 < line.len()
}
