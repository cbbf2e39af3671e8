//! The reader of addresses on the national register, through `nue112 find where`.
//!
//! Each query is a street of Lombardia or Lazio drawn at random, with a made-up number, in one style.
//! A third have one slip in the street or the town. An answer is right if its comune, street, number,
//! crossing and reference all are. Where the same words, before any slip, are also another street's
//! (`via verdi` for two Verdis), that street counts as right too; the strict figures count only the
//! one drawn. A seed may follow, and `misses` lists what was wrong or not sure:
//! `cargo bench --bench addresses -- 7 misses`.
#![allow(clippy::unwrap_used, clippy::expect_used, reason = "this is test code")]

mod measure;
#[path = "data/short_types.rs"]
mod short_types;
#[path = "../tests/support/mod.rs"]
mod support;

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::Stdio;
use std::time::Instant;

use fastrand::Rng;
use measure::{at_least, at_most, figure, millis, percentile};
use serde_json::Value;
use short_types::SHORT_TYPES;
use support::Sandbox;

/// The reader was tuned on seed 1 and on the odd lines of the non-streets. One even line has led to a
/// rule since.
const SEED: u64 = 112;
const NO_STREETS: &str = include_str!("data/no-streets.txt");
/// Each region's file, and the site that answers its calls.
const REGIONS: [(&str, &str); 2] = [("odonimi_03.csv.gz", "milano"), ("odonimi_12.csv.gz", "roma")];
/// Drawn through their streets, so that a large comune comes more often.
const COMUNI_A_REGION: usize = 60;
const PER_STYLE_AND_COMUNE: usize = 4;
const POSTAL_AREAS: &str =
    "MI20 MB20 VA21 CO22 SO23 LC23 BG24 BS25 CR26 LO26 PV27 MN46 RM00 VT01 RI02 FR03 LT04";
const GIVEN_NAMES: &str = "alberto aldo alessandro andrea angelo antonio armando camillo carlo cesare cristoforo \
    domenico enrico ettore filippo francesco gaetano galileo giacomo giorgio giovanni giulio giuseppe goffredo guglielmo \
    guido lorenzo luigi marco mario nazario paolo pietro roberto salvatore sandro silvio tommaso ugo vincenzo";

/// A street as the register has it, and its parts in lower case.
struct Street {
    name: String,
    kind: String,
    words: String,
}

struct Comune {
    istat: String,
    name: String,
    province: String,
    streets: Vec<Street>,
}

/// How a street is called in a style, if it can be.
type Naming = fn(&Street) -> Option<String>;

fn in_full(street: &Street) -> Option<String> {
    Some(format!("{} {}", street.kind, street.words).trim().to_owned())
}

fn without_type(street: &Street) -> Option<String> {
    Some(street.words.clone())
}

fn short_type(street: &Street) -> Option<String> {
    let (_, short) = SHORT_TYPES.iter().find(|(full, _)| *full == street.kind)?;
    Some(format!("{short} {}", street.words))
}

fn surname(street: &Street) -> Option<String> {
    let (given, rest) = street.words.split_once(' ')?;
    GIVEN_NAMES.split_whitespace().any(|name| name == given).then(|| rest.to_owned())
}

fn type_and_surname(street: &Street) -> Option<String> {
    Some(format!("{} {}", street.kind, surname(street)?))
}

/// The pattern, how it names streets, and the reference that it holds. With no town in the pattern,
/// the comune is on the card. With one, there is neither a place nor a fix.
const STYLES: [(&str, Naming, &str); 13] = [
    ("{street} {number}", in_full, ""),
    ("{street}, {number}", without_type, ""),
    ("{street} civico {number}", type_and_surname, ""),
    ("{street} n.{number}", short_type, ""),
    ("{number} {street}", in_full, ""),
    ("{street} {number} piano 3 scala b Rossi", in_full, "SC B P 3 Rossi"),
    ("{street} {number} davanti alla farmacia", in_full, "davanti alla farmacia"),
    ("{street} angolo {crossing}", in_full, ""),
    ("{street} {number} {town}", in_full, ""),
    ("{town} {street} {number}", in_full, ""),
    ("{street}, {number}, {postcode} {town} ({province})", in_full, ""),
    ("{street} {number} a {town}", surname, ""),
    ("{street} {town}", in_full, ""),
];

