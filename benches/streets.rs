//! Street import and search on the national register, through the real binary, beside `fzf --filter`.
//!
//! Each query is made from one street drawn at random, in one style. It is ambiguous if that style
//! gives the very same text for another street (`verdi` for two Verdis): any of those then counts as
//! right. The strict figures, where only the street drawn counts, are printed too.
#![allow(clippy::unwrap_used, clippy::expect_used, reason = "this is test code")]

mod measure;
#[path = "data/short_types.rs"]
mod short_types;
#[path = "../tests/support/mod.rs"]
mod support;

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use measure::{at_least, at_most, figure, millis, peak_megabytes, percentile};
use short_types::SHORT_TYPES;
use support::Sandbox;

const PER_STYLE: usize = 110;
const NUMERALS: [(&str, &str, &str); 13] = [
    ("secondo", "II", "2"),
    ("terzo", "III", "3"),
    ("quarto", "IV", "4"),
    ("quattro", "IV", "4"),
    ("quinto", "V", "5"),
    ("sesto", "VI", "6"),
    ("settimo", "VII", "7"),
    ("otto", "VIII", "8"),
    ("undicesimo", "XI", "11"),
    ("venti", "XX", "20"),
    ("ventuno", "XXI", "21"),
    ("ventiquattro", "XXIV", "24"),
    ("venticinque", "XXV", "25"),
];

/// A street as the register has it, and its words in lower case.
struct Street {
    name: String,
    kind: String,
    words: Vec<String>,
    german: String,
}

type Style = fn(&Street) -> Option<String>;

const STYLES: [(&str, Style); 10] = [
    ("surname alone", |street| {
        street.words.last().filter(|last| street.words.len() > 1 && last.len() > 3).cloned()
    }),
    ("words in another order", |street| {
        let (last, rest) = street.words.split_last().filter(|(_, rest)| !rest.is_empty())?;
        Some(format!("{last} {}", rest.join(" ")))
    }),
    ("initial", |street| {
        let (first, rest) =
            street.words.split_first().filter(|(first, rest)| first.len() > 5 && !rest.is_empty())?;
        Some(format!("{} {}. {}", street.kind, first.chars().next()?, rest.join(" ")))
    }),
    ("prefixes of five letters", |street| {
        let cut: Vec<String> = street.words.iter().map(|word| word.chars().take(5).collect()).collect();
        (cut != street.words).then(|| cut.join(" "))
    }),
    ("short type", |street| {
        let (_, short) = SHORT_TYPES.iter().find(|(full, _)| *full == street.kind)?;
        Some(format!("{short} {}", street.words.join(" ")))
    }),
    ("s. for a saint", |street| {
        changed(street, |word| match word {
            "san" | "santa" | "santo" => Some("s.".into()),
            _ => word.strip_prefix("sant'").map(|name| format!("s.{name}")),
        })
    }),
    ("numerals", |street| {
        changed(street, |word| {
            let (_, roman, digits) = NUMERALS.iter().find(|(spelt, ..)| *spelt == word)?;
            Some((*if street.name.len() % 2 == 0 { roman } else { digits }).into())
        })
    }),
    ("accents and apostrophes", |street| {
        changed(street, |word| {
            let accents = [("a'", 'à'), ("e'", 'è'), ("i'", 'ì'), ("o'", 'ò'), ("u'", 'ù')];
            let accented =
                accents.iter().find_map(|(end, accent)| Some(format!("{}{accent}", word.strip_suffix(end)?)));
            accented.or_else(|| word.contains('\'').then(|| word.replace('\'', "")))
        })
    }),
    ("one typo", |street| {
        let mut letters: Vec<char> = street.words.join(" ").chars().collect();
        let mut random = fastrand::Rng::with_seed(
            letters.iter().fold(7, |seed: u64, c| seed.wrapping_mul(31) ^ *c as u64),
        );
        let at = random.usize(..letters.len().checked_sub(1).filter(|length| *length >= 5)?);
        match random.u8(..4) {
            0 => letters.swap(at, at + 1),
            1 => letters[at] = random.lowercase(),
            2 => letters.insert(at, random.lowercase()),
            _ => drop(letters.remove(at)),
        }
        Some(letters.into_iter().collect())
    }),
    ("German name", |street| {
        (!street.german.is_empty()).then(|| street.german.to_lowercase().replace("strasse", "straße"))
    }),
];

