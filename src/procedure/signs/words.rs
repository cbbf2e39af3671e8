//! A phrase as folded words, each in its clause.

use std::collections::HashSet;
use std::sync::LazyLock;

use crate::base::text;

const MAX_WORDS: usize = 40;
/// As operators and dialects write `non`.
const NOT: [&str; 3] = ["nn", "nun", "nen"];
/// `né`, which folding would make the `ne` of `se ne sono andati`.
const NOR: &str = "nor";
const NEGATORS: [&str; 15] = [
    "non", "no", "nessun", "nessuno", "nessuna", "senza", "niente", "neanche", "nemmeno", "mai", "not",
    "nobody", "without", "t", NOR,
];
const CLAUSE_OPENERS: [&str; 4] = ["ma", "pero", "but", "mentre"];
/// Words that carry no sign, and may stand between the words of one.
const LINKS: &str = "a ad agli ai al alcun alcuna all alla alle allo an anche ancora appena are at avere aveva avuto be been c ce \
    che ci coi col con d da dagli dai dal dall dalla dalle dallo degli dei del dell della delle dello di due e el er era erano \
    essere for forse forte forti fortissimo fortissimi gia gli gran grande grosso ha hanno han has have her his ho i il in is it l la \
    le lei li lo lui m me mi mia mie miei mio molta molto my ne negli nei nel nell nella nelle nello o of on per piu po proprio \
    puo quasi riesce riesco riescono s se sembra sente sento serve servono si sia so sono sta stanno stata stati stato sto su sua \
    sue sugli sui sul sull sulla sulle sullo suo tanta tanto the to tra tutta tutte tutti tutto u un una uno vede vedo was x";

pub struct Word {
    pub text: String,
    pub clause: usize,
    pub is_link: bool,
    pub is_negator: bool,
}

pub fn words(phrase: &str) -> Vec<Word> {
    static LINK_SET: LazyLock<HashSet<&str>> = LazyLock::new(|| LINKS.split_whitespace().collect());
    let (mut found, mut clause) = (Vec::new(), 0);
    for part in phrase.split([',', ';', ':', '!', '?']) {
        for word in text::fold(&format!(" {part}").replace(" né ", " nor ").replace(" nè ", " nor "))
            .split_whitespace()
        {
            clause += usize::from(CLAUSE_OPENERS.contains(&word));
            let text = if NOT.contains(&word) { "non" } else { word };
            let is_link = LINK_SET.contains(text) || CLAUSE_OPENERS.contains(&text);
            found.push(Word { text: text.to_owned(), clause, is_link, is_negator: NEGATORS.contains(&text) });
        }
        clause += 1;
    }
    found.truncate(MAX_WORDS);
    found
}
