//! A street's name as a list of words, with abbreviations undone.

use super::numerals;
use crate::base::text;

/// Anything longer names no street.
const MAX_CHARS: usize = 300;
pub const MAX_WORDS: usize = 32;

/// Each may be written without its full stops, too.
const CONTRACTIONS: [(&str, &str); 24] = [
    ("v.le", "viale"),
    ("v.lo", "vicolo"),
    ("c.so", "corso"),
    ("p.za", "piazza"),
    ("p.zza", "piazza"),
    ("p.le", "piazzale"),
    ("p.zzale", "piazzale"),
    ("p.zale", "piazzale"),
    ("p.tta", "piazzetta"),
    ("p.zzetta", "piazzetta"),
    ("l.go", "largo"),
    ("l.mare", "lungomare"),
    ("c.da", "contrada"),
    ("c.na", "cascina"),
    ("b.go", "borgo"),
    ("b.ta", "borgata"),
    ("f.lli", "fratelli"),
    ("m.te", "monte"),
    ("p.ta", "porta"),
    ("p.te", "ponte"),
    ("s.ta", "santa"),
    ("s.to", "santo"),
    ("ss.ma", "santissima"),
    ("ss.mo", "santissimo"),
];
/// What these mean at the start of a name.
const SHORT_TYPES: [(&str, &str); 16] = [
    ("str", "strada"),
    ("loc", "localita"),
    ("fraz", "frazione"),
    ("fr", "frazione"),
    ("vic", "vicolo"),
    ("trav", "traversa"),
    ("circ", "circonvallazione"),
    ("gall", "galleria"),
    ("voc", "vocabolo"),
    ("reg", "regione"),
    ("pod", "podere"),
    ("sp", "strada provinciale"),
    ("ss", "strada statale"),
    ("sr", "strada regionale"),
    ("sc", "strada comunale"),
    ("pz", "piazza"),
];
const TYPES: [&str; 72] = [
    "via",
    "viale",
    "piazza",
    "largo",
    "corso",
    "vicolo",
    "vico",
    "strada",
    "localita",
    "contrada",
    "piazzale",
    "piazzetta",
    "traversa",
    "cascina",
    "podere",
    "frazione",
    "vocabolo",
    "cortile",
    "regione",
    "borgata",
    "salita",
    "alpe",
    "corte",
    "borgo",
    "ronco",
    "rotonda",
    "rione",
    "villaggio",
    "vicoletto",
    "zona",
    "rampa",
    "lungomare",
    "lungotevere",
    "lungarno",
    "lungolago",
    "ponte",
    "discesa",
    "galleria",
    "scalinata",
    "stradello",
    "stradella",
    "stradone",
    "passaggio",
    "calle",
    "contra",
    "circonvallazione",
    "rotatoria",
    "rua",
    "calata",
    "passo",
    "chiasso",
    "sentiero",
    "viottolo",
    "passeggiata",
    "parco",
    "giardino",
    "viadotto",
    "cavalcavia",
    "alzaia",
    "ripa",
    "riva",
    "bastioni",
    "fondamenta",
    "campo",
    "campiello",
    "sestiere",
    "clivo",
    "belvedere",
    "scalea",
    "autostrada",
    "rue",
    "route",
];
const KINDS: [&str; 7] =
    ["comunale", "vicinale", "provinciale", "statale", "regionale", "privata", "consortile"];
const LINKS: [&str; 33] = [
    "a", "ai", "al", "all", "alla", "alle", "d", "da", "dal", "dall", "dalla", "de", "degli", "dei", "del",
    "dell", "della", "delle", "dello", "di", "e", "ed", "gli", "il", "in", "l", "la", "le", "lo", "per",
    "sul", "n", "i",
];
const SAINTS: [&str; 10] =
    ["s", "ss", "st", "san", "sant", "santa", "santo", "santi", "santissima", "santissimo"];

const TITLES: [&str; 9] = ["don", "padre", "papa", "fra", "suor", "madre", "beato", "monsignor", "fratelli"];

#[derive(Clone)]
pub struct Word {
    pub text: String,
    pub number: Option<u32>,
}

impl Word {
    pub fn new(text: &str) -> Self {
        Self { text: text.to_owned(), number: numerals::value(text) }
    }

    /// A preposition or an article, which callers drop and add freely.
    pub fn is_link(&self) -> bool {
        LINKS.contains(&self.text.as_str())
    }

    pub fn is_saint(&self) -> bool {
        SAINTS.contains(&self.text.as_str())
    }