/// The name with those words changed that can be, if any can.
fn changed(street: &Street, change: impl Fn(&str) -> Option<String>) -> Option<String> {
    let words: Vec<_> =
        street.words.iter().map(|word| change(word).unwrap_or_else(|| word.clone())).collect();
    (words != street.words).then(|| format!("{} {}", street.kind, words.join(" ")))
}

fn register(file: &Path, cadastral: &str) -> Vec<Street> {
    let mut rows = csv::Reader::from_reader(flate2::read::GzDecoder::new(std::fs::File::open(file).unwrap()));
    let street = |row: csv::StringRecord| Street {
        name: format!("{} {}", &row[2], &row[3]).split_whitespace().collect::<Vec<_>>().join(" "),
        kind: row[2].to_lowercase(),
        words: row[3].split_whitespace().map(str::to_lowercase).collect(),
        german: row[4].to_owned(),
    };
    rows.records().map(Result::unwrap).filter(|row| &row[6] == cadastral).map(street).collect()
}

/// Runs a command, and gives its seconds and peak megabytes.
fn cost(mut command: Command) -> (f64, f64) {
    let (start, mut peak) = (Instant::now(), 0.0_f64);
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        peak = peak.max(peak_megabytes(child.id()));
        std::thread::sleep(Duration::from_millis(1));
    }
    assert!(child.wait().unwrap().success());
    (start.elapsed().as_secs_f64(), peak)
}

