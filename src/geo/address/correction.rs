//! A line that corrects itself, as in `via roma 10 anzi 12`.

use super::line::{Line, Span};
use super::vocabulary::Phrases;
use super::{civic, reference};

const RATHER: Phrases = &[&["anzi"], &["no", "anzi"], &["anzi", "no"]];

/// What follows `anzi` at the start of the text. Anzi by itself is a comune.
pub fn after_rather(text: &str) -> Option<&str> {
    let line = Line::new(text)?;
    let start = line.after(0, RATHER).filter(|start| corrects(&line, *start))?;
    Some(line.text(Span::new(start, line.len())))
}

/// The line with its new number in the old one's place, or its new street in place of the old street and
/// all that came after it. `names_town` keeps a town among those words from being dropped with them.
pub fn applied(line: &Line<'_>, names_town: &dyn Fn(Span) -> bool) -> Option<String> {
    let marked = |at| Some((at, line.after(at, RATHER).filter(|start| corrects(line, *start))?));
    let (mark, start) = (0..line.len()).find_map(marked)?;
    let text = |from, to| line.text(Span::new(from, to));
    let parts = match civic::at(line, start) {
        _ if mark == 0 => ["", text(start, line.len()), "", ""],
        Some(_) if follows_numbered_detail(line, mark) => return None,
        Some(new) => {
            let (at, old) = (1..mark).rev().find_map(|at| Some((at, house_at(line, at, mark)?)))?;
            [text(0, at), text(start, new.value.end), text(old, mark), text(new.value.end, line.len())]
        }
        None => {
            let old = (0..mark).find(|at| line.is_type(*at))?;
            let town = (old + 2..mark).find(|at| names_town(Span::new(*at, mark))).unwrap_or(mark);
            [text(0, old), text(town, mark), text(start, line.len()), ""]
        }
    };
    Some(parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" "))
}

fn corrects(line: &Line<'_>, start: usize) -> bool {
    civic::at(line, start).is_some() || line.is_type(start) && start + 1 < line.len()
}

/// In `piano 2 anzi 3`, it is not the house that is corrected.
fn follows_numbered_detail(line: &Line<'_>, mark: usize) -> bool {
    let is_numbered = |at: usize| (at..mark).any(|at| line.begins_with_digit(at));
    (0..mark).any(|at| reference::detail_end(line, at) == Some(mark) && is_numbered(at))
}

/// Where the house number that begins here ends, unless it is a floor's or a staircase's.
fn house_at(line: &Line<'_>, at: usize, limit: usize) -> Option<usize> {
    let is_detail = [at - 1, at].into_iter().any(|at| reference::detail_end(line, at).is_some());
    civic::at(line, at).map(|old| old.value.end.min(limit)).filter(|_| !is_detail)
}