    pub fn is_type(&self) -> bool {
        TYPES.contains(&self.text.as_str()) || KINDS.contains(&self.text.as_str())
    }

    /// An honour or a calling that comes before a name.
    pub fn is_title(&self) -> bool {
        self.is_saint() || TITLES.contains(&self.text.as_str())
    }

    /// The one spelling for all the ways to write this word.
    pub fn canonical(&self) -> String {
        match self.number {
            Some(number) => number.to_string(),
            None if self.is_saint() => "san".to_owned(),
            None => self.text.clone(),
        }
    }
}

pub fn words(name: &str) -> Vec<Word> {
    if name.chars().nth(MAX_CHARS).is_some() {
        return Vec::new();
    }
    let mut spaced = String::new();
    for chunk in name.to_lowercase().replace(['º', 'ª', 'ʼ'], " ").split_whitespace() {
        let (word, rest) = CONTRACTIONS
            .iter()
            .find_map(|(short, full)| Some((*full, after(chunk, short)?)))
            .unwrap_or(("", chunk));
        spaced.extend([" ", word, " "]);
        // SP12 and SP 12 are the same.
        let mut in_number = false;
        for c in rest.chars() {
            if std::mem::replace(&mut in_number, c.is_ascii_digit()) != in_number {
                spaced.push(' ');
            }
            spaced.push(c);
        }
    }
    let folded = text::fold(&spaced);
    let parts: Vec<&str> = folded.split_whitespace().take(MAX_WORDS - 1).collect();
    let (full_type, rest) = written_type(&parts);
    let mut words: Vec<Word> = Vec::new();
    for part in full_type.split_whitespace().chain(rest.iter().copied()) {
        if let Some(last) = words.last_mut()
            && let Some(number) = numerals::compound(&last.text, part)
        {
            *last = Word { text: format!("{}{part}", last.text), number: Some(number) };
        } else {
            words.push(Word::new(part));
        }
    }
    words
}

/// What follows a contraction at the start of a chunk.
fn after<'a>(chunk: &'a str, short: &str) -> Option<&'a str> {
    let (head, tail) = short.split_once('.')?;
    let rest = chunk.strip_prefix(head)?;
    let rest = rest.strip_prefix(['.', '/']).unwrap_or(rest).strip_prefix(tail)?;
    (!rest.starts_with(char::is_alphabetic)).then_some(rest)
}

/// The type that an abbreviation at the start stands for, and the words after it.
fn written_type<'a>(parts: &'a [&'a str]) -> (&'static str, &'a [&'a str]) {
    let full = |short: &str| SHORT_TYPES.iter().find(|(known, _)| *known == short).map(|(_, full)| *full);
    let numbered = |rest: &[&str]| rest.first().is_some_and(|next| next.parse::<u32>().is_ok());
    let found = match parts {
        ["s", second, rest @ ..] if second.len() == 1 && numbered(rest) => {
            full(&format!("s{second}")).zip(Some(rest))
        }
        // SS. Apostoli is no state road.
        ["ss", rest @ ..] if !numbered(rest) => None,
        [first, rest @ ..] if !rest.is_empty() => full(first).zip(Some(rest)),
        _ => None,
    };
    found.unwrap_or(("", parts))
}

/// How many words at the start say what kind of street it is. At least one is left for its name.
pub fn type_length(words: &[Word]) -> usize {
    let is_part = |(at, word): &(usize, &Word)| {
        if *at == 0 { word.is_type() } else { KINDS.contains(&word.text.as_str()) }
    };
    words.iter().enumerate().take_while(is_part).count().min(words.len().saturating_sub(1))
}

fn canonical(words: &[Word]) -> impl Iterator<Item = String> {
    words.iter().enumerate().map(|(at, word)| match word.text.as_str() {
        "v" if at == 0 && words.len() > 1 => "via".to_owned(),
        _ => word.canonical(),
    })
}

/// The canonical words of a name: `V. XX Settembre` and `VIA VENTI SETTEMBRE` have the same.
pub fn key(name: &str) -> String {
    canonical(&words(name)).collect::<Vec<_>>().join(" ")
}

/// The words run together, so that D'AZEGLIO is DAZEGLIO. Numbers stay apart.
pub fn letters(words: &[Word]) -> String {
    words.iter().map(|word| word.canonical() + if word.number.is_some() { " " } else { "" }).collect()
}

/// [`letters`] with the first word apart, so that VIA LE MURA is not VIALE MURA.
pub fn typed_letters(words: &[Word]) -> String {
    format!("{} {}", canonical(words).next().unwrap_or_default(), letters(words.get(1..).unwrap_or_default()))
}
