//! A fixed line's subscriber and address, found by the element names that the site gives.

use std::collections::HashSet;

use crate::base::text;
use crate::procedure::location::{Civic, FixedLineNames};
use crate::wire::address;
use crate::wire::xml::Element;

const MAX_FIELD_CHARS: usize = 200;

/// An element that holds text, under the name by which it is matched.
struct Leaf<'a> {
    key: String,
    element: &'a Element,
    value: String,
}

fn key(name: &str) -> String {
    text::fold(name.rsplit(':').next().unwrap_or(name)).replace(' ', "")
}

/// The address among `elements`, if they name a subscriber, a street or a comune.
/// The elements that it accounts for are added to `used`.
pub fn read(elements: &[&Element], names: &FixedLineNames, used: &mut HashSet<u32>) -> Option<Civic> {
    let leaves = leaves(elements, names, used);
    let mut taken = Vec::new();
    let mut first = |names: &[String], sound: fn(&str) -> bool| {
        let leaf = matching(&leaves, names).find(|leaf| sound(&leaf.value));
        taken.extend(leaf.map(|leaf| leaf.element.id));
        leaf.map(|leaf| leaf.value.clone()).unwrap_or_default()
    };
    let mut civic = Civic {
        street: first(&names.street, |_| true),
        // An element called `number` may as well hold the telephone's.
        number: first(&names.number, |value| {
            !value.chars().all(|c| "0123456789+ ".contains(c)) || value.len() <= 5
        }),
        comune: first(&names.comune, |_| true),
        province: first(&names.province, |_| true),
        postcode: first(&names.postcode, |_| true),
        ..Civic::default()
    };
    let mut subscriber: Vec<&str> = Vec::new();
    for leaf in matching(&leaves, &names.subscriber) {
        // A full name may come along with its parts.
        if !subscriber.iter().any(|whole| format!(" {whole} ").contains(&format!(" {} ", leaf.value))) {
            subscriber.push(&leaf.value);
        }
        taken.push(leaf.element.id);
    }
    civic.subscriber = text::tidy(&subscriber.join(" "), MAX_FIELD_CHARS);
    let details = matching(&leaves, &names.detail).map(|leaf| {
        taken.push(leaf.element.id);
        match leaf.key.as_str() {
            "dettaglio" | "detail" => leaf.value.clone(),
            _ => format!("{} {}", leaf.element.name, leaf.value),
        }
    });
    civic.detail = text::tidy(&details.collect::<Vec<_>>().join(", "), MAX_FIELD_CHARS);
    if let Some((street, number)) =
        address::split_trailing_number(&civic.street).filter(|_| civic.number.is_empty())
    {
        (civic.street, civic.number) = (street.to_owned(), number.to_owned());
    }
    if [&civic.subscriber, &civic.street, &civic.comune].iter().all(|field| field.is_empty()) {
        return None;
    }
    used.extend(taken);
    Some(civic)
}

fn leaves<'a>(elements: &[&'a Element], names: &FixedLineNames, used: &HashSet<u32>) -> Vec<Leaf<'a>> {
    let places: Vec<String> =
        [&names.street, &names.comune, &names.province].into_iter().flatten().map(|name| key(name)).collect();
    let mut leaves = Vec::new();
    let mut renamed = HashSet::new();
    let mut add = |key: String, element: &'a Element| {
        let value = text::tidy(&element.text, MAX_FIELD_CHARS);
        if !value.is_empty() && !used.contains(&element.id) {
            leaves.push(Leaf { key, element, value });
        }
    };
    for element in elements {
        let own = key(&element.name);
        // In <comune><nome>, the name is the comune's and not the subscriber's.
        let name = element.children.iter().find(|child| child.is_any(&["nome", "name"]));
        let is_a_whole_address = element.children.iter().any(|child| places.contains(&key(&child.name)));
        if let Some(name) = name.filter(|_| places.contains(&own) && !is_a_whole_address) {
            renamed.insert(name.id);
            add(own, name);
        } else if !renamed.contains(&element.id) {
            add(own, element);
        }
    }
    leaves
}

/// In the order of the names, so that a surname comes before a first name.
fn matching<'a, 'e>(
    leaves: &'a [Leaf<'e>],
    names: &[String],
) -> impl Iterator<Item = &'a Leaf<'e>> + use<'a, 'e> {
    let keys: Vec<String> = names.iter().map(|name| key(name)).collect();
    keys.into_iter().flat_map(move |key| leaves.iter().filter(move |leaf| leaf.key == key))
}
