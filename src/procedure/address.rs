//! The order in which an address is written on a card (L8).

use super::card::Draft;
use crate::base::text::fold;

pub fn put_in_order(draft: &mut Draft) {
    draft.reference = order_reference(&draft.reference);
    // A house number belongs to its street, so the two streets swap only when there is none.
    let (street, crossing) = (draft.street.sendable(), draft.crossing.sendable());
    let is_crossing = draft.civic.text.trim().is_empty() && !street.is_empty() && !crossing.is_empty();
    if is_crossing && name_of(crossing) < name_of(street) {
        std::mem::swap(&mut draft.street, &mut draft.crossing);
    }
}

/// A street's name without its type, which is how a street index sorts it.
fn name_of(street: &str) -> String {
    const TYPES: [&str; 10] =
        ["via", "viale", "vicolo", "corso", "piazza", "piazzale", "largo", "strada", "ripa", "alzaia"];
    let folded = fold(street);
    match folded.split_once(' ') {
        Some((kind, name)) if TYPES.contains(&kind) => name.to_owned(),
        _ => folded,
    }
}

/// Staircase, floor, then the rest. Text that names neither is left as it was typed.
pub fn order_reference(reference: &str) -> String {
    let mut words: Vec<&str> = reference.split_whitespace().collect();
    let is_staircase = |word: &str| word.chars().count() <= 2 || word == "destra" || word == "sinistra";
    let is_floor = |word: &str| {
        let digits = word.trim_end_matches(['°', 'º']).trim_start_matches('-');
        (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
            || ["t", "terra", "rialzato", "primo", "secondo", "terzo", "quarto", "quinto"].contains(&word)
    };
    let staircase = take(&mut words, &["sc", "scala"], is_staircase).map(|value| format!("SC {value}"));
    let floor = take(&mut words, &["p", "piano"], is_floor).map(|value| format!("P {value}"));
    if staircase.is_none() && floor.is_none() {
        return reference.to_owned();
    }
    let rest = words.join(" ").trim_matches([' ', ',']).to_owned();
    [staircase, floor, Some(rest)].into_iter().flatten().collect::<Vec<_>>().join(" ").trim().to_owned()
}

/// Removes a label and its value, which follows it or, for `3° piano`, comes before.
fn take(words: &mut Vec<&str>, labels: &[&str], fits: impl Fn(&str) -> bool) -> Option<String> {
    let at = words.iter().position(|word| labels.contains(&fold(word).as_str()))?;
    let before = at.checked_sub(1).filter(|_| labels.contains(&"piano") && fold(words[at]) == "piano");
    let value_of = |index: usize| words.get(index).map(|word| word.trim_end_matches(','));
    let mut places = [Some(at + 1), before].into_iter().flatten();
    let index = places.find(|index| value_of(*index).is_some_and(|word| fits(&word.to_lowercase())))?;
    let value = value_of(index)?.trim_end_matches(['°', 'º']).to_uppercase();
    words.drain(at.min(index)..=at.max(index));
    Some(value)
}

#[cfg(test)]
mod tests {
    use super::super::card::Checked;
    use super::*;

    #[test]
    fn l8_the_reference_is_staircase_floor_then_bell() {
        for typed in ["Rossi p 3 sc b", "3° piano, scala B, Rossi", "SC B P 3 Rossi", "sc. b Rossi piano 3"]
        {
            assert_eq!(order_reference(typed), "SC B P 3 Rossi", "{typed}");
        }
    }

    #[test]
    fn l8_other_references_stay_as_typed() {
        for typed in ["sulla scala mobile", "davanti al Teatro alla Scala", "citofono P Rossi", "piano bar"] {
            assert_eq!(order_reference(typed), typed);
        }
    }

    #[test]
    fn l8_a_crossing_is_alphabetical_unless_there_is_a_house_number() {
        let (street, crossing) = (Checked::unchecked("Corso Venezia"), Checked::unchecked("Via Boschetti"));
        let mut draft = Draft { street, crossing, civic: Checked::unchecked("4"), ..Draft::default() };
        put_in_order(&mut draft);
        assert_eq!(draft.street.text, "Corso Venezia");
        draft.civic = Checked::default();
        put_in_order(&mut draft);
        assert_eq!([draft.street.text, draft.crossing.text], ["Via Boschetti", "Corso Venezia"]);
    }
}
