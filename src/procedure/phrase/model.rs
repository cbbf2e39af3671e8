//! A small linear model that weighs a phrase's signs and words, and says who is likely to be needed.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::evidence::{Evidence, Recipient};
use crate::procedure::signs::Role;

/// The file holds weights as whole hundredths.
pub const SCALE: f32 = 100.0;
const STEM_LETTERS: [usize; 2] = [4, 6];
/// What a centre's own word adds for its recipient. The model has never seen that word, and it must win.
const OWN_WORD_WEIGHT: f32 = 15.0;

pub type Scores = [f32; Recipient::ALL.len()];

pub static BUILT_IN: LazyLock<Model<'static>> =
    LazyLock::new(|| Model::parse(include_str!("../../../data/phrases/model.tsv")));

#[derive(Default)]
pub struct Model<'a> {
    pub weights: HashMap<&'a str, Scores>,
}

impl<'a> Model<'a> {
    /// A line is a feature, and its weight for each recipient.
    pub fn parse(table: &'a str) -> Self {
        let row = |line: &'a str| {
            let mut cells = line.split('\t');
            let feature = cells.next()?;
            let mut weight = || cells.next().and_then(|cell| cell.parse::<i16>().ok()).unwrap_or_default();
            Some((feature, Recipient::ALL.map(|_| f32::from(weight()) / SCALE)))
        };
        Self { weights: table.lines().filter_map(row).collect() }
    }

    /// Whether the word came up more than once in training.
    pub fn has_word(&self, word: &str) -> bool {
        self.weights.contains_key(word_feature(word).as_str())
    }

    pub fn chances(&self, evidence: &Evidence<'_>) -> Scores {
        let mut scores = Scores::default();
        for weights in features(evidence).iter().filter_map(|feature| self.weights.get(feature.as_str())) {
            scores.iter_mut().zip(weights).for_each(|(score, weight)| *score += weight);
        }
        for (score, recipient) in scores.iter_mut().zip(Recipient::ALL) {
            let is_own = evidence.stated().filter(|cue| cue.is_own).any(|cue| match cue.sign.role {
                Role::Hint => false,
                Role::Life | Role::Hurt => recipient == Recipient::Medical,
                _ => evidence.recipient_of(cue.sign) == Some(recipient),
            });
            // `rapina al parco lambro` is no flood, wherever the Lambro floods.
            let is_rival = |other: &Recipient| {
                *other != recipient
                    && evidence.for_recipient(*other).any(|cue| !cue.is_own && cue.sign.role.is_firm())
            };
            *score += if is_own && !Recipient::ALL.iter().any(is_rival) { OWN_WORD_WEIGHT } else { 0.0 };
        }
        softmax(scores)
    }
}

pub fn softmax(scores: Scores) -> Scores {
    let highest = scores.into_iter().fold(f32::MIN, f32::max);
    let raised = scores.map(|score| (score - highest).exp());
    let sum: f32 = raised.iter().sum();
    raised.map(|score| score / sum)
}

pub fn word_feature(word: &str) -> String {
    format!("w {word}")
}

/// The signs, their kinds alone and in pairs, and the words with their stems and neighbours.
pub fn features(evidence: &Evidence<'_>) -> Vec<String> {
    let (mut features, mut kinds) = (vec!["bias".to_owned()], Vec::new());
    for cue in &evidence.cues {
        let recipient = evidence.recipient_of(cue.sign).map_or("", Recipient::name);
        let mark = if cue.is_negated { "not " } else { "" };
        let kind = format!("{mark}{:?} {recipient}", cue.sign.role);
        if cue.is_mended {
            features.push(format!("mended {kind}"));
        }
        features.push(format!("sign {mark}{} {}", cue.sign.name, cue.places.len().min(2)));
        features.push(format!("sign {mark}{}", cue.sign.name));
        kinds.push(kind);
    }
    kinds.sort();
    kinds.dedup();
    for (at, kind) in kinds.iter().enumerate() {
        features.push(format!("kind {kind}"));
        features.extend(kinds.iter().skip(at + 1).map(|other| format!("pair {kind}+{other}")));
    }
    let mut previous = "^";
    for (at, word) in evidence.words.iter().enumerate() {
        let text = word.text.as_str();
        features.push(format!("b {previous} {text}"));
        previous = text;
        if word.is_unknown || evidence.cues.iter().any(|cue| cue.is_negated && cue.places.contains(&at)) {
            continue;
        }
        features.push(word_feature(text));
        features
            .extend(STEM_LETTERS.iter().filter_map(|letters| Some(format!("s {}", text.get(..*letters)?))));
    }
    features.sort();
    features.dedup();
    features
}