struct Query {
    style: usize,
    text: String,
    has_slip: bool,
    /// Comune, number and reference.
    parts: [String; 3],
    /// For the street and the crossing: the name drawn, then any other that is called the same.
    names: [Vec<String>; 2],
}

fn slipped(text: &str, dice: &mut Rng) -> String {
    loop {
        let mut letters: Vec<char> = text.chars().collect();
        let at = dice.usize(..letters.len());
        match dice.u8(..4) {
            0 if at > 0 => letters.swap(at - 1, at),
            1 => letters[at] = dice.lowercase(),
            2 => letters.insert(at, dice.lowercase()),
            _ => drop(letters.remove(at)),
        }
        let changed: String = letters.into_iter().collect();
        if changed != text {
            return changed;
        }
    }
}

fn query(comune: &Comune, style: usize, dice: &mut Rng) -> Option<Query> {
    let (pattern, naming, reference) = STYLES[style];
    let named: Vec<_> = comune.streets.iter().filter_map(|street| Some((naming(street)?, street))).collect();
    let mut draw = || {
        let (called, drawn) = dice.choice(&named)?;
        let same = named.iter().filter(|(other, _)| other == called).map(|(_, street)| *street);
        let in_full = comune.streets.iter().filter(|street| in_full(street).as_ref() == Some(called));
        Some((
            called.clone(),
            [*drawn].into_iter().chain(same).chain(in_full).map(|street| street.name.clone()).collect(),
        ))
    };
    let ((mut street, names), (crossing, crossings)) = (draw()?, draw()?);
    let mut town = comune.name.to_lowercase();
    let has_slip = dice.u8(..3) == 0;
    if has_slip {
        let is_in_town = pattern.contains("{town}") && dice.usize(..street.len() + town.len()) < town.len();
        let part = if is_in_town { &mut town } else { &mut street };
        *part = slipped(part, dice);
    }
    let number = format!("{}{}", dice.u8(1..=120), dice.choice(["", "", "", "", "", "/b", "a", " bis"])?);
    let area = POSTAL_AREAS.split(' ').find_map(|area| area.strip_prefix(&comune.province))?;
    let text = pattern
        .replace("{street}", &street)
        .replace("{crossing}", &crossing)
        .replace("{number}", &number)
        .replace("{town}", &town)
        .replace("{postcode}", &format!("{area}0{}", dice.u8(10..100)))
        .replace("{province}", &comune.province);
    let number = if pattern.contains("{number}") { number } else { String::new() };
    let crossings = if pattern.contains("{crossing}") { crossings } else { vec![String::new()] };
    Some(Query {
        style,
        text,
        has_slip,
        parts: [comune.istat.clone(), number, reference.into()],
        names: [names, crossings],
    })
}

fn comuni(file: &Path) -> Vec<Comune> {
    let mut streets = BTreeMap::<String, Vec<Street>>::new();
    let mut rows = csv::Reader::from_reader(flate2::read::GzDecoder::new(std::fs::File::open(file).unwrap()));
    for row in rows.records().map(Result::unwrap) {
        let tidy = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let (kind, words) = (tidy(&row[2].replace("ASSENTE", "")), tidy(&row[3]));
        let street = Street {
            name: tidy(&format!("{kind} {words}")),
            kind: kind.to_lowercase(),
            words: words.to_lowercase(),
        };
        streets.entry(row[6].to_owned()).or_default().extend((!words.is_empty()).then_some(street));
    }
    let comune = |row: &str| {
        let [istat, name, province, _, cadastral, ..] = *row.split('\t').collect::<Vec<_>>() else {
            return None;
        };
        Some(Comune {
            istat: istat.into(),
            name: name.into(),
            province: province.into(),
            streets: streets.remove(cadastral)?,
        })
    };
    include_str!("../data/geography/comuni.tsv").lines().filter_map(comune).collect()
}

