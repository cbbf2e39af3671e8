//! Text in N° or Incrocio that is more than what the field is for.
//!
//! Enter leaves the cursor in N°, so whatever the caller says next is often typed there. None of it may
//! displace the street, the number or the town unless it plainly is one. The rest goes to Rif.

use crate::geo::address::{
    Reading, Readings, after_rather, awaits_value, begins_with_street, house_number, is_road, is_same_street,
    with_stretch,
};
use crate::procedure::address::{Address, Check};

const POSTCODE_DIGITS: usize = 5;

/// `read` reads a line as Via does.
pub fn in_number(text: &str, address: &Address, read: &dyn Fn(&str) -> Readings) -> Readings {
    let only = |kept| Readings { kept, ..Readings::default() };
    let (street, old_number, text) = (&address.street().text, address.civic().text.trim(), text.trim());
    // What follows the old number is read apart from it, unless the two make a number.
    let added = text.strip_prefix(old_number).filter(|_| !old_number.is_empty()).map(str::trim_start);
    let words = added.filter(|added| added.starts_with(char::is_alphabetic)).unwrap_or(text);
    if let Some(correction) = after_rather(words) {
        // With a floor or a crossing on the card, it may be that which is corrected.
        let has_floor = address.reference().contains(|c: char| c.is_ascii_digit());
        return match begins_with_street(correction) {
            true if address.crossing().is_empty() => read(correction),
            false if !has_floor || house_number(correction).is_none() => in_number(correction, address, read),
            _ => only(aside(words)),
        };
    } else if !old_number.is_empty() && may_be_floor(words) {
        return only(aside(words));
    } else if !old_number.is_empty() && awaits_value(address.reference()) && house_number(text).is_some() {
        return only(aside(text));
    } else if let Some(floor) = short_floor(text).filter(|floor| ![*floor, ""].contains(&old_number)) {
        return only(Reading { unplaced: text.to_owned(), ..aside(&format!("P {floor}")) });
    } else if let Some(civic) = house_number(text).or_else(|| house_number(words)) {
        return only(if is_road(street) { aside(words) } else { Reading { civic, ..Reading::default() } });
    } else if let Some(street) = with_stretch(street, text) {
        return only(Reading { street, ..Reading::default() });
    } else if begins_with_street(words) || street.is_empty() && words.contains(' ') {
        let kept = another_street(words, address, read);
        // Set aside, it is still offered as a correction.
        let correction =
            Some(read(words).kept).filter(|new| kept.street.is_empty() && !new.street.is_empty());
        return Readings { offered: Vec::from_iter(correction), ..only(kept) };
    }
    let line =
        if words == text { format!("{street} {text}") } else { format!("{street} {old_number} {words}") };
    let whole = read(&line).kept;
    let names_town = whole.place.is_some() || !whole.unknown_place.is_empty();
    let has_postcode =
        text.split([' ', ',']).any(|word| word.len() == POSTCODE_DIGITS && word.parse::<u32>().is_ok());
    let displaces_number = !old_number.is_empty() && !whole.civic.is_empty() && whole.civic != old_number;
    let rest = Reading { street: String::new(), ..whole.clone() };
    if street.is_empty() || !is_same_street(&whole.street, street) {
        only(if old_number.is_empty() {
            Reading { civic: text.to_owned(), ..Reading::default() }
        } else {
            aside(words)
        })
    } else if names_town && !has_postcode {
        // Many surnames are also towns, so the town is only offered.
        let after_number = words.strip_prefix(&whole.civic).unwrap_or(words).trim_start_matches([' ', ',']);
        let kept = Reading { civic: whole.civic.clone(), ..aside(after_number) };
        Readings { offered: Vec::from_iter(whole.place.is_some().then_some(whole)), ..only(kept) }
    } else if displaces_number && !whole.unplaced.is_empty() {
        // `2 feriti` and `80 anni` are not house numbers.
        only(aside(text))
    } else {
        only(rest)
    }
}

/// A street in N° takes Via's place only if Via holds no street: nothing, a town, or a landmark. Otherwise it
/// may as well be a crossing as a correction.
fn another_street(words: &str, address: &Address, read: &dyn Fn(&str) -> Readings) -> Reading {
    let before = address.street().words();
    if !address.street().is_empty() && (begins_with_street(before) || !address.civic().is_empty()) {
        return aside(words);
    }
    let with_town = Some(read(&format!("{words}, {before}")).kept).filter(|_| !before.is_empty());
    match with_town.filter(|reading| reading.place.is_some()) {
        Some(reading) => reading,
        None if address.street().check == Check::Known => aside(words),
        None => {
            let new = read(words).kept;
            Reading { reference: format!("{} {before}", new.reference).trim().to_owned(), ..new }
        }
    }
}

/// A number after the crossing is that street's, and not the card's.
pub fn in_crossing(mut readings: Readings) -> Readings {
    for reading in readings.offered.iter_mut().chain([&mut readings.kept]).filter(|row| !row.civic.is_empty())
    {
        reading.unplaced = format!("{} {}", reading.crossing, std::mem::take(&mut reading.civic));
        reading.reference = format!("{} {}", reading.reference, reading.unplaced).trim().to_owned();
    }
    readings
}

/// After a house number, `al 3` is more likely the floor than another house.
fn may_be_floor(words: &str) -> bool {
    words.split_once(' ').is_some_and(|(first, rest)| {
        first.eq_ignore_ascii_case("al") && matches!(rest.trim().as_bytes(), [b'1'..=b'9'])
    })
}

/// The digit of `2 p` or `2p`. After a house number that is a floor, and not another house.
fn short_floor(text: &str) -> Option<&str> {
    let digit = text.strip_suffix(['p', 'P'])?.trim_end();
    matches!(digit.as_bytes(), [b'0'..=b'9']).then_some(digit)
}

fn aside(words: &str) -> Reading {
    Reading { reference: words.to_owned(), unplaced: words.to_owned(), ..Reading::default() }
}
