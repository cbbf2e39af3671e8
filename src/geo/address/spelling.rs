//! Whether two spellings are of one street, with no list to ask.

use crate::geo::streets::words::{self, Word};

/// `V. G. VERDI` and `VIA GIUSEPPE VERDI` are; VIA ROMA and PIAZZA ROMA or VIA ROMAGNA are not.
pub fn is_same_street(a: &str, b: &str) -> bool {
    let ((a_type, a), (b_type, b)) = (type_and_name(a), type_and_name(b));
    if a.is_empty() || b.is_empty() || a_type.zip(b_type).is_some_and(|(a, b)| a != b) {
        return false;
    }
    if words::letters(&a) == words::letters(&b) {
        return true;
    }
    let matters = |word: &Word| !word.is_link() || word.number.is_some();
    let [a, b] = [a, b].map(|name| name.into_iter().filter(matters).collect::<Vec<_>>());
    if a.len() <= b.len() { is_short_for(&a, &b) } else { is_short_for(&b, &a) }
}

fn type_and_name(street: &str) -> (Option<String>, Vec<Word>) {
    let mut words = words::words(street);
    if let [first, _, ..] = words.as_mut_slice()
        && first.text == "v"
    {
        *first = Word::new("via");
    }
    let name = words.split_off(words::type_length(&words));
    // VIA PRIVATA is a via, but a state road is not the provincial one of the same number.
    let kinds = words.iter().map(|word| word.text.as_str()).filter(|word| *word != "privata");
    (Some(kinds.collect::<String>()).filter(|kind| !kind.is_empty()), name)
}

/// Each word of `short` is one of `long` or its initial, and only given names are left out.
fn is_short_for(short: &[Word], long: &[Word]) -> bool {
    let mut unused: Vec<&Word> = long.iter().collect();
    let mut take = |fits: &dyn Fn(&Word) -> bool| {
        unused.iter().position(|other| fits(other)).map(|at| unused.remove(at))
    };
    let (mut shares_a_word, mut initials) = (false, Vec::new());
    for word in short {
        match take(&|other| other.canonical() == word.canonical()) {
            Some(_) => shares_a_word |= word.text.len() > 2 && !word.is_title() && word.number.is_none(),
            None => initials.push(word),
        }
    }
    let is_initial_of =
        |a: &Word, b: &Word| a.text.len() == 1 && b.number.is_none() && b.text.starts_with(&a.text);
    let all_fit = initials
        .iter()
        .all(|word| take(&|other| is_initial_of(word, other) || is_initial_of(other, word)).is_some());
    let is_given_name = |word: &&Word| {
        word.number.is_none()
            && !word.is_saint()
            && !word.is_type()
            && long.last().is_some_and(|last| last.text != word.text)
    };
    shares_a_word && all_fit && unused.iter().all(is_given_name)
}