/// The first reading of each text, and its milliseconds there and back through a pipe.
fn ask(sandbox: &Sandbox, args: &[&str], texts: &[&str]) -> Vec<(Value, f64)> {
    let mut command = sandbox.command(&["find", "where", "--json"]);
    let mut child = command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let answer = |text: &&str| {
        let start = Instant::now();
        input.write_all(format!("{text}\n").as_bytes()).unwrap();
        let (line, elapsed) = (output.next().unwrap().unwrap(), millis(start.elapsed()));
        (serde_json::from_str::<Value>(&line).unwrap()[0].clone(), elapsed)
    };
    // The first query waits for the lists to load.
    let answers = ["via roma 1 roma"].iter().chain(texts).map(answer).skip(1).collect();
    drop(input);
    child.wait().unwrap();
    answers
}

struct Outcome {
    style: usize,
    has_slip: bool,
    is_sure: bool,
    is_right: bool,
    is_the_one_drawn: bool,
}

fn judge(query: &Query, first: &Value) -> Outcome {
    let field = |name: &str| first[name].as_str().unwrap_or_default().to_owned();
    let has_parts = ["istat", "civic", "reference"].map(field) == query.parts;
    let names = || ["street", "crossing"].map(field).into_iter().zip(&query.names);
    Outcome {
        style: query.style,
        has_slip: query.has_slip,
        is_sure: first["sure"] == true,
        is_right: has_parts && names().all(|(found, right)| right.contains(&found)),
        is_the_one_drawn: has_parts && names().all(|(found, right)| right[0] == found),
    }
}

fn addresses(sandbox: &Sandbox, folder: &Path, dice: &mut Rng, lists_misses: bool) {
    let mut outcomes = Vec::new();
    for (file, site) in REGIONS {
        let comuni = comuni(&folder.join(file));
        let by_street: Vec<&Comune> =
            comuni.iter().flat_map(|comune| comune.streets.iter().map(move |_| comune)).collect();
        for _ in 0..COMUNI_A_REGION {
            let comune = *dice.choice(&by_street).unwrap();
            let styles = (0..STYLES.len() * PER_STYLE_AND_COMUNE).map(|at| at % STYLES.len());
            let (with_town, on_card): (Vec<Query>, Vec<Query>) = styles
                .filter_map(|style| query(comune, style, dice))
                .partition(|query| STYLES[query.style].0.contains("{town}"));
            for (queries, args) in
                [(with_town, &["--site", site][..]), (on_card, &["--site", site, "--comune", &comune.istat])]
            {
                let texts: Vec<&str> = queries.iter().map(|query| query.text.as_str()).collect();
                for (query, (first, _)) in queries.iter().zip(ask(sandbox, args, &texts)) {
                    let outcome = judge(query, &first);
                    if lists_misses && !(outcome.is_right && outcome.is_sure) {
                        let (right, sure) = (outcome.is_right, outcome.is_sure);
                        println!(
                            "right={right} sure={sure} | {} | {} | {}",
                            query.text, query.names[0][0], first["name"]
                        );
                    }
                    outcomes.push(outcome);
                }
            }
        }
    }
    let percent = |among: &dyn Fn(&Outcome) -> bool, counts: fn(&Outcome) -> bool| {
        let chosen: Vec<_> = outcomes.iter().filter(|outcome| among(outcome)).collect();
        100.0 * chosen.iter().filter(|outcome| counts(outcome)).count() as f64 / chosen.len() as f64
    };
    let counts: [fn(&Outcome) -> bool; 3] =
        [|one| one.is_right, |one| one.is_sure, |one| one.is_sure && !one.is_right];
    println!("{:<52} right first   sure   sure and wrong", "");
    let row = |title: &str, among: &dyn Fn(&Outcome) -> bool| {
        let [right, sure, wrong] = counts.map(|counts| percent(among, counts));
        println!("{title:<52} {right:>11.1} {sure:>6.1} {wrong:>16.2}");
    };
    STYLES.iter().enumerate().for_each(|(style, (pattern, ..))| row(pattern, &|one| one.style == style));
    row("with no slip", &|one| !one.has_slip);
    row("with a slip", &|one| one.has_slip);
    let of_all = |counts| percent(&|_| true, counts);
    figure("addresses", outcomes.len() as f64, "");
    at_least("right first", of_all(counts[0]), "%", 97.0);
    at_most("sure and wrong", of_all(counts[2]), "%", 0.2);
    figure("sure", of_all(counts[1]), "%");
    figure("strict: right first", of_all(|one| one.is_the_one_drawn), "%");
    figure("strict: sure and wrong", of_all(|one| one.is_sure && !one.is_the_one_drawn), "%");
}