/// The names found for each query and its milliseconds, there and back through a pipe.
fn ask(mut command: Command, queries: &[&str]) -> Vec<(Vec<String>, f64)> {
    let mut child = command
        .args(["--json", "--limit", "5"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let answer = |query: &&str| {
        let start = Instant::now();
        input.write_all(format!("{query}\n").as_bytes()).unwrap();
        let (line, elapsed) = (output.next().unwrap().unwrap(), millis(start.elapsed()));
        let found: Vec<serde_json::Value> = serde_json::from_str(&line).unwrap();
        (found.iter().map(|one| one["name"].as_str().unwrap().to_owned()).collect(), elapsed)
    };
    // The first query waits for the list to load.
    let answers = ["warm up"].iter().chain(queries).map(answer).skip(1).collect();
    drop(input);
    child.wait().unwrap();
    answers
}

/// fzf gets each street's Italian and German names on one line, and ignores case.
fn fzf(list: &Path, query: &str) -> Vec<String> {
    let output = Command::new("fzf")
        .args(["-i", "--filter", query])
        .stdin(std::fs::File::open(list).unwrap())
        .output();
    let text = String::from_utf8(output.expect("fzf must be installed").stdout).unwrap();
    text.lines().take(5).map(|line| line.split('\t').next().unwrap().to_owned()).collect()
}

/// Counts of: first, in the first five, and the same two for the very street drawn.
#[derive(Clone, Copy, Default)]
struct Score([usize; 4]);

impl Score {
    fn add(&mut self, found: &[String], drawn: &str, right: &[&str]) {
        let fair = found.iter().position(|name| right.contains(&name.as_str()));
        let strict = found.iter().position(|name| name == drawn);
        let hits = [fair == Some(0), fair.is_some(), strict == Some(0), strict.is_some()];
        self.0.iter_mut().zip(hits).for_each(|(count, hit)| *count += usize::from(hit));
    }

    fn percent(self, of: usize) -> [f64; 4] {
        self.0.map(|count| 100.0 * count as f64 / of as f64)
    }
}

fn search(sandbox: &Sandbox, folder: &Path) {
    let rome = register(&folder.join("odonimi_12.csv.gz"), "H501");
    let bolzano = register(&folder.join("odonimi_04.csv.gz"), "A952");
    let mut random = fastrand::Rng::with_seed(112);
    let (mut totals, mut count, mut times) = ([Score::default(); 2], 0, Vec::new());
    println!("{:<26} queries  nue112 first, top five   fzf first, top five", "");
    for (title, style) in STYLES {
        let (comune, streets) = if title == "German name" { ("Bolzano", &bolzano) } else { ("Roma", &rome) };
        let lines: Vec<_> =
            streets.iter().map(|street| format!("{}\t{}\n", street.name, street.german)).collect();
        let list = sandbox.write("fzf.txt", lines.concat());
        let all: Vec<_> =
            streets.iter().filter_map(|street| Some((style(street)?, street.name.as_str()))).collect();
        let drawn = random.choose_multiple(&all, PER_STYLE);
        let queries: Vec<_> = drawn.iter().map(|(query, _)| query.as_str()).collect();
        let answers = ask(sandbox.command(&["find", "street", "--comune", comune]), &queries);
        let mut scores = [Score::default(); 2];
        for ((query, name), (found, elapsed)) in drawn.iter().zip(answers) {
            let right: Vec<_> =
                all.iter().filter(|(other, _)| other == query).map(|(_, name)| *name).collect();
            for (at, found) in [found, fzf(&list, query)].iter().enumerate() {
                scores[at].add(found, name, &right);
                totals[at].add(found, name, &right);
            }
            times.extend((comune == "Roma").then_some(elapsed));
        }
        count += drawn.len();
        let [[a, b, ..], [c, d, ..]] = scores.map(|score| score.percent(drawn.len()));
        println!("{title:<26} {:>7} {a:>13.1} {b:>9.1} {c:>11.1} {d:>9.1}", drawn.len());
    }
    let [ours, theirs] = totals.map(|score| score.percent(count));
    at_least("queries", count as f64, "", 1000.0);
    at_least("right street first", ours[0], "%", 92.0);
    at_least("right street in the first five", ours[1], "%", 99.0);
    figure("strict: first", ours[2], "%");
    figure("strict: in the first five", ours[3], "%");
    for (name, value) in
        ["first", "in the first five", "strict: first", "strict: in the first five"].iter().zip(theirs)
    {
        figure(&format!("fzf, {name}"), value, "%");
    }
    at_most("query on Rome, median", percentile(&times, 0.5), "ms", 1.0);
    figure("query on Rome, 99th percentile", percentile(&times, 0.99), "ms");
}

/// Every length of some imported names, as an operator types them.
fn places(sandbox: &Sandbox, file: &Path) {
    figure(
        "import of 63,000 places",
        cost(sandbox.command(&["import", "places", file.to_str().unwrap()])).0,
        "s",
    );
    let mut rows = csv::Reader::from_reader(flate2::read::GzDecoder::new(std::fs::File::open(file).unwrap()));
    let names: Vec<String> = rows.records().step_by(400).map(|row| row.unwrap()[1].to_owned()).collect();
    let queries: Vec<_> =
        names.iter().flat_map(|name| (2..=name.len()).filter_map(|end| name.get(..end))).collect();
    let answers = ask(sandbox.command(&["find", "place", "--near", "45.46,9.19"]), &queries);
    let times: Vec<_> = answers.iter().map(|(_, elapsed)| *elapsed).collect();
    at_most("place query with them, median", percentile(&times, 0.5), "ms", 1.0);
    figure("place query with them, 99th percentile", percentile(&times, 0.99), "ms");
}

fn main() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/samples");
    let folder = samples.join("streets");
    let files: Vec<PathBuf> =
        (1..=20).map(|region| folder.join(format!("odonimi_{region:02}.csv.gz"))).collect();
    let sandbox = Sandbox::new();
    let start_up = || {
        let run = |_| 1000.0 * cost(sandbox.command(&["find", "street", "--comune", "060006", "roma"])).0;
        percentile(&(0..15).map(run).collect::<Vec<_>>(), 0.5)
    };
    sandbox.stdout(&["import", "streets", folder.join("INDIR_anagni.csv").to_str().unwrap()]);
    figure("start and first answer, with one comune imported", start_up(), "ms");
    let mut import = sandbox.command(&["import", "streets"]);
    import.args(&files);
    let (seconds, megabytes) = cost(import);
    at_most("import of 1.2 million names", seconds, "s", 20.0);
    at_most("its peak memory", megabytes, "MB", 300.0);
    figure("start and first answer, with all imported", start_up(), "ms");
    search(&sandbox, &folder);
    places(&sandbox, &samples.join("places/localita_IT.csv.gz"));
}
