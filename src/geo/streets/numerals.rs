//! Numbers in street names: 20, XX, VENTI and VENTESIMO are one.

use std::collections::HashMap;
use std::sync::LazyLock;

const SMALL: [&str; 20] = [
    "",
    "uno",
    "due",
    "tre",
    "quattro",
    "cinque",
    "sei",
    "sette",
    "otto",
    "nove",
    "dieci",
    "undici",
    "dodici",
    "tredici",
    "quattordici",
    "quindici",
    "sedici",
    "diciassette",
    "diciotto",
    "diciannove",
];
const TENS: [&str; 10] =
    ["", "", "venti", "trenta", "quaranta", "cinquanta", "sessanta", "settanta", "ottanta", "novanta"];
const FIRST_ORDINALS: [&str; 11] =
    ["", "prim", "second", "terz", "quart", "quint", "sest", "settim", "ottav", "non", "decim"];
const ROMAN_UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
const ROMAN_TENS: [&str; 10] = ["", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx", "xc"];

static SPELT: LazyLock<HashMap<String, u32>> = LazyLock::new(|| {
    let mut all = HashMap::new();
    for value in 1..2100 {
        let (at, word) = (value as usize, cardinal(value as usize));
        let stem = match FIRST_ORDINALS.get(at) {
            Some(stem) => (*stem).to_owned(),
            None if word.ends_with("tre") || word.ends_with("sei") => format!("{word}esim"),
            None => format!("{}esim", without_last_letter(&word)),
        };
        all.extend([format!("{stem}o"), format!("{stem}a"), word].map(|word| (word, value)));
        if let (Some(tens), Some(units)) = (ROMAN_TENS.get(at / 10), ROMAN_UNITS.get(at % 10)) {
            all.insert(format!("{tens}{units}"), value);
        }
    }
    // These are articles far more often than 50 and 51.
    all.retain(|word, _| word != "l" && word != "li");
    all
});

fn without_last_letter(word: &str) -> &str {
    word.get(..word.len().saturating_sub(1)).unwrap_or_default()
}

fn cardinal(value: usize) -> String {
    let word = |list: &[&'static str], at: usize| list.get(at).copied().unwrap_or_default();
    match value {
        0..20 => word(&SMALL, value).to_owned(),
        20..100 if matches!(value % 10, 1 | 8) => {
            format!("{}{}", without_last_letter(word(&TENS, value / 10)), cardinal(value % 10))
        }
        20..100 => format!("{}{}", word(&TENS, value / 10), cardinal(value % 10)),
        100..200 => format!("cento{}", cardinal(value % 100)),
        200..1000 => format!("{}cento{}", cardinal(value / 100), cardinal(value % 100)),
        1000..2000 => format!("mille{}", cardinal(value % 1000)),
        _ => format!("{}mila{}", cardinal(value / 1000), cardinal(value % 1000)),
    }
}

/// The number that a folded word stands for.
pub fn value(word: &str) -> Option<u32> {
    word.parse().ok().or_else(|| SPELT.get(word).copied())
}

/// `venti` and `quattro` as one number.
pub fn compound(tens: &str, units: &str) -> Option<u32> {
    let tens = TENS.iter().position(|word| *word == tens)?;
    let units = SMALL.iter().take(10).position(|word| *word == units)?;
    u32::try_from(tens * 10 + units).ok()
}