/// Each is typed in Via in three cities, and in Località with a fix in Milano.
fn no_streets(sandbox: &Sandbox) {
    let all: Vec<&str> = NO_STREETS.lines().filter(|line| !line.starts_with('#')).collect();
    for (skipped, half) in ["odd", "even"].into_iter().enumerate() {
        let texts: Vec<&str> = all.iter().copied().skip(skipped).step_by(2).collect();
        let mut taken = BTreeMap::new();
        for args in
            [["--comune", "Milano"], ["--comune", "Roma"], ["--comune", "Brescia"], ["--near", "45.479,9.21"]]
        {
            let answers = texts.iter().zip(ask(sandbox, &args, &texts));
            taken.extend(
                answers.filter(|(_, (first, _))| first["sure"] == true && !first["street"].is_null()),
            );
        }
        taken.iter().for_each(|(text, (first, _))| println!("  {half}: {text} is sure as {}", first["name"]));
        at_most(
            &format!("of {} non-streets on {half} lines, sure as a street", texts.len()),
            taken.len() as f64,
            "",
            0.0,
        );
    }
}

/// Every length of some of Rome's addresses in every style, as an operator types them.
fn typing(sandbox: &Sandbox, folder: &Path, dice: &mut Rng) {
    let rome = comuni(&folder.join(REGIONS[1].0)).into_iter().find(|comune| comune.name == "Roma").unwrap();
    let queries: Vec<Query> =
        (0..STYLES.len() * 10).filter_map(|at| query(&rome, at % STYLES.len(), dice)).collect();
    let texts: Vec<&str> = queries
        .iter()
        .flat_map(|query| (1..=query.text.len()).filter_map(|end| query.text.get(..end)))
        .collect();
    let idle: Vec<f64> = ask(sandbox, &[], &[""; 1000]).iter().map(|(_, elapsed)| *elapsed).collect();
    figure("an empty line, there and back, median", percentile(&idle, 0.5), "ms");
    for (field, args) in [("Via", &["--comune", "Roma"][..]), ("Località", &[])] {
        let answers = ask(sandbox, &[args, &["--near", "41.9,12.5"]].concat(), &texts);
        let times: Vec<f64> = answers.iter().map(|(_, elapsed)| *elapsed).collect();
        at_most(&format!("a letter in {field} on Rome, median"), percentile(&times, 0.5), "ms", 0.5);
        at_most(
            &format!("a letter in {field} on Rome, 99th percentile"),
            percentile(&times, 0.99),
            "ms",
            2.0,
        );
    }
}

fn main() {
    let seed = std::env::args().find_map(|arg| arg.parse().ok()).unwrap_or(SEED);
    let lists_misses = std::env::args().any(|arg| arg == "misses");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/samples/streets");
    let (sandbox, mut dice) = (Sandbox::new(), Rng::with_seed(seed));
    for (file, _) in REGIONS {
        sandbox.stdout(&["import", "streets", folder.join(file).to_str().unwrap()]);
    }
    println!("seed {seed}");
    addresses(&sandbox, &folder, &mut dice, lists_misses);
    no_streets(&sandbox);
    typing(&sandbox, &folder, &mut dice);
}
