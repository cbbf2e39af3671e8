//! Trains the model from labelled phrases: logistic regression by stochastic gradient descent.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::evidence::{Evidence, Recipient};
use super::model::{self, Model, SCALE, Scores};
use crate::procedure::signs::words::words;
use crate::procedure::site::Site;

const EPOCHS: usize = 10;
const RATE: f32 = 0.12;
const SHRINKAGE: f32 = 0.002;
/// Each feature is hidden this often, so that a phrase is still read when one of its signs is missed.
const DROPOUT: f32 = 0.2;
/// A feature that is rarer than this is left out.
const LEAST_COUNT: usize = 2;
/// So is one that weighs less than this. Words stay, since they tell a slip from a word that is spelt right.
const LEAST_WEIGHT: f32 = 0.08;

pub struct Example<'a> {
    pub text: &'a str,
    /// The right recipient, then any other that is acceptable.
    pub recipients: Vec<Recipient>,
}

/// Lines of `services`, `!` or `-`, and the phrase, parted by tabs.
pub fn examples(table: &str) -> Vec<Example<'_>> {
    let recipient = |name: &str| Recipient::ALL.into_iter().find(|known| known.name() == name).unwrap();
    let rows = table.lines().map(|line| line.splitn(3, '\t').collect::<Vec<_>>());
    rows.map(|row| Example { text: row[2], recipients: row[0].split(',').map(recipient).collect() }).collect()
}

/// The model's file.
pub fn train(site: &Site, examples: &[Example<'_>]) -> String {
    let dictionary = frequent(examples.iter().flat_map(|one| words(one.text)).map(|word| word.text));
    let features = |one: &Example<'_>| {
        model::features(&Evidence::new(site, one.text, |word| dictionary.contains_key(word)))
    };
    let all: Vec<Vec<String>> = examples.iter().map(features).collect();
    let known_words = dictionary.keys().flat_map(|word| vec![model::word_feature(word); LEAST_COUNT]);
    let numbers = frequent(all.iter().flatten().cloned().chain(known_words));
    let numbered =
        |features: &Vec<String>| features.iter().filter_map(|name| numbers.get(name).copied()).collect();
    let mut rows: Vec<(Vec<usize>, &Example<'_>)> = all.iter().map(numbered).zip(examples).collect();
    let weights = descend(&mut rows, numbers.len());
    let is_kept = |(name, at): &(&String, &usize)| {
        name.starts_with(&model::word_feature(""))
            || weights[**at].iter().any(|weight| weight.abs() >= LEAST_WEIGHT)
    };
    numbers.iter().filter(is_kept).fold(String::new(), |mut table, (name, at)| {
        let cells = weights[*at].map(|weight| ((weight * SCALE).round() as i16).to_string());
        writeln!(table, "{name}\t{}", cells.join("\t")).unwrap();
        table
    })
}

/// The share of the first model's features that the second lacks, or weighs otherwise.
pub fn share_differing(one: &str, other: &str) -> f32 {
    let (one, other) = (Model::parse(one).weights, Model::parse(other).weights);
    let is_close = |a: &Scores, b: &Scores| a.iter().zip(b).all(|(a, b)| (a - b).abs() * SCALE < 1.5);
    let differing =
        one.iter().filter(|(name, own)| !other.get(*name).is_some_and(|theirs| is_close(own, theirs)));
    differing.count() as f32 / one.len() as f32
}

/// Numbers those that come up often enough.
fn frequent(names: impl Iterator<Item = String>) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::<String, usize>::new();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    counts.into_iter().filter(|(_, count)| *count >= LEAST_COUNT).map(|(name, _)| name).zip(0..).collect()
}

/// Gives the mean of the weights over the second half of the epochs.
fn descend(rows: &mut [(Vec<usize>, &Example<'_>)], features: usize) -> Vec<Scores> {
    let mut random = fastrand::Rng::with_seed(112);
    let (mut weights, mut mean) = (vec![Scores::default(); features], vec![Scores::default(); features]);
    for epoch in 0..EPOCHS {
        random.shuffle(rows);
        for (features, example) in rows.iter() {
            let shown: Vec<usize> = features.iter().copied().filter(|_| random.f32() >= DROPOUT).collect();
            let sum =
                |class: usize| shown.iter().map(|at| weights[*at][class]).sum::<f32>() / (1.0 - DROPOUT);
            let chances = model::softmax(std::array::from_fn(sum));
            let wanted = wanted(example);
            for at in shown {
                for (class, weight) in weights[at].iter_mut().enumerate() {
                    *weight += RATE * (wanted[class] - chances[class] - SHRINKAGE * *weight);
                }
            }
        }
        if epoch >= EPOCHS / 2 {
            let pairs = mean.iter_mut().flatten().zip(weights.iter().flatten());
            pairs.for_each(|(mean, weight)| *mean += weight / (EPOCHS - EPOCHS / 2) as f32);
        }
    }
    mean
}

fn wanted(example: &Example<'_>) -> Scores {
    const FOR_ALTERNATIVES: f32 = 0.15;
    let others = (example.recipients.len() - 1) as f32;
    Recipient::ALL.map(|recipient| match example.recipients.iter().position(|own| *own == recipient) {
        Some(0) if others > 0.0 => 1.0 - FOR_ALTERNATIVES,
        Some(0) => 1.0,
        Some(_) => FOR_ALTERNATIVES / others,
        None => 0.0,
    })
}
