//! A phrase as folded words, each in its clause.

use std::collections::HashSet;
use std::sync::LazyLock;

use crate::base::text;

const MAX_WORDS: usize = 60;
/// As operators and dialects write `non`.
const NOT: [&str; 3] = ["nn", "nun", "nen"];
/// `né`, which folding would make the `ne` of `se ne sono andati`.
const NOR: &str = "nor";
const NEGATORS: [&str; 15] = [
    "non", "no", "nessun", "nessuno", "nessuna", "senza", "niente", "neanche", "nemmeno", "mai", "not",
    "nobody", "without", "t", NOR,
];
const KNOWING: [&str; 10] =
    ["so", "sa", "sanno", "sappiamo", "capisco", "capisce", "vedo", "vede", "chissa", "know"];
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
    /// It follows `non so se`, so the caller neither states nor denies it.
    pub is_unknown: bool,
}

pub fn words(phrase: &str) -> Vec<Word> {
    static LINK_SET: LazyLock<HashSet<&str>> = LazyLock::new(|| LINKS.split_whitespace().collect());
    let (mut found, mut clause, mut unknown_clause) = (Vec::<Word>::new(), 0, None);
    for part in phrase.split([',', ';', '!']) {
        let part = format!(" {part}").replace(" né ", " nor ").replace(" nè ", " nor ");
        for word in text::fold(&part).split_whitespace() {
            clause += usize::from(CLAUSE_OPENERS.contains(&word));
            let text = if NOT.contains(&word) { "non" } else { word };
            if ["se", "if"].contains(&text) && found.last().is_some_and(|last| KNOWING.contains(&&*last.text))
            {
                unknown_clause = Some(clause);
            }
            found.push(Word {
                text: text.to_owned(),
                clause,
                is_link: LINK_SET.contains(text) || CLAUSE_OPENERS.contains(&text),
                is_negator: NEGATORS.contains(&text),
                is_unknown: unknown_clause == Some(clause),
            });
        }
        clause += 1;
    }
    found.truncate(MAX_WORDS);
    found
}
